//! The experiments' results.

use serde_json::Value;

use crate::workspace::Workspace;

fn result(workspace: &Workspace, name: &str) -> Value {
    serde_json::from_str(&workspace.read(&format!("moore-results/{name}.json"))).unwrap()
}

/// How many rows had a reference value. The command's exit status says that they all agreed.
fn rows_compared(result: &Value) -> usize {
    let evidence = result["claims"].as_array().unwrap().iter().find_map(|claim| {
        claim["evidence"].as_str()?.strip_prefix("Rows with a reference value: ")
    });
    evidence.unwrap().split('.').next().unwrap().parse().unwrap()
}

#[test]
fn fig2_agrees_with_the_reference_on_any_number_of_threads() {
    let workspace = Workspace::new();
    workspace.run("experiment fig2 --sizes 10,20,50,100,200,500 --threads 2");
    workspace.run("experiment fig2 --sizes 10,20,50,100,200,500 --threads 1 --out one");
    assert_eq!(workspace.read("moore-results/fig2.csv"), workspace.read("one/fig2.csv"));
    assert_eq!(rows_compared(&result(&workspace, "fig2")), 6);
}

#[test]
fn exact_experiments_reproduce_the_reference() {
    let workspace = Workspace::new();
    for (arguments, rows) in [
        ("--letters 1 --sizes 1,2,3,4,5,6,7,8,9,10,11,12,13,14", 14),
        ("--sizes 1,2,3,4,5", 5),
        ("--letters 3,4 --sizes 1,2,3", 6),
        ("--letters 3 --sizes 4", 1),
    ] {
        workspace.run(&format!("experiment census {arguments}"));
        assert_eq!(rows_compared(&result(&workspace, "census")), rows);
    }
    workspace.run("experiment worst --exact --sizes 3,4,6");
    assert_eq!(rows_compared(&result(&workspace, "worst")), 3);
    workspace.run("experiment count --letters 3 --sizes 4,6 --samples 1e4");
    assert_eq!(result(&workspace, "count")["rows"][1]["minimal_automata"], 33_455_458_342_764u64);
    for family in ["cycle", "chain", "cerny", "shift"] {
        workspace.run(&format!("experiment bound --exact --family {family} --sizes 5,9,12,16"));
        assert_eq!(rows_compared(&result(&workspace, "bound")), 4);
    }
}

#[test]
fn the_worst_structure_can_be_run_again() {
    let workspace = Workspace::new();
    let sum = |arguments: &str| {
        workspace.run(&format!("experiment bound {arguments}"));
        result(&workspace, "bound")["rows"][0]["iterations_sum"].as_u64().unwrap()
    };
    let start = sum("--exact --sizes 8 --structures 1");
    let climbed = sum("--search --sizes 8 --structures 1 --samples 300");
    assert!(climbed > start);
    assert_eq!(sum("--exact --file moore-results/bound-worst.att"), climbed);
}

#[test]
fn the_law_of_the_final_set_is_a_choice() {
    let workspace = Workspace::new();
    let means = |name: &str, arguments: &str| -> Vec<f64> {
        workspace.run(&format!("experiment {name} {arguments}"));
        result(&workspace, name)["rows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["mean_iterations"].as_f64().unwrap())
            .collect()
    };
    for mode in ["--exact", "--search"] {
        assert_eq!(
            means("worst", &format!("{mode} --sizes 3,4 --p-final 0.1,0.25 --finals 1")),
            [0.54, 1.0152, 1.125, 1.96875, 2.0, 3.0]
        );
        assert_eq!(rows_compared(&result(&workspace, "worst")), 4);
    }
    let laws = "--family cerny --sizes 2,12 --p-final 0.2 --finals 3";
    let exact = means("bound", &format!("{laws} --exact"));
    let sampled = means("bound", laws);
    assert!(
        exact.len() == 3 && exact.iter().zip(&sampled).all(|(x, y)| (x - y).abs() < 0.1),
        "{exact:?} {sampled:?}"
    );
    assert!(result(&workspace, "bound")["notes"].to_string().contains("left out"));

    std::fs::create_dir(workspace.path("family")).unwrap();
    workspace.write("family/a.att", "0 1 x\n1 2 x\n2 0 x\n");
    workspace.write("family/b.att", "0 1 x\n1 0 x\n");
    for files in ["family", "family/a.att family/b.att", "family/a.att --file family/b.att"] {
        assert_eq!(means("bound", &format!("--exact --finals 1 --file {files}")), [1.0, 2.0]);
    }
    workspace.run("experiment --file family/a.att bound --exact");
}

#[test]
fn all_writes_every_file_and_one_report() {
    let workspace = Workspace::new();
    workspace.run("experiment all --samples 2");
    let report = workspace.read("moore-results/report.html");
    assert!(report.find("class=\"finding\"").unwrap() < report.find("<table>").unwrap());
    assert!(!report.contains("<p></p>") && !report.contains(".svg</figcaption>"));
    assert!(!report.contains("src=") && !report.contains("<script") && !report.contains("NaN"));
    for name in [
        "fig1",
        "fig2",
        "bound",
        "lemmas",
        "unary",
        "bernoulli",
        "incomplete",
        "loglog",
        "census",
        "worst",
        "few-finals",
        "rare-finals",
        "count",
    ] {
        let result = result(&workspace, name);
        assert!(
            report.contains(result["command"].as_str().unwrap())
                && result["seed"] == 2009
                && result["stream_version"] == 1
        );
        assert_eq!(
            workspace.read(&format!("moore-results/{name}.csv")).lines().count(),
            1 + result["rows"].as_array().unwrap().len()
        );
        roxmltree::Document::parse(&workspace.read(&format!("moore-results/{name}.svg"))).unwrap();
        assert!(!workspace.path(&format!("moore-results/{name}.checkpoint")).exists());
    }
}

#[test]
fn with_one_sample_nothing_holds() {
    let workspace = Workspace::new();
    for name in
        ["fig1", "fig2", "bound", "bound --search", "lemmas", "unary", "bernoulli", "incomplete"]
    {
        for sizes in ["1", "1,2,3"] {
            let out = workspace.run(&format!("experiment {name} --sizes {sizes} --samples 1")).out;
            assert!(out.contains("\ninconclusive") && !out.contains("NaN"), "{out}");
        }
    }
    for run in [
        "unary",
        "fig2 --sizes 100",
        "bound --sizes 64 --structures 1",
        "loglog --sizes 100,200,400",
        "worst --sizes 100,1000",
        "few-finals --sizes 100,200,400",
    ] {
        let out = workspace.run(&format!("experiment {run} --samples 1")).out;
        assert!(
            !out.contains("\nholds") && out.lines().all(|line| line.chars().count() <= 80),
            "{out}"
        );
    }
}

#[test]
fn bad_options_are_refused_before_any_work() {
    let workspace = Workspace::new();
    for (arguments, cause) in [
        ("fig2 --samples 0", "at least 1"),
        ("fig2 --sizes 10,0", "at least 1"),
        ("fig2 --sizes 10,1e12", "memory"),
        ("fig2 --sizes 10,1e8 --memory 1G", "--memory"),
        ("fig2 --out coffee.dot/results", "cannot write to this output folder"),
        ("fig2 --exact", "belong to `bound`"),
        ("fig2 --shard 3/3", "I from 0"),
        ("fig1 --shard 0/2", "cannot be sharded"),
        ("bernoulli --p-final 0.5,1", "between 0 and 1"),
        ("bound --exact --sizes 41", "at most 40"),
        ("bound --family cycle --letters 2", "alphabet of size 1"),
        ("census --sizes 30", "limit"),
        ("bound --finals 9 --sizes 8", "no structure has more"),
        ("worst --p-final 0", "between 0 and 1"),
        ("fig2 --finals 2", "belong to `bound` and `worst`"),
        ("fig2 --sizes 10 20", "unexpected argument"),
        ("fig2 --slurm 2 --dry-run --partition 'a b'", "--partition"),
    ] {
        workspace.refuses(&format!("experiment {arguments}"), &[cause]);
    }
    assert!(!workspace.path("moore-results").exists());
}

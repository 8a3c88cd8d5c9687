//! Shards, merging, and the files that users keep.

use std::fs;

use serde_json::Value;

use crate::workspace::{Workspace, root};

const FIG2: &str = "experiment fig2 --sizes 10,100 --samples 500";

#[test]
fn merged_shards_give_the_unsharded_bytes() {
    let workspace = Workspace::new();
    for (name, arguments) in [
        ("fig2", "--sizes 10,100 --samples 1000"),
        ("bound", "--exact --sizes 6,22 --structures 2"),
        ("bound", "--search --sizes 6 --samples 50"),
        ("census", "--sizes 1,3,5"),
        ("unary", "--sizes 16,64 --samples 300"),
        ("lemmas", "--sizes 5 --samples 20"),
        ("worst", "--sizes 4,8,40 --samples 30"),
        ("worst", "--sizes 4,6,40 --samples 30 --letters 1 --p-final 0.1 --finals 2"),
        ("bound", "--exact --sizes 6,20 --structures 1 --p-final 0.1 --finals 7"),
        ("few-finals", "--sizes 30,100,300 --samples 100"),
        ("count", "--letters 2,5 --sizes 3,5 --samples 300"),
    ] {
        workspace.run(&format!("experiment {name} {arguments} --out whole"));
        for count in [1, 3, 7] {
            let folders: Vec<String> = (0..count)
                .map(|index| format!("{name}-{}-{count}-{index}", arguments.len()))
                .collect();
            for (index, folder) in folders.iter().enumerate() {
                workspace.run(&format!(
                    "experiment {name} {arguments} --shard {index}/{count} --out {folder}"
                ));
            }
            workspace.run(&format!("merge {} --out merged", folders.join(" ")));
            for extension in ["csv", "json"] {
                assert_eq!(
                    workspace.read(&format!("merged/{name}.{extension}")),
                    workspace.read(&format!("whole/{name}.{extension}"))
                );
            }
        }
    }
}

#[test]
fn a_merge_names_what_is_wrong() {
    let workspace = Workspace::new();
    for (shard, folder) in [
        ("0/3", "a"),
        ("1/3", "b"),
        ("1/3", "again"),
        ("2/3", "c"),
        ("2/3 --seed 5", "seed"),
        ("1/2", "half"),
    ] {
        workspace.run(&format!("{FIG2} --shard {shard} --out {folder}"));
    }
    workspace.refuses("merge a c", &["shard 1/3 is missing"]);
    workspace.refuses("merge a b again c", &["again/", "shard 1/3 is repeated"]);
    workspace.refuses("merge a b seed", &["seed/", "foreign", "--seed 5", "shard 2/3 is missing"]);
    workspace.refuses("merge a b c half", &["half/", "foreign shard 1/2"]);
    workspace.refuses("merge a b c absent", &["absent"]);
    assert!(!workspace.path("moore-results").exists());
}

#[test]
fn a_foreign_or_damaged_checkpoint_is_never_overwritten_unasked() {
    let workspace = Workspace::new();
    let run = format!("{FIG2} --shard 0/1");
    let name = "moore-results/fig2.shard-0-of-1.checkpoint";
    workspace.run(&run);
    let whole = fs::read(workspace.path(name)).unwrap();
    workspace.refuses(&format!("{run} --seed 5"), &[name, "other settings", "--restart"]);
    assert_eq!(fs::read(workspace.path(name)).unwrap(), whole);
    workspace.write(name, &whole[..whole.len() - 1]);
    workspace.refuses(&run, &[name, "damaged", "--restart"]);
    workspace.refuses("merge moore-results", &[name, "damaged"]);
    workspace.run(&format!("{run} --restart"));
    assert_eq!(fs::read(workspace.path(name)).unwrap(), whole);
}

/// The samples also pin the random stream, and each column and field of the results.
#[test]
fn version_1_checkpoints_resume_and_give_version_1_results() {
    let workspace = Workspace::new();
    let samples = root().join("crates/cli/tests/version-1");
    for name in ["fig2", "bound", "census"] {
        let stored: Value =
            serde_json::from_slice(&fs::read(samples.join(format!("{name}.json"))).unwrap())
                .unwrap();
        let command = stored["command"].as_str().unwrap().trim_start_matches("moore ");
        let shard = format!("{name}.shard-0-of-2.checkpoint");
        fs::create_dir(workspace.path(name)).unwrap();
        fs::copy(samples.join(&shard), workspace.path(name).join(&shard)).unwrap();
        assert!(
            workspace
                .run(&format!("{command} --shard 0/2 --out {name}"))
                .messages
                .contains("resuming")
        );
        workspace.run(&format!("{command} --shard 1/2 --out {name}"));
        workspace.run(&format!("merge {name}"));
        // A later column goes last.
        let old = fs::read_to_string(samples.join(format!("{name}.csv"))).unwrap();
        let new = workspace.read(&format!("moore-results/{name}.csv"));
        assert_eq!(new.lines().count(), old.lines().count());
        for (new, old) in new.lines().zip(old.lines()) {
            assert!(format!("{new},").starts_with(&format!("{old},")), "{new}");
        }
        let result: Value =
            serde_json::from_str(&workspace.read(&format!("moore-results/{name}.json"))).unwrap();
        for field in ["format_version", "stream_version", "seed", "settings"] {
            assert_eq!(result[field], stored[field]);
        }
        for (index, row) in stored["rows"].as_array().unwrap().iter().enumerate() {
            for (column, value) in row.as_object().unwrap() {
                assert_eq!(&result["rows"][index][column], value);
            }
        }
    }
}

#[cfg(unix)]
#[test]
fn the_slurm_scripts_keep_a_path_as_text() {
    let workspace = Workspace::new();
    let folder = "it's $(a) \"dir\"";
    let options = format!(
        "--slurm 2 --partition long --time 1:00:00 --memory 2G --dry-run --out {}",
        shlex::try_quote(folder).unwrap()
    );
    let scripts = workspace.run(&format!("{FIG2} {options}")).out;
    assert!(
        ["--array=0-1", "--partition=long", "--time=1:00:00", "--mem=2048M"]
            .iter()
            .all(|option| scripts.contains(option))
    );
    assert!(!workspace.path(folder).exists());
    let (array, rest) = scripts.split_once("\n\n").unwrap();
    let (merge, commands) = rest.split_once("# These are submitted").unwrap();
    assert_eq!(commands.matches("\nsbatch --parsable").count(), 2);
    for (script, task) in [(array, "0"), (array, "1"), (merge, "")] {
        assert_cmd::Command::new("sh")
            .args(["-c", script])
            .env("SLURM_ARRAY_TASK_ID", task)
            .assert()
            .success();
    }
    workspace.run(FIG2);
    assert_eq!(
        workspace.read(&format!("{folder}/fig2.csv")),
        workspace.read("moore-results/fig2.csv")
    );

    // The merge of another run must not publish these shards.
    let other = workspace.run(&format!("{} {options}", FIG2.replace("500", "600"))).out;
    let merge = other.lines().find(|line| line.starts_with("exec") && line.contains(" merge "));
    assert_cmd::Command::new("sh").args(["-c", merge.unwrap()]).assert().code(2);
}

#[test]
fn shards_are_found_in_subfolders_of_any_name() {
    let workspace = Workspace::new();
    workspace.run(&format!("{FIG2} --shard 0/2 --out runs/laptop"));
    workspace.run(&format!("{FIG2} --shard 1/2 --out 'runs/server/first try'"));
    workspace.run("merge runs --out merged");
    workspace.run(FIG2);
    assert_eq!(workspace.read("merged/fig2.csv"), workspace.read("moore-results/fig2.csv"));
}

#[test]
fn shards_from_before_the_comb_merge_and_resume() {
    const WORST: &str =
        "experiment worst --sizes 4,40,90 --p-final 0.25 --letters 1,2 --samples 30";
    let workspace = Workspace::new();
    let samples = root().join("crates/cli/tests/version-1");
    let shard = "worst.shard-0-of-2.checkpoint";
    fs::create_dir(workspace.path("parts")).unwrap();
    fs::copy(samples.join(shard), workspace.path("parts").join(shard)).unwrap();
    workspace.run(&format!("{WORST} --shard 1/2 --out parts"));
    assert!(workspace.run("merge parts --out old").out.contains("The comb is left out"));
    assert_eq!(
        workspace.read("old/worst.csv"),
        fs::read_to_string(samples.join("worst.csv")).unwrap()
    );

    assert!(
        workspace.run(&format!("{WORST} --shard 0/2 --out parts")).messages.contains("resuming")
    );
    workspace.run("merge parts --out new");
    workspace.run(&format!("{WORST} --out whole"));
    assert!(workspace.read("new/worst.csv").contains("comb"));
    assert_eq!(workspace.read("new/worst.csv"), workspace.read("whole/worst.csv"));
}

#[test]
fn each_law_has_its_own_comb() {
    let workspace = Workspace::new();
    let rows = |laws: &str| {
        workspace.run(&format!("experiment bound --exact --family comb --sizes 20 {laws}"));
        workspace.read("moore-results/bound.csv")
    };
    let both = rows("--p-final 0.5 --finals 8");
    assert_eq!(both.lines().nth(1), rows("--p-final 0.5").lines().nth(1));
    assert_eq!(both.lines().nth(2), rows("--finals 8").lines().nth(1));
    let generated = workspace.run("generate --family comb --states 1000 --p-final 0.1").out;
    // The spine's first step passes over a cycle of 28 states.
    assert!(generated.lines().nth(1).unwrap().starts_with("0\t29\t"), "{generated}");
}

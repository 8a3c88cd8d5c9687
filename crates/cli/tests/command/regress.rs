//! `moore regress` on other programs' counts, and on folders of results.

use serde_json::Value;

use crate::workspace::Workspace;

/// A row for each automaton of a run of `fig2`, with its count changed.
fn counts(workspace: &Workspace, change: impl Fn(u64) -> u64) -> String {
    workspace.run("experiment fig2 --sizes 4,13,100,333 --samples 3000 --seed 5 --out own");
    let result: Value = serde_json::from_str(&workspace.read("own/fig2.json")).unwrap();
    let mut text = "states,letters,iterations\n".to_owned();
    for row in result["rows"].as_array().unwrap() {
        for (count, times) in row["histogram"].as_object().unwrap() {
            let line = format!("{},2,{}\n", row["states"], change(count.parse().unwrap()));
            text += &line.repeat(times.as_u64().unwrap() as usize);
        }
    }
    text
}

#[test]
fn right_counts_pass_however_a_spreadsheet_saves_them() {
    let workspace = Workspace::new();
    let plain = counts(&workspace, |count| count);
    workspace.write("plain.csv", &plain);
    let report = workspace.run("regress --counts plain.csv").out;
    for part in ["by the census", "by the reference", "by the law", "could show a shift of"] {
        assert!(report.contains(part), "{report}");
    }
    assert!(report.contains("n=13: mean 3.") && report.contains("nothing can judge"), "{report}");
    let excel =
        format!("\u{feff}sep=;\n{};;\n", plain.replace(',', ";").replace("states", "\"States\""));
    let tabs = format!("\u{feff}{}", plain.replace(',', "\t"));
    let utf16: Vec<u8> = tabs.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [excel.replace('\n', "\r\n").into_bytes(), utf16] {
        workspace.write("saved.csv", saved);
        assert_eq!(workspace.run("regress --counts saved.csv").out, report);
    }
    let json = workspace.run("regress --counts plain.csv --json").out;
    let json: Value = serde_json::from_str(&json).unwrap();
    assert_eq!([&json["passed"], &json["failed"], &json["unjudged"]], [3, 0, 1]);
}

#[test]
fn wrong_counts_fail_and_the_other_convention_is_named() {
    let workspace = Workspace::new();
    let report = |change: fn(u64) -> u64| {
        workspace.write("counts.csv", counts(&workspace, change));
        workspace.run_with("regress --counts counts.csv", "", 1).out
    };
    assert!(
        report(|count| count.saturating_sub(1)).contains("too small by one. That is the other")
    );
    assert!(report(|count| count + 1).contains("too large by one"));
    assert!(!report(|count| count.min(4)).contains("convention"));
}

#[test]
fn bad_counts_are_refused_with_their_line() {
    let workspace = Workspace::new();
    for (text, cause) in [
        ("states,letters,iterations\r\n9,2,3\r\n9,2,3.5\r\n", "line 3: `iterations` is \"3.5\""),
        ("n,letters,iterations\n9,2,3\n", "line 1: there is no column `states`"),
        ("states,letters,iterations\n1,000,2,5\n", "line 2: this row has 4 cells"),
        ("states,letters,iterations\n", "no rows"),
        ("states,letters,iterations\n13,2,4\n", "nothing could be compared"),
    ] {
        workspace.write("bad.csv", text);
        let messages = workspace.run_with("regress --counts bad.csv", "", 2).messages;
        assert!(messages.contains(cause), "{messages}");
    }
}

#[test]
fn folders_are_compared_row_by_row() {
    let workspace = Workspace::new();
    for (folder, rest) in [("old", "10,50 --seed 1"), ("new", "50,70 --seed 2")] {
        workspace.run(&format!("experiment fig2 --samples 2000 --out {folder} --sizes {rest}"));
        workspace.run(&format!("experiment census --sizes 3 --out {folder}"));
    }
    let report = workspace.run("regress --baseline old new").out;
    for part in ["states=10 p_final=0.5: only in old", "only in new", "2 passed, 0 failed"] {
        assert!(report.contains(part), "{report}");
    }
    workspace.write("new/census.csv", workspace.read("new/census.csv").replace(",2324,", ",2325,"));
    workspace.write("new/fig2.csv", workspace.read("new/fig2.csv").replace("2,70,", "2,10,"));
    let report = workspace.run_with("regress --baseline old new", "", 1).out;
    for part in ["iterations_sum 2324 → 2325 (+1)", "MOVED  fig2 letters=2 states=10"] {
        assert!(report.contains(part), "{report}");
    }
    workspace.refuses("regress --baseline old .", &["no CSV file of results"]);
}

//! Every subcommand that can explode stops at each limit, and names its flag.

use crate::workspace::Workspace;

#[test]
fn every_subcommand_stops_at_each_limit() {
    let workspace = Workspace::new();
    let mut flags = String::new();
    for state in 0..60 {
        for value in ["A", "B"] {
            let flag = format!("@{}.F{}.{value}@", if state < 30 { "P" } else { "R" }, state % 30);
            flags += &format!("{state}\t{}\t{flag}\t{flag}\n", state + 1);
        }
    }
    workspace.write("flags.att", flags + "60\t61\ta\ta\n61\n");
    workspace.write("window.rules", "[ab]*a[ab]{30}\n");
    for command in [
        "minimize WINDOW",
        "minimize flags.att --sequential",
        "determinize WINDOW",
        "intersect WINDOW regex:a",
        "union WINDOW regex:a",
        "difference regex:a WINDOW",
        "complement WINDOW",
        "convert flags.att --to regex",
        "equiv flags.att regex:a",
        "equiv flags.att regex:a --shared-letters",
        "equiv WINDOW regex:a --differences 3",
        "subset flags.att regex:a",
        "disjoint flags.att regex:a",
        "accepts flags.att a",
        "words WINDOW",
        "words WINDOW --separating",
        "explain WINDOW",
        "info --from rules window.rules",
        "draw --from rules window.rules",
    ] {
        let command = command.replace("WINDOW", "regex:[ab]*a[ab]{30}");
        for (limit, flag) in [
            ("--timeout 0.05 --state-limit 1e9", "--timeout"),
            ("--memory 2M --state-limit 1e9", "--memory"),
            ("--state-limit 500", "--state-limit"),
        ] {
            workspace.refuses(&format!("{command} {limit}"), &[flag]);
        }
    }
}

//! Weighted files, through the command.

use crate::workspace::Workspace;

/// Compiles AT&T text, in which 0 is the empty word.
fn compile(workspace: &Workspace, name: &str, semiring: &str, text: &str) {
    workspace.run_with(
        &format!("convert - --epsilon 0 --semiring {semiring} --to openfst -o {name}"),
        text,
        0,
    );
}

#[test]
fn paths_add_up_in_the_log_semiring() {
    let workspace = Workspace::new();
    for (text, weight, other) in [
        ("0 1 1 1 1\n0 1 1 1 2\n0 1 1 1 3\n0 1 1 1 4\n0 1 1 1 5\n1\n", "0.548", "0 1 1 1 1\n1\n"),
        ("0 0 0 0 1\n0 1 1 1\n1\n", "-0.458", "0 1 1 1\n1\n"),
        ("0 1 1 1 0.5\n0 1 1 1 0.5\n1\n", "-0.193", "0 1 1 1 0.5\n1\n"),
        ("0 1 1 1\n0 2 1 1\n1\n2\n", "-0.693", "0 1 1 1\n1\n"),
    ] {
        compile(&workspace, "log.fst", "log", text);
        compile(&workspace, "other.fst", "log", other);
        compile(&workspace, "tropical.fst", "tropical", text);
        workspace.write("log.txt", text);
        for command in ["convert", "minimize", "minimize --push", "minimize --keep-epsilon"] {
            workspace.run(&format!("{command} log.fst -o result.fst"));
            assert!(
                workspace.run("accepts result.fst 1").out.contains(&format!("weight {weight}")),
                "{command}: {text}"
            );
            workspace.run("equiv result.fst log.txt --epsilon 0");
            workspace.run_with("equiv result.fst other.fst", "", 1);
        }
        workspace.run_with("equiv log.fst tropical.fst", "", 1);
    }
    compile(&workspace, "tropical.fst", "tropical", "0 1 1 1\n1\n");
    workspace.refuses("equiv other.fst tropical.fst", &["semirings differ"]);
    workspace.refuses(
        "minimize log.fst --semiring tropical",
        &["its semiring is log", "--semiring tropical"],
    );
    workspace.refuses("determinize log.fst", &["log semiring"]);
}

#[test]
fn a_known_semiring_adds_up_final_weights() {
    let workspace = Workspace::new();
    let text = "0 1 1 1\n0 2 1 1\n0 1 2 2\n1 1\n2 2\n";
    compile(&workspace, "finals.fst", "tropical", text);
    assert_eq!(workspace.run("minimize finals.fst --to att").out, "0\t1\t1\t1\n0\t1\t2\t2\n1\t1\n");
}

#[test]
fn moves_on_the_empty_word_can_be_kept() {
    let workspace = Workspace::new();
    let arcs = (1..9).map(|state| {
        format!(
            "{state} 0 @0@ @0@\n0 {state} a{state} a{state}\n{state} {state} b{state} b{state}\n"
        )
    });
    workspace.write("backoff.att", format!("0\n{}", arcs.collect::<String>()));
    assert!(workspace.run("minimize backoff.att").messages.contains("--keep-epsilon"));
    assert_eq!(workspace.run("minimize backoff.att --keep-epsilon -o kept.att").messages, "");
    assert_eq!(workspace.read("kept.att").lines().count(), 25);
    workspace.run("equiv kept.att backoff.att");
}

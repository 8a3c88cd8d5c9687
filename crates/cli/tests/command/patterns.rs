//! Questions about patterns, and what the command writes for them.

use crate::workspace::Workspace;

#[test]
fn the_questions_have_their_answers() {
    let (workspace, rows) = (Workspace::new(), include_str!("../questions.tsv").lines().skip(1));
    for row in rows {
        let [command, a, b, status, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        workspace.run_with(
            &format!("{command} 'regex:{a}' 'regex:{b}'"),
            "",
            status.parse().unwrap(),
        );
    }
}

#[test]
fn the_default_format_is_one_that_holds_the_letters() {
    let workspace = Workspace::new();
    let narrow = workspace.run(r"minimize 'regex:\d'");
    assert!(
        narrow.out == workspace.run("minimize regex:[0-9]").out
            && narrow.messages.contains("leaves out")
    );
    assert_eq!(workspace.run(r"minimize 'regex:\d' --to table").out, "state,\\d\n→q0,q1\n*q1,\n");
    assert!(workspace.run(r"minimize 'regex:a\n'").out.starts_with("state,"));
    workspace.refuses(r"minimize 'regex:a\n' --to att", &["cannot hold"]);
    workspace.run(r"minimize 'regex:\S+' -o word.moore");
    assert_eq!(
        workspace.run_with("accepts word.moore 'a b' é,", "", 1).out,
        "a b: rejected\né,: accepted\n"
    );
    assert_eq!(workspace.run("complement regex:a* --to regex").out, "a*[^a][\\s\\S]*\n");
}

#[test]
fn a_flag_with_no_effect_gets_a_note() {
    let workspace = Workspace::new();
    for flag in [
        "--search",
        "--syntax python",
        "--alphabet ab",
        "--push",
        "--delta 0.1",
        "--keep-epsilon",
        "--labels whole",
    ] {
        let messages = workspace.run(&format!("minimize ends-in-ab.att {flag}")).messages;
        assert!(
            messages.contains(&format!("{} has no effect", flag.split(' ').next().unwrap())),
            "{flag}: {messages}"
        );
    }
    assert!(
        workspace
            .run("equiv ends-in-ab.att 'regex:(a+b)*ab' --syntax textbook")
            .messages
            .is_empty()
    );
}

#[test]
fn a_timeout_writes_nothing() {
    let workspace = Workspace::new();
    workspace.refuses(
        "minimize 'regex:(a|b)*a(a|b){40}' --state-limit 1e9 --timeout 0.05 -o late.att",
        &["time limit", "--timeout"],
    );
    assert!(!workspace.path("late.att").exists());
}

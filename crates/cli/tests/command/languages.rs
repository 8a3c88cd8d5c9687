//! Patterns, tables, questions and operations.

use crate::workspace::Workspace;

#[test]
fn questions_answer_by_their_status() {
    let workspace = Workspace::new();
    workspace.run("subset regex:a*ab ends-in-ab.jff");
    assert!(workspace.run_with("subset ends-in-ab.jff regex:a*ab", "", 1).out.contains("b a b"));
    workspace.run("accepts ends-in-ab.att ab 'b a b'");
    workspace.run_with("accepts ends-in-ab.att ab ''", "", 1);
    assert!(workspace.run("accepts coffee.dot 'coin coin button'").out.contains("café"));
    workspace.run("equiv --syntax-a textbook 'regex:(a+b)*ab' 'regex:b*(a+b+)*a+b'");
}

#[test]
fn operations_write_minimal_automata() {
    let workspace = Workspace::new();
    for (operation, expected) in [
        ("intersect regex:a* 'regex:(aa|b)*'", "(aa)*"),
        ("union regex:a* regex:b", "a*|b"),
        ("difference regex:a* 'regex:(aa|b)*'", "a(aa)*"),
        ("complement regex:a* --alphabet ab", "a*b[ab]*"),
    ] {
        workspace.run(&format!("{operation} -o out.csv"));
        workspace.run(&format!("equiv out.csv 'regex:{expected}'"));
    }
    workspace.refuses("union coffee.dot regex:a", &["mealy"]);
    workspace.run("union regex:a regex:b -o out.svg --layout builtin");
    roxmltree::Document::parse(&workspace.read("out.svg")).unwrap();
    workspace.refuses("minimize regex:a -o out.png", &[".png"]);
}

#[test]
fn a_reading_option_may_apply_to_one_file() {
    let workspace = Workspace::new();
    workspace.run("minimize words.txt --from words -o words.att");
    workspace.run("equiv --from-a words words.txt words.att");
    let messages = workspace.run("equiv --from words words.txt words.att").messages;
    assert!(messages.contains("words.att: this looks like att"), "{messages}");
    workspace.run_with("equiv --from-a words --from-b words words.txt words.att", "", 1);
}

#[test]
fn moved_weights_are_not_called_different() {
    let workspace = Workspace::new();
    workspace.write("early.att", "0 1 a a 1\n1 2 b b\n2\n");
    workspace.write("late.att", "0 1 a a\n1 2 b b 1\n2\n");
    assert!(workspace.run("equiv early.att late.att").out.starts_with("equivalent"));
}

#[test]
fn an_acceptors_columns_are_kept() {
    let workspace = Workspace::new();
    let run = |flag: &str| workspace.run_with(&format!("minimize - {flag}"), "0 1 5\n1\n", 0);
    assert_eq!(run("--acceptor").out, "0\t1\t5\n1\n");
    assert!(run("").out == "0\t1\t5\t5\n1\n" && run("").messages.contains("--acceptor"));
}

#[test]
fn help_fits_a_screen() {
    let help = Workspace::new().run("--help").out;
    assert!(help.lines().count() <= 24 && help.lines().all(|line| line.chars().count() <= 80));
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error_and_leaves_no_file() {
    let workspace = Workspace::new();
    workspace.run("generate --states 1e6 -o big.att");
    let files = || std::fs::read_dir(workspace.path("")).unwrap().count();
    let before = files();
    for job in [
        "minimize 'regex:[ab]*a[ab]{21}'",
        "minimize 'regex:[ab]*a[ab]{21}' --algorithm moore",
        "convert big.att --to json",
    ] {
        let mut command = assert_cmd::Command::new("sh");
        command.args([
            "-c",
            &format!("ulimit -v 100000; exec \"$0\" {job} -o out"),
            env!("CARGO_BIN_EXE_moore"),
        ]);
        let output = command.current_dir(workspace.path("")).output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && messages.contains("memory"),
            "{job}: {messages}"
        );
        assert_eq!(files(), before);
    }
}

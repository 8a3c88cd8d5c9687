//! Questions about patterns, and what the command writes for them.

use crate::workspace::Workspace;

#[test]
fn the_questions_have_their_answers() {
    let workspace = Workspace::new();
    let rows = include_str!("../questions.tsv").lines().skip(1);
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

#[test]
fn limits_and_notes_of_patterns() {
    let workspace = Workspace::new();
    let run = |arguments: &[&str]| {
        let output = workspace.command("").args(arguments).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
        )
    };
    let far = format!("xa{}by", "-".repeat(25));
    let wide = format!("regex:{}", String::from_iter('一'..'倀'));
    for (arguments, status, part) in [
        (&["minimize", "regex:.*(?<=a.{16})", "--memory", "10M"][..], 2, "--memory"),
        (&["minimize", &wide, "--complete", "--memory", "1M"], 2, "--memory"),
        (&["determinize", &wide, "--complete", "--memory", "1M"], 2, "--memory"),
        (&["accepts", "regex:^(?=.*a.{25}b).*$", &far, "--timeout", "20"], 0, "accepted"),
        (&["accepts", "regex:^(?=.*a.{25}b).*$", "ab", "--timeout", "20"], 1, "rejected"),
        (&["accepts", r"regex:a\Z", "a"], 0, "to Python"),
        (&["accepts", "regex:<.*?>", "<a><b>"], 0, "lazy"),
        (&["accepts", r"regex:\N{DASH}", "-", "--syntax", "python"], 2, "named characters"),
        (&["accepts", r"regex:\_", "_", "--syntax", "ecmascript"], 0, "Annex B"),
        (&["accepts", r"regex:[\w--a]", "b", "--syntax", "ecmascript"], 0, "flag v"),
        (&["accepts", r"regex:\uD83D(?:\uDE00|\uDE01)", "😀"], 2, "side by side"),
        (&["minimize", "regex:.*(cat|dog|bird).*", "--to", "regex"], 0, ".*(bird|cat|dog).*\n"),
        (&["minimize", "regex:x.*oak.*(elm|ash)", "--to", "regex"], 0, "x.*oak.*(ash|elm)\n"),
    ] {
        let (found, printed) = run(arguments);
        assert!(found == status && printed.contains(part), "{arguments:?}: {found} {printed}");
    }
    assert_eq!(run(&["accepts", "regex:<.*?>", "<a>", "--search"]).1, "<a>: accepted\n");
}

#[test]
fn no_value_of_an_option_makes_a_command_panic() {
    use rand::RngExt;
    use rand::seq::IndexedRandom;
    const PIECES: [&str; 24] = [
        "",
        "\\",
        "\\n",
        "\\x{",
        "\\u00e9",
        "é",
        "-",
        ",",
        "=",
        "a",
        "0",
        "1",
        "18446744073709551615",
        "1e18",
        "1e300",
        ".",
        "e",
        "G",
        "nan",
        "\"",
        "[",
        "😀",
        " ",
        "=final",
    ];
    let workspace = Workspace::new();
    workspace.write("in.csv", "state,a,b\n->p,q,p\n*q,q,p\n");
    let commands = [
        "minimize regex:a.b",
        "minimize in.csv",
        "words regex:a.b",
        "accepts in.csv",
        "equiv in.csv regex:a.b",
        "explain in.csv",
        "complement regex:a.b",
        "convert in.csv",
        "draw in.csv",
        "determinize in.csv",
        "generate --states 3",
    ];
    let rng = &mut automata_gen::stream(28, &[], 0);
    let mut tried = 0;
    for command in commands {
        let help = workspace.command(command).arg("--help").output().unwrap().stdout;
        let help = String::from_utf8(help).unwrap();
        let words = Vec::from_iter(help.split_whitespace());
        let valued =
            words.windows(2).filter(|pair| pair[0].starts_with("--") && pair[1].starts_with('<'));
        // A huge count of automata or words is a long job, and no fault.
        for flag in valued.map(|pair| pair[0]).filter(|flag| !["--count", "--limit"].contains(flag))
        {
            for _ in 0..5 {
                let value: String =
                    (0..rng.random_range(1..4)).map(|_| *PIECES.choose(rng).unwrap()).collect();
                let mut command = workspace.command(command);
                command.arg(format!("{flag}={value}"));
                if words.contains(&"<WORD>...") {
                    command.arg("--").arg(&value);
                }
                let output = command.output().unwrap();
                let messages = String::from_utf8_lossy(&output.stderr);
                assert!(matches!(output.status.code(), Some(0..=2)), "{command:?}: {messages}");
                tried += 1;
            }
        }
    }
    assert!(tried > 500, "{tried}");
}

#[test]
fn rules_are_audited_and_compared() {
    let workspace = Workspace::new();
    workspace.write("good", "IF\tif\nNAME\t[a-z]+\nNUMBER\t\\d+\n");
    workspace.write("moved", "NUMBER\t\\d+\nIF\tif\nNAME\t[a-z]+\n");
    workspace.write("bad", "NAME\t[a-z]+\nIF\tif\nNUMBER\t\\d+\n");
    workspace.write("unread", "(a)\\1\nb\n");
    let run = |arguments: &str, status: i32, parts: &[&str]| {
        let output = workspace.command(arguments).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        let case = format!("{arguments}: {printed} {}", String::from_utf8_lossy(&output.stderr));
        assert!(
            output.status.code() == Some(status) && parts.iter().all(|part| printed.contains(part)),
            "{case}"
        );
    };
    run(
        "rules good --overlaps",
        0,
        &["rule 1 (IF) and rule 2 (NAME) both match \"if\"", "3 live, 0 dead"],
    );
    run("rules bad --json", 1, &[r#""verdict":"dead","word":null,"covered_by":[1]"#]);
    run("rules unread", 2, &["line 1, is undecided", "back-references", "is live, unless rule 1"]);
    run("equiv --from rules good moved", 0, &["equivalent"]);
    run("equiv --from rules good bad --spelling text", 1, &["\"if\"", "rule IF", "rule NAME"]);
    run("accepts --from rules good if iffy 12", 0, &["if: IF\niffy: NAME\n12: NUMBER\n"]);
    run("accepts --from rules good 1a", 1, &["rejected"]);
    run("draw --from rules good --layout builtin", 0, &["NUMBER"]);
    run("minimize --from rules good -o saved.moore", 0, &[]);
    run("equiv saved.moore moved --from-b rules", 0, &["equivalent"]);
}

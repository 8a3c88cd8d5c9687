//! Answers that can be pasted back, and that a program can read.

use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::{Value, json};

use crate::workspace::Workspace;

const CHARACTERS: [&str; 16] =
    ["a", "n", " ", ",", "\"", "\\", "\n", "\t", "ε", "λ", "-", "[", "]", "\u{200b}", "é", "'"];
const LONG: [&str; 7] = ["an", "a n", "a,n", "\"a\"", "ε ε", "\\n", "--"];

fn lines_of(workspace: &Workspace, arguments: &str, words: &[String]) -> Vec<String> {
    let output = workspace.command(arguments).arg("--").args(words).output().unwrap();
    assert!(output.status.code() < Some(2), "{arguments} {words:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect()
}

fn parsed(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// An acceptor for some words, as JSON.
fn trie(words: &[Vec<&str>]) -> String {
    let mut moves = Vec::new();
    let mut letters: Vec<&str> = words.concat();
    letters.sort_unstable();
    letters.dedup();
    let name = |word: &[&str]| format!("q{word:?}");
    for word in words {
        moves.extend(
            (0..word.len()).map(|end| json!([name(&word[..end]), word[end], name(&word[..=end])])),
        );
    }
    let finals: Vec<String> = words.iter().map(|word| name(word)).collect();
    json!({"input_symbols": letters, "transitions": moves, "initial_state": name(&[]), "final_states": finals}).to_string()
}

#[test]
fn every_printed_word_can_be_given_back() {
    let workspace = Workspace::new();
    for seed in 0..40 {
        let rng = &mut automata_gen::stream(seed, &[], 0);
        let pool =
            if seed % 2 == 0 { CHARACTERS.to_vec() } else { [&CHARACTERS[..], &LONG].concat() };
        let mut words: Vec<Vec<&str>> =
            vec![vec![], vec!["\"", "\\", "n", "\""], vec!["\n"], vec!["\"", "a", "\""]];
        for _ in 0..seed {
            words.push((0..rng.random_range(1..4)).map(|_| *pool.choose(rng).unwrap()).collect());
        }
        workspace.write("words.json", trie(&words));
        let all = parsed(&workspace.run("words words.json --limit 100 --json").out);
        for spelling in ["", "--spelling text", "--spelling letters"] {
            let printed =
                lines_of(&workspace, &format!("words words.json --limit 100 {spelling}"), &[]);
            let answers =
                lines_of(&workspace, &format!("accepts words.json --json {spelling}"), &printed);
            let read: Vec<Value> = parsed(&answers.join("\n"))
                .iter()
                .map(|line| json!({"word": line["word"]}))
                .collect();
            assert_eq!(read, all, "{seed} {spelling} {printed:?}");
        }
        let objects: Vec<String> = all.iter().map(|line| line["word"].to_string()).collect();
        let answers =
            parsed(&lines_of(&workspace, "accepts words.json --json", &objects).join("\n"));
        assert!(
            answers
                .iter()
                .zip(&all)
                .all(|(answer, line)| answer["accepted"] == true && answer["word"] == line["word"])
        );
    }
}

#[test]
fn a_patterns_words_and_witnesses_can_be_given_back() {
    let workspace = Workspace::new();
    let pattern = r#"'regex:["\\n\n ε]{0,4}'"#;
    for spelling in ["", "--spelling text", "--spelling letters"] {
        let printed =
            lines_of(&workspace, &format!("words {pattern} --limit 2000 {spelling}"), &[]);
        let answers =
            lines_of(&workspace, &format!("accepts {pattern} --json {spelling}"), &printed);
        let read: std::collections::HashSet<String> = parsed(&answers.join("\n"))
            .iter()
            .filter(|line| line["accepted"] == true)
            .map(|line| line["word"].to_string())
            .collect();
        assert_eq!(read.len(), 1555, "{spelling}");
    }
    for (spelling, witness) in [("text", r#""\"a b\t""#), ("letters", r#""\"" a " " b "\t""#)] {
        let answer = workspace.run_with(
            &format!(r#"disjoint 'regex:"a b\t' 'regex:.*' --spelling {spelling}"#),
            "",
            1,
        );
        assert_eq!(answer.out, format!("not disjoint, as both accept: {witness}\n"));
        let back =
            workspace.run(&format!(r#"accepts 'regex:"a b\t' --spelling {spelling} '{witness}'"#));
        assert_eq!(back.out, format!("{witness}: accepted\n"));
    }
    let pasted = workspace.run_with(r"accepts 'regex:0\.\.0' '0 . . 0'", "", 1);
    assert!(pasted.messages.contains("--spelling letters"));
}

#[test]
fn a_saved_pattern_answers_as_the_pattern_does() {
    let workspace = Workspace::new();
    workspace.run("minimize 'regex:(ID|KEY)[A-Z]+' -o saved.moore");
    workspace.run("minimize saved.moore -o again.moore");
    assert_eq!(
        workspace.run_with("accepts again.moore 'KEY X' KEYX", "", 1).out,
        "KEY X: rejected\nKEYX: accepted\n"
    );
    workspace.run("convert saved.moore -o saved.att");
    assert!(
        workspace.run("accepts saved.att 'KEY X'").messages.contains("both separators and runs")
    );
    assert_eq!(workspace.run("accepts saved.att 'K E Y X'").messages, "");
}

#[test]
fn one_automaton_is_compared_with_many() {
    let workspace = Workspace::new();
    let files = "ends-in-ab.att ends-in-ab.jff absent.att contains-aa.mata";
    let text = workspace.run_with(&format!("equiv {files}"), "", 2).out;
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines[0], "ends-in-ab.jff: equivalent");
    assert!(lines[1].starts_with("absent.att: error: ") && lines[2].ends_with("on: a a"));
    assert_eq!(lines[3..], ["1 of 3 equivalent, 1 different, 1 not compared"]);

    let lines = parsed(&workspace.run_with(&format!("equiv {files} --json"), "", 2).out);
    let answers: Vec<&Value> = lines.iter().map(|line| &line["answer"]).collect();
    assert_eq!(answers, [&json!(true), &Value::Null, &json!(false)]);
    assert!(lines[1]["error"].is_string() && lines[1]["b"] == "absent.att");
    assert_eq!(lines[2]["word"], json!({"letters": ["a", "a"], "text": "aa"}));
    let piped = workspace.run_with(
        "equiv - ends-in-ab.jff ends-in-ab.att",
        &workspace.read("ends-in-ab.att"),
        0,
    );
    assert!(piped.out.ends_with("2 of 2 equivalent, 0 different\n"));
    workspace.refuses("equiv absent.att ends-in-ab.jff ends-in-ab.att", &["absent.att"]);
}

#[test]
fn shared_letters_are_offered_and_compared() {
    let workspace = Workspace::new();
    workspace.write("a.csv", "state,go,stop,extra\n→p,q/1,p/0,p/0\nq,p/1,q/1,q/0\n");
    workspace.write("b.csv", "state,go,stop\n→p,q/1,p/0\nq,p/2,q/0\n");
    let plain = workspace.run_with("equiv a.csv b.csv", "", 1);
    assert!(plain.out.contains("on: extra") && plain.messages.contains("--shared-letters"));
    let all = parsed(
        &workspace.run_with("equiv a.csv b.csv --shared-letters --differences 9 --json", "", 1).out,
    );
    let words: Vec<&Value> = all.iter().map(|line| &line["word"]["letters"]).collect();
    assert_eq!(words, [&json!(["go", "go"]), &json!(["go", "stop"])]);
    assert_eq!(all[0]["notes"][0]["kind"], "passed-over");
    let first = workspace.run_with("equiv a.csv b.csv --shared-letters --differences 1", "", 1).out;
    assert!(first.ends_with("1 difference, and there are more\n"));
    workspace.run("equiv 'regex:[ab]*' 'regex:[ac]*' --shared-letters");
}

#[test]
fn every_question_has_a_json_form() {
    let workspace = Workspace::new();
    let line = |arguments: &str, status| {
        parsed(&workspace.run_with(&format!("{arguments} --json"), "", status).out).remove(0)
    };
    assert_eq!(
        line("subset regex:a regex:a*", 0),
        json!({"a": "regex:a", "b": "regex:a*", "answer": true, "word": null, "notes": []})
    );
    assert_eq!(line("disjoint regex:a regex:a*", 1)["word"]["text"], "a");
    assert!(line("subset coffee.dot regex:a", 2)["error"].is_string());
    assert_eq!(line("words regex:a|b --count", 0), json!({"count": "2"}));
    let run = line("accepts coffee.dot 'coin coin'", 0);
    assert_eq!((&run["outputs"], &run["word"]["text"]), (&json!(["wait", "ready"]), &Value::Null));
    workspace.write("cost.att", "0 1 a a 1.5\n1 1\n");
    let run = line("accepts cost.att a --quiet", 0);
    assert_eq!(
        (&run["weight"], &run["notes"][0]["options"]),
        (&json!(2.5), &json!(["--semiring log"]))
    );
}

#[test]
fn a_users_text_is_never_rewritten() {
    let name = "`ReadOptions::kind`";
    Workspace::new().refuses(&format!("info coffee.dot --initial '{name}'"), &[name, "--initial"]);
}

#[test]
fn no_language_is_narrowed_in_silence() {
    let workspace = Workspace::new();
    let greek = r"'regex:\p{Greek}+'";
    workspace.write("greek.txt", workspace.run(&format!("minimize {greek} --quiet")).out);
    workspace.run(&format!("equiv greek.txt {greek}"));
    workspace.refuses(&format!("minimize {greek} --to att"), &["--alphabet", "table"]);
    workspace.refuses(&format!("convert {greek} -o greek.jff"), &["--alphabet", "greek.jff"]);
    workspace.run(&format!("minimize {greek} --to att --alphabet αβ"));
    workspace.write("both.txt", workspace.run(&format!("union ends-in-ab.jff {greek}")).out);
    workspace.run("accepts both.txt ab λλ");
    assert!(workspace.run(r"minimize 'regex:\w+' --quiet").messages.starts_with("warning: "));
}

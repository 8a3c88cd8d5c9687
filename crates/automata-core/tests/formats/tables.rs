//! Transition tables, as they are typed and as spreadsheets save them.

use automata_core::format::Format;

use crate::behaviour::{check, check_with, document, refused, summary, write};

#[test]
fn every_separator_and_every_way_to_save() {
    let rows = [["state", "a", "b"], ["->p", "q", "p"], ["*q", "-", "p"]];
    for separator in [",", ";", "\t", " | ", "   ", ", "] {
        let lines = rows.map(|row| row.join(separator));
        let clean = lines.join("\n");
        let blank = separator.repeat(2);
        for text in [
            clean.clone(),
            format!("\u{feff}{}\r\n", lines.join("\r\n")),
            format!("My automaton{blank}\n{blank}\n{clean}\n{blank}\n"),
            lines.join(&format!("\n{blank}\n")),
            clean.replace("->", "→"),
            lines.map(|line| line + separator).join("\n"),
        ] {
            assert_eq!(summary(&document(&text)), "a | a.b.a | b.a | b.b.a", "{text}");
        }
    }
}

#[test]
fn sets_outputs_and_marks_in_columns() {
    check(
        "| δ | 0 | ε |\n|---|---|---|\n| → A | {B, C} | ∅ |\n| B | C | |\n| * C | | |\n",
        "0 | 0.0",
    );
    check("state,a\n->p,\"q,r\"\nq,r\n*r,\n", "a | a.a");
    check("State;a;Start;Final\np;;no;yes\nq;p;yes;no\n", "a");
    check("Start;Final;State;a\n;x;p;\nx;;q;p\n", "a");
    check("a,state\nq,->p\n,*q\n", "a");
    check("from,state\n->p,q\n*q,\n", "state");
    check("state,coin\n->shut,open/click\nopen,\n", "coin=click");
    check("state,t,output\n->a,b,low\nb,,high\n", "()=low | t=high");
    refused("state,a,b\n->q0,q1,q0\n*q1,q1,qO\n", Some(3), "qO");
    check(",a,b\n>s,t,u\n@t,u,u\nu,u,u\n", "a");
}

#[test]
fn marks_in_words_and_above_the_states() {
    for text in [
        "state,a\nq (final),\np (start),q\n",
        "state,a,type\nq,,accepting\np,q,start\nr,,normal\n",
        "state,a\n(p),q\n((q)),\n",
        ";;F\n;p;q\na;q;\n",
        "| δ | a |\n|--|--|\n| $*q$ | |\n| $\\rightarrow p$ | $q$ |\n",
    ] {
        check_with(text, |options| options.format = Some(Format::Table), "a");
    }
    check(";low;high\n;p;q\nt;q;\nu;;\n", "()=low | t=high");
    // With no headings, the first row is a transition too.
    check_with(
        "->p,a,*q\np,b,r\nr,a,q\n",
        |options| options.format = Some(Format::Table),
        "a | b.a",
    );
}

#[test]
fn what_we_write_is_no_formula_to_a_spreadsheet() {
    let original = document(
        "digraph { \"=A1\" [root=true]; \"@x\" [shape=doublecircle]; \"=A1\" -> \"@x\" [label=\"+1\"]; \"@x\" -> \"-2+3\" [label=\"=\"] }",
    );
    let mut bytes = Vec::new();
    automata_core::format::write_for(
        std::slice::from_ref(&original),
        Format::Table,
        "x.csv".as_ref(),
        &mut bytes,
    )
    .unwrap();
    let text = String::from_utf8(bytes).unwrap();
    assert!(
        text.split([',', '\n'])
            .all(|cell| !cell.trim_start_matches('"').starts_with(['=', '+', '-', '@'])),
        "{text}"
    );
    check(&text, "+1");
    assert_eq!(
        write(&document(&text), Format::Table).unwrap(),
        write(&original, Format::Table).unwrap()
    );
}

#[test]
fn a_complete_table_of_numbers_has_one_plain_row_a_state() {
    use automata_core::{Automaton, TransitionStructure, format};

    // Around the sizes at which numbers grow a digit, and past one piece of the output.
    for (states, letters) in [(1, 1), (10, 2), (11, 3), (100, 5), (20_000, 2)] {
        let target = |slot: usize| (states - 1 - slot % states) as u32;
        let table = (0..states * letters).map(target).collect();
        let structure = TransitionStructure::from_table(states, letters, table).unwrap();
        let finals = (0..states).map(|state| state % 3 != 1).collect();
        let document = format::Document::from(Automaton::acceptor(structure, finals).unwrap());
        let mut written = Vec::new();
        format::write(&[document], format::Format::Table, &mut written).unwrap();
        let row = |state: usize| {
            let marks = if state == 0 { "→*" } else { ["*", "", "*"][state % 3] };
            let cells =
                (0..letters).map(|letter| format!(",q{}", target(state * letters + letter)));
            format!("{marks}q{state}{}\n", cells.collect::<String>())
        };
        let written = String::from_utf8(written).unwrap();
        assert_eq!(written.split_once('\n').unwrap().1, (0..states).map(row).collect::<String>());
    }
}

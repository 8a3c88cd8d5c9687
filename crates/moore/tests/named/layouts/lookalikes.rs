//! Names and letters that look like a part of the layout: a border, a heading, a corner or another list.

use moore::format::{ReadOptions, Role};
use moore::{Comparison, NamedAutomaton};

/// An acceptor whose transitions are written as `p a q, q b p`.
fn acceptor(start: &str, finals: &str, moves: &str) -> NamedAutomaton {
    let mut builder = NamedAutomaton::acceptor().initial(start);
    for name in finals.split(' ') {
        builder = builder.accepting(name);
    }
    for arc in moves.split(", ") {
        let parts: Vec<&str> = arc.split(' ').collect();
        builder = builder.transition(parts[0], parts[1], parts[2]);
    }
    builder.build().unwrap()
}

fn assert_reads(text: &str, expected: &NamedAutomaton) {
    let read = NamedAutomaton::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(read.compare(expected), Ok(Comparison::Equivalent), "{text}");
}

fn assert_refused(text: &str, cause: &str) {
    let message = NamedAutomaton::parse(text).expect_err(text).to_string();
    assert!(message.contains(cause), "{message}\n{text}");
}

#[test]
fn a_header_of_signs_is_no_border() {
    let expected = acceptor("q", "p", "p + q, p - r, q + r, q - p, r + r, r - q");
    for text in [
        "\t+\t-\n*p\tq\tr\n->q\tr\tp\nr\tr\tq\n",
        "| | + | - |\n|-|-|-|\n| *p | q | r |\n| ->q | r | p |\n| r | r | q |\n",
        "    +  -\n    -  -\n*p  q  r\n->q r  p\nr   r  q\n",
    ] {
        assert_reads(text, &expected);
    }
    assert_reads(" | =\n*p | q\n->q | r\nr | p\n", &acceptor("q", "p", "p = q, q = r, r = p"));
}

#[test]
fn a_state_may_be_called_like_a_heading() {
    let expected = acceptor("end", "end", "p a end, p b p, end a p, end b q, q a q, q b end");
    let table = "State,a,b\np,end,p\nq,q,end\nend,p,q\n";
    assert_reads(&format!("{table}\nSTART:\nend\n\nfinal:\nend\n"), &expected);
    assert_reads(&format!("[start]\nend\n[final]\nend\n\n{table}"), &expected);

    let moves = "alphabet a input, input a p, p b alphabet";
    let lines = "alphabet,a,input\ninput,a,p\np,b,alphabet\n";
    for finals in ["alphabet input", "alphabet, input"] {
        let text = format!("#start\np\n#final\n{finals}\n\n{lines}");
        assert_reads(&text, &acceptor("p", "alphabet input", moves));
    }

    let text =
        "start: state\nfinal: q\ntransitions:\nstate,a,next\nnext,a,q\nnext,b,state\nq,a,q\n";
    assert_reads(text, &acceptor("state", "q", "state a next, next a q, next b state, q a q"));
}

#[test]
fn a_line_that_is_a_heading_or_a_transition_is_refused() {
    let twice = "start = {p}\nfinal = {q}\n\nState,a\np,q\nq,r\nr,p\ninitial,r\n";
    assert_refused(twice, "head the same list");
    assert_refused("start = {p}\nfinal = {q}\n\np a q\nq a r\nstart a r\n", "head the same list");
    let renamed = twice.replace("initial", "s");
    assert_reads(&renamed, &acceptor("p", "q", "p a q, q a r, r a p"));

    let equations = "start: 1\nfinal: 2\n\n1 + Q\n1 = 2\nQ + 1\nQ = 7\n2 + 7\n7 + 2\n";
    assert_refused(equations, "a transition on the letter =");
    let arrows = "start: p\nfinal: r\n\np, + -> Q\np, = -> r\nQ, + -> p\nQ, = -> r\nr, + -> r\n";
    assert_reads(arrows, &acceptor("p", "r", "p + Q, p = r, Q + p, Q = r, r + r"));
}

#[test]
fn a_first_row_is_not_lost_as_a_header_or_a_title() {
    for text in [
        "start: q\nfinal: r\n\np,pop,q\nq,push,r\nr,push,q\n\nTable 2 from the notes\n",
        "start: q\nfinal: r\n\nstate 1 end\nend 3 q\nq 2 r\nr 1 state\n",
    ] {
        assert_refused(text, "no header that names the letters");
    }
    let parts = "states: 0 1 2\nalphabet: 1 2 3\nstart: 1\nfinal: 2\ntransitions:\n";
    assert_refused(&format!("{parts}0 1 0 2\n1 2 2 2\n2 2 0 -\n"), "expected a transition");
    assert_refused("node,1,good\np,q,no\ndelta,p,no\nq,r,yes\n->r,r,yes\n", "could be the header");
}

#[test]
fn letters_that_are_called_like_columns_are_not_guessed_at() {
    let blank = "state,output,a,good\n->p,-,q,no\nq,-,p,yes\n";
    assert_refused(blank, "could hold a letter's targets");
    let starred = "state,output,a\n->p,-,q\n*q,-,p\n";
    assert_reads(starred, &acceptor("p", "q", "p a q, q a p"));

    let text = "State,output,to,good\np,r,p,yes\nq,q,r,yes\n->r,p,p,no\n";
    assert_refused(text, "these headings could be letters");
    let list = "from,letter,to,remark\n->p,a,q,one thing\n*q,b,p,another thing\n";
    assert_reads(list, &acceptor("p", "q", "p a q, q b p"));

    let words = "node,event,goal\n->p,yes,q\nq,start,r\n*r,final,p\n";
    assert_reads(words, &acceptor("p", "r", "p yes q, q start r, r final p"));
}

#[test]
fn five_parts_with_no_headings_are_read_in_one_way_or_refused() {
    let signs = "=,@\np,q\np\nq\np, = -> q\nq, @ -> p\n";
    assert_reads(signs, &acceptor("p", "q", "p = q, q @ p"));
    let unused = "A B C\n0 1 2\nA\nC\nA,1,B\nB,1,C\nC,1,C\n";
    assert_reads(unused, &acceptor("A", "C", "A 1 B, B 1 C, C 1 C"));

    let listed_twice = "1 2 3\n1 2 3\n(1, 3, 2)\n(2, 3, 3)\n(3, 1, 1)\n1\n1 3\n";
    assert_refused(listed_twice, "stands above the header");

    let expected = acceptor("1", "2", "1 0 2, 2 2 3, 3 0 1");
    let lists = "0,1,2,3\n1,2,3\n1\n2\n";
    let triples = "1,0,2\n2,2,3\n3,0,1\n";
    assert_refused(&format!("{lists}{triples}"), "in either order");
    assert_reads(&format!("{lists}1,0 -> 2\n2,2 -> 3\n3,0 -> 1\n"), &expected);
    let headed = format!("alphabet: 0,1,2,3\nstates: 1,2,3\nstart: 1\nfinal: 2\n{triples}");
    assert_reads(&headed, &expected);
}

#[test]
fn two_lists_that_could_each_be_the_alphabet_need_a_decision() {
    let fields = r#""u": ["A", "B", "C"], "v": "B", "w": ["A", "B"], "x": ["A"],
        "y": {"A": {"A": "B"}, "B": {"A": "C"}, "C": {"A": "A"}}"#;
    let expected = acceptor("B", "A", "A A B, B A C, C A A");
    let open = format!("{{{fields}}}");
    assert_refused(&open, r#"either "w" or "x" could have the role alphabet"#);
    let options = ReadOptions::new().field("w", Role::Alphabet);
    let read = NamedAutomaton::parse_with(&open, &options).unwrap();
    assert_eq!(read.compare(&expected), Ok(Comparison::Equivalent));
    for decision in [r#""num_final_states": 1"#, r#""rejecting": ["B", "C"]"#] {
        assert_reads(&format!("{{{fields}, {decision}}}"), &expected);
    }
}

#[test]
fn three_columns_that_fit_as_a_row_for_each_state_are_read_so() {
    let text = "node,push,pop\n->0,3,1\n1,0,2\n*2,1,3\n3,2,0\n";
    let rows = "0 push 3, 0 pop 1, 1 push 0, 1 pop 2, 2 push 1, 2 pop 3, 3 push 2, 3 pop 0";
    assert_reads(text, &acceptor("0", "2", rows));
    let list = text.replace("node,push,pop", "from,letter,to");
    assert_reads(&list, &acceptor("0", "2", "0 3 1, 1 0 2, 2 1 3, 3 2 0"));
}

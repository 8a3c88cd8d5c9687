//! Random automata, drawn in each dialect of DOT, must be read as the language that was drawn.

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::behaviour::{behaviour, document, read, refused};

const STATES: usize = 4;
const LETTERS: [char; 4] = ['a', 'b', 'c', ' '];

/// A source, a target, and the letters between them, which are a run of `LETTERS`. None is the empty word.
type Edge = (usize, usize, &'static [char]);

/// State 0 is initial and has no way in, and a path on `a` reaches all others. So every rule for a
/// missing start arrow applies.
#[derive(Debug)]
struct Drawn {
    edges: Vec<Edge>,
    finals: Vec<usize>,
}

fn automata() -> impl Strategy<Value = Drawn> {
    let runs = vec![0..0, 0..1, 1..2, 2..3, 3..4, 0..2, 1..3, 0..3];
    (vec((0..STATES, 1..STATES, prop::sample::select(runs)), 0..7), btree_set(0..STATES, 1..3))
        .prop_map(|(edges, finals)| {
            let path = (1..STATES).map(|state| (state - 1, state, 0..1));
            Drawn {
                edges: path.chain(edges).map(|(p, q, run)| (p, q, &LETTERS[run])).collect(),
                finals: finals.into_iter().collect(),
            }
        })
}

impl Drawn {
    fn as_att(&self) -> String {
        let arc = |&(p, q, letters): &Edge| match letters {
            [] => format!("{p}\t{q}\t@0@\n"),
            _ => letters.iter().map(|a| format!("{p}\t{q}\t{a}\t{a}\n")).collect(),
        };
        self.edges.iter().map(arc).chain(self.finals.iter().map(|q| format!("{q}\n"))).collect()
    }

    /// A graph whose nodes are declared last first, so that the start is never simply the first.
    fn graph(
        &self,
        head: &str,
        node: impl Fn(usize, &str) -> String,
        edge: impl Fn(&Edge) -> String,
    ) -> String {
        let shape = |state| if self.finals.contains(&state) { "doublecircle" } else { "circle" };
        let nodes = (0..STATES).rev().map(|state| node(state, shape(state)));
        format!(
            "{head}\n{}\n}}\n",
            nodes.chain(self.edges.iter().map(edge)).collect::<Vec<_>>().join("\n")
        )
    }

    fn without_empty_word(&self) -> Self {
        Self {
            edges: self.edges.iter().copied().filter(|edge| !edge.2.is_empty()).collect(),
            finals: self.finals.clone(),
        }
    }
}

fn plain_node(state: usize, shape: &str) -> String {
    format!("n{state} [shape={shape}];")
}

/// One edge for each letter.
fn apart(
    &(p, q, letters): &Edge,
    epsilon: &str,
    edge: impl Fn(usize, usize, &str) -> String,
) -> String {
    let labels =
        letters.iter().map(char::to_string).chain(letters.is_empty().then(|| epsilon.into()));
    labels.map(|label| edge(p, q, &label)).collect()
}

fn quoted_edge(p: usize, q: usize, label: &str) -> String {
    format!("n{p} -> n{q} [label=\"{label}\"];")
}

#[track_caller]
fn check(drawn: &Drawn, text: &str) {
    let contents = read(text, |_| {}).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(
        behaviour(&contents.documents[0], 4),
        behaviour(&document(drawn.as_att()), 4),
        "{text}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1956), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_way_to_mark_the_start(drawn in automata()) {
        let edges = |edge: &Edge| apart(edge, "ε", quoted_edge);
        for head in ["x [shape=point]; x -> n0", "start -> n0", "\"\" [shape=none]; \"\" -> n0", "x [style=invis]; x -> n0 [label=start]", "n0 [style=bold]", "n0 [label=Start]", ""] {
            check(&drawn, &drawn.graph(&format!("digraph {{ {head}"), plain_node, edges));
        }
        // With a way back in, only its usual name is left to tell the start by.
        let mut drawn = drawn;
        drawn.edges.push((STATES - 1, 0, &LETTERS[..1]));
        check(&drawn, &drawn.graph("digraph {", |q, shape| format!("n{q} [shape={shape}, label=q{q}]"), edges));
    }

    #[test]
    fn labels_as_people_write_them(drawn in automata(), epsilon in prop::sample::select(vec!["ε", "ɛ", "ϵ", "λ", "eps", "EPS", "Epsilon", "&epsilon;", "&#949;"])) {
        let styles: [fn(&[char]) -> String; 6] = [
            |run| format!("\"{}-{}\"", run[0], run[run.len() - 1]),
            |run| format!("\"[{}-{}]\"", run[0], run[run.len() - 1]),
            |run| format!("\"{}\"", Vec::from_iter(run.iter().map(char::to_string)).join(", ")),
            |run| format!("\"{}\"", Vec::from_iter(run.iter().map(char::to_string)).join("\\n")),
            |run| format!("\"{}\"", Vec::from_iter(run.iter().map(|&a| format!("&#{};", u32::from(a)))).join(",")),
            |run| format!("<{}>", Vec::from_iter(run.iter().map(|a| format!("<i>{a}</i>"))).join("<br/>")),
        ];
        for style in styles {
            let edge = |edge: &Edge| match edge {
                (p, q, run @ [_, _, ..]) => format!("n{p} -> n{q} [label={}]", style(run)),
                _ => apart(edge, epsilon, quoted_edge),
            };
            check(&drawn, &drawn.graph("digraph {", plain_node, edge));
        }
    }

    #[test]
    fn the_grammar_as_graphviz_has_it(drawn in automata()) {
        let backwards = |p, q, label: &str| format!("n{q} -> n{p} [dir=back, label=\"{label}\"];");
        let replaced = |p, q, label: &str| format!("n{p} -> n{q} [key=\"{label}\", label=z]; n{p} -> n{q} [key=\"{label}\", label=\"{label}\"];");
        check(&drawn, &drawn.graph("digraph {", plain_node, |edge| apart(edge, "ε", backwards)));
        check(&drawn, &drawn.graph("digraph {", plain_node, |edge| apart(edge, "ε", replaced)));
        let head = "digraph { subgraph circle { node [shape=circle] } subgraph doublecircle { node [shape=doublecircle] }";
        check(&drawn, &drawn.graph(head, |q, shape| format!("subgraph {shape} {{ n{q} }}"), |edge| apart(edge, "ε", quoted_edge)));

        let strict = drawn.graph("strict digraph { n0 [root=true]", plain_node, |edge| apart(edge, "ε", quoted_edge));
        let is_last = |&(i, edge): &(usize, &Edge)| drawn.edges[i + 1..].iter().all(|later| (later.0, later.1) != (edge.0, edge.1));
        let edges = drawn.edges.iter().enumerate().filter(is_last).map(|(_, &(p, q, run))| (p, q, &run[run.len().saturating_sub(1)..]));
        let mut kept = Drawn { edges: edges.collect(), finals: drawn.finals.clone() };
        kept.edges.sort_unstable();
        check(&kept, &strict);
    }

    #[test]
    fn labels_as_tools_write_them(drawn in automata()) {
        let fst_node = |q, shape: &str| format!("{q} [label = \"{q}\", shape = {shape}, style = {}, fontsize = 14]", if q == 0 { "bold" } else { "solid" });
        let fst_edge = |p, q, label: &str| format!("{p} -> {q} [label = \"{label}:{label}\", fontsize = 14];");
        check(&drawn, &drawn.graph("digraph FST { rankdir = LR;", fst_node, |edge| apart(edge, "<eps>", fst_edge)));

        let drawn = drawn.without_empty_word();
        let ranges = |spell: fn(char) -> String, dash: &'static str| move |&(p, q, run): &Edge| match run {
            [first, .., last] => quoted_edge(p, q, &format!("{}{dash}{}", spell(*first), spell(*last))),
            _ => quoted_edge(p, q, &spell(run[0])),
        };
        let brics = ranges(|a| if a == ' ' { "\\u0020".into() } else { a.into() }, "-");
        let head = "digraph Automaton { initial [shape=plaintext,label=\"\"]; initial -> n0";
        check(&drawn, &drawn.graph(head, |q, shape| format!("n{q} [shape={shape},label=\"\"];"), brics));
        let ragel = ranges(|a| if a == ' ' { "SP".into() } else { format!("'{a}'") }, "..");
        let head = "digraph w { node [shape=point]; ENTRY; en_1; node [shape=circle]; ENTRY -> n0 [label=\"IN\"]; en_1 -> n0 [label=main]";
        check(&drawn, &drawn.graph(head, plain_node, ragel));
    }
}

#[test]
fn other_models_are_refused_by_name() {
    let graph = |labels: [&str; 2]| {
        format!(
            "digraph {{ p [root=true]; q [shape=doublecircle]\np -> q [label=\"{}\"]; p -> p [label=\"{}\"] }}",
            labels[0], labels[1]
        )
    };
    refused(&graph(["a & !b", "true"]), Some(2), "Boolean formula");
    refused(&graph(["0\\nX", "1\\n1"]), Some(2), "MONA");
    refused(&graph(["a:0.25", "a:0.75"]), Some(2), "probability");
    refused(&graph(["[^a]", "a"]), Some(2), "negated class");
    refused("digraph { q0 -> q1 [label=a] }", None, "no node is final");
    refused(
        "digraph { even [shape=doublecircle]; even -> odd -> even [label=a] }",
        None,
        "\"even\", \"odd\"",
    );
}

//! What a document does, by name, so that documents from different formats can be compared.

use std::collections::{BTreeMap, BTreeSet};

use automata_core::format::{self, Contents, Document, Format, FormatError, Machine, ReadOptions};
use automata_core::{Kind, Letter, StateId};

pub(crate) fn read(
    text: impl AsRef<[u8]>,
    adjust: impl FnOnce(&mut ReadOptions),
) -> Result<Contents, FormatError> {
    let mut options = ReadOptions::default();
    adjust(&mut options);
    format::read(text.as_ref(), &options)
}

pub(crate) fn document(text: impl AsRef<[u8]>) -> Document {
    read(text, |_| {}).unwrap().documents.remove(0)
}

pub(crate) fn write(document: &Document, format: Format) -> Result<Vec<u8>, FormatError> {
    let mut bytes = Vec::new();
    let written = format::write(std::slice::from_ref(document), format, &mut bytes);
    assert!(written.is_ok() || bytes.is_empty(), "a refusal comes before any output");
    written.map(|_| bytes)
}

/// Each word of at most `length` letters that is accepted or has an output, with that output.
pub(crate) fn behaviour(document: &Document, length: usize) -> BTreeMap<Vec<String>, String> {
    let machine = document.machine();
    let arcs: Vec<(StateId, Option<Letter>, StateId)> = match machine {
        Machine::Deterministic(automaton) => automaton
            .structure()
            .transitions()
            .map(|t| (t.source, Some(t.letter), t.target))
            .collect(),
        Machine::Nondeterministic(nfa) => nfa.transitions().to_vec(),
    };
    let mut found = BTreeMap::new();
    let mut stack: Vec<_> =
        machine.initial_states().into_iter().map(|state| (Vec::new(), state)).collect();
    let mut seen = BTreeSet::new();
    while let Some((word, state)) = stack.pop() {
        if !seen.insert((word.clone(), state)) {
            continue;
        }
        if machine.kind() == Kind::Moore || machine.output(state).get() != 0 {
            found.insert(word.clone(), document.output_name(machine.output(state)).into_owned());
        }
        for &(_, letter, target) in
            arcs.iter().filter(|arc| arc.0 == state && (arc.1.is_none() || word.len() < length))
        {
            let longer: Vec<String> = word
                .iter()
                .cloned()
                .chain(letter.map(|a| document.alphabet()[a.index()].to_string()))
                .collect();
            if let (Machine::Deterministic(automaton), Some(letter)) = (machine, letter) {
                found.extend(
                    automaton
                        .transition_output(state, letter)
                        .map(|output| (longer.clone(), document.output_name(output).into_owned())),
                );
            }
            stack.push((longer, target));
        }
    }
    found
}

/// The behaviour on words of at most three letters, as `a.b=output` items.
pub(crate) fn summary(document: &Document) -> String {
    let item = |(word, output): (Vec<String>, String)| {
        let word = if word.is_empty() { "()".to_owned() } else { word.join(".") };
        if output.is_empty() { word } else { format!("{word}={output}") }
    };
    behaviour(document, 3).into_iter().map(item).collect::<Vec<_>>().join(" | ")
}

#[track_caller]
pub(crate) fn check_with(text: &str, adjust: impl FnOnce(&mut ReadOptions), expected: &str) {
    assert_eq!(summary(&read(text, adjust).unwrap().documents[0]), expected);
}

#[track_caller]
pub(crate) fn check(text: &str, expected: &str) {
    check_with(text, |_| {}, expected);
}

#[track_caller]
pub(crate) fn refused(text: &str, line: Option<usize>, cause: &str) {
    let error = read(text, |_| {}).unwrap_err();
    assert!(error.line() == line && error.to_string().contains(cause), "{error}");
}

/// Small files of every text format, with names beyond ASCII where the format has names.
pub(crate) const SAMPLES: [&str; 8] = [
    "7\t2\té\tx\t.5\n2\t2\t@0@\t \n2\t900\tb\tb\n900\t1.5\n",
    "/* é */\ndigraph g {\n node [shape=doublecircle];\n é;\n node [shape=circle];\n s [root=true];\n s -> {é t} -> s [label=\"a,é\"];\n}\n",
    "digraph {\n __start0 -> a;\n a -> b [label=\"x / café\"];\n b -> a [label=\"y/\" + \"2\"];\n}\n",
    "<?xml version=\"1.0\"?>\n<structure>\n<type>fa</type>\n<state id=\"0\"><initial/></state>\n<state id=\"1\"><final/></state>\n<transition><from>0</from><to>1</to>\n<read>[a-c]</read></transition>\n<transition><from>1</from><to>0</to><read>éz</read></transition>\n</structure>\n",
    "msd_2 {-1,1}\n\n0 2\n* 1 -> 1\n\n1 -1\n0 -1 -> 0\n",
    "@NFA-explicit\n%Epsilon e\n%Initial q0 \\\n q1\n%Final !q0 & (q2 | \"q é\")\nq0 e q1\nq1 é q2\nq1 b \"q é\"\n",
    "{\"states\": [\"é\", 1],\n\"input_symbols\": [\"é\"],\n\"transitions\": {\"é\": {\"é\": [1, \"é\"], \"\": [1]}},\n\"initial_state\": \"é\",\n\"final_states\": [1]}\n",
    "0 1 a\n1\n--\n0 0 b\n0\n",
];

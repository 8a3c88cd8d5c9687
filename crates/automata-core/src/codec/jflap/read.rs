//! Reading the files of JFLAP 4 to 7, and the finite automata of JFLAP 8.

use std::collections::HashMap;

use roxmltree::Node;

use super::WHOLE_LABELS;
use super::labels::Speller;
use crate::Kind;
use crate::codec::{Labels, ReadOptions};
use crate::document::{Draft, EPSILON, Fault, Names, Notes, Spot, quoted};
use crate::pattern::{self, Settings};

fn spot(node: Node<'_, '_>) -> Spot {
    Spot::of(&node.document().input_text()[node.range()])
}

fn children<'a, 'i>(node: Node<'a, 'i>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

/// An element's text. Spaces count, unless an editor has broken the element over several lines.
fn text<'a>(node: Node<'a, '_>) -> &'a str {
    let text = node.children().find(Node::is_text).and_then(|text| text.text()).unwrap_or("");
    if node.document().input_text()[node.range()].contains('\n') { text.trim() } else { text }
}

fn child_text<'a>(node: Node<'a, '_>, tag: &'static str) -> Option<&'a str> {
    children(node, tag).next().map(text)
}

/// A state's id: an attribute before JFLAP 8, and an element since.
fn id<'a>(node: Node<'a, '_>) -> &'a str {
    node.attribute("id").or_else(|| child_text(node, "id")).unwrap_or_else(|| text(node)).trim()
}

/// Where a file keeps each part, whichever its schema.
struct Parts<'a, 'i> {
    kind: Kind,
    states: Vec<Node<'a, 'i>>,
    initial: Vec<Node<'a, 'i>>,
    finals: Vec<Node<'a, 'i>>,
    transitions: Vec<Node<'a, 'i>>,
    alphabet: Vec<&'a str>,
}

fn kind(name: &str, node: Node<'_, '_>) -> Result<Kind, Fault> {
    let held = match name.trim() {
        "fa" | "fsa" => return Ok(Kind::Acceptor),
        "moore" => return Ok(Kind::Moore),
        "mealy" => return Ok(Kind::Mealy),
        "pda" => "a pushdown automaton".to_owned(),
        name if name.contains("turing") || name == "tm" => "a Turing machine".to_owned(),
        "re" | "regex" => "a regular expression".to_owned(),
        "grammar" => "a grammar".to_owned(),
        name => format!("a structure of type {}", quoted(name)),
    };
    Err(spot(node)
        .fault(format!(
            "the file holds {held}; only the types fa, moore, mealy and JFLAP 7's re can be read"
        ))
        .unsupported())
}

fn classic<'a, 'i>(root: Node<'a, 'i>, type_node: Node<'a, 'i>) -> Result<Parts<'a, 'i>, Fault> {
    let kind = kind(text(type_node), type_node)?;
    let automaton = children(root, "automaton").next().unwrap_or(root);
    let states: Vec<_> = children(automaton, "state").collect();
    let marked = |tag| {
        states.iter().copied().filter(|&state| children(state, tag).next().is_some()).collect()
    };
    let initial = marked("initial");
    let finals = marked("final");
    Ok(Parts {
        kind,
        states,
        initial,
        finals,
        transitions: children(automaton, "transition").collect(),
        alphabet: Vec::new(),
    })
}

fn version_8<'a, 'i>(root: Node<'a, 'i>) -> Result<Parts<'a, 'i>, Fault> {
    let is_wrapper = |name: &str| name == "editor_panel" || name == "transition_graph";
    let typed = root
        .descendants()
        .find_map(|node| Some((node, node.attribute("type").filter(|name| !is_wrapper(name))?)));
    let (automaton, name) =
        typed.ok_or_else(|| spot(root).fault("this XML is not a JFLAP file: it has no <type>"))?;
    if kind(name, automaton)? != Kind::Acceptor {
        return Err(spot(automaton)
            .fault("JFLAP 8 machines with outputs are not supported; save the file from JFLAP 7")
            .unsupported());
    }
    let part = |name: &'static str| {
        let parts = children(automaton, "structure")
            .filter(move |part| part.attribute("type") == Some(name));
        parts.flat_map(|part| part.children()).filter(Node::is_element)
    };
    Ok(Parts {
        kind: Kind::Acceptor,
        states: part("state_set").collect(),
        initial: part("start_state").filter(|&state| !id(state).is_empty()).collect(),
        finals: part("final_states").collect(),
        transitions: part("transition_set").collect(),
        alphabet: part("input_alph").map(text).filter(|symbol| !symbol.is_empty()).collect(),
    })
}

pub(crate) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Draft>, Fault> {
    let xml = parse(text)?;
    let root = xml.root_element();
    if child_text(root, "type").is_some_and(|name| name.trim() == "re") {
        return Ok(vec![read_expression(root, options, notes)?]);
    }
    let parts = match children(root, "type").next() {
        Some(type_node) => classic(root, type_node)?,
        None => version_8(root)?,
    };
    let says_whole =
        root.children().any(|node| node.is_comment() && node.text() == Some(WHOLE_LABELS));
    let is_whole = says_whole && options.labels == Labels::Native;
    let mut speller = Speller::new(options, if is_whole { Labels::Whole } else { options.labels });
    speller.spaced = parts.alphabet.iter().any(|symbol| symbol.chars().nth(1).is_some());

    let mut draft = Draft::new(parts.kind);
    let ids = add_states(&parts, &mut draft)?;
    for symbol in parts.alphabet.iter().filter(|symbol| !options.is_epsilon(symbol)) {
        draft.letter(symbol);
    }
    for &node in &parts.transitions {
        let end = |tag| match children(node, tag).next() {
            Some(end) => state(&ids, end),
            None => Err(spot(node).fault(format!("this transition has no <{tag}>"))),
        };
        let source = end("from")?;
        let target = end("to")?;
        let label = child_text(node, "read").or_else(|| child_text(node, "input")).unwrap_or("");
        if parts.kind == Kind::Acceptor {
            speller.add(&mut draft, source, label, target, spot(node))?;
            continue;
        }
        let output = if parts.kind == Kind::Mealy {
            draft.output(child_text(node, "transout").unwrap_or(""))
        } else {
            0
        };
        for name in choices(label, options) {
            let letter = if name.is_empty() || options.is_epsilon(name) {
                EPSILON
            } else {
                draft.letter(name)
            };
            draft.add_arc((source, letter, target), output, spot(node));
        }
    }
    speller.finish(&mut draft, notes);
    draft.name_states(state_names(&parts.states, draft.state_count));
    Ok(vec![draft])
}

/// Adds the states with their marks and outputs, and returns their ids.
fn add_states<'a>(parts: &Parts<'a, '_>, draft: &mut Draft) -> Result<Names<'a>, Fault> {
    let mut ids = Names::default();
    for (expected, &node) in (0..).zip(&parts.states) {
        if id(node).is_empty() || ids.number(id(node).into()) != expected {
            let cause = format!("a state needs an id of its own, found {}", quoted(id(node)));
            return Err(spot(node).fault(cause));
        }
        if parts.kind == Kind::Moore {
            draft.set_output(expected, child_text(node, "output").unwrap_or(""));
        }
    }
    draft.state_count = ids.len();
    for &node in &parts.initial {
        draft.initial.push(state(&ids, node)?);
    }
    if parts.kind == Kind::Acceptor {
        for &node in &parts.finals {
            draft.set_output(state(&ids, node)?, "");
        }
    }
    Ok(ids)
}

fn state(ids: &Names<'_>, node: Node<'_, '_>) -> Result<u32, Fault> {
    let missing = || spot(node).fault(format!("no state has the id {}", quoted(id(node))));
    ids.get(id(node)).ok_or_else(missing)
}

fn parse(text: &str) -> Result<roxmltree::Document<'_>, Fault> {
    // The XML tree takes about twelve times the text.
    const MAX_BYTES: usize = 256 << 20;
    if text.len() > MAX_BYTES {
        let cause = format!("the file is past the limit of {MAX_BYTES} bytes for JFLAP files");
        return Err(Fault::whole(cause).limit());
    }
    // XML allows nothing before its declaration, but a stray blank line harms no one.
    let text = text.trim_start();
    roxmltree::Document::parse(text).map_err(|error| {
        let has_ended = matches!(
            error,
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream
        );
        let line = if has_ended { usize::MAX } else { error.pos().row as usize };
        Spot::of_line(text.trim_end(), line).fault(format!("malformed XML: {error}"))
    })
}

fn read_expression(
    root: roxmltree::Node<'_, '_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Draft, Fault> {
    let Some(node) = children(root, "expression").next() else {
        return Err(spot(root).fault("this regular-expression file has no <expression>"));
    };
    let settings = Settings { is_jflap: true, ..options.for_pattern() };
    pattern::compile(text(node), settings, notes).map_err(|fault| fault.placed(spot(node)))
}

/// The letters of a machine's label.
fn choices<'a>(label: &'a str, options: &ReadOptions) -> Vec<&'a str> {
    if options.labels == Labels::Lists && label != "," {
        label.split(',').map(str::trim).collect()
    } else {
        vec![label]
    }
}

/// Distinct names for the file's states, and for those that long labels added after them.
fn state_names(states: &[Node<'_, '_>], count: usize) -> Names<'static> {
    let given = states.iter().map(|&node| {
        let name = node
            .attribute("name")
            .or_else(|| child_text(node, "name"))
            .filter(|name| !name.trim().is_empty());
        name.map_or_else(|| format!("q{}", id(node)), str::to_owned)
    });
    let mut taken = Names::default();
    let mut repeats = HashMap::new();
    for wanted in given.chain((1..).map(|i| format!("within{i}"))).take(count) {
        let mut name = wanted.clone();
        while taken.get(&name).is_some() {
            let repeat = repeats.entry(wanted.clone()).or_insert(1);
            *repeat += 1;
            name = format!("{wanted}#{repeat}");
        }
        taken.number(name.into());
    }
    taken
}

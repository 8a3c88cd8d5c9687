//! An acceptor with final weights, which is written as `fstdraw` would.

use std::io::Write;

use super::label::escape;
use crate::codec::{Format, guess};
use crate::document::{FormatError, Label, NameId, Notes, StateNames, View, quoted};

/// The spellings that are read as the empty word in such a drawing. We write the first.
pub(super) const EPSILONS: [&str; 5] = ["<eps>", "<epsilon>", "ε", "ϵ", "@0@"];

/// Each letter's label, and last that of the empty word.
pub(super) fn labels(view: &View<'_>, notes: &mut Notes) -> Result<Vec<String>, FormatError> {
    if view.has_several_final_weights() || view.initial().is_empty() {
        let is_dot = |codec: &super::Codec| codec.extensions == super::CODEC.extensions;
        let others = Format::list(|codec| codec.holds.weights && !is_dot(codec));
        return Err(FormatError::unsupported(format!(
            "dot files hold one final weight for a state; {others} files hold several"
        )));
    }
    if view.states != StateNames::Unnamed {
        notes.remark(
            "with final weights, the states of a dot file are numbered, so their names are lost",
        );
    }
    view.note_lost_letters(Format::Dot, notes);
    let label = |label: &Label| {
        let [input, output] = [label.input, label.output]
            .map(|name| if name == NameId::EMPTY { EPSILONS[0] } else { view.alphabet.name(name) });
        let weight = label.weight.to_string();
        let text = format!(
            "{input}:{output}{}",
            label.weight.text().map_or(String::new(), |weight| format!("/{weight}"))
        );
        let is_plain = |name: NameId| !EPSILONS.contains(&view.alphabet.name(name));
        let reads_back = guess::labels::transducer_parts(&text) == [input, output, &weight]
            && !text.contains(", ")
            && !text.contains(char::is_control);
        let cause = || {
            FormatError::unsupported(format!(
                "beside final weights, dot files cannot hold the label {}",
                quoted(&text)
            ))
        };
        (reads_back && is_plain(label.input) && is_plain(label.output))
            .then(|| escape(&text, &[]))
            .ok_or_else(cause)
    };
    view.alphabet.labels.iter().chain([&Label::EPSILON]).map(label).collect()
}

pub(super) fn write(
    view: &View<'_>,
    labels: &[String],
    out: &mut dyn Write,
) -> Result<(), FormatError> {
    let initial = view.initial();
    writeln!(out, "digraph FST {{\nrankdir=LR;")?;
    for state in view.states() {
        let weight = view
            .final_weights(view.output(state))
            .first()
            .and_then(|weight| weight.text())
            .map_or(String::new(), |weight| format!("/{weight}"));
        let shape = if view.is_final(state) { "doublecircle" } else { "circle" };
        let style = if state == initial[0] { "bold" } else { "solid" };
        writeln!(out, "{state} [label=\"{state}{weight}\", shape={shape}, style={style}];")?;
    }
    for (state, arc) in
        view.states().flat_map(|state| view.arcs(state).map(move |arc| (state, arc)))
    {
        writeln!(
            out,
            "{state} -> {} [label=\"{}\"];",
            arc.target,
            labels[(arc.letter as usize).min(labels.len() - 1)]
        )?;
    }
    for (index, state) in initial.iter().enumerate() {
        writeln!(out, "__start{index} [label=\"\", shape=none];\n__start{index} -> {state};")?;
    }
    Ok(out.write_all(b"}\n")?)
}

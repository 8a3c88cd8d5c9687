//! Writing AT&T text: four columns, with tabs, and the start state 0 first.

use std::collections::HashMap;
use std::io::Write;

use super::label;
use crate::format::draft::EPSILON;
use crate::format::error::{FormatError, quoted};
use crate::format::view::View;
use crate::format::{Format, weights};
use crate::{Kind, Output};

pub(in crate::format) fn write(
    views: &[View<'_>],
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    let spellings =
        views.iter().map(|view| Spelling::new(view, notes)).collect::<Result<Vec<_>, _>>()?;
    for (index, (view, spelling)) in views.iter().zip(&spellings).enumerate() {
        if index > 0 {
            out.write_all(b"--\n")?;
        }
        write_one(view, spelling, out, notes)?;
    }
    Ok(())
}

/// The text after the states on each kind of line, worked out once.
struct Spelling {
    /// For each letter, and last for the empty word. In a Mealy machine, up to the output.
    letters: Vec<String>,
    /// The rest of a Mealy machine's arc, or of each of any other's final lines.
    outputs: HashMap<Output, Vec<String>, foldhash::fast::RandomState>,
}

impl Spelling {
    fn new(view: &View<'_>, notes: &mut Vec<String>) -> Result<Self, FormatError> {
        let escape = |name: &str| label::escape(name, &view.dialect);
        let mut letters = Vec::new();
        for symbol in view.alphabet.iter().chain([&crate::format::Symbol::plain("")]) {
            letters.push(if view.kind() == Kind::Mealy {
                format!("\t{}", escape(&symbol.to_string())?)
            } else {
                let output = escape(symbol.output.as_ref().unwrap_or(&symbol.input))?;
                let weight =
                    symbol.weight.as_ref().map_or(String::new(), |weight| format!("\t{weight}"));
                format!("\t{}\t{output}{weight}\n", escape(&symbol.input)?)
            });
        }
        let output = |output: Output| {
            let name = view.output_name(output);
            let is_weight = |name: &str| {
                name == "0"
                    || label::weight(name)
                        .is_ok_and(|weight| weight == name && weight != label::INFINITY)
            };
            let ending = |weight: &str| match weight {
                // A zero among several weights is spelled out, so that it starts or continues their run.
                "0" if !name.contains(' ') => Ok("\n".to_owned()),
                _ if is_weight(weight) => Ok(format!("\t{weight}\n")),
                _ => Err(FormatError::new(format!(
                    "att files hold a state's output as a weight, and {} is not one",
                    quoted(&name)
                ))),
            };
            let endings: Result<_, FormatError> = match view.kind() {
                Kind::Mealy => Ok(vec![format!("\t{}\n", escape(&name)?)]),
                Kind::Moore => Ok(vec![ending(&name)?]),
                Kind::Acceptor => weights::split(&name).map(ending).collect(),
            };
            Ok::<_, FormatError>((output, endings?))
        };
        let outputs = view.used_outputs().into_iter().map(output).collect::<Result<_, _>>()?;
        if view.kind() != Kind::Acceptor {
            let kind = view.kind();
            notes.push(format!("att files do not say their kind: all states are written as final, and --kind {kind} reads the machine back"));
        }
        view.note_lost_letters(Format::Att, notes);
        Ok(Self { letters, outputs })
    }
}

fn write_one(
    view: &View<'_>,
    spelling: &Spelling,
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    const FLUSH_AT: usize = 1 << 16;
    let (initial, kind) = (view.initial(), view.kind());
    let added = u32::from(view.added_start(Format::Att, notes).is_some());
    let swap = view.numbering(if added == 0 { initial[0] } else { 0 }, Format::Att, notes);
    let letter =
        |letter: u32| spelling.letters[(letter as usize).min(view.alphabet.len())].as_bytes();
    let is_final = |state: u32| kind != Kind::Acceptor || view.is_final(state);

    // The first line names the start state, so that state needs a line.
    let bare_start = initial
        .first()
        .is_none_or(|&state| added == 0 && !is_final(state) && view.arcs(state).next().is_none());
    if bare_start {
        writeln!(out, "0\t{}", label::INFINITY)?;
        notes.push(format!("the language is empty, which is written `0 {}` as OpenFst does; foma takes that line for a final state", label::INFINITY));
    }
    for &state in initial.iter().filter(|_| added == 1) {
        write!(out, "0\t{}", state + 1)?;
        out.write_all(letter(EPSILON))?;
    }
    let plain = ["\n".to_owned()];
    let mut text = Vec::with_capacity(2 * FLUSH_AT);
    let (mut source_digits, mut target_digits) = (itoa::Buffer::new(), itoa::Buffer::new());
    for position in view.states() {
        let (state, source) = (swap(position), source_digits.format(position + added).as_bytes());
        for arc in view.arcs(state) {
            text.extend_from_slice(source);
            text.push(b'\t');
            text.extend_from_slice(target_digits.format(swap(arc.target) + added).as_bytes());
            text.extend_from_slice(letter(arc.letter));
            if kind == Kind::Mealy {
                text.extend_from_slice(spelling.outputs[&arc.output][0].as_bytes());
            }
        }
        if is_final(state) {
            for ending in if kind == Kind::Mealy {
                &plain[..]
            } else {
                &spelling.outputs[&view.output(state)]
            } {
                text.extend_from_slice(source);
                text.extend_from_slice(ending.as_bytes());
            }
        }
        if text.len() >= FLUSH_AT {
            out.write_all(&text)?;
            text.clear();
        }
    }
    Ok(out.write_all(&text)?)
}

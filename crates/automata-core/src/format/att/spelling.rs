//! The text after the states on each kind of line, worked out once for the tool that will read it.

use foldhash::HashMap;

use super::label;
use crate::format::error::{FormatError, quoted};
use crate::format::view::View;
use crate::format::{Format, Symbol, weights};
use crate::{Kind, Output};

pub(super) struct Spelling {
    /// For each letter, and last for the empty word. In a Mealy machine, up to the output.
    pub(super) letters: Vec<String>,
    /// The rest of a Mealy machine's arc, or of each of any other's final lines.
    pub(super) outputs: HashMap<Output, Vec<String>>,
}

impl Spelling {
    /// `adds_moves` says that the writer adds moves on the empty word.
    pub(super) fn new(
        view: &View<'_>,
        adds_moves: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self, FormatError> {
        let kind = view.kind();
        let emitted = if kind == Kind::Mealy { view.used_outputs() } else { Vec::new() };
        let emitted: Vec<_> = emitted.into_iter().map(|output| view.output_name(output)).collect();
        let sides = view.alphabet.iter().flat_map(|symbol| [symbol.input(), symbol.output()]);
        let names: Vec<&str> = sides.chain(emitted.iter().map(AsRef::as_ref)).collect();
        let epsilon = epsilon(
            view,
            &names,
            adds_moves || view.has_epsilon_moves() || names.contains(&""),
            notes,
        );
        let escape = |name: &str| {
            if name.is_empty() {
                Ok(epsilon.to_owned())
            } else {
                label::escape(name, &view.dialect)
            }
        };
        let has_one_label = has_one_label(view, notes);
        let letter = |symbol: &Symbol| {
            if kind == Kind::Mealy {
                let name =
                    if symbol.is_plain() { symbol.input().to_owned() } else { symbol.to_string() };
                return Ok(format!("\t{}", escape(&name)?));
            }
            let output = if has_one_label {
                String::new()
            } else {
                format!("\t{}", escape(symbol.output())?)
            };
            let weight =
                symbol.weight.as_ref().map_or(String::new(), |weight| format!("\t{weight}"));
            Ok(format!("\t{}{output}{weight}\n", escape(symbol.input())?))
        };
        let letters = view
            .alphabet
            .iter()
            .chain([&Symbol::plain("")])
            .map(letter)
            .collect::<Result<Vec<_>, FormatError>>()?;
        let output = |output: Output| {
            let name = view.output_name(output);
            let endings = match kind {
                Kind::Mealy => vec![format!("\t{}\n", escape(&name)?)],
                Kind::Moore => vec![final_ending(&name, &name)?],
                Kind::Acceptor => weights::split(&name)
                    .map(|weight| final_ending(weight, &name))
                    .collect::<Result<_, _>>()?,
            };
            Ok((output, endings))
        };
        let outputs =
            view.used_outputs().into_iter().map(output).collect::<Result<_, FormatError>>()?;
        if kind != Kind::Acceptor {
            notes.push(format!("att files do not say their kind: all states are written as final, and --kind {kind} reads the machine back"));
        }
        let spaced = |index: &usize| letters[*index].contains("@_SPACE_@");
        let count = (0..letters.len()).filter(spaced).count();
        if !view.dialect.hints.escaped_spaces
            && count > 0
            && count > view.unused_letters().into_iter().filter(spaced).count()
        {
            notes.push("a space is written @_SPACE_@, as HFST reads it; to foma that is a symbol of its own".to_owned());
        }
        view.note_lost_letters(Format::Att, notes);
        Ok(Self { letters, outputs })
    }
}

/// The end of a final line, for one weight of the output `name`.
fn final_ending(weight: &str, name: &str) -> Result<String, FormatError> {
    let is_weight =
        label::weight(weight).is_ok_and(|spelled| spelled == weight && spelled != label::INFINITY);
    match weight {
        // A zero among several weights is spelled out, so that it starts or continues their run.
        "0" if !name.contains(' ') => Ok("\n".to_owned()),
        _ if is_weight || weight == "0" => Ok(format!("\t{weight}\n")),
        _ => Err(FormatError::new(format!(
            "att files hold a state's output as a weight, and {} is not one",
            quoted(name)
        ))),
    }
}

/// Whether all names are labels that `fstcompile` takes with no symbol table.
pub(super) fn is_numeric<'a>(mut names: impl Iterator<Item = &'a str>) -> bool {
    names.all(|name| name.is_empty() || label::number(name).is_some())
}

/// The spelling of the empty word.
fn epsilon<'a>(
    view: &'a View<'_>,
    names: &[&str],
    is_used: bool,
    notes: &mut Vec<String>,
) -> &'a str {
    let is_numeric = is_numeric(names.iter().copied()) && names.iter().any(|name| !name.is_empty());
    let own = view.dialect.epsilon.as_deref().filter(|own| !names.contains(own));
    let (spelling, note) = match own {
        Some(own) if view.dialect.habits.compiled.is_none() || own != "0" => return own,
        None if !is_numeric => return "@0@",
        _ if names.contains(&"0") => (
            "<eps>",
            "0 is a letter here, so the empty word is written <eps>; fstcompile needs a symbol table for this file",
        ),
        _ => ("0", "the empty word is written 0, as OpenFst has it; --epsilon 0 reads it back"),
    };
    notes.extend(is_used.then(|| note.to_owned()));
    spelling
}

/// Whether arcs get an acceptor's columns.
fn has_one_label(view: &View<'_>, notes: &mut Vec<String>) -> bool {
    let hints = &view.dialect.hints;
    let has_pairs =
        view.kind() == Kind::Mealy || view.alphabet.iter().any(|symbol| symbol.output.is_some());
    match (hints.acceptor_columns, has_pairs) {
        (true, true) => notes.push("some arcs have two labels, so the output has a transducer's columns in spite of --acceptor".to_owned()),
        (false, false) if hints.three_columns => notes.push(
            "the input has three columns and the output four; for `fstcompile --acceptor`, give --acceptor here too".to_owned(),
        ),
        _ => {}
    }
    hints.acceptor_columns && !has_pairs
}

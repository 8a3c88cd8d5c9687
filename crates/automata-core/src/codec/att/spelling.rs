//! The text after the states on each kind of line, worked out once for the tool that will read it.

use foldhash::HashMap;

use super::{AcceptorColumns, Dialect, label};
use crate::codec::openfst::Compiled;
use crate::codec::{Format, Labels};
use crate::document::{FormatError, Label, NameId, Notes, Setting, Texts, View, Weight, quoted};
use crate::message;
use crate::{Kind, Output};

pub(super) struct Spelling {
    /// For each letter, and last for the empty word. In a Mealy machine, up to the output.
    pub(super) letters: Texts,
    /// The rest of a Mealy machine's arc, or of each of any other's final lines.
    pub(super) outputs: HashMap<Output, Vec<String>>,
}

impl Spelling {
    /// `adds_moves` says that the writer adds moves on the empty word.
    pub(super) fn new(
        view: &View<'_>,
        adds_moves: bool,
        notes: &mut Notes,
    ) -> Result<Self, FormatError> {
        let kind = view.kind();
        let alphabet = &*view.alphabet;
        let dialect = Dialect::of(view);
        let emitted = if kind == Kind::Mealy { view.used_outputs() } else { Vec::new() };
        let emitted: Vec<_> = emitted.into_iter().map(|output| view.output_name(output)).collect();
        let used = alphabet.used_names();
        let sides = used.iter().map(|&name| alphabet.name(name));
        let names: Vec<&str> = sides.chain(emitted.iter().map(AsRef::as_ref)).collect();
        let has_moves = adds_moves || view.has_epsilon_moves() || names.contains(&"");
        let is_acceptor = kind != Kind::Mealy && !alphabet.has_pairs();
        let [input_epsilon, epsilon] = match by_tables(view, is_acceptor, has_moves, notes) {
            Some(epsilons) => epsilons,
            None => [epsilon(view, &dialect, &names, has_moves, notes); 2],
        };
        let escape = |name: &str| match name {
            "" => Ok(epsilon.to_owned()),
            _ => label::escape(name, &dialect),
        };
        let has_one_label = has_one_label(view, &dialect, notes);
        let letters = letter_columns(view, &used, has_one_label, input_epsilon, &escape)?;
        let is_plain = kind != Kind::Acceptor || !view.is_transducer();
        if !is_plain
            && !has_moves
            && !view.conventions.zero_may_be_epsilon
            && names.contains(&"0")
            && is_numeric(names.iter().copied())
        {
            let fact = "0 is a letter here, and OpenFst reads it as the empty word; ";
            notes.warn(message!(
                fact,
                Setting::Labels.with_choice(Labels::Whole),
                " reads it back as a letter"
            ));
        }
        let output = |output: Output| {
            let endings = match kind {
                Kind::Mealy => vec![format!("\t{}\n", escape(&view.output_name(output))?)],
                Kind::Moore => final_endings(&[output_as_weight(&view.output_name(output))?]),
                Kind::Acceptor => final_endings(&view.final_weights(output)),
            };
            Ok((output, endings))
        };
        let outputs =
            view.used_outputs().into_iter().map(output).collect::<Result<_, FormatError>>()?;
        view.note_lost_kind(Format::Att, notes);
        if !dialect.escaped_spaces {
            note_spaces(view, &letters, notes);
        }
        view.note_lost_letters(Format::Att, notes);
        Ok(Self { letters, outputs })
    }
}

/// The ends of a state's final lines. A zero among several weights is spelled out, so that it
/// starts or continues their run.
fn final_endings(weights: &[Weight]) -> Vec<String> {
    match weights {
        [Weight::ZERO] => vec!["\n".to_owned()],
        _ => weights.iter().map(|weight| format!("\t{weight}\n")).collect(),
    }
}

fn output_as_weight(name: &str) -> Result<Weight, FormatError> {
    let reads_back = |weight: &Weight| weight.to_string() == name && weight.value() < f64::INFINITY;
    Weight::parse(name).filter(reads_back).ok_or_else(|| {
        let cause =
            format!("att files hold a state's output as a weight, and {} is not one", quoted(name));
        FormatError::unsupported(cause)
    })
}

/// Whether all names are labels that `fstcompile` takes with no symbol table.
pub(super) fn is_numeric<'a>(mut names: impl Iterator<Item = &'a str>) -> bool {
    names.all(|name| name.is_empty() || label::number(name).is_some())
}

/// The names of label 0 on the input side and the output side, if the source had a symbol table and no
/// letter has taken such a name since.
fn by_tables<'a>(
    view: &'a View<'_>,
    is_acceptor: bool,
    is_used: bool,
    notes: &mut Notes,
) -> Option<[&'a str; 2]> {
    let epsilons = view.hints.get::<Compiled>()?.epsilons(is_acceptor)?;
    let [input, output] = epsilons.map(|name| view.alphabet.find(name));
    if view.alphabet.labels.iter().any(|own| Some(own.input) == input || Some(own.output) == output)
    {
        return None;
    }
    for name in epsilons.into_iter().filter(|name| is_used && !label::is_epsilon(name)) {
        let fact = format!("the empty word is written {name}, as OpenFst prints it; ");
        notes.remark(message!(fact, Setting::Epsilon.with_text(name), " reads it back"));
    }
    Some(epsilons)
}

/// The spelling of the empty word.
fn epsilon<'a>(
    view: &View<'_>,
    dialect: &'a Dialect,
    names: &[&str],
    is_used: bool,
    notes: &mut Notes,
) -> &'a str {
    let is_numeric = is_numeric(names.iter().copied()) && names.iter().any(|name| !name.is_empty());
    let own = dialect.epsilon.as_deref().filter(|own| !names.contains(own));
    let (spelling, note) = match own {
        Some(own) if !view.conventions.has_single_weights || own != "0" => return own,
        None if !is_numeric => return "@0@",
        _ if names.contains(&"0") => (
            "@0@",
            "0 is a letter here, so the empty word is written @0@, as foma and HFST have it; to \
             OpenFst, 0 itself is the empty word"
                .into(),
        ),
        _ => (
            "0",
            message!(
                "the empty word is written 0, as OpenFst has it; ",
                Setting::Epsilon.with_text("0"),
                " reads it back"
            ),
        ),
    };
    if is_used {
        notes.remark(note);
    }
    spelling
}

/// Whether arcs get an acceptor's columns.
fn has_one_label(view: &View<'_>, dialect: &Dialect, notes: &mut Notes) -> bool {
    let is_asked = view.hints.get::<AcceptorColumns>().is_some();
    let has_pairs = view.kind() == Kind::Mealy || view.alphabet.has_pairs();
    match (is_asked, has_pairs) {
        (true, true) => notes.remark(message!(
            "some arcs have two labels, so the output has a transducer's columns in spite of ",
            Setting::Acceptor
        )),
        (false, false) if dialect.three_columns => notes.remark(message!(
            "the input has three columns and the output four; for `fstcompile --acceptor`, give ",
            Setting::Acceptor,
            " here too"
        )),
        _ => {}
    }
    is_asked && !has_pairs
}

/// What follows the two states of an arc, for each letter and last for the empty word.
fn letter_columns(
    view: &View<'_>,
    used: &[NameId],
    has_one_label: bool,
    input_epsilon: &str,
    escape: &dyn Fn(&str) -> Result<String, FormatError>,
) -> Result<Texts, FormatError> {
    let alphabet = &*view.alphabet;
    let mut columns = Texts::default();
    for name in alphabet.names() {
        let is_written = name == NameId::EMPTY || used.binary_search(&name).is_ok();
        columns.push(if is_written { escape(alphabet.name(name))? } else { String::new() });
    }
    let mut letters = Texts::default();
    for &label in alphabet.labels.iter().chain([&Label::EPSILON]) {
        let input = match label.input {
            NameId::EMPTY => input_epsilon,
            name => columns.get(name.0 as usize),
        };
        let output = columns.get(label.output.0 as usize);
        let [tab, output] = if has_one_label { [""; 2] } else { ["\t", output] };
        match (view.kind(), label.weight) {
            (Kind::Mealy, _) if label.is_plain() => letters.push(format_args!("\t{input}")),
            (Kind::Mealy, _) => letters.push(format_args!("\t{}", escape(&alphabet.text(label))?)),
            (_, Weight::ZERO) => letters.push(format_args!("\t{input}{tab}{output}\n")),
            (_, weight) => letters.push(format_args!("\t{input}{tab}{output}\t{weight}\n")),
        }
    }
    Ok(letters)
}

fn note_spaces(view: &View<'_>, letters: &Texts, notes: &mut Notes) {
    let has_space = |index: &usize| letters.get(*index).contains("@_SPACE_@");
    let count = (0..letters.len()).filter(has_space).count();
    if count > 0 && count > view.unused_letters().into_iter().filter(has_space).count() {
        notes.remark(
            "a space is written @_SPACE_@, as HFST reads it; to foma that is a symbol of its own",
        );
    }
}

//! Writing `vector` files.

use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;

use foldhash::HashMap;

use super::cursor::put_string;
use super::properties::{Properties, Record};
use super::{Compiled, HAS_INPUT_SYMBOLS, HAS_OUTPUT_SYMBOLS, MAGIC, SymbolTable, VERSION};
use crate::codec::Format;
use crate::codec::att::label;
use crate::codec::lines::{self, PIECE_LINES};
use crate::document::{
    FormatError, Machine, NameId, Notes, Semiring, Setting, StateNames, View, Weight, quoted,
};
use crate::message;
use crate::raw::{NONE, Rows};
use crate::{Kind, Output};

/// The labels of more letters than this are fetched in one pass, whose cache misses overlap.
const MOST_CACHED_LETTERS: usize = 1 << 15;

pub(crate) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Notes,
) -> Result<(), FormatError> {
    let codes = Codes::new(view, notes)?;
    let initial = view.initial();
    let states = view.states().end;
    let is_added = view.added_start(Format::OpenFst, notes).is_some();
    if view.states != StateNames::Unnamed {
        notes.remark("states are numbered from 0 in openfst files, so their names are lost");
    }
    let added: Vec<Record> =
        if is_added { initial.iter().map(|&state| [0, 0, 0, state]).collect() } else { Vec::new() };
    let mut properties = codes.properties(view);
    properties.add(0, &added);
    let start = if is_added { states } else { initial[0] };
    out.write_all(&header(
        &codes.compiled,
        properties.bits(),
        start,
        states + u32::from(is_added),
    ))?;
    let prepare = |states: Range<u32>| {
        let mut bytes = Vec::with_capacity(16 * PIECE_LINES);
        let mut arcs = Vec::new();
        for state in states {
            put_state(codes.state(view, state, &mut arcs), &arcs, &mut bytes);
        }
        bytes
    };
    lines::write_pieces(view, 0, out, &prepare)?;
    let mut last = Vec::new();
    if is_added {
        put_state(f32::INFINITY.to_bits(), &added, &mut last);
    }
    Ok(out.write_all(&last)?)
}

#[inline]
fn put_state(final_weight: u32, arcs: &[Record], bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(
        [final_weight, arcs.len() as u32, 0].map(u32::to_le_bytes).as_flattened(),
    );
    for arc in arcs.iter() {
        bytes.extend_from_slice(arc.map(u32::to_le_bytes).as_flattened());
    }
}

fn header(compiled: &Compiled, properties: u64, start: u32, states: u32) -> Vec<u8> {
    let tables = [
        (&compiled.input_symbols, HAS_INPUT_SYMBOLS),
        (&compiled.output_symbols, HAS_OUTPUT_SYMBOLS),
    ];
    let flags = tables.iter().filter(|table| table.0.is_some()).map(|table| table.1).sum();
    let mut bytes = MAGIC.to_vec();
    put_string(b"vector", &mut bytes);
    put_string(if compiled.is_log { b"log" } else { b"standard" }, &mut bytes);
    bytes.extend([VERSION, flags].map(i32::to_le_bytes).as_flattened());
    bytes.extend([properties, start.into(), states.into(), 0].map(u64::to_le_bytes).as_flattened());
    for table in tables.iter().flat_map(|table| table.0) {
        table.write(&mut bytes);
    }
    bytes
}

/// Gives both sides their labels: by the source's symbol tables or numbers if they fit, and else by a new table.
fn number_names<'a, 'n>(
    view: &'a View<'_>,
    inputs: &mut Side<'n>,
    outputs: &mut Side<'n>,
    notes: &mut Notes,
) -> Cow<'a, Compiled> {
    let is_log = view.conventions.semiring == Some(Semiring::Log);
    let kept = match view.hints.get::<Compiled>() {
        Some(compiled) if compiled.is_log == is_log => Cow::Borrowed(compiled),
        Some(compiled) => Cow::Owned(Compiled { is_log, ..compiled.clone() }),
        None => Cow::Owned(Compiled { is_log, ..Compiled::default() }),
    };
    let is_acceptor = match view.kind() {
        Kind::Mealy => inputs.names == outputs.names,
        _ => !view.alphabet.has_pairs(),
    };
    if Side::number([&mut *inputs, &mut *outputs], kept.tables(is_acceptor)) {
        return kept;
    }
    if view.conventions.zero_may_be_epsilon {
        let fact = "0 is a letter here, so the labels are new and a symbol table names them; ";
        notes.remark(message!(fact, Setting::Epsilon.with_text("0"), " keeps the numbers"));
    } else {
        notes.remark("the labels are new, and a symbol table in the file names them");
    }
    let mut seen = foldhash::HashSet::default();
    let mut names = [&inputs.names[..], &outputs.names].concat();
    names.retain(|name| !name.is_empty() && seen.insert(*name));
    let table = Some(SymbolTable::of(&names));
    Side::number([inputs, outputs], [table.as_ref(); 2]);
    Cow::Owned(Compiled { is_log, input_symbols: table.clone(), output_symbols: table })
}

/// The numbers that stand for a document's names.
struct Codes<'a> {
    compiled: Cow<'a, Compiled>,
    /// The input label, output label and weight of each letter, and last of the empty word.
    letters: Vec<[u32; 3]>,
    /// If a cache cannot hold those, they are instead in the order of these rows' slots.
    by_slot: Option<&'a Rows>,
    /// A Mealy machine's output labels, or any other's final weights.
    outputs: HashMap<Output, u32>,
    /// The final weights of outputs 0 and 1, which need no lookup.
    first_weights: [u32; 2],
}

impl<'a> Codes<'a> {
    fn new(view: &'a View<'_>, notes: &mut Notes) -> Result<Self, FormatError> {
        let kind = view.kind();
        let used = view.used_outputs();
        let mut output_names = Vec::new();
        if kind == Kind::Mealy {
            output_names.extend(used.iter().map(|&output| view.output_name(output)));
        }
        let alphabet = &*view.alphabet;
        let mut inputs = Side::new(view, |label| label.input);
        let mut outputs = Side::new(view, |label| label.output);
        if kind == Kind::Mealy {
            outputs.names = output_names.iter().map(AsRef::as_ref).collect();
        }
        let compiled = number_names(view, &mut inputs, &mut outputs, notes);
        let mut letters = crate::raw::with_capacity(alphabet.labels.len() + 1);
        for label in &alphabet.labels {
            let output = if kind == Kind::Mealy { 0 } else { outputs.label(label.output) };
            letters.push([
                inputs.label(label.input),
                output,
                single(label.weight, notes)?.to_bits(),
            ]);
        }
        let mut by_slot = None;
        if let Machine::Deterministic(automaton) = &view.machine
            && let Some(index) = &automaton.structure.rows.sparse
            && letters.len() > MOST_CACHED_LETTERS
            && kind != Kind::Mealy
        {
            let mut ordered = crate::raw::with_capacity(index.letters.len() + 1);
            ordered.extend(index.letters.iter().map(|&letter| letters[letter as usize]));
            letters = ordered;
            by_slot = Some(&automaton.structure.rows);
        }
        letters.push([0; 3]);
        let codes = match kind {
            Kind::Mealy => outputs.labels,
            _ => used
                .iter()
                .map(|&output| Ok(final_weight(view, output, notes)?.to_bits()))
                .collect::<Result<_, FormatError>>()?,
        };
        let outputs: HashMap<Output, u32> = used.into_iter().zip(codes).collect();
        let first =
            |output| outputs.get(&Output::new(output)).copied().unwrap_or(f32::INFINITY.to_bits());
        let first_weights = if kind == Kind::Mealy { [0; 2] } else { [0, 1].map(first) };
        view.note_lost_kind(Format::OpenFst, notes);
        view.note_lost_letters(Format::OpenFst, notes);
        Ok(Self { compiled, letters, by_slot, outputs, first_weights })
    }

    fn properties(&self, view: &View<'_>) -> Properties {
        let mut properties = Properties::default();
        let mut arcs = Vec::new();
        let labels = &self.letters[..self.letters.len() - 1];
        // In a complete acceptor every state has the same labels.
        let is_table =
            view.is_complete_table() && view.kind() == Kind::Acceptor && !labels.is_empty();
        for state in view.states().take(if is_table { 1 } else { usize::MAX }) {
            properties.add(self.state(view, state, &mut arcs), &arcs);
        }
        if is_table {
            for &weight in self.outputs.values() {
                properties.add(weight, &[]);
            }
        }
        properties
    }

    /// A state's final weight. Its arcs replace `arcs`, by input label, as `fstcompose` needs them.
    #[inline]
    fn state(&self, view: &View<'_>, state: u32, arcs: &mut Vec<Record>) -> u32 {
        arcs.clear();
        if let Some(rows) = self.by_slot {
            let slots = rows.slots(state as usize);
            let both = self.letters[slots.clone()].iter().zip(&rows.targets[slots]);
            arcs.extend(
                both.map(|(&[input, output, weight], &target)| [input, output, weight, target]),
            );
        } else {
            let is_mealy = view.kind() == Kind::Mealy;
            arcs.extend(view.arcs(state).map(|arc| {
                let [input, output, weight] =
                    self.letters[(arc.letter as usize).min(self.letters.len() - 1)];
                [
                    input,
                    if is_mealy { self.outputs[&arc.output] } else { output },
                    weight,
                    arc.target,
                ]
            }));
        }
        if !arcs.is_sorted_by_key(|arc| arc[0]) {
            arcs.sort_by_key(|arc| arc[0]);
        }
        let output = view.output(state);
        self.first_weights.get(output.index()).copied().unwrap_or_else(|| self.outputs[&output])
    }
}

/// The names on one side of the letters, in the order in which they are met, and their labels.
struct Side<'a> {
    names: Vec<&'a str>,
    labels: Vec<u32>,
    /// The position there of each of the alphabet's names.
    positions: Vec<u32>,
}

impl<'a> Side<'a> {
    fn new(view: &'a View<'_>, side: impl Fn(&crate::document::Label) -> NameId) -> Self {
        let mut names = Vec::new();
        let mut positions = vec![NONE; view.alphabet.names().len()];
        for name in view.alphabet.labels.iter().map(side) {
            if positions[name.0 as usize] == NONE {
                positions[name.0 as usize] = names.len() as u32;
                names.push(view.alphabet.name(name));
            }
        }
        Self { names, labels: Vec::new(), positions }
    }

    /// Returns whether every name has a label: in its table, or else as the number that it is.
    fn number(sides: [&mut Self; 2], tables: [Option<&SymbolTable>; 2]) -> bool {
        sides.into_iter().zip(tables).all(|(side, table)| {
            let known = table.map(SymbolTable::labels);
            let label = |&name: &&str| match &known {
                _ if name.is_empty() => Some(0),
                Some(known) => known.get(name).copied(),
                None => label::number(name).filter(|&label| label > 0),
            };
            side.labels = side.names.iter().map_while(label).map(|label| label as u32).collect();
            side.labels.len() == side.names.len()
        })
    }

    fn label(&self, name: NameId) -> u32 {
        self.labels[self.positions[name.0 as usize] as usize]
    }
}

/// A weight in 32 bits.
#[inline]
fn single(weight: Weight, notes: &mut Notes) -> Result<f32, FormatError> {
    const ROUNDED: &str = "some weights were rounded to 32 bits";
    let exact = weight.value();
    let rounded = weight.value() as f32;
    if rounded.is_finite() != exact.is_finite() {
        return Err(FormatError::unsupported(format!(
            "openfst files hold weights and states' outputs as 32-bit numbers, and {} is not one",
            quoted(&weight.to_string())
        )));
    }
    if weight.as_single().is_none()
        && weight != Weight::ZERO
        && !notes.texts().iter().any(|note| note == ROUNDED)
        && Weight::single(rounded).written() != exact
    {
        notes.remark(ROUNDED);
    }
    Ok(rounded)
}

/// The sum of an output's weights, in the semiring of the arc type.
fn final_weight(view: &View<'_>, output: Output, notes: &mut Notes) -> Result<f32, FormatError> {
    if view.kind() == Kind::Moore {
        let name = view.output_name(output);
        let is_kept =
            |weight: &f32| weight.is_finite() && Weight::single(*weight).to_string() == name;
        return name.parse().ok().filter(is_kept).ok_or_else(|| {
            FormatError::unsupported(format!(
                "openfst files hold a state's output as a 32-bit weight, and {} is not one",
                quoted(&name)
            ))
        });
    }
    let weights = view.final_weights(output);
    let weights: Vec<f32> = weights.iter().map(|&x| single(x, notes)).collect::<Result<_, _>>()?;
    let least = weights.iter().copied().fold(f32::INFINITY, f32::min);
    let total = || least - weights.iter().map(|weight| (least - weight).exp()).sum::<f32>().ln();
    Ok(if view.conventions.semiring == Some(Semiring::Log) && weights.len() > 1 {
        total()
    } else {
        least
    })
}

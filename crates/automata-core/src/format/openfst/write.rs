//! Writing `vector` files.

use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;

use foldhash::HashMap;

use super::cursor::put_string;
use super::{HAS_INPUT_SYMBOLS, HAS_OUTPUT_SYMBOLS, MAGIC, SymbolTable, VERSION};
use crate::format::att::label;
use crate::format::dialect::Compiled;
use crate::format::document::StateNames;
use crate::format::error::{FormatError, quoted};
use crate::format::view::View;
use crate::format::{Format, pieces, weights};
use crate::{Kind, Output};

/// "Expanded" and "mutable", which every vector FST is. OpenFst works out the rest when it asks.
const PROPERTIES: u64 = 0b11;

/// A piece of the output has about this many states and arcs.
const PIECE: usize = if cfg!(test) { 4 } else { 1 << 14 };

pub(in crate::format) fn write(
    view: &View<'_>,
    out: &mut dyn Write,
    notes: &mut Vec<String>,
) -> Result<(), FormatError> {
    let codes = Codes::new(view, notes)?;
    let (initial, states) = (view.initial(), view.states().end);
    let is_added = view.added_start(Format::OpenFst, notes).is_some();
    if view.states != StateNames::Unnamed {
        notes.push(
            "states are numbered from 0 in openfst files, so their names are lost".to_owned(),
        );
    }
    out.write_all(&header(
        &codes.compiled,
        if is_added { states } else { initial[0] },
        states + u32::from(is_added),
    ))?;
    let step =
        (PIECE * states as usize).div_ceil(states as usize + view.machine.transition_count());
    let ranges = (0..states).step_by(step).map(|first| first..states.min(first + step as u32));
    let prepare = |states: Range<u32>| {
        let mut bytes = Vec::with_capacity(16 * PIECE);
        states.for_each(|state| codes.state(view, state, &mut bytes));
        bytes
    };
    pieces::pipeline(ranges, prepare, |bytes| out.write_all(&bytes))?;
    if is_added {
        out.write_all(
            [f32::INFINITY.to_bits(), initial.len() as u32, 0].map(u32::to_le_bytes).as_flattened(),
        )?;
        initial.iter().try_for_each(|&state| {
            out.write_all([0, 0, 0, state].map(u32::to_le_bytes).as_flattened())
        })?;
    }
    Ok(())
}

fn header(compiled: &Compiled, start: u32, states: u32) -> Vec<u8> {
    let tables = [
        (&compiled.input_symbols, HAS_INPUT_SYMBOLS),
        (&compiled.output_symbols, HAS_OUTPUT_SYMBOLS),
    ];
    let flags = tables.iter().filter(|table| table.0.is_some()).map(|table| table.1).sum();
    let mut bytes = MAGIC.to_vec();
    put_string(b"vector", &mut bytes);
    put_string(if compiled.is_log { b"log" } else { b"standard" }, &mut bytes);
    bytes.extend([VERSION, flags].map(i32::to_le_bytes).as_flattened());
    bytes.extend([PROPERTIES, start.into(), states.into(), 0].map(u64::to_le_bytes).as_flattened());
    tables.iter().flat_map(|table| table.0).for_each(|table| table.write(&mut bytes));
    bytes
}

/// The numbers that stand for a document's names.
struct Codes<'a> {
    compiled: Cow<'a, Compiled>,
    /// The input label, output label and weight of each letter, and last of the empty word.
    letters: Vec<[u32; 3]>,
    /// A Mealy machine's output labels, or any other's final weights.
    outputs: HashMap<Output, u32>,
    /// The final weights of outputs 0 and 1, which need no lookup.
    first_weights: [u32; 2],
}

impl<'a> Codes<'a> {
    fn new(view: &'a View<'_>, notes: &mut Vec<String>) -> Result<Self, FormatError> {
        let (kind, used) = (view.kind(), view.used_outputs());
        let output_names: Vec<_> = used.iter().map(|&output| view.output_name(output)).collect();
        let inputs: Vec<&str> = view.alphabet.iter().map(|symbol| symbol.input()).collect();
        let outputs: Vec<&str> = match kind {
            Kind::Mealy => output_names.iter().map(AsRef::as_ref).collect(),
            _ => view.alphabet.iter().map(|symbol| symbol.output()).collect(),
        };
        let own = view.dialect.habits.compiled.as_ref();
        let kept = own.map_or_else(Cow::default, Cow::Borrowed);
        let (compiled, [input_labels, output_labels]) = match labels(&kept, [&inputs, &outputs]) {
            Some(labels) => (kept, labels),
            None => {
                notes.push(match view.dialect.hints.zero_may_be_epsilon {
                    true => "0 is a letter here, so the labels are new and a symbol table names them; --epsilon 0 keeps the numbers",
                    false => "the labels are new, and a symbol table in the file names them",
                }.to_owned());
                let mut seen = foldhash::HashSet::default();
                let names: Vec<&str> = inputs
                    .iter()
                    .chain(&outputs)
                    .copied()
                    .filter(|name| !name.is_empty() && seen.insert(*name))
                    .collect();
                let table = Some(SymbolTable::of(&names));
                let fresh = Compiled {
                    is_log: kept.is_log,
                    input_symbols: table.clone(),
                    output_symbols: table,
                };
                let labels = labels(&fresh, [&inputs, &outputs]).expect("the table has every name");
                (Cow::Owned(fresh), labels)
            }
        };
        let mut letters = Vec::new();
        for (index, (symbol, input)) in view.alphabet.iter().zip(input_labels).enumerate() {
            let weight = single(symbol.weight.as_deref().unwrap_or("0"), notes)?;
            letters.push([
                input,
                if kind == Kind::Mealy { 0 } else { output_labels[index] },
                weight.to_bits(),
            ]);
        }
        letters.push([0; 3]);
        let codes = match kind {
            Kind::Mealy => output_labels,
            _ => output_names
                .iter()
                .map(|name| Ok(final_weight(name, kind, compiled.is_log, notes)?.to_bits()))
                .collect::<Result<_, FormatError>>()?,
        };
        let outputs: HashMap<Output, u32> = used.into_iter().zip(codes).collect();
        let first =
            |output| outputs.get(&Output::new(output)).copied().unwrap_or(f32::INFINITY.to_bits());
        let first_weights = if kind == Kind::Mealy { [0; 2] } else { [0, 1].map(first) };
        if kind != Kind::Acceptor {
            notes.push(format!("openfst files do not say their kind: all states are written as final, and --kind {kind} reads the machine back"));
        }
        view.note_lost_letters(Format::OpenFst, notes);
        Ok(Self { compiled, letters, outputs, first_weights })
    }

    #[inline]
    fn state(&self, view: &View<'_>, state: u32, bytes: &mut Vec<u8>) {
        let (output, arcs) = (view.output(state), view.arcs(state));
        let weight = self
            .first_weights
            .get(output.index())
            .copied()
            .unwrap_or_else(|| self.outputs[&output]);
        bytes
            .extend_from_slice([weight, arcs.len() as u32, 0].map(u32::to_le_bytes).as_flattened());
        for arc in arcs {
            let [input, mut output, weight] =
                self.letters[(arc.letter as usize).min(view.alphabet.len())];
            if view.kind() == Kind::Mealy {
                output = self.outputs[&arc.output];
            }
            bytes.extend_from_slice(
                [input, output, weight, arc.target].map(u32::to_le_bytes).as_flattened(),
            );
        }
    }
}

/// The labels of the input names and of the output names, unless one has none.
fn labels(compiled: &Compiled, names: [&[&str]; 2]) -> Option<[Vec<u32>; 2]> {
    let tables = compiled.tables(names[0] == names[1]);
    let side = |side: usize| {
        let known = tables[side].map(SymbolTable::labels);
        let label = |&name: &&str| match &known {
            _ if name.is_empty() => Some(0),
            Some(known) => known.get(name).map(|&label| label as u32),
            None => label::number(name).filter(|&label| label > 0).map(|label| label as u32),
        };
        names[side].iter().map(label).collect::<Option<Vec<u32>>>()
    };
    Some([side(0)?, side(1)?])
}

/// A weight in 32 bits.
fn single(text: &str, notes: &mut Vec<String>) -> Result<f32, FormatError> {
    let fits = |&exact: &f64| !exact.is_nan() && (exact as f32).is_finite() == exact.is_finite();
    let exact = text.parse().ok().filter(fits).ok_or_else(|| {
        FormatError::new(format!(
            "openfst files hold weights and states' outputs as 32-bit numbers, and {} is not one",
            quoted(text)
        ))
    })?;
    const ROUNDED: &str = "some weights were rounded to 32 bits";
    if (exact as f32).to_string().parse() != Ok(exact) && !notes.iter().any(|note| note == ROUNDED)
    {
        notes.push(ROUNDED.to_owned());
    }
    Ok(exact as f32)
}

/// The sum of an output's weights, in the semiring of the arc type.
fn final_weight(
    name: &str,
    kind: Kind,
    is_log: bool,
    notes: &mut Vec<String>,
) -> Result<f32, FormatError> {
    if kind == Kind::Moore {
        let is_kept = |weight: &f32| {
            weight.is_finite()
                && label::weight(&weight.to_string())
                    .is_ok_and(|back| weights::split(&back).eq([name]))
        };
        return name.parse().ok().filter(is_kept).ok_or_else(|| {
            FormatError::new(format!(
                "openfst files hold a state's output as a 32-bit weight, and {} is not one",
                quoted(name)
            ))
        });
    }
    let weights =
        weights::split(name).map(|weight| single(weight, notes)).collect::<Result<Vec<_>, _>>()?;
    let least = weights.iter().copied().fold(f32::INFINITY, f32::min);
    let total = || least - weights.iter().map(|weight| (least - weight).exp()).sum::<f32>().ln();
    Ok(if is_log && weights.len() > 1 { total() } else { least })
}

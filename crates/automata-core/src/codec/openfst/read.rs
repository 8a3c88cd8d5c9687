//! Reading `vector` and `const` files with `standard` and `log` arcs.

use foldhash::HashMap;

use super::cursor::{Cursor, damaged};
use super::{
    ARC_BYTES, Compiled, HAS_INPUT_SYMBOLS, HAS_OUTPUT_SYMBOLS, IS_ALIGNED, MAGIC, SymbolTable,
    VERSION,
};
use crate::codec::ReadOptions;
use crate::codec::att::{Dialect, Interpreter, Meaning};
use crate::document::{Document, Draft, Fault, NameId, Notes, Semiring, Spot, Weight, quoted};
use crate::ordered::OrderedArcs;
use crate::pieces::Window;
use crate::{Kind, MAX_STATES, MAX_TRANSITIONS, raw};

const HEADER: &str = "its header";

struct Header {
    is_const: bool,
    is_aligned: bool,
    /// −1 if there is none.
    start: i64,
    /// −1 in a `vector` file that was written to a pipe.
    states: i64,
    arcs: i64,
    compiled: Compiled,
}

/// One state's final weight and arcs.
struct State<'a> {
    weight: f32,
    arcs: &'a [[u8; ARC_BYTES]],
}

pub(crate) fn read(
    bytes: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Document>, Fault> {
    let mut cursor = Cursor::new(bytes);
    let mut drafts = Vec::new();
    while drafts.is_empty() || cursor.rest.starts_with(&MAGIC) {
        let header = header(&mut cursor)?;
        let mut states = States::new(cursor.rest.len(), options);
        for_each_state(&mut cursor, &header, |state| states.add(state))?;
        drafts.push(states.finish(header, options, notes)?);
    }
    match cursor.rest.len() {
        0 => drafts.into_iter().map(|draft| options.finish(draft)).collect(),
        extra => Err(damaged(format_args!("it has {extra} bytes after its last state"))),
    }
}

/// Reads one `vector` automaton without holding its file. `None` for any other file, and for a damaged one.
pub(crate) fn read_in_pieces(
    window: &mut Window<'_>,
    len: usize,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Option<Draft> {
    let header = window.parse(|bytes| {
        let mut cursor = Cursor::new(bytes);
        Some((header(&mut cursor).ok()?, bytes.len() - cursor.rest.len()))
    })?;
    if header.is_const {
        return None;
    }
    let mut states = States::new(len, options);
    while i64::from(states.count) != header.states && !window.is_at_end()? {
        let added = window.parse(|bytes| {
            let mut cursor = Cursor::new(bytes);
            let mut used = 0;
            while i64::from(states.count) != header.states
                && let Ok(state) = vector_state(&mut cursor)
            {
                used = bytes.len() - cursor.rest.len();
                if let Err(fault) = states.add(state) {
                    return Some((Err(fault), used));
                }
            }
            (used > 0).then_some((Ok(()), used))
        });
        added?.ok()?;
    }
    let is_whole = window.is_at_end()? && header.states <= states.count.into();
    is_whole.then(|| states.finish(header, options, notes).ok())?
}

fn header(cursor: &mut Cursor<'_>) -> Result<Header, Fault> {
    if cursor.array(HEADER)? != MAGIC {
        return Err(Fault::whole("this is not a compiled OpenFst file; text is read as att"));
    }
    let [layout, arc_type] =
        [cursor.string(HEADER)?, cursor.string(HEADER)?].map(String::from_utf8_lossy);
    if layout != "vector" && layout != "const" {
        return Err(Fault::whole(format!(
            "only vector and const files can be read, and this one is {}; change it with \
             `fstconvert --fst_type=vector`",
            quoted(&layout)
        ))
        .unsupported());
    }
    if arc_type != "standard" && arc_type != "log" {
        return Err(Fault::whole(format!(
            "only standard and log arcs can be read, and these are {}; print the file as text \
             with fstprint",
            quoted(&arc_type)
        ))
        .unsupported());
    }
    let is_const = layout == "const";
    let version = cursor.int(HEADER)?;
    let flags = cursor.int(HEADER)?;
    if version != VERSION && !(is_const && version == 1) {
        return Err(Fault::whole(format!(
            "version {version} of OpenFst's {layout} files cannot be read; print the file as text \
             with fstprint"
        ))
        .unsupported());
    }
    let _properties = cursor.long(HEADER)?;
    let start = cursor.long(HEADER)?;
    let states = cursor.long(HEADER)?;
    let arcs = cursor.long(HEADER)?;
    let mut table = |flag: i32| (flags & flag != 0).then(|| SymbolTable::read(cursor)).transpose();
    let compiled = Compiled {
        is_log: arc_type == "log",
        input_symbols: table(HAS_INPUT_SYMBOLS)?,
        output_symbols: table(HAS_OUTPUT_SYMBOLS)?,
    };
    Ok(Header {
        is_const,
        is_aligned: version == 1 || flags & IS_ALIGNED != 0,
        start,
        states,
        arcs,
        compiled,
    })
}

/// The 4-byte fields of a record.
fn fields<const N: usize>(record: &[u8]) -> [u32; N] {
    std::array::from_fn(|i| u32::from_le_bytes(record.as_chunks().0[i]))
}

#[inline]
fn vector_state<'a>(cursor: &mut Cursor<'a>) -> Result<State<'a>, Fault> {
    let weight = f32::from_le_bytes(cursor.array("a state")?);
    let count = cursor.long("a state")?;
    Ok(State { weight, arcs: cursor.items(count, ARC_BYTES, "a state's arcs")?.as_chunks().0 })
}

fn for_each_state<'a>(
    cursor: &mut Cursor<'a>,
    header: &Header,
    mut visit: impl FnMut(State<'a>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    const CONST_STATE_BYTES: usize = 20;
    if !header.is_const {
        let mut left = header.states;
        while left > 0 || (header.states == -1 && !cursor.rest.is_empty()) {
            visit(vector_state(cursor)?)?;
            left -= 1;
        }
        return Ok(());
    }
    let mut part = |count: i64, size: usize, what: &str| {
        if header.is_aligned {
            cursor.align()?;
        }
        cursor.items(count, size, what)
    };
    let states = part(header.states, CONST_STATE_BYTES, "its states")?;
    let mut arcs = part(header.arcs, ARC_BYTES, "its arcs")?.as_chunks().0;
    let mut done = 0;
    for [weight, first, count] in states.chunks_exact(CONST_STATE_BYTES).map(fields) {
        // States that shared arcs could stand for far more than the file holds.
        let own = if first as usize == done { arcs.split_off(..count as usize) } else { None };
        done += count as usize;
        visit(State {
            weight: f32::from_bits(weight),
            arcs: own.ok_or_else(|| damaged("its states do not fit its arcs"))?,
        })?;
    }
    Ok(())
}

/// Numbers the (input, output, weight) of arcs. Where few repeat, as with real-valued weights, a
/// large table would only miss the cache: those get new numbers, and merge when letters are sorted.
struct Labels {
    list: Vec<[u32; 3]>,
    numbers: HashMap<[u32; 3], u32>,
    /// The latest for each low byte of the input label, which spares most lookups.
    recent: [Option<([u32; 3], u32)>; 256],
}

impl Labels {
    #[inline]
    fn number(&mut self, label: [u32; 3], arcs: usize) -> u32 {
        const ALWAYS_KEPT: usize = 1 << 12;
        const ARCS_PER_KEPT: usize = 64;
        match &mut self.recent[label[0] as usize % 256] {
            Some((known, number)) if (0..3).all(|part| known[part] == label[part]) => *number,
            recent => {
                let number = self.numbers.get(&label).copied().unwrap_or_else(|| {
                    if self.numbers.len() < ALWAYS_KEPT + arcs / ARCS_PER_KEPT {
                        self.numbers.insert(label, self.list.len() as u32);
                    }
                    self.list.push(label);
                    self.list.len() as u32 - 1
                });
                recent.insert((label, number)).1
            }
        }
    }
}

/// The states of one automaton, as they come.
struct States {
    draft: Draft,
    interpreter: Interpreter,
    labels: Labels,
    count: u32,
}

impl States {
    /// For at most this many bytes.
    fn new(len: usize, options: &ReadOptions) -> Self {
        let mut draft = Draft::new(options.kind.unwrap_or(Kind::Acceptor));
        draft.ordered = OrderedArcs::with_capacity(len / ARC_BYTES);
        let labels = Labels { list: Vec::new(), numbers: HashMap::default(), recent: [None; 256] };
        Self { draft, interpreter: Interpreter::default(), labels, count: 0 }
    }

    #[inline]
    fn add(&mut self, state: State<'_>) -> Result<(), Fault> {
        let Self { draft, interpreter, labels, count } = self;
        if *count as usize == MAX_STATES {
            return Err(
                Fault::whole(format!("the states are past the limit of {MAX_STATES}")).limit()
            );
        }
        for arc in state.arcs {
            let [input, output, weight, target] = fields(arc);
            let label = labels.number([input, output, weight], draft.ordered.len());
            if !draft.ordered.push(*count, label, target) {
                return Err(Fault::whole(format!(
                    "the transitions are past the limit of {MAX_TRANSITIONS}"
                ))
                .limit());
            }
        }
        match state.weight {
            f32::INFINITY => {}
            0.0 => interpreter.plain_final(draft, *count)?,
            weight => interpreter.final_state(draft, *count, checked(weight)?, Spot::default())?,
        }
        *count += 1;
        Ok(())
    }

    fn finish(
        self,
        header: Header,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Draft, Fault> {
        let Self { mut draft, mut interpreter, labels, count: states } = self;
        let compiled = header.compiled.with_given(options);
        let last_target = draft.ordered.targets().iter().copied().max();
        if header.states < -1
            || !(-1..states.into()).contains(&header.start)
            || last_target >= Some(states)
        {
            return Err(damaged(format_args!("it names a state beyond the {states} that it has")));
        }
        // The room was for the rest of the file, which may hold many more automata.
        draft.ordered.shrink_to_fit();
        let meanings = meanings(&labels.list, &compiled, &mut interpreter, &mut draft, options)?;
        if draft.kind == Kind::Acceptor {
            draft
                .ordered
                .rename_letters(&Vec::from_iter(meanings.iter().map(|meaning| meaning.letter)));
        } else {
            for (source, label, target) in std::mem::take(&mut draft.ordered).into_triples() {
                let Meaning { letter, output } = meanings[label as usize];
                draft.add_arc((source, letter, target), output, Spot::default());
            }
        }
        // With no start state the language is empty, and a new state stands for that.
        draft.initial = vec![u32::try_from(header.start).unwrap_or(states)];
        draft.state_count = states as usize + usize::from(header.start == -1);
        let names_semiring = true;
        interpreter.report(draft.kind, names_semiring, notes);
        keep_conventions(&mut draft, compiled, notes);
        Ok(draft)
    }
}

/// Records what a result needs to be written as this file was.
fn keep_conventions(draft: &mut Draft, compiled: Compiled, notes: &mut Notes) {
    let tables = [&compiled.input_symbols, &compiled.output_symbols];
    if tables.iter().copied().flatten().any(|table| table.is_latin1) {
        notes.guess(
            "a symbol table is not UTF-8, so it was read as Latin-1; a compiled result gets its \
             bytes back",
        );
    }
    let is_numeric = tables == [&None; 2];
    draft.hints.set(Dialect::new(Some(if is_numeric { "0" } else { "<eps>" }), false));
    draft.conventions.zero_was_epsilon = is_numeric;
    draft.conventions.has_single_weights = true;
    draft.conventions.semiring =
        Some(if compiled.is_log { Semiring::Log } else { Semiring::Tropical });
    compiled.keep(&mut draft.conventions, &mut draft.hints);
}

fn checked(weight: f32) -> Result<Weight, Fault> {
    if weight.is_nan() { Err(damaged("a weight is NaN")) } else { Ok(Weight::single(weight)) }
}

fn meanings(
    labels: &[[u32; 3]],
    compiled: &Compiled,
    interpreter: &mut Interpreter,
    draft: &mut Draft,
    options: &ReadOptions,
) -> Result<Vec<Meaning>, Fault> {
    let is_acceptor = labels.iter().all(|[input, output, _]| input == output);
    let tables = compiled.tables(is_acceptor).map(|table| table.map(SymbolTable::symbols));
    let name = |side: usize, label: u32, draft: &mut Draft| {
        let mut digits = itoa::Buffer::new();
        let name = match (label as i32, &tables[side]) {
            (0, _) => "",
            (label @ ..0, _) => return Err(damaged(format_args!("an arc has the label {label}"))),
            (_, None) => digits.format(label),
            (_, Some(symbols)) => symbols.get(&label.into()).ok_or_else(|| {
                Fault::whole(format!(
                    "the label {label} is not in its symbol table; `fstsymbols --clear_isymbols \
                     --clear_osymbols` drops the tables"
                ))
            })?,
        };
        Ok(draft.alphabet.intern(if options.is_epsilon(name) { "" } else { name }))
    };
    // Labels are mostly small numbers. One past the table is looked up by its name each time.
    let mut known = [(); 2].map(|()| vec![None::<NameId>; labels.len() + 256]);
    draft.alphabet.labels = raw::with_capacity(labels.len());
    let meaning = |label: &[u32; 3]| {
        let mut side = |side: usize| match known[side].get_mut(label[side] as usize) {
            Some(Some(name)) => Ok(*name),
            Some(place) => name(side, label[side], draft).map(|name| *place.insert(name)),
            None => name(side, label[side], draft),
        };
        let names = [side(0)?, side(1)?];
        Ok(interpreter.arc(draft, names, checked(f32::from_bits(label[2]))?))
    };
    labels.iter().map(meaning).collect()
}

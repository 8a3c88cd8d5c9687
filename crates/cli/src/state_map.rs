//! The CSV of `--map`: which input states became which output state.

use std::borrow::Cow;

use anyhow::Result;
use moore::format::Format;
use moore::{Minimized, StateId};

use crate::deterministic::Deterministic;
use crate::output::Destination;

pub(crate) struct StateMap {
    writer: csv::Writer<Destination>,
    prefix: &'static str,
    /// Whether the input holds several automata, which adds a first column.
    numbered: bool,
}

impl StateMap {
    /// `format` is the output's, which decides what its states are called.
    pub(crate) fn new(destination: Destination, format: Format, numbered: bool) -> Result<Self> {
        let mut writer = csv::Writer::from_writer(destination);
        writer.write_record(
            &["automaton", "input_state", "output_state"][usize::from(!numbered)..],
        )?;
        Ok(Self { writer, prefix: format.state_prefix(), numbered })
    }

    pub(crate) fn add(
        &mut self,
        index: usize,
        input: &Deterministic<'_>,
        result: &Minimized,
    ) -> Result<()> {
        let document = input.source;
        let mut images = images(input, result).into_iter().peekable();
        let number = (index + 1).to_string();
        for state in (0..document.machine().state_count() as u32).map(StateId::new) {
            let name = as_text(document.state_name(state));
            let own = std::iter::from_fn(|| images.next_if(|pair| pair.0 == state));
            let mut outputs: Vec<String> =
                own.map(|(_, image)| format!("{}{image}", self.prefix)).collect();
            outputs.resize(outputs.len().max(1), String::new());
            for output in &outputs {
                self.writer
                    .write_record(&[&*number, &name, output][usize::from(!self.numbered)..])?;
            }
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.writer.into_inner().map_err(csv::IntoInnerError::into_error)?.finish()
    }
}

/// Each (input state, output state), in order. A state of an NFA can be part of several.
fn images(input: &Deterministic<'_>, result: &Minimized) -> Vec<(StateId, StateId)> {
    let kept = input
        .automaton()
        .structure()
        .states()
        .filter_map(|state| Some((state, result.state_of(state)?)));
    let Some(subsets) = &input.subsets else { return kept.collect() };
    let mut pairs: Vec<_> = kept
        .flat_map(|(state, image)| subsets.subset(state).map(move |member| (member, image)))
        .collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// A spreadsheet would run a name such as `=A1` as a formula. An apostrophe in front keeps it text.
fn as_text(name: Cow<'_, str>) -> Cow<'_, str> {
    if name.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) {
        format!("'{name}").into()
    } else {
        name
    }
}

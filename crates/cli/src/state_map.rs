//! The CSV of `--map`: which input states became which output state.

use std::borrow::Cow;
use std::io::{self, Write};

use anyhow::Result;
use moore::{Minimization, NamedAutomaton, StateId};

use crate::output::Destination;

/// The map's destination. If that is a pipe whose reader leaves, the result must still be written.
struct BesideResult(Destination);

impl Write for BesideResult {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.write(bytes) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(bytes.len()),
            result => result,
        }
    }

    /// The destination is flushed when it is finished.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) struct StateMap {
    writer: csv::Writer<BesideResult>,
    prefix: &'static str,
    /// Whether the input holds several automata, which adds a first column.
    numbered: bool,
}

impl StateMap {
    /// `prefix` is what the output's format writes before a state's name.
    pub(crate) fn new(
        destination: Destination,
        prefix: &'static str,
        numbered: bool,
    ) -> Result<Self> {
        let mut writer = csv::Writer::from_writer(BesideResult(destination));
        writer.write_record(
            &["automaton", "input_state", "output_state"][usize::from(!numbered)..],
        )?;
        Ok(Self { writer, prefix, numbered })
    }

    pub(crate) fn add(
        &mut self,
        index: usize,
        input: &NamedAutomaton,
        result: &Minimization,
    ) -> Result<()> {
        let document = input.document();
        let small = result.automaton().document();
        let mut images = result.images().iter().peekable();
        let number = (index + 1).to_string();
        for state in (0..document.machine().state_count() as u32).map(StateId::new) {
            let name = as_text(document.state_name(state));
            let own = std::iter::from_fn(|| images.next_if(|pair| pair.0 == state));
            let mut outputs: Vec<String> = own
                .map(|&(_, image)| format!("{}{}", self.prefix, as_text(small.state_name(image))))
                .collect();
            outputs.resize(outputs.len().max(1), String::new());
            for output in &outputs {
                self.writer
                    .write_record(&[&*number, &name, output][usize::from(!self.numbered)..])?;
            }
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.writer.into_inner().map_err(csv::IntoInnerError::into_error)?.0.finish()
    }
}

/// A spreadsheet would run a name such as `=A1` as a formula. An apostrophe in front keeps it text.
fn as_text(name: Cow<'_, str>) -> Cow<'_, str> {
    if name.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) {
        format!("'{name}").into()
    } else {
        name
    }
}

//! Automata in files and in drawings, by way of the file formats.

use std::path::Path;

use automata_core::format::{self, Document, Drawing, Format, Machine, ReadOptions};
use automata_core::{Automaton, Letter, StateId, TransitionStructure};

use crate::Error;

/// The accessible part of a file's automaton, completed with a sink if it is partial.
pub(crate) fn read_structure(path: &Path) -> Result<TransitionStructure, Error> {
    let bytes = std::fs::read(path).map_err(Error::new)?;
    let contents = format::read(&bytes, &ReadOptions::default()).map_err(|error| {
        let has_advice = error.message().advice().next().is_some();
        let error = Error::from(error);
        if has_advice {
            error.and("; `moore convert` takes such options, and writes a file that needs none")
        } else {
            error
        }
    })?;
    let [document] = &contents.documents[..] else {
        return Err(Error::new("expected one automaton, found several"));
    };
    let Machine::Deterministic(automaton) = document.machine() else {
        return Err(Error::new(
            "the automaton is not deterministic; `moore minimize` makes one that is",
        ));
    };
    let structure = automaton.structure().accessible();
    let finals = vec![false; structure.state_count()];
    Ok(Automaton::acceptor(structure, finals)?.completed()?.structure().accessible())
}

/// A file that `bound --file` reads.
pub(crate) fn att_text(automaton: &Automaton) -> Result<String, Error> {
    let mut file = Vec::new();
    format::write(&[Document::from(automaton.clone())], Format::Att, &mut file)?;
    Ok(String::from_utf8_lossy(&file).into_owned())
}

/// A drawing in which some transitions are bold.
pub(crate) fn drawing(automaton: &Automaton, bold: &[(StateId, Letter)]) -> Result<String, Error> {
    Ok(Drawing::new(&Document::from(automaton.clone())).bold(bold).to_svg()?)
}

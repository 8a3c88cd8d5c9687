//! The readers and writers.
#![cfg(feature = "formats")]

mod behaviour;
mod damage;
mod dialects;
mod round_trip;
mod saving;

use automata_core::format::Format;

/// The formats that have a writer.
fn writable() -> Vec<Format> {
    Format::all().filter(|&format| format != Format::Words).collect()
}

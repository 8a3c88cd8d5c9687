//! The readers and writers.
#![cfg(feature = "formats")]

mod behaviour;
mod compiled;
mod damage;
mod dialects;
mod drawn;
mod round_trip;
mod saving;
mod tables;

use automata_core::format::Format;

/// The formats that have a writer.
fn writable() -> Vec<Format> {
    Format::all().filter(|&format| format.is_writable() && format != Format::Regex).collect()
}

//! The readers and writers.
#![cfg(feature = "formats")]

mod behaviour;
mod damage;
mod dialects;
mod round_trip;
mod saving;

use automata_core::format::Format;

/// The formats that have a writer.
const FORMATS: [Format; 7] = [
    Format::Att,
    Format::Dot,
    Format::Jflap,
    Format::Walnut,
    Format::Mata,
    Format::Json,
    Format::Binary,
];

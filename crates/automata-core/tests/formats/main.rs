//! The readers and writers.
#![cfg(feature = "formats")]

mod behaviour;
mod damage;
mod dialects;
mod round_trip;
mod saving;

//! The `moore` binary, run as its users run it.

mod answers;
mod cases;
mod experiments;
mod files;
#[cfg(unix)]
mod interruptions;
mod languages;
mod limits;
mod patterns;
mod readme;
mod regress;
mod shards;
#[cfg(unix)]
mod toolchains;
mod weights;
mod workspace;

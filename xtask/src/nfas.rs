//! Checking the `moore` command against a folder of real NFAs.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::expected::{self, NfaRow};
use crate::project;

/// A row is quick unless its published time is longer than this.
const QUICK_SECONDS: f64 = 10.0;

/// Returns whether every row matched.
pub(crate) fn run(folder: &Path, quick: bool) -> Result<bool> {
    let mut rows: Vec<NfaRow> = expected::rows(folder)?;
    rows.retain(|row| {
        !quick || row.published_seconds.is_none_or(|seconds| seconds <= QUICK_SECONDS)
    });
    let moore = project::moore_binary()?;
    let scratch = tempfile::tempdir()?;
    let check = |row: &NfaRow| {
        let file = folder.join(&row.file);
        let out = scratch.path().join("minimal");
        let mut command = Command::new(&moore);
        command.args(["minimize", &format!("--{}", row.form), "-o"]).args([&out, &file]);
        project::output(&mut command)?;
        let facts = project::output(Command::new(&moore).args(["info", "--json"]).arg(&out))?;
        let states =
            serde_json::from_str::<serde_json::Value>(&facts)?["reachable_states"].as_u64();
        ensure!(states == Some(row.states), "expected {} states, found {states:?}", row.states);
        Ok(())
    };
    Ok(expected::check_all("nfas", &rows, |row| &row.file, check))
}

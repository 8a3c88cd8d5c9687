//! Checking the `moore` command against a folder of real files.
//!
//! `EXPECTED.tsv` gives, for each `file`, the `kind`, `states` and `transitions` of
//! `moore minimize --trim`. If the kind is `refuse`, the message must hold `message_names`. If it is
//! `warn`, the command may refuse or go on, but its messages must hold that.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::{expected, project};

#[derive(Deserialize)]
struct Expected {
    file: String,
    kind: String,
    states: Option<u64>,
    transitions: Option<u64>,
    message_names: String,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Stats {
    kind: String,
    states: Option<u64>,
    transitions: Option<u64>,
}

/// Returns whether every row matched.
pub(crate) fn run(folder: &Path) -> Result<bool> {
    let rows: Vec<Expected> = expected::rows(folder)?;
    let moore = project::moore_binary()?;
    let scratch = tempfile::tempdir()?;
    let check = |row: &Expected| {
        check(&moore, &folder.join(&row.file), row, &scratch.path().join("minimal"))
    };
    Ok(expected::check_all("corpus", &rows, |row| &row.file, check))
}

fn check(moore: &Path, file: &Path, row: &Expected, out: &Path) -> Result<()> {
    let result = Command::new(moore)
        .args(["minimize", "--trim", "--stats", "-o"])
        .args([out, file])
        .output()?;
    let messages = String::from_utf8_lossy(&result.stderr);
    if row.kind == "refuse" || row.kind == "warn" {
        // The file's own name may hold the word too.
        let cause = messages.replace(&file.display().to_string(), "").to_lowercase();
        let refused = (result.status.code() == Some(2)
            || row.kind == "warn" && result.status.success())
            && cause.contains(&row.message_names.to_lowercase());
        ensure!(
            refused,
            "expected a message that says {:?}, found {}: {messages}",
            row.message_names,
            result.status
        );
        return Ok(());
    }
    ensure!(result.status.success(), "{messages}");
    let found: Stats = serde_json::from_str(messages.lines().last().unwrap_or_default())?;
    let expected =
        Stats { kind: row.kind.clone(), states: row.states, transitions: row.transitions };
    ensure!(found == expected, "expected {expected:?}, found {found:?}");
    project::output(Command::new(moore).args(["equiv", "--kind", &row.kind]).args([file, out]))
        .context("the output differs from the input")?;
    Ok(())
}

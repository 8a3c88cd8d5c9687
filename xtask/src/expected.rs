//! The table of right answers that a folder of real files carries.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;

pub(crate) const FILE_NAME: &str = "EXPECTED.tsv";

/// The `states` of `moore minimize --FORM FILE`.
#[derive(Deserialize)]
pub(crate) struct NfaRow {
    pub(crate) file: String,
    pub(crate) form: String,
    pub(crate) states: u64,
    pub(crate) published_seconds: Option<f64>,
}

pub(crate) fn rows<T: DeserializeOwned>(folder: &Path) -> Result<Vec<T>> {
    let table = folder.join(FILE_NAME);
    let read = || {
        csv::ReaderBuilder::new()
            .delimiter(b'\t')
            .quoting(false)
            .from_path(&table)?
            .deserialize()
            .collect()
    };
    let rows: csv::Result<Vec<T>> = read();
    let rows = rows.with_context(|| table.display().to_string())?;
    ensure!(!rows.is_empty(), "{} lists no file", table.display());
    Ok(rows)
}

/// Checks every row, prints the failures and the count, and returns whether all passed.
pub(crate) fn check_all<T>(
    title: &str,
    rows: &[T],
    name: impl Fn(&T) -> &str,
    check: impl Fn(&T) -> Result<()>,
) -> bool {
    let failures = rows.iter().filter_map(|row| Some((name(row), check(row).err()?)));
    let failed = failures.inspect(|(name, error)| println!("FAILED {name}: {error:#}")).count();
    println!("{title}: {} passed, {failed} failed", rows.len() - failed);
    failed == 0
}

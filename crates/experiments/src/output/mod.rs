//! An experiment's findings, and the files that hold them.

mod chart;
mod pen;
mod plot;
pub(crate) mod report;
mod scale;
mod table;

use std::fmt;
use std::io::Write;

use automata_core::format::SavedFile;
use serde::Serialize;
use serde_json::json;

pub(crate) use chart::{Axis, Chart, Meaning, Series};
pub(crate) use plot::graph_svg;
pub(crate) use table::{Cell, Row, Table};

use crate::sweep::Folder;
use crate::{Error, Outcome};

/// The version of the CSV and JSON files. Columns and fields may be added without raising it.
const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Holds,
    Fails,
    /// These data could not have contradicted the claim, or cannot decide it.
    Inconclusive,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }
}

impl Verdict {
    /// From whether the data clearly speak for a claim, and whether they clearly speak against it.
    pub(crate) fn of(supports: bool, contradicts: bool) -> Self {
        match (contradicts, supports) {
            (true, _) => Self::Fails,
            (_, true) => Self::Holds,
            _ => Self::Inconclusive,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Fails => "FAILS",
            Self::Inconclusive => "inconclusive",
        })
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Claim {
    pub(crate) statement: String,
    pub(crate) verdict: Verdict,
    pub(crate) evidence: String,
}

impl Claim {
    pub(crate) fn new(
        statement: impl Into<String>,
        verdict: impl Into<Verdict>,
        evidence: impl Into<String>,
    ) -> Self {
        Self { statement: statement.into(), verdict: verdict.into(), evidence: evidence.into() }
    }
}

/// What reproduces some findings.
pub(crate) struct Origin {
    pub(crate) name: String,
    pub(crate) seed: u64,
    pub(crate) settings: serde_json::Value,
    pub(crate) command: String,
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub(crate) title: &'static str,
    /// What was found, as a sentence.
    pub(crate) finding: String,
    /// A sentence that ends the output, after the verdicts.
    pub(crate) last_words: Option<String>,
    /// The chart that shows the finding.
    pub(crate) main_chart: usize,
    pub(crate) table: Table,
    /// Further tables, each written as `NAME-key.csv`.
    pub(crate) more_tables: Vec<(&'static str, Table)>,
    /// The panels of `NAME.svg`, each of which is also `NAME-panel-N.svg`.
    pub(crate) charts: Vec<Chart>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) notes: Vec<String>,
    pub(crate) files: Vec<Attachment>,
}

/// A further file, written as `NAME-key`.
#[derive(Debug)]
pub(crate) struct Attachment {
    pub(crate) key: String,
    pub(crate) text: String,
    /// For a picture, the sentence under it in the report.
    pub(crate) caption: Option<String>,
}

pub(crate) fn outcome<'a>(findings: impl Iterator<Item = &'a Findings>) -> Outcome {
    let failed =
        findings.flat_map(|findings| &findings.claims).any(|claim| claim.verdict == Verdict::Fails);
    if failed { Outcome::Failed } else { Outcome::Passed }
}

/// Writes to standard output. If no one reads it any more, the files still get written.
pub(crate) fn print(text: &str) {
    _ = std::io::stdout().write_all(text.as_bytes());
}

/// Checks that nothing, such as a folder of the same name, is in the way of the results.
pub(crate) fn check_writable(folder: &Folder, name: &str) -> Result<(), Error> {
    ["csv", "json", "svg"].iter().try_for_each(|extension| {
        let path = folder.file(&format!("{name}.{extension}"));
        SavedFile::check(&path).map_err(Error::at(&path))
    })
}

/// Writes the result files, then prints the table and the verdicts.
pub(crate) fn publish(
    folder: &Folder,
    Origin { name, seed, settings, command }: &Origin,
    findings: &Findings,
) -> Result<(), Error> {
    folder.save(&format!("{name}.csv"), &findings.table.csv()?)?;
    let mut result = json!({
        "format_version": FORMAT_VERSION,
        "version": env!("CARGO_PKG_VERSION"),
        "stream_version": automata_gen::STREAM_VERSION,
        "experiment": name,
        "seed": seed,
        "settings": settings,
        "command": command,
        "finding": findings.finding,
        "rows": findings.table.json(),
        "claims": findings.claims,
        "notes": findings.notes,
    });
    for (key, table) in &findings.more_tables {
        folder.save(&format!("{name}-{key}.csv"), &table.csv()?)?;
        result[key] = table.json();
    }
    folder.save(&format!("{name}.json"), format!("{result:#}\n").as_bytes())?;
    folder.save(&format!("{name}.svg"), plot::charts_svg(&findings.charts)?.as_bytes())?;
    for (number, panel) in (1..).zip(findings.charts.chunks(1)) {
        folder.save(&format!("{name}-panel-{number}.svg"), plot::charts_svg(panel)?.as_bytes())?;
    }
    for Attachment { key, text, .. } in findings.files.iter() {
        folder.save(&format!("{name}-{key}"), text.as_bytes())?;
    }

    let mut text = format!("{name}: {}\n\n{}\n", findings.title, findings.table);
    let finding = Some(&findings.finding).filter(|finding| !finding.is_empty());
    for note in finding.into_iter().chain(&findings.notes) {
        text += &(wrapped("", note) + "\n");
    }
    for Claim { statement, verdict, evidence } in &findings.claims {
        text +=
            &(wrapped(&format!("{verdict:<13} "), statement) + &wrapped(&" ".repeat(14), evidence));
    }
    if let Some(last_words) = &findings.last_words {
        text += &format!("\n{}", wrapped("", last_words));
    }
    print(&(text + "\n"));
    Ok(())
}

/// A text that starts with `lead` and fits a terminal, with later lines indented as far.
fn wrapped(lead: &str, text: &str) -> String {
    let mut lines = vec![lead.to_owned()];
    for word in text.split(' ') {
        let width = lines[lines.len() - 1].chars().count();
        if width > lead.len() && width + word.chars().count() > table::TERMINAL_WIDTH {
            lines.push(" ".repeat(lead.len()));
        }
        for line in lines.last_mut().into_iter() {
            line.extend([word, " "]);
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned() + "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_failed_claim_gives_exit_status_1() {
        let status = |verdict: Verdict| {
            let claims = vec![Claim::new("", true, ""), Claim::new("", verdict, "")];
            outcome([&Findings { claims, ..Findings::default() }].into_iter()).exit_status()
        };
        assert_eq!([Verdict::Holds, Verdict::Inconclusive, Verdict::Fails].map(status), [0, 0, 1]);
    }
}

//! The settings of `bound`: where its structures come from, and what it does with them.

use std::path::{Path, PathBuf};

use automata_gen::Family;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::claims::parameters::Parameters;
use crate::claims::settings::{Defaults, PAPER_SAMPLES, Settings, flag, given_or};
use crate::claims::{Laws, climb};
use crate::error::require;
use crate::files::read_structure;
use crate::sorting;

pub(super) const KEY: &str = "bound";

pub(super) const SAMPLED: Defaults<'_> = Defaults {
    letters: &[2],
    sizes: &[8, 16, 32, 64, 128, 256, 512, 1024],
    samples: PAPER_SAMPLES,
};
const EXACT: Defaults<'_> = Defaults { sizes: &[5, 9, 12, 16, 20, 24], samples: None, ..SAMPLED };
const SEARCH: Defaults<'_> =
    Defaults { sizes: &[6, 8, 10, 12, 14, 16], samples: Some(3000), ..SAMPLED };
const STRUCTURES: u64 = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct BoundSettings {
    pub(super) source: Source,
    pub(super) structures: u64,
    pub(super) exact: bool,
    pub(super) search: bool,
}

/// Where `bound` gets its structures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Source {
    Family(String),
    /// A file's structure itself, so that a run depends on its contents and not on its name.
    Table(Vec<u32>),
    /// The tables of several files, each with its number of letters.
    Tables(Vec<(usize, Vec<u32>)>),
}

pub(super) fn settle(settings: Settings, given: &Parameters) -> Result<Settings, Error> {
    require!(
        given.search || !given.exact || given.common.samples.is_none(),
        "--samples does not apply: this run visits every case"
    );
    let family = given.family.unwrap_or(Family::Uniform);
    let defaults = if given.search {
        SEARCH
    } else if given.exact {
        EXACT
    } else {
        SAMPLED
    };
    let mut settings = Settings::new(
        &settings.experiment,
        &given.common,
        Defaults { letters: &[family.default_letters()], ..defaults },
    )?;
    let mut source = Source::Family(family.to_string());
    let mut tables = Vec::new();
    for path in given.files().map(files_in).collect::<Result<Vec<_>, _>>()?.concat() {
        let structure = read_structure(&path).map_err(|error| error.within(&path))?;
        require!(structure.letter_count() > 0, "{}: the structure has no letters", path.display());
        tables.push((structure.letter_count(), climb::table(&structure)));
    }
    if !tables.is_empty() {
        let (letters, sizes): (Vec<_>, Vec<_>) =
            tables.iter().map(|(letters, table)| (*letters, table.len() / letters)).unzip();
        settings.letters = given_or(&letters, &[]);
        settings.sizes = given_or(&sizes, &[]);
        source = if tables.len() == 1 {
            Source::Table(tables.remove(0).1)
        } else {
            Source::Tables(tables)
        };
    }
    let several = given.search || (family == Family::Uniform && given.file.is_empty());
    require!(
        several || given.structures.is_none(),
        "--structures needs --search or the uniform family: here a size has one structure"
    );
    let structures = if several { given.structures.unwrap_or(STRUCTURES) } else { 1 };
    Laws::settle(settings, &given.common, &[])?.with(
        KEY,
        BoundSettings {
            source,
            structures,
            exact: given.exact || given.search,
            search: given.search,
        },
    )
}

pub(super) fn arguments(settings: &Settings, files: &[String]) -> Vec<String> {
    let Ok(BoundSettings { source, structures, exact, search }) = settings.own(KEY) else {
        return settings.shared_arguments();
    };
    let mode = exact.then(|| if search { "--search" } else { "--exact" }.to_owned());
    let several = search || source == Source::Family(Family::Uniform.to_string());
    let (shared, origin) = match source {
        Source::Family(name) => (settings.shared_arguments(), flag("--family", &[name])),
        Source::Table(_) | Source::Tables(_) => (
            flag("--samples", settings.samples.as_slice()),
            files.iter().flat_map(|file| flag("--file", &[file])).collect(),
        ),
    };
    [
        mode.into_iter().collect(),
        shared,
        flag("--structures", several.then_some(structures).as_slice()),
        origin,
    ]
    .concat()
}

/// A file itself, or those of a folder by name, but for the hidden ones.
fn files_in(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = std::fs::read_dir(path)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .map_err(Error::at(path))?;
    let shown =
        entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<PathBuf> = shown.map(std::fs::DirEntry::path).collect();
    sorting::sort_by(&mut files, Ord::cmp);
    require!(!files.is_empty(), "{}: this folder has no files", path.display());
    Ok(files)
}

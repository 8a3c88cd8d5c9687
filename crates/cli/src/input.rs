//! Reading the automata that a command is given.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use moore::format::{self, Document, Format, Labels, ReadOptions};
use moore::{Kind, Minimizer};

use crate::console::Console;

/// Reading takes several times a file's size, so a larger share of memory than this is refused.
const MEMORY_PER_BYTE: u64 = 4;

/// Below this, a file is read without asking how much memory there is.
const SMALL_FILE: u64 = 64 << 20;

#[derive(Clone, Copy, ValueEnum)]
enum KindName {
    Acceptor,
    Moore,
    Mealy,
}

#[derive(Clone, Copy, ValueEnum)]
enum LabelsName {
    /// a,b is a choice between a and b
    Lists,
    /// Each label is one letter
    Whole,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct InputOptions {
    /// The input's format: att, dot, jflap, walnut, mata, ba, json, words or binary [default: by content]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    /// The kind of automaton, where the file leaves it open
    #[arg(long)]
    kind: Option<KindName>,
    /// The initial state, by name
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    initial: Option<String>,
    /// A label that means the empty word, such as 0 or λ; may be repeated
    #[arg(long, value_name = "LABEL")]
    epsilon: Vec<String>,
    /// In AT&T text, the fourth column is a weight
    #[arg(long)]
    acceptor: bool,
    /// How to split JFLAP and DOT labels [default: as their format does]
    #[arg(long, value_name = "HOW")]
    labels: Option<LabelsName>,
    /// The text encoding, such as windows-1251 [default: by content]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The most states that determinizing may make [default: 4000000 in the result, and any on the way]
    #[arg(long, value_name = "N", value_parser = experiments::parse_count::<usize>)]
    state_limit: Option<usize>,
    /// The memory that determinizing may take, such as 16G [default: 70% of what is available]
    #[arg(long, value_name = "SIZE", value_parser = experiments::parse_size)]
    memory: Option<u64>,
}

/// A file that has been read.
pub(crate) struct Input {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) format: Format,
    pub(crate) documents: Vec<Document>,
    pub(crate) bytes: u64,
}

impl InputOptions {
    pub(crate) fn read(&self, path: &Path, console: &Console) -> Result<Input> {
        let name =
            if path == "-" { "standard input".to_owned() } else { path.display().to_string() };
        let bytes = read_bytes(path, &name, console).with_context(|| name.clone())?;
        let progress = console
            .progress(bytes.len() as u64, format!("parsing {name}"))
            .with_position(bytes.len() as u64);
        let contents = format::read(&bytes, &self.read_options()).with_context(|| name.clone())?;
        drop(progress);
        contents.notes.iter().for_each(|note| console.note(format_args!("{name}: {note}")));
        Ok(Input {
            name,
            format: contents.format,
            documents: contents.documents,
            bytes: bytes.len() as u64,
        })
    }

    /// A minimizer with the limits that were asked for.
    pub(crate) fn minimizer(&self) -> Minimizer {
        let minimizer = self.state_limit.into_iter().fold(Minimizer::new(), Minimizer::state_limit);
        let memory = self.memory.map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        memory.into_iter().fold(minimizer, Minimizer::memory_limit)
    }

    fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.from;
        options.kind = self.kind.map(|kind| match kind {
            KindName::Acceptor => Kind::Acceptor,
            KindName::Moore => Kind::Moore,
            KindName::Mealy => Kind::Mealy,
        });
        options.labels = match self.labels {
            None => Labels::Native,
            Some(LabelsName::Lists) => Labels::Lists,
            Some(LabelsName::Whole) => Labels::Whole,
        };
        (options.initial, options.epsilon) = (self.initial.clone(), self.epsilon.clone());
        (options.acceptor, options.encoding) = (self.acceptor, self.encoding.clone());
        options
    }
}

fn read_bytes(path: &Path, name: &str, console: &Console) -> Result<Vec<u8>> {
    let (source, len): (Box<dyn Read>, u64) = if path == "-" {
        (Box::new(std::io::stdin().lock()), 0)
    } else {
        let file = File::open(path)?;
        let len = file.metadata()?.len();
        (Box::new(file), len)
    };
    let check = |len: u64| {
        let limit = if len < SMALL_FILE {
            u64::MAX
        } else {
            experiments::available_memory() / MEMORY_PER_BYTE
        };
        ensure!(
            len <= limit,
            "the input is past the limit of {limit} bytes, a quarter of the memory available"
        );
        Ok(())
    };
    check(len)?;
    let mut source = console.progress(len, format!("reading {name}")).wrap_read(source);
    let mut bytes = automata_core::raw::with_capacity(len as usize + 1);
    // A pipe has no length, so it is checked as it grows.
    while source.by_ref().take(SMALL_FILE.max(len + 1)).read_to_end(&mut bytes)? > 0 {
        if bytes.len() as u64 > len {
            check(bytes.len() as u64)?;
        }
    }
    Ok(bytes)
}

impl Input {
    /// The file's automaton, for a command that can take only one.
    pub(crate) fn single(&self) -> Result<&Document> {
        match &self.documents[..] {
            [document] => Ok(document),
            several => bail!("{}: expected one automaton, found {}", self.name, several.len()),
        }
    }
}

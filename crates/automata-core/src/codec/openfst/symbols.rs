//! Symbol tables.

use std::path::Path;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::cursor::{Cursor, damaged, put_string};
use crate::document::{Fault, FormatError, quoted};

const MAGIC: [u8; 4] = [0x74, 0xfb, 0xb2, 0x7e];

/// One of OpenFst's symbol tables, which names the labels of one side.
///
/// ```
/// use moore::format::{ReadOptions, Symbols};
///
/// let symbols = Symbols::parse("eps 0\nb 1\na 2\n")?;
/// let options = ReadOptions::new().input_symbols(symbols.clone()).output_symbols(symbols);
/// let automaton = moore::NamedAutomaton::parse_with("0 1 eps eps\n1 2 a a\n2\n", &options)?;
/// assert!(automaton.accepts(["a"]));
/// # Ok::<(), moore::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbols(pub(super) SymbolTable);

impl Symbols {
    /// Reads a table in text, which has a symbol and its number on each line.
    ///
    /// # Errors
    /// If a line has anything else, or a symbol or a number comes twice.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self, FormatError> {
        let bytes = contents.as_ref();
        let (text, is_latin1) = match str::from_utf8(bytes) {
            Ok(text) => (text.trim_start_matches('\u{feff}').to_owned(), false),
            Err(_) => (bytes.iter().copied().map(char::from).collect(), true),
        };
        let entries = entries_of_text(&text).map_err(|fault| fault.locate(&text))?;
        let next_label = entries.iter().map(|entry| entry.1 + 1).max().unwrap_or(0);
        let name = "symbols".to_owned();
        Ok(Self(SymbolTable { name, next_label, entries: entries.into(), is_latin1 }))
    }

    /// Reads a file that holds a table in text.
    ///
    /// # Errors
    /// If it cannot be read, and as [`parse`](Self::parse).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        Self::parse(std::fs::read(path)?)
    }

    /// Each symbol's label.
    pub(crate) fn labels(&self) -> HashMap<&str, i64> {
        self.0.entries.iter().map(|(symbol, label)| (symbol.as_str(), *label)).collect()
    }
}

fn entries_of_text(text: &str) -> Result<Vec<(String, i64)>, Fault> {
    let mut entries = Vec::new();
    let mut symbols = HashSet::default();
    let mut labels = HashSet::default();
    for line in text.lines() {
        let fields: Vec<&str> = line.split([' ', '\t']).filter(|field| !field.is_empty()).collect();
        let entry = match fields[..] {
            [] => continue,
            [symbol, label] => {
                label.parse::<i32>().ok().filter(|&label| label >= 0).map(|label| (symbol, label))
            }
            _ => None,
        };
        let cause = || format!("expected a symbol and its number, found {}", quoted(line));
        let (symbol, label) = entry.ok_or_else(|| Fault::at(line, cause()))?;
        if !symbols.insert(symbol) || !labels.insert(label) {
            return Err(Fault::at(
                line,
                format!("the symbol {} or the number {label} has a line already", quoted(symbol)),
            ));
        }
        entries.push((symbol.to_owned(), label.into()));
    }
    if entries.is_empty() {
        return Err(Fault::whole("the symbol table is empty"));
    }
    Ok(entries)
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SymbolTable {
    name: String,
    next_label: i64,
    /// Each symbol with its label.
    #[serde(with = "shared")]
    pub(super) entries: Arc<Vec<(String, i64)>>,
    /// Whether the text was not UTF-8, so that each character stands for one byte.
    pub(super) is_latin1: bool,
}

impl SymbolTable {
    /// `<eps>` is label 0, and the names follow it.
    pub(super) fn of(names: &[&str]) -> Self {
        let epsilon = (0..)
            .map(|i| format!("<eps>{}", "_".repeat(i)))
            .find(|name| !names.contains(&name.as_str()));
        let entries: Vec<_> =
            epsilon.into_iter().chain(names.iter().map(|&name| name.to_owned())).zip(0..).collect();
        Self {
            name: "letters".to_owned(),
            next_label: entries.len() as i64,
            entries: entries.into(),
            is_latin1: false,
        }
    }

    pub(super) fn read(cursor: &mut Cursor<'_>) -> Result<Self, Fault> {
        const PLACE: &str = "a symbol table";
        if cursor.array(PLACE)? != MAGIC {
            return Err(damaged("a symbol table does not start as one"));
        }
        let name = cursor.string(PLACE)?;
        let next_label = cursor.long(PLACE)?;
        let count = cursor.long(PLACE)?;
        let mut entries = Vec::new();
        for _ in 0..count {
            entries.push((cursor.string(PLACE)?, cursor.long(PLACE)?));
        }
        let is_latin1 = entries
            .iter()
            .map(|entry| entry.0)
            .chain([name])
            .any(|text| str::from_utf8(text).is_err());
        let text = |bytes: &[u8]| match is_latin1 {
            true => bytes.iter().copied().map(char::from).collect(),
            false => String::from_utf8_lossy(bytes).into_owned(),
        };
        let entries: Vec<(String, i64)> =
            entries.into_iter().map(|(symbol, label)| (text(symbol), label)).collect();
        let mut seen = HashSet::default();
        if let Some((symbol, _)) = entries
            .iter()
            .find(|(symbol, label)| symbol.is_empty() && *label != 0 || !seen.insert(symbol))
        {
            return Err(damaged(format_args!(
                "the symbol {} is empty or has two labels",
                quoted(symbol)
            )));
        }
        Ok(Self { name: text(name), next_label, entries: entries.into(), is_latin1 })
    }

    pub(super) fn write(&self, bytes: &mut Vec<u8>) {
        let string = |text: &str, bytes: &mut Vec<u8>| match self.is_latin1 {
            true => put_string(&text.chars().map(|c| c as u8).collect::<Vec<_>>(), bytes),
            false => put_string(text.as_bytes(), bytes),
        };
        bytes.extend(MAGIC);
        string(&self.name, bytes);
        bytes.extend(
            [self.next_label, self.entries.len() as i64].map(i64::to_le_bytes).as_flattened(),
        );
        for (symbol, label) in self.entries.iter() {
            string(symbol, bytes);
            bytes.extend(label.to_le_bytes());
        }
    }

    /// The name of label 0.
    pub(super) fn epsilon(&self) -> Option<&str> {
        let entry =
            self.entries.iter().rfind(|(symbol, label)| *label == 0 && !symbol.is_empty())?;
        Some(&entry.0)
    }

    /// Each label's symbol; of several, the last, as OpenFst has it.
    pub(super) fn symbols(&self) -> HashMap<i64, &str> {
        self.entries.iter().map(|(symbol, label)| (*label, symbol.as_str())).collect()
    }

    /// Each symbol's label, but for the empty word's.
    pub(super) fn labels(&self) -> HashMap<&str, i32> {
        let fitting = self
            .entries
            .iter()
            .filter_map(|(symbol, label)| Some((symbol.as_str(), i32::try_from(*label).ok()?)));
        fitting.filter(|&(_, label)| label > 0).collect()
    }
}

/// Stores the shared entries as a plain list. Serde's own way needs a feature that would reach our dependents.
mod shared {
    use std::sync::Arc;

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    type Entries = Arc<Vec<(String, i64)>>;

    pub(super) fn serialize<S: Serializer>(entries: &Entries, out: S) -> Result<S::Ok, S::Error> {
        entries.as_slice().serialize(out)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Entries, D::Error> {
        Vec::deserialize(input).map(Arc::new)
    }
}

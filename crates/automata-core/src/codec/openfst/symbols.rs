//! Symbol tables.

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::cursor::{Cursor, damaged, put_string};
use crate::document::{Fault, quoted};

const MAGIC: [u8; 4] = [0x74, 0xfb, 0xb2, 0x7e];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SymbolTable {
    name: String,
    next_label: i64,
    /// Each symbol with its label.
    entries: Vec<(String, i64)>,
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
            entries,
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
        Ok(Self { name: text(name), next_label, entries, is_latin1 })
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
        for (symbol, label) in &self.entries {
            string(symbol, bytes);
            bytes.extend(label.to_le_bytes());
        }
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

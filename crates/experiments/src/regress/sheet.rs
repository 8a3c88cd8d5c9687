//! A CSV file with named columns, as a program writes it or as a spreadsheet saves it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use csv::StringRecord;

use crate::Error;

pub(super) struct Sheet {
    path: PathBuf,
    pub(super) header_line: u64,
    /// The names are in lower case.
    pub(super) columns: Vec<String>,
    records: Vec<StringRecord>,
}

/// One line of a sheet.
#[derive(Clone, Copy)]
pub(super) struct SheetRow<'a> {
    sheet: &'a Sheet,
    record: &'a StringRecord,
}

impl Sheet {
    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let bytes = std::fs::read(path).map_err(Error::at(path))?;
        // With one kind of line end, the reader's line numbers are an editor's.
        let text = decode(&bytes).replace("\r\n", "\n").replace('\r', "\n");
        let is_content = |line: &&str| !line.trim().is_empty() && !line.starts_with('#');
        let first_line = text.lines().find(is_content).unwrap_or_default();
        let delimiter =
            [b'\t', b';'].into_iter().find(|&sign| first_line.contains(char::from(sign)));
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter.unwrap_or(b','))
            .has_headers(false)
            .flexible(true)
            .trim(csv::Trim::All)
            .from_reader(text.as_bytes());
        let mut records = Vec::new();
        for record in reader.records() {
            let record = record.map_err(Error::at(path))?;
            // Before the header there may be comments, and Excel's line that names the delimiter.
            let is_preamble =
                records.is_empty() && (record[0].starts_with('#') || record[0].starts_with("sep="));
            if !is_preamble && record.iter().any(|cell| !cell.is_empty()) {
                records.push(record);
            }
        }
        let header = if records.is_empty() { StringRecord::new() } else { records.remove(0) };
        let columns = header.iter().map(|name| name.trim_matches('"').to_lowercase()).collect();
        let sheet = Self { path: path.to_owned(), header_line: line(&header), columns, records };
        sheet.check_shape()?;
        Ok(sheet)
    }

    fn check_shape(&self) -> Result<(), Error> {
        for (position, name) in self.columns.iter().enumerate() {
            if !name.is_empty() && self.columns[..position].contains(name) {
                return Err(
                    self.error(self.header_line, format_args!("two columns are named {name:?}"))
                );
            }
        }
        let width = self.columns.len();
        let is_too_long =
            |record: &&StringRecord| record.iter().skip(width).any(|cell| !cell.is_empty());
        match self.records.iter().find(is_too_long) {
            Some(record) => Err(self.error(
                line(record),
                format_args!("this row has {} cells, and there are {width} columns", record.len()),
            )),
            None => Ok(()),
        }
    }

    pub(super) fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|name| name == column)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = SheetRow<'_>> {
        self.records.iter().map(|record| SheetRow { sheet: self, record })
    }

    pub(super) fn error(&self, line: u64, cause: impl Display) -> Error {
        Error::new(format_args!("{}, line {line}: {cause}", self.path.display()))
    }
}

impl<'a> SheetRow<'a> {
    pub(super) fn columns(self) -> impl Iterator<Item = &'a str> {
        self.sheet.columns.iter().map(String::as_str)
    }

    /// The text of a cell, unless it is missing or empty.
    pub(super) fn text(self, column: &str) -> Option<&'a str> {
        let position = self.sheet.columns.iter().position(|name| name == column)?;
        self.record.get(position).filter(|cell| !cell.is_empty())
    }

    /// The number in a cell, unless it is missing or empty.
    pub(super) fn number(self, column: &str) -> Result<Option<f64>, Error> {
        let Some(text) = self.text(column) else { return Ok(None) };
        parse_number(text).map(Some).ok_or_else(|| self.error(column, "a number"))
    }

    pub(super) fn error(self, column: &str, expected: impl Display) -> Error {
        let found = self.text(column).unwrap_or_default();
        let cause = format_args!("`{column}` is {found:?}, where {expected} is expected");
        self.sheet.error(line(self.record), cause)
    }
}

fn line(record: &StringRecord) -> u64 {
    record.position().map_or(1, csv::Position::line)
}

/// Reads a number with a decimal point or a decimal comma, or a whole one in groups of three digits.
/// `1.000` is refused, since it means 1 or 1000 by the locale.
pub(super) fn parse_number(text: &str) -> Option<f64> {
    let mut groups = text.split([',', '.', ' ', '\u{a0}', '\u{202f}', '\'']);
    let first = groups.next()?;
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let may_be_grouped = (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && first.len() < text.len()
        && groups.all(|group| group.len() == 3 && is_digits(group));
    let plain = match may_be_grouped {
        true if text.matches('.').count() == 1 => return None,
        true => text.chars().filter(char::is_ascii_digit).collect(),
        false => text.replace(',', "."),
    };
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Decodes UTF-8 or, after a byte order mark, UTF-16. Any other byte can only be in a name.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_spreadsheets_write_them() {
        for text in ["1000", "1,000", "1 000", "1000.0", "1000,00", "1E+03", "1,00E+03"] {
            assert_eq!(parse_number(text), Some(1000.0), "{text}");
        }
        assert_eq!(
            ["0,125", "1.000.000", "1.000", "NaN"].map(parse_number),
            [Some(0.125), Some(1e6), None, None]
        );
    }
}

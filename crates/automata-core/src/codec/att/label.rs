//! How labels and weights are spelled.

use std::borrow::Cow;

use super::Dialect;
use crate::document::{Fault, FormatError, Weight, quoted};

const EPSILONS: [&str; 4] = ["@0@", "<eps>", "<epsilon>", "@_EPSILON_SYMBOL_@"];

pub(crate) fn is_epsilon(label: &str) -> bool {
    EPSILONS.contains(&label)
}

/// The name behind HFST's escapes.
pub(super) fn unescape(label: &str) -> Cow<'_, str> {
    if !label.contains('@') {
        return label.into();
    }
    label.replace("@_SPACE_@", " ").replace("@_TAB_@", "\t").replace("@_COLON_@", ":").into()
}

/// Whether a name is a label as `fstcompile` takes it with no symbol table.
pub(crate) fn number(name: &str) -> Option<i32> {
    let is_canonical = name == "0" || name.starts_with(|c| ('1'..='9').contains(&c));
    if is_canonical { name.parse().ok() } else { None }
}

/// A name that is not empty, as a column.
pub(super) fn escape(name: &str, dialect: &Dialect) -> Result<String, FormatError> {
    // Spaces around a label are read as padding, unless the label is just one space.
    let bare = dialect.bare_spaces && (name == " " || name.trim_matches(' ') == name);
    let label = name.replace('\t', "@_TAB_@");
    let label = if bare { label } else { label.replace(' ', "@_SPACE_@") };
    if is_epsilon(&label) || label.contains(['\n', '\r', '\0']) || unescape(&label) != name {
        return Err(FormatError::unsupported(format!(
            "att files cannot hold the name {}: it would be read as something else",
            quoted(name)
        )));
    }
    Ok(label)
}

pub(crate) fn weight(field: &str) -> Result<Weight, Fault> {
    let cause = || format!("expected a weight such as 0.5, found {}", quoted(field));
    // In some locales HFST writes a decimal comma. Three digits after one could be thousands.
    let with_comma = || {
        let (whole, decimals) = field.split_once(',')?;
        let may_be_thousands =
            decimals.len() == 3 && !whole.trim_start_matches('-').starts_with('0');
        Weight::parse(&format!("{whole}.{decimals}"))
            .filter(|_| !may_be_thousands && !whole.is_empty() && !decimals.is_empty())
    };
    Weight::parse(field).or_else(with_comma).ok_or_else(|| Fault::at(field, cause()))
}

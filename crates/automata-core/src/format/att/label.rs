//! How labels and weights are spelled.

use crate::format::dialect::Dialect;
use crate::format::error::{Fault, FormatError, quoted};

const EPSILONS: [&str; 4] = ["@0@", "<eps>", "<epsilon>", "@_EPSILON_SYMBOL_@"];

pub(in crate::format) fn is_epsilon(label: &str) -> bool {
    EPSILONS.contains(&label)
}

/// The name behind HFST's escapes.
pub(super) fn unescape(label: &str) -> String {
    label.replace("@_SPACE_@", " ").replace("@_TAB_@", "\t").replace("@_COLON_@", ":")
}

/// Whether a name is a label as `fstcompile` takes it with no symbol table.
pub(in crate::format) fn number(name: &str) -> Option<i32> {
    name.parse().ok().filter(|number: &i32| *number >= 0 && number.to_string() == name)
}

/// A name that is not empty, as a column.
pub(super) fn escape(name: &str, dialect: &Dialect) -> Result<String, FormatError> {
    // Spaces around a label are read as padding, unless the label is just one space.
    let bare = dialect.bare_spaces && (name == " " || name.trim_matches(' ') == name);
    let label = name.replace('\t', "@_TAB_@");
    let label = if bare { label } else { label.replace(' ', "@_SPACE_@") };
    if is_epsilon(&label) || label.contains(['\n', '\r', '\0']) || unescape(&label) != name {
        return Err(FormatError::new(format!(
            "att files cannot hold the name {}: it would be read as something else",
            quoted(name)
        )));
    }
    Ok(label)
}

/// A weight's one spelling: `1.` and `1.0` are both `1`, and zero is the empty string.
pub(in crate::format) fn weight(field: &str) -> Result<String, Fault> {
    match field.parse::<f64>() {
        Ok(0.0) => Ok(String::new()),
        Ok(f64::INFINITY) => Ok(INFINITY.to_owned()),
        Ok(f64::NEG_INFINITY) => Ok(format!("-{INFINITY}")),
        Ok(weight) if (1e-9..1e16).contains(&weight.abs()) => Ok(weight.to_string()),
        Ok(weight) if !weight.is_nan() => Ok(format!("{weight:e}")),
        _ => {
            Err(Fault::at(field, format!("expected a weight such as 0.5, found {}", quoted(field))))
        }
    }
}

/// The final weight of a state that is not final.
pub(in crate::format) const INFINITY: &str = "Infinity";

//! The flag diacritics of foma and HFST, such as `@P.CASE.NOM@`: conditions that read nothing.

use super::{Alphabet, Document, NameId};

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FlagOperation {
    Positive,
    Negative,
    Unify,
    Clear,
    Require,
    Disallow,
    /// Its value names another feature.
    Equal,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Flag<'a> {
    pub operation: FlagOperation,
    pub feature: &'a str,
    pub value: Option<&'a str>,
}

impl Alphabet {
    /// The flag that a name is. One that foma would take for an ordinary symbol is none.
    pub fn flag(&self, name: NameId) -> Option<Flag<'_>> {
        if self.set(name).is_some() {
            return None;
        }
        let mut parts = self.name(name).strip_prefix('@')?.strip_suffix('@')?.split('.');
        let sign = parts.next()?;
        let feature = parts.next()?;
        let value = parts.next();
        let operation = match (sign, value) {
            ("P", Some(_)) => FlagOperation::Positive,
            ("N", Some(_)) => FlagOperation::Negative,
            ("U", Some(_)) => FlagOperation::Unify,
            ("E", Some(_)) => FlagOperation::Equal,
            ("C", None) => FlagOperation::Clear,
            ("R", _) => FlagOperation::Require,
            ("D", _) => FlagOperation::Disallow,
            _ => return None,
        };
        let is_whole = !feature.is_empty() && value != Some("") && parts.next().is_none();
        is_whole.then_some(Flag { operation, feature, value })
    }
}

impl Document {
    /// Whether this is an acceptor or a transducer with a flag diacritic on some label.
    pub fn has_flags(&self) -> bool {
        let alphabet = &*self.alphabet;
        let is_flag = |name: NameId| alphabet.flag(name).is_some();
        self.machine.kind() == crate::Kind::Acceptor
            && alphabet.names().any(is_flag)
            && alphabet.used_names().into_iter().any(is_flag)
    }
}

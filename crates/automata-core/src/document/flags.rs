//! The flag diacritics of foma and HFST, such as `@P.CASE.NOM@`: conditions that read nothing.

use super::{Alphabet, Document, NameId, Notes, quoted};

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
    /// Whether some flag stands on the output side of a label that does not read it too.
    pub fn has_output_flags(&self) -> bool {
        self.names().any(|name| self.flag(name).is_some())
            && self
                .labels
                .iter()
                .any(|label| label.input != label.output && self.flag(label.output).is_some())
    }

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
    /// Notes the flags on which foma and HFST differ, since answers follow foma.
    pub(crate) fn note_disputed_flags(&self, notes: &mut Notes) {
        let alphabet = &*self.alphabet;
        let is_marked = |&name: &NameId| alphabet.name(name).starts_with('@');
        let marked: Vec<NameId> = alphabet.names().filter(is_marked).collect();
        let flags = || marked.iter().filter_map(|&name| alphabet.flag(name));
        let negated: foldhash::HashSet<&str> = flags()
            .filter(|flag| flag.operation == FlagOperation::Negative)
            .map(|flag| flag.feature)
            .collect();
        let is_disputed = |&&name: &&NameId| match alphabet.flag(name) {
            Some(Flag { operation: FlagOperation::Disallow, feature, value: Some(_) }) => {
                negated.contains(feature)
            }
            Some(flag) => flag.operation == FlagOperation::Equal,
            // foma takes `@C.F.x@` and a value with a dot for plain symbols, and HFST takes them for flags.
            None => match alphabet.name(name).as_bytes() {
                [b'@', sign, b'.', rest @ .., b'@'] => {
                    b"PNUCRD".contains(sign) && rest.contains(&b'.')
                }
                _ => false,
            },
        };
        if let Some(&name) = marked.iter().find(is_disputed) {
            let flag = quoted(alphabet.name(name));
            notes.guess(format!("foma and HFST differ on the flag {flag} here, and any answer that rests on it is foma's"));
        }
        if alphabet.has_output_flags() {
            notes.guess("some flags stand on the output side alone, and only those on the input side are obeyed; foma obeys the others when it applies the transducer upwards");
        }
    }

    /// Whether this is an acceptor or a transducer with a flag diacritic on some label.
    pub fn has_flags(&self) -> bool {
        let alphabet = &*self.alphabet;
        let is_flag = |name: NameId| alphabet.flag(name).is_some();
        self.machine.kind() == crate::Kind::Acceptor
            && alphabet.names().any(is_flag)
            && alphabet.used_names().into_iter().any(is_flag)
    }
}

//! Flags, and what they do to cases and classes.

use std::sync::LazyLock;

use super::Python;
use crate::document::{CharSet, Fault, PYTHON_CLASSES};
use crate::pattern::dialect::members::{
    ASCII_SHORTHANDS, Fold, Shorthands, fold_ascii, fold_simply,
};
use crate::pattern::dialect::parser::Flags;

/// To Python these are all cases of one letter. Unicode's simple folding keeps the last two apart.
const CASES_OF_I: [char; 4] = ['I', 'i', 'İ', 'ı'];

fn fold_as_python(set: &CharSet) -> CharSet {
    let folded = fold_simply(set);
    if CASES_OF_I.iter().any(|&c| set.contains(c)) {
        folded.or(&CharSet::from_iter(CASES_OF_I))
    } else {
        folded
    }
}

impl Python<'_> {
    pub(super) fn fold(&self) -> Fold {
        if self.parser.flags.ascii { fold_ascii } else { fold_as_python }
    }

    pub(super) fn shorthands(&self) -> &'static Shorthands {
        static UNICODE: LazyLock<Shorthands> = LazyLock::new(|| Shorthands::new(PYTHON_CLASSES));
        if self.parser.flags.ascii { &ASCII_SHORTHANDS } else { &UNICODE }
    }

    /// After `(?`: the flags of a group, or `None` if they are the whole pattern's, and now in force.
    pub(super) fn read_flags(&mut self, starts_sequence: bool) -> Result<Option<Flags>, Fault> {
        let parser = &mut self.parser;
        let mut flags = parser.flags;
        let mut turned_on = String::new();
        let mut is_on = true;
        let end = loop {
            let flag = parser.take().ok_or_else(|| parser.fault("unclosed group"))?;
            match flag {
                ':' | ')' => break flag,
                '-' if is_on && !parser.rest.starts_with(':') => is_on = false,
                _ if !is_on && turned_on.contains(flag) => {
                    return Err(
                        parser.fault(format_args!("the flag {flag} is turned both on and off"))
                    );
                }
                'i' => flags.ignores_case = is_on,
                'm' => flags.multi_line = is_on,
                's' => flags.dot_all = is_on,
                'x' => flags.verbose = is_on,
                'a' | 'u' if is_on => flags.ascii = flag == 'a',
                'R' | '0'..='9' => return Err(parser.refusal("recursive groups")),
                _ => return Err(parser.unknown_flag(flag)),
            }
            if is_on {
                turned_on.push(flag);
            }
        };
        parser.spelled.ignores_case |= flags.ignores_case;
        if end == ')' {
            if !is_on || turned_on.is_empty() {
                return Err(parser.fault("Python turns flags off only for a group, as in (?-i:…)"));
            }
            if !starts_sequence || parser.branches.len() > 1 || parser.branches[0].index > 0 {
                return Err(
                    parser.fault("to Python, flags for the whole pattern must stand at its start")
                );
            }
            turned_on.extend(self.character_flag);
            self.character_flag = turned_on.chars().find(|flag| "au".contains(*flag));
            parser.flags = flags;
        }
        if turned_on.contains('a') && turned_on.contains('u') {
            return Err(parser.fault("the flags a and u exclude each other"));
        }
        Ok((end == ':').then_some(flags))
    }
}

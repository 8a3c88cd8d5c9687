//! An ordered list of rules: a pattern on each line, perhaps after a name and a tab, or a list in JSON or YAML.
//! Its automaton is a minimal lexer, which the `moore` crate makes.

mod foreign;
mod lookalikes;
mod structured;

use super::{Codec, Format, Holds, ReadOptions, Reader, Writer};
use crate::contents::RuleText;
use crate::document::{Draft, Fault, Notes};

pub(super) const CODEC: Codec = Codec {
    extensions: &[],
    state_prefix: "",
    signs: &[],
    holds: Holds::NOTHING,
    reader: Reader::Text(read),
    writer: Writer::None("a list of rules"),
};

fn read(_: &str, _: &ReadOptions, _: &mut Notes) -> Result<Vec<Draft>, Fault> {
    Err(Fault::whole(
        "a list of rules is read by `moore::NamedAutomaton`, with the feature `regex`",
    )
    .unsupported())
}

pub(crate) fn rules(
    text: &str,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<RuleText>, Fault> {
    let is_insisted = options.format == Some(Format::Rules);
    let rules = match structured::rules(text, options, is_insisted, notes)? {
        Some(rules) => rules,
        None => {
            if !is_insisted {
                foreign::refuse(text)?;
            }
            let rules = of_lines(text, options, notes);
            lookalikes::warn_of_lines(&rules, options, notes);
            rules
        }
    };
    if rules.is_empty() {
        return Err(Fault::whole("the file holds no rules"));
    }
    lookalikes::warn_of_paths(&rules, options, notes);
    Ok(rules)
}

fn of_lines(text: &str, options: &ReadOptions, notes: &mut Notes) -> Vec<RuleText> {
    let mut rules = Vec::new();
    for (line, content) in (1..).zip(text.lines()).filter(|(_, content)| !content.is_empty()) {
        if options.syntax.is_for_paths() && content.starts_with('#') {
            notes.passed_over("the lines that start with # were passed over as comments");
            continue;
        }
        let (name, pattern) = match content.split_once('\t') {
            Some((name, pattern)) if !name.is_empty() && !pattern.is_empty() => {
                (Some(name.to_owned()), pattern)
            }
            // Blanks at the ends of a pattern count.
            _ => (None, content),
        };
        rules.push(RuleText::new(name, pattern.to_owned(), line));
    }
    rules
}

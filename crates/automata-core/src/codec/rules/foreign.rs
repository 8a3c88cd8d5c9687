//! Files that are plainly no list of patterns, and whose lines would get verdicts that mean nothing.

use crate::codec::Format;
use crate::document::{Fault, Setting};

const PLAIN_FORM: &str = "IF\tif\nNAME\t[a-z]+\nNUMBER\t[0-9]+";

/// These start a line of flex, Jison or Alex, and no pattern that anyone would write.
const DIRECTIVES: [&str; 8] =
    ["%option ", "%options ", "%lex", "%wrapper ", "%token ", "%x ", "%s ", "%top{"];

pub(super) fn refuse(text: &str) -> Result<(), Fault> {
    let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
    let Some((line, what)) = sign(&lines) else { return Ok(()) };
    let cause = format!(
        "this is {what}, and not a list of patterns, each after a name and a tab or alone on its line"
    );
    let insist = Setting::Format.with_choice(Format::Rules);
    Err(Fault::at(line, cause).offering(insist, "reads it as one all the same").showing(PLAIN_FORM))
}

/// The line that shows what the file is, and what that is.
fn sign<'a>(lines: &[&'a str]) -> Option<(&'a str, &'static str)> {
    const LEXER: &str = "the source of a lexer generator";
    let first = *lines.first()?;
    let find = |test: fn(&str) -> bool| lines.iter().copied().find(|line| test(line.trim_end()));
    let in_many = |test: fn(&str) -> bool, part: usize| {
        let count = lines.iter().filter(|line| test(line.trim_end())).count();
        find(test).filter(|_| part * count >= lines.len())
    };
    // One odd line among patterns could be a pattern, so a divider counts only beside code.
    let has_code = find(has_action).or(find(is_directive)).is_some();
    let divider = find(|line| ["%%", "%{"].contains(&line))
        .filter(|_| has_code || lines.iter().any(|line| line.starts_with(['"', ' '])));
    let generator = divider.or(find(opens_rules)).or(in_many(has_action, 2));
    let is_document =
        ["<?xml ", "<!DOCTYPE ", "#!/", "digraph "].iter().any(|start| first.starts_with(start));
    let is_closed = lines.len() > 1
        && is_document
        && (first.starts_with("#!") || lines[lines.len() - 1].trim_end().ends_with(['>', '}']));
    let settings =
        find(|line| line.starts_with('[') && line.ends_with(']')).and(in_many(is_assignment, 3));
    generator
        .zip(Some(LEXER))
        .or(is_closed.then_some((first, "a program or a marked-up document")))
        .or(settings.zip(Some("a file of settings, such as TOML")))
        .or(in_many(is_statement, 2).zip(Some("source code")))
        .or(heads_columns(first).then_some((first, "a table with a header")))
}

fn is_directive(line: &str) -> bool {
    DIRECTIVES.iter().any(|directive| line.starts_with(directive))
}

/// Whether a line starts the rules of Alex, ocamllex or ANTLR.
fn opens_rules(line: &str) -> bool {
    let is_name =
        |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        [name, ":-"] => is_name(name),
        ["rule", name, "=", "parse"] => is_name(name),
        ["grammar", name] | ["lexer", "grammar", name] => {
            name.strip_suffix(';').is_some_and(is_name)
        }
        _ => false,
    }
}

/// Whether code follows a line's pattern, as in `[a-z]+  { return WORD; }`.
fn has_action(line: &str) -> bool {
    let line = line.trim_start();
    let starts = line.match_indices([' ', '\t']).map(|(gap, _)| line[gap..].trim_start());
    let is_call = |rest: &str| {
        rest.ends_with(");")
            && rest.split('(').next().is_some_and(|name| {
                !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')
            })
    };
    let is_block =
        |rest: &str| rest.starts_with('{') && rest.ends_with('}') && rest.contains([' ', ';']);
    let is_return = |rest: &str| rest.starts_with("return ") && rest.ends_with([';', '\'', '"']);
    starts
        .take(16)
        .any(|rest| is_call(rest) || is_block(rest) || is_return(rest) || rest == "ECHO;")
}

fn is_assignment(line: &str) -> bool {
    let Some((key, value)) = line.trim_start().split_once(" = ") else { return false };
    let is_quoted = value.starts_with(['"', '\'']) && value.ends_with(['"', '\'']);
    is_quoted && key.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// Whether a line is a call or an item of a list in a program, or one of Snort's rules.
fn is_statement(line: &str) -> bool {
    let has_text = line.contains(['"', '\'']) && !line.contains('\t');
    has_text && ["\"),", "'),", "\");", "');", ";)"].iter().any(|end| line.ends_with(end))
}

/// Whether a line names columns, of which one holds patterns.
fn heads_columns(line: &str) -> bool {
    let names: Vec<String> = line
        .trim()
        .split([',', ';', '\t'])
        .map(|name| name.trim_matches(['"', ' ']).to_lowercase())
        .collect();
    let has = |wanted: &[&str]| names.iter().any(|name| wanted.contains(&name.as_str()));
    has(&["pattern", "regex", "regexp"])
        && has(&["name", "id", "token", "label", "type", "description"])
}

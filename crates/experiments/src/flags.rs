//! The library's messages name its options. A command's messages name the flags that set them.

/// What is not an option of reading, or has a flag of another name.
const PHRASES: [(&str, &str); 12] = [
    ("`Minimizer::timeout`", "--timeout"),
    ("`Minimizer::push`", "--push"),
    ("`Minimizer::delta`", "--delta"),
    ("`Minimizer::keep_epsilon`", "--keep-epsilon"),
    ("`Minimizer::state_limit`", "--state-limit"),
    ("`Minimizer::memory_limit`", "--memory"),
    ("`Form::Complete`", "--complete"),
    ("`Form::Trim`", "--trim"),
    ("`Drawing::to_svg`", "--layout builtin"),
    ("another `Format`", "another format with --to"),
    ("`ReadOptions::format", "`ReadOptions::from"),
    (
        "read it twice with `ReadOptions::initial`, and use `NamedAutomaton::compare`",
        "give `moore equiv` the file twice, with --initial-a and --initial-b",
    ),
];

/// A message of the library's, in the terms of the command line.
#[doc(hidden)]
pub fn with_flags(message: &str) -> String {
    let message =
        PHRASES.iter().fold(message.to_owned(), |text, (ours, flag)| text.replace(ours, flag));
    let mut parts = message.split("`ReadOptions::");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| {
        let (call, rest) = part.split_once('`').unwrap_or((part, ""));
        format!("{text}--{}{rest}", flag(call))
    })
}

/// `kind moore` for `kind(Kind::Moore)`, and `epsilon 0` for `epsilon("0")`.
fn flag(call: &str) -> String {
    let Some((name, argument)) = call.strip_suffix(')').and_then(|call| call.split_once('('))
    else {
        return call.replace('_', "-");
    };
    let value = match (argument.strip_prefix('"'), argument.split_once("::")) {
        (Some(_), _) if let Some((field, role)) = argument.rsplit_once(", Role::") => {
            format!("{field}={}", role.to_lowercase())
        }
        (Some("\""), _) => "''".to_owned(),
        (Some(_), _) if ["\"0\"", "\"ε\"", "\"λ\""].contains(&argument) => {
            argument.replace('"', "")
        }
        (None, Some((_, variant))) => variant.to_lowercase(),
        _ => argument.to_owned(),
    };
    format!("{name} {value}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn options_become_flags() {
        let message = "give `ReadOptions::epsilon(\"\")`, `ReadOptions::format(Format::Words)` or `ReadOptions::initial(\"q 1\")`; see `ReadOptions::kind`";
        let expected = "give --epsilon '', --from words or --initial \"q 1\"; see --kind";
        assert_eq!(super::with_flags(message), expected);
    }
}

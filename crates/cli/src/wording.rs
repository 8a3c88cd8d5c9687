//! The library's messages in the terms of the command line.

use moore::format::{Advice, FormatError, Message, Setting};

/// A message, with each option as its flag.
pub(crate) fn with_flags(message: &Message) -> String {
    message.worded(flag)
}

/// An option as it is typed, with its value.
pub(crate) fn flag(advice: &Advice) -> String {
    let name = match advice.setting() {
        Setting::Format => "--from",
        Setting::Kind => "--kind",
        Setting::Initial => "--initial",
        Setting::Epsilon => "--epsilon",
        Setting::Acceptor => "--acceptor",
        Setting::Labels => "--labels",
        Setting::Field => "--field",
        Setting::Encoding => "--encoding",
        Setting::Syntax => "--syntax",
        Setting::Alphabet => "--alphabet",
        Setting::Semiring => "--semiring",
        Setting::Timeout => "--timeout",
        Setting::StateLimit => "--state-limit",
        Setting::MemoryLimit | Setting::ReadMemoryLimit => "--memory",
        Setting::Push => "--push",
        Setting::Sequential => "--sequential",
        Setting::Delta => "--delta",
        Setting::KeepEpsilon => "--keep-epsilon",
        Setting::Complete => "--complete",
        Setting::TextSpelling => "--spelling text",
        Setting::Trim => "--trim",
        Setting::OtherFormat => "another format with --to",
        Setting::BuiltinLayout => "--layout builtin",
        Setting::TwoStarts => "give `moore equiv` the file twice, with --initial-a and --initial-b",
        _ => return advice.to_string(),
    };
    let choice = advice.choice().map(str::to_lowercase);
    match (advice.text().map(for_shell), choice) {
        (Some(text), Some(choice)) => format!("{name} {text}={choice}"),
        (Some(value), None) | (None, Some(value)) => format!("{name} {value}"),
        (None, None) => name.to_owned(),
    }
}

/// A text as one word of a shell, with nothing in it that would disturb a terminal.
fn for_shell(text: &str) -> String {
    if text.contains(char::is_control) {
        let escaped: String = text.chars().flat_map(char::escape_debug).collect();
        format!("$'{escaped}'")
    } else if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_') {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// An error with all its causes.
pub(crate) fn error(error: &anyhow::Error) -> String {
    let word = |cause: &(dyn std::error::Error + 'static)| {
        if let Some(error) = cause.downcast_ref::<moore::Error>() {
            with_flags(&error.message())
        } else if let Some(error) = cause.downcast_ref::<FormatError>() {
            with_flags(&error.message())
        } else if let Some(error) = cause.downcast_ref::<experiments::Error>() {
            with_flags(error.message())
        } else {
            cause.to_string()
        }
    };
    let mut causes: Vec<String> = error.chain().map(word).collect();
    // An error of the system is in its wrapper's text already.
    causes.dedup_by(|cause, wrapper| wrapper.ends_with(&*cause));
    causes.join(": ")
}

#[cfg(test)]
mod tests {
    use moore::format::{Format, Role};

    use super::*;

    #[test]
    fn options_become_flags_and_text_stays_text() {
        let message = Message::from("`ReadOptions::kind` is a state; ")
            .and(Setting::Epsilon.with_text(""))
            .and(" ")
            .and(Setting::Format.with_choice(Format::Words))
            .and(" ")
            .and(Setting::Field.with_text("it's $x").with_choice(Role::Source));
        let flags = r"`ReadOptions::kind` is a state; --epsilon '' --from words --field 'it'\''s $x'=source";
        assert_eq!(with_flags(&message), flags);
        let calls = r#"`ReadOptions::epsilon("")` `ReadOptions::format(Format::Words)` `ReadOptions::field("it's $x", Role::Source)`"#;
        assert!(message.to_string().ends_with(calls));
    }
}

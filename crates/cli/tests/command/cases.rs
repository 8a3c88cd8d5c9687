//! The small cases of `tests/cases`, each of which stands for one kind of fault.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::workspace::{Workspace, root};

fn folder(name: &str) -> PathBuf {
    root().join("crates/cli/tests/cases").join(name)
}

fn rows(name: &str, table: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(folder(name).join(table)).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

/// A text as it is, and as other editors save it.
fn as_saved(bytes: Vec<u8>) -> Vec<Vec<u8>> {
    let Ok(text) = std::str::from_utf8(&bytes) else { return vec![bytes] };
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    vec![text.trim_end().into(), format!("\n{text}\n\n").into(), windows.into(), utf16, bytes]
}

#[test]
fn files_are_read_or_refused_as_expected() {
    let workspace = Workspace::new();
    for name in ["sections", "tables", "layouts"] {
        for row in rows(name, "EXPECTED.tsv") {
            for bytes in as_saved(fs::read(folder(name).join(&row[0])).unwrap()) {
                workspace.write("case", &bytes);
                let output =
                    workspace.command("minimize case --trim --stats -o small").output().unwrap();
                let messages = String::from_utf8_lossy(&output.stderr);
                let case = format!("{}: {messages}\n{:?}", row[0], String::from_utf8_lossy(&bytes));
                if ["refuse", "warn"].contains(&&*row[1]) {
                    assert!(
                        messages.contains(&row[4])
                            && (row[1] == "warn" || output.status.code() == Some(2)),
                        "{case}"
                    );
                    continue;
                }
                assert!(output.status.success(), "{case}");
                let stats: Value = serde_json::from_str(messages.lines().last().unwrap()).unwrap();
                let found = [
                    stats["kind"].as_str().unwrap().to_owned(),
                    stats["states"].to_string(),
                    stats["transitions"].to_string(),
                ];
                assert_eq!(found, row[1..4], "{case}");
            }
        }
    }
}

/// Each row is a shell line, its status, and what it prints, or for a refusal, the cause that it gives.
#[cfg(unix)]
fn check_commands(name: &str) {
    let workspace = Workspace::new();
    for entry in fs::read_dir(folder(name)).unwrap().flatten() {
        fs::copy(entry.path(), workspace.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    let mut failures = Vec::new();
    for row in rows(name, "COMMANDS.tsv") {
        let needs_openfst = row[1].contains("fstprint") || row[1].contains("fstcompile");
        if needs_openfst && !crate::workspace::has_openfst() {
            continue;
        }
        let output = workspace.shell(&row[1]);
        let status = output.status.code().unwrap_or(-1).to_string();
        let printed = String::from_utf8_lossy(&output.stdout);
        let said = if status == "2" {
            format!("{printed}{}", String::from_utf8_lossy(&output.stderr))
        } else {
            printed.to_string()
        };
        let is_pinned = status != "2" || !row[3].is_empty();
        if status != row[2] || !is_pinned || !said.contains(&row[3]) {
            failures.push(format!(
                "{}: {status} {printed} {}",
                row[0],
                String::from_utf8_lossy(&output.stderr)
            ));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[cfg(unix)]
#[test]
fn commands_on_files() {
    check_commands("commands/files");
}

#[cfg(unix)]
#[test]
fn commands_on_patterns() {
    check_commands("commands/patterns");
}

#[cfg(unix)]
#[test]
fn commands_on_transducers() {
    check_commands("commands/transducers");
}

#[cfg(unix)]
#[test]
fn commands_on_meanings() {
    check_commands("commands/meaning");
}

#[cfg(unix)]
#[test]
fn commands_on_typed_files() {
    check_commands("commands/readers");
}

#[cfg(unix)]
#[test]
fn commands_on_lists_of_rules() {
    check_commands("commands/rules");
}

#[cfg(unix)]
#[test]
fn commands_on_the_files_of_toolchains() {
    check_commands("commands/toolchains");
}

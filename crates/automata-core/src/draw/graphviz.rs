//! Having Graphviz's `dot` lay a diagram out.

use std::fmt::Write as _;
use std::io::{ErrorKind, Read, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::diagram::Diagram;
use crate::document::{FormatError, Setting};
use crate::message;

/// Past this many arrows, `dot` gets limits on its searches, which could take it minutes.
const CROWDED: usize = 100;

/// `dot` takes under a second on nearly all that can be drawn, and on a few graphs never ends.
const PATIENCE: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(2);

/// Reads a pipe to its end on a thread of its own, which a stopped program's children cannot make anyone wait for.
fn drain(
    pipe: Option<impl Read + Send + 'static>,
) -> std::io::Result<std::thread::JoinHandle<Vec<u8>>> {
    std::thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
        bytes
    })
}

pub(super) fn render(diagram: &Diagram) -> Result<Option<String>, FormatError> {
    let failure = |cause: &dyn std::fmt::Display| {
        FormatError::unsupported(message!(
            format!("Graphviz's dot failed: {cause}; "),
            Setting::BuiltinLayout,
            " does without it"
        ))
    };
    let child = Command::new("dot")
        .arg("-Tsvg")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn();
    let mut child = match child {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        child => child.map_err(|error| failure(&error))?,
    };
    // If `dot` stops reading, its status says why.
    let input = child.stdin.take();
    let text = source(diagram);
    let clock = Instant::now();
    let run = |child: &mut std::process::Child| {
        std::thread::Builder::new()
            .spawn(move || input.map(|mut input| input.write_all(text.as_bytes())))?;
        let [stdout, stderr] = [drain(child.stdout.take())?, drain(child.stderr.take())?];
        while clock.elapsed() < PATIENCE {
            if let Some(status) = child.try_wait()?
                && stdout.is_finished()
                && stderr.is_finished()
            {
                let [stdout, stderr] =
                    [stdout, stderr].map(|reader| reader.join().unwrap_or_default());
                return Ok(Some(std::process::Output { status, stdout, stderr }));
            }
            std::thread::sleep(POLL);
        }
        Ok(None)
    };
    let output: std::io::Result<_> = run(&mut child);
    _ = child.kill().and_then(|()| child.wait());
    let late = || {
        FormatError::stopped(format!("Graphviz's dot did not end within {} s", PATIENCE.as_secs()))
    };
    let output = output.map_err(|error| failure(&error))?.ok_or_else(late)?;
    match String::from_utf8(output.stdout) {
        Ok(svg) if output.status.success() && svg.contains("</svg>") => {
            // Its document type names a file on the web, which strict XML readers refuse.
            Ok(Some(format!(
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}",
                &svg[svg.find("<svg").unwrap_or(0)..]
            )))
        }
        _ => Err(failure(&format_args!(
            "{}, {}",
            output.status,
            String::from_utf8_lossy(&output.stderr).trim()
        ))),
    }
}

fn label(lines: &[String]) -> String {
    let escape =
        |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    lines.iter().map(escape).collect::<Vec<_>>().join("\\n")
}

fn source(diagram: &Diagram) -> String {
    let mut text =
        "digraph automaton {\nrankdir=LR; nodesep=0.3; ranksep=0.35; pad=0.1;\n".to_owned();
    text += "node [fontname=Helvetica, style=filled, margin=0.03, width=0.5]; edge \
             [fontname=Helvetica, fontsize=13, arrowsize=0.8];\n";
    if diagram.arrows.len() > CROWDED {
        text += "nslimit=2; mclimit=0.5;\n";
    }
    for (index, node) in diagram.nodes.iter().enumerate() {
        let is_long = node.lines.iter().any(|line| line.chars().count() > 6);
        let shape = if is_long { "ellipse" } else { "circle" };
        let rings = 1 + usize::from(node.is_final);
        _ = writeln!(
            text,
            "n{index} [label=\"{}\", shape={shape}, peripheries={rings}, fillcolor=\"{}\"];",
            label(&node.lines),
            node.fill
        );
    }
    // The start comes first, so that `dot` turns cycles away from it.
    let starts = diagram.nodes.iter().enumerate().filter(|(_, node)| node.is_initial);
    let starts: String = starts
        .map(|(index, _)| {
            format!("i{index} [shape=point, style=invis, width=0]; i{index} -> n{index};\n")
        })
        .collect();
    text.insert_str(text.find("n0 [").unwrap_or(text.len()), &starts);
    for arrow in &diagram.arrows {
        let width = if arrow.is_bold { 3 } else { 1 };
        _ = writeln!(
            text,
            "n{} -> n{} [label=\"{}\", penwidth={width}];",
            arrow.source,
            arrow.target,
            label(&arrow.lines)
        );
    }
    text + "}\n"
}

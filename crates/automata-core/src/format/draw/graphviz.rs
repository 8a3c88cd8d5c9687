//! Having Graphviz's `dot` lay a diagram out.

use std::fmt::Write as _;
use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};

use super::diagram::Diagram;
use crate::format::FormatError;

/// Past this many arrows, `dot` gets limits on its searches, which could take it minutes.
const CROWDED: usize = 100;

pub(super) fn render(diagram: &Diagram) -> Result<Option<String>, FormatError> {
    let failure = |cause: &dyn std::fmt::Display| {
        FormatError::new(format!(
            "Graphviz's dot failed: {cause}; --layout builtin does without it"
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
    // `dot` reads the whole graph before it writes. If it stops reading, its status says why.
    _ = child.stdin.take().map(|mut input| input.write_all(source(diagram).as_bytes()));
    let output = child.wait_with_output().map_err(|error| failure(&error))?;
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
    text += "node [fontname=Helvetica, style=filled, margin=0.03, width=0.5]; edge [fontname=Helvetica, fontsize=13, arrowsize=0.8];\n";
    if diagram.arrows.len() > CROWDED {
        text += "nslimit=2; mclimit=0.5;\n";
    }
    for (index, node) in diagram.nodes.iter().enumerate() {
        let is_long = node.lines.iter().any(|line| line.chars().count() > 6);
        let (shape, rings) =
            (if is_long { "ellipse" } else { "circle" }, 1 + usize::from(node.is_final));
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

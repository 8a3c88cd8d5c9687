//! One self-contained page with every claim, plot, verdict and command.

use super::{Attachment, Claim, Findings, Origin, Verdict, plot};
use crate::Error;

const STYLE: &str = "\
body { font: 16px/1.5 sans-serif; color: #111; background: #fff; max-width: 72rem; margin: 2rem \
                     auto; padding: 0 1rem }
h2 { border-top: 1px solid #999; margin-top: 3rem; padding-top: 1rem }
svg { max-width: 100%; height: auto }
table { border-collapse: collapse; margin: 1rem 0 }
th, td { border-bottom: 1px solid #ccc; padding: .3rem .7rem; text-align: left; vertical-align: \
                     top }
figure { display: inline-block; margin: .5rem 1rem; max-width: 100% }
figcaption { font-size: 14px; max-width: 32rem }
.finding { display: flex; flex-wrap: wrap; align-items: center; gap: 0 2rem; border-bottom: 1px \
                     solid #ccc; padding: 1rem 0 }
.finding > div { flex: 1 1 18rem }
.finding p { font-size: 19px }
details { overflow-x: auto }
details td, details th { font-size: 13px; padding: .2rem .45rem; text-align: right; \
                     font-variant-numeric: tabular-nums }
pre { background: #f2f2f2; padding: .7rem; white-space: pre-wrap; overflow-wrap: anywhere }
.verdict { font-weight: bold; white-space: nowrap }";

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn verdict_cell(verdict: Verdict) -> String {
    let sign = match verdict {
        Verdict::Holds => '✓',
        Verdict::Fails => '✗',
        Verdict::Inconclusive => '?',
    };
    format!("<td class=\"verdict\">{sign} {verdict}</td>")
}

pub(crate) fn html(results: &[(Origin, Findings)]) -> Result<String, Error> {
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" \
         content=\"width=device-width, initial-scale=1\">\n<title>Moore's algorithm on \
         average</title>\n<style>\n{STYLE}\n</style>\n<h1>Moore's algorithm on \
         average</h1>\n<p>The claims of Bassino, David and Nicaud, <cite>On the average \
         complexity of Moore's state minimization algorithm</cite> (STACS 2009), checked by moore \
         {} with random stream version {}. An automaton has n states and k letters. M is the \
         number of iterations of Moore's algorithm, counting the last, which changes nothing. The \
         <em>pair bound</em> on the mean of M comes from counting pairs of states, and is below \
         the proof's. Error bars and every ± are 95% confidence intervals. The bars are often \
         smaller than the markers.</p>\n<h2>What was found</h2>\n",
        env!("CARGO_PKG_VERSION"),
        automata_gen::STREAM_VERSION,
    );
    // The staircase and its predicted curve come first.
    let is_leading = |(origin, _): &&(Origin, Findings)| ["fig2", "law"].contains(&&*origin.name);
    let others = results.iter().filter(|result| !is_leading(result));
    for (Origin { name, .. }, findings) in results.iter().filter(is_leading).chain(others) {
        let words = [Some(&findings.finding), findings.last_words.as_ref()];
        let words: Vec<&str> = words.into_iter().flatten().map(String::as_str).collect();
        let chart = plot::charts_svg(&findings.charts[findings.main_chart..][..1])?;
        page += &format!(
            "<section class=\"finding\"><div><p>{}</p><a href=\"#{name}\">More on \
             {name}</a></div>\n{chart}</section>\n",
            escape(&words.join(" "))
        );
    }
    page += "<h2>The verdicts</h2>\n<p>“Holds” means that the data could have come out otherwise, \
             and clearly did \
             not.</p>\n<table>\n<tr><th>Experiment</th><th>Claim</th><th>Verdict</th></tr>\n";
    for (Origin { name, .. }, findings) in results {
        for claim in &findings.claims {
            page += &format!(
                "<tr><td><a href=\"#{name}\">{name}</a></td><td>{}</td>{}</tr>\n",
                escape(&claim.statement),
                verdict_cell(claim.verdict)
            );
        }
    }
    page += "</table>\n";
    for (origin, findings) in results {
        page += &section(origin, findings)?;
    }
    Ok(page + "</html>\n")
}

fn section(
    Origin { name, seed, command, .. }: &Origin,
    findings: &Findings,
) -> Result<String, Error> {
    let mut html = format!("<h2 id=\"{name}\">{name}: {}</h2>\n", escape(findings.title));
    html += "<table>\n<tr><th>Claim</th><th>Verdict</th><th>Evidence</th></tr>\n";
    for Claim { statement, verdict, evidence } in &findings.claims {
        html += &format!(
            "<tr><td>{}</td>{}<td>{}</td></tr>\n",
            escape(statement),
            verdict_cell(*verdict),
            escape(evidence)
        );
    }
    html += &format!("</table>\n{}", plot::charts_svg(&findings.charts)?);
    for Attachment { text, caption, .. } in &findings.files {
        let Some(caption) = caption else { continue };
        let picture = &text[text.find("<svg").unwrap_or(0)..];
        html +=
            &format!("<figure>{picture}<figcaption>{}</figcaption></figure>\n", escape(caption));
    }
    for note in findings.notes.iter() {
        html += &format!("<p>{}</p>\n", escape(note));
    }
    html +=
        &format!("<p>To reproduce it, with seed {}:</p>\n<pre>{}</pre>\n", seed, escape(command));
    html += "<details><summary>The data</summary>\n<table>\n";
    for (index, line) in findings.table.summary().iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        html += &format!(
            "<tr>{}</tr>\n",
            line.iter()
                .map(|cell| format!("<{tag}>{}</{tag}>", escape(cell).replace('_', "_<wbr>")))
                .collect::<String>()
        );
    }
    Ok(html + "</table>\n</details>\n")
}

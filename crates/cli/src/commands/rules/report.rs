//! What `moore rules` prints.

use moore::{Overlap, Rule, RuleId, RuleSet, Spelling, Verdict, Word};
use serde_json::{Value, json};

use crate::answers::word_json;
use crate::wording;
use crate::words::{self, count};

/// The plain report shows this many live rules.
const LIVE_SHOWN: usize = 10;

/// It cuts a pattern after this many characters, and a list of rules after this many.
const PATTERN_SHOWN: usize = 40;
const RULES_SHOWN: usize = 8;

pub(super) struct Report<'a> {
    pub(super) rules: &'a RuleSet,
    pub(super) verdicts: &'a [Verdict],
    pub(super) overlaps: Option<&'a [Overlap]>,
    pub(super) spelling: Spelling,
    /// Whether the rules could be a lexer's, as searches and paths cannot.
    pub(super) may_be_lexer: bool,
}

/// The rules that cover a dead one.
pub(super) fn cover(verdict: &Verdict) -> Option<&[RuleId]> {
    match verdict {
        Verdict::Dead { covered_by } => Some(covered_by),
        Verdict::Duplicate { of } => Some(std::slice::from_ref(of)),
        _ => None,
    }
}

fn numbers(rules: &[RuleId]) -> Vec<usize> {
    rules.iter().map(|rule| rule.number()).collect()
}

impl Report<'_> {
    pub(super) fn json(&self) -> String {
        let mut text = String::new();
        for ((id, rule), verdict) in self.rules.iter().zip(self.verdicts) {
            let mut line = rule_json(id, rule, verdict);
            if let Some(all) = self.overlaps {
                let first = all.partition_point(|overlap| overlap.later < id);
                let own = all[first..].iter().take_while(|overlap| overlap.later == id);
                line["overlaps"] = own.map(overlap_json).collect();
            }
            line["matches_empty"] = json!(rule.matches_empty_word());
            text += &format!("{line}\n");
        }
        text
    }

    pub(super) fn plain(&self) -> String {
        let mut dead = Vec::new();
        let mut undecided = Vec::new();
        let mut live = Vec::new();
        for ((id, rule), verdict) in self.rules.iter().zip(self.verdicts) {
            let lines = match verdict {
                Verdict::Live { .. } => &mut live,
                Verdict::Undecided { .. } => &mut undecided,
                _ => &mut dead,
            };
            lines.push(format!(
                "{}, on line {}, {}\n",
                self.title(id),
                rule.line(),
                self.finding(verdict)
            ));
        }
        let mut text = dead.concat() + &undecided.concat();
        for (id, rule) in self.rules.iter() {
            if self.may_be_lexer && rule.matches_empty_word() {
                let title = self.title(id);
                let line = rule.line();
                text += &format!(
                    "{title}, on line {line}, matches the empty word, which makes a lexer loop\n"
                );
            }
        }
        for overlap in self.overlaps.unwrap_or_default() {
            let [earlier, later] = [overlap.earlier, overlap.later].map(|rule| self.title(rule));
            text += &format!("{earlier} and {later} both match {}\n", self.word(&overlap.word));
        }
        text += &live[..live.len().min(LIVE_SHOWN)].concat();
        if live.len() > LIVE_SHOWN {
            text += &format!(
                "and {}; --json shows all\n",
                count(live.len() - LIVE_SHOWN, "more live rule")
            );
        }
        text += &format!(
            "{}: {} live, {} dead, {} undecided",
            count(self.verdicts.len(), "rule"),
            live.len(),
            dead.len(),
            undecided.len()
        );
        if self
            .verdicts
            .iter()
            .any(|verdict| matches!(verdict, Verdict::Live { unless, .. } if !unless.is_empty()))
        {
            text += "; a rule that cannot be read may take the words of later ones";
        }
        if let Some(overlaps) = self.overlaps {
            text += &format!("; {}", count(overlaps.len(), "overlap"));
        }
        text + "\n"
    }

    fn finding(&self, verdict: &Verdict) -> String {
        match verdict {
            Verdict::Live { word, unless } if unless.is_empty() => {
                format!("is live: it is the first to match {}", self.word(word))
            }
            Verdict::Live { word, unless } => {
                format!(
                    "is live, unless {} matches {} first",
                    self.list(unless, "or"),
                    self.word(word)
                )
            }
            Verdict::Dead { covered_by } if covered_by.is_empty() => {
                "is dead: it matches no word".to_owned()
            }
            Verdict::Dead { covered_by } => {
                format!("is dead: it is covered by {}", self.list(covered_by, "and"))
            }
            Verdict::Duplicate { of } => {
                format!("is dead: it is a duplicate of {}", self.title(*of))
            }
            Verdict::Undecided { cause } => {
                format!("is undecided: {}", wording::with_flags(&cause.message()))
            }
            _ => "is undecided".to_owned(),
        }
    }

    fn word(&self, text: &str) -> String {
        Word::of_text(text).spelled(self.spelling)
    }

    /// A rule's number, and its name or the start of its pattern.
    fn title(&self, id: RuleId) -> String {
        let rule = &self.rules[id];
        if let Some(name) = rule.name() {
            return format!("rule {id} ({})", words::name(name));
        }
        let mut shown = String::new();
        for c in rule.pattern().chars().take(PATTERN_SHOWN) {
            if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
        }
        let more = if rule.pattern().chars().count() > PATTERN_SHOWN { "…" } else { "" };
        format!("rule {id} `{shown}{more}`")
    }

    fn list(&self, rules: &[RuleId], conjunction: &str) -> String {
        let mut titles: Vec<String> =
            rules.iter().take(RULES_SHOWN).map(|&rule| self.title(rule)).collect();
        if rules.len() > RULES_SHOWN {
            titles.push(format!("{} more", rules.len() - RULES_SHOWN));
        }
        let last = titles.pop().unwrap_or_default();
        if titles.is_empty() { last } else { format!("{} {conjunction} {last}", titles.join(", ")) }
    }
}

fn overlap_json(overlap: &Overlap) -> Value {
    let word = Word::of_text(&overlap.word);
    json!({ "rule": overlap.earlier.number(), "word": word_json(&word) })
}

fn rule_json(id: RuleId, rule: &Rule, verdict: &Verdict) -> Value {
    let mut line = json!({
        "rule": id.number(),
        "name": rule.name(),
        "pattern": rule.pattern(),
        "line": rule.line(),
        "verdict": if cover(verdict).is_some() { "dead" } else { "undecided" },
        "word": null,
        "covered_by": numbers(cover(verdict).unwrap_or_default()),
        "duplicate": matches!(verdict, Verdict::Duplicate { .. }),
        "unless": [],
    });
    if let Verdict::Live { word, unless } = verdict {
        line["verdict"] = json!("live");
        line["word"] = word_json(&Word::of_text(word));
        line["unless"] = json!(numbers(unless));
    }
    if let Verdict::Undecided { cause } = verdict {
        line["error"] = json!(wording::with_flags(&cause.message()));
    }
    line
}

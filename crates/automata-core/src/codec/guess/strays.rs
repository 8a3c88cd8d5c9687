//! Names that a misreading leaves behind. Where a file does not list its states or its letters, any text
//! would pass for one, so the transitions must bear it out.

use foldhash::HashSet;

use crate::codec::{Labels, ReadOptions};
use crate::document::{Draft, Fault, Setting, StateNames, quoted};

/// What stands around the letter in some notation for transitions.
const NOTATION_SIGNS: [char; 10] = ['(', ')', '[', ']', '{', '}', '<', '>', '=', ':'];
const ARROWS: [&str; 4] = ["->", "-->", "=>", "→"];

/// What stands between the letters of a choice or a range.
const CHOICE_SIGNS: [char; 4] = [',', '|', '/', '-'];

/// The letters that are no sets of characters.
fn letters(draft: &Draft) -> Vec<&str> {
    let names = draft.alphabet.labels.iter().map(|label| label.input);
    let plain = names.filter(|&name| draft.alphabet.set(name).is_none());
    plain.map(|name| draft.alphabet.name(name)).collect()
}

/// Refuses letters that hold what is left of a notation, as `(a)` or `->` do.
pub(crate) fn no_notation(draft: &Draft) -> Result<(), Fault> {
    let letters = letters(draft);
    let is_leftover = |name: &str| {
        let mixes = name.contains(char::is_alphanumeric) && name.contains(NOTATION_SIGNS);
        let is_in_arrow = name.starts_with('-') && name.ends_with("->") && !ARROWS.contains(&name);
        mixes || is_in_arrow || letters.len() == 1 && ARROWS.contains(&name)
    };
    let Some(name) = letters.iter().find(|name| is_leftover(name)) else { return Ok(()) };
    let cause = format!(
        "the transitions are in a notation that is not known, in which {} would be a letter; if \
         it is one, list the letters under the heading alphabet",
        quoted(name)
    );
    Err(Fault::whole(cause).ambiguous())
}

/// Refuses a letter such as `a,b` where `a` or `b` is a letter too.
pub(crate) fn no_choices(draft: &Draft, options: &ReadOptions) -> Result<(), Fault> {
    if options.labels == Labels::Whole {
        return Ok(());
    }
    let letters = letters(draft);
    let known: HashSet<&str> = letters.iter().copied().collect();
    let is_choice = |name: &str| {
        let parts = || name.split(CHOICE_SIGNS).map(str::trim);
        let may_be_letter = |part: &str| known.contains(part) || part.chars().count() == 1;
        name.contains(CHOICE_SIGNS)
            && parts().all(may_be_letter)
            && parts().any(|part| known.contains(part))
    };
    let Some(name) = letters.iter().find(|name| is_choice(name)) else { return Ok(()) };
    let doubt =
        format!("{} seems to be several letters; give each its own transition", quoted(name));
    Err(Fault::whole(doubt).offering(Setting::Labels.with_choice(Labels::Whole), "reads it as one"))
}

/// How a state takes part in the transitions.
#[derive(Clone, Copy, Default)]
struct Use {
    is_source: bool,
    is_target: bool,
    is_initial: bool,
    is_final: bool,
}

impl Use {
    fn is_isolated(self) -> bool {
        !self.is_source && !self.is_target && !self.is_initial
    }

    fn is_dead_end(self) -> bool {
        self.is_target && !self.is_source && !self.is_final
    }
}

fn uses(draft: &Draft) -> Vec<Use> {
    let mut uses = vec![Use::default(); draft.state_count];
    for &(source, _, target) in &draft.arcs {
        uses[source as usize].is_source = true;
        uses[target as usize].is_target = true;
    }
    for &state in &draft.initial {
        uses[state as usize].is_initial = true;
    }
    for &(state, _) in &draft.state_outputs {
        uses[state as usize].is_final = true;
    }
    uses
}

/// What names of one family, such as `q0` and `q12`, or `A` and `B`, have in common.
fn family(name: &str) -> &str {
    let is_one = |test: fn(char) -> bool| name.chars().count() == 1 && name.starts_with(test);
    if is_one(char::is_uppercase) {
        "A"
    } else if is_one(char::is_lowercase) {
        "a"
    } else {
        name.trim_end_matches(|c: char| c.is_ascii_digit())
    }
}

/// Refuses a final state that no transition has, and a target that seems to be several states, or a letter.
pub(crate) fn no_stray_states(draft: &Draft) -> Result<(), Fault> {
    let StateNames::Text(names) = &draft.states else { return Ok(()) };
    let uses = uses(draft);
    let having = |test: fn(Use) -> bool| {
        names.iter().zip(&uses).filter(move |&(_, &own)| test(own)).map(|(name, _)| name.as_str())
    };
    let is_suspect = |own: Use| own.is_dead_end() || own.is_final && own.is_isolated();
    if draft.arcs.is_empty() || having(is_suspect).next().is_none() {
        return Ok(());
    }
    let known: HashSet<&str> = having(|own| own.is_source || own.is_final).collect();
    let families: HashSet<&str> = having(|own| own.is_source).map(family).collect();
    let letters: HashSet<&str> = letters(draft).into_iter().collect();
    let refuse = |name: &str, doubt: &str| {
        let cause = format!("{} {doubt}; if it is a state, list the states", quoted(name));
        Err(Fault::whole(cause).ambiguous())
    };

    let has_states_as_letters = letters.iter().any(|letter| known.contains(letter));
    for name in having(Use::is_dead_end) {
        let parts = name.split(|c: char| !c.is_alphanumeric() && c != '_');
        if parts.filter(|part| known.contains(part)).count() > 1 {
            return refuse(name, "seems to be several targets, which need a list");
        }
        if !families.contains(family(name)) && (has_states_as_letters || letters.contains(name)) {
            return refuse(name, "stands where a target does, but seems to be a letter");
        }
    }
    let has_other_finals = having(|own| own.is_final && !own.is_isolated()).next().is_some();
    for name in having(|own| own.is_final && own.is_isolated()) {
        if !has_other_finals || !families.contains(family(name)) {
            return refuse(name, "is given as final, but no transition has it");
        }
    }
    Ok(())
}

//! Comparing two files' automata, with the notes that help to read the answer.

use anyhow::{Context, Result, bail, ensure};
use moore::{
    AlphabetDifference, Comparison, Difference, Meaning, Minimizer, NamedAutomaton, Spelling,
};

use super::Options;
use crate::console::Console;
use crate::input::{self, Input};

const UNDECIDED: &str = "cannot decide: they could not be made sequential within --state-limit, \
                         their weights or outputs stand in different places, and no input word \
                         was found that tells them apart";

/// What was found of one pair of automata.
pub(super) struct Verdict {
    pub(super) is_equivalent: bool,
    /// Equivalent acceptors may have one too, as sequences.
    pub(super) differences: Vec<Difference>,
    /// Whether `--differences` left some out.
    pub(super) has_more: bool,
    pub(super) spelling: Spelling,
}

/// One for each automaton of the files.
pub(super) fn of_files(
    inputs: &[Input; 2],
    options: &Options,
    console: &Console,
) -> Result<Vec<Verdict>> {
    let [left, right] = inputs;
    let count = left.automata.len();
    ensure!(
        count == right.automata.len(),
        "{} holds {count} automata and {} holds {}",
        left.name,
        right.name,
        right.automata.len()
    );
    let has_weights = |side: &NamedAutomaton| {
        matches!(side.meaning(), Meaning::Weighted(_) | Meaning::Transducer(_))
            || side.document().semiring().is_some()
    };
    let is_weighted = left.automata.iter().chain(&right.automata).any(has_weights);
    let minimizer =
        options.delta.apply(options.pair.input.minimizer(), is_weighted, "weights", console);
    let both = input::both(inputs);
    let mut verdicts = Vec::new();
    for (number, (a, b)) in (1..).zip(left.automata.iter().zip(&right.automata)) {
        let name = if count > 1 { format!("{both}: automaton {number}") } else { both.clone() };
        let verdict = of_pair([a, b], &name, minimizer.clone(), options, console).context(name)?;
        if !options.shared_letters {
            note_letters([a, b], [&left.name, &right.name], &verdict, console);
        }
        verdicts.push(verdict);
    }
    Ok(verdicts)
}

fn of_pair(
    sides: [&NamedAutomaton; 2],
    name: &str,
    minimizer: Minimizer,
    options: &Options,
    console: &Console,
) -> Result<Verdict> {
    let spelling = options.answer.spelling(&sides).unwrap_or(Spelling::Letters);
    let mut verdict =
        Verdict { is_equivalent: true, differences: Vec::new(), has_more: false, spelling };
    let shared;
    let [left, right] = if options.shared_letters {
        shared = console.watch(name, minimizer.clone(), |minimizer| {
            minimizer.on_shared_letters_named(sides[0], sides[1])
        })?;
        console.notes(name, shared[0].typed_notes());
        shared.each_ref()
    } else {
        sides
    };
    if let Some(most) = options.differences {
        let job = |minimizer: &mut Minimizer| {
            minimizer.differences_named(left, right, most.saturating_add(1))
        };
        verdict.differences = console.watch(name, minimizer, job)?;
        verdict.is_equivalent = verdict.differences.is_empty();
        verdict.has_more = verdict.differences.len() > most;
        verdict.differences.truncate(most);
        return Ok(verdict);
    }
    match console.watch(name, minimizer, |minimizer| minimizer.compare_named(left, right))? {
        Comparison::Equivalent => {}
        Comparison::EquivalentAsAcceptors(difference) => {
            console.guess(
                "outputs 0 and 1 may mean an acceptor or a sequence; --kind acceptor or --kind \
                 moore settles it",
            );
            verdict.differences.push(difference);
        }
        Comparison::Different(difference) => {
            verdict.is_equivalent = false;
            verdict.differences.push(difference);
        }
        _ => bail!(UNDECIDED),
    }
    Ok(verdict)
}

/// Says if the alphabets differ, and points to `--shared-letters` if the witness rests on that.
fn note_letters(
    sides: [&NamedAutomaton; 2],
    names: [&str; 2],
    verdict: &Verdict,
    console: &Console,
) {
    match sides[0].alphabet_difference(sides[1], &verdict.differences) {
        Some(AlphabetDifference::InWitness { side, letter }) => console.note(format_args!(
            "the alphabets differ, and {} lacks the letter {letter:?}; --shared-letters \
             compares on those that both have",
            names[side]
        )),
        Some(_) => console.note(
            "the alphabets differ; a letter that an automaton lacks counts as a missing transition",
        ),
        None => {}
    }
}

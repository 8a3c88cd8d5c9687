//! `moore equiv`.

use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use moore::{Comparison, Difference};

use crate::console::Console;
use crate::input::{Pair, SUFFIX_HELP};
use crate::output;
use crate::weights::DeltaOption;

#[derive(clap::Args)]
#[command(after_help = format!("\
Examples:
  moore equiv homework.jff 'regex:(a|b)*abb'
  moore minimize big.att | moore equiv big.att -

The exit status is 0 if the automata are equivalent, and 1 if not.
{SUFFIX_HELP}"))]
pub(crate) struct Options {
    #[command(flatten)]
    pair: Pair,
    #[command(flatten)]
    delta: DeltaOption,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<ExitCode> {
    let [left, right] = options.pair.read(Default::default(), console)?;
    let has_weights = left
        .automata
        .iter()
        .chain(&right.automata)
        .any(|side| side.document().is_transducer() || side.document().semiring().is_some());
    let minimizer =
        options.delta.apply(options.pair.input.minimizer(), has_weights, "weights", console);
    let (names, count) = ([&*left.name, &*right.name], left.automata.len());
    ensure!(
        count == right.automata.len(),
        "{} holds {count} automata and {} holds {}",
        names[0],
        names[1],
        right.automata.len()
    );
    let describe = |Difference { word, responses, .. }: &Difference| {
        format!("on: {word}\n  {} {}\n  {} {}\n", names[0], responses[0], names[1], responses[1])
    };
    let (mut report, mut are_equivalent, both) = (String::new(), true, names.join(" and "));
    for (number, (left, right)) in (1..).zip(left.automata.iter().zip(&right.automata)) {
        let prefix = if count > 1 { format!("automaton {number}: ") } else { String::new() };
        let comparison = console
            .watch(&both, minimizer.clone(), |minimizer| minimizer.compare_named(left, right));
        let comparison = comparison.with_context(|| both.clone())?;
        let covers_all = |side: &moore::NamedAutomaton| {
            side.document().has_sets() || side.document().letters().has_wildcard()
        };
        if !left.document().is_transducer()
            && !covers_all(left)
            && !covers_all(right)
            && !left.letters().eq(right.letters())
        {
            console.note("the alphabets differ; a letter that an automaton lacks counts as a missing transition");
        }
        report += &prefix;
        report += &match &comparison {
            Comparison::Equivalent => "equivalent\n".to_owned(),
            Comparison::EquivalentAsAcceptors(difference) => {
                console.note("outputs 0 and 1 may mean an acceptor or a sequence; --kind acceptor or --kind moore settles it");
                format!(
                    "equivalent as acceptors, but as sequences they differ {}",
                    describe(difference)
                )
            }
            Comparison::Different(difference) => {
                are_equivalent = false;
                format!("different {}", describe(difference))
            }
            _ => bail!(
                "{both}: {prefix}cannot decide: they are not deterministic, their weights or outputs stand in different places, and no input word was found that tells them apart"
            ),
        };
    }
    output::answer(&report, are_equivalent)
}

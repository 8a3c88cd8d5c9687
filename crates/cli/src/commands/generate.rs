//! `moore generate`.

use std::collections::BTreeSet;
use std::io::Write;

use anyhow::{Result, ensure};
use automata_gen::{Family, FinalStates, Sampler, stream};
use experiments::parse_count;
use moore::format::{Document, Format};

use crate::console::Console;
use crate::output::OutputOptions;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  moore generate --states 1e6 -o random.att
  moore generate --states 8 --family cerny --to dot
  moore generate --states 10 --letters 3 --count 100 --seed 7

The format is AT&T text unless --to or OUT says otherwise. Letters are named 1 to K.")]
pub(crate) struct Options {
    /// The number of states
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>)]
    states: usize,
    /// The number of letters [default: 2, or the family's own]
    #[arg(long, value_name = "K", value_parser = parse_count::<usize>)]
    letters: Option<usize>,
    /// The same seed gives the same automata
    #[arg(long, value_name = "S", default_value_t = 2009)]
    seed: u64,
    /// How many automata to write
    #[arg(long, value_name = "C", default_value_t = 1, value_parser = parse_count::<u64>)]
    count: u64,
    /// The structure: uniform, cycle, chain, cerny, shift, or comb, which is made to suit --p-final
    #[arg(long, value_name = "NAME", default_value_t = Family::Uniform)]
    family: Family,
    /// Draw uniformly among automata in which transitions may be missing
    #[arg(long, conflicts_with = "family")]
    incomplete: bool,
    /// The probability that a state is final
    #[arg(long, value_name = "P", default_value_t = 0.5)]
    p_final: f64,
    #[command(flatten)]
    output: OutputOptions,
}

pub(crate) fn run(options: &Options, console: &Console) -> Result<()> {
    let &Options { states, family, count, .. } = options;
    let (letters, format) =
        (options.letters.unwrap_or(family.default_letters()), options.output.format(Format::Att));
    // These formats can be written one automaton at a time. The others need all of them at once.
    let batch =
        if matches!(format, Format::Att | Format::Dot | Format::Mata) && !options.output.draws() {
            1
        } else {
            count
        };
    ensure!(batch == 1 || !options.output.draws(), "a drawing shows one automaton, not {count}");
    ensure!(
        batch == 1 || format == Format::Binary,
        "a {format} file holds one automaton, so --count needs att, dot, mata or binary"
    );
    let names =
        if matches!(format, Format::Att | Format::Binary | Format::OpenFst) { 0.0 } else { 80.0 };
    let copies = if options.incomplete || format == Format::Binary { 12.0 } else { 4.0 };
    let needed = batch as f64
        * (states as f64 * (copies * letters as f64 + 10.0 + names)
            + 250.0 * (letters as f64 + 2.0));
    let available = experiments::available_memory();
    let [needs, has] = [needed as u64, available].map(indicatif::HumanBytes);
    ensure!(
        needed <= available as f64,
        "{states} states over {letters} letters need about {needs} of memory, and {has} are available"
    );

    let finals = FinalStates::bernoulli(options.p_final)?;
    let mut sampler =
        if options.incomplete { Sampler::possibly_incomplete } else { Sampler::complete }(
            states, letters,
        )?;
    let mut draw = |index: u64| -> Result<Document> {
        let rng = &mut stream(options.seed, &[letters as u64, states as u64], index);
        let structure = if family == Family::Uniform {
            sampler.structure(rng)
        } else {
            family.structure_for(states, letters, options.p_final, rng)?
        };
        Ok(finals.apply(structure, rng).into())
    };
    let (mut destination, mut notes) = (options.output.open()?, BTreeSet::new());
    for first in (0..count).step_by(batch as usize) {
        let documents = (first..first + batch).map(&mut draw).collect::<Result<Vec<_>>>()?;
        if first > 0 && format == Format::Att {
            destination.write_all(b"--\n")?;
        }
        notes.extend(options.output.write(&mut destination, &documents, Format::Att, console)?);
    }
    destination.finish()?;
    notes.iter().for_each(|note| console.note(note));
    Ok(())
}

//! `moore generate`.

use anyhow::{Result, bail, ensure};
use automata_gen::{Family, FinalStates, Sampler, stream};
use experiments::parse_count;
use moore::NamedAutomaton;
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
    let letters = options.letters.unwrap_or(family.default_letters());
    let mut output = options.output.open()?.like(Format::Att);
    let format = output.format()?;
    let batch = batch_len(format, count)?;
    check_memory(options, letters, format.unwrap_or(Format::Att), batch)?;

    let finals = FinalStates::bernoulli(options.p_final)?;
    let make_sampler =
        if options.incomplete { Sampler::possibly_incomplete } else { Sampler::complete };
    let mut sampler = make_sampler(states, letters)?;
    let mut draw = |index: u64| -> Result<NamedAutomaton> {
        let rng = &mut stream(options.seed, &[letters as u64, states as u64], index);
        let structure = match family {
            Family::Uniform => sampler.structure(rng),
            _ => family.structure_for(states, letters, options.p_final, rng)?,
        };
        Ok(Document::from(finals.apply(structure, rng)).into())
    };
    for first in (0..count).step_by(batch as usize) {
        let automata = (first..first + batch).map(&mut draw).collect::<Result<Vec<_>>>()?;
        if first > 0 && format == Some(Format::Att) {
            output.separate("--")?;
        }
        output.write(&automata, console)?;
    }
    output.finish(&[])
}

/// How many automata are written at once. Some formats can take them one at a time.
fn batch_len(format: Option<Format>, count: u64) -> Result<u64> {
    match format {
        Some(Format::Att | Format::Dot | Format::Mata) => Ok(1),
        Some(Format::Binary) => Ok(count),
        _ if count == 1 => Ok(1),
        Some(format) => {
            bail!("a {format} file holds one automaton, so --count needs att, dot, mata or binary")
        }
        None => bail!("a drawing shows one automaton, not {count}"),
    }
}

fn check_memory(options: &Options, letters: usize, format: Format, batch: u64) -> Result<()> {
    let states = options.states;
    // Bytes, as measured.
    let for_name =
        if matches!(format, Format::Att | Format::Binary | Format::OpenFst) { 0.0 } else { 80.0 };
    let for_transition = if options.incomplete || format == Format::Binary { 12.0 } else { 4.0 };
    let for_state = for_transition * letters as f64 + 10.0 + for_name;
    let for_alphabet = 250.0 * (letters as f64 + 2.0);
    let needed = batch as f64 * (states as f64 * for_state + for_alphabet);
    let available = experiments::available_memory();
    let [needs, has] = [needed as u64, available].map(indicatif::HumanBytes);
    ensure!(
        needed <= available as f64,
        "{states} states over {letters} letters need about {needs} of memory, and {has} are available"
    );
    Ok(())
}

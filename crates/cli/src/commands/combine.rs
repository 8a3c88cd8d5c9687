//! `moore intersect`, `moore union` and `moore difference`.

use anyhow::{Context, Result};
use moore::Operation;
use moore::format::Format;

use crate::console::Console;
use crate::input::{self, Operands, SUFFIX_HELP};
use crate::output::{FormOptions, OutputOptions};

#[derive(clap::Args)]
#[command(after_help = format!("\
Examples:
  moore intersect homework.jff 'regex:a.*' -o both.jff
  moore union first.att second.att --trim
  moore difference 'regex:[ab]*' 'regex:.*aa.*' --to table

{SUFFIX_HELP}"))]
pub(crate) struct Options {
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    form: FormOptions,
    #[command(flatten)]
    pair: Operands,
}

pub(crate) fn run(operation: Operation, options: &Options, console: &Console) -> Result<()> {
    let pair = &options.pair;
    let output = options.output.open_for(&pair.input)?;
    let inputs = pair.read(options.output.uses(), console)?;
    let both = input::both(&inputs);
    let [left, right] = &inputs;
    let a = left.single()?;
    let b = right.single()?;
    let minimizer = pair.input.minimizer().form(options.form.form());
    let result =
        console.watch(&both, minimizer, |minimizer| minimizer.combine_named(operation, a, b));
    let result = result.with_context(|| both.clone())?;
    console.notes(&both, result.typed_notes());
    let has_no_writer = matches!(left.format, Format::Regex | Format::Words);
    let format = if has_no_writer { right.format } else { left.format };
    output.like(format).save(&[result], &[&pair.a, &pair.b], console)
}

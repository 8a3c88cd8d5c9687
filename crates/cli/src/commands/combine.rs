//! `moore intersect`, `moore union` and `moore difference`.

use anyhow::{Context, Result};
use moore::Operation;
use moore::format::Format;

use crate::console::Console;
use crate::input::{Pair, SUFFIX_HELP};
use crate::output::{FormOptions, Origin, OutputOptions};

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
    pair: Pair,
}

pub(crate) fn run(
    operation: Operation,
    Options { output, form, pair }: &Options,
    console: &Console,
) -> Result<()> {
    let destination = output.open()?;
    let [left, right] = pair.read(output.uses(), console)?;
    let (both, (a, b)) =
        (format!("{} and {}", left.name, right.name), (left.single()?, right.single()?));
    let result = console.watch(&both, pair.input.minimizer().form(form.form()), |minimizer| {
        minimizer.combine_named(operation, a, b)
    });
    let format = if matches!(left.format, Format::Regex | Format::Words) {
        right.format
    } else {
        left.format
    };
    let result = result.with_context(|| both.clone())?;
    console.notes(&both, result.notes());
    output.save(
        destination,
        vec![result],
        Origin { format, paths: &[&pair.a, &pair.b], options: &pair.input },
        console,
    )
}

//! The options for weights.

use moore::Minimizer;

use crate::console::Console;

#[derive(clap::Args)]
#[command(next_help_heading = "Weights")]
pub(crate) struct WeightOptions {
    /// Move weights towards the start, for true weighted minimization
    #[arg(long)]
    push: bool,
    /// Make a transducer deterministic on its input first, and push: as fstdeterminize | fstminimize
    #[arg(long)]
    sequential: bool,
    #[command(flatten)]
    delta: DeltaOption,
    /// Keep the moves on the empty word, as if that were a letter
    #[arg(long)]
    keep_epsilon: bool,
}

#[derive(clap::Args)]
pub(crate) struct DeltaOption {
    /// Weights this close are equal [default: 1/1024]
    #[arg(long, value_name = "D", value_parser = parse_delta)]
    delta: Option<f64>,
}

fn parse_delta(text: &str) -> Result<f64, &'static str> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let delta = above
        .parse::<f64>()
        .ok()
        .zip(below.parse::<f64>().ok())
        .map(|(above, below)| above / below);
    delta
        .filter(|&delta| delta > 0.0 && delta.is_finite())
        .ok_or("expected a positive number, such as 1e-6 or 1/1024")
}

impl DeltaOption {
    pub(crate) fn apply(
        &self,
        minimizer: Minimizer,
        has_effect: bool,
        reason: &str,
        console: &Console,
    ) -> Minimizer {
        if self.delta.is_some() && !has_effect {
            console.no_effect(format_args!("--delta has no effect without {reason}"));
        }
        match self.delta {
            Some(delta) => minimizer.delta(delta),
            None => minimizer,
        }
    }
}

impl WeightOptions {
    /// Whether weights or outputs are to be moved, or anything is said of the empty word.
    pub(crate) fn moves_anything(&self) -> bool {
        self.push || self.sequential || self.keep_epsilon
    }

    pub(crate) fn apply(&self, minimizer: Minimizer, console: &Console) -> Minimizer {
        let minimizer =
            minimizer.push(self.push).sequential(self.sequential).keep_epsilon(self.keep_epsilon);
        self.delta.apply(minimizer, self.push || self.sequential, "--push or --sequential", console)
    }
}

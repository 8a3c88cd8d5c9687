//! A study's command line, from its arguments to a run or a merge.

use std::ffi::OsString;
use std::path::Path;

use clap::{ArgMatches, CommandFactory, FromArgMatches};
use serde_json::Value;

use super::findings::COLUMNS;
use super::{Study, work};
use crate::claims::{Common, Defaults, Definition, Laws, Settings};
use crate::error::require;
use crate::options::RunOptions;
use crate::plan::Plan;
use crate::run::Ending;
use crate::{Error, MergeOptions, merge, run};

/// Where the settings name the statistics, since a tally knows them only by number.
const STATISTICS: &str = "statistics";
/// A statistic's number must fit in a tally's keys.
const MAX_STATISTICS: usize = 1000;

#[derive(clap::Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    merge: Option<Merge>,
    #[command(flatten)]
    given: Common,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(clap::Subcommand)]
enum Merge {
    /// Add up the shards of a run
    #[command(after_help = None::<&str>)]
    Merge(MergeOptions),
}

/// Fit for a file's name, an option and a column.
fn is_plain(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
}

impl Study {
    /// Refuses a study that is put together wrongly.
    pub(super) fn check(&self) -> Result<(), Error> {
        let name = self.name;
        require!(
            is_plain(name) && Definition::named(name).is_err(),
            "a study cannot be named {name:?}: it needs a name of its own, of letters, digits, - and _"
        );
        if self.is_simple {
            require!(
                self.parameters.is_empty() && self.statistics.len() == 1,
                "a study with parameters or named statistics is made by `Study::sampling`"
            );
            return Ok(());
        }
        require!(
            (1..=MAX_STATISTICS).contains(&self.statistics.len()),
            "a study needs from 1 to {MAX_STATISTICS} statistics; `Study::statistic` declares one"
        );
        check_names("statistic", self.statistics.iter().map(|statistic| statistic.name), &[])?;

        let mut standard = Arguments::command();
        standard.build();
        let mut taken = COLUMNS.to_vec();
        taken.extend(standard.get_arguments().filter_map(|option| option.get_long()));
        taken.extend(standard.get_arguments().map(|option| option.get_id().as_str()));
        taken.extend(standard.get_groups().map(|group| group.get_id().as_str()));
        check_names("parameter", self.parameters.iter().map(|parameter| parameter.name), &taken)
    }

    pub(super) fn parse(
        &self,
        arguments: impl Iterator<Item = OsString>,
    ) -> Result<ArgMatches, clap::Error> {
        let mut command =
            Arguments::command().name(self.name).about(format!("Samples the {}", self.label));
        command = command.mut_arg("samples", |option| option.help("Samples for each point"));
        for (id, help) in [
            ("p_final", "Probabilities that a state is final"),
            ("finals", "Exact numbers of final states"),
        ] {
            command = command.mut_arg(id, |option| option.help(help).hide(!self.has_laws()));
        }
        for parameter in &self.parameters {
            command = command.arg(parameter.option());
        }
        command.try_get_matches_from(arguments)
    }

    pub(super) fn obey(&self, matches: &ArgMatches) -> Result<Ending, Error> {
        let Arguments { merge, given, run } =
            Arguments::from_arg_matches(matches).map_err(Error::new)?;
        let default_out = Path::new("moore-results");
        if let Some(Merge::Merge(options)) = merge {
            return merge::merge(&options, default_out, &|settings| self.plan(settings));
        }
        let plan = self.plan(self.settings(&given, matches)?)?;
        run::execute(&[plan], &run, default_out, run::Report::None)
    }

    fn settings(&self, given: &Common, matches: &ArgMatches) -> Result<Settings, Error> {
        require!(
            self.has_laws() || (given.p_final.is_empty() && given.finals.is_empty()),
            "--p-final and --finals do not apply: this study has no law of final states"
        );
        let defaults =
            Defaults { letters: &self.letters, sizes: &self.sizes, samples: Some(self.samples) };
        let settings = Settings::new(self.name, given, defaults)?;
        let settings = Laws::settle(settings, given, &self.laws)?;
        let parameters = self.parameters.iter().map(|parameter| parameter.values(matches));
        let settings =
            settings.of_study(self.label, &parameters.collect::<Result<Vec<_>, _>>()?)?;
        if self.is_simple { Ok(settings) } else { settings.with(STATISTICS, &self.statistics) }
    }

    fn plan(&self, settings: Settings) -> Result<Plan, Error> {
        let name = self.name;
        require!(
            settings.experiment == name,
            "this is a shard of `{}`, not of `{name}`",
            settings.experiment
        );
        let statistics = match self.is_simple {
            true => Value::Null,
            false => serde_json::to_value(&self.statistics).map_err(Error::new)?,
        };
        let stored = settings.parameters()?;
        let stored_names = stored.iter().map(|parameter| parameter.name.as_str());
        let names = self.parameters.iter().map(|parameter| parameter.name);
        require!(
            settings.own::<Value>(STATISTICS)? == statistics && stored_names.eq(names),
            "this shard is from a version of `{name}` with other parameters or statistics"
        );
        Plan::with(Box::new(work::Sampling::new(self.clone(), &settings)?), settings)
    }
}

fn check_names<'a>(
    what: &str,
    names: impl Iterator<Item = &'a str>,
    taken: &[&'a str],
) -> Result<(), Error> {
    let mut taken = taken.to_vec();
    for name in names {
        require!(
            is_plain(name) && name.starts_with(char::is_alphabetic) && !taken.contains(&name),
            "a {what} cannot be named {name:?}: it needs a name of its own, which starts with a letter \
             and has only letters, digits, - and _"
        );
        taken.push(name);
    }
    Ok(())
}

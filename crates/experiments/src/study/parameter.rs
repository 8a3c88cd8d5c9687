//! A study's own options, each of which takes a list of values.

use std::fmt::Display;
use std::str::FromStr;

use clap::{Arg, ArgAction, ArgMatches};

use crate::Error;
use crate::claims::ParameterValues;
use crate::error::require;
use crate::sorting;

#[derive(Clone)]
pub(super) struct Parameter {
    pub(super) name: &'static str,
    help: &'static str,
    defaults: Vec<String>,
    /// Checks a value, and writes it in one way: `1.50` and `1.5` are the same run.
    normalize: fn(&str) -> Result<String, String>,
}

impl Parameter {
    pub(super) fn new<T>(
        name: &'static str,
        help: &'static str,
        defaults: impl IntoIterator<Item = T>,
    ) -> Self
    where
        T: FromStr + Display,
        T::Err: Display,
    {
        let defaults = defaults.into_iter().map(|value| value.to_string()).collect();
        let normalize = |text: &str| match text.trim().parse::<T>() {
            Ok(value) => Ok(value.to_string()),
            Err(error) => Err(error.to_string()),
        };
        Self { name, help, defaults, normalize }
    }

    pub(super) fn option(&self) -> Arg {
        Arg::new(self.name)
            .long(self.name)
            .value_name("VALUE,...")
            .help(format!("{} [default: {}]", self.help, self.defaults.join(",")))
            .help_heading("Parameters of this study")
            .value_delimiter(',')
            .allow_hyphen_values(true)
            .action(ArgAction::Append)
            .value_parser(self.normalize)
    }

    /// The values that were given, or else the default ones, in order and without repeats.
    pub(super) fn values(&self, matches: &ArgMatches) -> Result<ParameterValues, Error> {
        let name = self.name;
        let mut values: Vec<String> = match matches.get_many::<String>(name) {
            Some(given) => given.cloned().collect(),
            None => self.defaults.clone(),
        };
        require!(!values.is_empty(), "--{name} needs a value");
        for value in &values {
            require!(
                number(value).is_some() || is_word(value),
                "--{name} cannot be {value:?}: a value is a number, or starts with a letter or a \
                 digit and has no comma"
            );
        }
        sorting::sort_by(&mut values, Ord::cmp);
        values.dedup();
        sorting::sort_by(&mut values, |x, y| {
            let [x, y] = [x, y].map(|value| number(value).unwrap_or(f64::INFINITY));
            x.total_cmp(&y)
        });
        Ok(ParameterValues { name: name.to_owned(), values })
    }
}

pub(super) fn number(value: &str) -> Option<f64> {
    value.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A spreadsheet takes no such text for a formula, and a list can hold it.
fn is_word(value: &str) -> bool {
    value.starts_with(char::is_alphanumeric)
        && !value.contains(|c: char| c == ',' || c.is_control())
}

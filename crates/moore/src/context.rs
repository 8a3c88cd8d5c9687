//! What every step of a call carries: the options, the limits with their running clock, and scratch space.

use crate::refine::moore::Moore;
use crate::work::budget::{Budget, Limits};
use crate::{Algorithm, Form, NfaRun, Strategy};

/// The choices of a [`Minimizer`](crate::Minimizer), apart from its limits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) form: Form,
    pub(crate) is_single_threaded: bool,
    pub(crate) traces: bool,
    pub(crate) counts_iterations: bool,
    /// The only strategy that an NFA is given.
    pub(crate) forced: Option<Strategy>,
    #[cfg(feature = "named")]
    pub(crate) weights: crate::transducer::WeightOptions,
}

/// What outlives a call.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) moore: Moore,
    pub(crate) last_nfa_run: Option<NfaRun>,
}

pub(crate) struct Context<'a> {
    pub(crate) options: Options,
    pub(crate) budget: Budget<'static>,
    pub(crate) scratch: &'a mut Scratch,
}

impl Context<'_> {
    /// Runs a call under the default options and limits, with no count of iterations.
    pub(crate) fn with_defaults<T>(call: impl FnOnce(&mut Context<'_>) -> T) -> T {
        let budget = Budget::start(&Limits::default());
        call(&mut Context { options: Options::default(), budget, scratch: &mut Scratch::default() })
    }

    /// A context for one step, with the same limits and clock, and with some options changed.
    pub(crate) fn with(&mut self, change: impl FnOnce(&mut Options)) -> Context<'_> {
        let mut options = self.options;
        change(&mut options);
        Context { options, budget: self.budget.clone(), scratch: self.scratch }
    }

    /// A context for a step whose result is only an operand: trim, uncounted, and by the quickest algorithm.
    pub(crate) fn for_operand(&mut self) -> Context<'_> {
        self.with(|options| {
            options.algorithm = Algorithm::Auto;
            options.form = Form::Trim;
            options.counts_iterations = false;
        })
    }

    /// The form of the result, for inputs that are complete or not. An NFA never is.
    pub(crate) fn form_for(&self, is_complete: bool) -> Form {
        match self.options.form {
            Form::LikeInput if is_complete => Form::Complete,
            Form::LikeInput => Form::Trim,
            form => form,
        }
    }
}

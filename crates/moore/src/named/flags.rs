//! Obeying flag diacritics, as foma does when it reads the input side.
//!
//! A path carries a value for each feature. A flag on the input side tests or sets one, and reads
//! nothing. A flag on the output side writes nothing.

use std::borrow::Cow;

use automata_core::raw::NONE;
use foldhash::HashMap;

use super::NamedAutomaton;
use crate::collections::lists::Lists;
use crate::error::Cause;
use crate::format::parts::{Alphabet, FlagOperation, Label, NameId, Rebuilder};
use crate::format::{Document, Notes};
use crate::{Error, Minimizer};

/// A value's number from 1 on, negated after `@N…@`.
type Value = i32;
const UNSET: Value = 0;

/// A bit for each of the first features. Any others always count as members.
type Features = u128;

#[derive(Clone, Copy)]
struct Condition {
    operation: FlagOperation,
    feature: usize,
    value: Value,
    /// The feature that `@E…@` compares with.
    other: usize,
}

fn bit(feature: usize) -> Features {
    Features::checked_shl(1, feature as u32).unwrap_or(0)
}

impl Condition {
    /// The feature's value afterwards, if the condition holds.
    fn apply(self, values: &[Value]) -> Option<Value> {
        let old = values[self.feature];
        let is_compatible = old == self.value || old < 0 && old != -self.value;
        let holds = match self.operation {
            FlagOperation::Positive | FlagOperation::Clear => return Some(self.value),
            FlagOperation::Negative => return Some(-self.value),
            FlagOperation::Unify => return (old == UNSET || is_compatible).then_some(self.value),
            FlagOperation::Require if self.value == UNSET => old != UNSET,
            FlagOperation::Require => old == self.value,
            FlagOperation::Disallow if self.value == UNSET => old == UNSET,
            FlagOperation::Disallow => !is_compatible,
            FlagOperation::Equal => old == values[self.other],
        };
        holds.then_some(old)
    }

    /// The features that matter before it, given those that do after it.
    fn needs(self, later: Features) -> Features {
        match self.operation {
            FlagOperation::Positive | FlagOperation::Negative | FlagOperation::Clear => {
                later & !bit(self.feature)
            }
            _ => later | bit(self.feature) | bit(self.other),
        }
    }
}

/// The flags among an alphabet's names.
pub(super) struct Flags {
    by_name: Vec<Option<Condition>>,
    feature_count: usize,
}

impl Flags {
    pub(super) fn new(alphabet: &Alphabet) -> Self {
        fn number<'a>(numbers: &mut HashMap<&'a str, usize>, name: &'a str) -> usize {
            let next = numbers.len();
            *numbers.entry(name).or_insert(next)
        }
        let mut features = HashMap::default();
        let mut values = HashMap::default();
        let mut condition = |name: NameId| {
            let flag = alphabet.flag(name)?;
            let feature = number(&mut features, flag.feature);
            let value = flag.value.map_or(UNSET, |value| number(&mut values, value) as Value + 1);
            let compared = if flag.operation == FlagOperation::Equal { flag.value } else { None };
            let other = compared.map_or(feature, |other| number(&mut features, other));
            Some(Condition { operation: flag.operation, feature, value, other })
        };
        let by_name = alphabet.names().map(&mut condition).collect();
        Self { by_name, feature_count: features.len() }
    }

    fn get(&self, name: NameId) -> Option<Condition> {
        self.by_name[name.0 as usize]
    }

    pub(super) fn is_flag(&self, name: NameId) -> bool {
        self.get(name).is_some()
    }

    /// With the empty word in the place of each flag.
    fn erased(&self, label: Label) -> Label {
        let [input, output] = [label.input, label.output]
            .map(|name| if self.is_flag(name) { NameId::EMPTY } else { name });
        Label { input, output, ..label }
    }

    /// For each state, the features that some path from it tests before it sets them.
    fn live_features(&self, document: &Document) -> Vec<Features> {
        let states = 0..document.machine().state_count() as u32;
        let incoming =
            |source: u32| document.moves(source).map(move |arc| (arc.target, (source, arc.letter)));
        let sources = Lists::grouped(states.len(), || states.clone().flat_map(incoming));
        let mut live = vec![0; states.len()];
        let mut waiting: Vec<u32> = states.collect();
        while let Some(target) = waiting.pop() {
            for &(source, letter) in sources.get(target) {
                let later = live[target as usize];
                let needed = self
                    .get(document.letters().label(letter).input)
                    .map_or(later, |flag| flag.needs(later));
                if needed & !live[source as usize] != 0 {
                    live[source as usize] |= needed;
                    waiting.push(source);
                }
            }
        }
        live
    }
}

/// The values of all features, as one number. With 0, none is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct SettingId(u32);

/// Numbers the settings that have come up.
pub(super) struct Settings<'a> {
    flags: &'a Flags,
    values: Vec<Vec<Value>>,
    numbers: HashMap<Vec<Value>, SettingId>,
}

impl<'a> Settings<'a> {
    pub(super) fn new(flags: &'a Flags) -> Self {
        let mut this = Self { flags, values: Vec::new(), numbers: HashMap::default() };
        this.number(vec![UNSET; flags.feature_count]);
        this
    }

    fn number(&mut self, values: Vec<Value>) -> SettingId {
        *self.numbers.entry(values).or_insert_with_key(|values| {
            self.values.push(values.clone());
            SettingId(self.values.len() as u32 - 1)
        })
    }

    /// The setting after an input, unless that is a flag which fails.
    pub(super) fn after(&mut self, setting: SettingId, input: NameId) -> Option<SettingId> {
        let Some(flag) = self.flags.get(input) else { return Some(setting) };
        let mut values = self.values[setting.0 as usize].clone();
        values[flag.feature] = flag.apply(&values)?;
        Some(self.number(values))
    }

    /// With the features that no longer matter unset.
    fn keeping(&mut self, setting: SettingId, live: Features) -> SettingId {
        let old = &self.values[setting.0 as usize];
        let is_dropped = |feature: usize| bit(feature) & !live != 0;
        if (0..old.len()).all(|feature| old[feature] == UNSET || !is_dropped(feature)) {
            return setting;
        }
        let values = (0..old.len())
            .map(|feature| if is_dropped(feature) { UNSET } else { old[feature] })
            .collect();
        self.number(values)
    }

    fn bytes(&self) -> usize {
        self.values.len() * (64 + 2 * size_of::<Value>() * self.flags.feature_count)
    }
}

impl Minimizer {
    /// The same relation with no flags: each state is paired with the values that matter there.
    pub(super) fn obeying_flags<'a>(
        &self,
        input: &'a NamedAutomaton,
    ) -> Result<Cow<'a, NamedAutomaton>, Error> {
        const BYTES_PER_PLACE: usize = 64;
        const BYTES_PER_TRANSITION: usize = 48;
        if input.document.sketch().is_some() || !input.document.has_flags() {
            return Ok(Cow::Borrowed(input));
        }
        let document = input.document();
        let flags = Flags::new(document.letters());
        let live = flags.live_features(document);
        let mut settings = Settings::new(&flags);
        let mut result = Rebuilder::new(document, 0);
        for &label in &document.letters().labels {
            result.letter(flags.erased(label));
        }
        let budget = self.budget();
        // The first place is a new start, which leads to the initial states.
        let mut places = vec![(NONE, SettingId::default())];
        let mut numbers = HashMap::default();
        let mut moves = Vec::new();
        let mut done = 0;
        let mut transitions = 0;
        while let Some(&(state, setting)) = places.get(done) {
            for (label, target) in leaving(document, state) {
                let Some(next) = settings.after(setting, label.input) else { continue };
                let place = (target, settings.keeping(next, live[target as usize]));
                let number = *numbers.entry(place).or_insert_with(|| {
                    places.push(place);
                    places.len() as u32 - 1
                });
                moves.push((flags.erased(label), number));
            }
            transitions += moves.len();
            let output =
                if state == NONE { 0.into() } else { document.machine().output(state.into()) };
            result.state(&document.final_weights(output), moves.drain(..));
            done += 1;
            if let Some(limit) = self.state_limit.filter(|&limit| places.len() > limit) {
                return Err(Error(Cause::ProductTooLarge { limit }));
            }
            budget.check(
                BYTES_PER_PLACE * places.len()
                    + BYTES_PER_TRANSITION * transitions
                    + settings.bytes(),
            )?;
        }
        Ok(Cow::Owned(input.derived(result.finish()?, Notes::new())))
    }
}

/// A state's labels and targets. From `NONE`, the empty word leads to each initial state.
pub(super) fn leaving(document: &Document, state: u32) -> Vec<(Label, u32)> {
    if state == NONE {
        document
            .machine()
            .initial_states()
            .iter()
            .map(|start| (Label::EPSILON, start.get()))
            .collect()
    } else {
        document
            .moves(state)
            .map(|arc| (document.letters().label(arc.letter), arc.target))
            .collect()
    }
}

//! Obeying flag diacritics, as foma does when it reads the input side.
//!
//! A path carries a value for each feature. A flag on the input side tests or sets one, and reads
//! nothing. A flag on the output side writes nothing.

use std::borrow::Cow;

use automata_core::raw::NONE;
use foldhash::HashMap;

use crate::Error;
use crate::collections::lists::Lists;
use crate::collections::search::Search;
use crate::format::Document;
use crate::format::parts::{Alphabet, FlagOperation, Label, NameId, Rebuilder, Seam};
use crate::work::budget::Budget;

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
pub(crate) struct Flags {
    by_name: Vec<Option<Condition>>,
    feature_count: usize,
}

impl Flags {
    pub(crate) fn new(alphabet: &Alphabet) -> Self {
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

    pub(crate) fn is_flag(&self, name: NameId) -> bool {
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
pub(crate) struct SettingId(u32);

/// Numbers the settings that have come up.
pub(crate) struct Settings<'a> {
    flags: &'a Flags,
    search: Search<Box<[Value]>>,
}

impl<'a> Settings<'a> {
    pub(crate) fn new(flags: &'a Flags) -> Self {
        Self { flags, search: Search::new([vec![UNSET; flags.feature_count].into()]) }
    }

    fn number(&mut self, values: Box<[Value]>) -> SettingId {
        SettingId(self.search.reach(values, ()))
    }

    /// The setting after an input, unless that is a flag which fails.
    pub(crate) fn after(&mut self, setting: SettingId, input: NameId) -> Option<SettingId> {
        let Some(flag) = self.flags.get(input) else { return Some(setting) };
        let mut values = self.search.nodes()[setting.0 as usize].clone();
        values[flag.feature] = flag.apply(&values)?;
        Some(self.number(values))
    }

    /// A setting with the features that no longer matter unset.
    fn keeping(&mut self, setting: SettingId, live: Features) -> SettingId {
        let old = &self.search.nodes()[setting.0 as usize];
        let is_dropped = |feature: usize| bit(feature) & !live != 0;
        if (0..old.len()).all(|feature| old[feature] == UNSET || !is_dropped(feature)) {
            return setting;
        }
        let values = (0..old.len())
            .map(|feature| if is_dropped(feature) { UNSET } else { old[feature] })
            .collect();
        self.number(values)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.search.bytes()
            + self.search.nodes().len() * size_of::<Value>() * (self.flags.feature_count + 4)
    }
}

/// A state, and the values of the flags on the way there.
pub(crate) type Configuration = (u32, SettingId);

/// Removes the flags and keeps the relation: each state is paired with the values that matter there.
pub(crate) fn obeyed<'a>(
    document: Cow<'a, Document>,
    budget: &Budget<'_>,
) -> Result<Cow<'a, Document>, Error> {
    /// What a transition takes in the result, and while that is put together.
    const BYTES_PER_TRANSITION: usize = 48;
    if !document.has_flags() {
        return Ok(document);
    }
    let flags = Flags::new(document.letters());
    let live = flags.live_features(&document);
    let mut settings = Settings::new(&flags);
    let mut result = Rebuilder::new(&document, 0);
    for &label in &document.letters().labels {
        result.letter(flags.erased(label));
    }
    // The root is a new start, which leads to the initial states.
    let mut search = Search::<Configuration>::new([(NONE, SettingId::default())]);
    let mut moves = Vec::new();
    let mut transitions = 0;
    while let Some((state, setting)) = search.visit() {
        for (label, target) in Rebuilder::moves_of(&document, state) {
            let Some(next) = settings.after(setting, label.input) else { continue };
            let next = settings.keeping(next, live[target as usize]);
            moves.push((flags.erased(label), search.reach((target, next), ())));
        }
        transitions += moves.len();
        let output = if state == NONE { 0.into() } else { document.machine().output(state.into()) };
        result.state(&document.final_weights(output), moves.drain(..));
        search.check(budget, BYTES_PER_TRANSITION * transitions + settings.bytes())?;
    }
    Ok(Cow::Owned(result.finish()?))
}

//! What every reader collects, and its one way to a [`Document`].

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::Hash;

use foldhash::HashMap;

use super::twins::{self, Twin};
use super::{Alphabet, Document, EPSILON, Hints, Label, Listing, MAX_EXPANSION, Machine};
use super::{CharSet, Conventions, Names, OutputName, Refinement, StateNames, View, Weight};
use super::{Fault, Spot, quoted};
use crate::document::Setting;
use crate::message;
use crate::ordered::OrderedArcs;
use crate::raw::{self, Labels, NONE};
use crate::{
    Automaton, ErrorKind, Kind, Letter, MAX_STATES, Nfa, Output, StateId, TransitionStructure,
};

/// Numbers names in the order in which they are met.
#[derive(Clone, Debug)]
pub(crate) struct Numbering<T>(HashMap<T, u32>);

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<T: Hash + Eq> Numbering<T> {
    pub(crate) fn number(&mut self, name: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(name).or_insert(next)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The names in the given order, and the position there of each number.
    pub(crate) fn sorted(self, order: impl Fn(&T, &T) -> Ordering) -> (Vec<T>, Vec<u32>) {
        let mut entries: Vec<(T, u32)> = self.0.into_iter().collect();
        entries.sort_unstable_by(|x, y| order(&x.0, &y.0));
        let mut ranks = vec![0; entries.len()];
        for (rank, entry) in (0..).zip(&entries) {
            ranks[entry.1 as usize] = rank;
        }
        (entries.into_iter().map(|entry| entry.0).collect(), ranks)
    }
}

/// Counts the transitions that a file's shorthands stand for, before any is made.
#[derive(Debug, Default)]
pub(crate) struct Expansion(usize);

impl Expansion {
    /// Notes that one written transition stands for `count`.
    pub(crate) fn add(&mut self, count: usize, spot: Spot) -> Result<(), Fault> {
        self.0 = self.0.saturating_add(count.saturating_sub(1));
        if self.0 > MAX_EXPANSION {
            return Err(spot
                .fault(format!(
                    "wildcards, ranges, formulas, defaults or node sets expand past the limit of \
                     {MAX_EXPANSION} transitions"
                ))
                .limit());
        }
        Ok(())
    }
}

/// An automaton as it was read: letters and outputs are numbered as they came.
#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub(crate) kind: Kind,
    pub(crate) states: StateNames,
    pub(crate) state_count: usize,
    pub(crate) initial: Vec<u32>,
    /// A label may be there several times.
    pub(crate) alphabet: Alphabet,
    /// The plain letter of each name, or `NONE`.
    plain_letters: Vec<u32>,
    /// (source, letter, target).
    pub(crate) arcs: Vec<(u32, u32, u32)>,
    /// An acceptor's arcs, in the place of `arcs`, for as long as a reader of large files finds them in order.
    pub(crate) ordered: OrderedArcs,
    /// (state, output), of which a state's last counts. `NONE` makes it non-final.
    pub(crate) state_outputs: Vec<(u32, u32)>,
    pub(crate) conventions: Conventions,
    pub(crate) hints: Hints,
    pub(crate) listing: Listing,
    outputs: Numbering<OutputName>,
    /// The outputs of lone final weights, which are found here without making a list.
    lone_weights: HashMap<Weight, u32>,
    /// Each arc's place and output, kept for Moore and Mealy machines alone.
    arc_details: Vec<(Spot, u32)>,
}

impl Draft {
    pub(crate) fn new(kind: Kind) -> Self {
        Self {
            kind,
            states: StateNames::Unnamed,
            state_count: 0,
            initial: Vec::new(),
            alphabet: Alphabet::default(),
            plain_letters: Vec::new(),
            arcs: Vec::new(),
            ordered: OrderedArcs::default(),
            state_outputs: Vec::new(),
            conventions: Conventions::default(),
            hints: Hints::default(),
            listing: Listing::default(),
            outputs: Numbering::default(),
            lone_weights: HashMap::default(),
            arc_details: Vec::new(),
        }
    }

    /// With a document's states and all that is known of its source, but no letters and no transitions.
    pub(crate) fn like(document: &Document) -> Self {
        let Document { machine, states, conventions, hints, listing, .. } = document;
        Self {
            states: states.clone(),
            state_count: machine.state_count(),
            initial: machine.initial_states().iter().map(|state| state.get()).collect(),
            conventions: conventions.clone(),
            hints: hints.clone(),
            listing: listing.clone(),
            ..Self::new(machine.kind())
        }
    }

    /// Adds a view's outputs, and its transitions on the `letters` that stand for each of its own,
    /// and after those perhaps for the empty word.
    pub(super) fn copy_moves(
        &mut self,
        view: &View<'_>,
        letters: &[Vec<u32>],
        output: impl Fn(&mut Self, Output) -> u32,
    ) -> Result<(), super::FormatError> {
        let empty_word =
            letters.get(view.alphabet.labels.len()).map_or(&[EPSILON][..], Vec::as_slice);
        let letters = |letter: u32| letters.get(letter as usize).map_or(empty_word, Vec::as_slice);
        let mut expansion = Expansion::default();
        let mut counts = view.all_arcs().map(|arc| letters(arc.letter).len());
        counts
            .try_for_each(|count| expansion.add(count, Spot::default()))
            .map_err(|fault| fault.locate(""))?;
        let outputs: HashMap<_, _> =
            view.used_outputs().into_iter().map(|x| (x, output(self, x))).collect();
        for state in view.states() {
            if self.kind == Kind::Moore || view.is_final(state) {
                self.state_outputs.push((state, outputs[&view.output(state)]));
            }
            for arc in view.arcs(state) {
                let output = if self.kind == Kind::Mealy { outputs[&arc.output] } else { 0 };
                for &letter in letters(arc.letter) {
                    self.add_arc((state, letter, arc.target), output, Spot::default());
                }
            }
        }
        Ok(())
    }

    pub(crate) fn name_states(&mut self, names: Names<'_>) {
        self.state_count = names.len();
        self.states = StateNames::Text(names.into_vec().into_iter().map(Into::into).collect());
    }

    /// Names the letters of the arcs so far, which are numbered as in `names`.
    pub(crate) fn name_letters(&mut self, names: Names<'_>, is_epsilon: impl Fn(&str) -> bool) {
        let letter = |name: &str| if is_epsilon(name) { EPSILON } else { self.letter(name) };
        let letters: Vec<u32> = names.into_vec().iter().map(AsRef::as_ref).map(letter).collect();
        for arc in self.arcs.iter_mut() {
            arc.1 = letters[arc.1 as usize];
        }
    }

    /// A state's label, or else its name.
    pub(crate) fn label(&self, state: u32) -> Cow<'_, str> {
        let labels = self.listing.labels.as_ref();
        labels.map_or_else(
            || self.states.name(state),
            |labels| labels[state as usize].as_str().into(),
        )
    }

    /// Notes that the file describes the states in the order of `states`, which may repeat or leave
    /// out some. Only small automata are ever listed for a reader.
    pub(crate) fn set_file_order(&mut self, states: impl Iterator<Item = u32>) {
        const MOST_STATES: usize = 1 << 10;
        if self.state_count <= MOST_STATES {
            let mut seen = vec![false; self.state_count];
            let all = states.chain(0..self.state_count as u32);
            self.listing.order =
                Some(all.filter(|&q| !std::mem::replace(&mut seen[q as usize], true)).collect());
        }
    }

    /// Notes that the file describes a state where it lists the state's transitions.
    pub(crate) fn order_by_sources(&mut self) {
        let arcs = std::mem::take(&mut self.arcs);
        let ordered = std::mem::take(&mut self.ordered);
        self.set_file_order(ordered.sources().chain(arcs.iter().map(|arc| arc.0)));
        self.arcs = arcs;
        self.ordered = ordered;
    }

    /// The empty name is the empty word.
    pub(crate) fn letter(&mut self, name: &str) -> u32 {
        let name = self.alphabet.intern(name);
        self.labelled(Label::plain(name))
    }

    pub(crate) fn character(&mut self, c: char) -> u32 {
        self.letter(c.encode_utf8(&mut [0; 4]))
    }

    /// A letter of an acceptor. Sets may overlap each other, and letters that are characters.
    pub(crate) fn set_letter(&mut self, members: CharSet) -> u32 {
        let name = self.alphabet.intern_set(members);
        self.labelled(Label::plain(name))
    }

    /// Replaces the sets by the classes that they cut each other into.
    fn split_sets(&mut self) -> Result<(), Fault> {
        let old = std::mem::take(&mut self.alphabet);
        let arcs = std::mem::take(&mut self.arcs);
        let sets: Vec<_> = old.labels.iter().map(|label| old.characters(label.input)).collect();
        let members: Vec<&CharSet> = sets.iter().flatten().map(AsRef::as_ref).collect();
        self.conventions.sample.get_or_insert_with(|| {
            let listed = members.iter().copied().filter(|set| set.len() <= super::SHORT_RANGE);
            CharSet::union(listed.chain([&CharSet::printable_ascii()]))
        });
        let Refinement { classes, of_set } = Refinement::new(&members)?;
        self.plain_letters.clear();
        let classes: Vec<u32> = classes.into_iter().map(|class| self.set_letter(class)).collect();
        let mut of_set = of_set.into_iter();
        let letters =
            |(label, set): (&Label, &Option<_>)| match set.as_ref().and_then(|_| of_set.next()) {
                Some(own) => own.into_iter().map(|class| classes[class as usize]).collect(),
                // The empty word may be a letter.
                None => {
                    let name = self.alphabet.intern(old.name(label.input));
                    self.alphabet.labels.push(Label::plain(name));
                    vec![self.alphabet.labels.len() as u32 - 1]
                }
            };
        let letters: Vec<Vec<u32>> = old.labels.iter().zip(&sets).map(letters).collect();
        let letters =
            |letter: u32| letters.get(letter as usize).map_or(&[EPSILON][..], Vec::as_slice);
        let mut expansion = Expansion::default();
        for arc in arcs.iter() {
            expansion.add(letters(arc.1).len(), Spot::default())?;
        }
        for (source, letter, target) in arcs {
            self.arcs.extend(letters(letter).iter().map(|&letter| (source, letter, target)));
        }
        Ok(())
    }

    /// A letter with this label.
    #[inline]
    pub(crate) fn labelled(&mut self, label: Label) -> u32 {
        let labels = &mut self.alphabet.labels;
        let name = label.input.0 as usize;
        let next = labels.len() as u32;
        let letter = match label {
            Label::EPSILON => EPSILON,
            _ if label.is_plain() => {
                self.plain_letters.resize(self.plain_letters.len().max(name + 1), NONE);
                self.plain_letters[name] = self.plain_letters[name].min(next);
                self.plain_letters[name]
            }
            _ => next,
        };
        if letter == next {
            labels.push(label);
        }
        letter
    }

    /// An output of a machine. In an acceptor, "" is that of a final state with no weight.
    pub(crate) fn output(&mut self, name: &str) -> u32 {
        match self.kind {
            Kind::Acceptor => self.final_weights([Weight::ZERO]),
            _ => self.outputs.number(OutputName::Text(name.to_owned())),
        }
    }

    /// The output of an acceptor's state with these final weights.
    pub(crate) fn final_weights(&mut self, weights: impl IntoIterator<Item = Weight>) -> u32 {
        let mut weights = weights.into_iter().fuse();
        let first = weights.next();
        let second = weights.next();
        let all = first.into_iter().chain(second).chain(weights);
        let number = || self.outputs.number(OutputName::of_weights(all));
        match (first, second) {
            (Some(lone), None) => *self.lone_weights.entry(lone).or_insert_with(number),
            _ => number(),
        }
    }

    /// Gives a state an output. In an acceptor this makes it final, and "" is no weight.
    pub(crate) fn set_output(&mut self, state: u32, name: &str) {
        let output = self.output(name);
        self.state_outputs.push((state, output));
    }

    /// Adds a transition. `output` matters in a Mealy machine alone.
    #[inline]
    pub(crate) fn add_arc(&mut self, arc: (u32, u32, u32), output: u32, spot: Spot) {
        self.arcs.push(arc);
        if self.kind != Kind::Acceptor {
            self.arc_details.push((spot, output));
        }
    }

    /// Moves the arcs from `ordered` to `arcs`.
    pub(crate) fn list_arcs(&mut self) {
        if !self.ordered.is_empty() {
            self.arcs = std::mem::take(&mut self.ordered).into_triples();
        }
    }

    /// There must be an initial state.
    pub(crate) fn finish(mut self) -> Result<Document, Fault> {
        self.initial.sort_unstable();
        self.initial.dedup();
        if self.alphabet.has_set_names() {
            self.split_sets()?;
        }
        let mut alphabet = std::mem::take(&mut self.alphabet);
        let ranks = alphabet.sort();
        self.ordered.rename_letters(&ranks);
        if !ranks.iter().copied().eq(0..ranks.len() as u32) {
            for arc in self.arcs.iter_mut() {
                arc.1 = ranks.get(arc.1 as usize).copied().unwrap_or(EPSILON);
            }
        }
        let (outputs, state_outputs) = self.settle_outputs()?;
        let mut twins = Vec::new();
        let machine = match self.structure(alphabet.labels.len())? {
            Some(structure) => {
                twins = twins::of_structure(&structure, &self.arcs);
                let labels = match self.kind {
                    Kind::Acceptor => Labels::tokens(state_outputs),
                    Kind::Moore => Labels::Moore(state_outputs),
                    Kind::Mealy => Labels::Mealy(
                        self.slot_outputs(&structure).ok_or_else(|| self.choice(&alphabet))?,
                    ),
                };
                Machine::Deterministic(Automaton::new(structure, labels)?)
            }
            None if self.kind == Kind::Acceptor => Machine::Nondeterministic(self.nfa(
                alphabet.labels.len(),
                &state_outputs,
                &mut twins,
            )?),
            None => return Err(self.choice(&alphabet)),
        };
        let had_lost_twins = self.conventions.lost_twins;
        self.conventions.lost_twins |= !twins.is_empty();
        // Words over sets have no weights, and a part of the twins is of no use.
        let Conventions { is_text, has_formulas, sample, .. } = &self.conventions;
        if had_lost_twins
            || *is_text
            || *has_formulas
            || sample.is_some()
            || self.kind != Kind::Acceptor
        {
            twins.clear();
        }
        self.listing.twins = twins.into();
        let Self { states, conventions, hints, listing, .. } = self;
        Ok(Document {
            states,
            conventions,
            hints,
            listing,
            ..Document::new(machine, alphabet, outputs)
        })
    }

    /// The outputs' names in order, and each state's output.
    fn settle_outputs(&mut self) -> Result<(Vec<OutputName>, Vec<u32>), Fault> {
        let accepts = self.kind == Kind::Acceptor;
        let (mut names, ranks) = std::mem::take(&mut self.outputs).sorted(OutputName::order);
        // An acceptor's output 0 is for the states that are not final.
        let absent = if self.kind == Kind::Moore { NONE } else { 0 };
        let rank = |output: u32| {
            ranks.get(output as usize).map_or(absent, |rank| rank + u32::from(accepts))
        };
        if accepts {
            names.insert(0, OutputName::Weights(Vec::new()));
        }
        for detail in self.arc_details.iter_mut() {
            detail.1 = rank(detail.1);
        }
        let mut outputs = vec![absent; self.state_count];
        for &(state, output) in self.state_outputs.iter() {
            outputs[state as usize] = rank(output);
        }
        match outputs.iter().position(|&output| output == NONE) {
            Some(state) => Err(Fault::whole(format!(
                "state {} has no output",
                quoted(&self.states.name(state as u32))
            ))),
            None => Ok((names, outputs)),
        }
    }

    /// The structure, unless it is not deterministic.
    fn structure(&mut self, letters: usize) -> Result<Option<TransitionStructure>, Fault> {
        if !self.ordered.is_empty()
            && let [initial] = self.initial[..]
            && self.state_count.max(letters) <= MAX_STATES
        {
            match std::mem::take(&mut self.ordered).into_rows(self.state_count, letters) {
                Ok(rows) => {
                    return Ok(Some(
                        TransitionStructure::new(rows).with_initial(StateId::new(initial))?,
                    ));
                }
                Err(ordered) => self.ordered = ordered,
            }
        }
        self.list_arcs();
        if self.initial.len() > 1 || self.arcs.iter().any(|arc| arc.1 == EPSILON) {
            return Ok(None);
        }
        match TransitionStructure::from_triples(self.state_count, letters, &self.arcs) {
            Err(error) if error.kind() == ErrorKind::NotDeterministic => Ok(None),
            Ok(structure)
                if self.counts_twins() && structure.transition_count() < self.arcs.len() =>
            {
                Ok(None)
            }
            structure => Ok(Some(structure?.with_initial(StateId::new(self.initial[0]))?)),
        }
    }

    /// Whether two transitions that are alike are two paths, whose weights add up.
    fn counts_twins(&self) -> bool {
        self.kind == Kind::Acceptor && self.conventions.semiring == Some(super::Semiring::Log)
    }

    /// A Mealy machine's output in each slot, unless a transition has two.
    fn slot_outputs(&self, structure: &TransitionStructure) -> Option<Vec<u32>> {
        let mut outputs = vec![NONE; structure.transition_count()];
        for (&(source, letter, _), &(_, output)) in self.arcs.iter().zip(&self.arc_details) {
            let former = std::mem::replace(
                &mut outputs[structure.rows.slot(source as usize, letter)?],
                output,
            );
            if former != NONE && former != output {
                return None;
            }
        }
        Some(outputs)
    }

    /// Points at the first choice that a Moore or Mealy machine offers.
    fn choice(&self, alphabet: &Alphabet) -> Fault {
        let problem = format!("this {} machine is not deterministic", self.kind);
        let mut seen = HashMap::default();
        for (&(source, letter, target), &(spot, output)) in self.arcs.iter().zip(&self.arc_details)
        {
            let cause = match alphabet.labels.get(letter as usize) {
                None => "reads the empty word".to_owned(),
                Some(_)
                    if *seen.entry((source, letter)).or_insert((target, output))
                        == (target, output) =>
                {
                    continue;
                }
                Some(&label) => format!("has two transitions on {}", quoted(&alphabet.text(label))),
            };
            return spot
                .fault(format!("{problem}: state {} {cause}", quoted(&self.states.name(source))));
        }
        Fault::whole(message!(
            format!("{problem}: it has several initial states; choose one with "),
            Setting::Initial
        ))
    }

    /// The transitions that repeat another, and do not count, join `twins`.
    fn nfa(
        &mut self,
        letters: usize,
        outputs: &[u32],
        twins: &mut Vec<Twin>,
    ) -> Result<Nfa, Fault> {
        let mut nfa = Nfa::new(self.state_count, letters)?;
        for &state in self.initial.iter() {
            nfa.add_initial(StateId::new(state))?;
        }
        for (state, &output) in (0..).zip(outputs) {
            nfa.set_output(StateId::new(state), Output::new(output))?;
        }
        let arcs = std::mem::take(&mut self.arcs);
        let (starts, mut moves) =
            raw::bucket(self.state_count, || arcs.iter().map(|&(p, a, q)| (p, (a, q))));
        drop(arcs);
        for (source, ends) in (0..).zip(starts.windows(2)) {
            let row = &mut moves[ends[0] as usize..ends[1] as usize];
            row.sort_unstable();
            for repeats in row.chunk_by(|x, y| x == y && !self.counts_twins()) {
                let (letter, target) = repeats[0];
                twins.extend(std::iter::repeat_n((source, letter, target), repeats.len() - 1));
                let letter = (letter != EPSILON).then_some(Letter::new(letter));
                nfa.add_transition(StateId::new(source), letter, StateId::new(target))?;
            }
        }
        Ok(nfa)
    }
}

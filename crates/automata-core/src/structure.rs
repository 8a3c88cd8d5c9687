//! States and transitions, without final states or outputs.

use crate::error::{Cause, check_counts, check_length, check_limit, check_range};
use crate::raw::{self, Rows, SparseIndex};
use crate::{Error, Letter, MAX_TRANSITIONS, StateId, canonical};

/// A deterministic transition structure: states, letters, an initial state and transitions.
///
/// A complete structure takes 4 bytes a transition. A partial one takes 8 bytes a transition and
/// 4 a state, however large its alphabet. Equality compares numberings, not languages.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TransitionStructure {
    pub(crate) rows: Rows,
    pub(crate) initial: StateId,
    pub(crate) canonical: bool,
}

/// One transition of a [`TransitionStructure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transition {
    /// The state that it leaves.
    pub source: StateId,
    /// The letter that it reads.
    pub letter: Letter,
    /// The state that it enters.
    pub target: StateId,
}

impl TransitionStructure {
    /// A complete structure in which `table[q * letters + a]` is the target of state `q` on letter
    /// `a`. The initial state is 0. Takes O(table) time and keeps the table without copying it.
    ///
    /// # Errors
    /// If there are no states, a size is past its limit, the table's length is wrong or a target
    /// is out of range.
    pub fn from_table(states: usize, letters: usize, table: Vec<u32>) -> Result<Self, Error> {
        check_length("targets", raw::table_len(states, letters)?, table.len())?;
        check_range("target", table.iter().copied().max().unwrap_or(0), states)?;
        Ok(Self::new(Rows {
            state_count: states,
            letter_count: letters,
            targets: table,
            sparse: None,
        }))
    }

    /// A structure, complete or not, from `(source, letter, target)` triples in any order. The
    /// initial state is 0. A repeated triple counts once. Takes O(n + m log k) time.
    ///
    /// ```
    /// # use moore::{Letter, StateId, TransitionStructure};
    /// let structure = TransitionStructure::from_transitions(2, 50_000, [(0, 49_999, 1)])?;
    /// assert_eq!(structure.run([Letter::new(49_999)]), Some(StateId::new(1)));
    /// assert_eq!(structure.run([Letter::new(7)]), None);
    /// # Ok::<(), moore::BuildError>(())
    /// ```
    ///
    /// # Errors
    /// If there are no states, a size is past its limit, a number is out of range or a state has
    /// two targets for one letter.
    pub fn from_transitions(
        states: usize,
        letters: usize,
        transitions: impl IntoIterator<Item = (u32, u32, u32)>,
    ) -> Result<Self, Error> {
        Self::from_triples(states, letters, &transitions.into_iter().collect::<Vec<_>>())
    }

    pub(crate) fn from_triples(
        states: usize,
        letters: usize,
        triples: &[(u32, u32, u32)],
    ) -> Result<Self, Error> {
        check_counts(states, letters)?;
        check_limit("transitions", triples.len() as u128, MAX_TRANSITIONS)?;
        for &(source, letter, target) in triples {
            check_range("source", source, states)?;
            check_range("letter", letter, letters)?;
            check_range("target", target, states)?;
        }
        let rows = match fill_table(states, letters, triples) {
            Some(targets) => {
                Rows { state_count: states, letter_count: letters, targets, sparse: None }
            }
            None => sort_rows(states, letters, triples)?,
        };
        Ok(Self::new(rows))
    }

    pub(crate) fn new(rows: Rows) -> Self {
        Self { canonical: canonical::is_breadth_first(&rows), rows, initial: StateId::new(0) }
    }

    /// The same structure with another initial state.
    ///
    /// # Errors
    /// If the state does not exist.
    pub fn with_initial(mut self, initial: StateId) -> Result<Self, Error> {
        check_range("initial state", initial.get(), self.state_count())?;
        if initial != self.initial {
            self.initial = initial;
            self.canonical = initial.get() == 0 && canonical::is_breadth_first(&self.rows);
        }
        Ok(self)
    }

    /// The number of states, n.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.rows.state_count
    }

    /// The number of letters, k.
    #[inline]
    pub fn letter_count(&self) -> usize {
        self.rows.letter_count
    }

    /// The number of transitions, m.
    pub fn transition_count(&self) -> usize {
        self.rows.targets.len()
    }

    /// The initial state.
    pub fn initial(&self) -> StateId {
        self.initial
    }

    /// Whether every state has a transition on every letter. O(1).
    pub fn is_complete(&self) -> bool {
        self.rows.sparse.is_none()
    }

    /// Whether all states are accessible and numbered breadth-first, letters in order. O(1).
    pub fn is_canonical(&self) -> bool {
        self.canonical
    }

    /// Every state, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.state_count() as u32).map(StateId::new)
    }

    /// The target of a transition, if there is one. O(1) if complete, else O(log k).
    #[inline]
    pub fn target(&self, state: StateId, letter: Letter) -> Option<StateId> {
        let slot = self.rows.slot(state.index(), letter.get())?;
        Some(StateId::new(self.rows.targets[slot]))
    }

    /// The transitions that leave a state, by increasing letter.
    ///
    /// # Panics
    /// If the state does not exist.
    #[inline]
    pub fn transitions_from(
        &self,
        source: StateId,
    ) -> impl ExactSizeIterator<Item = Transition> + Clone {
        self.rows.row(source.index()).map(move |(letter, target)| Transition {
            source,
            letter: Letter::new(letter),
            target: StateId::new(target),
        })
    }

    /// Every transition, by source and then by letter.
    pub fn transitions(&self) -> impl Iterator<Item = Transition> + Clone {
        self.states().flat_map(|state| self.transitions_from(state))
    }

    /// The state that a word leads to from the initial state, unless a transition is missing.
    pub fn run(&self, word: impl IntoIterator<Item = Letter>) -> Option<StateId> {
        word.into_iter().try_fold(self.initial, |state, letter| self.target(state, letter))
    }
}

/// The complete table, if the triples fill each of its cells once.
fn fill_table(states: usize, letters: usize, triples: &[(u32, u32, u32)]) -> Option<Vec<u32>> {
    if states.checked_mul(letters) != Some(triples.len()) {
        return None;
    }
    let mut table = raw::filled(triples.len(), raw::NONE);
    for &(source, letter, target) in triples {
        table[source as usize * letters + letter as usize] = target;
    }
    (!table.contains(&raw::NONE)).then_some(table)
}

fn sort_rows(
    states: usize,
    letter_count: usize,
    triples: &[(u32, u32, u32)],
) -> Result<Rows, Error> {
    let (mut starts, mut arcs) =
        raw::bucket(states, || triples.iter().map(|&(p, a, q)| (p, (a, q))));
    let mut letters = raw::with_capacity(arcs.len());
    let mut targets = raw::with_capacity(arcs.len());
    for state in 0..states {
        let row = &mut arcs[starts[state] as usize..starts[state + 1] as usize];
        starts[state] = targets.len() as u32;
        row.sort_unstable();
        for same_letter in row.chunk_by(|x, y| x.0 == y.0) {
            let (letter, target) = same_letter[0];
            if same_letter[same_letter.len() - 1].1 != target {
                return Err(Cause::NotDeterministic { state: state as u32, letter }.into());
            }
            letters.push(letter);
            targets.push(target);
        }
    }
    starts[states] = targets.len() as u32;
    Ok(Rows::from_sparse(letter_count, SparseIndex { starts, letters }, targets))
}

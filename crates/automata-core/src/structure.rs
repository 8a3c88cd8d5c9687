//! States and transitions, without final states or outputs.

use crate::arrays::{self, Rows, SparseIndex};
use crate::error::{Cause, check_counts, check_length, check_limit, check_range};
use crate::{Error, Letter, MAX_TRANSITIONS, StateId};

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
    #[inline]
    pub fn from_table(states: usize, letters: usize, table: Vec<u32>) -> Result<Self, Error> {
        check_length("targets", arrays::table_len(states, letters)?, table.len())?;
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

    #[inline]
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

    /// A structure from each state's number of transitions, and as many letters and targets. Rows in order
    /// keep those arrays.
    #[cfg(feature = "serde")]
    pub(crate) fn from_degrees(
        letter_count: usize,
        degrees: &[u32],
        letters: Vec<u32>,
        targets: Vec<u32>,
    ) -> Result<Self, Error> {
        check_counts(degrees.len(), letter_count)?;
        check_limit("transitions", targets.len() as u128, MAX_TRANSITIONS)?;
        let mut starts = arrays::with_capacity(degrees.len() + 1);
        starts.push(0);
        for degree in degrees {
            starts.push(starts[starts.len() - 1] + degree);
        }
        let index = SparseIndex { starts, letters };
        if !arrays::rows_increase(&index.starts, &index.letters) {
            let sources = (0..)
                .zip(degrees)
                .flat_map(|(state, &degree)| std::iter::repeat_n(state, degree as usize));
            let triples = sources.zip(index.letters).zip(targets).map(|((p, a), q)| (p, a, q));
            return Self::from_transitions(degrees.len(), letter_count, triples);
        }
        if let Some((letter, target)) =
            index.letters.iter().copied().max().zip(targets.iter().copied().max())
        {
            check_range("letter", letter, letter_count)?;
            check_range("target", target, degrees.len())?;
        }
        Ok(Self::new(Rows::from_sparse(letter_count, index, targets)))
    }

    #[inline]
    pub(crate) fn new(rows: Rows) -> Self {
        Self { canonical: rows.is_breadth_first(), rows, initial: StateId::new(0) }
    }

    /// From rows that are accessible and numbered breadth-first from state 0.
    #[inline]
    pub(crate) fn canonical(rows: Rows) -> Self {
        debug_assert!(rows.is_breadth_first());
        Self { rows, initial: StateId::new(0), canonical: true }
    }

    /// Gives the structure another initial state.
    ///
    /// # Errors
    /// If the state does not exist.
    #[inline]
    pub fn with_initial(mut self, initial: StateId) -> Result<Self, Error> {
        check_range("initial state", initial.get(), self.state_count())?;
        if initial != self.initial {
            self.initial = initial;
            self.canonical = initial.get() == 0 && self.rows.is_breadth_first();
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
    #[inline]
    pub fn transition_count(&self) -> usize {
        self.rows.targets.len()
    }

    /// The initial state.
    #[inline]
    pub fn initial(&self) -> StateId {
        self.initial
    }

    /// Whether every state has a transition on every letter. O(1).
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.rows.sparse.is_none()
    }

    /// Whether all states are accessible and numbered breadth-first, letters in order. O(1).
    #[inline]
    pub fn is_canonical(&self) -> bool {
        self.canonical
    }

    /// Every state, in order.
    #[inline]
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
    #[inline]
    pub fn transitions(&self) -> impl Iterator<Item = Transition> + Clone {
        self.states().flat_map(|state| self.transitions_from(state))
    }

    /// The state that a word leads to from the initial state, unless a transition is missing.
    pub fn run(&self, word: impl IntoIterator<Item = Letter>) -> Option<StateId> {
        word.into_iter().try_fold(self.initial, |state, letter| self.target(state, letter))
    }
}

/// The complete table, if the triples fill each of its cells once.
#[inline]
fn fill_table(states: usize, letters: usize, triples: &[(u32, u32, u32)]) -> Option<Vec<u32>> {
    if states.checked_mul(letters) != Some(triples.len()) {
        return None;
    }
    let mut table = arrays::filled(triples.len(), arrays::NONE);
    for &(source, letter, target) in triples {
        table[source as usize * letters + letter as usize] = target;
    }
    (!table.contains(&arrays::NONE)).then_some(table)
}

#[inline]
fn sort_rows(
    states: usize,
    letter_count: usize,
    triples: &[(u32, u32, u32)],
) -> Result<Rows, Error> {
    // Most programs write their transitions in order.
    if triples.is_sorted_by(|x, y| (x.0, x.1) < (y.0, y.1)) {
        let mut starts = arrays::zeroed(states + 1);
        let mut end = 0;
        for (end, triple) in (1..).zip(triples) {
            starts[triple.0 as usize + 1] = end;
        }
        for start in &mut starts {
            end = end.max(*start);
            *start = end;
        }
        let [mut letters, mut targets] = [(); 2].map(|()| arrays::with_capacity(triples.len()));
        letters.extend(triples.iter().map(|triple| triple.1));
        targets.extend(triples.iter().map(|triple| triple.2));
        return Ok(Rows::from_sparse(letter_count, SparseIndex { starts, letters }, targets));
    }
    let (mut starts, mut arcs) =
        arrays::bucket(states, || triples.iter().map(|&(p, a, q)| (p, (a, q))));
    let mut letters = arrays::with_capacity(arcs.len());
    let mut targets = arrays::with_capacity(arcs.len());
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

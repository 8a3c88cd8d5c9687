//! Terms that shorten themselves as they are built: choices share their starts and ends, and runs
//! fold into counts. Equal terms have equal numbers.

use std::rc::Rc;

use foldhash::HashMap;

use super::MAX_LENGTH;
use crate::document::{CharSet, MAX_DEPTH};

/// The longest stretch that is looked for twice in a row.
const LONGEST_SQUARE: usize = 48;

/// The most parts that all terms together may have: a few hundred megabytes.
const MAX_PARTS: usize = 40_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Term(u32);

impl Term {
    /// The empty word.
    pub(super) const EMPTY: Self = Self(0);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Set(Rc<CharSet>),
    /// A letter of several characters.
    Name(Rc<str>),
    Sequence(Rc<[Term]>),
    Choice(Rc<[Term]>),
    Repeat(Run),
}

/// From `least` to `most` copies of a body.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Run {
    pub(super) body: Term,
    pub(super) least: u32,
    pub(super) most: Option<u32>,
}

struct Facts {
    shape: Shape,
    /// About its length in print.
    size: usize,
    /// The depth of its nesting, as a parser counts it.
    depth: usize,
    has_empty_word: bool,
}

pub(super) struct Terms {
    facts: Vec<Facts>,
    numbers: HashMap<Shape, Term>,
    parts: usize,
}

impl Terms {
    pub(super) fn new() -> Self {
        let mut this = Self { facts: Vec::new(), numbers: HashMap::default(), parts: 0 };
        this.intern(Shape::Sequence([].into()));
        this
    }

    fn facts(&self, term: Term) -> &Facts {
        &self.facts[term.0 as usize]
    }

    pub(super) fn shape(&self, term: Term) -> &Shape {
        &self.facts(term).shape
    }

    pub(super) fn size(&self, term: Term) -> usize {
        self.facts(term).size
    }

    pub(super) fn is_within_limits(&self, term: Term) -> bool {
        /// A class may take this many more levels than it is counted for.
        const CLASS_DEPTH: usize = 6;
        self.size(term) <= 2 * MAX_LENGTH
            && self.facts(term).depth + CLASS_DEPTH <= MAX_DEPTH
            && self.parts <= MAX_PARTS
    }

    fn intern(&mut self, shape: Shape) -> Term {
        if let Some(&term) = self.numbers.get(&shape) {
            return term;
        }
        let parts = match &shape {
            Shape::Sequence(parts) | Shape::Choice(parts) => &parts[..],
            Shape::Repeat(run) => std::slice::from_ref(&run.body),
            _ => &[],
        };
        let facts = || parts.iter().map(|&part| self.facts(part));
        let inner = facts().map(|x| x.size).fold(0, usize::saturating_add);
        let below = facts().map(|x| x.depth).max().unwrap_or(0);
        let (own, levels, has_empty_word) = match &shape {
            Shape::Set(set) => {
                (if set.len() == 1 { 1 } else { 2 + 2 * set.ranges().len().min(4) }, 0, false)
            }
            Shape::Name(name) => (name.len() + 2, 2, false),
            Shape::Sequence(_) => (0, 1, facts().all(|x| x.has_empty_word)),
            Shape::Choice(_) => (parts.len() + 1, 2, facts().any(|x| x.has_empty_word)),
            Shape::Repeat(run) => (2, 2, run.least == 0 || facts().all(|x| x.has_empty_word)),
        };
        self.parts += 8 + parts.len();
        self.numbers.insert(shape.clone(), Term(self.facts.len() as u32));
        self.facts.push(Facts {
            shape,
            size: inner.saturating_add(own),
            depth: below + levels,
            has_empty_word,
        });
        Term(self.facts.len() as u32 - 1)
    }

    pub(super) fn set(&mut self, set: CharSet) -> Term {
        self.intern(Shape::Set(set.into()))
    }

    pub(super) fn name(&mut self, name: &str) -> Term {
        self.intern(Shape::Name(name.into()))
    }

    /// A sequence's parts, or the term itself.
    fn parts(&self, term: Term) -> Rc<[Term]> {
        if let Shape::Sequence(parts) = self.shape(term) { parts.clone() } else { [term].into() }
    }

    fn sequence(&mut self, parts: &[Term]) -> Term {
        if let [only] = parts { *only } else { self.intern(Shape::Sequence(parts.into())) }
    }

    fn run(&self, term: Term) -> Run {
        if let Shape::Repeat(run) = self.shape(term) {
            *run
        } else {
            Run { body: term, least: 1, most: Some(1) }
        }
    }

    pub(super) fn repeat(&mut self, body: Term, mut least: u32, most: Option<u32>) -> Term {
        if body == Term::EMPTY || most == Some(0) {
            return Term::EMPTY;
        }
        least *= u32::from(!self.facts(body).has_empty_word);
        if most == Some(1) && (least == 1 || self.facts(body).has_empty_word) {
            return body;
        }
        // Counts multiply if that leaves no gap between one number of copies and the next.
        let inner = self.run(body);
        let reach = inner.most.map_or(if least == 0 { 0 } else { u64::MAX - 1 }, |most| {
            u64::from(most) * u64::from(least)
        });
        let has_no_gap =
            most == Some(least) || reach + 1 >= u64::from(inner.least) * (u64::from(least) + 1);
        let product = |x: u32, y: u32| x.checked_mul(y);
        let total = most.zip(inner.most).map_or(Some(None), |(x, y)| product(x, y).map(Some));
        match (product(least, inner.least), total) {
            (Some(least), Some(most)) if inner.body != body && has_no_gap => {
                self.repeat(inner.body, least, most)
            }
            _ => self.intern(Shape::Repeat(Run { body, least, most })),
        }
    }

    /// One term and then another.
    pub(super) fn then(&mut self, first: Term, second: Term) -> Term {
        let mut parts = self.parts(first).to_vec();
        let rest = self.parts(second);
        let mut last_fold = 0;
        for (index, &part) in rest.iter().enumerate() {
            // Far from the joint and from any fold, the second is as short as it gets.
            if index > last_fold + 2 * LONGEST_SQUARE {
                parts.extend(&rest[index..]);
                break;
            }
            parts.push(part);
            while self.fold_end(&mut parts) {
                last_fold = index;
            }
        }
        self.sequence(&parts)
    }

    /// Joins the last run with what stands before it, if both repeat one body.
    fn fold_end(&mut self, parts: &mut Vec<Term>) -> bool {
        let [ref before @ .., last] = parts[..] else { return false };
        let once = |body: Term| Run { body, least: 1, most: Some(1) };
        let run = self.run(last);
        let len = parts.len();
        let body = self.parts(run.body);
        let (start, runs) = if before.last().is_some_and(|&part| self.run(part).body == run.body) {
            (len - 2, [self.run(parts[len - 2]), run])
        } else if body.len() > 1 && before.ends_with(&body) {
            (len - 1 - body.len(), [once(run.body), run])
        } else {
            let found = (2..=LONGEST_SQUARE.min(len - 1)).find(|&width| {
                let (head, tail) = parts.split_at(len - width);
                let last = self.shape(self.run(head[head.len() - 1]).body);
                let repeats = matches!(last, Shape::Sequence(body) if **body == *tail);
                repeats || head.ends_with(tail)
            });
            let Some(width) = found else { return false };
            let body = self.sequence(&parts[len - width..]);
            match self.run(parts[len - width - 1]) {
                run if run.body == body => (len - width - 1, [run, once(body)]),
                _ => (len - 2 * width, [once(body); 2]),
            }
        };
        let most = runs[0].most.zip(runs[1].most).map(|(x, y)| x + y);
        let joined = self.repeat(runs[0].body, runs[0].least + runs[1].least, most);
        parts.splice(start.., [joined]);
        true
    }

    /// A choice between two terms.
    pub(super) fn or(&mut self, x: Term, y: Term) -> Term {
        let (mut choices, is_optional) = self.choices(x);
        let (more, is_too) = self.choices(y);
        for mut new in more {
            while let Some((index, merged)) =
                (0..choices.len()).find_map(|i| Some((i, self.merge(choices[i], new)?)))
            {
                choices.remove(index);
                new = merged;
            }
            choices.push(new);
        }
        choices.sort_unstable();
        let choice = match choices[..] {
            [] => Term::EMPTY,
            [only] => only,
            _ => self.intern(Shape::Choice(choices.into())),
        };
        self.repeat(choice, u32::from(!is_optional && !is_too), Some(1))
    }

    /// The choices other than the empty word, and whether that is one.
    fn choices(&mut self, term: Term) -> (Vec<Term>, bool) {
        match self.shape(term).clone() {
            _ if term == Term::EMPTY => (Vec::new(), true),
            Shape::Choice(choices) => (choices.to_vec(), false),
            Shape::Repeat(Run { body, least: 0, most }) => {
                let at_least_once = self.repeat(body, 1, most);
                (
                    if at_least_once == term { vec![term] } else { self.choices(at_least_once).0 },
                    true,
                )
            }
            _ => (vec![term], false),
        }
    }

    /// One term for two choices, if they have something in common.
    fn merge(&mut self, x: Term, y: Term) -> Option<Term> {
        let first = self.run(x);
        let second = self.run(y);
        let reaches = |x: Run, y: Run| x.most.is_none_or(|most| most + 1 >= y.least);
        if first.body == second.body && reaches(first, second) && reaches(second, first) {
            let most = first.most.zip(second.most).map(|(x, y)| x.max(y));
            return Some(self.repeat(first.body, first.least.min(second.least), most));
        }
        if let (Shape::Set(x), Shape::Set(y)) = (self.shape(x), self.shape(y)) {
            return Some(self.set(x.or(y)));
        }
        let x = self.parts(x);
        let y = self.parts(y);
        let start = x.iter().zip(&*y).take_while(|(x, y)| x == y).count();
        let end = x[start..]
            .iter()
            .rev()
            .zip(y[start..].iter().rev())
            .take_while(|(x, y)| x == y)
            .count();
        if start + end == 0 {
            return self.merge_runs_at_end(&x, &y);
        }
        let [own, other] = [&x, &y].map(|parts| self.sequence(&parts[start..parts.len() - end]));
        let middle = self.or(own, other);
        let before = self.sequence(&x[..start]);
        let after = self.sequence(&x[x.len() - end..]);
        let front = self.then(before, middle);
        Some(self.then(front, after))
    }

    /// Shares the last body of `x a{1,2}` and `a{2}`, or of `a` and `-+a`, whose counts hide it.
    fn merge_runs_at_end(&mut self, x: &[Term], y: &[Term]) -> Option<Term> {
        let ends = [self.run(*x.last()?), self.run(*y.last()?)];
        let spare = |run: &Run| run.most.map(|most| most - run.least);
        let shared = ends[0].least.min(ends[1].least);
        if ends[0].body != ends[1].body
            || shared == 0
            || x.len().max(y.len()) == 1
            || spare(&ends[0]) != spare(&ends[1])
        {
            return None;
        }
        let [own, other] = [(x, ends[0]), (y, ends[1])].map(|(parts, end)| {
            let front = self.sequence(&parts[..parts.len() - 1]);
            let rest = end.least - shared;
            let rest = self.repeat(end.body, rest, Some(rest));
            self.then(front, rest)
        });
        let middle = self.or(own, other);
        let end = self.repeat(ends[0].body, shared, spare(&ends[0]).map(|spare| shared + spare));
        Some(self.then(middle, end))
    }
}

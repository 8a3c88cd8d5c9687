//! Every strategy and reduction against the textbook. In these builds turns and thresholds are
//! tiny, so small NFAs meet every hand-over.

use std::collections::{BTreeSet, HashMap};
use std::sync::OnceLock;

use automata_gen::stream;
use rand::RngExt;

use super::antichain::Antichains;
use super::graph::{Edge, Graph, SILENT};
use super::shrink;
use super::side::{Direction, Side};
use super::subsets::{Construction, Sets};
use super::tokens::Tokens;
use crate::collections::bits;
use crate::collections::intern::HASH_MASK;
use crate::plain::PlainMoore;
use crate::work::budget::Budget;
use crate::work::meter::Meter;
use crate::work::stop::Stop;
use crate::{Automaton, Form, Minimizer, Nfa, Output, StateId, Strategy, TransitionStructure};

const STRATEGIES: [Strategy; 3] = [Strategy::Subsets, Strategy::Reversal, Strategy::Merging];

/// The subset construction as printed, with its subsets. `None` past 600 of them.
fn textbook(graph: &Graph) -> Option<(Automaton, Vec<BTreeSet<u32>>)> {
    let close = |mut set: BTreeSet<u32>| {
        let mut stack: Vec<u32> = set.iter().copied().collect();
        while let Some(state) = stack.pop() {
            stack.extend(graph.silent(state).iter().filter(|&&target| set.insert(target)));
        }
        set
    };
    let mut sets = vec![close(graph.initial.iter().copied().collect())];
    let mut numbers = HashMap::from([(sets[0].clone(), 0)]);
    let mut triples = Vec::new();
    for source in 0..=600 {
        let Some(set) = sets.get(source).cloned() else {
            let token = |set: &BTreeSet<u32>| {
                set.iter().map(|&q| graph.outputs[q as usize]).filter(|&t| t != 0).min()
            };
            let tokens = sets.iter().map(|set| Output::new(token(set).unwrap_or(0))).collect();
            let structure =
                TransitionStructure::from_transitions(sets.len(), graph.letter_count, triples);
            return Some((Automaton::lexer(structure.unwrap(), tokens).unwrap(), sets));
        };
        let moves: BTreeSet<_> = set.iter().flat_map(|&state| graph.moves.get(state)).collect();
        for moves in Vec::from_iter(moves).chunk_by(|x, y| x.letter == y.letter) {
            let target = close(moves.iter().map(|next| next.target).collect());
            let number = *numbers.entry(target.clone()).or_insert(sets.len() as u32);
            if number as usize == sets.len() {
                sets.push(target);
            }
            triples.push((source as u32, moves[0].letter, number));
        }
    }
    None
}

fn plain_minimum(automaton: &Automaton) -> Automaton {
    PlainMoore::new().minimize(automaton).unwrap().into_automaton()
}

fn minimum(graph: &Graph) -> Automaton {
    plain_minimum(&textbook(graph).unwrap().0)
}

/// Copies of a small core, so that subsets are large but few, and simulation has work to do.
fn random_nfa(index: u64) -> Nfa {
    let rng = &mut stream(9, &[], index);
    let mut pick = |choices: &[u32]| choices[rng.random_range(0..choices.len())];
    let core = pick(&[1, 2, 4, 6, 7, 8, 9, 12]);
    let copies = pick(&[1, 1, 1, 2, 3, 8, 9, 17, 33, 140]);
    let letters = pick(&[1, 2, 2, 3, 4, 5, 9, 300]);
    let columns = pick(&[2, 3, 6]);
    let letters = if copies > 9 { letters.min(5) } else { letters };
    let silent = pick(&[0, 0, 0, 2, 6]);
    let tokens = pick(&[1, 1, 4]);
    let starts = pick(&[0, 1, 1, 1, 1, 1, 2, 3]);
    let density = f64::from(pick(&[9, 13, 20])) / 10.0 / f64::from(core);
    let mut nfa = Nfa::new((core * copies) as usize, letters as usize).unwrap();
    let state = |q: u32, copy: u32| StateId::new(q + core * copy);
    let pairs = (0..core).flat_map(|p| (0..core).map(move |q| (p, q)));
    let mut arcs: Vec<_> =
        pairs.flat_map(|(p, q)| (0..columns).map(move |a| (p, Some(a), q))).collect();
    arcs.retain(|_| rng.random_bool(density.min(0.7)));
    arcs.extend((0..silent).map(|_| (rng.random_range(0..core), None, rng.random_range(0..core))));
    for (p, column, q) in arcs {
        let turn = u32::from(copies <= 3 && rng.random_bool(0.2));
        for copy in (0..copies).filter(|&copy| copy % 4 != 1 || rng.random_bool(0.9)) {
            let read = (0..letters)
                .filter(|letter| column == Some(letter % columns))
                .map(|a| Some(a.into()));
            for letter in read.chain(column.is_none().then_some(None)) {
                nfa.add_transition(state(p, copy), letter, state(q, (copy + turn) % copies))
                    .unwrap();
            }
        }
    }
    let outputs: Vec<u32> = (0..core)
        .map(|_| rng.random_range(1..=tokens) * u32::from(rng.random_bool(0.35)))
        .collect();
    let initial: Vec<u32> = (0..starts).map(|_| rng.random_range(0..core)).collect();
    for copy in 0..copies {
        for q in 0..core {
            nfa.set_output(state(q, copy), outputs[q as usize].pow(3).into()).unwrap();
        }
        for &q in initial.iter() {
            nfa.add_initial(state(q, copy)).unwrap();
        }
    }
    nfa
}

struct Solved {
    nfa: Nfa,
    automaton: Automaton,
    sets: Vec<BTreeSet<u32>>,
}

/// NFAs with their textbook subsets. Those cost more than all else here, so the tests share them.
fn solved(count: u64) -> impl Iterator<Item = &'static Solved> {
    static ALL: [OnceLock<Option<Solved>>; 500] = [const { OnceLock::new() }; 500];
    let solve = |nfa| {
        let (automaton, sets) = textbook(&Graph::of_nfa(&nfa))?;
        Some(Solved { nfa, automaton, sets })
    };
    (0..count).filter_map(move |i| ALL[i as usize].get_or_init(|| solve(random_nfa(i))).as_ref())
}

/// NFAs with their complete minimal automata.
fn cases(count: u64) -> impl Iterator<Item = (Nfa, Automaton)> {
    solved(count).map(|case| (case.nfa.clone(), plain_minimum(&case.automaton)))
}

fn minimizer() -> Minimizer {
    Minimizer::new().form(Form::Complete).parallel(false)
}

fn run<T>(job: impl AsyncFnOnce(&Meter) -> T) -> T {
    let meter = Meter::default();
    Budget::default().run(&meter, async { Ok(job(&meter).await) }).unwrap()
}

#[test]
fn determinizing_gives_the_textbook_subsets_in_both_forms() {
    let mut widths = BTreeSet::new();
    for Solved { nfa, automaton: expected, sets } in solved(500) {
        let graph = Graph::of_nfa(nfa);
        let found = crate::determinize(nfa, sets.len()).unwrap();
        assert_eq!(found.automaton(), expected);
        for (state, set) in expected.structure().states().zip(sets) {
            assert!(found.subset(state).map(StateId::get).eq(set.iter().copied()));
        }
        assert!(super::tiny::determinize(nfa, sets.len()).is_none_or(|tiny| tiny == *expected));
        assert!(crate::determinize(nfa, sets.len() - 1).is_err());
        let (_, sets) =
            run(async |meter| Construction::new(&graph, 1000).automaton(meter).await).unwrap();
        widths.insert(if let Sets::Bits(matrix) = sets { matrix.width.min(5) } else { 0 });
    }
    assert_eq!(widths, (0..=5).collect());
}

#[test]
fn each_reduction_keeps_every_token() {
    let reductions: [fn(Graph) -> Graph; 6] = [
        |graph| shrink::trim(&graph),
        |graph| shrink::without_silent_moves(&graph).unwrap_or(graph),
        |graph| shrink::merge_futures(graph, &Stop::default()),
        |graph| shrink::merge_pasts(graph, &Stop::default()),
        |graph| shrink::without_chains(&graph).unwrap_or(graph),
        |graph| shrink::shrink(&graph, &Stop::default()),
    ];
    // Only removing chains may add subsets.
    const FIRST_WITH_CHAINS: usize = 4;
    // On larger graphs the textbook then takes seconds each.
    const MOST_WITH_CHAINS: usize = 40;
    let mut gains = [0; 6];
    for case in solved(300) {
        let graph = Graph::of_nfa(&case.nfa);
        let subsets = case.sets.len();
        let expected = plain_minimum(&case.automaton);
        for (index, (reduce, gain)) in reductions.iter().zip(&mut gains).enumerate() {
            let reduced = reduce(graph.clone());
            if index < FIRST_WITH_CHAINS {
                let (automaton, sets) = textbook(&reduced).unwrap();
                assert_eq!(plain_minimum(&automaton), expected);
                assert!(sets.len() <= subsets);
            } else if let Some((automaton, _)) =
                (graph.state_count() <= MOST_WITH_CHAINS).then(|| textbook(&reduced)).flatten()
            {
                assert_eq!(plain_minimum(&automaton), expected);
            } else {
                continue;
            }
            *gain += usize::from(reduced.state_count() < graph.state_count());
        }
    }
    assert!(gains.iter().all(|&gain| gain > 20), "{gains:?}");
}

#[test]
fn encoded_tokens_and_simulation_keep_the_language() {
    let mut ordered = 0;
    for (nfa, expected) in cases(400) {
        let reduced = shrink::shrink(&Graph::of_nfa(&nfa), &Stop::default());
        if reduced.state_count() == 0 || reduced.has_silent_moves() {
            continue;
        }
        let (graph, tokens) = Tokens::encode(&reduced);
        let reversed = graph.reversed();
        let side = Side::new(Direction::Forward, &graph, &reversed);
        run(async |meter| side.simulate(meter).await);
        let (simulated, dominance) = side.best();
        let construction = Construction { graph: simulated, dominance, limit: usize::MAX };
        let (automaton, _) = run(async |meter| construction.automaton(meter).await).unwrap();
        assert_eq!(plain_minimum(&tokens.decode(&automaton).unwrap()), expected);

        let Some(dominance) = dominance.filter(|_| simulated.state_count() < 14) else { continue };
        for larger in simulated.states() {
            let mut below = [0];
            bits::scatter(dominance.below(larger), &mut below);
            let from = |initial| {
                Graph::new(graph.letter_count, initial, simulated.outputs.clone(), || {
                    simulated.edges()
                })
            };
            let with_smaller = bits::members(&below).chain([larger]).collect();
            assert_eq!(minimum(&from(with_smaller)), minimum(&from(vec![larger])));
        }
        ordered += 1;
    }
    assert!(ordered > 30, "{ordered}");
}

#[test]
fn every_strategy_and_the_race_give_the_minimal_automaton() {
    let mut winners = std::collections::HashSet::new();
    for (nfa, expected) in cases(400) {
        let mut racer = minimizer();
        assert_eq!(racer.minimize_nfa(&nfa).unwrap(), expected);
        winners.insert(racer.last_nfa_run().unwrap().strategy());
        for strategy in STRATEGIES {
            assert_eq!(
                minimizer().force(strategy).minimize_nfa(&nfa).unwrap(),
                expected,
                "{strategy}"
            );
        }
    }
    assert!(winners.len() > 1);
}

#[test]
fn colliding_hashes_change_no_result() {
    HASH_MASK.set(3);
    for (nfa, expected) in cases(150) {
        for strategy in STRATEGIES {
            assert_eq!(
                minimizer().force(strategy).minimize_nfa(&nfa).unwrap(),
                expected,
                "{strategy}"
            );
        }
    }
}

fn check_small_budgets(minimizer: &Minimizer) {
    let mut solved = 0;
    let mut refused = 0;
    for (nfa, expected) in cases(100) {
        for power in 8..18 {
            let memory = 1 << power;
            let states = 1 << (power - 8);
            for minimizer in [minimizer.clone(), minimizer.clone().force(Strategy::Merging)] {
                for mut limited in
                    [minimizer.clone().memory_limit(memory), minimizer.state_limit(states)]
                {
                    match limited.minimize_nfa(&nfa) {
                        Ok(found) => {
                            assert_eq!(found, expected);
                            solved += 1;
                        }
                        Err(error) => {
                            assert!(
                                error.memory_limit() == Some(memory)
                                    || error.state_limit() == Some(states),
                                "{error}"
                            );
                            refused += 1;
                        }
                    }
                }
            }
        }
    }
    assert!(solved > 500 && refused > 500, "{solved} {refused}");
}

#[test]
fn a_small_budget_gives_the_answer_or_says_what_ran_out() {
    check_small_budgets(&minimizer());
}

#[cfg(feature = "rayon")]
#[test]
fn threads_change_no_result() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.install(|| check_small_budgets(&minimizer().parallel(true)));
}

#[test]
fn long_chains_of_empty_word_moves_go_or_stay() {
    // Each word of a row may be left out, so every closure is long. Behind a word's first letter
    // no move is silent, so unless that is all of it, no target can stand for another.
    for (length, stays) in [(1, false), (2, true)] {
        let mut nfa = Nfa::new(481, 3).unwrap();
        let reading = (0..480).map(|q| Edge { source: q, letter: q * q % 7 % 3, target: q + 1 });
        let skipping = (0..480).step_by(length as usize).map(|q| Edge {
            source: q,
            letter: SILENT,
            target: q + length,
        });
        for Edge { source, letter, target } in reading.chain(skipping) {
            nfa.add_transition(
                source.into(),
                (letter != SILENT).then_some(letter.into()),
                target.into(),
            )
            .unwrap();
        }
        nfa.add_initial(0.into()).unwrap();
        nfa.set_output(480.into(), 5.into()).unwrap();
        let graph = Graph::of_nfa(&nfa);
        let shrunk = shrink::shrink(&graph, &Stop::default());
        assert_eq!(shrunk.has_silent_moves(), stays);
        assert!(shrunk.size() < 2 * graph.size(), "{} from {}", shrunk.size(), graph.size());
        for strategy in STRATEGIES {
            assert_eq!(minimizer().force(strategy).minimize_nfa(&nfa).unwrap(), minimum(&graph));
        }
    }
}

#[test]
fn an_antichain_answers_as_a_list_does() {
    for index in 0..60 {
        let rng = &mut stream(3, &[], index);
        let mut trie = Antichains::new(1, 24);
        let mut list = Vec::<u64>::new();
        for step in 0..400 {
            let set = (0..24)
                .filter(|_| rng.random_bool(0.2 + f64::from(step % 5) / 10.0))
                .fold(0u64, |s, q| s | 1 << q);
            let expected = list.iter().any(|member| member & !set == 0);
            assert_eq!(trie.has_subset(0, &[set]), expected);
            if !expected {
                trie.insert(0, &bits::ones(set).collect::<Vec<_>>());
                list.push(set);
            }
        }
    }
}

#[test]
fn comparisons_find_words_as_short_as_the_minimal_automata_do() {
    let languages: Vec<_> = (0..400)
        .map(random_nfa)
        .filter(|nfa| nfa.letter_count() <= 3)
        .filter_map(|nfa| {
            let subsets = textbook(&Graph::of_nfa(&nfa))?.0;
            let structure = subsets.structure();
            let arcs =
                structure.transitions().map(|t| (t.source.get(), t.letter.get(), t.target.get()));
            let wide =
                TransitionStructure::from_transitions(structure.state_count(), 3, arcs).unwrap();
            let finals = structure.states().map(|state| subsets.is_final(state)).collect();
            Some((nfa, Automaton::acceptor(wide, finals).unwrap()))
        })
        .collect();
    let nothing = Automaton::acceptor(
        TransitionStructure::from_transitions(1, 3, [(0u32, 0u32, 0u32)]).unwrap(),
        vec![false],
    )
    .unwrap();
    for (index, (left, first)) in languages.iter().enumerate() {
        for (right, second) in languages[index..].iter().take(3) {
            let outside = minimizer().combine(crate::Operation::Difference, first, second).unwrap();
            let both = minimizer().combine(crate::Operation::Intersection, first, second).unwrap();
            let shared = crate::compare::nfas::answer(
                crate::compare::nfas::Question::Disjointness,
                [left, right].map(Graph::of_nfa),
                &Budget::default(),
            );
            for (found, [x, y]) in [
                (shared, [&both, &nothing]),
                (minimizer().word_outside(left, right), [&outside, &nothing]),
                (minimizer().nfa_counterexample(left, right), [first, second]),
            ] {
                let found = found.unwrap();
                let expected = crate::counterexample(x, y).unwrap();
                assert_eq!(found.as_ref().map(Vec::len), expected.as_ref().map(Vec::len));
                assert!(
                    found.is_none_or(|word| x.accepts(word.iter().copied()) != y.accepts(word))
                );
            }
        }
    }
}

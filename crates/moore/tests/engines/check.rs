use moore::plain::PlainMoore;
use moore::{
    Algorithm, Automaton, Form, Kind, Letter, Minimized, Minimizer, Output, StateId,
    TransitionStructure,
};

/// The complete machine that behaves alike, with a sink and outputs of its own for what is missing.
fn with_explicit_sink(machine: &Automaton) -> Automaton {
    let structure = machine.structure();
    let flags = vec![false; machine.state_count()];
    let complete = Automaton::acceptor(structure.clone(), flags).unwrap().completed().unwrap();
    let complete = complete.structure().clone();
    let own = Output::new(u32::MAX);
    if machine.kind() == Kind::Moore {
        let outputs = structure.states().map(|q| machine.output(q)).chain([own]);
        let outputs = outputs.take(complete.state_count()).collect();
        return Automaton::moore(complete, outputs).unwrap();
    }
    let missing = |source: StateId| {
        Output::new(own.get() - u32::from(source.index() < machine.state_count()))
    };
    let outputs = complete
        .transitions()
        .map(|t| machine.transition_output(t.source, t.letter).unwrap_or(missing(t.source)));
    let outputs = outputs.collect();
    Automaton::mealy(complete, outputs).unwrap()
}

fn map(result: &Minimized, input: &Automaton) -> Vec<Option<StateId>> {
    input.structure().states().map(|state| result.state_of(state)).collect()
}

/// The states of an acceptor from which some word is accepted, by a naive fixed point.
fn live(automaton: &Automaton) -> Vec<bool> {
    let mut live: Vec<bool> =
        automaton.structure().states().map(|q| automaton.is_final(q)).collect();
    let mut transitions: Vec<_> = automaton.structure().transitions().collect();
    transitions.reverse();
    loop {
        let before = live.clone();
        for t in transitions.iter() {
            live[t.source.index()] |= live[t.target.index()];
        }
        if live == before {
            return live;
        }
    }
}

/// Checks that `small` is `input` with states merged by `map`, transition by transition.
fn check_image(input: &Automaton, small: &Automaton, map: &[Option<StateId>]) {
    for (state, image) in input.structure().states().zip(map) {
        let Some(image) = *image else { continue };
        assert_eq!(small.output(image), input.output(state));
        for letter in (0..input.structure().letter_count() as u32).map(Letter::new) {
            let target =
                input.structure().target(state, letter).and_then(|target| map[target.index()]);
            assert_eq!(small.structure().target(image, letter), target);
            assert_eq!(
                small.transition_output(image, letter),
                input.transition_output(state, letter)
            );
        }
    }
}

/// Runs every engine, in every form, against plain Moore. Returns the trim minimal automaton.
pub(crate) fn check(input: &Automaton) -> Automaton {
    let is_acceptor = input.kind() == Kind::Acceptor;
    let oracle_input = if is_acceptor { input.clone() } else { with_explicit_sink(input) };
    let expected = PlainMoore::new().trace(true).minimize(&oracle_input).unwrap();
    let rounds = expected.rounds().unwrap();
    assert_eq!(&Minimizer::new().trace(true).rounds(input), rounds);
    let untraced = Minimizer::new().rounds(input);
    assert_eq!(
        (untraced.iterations(), untraced.class_count()),
        (rounds.iterations(), rounds.class_count())
    );

    let trim = Minimizer::new().form(Form::Trim).minimize(input).unwrap();
    let small = trim.automaton();
    let trim_map = map(&trim, input);
    let kept = if is_acceptor {
        live(expected.automaton()).iter().filter(|&&live| live).count()
    } else {
        rounds.class_count() - usize::from(!input.structure().accessible().is_complete())
    };
    assert_eq!(small.state_count(), kept.max(1));
    assert_eq!(small, &small.accessible());
    assert_eq!(trim.state_of(input.structure().initial()), Some(StateId::new(0)));
    assert_eq!(moore::counterexample(input, small), Ok(None));
    if kept > 0 {
        check_image(input, small, &trim_map);
    } else {
        assert_eq!(small.structure().transition_count(), 0);
    }
    let complete = input.structure().is_complete();
    assert_eq!(&moore::minimize(input), if complete { expected.automaton() } else { small });

    for algorithm in [
        Algorithm::Moore,
        Algorithm::Hopcroft,
        Algorithm::Valmari,
        Algorithm::Acyclic,
        Algorithm::Brzozowski,
    ] {
        let minimizer = Minimizer::new().algorithm(algorithm).state_limit(300);
        let found = match minimizer.clone().form(Form::Trim).minimize(input) {
            Err(_)
                if algorithm == Algorithm::Acyclic
                    && has_cycle(&input.structure().accessible()) =>
            {
                continue;
            }
            Err(error) if error.state_limit().is_some() && input.state_count() > 7 => continue,
            found => found.unwrap(),
        };
        assert_eq!((found.automaton(), &map(&found, input)), (small, &trim_map), "{algorithm}");
        if is_acceptor || complete {
            let found = minimizer.form(Form::Complete).minimize(input).unwrap();
            assert_eq!(found.automaton(), expected.automaton(), "{algorithm}");
            assert_eq!(map(&found, input), map(&expected, input), "{algorithm}");
        }
    }
    trim.into_automaton()
}

fn has_cycle(structure: &TransitionStructure) -> bool {
    let mut entering = vec![0; structure.state_count()];
    structure.transitions().for_each(|t| entering[t.target.index()] += 1);
    let mut ready: Vec<_> = structure.states().filter(|q| entering[q.index()] == 0).collect();
    while let Some(state) = ready.pop() {
        for t in structure.transitions_from(state) {
            entering[t.target.index()] -= 1;
            if entering[t.target.index()] == 0 {
                ready.push(t.target);
            }
        }
    }
    entering.iter().any(|&count| count > 0)
}

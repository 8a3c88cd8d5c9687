//! Every writer through its reader, with awkward names.

use automata_core::format::{Document, Drawing, Format, Labels, Machine};
use automata_core::{Kind, StateId};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::behaviour::{behaviour, read, write};

fn names(count: usize, numeric: bool) -> impl Strategy<Value = Vec<String>> {
    let pieces = [
        "a", "n", "0", "\"", "'", " ", ",", "/", "\\", "<", "&", ">", "&amp;", "é", "字", "ε", "|",
        "{", "}", "(", ")", "[", "-", ":", "#", "%", "@", "!", "\t", "node",
    ];
    let name = vec(prop::sample::select(pieces.to_vec()), 1..4).prop_map(|pieces| pieces.concat());
    let name = if numeric {
        (-3..20i32).prop_map(|number| number.to_string()).boxed()
    } else {
        name.boxed()
    };
    btree_set(name, count).prop_map(|names| names.into_iter().collect())
}

/// A document of any kind, made by reading JFLAP's XML, which can spell any of these names.
fn documents(numeric: bool) -> impl Strategy<Value = Document> {
    let states = names(4, false).prop_filter("a blank name is no name", |names| {
        names.iter().all(|name| !name.trim().is_empty())
    });
    let arcs = vec((0..4usize, 0..4usize, 0..4usize, 0..3usize), 0..10);
    (0..4usize, states, names(3, numeric), names(3, numeric), arcs, vec(0..3usize, 4), 0..16u8).prop_map(|(kind, states, letters, outputs, mut arcs, values, initial)| {
        let escape = |name: &String| name.chars().map(|c| format!("&#{};", u32::from(c))).collect::<String>();
        let nondeterministic = kind == 3;
        if !nondeterministic {
            arcs.retain(|arc| arc.1 < 3);
            arcs.sort_unstable();
            arcs.dedup_by_key(|arc| (arc.0, arc.1));
        }
        let mut xml = format!("<structure><type>{}</type>", ["fa", "moore", "mealy", "fa"][kind]);
        for (id, (name, value)) in states.iter().zip(values).enumerate() {
            let is_initial = id == usize::from(initial % 4) || (nondeterministic && id == usize::from(initial / 4));
            let flags = [(is_initial, "<initial/>"), (value == 0, "<final/>")].map(|(on, flag)| if on { flag } else { "" }).concat();
            xml += &format!("<state id='{id}' name='{}'>{flags}<output>{}</output></state>", escape(name), escape(&outputs[value]));
        }
        for (p, a, q, output) in arcs {
let letter = letters.get(a).map_or(String::new(), escape);
let output = escape(&outputs[output]);
            xml += &format!("<transition><from>{p}</from><to>{q}</to><read>{letter}</read><transout>{output}</transout></transition>");
        }
        read(xml + "</structure>", |options| options.labels = Labels::Whole).unwrap().documents.remove(0)
    })
}

fn state_names(document: &Document) -> Vec<String> {
    (0..document.machine().state_count() as u32)
        .map(|state| document.state_name(StateId::new(state)).into_owned())
        .collect()
}

fn check(document: &Document, numeric: bool) {
    let kind = document.machine().kind();
    let is_nfa = matches!(document.machine(), Machine::Nondeterministic(_));
    for format in crate::writable() {
        let must_work = match format {
            Format::Att | Format::OpenFst => numeric || kind != Kind::Moore,
            Format::Walnut => {
                numeric && kind != Kind::Mealy && !is_nfa && !document.alphabet().is_empty()
            }
            Format::Mata | Format::Json => kind == Kind::Acceptor,
            Format::Ba => {
                numeric
                    && kind == Kind::Acceptor
                    && !is_nfa
                    && document.alphabet().iter().all(|letter| !letter.to_string().contains('-'))
            }
            _ => true,
        };
        let bytes = match write(document, format) {
            Err(_) if !must_work => continue,
            bytes => bytes.unwrap(),
        };
        let text = String::from_utf8_lossy(&bytes);
        let needs_kind = matches!(format, Format::Att | Format::Walnut | Format::OpenFst);
        // The writers' notes ask for these options.
        let notes =
            automata_core::format::write(std::slice::from_ref(document), format, &mut Vec::new())
                .unwrap()
                .concat();
        let contents = read(&bytes, |options| {
            options.kind = (needs_kind || notes.contains("::kind")).then_some(kind);
            if notes.contains("::epsilon(\"0\")") {
                options.epsilon.push("0".into());
            }
        })
        .unwrap_or_else(|error| panic!("{error}\n{text}"));
        let again = &contents.documents[0];
        assert_eq!((contents.format, again.machine().kind()), (format, kind));
        assert_eq!(behaviour(again, 3), behaviour(document, 3), "{text}");
        if !needs_kind && format != Format::Ba {
            assert!(
                state_names(document).iter().all(|name| again.find_state(name).is_some()),
                "{text}"
            );
        }
        assert!(format != Format::Binary || again == document);
    }
    roxmltree::Document::parse(&Drawing::new(document).to_svg().unwrap()).unwrap();
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1956), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn awkward_names_survive(document in documents(false)) {
        check(&document, false);
    }

    #[test]
    fn numeric_names_survive(document in documents(true)) {
        check(&document, true);
    }
}

#[test]
fn version_1_of_the_binary_format_opens() {
    let stored = read(include_bytes!("version-1.moore"), |_| {}).unwrap().documents;
    let expected =
        crate::behaviour::SAMPLES.iter().flat_map(|sample| read(sample, |_| {}).unwrap().documents);
    assert_eq!(stored, expected.collect::<Vec<_>>());
}

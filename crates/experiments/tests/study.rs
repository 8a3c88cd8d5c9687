//! A researcher's own sweep, through the public API.

use automata_core::TransitionStructure;
use experiments::{Law, Outcome, Study};
use rand::RngExt;

fn final_states() -> Study {
    Study::new("finals", "final <states>", |dfa, _| {
        Ok(dfa.structure().states().filter(|&q| dfa.is_final(q)).count() as u64)
    })
}

#[test]
fn shards_and_threads_give_the_bytes_of_one_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let study = final_states()
        .laws([Law::Bernoulli(0.25), Law::Exactly(5)])
        .sizes([4, 40])
        .structures(|states, letters, rng| {
            let table = (0..states * letters).map(|_| rng.random_range(0..states as u32));
            Ok(TransitionStructure::from_table(states, letters, table.collect())?)
        });
    assert_eq!(study.run(["--threads", "1", "-o", &path("whole")]), Ok(Outcome::Passed));
    for shard in ["0/2", "1/2"] {
        study.run(["--shard", shard, "-o", &path("parts")]).unwrap();
    }
    study.run(["merge", &path("parts"), "-o", &path("merged")]).unwrap();
    let read = |name: &str| std::fs::read_to_string(path(name)).unwrap();
    for file in ["finals.csv", "finals.json", "finals.svg"] {
        assert_eq!(read(&format!("whole/{file}")), read(&format!("merged/{file}")));
    }
    let result: serde_json::Value = serde_json::from_str(&read("whole/finals.json")).unwrap();
    let means: Vec<f64> = result["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["mean"].as_f64().unwrap())
        .collect();
    assert!(matches!(means[..], [0.85..1.15, 9.6..10.4, 5.0]), "{means:?}");
    assert!(
        result["notes"][0].as_str().unwrap().contains("left out")
            && !read("whole/finals.svg").contains("<states>")
    );

    let other = Study::new("other", "", |_, _| Ok(0));
    assert!(
        other.run(["merge", &path("parts")]).unwrap_err().to_string().contains("not of `other`")
    );
}

#[test]
fn what_cannot_be_counted_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    for (study, cause) in [
        (Study::new("huge", "", |_, _| Ok(u64::MAX)), "past the limit"),
        (
            Study::new("failing", "", |_, _| Err("no luck".into())),
            "n = 10, k = 2 and p = 0.5: no luck",
        ),
        (Study::new("../up", "", |_, _| Ok(0)), "cannot be named"),
        (final_states().laws([Law::Bernoulli(f64::NAN)]), "between 0 and 1"),
        (final_states().laws([Law::Exactly(2000)]), "no structure has more"),
        (final_states().samples(0), "needs some"),
    ] {
        let error = study.run(["-o", folder.path().to_str().unwrap()]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

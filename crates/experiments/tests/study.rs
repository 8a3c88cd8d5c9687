//! A researcher's own sweep, through the public API.

use automata_core::TransitionStructure;
use experiments::{Law, Outcome, Sample, Statistic, Study};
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
        (final_states().parameter("x", "", [1]), "`Study::sampling`"),
        (giving(Sample::new()).parameter("seed", "", [1]), "cannot be named \"seed\""),
        (giving(Sample::new()).parameter("x", "", ["=1+1".to_owned()]), "cannot be \"=1+1\""),
        (giving(Sample::new()).statistic("x", Statistic::Whole), "cannot be named \"x\""),
        (giving(Sample::new().real("y", 1.0)), "no statistic named \"y\""),
        (giving(Sample::new().whole("x", 1)), "declared real"),
        (giving(Sample::new().real("x", 1.0).real("x", 2.0)), "twice"),
        (giving(Sample::new().real("x", f64::NAN)), "is NaN"),
    ] {
        let error = study.run(["-o", folder.path().to_str().unwrap()]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

fn giving(sample: Sample) -> Study {
    Study::sampling("giving", "", move |_, _| Ok(sample.clone())).statistic("x", Statistic::Real)
}

/// A throw past the limit gives nothing.
fn dice() -> Study {
    Study::sampling("dice", "throws of a die", |case, rng| {
        let throw = rng.random_range(1..=case.states() as u64);
        if throw as f64 > case.parameter::<f64>("limit")? {
            return Ok(Sample::new());
        }
        let noise = rng.random::<f64>() - 0.5;
        Ok(Sample::new()
            .whole("throw", throw)
            .real("noise", noise * 1e-3)
            .yes_no("zero", throw == 0))
    })
    .parameter("limit", "The highest throw that counts", [0.5, 50.0, 100.0])
    .statistic("throw", Statistic::Whole)
    .statistic("noise", Statistic::Real)
    .statistic("zero", Statistic::YesNo)
    .sizes([100])
    .samples(10_000)
}

#[test]
fn missing_samples_are_counted_and_enter_no_mean() {
    let folder = tempfile::tempdir().unwrap();
    let rows = dice().results(["-o", folder.path().to_str().unwrap()]).unwrap();
    let [none, _, _, half, _, _, all, noise, zero] = &rows[..] else { panic!("{rows:?}") };
    assert_eq!((none.samples(), none.missing(), none.mean()), (0, 10_000, None));
    assert_eq!(half.parameter::<f64>("limit").unwrap(), 50.0);
    assert!((4800..5200).contains(&half.missing()) && half.samples() + half.missing() == 10_000);
    assert!((half.mean().unwrap() - 25.5).abs() < 1.0);
    assert!(matches!(
        [0, 25, 50, 100].map(|p| all.percentile(p).unwrap()),
        [1, 24..=27, 49..=52, 100]
    ));
    assert!((noise.standard_error().unwrap() / (1e-5 / 12f64.sqrt()) - 1.0).abs() < 0.03);
    let interval = zero.interval().unwrap();
    assert!(*interval.start() == 0.0 && (interval.end() - 0.000384).abs() < 1e-6);
    let json = std::fs::read_to_string(folder.path().join("dice.json")).unwrap();
    assert!(
        json.contains("samples gave no throw, at 2 of 3 points")
            && json.contains("--limit 0.5,50,100")
    );
    assert!(folder.path().join("dice-panel-6.svg").exists());
}

#[test]
fn parameters_are_checked_on_resuming_and_merging() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let shard = |limits: &str, shard: &str, out: &str| {
        dice().run(["--limit", limits, "--shard", shard, "-o", &path(out)])
    };
    dice().run(["--limit", "7,60", "--threads", "1", "-o", &path("whole")]).unwrap();
    shard("7,60", "0/2", "a").unwrap();
    shard("60.0,7,7", "1/2", "b").unwrap();
    shard("7,61", "1/2", "other").unwrap();
    let merge = |study: Study, second: &str| {
        study.results(["merge", &path("a"), &path(second), "-o", &path("merged")])
    };
    assert_eq!(merge(dice(), "b").unwrap().len(), 6);
    for file in ["dice.csv", "dice.json", "dice.svg"] {
        let read = |folder: &str| std::fs::read(path(&format!("{folder}/{file}"))).unwrap();
        assert_eq!(read("whole"), read("merged"));
    }
    for (error, cause) in [
        (merge(dice(), "other").unwrap_err(), "--limit 7,61"),
        (
            merge(dice().statistic("more", Statistic::Real), "b").unwrap_err(),
            "other parameters or statistics",
        ),
        (shard("7,61", "0/2", "a").unwrap_err(), "other settings"),
        (shard("many", "0/2", "a").unwrap_err(), "invalid value 'many'"),
        (dice().run(["--finals", "2"]).unwrap_err(), "do not apply"),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_whole_statistic_that_is_rare_has_no_negative_limit() {
    let folder = tempfile::tempdir().unwrap();
    for hit in [1, 9] {
        let study =
            Study::new("rare", "hits", move |_, rng| Ok(hit * u64::from(rng.random_bool(2e-4))));
        let rows =
            study.sizes([2]).samples(10_000).results(["-o", folder.path().to_str().unwrap()]);
        let interval = rows.unwrap()[0].interval().unwrap();
        assert!(*interval.start() >= 0.0 && *interval.end() > 3e-4, "{interval:?}");
    }
}

/// The samples also pin a study's random streams.
#[test]
fn a_version_1_shard_gives_the_same_columns() {
    let samples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/version-1");
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let shard = "finals.shard-0-of-2.checkpoint";
    std::fs::copy(samples.join(shard), folder.path().join(shard)).unwrap();
    final_states().run(["--sizes", "4,30", "--shard", "1/2", "-o", out]).unwrap();
    final_states().run(["merge", out, "-o", out]).unwrap();
    let stored = std::fs::read_to_string(samples.join("finals.csv")).unwrap();
    let found = std::fs::read_to_string(folder.path().join("finals.csv")).unwrap();
    assert_eq!(found.lines().count(), stored.lines().count());
    for (found, stored) in found.lines().zip(stored.lines()) {
        assert!(found.starts_with(&format!("{stored},")), "{found}\n{stored}");
    }
}

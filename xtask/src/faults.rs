//! Faults that `regress` must catch, planted in a copy of the source.
//!
//! The copy is built once, with every fault behind a test of the variable `FAULT`. It then runs once
//! with none, and once with each.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::project;

struct Fault {
    name: &'static str,
    site: Site,
    /// Code that follows the site's text, in which `ON` tells whether this fault is the chosen one.
    code: &'static str,
}

#[derive(Clone, Copy)]
struct Site {
    file: &'static str,
    text: &'static str,
}

const COIN: Site = Site {
    file: "crates/automata-gen/src/finals.rs",
    text: "finals.extend((0..states).map(|_| rng.random_bool(self.probability)));\n        }",
};
const SHUFFLE: Site = Site {
    file: "crates/automata-gen/src/sampler/shuffle.rs",
    text: "pub(super) fn shuffle(items: &mut [u32], rng: &mut impl Rng) {",
};
const LOOP: Site = Site {
    file: "crates/automata-gen/src/sampler/mod.rs",
    text: "word[self.states - 1] = rng.random_range(0..self.blocks() as u32);",
};
const COUNT: Site = Site {
    file: "crates/moore/src/dfa/mod.rs",
    text: "context.scratch.moore.refine(problem, goal, threads).expect(\"the goal has a count\")",
};

const FAULTS: [Fault; 14] = [
    Fault {
        name: "final states are drawn with p = 0.49",
        site: COIN,
        code: "if ON && self == Self::UNIFORM { finals.fill_with(|| rng.random_bool(0.49)); }",
    },
    Fault {
        name: "final states are drawn with p = 0.51",
        site: COIN,
        code: "if ON && self == Self::UNIFORM { finals.fill_with(|| rng.random_bool(0.51)); }",
    },
    Fault {
        name: "a biased coin is too heavy by 2%",
        site: COIN,
        code: "if ON && self != Self::UNIFORM { \
               finals.fill_with(|| rng.random_bool((1.02 * self.probability).min(1.0))); }",
    },
    Fault {
        name: "state 63 is never final",
        site: COIN,
        code: "if ON && states > 63 { finals[63] = false; }",
    },
    Fault {
        name: "the second random word of final states repeats the first",
        site: COIN,
        code: "if ON && states >= 128 { finals.copy_within(..64, 64); }",
    },
    Fault {
        name: "the shuffle is Sattolo's",
        site: SHUFFLE,
        code: "if ON { for end in (1..items.len()).rev() { \
               items.swap(rand::RngExt::random_range(rng, 0..end), end); } return; }",
    },
    Fault {
        name: "the shuffle leaves the first item in place",
        site: SHUFFLE,
        code: "let items = &mut items[usize::from(ON)..];",
    },
    Fault {
        name: "a lasso never returns to its start",
        site: LOOP,
        code: "if ON && self.states > 1 { \
               word[self.states - 1] = rng.random_range(1..self.blocks() as u32); }",
    },
    Fault {
        name: "M is too large by one over 100,000 states",
        site: COUNT,
        code: ".changed(|r| r.iterations += usize::from(ON && r.state_count > 100_000))",
    },
    Fault {
        name: "M is too small by one over 20,000 states",
        site: COUNT,
        code: ".changed(|r| r.iterations -= usize::from(ON && r.state_count > 20_000))",
    },
    Fault {
        name: "M is too large in one automaton of 500",
        site: COUNT,
        code: ".changed(|r| r.iterations += usize::from(ON && r.state_count > 20 && \
               automaton.structure().transitions().map(|t| t.target.index()).sum::<usize>() % 500 == 7))",
    },
    Fault {
        name: "M is too large by one when threads may work",
        site: COUNT,
        code: ".changed(|r| r.iterations += \
               usize::from(ON && !context.options.is_single_threaded && r.state_count > 1 << 18))",
    },
    Fault {
        name: "M is too small by one with over 8 letters",
        site: COUNT,
        code: ".changed(|r| r.iterations -= \
               usize::from(ON && r.iterations > 0 && automaton.structure().letter_count() > 8))",
    },
    Fault {
        name: "every automaton of over 500 states counts as minimal",
        site: COUNT,
        code: ".changed(|r| if ON && r.state_count > 500 { r.class_count = r.state_count })",
    },
];

/// The faults in the count call this method, which the copy gets.
const CHANGED: &str = "
impl Rounds {
    fn changed(mut self, change: impl FnOnce(&mut Self)) -> Self { change(&mut self); self }
}
";

/// Returns whether `regress` passes with no fault, and fails with each.
pub(crate) fn run() -> Result<bool> {
    let folder = std::path::absolute(project::target().join("faults"))?;
    let copy = folder.join("source");
    if copy.exists() {
        fs::remove_dir_all(&copy)?;
    }
    fs::create_dir_all(&copy)?;
    for name in ["Cargo.toml", "Cargo.lock", "README.md", "crates", "xtask"] {
        copy_tree(&project::root().join(name), &copy.join(name))?;
    }
    plant(&copy)?;
    project::run(project::build_laboratory().current_dir(&copy).arg("--target-dir").arg(&folder))?;

    let first_alarm = |fault: &str| -> Result<Option<String>> {
        let output = Command::new(folder.join("xtask/laboratory"))
            .arg("regress")
            .env("FAULT", fault)
            .output()?;
        let text = String::from_utf8_lossy(&output.stdout);
        let alarm = text.lines().find(|line| line.starts_with("MOVED")).map(String::from);
        let status = output.status;
        ensure!(status.code() == Some(alarm.is_some().into()), "`regress` ended with {status}");
        Ok(alarm)
    };
    let mut passed = first_alarm("")?.is_none();
    println!("{} with no fault", if passed { "passes" } else { "FAILS" });
    for Fault { name, .. } in FAULTS {
        let alarm = first_alarm(name)?;
        passed &= alarm.is_some();
        match alarm {
            Some(alarm) => println!("caught  {name}\n        {alarm}"),
            None => println!("MISSED  {name}"),
        }
    }
    Ok(passed)
}

fn plant(copy: &Path) -> Result<()> {
    for Fault { name, site, code } in FAULTS {
        let path = copy.join(site.file);
        let source = fs::read_to_string(&path)?;
        ensure!(
            source.matches(site.text).count() == 1,
            "{}: the site of {name:?} has changed",
            site.file
        );
        let is_on = format!(
            "std::convert::identity({{ static IS: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| \
             std::env::var(\"FAULT\").is_ok_and(|name| name == {name:?})); *IS }})"
        );
        let faulty = format!("{}\n{}\n", site.text, code.replace("ON", &is_on));
        fs::write(&path, source.replace(site.text, &faulty))?;
    }
    let path = copy.join(COUNT.file);
    Ok(fs::write(&path, fs::read_to_string(&path)? + CHANGED)?)
}

fn copy_tree(from: &Path, to: &Path) -> Result<()> {
    if from.is_file() {
        fs::copy(from, to)?;
        return Ok(());
    }
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        if name != "target" {
            copy_tree(&from.join(&name), &to.join(&name))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_fault_still_has_its_site() {
        for Fault { name, site, .. } in FAULTS {
            let source = fs::read_to_string(project::root().join(site.file)).unwrap();
            assert_eq!(source.replace("\r\n", "\n").matches(site.text).count(), 1, "{name}");
        }
    }
}

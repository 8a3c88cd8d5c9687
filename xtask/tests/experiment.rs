//! The README's first task. This test also makes `cargo test` build the program, which `.ci/run` then uses.

use std::process::Command;

#[test]
fn an_experiment_writes_into_the_target_folder() {
    let target = tempfile::tempdir().unwrap();
    let run = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .args(["experiment", "fig2", "--sizes", "10,20", "--samples", "100"])
        .env("CARGO_TARGET_DIR", target.path())
        .output()
        .unwrap();
    assert!(run.status.success(), "{run:?}");
    let table = std::fs::read_to_string(target.path().join("experiments/fig2.csv")).unwrap();
    assert_eq!(table.lines().count(), 3);
}

//! Runs the tests of `tests/three-crates`. It is a workspace of its own, because
//! `cargo package --workspace` refuses unpublished members that depend on each other.

use std::process::Command;

#[test]
fn the_application_the_service_and_both_tops_of_the_diamond_pass_their_tests() {
    let packages = ["quality-application", "plm-top", "plm-user", "plm-service"];
    let output = Command::new(env!("CARGO"))
        .args(["test", "--locked", "--target-dir"])
        // This workspace's own, where the third-party crates are built already.
        .arg(concat!(env!("CARGO_TARGET_TMPDIR"), "/.."))
        .args(packages.iter().flat_map(|package| ["--package", package]))
        .current_dir("../three-crates")
        .output()
        .unwrap();

    let out = String::from_utf8_lossy(&output.stdout);
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{out}{errors}");
    assert_eq!(out.matches("ok. 1 passed").count(), packages.len(), "{out}");
}

//! Runs the tests of `tests/three-crates`. It is a workspace of its own, because
//! `cargo package --workspace` refuses unpublished members that depend on each other.

use std::process::Command;

#[test]
fn the_application_passes_its_tests() {
    let output = Command::new(env!("CARGO"))
        .args(["test", "--locked", "--package", "quality-application", "--target-dir"])
        .arg(concat!(env!("CARGO_TARGET_TMPDIR"), "/three-crates"))
        .current_dir("../three-crates")
        .output()
        .unwrap();
    let (out, errors) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && out.contains("ok. 1 passed"), "{out}{errors}");
}

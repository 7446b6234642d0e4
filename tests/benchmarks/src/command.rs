//! `express-schema validate` beside IfcOpenShell's validator, each as a whole process.

use std::process::Command;

use crate::{median, timed};

const ROUNDS: usize = 5;

pub fn compare(python: &str, binary: &str) {
    for path in corpus_tests::files("exchange/ifc") {
        let mut ours = Command::new(binary);
        ours.args(["validate", "--schema"]).arg(corpus_tests::path("long-forms")).arg(&path);

        let mut theirs = Command::new(python);
        theirs.args(["-m", "ifcopenshell.validate", "--rules"]).arg(&path);

        let their_seconds: f64 = seconds(&mut theirs);
        let our_seconds: f64 = median((0..ROUNDS).map(|_| seconds(&mut ours)).collect());
        println!(
            "{:30} {our_seconds:.3} s, IfcOpenShell {their_seconds:5.1} s: {:.0}x",
            corpus_tests::name(&path),
            their_seconds / our_seconds
        );
    }
}

fn seconds(command: &mut Command) -> f64 {
    let (output, seconds) = timed(|| command.output().unwrap());
    let complaint = String::from_utf8_lossy(&output.stderr);

    // Both exit with 1 for findings, and so does Python when it fails.
    let has_worked =
        matches!(output.status.code(), Some(0 | 1)) && !complaint.contains("Traceback");
    assert!(has_worked, "{complaint:.1000}");
    seconds
}

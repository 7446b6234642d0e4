//! Validation, with every rule on.

use std::path::Path;
use std::process::Command;

use express_schema::{Model, part21};

use crate::{enlarge, median, timed};

/// Prints the seconds that validating takes, once the file is open.
const PEER: &str = "
import sys, time, ifcopenshell, ifcopenshell.validate as v
model = ifcopenshell.open(sys.argv[1])
start = time.perf_counter()
v.validate(model, v.json_logger(), express_rules=True)
print(time.perf_counter() - start)";

pub fn compare(python: &str) {
    for name in ["AC20-FZK-Haus.ifc", "SampleHouse4.ifc", "duplex.ifc"] {
        let path = corpus_tests::path("exchange/ifc").join(name);
        let output = Command::new(python).args(["-c", PEER]).arg(&path).output().unwrap();
        let peer: f64 =
            String::from_utf8_lossy(&output.stdout).trim().parse().expect("IfcOpenShell runs");
        let ours: f64 = seconds(&corpus_tests::open(&path).model);
        println!(
            "{name:38} {ours:6.3} s, IfcOpenShell {peer:5.1} s, {:.0}x; {}",
            peer / ours,
            tenfold(&path, ours)
        );
    }
    for path in corpus_tests::files("exchange/step") {
        let ours: f64 = seconds(&corpus_tests::open(&path).model);
        println!("{:38} {ours:6.3} s; {}", corpus_tests::name(&path), tenfold(&path, ours));
    }
}

/// A clone has no indexes, so each round pays for its own.
fn seconds(model: &Model) -> f64 {
    median((0..3).map(|_| model.clone()).map(|model| timed(|| model.validate()).1).collect())
}

fn tenfold(path: &Path, once: f64) -> String {
    let file = part21::read(corpus_tests::schema_for(path), enlarge::repeated(path, 10)).unwrap();
    let (report, seconds) = timed(|| file.model.validate());
    format!(
        "ten copies {seconds:6.2} s, {:4.1}x, {} unevaluated",
        seconds / once,
        report.unevaluated.len()
    )
}

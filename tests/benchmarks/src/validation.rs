//! Validation, with every rule on.

use std::path::{Path, PathBuf};
use std::process::Command;

use express_schema::rules::Validator;
use express_schema::{Model, part21};

use crate::reading::{Measurement, measure};
use crate::{enlarge, median, timed};

/// Prints the seconds that validating takes, once the file is open.
const PEER: &str = "
import sys, time, ifcopenshell, ifcopenshell.validate as v
model = ifcopenshell.open(sys.argv[1])
start = time.perf_counter()
v.validate(model, v.json_logger(), express_rules=True)
print(time.perf_counter() - start)";

const ROUNDS: usize = 3;

pub fn compare(python: &str) {
    beside_reading();

    for name in ["AC20-FZK-Haus.ifc", "SampleHouse4.ifc", "duplex.ifc"] {
        beside_peer(python, &corpus_tests::path("exchange/ifc").join(name));
    }

    let folders = ["exchange/ifc", "exchange/step"];
    for path in folders.into_iter().flat_map(corpus_tests::files) {
        on_its_own(&path);
    }
}

/// A large STEP file, beside the time that one thread takes to read it.
fn beside_reading() {
    let large: PathBuf = enlarge::to_file("step/as1-oc-214.stp", 50);
    let contenders = ["ours-1", "validate-1", "validate-2"];

    let round = |_| contenders.map(|contender| measure(contender, &large));
    let rounds: Vec<[Measurement; 3]> = (0..ROUNDS).map(round).collect();
    let seconds = |index: usize| median(rounds.iter().map(|round| round[index].seconds).collect());

    for (index, contender) in contenders.iter().enumerate() {
        let ratio: f64 = seconds(index) / seconds(0);
        let memory: f64 = median(rounds.iter().map(|round| round[index].peak_mebibytes).collect());
        println!("{contender:12} {:6.2} s {ratio:5.1}x {memory:5.0} MiB", seconds(index));
    }
    std::fs::remove_file(large).unwrap();
}

fn beside_peer(python: &str, path: &Path) {
    let output = Command::new(python).args(["-c", PEER]).arg(path).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let peer: f64 = printed.trim().parse().expect("IfcOpenShell runs");

    let ours: f64 = seconds(&corpus_tests::open(path).model);
    let name: &str = corpus_tests::name(path);
    println!("{name:38} {ours:6.3} s, IfcOpenShell {peer:5.1} s, {:.0}x", peer / ours);
}

/// How the time grows, what the shortcuts save, and what one instance takes.
fn on_its_own(path: &Path) {
    let model: Model = corpus_tests::open(path).model;
    let once: f64 = seconds(&model);

    let copies = part21::read(corpus_tests::schema_for(path), enlarge::repeated(path, 10)).unwrap();
    let (_, tenfold) = timed(|| copies.model.validate());

    let mut plain = Validator::new().without_shortcuts().step_limit(u64::MAX);
    let (report, unaided) = timed(|| plain.validate(&model));
    assert_eq!(format!("{report:?}"), format!("{:?}", model.validate()));

    println!(
        "{:38} {once:6.3} s; ten copies {:4.1}x; without shortcuts {:5.1}x; \
         an instance {:.2} ms, among ten copies {:.2} ms",
        corpus_tests::name(path),
        tenfold / once,
        unaided / once,
        milliseconds_for_an_instance(&model),
        milliseconds_for_an_instance(&copies.model),
    );
}

/// A clone has no indexes, so each round pays for its own.
fn seconds(model: &Model) -> f64 {
    let clones = (0..ROUNDS).map(|_| model.clone());
    median(clones.map(|model| timed(|| model.validate()).1).collect())
}

fn milliseconds_for_an_instance(model: &Model) -> f64 {
    let sample = model.instances().step_by(model.len().div_ceil(100));
    1e3 * median(sample.map(|one| timed(|| model.validate_instance(one)).1).collect())
}

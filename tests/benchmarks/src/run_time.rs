//! Loading schemas, access by name, and comparing models beside IfcOpenShell's ifcdiff.

use std::path::Path;
use std::process::Command;

use corpus_tests::schemas::ifc4;
use express_schema::{Model, Schema, Value, part21};
use fastrand::Rng;

use crate::{enlarge, median, timed};

const ROUNDS: usize = 5;
const PEER_ROUNDS: usize = 3;

/// Prints the seconds that ifcdiff takes to open two files, and to compare all but their geometry.
const PEER: &str = "
import contextlib, io, sys, time, ifcopenshell, ifcdiff
start = time.perf_counter()
old, new = ifcopenshell.open(sys.argv[1]), ifcopenshell.open(sys.argv[2])
opened = time.perf_counter()
parts = ['attributes', 'type', 'property', 'container', 'aggregate', 'classification']
with contextlib.redirect_stdout(io.StringIO()):
    ifcdiff.IfcDiff(old, new, relationships=parts).diff()
print(opened - start, time.perf_counter() - opened)";

pub fn loading() {
    for name in ["ifc4", "ifc4x3", "ap214e3", "ap242e2", "ap242e4"] {
        let path = corpus_tests::path("long-forms").join(name).with_extension("exp");
        let load = || timed(|| Schema::load(&path).unwrap().rules().count()).1;

        let first: f64 = load();
        let later: f64 = median((0..ROUNDS).map(|_| load()).collect());
        let settled: u64 = resident_kibibytes();
        (0..100).for_each(|_| _ = load());

        let growth: i64 = resident_kibibytes() as i64 - settled as i64;
        let (first, later) = (first * 1e3, later * 1e3);
        println!(
            "{name:8} first {first:4.0} ms, later {later:4.0} ms; 100 more loads add {growth} KiB"
        );
    }

    let path = corpus_tests::path("exchange/ifc/AC20-FZK-Haus.ifc");
    let model: Model = corpus_tests::open(&path).model;
    let per_call = |count: &dyn Fn() -> usize| {
        median((0..1001).map(|_| timed(|| std::hint::black_box(count())).1).collect()) * 1e6
    };
    let typed: f64 = per_call(&|| model.all::<ifc4::IfcRepresentationItem>().count());
    let named: f64 = per_call(&|| model.all_named("IfcRepresentationItem").unwrap().count());
    println!("all {typed:.1} µs, all_named {named:.1} µs");
}

fn resident_kibibytes() -> u64 {
    let status: String = std::fs::read_to_string("/proc/self/status").unwrap();
    let line: &str = status.lines().find(|line| line.starts_with("VmRSS:")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

pub fn comparing(python: &str) {
    for name in
        ["ifc/AC20-FZK-Haus.ifc", "ifc/SampleHouse4.ifc", "ifc/duplex.ifc", "step/as1-oc-214.stp"]
    {
        let path = corpus_tests::path("exchange").join(name);
        let schema: Schema = corpus_tests::schema_for(&path);
        let old: Model = corpus_tests::open(&path).model;
        let new: Model = revised(schema, &old);

        let seconds: f64 = time_diff(&old, &new);
        println!("{name}, {} instances: {:.1} ms", old.len(), seconds * 1e3);

        // Equal copies are the hardest case, since no key or content is unique.
        let copies = |count| part21::read(schema, enlarge::repeated(&path, count)).unwrap().model;
        let time = |model: &Model| time_diff(model, &revised(schema, model));
        let distinct: f64 = time(&made_distinct(copies(10), old.len())) / seconds;
        println!(
            "  ten copies that differ {distinct:.1}x, ten equal ones {:.1}x",
            time(&copies(10)) / seconds
        );

        if name.ends_with(".ifc") {
            let copy = std::env::temp_dir().join("express-schema-revised.ifc");
            part21::File::new(schema, new).save(&copy).unwrap();
            show_peer(python, schema, &path, &copy);
        }
    }
}

/// Gives each copy of a model of `size` instances its own keys and coordinates.
fn made_distinct(copies: Model, size: usize) -> Model {
    let mut distinct: Model = copies.clone();
    for (index, instance) in copies.instances().enumerate() {
        let copy: usize = index / size;
        if let Some(key) = instance.attribute("GlobalId") {
            distinct.set_attribute(instance, "GlobalId", format!("{key}{copy}")).unwrap();
        }
        if let Some(Value::Aggregate(mut coordinates)) = instance.attribute("coordinates") {
            coordinates[0] = (coordinates[0].as_f64().unwrap() + 1e6 * copy as f64).into();
            distinct.set_attribute(instance, "coordinates", coordinates).unwrap();
        }
    }
    distinct
}

/// A renumbered copy in which ten instances have another name.
fn revised(schema: Schema, model: &Model) -> Model {
    let mut random: Rng = Rng::with_seed(0);
    let named =
        model.instances().filter(|it| it.attribute("name").is_some_and(|it| it.as_str().is_some()));

    let mut edited: Model = model.clone();
    for instance in random.choose_multiple(named, 10) {
        edited.set_attribute(instance, "name", format!("new {}", instance.id())).unwrap();
    }
    suite::exporting::export(schema, &edited, &mut random).model
}

fn time_diff(old: &Model, new: &Model) -> f64 {
    let diff = old.diff(new);
    if (diff.changed.len(), diff.added.len(), diff.removed.len()) != (10, 0, 0) {
        println!("  ten edits gave {}", diff.to_string().lines().last().unwrap());
    }
    median((0..ROUNDS).map(|_| timed(|| old.diff(new)).1).collect())
}

/// The two take turns, so that a slow spell of the machine falls on both.
fn show_peer(python: &str, schema: Schema, old: &Path, new: &Path) {
    let mut rows: [Vec<f64>; 4] = Default::default();
    for _ in 0..PEER_ROUNDS {
        let output = Command::new(python).args(["-c", PEER]).args([old, new]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let printed: String = String::from_utf8(output.stdout).unwrap();
        let theirs: Vec<f64> = printed.split_whitespace().map(|it| it.parse().unwrap()).collect();

        let open = || timed(|| [old, new].map(|path| part21::open(schema, path).unwrap().model));
        let opening: f64 = median((0..ROUNDS).map(|_| open().1).collect());
        let [old, new] = open().0;
        let comparing: f64 = time_diff(&old, &new);

        let figures = [theirs[1], comparing, theirs[0] + theirs[1], opening + comparing];
        rows.iter_mut().zip(figures).for_each(|(row, seconds)| row.push(seconds * 1e3));
    }

    let [theirs, ours, their_whole, our_whole] = rows.map(median);
    println!("  comparing    {ours:6.1} ms, ifcdiff {theirs:6.0} ms: {:.1}x", theirs / ours);
    println!(
        "  with opening {our_whole:6.1} ms, ifcdiff {their_whole:6.0} ms: {:.1}x",
        their_whole / our_whole
    );
}

//! Typed access to a model that has been read, beside step-io's plain structs.

use std::hint::black_box;
use std::path::{Path, PathBuf};

use corpus_tests::schemas::{ap214e3, ifc4};
use express_schema::part21::Reader;
use express_schema::{Model, Ref};
use step_io::{StepModel, model as peer};

use crate::{enlarge, median, timed};

const ROUNDS: usize = 15;

pub fn compare() {
    let small: PathBuf = corpus_tests::path("exchange/step/as1-oc-214.stp");
    let large: PathBuf = enlarge::to_file("step/as1-oc-214.stp", 50);

    for (path, rounds) in [(&small, 100 * ROUNDS), (&large, ROUNDS)] {
        let ours: Model = open(path);
        let theirs: StepModel = open_with_peer(path);

        println!(
            "{} instances: step-io, ours and the ratio, in turns and then each on its own",
            ours.len()
        );
        race("edges to their coordinates", rounds, || peer_edges(&theirs), || edges(&ours));
        race(
            "all products",
            rounds,
            || theirs.all::<peer::Product>().map(black_box).count() as f64,
            || ours.all::<ap214e3::Product>().map(black_box).count() as f64,
        );
        race("every point", rounds, || peer_points(&theirs), || points(&ours));
    }

    race(
        "open, then every point",
        3,
        || peer_points(&open_with_peer(&large)),
        || points(&open(&large)),
    );
    by_entity(&large);
    std::fs::remove_file(large).unwrap();

    println!("the getter, `elements` and the ratio");
    mesh();
}

/// What it would gain to keep the instances of each entity together, as a sorted file does, and
/// what it would cost at the least: one more copy of each.
fn by_entity(path: &Path) {
    let text: String = std::fs::read_to_string(path).unwrap();
    let (header, rest) = text.split_once("DATA;").unwrap();
    let (data, end) = rest.rsplit_once("ENDSEC;").unwrap();

    let mut records: Vec<&str> = data.split_inclusive(';').collect();
    records.sort_by_key(|record| record.split(['=', '(']).nth(1).map(str::trim));
    let sorted: String = format!("{header}DATA;{}ENDSEC;{end}", records.concat());
    let sorted: Model = Reader::new(ap214e3::SCHEMA).read(sorted).unwrap().model;

    let model: Model = open(path);
    println!("in the file's order, sorted by entity and the ratio");
    race("edges to their coordinates", ROUNDS, || edges(&model), || edges(&sorted));
    println!("opening, copying each instance once and the ratio");
    race("the cost of sorting", 3, || open(path).len() as f64, || model.compacted().len() as f64);
}

/// Times two ways to the same sum. In turns, each finds the cache full of the other's data. On its
/// own, each finds its own data there, which favours the one whose data is more compact.
fn race(task: &str, rounds: usize, first: impl Fn() -> f64, second: impl Fn() -> f64) {
    assert!((first() - second()).abs() <= first().abs() * 1e-9, "{task}: the sums differ");
    let microseconds = |work: &dyn Fn() -> f64| timed(|| black_box(work())).1 * 1e6;
    let repeated = |work: &dyn Fn() -> f64| (0..rounds).map(|_| microseconds(work)).collect();

    let in_turns = (0..rounds).map(|_| (microseconds(&first), microseconds(&second))).unzip();
    let on_their_own = (repeated(&first), repeated(&second));

    print!("  {task:28}");
    for (first_times, second_times) in [in_turns, on_their_own] {
        let [first, second] = [first_times, second_times].map(median);
        print!(" {first:11.2} µs {second:11.2} µs {:6.2}x", second / first);
    }
    println!();
}

fn open(path: &Path) -> Model {
    Reader::new(ap214e3::SCHEMA).threads(1).open(path).unwrap().model
}

fn open_with_peer(path: &Path) -> StepModel {
    step_io::read(std::fs::File::open(path).unwrap()).unwrap().0
}

fn edges(model: &Model) -> f64 {
    use ap214e3::*;

    let position = |vertex: Option<Ref<Vertex>>| -> Option<f64> {
        let point = vertex?.get(model).downcast::<VertexPoint>()?.vertex_geometry();
        Some(point.get(model).downcast::<CartesianPoint>()?.coordinates().iter().sum())
    };
    let ends = model.all::<EdgeCurve>().flat_map(|edge| [edge.edge_start(), edge.edge_end()]);
    ends.filter_map(position).sum()
}

fn peer_edges(model: &StepModel) -> f64 {
    let position = |vertex: &peer::VertexRef| -> Option<f64> {
        let peer::VertexRef::VertexPoint(vertex) = *vertex else { return None };
        let peer::PointRef::CartesianPoint(point) = model[vertex].vertex_geometry else {
            return None;
        };
        Some(model[point].coordinates.iter().sum())
    };
    let edges = model.all::<peer::EdgeCurve>();
    edges.flat_map(|(_, edge)| [&edge.edge_start, &edge.edge_end]).filter_map(position).sum()
}

fn points(model: &Model) -> f64 {
    use ap214e3::*;

    model.all::<CartesianPoint>().map(|point| point.coordinates().iter().sum::<f64>()).sum()
}

fn peer_points(model: &StepModel) -> f64 {
    model.all::<peer::CartesianPoint>().map(|(_, it)| it.coordinates.iter().sum::<f64>()).sum()
}

/// step-io does not read IFC, so this sets our two ways beside each other.
fn mesh() {
    use ifc4::*;

    let mut model: Model = Model::new();
    let coord_list = (0..1_000_000).map(|n| [f64::from(n), 1.0, 2.0].into()).collect();
    let list = model.insert(IfcCartesianPointList3D { coord_list }).get(&model);

    let in_place = || list.as_instance().elements::<[f64; 3]>("CoordList").unwrap();
    race(
        "a mesh of a million points",
        ROUNDS,
        || list.coord_list().iter().map(|point| point[0]).sum(),
        || in_place().map(|point| point[0]).sum(),
    );
}

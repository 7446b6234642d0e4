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
    let path: PathBuf = enlarge::to_file("step/as1-oc-214.stp", 50);
    let ours: Model = open(&path);
    let theirs: StepModel = open_with_peer(&path);

    println!("{:32} {:>12} {:>12} {:>9}", "", "step-io", "ours", "ours/peer");
    race("edges to their coordinates", || peer_edges(&theirs), || edges(&ours));
    race(
        "all products",
        || theirs.all::<peer::Product>().map(black_box).count() as f64,
        || ours.all::<ap214e3::Product>().map(black_box).count() as f64,
    );
    race("every point", || peer_points(&theirs), || points(&ours));
    race("open, then every point", || peer_points(&open_with_peer(&path)), || points(&open(&path)));
    std::fs::remove_file(path).unwrap();

    println!("{:32} {:>12} {:>12} {:>9}", "", "getter", "elements", "ratio");
    mesh();
}

/// Times two ways to the same sum, in turns.
fn race(task: &str, first: impl Fn() -> f64, second: impl Fn() -> f64) {
    let mut first_times: Vec<f64> = Vec::new();
    let mut second_times: Vec<f64> = Vec::new();
    for _ in 0..ROUNDS {
        let (first_sum, first_time) = timed(|| black_box(first()));
        let (second_sum, second_time) = timed(|| black_box(second()));
        assert!(
            (first_sum - second_sum).abs() <= first_sum.abs() * 1e-9,
            "{task}: the sums differ"
        );
        first_times.push(first_time * 1e3);
        second_times.push(second_time * 1e3);
    }

    let first: f64 = median(first_times);
    let second: f64 = median(second_times);
    println!("{task:32} {first:9.4} ms {second:9.4} ms {:9.2}", second / first);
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
        || list.coord_list().iter().map(|point| point[0]).sum(),
        || in_place().map(|point| point[0]).sum(),
    );
}

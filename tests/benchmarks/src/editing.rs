//! Editing whole models, beside IfcOpenShell and at ten times the size.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use corpus_tests::schemas::{ifc4, ifc4x3};
use express_schema::edit::Importer;
use express_schema::{AnyRef, Instance, Model, Value, part21};

use crate::{enlarge, median, timed};

const ROUNDS: usize = 5;
const PEER_ROUNDS: usize = 3;

/// Prints the seconds that an operation takes on an open file, and the instances that are then in
/// the model that it changed.
const PEER: &str = "
import sys, time, ifcopenshell, ifcopenshell.util.element as util
source = ifcopenshell.open(sys.argv[1])
target = ifcopenshell.file(schema=source.schema_identifier)
operation = sys.argv[2]
chosen = list(source) if operation == 'merge' else source.by_type('IfcElement')
if operation == 'remove_deep':
    for holder in [*source.by_type('IfcPresentationLayerAssignment'), *source.by_type('IfcStyledItem')]:
        if not source.get_total_inverses(holder):
            source.remove(holder)
    chosen = [it.Representation for it in chosen if it.Representation]
    chosen += [shape for it in source.by_type('IfcTypeProduct') for shape in it.RepresentationMaps or ()]
    for element in source.by_type('IfcElement'):
        element.Representation = None
    for kind in source.by_type('IfcTypeProduct'):
        kind.RepresentationMaps = None
    chosen = [it for it in dict.fromkeys(chosen) if not source.get_total_inverses(it)]
start = time.perf_counter()
for instance in chosen:
    util.remove_deep2(source, instance) if operation == 'remove_deep' else target.add(instance)
seconds = time.perf_counter() - start
print(seconds, len(list(source if operation == 'remove_deep' else target)))";

/// One run of an operation.
struct Run {
    seconds: f64,
    /// Those of the model that it made or changed.
    instances: usize,
}

/// It is given a clone, which has no indexes, so it pays for those that it needs.
type Operation = fn(Model) -> Run;

pub fn compare(python: &str) {
    for name in ["AC20-FZK-Haus.ifc", "SampleHouse4.ifc"] {
        let path = corpus_tests::path("exchange/ifc").join(name);
        let model = corpus_tests::open(&path).model;
        let tenfold = part21::read(ifc4::SCHEMA, enlarge::repeated(&path, 10)).unwrap().model;
        println!("{name}, {} instances", model.len());

        let with_peer =
            [("import", import as Operation), ("merge", merge), ("remove_deep", remove)];
        for (label, operation) in with_peer {
            show_growth(label, operation, &model, &tenfold);
            show_peer(|| peer(python, &path, label), || operation(model.clone()));
        }

        show_growth("deduplicate", deduplicate, &model, &tenfold);
        show_growth("convert", convert, &model, &tenfold);
    }

    for count in [1_000, 10_000] {
        println!("{count} walls in one storey");
        let model = storey(count);
        let tenfold = storey(count * 10);
        show_growth("one by one", import_one_by_one, &model, &tenfold);
        show_growth("replace", replace_owner, &model, &tenfold);
        show_growth("remove_deep", remove_most_walls, &model, &tenfold);
    }
}

fn show_growth(label: &str, operation: Operation, model: &Model, tenfold: &Model) {
    let mut once: Vec<f64> = Vec::new();
    let mut larger: Vec<f64> = Vec::new();
    let mut instances = 0;
    for _ in 0..ROUNDS {
        let run = operation(model.clone());
        instances = run.instances;
        once.push(run.seconds);
        larger.push(operation(tenfold.clone()).seconds);
    }

    let seconds = median(once);
    let growth = median(larger) / seconds;
    println!(
        "  {label:12} {:8.2} ms, {instances:6} instances; tenfold {growth:4.1}x",
        seconds * 1e3
    );
}

/// The two take turns, so that a slow spell of the machine falls on both.
fn show_peer(theirs: impl Fn() -> Run, ours: impl Fn() -> Run) {
    let mut seconds: Vec<f64> = Vec::new();
    let mut ratios: Vec<f64> = Vec::new();
    let mut instances = 0;
    for _ in 0..PEER_ROUNDS {
        let run = theirs();
        instances = run.instances;
        seconds.push(run.seconds);
        ratios.push(run.seconds / median((0..ROUNDS).map(|_| ours().seconds).collect()));
    }

    let milliseconds = median(seconds) * 1e3;
    let ratio = median(ratios);
    println!("  IfcOpenShell {milliseconds:8.2} ms, {instances:6} instances; ratio {ratio:.0}x");
}

fn peer(python: &str, path: &Path, operation: &str) -> Run {
    let output = Command::new(python).args(["-c", PEER]).arg(path).arg(operation).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let (seconds, instances) = printed.trim().split_once(' ').expect("IfcOpenShell runs");
    Run { seconds: seconds.parse().unwrap(), instances: instances.parse().unwrap() }
}

/// Times `work` on `model`.
fn run<T>(mut model: Model, work: impl FnOnce(&mut Model) -> T) -> Run {
    let (_, seconds) = timed(|| work(&mut model));
    Run { seconds, instances: model.len() }
}

fn elements(model: &Model) -> impl Iterator<Item = Instance<'_>> {
    model.all::<ifc4::IfcElement>().map(|element| element.as_instance())
}

fn import(source: Model) -> Run {
    let elements: Vec<Instance<'_>> = elements(&source).collect();
    run(Model::new(), |target| {
        let mut importer = Importer::new(&source);
        for element in elements {
            importer.import(target, [element]).unwrap();
        }
    })
}

fn merge(source: Model) -> Run {
    run(Model::new(), |target| target.merge(&source).unwrap())
}

/// Removes the shape of each element and then of each type, one at a time. The peer removes nothing
/// that has a referrer, so on both sides the shapes are first freed of theirs.
fn remove(mut model: Model) -> Run {
    let is_holder = |it: &Instance<'_>| {
        it.is::<ifc4::IfcPresentationLayerAssignment>() || it.is::<ifc4::IfcStyledItem>()
    };
    let holders = unreferenced(&model, model.instances().filter(is_holder).map(Instance::to_ref));
    model.remove_all(holders).unwrap();

    let elements: Vec<AnyRef> = elements(&model).map(Instance::to_ref).collect();
    let everything: Vec<AnyRef> = model.instances().map(Instance::to_ref).collect();
    let mut shapes = detach(&mut model, &elements, "Representation");
    shapes.extend(detach(&mut model, &everything, "RepresentationMaps"));

    // A shape of a type that an element uses goes with the last such element's.
    let shapes = unreferenced(&model, shapes);
    run(model.clone(), |model| {
        for shape in shapes {
            model.remove_deep([shape]).unwrap();
        }
    })
}

fn unreferenced(model: &Model, instances: impl IntoIterator<Item = AnyRef>) -> BTreeSet<AnyRef> {
    let is_free = |&it: &AnyRef| model.instance(it).unwrap().referrers().next().is_none();
    instances.into_iter().filter(is_free).collect()
}

/// Unsets `attribute` in those of `owners` that have it, and returns what it referred to.
fn detach(model: &mut Model, owners: &[AnyRef], attribute: &str) -> Vec<AnyRef> {
    let mut targets: Vec<AnyRef> = Vec::new();
    for &owner in owners {
        let values = match model.instance(owner).unwrap().attribute(attribute) {
            None | Some(Value::Unset) => continue,
            Some(Value::Aggregate(members)) => members,
            Some(value) => vec![value],
        };
        for value in values {
            let Value::Ref(target) = value else { panic!("`{attribute}` holds references") };
            targets.push(target);
        }
        model.set_attribute(owner, attribute, Value::Unset).unwrap();
    }
    targets
}

fn deduplicate(model: Model) -> Run {
    run(model, Model::deduplicate::<ifc4::IfcCartesianPoint>)
}

fn convert(source: Model) -> Run {
    run(Model::new(), |target| *target = source.convert(ifc4x3::SCHEMA).model)
}

/// The worst case for an index or a list: all the walls have one owner, and are in one aggregate.
pub fn storey(walls: usize) -> Model {
    let mut data = "#1=IFCOWNERHISTORY($,$,$,$,$,$,$,0);#2=IFCOWNERHISTORY($,$,$,$,$,$,$,1);\
        #3=IFCBUILDINGSTOREY('s',#1,$,$,$,$,$,$,$,$);"
        .to_owned();
    let mut members: Vec<String> = Vec::new();
    for point in (1..=walls).map(|wall| wall * 10) {
        let [axes, placement, wall] = [1, 2, 3].map(|step| point + step);
        data += &format!(
            "#{point}=IFCCARTESIANPOINT(({point}.,0.,0.));#{axes}=IFCAXIS2PLACEMENT3D(#{point},$,$);\
             #{placement}=IFCLOCALPLACEMENT($,#{axes});#{wall}=IFCWALL('w',#1,$,$,$,#{placement},$,$,$);\n"
        );
        members.push(format!("#{wall}"));
    }
    data +=
        &format!("#4=IFCRELCONTAINEDINSPATIALSTRUCTURE('c',#1,$,$,({}),#3);", members.join(","));

    let text = format!("ISO-10303-21;HEADER;ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;");
    part21::read(ifc4::SCHEMA, text).unwrap().model
}

fn import_one_by_one(source: Model) -> Run {
    let walls: Vec<Instance<'_>> = elements(&source).collect();
    run(Model::new(), |target| {
        let mut importer = Importer::new(&source)
            .bring::<ifc4::IfcRelContainedInSpatialStructure>("RelatedElements");
        for wall in walls {
            importer.import(target, [wall]).unwrap();
        }
    })
}

fn replace_owner(model: Model) -> Run {
    let [old, new] = [1, 2].map(|id| model.by_id(id).unwrap().to_ref());
    run(model, |model| model.replace(old, new).unwrap())
}

fn remove_most_walls(model: Model) -> Run {
    let walls: Vec<AnyRef> = elements(&model).skip(1).map(Instance::to_ref).collect();
    run(model, |model| model.remove_deep(walls).unwrap())
}

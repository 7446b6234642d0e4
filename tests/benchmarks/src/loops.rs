//! One edit for each wall of a storey, and the same with ten times the walls.

use corpus_tests::schemas::ifc4::{self, IfcCartesianPoint, IfcWall};
use express_schema::{AnyRef, Model, Ref, Value};

use crate::editing::storey;
use crate::{median, timed};

const ROUNDS: usize = 7;
const WALLS: usize = 20_000;
const MEMBERS: &str = "RelatedElements";

/// It is given a model that has no indexes yet, and its walls.
type Loop = fn(&mut Model, &[AnyRef]);

const LOOPS: [(&str, Loop); 11] = [
    ("replace", replace),
    ("remove_deep", remove_deep),
    ("remove_member, add_member", move_members),
    ("add_member, already there", add_again),
    ("remove, of one owner", remove),
    ("set_attribute, to one owner", set_owner),
    ("reserve, downcast", reserve),
    ("fill, downcast", fill),
    ("reserve, add_member, fill", add_reserved),
    ("insert, remove", insert_and_remove),
    ("validate_instance", validate),
];

pub fn compare() {
    let models = [WALLS / 10, WALLS, WALLS * 10].map(storey);
    println!("{:28} {:>9} {:>9} {:>9}", "", WALLS / 10, WALLS, WALLS * 10);

    for is_shuffled in [false, true] {
        println!("{}", if is_shuffled { "in random order" } else { "in the order of the file" });
        for (label, work) in LOOPS {
            // The sizes take turns, so that a slow spell of the machine falls on all.
            let round = |_| models.each_ref().map(|model| time(work, model, is_shuffled));
            let rounds: Vec<[f64; 3]> = (0..ROUNDS).map(round).collect();
            let [small, usual, large] =
                [0, 1, 2].map(|size| median(rounds.iter().map(|it| it[size] * 1e3).collect()));

            let growth = format!("{:.0}x, {:.0}x", usual / small, large / usual);
            println!("{label:28} {small:6.1} ms {usual:6.1} ms {large:6.1} ms  {growth}");
        }
    }
}

fn time(work: Loop, model: &Model, is_shuffled: bool) -> f64 {
    let mut model = model.clone();
    let mut walls: Vec<AnyRef> = model.all::<IfcWall>().map(AnyRef::from).collect();
    if is_shuffled {
        fastrand::Rng::with_seed(1).shuffle(&mut walls);
    }
    timed(|| work(&mut model, &walls)).1
}

fn at(model: &Model, id: u64) -> AnyRef {
    model.by_id(id).unwrap().to_ref()
}

fn replace(model: &mut Model, walls: &[AnyRef]) {
    for &wall in walls {
        let new = model.insert_by_name(ifc4::SCHEMA, "IfcWall", [("GlobalId", "n".into())]);
        model.replace(wall, new.unwrap()).unwrap();
    }
}

fn remove_deep(model: &mut Model, walls: &[AnyRef]) {
    for &wall in walls {
        model.remove_deep([wall]).unwrap();
    }
}

fn move_members(model: &mut Model, walls: &[AnyRef]) {
    let relation = at(model, 4);
    for &wall in walls {
        assert!(model.remove_member(relation, MEMBERS, wall).unwrap());
        assert!(model.add_member(relation, MEMBERS, wall).unwrap());
    }
}

fn add_again(model: &mut Model, walls: &[AnyRef]) {
    let relation = at(model, 4);
    for &wall in walls {
        assert!(!model.add_member(relation, MEMBERS, wall).unwrap());
    }
}

fn add_reserved(model: &mut Model, walls: &[AnyRef]) {
    let relation = at(model, 4);
    for &wall in walls {
        let new = model.reserve::<IfcWall>();
        model.add_member(relation, MEMBERS, new).unwrap();

        let original = model.get(model.downcast::<IfcWall>(wall).unwrap());
        model.fill(new, original.to_entity().unwrap()).unwrap();
    }
}

fn remove(model: &mut Model, walls: &[AnyRef]) {
    model.remove(at(model, 4)).unwrap();
    for &wall in walls {
        model.remove(wall).unwrap();
    }
}

fn set_owner(model: &mut Model, walls: &[AnyRef]) {
    let owner = model.by_id(2).unwrap();
    assert_eq!(owner.referrers().count(), 0);

    let owner = owner.to_ref();
    for &wall in walls {
        model.set_attribute(wall, "OwnerHistory", owner).unwrap();
    }
}

fn reserve(model: &mut Model, walls: &[AnyRef]) {
    for &wall in walls {
        model.reserve::<IfcCartesianPoint>();
        assert!(model.downcast::<IfcWall>(wall).is_some());
    }
}

/// The storey leads to every reservation until the last is filled.
fn fill(model: &mut Model, walls: &[AnyRef]) {
    let reserved: Vec<Ref<IfcWall>> = walls.iter().map(|_| model.reserve()).collect();
    let members: Vec<Value<'_>> = reserved.iter().map(|&wall| wall.into()).collect();
    model.set_attribute(at(model, 4), MEMBERS, members).unwrap();

    for (new, &wall) in reserved.into_iter().zip(walls) {
        let original = model.get(model.downcast::<IfcWall>(wall).unwrap());
        model.fill(new, original.to_entity().unwrap()).unwrap();
    }
}

fn insert_and_remove(model: &mut Model, walls: &[AnyRef]) {
    // In a model this small, the garbage is collected again and again.
    *model = Model::new();
    for _ in walls {
        let point = model.insert(IfcCartesianPoint { coordinates: [0.0, 1.0, 2.0].into() });
        model.remove(point).unwrap();
    }
}

fn validate(model: &mut Model, walls: &[AnyRef]) {
    for &wall in walls {
        let Some(Value::Ref(placement)) =
            model.instance(wall).unwrap().attribute("ObjectPlacement")
        else {
            panic!("each wall has a placement")
        };
        assert!(model.validate_instance(placement).unwrap().is_valid());
    }
}

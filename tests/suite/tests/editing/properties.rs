//! What must hold of any model, and of very deep ones.

use std::collections::BTreeSet;

use express_schema::edit::{Importer, Remover};
use express_schema::{AnyRef, Instance, Model, Ref};

use crate::site::*;
use crate::{assert_index_is_current, at, read};

/// A valid model in which anything may refer to anything.
fn tangle(random: &mut fastrand::Rng) -> Model {
    let mut data = String::new();
    for id in 1..=40 {
        let mut some = |ids: std::ops::RangeInclusive<u64>, least: usize| {
            let count = random.usize(least..least + 3);
            let chosen: Vec<String> =
                random.choose_multiple(ids, count).iter().map(|id| format!("#{id}")).collect();
            chosen.join(",")
        };
        data += &match id {
            1..=6 => format!("#{id}=POINT({}.);", id % 3),
            7..=12 => format!("#{id}=WALL('',#{});", id % 4 + 1),
            13..=20 => format!("#{id}=NODE($,({}));", some(13..=20, 0)),
            21..=23 => format!("#{id}=JOINT(({}));", some(7..=12, 2)),
            24..=26 => format!("#{id}=MESH((({}),({})));", some(1..=6, 2), some(1..=6, 2)),
            27 => format!("#{id}=OUTLINE(({}));", some(1..=6, 2)),
            _ => format!("#{id}=CHAIN(({}));", some(1..=40, 1)),
        };
    }
    read(&data)
}

fn ids<'m>(instances: impl Iterator<Item = Instance<'m>>) -> BTreeSet<u64> {
    instances.map(Instance::id).collect()
}

#[test]
fn a_removal_leaves_a_valid_model_and_all_that_a_survivor_reached() {
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let before = tangle(&mut random);
        let roots: Vec<AnyRef> =
            (0..random.usize(1..4)).map(|_| at(&before, random.u64(1..=40))).collect();
        let preview = Remover::new().preview(&before, roots.clone()).unwrap();
        let mut model = before.clone();
        let removal = model.remove_deep(roots).unwrap();

        assert_eq!(removal, preview);
        assert!(model.validate().is_valid(), "seed {seed}");
        assert_index_is_current(&model);
        let removed: BTreeSet<u64> = removal.removed().collect();
        assert_eq!(ids(model.instances()), &ids(before.instances()) - &removed);

        // An instance goes as unused exactly if it had users and none of them is left.
        let unused: BTreeSet<u64> = removal.unused.iter().copied().collect();
        for original in before.instances() {
            let users = ids(original.referrers());
            if unused.contains(&original.id()) {
                assert!(!users.is_empty() && users.is_subset(&removed), "seed {seed}");
            } else if !removed.contains(&original.id()) {
                assert!(users.is_empty() || !users.is_subset(&removed), "seed {seed}");
                let is_changed = removal.changed.iter().any(|change| change.id == original.id());
                let is_same =
                    original.attributes().eq(model.by_id(original.id()).unwrap().attributes());
                assert_ne!(is_changed, is_same, "seed {seed}");
            }
        }
    }
}

#[test]
fn a_series_of_imports_copies_what_one_import_does() {
    for seed in 0..80 {
        let mut random = fastrand::Rng::with_seed(seed);
        let source = tangle(&mut random);
        let roots: Vec<AnyRef> = (0..3).map(|_| at(&source, random.u64(1..=27))).collect();

        // For each original that is copied, the originals of what its copy refers to.
        let outcome = |groups: Vec<&[AnyRef]>| {
            let mut target = Model::new();
            let mut importer =
                Importer::new(&source).bring::<Chain>("before").bring::<Joint>("ends");
            for group in groups {
                importer.import(&mut target, group.iter().copied()).unwrap();
                assert!(target.validate().is_valid(), "seed {seed}");
                assert_index_is_current(&target);
            }

            let copy_of =
                |original: Instance<'_>| target.instance(importer.copies().get_any(original)?);
            let original_of =
                |copy| source.instances().find(|&it| copy_of(it) == Some(copy)).unwrap().id();
            let targets =
                |it| Some(copy_of(it)?.references().map(original_of).collect::<BTreeSet<u64>>());
            source.instances().map(targets).collect::<Vec<_>>()
        };
        assert_eq!(outcome(roots.chunks(1).collect()), outcome(vec![&roots]), "seed {seed}");
    }
}

#[test]
fn deduplicating_and_replacing_leave_a_valid_model() {
    for seed in 0..80 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut model = tangle(&mut random);
        let before = model.clone();
        if model.replace(at(&model, random.u64(1..=14)), at(&model, random.u64(1..=14))).is_err() {
            assert_eq!(model, before);
        }

        let removed = model.deduplicate::<Point>()
            + model.deduplicate::<Wall>()
            + model.deduplicate::<Node>();
        assert_eq!(model.len(), before.len() - removed);
        assert!(model.validate().is_valid(), "seed {seed}");
        assert_index_is_current(&model);
    }
}

#[test]
fn no_operation_recurses_from_instance_to_instance() {
    const LENGTH: usize = 20_000;
    let work = || {
        let mut model = Model::new();
        let mut last: Option<Ref<Node>> = None;
        for _ in 0..LENGTH {
            last = Some(model.insert(Node { next: last, others: [].into() }));
        }
        let last = last.unwrap();
        assert_eq!(model.get(last).as_instance().reachable().count(), LENGTH);
        assert_eq!(model.convert(SCHEMA).model, model);
        assert_eq!(
            Model::deserialize(SCHEMA, serde_json::to_value(&model).unwrap()).unwrap(),
            model
        );

        let mut twice = model.clone();
        twice.import(&model, [last]).unwrap();
        assert_eq!(twice.deduplicate::<Node>(), LENGTH);
        assert_eq!(twice.remove_deep([last]).unwrap().unused.len(), LENGTH - 1);

        // Each link of this chain needs the one before, and one aggregate holds them all.
        let mut links: Vec<AnyRef> = vec![last.into()];
        for index in 0..LENGTH {
            links.push(model.insert(Chain { before: [links[index]].into() }).into());
        }
        model.insert(Chain { before: links.into() });
        assert_eq!(model.remove_deep([last]).unwrap().dependents.len(), LENGTH + 1);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

//! Whole real models are merged, converted, cut down and serialised.

#[cfg(corpus)]
mod helpers {
    use express_schema::{Model, Schema, part21};

    pub fn bytes_of(schema: Schema, model: &Model) -> Vec<u8> {
        let mut bytes = Vec::new();
        part21::write(schema, model, &mut bytes).unwrap();
        bytes
    }

    /// Files of every kind of fault, and a few large ones.
    pub fn samples() -> Vec<std::path::PathBuf> {
        let folders =
            ["as-found/records", "as-found/code-pages", "verdicts/syntax", "verdicts/structure"];
        let mut paths: Vec<_> = folders.into_iter().flat_map(corpus_tests::files).collect();
        paths.retain(|path| part21::read_header(path).is_ok());
        paths.retain(|path| path.metadata().unwrap().len() < 500_000);
        paths.push(corpus_tests::path("exchange/step/as1-oc-214.stp"));
        paths.push(corpus_tests::path("exchange/ifc/Roof-01_BCAD.ifc"));
        paths
    }

    pub fn target_ids(instance: express_schema::Instance<'_>) -> std::collections::BTreeSet<u64> {
        instance.references().map(|target| target.id()).collect()
    }

    pub fn named(model: &Model, entity: &str) -> Vec<express_schema::AnyRef> {
        let instances = model.instances().filter(|it| it.entity_names().eq([entity]));
        instances.map(|instance| instance.to_ref()).collect()
    }
}

#[cfg(corpus)]
use {
    corpus_tests::schemas::{ap242e2, ifc4, ifc4x3},
    express_schema::edit::{Converter, LossKind, Remover},
    express_schema::rules::ViolationKind,
    express_schema::{Model, part21},
    helpers::*,
    std::collections::BTreeSet,
};

corpus_tests::corpus_tests! {
    #[test]
    fn a_serialized_model_writes_the_same_file() {
        for path in samples() {
            let schema = corpus_tests::schema_for(&path);
            let model = corpus_tests::open(&path).model;
            let text = serde_json::to_string(&model).unwrap();
            let again = Model::deserialize(schema, &mut serde_json::Deserializer::from_str(&text));
            let again = again.unwrap_or_else(|error| panic!("{}: {error}", path.display()));

            assert!(again == model, "{}", path.display());
            assert!(bytes_of(schema, &again) == bytes_of(schema, &model), "{}", path.display());
        }
    }

    #[test]
    fn a_model_merged_with_itself_has_every_instance_and_fault_twice() {
        for path in samples() {
            let schema = corpus_tests::schema_for(&path);
            let source = corpus_tests::open(&path).model;
            let mut twice = source.clone();
            let copies = twice.merge(&source).unwrap();

            for original in source.instances() {
                let copy = twice.instance(copies.get_any(original).unwrap()).unwrap();
                let targets = original.references().map(|it| copies.get_any(it).unwrap());
                assert!(targets.eq(copy.references().map(|it| it.to_ref())), "{}", path.display());
                assert!(copy.faults().eq(original.faults()), "{}: {copy:?}", path.display());
            }

            let read_back = part21::read(schema, bytes_of(schema, &twice)).unwrap();
            assert!(read_back.model == twice, "{}", path.display());
        }
    }

    #[test]
    fn one_typed_program_serves_three_editions() {
        for name in ["duplex.ifc", "SampleHouse4.ifc", "wall_door_columnt_rgb4x3.ifc"] {
            let model = corpus_tests::open(&corpus_tests::path("exchange/ifc").join(name)).model;
            let converted = model.convert(ifc4::SCHEMA);

            let walls = named(&model, "IfcWall").len() + named(&model, "IfcWallStandardCase").len();
            assert!(walls > 0 && converted.model.all::<ifc4::IfcWall>().count() == walls, "{name}");
            for wall in converted.model.all::<ifc4::IfcWall>() {
                let original = model.by_id(wall.as_instance().id()).unwrap();
                assert_eq!(original.attribute("GlobalId"), Some(ifc4::AsIfcRoot::global_id(&wall).into()));
            }

            // Whatever is gone or has become faulty is accounted for.
            let listed: std::collections::HashSet<u64> = converted.losses.iter().map(|it| it.id).collect();
            for original in model.instances().filter(|it| !listed.contains(&it.id())) {
                let copy = converted.model.by_id(original.id()).unwrap();
                assert!(copy.faults().len() == 0, "{name}: {copy:?}");
                assert_eq!(target_ids(copy), target_ids(original), "{name}: {copy:?}");
            }
        }
    }

    #[test]
    fn an_inch_gets_the_dimensions_that_its_old_schema_derived() {
        let model = corpus_tests::open(&corpus_tests::path("as-found/editing/inch-ap214.stp")).model;
        let converted = model.convert(ap242e2::SCHEMA);
        assert_eq!(converted.losses, []);

        let text = String::from_utf8(bytes_of(ap242e2::SCHEMA, &converted.model)).unwrap();
        assert!(text.contains("LENGTH_UNIT()NAMED_UNIT(#4));"), "{text}");
        assert!(text.contains("#4=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);"), "{text}");
    }

    #[test]
    fn a_merge_tells_of_the_keys_that_validation_finds_repeated() {
        for name in ["Roof-01_BCAD.ifc", "wall_door_columnt_rgb4x3.ifc"] {
            let source = corpus_tests::open(&corpus_tests::path("exchange/ifc").join(name)).model;
            let mut model = source.clone();
            let mut copies = model.merge(&source).unwrap();
            let repeats = |model: &Model| {
                let violations = model.validate().violations.into_iter();
                let repeats = violations.filter(|it| it.kind == ViolationKind::Unique);
                BTreeSet::from_iter(repeats.filter_map(|it| it.id))
            };

            let told = BTreeSet::from_iter(copies.clashes(&model).unwrap().iter().map(|it| it.copy));
            assert_eq!(told, &repeats(&model) - &repeats(&source), "{name}");
            assert!(!told.is_empty(), "{name}");

            copies.unite(&mut model, &Remover::new()).unwrap();
            assert_eq!(repeats(&model), repeats(&source), "{name}");
        }
    }

    #[test]
    fn a_rename_carries_door_styles_into_the_edition_that_lacks_them() {
        let model = corpus_tests::open(&corpus_tests::path("exchange/ifc/duplex.ifc")).model;
        let styles = named(&model, "IfcDoorStyle").len();
        let generalized = |losses: &[express_schema::edit::Loss]| {
            losses.iter().filter(|it| it.kind == LossKind::Entity && it.entity == "IfcDoorStyle").count()
        };
        assert!(styles > 0);
        assert_eq!(generalized(&model.convert(ifc4x3::SCHEMA).losses), styles);

        let converter = Converter::new(ifc4x3::SCHEMA).rename("IfcDoorStyle", "IfcDoorType");
        let converted = converter.convert(&model).unwrap();
        assert_eq!(generalized(&converted.losses), 0);
        assert_eq!(named(&converted.model, "IfcDoorType").len(), styles);
    }

    #[test]
    fn removing_the_doors_and_merging_points_adds_no_violation_and_spares_the_rest() {
        let before = corpus_tests::open(&corpus_tests::path("exchange/ifc/AC20-FZK-Haus.ifc")).model;
        let doors = named(&before, "IfcDoor");
        let mut model = before.clone();
        let remover = Remover::new()
            .attached::<ifc4::IfcPresentationLayerAssignment>("AssignedItems")
            .attached::<ifc4::IfcStyledItem>("Item");
        let removal = remover.remove(&mut model, doors.clone()).unwrap();
        assert_eq!(removal.roots.len(), 5);
        assert!(removal.dependents.len() > 5 && removal.unused.len() > 100, "{removal}");

        for wall in before.all::<ifc4::IfcWall>() {
            assert!(wall.as_instance().reachable().all(|it| model.instance(it).is_some()));
        }
        let elements = |model: &Model| model.all::<ifc4::IfcProduct>().count();
        assert_eq!(elements(&model), elements(&before) - doors.len());

        assert!(model.deduplicate::<ifc4::IfcCartesianPoint>() > 1000);
        assert_eq!(model.deduplicate::<ifc4::IfcCartesianPoint>(), 0);
        let known = before.validate().violations;
        let mut added = model.validate().violations;
        added.retain(|it| !known.iter().any(|old| old.id == it.id && old.label == it.label));
        assert_eq!(added, []);
    }
}

//! Programs on published schemas that every release must keep. Only add to these.

corpus_tests::corpus_tests! {
    #[test]
    fn the_parts_of_an_ap242_assembly_are_listed() {
        use std::collections::BTreeMap;
        use express_schema::{express_schema, part21};

        express_schema!(concat!(env!("CORPUS"), "/long-forms/ap242e2.exp"), name = ap242, only = [next_assembly_usage_occurrence]);
        use ap242::*;

        let file = part21::open(SCHEMA, corpus_tests::path("exchange/step/FPC_0.5mm-22-Vertical.step")).unwrap();
        let (model, mut parts) = (&file.model, BTreeMap::<&str, usize>::new());
        for usage in model.all::<NextAssemblyUsageOccurrence>() {
            if let Some(ProductDefinitionOrReference::ProductDefinition(view)) = usage.related_product_definition() {
                let version = model.get(model.get(view).formation());
                *parts.entry(model.get(version.of_product()).name()).or_default() += 1;
            }
        }
        let counts = parts.iter().map(|(name, &count)| (name.rsplit('-').next().unwrap(), count));
        assert_eq!(Vec::from_iter(counts), [("SLIDER_22", 1), ("base_22", 1), ("T1", 11), ("T2", 11), ("Tab1", 2)]);
    }

    #[test]
    #[deny(warnings)]
    fn the_lints_of_a_published_schema_stop_no_build() {
        use express_schema::express_schema;

        express_schema!(concat!(env!("CORPUS"), "/long-forms/ifc2x3.exp"), only = [], warnings = deny);
        express_schema!(concat!(env!("CORPUS"), "/long-forms/ifc4.exp"), only = [], lints = allow);
        express_schema!(concat!(env!("CORPUS"), "/long-forms/header_section.exp"), name = header, lints = deny);

        let counts = [ifc2x3::SCHEMA, ifc4::SCHEMA, header::SCHEMA].map(|schema| schema.entity_names().len());
        assert_eq!(counts, [653, 776, 6]);
    }

    #[test]
    fn an_ifc_wall_is_renamed_validated_and_saved() {
        use express_schema::{express_schema, part21};

        express_schema!(concat!(env!("CORPUS"), "/long-forms/ifc4.exp"), only = [IfcWall]);
        use ifc4::*;

        let mut file = part21::open(SCHEMA, corpus_tests::path("exchange/ifc/AC20-FZK-Haus.ifc")).unwrap();
        let before = file.model.validate();
        let wall = file.model.all::<IfcWall>().find(|wall| wall.name() == Some("Wand-Int-ERDG-4")).unwrap();
        let (global_id, wall) = (wall.global_id().to_owned(), wall.to_ref());
        file.model.update(wall, |wall| wall.name = Some("Küchenwand".into())).unwrap();
        assert_eq!(file.model.validate(), before);

        let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("renamed.ifc");
        file.save(&path).unwrap();
        let saved = part21::open(SCHEMA, &path).unwrap().model;
        let wall = saved.all::<IfcWall>().find(|wall| wall.global_id() == global_id).unwrap();
        assert_eq!(wall.name(), Some("Küchenwand"));
        assert_eq!(saved, file.model);
    }
}

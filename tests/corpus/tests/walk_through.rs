//! The manual's walk-through runs, and prints what the manual says.

corpus_tests::corpus_tests! {
    #[test]
    fn the_page_has_this_program_and_its_output() {
        use std::error::Error;
        use std::fmt::Write;
        use std::path::Path;

        use express_schema::{express_schema, part21};

        express_schema!(concat!(env!("CORPUS"), "/long-forms/ifc4.exp"), name = ifc, lints = allow, only = [
            IfcWall, IfcBuildingStorey, IfcRelContainedInSpatialStructure, IfcPropertySet, IfcPropertySingleValue,
        ]);
        use ifc::*;

        fn walk(path: &Path, folder: &Path, out: &mut String) -> Result<(), Box<dyn Error>> {
            let mut file = part21::Reader::new(SCHEMA).keep_text(true).open(path)?;
            writeln!(out, "{} instances, {} problems", file.model.len(), file.problems.len())?;
            writeln!(out, "{}", file.problems[0])?;

            let model = &file.model;
            for storey in model.all::<IfcBuildingStorey>() {
                let relations = model.referrers::<IfcRelContainedInSpatialStructure>(storey);
                let elements = relations.flat_map(|relation| relation.related_elements().each(model));
                let walls = elements.filter_map(|element| element.downcast::<IfcWall>());
                writeln!(out, "{}: {} walls", storey.name().unwrap_or("?"), walls.count())?;
            }

            let wall = model.all::<IfcWall>().next().ok_or("no wall")?;
            let relation = wall.is_defined_by().each(model).next().ok_or("no relation")?;
            let set = model.get_as::<IfcPropertySet>(relation.relating_property_definition()).ok_or("no set")?;
            for property in set.has_properties() {
                if let Some(single) = model.get_as::<IfcPropertySingleValue>(property) {
                    let value = single.nominal_value().ok_or("no value")?;
                    writeln!(out, "{} = {}", single.name(), value.to_value())?;
                }
            }

            let set = set.to_ref();
            let nominal_value = Some(IfcValue::IfcLabel("F90".into()));
            let rating = IfcPropertySingleValue { nominal_value, ..IfcPropertySingleValue::required("FireRating") };
            let rating = file.model.insert(rating);
            file.model.update(set, |set| set.has_properties.push(rating.upcast()))?;
            file.save(folder.join("house.ifc"))?;

            let before = file.validate();
            let walls: Vec<_> = file.model.all::<IfcWall>().map(|wall| wall.to_ref()).collect();
            let taken = walls[1].get(&file.model).global_id().to_owned();
            file.model.update(walls[0], |wall| wall.global_id = taken)?;
            writeln!(out, "{}", file.validate().since(&before).summary())?;

            let mut part = express_schema::Model::new();
            part.import(&file.model, [walls[0]])?;
            writeln!(out, "the wall is {} instances", part.len())?;
            part21::File::new(SCHEMA, part).save(folder.join("wall.ifcZIP"))?;
            Ok(())
        }

        let mut out = String::new();
        let path = corpus_tests::path("exchange/ifc/AC20-FZK-Haus.ifc");
        walk(&path, env!("CARGO_TARGET_TMPDIR").as_ref(), &mut out).unwrap();

        let page = include_str!("../../../docs/walk-through.md");
        assert!(page.contains(&format!("```text\n{}\n```", out.trim_end())), "{out}");
        let blocks = page.split("```rust,ignore\n").skip(1).filter_map(|rest| rest.split("```").next());
        for line in blocks.flat_map(str::lines) {
            let without_path = line.trim_start_matches("express_schema!(\"IFC4.exp\"").trim();
            assert!(include_str!("walk_through.rs").contains(without_path), "{line}");
        }
    }
}

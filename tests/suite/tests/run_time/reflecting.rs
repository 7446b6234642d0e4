use express_schema::reflect::{AggregateKind, AttributeKind, Bound, Definition, RuleKind, Type};
use express_schema::{Entity, Model, Ref, Schema, express_schema};

use crate::{loaded, plant};

fn texts(items: impl Iterator<Item: ToString>) -> Vec<String> {
    items.map(|item| item.to_string()).collect()
}

fn both() -> [Schema; 2] {
    [plant::SCHEMA, loaded()]
}

#[test]
fn entities_know_their_kin() {
    for schema in both() {
        let item = schema.entity("ITEM").unwrap();
        let pump = schema.entity("pump").unwrap();
        assert!(item.is_abstract() && !pump.is_abstract());
        assert!(pump.supertypes().eq([item]) && item.supertypes().len() == 0);
        assert_eq!(texts(item.subtypes()), ["pump", "valve", "painted_item"]);
        assert!(pump.is_a(item) && pump.is_a(pump) && !item.is_a(pump));
        assert!(schema.entities().map(|it| it.name()).eq(schema.entity_names()));
        assert!(schema.entity("label").is_none() && schema.defined_type("pump").is_none());
    }
}

#[test]
fn attributes_are_as_the_entity_has_them() {
    for schema in both() {
        let pump = schema.entity("pump").unwrap();
        let explicit = [
            "code : label",
            "load : OPTIONAL mass",
            "site : OPTIONAL place",
            "saved : OPTIONAL stamp",
        ];
        assert_eq!(texts(pump.attributes()), explicit);
        assert_eq!(texts(pump.derived_attributes()), ["origin : point"]);
        assert_eq!(texts(pump.inverse_attributes()), ["lines : SET [0:?] OF line FOR items"]);
        assert_eq!(
            texts(pump.attributes().map(|it| it.declared_by())),
            ["item", "pump", "item", "item"]
        );

        let items = pump.attribute("LINES").unwrap().inverse_of();
        assert_eq!(items, schema.entity("line").unwrap().attribute("items"));

        let valve = schema.entity("valve").unwrap();
        let site = valve.attributes().nth(2).unwrap();
        assert_eq!((site.kind(), site.is_optional()), (AttributeKind::Derived, false));
        assert!(valve.derived_attributes().eq([site]));
    }
}

#[test]
fn a_type_can_be_taken_apart_and_prints_as_express() {
    for schema in both() {
        let rows = schema.entity("grid").unwrap().attribute("rows").unwrap().ty();
        assert_eq!(rows.to_string(), "ARRAY [1:size - 1] OF OPTIONAL UNIQUE LIST [0:?] OF point");
        let Type::Aggregate(rows) = rows else { panic!("{rows}") };
        assert_eq!((rows.kind, rows.lower), (AggregateKind::Array, Bound::Literal(1)));
        assert_eq!(rows.upper, Bound::Computed("size - 1"));

        let definitions = schema.defined_types().map(|it| format!("{it} = {}", it.definition()));
        let expected = [
            "label = STRING(20)",
            "mass = REAL",
            "finish = EXTENSIBLE ENUMERATION OF (raw, painted)",
            "crew = SET [1:?] OF pump",
            "topic = SELECT (pump, crew, label)",
        ];
        assert_eq!(texts(definitions), expected);

        let Definition::Select { items, .. } = schema.defined_type("Topic").unwrap().definition()
        else {
            panic!("it is a select")
        };
        assert_eq!(items[0], Type::Entity(schema.entity("pump").unwrap()));
    }
}

#[test]
fn rules_have_their_text() {
    for schema in both() {
        let rules = schema.entity("pump").unwrap().rules().map(|it| (it.kind(), it.to_string()));
        let expected = [
            (RuleKind::Subtypes, "SUPERTYPE OF (ONEOF (pump, valve))".to_owned()),
            (RuleKind::Unique, "ur1 : code".to_owned()),
            (RuleKind::Where, "named : LENGTH(code) > 0".to_owned()),
        ];
        assert_eq!(Vec::from_iter(rules), expected);
        assert_eq!(texts(schema.defined_type("mass").unwrap().rules()), ["positive : SELF > 0"]);

        let global = schema.rules().next().unwrap();
        assert_eq!((global.declared_by(), global.label()), ("few_lines", Some("wr1")));
        assert_eq!((global.kind(), global.text()), (RuleKind::Global, "SIZEOF(line) < 3"));
    }
}

#[test]
fn referrers_come_through_supertypes_selects_and_aggregates() {
    for schema in both() {
        let referrers = |name| {
            let all = schema.entity(name).unwrap().referrers();
            texts(all.map(|it| format!("{}.{}", it.declared_by(), it.name())))
        };
        assert_eq!(referrers("pump"), ["revision.of_item", "line.items", "note.about"]);
        assert_eq!(referrers("valve"), ["revision.of_item", "line.items"]);
    }
}

express_schema!(
    inline = "SCHEMA works; USE FROM plant; ENTITY turbine SUBTYPE OF (item); END_ENTITY; END_SCHEMA;",
    extern = [crate::plant]
);

#[test]
fn a_schema_with_extern_has_all_that_is_upstream() {
    let turbine = works::SCHEMA.entity("turbine").unwrap();
    assert_eq!(turbine.rules().count(), 3);
    assert!(turbine.is_a(plant::SCHEMA.entity("item").unwrap()));
    assert_eq!(works::SCHEMA.entity("item").unwrap().subtypes().count(), 4);
}

#[test]
fn an_entity_of_the_application_is_seen_too() {
    #[derive(Entity)]
    struct Batch {
        pumps: Vec<Ref<plant::Pump>>,
    }

    let mut model = Model::new();
    let batch = model.insert(Batch { pumps: Vec::new() });
    let entity = model.instance(batch).unwrap().entities().next().unwrap();
    assert_eq!(texts(entity.attributes()), ["pumps : LIST [0:?] OF pump"]);
    assert_eq!(entity.rules().count() + entity.referrers().count(), 0);
}

//! Editing models whose schemas share types through `extern`.

use express_schema::edit::{Importer, LossKind};
use express_schema::serialization::ModelSeed;
use express_schema::{Model, express_schema};
use serde::de::DeserializeSeed;

use crate::{at, model_of, records_of};

express_schema!(
    inline = "SCHEMA base;
    ENTITY item; name : STRING; END_ENTITY;
    ENTITY heap; items : SET [1:?] OF item; END_ENTITY;
END_SCHEMA;"
);
express_schema!(inline = "SCHEMA left; USE FROM base;
    ENTITY nut SUBTYPE OF (item); size : INTEGER; END_ENTITY;
END_SCHEMA;", extern = [base]);
express_schema!(inline = "SCHEMA right; USE FROM base;
    ENTITY pin SUBTYPE OF (item); END_ENTITY;
    ENTITY tray SUBTYPE OF (heap); END_ENTITY;
END_SCHEMA;", extern = [base]);

const PINS: &str = "#1=PIN('a',7);#2=PIN('b');#3=TRAY((#1,#2));";

fn both() -> Model {
    let mut model = model_of(left::SCHEMA, "#1=NUT('n',4,8);");
    model.merge(&model_of(right::SCHEMA, PINS)).unwrap();
    model
}

#[test]
fn models_of_two_dependants_merge_in_either_order() {
    assert_eq!(
        records_of(left::SCHEMA, &both()),
        "#1=NUT('n',4,8);#2=PIN('a',7);#3=PIN('b');#4=TRAY((#2,#3));"
    );

    let mut model = model_of(right::SCHEMA, PINS);
    model.merge(&both()).unwrap();
    assert!(
        records_of(left::SCHEMA, &model)
            .starts_with(&format!("{PINS}#4=NUT('n',4,8);#5=PIN('a',7);"))
    );
    assert_eq!(model.all::<base::Item>().count(), 5);
}

#[test]
fn upstream_types_choose_downstream_instances() {
    let mut model = both();
    model.replace(at(&model, 2), at(&model, 1)).unwrap();

    let mut target = Model::new();
    Importer::new(&model)
        .bring::<base::Heap>("items")
        .import(&mut target, [at(&model, 1)])
        .unwrap();
    assert_eq!(records_of(left::SCHEMA, &target), "#1=NUT('n',4,8);#2=TRAY((#1));");

    model.insert_by_name(right::SCHEMA, "pin", [("name", "b".into())]).unwrap();
    assert_eq!(model.deduplicate::<base::Item>(), 1);
    assert_eq!(model.remove_deep([at(&model, 4)]).unwrap().unused, [1, 3]);
}

#[test]
fn a_linked_model_converts_and_comes_back() {
    let model = both();
    let converted = model.convert(base::SCHEMA);
    assert_eq!(
        records_of(base::SCHEMA, &converted.model),
        "#1=ITEM('n');#2=ITEM('a');#3=ITEM('b');#4=HEAP((#2,#3));"
    );
    assert_eq!(converted.losses.iter().filter(|loss| loss.kind == LossKind::Entity).count(), 4);

    let seed = ModelSeed::new(right::SCHEMA).schema(left::SCHEMA);
    assert_eq!(seed.deserialize(serde_json::to_value(&model).unwrap()).unwrap(), model);
}

//! The derive macros, and models that hold the entities of several macro calls.

use express_schema::part21::{self, ErrorKind, ProblemKind, Reader};
use express_schema::rules::ViolationKind;
use express_schema::{
    Entity, ExtendEnumeration, ExtendSelect, List, Model, Ref, Set, express_schema,
};

express_schema!(inline = "SCHEMA s;
    TYPE code = STRING; WHERE short : LENGTH(SELF) < 4; END_TYPE;
    TYPE item = EXTENSIBLE SELECT (part); END_TYPE;
    TYPE more_items = EXTENSIBLE SELECT BASED_ON item WITH (tool); END_TYPE;
    TYPE outer = SELECT (item, holder); END_TYPE;
    TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
    ENTITY part; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY tool; END_ENTITY;
    ENTITY place; END_ENTITY;
    ENTITY holder; items : LIST OF item; nested : OPTIONAL outer; shade : OPTIONAL colour; END_ENTITY;
END_SCHEMA;");
use s::*;

express_schema!(inline = "SCHEMA other; ENTITY part; mass : REAL; END_ENTITY; END_SCHEMA;");
express_schema!(
    inline = "SCHEMA other; ENTITY part; mass : REAL; END_ENTITY; END_SCHEMA;",
    name = twin
);

#[derive(Entity, Debug, Clone, PartialEq)]
#[express(name = "lot")]
struct Batch {
    parts: Set<Ref<Part>, 1>,
    finish: Option<Metallic>,
    about: Vec<Item>,
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = Item)]
enum First {
    Batch(Ref<Batch>),
    Bolt(Ref<Bolt>),
    Known(Code),
    Remark(String),
    Sizes(List<f64>),
    Shade(Colour),
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = MoreItems)]
enum Second {
    Place(Ref<Place>),
    Foreign(Ref<other::Part>),
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = Second)]
enum Third {
    #[express(name = "count")]
    Number(i64),
}

#[derive(ExtendEnumeration, Debug, Clone, Copy, PartialEq)]
#[express(based_on = Colour)]
enum Metallic {
    RoseGold,
    T,
}

fn holder(items: Vec<Item>) -> Holder {
    Holder { items: items.into(), nested: None, shade: None }
}

fn reader() -> Reader {
    Reader::new(SCHEMA).register::<First>().register::<Third>().register::<Metallic>().strict(true)
}

#[test]
fn every_kind_of_item_comes_back_as_the_users_enum() {
    let mut model = Model::new();
    let bolt = model.insert(Bolt {});
    let batch = model.insert(Batch {
        parts: [bolt.upcast()].into(),
        finish: Some(Metallic::T),
        about: vec![First::Bolt(bolt).into()],
    });
    let values = [
        First::Batch(batch),
        First::Bolt(bolt),
        First::Known("abc".into()),
        First::Remark("abc".into()),
        First::Sizes([1.5].into()),
        First::Shade(Metallic::RoseGold.into()),
    ];
    let stored = model.insert(holder(values.iter().cloned().map(Item::from).collect()));
    let back: Vec<First> =
        model.get(stored).items().into_iter().map(|item| item.try_into().unwrap()).collect();
    assert_eq!(back, values);
    assert_eq!(model.get(batch).finish(), Some(Metallic::T));
    assert!(model.validate().is_valid());

    let written = suite::text_of(SCHEMA, &model).unwrap();
    assert!(written.contains("#2=LOT((#1),.T.,(#1));"), "{written}");
    assert!(
        written.contains("(#2,#1,CODE('abc'),REMARK('abc'),SIZES((1.5)),COLOUR(.ROSE_GOLD.))"),
        "{written}"
    );
    assert_eq!(reader().read(&written).unwrap().model, model);
    let kinds: Vec<_> = part21::read(SCHEMA, &written)
        .unwrap()
        .problems
        .iter()
        .map(|problem| problem.kind)
        .collect();
    assert_eq!(kinds, [ProblemKind::UnknownEntity, ProblemKind::WrongType]);
}

#[test]
fn independent_extensions_do_not_take_each_others_values() {
    let mut model = Model::new();
    let place = model.insert(Place {});
    let part = model.insert(Part {});
    let item = Item::from(Second::Place(place));
    assert_eq!(First::try_from(item.clone()), Err(item.clone()));
    assert_eq!(Second::try_from(item.clone()), Ok(Second::Place(place)));
    assert_eq!(Second::try_from(MoreItems::try_from(item).unwrap()), Ok(Second::Place(place)));
    assert!(First::try_from(Item::Part(part)).is_err());
    assert!(MoreItems::try_from(Item::from(First::Remark("".into()))).is_err());
}

#[test]
fn an_extension_of_an_extension_reaches_a_select_that_nests_the_base() {
    let mut model = Model::new();
    let nested = Some(Outer::from(Item::from(Third::Number(4))));
    let stored =
        model.insert(Holder { nested, shade: Some(Metallic::RoseGold.into()), ..holder(vec![]) });
    let loaded = reader().read(suite::text_of(SCHEMA, &model).unwrap()).unwrap().model;
    assert_eq!(loaded, model);
    let Some(Outer::Item(item)) = model.get(stored).nested() else { panic!() };
    assert_eq!(item.try_into(), Ok(Third::Number(4)));
    assert_eq!(
        loaded.all::<Holder>().next().unwrap().shade().unwrap().try_into(),
        Ok(Metallic::RoseGold)
    );
}

#[test]
fn validation_knows_the_rules_of_what_is_added() {
    let mut model = Model::new();
    model.insert(holder(vec![First::Known("too long".into()).into()]));
    model.insert(Batch { parts: Set::new(), finish: None, about: vec![] });
    let found: Vec<_> =
        model.validate().violations.into_iter().map(|found| (found.kind, found.label)).collect();
    assert_eq!(
        found,
        [(ViolationKind::Where, "short".into()), (ViolationKind::Bounds, "parts".into())]
    );
}

#[test]
fn an_entity_that_no_extension_names_is_refused() {
    let mut model = Model::new();
    let place = model.insert(Place {});
    let stored = model.insert(holder(vec![]));
    assert!(model.set_attribute(stored, "items", vec![place.into()]).is_err());
}

#[test]
fn entities_of_one_name_from_two_schemas_are_kept_apart() {
    let mut model = Model::new();
    let foreign = model.insert(other::Part { mass: 2.0 });
    let own = model.insert(Part {});
    model.insert(holder(vec![own.into(), Second::Foreign(foreign).into()]));
    assert_eq!((model.all::<Part>().count(), model.all::<other::Part>().count()), (1, 1));
    let written = suite::text_of(SCHEMA, &model).unwrap();
    assert!(
        written.contains("FILE_SCHEMA(('S','OTHER'));")
            && written.contains("DATA('OTHER-1',('OTHER'));"),
        "{written}"
    );
    let file = reader().read(&written).unwrap();
    assert_eq!(file.model, model);
    assert_eq!(suite::written(&file), written);
}

#[test]
fn what_a_file_cannot_tell_apart_is_an_error_or_a_problem() {
    let mut model = Model::new();
    model.insert(other::Part { mass: 1.0 });
    model.insert(twin::Part { mass: 1.0 });
    assert_eq!(suite::text_of(SCHEMA, &model).unwrap_err().kind(), ErrorKind::Unwritable);
    let file = Reader::new(other::SCHEMA)
        .schema(twin::SCHEMA)
        .read(suite::exchange_file(other::SCHEMA, "#1=PART(1.);#2=PART(2.);"));
    assert_eq!(
        file.unwrap().problems.iter().map(|problem| problem.kind).collect::<Vec<_>>(),
        [ProblemKind::AmbiguousEntity]
    );
}

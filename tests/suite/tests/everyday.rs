//! The short spellings: `required`, `Select::of` and its kin, and the strings of the macro.

use express_schema::{
    Array, Entity, ErrorKind, ExtendSelect, List, Logical, Model, Ref, Set, Value, express_schema,
};

express_schema!(
    inline = "SCHEMA shop;
    TYPE label = STRING; END_TYPE;
    TYPE count = INTEGER; END_TYPE;
    TYPE mass = REAL; END_TYPE;
    TYPE kit = LIST OF part; END_TYPE;
    TYPE colour = ENUMERATION OF (red, green); END_TYPE;
    TYPE simple = SELECT (label, count, colour, kit); END_TYPE;
    TYPE measured = SELECT (mass, simple); END_TYPE;
    TYPE anything = SELECT (measured, stock); END_TYPE;
    TYPE stock = EXTENSIBLE SELECT (part, bolt); END_TYPE;
    TYPE paperwork = SELECT (paper); END_TYPE;
    TYPE either = SELECT (part, paper); END_TYPE;

    ENTITY part; name : label; note : OPTIONAL STRING; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY eye_bolt SUBTYPE OF (bolt); END_ENTITY;
    ENTITY nut SUBTYPE OF (part); SELF\\part.note : STRING; END_ENTITY;
    ENTITY paper; pages : OPTIONAL INTEGER; END_ENTITY;
    ENTITY manual SUBTYPE OF (part, paper); END_ENTITY;
    ENTITY short_manual SUBTYPE OF (manual); END_ENTITY;
    ENTITY tool; END_ENTITY;

    ENTITY order_line;
      remark : OPTIONAL label;
      main : part;
      spares : SET [1:?] OF part;
      about : stock;
      also : LIST OF anything;
      tags : BAG OF label;
      path : LIST OF LIST [2:2] OF REAL;
      gaps : ARRAY [1:2] OF OPTIONAL INTEGER;
      is_urgent : LOGICAL;
      paint : colour;
      amount : count;
    END_ENTITY;

    ENTITY option_flag; required : BOOLEAN; reason : OPTIONAL STRING; END_ENTITY;
    ENTITY way1; about : OPTIONAL stock; item : stock; END_ENTITY;
    ENTITY share; parts : INTEGER; size : INTEGER; END_ENTITY;
    ENTITY even_share SUBTYPE OF (share); DERIVE SELF\\share.size : INTEGER := 12 DIV parts; END_ENTITY;
    END_SCHEMA;",
    warnings = deny,
);
use shop::*;

express_schema!(
    inline = "SCHEMA plant; USE FROM shop;
    TYPE more_stock = SELECT BASED_ON stock WITH (rivet, tool, drill); END_TYPE;
    ENTITY rivet SUBTYPE OF (bolt); END_ENTITY;
    ENTITY drill SUBTYPE OF (tool); END_ENTITY;
    ENTITY hammer_drill SUBTYPE OF (drill); END_ENTITY;
    ENTITY tag SUBTYPE OF (tool, paper); on_part : stock; END_ENTITY;
    END_SCHEMA;",
    extern = [shop],
);

#[derive(Entity)]
struct Stud {
    #[express(supertype)]
    bolt: shop::Bolt,
}

#[derive(Entity)]
struct Pallet {}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = Stock)]
enum Packaging {
    Pallet(Ref<Pallet>),
}

#[test]
fn required_leaves_the_optional_attributes_out() {
    assert_eq!(Part::required("pump"), Part { name: "pump".into(), note: None });
    let name = String::from("pump");
    assert_eq!(Part::required(&name), Part::required(name));
    assert_eq!(Paper::required(), Paper { pages: None });
}

#[test]
fn required_converts_its_arguments() {
    let mut model = Model::new();
    let bolt = model.insert(EyeBolt::required("M8"));
    let path = [[0.0, 1.0], [2.0, 3.0]];

    let line = OrderLine::required(
        bolt,
        [bolt],
        bolt,
        vec![bolt],
        "new,boxed".split(','),
        path,
        [Some(1), None],
        true,
        Colour::Red,
        3,
    );

    let spelled_out = OrderLine {
        remark: None,
        main: bolt.upcast(),
        spares: Set::from([bolt.upcast()]),
        about: Stock::Bolt(bolt.upcast()),
        also: [Anything::Stock(Stock::Bolt(bolt.upcast()))].into(),
        tags: ["new".into(), "boxed".into()].into(),
        path: path.map(List::from).into(),
        gaps: Array::from([Some(1), None]),
        is_urgent: Logical::True,
        paint: Colour::Red,
        amount: 3,
    };
    assert_eq!(line, spelled_out);

    let OrderLine { main, spares, about, also, tags, path, gaps, is_urgent, paint, .. } = line;
    let again =
        OrderLine::required(main, spares, about, also, tags, path, gaps, is_urgent, paint, 3);
    assert_eq!(again, spelled_out);
}

#[test]
fn required_gives_way_to_the_names_of_the_schema() {
    let flag = OptionFlag::required_(true);
    assert!(OptionFlag::required(&flag));

    let part = Model::new().insert(Part::required("pump"));
    assert_eq!(Way1::required(part).item, Stock::Part(part));
}

#[test]
fn of_takes_a_subtype_as_the_most_specific_item() {
    let mut model = Model::new();
    let nut = model.insert(Nut { name: "M8".into(), note: "brass".into() });
    let bolt = model.insert(Bolt::required("M8"));
    let eye_bolt = model.insert(EyeBolt::required("M8"));

    assert_eq!(Stock::of(nut), Stock::Part(nut.upcast()));
    assert_eq!(Stock::of(bolt), Stock::Bolt(bolt));
    assert_eq!(Stock::from(bolt), Stock::Bolt(bolt));
    assert_eq!(Stock::of(eye_bolt), Stock::Bolt(eye_bolt.upcast()));
    assert_eq!(Anything::of(nut), Anything::Stock(Stock::Part(nut.upcast())));
    assert_eq!(Anything::of(Simple::Count(2)), Anything::Count(2));
}

#[test]
fn of_takes_an_entity_by_any_of_its_supertypes() {
    let mut model = Model::new();
    let manual = model.insert(ShortManual::required("start here"));

    assert_eq!(Stock::of(manual), Stock::Part(manual.upcast()));
    assert_eq!(Paperwork::of(manual), Paperwork::Paper(manual.upcast()));
    assert_eq!(Either::of(manual).to_ref(), Some(manual.into()));
}

#[test]
fn of_takes_the_subtypes_of_other_calls_and_of_derives() {
    let mut model = Model::new();
    let stud = model.insert(Stud { bolt: Bolt::required("M6") });
    let rivet = model.insert(plant::Rivet::required("4 mm"));
    let drill = model.insert(plant::HammerDrill {});
    let tag = model.insert(plant::Tag::required(drill));

    assert_eq!(Stock::of(stud), Stock::Bolt(stud.upcast()));
    assert_eq!(Stock::of(rivet), Stock::from(rivet));
    assert_eq!(Anything::of(drill).to_ref(), Some(drill.into()));
    assert_eq!(plant::AsTag::on_part(&tag.get(&model)).to_ref(), Some(drill.into()));
    assert_eq!(Paperwork::of(tag), Paperwork::Paper(tag.upcast()));
}

#[test]
fn a_defined_type_of_a_nested_select_is_spelled_like_a_variant() {
    let part = Model::new().insert(Part::required("pump"));
    let nested = |simple| Anything::Measured(Measured::Simple(simple));

    assert_eq!(Anything::Mass(1.5), Anything::Measured(Measured::Mass(1.5)));
    assert_eq!(Anything::Count(3), nested(Simple::Count(3)));
    assert_eq!(Anything::Label("x".into()), nested(Simple::Label("x".into())));
    assert_eq!(Anything::Colour(Colour::Green), nested(Simple::Colour(Colour::Green)));
    assert_eq!(Anything::Kit([part].into()), nested(Simple::Kit([part].into())));
}

#[test]
fn a_select_gives_back_its_reference_or_its_value() {
    let mut model = Model::new();
    let part = model.insert(Part::required("pump"));
    let pallet = model.insert(Pallet {});

    assert_eq!(Anything::of(part).to_ref(), Some(part.into()));
    assert_eq!(Anything::of(part).to_value(), Value::from(part));
    assert_eq!(Stock::of(Packaging::Pallet(pallet)).to_ref(), Some(pallet.into()));
    assert_eq!(Packaging::Pallet(pallet).to_ref(), Some(pallet.into()));

    assert_eq!(Anything::Kit([part].into()).to_ref(), None);
    assert_eq!(Anything::Count(3).to_value(), Value::Typed("COUNT".into(), Box::new(3.into())));
}

#[test]
fn a_getter_whose_derivation_fails_can_be_asked_why() {
    let mut model = Model::new();
    let sound = model.insert(EvenShare { parts: 4 }).upcast::<Share>();
    let faulty = model.insert(EvenShare { parts: 0 }).upcast::<Share>();
    assert_eq!(sound.get(&model).size(), Some(3));

    let faulty = faulty.get(&model);
    assert_eq!(faulty.size(), None);

    let why = faulty.as_instance().evaluate("share.size").unwrap_err();
    assert_eq!(why.kind(), ErrorKind::Unevaluated, "{why}");
    assert!(why.to_string().contains("zero"), "{why}");
}

#[test]
fn strings_are_built_as_the_standard_macros_build_them() {
    express_schema!(
        inline = std::concat!(
            "SCHEMA ",
            stringify!(v),
            0x10,
            '_',
            true,
            ::core::concat!("; CONSTANT a : REAL := ", -2.5, "; b : INTEGER := ", 1_000u32),
            "; END_CONSTANT; END_SCHEMA;",
        )
    );
    express_schema!(
        std::concat![std::env!("CARGO_MANIFEST_DIR"), "/schemas/assembly.exp"],
        name = file
    );

    assert_eq!(v16_true::a(), Ok(-2.5));
    assert_eq!(v16_true::b(), Ok(1000));
    assert!(!file::SCHEMA.name().is_empty());
}

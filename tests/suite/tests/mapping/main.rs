//! Each construct of EXPRESS, as the Rust that it becomes.

#![deny(warnings)]

mod enumerations;
mod kinds;

use std::collections::HashSet;

use express_schema::{
    AnyRef, Array, Bag, Binary, Complex, ErrorKind, List, Logical, Model, Ref, Set, Value,
    express_schema,
};

express_schema!(lints = allow, inline = "SCHEMA shapes;
    CONSTANT origin : point := point(0.0) || item('origin'); golden : REAL := (1 + SQRT(5)) / 2; END_CONSTANT;
    TYPE label = STRING; END_TYPE;
    TYPE distance = REAL; END_TYPE;
    TYPE positive_distance = distance; END_TYPE;
    TYPE side = ENUMERATION OF (left, point, right_hand); END_TYPE;
    TYPE size = SELECT (distance, label, side); END_TYPE;
    TYPE place = SELECT (point, item); END_TYPE;
    TYPE anything = SELECT (size, place, tuple); END_TYPE;
    TYPE tuple = LIST OF anything; END_TYPE;
    TYPE ping = SELECT (pong, point); END_TYPE;
    TYPE pong = SELECT (ping, label); END_TYPE;
    TYPE open = EXTENSIBLE SELECT (point); END_TYPE;
    TYPE wider = EXTENSIBLE SELECT BASED_ON open WITH (tag); END_TYPE;
    TYPE sibling = SELECT BASED_ON open WITH (note); END_TYPE;
    TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
    TYPE more_colours = ENUMERATION BASED_ON colour WITH (blue); END_TYPE;

    ENTITY item ABSTRACT SUPERTYPE; name : label;
    INVERSE tags : SET OF tag FOR target; notes : BAG OF note FOR about; owner : holder FOR held; END_ENTITY;
    ENTITY point SUBTYPE OF (item); x : REAL; END_ENTITY;
    ENTITY styled SUBTYPE OF (item); shade : OPTIONAL colour; END_ENTITY;
    ENTITY styled_point SUBTYPE OF (point, styled); END_ENTITY;
    ENTITY tag; name : label; target : OPTIONAL item; END_ENTITY;
    ENTITY note; about : LIST OF item; END_ENTITY;
    ENTITY holder; held : item; END_ENTITY;
    ENTITY tagged_point SUBTYPE OF (point, tag); END_ENTITY;
    ENTITY point_tag SUBTYPE OF (tag); SELF\\tag.target RENAMED anchor : point; END_ENTITY;
    ENTITY measure; amount : size; at : place; END_ENTITY;
    ENTITY gap SUBTYPE OF (measure); SELF\\measure.amount : positive_distance; SELF\\measure.at : point; END_ENTITY;
    ENTITY edge; start : point; END_ENTITY;
    ENTITY copied_edge SUBTYPE OF (edge); original : edge;
    DERIVE SELF\\edge.start : point := original.start; END_ENTITY;
    ENTITY everything; i : INTEGER; n : NUMBER; b : BOOLEAN; l : LOGICAL; bits : BINARY;
        a : ARRAY [-1:1] OF OPTIONAL INTEGER; s : SET [1:?] OF label; g : BAG [0:2] OF REAL;
        grid : LIST [2:?] OF LIST OF INTEGER; any : anything; cycle : ping; END_ENTITY;
    ENTITY wrapper ABSTRACT; content : GENERIC; thing : GENERIC_ENTITY; END_ENTITY;
    ENTITY int_wrapper SUBTYPE OF (wrapper); SELF\\wrapper.content : INTEGER; END_ENTITY;
END_SCHEMA;");
use shapes::*;

fn point(model: &mut Model, x: f64) -> Ref<Point> {
    model.insert(Point { name: "p".into(), x })
}

#[test]
fn a_struct_and_a_stored_instance_have_the_same_getters() {
    fn name(item: &(impl AsItem + ?Sized)) -> &str {
        item.name()
    }
    let mut model = Model::new();
    let value = StyledPoint { name: "both".into(), x: 1.5, shade: Some(Colour::Blue) };
    assert_eq!((name(&value), value.x(), value.shade()), ("both", 1.5, Some(Colour::Blue)));
    let stored = model.insert(value.clone());
    let borrowed_from_the_model = model.get(stored).name();
    assert_eq!(borrowed_from_the_model, "both");
    assert_eq!(name(&model.get(stored) as &dyn AsStyled), "both");
    assert_eq!(model.get(stored).to_entity().unwrap(), value);
    assert_eq!(format!("{value:?}"), r#"StyledPoint { name: "both", x: 1.5, shade: Some(Blue) }"#);
    assert_ne!(value, StyledPoint { x: 2.0, ..value.clone() });
}

#[test]
fn two_inherited_attributes_of_one_name_stay_two() {
    let value =
        TaggedPoint { item_name: "item".into(), x: 0.0, tag_name: "tag".into(), target: None };
    assert_eq!((AsItem::name(&value), AsTag::name(&value)), ("item", "tag"));
    let mut model = Model::new();
    let stored = model.insert(value);
    assert_eq!((model.get(stored).item_name(), model.get(stored).tag_name()), ("item", "tag"));
    let instance = model.get(stored).as_instance();
    assert_eq!(
        (instance.attribute("name"), instance.attribute("TAG.name")),
        (None, Some("tag".into()))
    );
}

#[test]
fn a_redeclared_attribute_keeps_its_place_and_gains_its_type() {
    let mut model = Model::new();
    let anchor = point(&mut model, 1.0);
    let tag = PointTag { name: "t".into(), anchor };
    assert_eq!((tag.target(), tag.anchor()), (Some(anchor.upcast()), anchor));
    let gap = Gap { amount: 2.0, at: anchor };
    assert_eq!((gap.amount(), gap.at()), (Size::Distance(2.0), Place::Point(anchor)));
    let stored = model.insert(gap);
    assert_eq!(
        (model.get(stored).amount(), model.get(stored).gap_amount()),
        (Size::Distance(2.0), 2.0)
    );
    let written = Value::Typed("POSITIVE_DISTANCE".into(), Box::new(2.0.into()));
    assert_eq!(model.get(stored).as_instance().attribute("amount"), Some(written));

    let change = |measure: &mut Measure| measure.amount = Size::Label("wide".into());
    assert_eq!(model.update(stored.upcast(), change).unwrap_err().kind(), ErrorKind::WrongType);
}

#[test]
fn an_attribute_redeclared_as_derived_has_no_field_and_is_evaluated() {
    let mut model = Model::new();
    let start = point(&mut model, 1.0);
    let other = point(&mut model, 2.0);
    let original = model.insert(Edge { start });
    assert_eq!(CopiedEdge { original }.start(), None);
    let copy = model.insert(CopiedEdge { original });
    assert_eq!(model.get(copy).start(), Some(start));
    assert_eq!(model.get(copy).as_instance().attribute("start"), Some(Value::Derived));
    let error = model.update(copy.upcast(), |edge: &mut Edge| edge.start = other).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::ReadOnly);
}

#[test]
fn every_base_type_survives_the_model() {
    let mut model = Model::new();
    let p = point(&mut model, 0.0);
    let a: Array<Option<i64>, -1, 1> = [Some(i64::MIN), None, Some(7)].into();
    let s: Set<Label, 1> = ["a".into(), "b".into()].into();
    let g: Bag<f64, 0, 2> = [0.5, 0.5].into();
    let grid: List<List<i64>, 2> = [[1, 2].into(), List::new()].into();
    let any = Anything::Tuple(
        [Anything::Size(Size::Side(Side::Point)), p.into(), Anything::Tuple(List::new())].into(),
    );
    let cycle = Ping::Pong(Box::new(Pong::Label("x".into())));
    let bits: Binary = [true, false, true].into_iter().collect();
    let value = Everything {
        i: i64::MAX,
        n: 0.25,
        b: true,
        l: Logical::Unknown,
        bits,
        a,
        s,
        g,
        grid,
        any,
        cycle,
    };
    let stored = model.insert(value.clone());
    assert_eq!(model.get(stored).to_entity().unwrap(), value);
    assert_eq!(model.get(stored).a().at(1), Some(&Some(7)));
    assert_eq!(model.get(stored).s(), ["b".to_owned(), "a".to_owned()]);
    assert!(model.validate().violations.iter().all(|violation| violation.label == "owner"));
}

#[test]
fn a_select_takes_the_most_specific_item() {
    let mut model = Model::new();
    let p = point(&mut model, 0.0);
    let styled = model.insert(Styled { name: "".into(), shade: None });
    assert_eq!(Anything::from(p), Anything::Place(Place::Point(p)));
    assert_eq!(Anything::from(Size::Distance(1.0)), Anything::Size(Size::Distance(1.0)));
    for (given, stored) in
        [(p.upcast(), Place::Point(p)), (styled.upcast(), Place::Item(styled.upcast()))]
    {
        let measure = model.insert(Measure { amount: Size::Distance(0.0), at: Place::Item(given) });
        assert_eq!(model.get(measure).at(), stored);
    }
}

#[test]
fn a_closed_enumeration_is_matched_without_a_wildcard() {
    let number = |side: Side| match side {
        Side::Left => 0,
        Side::Point => 1,
        Side::RightHand => 2,
    };
    assert_eq!([Side::Left, Side::Point, Side::RightHand].map(number), [0, 1, 2]);
    assert_eq!(HashSet::from([Side::Left, Side::Left, Side::Point]).len(), 2);
}

#[test]
fn an_extension_converts_to_and_from_its_base() {
    let mut model = Model::new();
    let p = point(&mut model, 0.0);
    let tag = model.insert(Tag { name: "".into(), target: None });
    let note = model.insert(Note { about: List::new() });
    assert_eq!(Open::from(Wider::Tag(tag)), Open::Tag(tag));
    assert_eq!(Wider::try_from(Open::Point(p)), Ok(Wider::Point(p)));
    assert_eq!(Wider::try_from(Open::Note(note)), Err(Open::Note(note)));
    assert_eq!(Sibling::try_from(Open::from(note)), Ok(Sibling::Note(note)));
    assert_eq!(Colour::from(MoreColours::Blue), Colour::Blue);
    assert_eq!(MoreColours::try_from(Colour::Red), Ok(MoreColours::Red));
}

#[test]
fn inverse_attributes_follow_changes() {
    let mut model = Model::new();
    let a = point(&mut model, 0.0);
    let b = point(&mut model, 1.0);
    assert!(model.get(a).tags().is_empty());
    let tag = model.insert(Tag { name: "".into(), target: Some(a.upcast()) });
    let note = model.insert(Note { about: [a.upcast(), b.upcast(), a.upcast()].into() });
    let holder = model.insert(Holder { held: a.upcast() });
    assert_eq!((model.get(a).tags(), model.get(a).notes()), ([tag].into(), [note, note].into()));
    assert_eq!((model.get(a).owner(), model.get(b).owner()), (Some(holder), None));
    model.update(tag, |tag| tag.target = Some(b.upcast())).unwrap();
    assert_eq!((model.get(a).tags().len(), model.get(b).tags().len()), (0, 1));
    model.remove(tag).unwrap();
    assert!(model.get(b).tags().is_empty());
}

#[test]
fn a_complex_instance_is_each_of_its_parts() {
    let mut model = Model::new();
    let parts = |name: &str| {
        Complex::new(Tag { name: "t".into(), target: None })
            .and(Styled { name: "s".into(), shade: None })
            .and(Point { name: name.into(), x: 3.0 })
    };
    assert_eq!(model.insert_complex(parts("other")).unwrap_err().kind(), ErrorKind::Conflict);
    let stored = model.insert_complex(parts("s")).unwrap();
    assert_eq!(model.get(stored).downcast::<Point>().unwrap().x(), 3.0);
    assert_eq!(
        model.get(stored).as_instance().entity_names().collect::<Vec<_>>(),
        ["point", "styled", "tag"]
    );
    assert!(model.downcast::<StyledPoint>(stored).is_none());

    let styled = || Complex::new(Styled { name: "".into(), shade: None });
    assert_eq!(
        model.insert_complex(styled().and_type::<Point>()).unwrap_err().kind(),
        ErrorKind::WrongType
    );
    assert_eq!(
        model.insert_complex(Complex::new(Item { name: "".into() })).unwrap_err().kind(),
        ErrorKind::Conflict
    );
}

#[test]
fn generic_attributes_are_values() {
    let mut model = Model::new();
    let thing = AnyRef::from(point(&mut model, 0.0));
    let stored = model.insert(IntWrapper { content: 4, thing });
    assert_eq!(
        (model.get(stored).content(), model.get(stored).thing()),
        (Value::Integer(4), thing)
    );
}

#[test]
fn constants_are_functions() {
    let model = Model::new();
    assert!((golden().unwrap() - 1.618).abs() < 1e-3);
    assert_eq!(model.get(origin(&model).unwrap()).name(), "origin");
    assert!(model.is_empty());
}

#[test]
fn an_array_from_a_computed_bound_does_not_claim_to_count_from_one() {
    express_schema!(inline = "SCHEMA shifted; CONSTANT low : INTEGER := 0; END_CONSTANT;
        TYPE row = ARRAY [low:2] OF INTEGER; END_TYPE; TYPE open = ARRAY [0:low] OF INTEGER; END_TYPE;
        END_SCHEMA;");
    let row: List<i64> = shifted::Row::from([10, 11, 12]);
    assert_eq!((row[0], shifted::Open::from([10]).at(0)), (10, Some(&10)));
}

//! The option `kinds`, and instances as the keys of maps.

use std::collections::HashSet;

use express_schema::{Complex, Entity, Model, Stored, express_schema, part21};

express_schema!(
    inline = "SCHEMA drawing;
    TYPE mark_kind = ENUMERATION OF (dot); END_TYPE;
    ENTITY item; END_ENTITY;
    ENTITY curve ABSTRACT SUPERTYPE SUBTYPE OF (item); END_ENTITY;
    ENTITY line SUBTYPE OF (curve); span : REAL; END_ENTITY;
    ENTITY conic ABSTRACT SUPERTYPE SUBTYPE OF (curve); END_ENTITY;
    ENTITY ellipse SUBTYPE OF (conic); END_ENTITY;
    ENTITY circle SUBTYPE OF (ellipse); END_ENTITY;
    ENTITY styled SUBTYPE OF (item); END_ENTITY;
    ENTITY border SUBTYPE OF (styled, line); END_ENTITY;
    ENTITY mark; END_ENTITY;
    ENTITY complex SUBTYPE OF (mark); END_ENTITY;
    ENTITY extension SUBTYPE OF (mark); END_ENTITY;
    ENTITY t SUBTYPE OF (mark); END_ENTITY;
    ENTITY idea ABSTRACT SUPERTYPE; END_ENTITY;
    END_SCHEMA;",
    kinds = [curve, Ellipse, mark, idea, Curve],
);

express_schema!(
    inline = "SCHEMA splines; USE FROM drawing (curve, line);
    ENTITY spline SUBTYPE OF (curve); END_ENTITY;
    ENTITY ray SUBTYPE OF (line); END_ENTITY;
    END_SCHEMA;",
    extern = [drawing],
    only = [],
    kinds = [curve, Item],
);

// Both of its modules upstream have a `CurveKind`.
express_schema!(
    inline = "SCHEMA arcs; USE FROM drawing (circle); ENTITY arc SUBTYPE OF (circle); END_ENTITY;
    END_SCHEMA;",
    extern = [drawing, splines],
    visibility = pub(self),
    kinds = [arc],
);

#[derive(Entity)]
struct Dashed {
    #[express(supertype)]
    line: drawing::Line,
}

/// It has no wildcard, so it says which variants there are.
fn describe(curve: Stored<'_, drawing::Curve>) -> String {
    use drawing::{AsLine, CurveKind};

    match CurveKind::of(curve) {
        CurveKind::Line(line) => format!("line {}", line.span()),
        CurveKind::Border(border) => format!("border {}", border.span()),
        CurveKind::Ellipse(_) => "ellipse".to_owned(),
        CurveKind::Circle(_) => "circle".to_owned(),
        CurveKind::Complex(same) => format!("complex #{}", same.as_instance().id()),
        CurveKind::Extension(same) => format!("extension #{}", same.as_instance().id()),
    }
}

fn read(data: &str) -> Model {
    let text = suite::exchange_file(drawing::SCHEMA, data);
    part21::read(drawing::SCHEMA, text).unwrap().model
}

fn described(model: &Model) -> Vec<String> {
    model.all().map(describe).collect()
}

#[test]
fn the_variant_is_that_of_the_most_specific_entity() {
    let model = read("#1=LINE(1.);#2=ELLIPSE();#3=CIRCLE();#4=BORDER(2.);#5=STYLED();");
    assert_eq!(described(&model), ["line 1", "ellipse", "circle", "border 2"]);
}

#[test]
fn an_entity_that_can_be_instantiated_has_a_variant_of_its_own() {
    use drawing::*;

    let mut model = Model::new();
    let ellipse = model.insert(Ellipse {});
    let circle = model.insert(Circle {});
    let (ellipse, circle) = (model.get(ellipse), model.get(circle));

    assert_eq!(EllipseKind::of(ellipse), EllipseKind::Ellipse(ellipse));
    assert_eq!(EllipseKind::of(circle), EllipseKind::Circle(circle));
    assert_eq!(CurveKind::of(circle), CurveKind::Circle(circle));
}

#[test]
fn only_parts_below_the_entity_make_an_instance_complex() {
    let model = read(
        "#1=(CONIC()CURVE()ELLIPSE()ITEM()LINE(1.));#2=(CURVE()ITEM()LINE(2.)STYLED());\
         #3=(CURVE()ITEM()LINE(3.));",
    );
    assert_eq!(described(&model), ["complex #1", "line 2", "line 3"]);
}

#[test]
fn a_faulty_instance_has_a_variant_too() {
    let model = read("#1=CURVE();#2=CONIC();#3=LINE('long');#4=IDEA();");
    assert_eq!(described(&model), ["extension #1", "extension #2", "line NaN"]);

    let idea = model.all::<drawing::Idea>().next().unwrap();
    assert_eq!(drawing::IdeaKind::of(idea), drawing::IdeaKind::Extension(idea));
}

#[test]
fn a_subtype_from_downstream_or_from_a_derive_is_an_extension() {
    let mut model = read("#1=CIRCLE();");
    model.insert(splines::Ray { span: 1.0 });
    model.insert(Dashed { line: drawing::Line { span: 1.0 } });
    model.insert_complex(Complex::new(splines::Spline {}).and(drawing::Circle {})).unwrap();
    model.insert_complex(Complex::new(splines::Spline {}).and(drawing::Styled {})).unwrap();

    let expected = ["circle", "extension #2", "extension #3", "complex #4", "extension #5"];
    assert_eq!(described(&model), expected);
}

#[test]
fn a_call_downstream_has_variants_for_its_own_subtypes_and_all_upstream() {
    use splines::*;

    let name = |curve: Stored<'_, Curve>| match CurveKind::of(curve) {
        CurveKind::Border(_) => "border",
        CurveKind::Circle(_) => "circle",
        CurveKind::Ellipse(_) => "ellipse",
        CurveKind::Line(_) => "line",
        CurveKind::Ray(_) => "ray",
        CurveKind::Spline(_) => "spline",
        CurveKind::Complex(_) => "complex",
        CurveKind::Extension(_) => "extension",
    };

    // The model knows first fewer calls than the enum does, and then more.
    let mut model = read("#1=CIRCLE();#2=BORDER(1.);#3=STYLED();");
    assert!(model.all().map(name).eq(["circle", "border"]));

    model.insert(Ray { span: 1.0 });
    let arc = model.insert(arcs::Arc {});
    assert!(model.all().map(name).eq(["circle", "border", "ray", "extension"]));

    let styled = model.all::<Styled>().next_back().unwrap();
    assert_eq!(ItemKind::of(styled), ItemKind::Styled(styled));
    assert_eq!(arcs::ArcKind::of(model.get(arc)), arcs::ArcKind::Arc(model.get(arc)));
}

#[test]
fn names_from_the_schema_win() {
    use drawing::{MarkKind, MarkKind_};

    let model = read("#1=COMPLEX();#2=EXTENSION();#3=(COMPLEX()MARK()T());");
    let kinds: Vec<MarkKind_<'_>> = model.all::<drawing::Mark>().map(MarkKind_::of).collect();

    assert!(matches!(
        kinds[..],
        [MarkKind_::Complex(_), MarkKind_::Extension(_), MarkKind_::Complex_(_)]
    ));
    assert_eq!(format!("{:?}", MarkKind::Dot), "Dot");
}

#[test]
fn subtypes_come_from_with_and_into_only() {
    express_schema!(
        inline = "SCHEMA protocol;
        ENTITY approval_status; name : STRING; END_ENTITY;
        ENTITY approval; status : approval_status; level : STRING; END_ENTITY;
        END_SCHEMA;",
        with = ["Disposition_mim.exp"],
        only = [],
        kinds = [approval],
    );
    use protocol::*;

    let mut model = Model::new();
    let status = model.insert(ApprovalStatus { name: "accepted".into() });
    let decision = model.insert(Disposition { status, level: "rework".into() }).get(&model);
    assert_eq!(ApprovalKind::of(decision), ApprovalKind::Disposition(decision));
}

#[test]
fn the_modules_of_one_call_share_the_enum() {
    express_schema!(
        inline =
            "SCHEMA first; USE FROM second; ENTITY bolt SUBTYPE OF (part); END_ENTITY; END_SCHEMA;
        SCHEMA second; ENTITY part; END_ENTITY; END_SCHEMA;
        SCHEMA third; USE FROM second; ENTITY bolt SUBTYPE OF (part); END_ENTITY; END_SCHEMA;",
        kinds = [part],
    );

    let mut model = Model::new();
    let one = model.insert(first::Bolt {});
    let other = model.insert(third::Bolt {});
    let (one, other) = (model.get(one), model.get(other));

    assert_eq!(second::PartKind::of(one), third::PartKind::Bolt(one));
    assert_eq!(first::PartKind::of(other), third::PartKind::Bolt_(other));
}

#[test]
fn instances_are_the_keys_of_sets() {
    let model = read("#1=LINE(1.);#2=LINE(1.);");
    let twin = model.clone();
    let lines = || model.all::<drawing::Line>().chain(model.all()).chain(twin.all());

    assert_eq!(lines().collect::<HashSet<_>>().len(), 4);
    assert_eq!(lines().map(Stored::as_instance).collect::<HashSet<_>>().len(), 4);
    assert_eq!(lines().map(drawing::CurveKind::of).collect::<HashSet<_>>().len(), 4);
}

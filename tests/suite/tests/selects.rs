//! The types of values in selects: through redeclarations, in files and in rules.

use express_schema::part21::{self, File, ProblemKind};
use express_schema::{Model, express_schema};
use suite::{exchange_file, text_of};

express_schema!(warnings = deny, inline = "SCHEMA s;
    TYPE span = REAL; END_TYPE; TYPE mass = REAL; END_TYPE; TYPE flag = BOOLEAN; END_TYPE;
    TYPE axis = ENUMERATION OF (s, t); END_TYPE; TYPE own_axis = axis; END_TYPE;
    TYPE row = LIST OF INTEGER; END_TYPE;
    TYPE datum = SELECT (span, mass, flag, axis, row); END_TYPE;
    TYPE estimate = datum; END_TYPE;
    TYPE reading = SELECT (estimate, datum); END_TYPE;
    TYPE only_own = SELECT (own_axis); END_TYPE;
    ENTITY gauge; shown : reading; END_ENTITY;
    ENTITY cell; v : datum; UNIQUE key : v; END_ENTITY;
    ENTITY axis_cell SUBTYPE OF (cell); SELF\\cell.v : axis; END_ENTITY;
    ENTITY flag_cell SUBTYPE OF (cell); SELF\\cell.v : flag; END_ENTITY;
    ENTITY span_cell SUBTYPE OF (cell); SELF\\cell.v : span; END_ENTITY;
    ENTITY pair_cell SUBTYPE OF (cell); SELF\\cell.v : LIST [2:2] OF INTEGER; END_ENTITY;
    ENTITY count; n : NUMBER; END_ENTITY;
    ENTITY whole SUBTYPE OF (count); SELF\\count.n : INTEGER; END_ENTITY;
    ENTITY smooth SUBTYPE OF (count); SELF\\count.n : REAL; END_ENTITY;
    ENTITY both SUBTYPE OF (whole, smooth); END_ENTITY;
    ENTITY computed; given : LIST OF datum; l : span;
    DERIVE bare : datum := t; own : only_own := own_axis.t; distinct : SET OF datum := given;
        spans : LIST OF span := [1.0]; weight : mass := l;
    WHERE element : 'S.SPAN' IN TYPEOF(spans[1]); assigned : 'S.MASS' IN TYPEOF(weight); END_ENTITY;

    ENTITY p; n : INTEGER; END_ENTITY; ENTITY q SUBTYPE OF (p); END_ENTITY;
    TYPE above = SELECT (p); WHERE sign : SELF.n > 0; END_TYPE;
    TYPE below = SELECT (p); WHERE sign : SELF.n < 0; END_TYPE;
    TYPE either = SELECT (above, below); END_TYPE;
    TYPE small = EXTENSIBLE SELECT (p); WHERE size : SELF.n < 9; END_TYPE;
    TYPE smaller = SELECT BASED_ON small WITH (q); END_TYPE;
    ENTITY signed; it : either; END_ENTITY; ENTITY sized; it : smaller; END_ENTITY;

    ENTITY a; name : STRING(1); END_ENTITY; ENTITY b; name : STRING(1); END_ENTITY;
    ENTITY ab SUBTYPE OF (a, b); END_ENTITY;
    TYPE named = SELECT (b, p); END_TYPE;
    ENTITY user; it : named; all : LIST OF b;
    WHERE selected : it.name = 'b'; joined : SIZEOF(QUERY(x <* all + all | x.name = 'b')) = 2; END_ENTITY;
    ENTITY table; rows : LIST OF LIST OF INTEGER; more : LIST OF INTEGER;
    WHERE last : SIZEOF(rows + more) = SIZEOF(rows) + 1; first : SIZEOF(more + rows) = SIZEOF(rows) + 1;
        nothing : SIZEOF(rows + []) = SIZEOF(rows); END_ENTITY;
END_SCHEMA;");
use s::*;

fn read(data: &str) -> File {
    part21::read(SCHEMA, exchange_file(SCHEMA, data)).unwrap()
}

/// The id, owner and label of each violation.
fn findings(data: &str) -> Vec<String> {
    let report = read(data).model.validate();
    assert_eq!(report.unevaluated, []);
    let name = |found: &express_schema::rules::Violation| {
        format!("#{} {}.{}", found.id.unwrap(), found.declared_by, found.label)
    };
    report.violations.iter().map(name).collect()
}

#[test]
fn a_type_that_renames_a_select_is_written_by_name() {
    let data = "#1=GAUGE(ESTIMATE(MASS(1.)));\n#2=GAUGE(MASS(1.));";
    let values = [Reading::Estimate(Datum::Mass(1.0)), Reading::Datum(Datum::Mass(1.0))];
    let mut model = Model::new();
    for shown in values.clone() {
        model.insert(Gauge { shown });
    }
    assert!(text_of(SCHEMA, &model).unwrap().contains(data));
    let file = read(data);
    assert_eq!(file.model.all::<Gauge>().map(|gauge| gauge.shown()).collect::<Vec<_>>(), values);
    assert!(file.model.validate().is_valid());
}

#[test]
fn a_narrowed_select_takes_only_the_names_of_its_type() {
    for data in ["#1=AXIS_CELL(FLAG(.T.));", "#1=FLAG_CELL(AXIS(.T.));", "#1=SPAN_CELL(MASS(1.));"]
    {
        let file = read(data);
        assert_eq!(file.problems[0].kind, ProblemKind::WrongType, "{data}");
        let cell = file.model.all::<Cell>().next().unwrap();
        assert!(cell.as_instance().faults().eq(["v"]) && cell.to_entity().is_ok(), "{data}");
    }
    let mass = read("#1=SPAN_CELL(MASS(1.));");
    assert!(mass.model.all::<SpanCell>().next().unwrap().span_cell_v().is_nan());
    let file = read("#1=AXIS_CELL(AXIS(.T.));");
    assert_eq!(file.model.all::<AxisCell>().next().unwrap().axis_cell_v(), Axis::T);
}

#[test]
fn a_select_narrowed_to_a_plain_aggregate_is_written_as_the_item_like_it() {
    let mut model = Model::new();
    let pair = model.insert(PairCell { v: [1, 2].into() });
    assert_eq!(model.get(pair).v(), Datum::Row([1, 2].into()));
    assert!(text_of(SCHEMA, &model).unwrap().contains("#1=PAIR_CELL(ROW((1,2)));"));
}

#[test]
fn a_diamond_takes_the_narrower_redeclaration() {
    assert_eq!(Both { n: 2i64 }.smooth_n(), 2.0);
    assert_eq!(
        read("#1=BOTH(1.5);").problems[0].message,
        "`count.n` must be INTEGER, but has the real 1.5"
    );
}

#[test]
fn equal_values_of_different_types_are_different() {
    assert_eq!(
        findings("#1=CELL(SPAN(1.));#2=CELL(MASS(1.));#3=SPAN_CELL(SPAN(1.));"),
        ["#3 cell.key"]
    );
}

#[test]
fn a_computed_value_has_its_declared_type() {
    let model = read("#1=COMPUTED((SPAN(1.),MASS(1.),SPAN(1.)),2.);").model;
    let computed = model.all::<Computed>().next().unwrap();
    assert_eq!(
        (computed.bare(), computed.own()),
        (Ok(Datum::Axis(Axis::T)), Ok(OnlyOwn::OwnAxis(Axis::T)))
    );
    assert_eq!(computed.distinct().unwrap(), [Datum::Span(1.0), Datum::Mass(1.0)]);
    assert!(model.validate().is_valid(), "{}", model.validate());
}

#[test]
fn one_way_through_a_select_is_enough_and_the_rules_of_its_base_apply() {
    let data = "#1=P(-1);#2=P(0);#3=Q(9);#4=SIGNED(#1);#5=SIGNED(#2);#6=SIZED(#1);#7=SIZED(#3);";
    assert_eq!(findings(data), ["#5 above.sign", "#7 small.size"]);
}

#[test]
fn two_attributes_of_one_name_are_told_apart() {
    assert_eq!(
        findings("#1=AB('a','b');#2=USER(#1,(#1));#3=AB('aa','bb');"),
        ["#3 a.name", "#3 b.name"]
    );
}

#[test]
fn a_row_is_added_to_a_table_as_one_element() {
    assert_eq!(findings("#1=TABLE((),(1,2));#2=TABLE(((1)),(1,2));#3=TABLE(((1)),());"), [""; 0]);
}

//! Scaling every value of a defined type.

use express_schema::part21::Reader;
use express_schema::{ErrorKind, Model, express_schema};

use crate::{model_of, records_of};

express_schema!(
    inline = "SCHEMA survey;
    TYPE distance = REAL; END_TYPE;
    TYPE extent = distance; END_TYPE;
    TYPE offsets = LIST OF distance; END_TYPE;
    TYPE matrix = LIST OF LIST OF REAL; END_TYPE;
    TYPE angle = REAL; END_TYPE;
    TYPE steps = INTEGER; END_TYPE;
    TYPE amount = NUMBER; END_TYPE;
    TYPE label = STRING; END_TYPE;
    TYPE measure = SELECT (distance, angle, offsets); END_TYPE;
    TYPE reading = SELECT (measure, label); END_TYPE;

    ENTITY post; at : ARRAY [1:3] OF OPTIONAL distance; height : OPTIONAL extent; lean : angle; END_ENTITY;
    ENTITY book; readings : LIST OF reading; END_ENTITY;
    ENTITY gauge; size : REAL; END_ENTITY;
    ENTITY ruler SUBTYPE OF (gauge); SELF\\gauge.size : distance; END_ENTITY;
    ENTITY grid; cells : matrix; END_ENTITY;
    ENTITY stair; risers : steps; cost : amount; END_ENTITY;
END_SCHEMA;",
    only = []
);

fn read(data: &str) -> Model {
    model_of(survey::SCHEMA, data)
}

fn scaled(data: &str, ty: &str, factor: f64) -> (usize, String) {
    let mut model = read(data);
    let count = model.scale(ty, factor).unwrap();
    (count, records_of(survey::SCHEMA, &model))
}

#[test]
fn every_value_of_the_type_is_scaled_and_no_other() {
    let cases = [
        (3, "POST((1.,$,3.),4.,5.)", "POST((2.,$,6.),8.,5.)"),
        (
            2,
            "BOOK((DISTANCE(1.),ANGLE(2.),LABEL('3'),EXTENT(4.)))",
            "BOOK((DISTANCE(2.),ANGLE(2.),LABEL('3'),EXTENT(8.)))",
        ),
        (2, "BOOK((OFFSETS((1.,2.))))", "BOOK((OFFSETS((2.,4.))))"),
        (1, "RULER(1.)", "RULER(2.)"),
        (0, "GAUGE(1.)", "GAUGE(1.)"),
        (1, "GADGET(DISTANCE(1.),2.)", "GADGET(DISTANCE(2.),2.)"),
        (1, "POST((nan,'x',3.),$,5.)", "POST((nan,'x',6.),$,5.)"),
    ];

    for (count, before, after) in cases {
        assert_eq!(
            scaled(&format!("#1={before};"), "Distance", 2.0),
            (count, format!("#1={after};"))
        );
    }
}

#[test]
fn a_type_does_not_take_the_one_that_it_is_built_on() {
    let data = "#1=POST((1.,2.,3.),4.,5.);#2=BOOK((DISTANCE(1.),EXTENT(4.)));";
    let expected = "#1=POST((1.,2.,3.),8.,5.);#2=BOOK((DISTANCE(1.),EXTENT(8.)));";
    assert_eq!(scaled(data, "extent", 2.0).1, expected);
}

#[test]
fn an_aggregate_type_is_scaled_as_a_whole() {
    assert_eq!(scaled("#1=GRID(((1.,2.),(3.)));", "matrix", -1.0).1, "#1=GRID(((-1.,-2.),(-3.)));");
}

#[test]
fn millimetres_become_the_metres_that_a_person_would_write() {
    assert_eq!(
        scaled("#1=POST((9.,1234.,3000.),$,0.);", "distance", 0.001).1,
        "#1=POST((0.009,1.234,3.),$,0.);"
    );
}

#[test]
fn an_integer_stays_whole_and_a_number_need_not() {
    assert_eq!(scaled("#1=STAIR(12,3);", "steps", 0.5).1, "#1=STAIR(6,3);");
    assert_eq!(
        scaled("#1=STAIR(9007199254740993,3);", "steps", 2.0).1,
        "#1=STAIR(18014398509481986,3);"
    );
    assert_eq!(scaled("#1=STAIR(12,3);", "amount", 0.5).1, "#1=STAIR(12,1.5);");
}

#[test]
fn a_record_whose_numbers_stay_keeps_its_text() {
    let text = suite::exchange_file(survey::SCHEMA, "#1 = RULER( 0.00 );\n#2 = RULER( 1.50 );");
    let mut file = Reader::new(survey::SCHEMA).keep_text(true).read(&text).unwrap();

    assert_eq!(file.model.scale("distance", 2.0), Ok(1));
    assert_eq!(suite::written(&file), text.replace("1.50", "3."));
}

#[test]
fn a_refused_scaling_changes_nothing() {
    let data = "#1=STAIR(12,3);#2=STAIR(7,3);#3=RULER(1.);#4=RULER(1.E300);";
    let mut model = read(data);
    let before = model.clone();

    let error = model.scale("steps", 0.5).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`stair.risers` of #2 cannot be scaled: it is an INTEGER, and 7 would be 3.5"
    );
    for (ty, factor, kind) in [
        ("steps", 1e18, ErrorKind::WrongType),
        ("distance", 1e10, ErrorKind::WrongType),
        ("distance", f64::NAN, ErrorKind::WrongType),
        ("label", 2.0, ErrorKind::WrongType),
        ("measure", 2.0, ErrorKind::WrongType),
        ("post", 2.0, ErrorKind::UnknownName),
    ] {
        assert_eq!(model.scale(ty, factor).unwrap_err().kind(), kind, "{ty} by {factor}");
    }
    assert!(model == before);
}

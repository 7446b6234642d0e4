//! What counts as narrowing a type, and that whatever is let through can be stored.

use express_schema::{Model, express_schema, part21};
use express_schema_compiler::Severity::{self, Error, Warning};
use suite::{analyze_text, exchange_file, text_of};

const TYPES: &str = "
    ENTITY tool; END_ENTITY; ENTITY drill SUBTYPE OF (tool); END_ENTITY; ENTITY person; END_ENTITY;
    TYPE span = REAL; END_TYPE; TYPE note = STRING; END_TYPE;
    TYPE open = EXTENSIBLE SELECT (drill, span); END_TYPE;
    TYPE empty = EXTENSIBLE SELECT; END_TYPE;
    TYPE grown = EXTENSIBLE SELECT; END_TYPE; TYPE growth = SELECT BASED_ON grown WITH (person); END_TYPE;
    TYPE closed = SELECT (drill, span); END_TYPE;
    TYPE mixed = SELECT (drill, person); END_TYPE;
    TYPE notes = SELECT (note); END_TYPE;
    TYPE ring = SELECT (rings); END_TYPE; TYPE rings = LIST OF LIST OF ring; END_TYPE;
    TYPE hoop = SELECT (hoops); END_TYPE; TYPE hoops = LIST OF LIST OF hoop; END_TYPE;";

fn severities(text: &str) -> Vec<Severity> {
    let analysis = analyze_text(&format!("SCHEMA s; {TYPES} {text} END_SCHEMA;"));
    analysis.reports.iter().map(|report| report.severity).collect()
}

#[test]
fn what_worked_is_a_warning_and_what_could_only_panic_is_an_error() {
    for (old, new, expected) in [
        ("open", "drill", None),
        ("open", "span", None),
        ("open", "REAL", None),
        ("grown", "person", None),
        ("grown", "growth", None),
        ("open", "person", Some(Error)),
        ("open", "STRING", Some(Error)),
        ("open", "notes", Some(Error)),
        ("empty", "tool", Some(Error)),
        ("SET OF open", "SET OF person", Some(Error)),
        ("open", "tool", Some(Warning)),
        ("open", "mixed", Some(Warning)),
        ("closed", "tool", Some(Error)),
        ("closed", "mixed", Some(Error)),
        ("LIST OF UNIQUE tool", "LIST OF UNIQUE drill", None),
        ("LIST OF tool", "LIST OF UNIQUE tool", None),
        ("LIST OF UNIQUE tool", "LIST OF drill", Some(Warning)),
        ("LIST OF LIST OF UNIQUE tool", "LIST OF LIST OF tool", Some(Warning)),
        ("STRING(4)", "STRING(3) FIXED", None),
        ("STRING(4) FIXED", "STRING(4) FIXED", None),
        ("STRING(4) FIXED", "STRING(4)", Some(Warning)),
        ("BINARY(4) FIXED", "BINARY", Some(Warning)),
        ("STRING(4) FIXED", "STRING(3) FIXED", Some(Warning)),
    ] {
        let text = format!(
            "ENTITY a; x : {old}; END_ENTITY; ENTITY b SUBTYPE OF (a); SELF\\a.x : {new}; END_ENTITY;"
        );
        assert_eq!(severities(&text), Vec::from_iter(expected), "{old} to {new}");
    }
}

#[test]
fn a_derivation_that_an_open_select_lacks_stores_nothing() {
    let text = "ENTITY a; x : open; END_ENTITY;
        ENTITY b SUBTYPE OF (a); DERIVE SELF\\a.x : STRING := ''; END_ENTITY;";
    assert_eq!(severities(text), [Warning]);
}

#[test]
fn selects_that_hold_themselves_out_of_step_are_compared_in_the_end() {
    let text = "ENTITY a; x : LIST OF hoop; END_ENTITY;
        ENTITY b SUBTYPE OF (a); DERIVE SELF\\a.x : ring := ?; END_ENTITY;";
    assert_eq!(severities(text), []);
}

#[test]
fn redeclarations_that_meet_must_agree() {
    let diamond = |left: &str, right: &str, both: &str| {
        severities(&format!(
            "ENTITY a; x : closed; END_ENTITY;
             ENTITY l SUBTYPE OF (a); {left} END_ENTITY; ENTITY r SUBTYPE OF (a); {right} END_ENTITY;
             ENTITY both SUBTYPE OF (l, r); {both} END_ENTITY;
             ENTITY below SUBTYPE OF (both, person); END_ENTITY;"
        ))
    };
    let derive = |value: &str| format!("DERIVE SELF\\a.x : span := {value};");

    assert_eq!(diamond(&derive("1.0"), &derive("2.0"), ""), [Warning]);
    assert_eq!(diamond(&derive("1.0"), &derive("1.0"), ""), []);
    assert_eq!(diamond(&derive("1.0"), &derive("2.0"), &derive("3.0")), []);
    assert_eq!(diamond(&derive("1.0"), "SELF\\a.x : span;", ""), []);
    assert_eq!(diamond("SELF\\a.x : span;", "SELF\\a.x : drill;", ""), [Error]);
}

express_schema!(warnings = allow, inline = "SCHEMA s;
    CONSTANT one : INTEGER := two - 1; two : INTEGER := one + 1; three : INTEGER := 3; END_CONSTANT;

    ENTITY item; END_ENTITY; ENTITY edge SUBTYPE OF (item); END_ENTITY;
    TYPE item_list = LIST OF item; END_TYPE; TYPE item_set = SET OF item; END_TYPE;
    TYPE edge_set = SET [1:?] OF edge; END_TYPE;
    TYPE items = SELECT (item_list, item_set); END_TYPE; TYPE edges = SELECT (edge_set); END_TYPE;
    ENTITY compound; parts : items;
    WHERE named : 'S.ITEM_SET' IN TYPEOF(parts); END_ENTITY;
    ENTITY border SUBTYPE OF (compound); SELF\\compound.parts : edges; END_ENTITY;

    TYPE span = REAL; END_TYPE; TYPE mass = REAL; END_TYPE; TYPE amount = SELECT (mass, span); END_TYPE;
    TYPE row = LIST OF amount; END_TYPE;
    TYPE side = EXTENSIBLE ENUMERATION OF (left); END_TYPE;
    TYPE more_sides = ENUMERATION BASED_ON side WITH (top); END_TYPE;
    TYPE datum = SELECT (row, side); END_TYPE;
    ENTITY cell; v : datum; END_ENTITY;
    ENTITY span_cell SUBTYPE OF (cell); SELF\\cell.v : LIST OF span; END_ENTITY;
    ENTITY side_cell SUBTYPE OF (cell); SELF\\cell.v : more_sides; END_ENTITY;

    ENTITY tally; marks : LIST OF UNIQUE INTEGER; END_ENTITY;
    ENTITY loose_tally SUBTYPE OF (tally); SELF\\tally.marks : LIST OF INTEGER; END_ENTITY;
END_SCHEMA;");
use s::*;

/// `model` as it is read back, once its text is seen to hold `record`.
fn round_trip(model: &Model, record: &str) -> Model {
    let text = text_of(SCHEMA, model).unwrap();
    assert!(text.contains(record), "{text}");

    let file = part21::read(SCHEMA, text).unwrap();
    assert_eq!(file.problems, []);
    assert!(file.model.validate().is_valid(), "{}", file.model.validate());
    file.model
}

#[test]
fn a_select_of_other_types_is_stored_under_the_wider_one_s_names() {
    let mut model = Model::new();
    let edge = model.insert(Edge {});
    model.insert(Border { parts: Edges::EdgeSet([edge].into()) });

    let model = round_trip(&model, "#2=BORDER(ITEM_SET((#1)));");
    let border = model.all::<Border>().next().unwrap();
    assert!(matches!(border.border_parts(), Edges::EdgeSet(edges) if edges.len() == 1));
    assert!(matches!(border.parts(), Items::ItemSet(items) if items.len() == 1));

    let listed = exchange_file(SCHEMA, "#1=EDGE();#2=BORDER(ITEM_LIST((#1)));");
    assert_ne!(part21::read(SCHEMA, listed).unwrap().problems, []);
}

#[test]
fn a_value_regains_its_name_at_each_depth() {
    let mut model = Model::new();
    model.insert(SpanCell { v: [1.5].into() });

    let model = round_trip(&model, "#1=SPAN_CELL(ROW((SPAN(1.5))));");
    assert_eq!(model.all::<SpanCell>().next().unwrap().span_cell_v(), [1.5]);
}

#[test]
fn an_extension_of_an_enumeration_is_stored_as_its_base() {
    let mut model = Model::new();
    model.insert(SideCell { v: MoreSides::Top });

    let model = round_trip(&model, "#1=SIDE_CELL(SIDE(.TOP.));");
    assert_eq!(model.all::<SideCell>().next().unwrap().side_cell_v(), MoreSides::Top);
}

#[test]
fn a_dropped_unique_still_holds() {
    let mut model = Model::new();
    model.insert(LooseTally { marks: [1, 1].into() });
    assert_eq!(model.validate().violations.len(), 1);
}

#[test]
fn a_cyclic_constant_says_why_it_has_no_value() {
    assert!(one().unwrap_err().to_string().contains("`one` is defined by itself, through `two`"));
    assert_eq!(three(), Ok(3));
}

//! One slip gives one message, and not also one for each thing that follows from it.

use express_schema::{Model, express_schema, part21};
use suite::{analyze_text, exchange_file, messages};

const SOUND: &str = "SCHEMA s;
USE FROM Approval_mim;
CONSTANT least : INTEGER := 1; most : INTEGER := 9; END_CONSTANT;
ENTITY usage; used : part; sign : approval; what : thing; hue : colour;
WHERE
    wr1 : {least <= twice(used.count) <= most};
    wr2 : (twice(what.size) > 0) AND (hue <> red);
END_ENTITY;
TYPE colour = ENUMERATION OF (red, green); END_TYPE;
TYPE thing = SELECT (part, tool); END_TYPE;
ENTITY part; count : OPTIONAL INTEGER; tools : SET [1:?] OF tool; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); DERIVE double : INTEGER := twice(count); END_ENTITY;
ENTITY tool; size : INTEGER; bolt : bolt; END_ENTITY;
FUNCTION twice(n : INTEGER) : INTEGER;
    CONSTANT two : INTEGER := 2; END_CONSTANT;
    RETURN (two * n);
END_FUNCTION;
END_SCHEMA;";

#[test]
fn a_slip_is_reported_without_its_effects() {
    assert_eq!(messages(&analyze_text(SOUND)), [""; 0]);

    for (sound, broken, message) in [
        ("ENTITY part", "ENTTY part", "found `ENTTY`"),
        ("ENTITY part", "part", "found `part`"),
        ("ENTITY bolt SUB", "ENTITY SUB", "expected a name, found `SUBTYPE`"),
        ("ENTITY bolt SUB", "ENTITY bolt; SUB", "after the `;`"),
        ("TYPE colour", "TPYE colour", "found `TPYE`"),
        ("ENUMERATION OF", "ENUMERATON OF", "found `OF`"),
        ("(part, tool)", "(STRING, REAL)", "only entities and named types"),
        ("hue : colour", "hue : ENUMERATION OF (red)", "a name of its own"),
        ("count : OPTIONAL", "OPTIONAL count :", "cannot come before"),
        ("[1:?]", "[1..*]", "found `.`"),
        ("size : INTEGER", "size INTEGER", "found `INTEGER`"),
        ("DERIVE", "DERIVED", "expected `DERIVE`"),
        ("WHERE", "WHRE", "expected `WHERE`"),
        ("bolt; END_ENTITY", "bolt; END_ENTTY", "expected `END_ENTITY`"),
        ("FUNCTION twice", "FUNCTON twice", "found `FUNCTON`"),
        ("FUNCTION twice", "FUNCTION", "expected a name, found `(`"),
        ("FUNCTION twice", "twice", "found `twice`"),
        ("FUNCTION twice(", "FUNCTION twice", "found `)`"),
        ("(n : INTEGER) :", "(n : INTEGER)", "found `INTEGER`"),
        ("USE FROM Approval_mim", "USE FROM ", "expected a name, found `;`"),
        ("USE FROM", "USE FORM", "found `FORM`"),
        ("USE FROM", "UES FROM", "found `UES`"),
        ("USE FROM", "IMPORT", "found `IMPORT`"),
        (":= 1;", ":= 1", "found `most`"),
        ("9; END_CONSTANT", "9; END_CONSTNT", "expected `END_CONSTANT`"),
        ("END_SCHEMA", "END_SHEMA", "expected `END_SCHEMA`"),
    ] {
        let analysis = analyze_text(&SOUND.replacen(sound, broken, 1));
        let found = messages(&analysis);
        assert!(matches!(found[..], [only] if only.contains(message)), "{broken}: {found:#?}");
    }
}

#[test]
fn a_fault_that_owes_nothing_to_the_slip_is_still_reported() {
    let text =
        SOUND.replacen("ENTITY part", "part", 1).replacen("size : INTEGER", "size : inch", 1);
    let analysis = analyze_text(&text);

    let stray = "expected a declaration or `END_SCHEMA`, found `part`";
    assert_eq!(messages(&analysis), [stray, "cannot find the type `inch`"]);
}

#[test]
fn a_name_of_a_bundled_module_leads_to_its_import() {
    let analysis = analyze_text("SCHEMA s; ENTITY e; d : disposition; END_ENTITY; END_SCHEMA;");
    let text = &analysis.reports[0].text;
    assert!(text.contains("USE FROM Disposition_mim") && !text.contains("lenient"), "{text}");
}

#[test]
fn lenient_keeps_attributes_that_have_reserved_names() {
    express_schema!(
        lenient = true,
        warnings = allow,
        inline = "SCHEMA sheet;
        ENTITY cell; Value : STRING; Type, Number : INTEGER; Reference : OPTIONAL cell;
        INVERSE users : SET OF cell FOR Reference;
        UNIQUE ur1 : Type, Value;
        WHERE wr1 : (Value <> '') AND (Number > SELF.Type) AND (kind(SELF) = 1);
        END_ENTITY;
        FUNCTION kind(c : cell) : INTEGER; RETURN (c.Type); END_FUNCTION;
        END_SCHEMA;"
    );
    use sheet::*;

    let data = "#1=CELL('a',1,2,$);#2=CELL('b',1,0,#1);";
    let model: Model = part21::read(SCHEMA, exchange_file(SCHEMA, data)).unwrap().model;
    let first = model.all::<Cell>().next().unwrap();
    assert_eq!((first.value(), first.r#type(), first.number()), ("a", 1, 2));

    let report = model.validate();
    assert_eq!(Vec::from_iter(report.violations.iter().map(|it| it.id)), [Some(2)]);
    assert_eq!(report.unevaluated, []);
}

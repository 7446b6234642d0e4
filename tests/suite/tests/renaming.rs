//! Things that `AS` renames, where one macro call names both the schema that declares them and the
//! one that renames them.

use express_schema::part21::{self, ErrorKind, File};
use express_schema::{Schema, express_schema};
use suite::{text_of, written};

express_schema!(
    inline = "SCHEMA base;
    TYPE size = REAL; END_TYPE;
    TYPE amount = SELECT (size); END_TYPE;
    ENTITY part; name : STRING; bulk : amount; END_ENTITY;
    ENTITY tag; on : part; END_ENTITY;
END_SCHEMA;
SCHEMA top;
    USE FROM base (part AS component, size AS extent, tag AS mark);
    TYPE size = INTEGER; END_TYPE;
    TYPE either = SELECT (size, extent); END_TYPE;
    ENTITY part; sizes : LIST OF either; held : component;
    DERIVE
        is_named : LOGICAL := ['TOP.COMPONENT', 'BASE.PART'] <= TYPEOF(held);
        marks : INTEGER := SIZEOF(USEDIN(held, 'TOP.MARK.ON'));
        holders : INTEGER := SIZEOF(USEDIN(held, 'TOP.PART.HELD'));
    END_ENTITY;
END_SCHEMA;"
);

const AS_TOP: &str = "#1=COMPONENT('a',EXTENT(1.5));\n#2=MARK(#1);";
const AS_BASE: &str = "#1=PART('a',SIZE(1.5));\n#2=TAG(#1);";

fn read(schema: Schema, data: &str) -> File {
    let file = part21::read(schema, suite::exchange_file(schema, data)).unwrap();
    assert_eq!(file.problems, []);
    file
}

#[test]
fn a_file_has_the_names_of_its_own_schema() {
    let model = read(top::SCHEMA, AS_TOP).model;
    assert_eq!(model, read(base::SCHEMA, AS_BASE).model);
    assert!(text_of(top::SCHEMA, &model).unwrap().contains(AS_TOP));
    assert!(text_of(base::SCHEMA, &model).unwrap().contains(AS_BASE));
}

#[test]
fn the_header_says_which_names_and_failing_that_the_reader() {
    let text = suite::exchange_file(top::SCHEMA, AS_TOP);
    for (schema, text) in
        [(base::SCHEMA, text.clone()), (top::SCHEMA, text.replace("'top'", "'x'"))]
    {
        let file = part21::read(schema, &text).unwrap();
        assert_eq!(file.model.all::<base::Tag>().count(), 1);
        assert_eq!(written(&file), text);
    }
}

#[test]
fn a_name_that_was_given_up_means_the_new_thing() {
    use top::*;

    let data = format!("{AS_TOP}\n#3=PART((SIZE(2),EXTENT(2.5)),#1);");
    let model = read(SCHEMA, &data).model;
    let part = model.all::<Part>().next().unwrap();
    assert_eq!(part.sizes(), [Either::Size(2), Either::Size_(2.5)]);
    assert_eq!((part.is_named(), part.marks(), part.holders()), (Ok(true.into()), Ok(1), Ok(1)));
    assert!(text_of(SCHEMA, &model).unwrap().contains(&data));
    assert_eq!(text_of(base::SCHEMA, &model).unwrap_err().kind(), ErrorKind::Unwritable);
}

#[test]
fn a_renaming_touches_neither_other_calls_nor_unknown_records() {
    express_schema!(
        inline = "SCHEMA other; TYPE size = REAL; END_TYPE; TYPE extent = REAL; END_TYPE;
        TYPE amount = SELECT (size, extent); END_TYPE; ENTITY box; v : LIST OF amount; END_ENTITY;
        END_SCHEMA;"
    );
    let records = ["#3=BOX((SIZE(1.),EXTENT(2.)));", "#4=GADGET(SIZE(1.),EXTENT(2.));"];
    let text = suite::exchange_file(top::SCHEMA, &(AS_TOP.to_owned() + &records.concat()));
    let file = part21::Reader::new(top::SCHEMA).schema(other::SCHEMA).read(text).unwrap();
    let held = file.model.all::<other::Box>().next().unwrap().to_entity().unwrap().v;
    assert_eq!(held, [other::Amount::Size(1.0), other::Amount::Extent(2.0)]);
    assert!(records.iter().chain(&[AS_TOP]).all(|record| written(&file).contains(record)));
}

#[test]
fn a_new_schema_in_the_header_brings_its_names() {
    let mut file = read(top::SCHEMA, AS_TOP);
    file.header.schemas = vec!["BASE".into()];
    assert!(written(&file).contains(AS_BASE));
}

#[test]
fn of_two_schemas_in_the_header_the_first_gives_the_names() {
    express_schema!(
        inline = "SCHEMA lower; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; END_SCHEMA;
        SCHEMA upper; USE FROM lower (part AS piece); ENTITY part; n : INTEGER; END_ENTITY; END_SCHEMA;"
    );
    let file = read(upper::SCHEMA, "#1=PIECE();#2=PART(1);#3=TOOL();");
    let text = written(&file);
    assert!(text.contains("FILE_SCHEMA(('upper','LOWER'));"), "{text}");

    let again = part21::read(lower::SCHEMA, &text).unwrap();
    assert_eq!((&again.model, written(&again)), (&file.model, text.clone()));

    let mut made = File::new(upper::SCHEMA, file.model);
    made.header = again.header;
    assert_eq!(written(&made), text);
}

#[test]
fn a_select_means_its_own_type_of_a_shared_name() {
    express_schema!(inline = "SCHEMA one; TYPE v = REAL; WHERE sign : SELF > 0; END_TYPE; END_SCHEMA;
        SCHEMA two; TYPE v = REAL; WHERE sign : SELF < 0; END_TYPE; TYPE s = SELECT (v); END_TYPE;
            ENTITY h; x : s; END_ENTITY; END_SCHEMA;
        SCHEMA three; TYPE w = REAL; END_TYPE; END_SCHEMA;
        SCHEMA four; TYPE w = STRING; END_TYPE; TYPE t = SELECT (w); END_TYPE; ENTITY k; x : t; END_ENTITY; END_SCHEMA;
        SCHEMA five; USE FROM three (w AS w3); USE FROM four (w AS w4); END_SCHEMA;");
    let report = read(two::SCHEMA, "#1=H(V(-1.));#2=H(V(1.));").model.validate();
    assert_eq!(report.violations.iter().map(|found| found.id).collect::<Vec<_>>(), [Some(2)]);
    assert!(written(&read(four::SCHEMA, "#1=K(W('a'));")).contains("#1=K(W('a'));"));
}

#[test]
fn an_entity_is_found_by_the_name_that_it_was_given() {
    let model = read(top::SCHEMA, AS_TOP).model;
    let component = model.by_id(1).unwrap();
    assert_eq!(component.attribute("component.name").unwrap().to_string(), "a");
    assert!(component.attribute("mark.name").is_none());

    let skipping = |name| express_schema::rules::Validator::new().skip(top::SCHEMA, [name]);
    assert!(skipping("mark").is_ok());
    assert_eq!(skipping("marker").unwrap_err().name, "marker");
}

//! Broken and wrapped text costs no sound record, when it is read or when it is written back.

use express_schema::express_schema;
use express_schema::part21::{self, File, ProblemKind as Kind};
use suite::{exchange_file, written};

express_schema!(
    inline = "SCHEMA s;
    ENTITY note; text : STRING; END_ENTITY;
    ENTITY link; target : note; END_ENTITY;
    ENTITY mark; text : STRING; size : REAL; END_ENTITY;
END_SCHEMA;"
);
use s::*;

fn read(data: &str) -> File {
    part21::read(SCHEMA, exchange_file(SCHEMA, data)).unwrap()
}

/// Those of the notes that have no fault.
fn texts(file: &File) -> Vec<&str> {
    file.model
        .all::<Note>()
        .filter(|note| !note.as_instance().is_damaged())
        .map(|note| note.text())
        .collect()
}

fn add_note(file: &mut File, text: &str) -> u64 {
    let note = file.model.insert(Note { text: text.into() });
    file.model.get(note).as_instance().id()
}

#[test]
fn lines_may_wrap_at_any_column() {
    let data = "#10=NOTE('it''s \\X2\\00E9\\X0\\');#211=LINK(#10);#3456=MARK('',-1.25E-3);";
    let clean = read(data);
    let text = exchange_file(SCHEMA, data).replace('\n', "");
    for width in 1..text.len() {
        let wrapped = text.as_bytes().chunks(width).collect::<Vec<_>>().join(&b"\r\n"[..]);
        let file = part21::read(SCHEMA, wrapped).unwrap();
        assert_eq!((&file.problems, written(&file)), (&vec![], written(&clean)), "{width}");
    }
}

#[test]
fn comments_near_broken_text_stay_comments() {
    for data in [
        "#1=NOTE('a);\n/* c */ #2=NOTE('kept');",
        "#1=NOTE('a') x\n/* c */#2=NOTE('kept');",
        "#1=NOTE('a);\n/*\n#2=NOTE('old');\n*/\n#2=NOTE('kept');",
        "#1=NOTE(? /* a;b */);\n#2=NOTE('kept');",
        "*/\n#1=NOTE('a')/*;#2=NOTE('kept');",
    ] {
        let file = read(data);
        let again = part21::read(SCHEMA, written(&file)).unwrap();
        assert_eq!((texts(&file), texts(&again)[0]), (vec!["kept"], "kept"), "{data}");
    }
}

#[test]
fn a_string_left_open_does_not_take_a_new_record() {
    let mut file = read("#1=NOTE('open");
    add_note(&mut file, ");");
    assert_eq!(texts(&part21::read(SCHEMA, written(&file)).unwrap()), [");"]);
}

#[test]
fn a_fault_before_the_data_costs_none_of_it() {
    for section in ["ANCHOR;<a>=#1;", "ANCHOR;<a>='x;ENDSEC;", "REFERENCE;#5=<b.stp#x;ENDSEC;"] {
        let text = exchange_file(SCHEMA, "#1=NOTE('kept');");
        let file =
            part21::read(SCHEMA, text.replace("DATA;", &format!("{section}\nDATA;"))).unwrap();
        assert!(matches!(&file.problems[..], [only] if only.kind == Kind::Syntax), "{section}");
        assert!(texts(&file) == ["kept"] && written(&file).contains(section), "{section}");
    }
}

#[test]
fn an_id_in_kept_text_is_not_given_out() {
    let plain = exchange_file(SCHEMA, "#1=NOTE('');");
    for text in [
        exchange_file(SCHEMA, "#1=LINK(#7 ?);"),
        exchange_file(SCHEMA, "#7 NOTE('');"),
        plain.replace("DATA;", "ANCHOR;<a>=#7;ENDSEC;DATA;"),
    ] {
        assert_eq!(add_note(&mut part21::read(SCHEMA, &text).unwrap(), ""), 8, "{text}");
    }
    assert_eq!(add_note(&mut read(&format!("#1=LINK(#{} ?);", u64::MAX)), ""), 2);
    assert!(read("#1=LINK(#7 ?);#1=NOTE('');").model.by_id(8).is_some());
}

#[test]
fn problems_of_a_renumbered_record_have_its_new_id() {
    let file = read("#1=NOTE('a');#1=NOTE($);#1=NOTE();");
    let others = file.problems.iter().filter(|problem| problem.kind != Kind::DuplicateId);
    let found: Vec<_> = others.map(|problem| (problem.kind, problem.id.unwrap())).collect();
    assert_eq!(found, [(Kind::MissingValue, 2), (Kind::AttributeCount, 3)]);
}

#[test]
fn places_count_characters_and_lines_as_an_editor_does() {
    let text = exchange_file(SCHEMA, "#1=MARK('°°°','x');");
    let latin: Vec<u8> = text.chars().map(|character| character as u8).collect();
    let others = [text.clone(), text.replace('\n', "\r") + "\n", text.replace('\n', "\r\r\n")];
    for bytes in others.map(String::into_bytes).into_iter().chain([latin]) {
        let problem = part21::read(SCHEMA, bytes).unwrap().problems.pop().unwrap();
        assert_eq!((problem.kind, problem.line, problem.column), (Kind::WrongType, 8, 15));
    }
}

#[test]
fn a_user_defined_keyword_is_the_entity_of_that_name() {
    let file = read("#1=!NOTE('a');#2=!GADGET(#1);");
    let kinds: Vec<Kind> = file.problems.iter().map(|problem| problem.kind).collect();
    assert_eq!((texts(&file), kinds), (vec!["a"], vec![Kind::Nonstandard, Kind::UnknownEntity]));
    assert!(written(&file).contains("#1=NOTE('a');\n#2=!GADGET(#1);"));
}

#[test]
fn scopes_are_read_and_written_side_by_side() {
    let file = read(
        "#1=&SCOPE\n#2=NOTE('inner');\n#3=&SCOPE #4=NOTE('deep'); ENDSCOPE LINK(#4);\n\
         ENDSCOPE /#2,#3/ LINK(#2);\n#5=LINK(#4);",
    );
    assert!(matches!(&file.problems[..], [only] if only.message.contains("&SCOPE")));
    let flat = "#2=NOTE('inner');\n#4=NOTE('deep');\n#3=LINK(#4);\n#1=LINK(#2);\n#5=LINK(#4);";
    assert!(written(&file).contains(flat), "{}", written(&file));

    let open = read("#1=&SCOPE #2=NOTE('inner');");
    assert_eq!(texts(&open), ["inner"]);
    assert!(open.problems.iter().any(|problem| problem.message.contains("no `ENDSCOPE`")));
}

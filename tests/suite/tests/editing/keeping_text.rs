//! `keep_text`: what is not touched is saved byte for byte.

use express_schema::part21::{File, Reader};
use express_schema::{Model, Value, express_schema};
use suite::{exchange_file, written};

use crate::at;
use crate::site::*;

fn read(text: impl AsRef<[u8]>) -> File {
    Reader::new(SCHEMA).keep_text(true).read(text).unwrap()
}

fn bytes(file: &File) -> Vec<u8> {
    let mut bytes = Vec::new();
    file.write(&mut bytes).unwrap();
    bytes
}

/// What `data` is saved as after `edit`. A model that has no past must give the same.
#[track_caller]
fn edited(data: &str, edit: impl FnOnce(&mut Model)) -> String {
    let text = exchange_file(SCHEMA, data);
    let mut file = read(&text);
    assert_eq!(written(&file), text);

    edit(&mut file.model);
    let saved = written(&file);
    assert_eq!(read(&saved).model, file.model, "{saved}");
    file.model = file.model.compacted();
    assert_eq!(written(&file), saved);

    let frame = exchange_file(SCHEMA, "@");
    let (before, after) = frame.split_once("@\n").unwrap();
    saved.strip_prefix(before).unwrap().strip_suffix(after).unwrap().trim_end().to_owned()
}

fn set<'v>(id: u64, name: &str, value: impl Into<Value<'v>>) -> impl FnOnce(&mut Model) {
    move |model| model.set_attribute(at(model, id), name, value).unwrap()
}

#[test]
fn only_the_changed_value_differs() {
    let data = "#01 = priced( 'caf\\X\\E9' /* why */,\n  $ , +007 ) ;";
    assert_eq!(edited(data, set(1, "price", 8)), data.replace("+007", "8"));
    assert_eq!(edited(data, set(1, "name", "é")), data.replace("caf\\X\\E9", r"\X2\00E9\X0\"));
    assert_eq!(edited(data, set(1, "price", 7)), data);

    let complex = "#1=( WALL() !PRICED(1)\n  ELEMENT( 'a', $ ) );";
    assert_eq!(edited(complex, set(1, "name", "b")), complex.replace("'a'", "'b'"));

    let wrapped = "#1=PRI\nCED('a\nb',$,1\n2);";
    assert_eq!(edited(wrapped, set(1, "price", 3)), "#1=PRI\nCED('a\nb',$,3);");
}

#[test]
fn the_other_members_of_a_list_stay_as_they_are() {
    let change = |list: &str, change: fn(&mut Tally)| {
        let update = |model: &mut Model| {
            model.update(model.downcast(at(model, 1)).unwrap(), change).unwrap()
        };
        edited(&format!("#1=TALLY({list},(),());"), update)
            .replace("#1=TALLY(", "")
            .replace(",(),());", "")
    };

    assert_eq!(change("( 01, 02,\n  03 )", |it| it.counts.push(4)), "( 01, 02,\n  03, 4 )");
    assert_eq!(change("( 01, 02,\n  03 )", |it| it.counts[1] = 5), "( 01, 5,\n  03 )");
    assert_eq!(change("(01,\n02, 03)", |it| _ = it.counts.remove(1)), "(01,\n03)");
    assert_eq!(change("(01,\n 02)", |it| it.counts.insert(0, 9)), "(9,\n 01,\n 02)");
    assert_eq!(change("(01, /* two */ 02)", |it| _ = it.counts.pop()), "(01 /* two */ )");
    let commented = "(1, /* one */\n2, /* two */\n3 /* three */)";
    assert_eq!(change(commented, |it| _ = it.counts.remove(1)), commented.replace("2,", ""));
    assert_eq!(change("('1', CNT(2), 3.)", |it| it.counts.push(4)), "('1', CNT(2), 3., 4)");
    assert_eq!(change("(01,02,)", |it| it.counts.clear()), "()");
    assert_eq!(change("( )", |it| it.counts.push(1)), "(1 )");
}

#[test]
fn a_liberty_goes_only_with_its_value() {
    let data = "#1=BLOB(\"0f\",.TRUE.,'1');#2=WALL('w');";
    assert_eq!(edited(data, set(1, "sure", true)), data.replace(".TRUE.", ".T."));
    assert_eq!(edited(data, set(2, "name", "v")), data.replace("'w'", "'v'"));
    assert_eq!(edited(data, set(2, "at", Value::Unset)), data.replace("'w'", "'w',$"));
}

#[test]
fn a_broken_record_keeps_its_other_text() {
    let data = "#1=PRICED( 'it's', $,  01 );";
    assert_eq!(edited(data, set(1, "price", 2)), "#1=PRICED( 'it's', $,  2 );");
    assert_eq!(edited(data, set(1, "name", "its")), "#1=PRICED( 'its', $,  01 );");
    assert_eq!(edited("#1=PRICED( 'a', $, 12;", set(1, "name", "b")), "#1=PRICED( 'b', $, 12;");
    assert_eq!(edited("#1=PRICED( 'a', $, 12;", set(1, "price", 12)), "#1=PRICED('a',$,12);");
}

#[test]
fn a_removed_record_takes_its_lines_and_no_comment() {
    let remove = |model: &mut Model| model.remove(at(model, 2)).unwrap();
    assert_eq!(
        edited("#1=POINT(1.);\n  #2=POINT(\n2.); \n#3=POINT(3.);", remove),
        "#1=POINT(1.);\n#3=POINT(3.);"
    );
    assert_eq!(edited("#1=POINT(1.); #2=POINT(2.); /* two */", remove), "#1=POINT(1.);  /* two */");
    assert_eq!(
        edited("#2=POINT(2.)\n/* three */ #3=POINT(3.);", remove),
        "/* three */ #3=POINT(3.);"
    );
}

#[test]
fn a_scope_stays_until_its_owner_is_removed() {
    let data = "#1=&SCOPE\n#2=POINT(1.0);\nENDSCOPE /#2/ WALL('a', #2);";
    assert_eq!(edited(data, set(1, "name", "b")), data.replace("'a'", "'b'"));
    assert_eq!(edited(data, |model| model.remove(at(model, 1)).unwrap()), "#2=POINT(1.0);");
}

#[test]
fn an_id_that_is_taken_changes_only_when_it_must() {
    let data = "#1=POINT(1.0);\n#1=POINT(2.0);\n#2=WALL('a',$);";
    assert_eq!(edited(data, set(2, "name", "b")), data.replace("'a'", "'b'"));

    let refer = |model: &mut Model| model.set_attribute(at(model, 2), "at", at(model, 3)).unwrap();
    assert_eq!(edited(data, refer), "#1=POINT(1.0);\n#3=POINT(2.0);\n#2=WALL('a',#3);");
    let remove = |model: &mut Model| model.remove(at(model, 1)).unwrap();
    assert_eq!(edited(data, remove), "#3=POINT(2.0);\n#2=WALL('a',$);");
}

#[test]
fn new_records_follow_the_line_ends_and_the_encoding() {
    let text = exchange_file(SCHEMA, "/* \u{1f3e0} */ #1=WALL('é', $);");
    let expected = text.replace("$);", "#2);\n#2=POINT(1.5);");
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}\u{1a}").into(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| {
            format!("\u{feff}{text}").chars().flat_map(|it| u32::from(it).to_be_bytes()).collect()
        },
    ];

    for encode in encodings {
        let mut file = read(encode(&text));
        assert_eq!(bytes(&file), encode(&text));

        let point = file.model.insert(Point { x: 1.5 });
        file.model.set_attribute(at(&file.model, 1), "at", point).unwrap();
        assert_eq!(bytes(&file), encode(&expected));
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_kept_and_takes_new_records() {
    let text = exchange_file(SCHEMA, "#1=WALL('a',$); /* c */\n#2=COAT(.RAW.,(#1));");
    let text = text.replace("DATA;", "ANCHOR;<a>=#8;<b>='c';ENDSEC;DATA;");
    for length in text.find("HEADER").unwrap()..=text.len() {
        let mut file = read(&text[..length]);
        assert_eq!(written(&file), text[..length]);

        file.model.insert(Wall { name: "*/'".into(), at: None });
        file.header.name = "new".into();
        let again = read(written(&file));
        assert_eq!((&again.model, &*again.header.name), (&file.model, "new"), "{}", written(&file));

        let mut file = Reader::new(SCHEMA).read(&text[..length]).unwrap();
        file.model.insert(Wall { name: "*/'".into(), at: None });
        assert_eq!(read(written(&file)).model, file.model, "{}", written(&file));
    }
}

#[test]
fn only_the_changed_fields_of_the_header_differ() {
    let name = "FILE_NAME(\n/* name */ 'a',\n/* time */ '',('x' ,'y'),$,'','','');";
    let text = exchange_file(SCHEMA, "").replace("FILE_NAME('','',(''),(''),'','','');", name);
    let mut file = read(&text);
    file.header.name = "b".into();
    file.header.author.push("z".into());
    assert_eq!(written(&file), text.replace("'a'", "'b'").replace("'y'", "'y' ,'z'"));

    let mut file = read(text.replace(name, "/* none */"));
    file.header.name = "b".into();
    let expected = text.replace(name, "/* none */\nFILE_NAME('b','',(''),(''),'','','');");
    assert_eq!(written(&file), expected);
}

#[test]
fn a_header_that_names_the_schema_read_with_gets_its_forms() {
    let mut file = read(crate::other_edition("#1=POINT( LENGTH(3.0) );#2=POINT( 1.0 );"));
    file.header.schemas = vec!["site".into()];
    assert_eq!(written(&file), exchange_file(SCHEMA, "#1=POINT( 3. );#2=POINT( 1.0 );"));
}

#[test]
fn short_names_stay_short() {
    let text = exchange_file(SCHEMA, "#1=PNT( 1.0 );#2=NOTE(LBL( 'a' ));");
    let reader = Reader::new(SCHEMA).short_names("POINT,PNT\nLABEL,LBL").keep_text(true);
    let mut file = reader.read(&text).unwrap();
    set(1, "x", 2.0)(&mut file.model);
    set(2, "about", Value::Typed("label".into(), Box::new("b".into())))(&mut file.model);
    assert_eq!(written(&file), text.replace("1.0", "2.").replace("'a'", "'b'"));
}

express_schema!(inline = "SCHEMA survey; ENTITY point; y : REAL; END_ENTITY; END_SCHEMA;");

#[test]
fn instances_of_another_call_get_a_section_of_their_own() {
    let mut file = read(exchange_file(SCHEMA, "#1=POINT( 1.0 );"));
    file.model.insert(survey::Point { y: 2.0 });

    let saved = written(&file);
    assert!(
        saved.contains("DATA('SITE-0',('SITE'));\n#1=POINT( 1.0 );\nENDSEC;\nDATA('SURVEY-2',"),
        "{saved}"
    );
    let again = Reader::new(SCHEMA).schema(survey::SCHEMA).strict(true).read(saved).unwrap();
    assert_eq!(again.model, file.model);
}

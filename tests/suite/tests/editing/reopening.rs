//! Whatever is saved reopens as the same model, and in the forms of its own edition.

use express_schema::Model;
use express_schema::part21::{self, File, Reader};
use suite::{exchange_file, written};

use crate::site::*;
use crate::{OTHER_EDITION, at, other_edition, saved_records};

/// Checks both ways of saving, and returns the records that the default one writes.
fn edited(text: &str, edit: impl Fn(&mut Model)) -> String {
    let save = |keeps_text: bool| {
        let mut file = Reader::new(SCHEMA).keep_text(keeps_text).read(text).unwrap();
        edit(&mut file.model);
        assert_eq!(
            part21::read(SCHEMA, written(&file)).unwrap().model,
            file.model,
            "{}",
            written(&file)
        );
        saved_records(&file)
    };
    save(true);
    save(false)
}

#[test]
fn broken_records_do_not_swallow_each_other() {
    let text = exchange_file(SCHEMA, "#1=WALL('a);\n#2=WALL('x',$);\n#3=WALL(b');");
    assert_eq!(edited(&text, |_| {}), "#2=WALL('x',$);#1=WALL('a); /*'*/#3=WALL(b');");
    assert_eq!(edited(&text, |it| it.remove(at(it, 2)).unwrap()), "#1=WALL('a); /*'*/#3=WALL(b');");
}

#[test]
fn a_broken_record_does_not_swallow_text_that_is_no_record() {
    let text = exchange_file(SCHEMA, "#1=WALL('a',\n#2=POINT(1.);\n$);");
    assert_eq!(edited(&text, |it| it.remove(at(it, 2)).unwrap()), "#1=WALL('a',");
}

#[test]
fn no_string_closes_a_comment_that_broken_text_has_opened() {
    let text = exchange_file(SCHEMA, "#1=WALL(/* 'a',$);\n#2=WALL('b',$);");
    let records = edited(&text, |it| it.set_attribute(at(it, 2), "name", "*/").unwrap());
    assert_eq!(records, r"#2=WALL('*\X\2F',$);#1=WALL(/* 'a',$);");
}

#[test]
fn a_value_that_was_cut_short_does_not_become_whole() {
    let text = exchange_file(SCHEMA, "#1=PRICED('a',$,12;");
    let records = edited(&text, |it| it.set_attribute(at(it, 1), "name", "b").unwrap());
    assert_eq!(records, "#1=PRICED('b',$,<unread:12>);");
}

#[test]
fn broken_text_in_the_place_of_a_derived_value_is_seen_too() {
    let text = exchange_file(SCHEMA, "#1=FLOATING('a',#1;");
    let records = edited(&text, |it| it.set_attribute(at(it, 1), "name", "b").unwrap());
    assert_eq!(records, "#1=FLOATING('b',<unread:%231>);");
}

#[test]
fn pieces_of_text_that_are_no_record_do_not_become_one() {
    let text = exchange_file(SCHEMA, "#\n#1=POINT(1.);\n2=POINT(2.);");
    assert_eq!(edited(&text, |_| {}), "#1=POINT(1.);");
}

fn in_own_edition(model: Model) -> String {
    let mut file = File::new(SCHEMA, model);
    file.header.schemas = vec!["SITE_1".into()];
    saved_records(&file)
}

#[test]
fn another_edition_keeps_its_forms_through_every_copy() {
    let model = part21::read(SCHEMA, other_edition(OTHER_EDITION)).unwrap().model;
    let json = serde_json::to_value(&model).unwrap();
    assert_eq!(in_own_edition(Model::deserialize(SCHEMA, json).unwrap()), OTHER_EDITION);
    assert_eq!(in_own_edition(model.compacted()), OTHER_EDITION);

    let mut merged = Model::new();
    merged.merge(&model).unwrap();
    assert_eq!(in_own_edition(merged), OTHER_EDITION);
}

#[test]
fn another_edition_keeps_its_forms_when_references_change() {
    let records = edited(&other_edition(OTHER_EDITION), |model| {
        assert_eq!((model.deduplicate::<Point>(), model.deduplicate::<Wall>()), (0, 1));
        model.remove_deep([at(model, 7)]).unwrap();
        model.add_member(at(model, 13), "counts", 3).unwrap();
    });

    for record in ["#2=POINT(MASS(3.));", "#8=COAT(.RAW.,#5);", "#14=ROUTE(GROUP((#5,#5)));"] {
        assert!(records.contains(record), "{record} in {records}");
    }
    assert!(records.contains("#13=TALLY((CNT(1),CNT(2),3),((1.,'2')),(5,#5,#5));"), "{records}");
}

#[test]
fn of_members_that_read_the_same_the_right_one_is_removed() {
    let text = other_edition("#1=TALLY((CNT(3),AGE(3)),(),());");
    let records = edited(&text, |it| _ = it.remove_member(at(it, 1), "counts", 3).unwrap());
    assert_eq!(records, "#1=TALLY((AGE(3)),(),());");
}

#[test]
fn a_stored_value_that_no_longer_is_as_written_is_refused() {
    let model = part21::read(SCHEMA, other_edition("#1=POINT(LENGTH(3.));")).unwrap().model;
    let mut json = serde_json::to_value(&model).unwrap();
    json["instances"][0]["attributes"]["x"] = 4.0.into();

    let error = Model::deserialize(SCHEMA, json).unwrap_err().to_string();
    assert!(error.starts_with("#1: `x` is not what `written` says"), "{error}");
}

#[test]
fn an_anchor_follows_its_instance() {
    let text =
        exchange_file(SCHEMA, "#1=POINT(1.);#2=POINT(1.);#3=POINT(2.);#4=POINT(3.);#5=POINT(4.);");
    let text = text.replace("DATA;", "ANCHOR;<a>=#2;<b>=#3;<c>=#4;<d>=#9;ENDSEC;\nDATA;");

    for keeps_text in [false, true] {
        let mut file = Reader::new(SCHEMA).keep_text(keeps_text).read(&text).unwrap();
        let model = &mut file.model;
        model.deduplicate::<Point>();
        model.replace(at(model, 3), at(model, 5)).unwrap();
        model.remove_all([at(model, 3), at(model, 4)]).unwrap();

        let expected = "ANCHOR;<a>=#1;<b>=#5;<c>=$;<d>=#9;ENDSEC;";
        assert!(written(&file).contains(expected), "{}", written(&file));
        file.model = file.model.compacted();
        assert!(written(&file).contains(expected), "{}", written(&file));
    }
}

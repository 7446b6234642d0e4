//! The markers that a failed merge leaves in a file.

use express_schema::part21::{self, ErrorKind, File};
use suite::{exchange_file, written};

use crate::{SCHEMA, texts, zip};

fn conflict(ours: &str, base: &str, theirs: &str) -> String {
    format!(
        "<<<<<<< HEAD\n{ours}\n||||||| base\n{base}\n=======\n{theirs}\n>>>>>>> 1f3 (Bob's fix)"
    )
}

/// The lines that the problems say have a marker.
fn reported(file: &File) -> Vec<usize> {
    let markers = file.problems.iter().filter(|it| it.message.contains("merge conflict marker"));
    markers.inspect(|it| assert_eq!(it.column, 1)).map(|it| it.line).collect()
}

fn marked(text: &str) -> Vec<usize> {
    let is_marker =
        |line: &str| ["<<<<", "||||", "====", ">>>>"].iter().any(|it| line.starts_with(it));
    (1..).zip(text.lines()).filter(|(_, line)| is_marker(line)).map(|(number, _)| number).collect()
}

#[test]
fn a_file_that_opens_with_a_marker_is_not_called_xml() {
    let sound = exchange_file(SCHEMA, "");
    let text = conflict(&sound, "", &sound);
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();

    for (bytes, line) in [
        (text.clone().into_bytes(), 1),
        (format!("\u{feff}/* a\r\nb */\r\n{text}").into_bytes(), 3),
        (format!("<<<{text}").into_bytes(), 1),
        (format!("=======\n{sound}").into_bytes(), 1),
        (zip(&[("a.ifc", text.as_bytes())]), 1),
        (wide, 1),
    ] {
        let error = part21::read(SCHEMA, bytes).unwrap_err();
        let words = format!("merge conflict markers, the first on line {line};");
        assert!(
            error.kind() == ErrorKind::NotPart21 && error.to_string().contains(&words),
            "{error}"
        );
    }
}

#[test]
fn every_marker_is_named_whichever_line_is_in_conflict() {
    let records = "#1=WRITTEN_NOTE('a');\n#2=SIZED_NOTE(\n'b',\nLENGTH_MEASURE(\n1.\n)\n);\n\
        #3=(\nURGENT_NOTE()\nWRITTEN_NOTE(\n'c'\n));\n#4=WRITTEN_NOTE('it's');\n#5=UNKNOWN(\n'e'\n);";
    let sound = exchange_file(SCHEMA, records).replace("DATA;", "ANCHOR;\n<a>=#1;\nENDSEC;\nDATA;");
    let sound = sound + "SIGNATURE;\nQUJD\nENDSEC;\n";
    let lines: Vec<&str> = sound.lines().collect();

    for (index, line) in lines.iter().enumerate().skip(1) {
        let conflict = conflict(line, line, line);
        let text = [&lines[..index], &[&conflict], &lines[index + 1..]].concat().join("\n");

        for line_end in ["\n", "\r\n", "\r"] {
            let file = part21::read(SCHEMA, text.replace('\n', line_end)).unwrap();
            assert_eq!(reported(&file), marked(&text), "{text}");
        }
    }
}

#[test]
fn both_sides_are_read_and_the_markers_are_saved() {
    let note = |text: &str| format!("#1=WRITTEN_NOTE('{text}');");
    let text = exchange_file(SCHEMA, &conflict(&note("ours"), &note("base"), &note("theirs")));
    let file = part21::read(SCHEMA, &text).unwrap();

    assert_eq!(texts(&file), ["ours", "base", "theirs"]);
    assert_eq!(
        file.problems[0].to_string(),
        "line 8, column 1: `<<<<<<<` is a merge conflict marker; resolve the conflict first"
    );
    assert_eq!(reported(&part21::read(SCHEMA, written(&file)).unwrap()).len(), 4);
}

#[test]
fn a_string_a_comment_or_a_row_of_signs_is_no_marker() {
    let markers = conflict("a", "b", "c").replace('\'', "");
    for data in [
        format!("#1=WRITTEN_NOTE('\n{markers}\n');"),
        format!("#1=SIZED_NOTE('\n{markers}\n',?);"),
        format!("/*\n{markers}\n*/ broken;"),
        "====================\n#1=WRITTEN_NOTE('');".to_owned(),
        "#1=WRITTEN_NOTE(<<<<<<< );".to_owned(),
    ] {
        let file = part21::read(SCHEMA, exchange_file(SCHEMA, &data)).unwrap();
        assert_eq!(reported(&file), [0; 0], "{data}");
    }
}

#[test]
fn markers_are_found_in_a_file_that_is_read_in_stretches() {
    let record = |id: usize| match id % 30_000 {
        7 => format!("#{id}=WRITTEN_NOTE(\n{}\n);", conflict("'a'", "'b'", "'c'")),
        _ => format!("#{id}=WRITTEN_NOTE('plain');"),
    };
    let text = exchange_file(SCHEMA, &Vec::from_iter((1..100_000).map(record)).join("\n"));
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, &text).unwrap();

    let file = part21::Reader::new(SCHEMA).threads(2).open(&path).unwrap();
    assert_eq!(reported(&file), marked(&text));
    assert_eq!(file.problems, part21::read(SCHEMA, &text).unwrap().problems);
}

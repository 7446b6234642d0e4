//! Files as they are found: compressed, in a code page, with short names or half merged.
//! And the places that they are saved to.

mod archives;
mod conflicts;
#[cfg(target_os = "linux")]
mod saving;

use std::io::Write;

use express_schema::express_schema;
use express_schema::part21::{self, ErrorKind, File, ProblemKind as Kind, Reader};
use suite::{exchange_file, written};

express_schema!(
    inline = "SCHEMA s;
    TYPE length_measure = REAL; END_TYPE;
    TYPE measure = SELECT (length_measure); END_TYPE;
    ENTITY written_note; text : STRING; END_ENTITY;
    ENTITY sized_note SUBTYPE OF (written_note); size : measure; END_ENTITY;
    ENTITY urgent_note SUBTYPE OF (written_note); END_ENTITY;
END_SCHEMA;"
);
use s::*;

fn texts(file: &File) -> Vec<&str> {
    file.model.all::<WrittenNote>().map(|note| note.text()).collect()
}

/// A file with a note for each of `contents`, and the first for its name.
fn with_raw(contents: &[&[u8]]) -> Vec<u8> {
    let records: String =
        (1..=contents.len()).map(|id| format!("#{id}=WRITTEN_NOTE('@');\n")).collect();
    let text = exchange_file(SCHEMA, records.trim_end()).replace("FILE_NAME(''", "FILE_NAME('@'");
    let fillings = [contents[0]].into_iter().chain(contents.iter().copied()).chain([&b""[..]]);
    text.split('@').zip(fillings).flat_map(|(text, raw)| [text.as_bytes(), raw].concat()).collect()
}

fn encode(text: &str, label: &str) -> Vec<u8> {
    encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text).0.into_owned()
}

fn bytes_of(file: &File) -> Vec<u8> {
    let mut bytes = Vec::new();
    file.write(&mut bytes).unwrap();
    bytes
}

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for &(name, content) in entries {
        let (mut entry, summing) = archive.new_file(name).start().unwrap();
        let mut writer = summing.wrap(&mut entry);
        writer.write_all(content).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

#[test]
fn one_encoding_is_guessed_for_a_file_and_its_bytes_are_kept() {
    for (name, strings) in [
        ("GBK", &["圆盘", "凸台-拉伸", "圆"][..]),
        ("GBK", &["圆盘"]),
        ("GBK", &["切除-拉伸1"]),
        ("Shift_JIS", &["表面処理", "ソリッド", "機能"]),
        ("Shift_JIS", &["押し出し1"]),
        ("EUC-KR", &["보스-돌출1", "부품"]),
        ("Big5", &["填料-伸長1", "零件"]),
        ("windows-1251", &["Вырез-Вытянуть", "Деталь"]),
        ("windows-1251", &["Деталь1"]),
        ("windows-1250", &["Ściana zewnętrzna", "Podłoga"]),
        ("windows-1252", &["Außenwand", "Tür"]),
        ("windows-1252", &["Ø10"]),
        ("windows-1252", &["45°"]),
        ("windows-1252", &["m²", "m³"]),
        ("windows-1252", &["10µF ±5%"]),
        ("windows-1252", &["Congé1"]),
        ("windows-1252", &["Pièce1"]),
        ("windows-1252", &["Peça1"]),
        ("windows-1252", &["Diseño"]),
        ("windows-1252", &["Dør"]),
        ("windows-1252", &["Größe"]),
        ("windows-1252", &["½ in"]),
        ("windows-1252", &["Acme®"]),
        ("windows-1252", &["°°°"]),
    ] {
        let raw: Vec<Vec<u8>> = strings.iter().map(|text| encode(text, name)).collect();
        let bytes = with_raw(&raw.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let file = part21::read(SCHEMA, &bytes).unwrap();

        assert_eq!((texts(&file), &*file.header.name), (strings.to_vec(), strings[0]));
        let [problem] = &file.problems[..] else { panic!("{:?}", file.problems) };
        assert!(problem.message.contains(&format!("guessed to be {name},")), "{problem}");
        assert!(bytes_of(&file) == bytes, "{strings:?}");
    }
}

#[test]
fn a_wrong_guess_does_no_lasting_harm() {
    let bytes = with_raw(&[b"\xe4", b"\xf6"]);
    let mut file = part21::read(SCHEMA, &bytes).unwrap();
    let second = file.model.by_id(2).unwrap().to_ref();
    file.model.set_attribute(second, "text", "é").unwrap();
    file.header.set_time(std::time::UNIX_EPOCH);

    let again = Reader::new(SCHEMA).encoding("cp1251").read(bytes_of(&file)).unwrap();
    assert_eq!((texts(&again), &*again.header.name), (vec!["д", "é"], "д"));
    assert!(again.problems[0].message.contains("read as windows-1251"));
    assert!(written(&again).contains(r"#1=WRITTEN_NOTE('\X2\0434\X0\');"));
}

#[test]
fn encodings_go_by_their_usual_names() {
    for (label, raw, text) in [
        ("CP949", &b"\x8cc"[..], "똠"),
        ("cp932", b"\x95\\", "表"),
        ("Shift-JIS", b"\x95\\\\\x96\xca", "表面"),
        ("gb2312", b"\xd4\xb2", "圆"),
        ("latin-1", b"\xe9\\X2\\0434\\X0\\", "éд"),
        ("utf-8", "é".as_bytes(), "é"),
    ] {
        let file = Reader::new(SCHEMA).encoding(label).read(with_raw(&[raw])).unwrap();
        assert_eq!(texts(&file), [text], "{label}");
    }

    // What is not valid in the encoding that was given keeps its bytes too.
    let bytes = with_raw(&[b"\xff"]);
    assert!(bytes_of(&Reader::new(SCHEMA).encoding("utf-8").read(&bytes).unwrap()) == bytes);

    for label in ["klingon", "utf-16"] {
        let error = Reader::new(SCHEMA).encoding(label).read(&bytes).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidOption && error.to_string().contains(label));
    }
}

#[test]
fn utf8_survives_beside_a_latin_string() {
    let file = part21::read(SCHEMA, with_raw(&[b"Gr\xf6\xdfe", "Tür".as_bytes()])).unwrap();
    assert_eq!(texts(&file), ["Größe", "Tür"]);
}

#[test]
fn saving_compresses_by_name_and_reading_unpacks_by_content() {
    let folder = tempfile::tempdir().unwrap();
    let file = part21::read(SCHEMA, with_raw(&[&[b'x'; 200]])).unwrap();

    for (name, start) in [("a.stpZ", &b"\x1f\x8b"[..]), ("a.ifcZIP", b"PK"), ("a.stp", b"ISO")] {
        file.save(folder.path().join(name)).unwrap();
        let bytes = std::fs::read(folder.path().join(name)).unwrap();
        assert!(bytes.starts_with(start), "{name}");

        let renamed = folder.path().join("renamed.txt");
        std::fs::write(&renamed, &bytes).unwrap();
        assert_eq!(part21::open(SCHEMA, &renamed).unwrap().model, file.model);
        assert_eq!(part21::read(SCHEMA, &bytes).unwrap().model, file.model);
        assert_eq!(part21::read_header(&renamed).unwrap(), file.header);

        let length = written(&file).len() as u64;
        assert!(Reader::new(SCHEMA).size_limit(length).open(&renamed).is_ok());
        let lower = Reader::new(SCHEMA).size_limit(length - 1);
        assert_eq!(lower.open(&renamed).unwrap_err().kind(), ErrorKind::TooLarge);
        assert_eq!(lower.read(&bytes).unwrap_err().kind(), ErrorKind::TooLarge);
    }
}

#[test]
fn a_zip_must_hold_one_exchange_file() {
    let text = with_raw(&[b"n"]);
    let beside = zip(&[("brick.png", b"\x89PNG"), ("notes.xml", b"<a/>"), ("sub/model", &text)]);
    assert_eq!(texts(&part21::read(SCHEMA, beside).unwrap()), ["n"]);

    let mut corrupt = zip(&[("a.ifc", &text)]);
    corrupt[100] ^= 1;
    for (archive, words) in [
        (
            zip(&[("a.ifc", &text), ("b.ifc", &text)]),
            "several exchange files; unpack the one to read: `a.ifc`, `b.ifc`",
        ),
        (zip(&[("a.ifcXML", b"<?xml?>")]), "XML, not ISO 10303-21 text: `a.ifcXML`"),
        (zip(&[("a.txt", b"hello")]), "only `a.txt`"),
        (zip(&[("a.zip", &zip(&[("a.ifc", &text)]))]), "only `a.zip`"),
        (zip(&[]), "empty"),
        (corrupt, "`a.ifc` is corrupt"),
    ] {
        let error = part21::read(SCHEMA, archive).unwrap_err();
        assert!(
            error.kind() == ErrorKind::NotPart21 && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn gzip_that_is_cut_short_or_padded_gives_what_it_has() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stpZ");
    part21::read(SCHEMA, with_raw(&[&b"note"[..]; 3000])).unwrap().save(&path).unwrap();
    let mut bytes = std::fs::read(&path).unwrap();

    let cut = part21::read(SCHEMA, &bytes[..bytes.len() / 2]).unwrap();
    assert!(cut.problems[0].kind == Kind::Truncated && cut.model.len() > 1000);
    let padded = part21::read(SCHEMA, [&bytes[..], &[0; 100]].concat()).unwrap();
    assert_eq!((padded.model.len(), padded.problems), (3000, vec![]));

    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert!(part21::read(SCHEMA, bytes).unwrap_err().to_string().contains("corrupt"));
}

#[test]
fn short_names_come_from_a_table() {
    let text = exchange_file(SCHEMA, "#1=WRTNT('a');#2=(SZDNT(LNGMSR(2.))URGNT()WRTNT('b'));");
    let without = part21::read(SCHEMA, &text).unwrap();
    assert!(without.problems[0].message.contains("`Reader::short_names`"));

    let table = "\u{feff}# s\r\n\r\nWRITTEN_NOTE,WRTNT\r\nszdnt sized_note\r\nURGENT_NOTE;URGNT\r\nLENGTH_MEASURE\tLNGMSR";
    let file = Reader::new(SCHEMA).short_names(table).strict(true).read(&text).unwrap();
    let full =
        "#1=WRITTEN_NOTE('a');\n#2=(SIZED_NOTE(LENGTH_MEASURE(2.))URGENT_NOTE()WRITTEN_NOTE('b'));";
    assert!(written(&file).contains(full), "{}", written(&file));

    for table in ["A_B,AB\nthree names here", "WRITTEN_NOTE,NT\nSIZED_NOTE,NT"] {
        let error = Reader::new(SCHEMA).short_names(table).read(&text).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidOption && error.to_string().contains("line 2"));
    }
}

#[test]
fn the_header_is_read_without_the_rest() {
    let long = "x;\nENDSEC;".repeat(10_000);
    for name in ["n", &long] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&with_raw(&[name.as_bytes()])).unwrap();
        // It is too large to open, and takes no room on the disk.
        file.as_file().set_len(17 << 30).unwrap();

        let header = part21::read_header(file.path()).unwrap();
        assert_eq!((header.name, header.schemas), (name.replace('\n', ""), vec!["s".to_owned()]));
    }
    assert_eq!(part21::read_header("Cargo.toml").unwrap_err().kind(), ErrorKind::NotPart21);
}

#[test]
fn a_header_that_breaks_its_own_schema_is_reported_as_that() {
    let text = exchange_file(SCHEMA, "");
    for (sound, odd, words) in [
        ("FILE_NAME(''", format!("FILE_NAME('{}'", "x".repeat(257)), "256 characters for `name`"),
        ("('s')", "('s','s')".to_owned(), "twice"),
        ("((''),'2;1')", "((),'2;1')".to_owned(), "one or more strings for `description`"),
    ] {
        let file = part21::read(SCHEMA, text.replace(sound, &odd)).unwrap();
        let [problem] = &file.problems[..] else { panic!("{:?}", file.problems) };
        assert!(
            problem.message.contains("own schema") && problem.message.contains(words),
            "{problem}"
        );
    }
}

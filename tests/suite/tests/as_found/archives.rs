//! What is read from an archive, and what is saved to one.

use std::io::{Read, Write};
use std::path::Path;

use express_schema::part21::{self, ErrorKind, File, ProblemKind, Reader};
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, DataDescriptorOutput, ZipArchive, ZipArchiveWriter};

use crate::{SCHEMA, bytes_of, texts, with_raw, zip};

const LZMA: CompressionMethod = CompressionMethod::new(14);

/// An entry as it lies in an archive.
#[derive(Debug, PartialEq)]
struct Entry {
    name: String,
    /// Its header and its data.
    local: Vec<u8>,
    /// Its record in the directory, but for the offset.
    listing: Vec<u8>,
    modified: String,
}

fn entries_at(path: &Path) -> Vec<Entry> {
    entries_of(&std::fs::read(path).unwrap())
}

fn entries_of(bytes: &[u8]) -> Vec<Entry> {
    let archive = ZipArchive::from_slice(bytes).unwrap();
    let entry = |record: rawzip::ZipFileHeaderRecord<'_>| {
        let data_end = archive.get_entry(record.wayfinder()).unwrap().compressed_data_range().1;
        let listing = &bytes[record.central_directory_offset() as usize..];
        let lengths = [28, 30, 32].map(|at| u16::from_le_bytes([listing[at], listing[at + 1]]));
        let listing_end = 46 + usize::from(lengths.iter().sum::<u16>());
        Entry {
            name: String::from_utf8_lossy(record.file_path().as_bytes()).into_owned(),
            local: bytes[record.local_header_offset() as usize..data_end as usize].to_vec(),
            listing: [&listing[..42], &listing[46..listing_end]].concat(),
            modified: record.last_modified().to_string(),
        }
    };
    archive.entries().map(Result::unwrap).map(entry).collect()
}

fn names_at(path: &Path) -> Vec<String> {
    entries_at(path).into_iter().map(|entry| entry.name).collect()
}

/// Adds `data` as it is, and declares that it unpacks by `method` to `size` bytes.
fn add(
    archive: &mut ZipArchiveWriter<Vec<u8>>,
    (name, data): (&str, &[u8]),
    method: CompressionMethod,
    size: u64,
) {
    let builder = archive.new_file(name).compression_method(method).comment("a remark");
    let builder = builder.last_modified(UtcDateTime::from_unix(1_500_000_001));
    let mut entry = builder.unix_permissions(0o640).start().unwrap().0;
    entry.write_all(data).unwrap();
    entry.finish(DataDescriptorOutput::new(rawzip::crc32(data), size)).unwrap();
}

fn store(archive: &mut ZipArchiveWriter<Vec<u8>>, name: &str, data: &[u8]) {
    add(archive, (name, data), CompressionMethod::STORE, data.len() as u64);
}

/// A model at index 2, with entries of every sort around it.
fn textured() -> Vec<u8> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    archive.set_comment("from the architect");
    archive.new_dir("modèle/").create().unwrap();
    add(&mut archive, ("modèle/brick.png", b"packed"), LZMA, 99);
    store(&mut archive, "modèle/shed.ifc", &with_raw(&[b"shed"]));
    store(&mut archive, "read me.txt", b"hello");

    let mut secret = archive.new_file("tile.jpg").encrypted(true).start().unwrap().0;
    secret.write_all(b"ciphertext").unwrap();
    secret.finish(DataDescriptorOutput::new(7, 3)).unwrap();
    archive.finish().unwrap()
}

fn assert_has_textures(path: &Path, model: &File) {
    let bytes = std::fs::read(path).unwrap();
    let mut expected = entries_of(&textured());
    let mut found = entries_of(&bytes);

    assert_eq!(found.remove(2).name, expected.remove(2).name);
    assert_eq!(found, expected);
    assert!(bytes.ends_with(b"from the architect"));
    assert_eq!(Reader::new(SCHEMA).strict(true).read(bytes).unwrap().model, model.model);
}

fn plain(note: &str) -> File {
    part21::read(SCHEMA, with_raw(&[note.as_bytes()])).unwrap()
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(text, Default::default()).read_to_end(&mut packed).unwrap();
    packed
}

fn refusal(bytes: &[u8]) -> String {
    let error = part21::read(SCHEMA, bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotPart21, "{error}");
    error.to_string()
}

#[test]
fn the_other_entries_go_wherever_the_file_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ifcZIP");
    std::fs::write(&path, textured()).unwrap();
    let opened = part21::open(SCHEMA, &path).unwrap();
    let read = part21::read(SCHEMA, textured()).unwrap();

    for (mut file, name) in [(opened.clone(), "a.ifcZIP"), (opened, "b.zip"), (read, "c.zip")] {
        file.model.insert(crate::WrittenNote { text: name.to_owned() });
        file.save(folder.path().join(name)).unwrap();
        assert_has_textures(&folder.path().join(name), &file);
    }

    let once = std::fs::read(&path).unwrap();
    part21::open(SCHEMA, &path).unwrap().save(&path).unwrap();
    assert!(std::fs::read(&path).unwrap() == once);
}

#[test]
fn a_file_without_other_entries_replaces_only_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ifcZIP");
    let alone = part21::read(SCHEMA, zip(&[("b.ifc", &with_raw(&[b"alone"]))])).unwrap();

    for file in [plain("rebuilt"), alone] {
        std::fs::write(&path, textured()).unwrap();
        file.save(&path).unwrap();
        assert_has_textures(&path, &file);
    }
}

#[test]
fn an_archive_of_any_name_keeps_its_textures() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["house.stpZ", "house.ifc"] {
        let path = folder.path().join(name);
        std::fs::write(&path, textured()).unwrap();

        let file = part21::open(SCHEMA, &path).unwrap();
        file.save(&path).unwrap();
        assert_has_textures(&path, &file);
    }
}

#[test]
fn two_archives_are_never_mixed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.zip");
    std::fs::write(&path, zip(&[("old.stp", &with_raw(&[b"old"])), ("old.png", b"x")])).unwrap();

    let file = part21::read(SCHEMA, textured()).unwrap();
    file.save(&path).unwrap();
    assert_has_textures(&path, &file);

    for without_model in [&zip(&[("a.txt", b"a"), ("b.txt", b"b")])[..], b"", b"PK\x03\x04"] {
        std::fs::write(&path, without_model).unwrap();
        plain("new").save(&path).unwrap();
        assert_eq!(names_at(&path), ["a.stp"]);
    }
}

#[test]
fn more_entries_than_sixteen_bits_count_are_carried() {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    store(&mut archive, "a.ifc", &with_raw(&[b"n"]));
    for index in 0..70_000 {
        archive.new_dir(format!("{index}/").as_str()).create().unwrap();
    }
    let bytes = archive.finish().unwrap();

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.zip");
    part21::read(SCHEMA, &bytes).unwrap().save(&path).unwrap();
    let saved = std::fs::read(&path).unwrap();
    assert_eq!(ZipArchive::from_slice(&saved).unwrap().entries_hint(), 70_001);
    assert!(entries_of(&saved)[1..] == entries_of(&bytes)[1..]);
}

#[test]
fn an_entry_of_over_four_gibibytes_keeps_its_size() {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    store(&mut archive, "a.ifc", &with_raw(&[b"n"]));
    add(&mut archive, ("scan.tif", b"packed"), LZMA, 5 << 30);
    let bytes = archive.finish().unwrap();

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.zip");
    part21::read(SCHEMA, &bytes).unwrap().save(&path).unwrap();
    assert_eq!(entries_at(&path)[1], entries_of(&bytes)[1]);
}

#[test]
fn a_new_entry_is_named_after_its_archive_and_its_schema() {
    for (archive, schema, entry) in [
        ("house_v1.2.zip", "IFC4", "house_v1.2.ifc"),
        ("house_v1.2.zip", "AUTOMOTIVE_DESIGN", "house_v1.2.stp"),
        ("o.zip", "ifc2x3", "o.ifc"),
        ("o.ZIP", "S", "o.stp"),
        ("o.STEP.zip", "S", "o.STEP"),
        ("o.ifc.zip", "IFC4", "o.ifc"),
        ("o.ifc.ifcZIP", "IFC4", "o.ifc"),
        ("façade 1.2.ifcZIP", "S", "façade 1.2.ifc"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut file = plain("n");
        file.header.schemas = vec![schema.to_owned()];
        file.save(folder.path().join(archive)).unwrap();
        assert_eq!(names_at(&folder.path().join(archive)), [entry]);
    }
}

#[test]
fn the_entry_has_the_nearest_valid_date_to_the_header() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.zip");

    for (time_stamp, modified) in [
        ("2024-02-29T13:14:16+01:00", "2024-02-29T13:14:16"),
        ("1970-01-01T00:00:00Z", "1980-01-01T00:00:00"),
        ("9999-01-01T00:00:00", "2107-12-31T23:59:58"),
        ("2023-02-30T00:00:00", "1980-01-01T00:00:00"),
        ("le 14 février, à midi", "1980-01-01T00:00:00"),
        ("", "1980-01-01T00:00:00"),
    ] {
        let mut file = plain("n");
        file.header.time_stamp = time_stamp.to_owned();
        file.save(&path).unwrap();

        let entry = &entries_at(&path)[0];
        assert_eq!(entry.modified, modified);
        // A day and a month of zero would be shown as the first of January too.
        assert_ne!(entry.listing[14..16], [0, 0]);
    }
}

#[test]
fn an_entry_that_cannot_be_unpacked_is_not_passed_over_in_silence() {
    let beside = |name: &str| {
        let mut archive = ZipArchiveWriter::new(Vec::new());
        add(&mut archive, (name, b"packed"), LZMA, 99);
        store(&mut archive, "b.ifc", &with_raw(&[b"n"]));
        archive.finish().unwrap()
    };

    assert!(refusal(&beside("a.IFC")).ends_with("unpack the one to read: `a.IFC`, `b.ifc`"));
    assert!(refusal(&beside("ISO-10303.p21")).contains("`ISO-10303.p21` is compressed with"));
    assert_eq!(part21::read(SCHEMA, beside("a.png")).unwrap().problems, []);

    let problems = part21::read(SCHEMA, beside("a.dat")).unwrap().problems;
    let [problem] = &problems[..] else { panic!("{problems:?}") };
    assert!(problem.message.contains("second model") && problem.message.contains("`a.dat`"));

    let mut damaged = zip(&[("a.ifc", &with_raw(&[b"a"])), ("b.ifc", &with_raw(&[b"b"]))]);
    let first_word = damaged.windows(3).position(|word| word == b"ISO").unwrap();
    damaged[first_word] ^= 1;
    assert!(refusal(&damaged).contains("several exchange files"));
}

#[test]
fn the_root_is_read_and_the_other_models_are_carried() {
    let bytes =
        zip(&[("part.stp", &with_raw(&[b"part"])), ("ISO-10303.p21", &with_raw(&[b"root"]))]);
    let file = Reader::new(SCHEMA).strict(true).read(&bytes).unwrap();
    assert_eq!(texts(&file), ["root"]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.zip");
    file.save(&path).unwrap();
    assert_eq!(entries_at(&path)[0], entries_of(&bytes)[0]);
    assert_eq!(part21::read_header(&path).unwrap().name, "root");
}

#[test]
fn what_follows_a_comment_of_any_length_tells_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");

    for length in (16_360..16_390).chain([100_000, 2 << 20]) {
        let comment = format!("/*{}*/\n", "x".repeat(length)).into_bytes();
        let script = [&comment[..], b"function view() {}"].concat();
        let model = [comment, with_raw(&[b"n"])].concat();

        for bytes in [zip(&[("viewer.js", &script), ("model", &model)]), gzip(&model), model] {
            std::fs::write(&path, bytes).unwrap();
            assert_eq!(texts(&part21::open(SCHEMA, &path).unwrap()), ["n"], "{length}");
            assert_eq!(part21::read_header(&path).unwrap().name, "n");
        }
        assert!(refusal(&zip(&[("viewer.js", &script)])).contains("only `viewer.js`"));
    }
}

#[test]
fn gzip_that_is_cut_anywhere_in_its_trailer_has_a_problem() {
    let file = plain("n");
    let bytes = gzip(&bytes_of(&file));

    for missing in 1..=8 {
        let cut = part21::read(SCHEMA, &bytes[..bytes.len() - missing]).unwrap();
        let [problem] = &cut.problems[..] else { panic!("{missing}: {:?}", cut.problems) };
        assert!(problem.kind == ProblemKind::Truncated && problem.message.contains("checksum"));
        assert_eq!(cut.model, file.model);
    }
    for padding in 0..12 {
        let padded = [bytes.clone(), vec![0; padding]].concat();
        assert_eq!(part21::read(SCHEMA, padded).unwrap().problems, [], "{padding}");
    }
}

#[test]
fn a_zip_is_refused_by_the_size_that_it_declares() {
    let declaring = |size: u64| {
        let mut archive = ZipArchiveWriter::new(Vec::new());
        add(&mut archive, ("a.ifc", &with_raw(&[b"n"])), CompressionMethod::STORE, size);
        archive.finish().unwrap()
    };

    let error = part21::read(SCHEMA, declaring(17 << 30)).unwrap_err();
    assert!(error.kind() == ErrorKind::TooLarge && error.to_string().contains("16 GiB"), "{error}");
    assert!(refusal(&declaring(15 << 30)).contains("`a.ifc` is corrupt"));
}

#[test]
fn the_first_bytes_are_looked_at_before_the_rest_is_unpacked() {
    // Whoever reads to the end finds that the checksum is wrong.
    let mut bytes = gzip(&b"<xml/>".repeat(100_000));
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert!(refusal(&bytes).starts_with("the file is XML"));
}

#[test]
fn a_damaged_archive_is_refused_or_saves_the_same_model() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.zip");
    let sound = textured();

    let mut saved = 0;
    for at in 0..sound.len() {
        let mut damaged = sound.clone();
        damaged[at] = !damaged[at];
        let Ok(file) = part21::read(SCHEMA, damaged) else { continue };

        file.save(&path).unwrap();
        assert_eq!(part21::open(SCHEMA, &path).unwrap().model, file.model, "{at}");
        saved += 1;
    }
    assert!(saved > 100, "{saved}");
}

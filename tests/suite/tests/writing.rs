//! Writing exchange files, and seeded round trips.

use std::time::{Duration, UNIX_EPOCH};

use express_schema::part21::{self, ErrorKind, File, Reader};
use express_schema::{Complex, Logical, Model, Ref, Value, express_schema};
use fastrand::Rng;
use suite::text_of;

express_schema!(
    inline = "SCHEMA s;
    TYPE label = STRING; END_TYPE;
    TYPE count = INTEGER; END_TYPE;
    TYPE flag = LOGICAL; END_TYPE;
    TYPE bits = BINARY; END_TYPE;
    TYPE reals = LIST OF REAL; END_TYPE;
    TYPE axis = ENUMERATION OF (t, f, u, other); END_TYPE;
    TYPE tree = LIST OF datum; END_TYPE;
    TYPE datum = SELECT (label, count, flag, bits, reals, axis, tree, cell); END_TYPE;
    ENTITY cell; content : OPTIONAL datum; END_ENTITY;
    ENTITY cell_b SUBTYPE OF (cell); END_ENTITY;
    ENTITY cellar SUBTYPE OF (cell); depth : INTEGER; END_ENTITY;
END_SCHEMA;"
);
use s::*;

fn holding(content: Datum) -> Model {
    let mut model = Model::new();
    model.insert(Cell { content: Some(content) });
    model
}

#[test]
fn values_are_spelled_as_the_standard_has_them() {
    for (content, text) in [
        (
            Datum::Reals([0.0, -0.0, 1.0, 0.1, 1e10, 1e21, 1.5e-7, 5e-324, f64::MAX].into()),
            "REALS((0.,-0.,1.,0.1,10000000000.,1.E21,1.5E-7,5.E-324,1.7976931348623157E308))",
        ),
        (
            Datum::Label("it's \\ é€🙂\n".into()),
            r"LABEL('it''s \\ \X2\00E920AC\X0\\X4\0001F642\X0\\X2\000A\X0\')",
        ),
        (Datum::Bits([true; 5].into_iter().collect()), "BITS(\"31F\")"),
        (Datum::Flag(Logical::Unknown), "FLAG(.U.)"),
        (
            Datum::Tree([Datum::Count(-1), Datum::Axis(Axis::Other)].into()),
            "TREE((COUNT(-1),AXIS(.OTHER.)))",
        ),
    ] {
        let out = text_of(SCHEMA, &holding(content)).unwrap();
        assert!(out.contains(&format!("\n#1=CELL({text});\n")), "{out}");
    }
}

#[test]
fn a_model_built_in_code_gets_a_header_and_alphabetical_parts() {
    let mut model = Model::new();
    model
        .insert_complex(
            Complex::new(CellB { content: None }).and(Cellar { content: None, depth: 2 }),
        )
        .unwrap();
    assert_eq!(
        text_of(SCHEMA, &model).unwrap(),
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','1970-01-01T00:00:00Z',(''),(''),'express-schema','','');\nFILE_SCHEMA(('S'));\nENDSEC;\n\
         DATA;\n#1=(CELL($)CELLAR(2)CELL_B());\nENDSEC;\nEND-ISO-10303-21;\n"
    );
    let mut header = part21::Header::new(SCHEMA);
    for (seconds, stamp) in
        [(951_868_799, "2000-02-29T23:59:59Z"), (4_107_542_400, "2100-03-01T00:00:00Z")]
    {
        header.set_time(UNIX_EPOCH + Duration::from_secs(seconds));
        assert_eq!(header.time_stamp, stamp);
    }
}

#[test]
fn what_a_file_cannot_hold_is_an_error() {
    for value in [f64::NAN, -f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let error = text_of(SCHEMA, &holding(Datum::Reals([value].into()))).unwrap_err();
        assert_eq!(
            error.to_string(),
            "#1 has NaN or an infinity in `cell.content`, which a file cannot hold"
        );
    }
    let mut model = Model::new();
    model.reserve::<Cell>();
    assert_eq!(text_of(SCHEMA, &model).unwrap_err().kind(), ErrorKind::Unwritable);
}

#[test]
fn a_failed_save_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("modèle 1.stp");
    let good = File::new(SCHEMA, holding(Datum::Count(1)));
    good.save(&path).unwrap();
    let mut bad = holding(Datum::Label("x".repeat(1 << 20)));
    bad.insert(Cell { content: Some(Datum::Reals([f64::NAN].into())) });
    assert!(File::new(SCHEMA, bad).save(&path).is_err());
    assert_eq!(part21::open(SCHEMA, &path).unwrap().model, good.model);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

fn random_real(random: &mut Rng) -> f64 {
    let decimal = random.i64(..) >> random.u8(..64);
    let real = if random.bool() {
        f64::from_bits(random.u64(..))
    } else {
        decimal as f64 / 10f64.powi(random.i32(0..20))
    };
    if real.is_finite() { real } else { 0.0 }
}

fn random_datum(random: &mut Rng, cells: &[Ref<Cell>], depth: u32) -> Datum {
    let length = random.usize(..6);
    match random.u8(..8) {
        0 => {
            let piece = |_| match random
                .choice(["'", "\\", "\\S\\", "\\X2\\", "/*", "\r\n", ";#1=", "", ""])
                .unwrap()
            {
                "" => random.char(..).to_string(),
                piece => piece.to_owned(),
            };
            Datum::Label((0..length).map(piece).collect())
        }
        1 => Datum::Count(random.i64(..) >> random.u8(..64)),
        2 => Datum::Flag(random.choice([Logical::True, Logical::False, Logical::Unknown]).unwrap()),
        3 => Datum::Bits((0..random.usize(..20)).map(|_| random.bool()).collect()),
        4 => Datum::Axis(random.choice([Axis::T, Axis::F, Axis::U, Axis::Other]).unwrap()),
        5 if depth < 4 => {
            Datum::Tree((0..length).map(|_| random_datum(random, cells, depth + 1)).collect())
        }
        6 if !cells.is_empty() => Datum::Cell(cells[random.usize(..cells.len())]),
        _ => Datum::Reals((0..length * 4).map(|_| random_real(random)).collect()),
    }
}

fn random_model(random: &mut Rng) -> Model {
    let mut model = Model::new();
    let mut cells = Vec::new();
    for _ in 0..random.usize(1..30) {
        let content = Some(random_datum(random, &cells, 0));
        cells.push(match random.u8(..4) {
            0 => model
                .insert_complex(Complex::new(Cellar { content, depth: 1 }).and_type::<CellB>())
                .unwrap()
                .upcast(),
            _ => model.insert(Cell { content }),
        });
    }
    model
}

#[test]
fn what_is_written_reads_back_the_same() {
    for seed in 0..300 {
        let model = random_model(&mut Rng::with_seed(seed));
        let text = text_of(SCHEMA, &model).unwrap();
        assert!(text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')));
        let read = Reader::new(SCHEMA).strict(true).read(&text).unwrap().model;
        assert_eq!(read, model, "seed {seed}");
        assert_eq!(text_of(SCHEMA, &read).unwrap(), text);
    }
}

#[test]
fn a_list_longer_than_a_cell_can_count_reads_back() {
    let model = holding(Datum::Reals((0..70_000).map(f64::from).collect()));
    assert!(part21::read(SCHEMA, text_of(SCHEMA, &model).unwrap()).unwrap().model == model);
}

#[test]
fn a_mutated_file_is_read_walked_validated_and_written() {
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let mut bytes = text_of(SCHEMA, &random_model(&mut random)).unwrap().into_bytes();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(14..bytes.len());
            let piece = random
                .choice([
                    "", "'", "(", ")", ",", ";", "#3", "$", "*", ".", "\\", "/*", "\"", "é", "#2=",
                ])
                .unwrap();
            bytes.splice(at..bytes.len().min(at + random.usize(..3)), piece.bytes());
        }
        let file = part21::read(SCHEMA, &bytes).unwrap();
        for cell in file.model.all::<Cell>() {
            if let Some(Datum::Cell(next)) = cell.content() {
                assert!(file.model.try_get(next).is_ok(), "seed {seed}");
            }
        }
        let damaged = file.model.instances().filter(|instance| instance.is_damaged()).count();
        assert!(file.model.validate().violations.len() >= damaged, "seed {seed}");
        file.write(std::io::sink()).unwrap();
    }
}

#[test]
fn an_edit_stores_each_real_as_a_real_with_its_sign() {
    let mut model = holding(Datum::Reals([0.0].into()));
    let cell = model.all::<Cell>().next().unwrap().to_ref();
    model.update(cell, |cell| cell.content = Some(Datum::Reals([-0.0].into()))).unwrap();
    assert!(text_of(SCHEMA, &model).unwrap().contains("REALS((-0.))"));
    let whole = Value::Typed("reals".into(), Box::new(vec![(1i64 << 60).into()].into()));
    model.set_attribute(cell, "content", whole).unwrap();
    assert!(text_of(SCHEMA, &model).unwrap().contains("REALS((1.152921504606847E18))"));
}

//! Reading exchange files, as exporters really write them.

use express_schema::part21::{self, ErrorKind, File, ProblemKind as Kind, Reader};
use express_schema::{Value, express_schema};
use suite::written;

express_schema!(inline = "SCHEMA s;
    TYPE label = STRING; END_TYPE;
    TYPE size = REAL; END_TYPE;
    TYPE axis = ENUMERATION OF (u, v, w_axis); END_TYPE;
    TYPE amount = SELECT (label, size, note); END_TYPE;
    ENTITY note; text : STRING; END_ENTITY;
    ENTITY point; at : LIST OF REAL; END_ENTITY;
    ENTITY link; target : note; END_ENTITY;
    ENTITY chain; first : link; END_ENTITY;
    ENTITY mixed; n : INTEGER; a : OPTIONAL amount; x : axis; bits : BINARY; END_ENTITY;
    ENTITY unit; scale : REAL; END_ENTITY;
    ENTITY length_unit SUBTYPE OF (unit); END_ENTITY;
    ENTITY si_unit SUBTYPE OF (unit); name : STRING; DERIVE SELF\\unit.scale : REAL := 1.0; END_ENTITY;
END_SCHEMA;");
use s::*;

fn read(data: &str) -> File {
    part21::read(SCHEMA, suite::exchange_file(SCHEMA, data)).unwrap()
}

fn kinds(file: &File) -> Vec<Kind> {
    file.problems.iter().map(|problem| problem.kind).collect()
}

fn texts(file: &File) -> Vec<&str> {
    file.model.all::<Note>().map(|note| note.text()).collect()
}

#[test]
fn strings_of_the_standard() {
    for (content, text) in [
        ("", ""),
        ("it''s", "it's"),
        ("''", "'"),
        (r"a\\b", r"a\b"),
        ("wrap\r\nped", "wrapped"),
        ("/* no comment */ #1=;", "/* no comment */ #1=;"),
        (r"\S\D", "Ä"),
        (r"\S\'", "§"),
        (r"\S\' 3", "§ 3"),
        (r"\S\'' 3", "§ 3"),
        (r"\S\'''s", "§'s"),
        (r"\\S\\", r"\S\"),
        (r"\PB\\S\9\PE\\S\0\PG\\S\a\PI\\S\p\PA\\S\p", "šАαğð"),
        (r"\X\E9\X\0A", "é\n"),
        (r"\X2\03A9D83DDE42\X0\!", "Ω🙂!"),
        ("\\X2\\03\nA9\\X\n0\\", "Ω"),
        (r"\X4\0001F642\X0\", "🙂"),
    ] {
        let file = read(&format!("#1=NOTE('{content}');#2=NOTE('next');"));
        assert_eq!((texts(&file), kinds(&file)), (vec![text, "next"], vec![]), "{content}");
    }
}

#[test]
fn strings_outside_the_standard_are_read_and_reported() {
    for (content, text) in [
        (&br"C:\Users\S\new"[..], r"C:\Users\S\new"),
        (br"\\host\dir\", r"\\host\dir\"),
        (br"C:\a\\X2\00E4\X0\", r"C:\a\ä"),
        (br"\X2\D83D\X0\", r"\X2\D83D\X0\"),
        ("Wänd".as_bytes(), "Wänd"),
        (b"W\xe4nd \x80", "Wänd €"),
        (b"a\tb", "a\tb"),
    ] {
        let whole = suite::exchange_file(SCHEMA, "#1=NOTE('@');");
        let (before, after) = whole.split_once('@').unwrap();
        let file =
            part21::read(SCHEMA, [before.as_bytes(), content, after.as_bytes()].concat()).unwrap();
        assert_eq!((texts(&file), kinds(&file)), (vec![text], vec![Kind::Nonstandard]));
    }
}

#[test]
fn numbers_in_every_spelling() {
    let file = read(
        "#1=POINT((1.,-0.,+2.5,1.5E3,1.E-320,0.1234567890123456789012,123456789.123456789,9007199254740993.));#2=POINT(());",
    );
    assert_eq!(kinds(&file), []);
    let at = file.model.all::<Point>().next().unwrap().at();
    assert_eq!(
        at,
        [
            1.0,
            -0.0,
            2.5,
            1500.0,
            1e-320,
            0.123_456_789_012_345_68,
            123_456_789.123_456_79,
            9_007_199_254_740_992.0
        ]
    );
    assert!(at[1].is_sign_negative());

    let file = read("#1=POINT((1.0e-5,2E3,.5,7));#2=MIXED(3.,SIZE(4),.U.,\"0\");");
    assert_eq!(kinds(&file), [Kind::Nonstandard; 2]);
    assert!(
        written(&file)
            .contains("#1=POINT((0.00001,2000.,0.5,7.));\n#2=MIXED(3,SIZE(4.),.U.,\"0\");"),
        "{}",
        written(&file)
    );
}

#[test]
fn layout_case_and_encoding_do_not_change_the_model() {
    let data = "#9000000000000000000=MIXED(-1,LABEL('x'),.W_AXIS.,\"15\");#5=LINK(#4294967297);#4294967297=NOTE('x');#6=MIXED(0,#4294967297,.V.,\"0\");";
    let clean = read(data);
    assert_eq!(kinds(&clean), []);
    let mixed = clean.model.by_id(9_000_000_000_000_000_000).unwrap().downcast::<Mixed>().unwrap();
    assert_eq!(
        (mixed.a(), mixed.x(), mixed.bits().to_string()),
        (Some(Amount::Label("x".into())), Axis::WAxis, "%101".into())
    );

    let whole = suite::exchange_file(SCHEMA, data);
    let commented = ["(", ")", ",", "=", ";\n"]
        .iter()
        .fold(whole.clone(), |text, mark| text.replace(mark, &format!(" /*'*/{mark}/**/\t")));
    let wrapped = |width: usize| {
        let records = data.split_inclusive(';').map(|record| {
            let (id, body) = record.split_at(record.find('=').unwrap() + 1);
            id.to_owned()
                + &body
                    .as_bytes()
                    .chunks(width)
                    .map(|line| str::from_utf8(line).unwrap())
                    .collect::<Vec<_>>()
                    .join("\r\n")
        });
        suite::exchange_file(SCHEMA, &records.collect::<String>())
    };
    for same in
        [commented, whole.replace('\n', "\r"), whole.clone() + "\x1a", wrapped(1), wrapped(7)]
    {
        let file = part21::read(SCHEMA, &same).unwrap();
        assert_eq!((kinds(&file), &file.model), (vec![], &clean.model), "{same}");
    }
    let utf16 = format!("\u{feff}{whole}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for same in [whole.to_lowercase().into_bytes(), format!("\u{feff}{whole}").into_bytes(), utf16]
    {
        let file = part21::read(SCHEMA, &same).unwrap();
        assert_eq!((kinds(&file), &file.model), (vec![Kind::Nonstandard], &clean.model));
    }
}

#[test]
fn a_complex_instance_is_read_in_any_order_and_written_in_one() {
    for parts in [
        "LENGTH_UNIT()SI_UNIT('m')UNIT(*)",
        "UNIT(*) SI_UNIT('m') LENGTH_UNIT()",
        "LENGTH_UNIT()SI_UNIT('m')UNIT($)",
    ] {
        let file = read(&format!("#1=({parts});"));
        let unit = file.model.all::<LengthUnit>().next().unwrap();
        assert_eq!((unit.downcast::<SiUnit>().unwrap().name(), unit.scale()), ("m", Some(1.0)));
        assert!(written(&file).contains("#1=(LENGTH_UNIT()SI_UNIT('m')UNIT(*));"));
    }
}

#[test]
fn one_bad_record_costs_no_other_and_is_written_back() {
    for (record, kind, column, cause) in [
        ("#2=GADGET(#1,'x',(1,2));", Kind::UnknownEntity, 1, "no entity `GADGET`"),
        ("#2=(GADGET()NOTE('x'));", Kind::UnknownEntity, 1, "no entity `GADGET`"),
        ("#2=NOTE('a','b');", Kind::Nonstandard, 1, "more values than attributes"),
        ("#2=NOTE();", Kind::AttributeCount, 1, "takes 1 value, but has 0"),
        ("#2=(LENGTH_UNIT()SI_UNIT('m'));", Kind::AttributeCount, 1, "`UNIT` is missing"),
        ("#2=NOTE(5);", Kind::WrongType, 9, "must be STRING, but has the integer 5"),
        ("#2=NOTE(*);", Kind::WrongType, 9, "but has `*`"),
        ("#2=NOTE($);", Kind::MissingValue, 9, "but has no value"),
        ("#2=MIXED(1,.V.,.U.,\"0\");", Kind::WrongType, 12, "must be amount"),
        ("#2=MIXED(1,$,.Q.,\"0\");", Kind::WrongType, 14, "`.Q.`"),
        (
            "#2=MIXED(99999999999999999999,$,.U.,\"0\");",
            Kind::WrongType,
            10,
            "`99999999999999999999`",
        ),
        ("#2=POINT((1.E999));", Kind::WrongType, 10, "`1.E999`"),
        ("#2=LINK(#77);", Kind::DanglingReference, 9, "#77, which does not exist"),
        ("#2=CHAIN(#1);", Kind::WrongType, 10, "#1 (note)"),
        ("#2=SI_UNIT(2.,'m');", Kind::DerivedValue, 12, "must be `*`"),
        ("#2=NOTE('a',,);", Kind::Syntax, 13, "expected a value"),
        ("#2=NOTE('open);", Kind::Syntax, 1, "not closed"),
        ("#2=POINT((1.,2.);", Kind::Syntax, 17, "expected `,` or `)`"),
        ("#2=NOTE(/* open);", Kind::Syntax, 9, "never closed"),
    ] {
        let file = read(&format!("#1=NOTE('before');\n{record}\n#3=NOTE('after');"));
        let [problem] = &file.problems[..] else { panic!("{record}: {:?}", file.problems) };
        assert_eq!(
            (problem.kind, problem.line, problem.column, problem.id),
            (kind, 9, column, Some(2)),
            "{problem}"
        );
        assert!(problem.message.contains(cause), "{problem}");
        let texts = texts(&file);
        assert_eq!((texts[0], texts[texts.len() - 1], file.model.len()), ("before", "after", 3));
        assert_eq!(texts.len(), if record.contains("NOTE") { 3 } else { 2 }, "{record}");
        let out = written(&file);
        assert!(out.contains(record), "{out}");
        assert_eq!(part21::read(SCHEMA, out).unwrap().model, file.model);
    }
}

#[test]
fn a_dangling_reference_is_not_hidden_by_another_fault_in_its_list() {
    express_schema!(inline = "SCHEMA t; ENTITY e; others : LIST OF e; END_ENTITY; END_SCHEMA;");
    let file = part21::read(t::SCHEMA, suite::exchange_file(t::SCHEMA, "#1=X();#2=E((#1,#8,#9));"))
        .unwrap();
    assert_eq!(
        kinds(&file),
        [Kind::UnknownEntity, Kind::DanglingReference, Kind::DanglingReference]
    );
}

#[test]
fn a_duplicate_id_and_stray_text_are_kept() {
    let file =
        read("#1=NOTE('first');\n#1=NOTE('second');\nstray text\n#2=LINK(#1)\n#3=NOTE('last');");
    assert_eq!(kinds(&file), [Kind::DuplicateId, Kind::Syntax, Kind::Nonstandard]);
    assert!(written(&file).contains(
        "#1=NOTE('first');\n#4=NOTE('second');\n#2=LINK(#1);\n#3=NOTE('last');\nstray text\n"
    ));
}

#[test]
fn damage_hides_nothing_and_still_shows_in_what_is_whole() {
    let mut file =
        read("#1=NOTE(5);#2=LINK(#1);#3=CHAIN(#2);#4=NOTE('fine');#5=LINK(#4);#6=LINK(#99);");
    let model = &mut file.model;
    let whole = |model: &express_schema::Model| {
        model.instances().filter(|it| it.is_whole()).map(|it| it.id()).collect::<Vec<_>>()
    };
    assert_eq!((model.all::<Link>().count(), model.all_readable::<Link>().count()), (3, 3));
    assert_eq!(whole(model), [4, 5]);
    assert!(model.by_id(3).unwrap().downcast::<Chain>().is_some());
    let outcomes: Vec<_> = model
        .all_readable::<Link>()
        .map(|link| model.try_get(link.target()).map(|note| note.text()).map_err(|e| e.kind()))
        .collect();
    assert_eq!(outcomes, [Ok(""), Ok("fine"), Err(express_schema::ErrorKind::Missing)]);

    let damaged = model.by_id(1).unwrap();
    assert_eq!((damaged.is_damaged(), damaged.attribute("text")), (true, Some(Value::Integer(5))));
    model.set_attribute(damaged.to_ref(), "text", "mended").unwrap();
    assert_eq!(whole(model), [1, 2, 3, 4, 5]);
    let new = model.insert(Note { text: "".into() });
    assert_eq!(model.get(new).as_instance().id(), 100);
}

#[test]
fn an_unknown_record_still_protects_what_it_refers_to() {
    let mut file = read("#1=NOTE('');#18446744073709551615=GADGET(#1);");
    let note = file.model.by_id(1).unwrap().to_ref();
    assert!(file.model.remove(note).is_err());
    let new = file.model.insert(Note { text: "".into() });
    assert_eq!(file.model.by_id(2).unwrap().to_ref(), new.into());
}

#[test]
fn a_truncated_file_says_so_wherever_it_is_cut() {
    let whole = suite::exchange_file(
        SCHEMA,
        "#1=NOTE('it''s');/* c */#2=(LENGTH_UNIT()SI_UNIT('m')UNIT(*));",
    );
    for end in "ISO-10303-21".len()..whole.rfind("21;").unwrap() + 2 {
        let file = part21::read(SCHEMA, &whole[..end]).unwrap();
        assert_eq!(file.problems[0].kind, Kind::Truncated, "{}", &whole[..end]);
    }
}

#[test]
fn other_formats_and_schemas_are_named() {
    for (bytes, words) in [
        (&b""[..], "empty"),
        (b"PK\x03\x04...", "ZIP"),
        (b"\x1f\x8b.", "gzip"),
        (b"<?xml ?>", "XML"),
        (b"solid x", "does not start"),
    ] {
        let error = part21::read(SCHEMA, bytes).unwrap_err();
        assert!(
            error.kind() == ErrorKind::NotPart21 && error.to_string().contains(words),
            "{error}"
        );
    }
    let named = |name: &str| {
        part21::read(SCHEMA, suite::exchange_file(SCHEMA, "#1=NOTE('x');").replace("('s')", name))
            .unwrap()
    };
    assert_eq!(kinds(&named("('OTHER','S { 1 0 10303 1 }')")), []);
    assert_eq!(
        (kinds(&named("('S_ED2')")), texts(&named("('S_ED2')"))),
        (vec![Kind::SchemaMismatch], vec!["x"])
    );
    assert_eq!(read("#1=CRTPNT('',(0.));#2=DRCTN('',(1.));").problems[0].kind, Kind::ShortNames);
    let error = part21::open(SCHEMA, "no such file.stp").unwrap_err();
    assert!(error.kind() == ErrorKind::Io && error.to_string().starts_with("no such file.stp: "));
}

#[test]
fn a_strict_reader_refuses_any_problem() {
    let strict = |data| Reader::new(SCHEMA).strict(true).read(suite::exchange_file(SCHEMA, data));
    assert!(strict("#1=NOTE('');").is_ok());
    let error = strict("#1=note('');#2=X();").unwrap_err();
    assert_eq!((error.kind(), error.problems().len()), (ErrorKind::Refused, 2));
}

#[test]
fn the_header_is_typed_and_what_does_not_fit_it_is_kept() {
    let whole = suite::exchange_file(SCHEMA, "");
    let with = |name: &str| {
        part21::read(SCHEMA, whole.replace("FILE_NAME('','',(''),(''),'','','');", name)).unwrap()
    };
    let file = with("FILE_NAME('n','t',('a','b'),('o'),'p','s','z');");
    assert_eq!(
        (&*file.header.name, &file.header.author[..], &*file.header.authorization),
        ("n", &["a".to_owned(), "b".to_owned()][..], "z")
    );
    assert!(
        written(&with("FILE_NAME('n',$,(),(''),'','',$);"))
            .contains("FILE_NAME('n','',(''),(''),'','','');")
    );
    for odd in ["FILE_NAME('n','',(4),(''),'','','',9);", "FILE_NAME('n);"] {
        let file = with(odd);
        assert!(kinds(&file).iter().all(|&kind| kind == Kind::Header) && !file.problems.is_empty());
        assert!(written(&file).contains(odd) && file.header.schemas == ["s"], "{}", written(&file));
    }
}

#[test]
fn sections_of_later_editions_are_carried_through() {
    let text = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'4;2');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('S'));\n\
        SECTION_LANGUAGE($,'en');\nENDSEC;\nANCHOR;\n<ENDSEC;>=#1;\nENDSEC;\nREFERENCE;\n#50=<other.stp#a>;\nENDSEC;\n\
        DATA('one',('S'));\n#1=LINK(#2);\nENDSEC;\nDATA('two',('S'));\n#2=NOTE('');\n#3=LINK(#50);\nENDSEC;\n\
        END-ISO-10303-21;\nSIGNATURE;\nQUJD\nENDSEC;\n";
    let mut file = part21::read(SCHEMA, text).unwrap();
    assert!(matches!(&file.problems[..], [problem] if problem.message.contains("another file")));
    assert_eq!(written(&file), text);
    file.model.insert(Note { text: "new".into() });
    assert!(written(&file).contains("#3=LINK(#50);\n#51=NOTE('new');\nENDSEC;"));
}

#[test]
fn an_anchor_loses_an_instance_that_is_removed() {
    let anchors = "ANCHOR;\n<a#1>=(#1,#2,#10,'#1');\nENDSEC;\nDATA;";
    let text = suite::exchange_file(SCHEMA, "#1=NOTE('');#2=NOTE('');#10=NOTE('');");
    let mut file = part21::read(SCHEMA, text.replace("DATA;", anchors)).unwrap();
    file.model.remove(file.model.by_id(1).unwrap().to_ref()).unwrap();
    assert!(written(&file).contains("<a#1>=($,#2,#10,'#1');"));
}

#[test]
fn nesting_and_size_past_the_limits_are_refused() {
    for opening in ["(", "A("] {
        let file = read(&format!("#1=POINT({});\n#2=NOTE('after');", opening.repeat(1_000_000)));
        assert!(file.problems[0].message.contains("64 levels") && texts(&file) == ["after"]);
    }
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len((16 << 30) + 1).unwrap();
    assert_eq!(part21::open(SCHEMA, huge.path()).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn threads_do_not_change_the_result() {
    // The long string looks like records, so a thread is bound to start inside it.
    let decoy = format!("#0=NOTE('{}');", "x;\n#1=NOTE();".repeat(120_000));
    let record = |id: u64| match id % 1000 {
        0 => format!("#{id}=GADGET(.A.,#{});\n", 1u64 << 50),
        1 => format!("#{id}=NOTE('open);\n"),
        _ => format!("#{id}=MIXED({id},LABEL('n{id}'),.W_AXIS.,\"0F\");\n"),
    };
    let records = |ids: std::ops::Range<u64>| ids.map(record).collect::<String>();
    let text =
        suite::exchange_file(SCHEMA, &(records(1..20_000) + &decoy + &records(19_999..60_000)));
    let [one, four] =
        [1, 4].map(|threads| Reader::new(SCHEMA).threads(threads).read(&text).unwrap());
    assert_eq!((one.model.len(), &one.problems), (60_001, &four.problems));
    assert!(written(&one) == written(&four));
}

/// `open` takes a large file in stretches, and one may end at any `;` of these.
#[test]
fn a_path_gives_what_its_bytes_give() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.stp");
    let long = format!("#0=NOTE('{}');", "x;\n#1=NOTE();".repeat(60_000));
    let surprises = [
        "",
        &long,
        "#0=NOTE('open);",
        "/* open;",
        "junk;",
        "#0=NO\nTE('wrapped');",
        "ENDSEC;\nDATA;",
        "endsec;\nDATA('second',('S'));",
        "#0=MIXED(1,LABEL('it's'),?,$);",
        "#0=&SCOPE #7000=NOTE('inner;'); ENDSCOPE LINK(#7000);",
    ];
    for (seed, surprise) in (0..).zip(surprises) {
        let mut random = fastrand::Rng::with_seed(seed);
        let count = 6_000;
        let mut data = String::new();
        let place = random.u64(count / 2..count);
        for id in 1..count {
            let text = "é;".repeat(random.usize(..250));
            let other = random.u64(1..count);
            data += &match random.u8(..7) {
                _ if id == place => surprise.to_owned(),
                0 => format!("#{id}=NOTE('{text}'';');"),
                1 => format!("/*{text}*/#{id}=LINK(/*{text}*/ #{other});"),
                2 => format!("#{id}=MIXED(1,LABEL('{text}'),.W_AXIS.,$)/*{text}*/"),
                3 => format!("#{id}=(LENGTH_UNIT()/*{text}*/SI_UNIT('m')UNIT(*));;"),
                4 => format!("#{id}=GADGET(#{},<a;b>,'{text}');", other << 48),
                5 => format!("#{other}=point((1e3,/*{text}*/2));"),
                _ => format!("#{id}=NOTE('{text}\\S\\'');"),
            };
            data += ["", "\n", "\r\n"][random.usize(..3)];
        }
        let text = suite::exchange_file(SCHEMA, &data);
        let text = &text.as_bytes()[..text.len() - [0, 9, 900][seed as usize % 3]];
        assert!(text.len() > 2 << 20, "it is enough for two threads");
        std::fs::write(&path, text).unwrap();
        let whole = Reader::new(SCHEMA).threads(1).read(text).unwrap();
        for threads in [1, 2] {
            let opened = Reader::new(SCHEMA).threads(threads).open(&path).unwrap();
            assert!(opened.problems == whole.problems, "seed {seed}, {threads} threads");
            assert!(written(&opened) == written(&whole), "seed {seed}, {threads} threads");
        }
    }
}

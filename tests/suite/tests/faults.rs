//! A fault belongs to one value.

use express_schema::part21::{self, File, ProblemKind as Kind, Reader};
use express_schema::{Entity, ErrorKind, Logical, Stored, express_schema};
use suite::{exchange_file, written};

express_schema!(
    lints = allow,
    inline = "SCHEMA s;
    TYPE label = STRING; END_TYPE;
    TYPE size = REAL; END_TYPE;
    TYPE mass = REAL; END_TYPE;
    TYPE flag = BOOLEAN; END_TYPE;
    TYPE axis = ENUMERATION OF (x, y); END_TYPE;
    TYPE amount = SELECT (label, size, mass, flag, note); END_TYPE;
    TYPE subject = EXTENSIBLE SELECT (note); END_TYPE;
    TYPE ring = SELECT (link, size); END_TYPE;
    TYPE link = SELECT (ring); END_TYPE;
    TYPE nothing = EXTENSIBLE ENUMERATION; END_TYPE;
    ENTITY note; text : label; INVERSE groups : SET OF group FOR members; END_ENTITY;
    ENTITY memo SUBTYPE OF (note); END_ENTITY;
    ENTITY part; name : STRING; count : INTEGER; width : REAL; is_hollow : BOOLEAN;
        remark : OPTIONAL note; measure : OPTIONAL amount;
    WHERE named : name <> ''; END_ENTITY;
    ENTITY group; members : SET OF note; steps : LIST OF note; END_ENTITY;
    ENTITY point; at : LIST [1:3] OF REAL; END_ENTITY;
    ENTITY circle; radius : REAL; centre : OPTIONAL point; END_ENTITY;
    ENTITY every; a : axis; b : BINARY; l : LOGICAL; m : amount; n : note; r : ring; e : nothing;
        sparse : ARRAY [1:2] OF OPTIONAL REAL; END_ENTITY;
    ENTITY tag; target : subject; END_ENTITY;
    ENTITY holder; held : note; END_ENTITY;
    ENTITY memo_holder SUBTYPE OF (holder); SELF\\holder.held : memo; END_ENTITY;
    ENTITY unit; END_ENTITY;
    ENTITY named_unit SUBTYPE OF (unit); name : STRING; END_ENTITY;
    ENTITY scaled_unit SUBTYPE OF (unit); scale : REAL; END_ENTITY;
END_SCHEMA;"
);
use s::*;

fn read(data: &str) -> File {
    part21::read(SCHEMA, exchange_file(SCHEMA, data)).unwrap()
}

fn get<T: Entity>(file: &File, id: u64) -> Stored<'_, T> {
    file.model.by_id(id).unwrap().downcast().unwrap()
}

fn faults(file: &File, id: u64) -> Vec<&str> {
    file.model.by_id(id).unwrap().faults().collect()
}

fn kinds(file: &File) -> Vec<Kind> {
    file.problems.iter().map(|problem| problem.kind).collect()
}

fn set<'v>(file: &mut File, id: u64, name: &str, value: impl Into<express_schema::Value<'v>>) {
    let instance = file.model.by_id(id).unwrap().to_ref();
    file.model.set_attribute(instance, name, value).unwrap();
}

#[track_caller]
fn assert_writes(file: &File, record: &str) {
    let text = written(file);
    assert!(text.contains(&format!("\n{record}\n")), "{text}");
    assert_eq!(part21::read(SCHEMA, text).unwrap().model, file.model);
}

#[test]
fn a_value_with_one_plain_meaning_is_read_and_reported() {
    const PART: &str = "PART('p',2,1.5,.T.,$,$)";
    for (odd, plain, breaks_schema) in [
        ("PART('p',2,1.5,.TRUE.,$,$)", PART, true),
        ("PART('p',2,1.5,.T.,*,$)", PART, true),
        ("PART('p','2',' 1.5E0 ',.T.,$,$)", PART, true),
        ("PART(LABEL('p'),2,SIZE(1.5),.T.,$,$)", PART, true),
        ("PART('p',2,1.5,.T.)", PART, true),
        ("PART('p',2,1.5,.T.,$,$,)", PART, false),
        ("PART('p',2,0.15D1,.T.,$,$)", PART, false),
        ("PART('p',2,15.d-01,.T.,$,$)", PART, false),
        ("PA\u{1}RT('\u{7}p',\0 2,1.\u{1b}5,.T.,$,$)", PART, false),
        ("PART('p',2,1.5,.T.,$,'x')", "PART('p',2,1.5,.T.,$,LABEL('x'))", true),
        ("PART('p',2,1.5,.T.,$,.F.)", "PART('p',2,1.5,.T.,$,FLAG(.F.))", true),
        ("PART('p',2,1.5,.T.,$,FLAG(.FALSE.))", "PART('p',2,1.5,.T.,$,FLAG(.F.))", true),
        ("GROUP(#1,(#1))", "GROUP((#1),(#1))", true),
        ("GROUP((#1,),(#1, ))", "GROUP((#1),(#1))", false),
        ("POINT((1.,'2.',3.))", "POINT((1.,2.,3.))", true),
        ("(NAMED_UNIT('m')SCALED_UNIT(2.))", "(NAMED_UNIT('m')SCALED_UNIT(2.)UNIT())", false),
        (r"NOTE('fa\X2\00e7\X0\ade')", r"NOTE('fa\X2\00E7\X0\ade')", false),
        (r"NOTE('fa\X\e7ade')", r"NOTE('fa\X2\00E7\X0\ade')", false),
        (r"NOTE('fa\X2\00E7ade')", r"NOTE('fa\X2\00E7\X0\ade')", false),
        (r"NOTE('\X2\00E700E8')", r"NOTE('\X2\00E700E8\X0\')", false),
    ] {
        let data = |record: &str| format!("#1=NOTE('n');\n#2={record};");
        let file = read(&data(odd));
        assert_eq!(file.model, read(&data(plain)).model, "{odd}");
        assert!(
            matches!(&file.problems[..], [only] if (only.kind, only.id) == (Kind::Nonstandard, Some(2))),
            "{odd}: {:?}",
            file.problems
        );
        assert!(faults(&file, 2).is_empty() && file.model.by_id(2).unwrap().is_whole(), "{odd}");
        assert_eq!(file.model.validate().is_valid(), !breaks_schema, "{odd}");
        assert!(Reader::new(SCHEMA).strict(true).read(exchange_file(SCHEMA, &data(odd))).is_err());
        assert_writes(&file, &format!("#2={plain};"));
    }
}

#[test]
fn validation_reports_a_liberty_until_the_value_is_set() {
    let mut file = read("#1=PART('p','2',1.5,.T.,$,$);");
    assert_eq!(file.problems[0].attribute.as_deref(), Some("part.count"));
    assert_eq!(&*file.model.validate().violations[0].label, "count");
    set(&mut file, 1, "count", 2);
    assert!(file.model.validate().is_valid());
}

#[test]
fn nan_and_infinities_are_read_and_keep_their_spelling() {
    let nans = ["nan", "-nan(ind)", "NaN.", "-1.#IND", "1.#QNAN0", "-1.#IND00E+000", "NAN"];
    let infinities = ["inf", "1.#INF", "+Infinity", "INF.", "-inf", "-1.#INF00"];
    for spelling in nans.into_iter().chain(infinities) {
        let record = format!("#1=POINT(({spelling},2.));");
        let file = read(&record);
        let at = get::<Point>(&file, 1).at();

        let infinity = if spelling.starts_with('-') { f64::NEG_INFINITY } else { f64::INFINITY };
        assert!(if nans.contains(&spelling) { at[0].is_nan() } else { at[0] == infinity });
        assert_eq!((at[1], kinds(&file)), (2.0, vec![Kind::Nonstandard]), "{spelling}");
        assert!(faults(&file, 1).is_empty() && !file.model.validate().is_valid());
        assert_writes(&file, &record);
    }
}

#[test]
fn extra_values_are_kept_through_a_change() {
    let mut file = read("#1=NOTE('a',#2,(7));#2=NOTE('b');");
    assert_eq!((get::<Note>(&file, 1).text(), kinds(&file)), ("a", vec![Kind::Nonstandard]));
    set(&mut file, 1, "text", "c");
    assert_writes(&file, "#1=NOTE('c',#2,(7));");
    assert!(file.model.remove(file.model.by_id(2).unwrap().to_ref()).is_err());
    assert!(!file.model.validate().is_valid());
}

#[test]
fn anything_else_in_an_optional_attribute_is_none() {
    for (remark, measure) in
        [("#9", "2.5"), ("#2", "SIZE('x')"), ("'n'", "GADGET(1)"), ("#3", "#9")]
    {
        let record = format!("#1=PART('p',2,1.5,.T.,{remark},{measure});");
        let file = read(&format!("{record}\n#2=POINT((0.));\n#3=GADGET();"));
        let part = get::<Part>(&file, 1);

        assert_eq!((part.name(), part.remark(), part.measure()), ("p", None, None));
        assert_eq!(faults(&file, 1), ["remark", "measure"]);
        assert_eq!(part.to_entity().unwrap().remark, None);
        assert_writes(&file, &record);
    }
}

#[test]
fn a_set_leaves_out_what_a_list_keeps_a_place_for() {
    let file = read("#1=NOTE('a');#2=GADGET();#3=GROUP((#9,#1,#2,$),(#9,#1,#2,#3));");
    let note = get::<Note>(&file, 1);
    let group = get::<Group>(&file, 3);
    assert_eq!(group.members(), [note.to_ref()]);
    assert_eq!(note.groups(), [group.to_ref()]);

    let steps = group.steps().into_iter().map(|step| file.model.get(step));
    let steps: Vec<_> = steps.map(|step| (step.text(), step.as_instance().is_blank())).collect();
    assert_eq!(steps, [("", true), ("a", false), ("", true), ("", true)]);
}

#[test]
fn a_required_value_that_cannot_be_had_is_a_stand_in() {
    let file =
        read("#1=PART($,1.5,'wide',.U.,$,$);#2=EVERY(.Z.,1,$,2.5,#9,$,.Q.,('x',1.));#3=POINT(*);");
    let part = get::<Part>(&file, 1);
    assert_eq!((part.name(), part.count(), part.is_hollow()), ("", 0, false));
    assert!(part.width().is_nan() && get::<Point>(&file, 3).at().is_empty());
    assert_eq!(faults(&file, 1), ["name", "count", "width", "is_hollow"]);

    let every = get::<Every>(&file, 2);
    assert_eq!((every.a(), every.b().len(), every.l()), (Axis::X, 0, Logical::Unknown));
    assert_eq!(
        (every.m(), every.sparse()),
        (Amount::Label(String::new()), [None, Some(1.0)].into())
    );
    assert!(matches!(every.r(), Ring::Size(size) if size.is_nan()));
    assert!(matches!(every.e(), Nothing::Extension(item) if item.name().is_empty()));

    let blank = file.model.get(every.n());
    assert_eq!((blank.text(), blank.groups().len(), blank.as_instance().id()), ("", 0, 0));
    assert_eq!(blank.as_instance().faults().collect::<Vec<_>>(), ["text"]);
    assert!(format!("{blank:?}").contains("note") && file.model.instance(every.n()).is_some());
    assert_eq!(file.model.try_get(every.n()).unwrap_err().kind(), ErrorKind::Missing);
    assert_eq!((file.model.all::<Note>().count(), file.model.len()), (0, 3));
}

#[test]
fn a_value_that_fits_only_a_supertype_is_read_there() {
    let file = read("#1=NOTE('n');#2=MEMO_HOLDER(#1);");
    assert_eq!(get::<Holder>(&file, 2).held(), get::<Note>(&file, 1).to_ref());
    assert!(
        file.model.get(get::<MemoHolder>(&file, 2).memo_holder_held()).as_instance().is_blank()
    );
}

#[test]
fn a_stand_in_is_never_written_copied_or_seen_by_a_rule() {
    let mut file = read("#1=PART($,2,1.5,.T.,$,$);#2=POINT((1.,'y'));#3=HOLDER(#9);");
    let part = get::<Part>(&file, 1).to_ref();
    assert_eq!(file.model.get(part).to_entity().unwrap_err().kind(), ErrorKind::Damaged);
    assert!(file.model.validate().violations.iter().all(|it| &*it.label != "named"));

    file.model.update(part, |part| part.count = 3).unwrap();
    assert_writes(&file, "#1=PART($,3,1.5,.T.,$,$);");
    file.model.update(part, |part| part.name = "p".into()).unwrap();
    assert!(file.model.get(part).as_instance().is_whole());

    let point = get::<Point>(&file, 2).to_ref();
    let pushed = file.model.update(point, |point| point.at.push(3.0));
    assert_eq!(pushed.unwrap_err().kind(), ErrorKind::Damaged);
    file.model.update(point, |point| point.at[1] = 2.0).unwrap();
    assert_writes(&file, "#2=POINT((1.,2.));");

    let blank = get::<Holder>(&file, 3).held();
    assert!(file.model.try_insert(Holder { held: blank }).is_err());
    assert!(file.model.update(part, |part| part.remark = Some(blank)).is_err());
    assert!(file.model.update(blank, |_| ()).is_err() && file.model.remove(blank).is_err());
    file.model.insert(Holder { held: blank });
    assert_eq!(faults(&file, 10), ["held"]);
    assert_writes(&file, "#10=HOLDER($);");
}

#[test]
fn a_token_that_cannot_be_scanned_costs_itself() {
    for name in ["'it's'", "'5''", "'a' b", "p", "", "'a (5') long'", "LABEL('it's')"] {
        let record = format!("#1=PART({name},2,1.5,.T.,#2,$);");
        let mut file = read(&format!("{record}\n#2=NOTE('n');"));
        let part = get::<Part>(&file, 1);

        assert_eq!((faults(&file, 1), kinds(&file)), (vec!["name"], vec![Kind::Syntax]), "{name}");
        assert_eq!(file.problems[0].attribute.as_deref(), Some("part.name"));
        assert_eq!((part.count(), file.model.get(part.remark().unwrap()).text()), (2, "n"));
        assert_writes(&file, &record);

        set(&mut file, 1, "count", 3);
        assert!(written(&file).contains(&record.replace(",2,", ",3,")));
        set(&mut file, 1, "name", "p");
        assert_writes(&file, "#1=PART('p',3,1.5,.T.,#2,$);");
        assert!(file.model.validate().is_valid());
    }

    let file = read("#1=POINT((1.,2.x,3.));");
    let at = get::<Point>(&file, 1).at();
    assert!(at[0] == 1.0 && at[1].is_nan() && at[2] == 3.0);
}

#[test]
fn text_that_cannot_be_divided_costs_the_rest_of_its_record() {
    let record = "#1=PART('p',2,'wide,.T.,$,$);";
    let mut file = read(&format!("{record}\n#2=NOTE('n');"));
    assert_eq!(faults(&file, 1), ["width", "is_hollow", "remark", "measure"]);
    assert_eq!((get::<Part>(&file, 1).count(), get::<Note>(&file, 2).text()), (2, "n"));

    set(&mut file, 1, "name", "q");
    assert!(written(&file).contains("#2=NOTE('n');\n#1=PART('q',2,'wide,.T.,$,$);"));
    set(&mut file, 1, "is_hollow", true);
    assert!(written(&file).contains("#1=PART('q',2,$,.T.);"));
    set(&mut file, 1, "width", 1.5);
    set(&mut file, 1, "remark", None::<i64>);
    set(&mut file, 1, "measure", None::<i64>);
    assert!(file.model.by_id(1).unwrap().is_whole());
    assert_writes(&file, "#1=PART('q',2,1.5,.T.,$,$);");

    let mut file = read(record);
    file.model.remove(file.model.by_id(1).unwrap().to_ref()).unwrap();
    assert!(!written(&file).contains("PART"));
}

#[test]
fn a_complex_instance_keeps_the_parts_that_are_sound() {
    for (record, lost) in [
        ("#1=(NAMED_UNIT('it's')SCALED_UNIT(2.)UNIT());", &["name"][..]),
        ("#1=(NAMED_UNIT('open)SCALED_UNIT(2.)UNIT());", &["name"]),
        ("#1=(NAMED_UNIT()SCALED_UNIT(2.)UNIT());", &["name"]),
        ("#1=(GADGET(7)NAMED_UNIT('m')SCALED_UNIT(2.)UNIT());", &[]),
    ] {
        let mut file = read(record);
        assert_eq!((get::<ScaledUnit>(&file, 1).scale(), faults(&file, 1)), (2.0, lost.to_vec()));
        assert_eq!(file.model.all::<NamedUnit>().count(), 1);

        set(&mut file, 1, "scale", 3.0);
        let text = written(&file);
        let changed = record.replace("2.", "3.");
        assert!(text.contains(&changed), "{text}");
        assert_eq!(part21::read(SCHEMA, text).unwrap().model.all::<NamedUnit>().count(), 1);
    }
}

#[test]
fn decimal_commas_are_named_and_never_taken_for_more_values() {
    for (record, lost) in [
        ("#1=POINT((1,05,2,5,0,75));", "at"),
        ("#1=POINT((0,,1,5,0,));", "at"),
        ("#1=POINT((1,5,2,));", "at"),
        ("#1=CIRCLE(2,05,$);", "radius"),
        ("#1=PART('p',2,1,5,.T.,$,$);", "width"),
    ] {
        let file = read(record);
        let problem = file.problems.iter().find(|problem| problem.kind == Kind::Syntax);
        assert!(problem.unwrap().message.contains("decimal comma"), "{record}");
        assert_eq!(faults(&file, 1)[0], lost);
        assert_writes(&file, record);
    }
    assert_eq!(get::<Point>(&read("#1=POINT((1,5,2));"), 1).at(), [1.0, 5.0, 2.0]);
}

#[test]
fn an_unknown_member_of_an_extensible_select_points_to_register() {
    for data in ["#1=BATCH();#2=TAG(#1);", "#1=POINT((0.));#2=TAG(#1);", "#2=TAG(LOT('7'));"] {
        let problem = read(data).problems.pop().unwrap();
        assert!(
            problem.id == Some(2) && problem.message.contains("`Reader::register`"),
            "{problem}"
        );
    }
}

/// Whatever is done to the text, getters, changes and writing go on working.
#[test]
fn mutated_records_never_panic_and_are_written_back() {
    const DATA: &str = "#1=NOTE('a');\n#2=PART('p',2,1.5,.T.,#1,SIZE(2.));\n#3=GROUP((#1),(#1,#1));\n\
        #4=EVERY(.X.,\"0F\",.U.,#1,#1,SIZE(1.),$,(1.,$));\n#5=(NAMED_UNIT('m')SCALED_UNIT(2.)UNIT());\n\
        #6=POINT((1.,2.));\n#7=MEMO_HOLDER(#1);\n#8=TAG(#1);";
    const BITS: [&str; 20] = [
        "'",
        ",",
        "(",
        ")",
        "$",
        "*",
        "#3",
        "#99",
        ".",
        "1",
        "nan",
        "é",
        "\\",
        "\n",
        "\u{1}",
        "/*",
        ";",
        "NOTE(",
        "=&SCOPE ",
        "ENDSCOPE ",
    ];
    for seed in 0..2000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut pieces: Vec<&str> = DATA.split_inclusive(|_| true).collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..pieces.len());
            let removed = at..pieces.len().min(at + random.usize(..3));
            pieces.splice(removed, random.choice(BITS).filter(|_| random.u8(..4) > 0));
        }

        let mut file = read(&pieces.concat());
        macro_rules! visit {
            ($($entity:ident)*) => {$(
                for stored in file.model.all::<$entity>().map(|it| it.to_ref()).collect::<Vec<_>>() {
                    let copy = file.model.get(stored).to_entity();
                    let is_sound = file.model.get(stored).as_instance().faults().len() == 0;
                    assert!(copy.is_ok() || !is_sound, "seed {seed}");
                    file.model.update(stored, |entity| format!("{entity:?}")).unwrap();
                    copy.into_iter().for_each(|copy| _ = file.model.clone().insert(copy));
                }
            )*};
        }
        visit!(Note Part Group Every NamedUnit Point Holder Tag);
        let is_whole = file.model.instances().all(|instance| instance.is_whole());
        assert!(
            is_whole || !file.model.validate().is_valid() && !file.problems.is_empty(),
            "seed {seed}"
        );

        let again = part21::read(SCHEMA, written(&file)).unwrap();
        for sound in file.model.instances().filter(|instance| instance.is_whole()) {
            let twin = again.model.by_id(sound.id());
            assert_eq!(
                format!("{twin:?}"),
                format!("{:?}", Some(sound)),
                "seed {seed}: {}",
                pieces.concat()
            );
        }
    }
}

//! `extern` where the calls see different parts of a schema, or disagree.

use express_schema::{Complex, Model, express_schema, part21};

express_schema!(
    inline = "SCHEMA root; USE FROM figures (circle, star, marked);
    ENTITY mark; about : marked; END_ENTITY;
    ENTITY sized; size : REAL; END_ENTITY;
    END_SCHEMA;"
);
express_schema!(
    lints = allow,
    inline = "SCHEMA left; USE FROM root; USE FROM figures (square);
    ENTITY unit_sized SUBTYPE OF (sized); DERIVE SELF\\sized.size : REAL := 1.0; END_ENTITY;
    END_SCHEMA;",
    extern = [root],
);
express_schema!(
    lints = allow,
    inline = "SCHEMA right; USE FROM figures (square);
    ENTITY tile SUBTYPE OF (square); glaze : STRING; END_ENTITY;
    END_SCHEMA;
    SCHEMA further_right; USE FROM right; ENTITY mosaic; tiles : LIST OF tile; END_ENTITY; END_SCHEMA;",
    extern = [root],
);

fn broken_rules(model: &Model) -> Vec<String> {
    let report = model.validate();
    assert_eq!(report.unevaluated, []);
    report.violations.iter().map(|found| format!("{}.{}", found.declared_by, found.label)).collect()
}

#[test]
fn an_entity_that_upstream_had_pruned_returns_to_its_selects_and_constraints() {
    let mut model = Model::new();
    let square = model.insert_complex(Complex::new(left::Square {}).and(root::Star {})).unwrap();
    let mark = model.insert(root::Mark { about: square.into() });
    model.insert_complex(Complex::new(root::Circle {}).and(root::Star {})).unwrap();

    assert!(matches!(root::AsMark::about(&model.get(mark)), root::Marked::Extension(_)));
    assert_eq!(broken_rules(&model), ["figure.", "square.never", "figure."]);
}

#[test]
fn what_both_sides_import_is_one_entity_with_one_set_of_rules() {
    let mut model = Model::new();
    model.insert(left::Square {});
    assert_eq!(model.all::<right::Square>().count(), 1);

    let tile = model.insert(right::Tile { glaze: "blue".into() });
    model.insert(further_right::Mosaic { tiles: [tile].into() });
    assert_eq!(model.all::<left::Square>().count(), 2);
    assert_eq!(broken_rules(&model), ["square.never", "square.never", "few_squares.wr1"]);
}

#[test]
fn a_subtype_derives_an_upstream_attribute() {
    let mut model = Model::new();
    let sized = model.insert(left::UnitSized {}).upcast::<root::Sized>();
    assert_eq!(root::AsSized::size(&model.get(sized)), 1.0);
}

#[test]
fn models_that_know_different_sides_are_merged_and_converted() {
    use further_right::*;

    let mut source = Model::new();
    let tile = source.insert(Tile { glaze: "blue".into() });
    source.insert(Mark { about: tile.upcast::<Square>().into() });
    let mut target = Model::new();
    target.insert(left::UnitSized {});

    let copy = target.merge(&source).unwrap().get(tile).unwrap();
    assert_eq!(target.get(copy).glaze(), "blue");
    assert_eq!(target.referrers::<Mark>(copy).count(), 1);

    let text = suite::text_of(root::SCHEMA, &target).unwrap();
    let reader = part21::Reader::new(SCHEMA).schema(left::SCHEMA).strict(true);
    assert_eq!(reader.read(text).unwrap().model, target);

    let converted = target.convert(left::SCHEMA);
    assert_eq!(converted.model.all::<left::Square>().count(), 1);
    assert_eq!(converted.model.all::<Tile>().count(), 0);
}

#[test]
fn two_different_entities_of_one_name_stay_apart_and_are_not_written() {
    express_schema!(
        inline = "SCHEMA same; ENTITY note; body : STRING; END_ENTITY; END_SCHEMA;",
        name = first,
        extern = [crate::root],
    );
    express_schema!(
        inline = "SCHEMA same; ENTITY note; body : INTEGER; END_ENTITY; END_SCHEMA;",
        name = second,
        extern = [crate::root],
    );

    let mut model = Model::new();
    let text = model.insert(first::Note { body: "one".into() });
    let number = model.insert(second::Note { body: 2 });

    assert_eq!(first::AsNote::body(&model.get(text)), "one");
    assert_eq!(second::AsNote::body(&model.get(number)), 2);
    assert_eq!(model.all::<first::Note>().count(), 1);
    let error = suite::text_of(first::SCHEMA, &model).unwrap_err();
    assert_eq!(error.kind(), part21::ErrorKind::Unwritable);
}

mod flawed {
    use express_schema::{Model, express_schema};

    // The remark has what a raw string could not hold.
    express_schema!(
        inline = "SCHEMA published; USE FROM not_here; (* \"#### \u{202e} é *)
        ENTITY sound; n : INTEGER; WHERE wr1 : m > 0; END_ENTITY;
        ENTITY unsound; of_what : nothing; END_ENTITY;
        END_SCHEMA;",
        lenient = true,
        warnings = allow,
    );
    express_schema!(
        inline = "SCHEMA base; USE FROM published; END_SCHEMA;",
        with = [inline = "SCHEMA added; USE FROM base; ENTITY more SUBTYPE OF (sound); END_ENTITY; END_SCHEMA;"],
        extern = [published],
        warnings = deny,
    );

    #[test]
    fn faults_that_upstream_has_passed_over_are_not_reported_again() {
        let mut model = Model::new();
        model.insert(base::More { n: 1 });
        assert_eq!(model.all::<published::Sound>().count(), 1);
        assert_eq!(base::SCHEMA.entity_names().collect::<Vec<_>>(), ["sound", "more"]);
    }
}

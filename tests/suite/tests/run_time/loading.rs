use std::fs;

use express_schema::load::Loader;
use express_schema::{Model, Schema, part21};

use crate::{EXPRESS, loaded, plant};

#[test]
fn a_loaded_schema_does_what_a_compiled_one_does() {
    let data = "#1=PUMP('',-1.,#2,$);#2=PLACE(#9);#3=PUMP('',$,$,$);#4=LINE((#1,#3));#5=NOTE('x');";
    let outcome = |schema: Schema| {
        let mut file = part21::read(schema, suite::exchange_file(schema, data)).unwrap();
        let findings = format!("{:?} {}", file.problems, file.validate());

        let pump = file.model.by_id(3).unwrap().to_ref();
        file.model.set_attribute(pump, "code", "P-3").unwrap();
        file.model.remove_deep([pump]).unwrap();

        let json = serde_json::to_string(&file.model).unwrap();
        let again = Model::deserialize(schema, &mut serde_json::Deserializer::from_str(&json));
        assert!(again.unwrap() == file.model);
        (findings, json, suite::written(&file))
    };

    let compiled = outcome(plant::SCHEMA);
    assert!(compiled.0.contains("item.named") && compiled.0.contains("item.ur1"), "{}", compiled.0);
    assert_eq!(outcome(loaded()), compiled);
}

#[test]
fn the_same_schema_is_kept_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plant.exp");
    fs::write(&path, format!("(* a remark *)\r\n{EXPRESS}")).unwrap();
    assert_eq!(Schema::load(&path).unwrap(), loaded());

    fs::write(&path, EXPRESS.replace("SELF > 0", "SELF > 1")).unwrap();
    assert_ne!(Schema::load(&path).unwrap(), loaded(), "only a rule differs");
}

#[test]
fn faults_are_values_with_the_macros_message() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bad.exp");
    let text = "SCHEMA bad;\nENTITY bolt; END_ENTITY;\n(* é *) ENTITY nut; fits : blot; END_ENTITY;\nEND_SCHEMA;";
    fs::write(&path, text).unwrap();

    let error = Schema::load(&path).unwrap_err();
    let [fault] = &error.faults[..] else { panic!("{error}") };
    assert_eq!(
        (fault.file.as_deref(), fault.line, fault.column),
        (path.to_str(), Some(3), Some(28))
    );

    let by_macro =
        suite::analyze_files(&std::env::current_dir().unwrap(), &[path.to_str().unwrap()], &[]);
    assert_eq!(error.to_string(), by_macro.reports[0].text);
    assert!(error.to_string().starts_with(&fault.message) && error.to_string().contains("`bolt`?"));

    let lenient = Loader::new().lenient(true).load(&path).unwrap();
    assert_eq!((lenient.warnings.len(), lenient.warnings[0].line), (1, Some(3)));
    assert!(lenient.schema.entity("bolt").is_some());
}

#[test]
fn lints_are_apart_from_warnings() {
    let text =
        "SCHEMA s; ENTITY bolt; WHERE wr1 : 'S.BLOT' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;";
    let loaded = Loader::new().load_text(text).unwrap();
    assert_eq!((loaded.warnings.len(), loaded.lints.len()), (0, 1));
}

#[test]
fn search_and_with_are_as_in_the_macro() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    };
    let plant = write("library/deep/plant.exp", EXPRESS);
    let mine = "SCHEMA mine; USE FROM plant (item); ENTITY tank SUBTYPE OF (item); END_ENTITY; END_SCHEMA;";
    let mine = write("own/mine.exp", mine);

    assert!(Schema::load(&mine).is_err());
    let found = Loader::new().search(folder.path().join("library")).load(&mine).unwrap().schema;
    assert!(found.entity("tank").is_some() && found.entity("cloud").is_none());

    let both = Loader::new().with(&mine).load(&plant).unwrap().schema;
    assert_eq!(both.name(), "plant");
    assert!(both.entity("tank").is_some() && both.entity("cloud").is_some());
}

#[test]
fn bundled_schemas_load_by_their_names() {
    let loaded = Loader::new().load_all(["Disposition_mim.exp", "Certification_mim.exp"]).unwrap();
    let names: Vec<&str> = loaded.schemas.iter().map(Schema::name).collect();
    assert_eq!(names, ["Disposition_mim", "Certification_mim"]);
    assert!(loaded.schema.entity("certification").is_some());
}

#[test]
fn bad_input_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let huge = folder.path().join("huge.exp");
    fs::File::create(&huge).unwrap().set_len(65 << 20).unwrap();

    let loader = Loader::new();
    let deep = format!("SCHEMA s; CONSTANT c : INTEGER := {}1; END_CONSTANT", "(".repeat(100_000));
    let cases = [
        (loader.load(folder.path().join("absent.exp")), "cannot find the file"),
        (loader.load(folder.path()), "is a folder"),
        (loader.load(&huge), "larger than the limit"),
        (loader.load_text(" ".repeat(65 << 20)), "larger than the limit"),
        (loader.load_text(""), "inline schema"),
        (loader.load_text("ISO-10303-21; HEADER;"), "data file"),
        (loader.load_text(deep), "inline schema:1"),
        (loader.load_all(Vec::<&str>::new()), "no schema file"),
        (loader.clone().search(&huge).load_text(EXPRESS), "is not a folder"),
    ];
    for (outcome, expected) in cases {
        let error = outcome.unwrap_err().to_string();
        assert!(error.contains(expected), "{expected}: {error:.300}");
    }
}

#[test]
fn a_damaged_schema_loads_and_works_or_is_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    let words: Vec<&str> = EXPRESS.split(' ').collect();
    let mut loads = 0;

    for _ in 0..150 {
        let mut damaged = words.clone();
        damaged[random.usize(..words.len())] = words[random.usize(..words.len())];
        match Loader::new().lenient(true).load_text(damaged.join(" ")) {
            Ok(loaded) => {
                loads += 1;
                let model =
                    crate::read_as(loaded.schema, "#1=PUMP('',-1.,$,$);#2=LINE((#1));#3=NOTE(#1);");
                drop(model.validate());
                assert!(model.diff(&model).is_empty());
            }
            Err(error) => assert!(!error.to_string().contains("the compiler failed"), "{error}"),
        }
    }
    assert!(loads > 30, "{loads}");
}

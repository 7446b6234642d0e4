//! The modules, and a user's own schema, go on top of the published long forms.

#[cfg(corpus)]
mod compiler {
    use express_schema_compiler::{Analysis, Input, Request, analyze, with_stack};

    pub const LONG_FORMS: [&str; 5] = ["ap203", "ap203e2", "ap214e3", "ap242e2", "ap242e4"];
    pub const MODULES: [&str; 4] = [
        "Disposition_mim.exp",
        "Certification_mim.exp",
        "Incomplete_data_reference_mechanism_mim.exp",
        "Person_organization_assignment_mim.exp",
    ];

    pub fn analyze_with(long_form: &str, with: &[&str], search: &[&str]) -> Analysis {
        let request = Request {
            crate_root: corpus_tests::path(""),
            inputs: vec![Input::File(format!("long-forms/{long_form}.exp"))],
            with: with.iter().map(|&file| Input::File(file.to_owned())).collect(),
            search: search.iter().map(|&folder| folder.to_owned()).collect(),
            ..Request::default()
        };
        with_stack(|| analyze(&request)).unwrap()
    }

    /// The names that more than one of its entities, types and global rules have.
    pub fn repeated_names(analysis: &Analysis) -> Vec<String> {
        let entities = analysis.tables.entities.iter().map(|entity| &entity.name);
        let types = analysis.tables.types.iter().map(|defined| &defined.name);
        let rules = analysis.program.rules.iter();
        let rules = rules.map(|rule| &analysis.program.algorithms[rule.body.index()].name);

        let mut names: Vec<String> =
            entities.chain(types).chain(rules).map(|name| name.to_lowercase()).collect();
        names.sort();
        names.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0].clone()).collect()
    }
}

/// The example `supplier_file`, on each protocol that a file of the corpus is of.
#[cfg(corpus)]
#[allow(clippy::duplicate_mod)]
#[path = "."]
mod protocols {
    use express_schema::{Model, Schema};

    pub struct Protocol {
        /// The schema that the corpus's other tests read its files with.
        pub plain: Schema,
        pub with_modules: Schema,
        pub record: fn(&mut Model) -> bool,
    }

    macro_rules! protocols {
        ($($name:ident $file:literal)*) => {
            $(#[path = "."]
            mod $name {
                express_schema::express_schema!(
                    concat!(env!("CORPUS"), "/long-forms/", $file, ".exp"),
                    lints = allow,
                    with = [
                        "Disposition_mim.exp",
                        "Certification_mim.exp",
                        "../suite/schemas/part_quality.exp",
                    ],
                    name = step,
                    only = [
                        applied_approval_assignment, applied_certification_assignment,
                        applied_date_and_time_assignment, applied_description_text_assignment,
                        applied_organization_assignment, approval_date_time, calendar_date,
                        cc_design_approval, cc_design_date_and_time_assignment, disposition,
                        role_association,
                    ],
                );
                #[path = "../../suite/examples/supplier_file/record.rs"]
                pub mod record;
            })*

            pub const ALL: &[Protocol] = &[$(Protocol {
                plain: corpus_tests::schemas::$name::SCHEMA,
                with_modules: $name::step::SCHEMA,
                record: |model| $name::record::record(model).is_some(),
            }),*];
        };
    }

    protocols! {
        ap203 "ap203"
        ap203e2 "ap203e2"
        ap214e3 "ap214e3"
        ap242e2 "ap242e2"
        ap242e4 "ap242e4"
    }
}

corpus_tests::corpus_tests! {
    #[test]
    fn the_modules_add_no_fault_and_nothing_twice() {
        use compiler::*;

        for long_form in LONG_FORMS {
            let alone = analyze_with(long_form, &[], &[]);
            for search in [&[][..], &["library"]] {
                let together = analyze_with(long_form, &MODULES, search);
                assert_eq!(together.reports, alone.reports, "{long_form} {search:?}");
                assert_eq!(repeated_names(&together), [""; 0], "{long_form} {search:?}");
                assert_eq!(together.program.rules.len(), alone.program.rules.len());
                assert!(together.tables.entities.iter().any(|entity| entity.name == "disposition"));
            }
        }
    }

    #[test]
    /// Its editions are later than some of the long forms', which may cost a warning.
    fn the_current_library_goes_on_each_long_form() {
        use compiler::*;
        use express_schema_compiler::Severity;

        for long_form in LONG_FORMS {
            let together = analyze_with(long_form, &MODULES, &["smrl"]);
            for report in &together.reports {
                assert_eq!(report.severity, Severity::Warning, "{long_form}: {}", report.text);
            }
            assert_eq!(repeated_names(&together), [""; 0], "{long_form}");
        }
    }

    #[test]
    /// It saves each file for `oracles/step.py`.
    fn every_step_file_takes_a_disposition_and_a_certification() {
        use express_schema::part21;

        let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("with-modules");
        std::fs::create_dir_all(&folder).unwrap();

        for path in corpus_tests::files("exchange/step") {
            let name = corpus_tests::name(&path);
            // The second edition of AP242 reads the files of the first, and saves compiling that.
            let mut plain = corpus_tests::schema_for(&path);
            if plain == corpus_tests::schemas::ap242e1::SCHEMA {
                plain = corpus_tests::schemas::ap242e2::SCHEMA;
            }
            let protocol = protocols::ALL.iter().find(|protocol| protocol.plain == plain).unwrap();
            let mut file = part21::open(protocol.with_modules, &path).unwrap();
            let before = file.model.validate();
            let unedited = part21::read(protocol.with_modules, suite::written(&file)).unwrap();
            assert_eq!(unedited.header, file.header, "{name}");

            assert!((protocol.record)(&mut file.model), "{name}");
            let after = file.model.validate();
            let added = after.violations.iter().filter(|found| !before.violations.contains(found));
            assert_eq!(added.map(ToString::to_string).collect::<Vec<_>>(), [""; 0], "{name}");
            assert_eq!(after.unevaluated.len(), before.unevaluated.len(), "{name}");

            file.save(folder.join(name)).unwrap();
            let saved = part21::open(protocol.with_modules, folder.join(name)).unwrap();
            assert!(saved.model == file.model, "{name}");
            let (own, added) = saved.header.schemas.split_at(file.header.schemas.len());
            assert_eq!((own, added[0].as_str()), (&file.header.schemas[..], "DISPOSITION_MIM"));
        }
    }

    #[test]
    fn a_schema_of_ones_own_goes_on_ifc() {
        use express_schema::{express_schema, part21};

        express_schema!(
            concat!(env!("CORPUS"), "/long-forms/ifc4.exp"),
            lints = allow,
            with = [inline = "SCHEMA site_checks;
                USE FROM IFC4 (IfcWall, IfcLabel, IfcActorSelect, IfcWallTypeEnum);
                TYPE checker = SELECT BASED_ON IfcActorSelect WITH (robot); END_TYPE;
                TYPE wall_kind = ENUMERATION BASED_ON IfcWallTypeEnum WITH (printed); END_TYPE;
                ENTITY robot; END_ENTITY;
                ENTITY wall_check; wall : IfcWall; checked_by : IfcActorSelect;
                WHERE is_wall : 'IFC4.IFCWALL' IN TYPEOF(wall); named : EXISTS(wall.Name);
                END_ENTITY;
            END_SCHEMA;"],
            only = [wall_check],
        );
        use ifc4::*;

        let mut file = part21::open(SCHEMA, corpus_tests::path("exchange/ifc/AC20-FZK-Haus.ifc")).unwrap();
        let wall = file.model.all::<IfcWall>().next().unwrap().to_ref();
        file.model.update(wall, |wall| wall.predefined_type = Some(IfcWallTypeEnum::Printed)).unwrap();
        let robot = file.model.insert(Robot {});
        let check = file.model.insert(WallCheck { wall, checked_by: robot.into() });
        assert!(file.model.validate_instance(check).unwrap().is_valid());

        let saved = part21::read(SCHEMA, suite::written(&file)).unwrap();
        assert_eq!(saved.header.schemas, ["IFC4", "SITE_CHECKS"]);
        assert_eq!(saved.problems.len(), file.problems.len());
        assert!(saved.model == file.model);
    }
}

//! `extern` reuses the types of other calls. `tests/three-crates` does the same across crates.

use express_schema::{
    Complex, Entity, ErrorKind, ExtendSelect, Model, Ref, Schema, express_schema, part21,
};

express_schema!(
    inline = "SCHEMA shop;
    USE FROM shapes (shape, round);
    CONSTANT most : INTEGER := 3; END_CONSTANT;
    TYPE label = STRING; WHERE is_given : SELF <> ''; END_TYPE;
    TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
    TYPE inner = EXTENSIBLE SELECT (tool); END_TYPE;
    TYPE outer = SELECT (label, inner); END_TYPE;
    ENTITY tool; END_ENTITY;
    ENTITY part; name : label; colour : colour; about : OPTIONAL outer;
    INVERSE uses : SET OF usage FOR used;
    UNIQUE by_name : name; END_ENTITY;
    ENTITY usage; used : part; END_ENTITY;
    FUNCTION twice(n : INTEGER) : INTEGER; RETURN (2 * n); END_FUNCTION;
    RULE few_usages FOR (usage); WHERE wr1 : SIZEOF(usage) <= most; END_RULE;
    END_SCHEMA;

    SCHEMA shapes;
    ENTITY shape; END_ENTITY;
    ENTITY round SUBTYPE OF (shape); END_ENTITY;
    END_SCHEMA;"
);

express_schema!(
    inline = "SCHEMA plant;
    USE FROM shop;
    USE FROM shop (tool AS implement);
    REFERENCE FROM shop (twice, most);
    CONSTANT limit : INTEGER := twice(most); END_CONSTANT;
    TYPE weight = REAL; END_TYPE;
    TYPE more_colour = ENUMERATION BASED_ON colour WITH (gold); END_TYPE;
    TYPE more_inner = SELECT BASED_ON inner WITH (bolt, drill, usage, weight); END_TYPE;
    TYPE anything = SELECT (outer, shape); END_TYPE;
    ENTITY bolt SUBTYPE OF (part); span : INTEGER;
    DERIVE reach : INTEGER := twice(span);
    WHERE is_short : span <= limit; is_part : 'PLANT.PART' IN TYPEOF(SELF); END_ENTITY;
    ENTITY drill SUBTYPE OF (implement); END_ENTITY;
    ENTITY fastening SUBTYPE OF (usage); SELF\\usage.used : bolt; END_ENTITY;
    ENTITY square SUBTYPE OF (shape); END_ENTITY;
    SUBTYPE_CONSTRAINT one_shape FOR shape; ONEOF (round, square); END_SUBTYPE_CONSTRAINT;
    END_SCHEMA;",
    extern = [shop],
    warnings = deny,
);

express_schema!(
    inline = "SCHEMA yard; USE FROM plant;
    ENTITY anchor SUBTYPE OF (bolt); depth : REAL; END_ENTITY;
    END_SCHEMA;",
    extern = [self::plant],
    visibility = pub(self),
    only = [anchor, part],
);

use yard::*;

fn part(name: &str) -> Part {
    Part { name: name.into(), colour: Colour::Red, about: None }
}

fn bolt(name: &str, span: i64) -> Bolt {
    Bolt { name: name.into(), colour: Colour::Red, about: None, span }
}

fn broken_rules(model: &Model) -> Vec<String> {
    let report = model.validate();
    assert_eq!(report.unevaluated, []);
    report.violations.iter().map(|found| format!("{}.{}", found.declared_by, found.label)).collect()
}

fn saved_and_loaded(schema: Schema, model: &Model) -> part21::File {
    let text = suite::text_of(schema, model).unwrap();
    assert_eq!(text.matches("DATA").count(), 1, "{text}");
    let file = part21::Reader::new(schema).strict(true).read(text).unwrap();
    assert_eq!(&file.model, model);
    file
}

#[test]
fn a_subtype_is_seen_by_upstream_getters_inverses_and_all() {
    fn name_of(part: &impl shop::AsPart) -> &str {
        part.name()
    }

    let mut model = Model::new();
    let plain = model.insert(part("plate"));
    let anchor =
        Anchor { name: "M8".into(), colour: Colour::Red, about: None, span: 2, depth: 0.5 };
    assert_eq!((name_of(&anchor), anchor.span(), anchor.depth()), ("M8", 2, 0.5));
    let anchor = model.insert(anchor);
    let fastening = model.insert(Fastening { used: anchor.upcast() });

    let parts: Vec<Ref<shop::Part>> = model.all::<shop::Part>().map(Into::into).collect();
    assert_eq!(parts, [plain, anchor.upcast()]);
    assert_eq!(model.get(anchor).uses().into_vec(), [fastening.upcast()]);
    assert_eq!((model.get(anchor).reach(), plant::limit()), (Ok(4), Ok(6)));
    assert_eq!(model.downcast::<Bolt>(plain), None);
    assert_eq!(saved_and_loaded(SCHEMA, &model).header.schemas, ["YARD", "PLANT", "SHOP"]);
}

#[test]
fn each_rule_runs_once_on_every_calls_instances() {
    let mut model = Model::new();
    model.insert(part(""));
    let used = model.insert(bolt("", 7));
    for _ in 0..4 {
        model.insert(Fastening { used });
    }
    model.insert_complex(Complex::new(Round {}).and(Square {})).unwrap();

    let expected = [
        "label.is_given",
        "label.is_given",
        "bolt.is_short",
        "shape.one_shape",
        "part.by_name",
        "few_usages.wr1",
    ];
    assert_eq!(broken_rules(&model), expected);
}

#[test]
fn an_instance_is_changed_through_any_calls_struct() {
    let mut model = Model::new();
    let plate = model.insert(part("plate"));
    let reserved = model.reserve::<Bolt>();
    model.fill(reserved, bolt("M6", 1)).unwrap();
    let fastening = model.insert(Fastening { used: reserved });

    model.update(reserved.upcast::<Part>(), |part| part.name = "M8".into()).unwrap();
    model.update(reserved, |bolt| bolt.span = 2).unwrap();
    assert_eq!(model.get(reserved).to_entity(), Ok(bolt("M8", 2)));

    let narrowed = model.update(fastening.upcast::<Usage>(), |usage| usage.used = plate);
    assert_eq!(narrowed.unwrap_err().kind(), ErrorKind::WrongType);
}

#[test]
fn extensions_reach_upstream_selects_and_enumerations() {
    let mut model = Model::new();
    let used = model.insert(bolt("M6", 1));
    let usage = model.insert(Usage { used: used.upcast() });
    let drill = model.insert(Drill {});

    for item in [MoreInner::Bolt(used), MoreInner::Usage(usage), MoreInner::Weight(2.5)] {
        let about = Some(Outer::Inner(item.clone().into()));
        let stored = model.insert(Part {
            name: format!("{item:?}"),
            colour: MoreColour::Gold.into(),
            about,
        });

        let stored = model.get(stored);
        let Some(Outer::Inner(inner @ Inner::Extension(_))) = stored.about() else { panic!() };
        assert_eq!(MoreInner::try_from(inner), Ok(item));
        assert_eq!(MoreColour::try_from(stored.colour()), Ok(MoreColour::Gold));
    }
    assert_eq!(broken_rules(&model), [""; 0]);
    saved_and_loaded(plant::SCHEMA, &model);

    // Upstream code gets a variant that it knows, where there is one.
    assert_eq!(Inner::from(drill), Inner::Tool(drill.upcast::<Implement>()));
    assert!(matches!(Outer::from(used), Outer::Inner(Inner::Extension(_))));
    assert!(matches!(Anything::from(usage), Anything::Outer(Outer::Inner(Inner::Extension(_)))));
}

#[test]
fn an_extension_alone_tells_the_model_of_its_call() {
    let mut model = Model::new();
    let stored = model.insert(Part { colour: MoreColour::Gold.into(), ..part("plate") });
    assert_eq!(model.get(stored).colour().try_into(), Ok(MoreColour::Gold));
}

#[test]
fn a_file_read_with_the_upstream_schema_takes_downstream_instances() {
    let text = suite::exchange_file(shop::SCHEMA, "#1=PART('plate',.RED.,$);#2=(ROUND()SHAPE());");
    let mut file = part21::read(shop::SCHEMA, &text).unwrap();
    assert_eq!(file.model.all::<Bolt>().count(), 0);
    assert_eq!(file.model, part21::read(SCHEMA, &text).unwrap().model);

    file.model.insert(bolt("plate", 1));
    assert_eq!(broken_rules(&file.model), ["part.by_name"]);
    let saved = part21::read(SCHEMA, suite::written(&file)).unwrap();
    assert_eq!(saved.header.schemas, ["shop", "PLANT"]);
    assert_eq!(saved.model, file.model);
}

#[test]
fn a_derived_entity_has_a_supertype() {
    #[derive(Entity, Debug, Clone, PartialEq)]
    struct Stud {
        pitch: f64,
        #[express(supertype)]
        bolt: plant::Bolt,
        partner: Option<Ref<Stud>>,
        about_too: Option<Inner>,
    }

    #[derive(ExtendSelect, Debug, Clone, PartialEq)]
    #[express(based_on = Inner)]
    enum Mine {
        Shape(Ref<Square>),
    }

    let mut model = Model::new();
    let first = Stud { pitch: 1.5, bolt: bolt("M6", 9), partner: None, about_too: None };
    assert_eq!((first.name(), first.span(), first.pitch()), ("M6", 9, 1.5));
    let first = model.insert(first);
    let square = Mine::Shape(model.insert(Square {}));
    let about = Some(Outer::Inner(square.clone().into()));
    let second = Stud {
        pitch: 2.0,
        bolt: Bolt { about, ..bolt("M8", 1) },
        partner: Some(first),
        about_too: Some(first.upcast::<Bolt>().into()),
    };
    let stored = model.insert(second.clone());

    assert_eq!(model.get(stored).to_entity(), Ok(second));
    assert_eq!(model.get(model.get(stored).partner().unwrap()).name(), "M6");
    assert_eq!(model.all::<Part>().count(), 2);
    assert_eq!(broken_rules(&model), ["bolt.is_short"]);

    let text = suite::text_of(shop::SCHEMA, &model).unwrap();
    assert!(text.contains("#1=STUD('M6',.RED.,$,9,1.5,$,$);"), "{text}");
    let reader = part21::Reader::new(shop::SCHEMA).register::<Stud>().register::<Mine>();
    assert_eq!(reader.strict(true).read(text).unwrap().model, model);
}

mod two_roots {
    use super::*;

    express_schema!(
        inline =
            "SCHEMA staff; ENTITY worker; age : INTEGER; name : STRING; END_ENTITY; END_SCHEMA;"
    );
    express_schema!(
        inline = "SCHEMA roster; USE FROM shop; USE FROM staff;
        ENTITY job SUBTYPE OF (usage); done_by : worker; END_ENTITY;
        END_SCHEMA;",
        extern = [super::shop, crate::two_roots::staff],
    );
    use roster::{AsJob, AsWorker, Job, Worker};

    #[test]
    fn unrelated_calls_are_joined_by_one_that_names_both() {
        let mut model = Model::new();
        let done_by = model.insert(Worker { age: 40, name: "Kim".into() });
        let used = model.insert(part("plate"));
        let job = model.insert(Job { used, done_by });

        let worker = model.get(model.get(job).done_by());
        assert_eq!((worker.age(), worker.name()), (40, "Kim"));
        assert_eq!(model.get(model.get(job).used()).name(), "plate");
        saved_and_loaded(roster::SCHEMA, &model);
    }
}

mod further_modules {
    use express_schema::{Model, express_schema, part21};

    express_schema!("Disposition_mim.exp");
    express_schema!("Certification_mim.exp", extern = [disposition_mim]);
    use certification_mim::*;

    #[test]
    fn what_two_modules_import_is_shared() {
        let data = "#1=CERTIFICATION_TYPE('');#2=CERTIFICATION('','',#1);\
            #3=APPLIED_CERTIFICATION_ASSIGNMENT(#2,());#4=OBJECT_ROLE('release',$);#5=ROLE_ASSOCIATION(#4,#3);";
        let reader = part21::Reader::new(SCHEMA).strict(true);
        let model: Model = reader.read(suite::exchange_file(SCHEMA, data)).unwrap().model;

        let assignment = model.all::<CertificationAssignment>().next().unwrap();
        let role: express_schema::Ref<disposition_mim::ObjectRole> = assignment.role().unwrap();
        assert_eq!(model.get(role).name(), "release");

        // The closed `role_select` upstream has no variant for it.
        let association = model.all::<RoleAssociation>().next().unwrap();
        let item = association.as_instance().attribute("item_with_role");
        assert_eq!(item, Some(assignment.to_ref().into()));
        assert!(association.as_instance().faults().eq(["item_with_role"]));
        assert_eq!(model.instances().flat_map(|instance| instance.faults()).count(), 1);
    }
}

mod on_a_long_form {
    use express_schema::{Model, express_schema};

    express_schema!(
        inline = "SCHEMA protocol;
        TYPE label = STRING; END_TYPE;
        TYPE approval_item = SELECT (approval_status); END_TYPE;
        ENTITY approval_status; name : label; END_ENTITY;
        ENTITY approval; status : approval_status; level : label; END_ENTITY;
        ENTITY certification_type; description : label; END_ENTITY;
        END_SCHEMA;",
        with = ["Disposition_mim.exp"],
    );
    express_schema!(
        inline = "SCHEMA mine; USE FROM Disposition_mim; USE FROM Certification_mim;
        TYPE approved = SELECT BASED_ON approval_item WITH (certification); END_TYPE;
        ENTITY repair SUBTYPE OF (disposition); END_ENTITY;
        END_SCHEMA;",
        extern = [protocol],
        warnings = deny,
    );
    use mine::*;

    #[test]
    fn imports_are_taken_from_upstream_by_name() {
        let mut model = Model::new();
        let status = model.insert(protocol::ApprovalStatus { name: "approved".into() });
        let repair = model.insert(Repair { status, level: "weld".into() });
        let kind = model.insert(protocol::CertificationType { description: "".into() });
        let certified = model.insert(Certification { name: "".into(), purpose: "".into(), kind });
        let items = [certified.into()].into();
        model.insert(AppliedApprovalAssignment { assigned_approval: repair.upcast(), items });

        assert_eq!(model.all::<protocol::Approval>().count(), 1);
        assert!(model.validate().is_valid());
        let file = super::saved_and_loaded(SCHEMA, &model);
        assert_eq!(file.header.schemas, ["MINE", "DISPOSITION_MIM", "PROTOCOL"]);
    }
}

#[test]
fn the_same_call_can_be_made_twice_and_in_a_function() {
    macro_rules! schema {
        () => {{
            express_schema!(inline = "SCHEMA s; USE FROM shop; END_SCHEMA;", extern = [crate::shop]);
            s::SCHEMA
        }};
    }
    assert_ne!(schema!(), schema!());
    assert_eq!(schema!().entity_names().count(), shop::SCHEMA.entity_names().count());
}

mod headers {
    use express_schema::{Model, Schema, express_schema, part21};

    express_schema!("Disposition_mim.exp", "Certification_mim.exp");
    express_schema!(
        inline = "SCHEMA repairs; USE FROM Disposition_mim (disposition);
        ENTITY repair SUBTYPE OF (disposition); END_ENTITY;
        END_SCHEMA;",
        extern = [disposition_mim],
    );

    const STATUS: &str = "#1=APPROVAL_STATUS('accepted');";
    const KIND: &str = "#2=CERTIFICATION_TYPE('conformity');";
    const REPAIR: &str = "#3=REPAIR(#1,'weld');";

    fn read(schema: Schema, records: &[&str]) -> Model {
        part21::read(schema, suite::exchange_file(schema, &records.concat())).unwrap().model
    }

    /// Those in the header of a new file, whether it owns its model or borrows it.
    fn names(schema: Schema, model: Model) -> Vec<String> {
        let saved = super::saved_and_loaded(schema, &model);
        assert_eq!(suite::written(&part21::File::new(schema, model)), suite::written(&saved));
        saved.header.schemas
    }

    #[test]
    fn each_module_of_a_call_is_named_if_the_file_needs_it() {
        let names = |schema, records| names(schema, read(schema, records));
        let (first, second) = (disposition_mim::SCHEMA, certification_mim::SCHEMA);

        assert_eq!(names(first, &[STATUS]), ["DISPOSITION_MIM"]);
        assert_eq!(names(second, &[KIND]), ["CERTIFICATION_MIM"]);
        assert_eq!(names(first, &[STATUS, KIND]), ["DISPOSITION_MIM", "CERTIFICATION_MIM"]);
        assert_eq!(names(second, &[STATUS]), ["CERTIFICATION_MIM", "DISPOSITION_MIM"]);
    }

    #[test]
    fn each_module_upstream_is_named_if_the_file_holds_its_entities() {
        let all = read(repairs::SCHEMA, &[STATUS, KIND, REPAIR]);
        assert_eq!(
            names(repairs::SCHEMA, all),
            ["REPAIRS", "DISPOSITION_MIM", "CERTIFICATION_MIM"]
        );

        // This model has never met the call downstream.
        let upstream_only = read(disposition_mim::SCHEMA, &[KIND]);
        assert_eq!(names(repairs::SCHEMA, upstream_only), ["REPAIRS", "CERTIFICATION_MIM"]);
    }

    #[test]
    fn a_file_that_was_read_gains_a_name_with_the_first_such_instance() {
        let text = suite::exchange_file(disposition_mim::SCHEMA, STATUS);
        for keeps_text in [false, true] {
            let reader = part21::Reader::new(disposition_mim::SCHEMA).keep_text(keeps_text);
            let mut file = reader.read(&text).unwrap();
            assert_eq!(suite::written(&file), text);

            file.model.insert(certification_mim::CertificationType { description: "".into() });
            let saved = reader.read(suite::written(&file)).unwrap();
            assert_eq!(saved.header.schemas, ["Disposition_mim", "CERTIFICATION_MIM"]);
        }
    }

    #[test]
    fn a_header_of_another_edition_is_left_alone() {
        let text = suite::exchange_file(certification_mim::SCHEMA, KIND).replace("_mim", "_old");
        let file = part21::read(certification_mim::SCHEMA, &text).unwrap();
        assert_eq!(suite::written(&file), text);
    }
}

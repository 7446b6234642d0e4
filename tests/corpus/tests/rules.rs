//! Validation of the corpus's exchange files.

corpus_tests::corpus_tests! {
    #[test]
    fn rule_verdicts() {
        use express_schema::rules::ViolationKind::{GlobalRule, Where};

        // The rule lists 'center', and EXPRESS compares strings with their case (clause 12.2.1.4).
        const EXCEPTION: &str = "pass-3-box-alignment-CENTER-uppercase-ifc2x3.ifc";
        let files = corpus_tests::files("verdicts/rules");
        assert_eq!(files.len(), 90);
        for path in files {
            let report = corpus_tests::open(&path).model.validate();
            let name = corpus_tests::name(&path);
            let fails = report.violations.iter().any(|violation| matches!(violation.kind, Where | GlobalRule));
            assert_eq!(fails, name.starts_with("fail-") || name == EXCEPTION, "{name}: {report}");
        }
    }

    #[test]
    fn structure_verdicts() {
        use express_schema::part21::ProblemKind::Header;
        use express_schema::rules::ViolationKind::{GlobalRule, Where};

        let files = corpus_tests::files("verdicts/structure");
        assert_eq!(files.len(), 27);
        for path in files {
            let file = corpus_tests::open(&path);
            let name = corpus_tests::name(&path);
            let report = file.model.validate();
            let fails = file.problems.iter().any(|problem| problem.kind == Header)
                || report.violations.iter().any(|violation| !matches!(violation.kind, Where | GlobalRule));
            assert_eq!(fails, name.starts_with("fail-"), "{name}: {report} {:?}", file.problems);
        }
    }

    #[test]
    /// One finding of each rule in the list has been compared with the schema's text and the file.
    fn real_exports_break_only_the_known_rules() {
        let mut list = String::new();
        for path in corpus_tests::files("exchange/step") {
            let file = corpus_tests::open(&path);
            let report = file.validate();
            list += &counts(corpus_tests::name(&path), &report);
            assert_can_be_acted_on(&report, &String::from_utf8_lossy(&std::fs::read(&path).unwrap()));
        }
        suite::assert_snapshot("expected/step_findings.txt", &list);
    }

    #[test]
    /// Edition 2 takes `SIZEOF` of a select that holds one instance, which has no result.
    fn the_nist_files_under_their_own_edition() {
        let mut list = String::new();
        for name in ["nist_ctc_02_asme1_ap242.stp", "nist_ctc_03_asme1_ap242.stp"] {
            let path = corpus_tests::path("exchange/step").join(name);
            let file = express_schema::part21::open(corpus_tests::schemas::ap242e2::SCHEMA, path).unwrap();
            list += &counts(name, &file.validate());
        }
        suite::assert_snapshot("expected/nist_edition_2_findings.txt", &list);
    }

    #[test]
    /// The benchmark of validation shows the same of the larger files.
    fn the_shortcuts_change_nothing_in_a_report() {
        use express_schema::rules::Validator;

        let mut findings = 0;
        for path in ["exchange/step", "exchange/ifc4x3-samples", "verdicts/rules"].into_iter().flat_map(corpus_tests::files) {
            if path.metadata().unwrap().len() > 420_000 {
                continue;
            }
            let model = corpus_tests::open(&path).model;
            let report = model.validate();
            let plain = Validator::new().without_shortcuts().validate(&model);
            assert_eq!(format!("{plain:?}"), format!("{report:?}"), "{}", path.display());
            findings += report.violations.len();
        }
        assert!(findings > 300);
    }

    #[test]
    fn an_open_loop_names_its_edges() {
        use corpus_tests::schemas::ap214e3::*;

        let mut model = corpus_tests::open(&corpus_tests::path("exchange/step/face_recognition_sample_part.stp")).model;
        let before = model.validate();
        let edge = model.all::<OrientedEdge>().find(|edge| edge.edge_start() != edge.edge_end()).unwrap();
        let id = edge.as_instance().id();
        let edge = edge.to_ref();
        model.update(edge, |edge| edge.orientation = !edge.orientation).unwrap();

        let added = model.validate().since(&before);
        assert!(added.violations.iter().any(|it| it.name() == "path.wr1" && it.detail.contains("path_head_to_tail")), "{added}");
        assert!(added.violations.iter().all(|it| it.culprits.contains(&id)), "{added}");
    }

    #[test]
    fn seeded_damage_fires_the_right_rule() {
        use corpus_tests::schemas::ap214e3::*;
        use express_schema::Model;

        let sound = corpus_tests::open(&corpus_tests::path("exchange/step/face_recognition_sample_part.stp")).model;
        let known = sound.validate();
        let fired = |damage: &dyn Fn(&mut Model)| {
            let mut model = sound.clone();
            damage(&mut model);
            let new = model.validate().since(&known).violations;
            new.iter().map(|violation| violation.name()).collect::<Vec<String>>()
        };
        let circle = sound.all::<Circle>().next().unwrap();
        let Axis2Placement::Axis2Placement3d(placement) = circle.position() else { panic!() };
        let axis = sound.get(placement).axis().unwrap();
        let point = sound.get(placement).location();

        let zero = fired(&|model| model.update(axis, |axis| axis.direction_ratios = [0.0; 3].into()).unwrap());
        assert_eq!(zero, ["axis2_placement_3d.wr4", "direction.wr1"]);
        let negative = fired(&|model| model.update(circle.to_ref(), |circle| circle.radius = -1.0).unwrap());
        assert_eq!(negative, ["non_negative_length_measure.wr1", "positive_length_measure.wr1"]);
        let flat = fired(&|model| model.update(point, |point| point.coordinates.truncate(2)).unwrap());
        assert_eq!(flat, ["axis2_placement_3d.wr1", "compatible_dimension.wr1"]);
    }
}

/// A line for each rule that has findings, with their number.
#[cfg(corpus)]
fn counts(name: &str, report: &express_schema::rules::Report) -> String {
    let violated = report.violations.iter().map(|rule| (rule, String::new()));
    let unevaluated = report
        .unevaluated
        .iter()
        .map(|rule| (&rule.rule, format!(" unevaluated: {}", rule.reason)));

    let mut counts = std::collections::BTreeMap::<String, usize>::new();
    for (rule, outcome) in violated.chain(unevaluated) {
        let key = format!("{:?} {}.{}{outcome}", rule.kind, rule.declared_by, rule.label);
        *counts.entry(key).or_default() += 1;
    }
    counts.iter().map(|(rule, count)| format!("{name} x{count} {rule}\n")).collect()
}

#[cfg(corpus)]
fn assert_can_be_acted_on(report: &express_schema::rules::Report, text: &str) {
    let lines: Vec<&str> = text.lines().collect();
    for violation in &report.violations {
        assert!(!violation.detail.is_empty(), "{violation}");
        match violation.id.or(violation.culprits.first().copied()) {
            Some(id) => assert!(
                lines[violation.line.unwrap() - 1].contains(&format!("#{id}")),
                "{violation}"
            ),
            // These rules are about something absent.
            None => assert!(violation.declared_by.ends_with("definition_required"), "{violation}"),
        }
    }

    let summary = report.summary().to_string();
    assert!(summary.lines().all(|line| line.chars().count() <= 80), "{summary}");
}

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
            let (report, name) = (corpus_tests::open(&path).model.validate(), corpus_tests::name(&path));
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
            let (file, name) = (corpus_tests::open(&path), corpus_tests::name(&path));
            let report = file.model.validate();
            let fails = file.problems.iter().any(|problem| problem.kind == Header)
                || report.violations.iter().any(|violation| !matches!(violation.kind, Where | GlobalRule));
            assert_eq!(fails, name.starts_with("fail-"), "{name}: {report} {:?}", file.problems);
        }
    }

    #[test]
    /// One finding of each rule in the list has been compared with the schema's text and the file.
    fn real_exports_break_only_the_known_rules() {
        use std::collections::BTreeMap;

        let mut list = String::new();
        for path in corpus_tests::files("exchange/step") {
            let report = corpus_tests::open(&path).model.validate();
            let violated = report.violations.iter().map(|rule| (rule, String::new()));
            let unevaluated = report.unevaluated.iter().map(|rule| (&rule.rule, format!(" unevaluated: {}", rule.reason)));
            let mut counts: BTreeMap<String, usize> = BTreeMap::new();
            for (rule, outcome) in violated.chain(unevaluated) {
                *counts.entry(format!("{:?} {}.{}{outcome}", rule.kind, rule.declared_by, rule.label)).or_default() += 1;
            }
            list.extend(counts.iter().map(|(rule, count)| format!("{} x{count} {rule}\n", corpus_tests::name(&path))));
        }
        suite::assert_snapshot("expected/step_findings.txt", &list);
    }

    #[test]
    fn seeded_damage_fires_the_right_rule() {
        use corpus_tests::schemas::ap214e3::*;
        use express_schema::Model;

        let sound = corpus_tests::open(&corpus_tests::path("exchange/step/face_recognition_sample_part.stp")).model;
        let known = sound.validate().violations;
        let fired = |damage: &dyn Fn(&mut Model)| {
            let mut model = sound.clone();
            damage(&mut model);
            let new = model.validate().violations.into_iter().filter(|violation| !known.contains(violation));
            new.map(|violation| format!("{}.{}", violation.declared_by, violation.label)).collect::<Vec<String>>()
        };
        let circle = sound.all::<Circle>().next().unwrap();
        let Axis2Placement::Axis2Placement3d(placement) = circle.position() else { panic!() };
        let (axis, point) = (sound.get(placement).axis().unwrap(), sound.get(placement).location());

        let zero = fired(&|model| model.update(axis, |axis| axis.direction_ratios = [0.0; 3].into()).unwrap());
        assert_eq!(zero, ["axis2_placement_3d.wr4", "direction.wr1"]);
        let negative = fired(&|model| model.update(circle.to_ref(), |circle| circle.radius = -1.0).unwrap());
        assert_eq!(negative, ["non_negative_length_measure.wr1", "positive_length_measure.wr1"]);
        let flat = fired(&|model| model.update(point, |point| point.coordinates.truncate(2)).unwrap());
        assert_eq!(flat, ["axis2_placement_3d.wr1", "compatible_dimension.wr1"]);
    }
}

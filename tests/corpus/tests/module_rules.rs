//! Each rule that the three modules interface gives the same verdicts bundled as published.

#[cfg(corpus)]
mod cases {
    /// What the cases refer to. It breaks no rule.
    pub const COMMON: &str = "#1=APPROVAL_STATUS('');#2=APPROVAL(#1,'');#3=OBJECT_ROLE('',$);#4=CALENDAR_DATE(2024,1,1);\
        #5=APPLICATION_CONTEXT('');#6=PRODUCT_CONTEXT('',#5,'');#7=PRODUCT_DEFINITION_CONTEXT('',#5,'');\
        #8=PRODUCT('','',$,(#6));#9=PRODUCT_DEFINITION_FORMATION('A',$,#8);#10=PERSON('','x',$,$,$,$);\
        #11=ORGANIZATION($,'',$);#12=DOCUMENT_TYPE('');#13=COORDINATED_UNIVERSAL_TIME_OFFSET(1,$,.AHEAD.);\
        #14=CERTIFICATION_TYPE('');#15=CERTIFICATION('','',#14);#16=PRODUCT_CATEGORY('',$);#17=PRODUCT_CATEGORY('',$);";

    /// Rules that allow one attached role, name, id or description: the rule, the item, the attachment.
    const AT_MOST_ONE: &[(&str, &str, &str)] = &[
        (
            "certification_assignment.WR1",
            "APPLIED_CERTIFICATION_ASSIGNMENT(#15,())",
            "ROLE_ASSOCIATION(#3,#50)",
        ),
        (
            "approval_assignment.WR1",
            "APPLIED_APPROVAL_ASSIGNMENT(#2,())",
            "ROLE_ASSOCIATION(#3,#50)",
        ),
        ("approval_date_time.WR1", "APPROVAL_DATE_TIME(#4,#2)", "ROLE_ASSOCIATION(#3,#50)"),
        ("approval_role.WR1", "APPROVAL_ROLE('')", "DESCRIPTION_ATTRIBUTE('',#50)"),
        ("organization_role.WR1", "ORGANIZATION_ROLE('')", "DESCRIPTION_ATTRIBUTE('',#50)"),
        (
            "person_and_organization_role.WR1",
            "PERSON_AND_ORGANIZATION_ROLE('')",
            "DESCRIPTION_ATTRIBUTE('',#50)",
        ),
        ("date_role.WR1", "DATE_ROLE('')", "DESCRIPTION_ATTRIBUTE('',#50)"),
        ("date_time_role.WR1", "DATE_TIME_ROLE('')", "DESCRIPTION_ATTRIBUTE('',#50)"),
        ("external_source.WR1", "EXTERNAL_SOURCE(IDENTIFIER(''))", "DESCRIPTION_ATTRIBUTE('',#50)"),
        ("application_context.WR1", "APPLICATION_CONTEXT('')", "DESCRIPTION_ATTRIBUTE('',#50)"),
        ("application_context.WR2", "APPLICATION_CONTEXT('')", "ID_ATTRIBUTE('',#50)"),
        (
            "person_and_organization.WR1",
            "PERSON_AND_ORGANIZATION(#10,#11)",
            "NAME_ATTRIBUTE('',#50)",
        ),
        (
            "person_and_organization.WR2",
            "PERSON_AND_ORGANIZATION(#10,#11)",
            "DESCRIPTION_ATTRIBUTE('',#50)",
        ),
        ("product_definition.WR1", "PRODUCT_DEFINITION('',$,#9,#7)", "NAME_ATTRIBUTE('',#50)"),
        ("product_category.WR1", "PRODUCT_CATEGORY('',$)", "ID_ATTRIBUTE('',#50)"),
        ("group.WR1", "CLASS('',$)", "ID_ATTRIBUTE('',#50)"),
    ];

    /// The rule, the data with a `@` in it, what passes there, and what fails.
    const OTHERS: &[(&str, &str, &[&str], &[&str])] = &[
        ("day_in_month_number.WR1", "#50=CALENDAR_DATE(2024,@,1);", &["1", "31"], &["0", "32"]),
        ("month_in_year_number.WR1", "#50=CALENDAR_DATE(2024,1,@);", &["1", "12"], &["0", "13"]),
        (
            "calendar_date.WR1",
            "#50=CALENDAR_DATE(@);",
            &["2024,29,2", "2000,29,2", "2023,30,6", "2023,31,8"],
            &["2023,29,2", "1900,29,2", "2023,31,6", "2023,31,11", "2023,1,13", "2023,0,1"],
        ),
        ("hour_in_day.WR1", "#50=LOCAL_TIME(@,$,$,#13);", &["0", "23"], &["-1", "24"]),
        ("minute_in_hour.WR1", "#50=LOCAL_TIME(1,@,$,#13);", &["0", "59"], &["-1", "60"]),
        ("second_in_minute.WR1", "#50=LOCAL_TIME(1,1,@,#13);", &["0.", "60."], &["-0.1", "60.1"]),
        ("local_time.WR1", "#50=LOCAL_TIME(1,@,#13);", &["$,$", "1,$", "1,1."], &["$,1."]),
        (
            "coordinated_universal_time_offset.WR1",
            "#50=COORDINATED_UNIVERSAL_TIME_OFFSET(@,$,.AHEAD.);",
            &["0", "23"],
            &["-1", "24"],
        ),
        (
            "coordinated_universal_time_offset.WR2",
            "#50=COORDINATED_UNIVERSAL_TIME_OFFSET(1,@,.AHEAD.);",
            &["$", "59"],
            &["-1", "60"],
        ),
        (
            "coordinated_universal_time_offset.WR3",
            "#50=COORDINATED_UNIVERSAL_TIME_OFFSET(@,.EXACT.);",
            &["0,$", "0,0"],
            &["1,$", "0,30"],
        ),
        ("address.WR1", "#50=ADDRESS($,$,$,$,$,$,$,$,$,$,$,@);", &["'t'"], &["$"]),
        ("person.WR1", "#50=PERSON('',@,$,$,$);", &["'a',$", "$,'a'"], &["$,$"]),
        (
            "person_and_organization_address.WR1",
            "#50=PERSON_AND_ORGANIZATION_ADDRESS('x',$,$,$,$,$,$,$,$,$,$,$,(#11),$,(#10),$);#51=ORGANIZATION($,'',$);#52=PERSON_AND_ORGANIZATION(#10,@);",
            &["#11"],
            &["#51"],
        ),
        (
            "product_definition_formation.UR1",
            "#50=PRODUCT_DEFINITION_FORMATION(@,$,#8);",
            &["'B'"],
            &["'A'"],
        ),
        (
            "product_category_relationship.WR1",
            "#50=PRODUCT_CATEGORY('',$);#51=PRODUCT_CATEGORY_RELATIONSHIP('',$,#16,#17);#52=PRODUCT_CATEGORY_RELATIONSHIP('',$,#17,@);",
            &["#50"],
            &["#16", "#17"],
        ),
        ("document_file.WR1", "#50=DOCUMENT_FILE('','n',$,#12,@,$);", &["''"], &["'n'"]),
        ("document_file.WR2", "#50=DOCUMENT_FILE('','','d',#12,'',@);", &["$"], &["''"]),
        (
            "document_file.WR3",
            "#50=DOCUMENT_FILE('','',$,#12,'',$);#51=DOCUMENT_REPRESENTATION_TYPE(@,#50);",
            &["'digital'", "'physical'"],
            &["'oral'"],
        ),
        (
            "application_context.context_elements",
            "#50=APPLICATION_CONTEXT('');#51=PRODUCT_CONTEXT('',@,'');",
            &["#50"],
            &["#5"],
        ),
        (
            "application_context_element.",
            "#50=(APPLICATION_CONTEXT_ELEMENT('',#5)PRODUCT_CONTEXT('')@);",
            &[""],
            &["PRODUCT_DEFINITION_CONTEXT('')"],
        ),
    ];

    /// Each rule with some data, and whether that violates it.
    pub fn all() -> Vec<(&'static str, String, bool)> {
        let attached = AT_MOST_ONE.iter().flat_map(|&(rule, item, attachment)| {
            let once: String = format!("#50={item};#51={attachment};");
            [(rule, format!("{once}#52={attachment};"), true), (rule, once, false)]
        });
        let others = OTHERS.iter().flat_map(|&(rule, data, passing, failing)| {
            let values = passing
                .iter()
                .map(|value| (value, false))
                .chain(failing.iter().map(|value| (value, true)));
            values.map(move |(value, violates)| (rule, data.replace('@', value), violates))
        });
        attached.chain(others).collect()
    }
}

corpus_tests::corpus_tests! {
    #[test]
    fn every_rule_passes_and_fails_alike() {
        use express_schema::{express_schema, part21};

        let bundled = {
            express_schema!("Certification_mim.exp", "Disposition_mim.exp", "Incomplete_data_reference_mechanism_mim.exp", "Person_organization_assignment_mim.exp");
            disposition_mim::SCHEMA
        };
        let published = {
            express_schema!(
                concat!(env!("CORPUS"), "/clauses/Certification_mim.txt"),
                concat!(env!("CORPUS"), "/clauses/Disposition_mim.txt"),
                concat!(env!("CORPUS"), "/clauses/Incomplete_data_reference_mechanism_mim.txt"),
                concat!(env!("CORPUS"), "/library/modules/10303-1013-mim-person_organization_assignment.exp"),
                search = [concat!(env!("CORPUS"), "/library")],
                warnings = deny,
            );
            disposition_mim::SCHEMA
        };
        for (rule, data, violates) in cases::all() {
            let [ours, theirs] = [bundled, published].map(|schema| {
                let reader = part21::Reader::new(schema).strict(true);
                let report = reader.read(suite::exchange_file(schema, &(cases::COMMON.to_owned() + &data))).unwrap().model.validate();
                assert_eq!(report.unevaluated, []);
                report.violations.iter().map(|found| format!("{}.{}", found.declared_by, found.label)).collect::<Vec<String>>()
            });
            assert_eq!((ours.contains(&rule.to_owned()), &ours), (violates, &theirs), "{rule}: {data}");
        }
    }

    #[test]
    fn no_rule_is_without_a_case() {
        let files = ["Certification_mim.exp", "Disposition_mim.exp", "Incomplete_data_reference_mechanism_mim.exp", "Person_organization_assignment_mim.exp"];
        let analysis = suite::analyze_files("/".as_ref(), &files, &[]);
        let tables = &analysis.tables;
        let program = &analysis.program;
        let of_entities = tables.entities.iter().zip(&program.entities).flat_map(|(entity, rules)| {
            let labels = rules.domain.iter().map(|rule| &rule.label).chain(rules.unique.iter().map(|rule| &rule.label));
            labels.map(|label| (&entity.name, label))
        });
        let of_types = tables.types.iter().zip(&program.types).flat_map(|(ty, rules)| rules.iter().map(|rule| (&ty.name, &rule.label)));
        for (owner, label) in of_entities.chain(of_types) {
            let rule = format!("{owner}.{}", label.as_ref().unwrap());
            assert!(cases::all().iter().any(|case| case.0 == rule), "{rule}");
        }
    }
}

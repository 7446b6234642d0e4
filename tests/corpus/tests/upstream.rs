//! `extern` on published schemas.

#[cfg(corpus)]
mod modules {
    express_schema::express_schema!(
        inline = "SCHEMA inspection; USE FROM automotive_design;
        ENTITY inspected SUBTYPE OF (product_definition_formation); passed : BOOLEAN; END_ENTITY;
        END_SCHEMA;",
        extern = [corpus_tests::schemas::ap214e3],
        warnings = deny,
    );

    express_schema::express_schema!(
        concat!(env!("CORPUS"), "/smrl/modules/disposition/mim.exp"),
        search = [concat!(env!("CORPUS"), "/smrl")],
    );
    express_schema::express_schema!(
        concat!(env!("CORPUS"), "/smrl/modules/certification/mim.exp"),
        search = [concat!(env!("CORPUS"), "/smrl")],
        extern = [disposition_mim],
        warnings = deny,
    );
}

corpus_tests::corpus_tests! {
    #[test]
    fn a_real_file_validates_alike_downstream_and_its_rules_see_a_new_subtype() {
        use express_schema::part21;
        use modules::inspection::*;

        let path = corpus_tests::path("exchange/step/dm1-id-214.stp");
        let plain = corpus_tests::open(&path);
        let mut file = part21::open(SCHEMA, &path).unwrap();
        let before = file.model.validate().violations;
        assert!(file.model == plain.model);
        assert_eq!(before, plain.model.validate().violations);
        assert_eq!(suite::written(&file), suite::written(&plain));

        let version = file.model.all::<ProductDefinitionFormation>().next().unwrap();
        let id = version.id().to_owned();
        let of_product = version.of_product();
        file.model.insert(Inspected { id, description: None, of_product, passed: true });

        let mut added = file.model.validate().violations;
        added.retain(|violation| !before.contains(violation));
        assert!(added.iter().any(|it| it.declared_by == "product_definition_formation" && it.label == "ur1"));
    }

    #[test]
    fn a_module_of_the_library_extends_the_selects_of_another() {
        use modules::certification_mim::*;

        let mut model = express_schema::Model::new();
        let kind = model.insert(CertificationType { description: "".into() });
        let assigned_certification = model.insert(Certification { name: "".into(), purpose: "".into(), kind });
        let items = Default::default();
        let assignment = model.insert(AppliedCertificationAssignment { assigned_certification, items });
        let role = model.insert(modules::disposition_mim::ObjectRole { name: "".into(), description: None });
        let item_with_role = assignment.upcast::<CertificationAssignment>().into();
        model.insert(modules::disposition_mim::RoleAssociation { role, item_with_role });

        assert_eq!(model.get(assignment).role(), Ok(role));
    }
}

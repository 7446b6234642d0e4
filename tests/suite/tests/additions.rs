//! `with` puts schemas on the declarations of a base.

use express_schema::{ExtendSelect, Model, Ref, express_schema, part21};
use express_schema_compiler::{Analysis, Input, Request, analyze, emit, with_stack};

// A long form of an older edition, which has only part of what the modules import.
express_schema!(
    inline = "SCHEMA protocol;
    TYPE label = STRING; END_TYPE;
    TYPE approval_item = SELECT (part); END_TYPE;
    TYPE identification_item = SELECT (part); END_TYPE;
    TYPE role_select = SELECT (approval_assignment); END_TYPE;
    ENTITY part; name : label; END_ENTITY;
    ENTITY tool; END_ENTITY;
    ENTITY approval_status; name : label; END_ENTITY;
    ENTITY approval; status : approval_status; level : label;
    WHERE has_level : level <> ''; END_ENTITY;
    ENTITY approval_assignment ABSTRACT SUPERTYPE; assigned_approval : approval; END_ENTITY;
    ENTITY object_role; name : label; description : label; END_ENTITY;
    ENTITY role_association; role : object_role; item_with_role : role_select; END_ENTITY;
    RULE few_approvals FOR (approval); WHERE wr1 : SIZEOF(approval) < 2; END_RULE;
    END_SCHEMA;",
    with = [
        "Disposition_mim.exp",
        "Certification_mim.exp",
        inline = "SCHEMA plant;
        USE FROM protocol;
        USE FROM Disposition_mim;
        USE FROM a_schema_that_is_not_here (tool);
        ENTITY repair SUBTYPE OF (disposition); uses : tool; END_ENTITY;
        RULE few_approvals FOR (approval); WHERE wr1 : SIZEOF(approval) < 2; END_RULE;
        END_SCHEMA;",
    ],
    warnings = deny,
);
use protocol::*;

fn add_disposition(model: &mut Model, level: &str) -> Ref<Disposition> {
    let status = model.insert(ApprovalStatus { name: "approved".into() });
    model.insert(Disposition { status, level: level.into() })
}

fn header_of(model: &Model) -> Vec<String> {
    let text = suite::text_of(SCHEMA, model).unwrap();
    let file = part21::Reader::new(SCHEMA).strict(true).read(&text).unwrap();
    assert_eq!(&file.model, model);
    assert_eq!(text.matches("DATA").count(), 1);
    assert_eq!(suite::written(&file), text);
    file.header.schemas
}

fn analyze_with(base: &str, addition: &str) -> Analysis {
    let request = Request {
        inputs: vec![Input::Inline(format!("SCHEMA base; {base} END_SCHEMA;"))],
        with: vec![Input::Inline(format!("SCHEMA mine; {addition} END_SCHEMA;"))],
        ..Request::default()
    };
    with_stack(|| analyze(&request)).unwrap()
}

#[test]
fn an_added_subtype_is_of_the_bases_entity_and_each_rule_runs_once() {
    let mut model = Model::new();
    add_disposition(&mut model, "");
    add_disposition(&mut model, "scrap");

    assert_eq!(model.all::<Approval>().count(), 2);
    let violations = model.validate().violations;
    let rules: Vec<&str> = violations.iter().map(|found| found.declared_by.as_str()).collect();
    assert_eq!(rules, ["approval", "few_approvals"]);
}

#[test]
fn an_extension_reaches_a_closed_select() {
    let mut model = Model::new();
    let disposition = add_disposition(&mut model, "scrap");
    let part = model.insert(Part { name: "bracket".into() });
    let role = model.insert(IdentificationRole { name: "number".into(), description: None });
    let items = [disposition.into(), part.into()].into();
    let assignment =
        model.insert(AppliedIdentificationAssignment { assigned_id: "7".into(), role, items });

    let items = model.get(assignment).items();
    assert_eq!(items[0], IdentificationItem::Disposition(disposition));
    assert_eq!(items[1], IdentificationItem::Part(part));
    assert!(model.validate().is_valid());
}

#[test]
fn a_select_that_a_module_declares_extensible_takes_a_derive() {
    #[derive(ExtendSelect, Debug, Clone, PartialEq)]
    #[express(based_on = ApprovalItem)]
    enum Approved {
        Tool(Ref<Tool>),
    }

    let mut model = Model::new();
    let assigned_approval = add_disposition(&mut model, "scrap").upcast();
    let tool = Approved::Tool(model.insert(Tool {}));
    let items = [tool.clone().into()].into();
    let assignment = model.insert(AppliedApprovalAssignment { assigned_approval, items });
    assert_eq!(model.get(assignment).items().remove(0).try_into(), Ok(tool));
}

#[test]
fn a_pruned_select_regains_an_added_item_and_added_rules_know_the_bases_entities() {
    let mut model = Model::new();
    let kind = model.insert(CertificationType { description: "".into() });
    let assigned_certification =
        model.insert(Certification { name: "".into(), purpose: "".into(), kind });
    let items = Default::default();
    let assignment = model.insert(AppliedCertificationAssignment { assigned_certification, items });
    let role = model.insert(ObjectRole { name: "release".into(), description: "".into() });
    let item_with_role = RoleSelect::CertificationAssignment(assignment.upcast());

    model.insert(RoleAssociation { role, item_with_role: item_with_role.clone() });
    assert_eq!(model.get(assignment).role(), Ok(role));

    model.insert(RoleAssociation { role, item_with_role });
    let violations = model.validate().violations;
    assert!(violations.iter().any(|found| found.declared_by == "certification_assignment"));
}

#[test]
fn the_header_names_the_schemas_whose_entities_the_file_holds() {
    let mut model = Model::new();
    let uses = model.insert(Tool {});
    let status = model.insert(ApprovalStatus { name: "approved".into() });
    assert_eq!(header_of(&model), ["PROTOCOL"]);

    let kind = model.insert(CertificationType { description: "".into() });
    assert_eq!(header_of(&model), ["PROTOCOL", "CERTIFICATION_MIM"]);

    model.remove(kind).unwrap();
    model.insert(Repair { status, level: "weld".into(), uses });
    assert_eq!(header_of(&model), ["PROTOCOL", "DISPOSITION_MIM", "PLANT"]);
}

#[test]
fn a_declaration_that_says_more_than_the_bases_does_not_fit() {
    let base = "TYPE t = STRING; END_TYPE; TYPE s = SELECT (a); END_TYPE; ENTITY a; END_ENTITY;
        ENTITY e; n : INTEGER; WHERE wr1 : n > 0; END_ENTITY;";
    for (addition, difference) in [
        ("TYPE e = STRING; END_TYPE;", "this is a type, and that is an entity"),
        ("ENTITY e; m : INTEGER; END_ENTITY;", "their explicit attributes differ"),
        ("ENTITY e; n : REAL; END_ENTITY;", "the types of `n` differ"),
        ("ENTITY e; n : OPTIONAL INTEGER; END_ENTITY;", "`n` is OPTIONAL in only one of them"),
        ("ENTITY e; n : INTEGER; WHERE wr1 : n > 1; END_ENTITY;", "that lacks the rule `n > 1`"),
        ("ENTITY e; n : INTEGER; UNIQUE n; END_ENTITY;", "that lacks a UNIQUE rule"),
        ("ENTITY e; n : INTEGER; DERIVE m : REAL := n; END_ENTITY;", "that has no attribute `m`"),
        (
            "USE FROM base (a); ENTITY e SUBTYPE OF (a); n : INTEGER; END_ENTITY;",
            "supertypes differ",
        ),
        ("TYPE t = STRING(8); END_TYPE;", "their underlying types differ"),
        ("USE FROM base (e); TYPE s = SELECT (e); END_TYPE;", "that has no item `e`"),
    ] {
        let analysis = analyze_with(base, addition);
        let messages = suite::messages(&analysis);
        assert!(matches!(messages[..], [only] if only.ends_with(difference)), "{messages:?}");
    }

    let retyped = analyze_with(base, "ENTITY E; N : integer; WHERE positive : (n>0); END_ENTITY;");
    assert_eq!((retyped.reports.len(), retyped.tables.entities.len()), (0, 2));
}

#[test]
fn an_added_schema_keeps_its_own_function() {
    let function = |result: u32| format!("FUNCTION f : INTEGER; RETURN ({result}); END_FUNCTION;");
    let analysis = analyze_with(&function(1), &function(2));
    assert_eq!((analysis.reports.len(), analysis.program.algorithms.len()), (0, 2));
}

#[test]
fn the_page_of_a_module_says_how_each_schema_in_it_is_used() {
    let request = Request {
        inputs: vec![Input::File("Incomplete_data_reference_mechanism_mim.exp".into())],
        with: vec![Input::File("Disposition_mim.exp".into())],
        ..Request::default()
    };
    let analysis = with_stack(|| analyze(&request)).unwrap();
    let page = emit::emit(&analysis, &emit::Options::default()).remove(0).documentation;

    let (base, added) = page.split_once("# With `Disposition_mim`").unwrap();
    assert!(
        base.contains("the id 'reference'") && added.contains("Insert a disposition"),
        "{page}"
    );
}

//! What the generated rustdoc says.

use express_schema_compiler::Analysis;
use express_schema_compiler::emit::{Module, Options, emit, find_items};
use syn::{Attribute, Expr, Item, Lit, Meta};

fn documented(analysis: &Analysis) -> Module {
    emit(analysis, &Options { is_for_rustdoc: true, ..Options::default() }).remove(0)
}

fn disposition_mim() -> Analysis {
    suite::analyze_files("".as_ref(), &["Disposition_mim.exp"], &[])
}

/// The page of the struct or enum `name`.
fn page(module: &Module, name: &str) -> String {
    let attributes = |item: Item| match item {
        Item::Struct(item) if item.ident == name => Some(item.attrs),
        Item::Enum(item) if item.ident == name => Some(item.attrs),
        _ => None,
    };
    let items = syn::parse_file(&module.body).unwrap().items;
    let attributes: Vec<Attribute> = items.into_iter().find_map(attributes).unwrap();

    let Meta::NameValue(doc) = &attributes[0].meta else { panic!("{name} has no page") };
    let Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) = &doc.value else { panic!() };
    text.value()
}

fn diagram(page: &str) -> &str {
    page.lines().find(|line| line.starts_with("<svg")).unwrap()
}

#[track_caller]
fn assert_in_order(page: &str, parts: &[&str]) {
    let mut rest = page;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in\n{page}")).1;
    }
}

#[test]
fn a_disposition_leads_to_its_subject_its_person_and_its_date() {
    let page = page(&documented(&disposition_mim()), "Disposition");
    assert_in_order(
        &page,
        &[
            "# Referred to by",
            "(struct@AppliedDescriptionTextAssignment)`.items`, through [`DescriptionItem`]",
            "As any [`Approval`](struct@Approval):",
            "`.assigned_approval`, in [`AppliedApprovalAssignment`]",
            "(struct@ApprovalDateTime)`.dated_approval`",
            "(struct@ApprovalPersonOrganization)`.authorized_approval`",
        ],
    );

    for destination in ["struct@Approval", "struct@ApprovalStatus", "struct@ApprovalDateTime"] {
        assert!(diagram(&page).contains(&format!("</text>]({destination})")), "{destination}");
    }
}

#[test]
fn a_module_opens_with_what_its_schema_declares() {
    let page = documented(&disposition_mim()).documentation;
    let list = page.split("\n\n").nth(2).unwrap();
    assert_in_order(list, &["- Entities: [`Disposition`](struct@Disposition)\n- Types: "]);
}

#[test]
fn a_select_says_what_converts_into_it() {
    let analysis = suite::analyze_text(
        "SCHEMA s; TYPE mass = REAL; END_TYPE;
        TYPE inner = SELECT (part, mass); END_TYPE; TYPE outer = SELECT (inner); END_TYPE;
        ENTITY part; about : LIST OF outer; END_ENTITY; END_SCHEMA;",
    );
    let module = documented(&analysis);
    assert_in_order(
        &page(&module, "Outer"),
        &["`Outer::of`", "(struct@Part)", "(enum@Inner)", "(type@Mass)", "# Held by", "`.about`"],
    );
    assert_in_order(&page(&module, "Part"), &["`.about`, through [`Outer`](enum@Outer)"]);
}

#[test]
fn a_page_stays_small_however_many_relatives_there_are() {
    let relative = |n: u32| {
        format!(
            "ENTITY sub{n} SUBTYPE OF (item); END_ENTITY; ENTITY user{n}; it : item; END_ENTITY;"
        )
    };
    let relatives: String = (0..300).map(relative).collect();
    let text = format!("SCHEMA s; ENTITY item; END_ENTITY; {relatives} END_SCHEMA;");
    let module = documented(&suite::analyze_text(&text));

    let item = page(&module, "Item");
    assert_eq!(diagram(&item).matches("<rect").count(), 15);
    assert_in_order(diagram(&item), &["292 more", "296 more"]);
    assert_eq!(item.matches("`.it`").count(), 300);
    assert_in_order(&page(&module, "Sub7"), &["As any [`Item`](struct@Item): 300 more"]);
}

#[test]
fn what_only_leaves_out_is_named_without_a_link() {
    let analysis = disposition_mim();
    let only = find_items(&analysis, "disposition").ok();
    let module = emit(&analysis, &Options { only, is_for_rustdoc: true, ..Options::default() });
    assert_in_order(&page(&module[0], "Disposition"), &["- `approval_date_time.dated_approval`"]);
}

#[test]
fn a_build_gets_no_diagram_and_no_link() {
    let module = emit(&disposition_mim(), &Options::default()).remove(0);
    for text in [&module.body, &module.documentation] {
        assert!(!text.contains("<svg") && !text.contains("struct@"));
    }
    assert_in_order(&page(&module, "Disposition"), &["ENTITY disposition"]);
}

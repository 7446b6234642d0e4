//! Records a disposition and a certification on the version of a part.
//!
//! It compiles on each application protocol. An attribute that is optional in only some of them is
//! left at its default.

use express_schema::{Model, Ref};

use super::step::*;

type Version = Ref<ProductDefinitionFormation>;

/// Returns the version that it chose, unless the model has none.
pub fn record(model: &mut Model) -> Option<Version> {
    let version = model.all::<ProductDefinitionFormation>().next()?.to_ref();
    let time = add_time(model);
    let disposition = add_disposition(model, version);
    let sign_off = sign(model, disposition);
    let dated =
        model.insert(ApprovalDateTime { date_time: time.into(), dated_approval: disposition });
    let certification = add_certification(model, version);

    // The protocols ask for different paperwork.
    if SCHEMA.name().eq_ignore_ascii_case("config_control_design") {
        let items = [certification.into()].into();
        model.insert(CcDesignApproval { assigned_approval: disposition, items });

        let role = model.insert(DateTimeRole { name: "certification_date".into() });
        let items = [certification.into()].into();
        model.insert(CcDesignDateAndTimeAssignment { assigned_date_and_time: time, role, items });
    } else {
        let role = model.insert(ObjectRole::required("actual"));
        model.insert(RoleAssociation { role, item_with_role: dated.into() });

        let role = model.insert(DateTimeRole { name: "sign off".into() });
        let items = [sign_off.into()].into();
        model.insert(AppliedDateAndTimeAssignment { assigned_date_and_time: time, role, items });
    }
    Some(version)
}

fn add_disposition(model: &mut Model, version: Version) -> Ref<Approval> {
    let status = model.insert(ApprovalStatus { name: "approved".into() });
    let disposition = model.insert(Disposition { status, level: "use as is".into() });

    let description =
        model.insert(DescriptionText { description: "The bore is 0.02 mm too wide.".into() });
    let items = [disposition.into()].into();
    model.insert(AppliedDescriptionTextAssignment { description, items });

    let assigned_approval = disposition.upcast();
    model.insert(AppliedApprovalAssignment { assigned_approval, items: [version.into()].into() });
    assigned_approval
}

/// Says who decided.
fn sign(model: &mut Model, approval: Ref<Approval>) -> Ref<ApprovalPersonOrganization> {
    let person = Person { last_name: Some("Example".into()), ..Person::required("inspector-7") };
    let the_person = model.insert(person);
    let the_organization = add_organization(model, "Example Machines");
    let inspector = model.insert(PersonAndOrganization { the_person, the_organization });

    let role = model.insert(ApprovalRole { role: "inspector".into() });
    model.insert(ApprovalPersonOrganization {
        person_organization: inspector.into(),
        authorized_approval: approval,
        role,
    })
}

fn add_certification(model: &mut Model, version: Version) -> Ref<Certification> {
    let kind = model.insert(CertificationType { description: "part_supplier".into() });
    let certification =
        model.insert(Certification { name: "C-4".into(), purpose: "release".into(), kind });
    let items = [version.into()].into();
    model.insert(AppliedCertificationAssignment { assigned_certification: certification, items });

    let assigned_organization = add_organization(model, "Example Castings");
    let role = model.insert(OrganizationRole { name: "supplier".into() });
    let items = [certification.into()].into();
    model.insert(AppliedOrganizationAssignment { assigned_organization, role, items });
    certification
}

fn add_organization(model: &mut Model, name: &str) -> Ref<Organization> {
    model.insert(Organization { id: None, name: name.into(), description: Default::default() })
}

fn add_time(model: &mut Model) -> Ref<DateAndTime> {
    let day =
        model.insert(CalendarDate { year_component: 2025, day_component: 14, month_component: 3 });
    let zone = model.insert(CoordinatedUniversalTimeOffset::required(1, AheadOrBehind::Ahead));
    let time_component =
        model.insert(LocalTime { minute_component: Some(30), ..LocalTime::required(9, zone) });
    model.insert(DateAndTime { date_component: day.upcast(), time_component })
}

//! The short spellings, beside helpers that a program had written before they came.

use express_schema::{AnyRef, Model, Ref, Value, express_schema};

express_schema!("Disposition_mim.exp");
use disposition_mim::*;

express_schema!(
    inline = "SCHEMA values;
    TYPE whole = INTEGER; END_TYPE;
    TYPE simple = SELECT (whole); END_TYPE;
    TYPE any_value = SELECT (simple); END_TYPE;
    ENTITY argument; next : OPTIONAL argument; END_ENTITY;
    END_SCHEMA;"
);

impl Person {
    fn new(id: &str) -> Self {
        Self { last_name: Some("Example".into()), ..Self::required(id) }
    }
}

impl PersonOrganizationSelect {
    fn of(person: Ref<Person>) -> Self {
        Self::Person(person)
    }

    fn to_ref(&self) -> &'static str {
        "its own"
    }
}

#[test]
fn a_dated_disposition_is_written_and_found() {
    let mut model = Model::new();
    let status = model.insert(ApprovalStatus { name: "accepted".into() });
    let disposition = model.insert(Disposition { status, level: "use as is".into() });
    let day =
        model.insert(CalendarDate { year_component: 2025, month_component: 3, day_component: 14 });
    let date_time = DateTimeSelect::of(day);
    model.insert(ApprovalDateTime { date_time, dated_approval: disposition.upcast() });

    let dated = model.referrers::<ApprovalDateTime>(disposition).next().unwrap();
    assert_eq!(dated.dated_approval().get(&model).status().get(&model).name(), "accepted");

    let target: Option<AnyRef> = dated.date_time().to_ref();
    let value: Value<'_> = dated.date_time().to_value();
    assert_eq!(target, Some(day.into()));
    assert_eq!(value, Value::from(day));
}

#[test]
fn a_program_keeps_its_own_methods() {
    let person = Model::new().insert(Person::new("P-1"));
    assert_eq!(PersonOrganizationSelect::of(person).to_ref(), "its own");
}

#[test]
fn glob_imports_bring_no_new_name() {
    use express_schema::*;
    use values::{Simple::*, *};

    assert_eq!(AnyValue::Whole(3), AnyValue::Simple(Whole(3)));

    let mut model = Model::new();
    let last = model.insert(Argument::required());
    assert!(OptionalRef::get(last.get(&model).next(), &model).is_none());
}

#[test]
fn a_select_is_followed_and_a_value_displayed() {
    let mut model = Model::new();
    let day =
        model.insert(CalendarDate { year_component: 2025, month_component: 3, day_component: 14 });

    let found = model.get_as::<CalendarDate>(Some(DateTimeSelect::of(day)));
    assert_eq!(found.map(|day| day.day_component()), Some(14));
    assert_eq!(Value::from(2.5).to_string(), "2.5");
}

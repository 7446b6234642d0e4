//! The evaluator: the whole language, derived attributes, and what cannot be evaluated.

use std::ops::ControlFlow;

use express_schema::rules::{UnevaluatedKind as Kind, Validator};
use express_schema::{ErrorKind, Model, express_schema, part21};

express_schema!("language.exp", warnings = deny, lints = allow);

express_schema!(warnings = allow, inline = "SCHEMA s;
    ENTITY vector; ratios : LIST OF REAL;
    DERIVE dim : INTEGER := SIZEOF(ratios); doubled : vector := vector([2 * ratios[1]]);
        last : REAL := ratios[3]; inverse_first : REAL := 1 / ratios[1]; END_ENTITY;
    ENTITY node; next : OPTIONAL node;
    DERIVE depth : INTEGER := NVL(next.depth, 0) + 1;
    WHERE derived : depth > 0; recursive : walk(SELF) > 0; END_ENTITY;
    ENTITY trouble; n : INTEGER;
    WHERE endless : spin(n); doubling : grow(n); nesting : nest(n); huge : SIZEOF([0 : 9999999999]) > 0;
        misspelt : nn > 0; broken : n > > 0; divides : 1 / (n - n) > 0; sound : n > 5; END_ENTITY;
    FUNCTION walk(at : node) : INTEGER; IF EXISTS(at) THEN RETURN (1 + walk(at.next)); END_IF; RETURN (0); END_FUNCTION;
    FUNCTION spin(n : INTEGER) : BOOLEAN; REPEAT; ; END_REPEAT; RETURN (TRUE); END_FUNCTION;
    FUNCTION grow(n : INTEGER) : BOOLEAN; LOCAL s : STRING := 'x'; END_LOCAL; REPEAT; s := s + s; END_REPEAT; END_FUNCTION;
    FUNCTION nest(n : INTEGER) : BOOLEAN; LOCAL g : GENERIC := 1; END_LOCAL; REPEAT; g := [g, g]; END_REPEAT; END_FUNCTION;
END_SCHEMA;");
use s::*;

#[test]
fn every_operator_statement_and_built_in() {
    let data = "#1=PAIR('one',(1,2));#2=PAIR('one',(1,2));#3=USER(#1,(#1));\
        #4=HOLDS(#1,#2,POSITIVE_DISTANCE(2.),(5,6),('x','y'),.MIDDLE.,$);";
    let reader = part21::Reader::new(language::SCHEMA).strict(true);
    let check = |data: &str| {
        reader.read(suite::exchange_file(language::SCHEMA, data)).unwrap().model.validate()
    };
    assert!(check(data).is_valid(), "{}", check(data));
    let labels: Vec<String> = check(&data.replace(".MIDDLE.", ".LOW."))
        .violations
        .into_iter()
        .map(|found| found.label)
        .collect();
    assert_eq!(labels, ["enumerations"]);
}

#[test]
fn a_derived_getter_is_right_after_any_change() {
    let mut model = Model::new();
    let vector = model.insert(Vector { ratios: [0.0, 2.0].into() });
    assert_eq!(model.get(vector).dim(), Ok(2));
    assert_eq!(model.get(vector).last().unwrap_err().kind(), ErrorKind::Indeterminate);
    let error = model.get(vector).inverse_first().unwrap_err();
    assert_eq!(
        error.to_string(),
        "`vector.inverse_first` of #1 cannot be evaluated: it divides by zero"
    );
    model.update(vector, |vector| vector.ratios = [4.0, 5.0, 6.0].into()).unwrap();
    assert_eq!((model.get(vector).dim(), model.get(vector).last()), (Ok(3), Ok(6.0)));
    assert_eq!(model.get(vector).as_instance().evaluate("DIM"), Ok(3.into()));
}

#[test]
fn a_constructed_instance_is_readable_until_the_next_change() {
    let mut model = Model::new();
    let vector = model.insert(Vector { ratios: [1.5].into() });
    let doubled = model.get(vector).doubled().unwrap();
    assert_eq!(model.get(model.get(doubled).doubled().unwrap()).ratios(), [6.0]);
    assert_eq!(model.update(doubled, |_| ()).unwrap_err().kind(), ErrorKind::ReadOnly);
    let copy = model.insert(model.get(doubled).to_entity().unwrap());
    assert_eq!((model.len(), model.get(copy).ratios()), (2, [3.0].into()));
    assert_eq!(model.try_get(doubled).unwrap_err().kind(), ErrorKind::ForeignRef);
}

#[test]
fn long_chains_are_evaluated_and_cycles_are_not() {
    let mut model = Model::new();
    let first = model.insert(Node { next: None });
    let last = (1..2000).fold(first, |next, _| model.insert(Node { next: Some(next) }));
    assert_eq!(model.get(last).depth(), Ok(2000));
    assert!(model.validate_instance(last).unwrap().is_valid());

    model.update(first, |node| node.next = Some(last)).unwrap();
    assert_eq!(model.get(last).depth().unwrap_err().kind(), ErrorKind::Unevaluated);
    let report = model.validate_instance(last).unwrap();
    assert_eq!(
        report.unevaluated.iter().map(|rule| rule.kind).collect::<Vec<_>>(),
        [Kind::Limit; 2]
    );
}

#[test]
fn what_cannot_be_evaluated_is_listed_with_its_reason() {
    let mut model = Model::new();
    model.insert(Trouble { n: 1 });
    let report = Validator::new().step_limit(100_000).validate(&model);
    let found: Vec<_> =
        report.unevaluated.iter().map(|rule| (&*rule.rule.label, rule.kind)).collect();
    let limit = Kind::Limit;
    let fault = Kind::SchemaFault;
    assert_eq!(
        found,
        [
            ("endless", limit),
            ("doubling", limit),
            ("nesting", limit),
            ("huge", limit),
            ("misspelt", fault),
            ("broken", fault),
            ("divides", Kind::InvalidOperation)
        ]
    );
    assert!(report.unevaluated[4].reason.contains("`nn`"));
    assert_eq!((report.violations.len(), &*report.violations[0].label), (1, "sound"));
}

#[test]
fn a_rule_on_a_damaged_instance_has_not_passed() {
    let file =
        part21::read(SCHEMA, suite::exchange_file(SCHEMA, "#1=NODE(#9);#2=NODE(#1);#3=NODE(?);"))
            .unwrap();
    let report = file.model.validate();
    assert_eq!(
        report.unevaluated.iter().filter(|rule| rule.kind == Kind::DamagedInstance).count(),
        6,
        "{report}"
    );
}

#[test]
fn progress_is_reported_and_an_endless_rule_can_be_cancelled() {
    let mut model = Model::new();
    (0..1000).for_each(|_| _ = model.insert(Node { next: None }));
    let mut seen = Vec::new();
    let note = |progress: express_schema::rules::Progress| {
        seen.push((progress.done, progress.total));
        ControlFlow::Continue(())
    };
    assert!(Validator::new().on_progress(note).validate(&model).is_valid());
    assert!(seen.is_sorted() && seen.len() > 2 && seen.last() == Some(&(1000, 1000)));

    let mut model = Model::new();
    model.insert(Trouble { n: 1 });
    let mut calls = 0..3;
    let stop_soon = |_| calls.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()));
    let report = Validator::new().step_limit(u64::MAX).on_progress(stop_soon).validate(&model);
    assert!(report.is_cancelled && !report.is_valid());
}

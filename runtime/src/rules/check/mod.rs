//! Goes through a population and its constraints, and records what the evaluator says of each.

mod instance;
mod population;
mod subtypes;
mod values;

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use express_schema_tables::ExpressionId;
use express_schema_tables::code::DomainRule;

use super::eval::{Evaluator, Outcome};
use super::value::Datum;
use super::{Progress, Report, Unevaluated, UnevaluatedKind, Violation, ViolationKind};
use crate::Logical;
use crate::hash::HashMap;
use crate::population::Population;
use crate::schema::Unit;

/// Instances checked between two calls of the progress callback.
const INSTANCES_PER_CALL: usize = 256;
/// After a rule has reached a limit this often, it gets a thousandth of the steps. An endless loop
/// would otherwise cost the whole limit for every instance.
const STRIKES: u32 = 3;

/// Checks the instance in the slot `only`, or else everything.
pub fn run(
    population: &Population,
    only: Option<u32>,
    step_limit: u64,
    stack: usize,
    on_progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Report {
    let slots: Vec<u32> = only.map_or_else(|| population.slots().collect(), |slot| vec![slot]);
    let units = &population.units;
    let constraints = |unit: &&'static Unit| {
        population::constraints(unit, only.map(|slot| &**population.shape(slot)))
    };
    let constraints: Vec<_> = units.iter().map(constraints).collect();
    let total = slots.len() + constraints.iter().map(Vec::len).sum::<usize>();

    let (done, is_cancelled, on_progress) =
        (Cell::new(0), Cell::new(false), RefCell::new(on_progress));
    let goes_on = || {
        is_cancelled.set(
            is_cancelled.get()
                || on_progress.borrow_mut()(Progress { done: done.get(), total }).is_break(),
        );
        !is_cancelled.get()
    };
    let evaluator = |(unit, is_lenient)| {
        let mut evaluator = Evaluator::new(population, unit, stack, Some(&goes_on));
        evaluator.is_lenient = is_lenient;
        evaluator
    };
    let mut checker = Checker {
        population,
        evaluators: units
            .iter()
            .map(|&unit| [(unit, false), (unit, true)].map(evaluator))
            .collect(),
        step_limit,
        strikes: HashMap::default(),
        plans: population.shapes.iter().map(|_| None).collect(),
        report: Report::default(),
    };
    for &slot in &slots {
        if is_cancelled.get() || done.get() % INSTANCES_PER_CALL == 0 && !goes_on() {
            break;
        }
        checker.instance(slot);
        done.set(done.get() + 1);
    }
    for (&unit, constraint) in units
        .iter()
        .zip(constraints)
        .flat_map(|(unit, all)| all.into_iter().map(move |one| (unit, one)))
    {
        if !goes_on() {
            break;
        }
        checker.constraint(unit, constraint, only);
        done.set(done.get() + 1);
    }
    let report = Report { is_cancelled: is_cancelled.get(), ..std::mem::take(&mut checker.report) };
    goes_on();
    report
}

struct Checker<'m> {
    population: &'m Population,
    /// For each unit of the population, a strict one and a lenient one. They remember apart.
    evaluators: Vec<[Evaluator<'m>; 2]>,
    step_limit: u64,
    strikes: HashMap<(&'static Unit, ExpressionId), u32>,
    /// For each shape of the population, once it has been met.
    plans: Vec<Option<std::rc::Rc<instance::Plan>>>,
    report: Report,
}

/// A constraint, named as a report names it.
#[derive(Clone)]
struct Constraint {
    kind: ViolationKind,
    declared_by: &'static str,
    label: &'static str,
    text: std::borrow::Cow<'static, str>,
}

impl Constraint {
    fn of_rule(
        kind: ViolationKind,
        declared_by: &'static str,
        label: &'static Option<String>,
        text: &'static str,
    ) -> Self {
        Self { kind, declared_by, label: label.as_deref().unwrap_or_default(), text: text.into() }
    }

    fn violation(self, id: Option<u64>, entity: String, detail: String) -> Violation {
        let (declared_by, label) = (self.declared_by.to_owned(), self.label.to_owned());
        Violation {
            kind: self.kind,
            id,
            entity,
            declared_by,
            label,
            text: self.text.into_owned(),
            detail,
        }
    }
}

/// What a check found: `Ok(None)` if the constraint holds, or else what was there instead.
type Verdict = Outcome<Option<String>>;

fn verdict(value: Outcome<Datum<'_>>) -> Verdict {
    Ok((Evaluator::truth(&value?)? == Logical::False).then(String::new))
}

impl<'m> Checker<'m> {
    /// The strict evaluator of `unit`, with a fresh allowance of steps.
    fn evaluator(&mut self, unit: &'static Unit) -> &mut Evaluator<'m> {
        let steps = self.step_limit;
        let [strict, _] = self.evaluators(unit);
        strict.begin(steps);
        strict
    }

    fn evaluators(&mut self, unit: &'static Unit) -> &mut [Evaluator<'m>; 2] {
        let index = self.population.units.iter().position(|&known| known == unit);
        &mut self.evaluators[index.unwrap_or_default()]
    }

    fn domain_rule(&mut self, unit: &'static Unit, rule: &DomainRule, this: &Datum<'m>) -> Verdict {
        let is_suspect =
            !self.strikes.is_empty() && self.strikes.get(&(unit, rule.condition)) >= Some(&STRIKES);
        let steps = self.step_limit / if is_suspect { 1000 } else { 1 };
        let ask = |evaluator: &mut Evaluator<'m>| {
            evaluator.begin(steps);
            verdict(evaluator.formula(rule.condition, this))
        };
        let [strict, lenient] = self.evaluators(unit);
        let stop = match ask(strict) {
            Err(stop) => stop,
            decided => return decided,
        };
        // A rule that reads a missing value has not passed, but it is violated if it is FALSE of `?`.
        if stop.kind() == UnevaluatedKind::DamagedInstance
            && let violated @ Ok(Some(_)) = ask(lenient)
        {
            return violated;
        }
        *self.strikes.entry((unit, rule.condition)).or_default() +=
            u32::from(stop.kind() == UnevaluatedKind::Limit);
        Err(stop)
    }

    /// Records a verdict on the instance in `slot`.
    #[inline]
    fn judge(&mut self, slot: u32, verdict: Verdict, constraint: impl FnOnce() -> Constraint) {
        let population = self.population;
        self.record(verdict, |detail| {
            constraint().violation(Some(population.id(slot)), population.shape(slot).name(), detail)
        });
    }

    #[inline]
    fn record(&mut self, verdict: Verdict, violation: impl FnOnce(String) -> Violation) {
        match verdict {
            Ok(None) => {}
            Ok(Some(detail)) => self.report.violations.push(violation(detail)),
            Err(stop) if stop.is_cancelled() => {}
            Err(stop) => {
                let (rule, reason) = (violation(String::new()), stop.reason().to_owned());
                self.report.unevaluated.push(Unevaluated { rule, kind: stop.kind(), reason });
            }
        }
    }
}

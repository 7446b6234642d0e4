//! One thread's evaluators, and the findings of the job that it is on.

use std::rc::Rc;

use express_schema_storage::Logical;
use express_schema_storage::hash::HashMap;
use express_schema_storage::population::Population;
use express_schema_storage::schema::Linked;
use express_schema_tables::ExpressionId;
use express_schema_tables::code::DomainRule;

use super::Options;
use super::checklist::Checklist;
use super::constraint::{Constraint, Verdict};
use crate::eval::{Evaluator, Explanation, Outcome, Settings};
use crate::value::Datum;
use crate::{Report, Unevaluated, UnevaluatedKind, Violation};

/// After a rule has reached a limit this often, it gets a thousandth of the steps. An endless loop
/// would otherwise cost the whole limit for every instance.
const STRIKES: u32 = 3;
/// An explanation evaluates the parts of a rule again, and may take this many times its steps.
pub const EXPLAINING: u64 = 8;

pub struct Checker<'m> {
    pub population: &'m Population,
    pub options: &'m Options,
    settings: Settings<'m>,
    /// Each is made on first use.
    evaluators: Vec<Reader<'m>>,
    /// For each shape of the population, once it has been met.
    checklists: Vec<Option<Rc<Checklist>>>,

    strikes: HashMap<(Linked, ExpressionId), u32>,
    pub report: Report,
    pub has_reached_limit: bool,
    pub is_interrupted: bool,
}

/// What a required attribute that has no value does to a rule.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// It stops it.
    Strict,
    /// It reads as `?`.
    Lenient,
}

/// The two readings of a unit give different results, so they remember apart.
struct Reader<'m> {
    unit: Linked,
    reading: Reading,
    evaluator: Evaluator<'m>,
}

/// A `WHERE` rule that is `FALSE` of a value, and has yet to be explained.
pub struct Breach<'m> {
    unit: Linked,
    reading: Reading,
    condition: ExpressionId,
    this: Datum<'m>,
}

impl<'m> Checker<'m> {
    pub fn new(population: &'m Population, options: &'m Options, settings: Settings<'m>) -> Self {
        Self {
            population,
            options,
            settings,
            evaluators: Vec::new(),
            checklists: vec![None; population.shapes().len()],
            strikes: HashMap::default(),
            report: Report::default(),
            has_reached_limit: false,
            is_interrupted: false,
        }
    }

    /// Hands over the findings, and forgets all that could bear on the next job.
    pub fn finish_job(&mut self) -> Report {
        for reader in &mut self.evaluators {
            reader.evaluator.forget();
        }
        self.strikes.clear();
        self.has_reached_limit = false;
        std::mem::take(&mut self.report)
    }

    pub fn checklist(&mut self, slot: u32) -> Rc<Checklist> {
        let new = || Rc::new(Checklist::new(self.population.shape(slot), &self.options.selection));
        self.checklists[self.population.shape_index_of(slot)].get_or_insert_with(new).clone()
    }

    /// The strict evaluator of `unit`, with a fresh allowance of steps.
    pub fn evaluator(&mut self, unit: Linked) -> &mut Evaluator<'m> {
        self.prepare(unit, Reading::Strict, self.options.step_limit)
    }

    #[inline]
    pub fn prepare(&mut self, unit: Linked, reading: Reading, steps: u64) -> &mut Evaluator<'m> {
        let known = self.evaluators.iter().position(|it| it.unit == unit && it.reading == reading);
        let index = known.unwrap_or_else(|| self.add_evaluator(unit, reading));

        let evaluator = &mut self.evaluators[index].evaluator;
        evaluator.begin(steps);
        evaluator
    }

    #[cold]
    fn add_evaluator(&mut self, unit: Linked, reading: Reading) -> usize {
        let settings = Settings { is_lenient: reading == Reading::Lenient, ..self.settings };
        let evaluator = Evaluator::new(self.population, unit, settings);
        self.evaluators.push(Reader { unit, reading, evaluator });
        self.evaluators.len() - 1
    }

    /// `Ok(None)` if `rule` holds of `this`.
    pub fn domain_rule(
        &mut self,
        unit: Linked,
        rule: &DomainRule,
        this: &Datum<'m>,
    ) -> Outcome<Option<Breach<'m>>> {
        let condition = rule.condition;
        let breach = |reading| Some(Breach { unit, reading, condition, this: this.clone() });
        let steps = match self.strikes.get(&(unit, condition)) {
            Some(STRIKES..) => self.options.step_limit / 1000,
            _ => self.options.step_limit,
        };

        let stop = match self.prepare(unit, Reading::Strict, steps).rule(condition, this) {
            Ok(Logical::False) => return Ok(breach(Reading::Strict)),
            Ok(_) => return Ok(None),
            Err(stop) => stop,
        };

        match stop.kind() {
            // A rule that reads a missing value has not passed, but it is violated if it is FALSE
            // of `?`.
            UnevaluatedKind::DamagedInstance => {
                let answer = self.prepare(unit, Reading::Lenient, steps).rule(condition, this);
                if matches!(answer, Ok(Logical::False)) {
                    return Ok(breach(Reading::Lenient));
                }
            }
            UnevaluatedKind::Limit => *self.strikes.entry((unit, condition)).or_default() += 1,
            _ => {}
        }
        Err(stop)
    }

    /// `slot` is that of the instance on which `breach` is reported.
    pub fn explain(&mut self, breach: &Breach<'m>, slot: u32) -> Explanation {
        let steps = self.options.step_limit.saturating_mul(EXPLAINING);
        let evaluator = self.prepare(breach.unit, breach.reading, steps);
        evaluator.explain(breach.condition, &breach.this, Some(slot))
    }

    /// Records a verdict on the instance in `slot`.
    #[inline]
    pub fn judge(&mut self, slot: u32, verdict: Verdict, constraint: impl FnOnce() -> Constraint) {
        if !matches!(verdict, Ok(None)) {
            let entity = self.population.shape(slot).name();
            self.record(Some(self.population.id(slot)), entity, verdict, constraint());
        }
    }

    pub fn record(
        &mut self,
        id: Option<u64>,
        entity: String,
        verdict: Verdict,
        constraint: Constraint,
    ) {
        if !self.options.selection.has(constraint.declared_by, constraint.label) {
            return;
        }

        let mut violation = Violation {
            kind: constraint.kind,
            id,
            entity,
            declared_by: constraint.declared_by.to_owned(),
            label: constraint.label.to_owned(),
            text: constraint.text.into_owned(),
            detail: String::new(),
            culprits: Vec::new(),
            line: None,
        };

        match verdict {
            Ok(None) => {}
            Ok(Some(Explanation { text, culprits })) => {
                violation.detail = text;
                violation.culprits = culprits.iter().map(|&it| self.population.id(it)).collect();
                self.report.violations.push(violation);
            }
            Err(stop) if stop.is_interrupted() => self.is_interrupted = true,
            Err(stop) => {
                let kind = stop.kind();
                let reason = stop.reason().to_owned();
                self.has_reached_limit |= kind == UnevaluatedKind::Limit;
                self.report.unevaluated.push(Unevaluated { rule: violation, kind, reason });
            }
        }
    }
}

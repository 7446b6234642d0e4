//! Global rules.

use express_schema_storage::Logical;
use express_schema_storage::schema::Linked;
use express_schema_tables::code::{DomainRule, GlobalRule};

use super::checker::{Checker, EXPLAINING, Reading};
use super::constraint::{Constraint, Verdict};
use crate::ViolationKind;
use crate::eval::Evaluator;
use crate::value::Datum;

impl Checker<'_> {
    pub fn global(&mut self, unit: Linked, rule: &'static GlobalRule) {
        let name = &unit.program().algorithms[rule.body.index()].name;
        let mut conditions: Vec<&DomainRule> = rule.conditions.iter().collect();
        conditions.retain(|condition| self.options.selection.has_rule(name, &condition.label));

        let steps = self.global_step_limit();
        let verdicts = self.prepare(unit, Reading::Strict, steps).with_rule(rule, |evaluator| {
            conditions.iter().map(|condition| verdict(evaluator, condition, steps)).collect()
        });
        let verdicts = verdicts.unwrap_or_else(|stop| vec![Err(stop); conditions.len()]);

        let entities = rule.entities.iter().map(|&id| unit.tables()[id].name.as_str());
        let entities = Vec::from_iter(entities).join(", ");
        for (condition, verdict) in conditions.into_iter().zip(verdicts) {
            let constraint = Constraint::of_rule(ViolationKind::GlobalRule, name, condition);
            self.record(None, entities.clone(), verdict, constraint);
        }
    }

    /// The limit for one instance, and a thousandth of it for each instance of the model.
    fn global_step_limit(&self) -> u64 {
        let limit = self.options.step_limit;
        limit.saturating_add((limit / 1000).saturating_mul(self.population.count() as u64))
    }
}

fn verdict(evaluator: &mut Evaluator<'_>, rule: &DomainRule, steps: u64) -> Verdict {
    evaluator.begin(steps);
    if evaluator.rule(rule.condition, &Datum::INDETERMINATE)? != Logical::False {
        return Ok(None);
    }

    evaluator.begin(steps.saturating_mul(EXPLAINING));
    Ok(Some(evaluator.explain(rule.condition, &Datum::INDETERMINATE, None)))
}

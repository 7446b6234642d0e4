//! Explains what a function returned, and what a variable was assigned.
//!
//! An expression speaks for itself. A literal, as in `RETURN (FALSE)`, is explained by the way
//! there: the branches that could have given another value, or else the branch that it is in.

use express_schema_storage::Logical;
use express_schema_storage::hash::{HashMap, HashSet};
use express_schema_tables::code::{AlgorithmId, Expression, Repeat, Statement, Step};

use super::trace::{Moment, assigned};
use super::{Explanation, Scope};
use crate::eval::tree::{all_statements, operands, own_expressions};
use crate::eval::{Evaluator, address};
use crate::value::Datum;

/// How many of the branches that were not taken are explained.
const MISSED_BRANCHES: usize = 2;

impl<'m> Evaluator<'m> {
    pub(super) fn why_returned(
        &mut self,
        function: AlgorithmId,
        arguments: &'static [Expression],
        scope: Scope<'_, 'm>,
    ) -> Option<Explanation> {
        let scope = scope.deeper()?;
        let values = arguments.iter().map(|argument| self.evaluate(argument).ok());
        let values: Vec<Datum<'m>> = values.collect::<Option<_>>()?;

        // A RETURN is the last statement that a function begins.
        let trace = self.record(function, values.clone())?;
        let end = trace.at(trace.events.len().checked_sub(1)?);
        let Statement::Return(result) = end.statement() else { return None };

        let mut explanation = if is_literal(result) {
            let start = end.enclosing().next().map_or(0, |parent| parent.index + 1);
            let returns_other =
                |it: &Statement| matches!(it, Statement::Return(it) if it != result);
            self.why_literal(end, missed_branches(end, start, returns_other), scope)?
        } else {
            self.explain_at(end, scope, |this, scope| Some(this.why_so(result, scope)))?
        };

        if explanation.culprits.is_empty() {
            explanation.culprits.extend(values.iter().filter_map(|value| scope.suspect(value)));
        }
        let name = &self.program.algorithms[function.index()].name;
        let shown: Vec<String> = values.iter().map(|value| self.show_briefly(value)).collect();
        Some(explanation.within(&format!("in {name}({})", shown.join(", "))))
    }

    /// Why a logical `variable` has its value.
    pub(super) fn why_assigned(
        &mut self,
        variable: &'static Expression,
        scope: Scope<'_, 'm>,
    ) -> Option<Explanation> {
        self.with_history(variable, scope, |this, now, variable, scope| {
            let change = now.last_change(variable)?;
            let Statement::Assign(_, value) = change.statement() else { return None };
            if !is_literal(value) {
                return this.explain_at(change, scope, |this, it| Some(this.why_so(value, it)));
            }

            let assigns_other = |it: &Statement| {
                assigned(it) == Some(variable)
                    && !matches!(it, Statement::Assign(_, it) if it == value)
            };
            let missed =
                missed_branches(change.end_of_parent(now), change.index + 1, assigns_other);
            this.why_literal(change, missed, scope)
        })
    }

    /// Calls `explain` with the expression that `variable` was last given, as things were then.
    pub(super) fn at_assignment(
        &mut self,
        variable: &'static Expression,
        scope: Scope<'_, 'm>,
        explain: impl FnOnce(&mut Self, &'static Expression, Scope<'_, 'm>) -> Option<Explanation>,
    ) -> Option<Explanation> {
        self.with_history(variable, scope, |this, now, variable, scope| {
            let change = now.last_change(variable)?;
            let Statement::Assign(_, value) = change.statement() else { return None };
            this.explain_at(change, scope, |this, scope| explain(this, value, scope))
        })
    }

    /// Calls `explain` with the present moment of the algorithm that has `variable`, and its index.
    fn with_history(
        &mut self,
        variable: &'static Expression,
        scope: Scope<'_, 'm>,
        explain: impl FnOnce(&mut Self, Moment<'_, 'm>, u32, Scope<'_, 'm>) -> Option<Explanation>,
    ) -> Option<Explanation> {
        let scope = scope.deeper()?;
        match (variable, scope.moment) {
            (&Expression::Variable(index), Some(now)) => explain(self, now, index, scope),
            // The condition of a global rule, which follows all its statements.
            (&Expression::Outer(rule, index), None) => {
                let trace = self.record(rule, Vec::new())?;
                explain(self, trace.at(trace.events.len()), index, scope)
            }
            _ => None,
        }
    }

    /// Why the literal at `moment` stands, and none that the `missed` branches would have given.
    fn why_literal(
        &mut self,
        moment: Moment<'_, 'm>,
        missed: Vec<Moment<'_, 'm>>,
        scope: Scope<'_, 'm>,
    ) -> Option<Explanation> {
        if missed.is_empty() {
            return self.explain_at(moment, scope, Self::why_reached);
        }

        let scope = Scope { depth: scope.depth / missed.len(), ..scope };
        let mut explanation = Explanation::default();
        for branch in missed {
            explanation.add(self.explain_at(branch, scope, Self::why_branched)?);
        }
        Some(explanation)
    }

    /// Why the statement of `scope` was reached: by the nearest `IF` or `CASE` around it.
    pub(super) fn why_reached(&mut self, scope: Scope<'_, 'm>) -> Option<Explanation> {
        let is_choice = |it: &Moment<'_, 'm>| !matches!(it.statement(), Statement::Repeat(_));
        let choice = scope.moment?.enclosing().find(is_choice)?;
        self.revisit(choice, scope, Self::why_branched)
    }

    /// Why the statement of `scope` went the way that it did.
    fn why_branched(&mut self, scope: Scope<'_, 'm>) -> Option<Explanation> {
        match scope.moment?.statement() {
            Statement::If { condition, .. } => Some(self.why_so(condition, scope)),
            // `CASE TRUE OF` has its conditions for labels.
            Statement::Case { selector: Expression::Logical(_), actions, .. } => {
                let labels = || actions.iter().flat_map(|(labels, _)| labels);
                let met = labels().find(|label| matches!(self.logical(label), Ok(Logical::True)));
                Some(self.why_so(met.or(labels().next_back())?, scope))
            }
            Statement::Case { selector, .. } => {
                let statement = format!("`CASE {}` decides", self.spell(selector, scope));
                Some(self.facts(&[selector], scope).after(statement))
            }
            statement @ Statement::Repeat(repeat) => {
                let limit = match &repeat.counter {
                    Some(counter) => {
                        format!(" up to `{}`", self.spell_briefly(&counter.last, scope))
                    }
                    None => String::new(),
                };
                let facts = self.facts(&own_expressions(statement), scope);
                Some(facts.after(format!("a REPEAT{limit} has no turn")))
            }
            _ => None,
        }
    }

    /// What `explain` says at `moment`, with the instances that the loops around it have come to.
    fn explain_at(
        &mut self,
        moment: Moment<'_, 'm>,
        scope: Scope<'_, 'm>,
        explain: impl FnOnce(&mut Self, Scope<'_, 'm>) -> Option<Explanation>,
    ) -> Option<Explanation> {
        self.revisit(moment, scope, |this, scope| {
            let mut explanation = explain(this, scope)?;
            for outer in moment.enclosing() {
                let Statement::Repeat(repeat) = outer.statement() else { continue };
                let Some(slot) = this.loop_instance(repeat, scope) else { continue };

                if !explanation.culprits.contains(&slot) {
                    explanation = explanation.within(&format!("for {}", this.show_id(slot)));
                    explanation.culprits.push(slot);
                }
            }
            Some(explanation)
        })
    }

    /// The instance that a loop has come to: the first that its body picks with its counter.
    fn loop_instance(&mut self, repeat: &'static Repeat, scope: Scope<'_, 'm>) -> Option<u32> {
        let counter = Step::Index(Expression::Variable(repeat.counter.as_ref()?.variable));
        let statements = all_statements(&repeat.body).into_iter();
        let mut pending: Vec<&Expression> = statements.flat_map(own_expressions).rev().collect();

        while let Some(expression) = pending.pop() {
            if let Expression::Path(root, steps) = expression
                && let Some(last) = steps.iter().position(|step| *step == counter)
                && let Ok(element) = self.path(root, &steps[..=last])
                && element.is_instance()
            {
                return scope.suspect(&element);
            }
            pending.extend(operands(expression).into_iter().rev());
        }
        None
    }
}

fn is_literal(expression: &Expression) -> bool {
    matches!(expression, Expression::Logical(_) | Expression::Indeterminate)
}

/// The last few events from `start` up to `end` that have an alternative inside, and did not go
/// towards it. Each statement is there once.
fn missed_branches<'t, 'm>(
    end: Moment<'t, 'm>,
    start: usize,
    is_alternative: impl Fn(&Statement) -> bool,
) -> Vec<Moment<'t, 'm>> {
    let mut known: HashMap<usize, bool> = HashMap::default();
    let mut leads_there = |statement: &'static Statement| {
        let inside = || all_statements(std::slice::from_ref(statement)).into_iter();
        *known.entry(address(statement)).or_insert_with(|| inside().any(&is_alternative))
    };

    // An event that went some of the way is spoken for by the one inside it that went no further.
    // Those that `end` is part of have not been missed at all.
    let mut spoken_for: HashSet<usize> = HashSet::default();
    if end.index < end.trace.events.len() {
        spoken_for.extend(end.enclosing().map(|outer| outer.index));
    }

    let mut missed: Vec<Moment<'t, 'm>> = Vec::new();
    for index in (start..end.index).rev() {
        let event = &end.trace.events[index];
        if !leads_there(event.statement) || is_alternative(event.statement) {
            continue;
        }
        spoken_for.extend(event.parent());

        let is_new = missed.iter().all(|it| !std::ptr::eq(it.statement(), event.statement));
        if is_new && !spoken_for.contains(&index) && missed.len() < MISSED_BRANCHES {
            missed.insert(0, end.trace.at(index));
        }
    }
    missed
}

//! Explains a comparison of the size of an aggregate, which is how most rules say "for all" and
//! "there is".

use express_schema_storage::Logical;
use express_schema_tables::code::{Builtin, Expression, Operator};

use super::{Explanation, Scope};
use crate::eval::Evaluator;
use crate::eval::operators::condition::is_ordering;
use crate::eval::tree::operands;
use crate::value::Datum;

/// What about a count decided the comparison.
#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// The members that there are.
    Presence,
    /// That there are no more.
    Absence,
    /// That there are fewer than in something else, as when all of a source had to pass.
    Shortfall,
}

impl<'m> Evaluator<'m> {
    /// `None` unless one side is a count.
    pub(super) fn why_counted(
        &mut self,
        left: &'static Expression,
        operator: Operator,
        right: &'static Expression,
        value: Logical,
        scope: Scope<'_, 'm>,
    ) -> Option<Explanation> {
        if !is_ordering(operator) {
            return None;
        }

        // In `SIZEOF(all) = SIZEOF(QUERY(..))` it is the query that tells.
        let is_mirrored = matches!(left, Expression::Integer(_)) || is_size_of_query(right);
        let counted = if is_mirrored { right } else { left };
        let limit = if is_mirrored { left } else { right };
        let exceeds = if is_mirrored { Operator::Less } else { Operator::Greater };

        let count = self.integer(counted).ok()??;
        let bound = self.integer(limit).ok()??;
        let had_to_exceed = operator == exceeds && value == Logical::False;

        let cause = if count > bound || count == bound && count > 0 && !had_to_exceed {
            Cause::Presence
        } else if matches!(limit, Expression::Integer(_)) {
            Cause::Absence
        } else {
            Cause::Shortfall
        };

        // Two plain sizes are better given side by side.
        if !matches!(limit, Expression::Integer(_)) && !is_size_of_query(counted) {
            return None;
        }
        self.why_count(counted, cause, scope)
    }

    fn why_count(
        &mut self,
        count: &'static Expression,
        cause: Cause,
        scope: Scope<'_, 'm>,
    ) -> Option<Explanation> {
        match count {
            Expression::Builtin(Builtin::SizeOf | Builtin::HiIndex, arguments) => {
                self.why_members(&arguments[0], cause, scope)
            }
            Expression::Chain(_, rest) if rest.iter().all(|(it, _)| *it == Operator::Add) => {
                self.why_sum(count, cause, scope)
            }
            Expression::Variable(_) | Expression::Outer(..) => {
                let mut explanation = self.facts(&[count], scope).alone();
                explanation.add(self.at_assignment(count, scope, |this, value, scope| {
                    let counted = match value {
                        Expression::Builtin(..) => this.why_count(value, cause, scope),
                        _ => None,
                    };
                    counted.or_else(|| this.why_reached(scope).filter(|_| cause == Cause::Presence))
                })?);
                Some(explanation)
            }
            _ => None,
        }
    }

    fn why_sum(
        &mut self,
        sum: &'static Expression,
        cause: Cause,
        scope: Scope<'_, 'm>,
    ) -> Option<Explanation> {
        let scope = Scope { depth: scope.depth / 2, ..scope };
        let mut explanation = Explanation::default();

        for term in operands(sum) {
            if cause != Cause::Presence || self.integer(term).ok()? != Some(0) {
                explanation.add(self.why_count(term, cause, scope)?);
            }
        }
        Some(explanation)
    }

    fn why_members(
        &mut self,
        aggregate: &'static Expression,
        cause: Cause,
        scope: Scope<'_, 'm>,
    ) -> Option<Explanation> {
        // The names that two lists share say less than the instance whose types they are.
        if operands(aggregate).into_iter().any(is_type_of) && !is_query(aggregate) {
            return None;
        }

        let members = self.members(aggregate)?;
        let mut explanation = match aggregate {
            Expression::Query { .. } => return self.why_found(aggregate, &members, cause, scope),
            _ => Explanation::from(self.describe_members(aggregate, &members, scope)),
        };
        if cause == Cause::Presence {
            explanation.culprits.extend(members.iter().filter_map(|member| scope.suspect(member)));
        }

        let origin = self.at_assignment(aggregate, scope, |this, value, scope| match value {
            Expression::Query { .. } => this.why_members(value, cause, scope),
            _ => this.why_reached(scope).filter(|_| cause == Cause::Presence),
        });
        explanation.text.extend(origin.map(|origin| format!("; {}", origin.text)));
        Some(explanation)
    }

    fn describe_members(
        &self,
        aggregate: &Expression,
        members: &[Datum<'m>],
        scope: Scope<'_, 'm>,
    ) -> String {
        let name = self.spell(aggregate, scope);
        match members.len() {
            0 => format!("`{name}` is empty"),
            1 => format!("`{name}` has 1 member, {}", self.show(&members[0])),
            count => format!("`{name}` has {count} members, {}", self.show_all(members)),
        }
    }

    /// Why `query` found these `members`, or no others.
    fn why_found(
        &mut self,
        query: &'static Expression,
        members: &[Datum<'m>],
        cause: Cause,
        scope: Scope<'_, 'm>,
    ) -> Option<Explanation> {
        let Expression::Query { variable, source, condition } = query else { return None };
        let name = self.spell_briefly(source, scope);

        let mut examples = members.to_vec();
        let mut found = self.show_all(members);
        if cause != Cause::Presence {
            let all = self.members(source)?;
            if all.is_empty() {
                return self.why_members(source, Cause::Absence, scope);
            }
            examples = without(&all, members);
            found = format!("{} of the {}", members.len(), all.len());
        }

        let mut explanation = Explanation::from(format!("QUERY finds {found} in `{name}`"));
        if cause != Cause::Absence {
            explanation.culprits.extend(examples.iter().filter_map(|it| scope.suspect(it)));
        }

        if let Some((example, scope)) = examples.first().zip(scope.deeper()) {
            self.variables[self.base + *variable as usize] = example.clone();
            let mut inner = self.why_so(condition, scope);

            // What a member leads to is to blame only if the member is no instance.
            if cause == Cause::Absence || !explanation.culprits.is_empty() {
                inner.culprits.clear();
            }
            explanation.add(inner.within(&format!("for {}", self.show_briefly(example))));
        }
        Some(explanation)
    }

    /// The elements of `aggregate` that exist.
    fn members(&mut self, aggregate: &'static Expression) -> Option<Vec<Datum<'m>>> {
        let value = self.evaluate(aggregate).ok()?;
        Some(value.aggregate()?.iter().filter(|item| item.exists()).cloned().collect())
    }
}

/// `all` without `some`, which are among them in the same order.
fn without<'m>(all: &[Datum<'m>], some: &[Datum<'m>]) -> Vec<Datum<'m>> {
    let mut some = some.iter().peekable();
    all.iter().filter(|item| some.next_if(|next| next.is_same(item)).is_none()).cloned().collect()
}

fn is_query(expression: &Expression) -> bool {
    matches!(expression, Expression::Query { .. })
}

fn is_type_of(expression: &Expression) -> bool {
    matches!(expression, Expression::Builtin(Builtin::TypeOf, _))
}

fn is_size_of_query(expression: &Expression) -> bool {
    matches!(expression, Expression::Builtin(Builtin::SizeOf, arguments) if is_query(&arguments[0]))
}

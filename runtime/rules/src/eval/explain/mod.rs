//! Says why a rule is `FALSE`, and which instances are to blame.
//!
//! It starts from the rule's condition and follows the part that decided it: through `AND`, `OR`
//! and `NOT`, to a member of a `QUERY`, into a function, and back to where a variable got its
//! value. It learns values by evaluating the parts again, so the first evaluation records nothing
//! and a valid model pays nothing. A part that cannot be evaluated is left out.

mod algorithm;
mod count;
mod facts;
mod text;
mod trace;

use express_schema_storage::Logical;
use express_schema_storage::hash::HashSet;
use express_schema_tables::ExpressionId;
use express_schema_tables::code::{Builtin, Expression, Operator};
use trace::Moment;

use super::Evaluator;
use super::operators::condition::{comparison, connective};
use super::tree::operands;
use crate::value::Datum;

/// How many queries, calls and variables are followed one after another.
const DEPTH: usize = 6;
/// How many operands are explained where all of them decided together.
const OPERANDS: usize = 3;

/// Why a constraint does not hold.
#[derive(Clone, Default, PartialEq)]
pub struct Explanation {
    pub text: String,
    /// The slots of the instances to blame.
    pub culprits: Vec<u32>,
}

/// Where the expression is that is being explained.
#[derive(Clone, Copy)]
struct Scope<'t, 'm> {
    /// Those of the running frame's variables.
    names: &'static [String],
    /// The statement that it is in, if it is in one.
    moment: Option<Moment<'t, 'm>>,
    /// How many more steps may be followed.
    depth: usize,
    /// The rule's own condition, which the report gives already.
    whole_rule: &'static Expression,
    /// The slot of the instance that the rule is about.
    subject: Option<u32>,
}

impl From<String> for Explanation {
    fn from(text: String) -> Self {
        Self { text, culprits: Vec::new() }
    }
}

impl Explanation {
    /// Adds another that holds too.
    fn add(&mut self, other: Self) {
        if !self.text.is_empty() && !other.text.is_empty() {
            self.text.push_str("; ");
        }
        self.text.push_str(&other.text);
        self.culprits.extend(other.culprits);
    }

    /// Says where it holds.
    pub fn within(mut self, place: &str) -> Self {
        self.text = match self.text.is_empty() {
            true => place.to_owned(),
            false => format!("{place}: {}", self.text),
        };
        self
    }
}

impl Scope<'_, '_> {
    /// `None` if it has gone deep enough.
    fn deeper(self) -> Option<Self> {
        Some(Self { depth: self.depth.checked_sub(1)?, ..self })
    }

    /// The slot of `value`, if that is a stored instance other than the subject.
    fn suspect(self, value: &Datum<'_>) -> Option<u32> {
        value.slot().filter(|&slot| Some(slot) != self.subject)
    }
}

impl<'m> Evaluator<'m> {
    /// Why the condition `id` is `FALSE` of `this`. It is reported on the instance in `subject`.
    pub fn explain(
        &mut self,
        id: ExpressionId,
        this: &Datum<'m>,
        subject: Option<u32>,
    ) -> Explanation {
        let formula = &self.program.expressions[id.index()];
        let scope = Scope {
            names: &formula.variables,
            moment: None,
            depth: DEPTH,
            whole_rule: &formula.value,
            subject,
        };

        let found = self.in_formula(id, this, |evaluator| {
            Ok(evaluator.why(&formula.value, Logical::False, scope))
        });
        let mut explanation = found.unwrap_or_default();

        let mut seen = HashSet::default();
        explanation.culprits.retain(|&slot| seen.insert(slot));
        explanation
    }

    /// Why `condition` has the value that it has.
    fn why_so(&mut self, condition: &'static Expression, scope: Scope<'_, 'm>) -> Explanation {
        match self.logical(condition) {
            Ok(value) => self.why(condition, value, scope),
            Err(_) => Explanation::default(),
        }
    }

    /// Why `condition` is `value`.
    fn why(
        &mut self,
        condition: &'static Expression,
        value: Logical,
        scope: Scope<'_, 'm>,
    ) -> Explanation {
        let deeper = match condition {
            Expression::Not(operand) => Some(self.why(operand, !value, scope)),
            Expression::Chain(left, rest) => match (connective(rest), comparison(rest)) {
                (Some(operator), _) => Some(self.why_joined(condition, operator, value, scope)),
                (_, Some((operator, right))) => {
                    self.why_compared(left, *operator, right, value, scope)
                }
                _ => None,
            },
            Expression::Call(function, arguments) => self.why_returned(*function, arguments, scope),
            Expression::Variable(_) | Expression::Outer(..) => self.why_assigned(condition, scope),
            _ => None,
        };

        match deeper.filter(|found| !found.text.is_empty()) {
            Some(found) => found,
            None => self.state(condition, value, scope),
        }
    }

    /// One operand decides a `FALSE` of `AND` and a `TRUE` of `OR`. Otherwise all do.
    fn why_joined(
        &mut self,
        chain: &'static Expression,
        operator: Operator,
        value: Logical,
        scope: Scope<'_, 'm>,
    ) -> Explanation {
        let decisive = Logical::from(operator == Operator::Or);
        let wanted = if value == decisive { 1 } else { OPERANDS };

        let mut deciding = operands(chain);
        deciding.retain(|operand| self.logical(operand).is_ok_and(|own| own == value));

        // Several share the depth that is left, to keep the whole short.
        let scope = match wanted.min(deciding.len()) {
            1 => scope,
            _ => Scope { depth: scope.depth / 2, ..scope },
        };

        // Rules put their preconditions first, so it is the last operand that has the culprits.
        if wanted == 1 {
            deciding.truncate(1);
        }
        let mut explanation = Explanation::default();
        for &operand in &deciding[deciding.len().saturating_sub(wanted)..] {
            let part = self.why(operand, value, scope);
            if !part.culprits.is_empty() {
                explanation.culprits.clear();
            }
            explanation.add(part);
        }
        explanation
    }

    fn why_compared(
        &mut self,
        left: &'static Expression,
        operator: Operator,
        right: &'static Expression,
        value: Logical,
        scope: Scope<'_, 'm>,
    ) -> Option<Explanation> {
        match (left, right) {
            // `f(x) = TRUE` says no more than `f(x)`.
            (operand, Expression::Logical(_)) | (Expression::Logical(_), operand) => {
                Some(self.why_so(operand, scope))
            }
            _ => self.why_counted(left, operator, right, value, scope),
        }
    }

    /// Gives `condition` with its `value` and the values in it, and goes no deeper.
    fn state(
        &mut self,
        condition: &'static Expression,
        value: Logical,
        scope: Scope<'_, 'm>,
    ) -> Explanation {
        let facts = self.facts(&[condition], scope);
        let is_plain_from_facts = matches!(condition, Expression::Builtin(Builtin::Exists, _));
        if is_plain_from_facts || std::ptr::eq(condition, scope.whole_rule) {
            return facts.alone();
        }

        let statement = format!("`{}` is {value}", self.spell(condition, scope));
        match condition {
            Expression::Variable(_) | Expression::Outer(..) => statement.into(),
            _ => facts.after(statement),
        }
    }
}

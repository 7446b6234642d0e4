//! The values that an expression reads, and the instances that they come from.

use express_schema_tables::code::{Builtin, Expression, Step};

use super::{Explanation, Scope};
use crate::eval::Evaluator;
use crate::eval::operators::condition::is_logical;
use crate::eval::tree::operands;
use crate::value::Datum;

const MOST_FACTS: usize = 6;

#[derive(Default)]
pub struct Facts {
    /// Each is `name = value`.
    lines: Vec<String>,
    instances: Vec<u32>,
}

impl Facts {
    pub fn alone(self) -> Explanation {
        Explanation { text: self.lines.join(", "), culprits: self.instances }
    }

    /// `statement`, and then the facts that bear it out.
    pub fn after(self, statement: String) -> Explanation {
        let text = match self.lines.is_empty() {
            true => statement,
            false => format!("{statement}, with {}", self.lines.join(", ")),
        };
        Explanation { text, culprits: self.instances }
    }

    fn add(&mut self, name: &str, value: &str) {
        let line = format!("{name} = {value}");
        if self.lines.len() < MOST_FACTS && !self.lines.contains(&line) {
            self.lines.push(line);
        }
    }
}

impl<'m> Evaluator<'m> {
    pub(super) fn facts(
        &mut self,
        expressions: &[&'static Expression],
        scope: Scope<'_, 'm>,
    ) -> Facts {
        let mut facts = Facts::default();
        for expression in expressions {
            self.gather(expression, scope, &mut facts);
        }
        facts
    }

    fn gather(&mut self, expression: &'static Expression, scope: Scope<'_, 'm>, facts: &mut Facts) {
        use Expression as E;

        match expression {
            // The report names the subject and its entity already.
            E::SelfValue if self.this.slot().is_some() && self.this.slot() == scope.subject => {}
            E::Path(root, steps) => self.gather_path(expression, root, steps, scope, facts),
            E::SelfValue | E::Variable(_) | E::Outer(..) | E::Constant(_) | E::Population(_) => {
                self.gather_value(expression, scope, facts);
            }
            // The variable of a query has a value only inside it.
            E::Query { .. } | E::Builtin(Builtin::UsedIn | Builtin::RolesOf, _) => {
                self.gather_value(expression, scope, facts);
            }
            E::Builtin(Builtin::TypeOf, arguments) => self.gather_type(&arguments[0], scope, facts),
            E::Builtin(Builtin::Exists, arguments) => self.gather(&arguments[0], scope, facts),
            _ => {
                let is_computed = match expression {
                    E::Call(..) | E::Builtin(..) => true,
                    E::Chain(_, rest) => !is_logical(rest) && self.is_number(expression),
                    _ => false,
                };
                if is_computed && !std::ptr::eq(expression, scope.whole_rule) {
                    self.gather_value(expression, scope, facts);
                }

                for operand in operands(expression) {
                    self.gather(operand, scope, facts);
                }
            }
        }
    }

    fn is_number(&mut self, expression: &'static Expression) -> bool {
        self.evaluate(expression).is_ok_and(|value| value.real().is_some())
    }

    fn gather_value(
        &mut self,
        expression: &'static Expression,
        scope: Scope<'_, 'm>,
        facts: &mut Facts,
    ) {
        let Ok(value) = self.evaluate(expression) else { return };
        facts.add(&self.spell_briefly(expression, scope), &self.show(&value));
        facts.instances.extend(scope.suspect(&value));
    }

    /// An instance is shown with its entity anyway, but another value needs its type said.
    fn gather_type(
        &mut self,
        operand: &'static Expression,
        scope: Scope<'_, 'm>,
        facts: &mut Facts,
    ) {
        if let Ok(Datum { ty: Some(ty), data }) = self.evaluate(operand) {
            let value = format!("{}({})", self.tables[ty].name, self.show(&data.into()));
            return facts.add(&self.spell_briefly(operand, scope), &value);
        }
        match operand {
            Expression::SelfValue => self.gather_value(operand, scope, facts),
            _ => self.gather(operand, scope, facts),
        }
    }

    /// An attribute is named with the instance that has it, as in `#12.edge_end`, since that is the
    /// one to open in the file.
    fn gather_path(
        &mut self,
        path: &'static Expression,
        root: &'static Expression,
        steps: &'static [Step],
        scope: Scope<'_, 'm>,
        facts: &mut Facts,
    ) {
        let owned = steps.split_last().and_then(|(last, before)| {
            let attribute = self.attribute_name(last)?;
            let owner = scope.suspect(&self.path(root, before).ok()?)?;
            Some((owner, attribute))
        });
        let Some((owner, attribute)) = owned else {
            self.gather_value(path, scope, facts);
            for index in operands(path).into_iter().skip(1) {
                self.gather(index, scope, facts);
            }
            return;
        };
        let Ok(value) = self.evaluate(path) else { return };

        facts.add(&format!("{}.{attribute}", self.show_id(owner)), &self.show(&value));
        facts.instances.push(owner);
    }
}

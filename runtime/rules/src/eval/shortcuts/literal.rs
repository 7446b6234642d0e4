//! Works out once the values that are written out in full.
//!
//! ISO's schemas spell nearly every name as `'SCHEMA.' + 'NAME'`, often in lists of dozens.

use express_schema_storage::hash::HashMap;
use express_schema_tables::AggregateKind;
use express_schema_tables::code::{Expression, Operator};

use crate::eval::tree::operands;
use crate::eval::{Evaluator, address};
use crate::value::{Aggregate, Datum};

/// By the address of an expression.
pub type Literals<'m> = HashMap<usize, Datum<'m>>;

/// Whether `expression` is a string, or a sum of strings.
#[inline]
pub fn is_literal_text(expression: &Expression) -> bool {
    let is_string = |operand: &Expression| matches!(operand, Expression::String(_));
    match expression {
        Expression::Chain(first, rest) => {
            is_string(first)
                && rest.iter().all(|(operator, it)| *operator == Operator::Add && is_string(it))
        }
        _ => is_string(expression),
    }
}

#[inline]
fn is_literal(expression: &Expression) -> bool {
    let Expression::Aggregate(elements) = expression else { return is_literal_text(expression) };
    elements.iter().all(|(element, count)| count.is_none() && is_literal_text(element))
}

impl<'m> Evaluator<'m> {
    /// The value of `expression`, if it is literal text or an aggregate of such.
    #[inline]
    pub(crate) fn literal(&mut self, expression: &'static Expression) -> Option<Datum<'m>> {
        is_literal(expression).then(|| self.literal_value(expression))
    }

    fn literal_value(&mut self, expression: &'static Expression) -> Datum<'m> {
        if let Some(known) = self.lookups.shortcuts.literals.get(&address(expression)) {
            return known.clone();
        }

        let value: Datum<'m> = match expression {
            Expression::Aggregate(elements) => {
                let items = elements.iter().map(|(element, _)| self.text(element).into());
                Aggregate::new(AggregateKind::Any, items.collect()).into()
            }
            _ => self.text(expression).into(),
        };
        self.lookups.shortcuts.literals.insert(address(expression), value.clone());
        value
    }

    /// The strings in `expression`, joined.
    pub(crate) fn text(&self, expression: &Expression) -> String {
        match expression {
            Expression::String(id) => self.program.strings[id.index()].clone(),
            _ => operands(expression).into_iter().map(|operand| self.text(operand)).collect(),
        }
    }
}

//! The built-in functions (ISO 10303-11 clause 15).

use std::f64::consts::FRAC_PI_2;

use express_schema_tables::AggregateKind;
use express_schema_tables::code::{Builtin, Expression};

use super::arithmetic::finite;
use super::{Evaluator, Outcome, Stop, format};
use crate::Logical;
use crate::rules::value::{Aggregate, Data, Datum};

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn builtin(
        &mut self,
        function: Builtin,
        arguments: &'static [Expression],
    ) -> Outcome<Datum<'m>> {
        use Builtin as B;
        let first = self.evaluate(&arguments[0])?;
        match (function, &first.data) {
            (B::TypeOf, _) => self.type_of(&first),
            (B::Exists, _) => Ok(first.exists().into()),
            (B::Nvl, Data::Indeterminate) => self.evaluate(&arguments[1]),
            (B::Nvl, _) => Ok(first),
            (B::Odd | B::ValueIn | B::ValueUnique, Data::Indeterminate) => {
                Ok(Logical::Unknown.into())
            }
            (_, Data::Indeterminate) => Ok(first),
            (B::SizeOf, Data::Aggregate(aggregate)) => Ok((aggregate.len() as i64).into()),
            (B::HiIndex, Data::Aggregate(aggregate)) => Ok(last_index(aggregate).into()),
            (B::LoIndex, Data::Aggregate(aggregate)) => Ok(aggregate.first_index().into()),
            (B::LoBound, Data::Aggregate(aggregate)) => Ok(aggregate.lower.into()),
            (B::HiBound, Data::Aggregate(array)) if array.kind == AggregateKind::Array => {
                Ok(last_index(array).into())
            }
            (B::HiBound, Data::Aggregate(aggregate)) => Ok(aggregate.upper.into()),
            (B::ValueUnique, Data::Aggregate(aggregate)) => {
                self.value_unique(aggregate).map(Datum::from)
            }
            (B::RolesOf, _) => self.roles_of(&first),
            (B::UsedIn | B::ValueIn | B::Atan | B::Format, _) => {
                let second = self.evaluate(&arguments[1])?;
                self.builtin_of_two(function, &first, &second)
            }
            (B::Length, Data::Text(text)) => {
                self.spend(text.len() / 8).map(|()| (text.chars().count() as i64).into())
            }
            (B::BLength, Data::Binary(bits)) => Ok((bits.len() as i64).into()),
            (B::Value, Data::Text(text)) => Ok(number(text)),
            (B::Odd, _) if first.integer().is_some() => {
                Ok(first.integer().is_some_and(|value| value % 2 != 0).into())
            }
            (B::Abs, &Data::Integer(value)) if value != i64::MIN => Ok(value.abs().into()),
            _ => match real_function(function).zip(first.real()) {
                Some((function, value)) => finite(function(value)),
                None => Err(Stop::operand(function.name(), &first)),
            },
        }
    }

    fn builtin_of_two(
        &mut self,
        function: Builtin,
        first: &Datum<'m>,
        second: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        match (function, &first.data, &second.data, first.real(), second.real()) {
            (Builtin::UsedIn, _, Data::Text(role), ..) => self.used_in(first, role),
            (Builtin::ValueIn, Data::Aggregate(aggregate), ..) => {
                self.value_in(aggregate, second).map(Datum::from)
            }
            (_, _, Data::Indeterminate, ..) => Ok(Datum::default()),
            (Builtin::Atan, .., Some(a), Some(b)) if b == 0.0 && a != 0.0 => {
                Ok(FRAC_PI_2.copysign(a).into())
            }
            (Builtin::Atan, .., Some(a), Some(b)) => finite((a / b).atan()),
            (Builtin::Format, number, Data::Text(format), Some(value), _) => {
                let text = format::format(value, matches!(number, Data::Integer(_)), format);
                Ok(text.map(Datum::from).unwrap_or_default())
            }
            _ => Err(Stop::invalid(format!(
                "{} is given {} and {}",
                function.name(),
                first.noun(),
                second.noun()
            ))),
        }
    }

    fn value_in(&mut self, items: &[Datum<'m>], wanted: &Datum<'m>) -> Outcome<Logical> {
        let mut result = if wanted.exists() { Logical::False } else { Logical::Unknown };
        for item in items {
            self.spend(1)?;
            result = result | self.equals(item, wanted)?;
            if result == Logical::True {
                break;
            }
        }
        Ok(result)
    }

    fn value_unique(&mut self, aggregate: &Aggregate<'m>) -> Outcome<Logical> {
        let mut result = if aggregate.has_gap() { Logical::Unknown } else { Logical::True };
        for (at, item) in aggregate.iter().enumerate() {
            self.spend(1)?;
            result = result
                & match item.is_instance() || item.aggregate().is_some() {
                    true => !self.value_in(&aggregate[..at], item)?,
                    false => aggregate.find(item).is_none_or(|first| first == at).into(),
                };
            if result == Logical::False {
                break;
            }
        }
        Ok(result)
    }
}

fn last_index(aggregate: &Aggregate<'_>) -> Option<i64> {
    aggregate.first_index().checked_add(aggregate.len() as i64 - 1)
}

fn real_function(function: Builtin) -> Option<fn(f64) -> f64> {
    Some(match function {
        Builtin::Abs => f64::abs,
        Builtin::Acos => f64::acos,
        Builtin::Asin => f64::asin,
        Builtin::Cos => f64::cos,
        Builtin::Exp => f64::exp,
        Builtin::Log => f64::ln,
        Builtin::Log2 => f64::log2,
        Builtin::Log10 => f64::log10,
        Builtin::Sin => f64::sin,
        Builtin::Sqrt => f64::sqrt,
        Builtin::Tan => f64::tan,
        _ => return None,
    })
}

/// The number that `text` is a literal of, or `?`.
fn number<'m>(text: &str) -> Datum<'m> {
    let real = || text.parse::<f64>().ok().filter(|value| value.is_finite()).map(Datum::from);
    text.parse::<i64>().ok().map(Datum::from).or_else(real).unwrap_or_default()
}

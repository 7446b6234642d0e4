//! The built-in functions (ISO 10303-11 clause 15).

use std::f64::consts::FRAC_PI_2;

use express_schema_storage::Logical;
use express_schema_tables::AggregateKind;
use express_schema_tables::code::{Builtin, Expression};

use super::format::{Number, format};
use crate::eval::operators::arithmetic::finite;
use crate::eval::{Evaluator, Outcome, Stop};
use crate::value::{Aggregate, Data, Datum};

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(crate) fn builtin(
        &mut self,
        function: Builtin,
        arguments: &'static [Expression],
    ) -> Outcome<Datum<'m>> {
        let first = self.evaluate(&arguments[0])?;
        match (function, &first.data) {
            (Builtin::SizeOf, Data::Aggregate(aggregate)) => Ok((aggregate.len() as i64).into()),
            (Builtin::HiIndex, Data::Aggregate(aggregate)) => Ok(aggregate.last_index().into()),
            (Builtin::UsedIn, _) => self.used_in(&first, &arguments[1]),
            (Builtin::TypeOf, _) => self.type_of(&first),
            (Builtin::Exists, _) => Ok(first.exists().into()),
            (Builtin::Nvl, Data::Indeterminate) => self.evaluate(&arguments[1]),
            (Builtin::Nvl, _) => Ok(first),
            _ => self.uncommon_builtin(function, &first, arguments),
        }
    }

    #[inline(never)]
    fn uncommon_builtin(
        &mut self,
        function: Builtin,
        first: &Datum<'m>,
        arguments: &'static [Expression],
    ) -> Outcome<Datum<'m>> {
        use Builtin as B;

        match (function, &first.data) {
            (B::RolesOf, _) => self.roles_of(first),
            (B::Odd | B::ValueIn | B::ValueUnique, Data::Indeterminate) => {
                Ok(Logical::Unknown.into())
            }
            (_, Data::Indeterminate) => Ok(Datum::INDETERMINATE),
            (B::ValueIn | B::Atan | B::Format, _) => {
                let second = self.evaluate(&arguments[1])?;
                self.builtin_of_two(function, first, &second)
            }
            (B::LoIndex, Data::Aggregate(aggregate)) => Ok(aggregate.first_index().into()),
            (B::LoBound, Data::Aggregate(aggregate)) => Ok(self.lower_bound(aggregate)?.into()),
            (B::HiBound, Data::Aggregate(aggregate)) => Ok(self.upper_bound(aggregate)?.into()),
            (B::ValueUnique, Data::Aggregate(items)) => Ok(self.value_unique(items)?.into()),
            (B::Length, Data::Text(text)) => {
                self.spend(text.len() / 8)?;
                Ok((text.chars().count() as i64).into())
            }
            (B::BLength, Data::Binary(bits)) => Ok((bits.len() as i64).into()),
            (B::Value, Data::Text(text)) => Ok(number(text).unwrap_or_default()),
            _ => numeric(function, first),
        }
    }

    fn builtin_of_two(
        &mut self,
        function: Builtin,
        first: &Datum<'m>,
        second: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        if function == Builtin::ValueIn
            && let Some(items) = first.aggregate()
        {
            return Ok(self.value_in(items, second)?.into());
        }

        match (function, first.real(), &second.data) {
            (_, _, Data::Indeterminate) => Ok(Datum::INDETERMINATE),
            (Builtin::Format, Some(real), Data::Text(pattern)) => {
                let number = match first.data {
                    Data::Integer(integer) => Number::Integer(integer),
                    _ => Number::Real(real),
                };
                Ok(format(number, pattern).map_or(Datum::INDETERMINATE, Datum::from))
            }
            (Builtin::Atan, Some(rise), _) if let Some(run) = second.real() => atan(rise, run),
            _ => Err(Stop::operands(function.name(), first, second)),
        }
    }

    fn lower_bound(&mut self, aggregate: &Aggregate<'m>) -> Outcome<Option<i64>> {
        match aggregate.computed_bounds {
            Some(bounds) => self.bound(bounds.declared.lower, &Datum::stored(bounds.owner)),
            None => Ok(Some(aggregate.lower)),
        }
    }

    fn upper_bound(&mut self, aggregate: &Aggregate<'m>) -> Outcome<Option<i64>> {
        match aggregate.computed_bounds {
            Some(bounds) => self.bound(bounds.declared.upper, &Datum::stored(bounds.owner)),
            None if aggregate.kind == AggregateKind::Array => Ok(aggregate.last_index()),
            None => Ok(aggregate.upper),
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
            let is_repeat = if item.is_instance() || item.aggregate().is_some() {
                self.value_in(&aggregate[..at], item)?
            } else {
                aggregate.find(item).is_some_and(|first| first < at).into()
            };

            result = result & !is_repeat;
            if result == Logical::False {
                break;
            }
        }
        Ok(result)
    }
}

/// A function of one number.
fn numeric<'m>(function: Builtin, argument: &Datum<'m>) -> Outcome<Datum<'m>> {
    let refusal = || Stop::operand(function.name(), argument);
    let value = argument.real().ok_or_else(refusal)?;

    finite(match (function, &argument.data) {
        (Builtin::Odd, _) => return Ok((argument.integer().ok_or_else(refusal)? % 2 != 0).into()),
        (Builtin::Abs, &Data::Integer(value)) if value != i64::MIN => {
            return Ok(value.abs().into());
        }
        (Builtin::Tan, _) if is_right_angle(value) => return Ok(Datum::INDETERMINATE),
        (Builtin::Abs, _) => value.abs(),
        (Builtin::Acos, _) => value.acos(),
        (Builtin::Asin, _) => value.asin(),
        (Builtin::Cos, _) => value.cos(),
        (Builtin::Exp, _) => value.exp(),
        (Builtin::Log, _) => value.ln(),
        (Builtin::Log2, _) => value.log2(),
        (Builtin::Log10, _) => value.log10(),
        (Builtin::Sin, _) => value.sin(),
        (Builtin::Sqrt, _) => value.sqrt(),
        (Builtin::Tan, _) => value.tan(),
        _ => return Err(refusal()),
    })
}

/// Whether `angle` is an odd multiple of π/2, as nearly as a real can be.
fn is_right_angle(angle: f64) -> bool {
    angle.cos().abs() <= angle.abs() * f64::EPSILON
}

fn atan<'m>(rise: f64, run: f64) -> Outcome<Datum<'m>> {
    if run == 0.0 && rise != 0.0 {
        return Ok(FRAC_PI_2.copysign(rise).into());
    }
    finite((rise / run).atan())
}

/// The number that `text` is a literal of, perhaps with a sign.
fn number<'m>(text: &str) -> Option<Datum<'m>> {
    // Rust reads more than EXPRESS does: a literal starts with digits, and has an exponent only
    // after a point.
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let after_digits = unsigned.trim_start_matches(|it: char| it.is_ascii_digit());
    let has_digits = after_digits.len() < unsigned.len();
    if !has_digits || !(after_digits.is_empty() || after_digits.starts_with('.')) {
        return None;
    }

    match text.parse::<i64>() {
        Ok(integer) => Some(integer.into()),
        Err(_) => text.parse::<f64>().ok().filter(|real| real.is_finite()).map(Datum::from),
    }
}

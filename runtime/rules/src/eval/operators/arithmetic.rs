//! The arithmetic operators, on numbers, strings and binaries.

use express_schema_storage::Binary;
use express_schema_tables::code::Operator;

use crate::eval::{Evaluator, Outcome, Stop};
use crate::value::{Data, Datum};

impl<'m> Evaluator<'m> {
    pub(crate) fn arithmetic(
        &mut self,
        left: Datum<'m>,
        operator: Operator,
        right: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        match (&left.data, &right.data) {
            (Data::Indeterminate, _) | (_, Data::Indeterminate) => Ok(Datum::INDETERMINATE),
            (&Data::Integer(a), &Data::Integer(b)) => integers(a, operator, b),
            (Data::Aggregate(_), _) | (_, Data::Aggregate(_)) => {
                self.aggregate_arithmetic(left, operator, right)
            }
            (Data::Text(a), Data::Text(b)) if operator == Operator::Add => {
                self.spend((a.len() + b.len()) / 8)?;
                Ok([&**a, &**b].concat().into())
            }
            (Data::Binary(a), Data::Binary(b)) if operator == Operator::Add => {
                self.spend(a.len() + b.len())?;
                Ok(a.bits().chain(b.bits()).collect::<Binary>().into())
            }
            _ => match left.real().zip(right.real()) {
                Some((a, b)) => reals(a, operator, b),
                None => Err(Stop::mismatch(&left, &right)),
            },
        }
    }
}

fn integers<'m>(a: i64, operator: Operator, b: i64) -> Outcome<Datum<'m>> {
    let result = match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::IntegerDivide | Operator::Modulo if b == 0 => return Err(division_by_zero()),
        // Clause 12.1 has `(a DIV b) * b + ABS(a MOD b) = a`, and gives `a MOD b` the sign of `b`.
        Operator::IntegerDivide => a.checked_div_euclid(b),
        Operator::Modulo => Some(a.wrapping_rem_euclid(b) * b.signum()),
        Operator::Power if b > 0 || b == 0 && a != 0 => {
            u32::try_from(b).ok().and_then(|b| a.checked_pow(b))
        }
        _ => return reals(a as f64, operator, b as f64),
    };
    result.map(Datum::from).ok_or_else(overflow)
}

fn reals<'m>(a: f64, operator: Operator, b: f64) -> Outcome<Datum<'m>> {
    finite(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide if b == 0.0 => return Err(division_by_zero()),
        Operator::Divide => a / b,
        Operator::Power if a == 0.0 && b == 0.0 => f64::NAN,
        Operator::Power => a.powf(b),
        _ => return integers(truncated(a)?, operator, truncated(b)?),
    })
}

/// `DIV` and `MOD` drop the fraction of a real.
fn truncated(value: f64) -> Outcome<i64> {
    if value.abs() < i64::MAX as f64 { Ok(value as i64) } else { Err(overflow()) }
}

pub fn finite<'m>(value: f64) -> Outcome<Datum<'m>> {
    if !value.is_finite() {
        return Err(Stop::invalid("a result is undefined, or too large for a real"));
    }
    Ok(value.into())
}

fn division_by_zero() -> Stop {
    Stop::invalid("it divides by zero")
}

fn overflow() -> Stop {
    Stop::invalid("an integer overflows 64 bits")
}

//! Changes variables and their parts.

use std::rc::Rc;

use express_schema_tables::code::{Builtin, Expression, Operator, Step};
use express_schema_tables::{AggregateKind, Type};

use super::{Evaluator, Outcome, Stop};
use crate::Binary;
use crate::rules::UnevaluatedKind;
use crate::rules::value::{Aggregate, Data, Datum};

/// A qualifier of an assignment's target, with its indexes evaluated.
enum Place {
    Attribute(&'static Step),
    Index(Option<i64>),
    Range(Option<std::ops::Range<usize>>),
}

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn assignment(
        &mut self,
        target: &'static Expression,
        value: &'static Expression,
    ) -> Outcome<()> {
        // `s := s + x` is how EXPRESS fills an aggregate. Taking `s` out lets it grow in place.
        if let (Expression::Variable(index), Expression::Chain(first, rest)) = (target, value)
            && matches!(**first, Expression::Variable(same) if same == *index)
            && let [(Operator::Add, a)] | [(Operator::Add, a), (Operator::Add, _)] = rest.as_slice()
        {
            let operands =
                [Some(self.evaluate(a)?), rest.get(1).map(|(_, b)| self.evaluate(b)).transpose()?];
            let mut sum = std::mem::take(&mut self.variables[self.base + *index as usize]);
            for operand in operands.into_iter().flatten() {
                sum = self.apply(sum, Operator::Add, operand)?;
            }
            return self.assign(target, sum);
        }
        let value = self.evaluate(value)?;
        self.assign(target, value)
    }

    pub(super) fn assign(&mut self, target: &'static Expression, value: Datum<'m>) -> Outcome<()> {
        let Expression::Path(root, steps) = target else {
            let (at, ty) = self.variable(target)?;
            self.variables[at] = self.coerce(value, ty, &Datum::default())?;
            return Ok(());
        };
        let mut places = Vec::with_capacity(steps.len());
        for step in steps {
            places.push(match step {
                Step::Group(_) => continue,
                Step::Index(index) => Place::Index(self.evaluate(index)?.integer()),
                Step::Range(first, last) => Place::Range(self.range(first, last)?),
                _ => Place::Attribute(step),
            });
        }
        let (at, ty) = self.variable(root)?;
        let whole = std::mem::take(&mut self.variables[at]);
        self.variables[at] = self.replace(whole, ty, &places, value)?;
        Ok(())
    }

    /// The place of a variable among all of them, and its type.
    #[inline]
    fn variable(&self, target: &'static Expression) -> Outcome<(usize, &'static Type)> {
        let (algorithm, index, at) =
            match (target, self.frames.last().and_then(|frame| frame.algorithm)) {
                (&Expression::Variable(index), Some(algorithm)) => {
                    (algorithm, index, self.base + index as usize)
                }
                (&Expression::Outer(algorithm, index), _) => {
                    (algorithm, index, self.outer(algorithm, index)?)
                }
                (Expression::Fault(reason), _) => {
                    return Err(Stop::new(UnevaluatedKind::SchemaFault, reason));
                }
                _ => {
                    return Err(Stop::invalid(
                        "something other than a variable is passed to be changed",
                    ));
                }
            };
        Ok((at, &self.program.algorithms[algorithm.index()].variables[index as usize]))
    }

    /// `whole`, of the type `ty`, with `value` at `places`. An instance of the model is copied.
    fn replace(
        &mut self,
        whole: Datum<'m>,
        ty: &'static Type,
        places: &[Place],
        value: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        self.descend()?;
        let Some((place, rest)) = places.split_first() else {
            return self.coerce(value, ty, &Datum::default());
        };
        let declared = if let Type::Aggregate(declared) = self.tables.underlying(ty) {
            Some(&**declared)
        } else {
            None
        };
        let data = match (place, whole.data, declared) {
            // An array has its elements from the start, all `?`.
            (Place::Index(_), Data::Indeterminate, Some(array))
                if array.kind == AggregateKind::Array =>
            {
                let bounds = self
                    .bound(array.lower, &Datum::default())?
                    .zip(self.bound(array.upper, &Datum::default())?);
                let length = bounds
                    .and_then(|(lower, upper)| usize::try_from(upper.checked_sub(lower)?).ok())
                    .map_or(0, |span| span + 1);
                self.spend(length)?;
                let empty = self.coerce(
                    Aggregate::new(AggregateKind::Any, vec![Datum::default(); length]).into(),
                    ty,
                    &Datum::default(),
                )?;
                return self.replace(empty, ty, places, value);
            }
            (Place::Index(_), Data::Indeterminate, Some(list)) => {
                return self.replace(
                    Aggregate::new(list.kind, Vec::new()).into(),
                    ty,
                    places,
                    value,
                );
            }
            (&Place::Index(Some(index)), Data::Aggregate(aggregate), _) => {
                let mut aggregate = self.unshared(aggregate)?;
                let changed = Rc::make_mut(&mut aggregate);
                // Published functions assign just past the end of a list, or of an array that they
                // have initialised too short.
                let is_next =
                    changed.first_index().checked_add(changed.len() as i64) == Some(index);
                if is_next && (changed.kind != AggregateKind::Array || changed.upper >= Some(index))
                {
                    changed.add(Datum::default());
                }
                let at = changed.position(index).ok_or_else(|| {
                    Stop::invalid(format!("the index {index} is out of range in an assignment"))
                })?;
                let item = self.replace(
                    changed.take(at),
                    declared.map_or(&Type::Generic, |declared| &declared.element),
                    rest,
                    value,
                )?;
                changed.put(at, item);
                Data::Aggregate(aggregate)
            }
            (Place::Attribute(step), data @ (Data::Stored(_) | Data::Built(_)), _) => {
                let mut built = self.rebuilt(data.into())?;
                let position = self
                    .position_of(&built.shape, step)
                    .ok_or_else(|| Stop::invalid("the attribute assigned to is not explicit"))?;
                let ty = &self.tables[built.shape.slots[position].effective()].ty;
                let changed = Rc::make_mut(&mut built);
                changed.values[position] =
                    self.replace(std::mem::take(&mut changed.values[position]), ty, rest, value)?;
                changed.depth = changed.depth.max(changed.values[position].depth() + 1);
                Data::Built(built)
            }
            (Place::Index(_) | Place::Range(_), data @ (Data::Text(_) | Data::Binary(_)), _) => {
                self.splice(&data, place, &value)?.data
            }
            // What is assigned to a part of `?` has nowhere to go.
            (_, Data::Indeterminate, _) => Data::Indeterminate,
            (_, data, _) => return Err(Stop::operand("an assignment to a part", &data.into())),
        };
        self.admit(Datum { data, ty: whole.ty })
    }

    fn splice(&mut self, whole: &Data<'m>, place: &Place, value: &Datum<'m>) -> Outcome<Datum<'m>> {
        fn spliced<T>(
            whole: impl Iterator<Item = T>,
            range: Option<std::ops::Range<usize>>,
            part: impl Iterator<Item = T>,
        ) -> Outcome<Vec<T>> {
            let mut whole: Vec<T> = whole.collect();
            let range = range
                .filter(|range| range.end <= whole.len())
                .ok_or_else(|| Stop::invalid("a range is out of bounds in an assignment"))?;
            whole.splice(range, part);
            Ok(whole)
        }
        let range = match place {
            &Place::Index(Some(index @ 1..)) => {
                usize::try_from(index).ok().map(|index| index - 1..index)
            }
            Place::Range(range) => range.clone(),
            _ => None,
        };
        match (whole, &value.data) {
            (Data::Text(text), Data::Text(part)) => {
                self.spend(text.len() + part.len())?;
                Ok(String::from_iter(spliced(text.chars(), range, part.chars())?).into())
            }
            (Data::Binary(bits), Data::Binary(part)) => {
                self.spend(bits.len() + part.len())?;
                Ok(Binary::from_iter(spliced(bits.bits(), range, part.bits())?).into())
            }
            _ => Err(Stop::operand("an assignment to a range", value)),
        }
    }

    /// `INSERT` and `REMOVE`.
    pub(super) fn edit_list(
        &mut self,
        procedure: Builtin,
        arguments: &'static [Expression],
    ) -> Outcome<()> {
        let list = self.evaluate(&arguments[0])?;
        let mut changed = Aggregate::clone(
            list.aggregate().ok_or_else(|| Stop::operand(procedure.name(), &list))?,
        );
        self.spend(changed.len() / 8)?;
        let position = self
            .evaluate(&arguments[arguments.len() - 1])?
            .integer()
            .and_then(|index| usize::try_from(index).ok());
        match (procedure, position.filter(|&position| position <= changed.len())) {
            (Builtin::Insert, Some(after)) => changed.insert(after, self.evaluate(&arguments[1])?),
            (Builtin::Remove, Some(position @ 1..)) => changed.remove(position - 1),
            _ => {
                return Err(Stop::invalid(format!(
                    "the position given to {} is out of range",
                    procedure.name()
                )));
            }
        }
        self.assign(&arguments[0], self.admit(changed.into())?)
    }
}

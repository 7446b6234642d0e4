//! Changes variables and their parts.

use std::ops::Range;
use std::rc::Rc;

use express_schema_storage::Binary;
use express_schema_tables::code::{Builtin, Expression, Operator, Step};
use express_schema_tables::{AggregateKind, AggregateType, Type};

use crate::eval::expression::Operations;
use crate::eval::{Evaluator, Outcome, Stop, admitted};
use crate::value::{Aggregate, Data, Datum};

/// A variable that is assigned to.
struct Target {
    /// Its place among all variables.
    at: usize,
    ty: &'static Type,
}

/// A qualifier of an assignment's target, with its indexes evaluated.
enum Component {
    Attribute(&'static Step),
    Index(Option<i64>),
    Range(Option<Range<usize>>),
}

/// A value on its way to its place, with the qualifiers that are still to be followed.
struct Delivery<'p, 'm> {
    parts: &'p [Component],
    value: Datum<'m>,
}

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(crate) fn assignment(
        &mut self,
        target: &'static Expression,
        value: &'static Expression,
    ) -> Outcome<()> {
        let value = match (target, value) {
            (&Expression::Variable(index), Expression::Chain(first, rest))
                if matches!(**first, Expression::Variable(same) if same == index)
                    && rest.len() <= 2
                    && rest.iter().all(|(operator, _)| *operator == Operator::Add) =>
            {
                self.grown(index, rest)?
            }
            _ => self.evaluate(value)?,
        };
        self.assign(target, value)
    }

    /// `s := s + x` is how EXPRESS fills an aggregate. Taking `s` out lets it grow in place.
    #[inline]
    fn grown(&mut self, variable: u32, additions: Operations) -> Outcome<Datum<'m>> {
        let first = self.evaluate(&additions[0].1)?;
        let second = match additions.get(1) {
            Some((_, operand)) => Some(self.evaluate(operand)?),
            None => None,
        };

        let taken = std::mem::take(&mut self.variables[self.base + variable as usize]);
        let sum = self.apply(taken, Operator::Add, first)?;
        match second {
            Some(second) => self.apply(sum, Operator::Add, second),
            None => Ok(sum),
        }
    }

    #[inline]
    pub(crate) fn assign(&mut self, target: &'static Expression, value: Datum<'m>) -> Outcome<()> {
        if let Expression::Path(root, steps) = target {
            return self.assign_part(root, steps, value);
        }

        let target = self.target(target)?;
        self.variables[target.at] = self.coerce(value, target.ty)?;
        Ok(())
    }

    #[inline(never)]
    fn assign_part(
        &mut self,
        root: &'static Expression,
        steps: &'static [Step],
        value: Datum<'m>,
    ) -> Outcome<()> {
        let mut parts = Vec::with_capacity(steps.len());
        for step in steps {
            parts.push(match step {
                Step::Group(_) => continue,
                Step::Index(index) => Component::Index(self.integer(index)?),
                Step::Range(first, last) => Component::Range(self.range(first, last)?),
                Step::Attribute(_) | Step::Member(_) => Component::Attribute(step),
            });
        }

        let target = self.target(root)?;
        let whole = std::mem::take(&mut self.variables[target.at]);
        let delivery = Delivery { parts: &parts, value };
        self.variables[target.at] = self.replace(whole, target.ty, delivery)?;
        Ok(())
    }

    #[inline]
    fn target(&self, target: &'static Expression) -> Outcome<Target> {
        let types = |id: usize| &self.program.algorithms[id].variables;
        match (target, self.running_algorithm()) {
            (&Expression::Variable(index), Some(algorithm)) => {
                let ty = &types(algorithm.index())[index as usize];
                Ok(Target { at: self.base + index as usize, ty })
            }
            (&Expression::Outer(algorithm, index), _) => {
                let ty = &types(algorithm.index())[index as usize];
                Ok(Target { at: self.outer(algorithm, index)?, ty })
            }
            (Expression::Fault(reason), _) => Err(Stop::schema_fault(reason)),
            _ => Err(Stop::invalid("something other than a variable is passed to be changed")),
        }
    }

    /// `whole`, of the type `ty`, with `delivery` made. An instance of the model is copied.
    fn replace(
        &mut self,
        whole: Datum<'m>,
        ty: &'static Type,
        delivery: Delivery<'_, 'm>,
    ) -> Outcome<Datum<'m>> {
        self.descend()?;
        let Some((part, rest)) = delivery.parts.split_first() else {
            return self.coerce(delivery.value, ty);
        };
        let declared = match self.tables.underlying(ty) {
            Type::Aggregate(declared) => Some(&**declared),
            _ => None,
        };

        if let Component::Index(_) = part
            && let Data::Indeterminate = whole.data
            && let Some(declared) = declared
        {
            let unfilled = self.unfilled(ty, declared)?;
            return self.replace(unfilled, ty, delivery);
        }

        let inner = Delivery { parts: rest, value: delivery.value };
        let data = match (part, whole.data) {
            (&Component::Index(Some(index)), Data::Aggregate(aggregate)) => {
                let element = declared.map_or(&Type::Generic, |declared| &declared.element);
                self.replace_element(aggregate, index, element, inner)?
            }
            (Component::Attribute(step), data @ (Data::Stored(_) | Data::Built(_))) => {
                self.replace_attribute(data.into(), step, inner)?
            }
            (
                Component::Index(_) | Component::Range(_),
                data @ (Data::Text(_) | Data::Binary(_)),
            ) => self.splice(&data, part, &inner.value)?.data,
            // What is assigned to a part of `?` has nowhere to go.
            (_, Data::Indeterminate) => Data::Indeterminate,
            (_, data) => return Err(Stop::operand("an assignment to a part", &data.into())),
        };
        admitted(Datum { data, ty: whole.ty })
    }

    /// An aggregate that has been given no value. An array has its elements from the start, all
    /// `?`.
    fn unfilled(&mut self, ty: &'static Type, declared: &AggregateType) -> Outcome<Datum<'m>> {
        if declared.kind != AggregateKind::Array {
            return Ok(Aggregate::empty(declared.kind).into());
        }

        let lower = self.bound(declared.lower, &Datum::INDETERMINATE)?;
        let upper = self.bound(declared.upper, &Datum::INDETERMINATE)?;
        let span = lower.zip(upper).and_then(|(lower, upper)| upper.checked_sub(lower));
        let length = span.and_then(|span| usize::try_from(span).ok()).map_or(0, |span| span + 1);
        self.spend(length)?;

        let gaps = Aggregate::new(AggregateKind::Any, vec![Datum::INDETERMINATE; length]);
        self.coerce(gaps.into(), ty)
    }

    fn replace_element(
        &mut self,
        mut aggregate: Rc<Aggregate<'m>>,
        index: i64,
        element: &'static Type,
        delivery: Delivery<'_, 'm>,
    ) -> Outcome<Data<'m>> {
        let changed = self.unshare(&mut aggregate)?;

        // Published functions assign just past the end of a list, or of an array that they have
        // initialised too short.
        let is_next = changed.first_index().checked_add(changed.len() as i64) == Some(index);
        let has_room = changed.kind != AggregateKind::Array || changed.upper >= Some(index);
        if is_next && has_room {
            changed.add(Datum::INDETERMINATE);
        }

        let Some(at) = changed.position(index) else {
            let reason = format!("the index {index} is out of range in an assignment");
            return Err(Stop::invalid(reason));
        };
        let item = self.replace(changed.take(at), element, delivery)?;
        changed.put(at, item);
        Ok(Data::Aggregate(aggregate))
    }

    fn replace_attribute(
        &mut self,
        instance: Datum<'m>,
        step: &Step,
        delivery: Delivery<'_, 'm>,
    ) -> Outcome<Data<'m>> {
        let mut built = self.rebuilt(instance)?;
        let Some(position) = self.position_of(&built.shape, step) else {
            return Err(Stop::invalid("the attribute assigned to is not explicit"));
        };
        let ty = &self.tables[built.shape.columns[position].effective()].ty;

        let changed = Rc::make_mut(&mut built);
        let old = std::mem::take(&mut changed.values[position]);
        let new = self.replace(old, ty, delivery)?;
        changed.depth = changed.depth.max(new.depth() + 1);
        changed.values[position] = new;
        Ok(Data::Built(built))
    }

    /// A string or a binary with `value` in the place of a part.
    fn splice(
        &mut self,
        whole: &Data<'m>,
        part: &Component,
        value: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        let range = match part {
            &Component::Index(Some(index @ 1..)) => {
                usize::try_from(index).ok().map(|index| index - 1..index)
            }
            Component::Range(range) => range.clone(),
            _ => None,
        };

        match (whole, &value.data) {
            (Data::Text(text), Data::Text(new)) => {
                self.spend(text.len() + new.len())?;
                Ok(String::from_iter(spliced(text.chars(), range, new.chars())?).into())
            }
            (Data::Binary(bits), Data::Binary(new)) => {
                self.spend(bits.len() + new.len())?;
                Ok(Binary::from_iter(spliced(bits.bits(), range, new.bits())?).into())
            }
            _ => Err(Stop::operand("an assignment to a range", value)),
        }
    }

    /// `INSERT` and `REMOVE`.
    #[inline(never)]
    pub(crate) fn edit_list(
        &mut self,
        procedure: Builtin,
        arguments: &'static [Expression],
    ) -> Outcome<()> {
        let list = self.evaluate(&arguments[0])?;
        let Some(list) = list.aggregate() else {
            return Err(Stop::operand(procedure.name(), &list));
        };
        self.spend(list.len() / 8)?;

        let index = self.integer(&arguments[arguments.len() - 1])?;
        let index = index.and_then(|index| usize::try_from(index).ok());

        let mut changed = Aggregate::clone(list);
        match (procedure, index.filter(|&index| index <= list.len())) {
            (Builtin::Insert, Some(after)) => changed.insert(after, self.evaluate(&arguments[1])?),
            (Builtin::Remove, Some(index @ 1..)) => changed.remove(index - 1),
            _ => {
                let reason = format!("the position given to {} is out of range", procedure.name());
                return Err(Stop::invalid(reason));
            }
        }
        self.assign(&arguments[0], admitted(changed)?)
    }
}

fn spliced<T>(
    whole: impl Iterator<Item = T>,
    range: Option<Range<usize>>,
    new: impl Iterator<Item = T>,
) -> Outcome<Vec<T>> {
    let mut whole: Vec<T> = whole.collect();
    let Some(range) = range.filter(|range| range.end <= whole.len()) else {
        return Err(Stop::invalid("a range is out of bounds in an assignment"));
    };

    whole.splice(range, new);
    Ok(whole)
}

//! Multiplies every value of one defined type.

use express_schema_storage::population::{Changes, Edit, Population, Use};
use express_schema_storage::schema::{Declared, Form, Shape, TypeKey};
use express_schema_storage::store::{Arena, Cell, View};
use express_schema_storage::{Error, ErrorKind};

use crate::naming::describe;

/// Returns how many numbers it has changed.
pub fn scale(population: &mut Population, type_name: &str, factor: f64) -> Result<usize, Error> {
    if !factor.is_finite() {
        let message = format!("the factor for `{type_name}` must be finite, but is {factor}");
        return Err(Error::new(ErrorKind::WrongType, message));
    }

    let types = types_named(population, type_name)?;
    let mut scaler = Scaler { population, types, factor, arena: Arena::default(), count: 0 };
    let edits = scaler.edits()?;

    let Scaler { arena, count, .. } = scaler;
    population.check_room(0, arena.size())?;
    population.apply(&Changes { arena, edits });
    Ok(count)
}

fn types_named(population: &Population, name: &str) -> Result<Vec<TypeKey>, Error> {
    let keyword = name.to_ascii_uppercase();
    let units = population.units();
    let types: Vec<TypeKey> = units.iter().filter_map(|unit| unit.find_type(&keyword)).collect();

    // A model that is empty has no schema to ask.
    if types.is_empty() && !units.is_empty() {
        let message = format!("no schema of the model has a defined type `{name}`");
        return Err(Error::new(ErrorKind::UnknownName, message));
    }
    if !types.iter().all(|&ty| holds_numbers(&Form::of_defined(ty))) {
        let message = format!("`{name}` is neither a number nor an aggregate of numbers");
        return Err(Error::new(ErrorKind::WrongType, message));
    }
    Ok(types)
}

fn holds_numbers(form: &Form) -> bool {
    match form {
        Form::Aggregate { element, .. } => holds_numbers(element),
        _ => matches!(form, Form::Integer | Form::Real | Form::Number),
    }
}

/// The types that a value is declared with: by its attribute, and by each redeclaration.
type Declarations = Vec<Declared>;

struct Scaler<'p> {
    population: &'p Population,
    types: Vec<TypeKey>,
    factor: f64,
    /// What the new values point into.
    arena: Arena,
    count: usize,
}

/// A number whose product has no place where the number is.
struct Unscalable(String);

impl Scaler<'_> {
    fn edits(&mut self) -> Result<Vec<(Use, Edit)>, Error> {
        let population = self.population;
        let columns: Vec<Vec<Declarations>> =
            population.shapes().iter().map(|shape| declarations(shape)).collect();

        let mut edits = Vec::new();
        for slot in population.slots() {
            let columns = &columns[population.shape_index_of(slot)];
            for (position, cell) in population.positions(slot) {
                let user = Use { slot, position };
                let scaled = match columns.get(position as usize) {
                    Some(declared) => self.value(cell, declared, false),
                    None => self.value(cell, &[], false),
                };

                let scaled = scaled.map_err(|Unscalable(why)| {
                    let message = format!("{} cannot be scaled: {why}", describe(population, user));
                    Error::new(ErrorKind::WrongType, message)
                })?;
                edits.extend(scaled.map(|cell| (user, Edit::Revise(cell))));
            }
        }
        Ok(edits)
    }

    /// The new value, or `None` if it stays. `is_inside` says that it is part of a value of the type.
    fn value(
        &mut self,
        cell: Cell,
        declared: &[Declared],
        is_inside: bool,
    ) -> Result<Option<Cell>, Unscalable> {
        let is_due = |scaler: &Self| is_inside || scaler.is_declared_in(declared);

        match self.population.arena().view(cell) {
            // One that is not finite is a fault of its file, and stays as that spelt it.
            View::Real(number) if number.is_finite() && is_due(self) => {
                self.number(number, declared)
            }
            View::Integer(number) if is_due(self) => self.integer(number, declared),
            View::List(members) => self.list(members, declared, is_due(self)),
            View::Typed(name, value) => self.named(name, value, declared, is_due(self)),
            _ => Ok(None),
        }
    }

    fn is_declared_in(&self, declared: &[Declared]) -> bool {
        let defined = declared.iter().filter_map(|declared| declared.ty()?.defined());
        let mut bases = defined.flat_map(TypeKey::renamings);
        bases.any(|base| self.is_wanted(base))
    }

    fn is_wanted(&self, ty: TypeKey) -> bool {
        self.types.iter().any(|&wanted| ty.is_same_as(wanted))
    }

    fn integer(&mut self, number: i64, declared: &[Declared]) -> Result<Option<Cell>, Unscalable> {
        if self.factor.fract() != 0.0 || !is_integer(declared) {
            return self.number(number as f64, declared);
        }

        // A real could not hold all the digits of a large one.
        let product = i128::from(number).checked_mul(self.factor as i128);
        let Some(product) = product.and_then(|product| i64::try_from(product).ok()) else {
            return Err(Unscalable(format!("{number} would be too large")));
        };
        let cell = self.arena.push_integer(product);
        Ok(self.counted(cell, product != number))
    }

    fn number(&mut self, number: f64, declared: &[Declared]) -> Result<Option<Cell>, Unscalable> {
        let product = product(number, self.factor);
        if !product.is_finite() {
            return Err(Unscalable(format!("{number:?} would be too large")));
        }
        if !is_integer(declared) {
            return Ok(self.counted(Cell::real(product), product != number));
        }

        // Beyond this, a real that looks whole has only been rounded.
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        if product.fract() != 0.0 || product.abs().max(number.abs()) >= EXACT {
            return Err(Unscalable(format!("it is an INTEGER, and {number} would be {product:?}")));
        }
        let cell = self.arena.push_integer(product as i64);
        Ok(self.counted(cell, product != number))
    }

    /// A record whose values stay the same is not touched, and so keeps its text.
    fn counted(&mut self, cell: Cell, is_changed: bool) -> Option<Cell> {
        self.count += usize::from(is_changed);
        is_changed.then_some(cell)
    }

    fn list(
        &mut self,
        members: &[Cell],
        declared: &[Declared],
        is_inside: bool,
    ) -> Result<Option<Cell>, Unscalable> {
        let declared: Declarations = declared.iter().filter_map(|it| it.member()).collect();
        let scaled = members.iter().map(|&member| self.value(member, &declared, is_inside));
        let scaled = scaled.collect::<Result<Vec<Option<Cell>>, Unscalable>>()?;
        if scaled.iter().all(Option::is_none) {
            return Ok(None);
        }

        let from = self.population.arena();
        let or_copy = |(new, &old): (Option<Cell>, &Cell)| match new {
            Some(new) => new,
            None => self.arena.copy(from, old),
        };
        let members: Vec<Cell> = scaled.into_iter().zip(members).map(or_copy).collect();
        Ok(Some(self.arena.push_list(&members)))
    }

    fn named(
        &mut self,
        name: &str,
        value: Cell,
        declared: &[Declared],
        is_inside: bool,
    ) -> Result<Option<Cell>, Unscalable> {
        // The name tells the type even where no select is declared, as in an unknown record.
        let units = self.population.units();
        let in_select = declared.iter().find_map(|it| it.select()?.type_named(name));
        let ty = in_select.or_else(|| units.iter().find_map(|unit| unit.find_type(name)));
        let is_inside = is_inside || ty.is_some_and(|ty| self.is_wanted(ty));

        let narrower = declared.iter().copied().filter(|it| it.select().is_none());
        let declared: Declarations = ty.map(Declared::inside).into_iter().chain(narrower).collect();
        let scaled = self.value(value, &declared, is_inside)?;
        Ok(scaled.map(|value| self.arena.push_typed(name, value)))
    }
}

fn declarations(shape: &Shape) -> Vec<Declarations> {
    let columns = shape.columns.iter();
    let attributes = columns.map(|it| [&[it.attribute], it.narrowed_by.as_slice()].concat());
    attributes.map(|ids| ids.into_iter().map(|id| shape.type_of(id).into()).collect()).collect()
}

fn is_integer(declared: &[Declared]) -> bool {
    let mut types = declared.iter().filter_map(|declared| declared.ty());
    types.any(|ty| *ty.underlying().ty == express_schema_tables::Type::Integer)
}

/// No real is exactly 0.001, so multiplying by it would turn 9 into 0.009000000000000001.
/// Dividing by 1000 gives the real that is nearest to what was meant.
fn product(number: f64, factor: f64) -> f64 {
    let divisor = factor.recip().round();
    if divisor.recip() == factor { number / divisor } else { number * factor }
}

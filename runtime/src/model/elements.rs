//! Reads a large aggregate in place, with no allocation for it or for its members.

use std::fmt;
use std::marker::PhantomData;

use express_schema_storage::schema::{Declared, Form, Ty};
use express_schema_storage::store::Cell;
use express_schema_storage::{Error, ErrorKind, Logical};

use super::Instance;
use crate::base::Ref;
use crate::typed::{Entity, Field, Reading};

/// The members of an aggregate, read as they are asked for. See [`Instance::elements`].
pub struct Elements<'m, E> {
    cells: std::slice::Iter<'m, Cell>,
    reading: Reading<'m>,
    /// The type of the members.
    ty: Ty,
    /// Whether a faulty member gives a stand-in, or is left out.
    keeps_places: bool,
    element: PhantomData<fn() -> E>,
}

/// A type that [`Instance::elements`] can read members as: `f64`, `i64`, `bool`, [`Logical`],
/// `&str`, a [`Ref`], and for rows either [`Elements`] or an array of any of these but `&str`.
pub trait Element<'m>: sealed::Read<'m> {}

impl<'m, E: sealed::Read<'m>> Element<'m> for E {}

mod sealed {
    use super::*;

    pub trait Read<'m>: Sized {
        /// Whether values of `ty` can be read as this.
        fn suits(ty: Ty) -> bool;

        /// `None` if `cell`, which is of `ty`, is faulty.
        fn read(cell: Cell, ty: Ty, reading: &Reading<'m>) -> Option<Self>;

        fn stand_in(ty: Ty, reading: &Reading<'m>) -> Self;

        /// The length of a list among `cells`, at any depth, that its array does not have.
        fn wrong_length(_cells: &[Cell], _reading: &Reading<'m>) -> Option<usize> {
            None
        }
    }
}

impl<'m> Instance<'m> {
    /// The members of the explicit attribute `name`, read in place. A getter copies an aggregate,
    /// and so allocates for each row of a list of lists; this allocates nothing.
    ///
    /// ```
    /// use express_schema::{Model, express_schema};
    ///
    /// express_schema!(inline = "SCHEMA s;
    ///     ENTITY mesh; points : LIST OF LIST [3:3] OF REAL; END_ENTITY;
    /// END_SCHEMA;");
    ///
    /// let mut model = Model::new();
    /// let points = [[0.0, 0.0, 1.0].into(), [1.0, 0.0, 2.0].into()].into();
    /// let mesh = model.insert(s::Mesh { points });
    ///
    /// let points = mesh.get(&model).as_instance().elements::<[f64; 3]>("points")?;
    /// assert_eq!(points.map(|[_, _, z]| z).sum::<f64>(), 3.0);
    /// # Ok::<(), express_schema::Error>(())
    /// ```
    ///
    /// There are none if the attribute has no value. [Faults](crate::Model#faulty-values) read as
    /// they do through a getter.
    ///
    /// # Errors
    /// If there is no such attribute, it is not an aggregate of `E`, its value is computed, or `E`
    /// is an array and a row has another length.
    pub fn elements<E: Element<'m>>(self, name: &str) -> Result<Elements<'m, E>, Error> {
        let shape = self.shape();
        let attribute = self.find(name)?;
        let stored = shape.position(attribute).and_then(|at| Some((at, self.cell(attribute)?)));
        let Some((position, (cell, reading))) = stored else {
            let message = format!("the value of `{name}` is computed; use its getter");
            return Err(Error::new(ErrorKind::WrongType, message));
        };

        let ty = shape.type_of(shape.columns[position].effective());
        if !<Elements<'m, E> as sealed::Read>::suits(ty) {
            let wanted = std::any::type_name::<E>();
            let message = format!("`{name}` is {ty}, whose members cannot be read as `{wanted}`");
            return Err(Error::new(ErrorKind::WrongType, message));
        }

        let cells = reading.items(cell).unwrap_or_default();
        if let Some(length) = E::wrong_length(cells, &reading) {
            let wanted = std::any::type_name::<E>();
            let id = self.id();
            let message =
                format!("`{name}` of #{id} has a row of {length}, which is no `{wanted}`");
            return Err(Error::new(ErrorKind::WrongType, message));
        }
        Ok(Elements::new(cells, ty, reading))
    }
}

impl<'m, E> Elements<'m, E> {
    /// `aggregate` must be an aggregation type.
    fn new(cells: &'m [Cell], aggregate: Ty, reading: Reading<'m>) -> Self {
        let keeps_places = Declared::from(aggregate).collection().is_ordered();
        let ty = element_of(aggregate);
        Self { cells: cells.iter(), reading, ty, keeps_places, element: PhantomData }
    }
}

fn element_of(aggregate: Ty) -> Ty {
    aggregate.element().expect("the type has been found to suit")
}

impl<'m, E: Element<'m>> Iterator for Elements<'m, E> {
    type Item = E;

    #[inline]
    fn next(&mut self) -> Option<E> {
        self.cells.find_map(|&cell| match E::read(cell, self.ty, &self.reading) {
            None if self.keeps_places => Some(E::stand_in(self.ty, &self.reading)),
            member => member,
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let most = self.cells.len();
        (if self.keeps_places { most } else { 0 }, Some(most))
    }
}

impl<E> Clone for Elements<'_, E> {
    fn clone(&self) -> Self {
        Self { cells: self.cells.clone(), reading: self.reading.clone(), ..*self }
    }
}

impl<'m, E: Element<'m> + fmt::Debug> fmt::Debug for Elements<'m, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// Each row gives a Rust type, and whether a form suits it.
macro_rules! fields {
    ($($(<$entity:ident>)? for $rust:ty: |$form:ident| $suits:expr;)*) => {$(
        impl<'m $(, $entity: Entity)?> sealed::Read<'m> for $rust {
            fn suits(ty: Ty) -> bool {
                let $form = Form::new(ty);
                $suits
            }

            #[inline]
            fn read(cell: Cell, _: Ty, reading: &Reading<'m>) -> Option<Self> {
                Field::read(cell, reading)
            }

            fn stand_in(_: Ty, reading: &Reading<'m>) -> Self {
                reading.required(Cell::UNSET)
            }
        }
    )*};
}

fields! {
    for f64: |form| matches!(form, Form::Real | Form::Number | Form::Integer);
    for i64: |form| matches!(form, Form::Integer);
    for bool: |form| matches!(form, Form::Boolean);
    for Logical: |form| matches!(form, Form::Logical | Form::Boolean);
    <T> for Ref<T>: |form| matches!(form, Form::Entity(entity) if entity.shape().is_a(T::KEY));
}

impl<'m> sealed::Read<'m> for &'m str {
    fn suits(ty: Ty) -> bool {
        matches!(Form::new(ty), Form::String)
    }

    #[inline]
    fn read(cell: Cell, _: Ty, reading: &Reading<'m>) -> Option<Self> {
        reading.text(cell)
    }

    fn stand_in(_: Ty, _: &Reading<'m>) -> Self {
        ""
    }
}

impl<'m, E: Element<'m>> sealed::Read<'m> for Elements<'m, E> {
    /// An array of `OPTIONAL` has members that no `E` could stand for.
    fn suits(ty: Ty) -> bool {
        let collection = Declared::from(ty).collection();
        !collection.is_sparse && collection.member.ty().is_some_and(E::suits)
    }

    #[inline]
    fn read(cell: Cell, ty: Ty, reading: &Reading<'m>) -> Option<Self> {
        Some(Self::new(reading.items(cell)?, ty, reading.clone()))
    }

    fn stand_in(ty: Ty, reading: &Reading<'m>) -> Self {
        Self::new(&[], ty, reading.clone())
    }

    fn wrong_length(cells: &[Cell], reading: &Reading<'m>) -> Option<usize> {
        cells.iter().find_map(|&row| E::wrong_length(reading.items(row)?, reading))
    }
}

impl<'m, F: Field + Element<'m>, const N: usize> sealed::Read<'m> for [F; N] {
    fn suits(ty: Ty) -> bool {
        <Elements<'m, F> as sealed::Read>::suits(ty)
    }

    #[inline]
    fn read(cell: Cell, _: Ty, reading: &Reading<'m>) -> Option<Self> {
        let row: &[Cell; N] = reading.items(cell)?.try_into().ok()?;
        Some(row.map(|member| reading.required(member)))
    }

    fn stand_in(_: Ty, reading: &Reading<'m>) -> Self {
        std::array::from_fn(|_| reading.required(Cell::UNSET))
    }

    fn wrong_length(cells: &[Cell], reading: &Reading<'m>) -> Option<usize> {
        let rows = cells.iter().filter_map(|&row| reading.items(row));
        rows.map(<[Cell]>::len).find(|&length| length != N)
    }
}

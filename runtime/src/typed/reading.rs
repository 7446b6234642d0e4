//! Reads Rust values straight from the cells of a stored instance.
//!
//! A value that does not fit costs only itself. It is `None` where the Rust type allows that, is
//! left out of a set or a bag, and is otherwise replaced by a stand-in.

use std::cell::Cell as Flag;
use std::sync::{Mutex, MutexGuard, PoisonError};

use express_schema_storage::AnyRef;
use express_schema_storage::hash::HashSet;
use express_schema_storage::population::{Population, State};
use express_schema_storage::schema::{EntityKey, Form, TypeKey};
use express_schema_storage::store::{Cell, Tag, View};
use express_schema_tables::AttributeId;

use super::{Context, Field};

/// The reading of one attribute of one instance.
#[derive(Clone)]
pub struct Reading<'m> {
    pub(crate) population: &'m Population,
    /// Whether the values are known to fit, so that their references need no checking.
    is_sound: bool,
    /// Whether it is in a select that has been narrowed, and bears the name of another type. Read
    /// as the narrow type, a mass would pass for a length.
    is_misnamed: Flag<bool>,
    has_stand_in: Flag<bool>,
    pub(crate) unread: Option<&'m Unread>,
}

/// The members of aggregates that could not be read, by the addresses of their cells. It has a lock
/// only so that a reading can be sent to another thread.
#[derive(Default)]
pub struct Unread(Mutex<HashSet<usize>>);

impl Unread {
    fn addresses(&self) -> MutexGuard<'_, HashSet<usize>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.addresses().is_empty()
    }

    pub(crate) fn has(&self, member: &Cell) -> bool {
        self.addresses().contains(&std::ptr::from_ref(member).addr())
    }

    /// Whether one of them lies inside `cell`.
    pub(crate) fn is_inside(&self, population: &Population, cell: Cell) -> bool {
        let inner = if cell.tag().has_cells() { population.arena().cells_of(cell) } else { &[] };
        inner.iter().any(|member| self.has(member) || self.is_inside(population, *member))
    }
}

/// The selects whose stand-ins are being made, innermost first. Selects may hold each other.
pub struct Enclosing<'a> {
    pub(super) select: TypeKey,
    pub(super) outer: Option<&'a Enclosing<'a>>,
}

impl Enclosing<'_> {
    pub(super) fn includes(&self, select: TypeKey) -> bool {
        self.select == select || self.outer.is_some_and(|outer| outer.includes(select))
    }
}

impl<'m> Reading<'m> {
    #[inline]
    pub(crate) fn new(population: &'m Population, slot: u32, attribute: AttributeId) -> Self {
        let is_sound = population.state(slot) == State::Sound;
        let is_misnamed = !is_sound && population.is_misnamed(slot, attribute);
        Self {
            population,
            is_sound,
            is_misnamed: Flag::new(is_misnamed),
            has_stand_in: Flag::new(false),
            unread: None,
        }
    }

    /// For an instance that is known to be sound.
    #[inline(always)]
    pub(crate) fn sound(population: &'m Population) -> Self {
        Self {
            population,
            is_sound: true,
            is_misnamed: Flag::new(false),
            has_stand_in: Flag::new(false),
            unread: None,
        }
    }

    /// Runs `read` for a select, which has checked the name of the value's type itself.
    #[inline]
    pub(super) fn within_select<T>(&self, read: impl FnOnce() -> T) -> T {
        let is_misnamed = self.is_misnamed.replace(false);
        let value = read();
        self.is_misnamed.set(is_misnamed);
        value
    }

    /// The value of `cell`, or else a stand-in.
    #[inline]
    pub(crate) fn required<F: Field>(&self, cell: Cell) -> F {
        F::read(cell, self).unwrap_or_else(|| {
            self.has_stand_in.set(true);
            stand_in()
        })
    }

    #[cold]
    pub(super) fn note_unread(&self, member: &Cell) {
        if let Some(unread) = self.unread {
            unread.addresses().insert(std::ptr::from_ref(member).addr());
        }
    }

    #[cold]
    pub(super) fn stand_in<F: Field>(&self) -> Option<F> {
        self.has_stand_in.set(true);
        F::stand_in(None)
    }

    pub(super) fn has_stand_in(&self) -> bool {
        self.has_stand_in.get()
    }

    /// The cell inside any type names. A redeclaration may read a select's value as a plain one.
    #[inline]
    pub(super) fn bare(&self, cell: Cell) -> Cell {
        if cell.is(Tag::Typed) || cell.is(Tag::Spelled) { self.unwrap(cell) } else { cell }
    }

    #[inline(never)]
    fn unwrap(&self, mut cell: Cell) -> Cell {
        let arena = self.population.arena();
        while cell.is(Tag::Typed) && !self.is_misnamed.get() {
            cell = arena.cells[arena.index_of_value(cell)];
        }
        arena.meaning_of(cell)
    }

    #[inline]
    pub(super) fn view(&self, cell: Cell) -> View<'m> {
        self.population.arena().view(self.bare(cell))
    }

    #[inline]
    pub(crate) fn text(&self, cell: Cell) -> Option<&'m str> {
        let cell = self.bare(cell);
        cell.is(Tag::String).then(|| self.population.arena().text_of(cell))
    }

    /// The items of a list.
    #[inline(always)]
    pub(crate) fn items(&self, cell: Cell) -> Option<&'m [Cell]> {
        let cell = self.bare(cell);
        cell.is(Tag::List).then(|| self.population.arena().cells_of(cell))
    }

    /// The target of a reference, if it is there and is of `entity`.
    #[inline(always)]
    pub(super) fn reference(&self, cell: Cell, entity: Option<EntityKey>) -> Option<AnyRef> {
        let cell = self.bare(cell);
        let fits = cell.is(Tag::Ref) && (self.is_sound || self.leads_to(cell.slot(), entity));
        fits.then(|| self.population.reference(cell.slot()))
    }

    fn leads_to(&self, slot: u32, entity: Option<EntityKey>) -> bool {
        match entity {
            Some(entity) => self.population.shape(slot).is_a(entity),
            None => self.population.state(slot).is_present(),
        }
    }

    /// Decodes by way of a [`Value`](express_schema_storage::Value), for a Rust type that holds one. That type
    /// cannot tell whether the value fits, so `form` does.
    pub(super) fn through_value<F: Field>(&self, cell: Cell, form: &Form) -> Option<F> {
        let population = self.population;
        if !self.is_sound {
            let misfit = population.fit(population.arena(), form, cell, true).err();
            if misfit.is_some_and(|misfit| misfit.kind.state() != State::Sound) {
                return None;
            }
        }
        F::decode(&population.unpack(cell), &Context::of(population))
    }
}

/// What a required attribute reads as when its value cannot be had.
#[cold]
pub fn stand_in<F: Field>() -> F {
    F::stand_in(None).expect("no instance is listed that requires a select with no items")
}

//! Gives one value the form that its new attribute requires.

use express_schema_storage::hash::HashMap;
use express_schema_storage::population::{Batch, Population, State};
use express_schema_storage::schema::{Coercion, Collection, Declared, Form, Shape, TypeKey};
use express_schema_storage::store::{Arena, Cell, Tag, View};

use super::renames::Renames;

pub struct Translator<'a> {
    pub source: &'a Population,
    renames: &'a Renames,
    /// The new slot for each old one that has a place.
    counterparts: Vec<Option<u32>>,
    /// The same for the instances that derivations have constructed.
    constructed: HashMap<u32, u32>,
    pub batch: Batch<'a>,
    /// In words, the members that have been left out of the value in hand.
    pub left_out: Vec<String>,
    /// Whether the value in hand has a part that fits only by another spelling.
    is_loose: bool,
    /// The members of the lists that are being made.
    stack: Vec<Cell>,
}

/// Where a value is, and what the old schema declares for it.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub arena: &'a Arena,
    pub declared: Declared,
}

/// Where a value comes from, and what is declared for it in the new schema.
#[derive(Clone, Copy)]
struct Route<'a> {
    arena: &'a Arena,
    from: Declared,
    to: Declared,
    form: &'a Form,
}

/// Whether there is anything in `cell` to carry over.
#[inline]
pub fn is_value(cell: Cell) -> bool {
    !cell.is(Tag::Unset) && cell != Cell::DERIVED
}

impl<'a> Translator<'a> {
    pub fn new(
        source: &'a Population,
        renames: &'a Renames,
        counterparts: Vec<Option<u32>>,
        constructed: HashMap<u32, u32>,
        batch: Batch<'a>,
    ) -> Self {
        let (left_out, is_loose, stack) = Default::default();
        Self { source, renames, counterparts, constructed, batch, left_out, is_loose, stack }
    }

    #[inline]
    pub fn counterpart(&self, slot: u32) -> Option<u32> {
        match self.counterparts.get(slot as usize) {
            Some(&counterpart) => counterpart,
            None => self.constructed.get(&slot).copied(),
        }
    }

    /// Puts `cell` at `position` of the new record `copy`, which is of `shape`. Returns whether
    /// any of it fits.
    pub fn put(
        &mut self,
        cell: Cell,
        origin: Origin<'a>,
        due: Declared,
        shape: &'a Shape,
        copy: u32,
        position: usize,
    ) -> bool {
        let form = &shape.forms[position];
        let route = Route { arena: origin.arena, from: origin.declared, to: due, form };

        self.is_loose = false;
        let mut value = self.value(cell, route);
        if !shape.columns[position].narrowed_by.is_empty() {
            value = value.and_then(|value| self.narrowed(value, shape, position, route));
        }

        match value {
            Some(value) if self.is_loose => self.batch.put_loose(copy, position, value),
            Some(value) => self.batch.put(copy, position, value),
            None => {}
        }
        value.is_some()
    }

    fn conforms(&self, cell: Cell, shape: &Shape, position: usize) -> bool {
        let target = self.batch.population();
        let fit = target.conform(target.arena(), shape, position, cell);
        fit.err().is_none_or(|misfit| misfit.kind.state() == State::Sound)
    }

    /// As much of `cell`, which is in the new model, as its redeclarations take.
    fn narrowed(
        &mut self,
        cell: Cell,
        shape: &Shape,
        position: usize,
        route: Route<'_>,
    ) -> Option<Cell> {
        if self.conforms(cell, shape, position) {
            return Some(cell);
        }
        if !cell.is(Tag::List) {
            return None;
        }

        let members = self.batch.arena().cells_of(cell).to_vec();
        let first = self.stack.len();
        for &member in &members {
            let alone = self.batch.arena().push_list(&[member]);
            if member == Cell::UNSET || self.conforms(alone, shape, position) {
                self.stack.push(member);
                continue;
            }

            let target = self.batch.population();
            self.left_out.push(target.describe(target.arena(), member));
            self.stack.extend(leaves_gap(route).then_some(Cell::UNSET));
        }
        self.remainder(first, members.len(), route.to.collection())
    }

    /// Most values of a model are reals and references, which need no look at their types.
    #[inline]
    fn value(&mut self, cell: Cell, route: Route<'a>) -> Option<Cell> {
        match route.form {
            Form::Real if cell.is(Tag::Real) => Some(cell),
            Form::Entity(entity) if cell.is(Tag::Ref) => {
                let copy = self.counterpart(cell.slot())?;
                self.batch.population().shape(copy).is_a(*entity).then(|| Cell::reference(copy))
            }
            _ => self.coerced(cell, route),
        }
    }

    fn coerced(&mut self, cell: Cell, route: Route<'a>) -> Option<Cell> {
        let units = self.source.units();
        let view = route.arena.view(cell);
        let inside = |name: &str| Route { from: route.from.under(name, units), ..route };

        match (route.form.coercion(view), view) {
            (Coercion::Members(element), View::List(members)) => self.list(members, element, route),
            (Coercion::Wrap(element), _) => self.list(&[cell], element, route),
            (Coercion::Unwrap, _) => self.only_member(cell, route),
            (Coercion::Name(_), View::Ref(_)) => self.simple(cell, route),
            (Coercion::Name(select), _) => self.given_a_name(cell, select, route),
            (Coercion::Named { select, name, value }, _) => {
                self.named(name, value, select, inside(name))
            }
            (Coercion::Unname(value), View::Typed(name, _)) => {
                self.unnamed(name, value, inside(name))
            }
            (Coercion::Simple, _) => self.simple(cell, route),
            _ => None,
        }
    }

    fn simple(&mut self, cell: Cell, route: Route<'a>) -> Option<Cell> {
        let copy = match (route.form, route.arena.view(cell)) {
            (_, View::Ref(slot)) => Cell::reference(self.counterpart(slot)?),
            (Form::Enumeration(enumeration), View::Enumeration(item)) => {
                let item = self.renames.item(*enumeration, item);
                self.batch.arena().push_text(Tag::Enumeration, item)
            }
            _ => self.batch.arena().copy(route.arena, cell),
        };

        let target = self.batch.population();
        let misfit = target.fit(target.arena(), route.form, copy, false).err();
        self.is_loose |= misfit.is_some();
        misfit.is_none_or(|misfit| misfit.kind.state() == State::Sound).then_some(copy)
    }

    /// A value that bears a type's name keeps it only where any type will do.
    fn unnamed(&mut self, name: &str, inner: Cell, route: Route<'a>) -> Option<Cell> {
        let value = self.value(inner, route)?;
        if matches!(route.form, Form::Any) {
            return Some(self.batch.arena().push_typed(self.renames.keyword(name), value));
        }
        Some(value)
    }

    /// `cell` as a value of the type of `select` that the old schema called `name`.
    fn named(&mut self, name: &str, cell: Cell, select: TypeKey, route: Route<'a>) -> Option<Cell> {
        let target = self.batch.population();
        let name = self.renames.keyword(name);
        let (_, choice) = select.item_for_type(name, target.units())?;

        let route = Route { to: route.to.under(name, target.units()), form: &choice.form, ..route };
        let value = self.value(cell, route)?;
        Some(self.batch.arena().push_typed(name, value))
    }

    /// An attribute that has become a select needs the name of the type that it had.
    fn given_a_name(&mut self, cell: Cell, select: TypeKey, route: Route<'a>) -> Option<Cell> {
        let declared = route.from.ty().and_then(|ty| ty.defined());
        let mut types = declared.into_iter().flat_map(TypeKey::renamings);

        // A type that renames a select would be asked for a name again, without end.
        let units = &self.batch.population().units();
        let is_item = |ty: &TypeKey| {
            let item = select.item_for_type(self.renames.keyword(ty.keyword()), units);
            item.is_some_and(|(_, choice)| !matches!(choice.form, Form::Select(_)))
        };
        let Some(ty) = types.find(is_item) else { return self.only_member(cell, route) };

        // So would one value, if its type has become a list of the select.
        let from = if cell.is(Tag::List) { route.from } else { Declared::NOTHING };
        self.named(ty.keyword(), cell, select, Route { from, ..route })
    }

    /// An aggregate of one can go where one value is due.
    fn only_member(&mut self, cell: Cell, route: Route<'a>) -> Option<Cell> {
        let View::List(&[only]) = route.arena.view(cell) else { return None };
        self.value(only, Route { from: route.from.collection().member, ..route })
    }

    fn list(&mut self, members: &[Cell], form: &'a Form, route: Route<'a>) -> Option<Cell> {
        let collection = route.to.collection();
        let from = route.from.member().unwrap_or(route.from);
        let inner = Route { from, to: collection.member, form, ..route };

        let first = self.stack.len();
        for &member in members {
            let known = self.left_out.len();
            if let Some(member) = self.value(member, inner) {
                self.stack.push(member);
                continue;
            }

            self.left_out.truncate(known);
            if member != Cell::UNSET || !collection.is_sparse {
                self.left_out.push(self.source.describe(route.arena, member));
            }
            self.stack.extend(leaves_gap(route).then_some(Cell::UNSET));
        }
        self.remainder(first, members.len(), collection)
    }

    /// A list of the members on the stack from `first` on, which are left of `length`, unless
    /// those are no value at all.
    fn remainder(&mut self, first: usize, length: usize, collection: Collection) -> Option<Cell> {
        let kept = &self.stack[first..];
        let is_emptied = length > 0 && kept.iter().all(|&member| member == Cell::UNSET);
        let list = match kept {
            _ if !is_emptied || collection.is_sparse => Some(kept),
            _ if collection.least == 0 && !collection.is_array() => Some(&[][..]),
            _ => None,
        };

        let list = list.map(|members| self.batch.arena().push_list(members));
        self.stack.truncate(first);
        list
    }
}

/// Whether `$` must hold the place of a member that is left out. Without it, the third coordinate
/// of a point would become the second.
fn leaves_gap(route: Route<'_>) -> bool {
    let to = route.to.collection();
    to.is_array() || to.is_ordered() && route.from.collection().is_ordered()
}

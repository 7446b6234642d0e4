//! Gives one value the form that its new attribute requires.

use express_schema_storage::population::{Batch, Population, State, Use};
use express_schema_storage::schema::{Coercion, Declared, Form, TypeKey};
use express_schema_storage::store::{Cell, Tag, View};

use super::renames::Renames;

pub struct Translator<'a> {
    pub source: &'a Population,
    pub renames: &'a Renames,
    /// The new slot for each old one that has a place.
    pub counterparts: &'a [Option<u32>],
    pub batch: Batch<'a>,
    /// In words, the members that have been left out of the value in hand.
    pub left_out: Vec<String>,
}

/// What is declared for a value in the old schema, and in the new.
#[derive(Clone, Copy)]
struct Route<'f> {
    from: Declared,
    to: Declared,
    form: &'f Form,
}

impl Translator<'_> {
    pub fn counterpart(&self, slot: u32) -> Option<u32> {
        self.counterparts.get(slot as usize).copied().flatten()
    }

    /// The value of `from`, in the source, as one for `to`. `None` if none of it fits.
    pub fn translate(&mut self, from: Use, to: Use) -> Option<Cell> {
        let target = self.batch.population();
        let shape = target.shape(to.slot).clone();
        let position = to.position as usize;
        let route = Route {
            from: self.source.declared(from),
            to: target.declared(to),
            form: &shape.forms[position],
        };

        let cell = self.value(self.source.cell_at(from), route)?;
        if shape.columns[position].narrowed_by.is_empty() || self.conforms(cell, to) {
            return Some(cell);
        }
        cell.is(Tag::List).then(|| self.narrowed(cell, to, route.to)).flatten()
    }

    fn conforms(&self, cell: Cell, to: Use) -> bool {
        let target = self.batch.population();
        let fit = target.conform(target.arena(), target.shape(to.slot), to.position as usize, cell);
        fit.err().is_none_or(|misfit| misfit.kind.state() == State::Sound)
    }

    /// `list` without the members that a redeclaration does not take.
    fn narrowed(&mut self, list: Cell, to: Use, declared: Declared) -> Option<Cell> {
        let members = self.batch.arena().cells_of(list).to_vec();
        let mut kept = Vec::new();
        for &member in &members {
            let alone = self.batch.arena().push_list(&[member]);
            if self.conforms(alone, to) {
                kept.push(member);
                continue;
            }

            let target = self.batch.population();
            self.left_out.push(target.describe(target.arena(), member));
            kept.extend(declared.collection().is_sparse.then_some(Cell::UNSET));
        }
        self.remainder(&kept, members.len(), declared)
    }

    fn value(&mut self, cell: Cell, route: Route<'_>) -> Option<Cell> {
        let source = self.source;
        let view = source.arena().view(cell);
        let inside = |name: &str| Route { from: route.from.under(name, source.units()), ..route };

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

    fn simple(&mut self, cell: Cell, route: Route<'_>) -> Option<Cell> {
        let from = self.source.arena();
        let copy = match (route.form, from.view(cell)) {
            (_, View::Ref(slot)) => Cell::reference(self.counterpart(slot)?),
            (Form::Enumeration(enumeration), View::Enumeration(item)) => {
                let item = self.renames.item(*enumeration, item);
                self.batch.arena().push_text(Tag::Enumeration, item)
            }
            _ => self.batch.arena().copy(from, cell),
        };
        self.fitting(copy, route)
    }

    fn fitting(&self, cell: Cell, route: Route<'_>) -> Option<Cell> {
        let target = self.batch.population();
        let misfit = target.fit(target.arena(), route.form, cell, false).err();
        misfit.is_none_or(|misfit| misfit.kind.state() == State::Sound).then_some(cell)
    }

    /// A value that bears a type's name keeps it only where any type will do.
    fn unnamed(&mut self, name: &str, inner: Cell, route: Route<'_>) -> Option<Cell> {
        let value = self.value(inner, route)?;
        if matches!(route.form, Form::Any) {
            return Some(self.batch.arena().push_typed(self.renames.keyword(name), value));
        }
        Some(value)
    }

    /// `cell` as a value of the type of `select` that the old schema called `name`.
    fn named(&mut self, name: &str, cell: Cell, select: TypeKey, route: Route<'_>) -> Option<Cell> {
        let target = self.batch.population();
        let name = self.renames.keyword(name);
        let (_, choice) = select.item_for_type(name, target.units())?;

        let route = Route { to: route.to.under(name, target.units()), form: &choice.form, ..route };
        let value = self.value(cell, route)?;
        Some(self.batch.arena().push_typed(name, value))
    }

    /// An attribute that has become a select needs the name of the type that it had.
    fn given_a_name(&mut self, cell: Cell, select: TypeKey, route: Route<'_>) -> Option<Cell> {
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
    fn only_member(&mut self, cell: Cell, route: Route<'_>) -> Option<Cell> {
        let View::List(&[only]) = self.source.arena().view(cell) else { return None };
        self.value(only, Route { from: route.from.collection().member, ..route })
    }

    fn list(&mut self, members: &[Cell], form: &Form, route: Route<'_>) -> Option<Cell> {
        let collection = route.to.collection();
        let from = route.from.member().unwrap_or(route.from);
        let inner = Route { from, to: collection.member, form };

        let mut kept = Vec::with_capacity(members.len());
        for &member in members {
            let known = self.left_out.len();
            if let Some(member) = self.value(member, inner) {
                kept.push(member);
                continue;
            }

            self.left_out.truncate(known);
            if member != Cell::UNSET || !collection.is_sparse {
                self.left_out.push(self.source.describe(self.source.arena(), member));
            }
            kept.extend(collection.is_sparse.then_some(Cell::UNSET));
        }
        self.remainder(&kept, members.len(), route.to)
    }

    /// A list of the members that are `kept` out of `length`, unless those are no value at all.
    fn remainder(&mut self, kept: &[Cell], length: usize, declared: Declared) -> Option<Cell> {
        let collection = declared.collection();
        let is_void = collection.is_array() || kept.is_empty() && collection.least > 0;
        if kept.len() < length && is_void {
            return None;
        }
        Some(self.batch.arena().push_list(kept))
    }
}

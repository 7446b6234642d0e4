//! Works out what becomes of each instance.
//!
//! For nearly all of them, the [`Layout`] of their shape says it. One has a [`Plan`] of its own only
//! if it gets values that the old model does not store under an attribute: from the caller's code,
//! from a part that the old schema did not know, or from a derivation.

use express_schema_storage::hash::HashMap;
use express_schema_storage::population::{COMPUTED, Mending, Population, Use};
use express_schema_storage::schema::{Declared, Linked, Shape};
use express_schema_storage::store::{Arena, Cell};
use express_schema_storage::{Error, ErrorKind, Value};
use express_schema_tables::EntityId;

use super::draft::{Draft, Rewriter};
use super::layout::{Entities, Layout};
use super::renames::Renames;
use super::values::is_value;
use crate::derivation::Derive;

#[derive(Default)]
pub struct Plans {
    /// First come those of the source's shapes, by their indexes.
    pub layouts: Vec<Layout>,
    /// By slot.
    pub own: HashMap<u32, Plan>,
    /// The instances that derivations have constructed, and that the new model must store.
    pub constructed: Vec<u32>,
    /// What the given values point into. Their references are to slots of the source.
    pub arena: Arena,
}

#[derive(Default)]
pub struct Plan {
    /// Its index. There is none if the caller has left the instance out.
    pub layout: Option<usize>,
    pub given: Vec<Given>,
    /// The positions of the stored values, and of the unknown parts, that have been dealt with.
    pub taken: Vec<usize>,
}

/// A value that takes the place of any stored one.
pub struct Given {
    /// Its attribute, for a message.
    pub name: String,
    /// The new position, if it has one.
    pub to: Option<usize>,
    /// The value, or why it cannot be had.
    pub cell: Result<Cell, Error>,
    pub declared: Declared,
}

impl Plans {
    pub fn new<'p>(
        source: &'p Population,
        renames: &Renames,
        rewriters: &[Rewriter<'p>],
        derive: Derive,
    ) -> Result<Self, Error> {
        let usual = |shape: &Shape| Layout::new(shape, &Entities::default(), renames);
        let layouts = source.shapes().iter().map(|shape| usual(shape)).collect();
        let plans = Self { layouts, ..Self::default() };
        let mut planner = Planner { source, renames, derive, plans, layouts: HashMap::default() };

        let rewriters = by_shape(rewriters, source)?;
        for slot in source.slots() {
            let shape_index = source.shape_index_of(slot);
            let is_usual = rewriters[shape_index].is_empty()
                && planner.plans.layouts[shape_index].derivations.is_empty()
                && !source.wording(slot).has_foreign_part();
            if !is_usual {
                planner.add(slot, &rewriters[shape_index]).map_err(|it| at(source, slot, &it))?;
            }
        }

        // A constructed instance may refer to more of them.
        let mut done = 0;
        while let Some(&slot) = planner.plans.constructed.get(done) {
            planner.add_constructed(slot)?;
            done += 1;
        }
        Ok(planner.plans)
    }

    /// The index of the layout of the instance in `slot`, and its plan if it has one.
    #[inline]
    pub fn of(&self, source: &Population, slot: u32) -> (Option<usize>, Option<&Plan>) {
        match self.own.get(&slot) {
            Some(plan) => (plan.layout, Some(plan)),
            None => (Some(source.shape_index_of(slot)), None),
        }
    }
}

/// For each of the source's shapes, the rewriters that its instances are given to.
fn by_shape<'r, 'p>(
    rewriters: &'r [Rewriter<'p>],
    source: &Population,
) -> Result<Vec<Vec<&'r Rewriter<'p>>>, Error> {
    let mut by_shape = vec![Vec::new(); source.shapes().len()];
    for rewriter in rewriters {
        let entities = rewriter.entity.entities(source)?;
        for (shape, own) in source.shapes().iter().zip(&mut by_shape) {
            own.extend(entities.iter().any(|&entity| shape.is_a(entity)).then_some(rewriter));
        }
    }
    Ok(by_shape)
}

fn at(source: &Population, slot: u32, error: &Error) -> Error {
    let place = format!("#{} ({})", source.id(slot), source.shape(slot).name());
    Error::new(error.kind(), format!("{place} cannot be rewritten: {error}"))
}

/// A part of a record that the old schema did not know, and the new one does.
struct NewPart<'p> {
    entity: EntityId,
    /// Its own, after the record's columns.
    position: usize,
    values: &'p [Cell],
}

struct Planner<'p, 'r> {
    source: &'p Population,
    renames: &'r Renames,
    derive: Derive,
    plans: Plans,
    /// The indexes of the layouts that plans have, by the old shape and the new entities.
    layouts: HashMap<(Linked, Vec<EntityId>, Entities), usize>,
}

impl<'p> Planner<'p, '_> {
    fn add(&mut self, slot: u32, rewriters: &[&Rewriter<'p>]) -> Result<(), Error> {
        let mut draft = Draft::new(self.source, slot);
        for rewriter in rewriters {
            draft = (rewriter.rewrite)(draft)?;
        }

        let plan = if draft.is_left_out { Plan::default() } else { self.plan(draft)? };
        self.insert(slot, plan);
        Ok(())
    }

    fn plan(&mut self, draft: Draft<'p>) -> Result<Plan, Error> {
        let parts = self.new_parts(draft.slot);
        let instead =
            draft.entity.map(|name| self.renames.unit.require_entity(&name)).transpose()?;
        let besides = parts.iter().map(|part| part.entity).collect();
        let layout = self.layout(draft.slot, Entities { instead, besides });

        let mut plan = Plan { layout: Some(layout), given: Vec::new(), taken: draft.taken };
        let Some(shape) = self.plans.layouts[layout].shape.clone() else { return Ok(plan) };

        for part in parts {
            self.give_part(draft.slot, &part, &shape, &mut plan);
        }
        for (name, value) in draft.values {
            let to = Some(shape.position_named(&name)?);
            let cell = self.pack(Ok(value))?;
            plan.given.retain(|earlier| earlier.to != to);
            plan.given.push(Given { name, to, cell, declared: Declared::NOTHING });
        }
        self.give_derived(draft.slot, layout, &shape, &mut plan)?;
        Ok(plan)
    }

    fn new_parts(&self, slot: u32) -> Vec<NewPart<'p>> {
        let source = self.source;
        let shape = source.shape(slot);

        let mut parts: Vec<NewPart<'p>> = Vec::new();
        for (index, extra) in source.wording(slot).extras.iter().enumerate() {
            if extra.after.is_some() {
                continue;
            }
            let (keyword, values) = source.arena().halves_of(extra.values);
            let entity = self.renames.unit.find_entity(self.renames.keyword(keyword));
            let Some(entity) = entity else { continue };

            let is_repeated = shape.unit.find_entity(keyword).is_some_and(|old| shape.has(old))
                || parts.iter().any(|part| part.entity == entity);
            if !is_repeated {
                let position = shape.columns.len() + index;
                parts.push(NewPart { entity, position, values: source.arena().cells_of(values) });
            }
        }
        parts
    }

    fn give_part(&mut self, slot: u32, part: &NewPart<'_>, shape: &Shape, plan: &mut Plan) {
        let mut positions = match self.source.version(slot).is_in_parts(Mending::Applied) {
            true => shape.own_columns(part.entity),
            false => 0..shape.columns.len(),
        };

        for (number, &cell) in (1..).zip(part.values) {
            let to = positions.next();
            let name =
                to.map_or_else(|| format!("value {number}"), |to| shape.labels()[to].clone());
            let cell = Ok(self.plans.arena.copy(self.source.arena(), cell));
            plan.given.push(Given { name, to, cell, declared: Declared::NOTHING });
        }
        plan.taken.push(part.position);
    }

    fn give_derived(
        &mut self,
        slot: u32,
        layout: usize,
        shape: &Shape,
        plan: &mut Plan,
    ) -> Result<(), Error> {
        let source = self.source;
        let old = source.shape(slot);

        for (attribute, to) in self.plans.layouts[layout].derivations.clone() {
            // Many files have a value where the old schema wants `*`, and that is carried over.
            let is_stored =
                old.position(attribute).is_some_and(|at| is_value(source.cells(slot)[at]));
            if is_stored || plan.given.iter().any(|given| given.to == Some(to)) {
                continue;
            }

            let cell = self.pack((self.derive)(source, slot, attribute))?;
            let declared = old.type_of(attribute).into();
            plan.given.push(Given {
                name: shape.labels()[to].clone(),
                to: Some(to),
                cell,
                declared,
            });
        }
        Ok(())
    }

    fn add_constructed(&mut self, slot: u32) -> Result<(), Error> {
        let source = self.source;
        let layout = self.layout(slot, Entities::default());

        let mut given = Vec::new();
        for (from, name) in source.shape(slot).labels().iter().enumerate() {
            given.push(Given {
                name: name.clone(),
                to: self.plans.layouts[layout].positions[from],
                cell: self.pack(Ok(source.value(slot, from)))?,
                declared: source.declared(Use { slot, position: from as u32 }),
            });
        }
        self.insert(slot, Plan { layout: Some(layout), given, taken: Vec::new() });
        Ok(())
    }

    /// A fault in the value costs only that value, but a reference into another model is the
    /// caller's mistake.
    fn pack(&mut self, value: Result<Value<'_>, Error>) -> Result<Result<Cell, Error>, Error> {
        match value.and_then(|value| self.source.pack(&mut self.plans.arena, &value, 0)) {
            Err(error) if error.kind() == ErrorKind::ForeignRef => Err(error),
            Err(error) if error.kind() == ErrorKind::Indeterminate => Ok(Ok(Cell::UNSET)),
            outcome => Ok(outcome),
        }
    }

    fn layout(&mut self, slot: u32, entities: Entities) -> usize {
        let old = self.source.shape(slot);
        let key = (old.unit, old.leaves.clone(), entities);
        *self.layouts.entry(key).or_insert_with_key(|(.., entities)| {
            self.plans.layouts.push(Layout::new(old, entities, self.renames));
            self.plans.layouts.len() - 1
        })
    }

    fn insert(&mut self, slot: u32, plan: Plan) {
        let Plans { own, constructed, arena, .. } = &mut self.plans;
        let cells = plan.given.iter().filter_map(|given| given.cell.as_ref().ok().copied());
        let targets = arena.targets_of(cells);
        own.insert(slot, plan);

        // An empty plan marks one that waits for its own.
        for target in targets.into_iter().filter(|&target| target >= COMPUTED) {
            own.entry(target).or_insert_with(|| {
                constructed.push(target);
                Plan::default()
            });
        }
    }
}

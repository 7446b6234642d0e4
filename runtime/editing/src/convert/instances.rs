//! Carries the values of each instance over, and lists those that have no place.

use express_schema_storage::population::{COMPUTED, Population};
use express_schema_storage::schema::{Declared, Shape};
use express_schema_storage::store::{Arena, Cell, View};

use super::layout::Layout;
use super::loss::{Loss, LossKind};
use super::plans::{Given, Plan};
use super::values::{Origin, Translator, is_value};

/// The conversion of the instance in one slot of the source.
pub struct Carrier<'a, 't> {
    pub translator: &'a mut Translator<'t>,
    pub losses: &'a mut Vec<Loss>,
    pub slot: u32,
    pub layout: &'t Layout,
    pub plan: Option<&'t Plan>,
    /// What the given values of the plan point into.
    pub arena: &'t Arena,
    /// The new positions whose values have been listed as lost.
    pub listed: Vec<usize>,
}

impl<'t> Carrier<'_, 't> {
    pub fn carry(&mut self) {
        let layout = self.layout;
        let copy = self.translator.counterpart(self.slot);
        let Some((shape, copy)) = layout.shape.as_deref().zip(copy) else {
            // A constructed instance has no id. The loss is that of the value that refers to it.
            if self.slot < COMPUTED {
                let message = "the schema has no such entity, and no supertype that it could be";
                self.lose(LossKind::Instance, None, message.to_owned());
            }
            return;
        };

        for remark in &layout.remarks {
            self.lose(LossKind::Entity, None, remark.clone());
        }
        if self.slot < COMPUTED {
            self.carry_stored(shape, copy);
        }
        for given in self.plan.into_iter().flat_map(|plan| &plan.given) {
            self.carry_given(given, shape, copy);
        }

        self.report_extras();
        self.report_missing(shape, copy);
    }

    fn source(&self) -> &'t Population {
        self.translator.source
    }

    fn is_taken(&self, position: usize) -> bool {
        self.plan.is_some_and(|plan| plan.taken.contains(&position))
    }

    fn is_given(&self, to: Option<usize>) -> bool {
        self.plan.is_some_and(|plan| to.is_some() && plan.given.iter().any(|it| it.to == to))
    }

    fn carry_stored(&mut self, shape: &'t Shape, copy: u32) {
        let source = self.source();
        let layout = self.layout;
        let names = source.shape(self.slot).labels();

        for (from, &cell) in source.cells(self.slot).iter().enumerate() {
            let to = layout.positions[from];
            if is_value(cell) && !self.is_taken(from) && !self.is_given(to) {
                let origin = Origin { arena: source.arena(), declared: layout.old_types[from] };
                self.carry_value(&names[from], cell, origin, to, shape, copy);
            }
        }
    }

    fn carry_given(&mut self, given: &Given, shape: &'t Shape, copy: u32) {
        let Given { name, to, declared, .. } = given;
        match given.cell {
            Ok(cell) if !is_value(cell) => {}
            Ok(cell) => {
                let origin = Origin { arena: self.arena, declared: *declared };
                self.carry_value(name, cell, origin, *to, shape, copy);
            }
            Err(ref error) => {
                self.lose(LossKind::Value, Some(name), format!("`{name}` has no value: {error}"));
                self.listed.extend(*to);
                self.translator.batch.doubt(copy);
            }
        }
    }

    fn carry_value(
        &mut self,
        name: &str,
        cell: Cell,
        origin: Origin<'t>,
        to: Option<usize>,
        shape: &'t Shape,
        copy: u32,
    ) {
        let Some(to) = to.filter(|&to| shape.columns[to].derived_by.is_none()) else {
            let message = format!("`{}` has no explicit attribute `{name}`", shape.name());
            return self.lose(LossKind::Value, Some(name), message);
        };

        let due: Declared = self.layout.new_types[to];
        if !self.translator.put(cell, origin, due, shape, copy, to) {
            self.translator.left_out = vec![self.source().describe(origin.arena, cell)];
            self.listed.push(to);
        }
        if self.translator.left_out.is_empty() {
            return;
        }

        self.translator.batch.doubt(copy);
        for found in std::mem::take(&mut self.translator.left_out) {
            let ty = shape.type_of(shape.columns[to].effective());
            let message = format!("`{name}` must be {ty}, which has no place for {found}");
            self.lose(LossKind::Value, Some(name), message);
        }
    }

    fn report_extras(&mut self) {
        let source = self.source();
        for (position, extra) in
            (self.layout.positions.len()..).zip(&source.wording(self.slot).extras)
        {
            let message = match source.arena().view(extra.values) {
                _ if self.is_taken(position) => continue,
                View::Typed(keyword, _) => format!("its part `{keyword:.80}` was not understood"),
                _ => "it had more values than attributes".to_owned(),
            };
            self.lose(LossKind::Value, None, message);
        }
    }

    fn report_missing(&mut self, shape: &Shape, copy: u32) {
        for &to in &self.layout.required {
            let is_empty = self.translator.batch.population().cells(copy)[to] == Cell::UNSET;
            if is_empty && !self.listed.contains(&to) {
                let name = shape.labels()[to].as_str();
                let message = format!("`{name}` is required, and there is no value for it");
                self.lose(LossKind::Missing, Some(name), message);
                self.translator.batch.doubt(copy);
            }
        }
    }

    fn lose(&mut self, kind: LossKind, attribute: Option<&str>, message: String) {
        let source = self.source();
        let copy = self.translator.counterpart(self.slot);
        let new_id = copy.map(|copy| self.translator.batch.population().id(copy));

        self.losses.push(Loss {
            kind,
            id: new_id.unwrap_or_else(|| source.id(self.slot)),
            entity: source.shape(self.slot).name(),
            attribute: attribute.map(str::to_owned),
            message,
        });
    }
}

//! Carries the values of each instance over, and lists those that have no place.

use express_schema_storage::population::{Population, Use};
use express_schema_storage::schema::Shape;
use express_schema_storage::store::{Cell, View};

use super::layout::Layout;
use super::loss::{Loss, LossKind};
use super::values::Translator;

/// The conversion of the instance in one slot of the source.
pub struct Carrier<'a, 't> {
    pub translator: &'a mut Translator<'t>,
    pub losses: &'a mut Vec<Loss>,
    pub slot: u32,
}

impl<'t> Carrier<'_, 't> {
    pub fn carry(&mut self, layout: &Layout) {
        let copy = self.translator.counterpart(self.slot);
        let Some((shape, copy)) = layout.shape.as_ref().zip(copy) else {
            let message = "the schema has no such entity, and no supertype that it could be";
            return self.lose(LossKind::Instance, None, message.to_owned());
        };

        for remark in &layout.remarks {
            self.lose(LossKind::Entity, None, remark.clone());
        }
        for (from, &to) in layout.positions.iter().enumerate() {
            if self.has_value(from) {
                self.carry_value(from, to, shape, copy);
            }
        }

        self.report_extras();
        self.report_missing(layout, shape, copy);
    }

    fn source(&self) -> &'t Population {
        self.translator.source
    }

    fn has_value(&self, position: usize) -> bool {
        let source = self.source();
        !matches!(
            source.arena().view(source.cells(self.slot)[position]),
            View::Unset | View::Derived
        )
    }

    fn carry_value(&mut self, from: usize, to: Option<usize>, shape: &Shape, copy: u32) {
        let name = self.source().shape(self.slot).labels()[from].as_str();
        let Some(to) = to.filter(|&to| shape.columns[to].derived_by.is_none()) else {
            let message = format!("`{}` has no explicit attribute `{name}`", shape.name());
            return self.lose(LossKind::Value, Some(name), message);
        };

        let old = Use { slot: self.slot, position: from as u32 };
        let new = Use { slot: copy, position: to as u32 };
        let translated = self.translator.translate(old, new);
        let mut left_out = std::mem::take(&mut self.translator.left_out);
        match translated {
            Some(cell) => self.translator.batch.put_loose(copy, to, cell),
            None => {
                let source = self.source();
                left_out = vec![source.describe(source.arena(), source.cell_at(old))];
                self.translator.batch.doubt(copy);
            }
        }

        for found in left_out {
            let ty = shape.type_of(shape.columns[to].effective());
            let message = format!("`{name}` must be {ty}, which has no place for {found}");
            self.lose(LossKind::Value, Some(name), message);
        }
    }

    fn report_extras(&mut self) {
        let source = self.source();
        for extra in &source.wording(self.slot).extras {
            let message = match source.arena().view(extra.values) {
                View::Typed(keyword, _) => format!("its part `{keyword:.80}` was not understood"),
                _ => "it had more values than attributes".to_owned(),
            };
            self.lose(LossKind::Value, None, message);
        }
    }

    fn report_missing(&mut self, layout: &Layout, shape: &Shape, copy: u32) {
        for (to, _) in shape.fields().filter(|(_, column)| !column.is_optional) {
            if self.translator.batch.population().cells(copy)[to] != Cell::UNSET {
                continue;
            }

            // A value that did not fit has been listed.
            let from = layout.positions.iter().position(|&position| position == Some(to));
            if !from.is_some_and(|from| self.has_value(from)) {
                let name = shape.labels()[to].as_str();
                let message = format!("`{name}` is required, and there is no value for it");
                self.lose(LossKind::Missing, Some(name), message);
                self.translator.batch.doubt(copy);
            }
        }
    }

    fn lose(&mut self, kind: LossKind, attribute: Option<&str>, message: String) {
        let source = self.source();
        self.losses.push(Loss {
            kind,
            id: source.id(self.slot),
            entity: source.shape(self.slot).name(),
            attribute: attribute.map(str::to_owned),
            message,
        });
    }
}

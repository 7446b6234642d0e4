//! Finds the sound values that a Rust enum has no variant for.
//!
//! A call downstream can give a closed select an item that the call upstream had no entity for. The
//! enum was made upstream and cannot grow, so its getter has only a stand-in to give.

use express_schema_storage::population::{COMPUTED, Population};
use express_schema_storage::schema::{Declared, Linked, Ty, TypeKey};
use express_schema_storage::store::{Cell, View};

use super::Instance;

impl Instance<'_> {
    /// Whether the value at `position` holds a member that its select's enum has no variant for.
    pub(super) fn lacks_variant(self, position: usize) -> bool {
        let shape = self.shape();
        let column = &shape.columns[position];
        if shape.unit.is_plain() || self.slot >= COMPUTED || column.derived_by.is_some() {
            return false;
        }

        let population = &self.model.population;
        let cell = population.cells(self.slot)[position];
        !has_variants(population, shape.unit, shape.type_of(column.effective()).into(), cell)
    }
}

fn has_variants(population: &Population, link: Linked, declared: Declared, cell: Cell) -> bool {
    let view = population.arena().view(cell);
    if let Some(member) = declared.member()
        && let View::List(items) = view
    {
        return items.iter().all(|&item| has_variants(population, link, member, item));
    }

    // The first member that has the select is the one whose call made its enum.
    let original = |select: TypeKey| link.members().iter().find_map(|it| select.within(it));
    let Some(select) = declared.select().and_then(original) else { return true };
    let item = match view {
        View::Ref(target) => select.item_for_entity(population.shape(target), population.units()),
        View::Typed(name, _) => select.item_for_type(name, population.units()).map(|found| found.0),
        _ => return true,
    };
    let Some(item) = item else { return false };

    let held = select.unit.tables().items_of(select.id).get(item as usize);
    let nested = held.map(|held| Ty::new(select.unit, held));
    let nested = nested.filter(|ty| ty.select().is_some() && ty.select() == ty.defined());
    nested.is_none_or(|nested| has_variants(population, link, nested.into(), cell))
}

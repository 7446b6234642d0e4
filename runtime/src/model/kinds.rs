//! Finds the variant of an enum that the option `kinds` has generated.

use std::sync::OnceLock;

use express_schema_storage::schema::{EntityKey, Linked, Shape, Unit};
use express_schema_tables::EntityId;

use super::{Instance, Stored};

/// The entities that one such enum has variants for.
pub struct Kinds {
    /// That of the call which made the enum. Its link has all these entities.
    unit: &'static Unit,
    root: EntityKey,
    listed: &'static [EntityKey],
    /// For each entity of that link.
    variants: OnceLock<Vec<Variant>>,
}

#[derive(Clone, Copy)]
pub enum Variant {
    /// That of the entity with this index in the list.
    Listed(u32),
    Complex,
    Extension,
}

/// An instance that is of the entity of the variant which comes with it.
pub struct Found<'m>(Instance<'m>);

impl Kinds {
    pub const fn new(unit: &'static Unit, root: EntityKey, listed: &'static [EntityKey]) -> Self {
        Self { unit, root, listed, variants: OnceLock::new() }
    }

    fn variant(&self, shape: &Shape) -> Variant {
        if let [only] = shape.leaves[..] {
            return self.variant_of(shape.unit, only);
        }

        // The parts that are not subtypes of the root have no say.
        let is_below_root = |leaf: &&EntityId| shape.unit.shape(**leaf).is_a(self.root);
        let mut leaves = shape.leaves.iter().filter(is_below_root);
        match (leaves.next(), leaves.next()) {
            (Some(&only), None) => self.variant_of(shape.unit, only),
            _ => Variant::Complex,
        }
    }

    /// `unit` is a model's, which may have more or fewer calls than the link of the enum's.
    fn variant_of(&self, unit: Linked, id: EntityId) -> Variant {
        let entity = EntityKey { unit: *unit, id }.within(*self.unit.linked());
        entity.map_or(Variant::Extension, |entity| self.variants()[entity.id.index()])
    }

    fn variants(&self) -> &[Variant] {
        self.variants.get_or_init(|| {
            let link = self.unit.linked();
            let mut variants = vec![Variant::Extension; link.tables().entities.len()];
            for (index, key) in (0..).zip(self.listed) {
                let entity = key.within(*link).expect("a link has every entity of its members");
                variants[entity.id.index()] = Variant::Listed(index);
            }
            variants
        })
    }
}

/// `stored` must be of the root of `kinds`.
#[inline]
pub fn find_kind<'m, T>(kinds: &Kinds, stored: Stored<'m, T>) -> (Variant, Found<'m>) {
    let instance = stored.as_instance();
    (kinds.variant(instance.shape()), Found(instance))
}

#[inline]
pub fn typed<T>(found: Found<'_>) -> Stored<'_, T> {
    Stored::new(found.0)
}

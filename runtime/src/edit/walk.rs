//! Follows the references of an instance.

use std::collections::VecDeque;

use express_schema_editing::SlotSet;
use express_schema_storage::population::COMPUTED;

use crate::model::Instance;

impl<'m> Instance<'m> {
    /// The instances that this one refers to, each once, in the order of its attributes. A
    /// reference that leads nowhere is left out.
    pub fn references(self) -> impl Iterator<Item = Instance<'m>> {
        let mut seen = SlotSet::default();
        let mut slots = Vec::new();
        self.for_each_target(&mut |slot| {
            if seen.insert(slot) {
                slots.push(slot);
            }
        });

        slots.into_iter().map(move |slot| Instance { slot, ..self })
    }

    /// This instance and all that it refers to at any remove, each once, the nearest first.
    pub fn reachable(self) -> impl Iterator<Item = Instance<'m>> {
        let mut seen = SlotSet::from_iter([self.slot]);
        let mut pending = VecDeque::from([self.slot]);

        std::iter::from_fn(move || {
            let next = Instance { slot: pending.pop_front()?, ..self };
            next.for_each_target(&mut |slot| {
                if seen.insert(slot) {
                    pending.push_back(slot);
                }
            });
            Some(next)
        })
    }

    fn for_each_target(self, visit: &mut impl FnMut(u32)) {
        let population = &self.model.population;
        let mut if_present = |slot: u32| {
            if population.state(slot).is_present() {
                visit(slot);
            }
        };

        if self.slot < COMPUTED {
            return population.for_each_edge(self.slot, &mut |edge| if_present(edge.target));
        }
        // An instance that a derivation constructed has values but no cells.
        for (_, value) in self.attributes() {
            value.for_each_ref(&mut |target| if_present(target.slot));
        }
    }
}

//! Compares instances by their values, where references may be to instances that are equal in turn.

use express_schema_storage::hash::HashMap;
use express_schema_storage::population::{Population, Use};
use express_schema_storage::schema::Declared;
use express_schema_storage::store::{Arena, Cell, View};

use crate::slot_set::SlotSet;

/// `slots`, each after those among them that it refers to, but for cycles.
pub fn used_before_users(population: &Population, slots: &[u32]) -> Vec<u32> {
    enum Step {
        Enter(u32),
        Leave(u32),
    }

    let mut unseen: SlotSet = slots.iter().copied().collect();
    let mut pending: Vec<Step> = slots.iter().rev().map(|&slot| Step::Enter(slot)).collect();
    let mut order = Vec::with_capacity(slots.len());
    while let Some(step) = pending.pop() {
        match step {
            Step::Leave(slot) => order.push(slot),
            Step::Enter(slot) if unseen.remove(slot) => {
                pending.push(Step::Leave(slot));
                population.for_each_edge(slot, &mut |edge| pending.push(Step::Enter(edge.target)));
            }
            Step::Enter(_) => {}
        }
    }
    order
}

/// Spells values so that the equal ones, and no others, have the same bytes.
pub struct Keys<'a> {
    population: &'a Population,
    /// What the values point into.
    arena: &'a Arena,
    /// For each instance that has been compared, one member of its group.
    groups: &'a HashMap<u32, u32>,
}

impl<'a> Keys<'a> {
    pub fn new(population: &'a Population, groups: &'a HashMap<u32, u32>) -> Self {
        Self { population, arena: population.arena(), groups }
    }

    /// These keys, for values that are not stored.
    pub fn in_arena(&self, arena: &'a Arena) -> Self {
        Self { arena, ..*self }
    }

    /// `None` if it holds NaN, which equals nothing.
    pub fn of_instance(&self, slot: u32) -> Option<Vec<u8>> {
        let mut key = self.population.shape_index_of(slot).to_le_bytes().to_vec();
        for (position, cell) in self.population.positions(slot) {
            self.write(cell, self.population.declared(Use { slot, position }), &mut key)?;
        }

        // `LENGTH(3.)` and `MASS(3.)` differ in the file's own edition, whatever they are read as.
        for mend in self.population.wording(slot).mends.iter().filter(|it| it.liberty.is_some()) {
            if let Some(written) = mend.written {
                let user = Use { slot, position: mend.position as u32 };
                write_word(b'w', mend.position as u64, &mut key);
                self.write(written, self.population.declared(user), &mut key)?;
            }
        }
        Some(key)
    }

    pub fn write(&self, cell: Cell, declared: Declared, key: &mut Vec<u8>) -> Option<()> {
        match self.arena.view(cell) {
            View::Unset => key.push(b'$'),
            View::Derived => key.push(b'*'),
            View::Integer(value) => write_word(b'i', value as u64, key),
            View::Real(value) if value.is_nan() => return None,
            // Adding zero gives both zeros one sign.
            View::Real(value) => write_word(b'r', (value + 0.0).to_bits(), key),
            View::Logical(value) => write_word(b'l', value as u64, key),
            View::String(text) => write_text(b's', text, key),
            View::Binary(digits) => write_text(b'b', digits, key),
            View::Enumeration(item) => write_text(b'e', item, key),
            View::Verbatim(_) => return None,
            View::Ref(slot) => {
                let group = *self.groups.get(&slot).unwrap_or(&slot);
                write_word(b'#', group.into(), key);
            }
            View::Typed(name, value) => {
                write_text(b't', name, key);
                self.write(value, declared.under(name, self.population.units()), key)?;
            }
            View::List(members) => self.write_list(members, declared, key)?,
        }
        Some(())
    }

    fn write_list(&self, members: &[Cell], declared: Declared, key: &mut Vec<u8>) -> Option<()> {
        let collection = declared.collection();
        write_word(b'(', members.len() as u64, key);
        if collection.is_ordered() {
            return members.iter().try_for_each(|&it| self.write(it, collection.member, key));
        }

        let mut keys = vec![Vec::new(); members.len()];
        for (&member, key) in members.iter().zip(&mut keys) {
            self.write(member, collection.member, key)?;
        }
        keys.sort_unstable();
        key.extend(keys.concat());
        Some(())
    }
}

fn write_word(mark: u8, word: u64, key: &mut Vec<u8>) {
    key.push(mark);
    key.extend(word.to_le_bytes());
}

fn write_text(mark: u8, text: &str, key: &mut Vec<u8>) {
    write_word(mark, text.len() as u64, key);
    key.extend(text.as_bytes());
}

//! Which instances lead, at any remove, to one that is faulty or that getters cannot read.
//!
//! A fault hides nothing: it only decides [`Population::is_whole`]. What typed access must not be
//! led to is *unreadable*: a reservation that is not filled, or a record that requires a value of a
//! select with no items, for which Rust has no value at all.

use std::sync::OnceLock;

use express_schema_tables::TypeKind;

use crate::population::{Population, State};
use crate::schema::{Shape, Ty};

#[derive(Default)]
pub struct Leads {
    /// Whether any record has ever been misdirected or damaged.
    has_faults: bool,
    unreadable: usize,
    /// For each [`Goal`]. They are worked out on first use, and then kept up to date.
    ways: [OnceLock<Ways>; 2],
}

/// The ways are kept up to date through the index of uses, which a clone does not have.
impl Clone for Leads {
    fn clone(&self) -> Self {
        Self { ways: Default::default(), ..*self }
    }
}

#[derive(Clone, Copy)]
enum Goal {
    Fault,
    Unreadable,
}

/// One way to a goal from each slot that has any. A change then matters only to the ways that
/// pass through it.
struct Ways {
    goal: Goal,
    /// By slot, the next one on its way. For a goal, that is itself.
    steps: Vec<u32>,
    /// The slots that have a way, among others that have lost theirs since, and how many have one.
    seen: Vec<u32>,
    count: usize,
    /// How many references have been followed to keep them up to date.
    upkeep: usize,
}

const NO_WAY: u32 = u32::MAX;

impl Population {
    /// Whether it is sound, and so is all that it refers to.
    pub fn is_whole(&self, slot: u32) -> bool {
        let may_lead_to_fault = self.leads.has_faults || self.leads.unreadable > 0;
        self.state(slot) == State::Sound && !(may_lead_to_fault && self.leads_to(Goal::Fault, slot))
    }

    /// Whether typed access may be given it, and follow its references.
    #[inline]
    pub fn is_listed(&self, slot: u32) -> bool {
        self.state(slot).is_filled()
            && (self.leads.unreadable == 0 || !self.leads_to(Goal::Unreadable, slot))
    }

    #[cold]
    fn leads_to(&self, goal: Goal, slot: u32) -> bool {
        self.leads.ways[goal as usize].get_or_init(|| Ways::new(self, goal)).has(slot)
    }

    fn is_goal(&self, goal: Goal, slot: u32) -> bool {
        match (goal, self.state(slot)) {
            (Goal::Fault, state) => !matches!(state, State::Sound | State::Removed),
            (Goal::Unreadable, State::Damaged) => requires_the_impossible(self.shape(slot)),
            (Goal::Unreadable, state) => state == State::Reserved,
        }
    }

    pub fn set_state(&mut self, slot: u32, state: State) {
        if self.state(slot) == state {
            return;
        }

        self.leads.unreadable -= usize::from(self.is_goal(Goal::Unreadable, slot));
        self.states[slot as usize] = state;
        self.leads.unreadable += usize::from(self.is_goal(Goal::Unreadable, slot));
        self.leads.has_faults |=
            matches!(state, State::Misdirected | State::Damaged | State::Missing);

        self.reconsider(slot, &[], &[]);
    }

    /// Notes that the record in `slot` has gained and lost these targets, or changed its state.
    pub(crate) fn reconsider(&mut self, slot: u32, gained: &[u32], lost: &[u32]) {
        for goal in [Goal::Fault, Goal::Unreadable] {
            let Some(mut ways) = self.leads.ways[goal as usize].take() else { continue };
            ways.reconsider(self, slot, gained, lost);

            // Nobody may ask again. By now, starting afresh has been paid for.
            if ways.upkeep <= 4 * self.records.len() {
                self.leads.ways[goal as usize] = ways.into();
            }
        }
    }
}

impl Ways {
    fn new(population: &Population, goal: Goal) -> Self {
        // Changes are reported only while there is an index.
        population.use_index();

        let mut ways = Self { goal, steps: Vec::new(), seen: Vec::new(), count: 0, upkeep: 0 };
        for slot in (0..population.states.len() as u32).filter(|&it| population.is_goal(goal, it)) {
            ways.spread(population, slot, slot);
        }
        Self { upkeep: 0, ..ways }
    }

    fn step(&self, slot: u32) -> u32 {
        self.steps.get(slot as usize).copied().unwrap_or(NO_WAY)
    }

    fn has(&self, slot: u32) -> bool {
        self.step(slot) != NO_WAY
    }

    /// Returns whether `slot` had a way.
    fn set_step(&mut self, slot: u32, step: u32) -> bool {
        let had_way = std::mem::replace(&mut self.steps[slot as usize], step) != NO_WAY;
        self.count = self.count + usize::from(step != NO_WAY) - usize::from(had_way);
        self.seen.extend((!had_way).then_some(slot));
        self.upkeep += 1;
        had_way
    }

    fn reconsider(&mut self, population: &Population, slot: u32, gained: &[u32], lost: &[u32]) {
        let step = self.step(slot);
        if population.is_goal(self.goal, slot) {
            self.spread(population, slot, slot);
        } else if step == slot || lost.contains(&step) {
            self.reroute(population, slot);
        } else if step == NO_WAY
            && let Some(&target) = gained.iter().find(|&&target| self.has(target))
        {
            self.spread(population, slot, target);
        }
    }

    /// Gives `slot` its next `step`, and so a way to all that leads to it.
    fn spread(&mut self, population: &Population, slot: u32, step: u32) {
        self.steps.resize(population.states.len(), NO_WAY);
        if self.set_step(slot, step) {
            return;
        }

        let mut pending = vec![slot];
        while let Some(target) = pending.pop() {
            for user in population.uses(target) {
                self.upkeep += 1;
                if !self.has(user.slot) {
                    self.set_step(user.slot, target);
                    pending.push(user.slot);
                }
            }
        }
    }

    /// Finds other ways for `slot`, whose own is cut, and for those whose ways led through it.
    fn reroute(&mut self, population: &Population, slot: u32) {
        let goal = self.goal;
        let mut pending = vec![slot];
        let mut stranded = Vec::new();
        while let Some(slot) = pending.pop() {
            // Only a step straight to a goal is sure not to lead back here.
            let direct =
                self.choose(population, slot, |_, target| population.is_goal(goal, target));
            self.set_step(slot, direct.unwrap_or(NO_WAY));
            if direct.is_some() {
                continue;
            }

            let users = population.uses(slot).map(|user| user.slot);
            self.upkeep += users.len();
            pending.extend(users.filter(|&user| self.step(user) == slot));
            stranded.push(slot);
        }

        for slot in stranded {
            if !self.has(slot)
                && let Some(step) = self.choose(population, slot, Self::has)
            {
                self.spread(population, slot, step);
            }
        }
    }

    /// One of the targets of `slot` that are wanted. It is the middle one, which lasts longest if
    /// a program goes through a long list from either end.
    fn choose(
        &mut self,
        population: &Population,
        slot: u32,
        is_wanted: impl Fn(&Self, u32) -> bool,
    ) -> Option<u32> {
        let arena = population.arena();
        let mut targets = Vec::new();
        for (_, cell) in population.positions(slot) {
            // In a long list, it is quicker to look for the few slots that have a way.
            if arena.is_indexed(cell) && self.count < arena.length_of_list(cell) / 8 {
                let members = arena.members_with(cell, self.slots());
                targets.extend(members.iter().map(|member| member.cell.slot()));
            } else {
                arena.for_each_ref(cell, &mut |target| targets.push(target));
            }
        }
        self.upkeep += targets.len();

        targets.retain(|&target| is_wanted(self, target));
        targets.get(targets.len() / 2).copied()
    }

    /// Those that have a way, sorted and distinct.
    fn slots(&mut self) -> &[u32] {
        self.seen.retain(|&slot| self.steps[slot as usize] != NO_WAY);
        self.seen.sort_unstable();
        self.seen.dedup();
        self.upkeep += self.seen.len();
        &self.seen
    }
}

fn requires_the_impossible(shape: &Shape) -> bool {
    let required = shape.columns.iter().filter(|column| !column.is_optional);
    let mut declarations =
        required.flat_map(|column| column.narrowed_by.iter().chain([&column.attribute]));
    declarations.any(|&attribute| !has_values(shape.type_of(attribute)))
}

fn has_values(ty: Ty) -> bool {
    let Some(select) = ty.select() else { return true };
    let tables = select.unit.tables();

    let nested = tables[select.id].nested.iter().map(|nested| nested.select);
    nested.chain([select.id]).any(|id| match &tables[id].kind {
        TypeKind::Select { items, is_extensible: false, .. } => {
            items.iter().any(|item| tables.as_select(item).is_none())
        }
        _ => true,
    })
}

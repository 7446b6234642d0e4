//! Remembers the results of functions that walk a graph with a set of the nodes seen so far.
//!
//! ISO's schemas guard against cycles that way, and so visit a shared node once for every path to
//! it. The set differs on each path, which defeats an ordinary memo. But if the function only adds
//! to the set, asks what is in it and passes it on, then a call that was always answered "no" gives
//! the same result for any set that holds none of what it asked about.

use express_schema_storage::Logical;
use express_schema_tables::code::{Algorithm, AlgorithmId, Expression, Operator, Statement};

use crate::eval::recent::Recent;
use crate::eval::statements::statement::Unobserved;
use crate::eval::tree::{all_statements, operands, own_expressions};
use crate::eval::{Evaluator, Outcome};
use crate::value::{Data, Datum};

/// The guards of each algorithm that has been looked at.
pub type Analyses = Vec<Option<Guards>>;

/// The variables that hold the set of a walk, as bits. A function that is no walk has none.
#[derive(Clone, Copy, PartialEq)]
pub struct Guards(u64);

#[derive(Default)]
pub struct Walks<'m> {
    /// By the function and the slot of the node.
    results: Recent<(AlgorithmId, u32), Walked<'m>>,
    /// The slots that the walks under way have asked about.
    asked: Vec<u32>,
    /// How many of the answers were not "no".
    hits: usize,
    depth: usize,
}

struct Walked<'m> {
    value: Datum<'m>,
    /// In order.
    asked: Box<[u32]>,
}

impl Walked<'_> {
    fn holds_for(&self, seen: &[Datum<'_>]) -> bool {
        let is_unasked = |slot: u32| self.asked.binary_search(&slot).is_err();
        seen.iter().all(|item| item.slot().is_some_and(is_unasked))
    }
}

impl<'m> Evaluator<'m> {
    /// The slot of the node, if calling `id` on the arguments at `base` is such a walk.
    #[inline]
    pub(crate) fn walked_node(&mut self, id: AlgorithmId, base: usize) -> Option<u32> {
        let [node, seen] = &self.variables[base..] else { return None };
        if seen.aggregate().is_none() || !self.settings.takes_shortcuts {
            return None;
        }

        let algorithms = &self.program.algorithms;
        let known = &mut self.lookups.shortcuts.walks;
        known.resize(algorithms.len(), None);
        let guards =
            known[id.index()].get_or_insert_with(|| Guards::of(id, &algorithms[id.index()]));
        node.slot().filter(|_| *guards != Guards::NONE)
    }

    pub(crate) fn walk(&mut self, id: AlgorithmId, node: u32, base: usize) -> Outcome<Datum<'m>> {
        let walks = &mut self.results.shortcuts.walks;
        let is_inner = walks.depth > 0;

        if let Some(known) = walks.results.get((id, node))
            && self.variables[base + 1].aggregate().is_some_and(|seen| known.holds_for(seen))
        {
            if is_inner {
                walks.asked.extend(&known.asked);
            }
            let value = known.value.clone();
            let steps = known.asked.len() / 4;

            self.variables.truncate(base);
            self.spend(steps)?;
            return Ok(value);
        }

        let earlier_asked = walks.asked.len();
        let earlier_hits = walks.hits;
        walks.depth += 1;
        let result = self.run_function(id, base, &mut Unobserved);

        let room = self.room();
        let walks = &mut self.results.shortcuts.walks;
        walks.depth -= 1;

        // The outermost call is for one node, which no other path leads to.
        if !is_inner {
            walks.asked.clear();
            walks.results.make_room(room);
            return result;
        }

        let mut asked = walks.asked.split_off(earlier_asked);
        asked.sort_unstable();
        asked.dedup();
        walks.asked.extend(&asked);

        let value = result?;
        if walks.hits == earlier_hits {
            let size = asked.len() + value.weight();
            let walked = Walked { value: value.clone(), asked: asked.into() };
            walks.results.insert((id, node), walked, size, room);
        }
        Ok(value)
    }

    /// Notes the answer to `item IN variable`, if that is the set of a walk.
    #[inline]
    pub(crate) fn note_membership(&mut self, item: &Datum<'m>, variable: u32, answer: Logical) {
        let Some(algorithm) = self.running_algorithm() else { return };
        let walks = &mut self.results.shortcuts.walks;
        if walks.depth == 0 {
            return;
        }

        let guards = self.lookups.shortcuts.walks[algorithm.index()];
        if guards.is_some_and(|guards| guards.has(variable)) {
            match (&item.data, answer) {
                (&Data::Stored(slot), Logical::False) => walks.asked.push(slot),
                _ => walks.hits += 1,
            }
        }
    }
}

impl Guards {
    const NONE: Self = Self(0);
    const SECOND_PARAMETER: Self = Self(1 << 1);

    /// The variables that hold the second parameter or an extension of it, if those are used only
    /// as a walk uses its set.
    fn of(id: AlgorithmId, algorithm: &Algorithm) -> Self {
        if algorithm.is_nested || algorithm.has_nested {
            return Self::NONE;
        }

        let statements = all_statements(&algorithm.body);
        let mut analysis = Analysis { id, guards: Self::SECOND_PARAMETER };
        loop {
            let known = analysis.guards;
            if !statements.iter().all(|statement| analysis.allows(statement)) {
                return Self::NONE;
            }
            if analysis.guards == known {
                return known;
            }
        }
    }

    fn has(self, variable: u32) -> bool {
        self.0.unbounded_shr(variable) & 1 != 0
    }
}

struct Analysis {
    id: AlgorithmId,
    guards: Guards,
}

impl Analysis {
    /// Whether `statement` itself uses the guards only in the ways allowed. It may add one.
    fn allows(&mut self, statement: &Statement) -> bool {
        if let Statement::Assign(Expression::Variable(variable @ 0..64), value) = statement
            && self.is_guard(value)
        {
            self.guards.0 |= 1 << variable;
            return true;
        }
        own_expressions(statement).into_iter().all(|expression| self.is_free(expression))
    }

    /// A guard, perhaps with things added to it.
    fn is_guard(&self, expression: &Expression) -> bool {
        match expression {
            Expression::Variable(variable) => self.guards.has(*variable),
            Expression::Chain(first, rest) => {
                self.is_guard(first)
                    && rest.iter().all(|(operator, _)| *operator == Operator::Add)
                    && rest.iter().all(|(_, operand)| self.is_free(operand))
            }
            _ => false,
        }
    }

    /// Whether its value depends on the guards only through `IN`.
    fn is_free(&self, expression: &Expression) -> bool {
        use Expression as E;

        match expression {
            E::Variable(variable) => !self.guards.has(*variable),
            E::Call(id, arguments) if *id == self.id && self.is_guard(&arguments[1]) => {
                self.is_free(&arguments[0])
            }
            E::Chain(first, rest) if matches!(rest[..], [(Operator::In, E::Variable(_))]) => {
                self.is_free(first)
            }
            _ => operands(expression).into_iter().all(|operand| self.is_free(operand)),
        }
    }
}

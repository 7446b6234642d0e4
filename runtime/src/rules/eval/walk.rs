//! Remembers the results of functions that walk a graph with a set of the nodes seen so far.
//!
//! ISO's schemas guard against cycles that way, and so visit a shared node once for every path to
//! it. The set differs on each path, which defeats an ordinary memo. But if the function only adds
//! to the set, asks what is in it and passes it on, then a call that was always answered "no" gives
//! the same result for any set that holds none of what it asked about.

use express_schema_tables::code::{Algorithm, AlgorithmId, Expression, Operator, Statement, Step};

use super::{Evaluator, Outcome};
use crate::Logical;
use crate::hash::HashMap;
use crate::rules::value::{Data, Datum};

/// The memo is emptied once it holds this many values, to bound its memory.
const REMEMBERED: usize = 1 << 21;

/// A walk's result, with the sorted slots that it asked about.
type Walked<'m> = (Datum<'m>, Box<[u32]>);

#[derive(Default)]
pub struct Walks<'m> {
    /// For each algorithm that has been looked at, its variables that hold the set, as bits.
    guards: Vec<Option<u64>>,
    results: HashMap<(AlgorithmId, u32), Walked<'m>>,
    weight: usize,
    /// What the walks under way have asked about, and how many of the answers were not "no".
    asked: Vec<u32>,
    hits: usize,
    depth: usize,
}

impl<'m> Evaluator<'m> {
    /// Calls `id` on the arguments at `base`, if it is such a walk.
    #[inline]
    pub(super) fn walk(&mut self, id: AlgorithmId, base: usize) -> Option<Outcome<Datum<'m>>> {
        let [Datum { data: Data::Stored(node), .. }, Datum { data: Data::Aggregate(seen), .. }] =
            &self.variables[base..]
        else {
            return None;
        };
        let (key, walks) = ((id, *node), &mut self.walks);
        walks.guards.resize(self.program.algorithms.len(), None);
        if *walks.guards[id.index()]
            .get_or_insert_with(|| guards(id, &self.program.algorithms[id.index()]))
            == 0
        {
            return None;
        }
        let is_unasked = |asked: &[u32], item: &Datum<'m>| matches!(item.data, Data::Stored(slot) if asked.binary_search(&slot).is_err());
        if let Some((known, asked)) = walks
            .results
            .get(&key)
            .filter(|(_, asked)| seen.iter().all(|item| is_unasked(asked, item)))
        {
            walks.asked.extend(asked.iter().filter(|_| walks.depth > 0));
            let (known, steps) = (known.clone(), asked.len() / 4);
            self.variables.truncate(base);
            return Some(self.spend(steps).map(|()| known));
        }
        let (start, hits) = (walks.asked.len(), walks.hits);
        walks.depth += 1;
        let result = self.run_function(id, base);
        let walks = &mut self.walks;
        walks.depth -= 1;
        let mut asked = walks.asked.split_off(start);
        // The outermost call is for one node, which no other path leads to.
        if walks.depth > 0 {
            asked.sort_unstable();
            asked.dedup();
            walks.asked.extend(&asked);
            if let (Ok(value), true) = (&result, walks.hits == hits) {
                walks.weight +=
                    asked.len() + value.aggregate().map_or(1, |aggregate| aggregate.weight());
                if walks.weight > REMEMBERED {
                    (walks.results, walks.weight) = Default::default();
                }
                walks.results.insert(key, (value.clone(), asked.into()));
            }
        }
        Some(result)
    }

    /// Notes the answer to `item IN variable`, if that is the set of a walk.
    #[inline]
    pub(super) fn note_membership(&mut self, item: &Datum<'m>, variable: u32, answer: Logical) {
        let Some(algorithm) =
            self.frames.last().and_then(|frame| frame.algorithm).filter(|_| self.walks.depth > 0)
        else {
            return;
        };
        if self.walks.guards[algorithm.index()].is_some_and(|guards| has(guards, variable)) {
            match (&item.data, answer) {
                (&Data::Stored(slot), Logical::False) => self.walks.asked.push(slot),
                _ => self.walks.hits += 1,
            }
        }
    }
}

fn has(guards: u64, variable: u32) -> bool {
    guards.unbounded_shr(variable) & 1 != 0
}

/// The variables that hold the second parameter or an extension of it, if those are used only as a
/// walk uses its set. Otherwise none.
fn guards(id: AlgorithmId, algorithm: &Algorithm) -> u64 {
    let mut analysis = Analysis { id, guards: 1 << 1 };
    loop {
        let known = analysis.guards;
        if algorithm.is_nested || algorithm.has_nested || !analysis.statements(&algorithm.body) {
            return 0;
        }
        if analysis.guards == known {
            return known;
        }
    }
}

/// Each method says whether the guards are used only in the ways allowed.
struct Analysis {
    id: AlgorithmId,
    guards: u64,
}

impl Analysis {
    fn statements(&mut self, statements: &[Statement]) -> bool {
        statements.iter().all(|statement| match statement {
            &Statement::Assign(Expression::Variable(variable @ 0..64), ref value)
                if self.is_guard(value) =>
            {
                self.guards |= 1 << variable;
                true
            }
            Statement::Assign(target, value) => self.is_free(target) && self.is_free(value),
            Statement::Call(_, arguments) | Statement::Builtin(_, arguments) => {
                self.are_free(arguments)
            }
            Statement::If { condition, then, otherwise } => {
                self.is_free(condition) && self.statements(then) && self.statements(otherwise)
            }
            Statement::Case { selector, actions, otherwise } => {
                self.is_free(selector)
                    && actions
                        .iter()
                        .all(|(labels, action)| self.are_free(labels) && self.statements(action))
                    && self.statements(otherwise)
            }
            Statement::Repeat(repeat) => {
                let limits = repeat
                    .counter
                    .iter()
                    .flat_map(|counter| [&counter.first, &counter.last, &counter.step]);
                self.are_free(limits.chain(&repeat.while_true).chain(&repeat.until_true))
                    && self.statements(&repeat.body)
            }
            Statement::Return(value) => self.is_free(value),
            Statement::Escape | Statement::Skip | Statement::Fault(_) => true,
        })
    }

    /// A guard, perhaps with things added to it.
    fn is_guard(&self, expression: &Expression) -> bool {
        match expression {
            Expression::Variable(variable) => has(self.guards, *variable),
            Expression::Chain(first, rest) => {
                self.is_guard(first)
                    && rest.iter().all(|(operator, operand)| {
                        *operator == Operator::Add && self.is_free(operand)
                    })
            }
            _ => false,
        }
    }

    fn are_free<'e>(&self, expressions: impl IntoIterator<Item = &'e Expression>) -> bool {
        expressions.into_iter().all(|expression| self.is_free(expression))
    }

    /// Whether its value depends on the guards only through `IN`.
    fn is_free(&self, expression: &Expression) -> bool {
        use Expression as E;
        match expression {
            E::Variable(variable) => !has(self.guards, *variable),
            E::Call(id, arguments) if *id == self.id && self.is_guard(&arguments[1]) => {
                self.is_free(&arguments[0])
            }
            E::Chain(first, rest) if matches!(rest[..], [(Operator::In, E::Variable(_))]) => {
                self.is_free(first)
            }
            E::Chain(first, rest) | E::Interval(first, rest) => {
                self.is_free(first) && self.are_free(rest.iter().map(|pair| &pair.1))
            }
            E::Not(operand) | E::Negate(operand) | E::Convert(_, operand) => self.is_free(operand),
            E::Aggregate(elements) => {
                elements.iter().all(|(value, count)| self.is_free(value) && self.are_free(count))
            }
            E::Query { source, condition, .. } => self.is_free(source) && self.is_free(condition),
            E::Call(_, arguments) | E::Builtin(_, arguments) | E::Construct(_, arguments) => {
                self.are_free(arguments)
            }
            E::Path(root, steps) => {
                self.is_free(root)
                    && steps.iter().all(|step| match step {
                        Step::Index(index) => self.is_free(index),
                        Step::Range(first, last) => self.are_free([first, last]),
                        _ => true,
                    })
            }
            _ => true,
        }
    }
}

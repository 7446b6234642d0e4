//! Calls functions and procedures, and runs global rules.

use express_schema_tables::code::{AlgorithmId, Expression, GlobalRule};

use super::statement::Flow;
use super::{Evaluator, Outcome};
use crate::hash::HashMap;
use crate::rules::value::{Data, Datum};

/// The memo is emptied when it has this many results for each instance, to bound its memory.
const REMEMBERED: usize = 32;
/// A call that takes fewer steps is quicker made again.
const WORTH_REMEMBERING: u64 = 12;

/// A function with up to three instances or probes as its arguments.
type Call = (AlgorithmId, [u64; 3]);

/// Results of functions of instances. Rules walk the same graphs over and over.
#[derive(Default)]
pub struct Memo<'m> {
    /// Each with the exceptions to its probe, if it was given one.
    results: HashMap<Call, (Datum<'m>, Box<[u32]>)>,
}

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        id: AlgorithmId,
        arguments: &'static [Expression],
    ) -> Outcome<Datum<'m>> {
        let base = self.push_arguments(arguments)?;
        if let Some(result) = self.walk(id, base) {
            return result;
        }
        let key = self.memo_key(id, base);
        if let Some((known, exceptions)) = key.and_then(|key| self.calls.results.get(&key)) {
            self.variables.truncate(base);
            self.probes.exceptions.extend(exceptions);
            return Ok(known.clone());
        }
        let (steps, exceptions) = (self.steps_left(), self.probes.exceptions.len());
        let result = self.run_function(id, base)?;
        if let Some(key) = key.filter(|_| steps - self.steps_left() >= WORTH_REMEMBERING) {
            if self.calls.results.len() >= REMEMBERED * self.population.count.max(1 << 12) {
                self.calls.results.clear();
            }
            self.calls
                .results
                .insert(key, (result.clone(), self.probes.exceptions_since(exceptions)));
        }
        Ok(result)
    }

    #[inline]
    pub(super) fn run_function(&mut self, id: AlgorithmId, base: usize) -> Outcome<Datum<'m>> {
        let algorithm = &self.program.algorithms[id.index()];
        self.enter(id, base, |this| match (this.run(&algorithm.body)?, &algorithm.result) {
            (Flow::Return(value), Some(ty)) => this.coerce(value, ty, &Datum::default()),
            _ => Ok(Datum::default()),
        })
    }

    pub(super) fn call_procedure(
        &mut self,
        id: AlgorithmId,
        arguments: &'static [Expression],
    ) -> Outcome<()> {
        let (base, algorithm) =
            (self.push_arguments(arguments)?, &self.program.algorithms[id.index()]);
        let results = self.enter(id, base, |this| {
            this.run(&algorithm.body)?;
            Ok(this.variables[base..base + arguments.len()].to_vec())
        })?;
        let changed =
            arguments.iter().zip(results).zip(&algorithm.parameters).filter(|(_, is_var)| **is_var);
        changed.into_iter().try_for_each(|((target, value), _)| self.assign(target, value))
    }

    /// Runs the statements of `rule`, and then `conditions`, which sees its variables.
    pub fn with_rule<T>(
        &mut self,
        rule: &GlobalRule,
        conditions: impl FnOnce(&mut Self) -> T,
    ) -> Outcome<T> {
        self.enter(rule.body, self.variables.len(), |this| {
            this.run(&this.program.algorithms[rule.body.index()].body)?;
            Ok(conditions(this))
        })
    }

    /// Returns where the new frame starts.
    #[inline]
    fn push_arguments(&mut self, arguments: &'static [Expression]) -> Outcome<usize> {
        let base = self.variables.len();
        for argument in arguments {
            let value =
                self.evaluate_open(argument).inspect_err(|_| self.variables.truncate(base))?;
            self.variables.push(value);
        }
        Ok(base)
    }

    #[inline]
    fn enter<T>(
        &mut self,
        id: AlgorithmId,
        base: usize,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let algorithm = &self.program.algorithms[id.index()];
        self.in_frame(Some(id), base, algorithm.variables.len(), |this| {
            for (at, ty) in (base..).zip(&algorithm.variables[..algorithm.parameters.len()]) {
                if !this.variables[at].is_instance() {
                    this.variables[at] =
                        this.coerce(this.variables[at].clone(), ty, &Datum::default())?;
                }
            }
            work(this)
        })
    }

    #[inline]
    fn memo_key(&self, id: AlgorithmId, base: usize) -> Option<Call> {
        let (arguments, mut key) = (&self.variables[base..], [0; 3]);
        // A nested function can see more than its arguments.
        if arguments.len() > key.len() || self.program.algorithms[id.index()].is_nested {
            return None;
        }
        for (argument, word) in arguments.iter().zip(&mut key) {
            *word = match argument.data {
                Data::Stored(slot) => u64::from(slot),
                Data::Probe(probe) => u64::from(probe) | 1 << 32,
                _ => return None,
            };
        }
        Some((id, key))
    }
}

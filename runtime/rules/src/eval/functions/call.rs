//! Calls functions and procedures, and runs global rules.

use express_schema_storage::population::Use;
use express_schema_tables::code::{AlgorithmId, Expression, GlobalRule};

use crate::eval::recent::Recent;
use crate::eval::shortcuts::Siblings;
use crate::eval::statements::statement::{Flow, Observer, Unobserved};
use crate::eval::{Evaluator, Outcome, Stop};
use crate::value::{Data, Datum};

/// A call that takes fewer steps is quicker made again.
const WORTH_REMEMBERING: u64 = 12;

/// Results of functions of instances. Rules walk the same graphs over and over.
pub type Results<'m> = Recent<Call, Remembered<'m>>;

/// A function with up to three instances or probes as its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Call {
    function: AlgorithmId,
    /// Each is a slot, or has [`PROBE`] or [`SIBLINGS`] set.
    arguments: [u64; 3],
}

const PROBE: u64 = 1 << 32;
const SIBLINGS: u64 = 1 << 33;

impl Call {
    /// The same call of any of `siblings`, of which its first argument is one.
    fn of_siblings(mut self, siblings: Siblings) -> Self {
        let Use { slot, position } = siblings.only_use;
        self.arguments[0] = u64::from(position) << 34 | SIBLINGS | u64::from(slot);

        // A function that sees the shape has no second argument.
        if let Some(shape) = siblings.shape {
            self.arguments[1] = shape as u64;
        }
        self
    }
}

pub struct Remembered<'m> {
    value: Datum<'m>,
    /// The exceptions to its probe, if it was given one.
    exceptions: Box<[u32]>,
}

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(crate) fn call(
        &mut self,
        id: AlgorithmId,
        arguments: &'static [Expression],
    ) -> Outcome<Datum<'m>> {
        let base = self.push_arguments(arguments)?;
        if let Some(node) = self.walked_node(id, base) {
            return self.walk(id, node, base);
        }
        let Some(call) = self.memo_key(id, base) else {
            return self.run_function(id, base, &mut Unobserved);
        };

        let first = self.variables.get(base).and_then(Datum::slot);
        let siblings = first.and_then(|first| self.siblings(id, first));
        let shared = siblings.map_or(call, |siblings| call.of_siblings(siblings));

        if let Some(known) = self.results.calls.get(shared) {
            self.variables.truncate(base);
            self.results.shortcuts.probes.exceptions.extend(&known.exceptions);
            return Ok(known.value.clone());
        }

        let steps = self.steps_left();
        let earlier_exceptions = self.results.shortcuts.probes.exceptions.len();
        let value = self.run_function(id, base, &mut Unobserved)?;

        let is_shared =
            siblings.zip(first).is_none_or(|(siblings, first)| siblings.share(&value, first));
        if is_shared && steps - self.steps_left() >= WORTH_REMEMBERING {
            let exceptions = self.results.shortcuts.probes.exceptions_since(earlier_exceptions);
            let size = value.weight() + exceptions.len();
            let remembered = Remembered { value: value.clone(), exceptions };
            self.results.calls.insert(shared, remembered, size, self.room());
        }
        Ok(value)
    }

    /// Runs a function on the arguments at `base`.
    pub(crate) fn run_function(
        &mut self,
        id: AlgorithmId,
        base: usize,
        observer: &mut impl Observer<'m>,
    ) -> Outcome<Datum<'m>> {
        let function = &self.program.algorithms[id.index()];
        self.enter(id, base, |this| match (this.run(&function.body, observer)?, &function.result) {
            (Flow::Return(value), Some(ty)) => this.coerce(value, ty),
            _ => Err(Stop::invalid(format!("`{}` ends without a RETURN", function.name))),
        })
    }

    pub(crate) fn call_procedure(
        &mut self,
        id: AlgorithmId,
        arguments: &'static [Expression],
    ) -> Outcome<()> {
        let procedure = &self.program.algorithms[id.index()];
        let base = self.push_arguments(arguments)?;
        let values = self.enter(id, base, |this| {
            this.run(&procedure.body, &mut Unobserved)?;
            Ok(this.variables[base..base + arguments.len()].to_vec())
        })?;

        for ((target, value), &is_var) in arguments.iter().zip(values).zip(&procedure.parameters) {
            if is_var {
                self.assign(target, value)?;
            }
        }
        Ok(())
    }

    /// Runs the statements of `rule`, and then `conditions`, which sees its variables.
    pub fn with_rule<T>(
        &mut self,
        rule: &GlobalRule,
        conditions: impl FnOnce(&mut Self) -> T,
    ) -> Outcome<T> {
        let statements = &self.program.algorithms[rule.body.index()].body;
        self.enter(rule.body, self.variables.len(), |this| {
            this.run(statements, &mut Unobserved)?;
            Ok(conditions(this))
        })
    }

    /// Returns where the new frame starts.
    #[inline]
    fn push_arguments(&mut self, arguments: &'static [Expression]) -> Outcome<usize> {
        let base = self.variables.len();
        for argument in arguments {
            match self.evaluate_open(argument) {
                Ok(value) => self.variables.push(value),
                Err(stop) => {
                    self.variables.truncate(base);
                    return Err(stop);
                }
            }
        }
        Ok(base)
    }

    /// Runs `work` in a frame of `id`, whose arguments are at `base`.
    #[inline]
    pub(crate) fn enter<T>(
        &mut self,
        id: AlgorithmId,
        base: usize,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let algorithm = &self.program.algorithms[id.index()];
        let parameters = &algorithm.variables[..algorithm.parameters.len()];

        self.in_frame(Some(id), base, algorithm.variables.len(), |this| {
            for (at, ty) in (base..).zip(parameters) {
                // A bound may name the parameter itself, so it stays in its place meanwhile.
                if !this.variables[at].is_instance() {
                    this.variables[at] = this.coerce_argument(this.variables[at].clone(), ty)?;
                }
            }
            work(this)
        })
    }

    #[inline]
    fn memo_key(&self, function: AlgorithmId, base: usize) -> Option<Call> {
        let mut call = Call { function, arguments: [0; 3] };
        let arguments = &self.variables[base..];

        // A nested function can see more than its arguments.
        let is_nested = self.program.algorithms[function.index()].is_nested;
        if is_nested || arguments.len() > call.arguments.len() {
            return None;
        }

        for (argument, word) in arguments.iter().zip(&mut call.arguments) {
            *word = match argument.data {
                Data::Stored(slot) => u64::from(slot),
                Data::Probe(probe) => u64::from(probe) | PROBE,
                _ => return None,
            };
        }
        Some(call)
    }
}

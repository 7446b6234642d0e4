//! Evaluates the program of one unit over a population.
//!
//! Invariants: nothing here changes the model, so any result may be remembered; and all work is
//! paid for in steps, so every evaluation ends.

mod aggregates;
mod arithmetic;
mod assign;
mod builtins;
mod call;
mod coerce;
mod compare;
mod construct;
mod expression;
mod format;
mod instance;
mod like;
mod probe;
mod reflection;
mod statement;
mod stop;
mod walk;

use express_schema_tables::code::{AlgorithmId, Program};
use express_schema_tables::{ConstantId, ExpressionId, Tables};

pub use stop::{Outcome, Stop};

use super::UnevaluatedKind;
use super::value::Datum;
use crate::hash::HashMap;
use crate::population::Population;
use crate::schema::Unit;
use crate::stack;

/// The default for one rule and one instance.
pub const STEP_LIMIT: u64 = 20_000_000;
/// Steps between two chances to cancel.
const PULSE: u64 = 200_000;
/// Calls and derivations inside each other.
const CALL_DEPTH: usize = 5_000;
/// Aggregates and constructed instances inside each other. Dropping one recurses.
const VALUE_DEPTH: u32 = 128;

/// Says whether to go on.
pub type Pulse<'m> = &'m dyn Fn() -> bool;

pub struct Evaluator<'m> {
    population: &'m Population,
    unit: &'static Unit,
    tables: &'static Tables,
    program: &'static Program,
    /// The variables of all frames.
    variables: Vec<Datum<'m>>,
    frames: Vec<Frame>,
    /// Where the running frame's variables start.
    base: usize,
    this: Datum<'m>,
    /// Whether a required attribute that has no value reads as `?`, instead of stopping the work.
    pub is_lenient: bool,
    /// Steps left before the next pulse, and after it.
    fuel: u64,
    reserve: u64,
    pulse: Option<Pulse<'m>>,
    /// Where the stack was at the start, and how far it may grow.
    stack: (usize, usize),
    constants: HashMap<ConstantId, Datum<'m>>,
    instances: instance::Caches<'m>,
    reflection: reflection::Caches<'m>,
    calls: call::Memo<'m>,
    walks: walk::Walks<'m>,
    probes: probe::Probes<'m>,
}

#[derive(Clone, Copy)]
struct Frame {
    algorithm: Option<AlgorithmId>,
    base: usize,
}

impl<'m> Evaluator<'m> {
    pub fn new(
        population: &'m Population,
        unit: &'static Unit,
        stack_bytes: usize,
        pulse: Option<Pulse<'m>>,
    ) -> Self {
        Self {
            population,
            unit,
            tables: unit.tables(),
            program: unit.program(),
            variables: Vec::new(),
            frames: Vec::new(),
            base: 0,
            this: Datum::default(),
            is_lenient: false,
            fuel: 0,
            reserve: 0,
            pulse,
            stack: (stack::position(), stack_bytes),
            constants: HashMap::default(),
            instances: Default::default(),
            reflection: Default::default(),
            calls: Default::default(),
            walks: Default::default(),
            probes: Default::default(),
        }
    }

    /// Starts a piece of work that may take `steps`.
    pub fn begin(&mut self, steps: u64) {
        self.fuel = steps.min(PULSE);
        self.reserve = steps - self.fuel;
    }

    pub fn steps_left(&self) -> u64 {
        self.fuel + self.reserve
    }

    /// Evaluates a free-standing expression in which `SELF` is `this`.
    pub fn formula(&mut self, id: ExpressionId, this: &Datum<'m>) -> Outcome<Datum<'m>> {
        let formula = &self.program.expressions[id.index()];
        let outer = std::mem::replace(&mut self.this, this.clone());
        let result =
            self.in_frame(None, self.variables.len(), formula.variables as usize, |this| {
                this.evaluate(&formula.value)
            });
        self.this = outer;
        result
    }

    pub fn constant(&mut self, id: ConstantId) -> Outcome<Datum<'m>> {
        if let Some(known) = self.constants.get(&id) {
            return Ok(known.clone());
        }
        let constant = &self.tables[id];
        let value = self.formula(constant.expression, &Datum::default())?;
        let value = self.coerce(value, &constant.ty, &Datum::default())?;
        Ok(self.constants.entry(id).or_insert(value).clone())
    }

    /// Runs `work` with `count` variables from `base`, some of which may be there already.
    #[inline]
    fn in_frame<T>(
        &mut self,
        algorithm: Option<AlgorithmId>,
        base: usize,
        count: usize,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.variables.resize_with(base + count, Datum::default);
        self.frames.push(Frame { algorithm, base });
        let outer = std::mem::replace(&mut self.base, base);
        let result = match self.frames.len() > CALL_DEPTH {
            true => Err(Stop::new(
                UnevaluatedKind::Limit,
                format!("calls are more than {CALL_DEPTH} deep, as with cyclic data"),
            )),
            false => work(self),
        };
        self.frames.pop();
        self.variables.truncate(base);
        self.base = outer;
        result
    }

    #[inline(always)]
    fn spend(&mut self, steps: usize) -> Outcome<()> {
        match self.fuel.checked_sub(steps as u64) {
            Some(left) => self.fuel = left,
            None => return self.refuel(steps as u64),
        }
        Ok(())
    }

    #[cold]
    fn refuel(&mut self, steps: u64) -> Outcome<()> {
        let left = self.steps_left().checked_sub(steps);
        self.begin(left.unwrap_or(0));
        if self.pulse.is_some_and(|goes_on| !goes_on()) {
            return Err(Stop::cancelled());
        }
        left.map(drop).ok_or_else(|| {
            Stop::new(UnevaluatedKind::Limit, "it takes more steps than the limit allows")
        })
    }

    /// Pays for one step that recurses.
    #[inline(always)]
    fn descend(&mut self) -> Outcome<()> {
        if stack::position().abs_diff(self.stack.0) > self.stack.1 {
            return Err(Stop::out_of_stack());
        }
        self.spend(1)
    }

    /// Refuses a new value that is too deep to drop, or too heavy to compare.
    fn admit(&self, value: Datum<'m>) -> Outcome<Datum<'m>> {
        let weight = value.aggregate().map_or(0, |aggregate| aggregate.weight());
        if value.depth() > VALUE_DEPTH || weight as u64 > STEP_LIMIT {
            return Err(Stop::new(
                UnevaluatedKind::Limit,
                "it builds a value that is too large or too deeply nested",
            ));
        }
        Ok(value)
    }
}

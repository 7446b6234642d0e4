//! Evaluates the program of one unit over a population.
//!
//! Invariants: nothing here changes the model, so any result may be remembered; all work is paid
//! for in steps, so every evaluation ends; and after [`Evaluator::forget`] the steps that anything
//! takes do not depend on what was evaluated before.

mod explain;
mod expression;
mod functions;
mod instances;
mod operators;
mod query;
mod recent;
mod shortcuts;
mod statements;
mod stop;
mod tree;

pub use explain::Explanation;
use express_schema_storage::hash::HashMap;
use express_schema_storage::population::Population;
use express_schema_storage::schema::Linked;
use express_schema_storage::{Logical, stack};
use express_schema_tables::code::{AlgorithmId, Program};
use express_schema_tables::{ConstantId, ExpressionId, Tables};
pub use stop::{Outcome, Stop};

use crate::value::Datum;

/// The default for one rule and one instance.
pub const STEP_LIMIT: u64 = 20_000_000;
/// Steps between two chances to cancel.
const STEPS_BETWEEN_CALLS: u64 = 200_000;
/// Calls and derivations inside each other.
const CALL_DEPTH: usize = 5_000;
/// Aggregates and constructed instances inside each other. Dropping one recurses.
const VALUE_DEPTH: u32 = 128;

/// Says whether to go on.
pub type GoesOn<'m> = &'m dyn Fn() -> bool;

/// How an evaluator works.
#[derive(Clone, Copy)]
pub struct Settings<'m> {
    pub stack_bytes: usize,
    pub goes_on: Option<GoesOn<'m>>,
    /// Is told when the stack runs out, even if the work then goes on another way.
    pub on_full_stack: Option<&'m dyn Fn()>,
    /// Whether a required attribute that has no value reads as `?`, instead of stopping the work.
    pub is_lenient: bool,
    pub takes_shortcuts: bool,
    /// Whether other threads are evaluating the same unit.
    pub has_neighbours: bool,
}

pub struct Evaluator<'m> {
    population: &'m Population,
    unit: Linked,
    tables: &'static Tables,
    program: &'static Program,
    settings: Settings<'m>,
    /// Where the stack was at the start.
    stack_start: usize,

    /// The variables of all frames.
    variables: Vec<Datum<'m>>,
    frames: Vec<Frame>,
    /// Where the running frame's variables start.
    base: usize,
    this: Datum<'m>,

    /// Steps left before it next asks whether to go on.
    fuel: u64,
    /// Steps left after it.
    reserve: u64,

    lookups: Lookups<'m>,
    results: Results<'m>,
}

/// What has been worked out from the schema. It costs no steps, so it is kept for good.
#[derive(Default)]
struct Lookups<'m> {
    instances: instances::instance::Lookups,
    constructors: instances::construct::Lookups,
    type_names: functions::type_names::Lookups<'m>,
    usage: functions::usage::Lookups<'m>,
    shortcuts: shortcuts::Analyses<'m>,
}

/// What has been worked out from the model.
#[derive(Default)]
struct Results<'m> {
    constants: HashMap<ConstantId, Datum<'m>>,
    instances: instances::instance::Results<'m>,
    users: functions::usage::Results<'m>,
    calls: functions::call::Results<'m>,
    shortcuts: shortcuts::Results<'m>,
}

#[derive(Clone, Copy)]
struct Frame {
    /// `None` for a formula.
    algorithm: Option<AlgorithmId>,
    base: usize,
}

/// What tells a part of the program, or a shape, from all others for as long as it lives.
#[inline]
fn address<T>(value: &T) -> usize {
    std::ptr::from_ref(value).addr()
}

impl Settings<'_> {
    pub fn new(stack_bytes: usize) -> Self {
        Self {
            stack_bytes,
            goes_on: None,
            on_full_stack: None,
            is_lenient: false,
            takes_shortcuts: true,
            has_neighbours: false,
        }
    }
}

impl<'m> Evaluator<'m> {
    pub fn new(population: &'m Population, unit: Linked, settings: Settings<'m>) -> Self {
        Self {
            population,
            unit,
            tables: unit.tables(),
            program: unit.program(),
            settings,
            stack_start: stack::position(),
            variables: Vec::new(),
            frames: Vec::new(),
            base: 0,
            this: Datum::INDETERMINATE,
            fuel: 0,
            reserve: 0,
            lookups: Lookups::default(),
            results: Results::default(),
        }
    }

    /// Starts a piece of work that may take `steps`.
    #[inline]
    pub fn begin(&mut self, steps: u64) {
        self.fuel = steps.min(STEPS_BETWEEN_CALLS);
        self.reserve = steps - self.fuel;
    }

    /// Drops all that it has worked out from the model.
    pub fn forget(&mut self) {
        self.results = Results::default();
    }

    /// Evaluates a free-standing expression in which `SELF` is `this`.
    pub fn formula(&mut self, id: ExpressionId, this: &Datum<'m>) -> Outcome<Datum<'m>> {
        let expression = &self.program.expressions[id.index()].value;
        self.in_formula(id, this, |evaluator| evaluator.evaluate(expression))
    }

    /// As [`Self::formula`], for a condition.
    pub fn rule(&mut self, id: ExpressionId, this: &Datum<'m>) -> Outcome<Logical> {
        let expression = &self.program.expressions[id.index()].value;
        self.in_formula(id, this, |evaluator| evaluator.logical(expression))
    }

    pub fn constant(&mut self, id: ConstantId) -> Outcome<Datum<'m>> {
        if let Some(known) = self.results.constants.get(&id) {
            return Ok(known.clone());
        }

        let constant = &self.tables[id];
        let value = self.formula(constant.expression, &Datum::INDETERMINATE)?;
        let value = self.coerce(value, &constant.ty)?;
        Ok(self.results.constants.entry(id).or_insert(value).clone())
    }

    #[inline]
    fn in_formula<T>(
        &mut self,
        id: ExpressionId,
        this: &Datum<'m>,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let count = self.program.expressions[id.index()].variables.len();
        let outer = std::mem::replace(&mut self.this, this.clone());
        let result = self.in_frame(None, self.variables.len(), count, work);
        self.this = outer;
        result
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
        if self.frames.len() == CALL_DEPTH {
            self.variables.truncate(base);
            return Err(too_many_calls());
        }

        self.variables.resize_with(base + count, Datum::default);
        self.frames.push(Frame { algorithm, base });
        let outer = std::mem::replace(&mut self.base, base);

        let result = work(self);

        self.frames.pop();
        self.variables.truncate(base);
        self.base = outer;
        result
    }

    /// A variable of the running frame.
    #[inline]
    fn variable(&self, index: u32) -> &Datum<'m> {
        &self.variables[self.base + index as usize]
    }

    #[inline]
    fn running_algorithm(&self) -> Option<AlgorithmId> {
        self.frames.last()?.algorithm
    }

    #[inline]
    fn steps_left(&self) -> u64 {
        self.fuel + self.reserve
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

        if self.settings.goes_on.is_some_and(|goes_on| !goes_on()) {
            return Err(Stop::interrupted());
        }
        match left {
            Some(_) => Ok(()),
            None => Err(Stop::limit("it takes more steps than the limit allows")),
        }
    }

    /// Pays for one step that recurses.
    #[inline(always)]
    fn descend(&mut self) -> Outcome<()> {
        if stack::position().abs_diff(self.stack_start) > self.settings.stack_bytes {
            return Err(self.out_of_stack());
        }
        self.spend(1)
    }

    #[cold]
    fn out_of_stack(&self) -> Stop {
        self.settings.on_full_stack.inspect(|tell| tell());
        Stop::out_of_stack()
    }
}

#[cold]
fn too_many_calls() -> Stop {
    Stop::limit(format!("calls are more than {CALL_DEPTH} deep, as with cyclic data"))
}

/// Refuses a new value that is too deep to drop, or too heavy to compare.
#[inline]
fn admit(value: &Datum<'_>) -> Outcome<()> {
    if value.depth() > VALUE_DEPTH || value.weight() as u64 > STEP_LIMIT {
        return Err(Stop::limit("it builds a value that is too large or too deeply nested"));
    }
    Ok(())
}

#[inline]
fn admitted<'m>(value: impl Into<Datum<'m>>) -> Outcome<Datum<'m>> {
    let value = value.into();
    admit(&value)?;
    Ok(value)
}

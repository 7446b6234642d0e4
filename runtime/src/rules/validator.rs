use std::fmt;
use std::ops::ControlFlow;

use super::{Report, check, eval};
use crate::{AnyRef, Error, Model, stack};

/// Validates with options.
///
/// ```
/// use std::ops::ControlFlow;
/// use express_schema::{Model, rules::Validator};
///
/// let report = Validator::new()
///     .step_limit(1_000_000)
///     .on_progress(|progress| {
///         println!("{} of {}", progress.done, progress.total);
///         ControlFlow::Continue(())
///     })
///     .validate(&Model::new());
/// assert!(report.is_valid());
/// ```
#[must_use]
pub struct Validator<'a> {
    step_limit: u64,
    on_progress: Box<dyn FnMut(Progress) -> ControlFlow<()> + Send + 'a>,
}

/// How far a validation has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The instances, `UNIQUE` rules and global rules that have been checked.
    pub done: usize,
    /// How many of them there are.
    pub total: usize,
}

impl<'a> Validator<'a> {
    /// The options of [`Model::validate`].
    pub fn new() -> Self {
        Self { step_limit: eval::STEP_LIMIT, on_progress: Box::new(|_| ControlFlow::Continue(())) }
    }

    /// The most steps that one rule may take for one instance; 20 million unless set. A global
    /// rule may take a thousandth of that more for each instance of the model.
    pub fn step_limit(self, steps: u64) -> Self {
        Self { step_limit: steps, ..self }
    }

    /// Calls `callback` at the start, at the end, and every few milliseconds of work, even inside
    /// one long rule. It runs on another thread, and cancels the run by returning `Break`.
    pub fn on_progress(
        self,
        callback: impl FnMut(Progress) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        Self { on_progress: Box::new(callback), ..self }
    }

    /// Checks every instance and every global rule.
    pub fn validate(&mut self, model: &Model) -> Report {
        self.run(model, None)
    }

    /// Checks one instance: all but the global rules.
    ///
    /// # Errors
    /// If `model` does not store it.
    pub fn validate_instance(
        &mut self,
        model: &Model,
        instance: impl Into<AnyRef>,
    ) -> Result<Report, Error> {
        Ok(self.run(model, Some(model.population.stored_slot(instance.into())?)))
    }

    fn run(&mut self, model: &Model, only: Option<u32>) -> Report {
        stack::on_deep_stack(|stack| {
            check::run(&model.population, only, self.step_limit, stack, &mut *self.on_progress)
        })
    }
}

impl Default for Validator<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Validator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Validator").field("step_limit", &self.step_limit).finish_non_exhaustive()
    }
}

impl Model {
    /// Checks every constraint of the model's schemas. [`Validator`] has options.
    pub fn validate(&self) -> Report {
        Validator::new().validate(self)
    }

    /// Checks the constraints on one instance: all but the global rules. Each `UNIQUE` rule costs a
    /// pass over the model, so for many instances [`validate`](Self::validate) is quicker.
    ///
    /// # Errors
    /// If this model does not store it.
    pub fn validate_instance(&self, instance: impl Into<AnyRef>) -> Result<Report, Error> {
        Validator::new().validate_instance(self, instance)
    }
}

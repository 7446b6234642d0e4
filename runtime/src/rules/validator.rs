//! The ways to start a validation.

use std::fmt;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use express_schema_rules::{
    Callback, Options, Progress, Report, UnknownRule, check_all, check_one,
};

use crate::{AnyRef, Error, Model, Schema};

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
    options: Options,
    on_progress: Box<Callback<'a>>,
}

impl<'a> Validator<'a> {
    /// The options of [`Model::validate`].
    pub fn new() -> Self {
        Self { options: Options::default(), on_progress: Box::new(|_| ControlFlow::Continue(())) }
    }

    /// Leaves out the constraints with these `names`, which are then not evaluated.
    ///
    /// A name is that of an entity, a type or a global rule, for all that it declares, or that with
    /// a label or an attribute, as in `tessellated_item.WR1`. Case does not matter.
    ///
    /// # Errors
    /// If `schema` has nothing of one of the names.
    pub fn skip(
        mut self,
        schema: Schema,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, UnknownRule> {
        self.options.selection.skip(schema, names)?;
        Ok(self)
    }

    /// Checks only the constraints with these `names`, and those of earlier calls. Names are as for
    /// [`skip`](Self::skip), which prevails.
    ///
    /// # Errors
    /// If `schema` has nothing of one of the names.
    pub fn only(
        mut self,
        schema: Schema,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, UnknownRule> {
        self.options.selection.keep(schema, names)?;
        Ok(self)
    }

    /// The most threads to use; one for each core unless set, or if set to zero. The report is the
    /// same for any number.
    pub fn threads(mut self, count: usize) -> Self {
        self.options.threads = NonZeroUsize::new(count);
        self
    }

    /// Evaluates each rule as it is written, however long that takes. This is for the test that
    /// the shortcuts change no verdict.
    #[doc(hidden)]
    pub fn without_shortcuts(mut self) -> Self {
        self.options.takes_shortcuts = false;
        self
    }

    /// The most steps that one rule may take for one instance; 20 million unless set. A global
    /// rule may take a thousandth of that more for each instance of the model.
    pub fn step_limit(mut self, steps: u64) -> Self {
        self.options.step_limit = steps;
        self
    }

    /// Calls `callback` at the start, at the end, and every few milliseconds of work, even inside
    /// one long rule. It may run on other threads, one at a time, and cancels the run by returning
    /// `Break`.
    pub fn on_progress(
        self,
        callback: impl FnMut(Progress) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        Self { on_progress: Box::new(callback), ..self }
    }

    /// Checks every instance and every global rule.
    pub fn validate(&mut self, model: &Model) -> Report {
        check_all(&model.population, &self.options, &mut *self.on_progress)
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
        let slot = model.population.stored_slot(instance.into())?;
        Ok(check_one(&model.population, slot, &self.options, &mut *self.on_progress))
    }
}

impl Default for Validator<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Validator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Validator").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Model {
    /// Checks every constraint of the model's schemas. [`Validator`] has options.
    pub fn validate(&self) -> Report {
        Validator::new().validate(self)
    }

    /// Checks the constraints on one instance: all but the global rules. The first call builds
    /// indexes, which later changes keep up to date, so that the others make no pass over the
    /// model.
    ///
    /// # Errors
    /// If this model does not store it.
    pub fn validate_instance(&self, instance: impl Into<AnyRef>) -> Result<Report, Error> {
        Validator::new().validate_instance(self, instance)
    }
}

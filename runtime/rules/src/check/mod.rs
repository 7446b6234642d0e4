//! Goes through a population and its constraints, and records what the evaluator says of each.
//!
//! Invariant: the report depends only on the model and the options that choose rules and limits,
//! never on how many threads there are or on which of them takes a job.

mod checker;
mod checklist;
mod constraint;
mod global;
mod instance;
mod jobs;
mod subtypes;
mod type_rules;
mod unique;
mod values;
mod watch;

use std::num::NonZeroUsize;

use express_schema_storage::population::Population;
use jobs::{Division, Job, Workers};
use watch::Watch;
pub use watch::{Callback, Progress};

use crate::Report;
use crate::eval::STEP_LIMIT;
use crate::selection::Selection;

/// A thread is worth starting for this many instances.
const INSTANCES_FOR_A_THREAD: usize = 1_000;

#[derive(Debug)]
pub struct Options {
    pub step_limit: u64,
    /// `None` for one on each core.
    pub threads: Option<NonZeroUsize>,
    pub takes_shortcuts: bool,
    pub selection: Selection,
}

impl Default for Options {
    fn default() -> Self {
        let selection = Selection::default();
        Self { step_limit: STEP_LIMIT, threads: None, takes_shortcuts: true, selection }
    }
}

/// Checks every instance and every rule.
pub fn everything(
    population: &Population,
    options: &Options,
    callback: &mut Callback<'_>,
) -> Report {
    let threads = Workers::Threads(threads(population, options));
    let jobs = jobs::of_model(population, &options.selection, Division::Runs);
    let watch = Watch::new(callback, Job::total(&jobs));

    // A rule that reaches a limit might not have with what the instances before had left in the
    // memos, and one that is endless must be learnt once and not by each job. So then all the
    // instances are checked again as one job.
    let report = jobs::run(population, options, &jobs, threads, &watch).or_else(|| {
        watch.start_again();
        let jobs = jobs::of_model(population, &options.selection, Division::Whole);
        jobs::run(population, options, &jobs, threads, &watch)
    });
    watch.finish(report)
}

/// Checks the instance in `slot`.
pub fn one(
    population: &Population,
    slot: u32,
    options: &Options,
    callback: &mut Callback<'_>,
) -> Report {
    let jobs = jobs::of_instance(population, &options.selection, slot);
    let watch = Watch::new(callback, Job::total(&jobs));

    // Starting a thread costs more than checking most instances does.
    let report = jobs::run(population, options, &jobs, Workers::Caller, &watch).or_else(|| {
        watch.start_again();
        jobs::run(population, options, &jobs, Workers::Threads(1), &watch)
    });
    watch.finish(report)
}

fn threads(population: &Population, options: &Options) -> usize {
    let worthwhile = population.count() / INSTANCES_FOR_A_THREAD;
    if worthwhile < 2 {
        return 1;
    }

    let allowed = options.threads.or_else(|| std::thread::available_parallelism().ok());
    allowed.map_or(1, NonZeroUsize::get).min(worthwhile)
}

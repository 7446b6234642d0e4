//! Divides a validation into jobs, and has threads take them.
//!
//! Each job starts with empty memos. That bounds their memory, and makes the steps that a rule
//! takes, and so its verdict at a limit, the same whichever thread runs it.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use express_schema_storage::population::Population;
use express_schema_storage::schema::{EntityKey, Linked};
use express_schema_storage::stack;
use express_schema_tables::EntityId;
use express_schema_tables::code::GlobalRule;

use super::Options;
use super::checker::Checker;
use super::unique::Uniqueness;
use super::watch::Watch;
use crate::Report;
use crate::eval::Settings;
use crate::selection::Selection;

/// The instances are divided into about this many runs, of no fewer than [`SHORTEST_RUN`].
const RUNS: usize = 64;
const SHORTEST_RUN: usize = 1_024;
/// Slots between two calls of the progress callback.
const SLOTS_FOR_A_CALL: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub enum Division {
    Runs,
    Whole,
}

pub enum Job {
    Instances {
        slots: Range<u32>,
        /// How many of the slots hold one.
        count: usize,
        division: Division,
    },
    Unique(Uniqueness),
    Global(Linked, &'static GlobalRule),
}

impl Job {
    /// What [`Progress`](crate::Progress) counts of `jobs`.
    pub fn total(jobs: &[Job]) -> usize {
        let size = |job: &Job| if let Job::Instances { count, .. } = job { *count } else { 1 };
        jobs.iter().map(size).sum()
    }
}

/// The jobs for a whole population, in the order of the report.
pub fn of_model(population: &Population, selection: &Selection, division: Division) -> Vec<Job> {
    let mut jobs = runs(population, division);

    for &unit in population.units() {
        let program = unit.program();
        for id in 0..program.entities.len() as u32 {
            jobs.extend(unique_rules(unit.entity(id), selection, None));
        }

        for rule in &program.rules {
            let name = &program.algorithms[rule.body.index()].name;
            if rule.conditions.iter().any(|it| selection.has_rule(name, &it.label)) {
                jobs.push(Job::Global(unit, rule));
            }
        }
    }
    jobs
}

pub fn of_instance(population: &Population, selection: &Selection, slot: u32) -> Vec<Job> {
    let shape = population.shape(slot);
    let mut entities: Vec<EntityId> = shape.lineage.clone();
    entities.sort();

    let mut jobs =
        vec![Job::Instances { slots: slot..slot + 1, count: 1, division: Division::Whole }];
    for id in entities {
        jobs.extend(unique_rules(shape.unit.entity(id.0), selection, Some(slot)));
    }
    jobs
}

fn runs(population: &Population, division: Division) -> Vec<Job> {
    let end = population.slots().next_back().map_or(0, |last| last + 1);
    let length = match division {
        Division::Runs => (end as usize).div_ceil(RUNS).max(SHORTEST_RUN),
        Division::Whole => (end as usize).max(1),
    };
    let division = if end as usize <= length { Division::Whole } else { division };

    let run = |start: u32| {
        let slots = start..end.min(start.saturating_add(length as u32));
        let count = slots.clone().filter(|&slot| population.state(slot).is_present()).count();
        Job::Instances { slots, count, division }
    };
    (0..end).step_by(length).map(run).collect()
}

fn unique_rules(
    entity: EntityKey,
    selection: &Selection,
    only: Option<u32>,
) -> impl Iterator<Item = Job> {
    let rules = entity.unique_rules().iter();
    let selected = rules.filter(move |rule| selection.has_rule(entity.name(), &rule.label));
    selected.map(move |rule| Job::Unique(Uniqueness { entity, rule, only }))
}

/// Where the jobs are done.
#[derive(Clone, Copy, PartialEq)]
pub enum Workers {
    /// The calling thread, which has little stack to spare.
    Caller,
    Threads(usize),
}

/// `None` if a rule reached a limit in a job that had only a run of the instances, or needed more
/// stack than the caller has.
pub fn run(
    population: &Population,
    options: &Options,
    jobs: &[Job],
    workers: Workers,
    watch: &Watch<'_, '_>,
) -> Option<Report> {
    let threads = if let Workers::Threads(count) = workers { count } else { 1 };

    // One global rule can take longer than all the instances, so those go first.
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    if threads > 1 {
        order.sort_by_key(|&index| !matches!(jobs[index], Job::Global(..)));
    }

    let reports: Vec<OnceLock<Report>> = jobs.iter().map(|_| OnceLock::new()).collect();
    let taken = AtomicUsize::new(0);
    let work = |stack_bytes: usize| {
        let abandon: &dyn Fn() = &|| watch.abandon();
        let settings = Settings {
            on_full_stack: (workers == Workers::Caller).then_some(abandon),
            goes_on: Some(&|| watch.goes_on()),
            takes_shortcuts: options.takes_shortcuts,
            has_neighbours: threads > 1,
            ..Settings::new(stack_bytes)
        };
        let mut checker = Checker::new(population, options, settings);

        while let Some(&index) = order.get(taken.fetch_add(1, Ordering::Relaxed))
            && watch.goes_on()
        {
            perform(&jobs[index], &mut checker, watch);
            reports[index].get_or_init(|| checker.finish_job());
        }
    };

    thread::scope(|scope| {
        for _ in 1..threads {
            // If no more threads can be had, those that there are take all the jobs.
            if thread::Builder::new().spawn_scoped(scope, || stack::on_deep_stack(work)).is_err() {
                break;
            }
        }
        match workers {
            Workers::Caller => work(stack::SHALLOW_BYTES),
            Workers::Threads(_) => stack::on_deep_stack(work),
        }
    });

    let mut whole = Report::default();
    for report in reports.into_iter().filter_map(OnceLock::into_inner) {
        whole.violations.extend(report.violations);
        whole.unevaluated.extend(report.unevaluated);
    }
    (!watch.is_abandoned()).then_some(whole)
}

fn perform(job: &Job, checker: &mut Checker<'_>, watch: &Watch<'_, '_>) {
    match job {
        Job::Instances { slots, division, .. } => {
            return check_instances(slots.clone(), *division, checker, watch);
        }
        Job::Unique(uniqueness) => checker.unique(uniqueness),
        Job::Global(unit, rule) => checker.global(*unit, rule),
    }
    watch.advance(1);
}

fn check_instances(
    slots: Range<u32>,
    division: Division,
    checker: &mut Checker<'_>,
    watch: &Watch<'_, '_>,
) {
    let population = checker.population;
    let mut uncounted = 0;

    for slot in slots.filter(|&slot| population.state(slot).is_present()) {
        checker.instance(slot);
        if checker.has_reached_limit && division == Division::Runs {
            return watch.abandon();
        }
        if checker.is_interrupted {
            return;
        }

        uncounted += 1;
        if uncounted == SLOTS_FOR_A_CALL {
            watch.advance(std::mem::take(&mut uncounted));
            if !watch.goes_on() {
                return;
            }
        }
    }
    watch.advance(uncounted);
}

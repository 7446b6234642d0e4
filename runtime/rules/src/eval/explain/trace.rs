//! Records which statements one run of an algorithm takes, and goes back to any of them.
//!
//! The variables are not recorded, as a copy of each growing aggregate would make a loop quadratic.
//! Evaluation has no effects, so the run is made again instead, as far as the statement wanted.

use express_schema_tables::code::{AlgorithmId, Expression, Statement};

use super::Scope;
use crate::eval::statements::statement::Observer;
use crate::eval::{Evaluator, Outcome, Stop};
use crate::value::Datum;

/// A longer run is not explained, to bound the memory that it takes.
const MOST_EVENTS: usize = 1 << 21;

pub struct Trace<'m> {
    pub algorithm: AlgorithmId,
    arguments: Vec<Datum<'m>>,
    pub events: Vec<Event>,
}

/// One run of one statement.
pub struct Event {
    pub statement: &'static Statement,
    /// The index of the event that it is part of.
    parent: Option<u32>,
    /// Whether it assigned a variable a value other than the one that it had.
    is_change: bool,
}

/// The point just before an event, or the end of the run.
#[derive(Clone, Copy)]
pub struct Moment<'t, 'm> {
    pub trace: &'t Trace<'m>,
    pub index: usize,
}

impl<'m> Trace<'m> {
    pub fn at(&self, index: usize) -> Moment<'_, 'm> {
        Moment { trace: self, index }
    }
}

impl Event {
    pub fn parent(&self) -> Option<usize> {
        self.parent.map(|parent| parent as usize)
    }
}

impl<'t, 'm> Moment<'t, 'm> {
    pub fn statement(self) -> &'static Statement {
        self.trace.events[self.index].statement
    }

    /// The events that this one is part of, the nearest first.
    pub fn enclosing(self) -> impl Iterator<Item = Moment<'t, 'm>> {
        let parent = |it: &Self| Some(it.trace.at(it.trace.events[it.index].parent()?));
        std::iter::successors(parent(&self), parent)
    }

    /// Where the statement ends that this event is directly part of, or `latest` if that is sooner.
    pub fn end_of_parent(self, latest: Self) -> Self {
        let events = &self.trace.events;
        let is_outside = |&index: &usize| events[index].parent < events[self.index].parent;
        self.trace.at((self.index..latest.index).find(is_outside).unwrap_or(latest.index))
    }

    /// The last earlier assignment that changed `variable`.
    pub fn last_change(self, variable: u32) -> Option<Self> {
        let changes =
            |event: &Event| event.is_change && assigned(event.statement) == Some(variable);
        Some(self.trace.at(self.trace.events[..self.index].iter().rposition(changes)?))
    }
}

/// The variable that `statement` assigns to as a whole.
pub fn assigned(statement: &Statement) -> Option<u32> {
    match statement {
        Statement::Assign(Expression::Variable(variable), _) => Some(*variable),
        _ => None,
    }
}

impl<'m> Evaluator<'m> {
    pub(super) fn record(
        &mut self,
        algorithm: AlgorithmId,
        arguments: Vec<Datum<'m>>,
    ) -> Option<Trace<'m>> {
        let mut recorder = Recorder::default();
        self.observe(algorithm, &arguments, &mut recorder).ok()?;
        Some(Trace { algorithm, arguments, events: recorder.events })
    }

    /// Runs `work` with the variables as they were at `moment`.
    pub(super) fn revisit<'t, T>(
        &mut self,
        moment: Moment<'t, 'm>,
        scope: Scope<'_, 'm>,
        work: impl FnOnce(&mut Self, Scope<'t, 'm>) -> Option<T>,
    ) -> Option<T> {
        let Trace { algorithm, arguments, .. } = moment.trace;

        // The halt ends the run with a stop, having kept the variables.
        let mut halt = Halt { events_left: moment.index, variables: None };
        self.observe(*algorithm, arguments, &mut halt).err()?;
        let variables = halt.variables?;

        let scope = Scope {
            names: &self.program.algorithms[algorithm.index()].variable_names,
            moment: Some(moment),
            depth: scope.depth,
            whole_rule: scope.whole_rule,
            subject: scope.subject,
        };
        let base = self.variables.len();
        let count = variables.len();
        self.variables.extend(variables);
        self.in_frame(Some(*algorithm), base, count, |this| Ok(work(this, scope))).ok()?
    }

    fn observe(
        &mut self,
        algorithm: AlgorithmId,
        arguments: &[Datum<'m>],
        observer: &mut impl Observer<'m>,
    ) -> Outcome<()> {
        let statements = &self.program.algorithms[algorithm.index()].body;
        let base = self.variables.len();
        self.variables.extend_from_slice(arguments);
        self.enter(algorithm, base, |this| this.run(statements, observer).map(drop))
    }
}

#[derive(Default)]
struct Recorder {
    events: Vec<Event>,
    running: Option<u32>,
    /// The mark of the variable that the running statement assigns to, from before it.
    old_mark: u64,
}

impl<'m> Observer<'m> for Recorder {
    fn before(&mut self, statement: &'static Statement, variables: &[Datum<'m>]) -> Outcome<()> {
        if self.events.len() == MOST_EVENTS {
            return Err(Stop::withdrawn());
        }
        if let Some(variable) = assigned(statement) {
            self.old_mark = mark(&variables[variable as usize]);
        }

        let parent = self.running.replace(self.events.len() as u32);
        self.events.push(Event { statement, parent, is_change: false });
        Ok(())
    }

    fn after(&mut self, variables: &[Datum<'m>]) {
        let Some(running) = self.running else { return };
        let event = &mut self.events[running as usize];
        self.running = event.parent;

        if let Statement::Assign(Expression::Variable(variable), value) = event.statement {
            // A mark cannot tell two aggregates of one length apart, unless one grew from the other.
            let new = &variables[*variable as usize];
            let is_afresh = new.aggregate().is_some() && !matches!(value, Expression::Chain(..));
            event.is_change = is_afresh || mark(new) != self.old_mark;
        }
    }
}

/// What is compared to see whether a variable has changed.
fn mark(value: &Datum<'_>) -> u64 {
    match value.aggregate() {
        Some(aggregate) => aggregate.len() as u64,
        None if value.exists() => value.fingerprint(),
        None => u64::MAX,
    }
}

struct Halt<'m> {
    events_left: usize,
    variables: Option<Vec<Datum<'m>>>,
}

impl<'m> Observer<'m> for Halt<'m> {
    fn before(&mut self, _: &'static Statement, variables: &[Datum<'m>]) -> Outcome<()> {
        if self.events_left == 0 {
            self.variables = Some(variables.to_vec());
            return Err(Stop::withdrawn());
        }
        self.events_left -= 1;
        Ok(())
    }

    fn after(&mut self, _: &[Datum<'m>]) {}
}

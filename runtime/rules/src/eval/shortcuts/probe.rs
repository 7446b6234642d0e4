//! Keeps rules that pair instances from taking quadratic time.
//!
//! Such a rule runs a `QUERY` over one large aggregate again and again, and its condition nearly
//! always asks only whether some attribute of the element is a given instance or value. So the
//! condition is first evaluated once with a *probe*: a made-up element that equals nothing
//! it is compared with. An index notes the real elements for which each comparison could come out
//! otherwise. If the condition is not true of the probe, only those exceptions need be tried.
//!
//! Any other use of a probe stops the attempt, and every element is tried as usual. That is safe
//! by construction: `evaluate` refuses to return a probe, and only this file looks into one.

use std::rc::{Rc, Weak};

use express_schema_storage::Logical;
use express_schema_storage::hash::HashMap;
use express_schema_tables::code::{MemberId, Operator, Step};
use express_schema_tables::{AggregateKind, AttributeId, EntityId};

use crate::eval::query::Filter;
use crate::eval::{Evaluator, Outcome, Stop, address};
use crate::value::{Aggregate, Data, Datum};

/// How often probing may fail to pay for a query, beyond the times that it has paid.
const FIRST_CREDIT: i32 = 2;

/// Where the elements of a query come from.
#[derive(Clone, Copy)]
pub enum Source {
    Value,
    Population,
}

#[derive(Default)]
pub struct Probes<'m> {
    /// Positions in the source of the query being probed.
    pub exceptions: Vec<u32>,
    is_active: bool,
    /// A probe is an index into these.
    projections: Vec<Projection<'m>>,
    /// The projection of each source, by its address; the projection keeps that alive.
    roots: HashMap<usize, u32>,
    /// The projection that a qualifier leads to from another.
    children: HashMap<(u32, Qualifier), u32>,
    /// By the address of a condition.
    histories: HashMap<usize, History<'m>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Qualifier {
    Attribute(AttributeId),
    Member(MemberId),
    Group(EntityId),
}

struct History<'m> {
    /// Holding it keeps another aggregate from getting its address.
    last_source: Weak<Aggregate<'m>>,
    credit: i32,
}

/// What a probe stands for: one value for each element of a source.
struct Projection<'m> {
    values: Rc<Aggregate<'m>>,
    /// Each is built on first use.
    by_value: Option<Index>,
    by_element: Option<Index>,
}

/// What of a projection's values is compared.
#[derive(Clone, Copy)]
enum Key {
    Value,
    Element,
}

#[derive(Default)]
struct Index {
    /// By fingerprint.
    positions: HashMap<u64, Vec<u32>>,
    /// Those of which nothing can be said.
    irregular: Vec<u32>,
}

/// An operation with a probe, which gives `result` unless a `key` is among `sought`.
struct Question<'q, 'm> {
    key: Key,
    sought: &'q [Datum<'m>],
    result: Datum<'m>,
}

impl Source {
    /// A shorter source is quicker gone through.
    fn worth_probing(self) -> usize {
        match self {
            Self::Value => 24,
            // The conditions of global rules tend to be costly.
            Self::Population => 3,
        }
    }
}

impl<'m> Probes<'m> {
    /// The exceptions noted from `start` on, each once.
    pub fn exceptions_since(&mut self, start: usize) -> Box<[u32]> {
        if self.exceptions.len() <= start {
            return Box::default();
        }

        let mut recent = self.exceptions.split_off(start);
        recent.sort_unstable();
        recent.dedup();
        self.exceptions.extend(&recent);
        recent.into()
    }

    fn history(&mut self, filter: Filter) -> &mut History<'m> {
        let new = || History { last_source: Weak::new(), credit: FIRST_CREDIT };
        self.histories.entry(address(filter.condition)).or_insert_with(new)
    }

    /// An index pays only for a source that comes again.
    fn may_pay(&mut self, source: &Rc<Aggregate<'m>>, filter: Filter) -> bool {
        let history = self.history(filter);
        let last_source = std::mem::replace(&mut history.last_source, Rc::downgrade(source));
        last_source.ptr_eq(&history.last_source) && history.credit > 0
    }

    fn root(&mut self, source: &Rc<Aggregate<'m>>) -> u32 {
        let key = Rc::as_ptr(source).addr();
        if let Some(&root) = self.roots.get(&key) {
            return root;
        }

        let root = self.add_projection(source.clone());
        self.roots.insert(key, root);
        root
    }

    fn add_projection(&mut self, values: Rc<Aggregate<'m>>) -> u32 {
        self.projections.push(Projection { values, by_value: None, by_element: None });
        self.projections.len() as u32 - 1
    }

    /// Notes the elements for which `question` may have another answer, and returns how many.
    fn note_exceptions(&mut self, probe: u32, question: &Question<'_, 'm>) -> usize {
        let projection = &mut self.projections[probe as usize];
        let index = match question.key {
            Key::Value => &mut projection.by_value,
            Key::Element => &mut projection.by_element,
        };
        let index = index.get_or_insert_with(|| Index::new(&projection.values, question.key));

        let earlier = self.exceptions.len();
        self.exceptions.extend(&index.irregular);
        for value in question.sought {
            if let Some(positions) = index.positions.get(&value.fingerprint()) {
                self.exceptions.extend(positions);
            }
        }
        self.exceptions.len() - earlier
    }
}

impl<'m> Evaluator<'m> {
    /// The positions of the only elements that can pass `filter`, if probing can tell.
    #[inline]
    pub(crate) fn candidates(
        &mut self,
        source: &Rc<Aggregate<'m>>,
        origin: Source,
        filter: Filter,
    ) -> Outcome<Option<Vec<u32>>> {
        let probes = &mut self.results.shortcuts.probes;
        let is_probed = source.len() >= origin.worth_probing()
            && source.kind != AggregateKind::Array
            && self.settings.takes_shortcuts
            && !probes.is_active
            && probes.may_pay(source, filter);
        if !is_probed {
            return Ok(None);
        }

        self.variables[filter.variable] = Data::Probe(probes.root(source)).into();
        probes.is_active = true;
        let answer = self.logical(filter.condition);

        let probes = &mut self.results.shortcuts.probes;
        probes.is_active = false;
        let mut exceptions = std::mem::take(&mut probes.exceptions);
        exceptions.sort_unstable();
        exceptions.dedup();

        let has_paid = matches!(answer, Ok(Logical::False | Logical::Unknown));
        let history = probes.history(filter);
        history.credit = history.credit.saturating_add(if has_paid { 1 } else { -1 });

        match answer {
            Err(stop) if stop.is_interrupted() => Err(stop),
            _ => Ok(has_paid.then_some(exceptions)),
        }
    }

    /// The probe for `step` of each element that `probe` stands for.
    pub(crate) fn extend_probe(&mut self, probe: u32, step: &'static Step) -> Outcome<Datum<'m>> {
        let qualifier = match *step {
            Step::Attribute(id) => Qualifier::Attribute(id),
            Step::Member(id) => Qualifier::Member(id),
            Step::Group(id) => Qualifier::Group(id),
            Step::Index(_) | Step::Range(..) => return Err(Stop::withdrawn()),
        };
        if let Some(&child) = self.results.shortcuts.probes.children.get(&(probe, qualifier)) {
            return Ok(Data::Probe(child).into());
        }

        let parents = self.results.shortcuts.probes.projections[probe as usize].values.clone();
        let mut values = Vec::with_capacity(parents.len());
        for parent in parents.iter() {
            match self.step(parent.clone(), step) {
                Ok(value) => values.push(value),
                Err(stop) if stop.is_interrupted() => return Err(stop),
                // If one element cannot be read, trying each must say so.
                Err(_) => return Err(Stop::withdrawn()),
            }
        }

        let probes = &mut self.results.shortcuts.probes;
        let child = probes.add_projection(Rc::new(Aggregate::new(AggregateKind::List, values)));
        probes.children.insert((probe, qualifier), child);
        Ok(Data::Probe(child).into())
    }

    #[inline(never)]
    pub(crate) fn apply_to_probe(
        &mut self,
        left: &Datum<'m>,
        operator: Operator,
        right: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        let probe = match (&left.data, &right.data) {
            (Data::Probe(_), Data::Probe(_)) => return Err(Stop::withdrawn()),
            (&Data::Probe(probe), _) | (_, &Data::Probe(probe)) => probe,
            _ => return Err(Stop::withdrawn()),
        };
        let question = Question::new(left, operator, right).ok_or_else(Stop::withdrawn)?;

        let noted = self.results.shortcuts.probes.note_exceptions(probe, &question);
        self.spend(question.sought.len() + noted / 4)?;
        Ok(question.result)
    }
}

impl<'q, 'm> Question<'q, 'm> {
    /// `None` if no index can answer it. One of the operands is the probe.
    fn new(left: &'q Datum<'m>, operator: Operator, right: &'q Datum<'m>) -> Option<Self> {
        use Operator as O;

        let other = if left.is_probe() { right } else { left };
        let is_simple = other.exists() && other.aggregate().is_none();
        let itself = is_simple.then_some(std::slice::from_ref(other));
        let elements = plain_elements(other).filter(|elements| elements.len() == other.weight());

        let ask = |key, sought, result| Some(Self { key, sought, result });
        match operator {
            O::Same | O::NotSame => ask(Key::Value, itself?, (operator == O::NotSame).into()),
            // Two instances can be equal without being the same.
            O::Equal | O::NotEqual if other.is_instance() => None,
            O::Equal | O::NotEqual => ask(Key::Value, itself?, (operator == O::NotEqual).into()),
            O::In if left.is_probe() => ask(Key::Value, elements?, false.into()),
            O::In => ask(Key::Element, itself?, false.into()),
            O::Multiply => {
                ask(Key::Element, elements?, Aggregate::empty(AggregateKind::Set).into())
            }
            _ => None,
        }
    }
}

/// The elements of `value`, if it is an aggregate in which each matches only what it equals.
fn plain_elements<'v, 'm>(value: &'v Datum<'m>) -> Option<&'v [Datum<'m>]> {
    let aggregate = value.aggregate()?;
    (!aggregate.has_gap() && aggregate.names.is_none()).then_some(&aggregate[..])
}

impl Index {
    fn new(values: &[Datum<'_>], key: Key) -> Self {
        let mut index = Self::default();
        for (position, value) in (0..).zip(values) {
            let keys = match key {
                Key::Value => value.exists().then_some(std::slice::from_ref(value)),
                Key::Element => plain_elements(value),
            };
            let Some(keys) = keys else {
                index.irregular.push(position);
                continue;
            };

            for key in keys {
                index.positions.entry(key.fingerprint()).or_default().push(position);
            }
        }
        index
    }
}

//! Keeps rules that pair instances from taking quadratic time.
//!
//! Such a rule runs a `QUERY` over one large aggregate again and again, and its condition nearly
//! always asks only whether some attribute of the element is a given instance or value. So the
//! condition is first evaluated once with a *probe*: a stand-in for an element that equals nothing
//! it is compared with. An index notes the real elements for which each comparison could come out
//! otherwise. If the condition is not true of the probe, only those exceptions need be tried.
//!
//! Any other use of a probe stops the attempt, and every element is tried as usual. That is safe
//! by construction: `evaluate` refuses to return a probe, and only this file looks into one.

use std::rc::Rc;

use express_schema_tables::AggregateKind;
use express_schema_tables::code::{Expression, Operator, Step};

use super::{Evaluator, Outcome, Stop};
use crate::Logical;
use crate::hash::HashMap;
use crate::rules::value::{Aggregate, Data, Datum};

/// A source shorter than this is quicker gone through.
const WORTH_PROBING: usize = 24;
/// The same for all the instances of an entity, whose conditions tend to be costly.
const WORTH_PROBING_POPULATION: usize = 3;

#[derive(Default)]
pub struct Probes<'m> {
    /// Positions in the source of the query being probed.
    pub exceptions: Vec<u32>,
    is_active: bool,
    columns: Vec<Column<'m>>,
    /// The column of each source, by its address; the column keeps that alive.
    roots: HashMap<usize, u32>,
    /// The column that a qualifier leads to from another.
    children: HashMap<(u32, u8, u32), u32>,
    /// By the address of a condition: the source that it last had, and how often probing has paid.
    history: HashMap<usize, (usize, i32)>,
}

/// What a probe stands for: one value for each element of a source.
struct Column<'m> {
    values: Rc<Aggregate<'m>>,
    /// Built on first use.
    by_value: Option<Index>,
    by_element: Option<Index>,
}

#[derive(Default)]
struct Index {
    positions: HashMap<u64, Vec<u32>>,
    /// Those of which nothing can be said.
    irregular: Vec<u32>,
}

impl Probes<'_> {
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
}

pub fn refusal() -> Stop {
    Stop::invalid("")
}

impl<'m> Evaluator<'m> {
    /// The positions of the only elements that can meet `condition`, if probing can tell.
    #[inline]
    pub(super) fn candidates(
        &mut self,
        source: &Rc<Aggregate<'m>>,
        is_population: bool,
        variable: usize,
        condition: &'static Expression,
    ) -> Outcome<Option<Vec<u32>>> {
        let least = if is_population { WORTH_PROBING_POPULATION } else { WORTH_PROBING };
        if source.len() < least || self.probes.is_active || source.kind == AggregateKind::Array {
            return Ok(None);
        }
        // An index pays only for a source that comes again.
        let (query, address) = (std::ptr::from_ref(condition).addr(), Rc::as_ptr(source).addr());
        let (last, credit) = self.probes.history.entry(query).or_insert((0, 2));
        if std::mem::replace(last, address) != address
            || *credit <= 0
            || Rc::strong_count(source) == 1
        {
            return Ok(None);
        }
        let root = match self.probes.roots.get(&address) {
            Some(&root) => root,
            None => self.add_column(source.clone()),
        };
        self.probes.roots.insert(address, root);
        self.variables[variable] = Data::Probe(root).into();
        self.probes.is_active = true;
        let result = self.logical(condition);
        self.probes.is_active = false;
        let exceptions = self.probes.exceptions_since(0).into_vec();
        self.probes.exceptions.clear();
        let has_paid = matches!(result, Ok(Logical::False | Logical::Unknown));
        self.probes.history.entry(query).and_modify(|(_, credit)| {
            *credit = credit.saturating_add(if has_paid { 1 } else { -1 })
        });
        match result {
            Err(stop) if stop.is_cancelled() => Err(stop),
            _ => Ok(has_paid.then_some(exceptions)),
        }
    }

    fn add_column(&mut self, values: Rc<Aggregate<'m>>) -> u32 {
        self.probes.columns.push(Column { values, by_value: None, by_element: None });
        self.probes.columns.len() as u32 - 1
    }

    pub(super) fn extend_probe(&mut self, probe: u32, step: &'static Step) -> Outcome<Datum<'m>> {
        let key = match step {
            Step::Attribute(id) => (probe, 0, id.0),
            Step::Member(id) => (probe, 1, id.0),
            Step::Group(id) => (probe, 2, id.0),
            Step::Index(_) | Step::Range(..) => return Err(refusal()),
        };
        if !self.probes.children.contains_key(&key) {
            // If one element cannot be read, trying each must say so.
            let parents = self.probes.columns[probe as usize].values.clone();
            let values = parents
                .iter()
                .map(|parent| self.step(parent.clone(), step))
                .collect::<Outcome<_>>()?;
            let column = self.add_column(Rc::new(Aggregate::new(AggregateKind::List, values)));
            self.probes.children.insert(key, column);
        }
        Ok(Data::Probe(self.probes.children[&key]).into())
    }

    #[cold]
    pub(super) fn apply_to_probe(
        &mut self,
        left: &Datum<'m>,
        operator: Operator,
        right: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        use Operator as O;
        let (probe, other, is_left) = match (&left.data, &right.data) {
            (Data::Probe(_), Data::Probe(_)) => return Err(refusal()),
            (&Data::Probe(probe), _) => (probe, right, true),
            (_, &Data::Probe(probe)) => (probe, left, false),
            _ => return Err(refusal()),
        };
        let is_simple = other.exists() && other.aggregate().is_none();
        let elements = other.aggregate().filter(|aggregate| {
            !aggregate.has_gap()
                && aggregate.names.is_none()
                && aggregate.weight() == aggregate.len()
        });
        let (sought, is_by_element, result): (&[Datum<'m>], _, Datum<'m>) =
            match (operator, elements) {
                (O::Same | O::NotSame, _) if is_simple => {
                    (std::slice::from_ref(other), false, (operator == O::NotSame).into())
                }
                (O::Equal | O::NotEqual, _) if is_simple && !other.is_instance() => {
                    (std::slice::from_ref(other), false, (operator == O::NotEqual).into())
                }
                (O::In, Some(elements)) if is_left => (elements, false, false.into()),
                (O::In, _) if is_simple && !is_left => {
                    (std::slice::from_ref(other), true, false.into())
                }
                (O::Multiply, Some(elements)) => {
                    (elements, true, Aggregate::new(AggregateKind::Set, Vec::new()).into())
                }
                _ => return Err(refusal()),
            };
        let Probes { columns, exceptions, .. } = &mut self.probes;
        let Column { values, by_value, by_element } = &mut columns[probe as usize];
        let index = if is_by_element { by_element } else { by_value }
            .get_or_insert_with(|| Index::new(values, is_by_element));
        let known = exceptions.len();
        exceptions.extend(&index.irregular);
        exceptions.extend(
            sought.iter().filter_map(|value| index.positions.get(&value.fingerprint())).flatten(),
        );
        let noted = exceptions.len() - known;
        self.spend(sought.len() + noted / 4).map(|()| result)
    }
}

impl Index {
    fn new(values: &[Datum<'_>], is_by_element: bool) -> Self {
        let mut index = Self::default();
        for (position, value) in (0..).zip(values) {
            let keys = match value.aggregate() {
                Some(aggregate)
                    if is_by_element && !aggregate.has_gap() && aggregate.names.is_none() =>
                {
                    aggregate
                }
                _ if !is_by_element && value.exists() => std::slice::from_ref(value),
                _ => {
                    index.irregular.push(position);
                    continue;
                }
            };
            keys.iter().for_each(|key| {
                index.positions.entry(key.fingerprint()).or_default().push(position)
            });
        }
        index
    }
}

use std::cell::OnceCell;
use std::ops::Deref;

use express_schema_tables::{AggregateKind, Type};

use super::{Data, Datum};
use crate::hash::HashMap;
use crate::schema::{Names, Ty};

/// Up to this many elements, looking at each is quicker than an index.
const SCANNED: usize = 12;

/// The elements of an aggregate, with what its declared type says of it.
#[derive(Clone)]
pub struct Aggregate<'m> {
    /// `Any` until an initialiser's value is given a type.
    pub kind: AggregateKind,
    pub lower: i64,
    pub upper: Option<i64>,
    pub elements: Elements,
    /// Set if it comes from `TYPEOF` or `ROLESOF`. Its names then match in any case, and under
    /// any schema that interfaces them.
    pub names: Option<&'static Names>,
    items: Vec<Datum<'m>>,
    depth: u32,
    /// The most values that a walk through it meets.
    weight: usize,
    has_gap: bool,
    /// The first element with each fingerprint.
    index: OnceCell<Box<HashMap<u64, u32>>>,
}

/// What a declaration says of elements that the values cannot show.
#[derive(Clone, Copy, PartialEq)]
pub enum Elements {
    Unknown,
    /// They are of a select, so equal values of different types are different.
    Selected,
    /// They are this many aggregates deep.
    Nested(u8),
}

impl Elements {
    pub fn of(element: Ty) -> Self {
        let element = element.underlying();
        let depth = || std::iter::successors(element.element(), |ty| ty.element()).count();
        match element.ty {
            Type::Generic => Self::Unknown,
            Type::Aggregate(_) => Self::Nested(depth().try_into().unwrap_or(u8::MAX)),
            _ if element.select().is_some() => Self::Selected,
            _ => Self::Nested(0),
        }
    }
}

impl<'m> Deref for Aggregate<'m> {
    type Target = [Datum<'m>];

    #[inline]
    fn deref(&self) -> &[Datum<'m>] {
        &self.items
    }
}

impl<'m> Aggregate<'m> {
    pub fn new(kind: AggregateKind, items: Vec<Datum<'m>>) -> Self {
        let (lower, index) = (i64::from(kind == AggregateKind::Array), OnceCell::new());
        let mut aggregate = Self {
            kind,
            lower,
            upper: None,
            elements: Elements::Unknown,
            names: None,
            items: Vec::new(),
            depth: 1,
            weight: 0,
            has_gap: false,
            index,
        };
        items.iter().for_each(|item| aggregate.account(item));
        aggregate.items = items;
        aggregate
    }

    #[inline]
    fn account(&mut self, item: &Datum<'m>) {
        self.weight = self
            .weight
            .saturating_add(item.aggregate().map_or(0, |inner| inner.weight))
            .saturating_add(1);
        self.depth = self.depth.max(item.depth() + 1);
        self.has_gap |= !item.exists();
    }

    pub fn depth(&self) -> u32 {
        self.depth
    }

    pub fn weight(&self) -> usize {
        self.weight
    }

    /// Whether an element is `?`.
    pub fn has_gap(&self) -> bool {
        self.has_gap && self.iter().any(|item| !item.exists())
    }

    pub fn is_ordered(&self) -> bool {
        !matches!(self.kind, AggregateKind::Set | AggregateKind::Bag)
    }

    /// The index of the first element.
    #[inline]
    pub fn first_index(&self) -> i64 {
        if self.kind == AggregateKind::Array { self.lower } else { 1 }
    }

    /// The position of the element that EXPRESS calls `[index]`.
    #[inline]
    pub fn position(&self, index: i64) -> Option<usize> {
        usize::try_from(index.checked_sub(self.first_index())?).ok().filter(|&at| at < self.len())
    }

    #[inline]
    pub fn contains(&self, wanted: &Datum<'m>) -> bool {
        self.find_any_spelling(wanted).is_some()
    }

    /// As [`Self::find`], but among names any spelling of `wanted` will do.
    #[inline]
    fn find_any_spelling(&self, wanted: &Datum<'m>) -> Option<usize> {
        self.find(wanted).or_else(|| match (&wanted.data, self.names) {
            (Data::Text(name), Some(names)) => self.find_respelled(name, names),
            _ => None,
        })
    }

    fn find_respelled(&self, name: &str, names: &'static Names) -> Option<usize> {
        // Without an early exit this is vectorised.
        let has_lower_case = name.bytes().fold(false, |any, byte| any | byte.is_ascii_lowercase());
        if has_lower_case {
            return self.find_any_spelling(&name.to_ascii_uppercase().into());
        }

        match names.translate(name) {
            Some(declared) => self.find(&declared.into()),
            None => self.find(&names.translate_role(name)?.into()),
        }
    }

    /// The position of the first element that is instance equal to `wanted`.
    #[inline]
    pub fn find(&self, wanted: &Datum<'m>) -> Option<usize> {
        if self.len() > SCANNED {
            let index = self.index.get_or_init(|| {
                Box::new(
                    self.iter()
                        .enumerate()
                        .rev()
                        .map(|(at, item)| (item.fingerprint(), at as u32))
                        .collect(),
                )
            });
            let at = *index.get(&wanted.fingerprint())? as usize;
            if self[at].is_same(wanted) {
                return Some(at);
            }
        }
        self.iter().position(|item| item.is_same(wanted))
    }

    /// Adds `item` at the end, unless this is a set that has it.
    #[inline]
    pub fn add(&mut self, item: Datum<'m>) {
        let is_twin = |other: &Datum<'m>| other.is_same(&item) && !other.is_other_type(&item);
        if self.kind == AggregateKind::Set
            && let Some(first) = self.find(&item)
            && (self.elements != Elements::Selected || self[first..].iter().any(is_twin))
        {
            return;
        }
        self.account(&item);
        if let Some(index) = self.index.get_mut() {
            index.entry(item.fingerprint()).or_insert(self.items.len() as u32);
        }
        self.items.push(item);
    }

    pub fn insert(&mut self, at: usize, item: Datum<'m>) {
        self.account(&item);
        self.index.take();
        self.items.insert(at, item);
    }

    pub fn remove(&mut self, at: usize) {
        self.take(at);
        self.items.remove(at);
    }

    /// Takes an element out to be changed; [`Self::put`] puts it back.
    pub fn take(&mut self, at: usize) -> Datum<'m> {
        self.index.take();
        self.weight = self
            .weight
            .saturating_sub(self.items[at].aggregate().map_or(0, |inner| inner.weight) + 1);
        std::mem::take(&mut self.items[at])
    }

    pub fn put(&mut self, at: usize, item: Datum<'m>) {
        self.account(&item);
        self.items[at] = item;
    }

    pub(super) fn fingerprint(&self) -> u64 {
        let simple = self.iter().filter(|item| item.aggregate().is_none());
        simple.fold(self.len() as u64, |sum, item| sum.wrapping_add(item.fingerprint()))
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        if self.len() != other.len() {
            return false;
        }
        if self.is_ordered() && other.is_ordered() {
            return self.iter().zip(other.iter()).all(|(a, b)| a.is_same(b));
        }
        self.partition(other).1.is_empty()
    }

    /// Its elements that can each be paired with a different element of `other`, and the rest.
    pub fn partition(&self, other: &Self) -> (Vec<Datum<'m>>, Vec<Datum<'m>>) {
        if self.names.is_some() && other.names.is_none() {
            return self.partition_as_spelled(&self.respell(other));
        }
        self.partition_as_spelled(other)
    }

    /// Those of `others` that are among its names, as it spells them.
    fn respell(&self, others: &Self) -> Self {
        let found = others.iter().filter_map(|other| self.find_any_spelling(other));
        Self::new(AggregateKind::Bag, found.map(|at| self[at].clone()).collect())
    }

    fn partition_as_spelled(&self, other: &Self) -> (Vec<Datum<'m>>, Vec<Datum<'m>>) {
        if self.kind == AggregateKind::Set {
            return self.iter().cloned().partition(|item| other.contains(item));
        }

        let mut unpaired: HashMap<usize, usize> = HashMap::default();
        for first in other.iter().filter_map(|item| other.find(item)) {
            *unpaired.entry(first).or_default() += 1;
        }
        self.iter().cloned().partition(|item| {
            let left = other
                .find_any_spelling(item)
                .and_then(|first| unpaired.get_mut(&first))
                .filter(|left| **left > 0);
            left.map(|left| *left -= 1).is_some()
        })
    }
}

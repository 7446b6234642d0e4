//! Arrays, lists, bags and sets, and finding an element in one.

use std::cell::OnceCell;
use std::ops::Deref;

use express_schema_storage::hash::HashMap;
use express_schema_storage::schema::{Names, Ty};
use express_schema_tables::{AggregateKind, AggregateType, Type};

use super::{Data, Datum};

/// Up to this many elements, looking at each is quicker than an index.
const SCANNED: usize = 12;
/// The same when an instance is looked for, as those compare in one step.
const SCANNED_FOR_INSTANCE: usize = 48;

/// The elements of an aggregate, with what its declared type says of it.
#[derive(Clone)]
pub struct Aggregate<'m> {
    /// `Any` until an initialiser's value is given a type.
    pub kind: AggregateKind,
    /// What it was before it was passed for a parameter of another kind, which `TYPEOF` tells.
    pub passed_kind: Option<AggregateKind>,
    pub lower: i64,
    pub upper: Option<i64>,
    pub computed_bounds: Option<ComputedBounds>,
    pub elements: Elements,
    /// Set if it comes from `TYPEOF` or `ROLESOF`. Its names then match in any case, and under
    /// any schema that interfaces them.
    pub names: Option<&'static Names>,
    items: Vec<Datum<'m>>,
    contents: Contents,
    /// The first element with each fingerprint.
    index: OnceCell<Box<HashMap<u64, u32>>>,
}

/// The bounds of a stored value that are not literals. They are evaluated only when asked for, as
/// one may well depend on the aggregate itself.
#[derive(Clone, Copy)]
pub struct ComputedBounds {
    pub declared: &'static AggregateType,
    /// The slot of the instance that has the value.
    pub owner: u32,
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

/// What is known of the elements without going through them. Taking one out does not undo it.
#[derive(Clone, Copy, Default)]
struct Contents {
    deepest: u32,
    weight: usize,
    has_gap: bool,
    /// At any depth.
    has_integer: bool,
}

/// The elements of one aggregate, by whether each has a partner of its own in another.
#[derive(Default)]
pub struct Pairing<'m> {
    pub paired: Vec<Datum<'m>>,
    pub unpaired: Vec<Datum<'m>>,
}

impl Elements {
    pub fn of(element: Ty) -> Self {
        let element = element.underlying();
        match element.ty {
            Type::Generic => Self::Unknown,
            Type::Aggregate(_) => {
                let depth = std::iter::successors(element.element(), |ty| ty.element()).count();
                Self::Nested(depth.try_into().unwrap_or(u8::MAX))
            }
            Type::Defined(_) if element.select().is_some() => Self::Selected,
            _ => Self::Nested(0),
        }
    }
}

impl Contents {
    #[inline]
    fn count(&mut self, item: &Datum<'_>) {
        self.weight = self.weight.saturating_add(1);
        match &item.data {
            Data::Indeterminate => self.has_gap = true,
            Data::Integer(_) => self.has_integer = true,
            Data::Built(built) => self.deepest = self.deepest.max(built.depth),
            Data::Aggregate(inner) => {
                self.weight = self.weight.saturating_add(inner.weight());
                self.deepest = self.deepest.max(inner.depth());
                self.has_integer |= inner.has_integer();
            }
            _ => {}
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
    #[inline]
    pub fn new(kind: AggregateKind, items: Vec<Datum<'m>>) -> Self {
        let mut contents = Contents::default();
        for item in &items {
            contents.count(item);
        }

        Self {
            kind,
            passed_kind: None,
            lower: if kind == AggregateKind::Array { 1 } else { 0 },
            upper: None,
            computed_bounds: None,
            elements: Elements::Unknown,
            names: None,
            items,
            contents,
            index: OnceCell::new(),
        }
    }

    #[inline]
    pub fn empty(kind: AggregateKind) -> Self {
        Self::new(kind, Vec::new())
    }

    /// How many aggregates and constructed instances lie inside each other in it, itself included.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.contents.deepest + 1
    }

    /// The most values that a walk through it meets.
    #[inline]
    pub fn weight(&self) -> usize {
        self.contents.weight
    }

    /// Whether it may have an integer, at any depth.
    #[inline]
    pub fn has_integer(&self) -> bool {
        self.contents.has_integer
    }

    /// Whether an element is `?`.
    #[inline]
    pub fn has_gap(&self) -> bool {
        self.contents.has_gap && self.iter().any(|item| !item.exists())
    }

    pub fn is_ordered(&self) -> bool {
        !matches!(self.kind, AggregateKind::Set | AggregateKind::Bag)
    }

    /// The index of the first element.
    #[inline]
    pub fn first_index(&self) -> i64 {
        if self.kind == AggregateKind::Array { self.lower } else { 1 }
    }

    /// The index of the last element.
    #[inline]
    pub fn last_index(&self) -> Option<i64> {
        self.first_index().checked_add(self.len() as i64 - 1)
    }

    /// The position of the element that EXPRESS calls `[index]`.
    #[inline]
    pub fn position(&self, index: i64) -> Option<usize> {
        let offset = index.checked_sub(self.first_index())?;
        usize::try_from(offset).ok().filter(|&at| at < self.len())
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
        match wanted.data {
            Data::Stored(slot) if self.len() <= SCANNED_FOR_INSTANCE => {
                self.iter().position(|item| item.slot() == Some(slot))
            }
            _ => self.search(wanted),
        }
    }

    fn search(&self, wanted: &Datum<'m>) -> Option<usize> {
        if self.len() > SCANNED {
            let index = self.index.get_or_init(|| self.build_index());
            let at = *index.get(&wanted.fingerprint())? as usize;
            if self[at].is_same(wanted) {
                return Some(at);
            }
        }
        self.iter().position(|item| item.is_same(wanted))
    }

    fn build_index(&self) -> Box<HashMap<u64, u32>> {
        // Backwards, so that the first with a fingerprint is the one that stays.
        let items = self.iter().enumerate().rev();
        Box::new(items.map(|(at, item)| (item.fingerprint(), at as u32)).collect())
    }

    pub fn reserve(&mut self, more: usize) {
        self.items.reserve(more);
    }

    /// Adds `item` at the end, unless this is a set that has it.
    #[inline]
    pub fn add(&mut self, item: Datum<'m>) {
        if self.kind == AggregateKind::Set && self.has_twin(&item) {
            return;
        }

        self.contents.count(&item);
        if let Some(index) = self.index.get_mut() {
            index.entry(item.fingerprint()).or_insert(self.items.len() as u32);
        }
        self.items.push(item);
    }

    #[inline]
    fn has_twin(&self, item: &Datum<'m>) -> bool {
        let Some(first) = self.find(item) else { return false };
        let is_twin = |other: &Datum<'m>| other.is_same(item) && !other.is_other_type(item);
        self.elements != Elements::Selected || self[first..].iter().any(is_twin)
    }

    pub fn insert(&mut self, at: usize, item: Datum<'m>) {
        self.contents.count(&item);
        self.index.take();
        self.items.insert(at, item);
    }

    pub fn remove(&mut self, at: usize) {
        self.take(at);
        self.items.remove(at);
    }

    /// Takes an element out to be changed; [`Self::put`] puts it back.
    pub fn take(&mut self, at: usize) -> Datum<'m> {
        let item = std::mem::take(&mut self.items[at]);
        self.index.take();
        self.contents.weight = self.contents.weight.saturating_sub(item.weight() + 1);
        item
    }

    pub fn put(&mut self, at: usize, item: Datum<'m>) {
        self.contents.count(&item);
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
        self.pair_with(other).unpaired.is_empty()
    }

    /// Pairs as many of its elements as it can, each with a different element of `other`.
    pub fn pair_with(&self, other: &Self) -> Pairing<'m> {
        if self.names.is_some() && other.names.is_none() {
            return self.pair_as_spelled(&self.respell(other));
        }
        self.pair_as_spelled(other)
    }

    /// Those of `others` that are among its names, as it spells them.
    fn respell(&self, others: &Self) -> Self {
        let found = others.iter().filter_map(|other| self.find_any_spelling(other));
        Self::new(AggregateKind::Bag, found.map(|at| self[at].clone()).collect())
    }

    fn pair_as_spelled(&self, other: &Self) -> Pairing<'m> {
        if self.kind == AggregateKind::Set {
            return self.divide(|item| other.contains(item));
        }

        // How many partners are left of each value, by the position of the first.
        let mut partners: HashMap<usize, usize> = HashMap::default();
        for first in other.iter().filter_map(|item| other.find(item)) {
            *partners.entry(first).or_default() += 1;
        }

        self.divide(|item| {
            let first = other.find_any_spelling(item);
            match first.and_then(|first| partners.get_mut(&first)) {
                None | Some(0) => false,
                Some(left) => {
                    *left -= 1;
                    true
                }
            }
        })
    }

    fn divide(&self, mut finds_partner: impl FnMut(&Datum<'m>) -> bool) -> Pairing<'m> {
        let mut pairing = Pairing::default();
        for item in self.iter() {
            if finds_partner(item) {
                pairing.paired.push(item.clone());
            } else {
                pairing.unpaired.push(item.clone());
            }
        }
        pairing
    }
}

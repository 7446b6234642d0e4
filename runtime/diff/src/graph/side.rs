//! One of the two populations, and the simple values in its instances.

use express_schema_storage::population::Population;
use express_schema_storage::schema::Declared;
use express_schema_storage::store::{Cell, View};

use super::hashing::{self, mix};
use super::layout::Layout;
use super::reals::Reals;
use super::{Node, verbatim};
use crate::Options;

pub struct Side<'p> {
    pub population: &'p Population,
    /// The node of its slot 0.
    pub first: Node,
    /// By the index of their shapes.
    layouts: Vec<Layout>,
}

/// A simple value or a reference, at any depth of an attribute.
#[derive(Clone, Copy)]
pub struct Leaf {
    /// The hash of the attribute's name.
    pub attribute: u64,
    /// The hash of that, and of the type names and indexes on the way in. The members of a set or a
    /// bag share their place.
    pub place: u64,
    pub content: Content,
}

#[derive(Clone, Copy)]
pub enum Content {
    /// The hash of a value.
    Value(u64),
    /// The same, for one that says nothing of which instance has it, such as an empty string.
    Blank(u64),
    Reference(Node),
}

/// What a leaf is, so that values of different kinds do not hash alike.
#[derive(Clone, Copy)]
enum Kind {
    Unset,
    EmptyList,
    Missing,
    Integer,
    Real,
    Logical,
    String,
    Binary,
    Enumeration,
    Verbatim,
}

impl Kind {
    #[inline]
    fn value(self, bits: u64) -> Content {
        Content::Value(mix(self as u64, bits))
    }

    fn blank(self) -> Content {
        Content::Blank(mix(self as u64, 0))
    }
}

impl<'p> Side<'p> {
    pub fn new(population: &'p Population, first: Node, options: &Options) -> Self {
        let layouts = population.shapes().iter().map(|shape| Layout::new(shape, options));
        Self { population, first, layouts: layouts.collect() }
    }

    #[inline]
    pub fn slot(&self, node: Node) -> u32 {
        node - self.first
    }

    /// The node of `slot`, unless it stands for an instance that the file lacks.
    #[inline]
    pub fn node(&self, slot: u32) -> Option<Node> {
        self.population.state(slot).is_present().then(|| self.first + slot)
    }

    pub fn node_with_id(&self, id: u64) -> Option<Node> {
        self.node(self.population.slot_with_id(id)?)
    }

    #[inline]
    pub fn layout(&self, slot: u32) -> &Layout {
        &self.layouts[self.population.shape_index_of(slot)]
    }

    /// What a record has that no attribute takes.
    #[inline]
    pub fn surplus(&self, slot: u32) -> Vec<Cell> {
        if self.population.is_plain(slot) {
            return Vec::new();
        }

        let version = self.population.version(slot);
        let text = version.wording.broken_text.filter(|_| version.is_only_text());
        version.wording.extras.iter().map(|extra| extra.values).chain(text).collect()
    }

    /// What the file had for a value that the reader had to make fit its attribute.
    #[inline]
    pub fn as_written(&self, slot: u32, position: usize) -> Option<Cell> {
        let mut mends = self.population.wording(slot).mends.iter();
        mends.find(|mend| mend.position == position && mend.liberty.is_some())?.written
    }

    /// The keyword of a record whose entity the schema lacks.
    pub fn unknown_keyword(&self, slot: u32) -> Option<&'p str> {
        if !self.population.shape(slot).leaves.is_empty() {
            return None;
        }
        match self.population.arena().view(*self.surplus(slot).first()?) {
            View::Typed(keyword, _) => Some(keyword),
            _ => None,
        }
    }
}

/// Goes through values, and gives each of their leaves to `visit`.
pub struct Walk<'a, V> {
    pub side: &'a Side<'a>,
    pub reals: &'a Reals,
    pub visit: V,
}

impl<V: FnMut(Leaf)> Walk<'_, V> {
    /// All of a record that is compared.
    #[inline]
    pub fn record(&mut self, slot: u32) {
        let fields = &self.side.layout(slot).fields;
        for (field, &cell) in fields.iter().zip(self.side.population.cells(slot)) {
            if !field.is_ignored && !is_empty(cell) {
                self.value(cell, field.declared, field.name, field.name);
            }
        }

        for (index, cell) in (0..).zip(self.side.surplus(slot)) {
            self.value(cell, Declared::NOTHING, 0, index);
        }
    }

    /// One attribute of a record. It has no leaves if it has no value.
    pub fn attribute(&mut self, slot: u32, position: usize) {
        let field = &self.side.layout(slot).fields[position];
        let cell = self.side.population.cells(slot)[position];
        if !is_empty(cell) {
            self.value(cell, field.declared, field.name, field.name);
        }
    }

    pub fn value(&mut self, cell: Cell, declared: Declared, attribute: u64, place: u64) {
        let population = self.side.population;
        let content = match population.arena().view(cell) {
            View::Typed(name, value) => {
                let declared = declared.under(name, population.units());
                return self.value(value, declared, attribute, mix(place, hashing::of_text(name)));
            }
            View::List(members @ [_, ..]) => {
                return self.members(members, declared, attribute, place);
            }
            View::List([]) => Kind::EmptyList.blank(),
            View::Unset | View::Derived => Kind::Unset.blank(),
            View::String("") => Kind::String.blank(),
            View::Ref(slot) => {
                self.side.node(slot).map_or(Kind::Missing.blank(), Content::Reference)
            }
            View::Integer(value) => Kind::Integer.value(value as u64),
            View::Real(value) => Kind::Real.value(self.reals.hash(value)),
            View::Logical(value) => Kind::Logical.value(value as u64),
            View::String(text) => Kind::String.value(hashing::of_text(text)),
            View::Binary(digits) => Kind::Binary.value(hashing::of_text(digits)),
            View::Enumeration(item) => Kind::Enumeration.value(hashing::of_text(item)),
            View::Verbatim(text) => return self.verbatim(text, attribute, place),
        };
        (self.visit)(Leaf { attribute, place, content });
    }

    fn verbatim(&mut self, text: &str, attribute: u64, mut place: u64) {
        for (before, id) in verbatim::pieces(text) {
            place = mix(place, hashing::of_text(before));
            let target = id.and_then(|id| self.side.node_with_id(id));
            let content = target.map_or(Kind::Verbatim.value(0), Content::Reference);
            (self.visit)(Leaf { attribute, place, content });
        }
    }

    fn members(&mut self, members: &[Cell], declared: Declared, attribute: u64, place: u64) {
        let collection = declared.collection();
        let step = u64::from(collection.is_ordered());
        for (index, &member) in (0..).zip(members) {
            self.value(member, collection.member, attribute, mix(place, index * step));
        }
    }
}

/// An attribute that has no value is the same as one that the other edition of the schema lacks.
#[inline]
pub fn is_empty(cell: Cell) -> bool {
    [Cell::UNSET, Cell::DERIVED, Cell::LOST].contains(&cell)
}

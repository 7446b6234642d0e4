//! Which entities and types each schema has, for rules that spell them as `'SCHEMA.NAME'`.

use crate::{Item, wire};

wire! {
    /// The entities and types that one schema declares or interfaces, explicitly or implicitly.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Scope {
        pub schema: String,
        pub items: ItemSet,
        pub aliases: Vec<Alias>,
    }
}

wire! {
    /// A name given by `AS`.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Alias {
        pub name: String,
        pub item: Item,
    }
}

wire! {
    /// A set of entities and types, at one bit each: AP242 has hundreds of sets of thousands.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct ItemSet {
        pub words: Vec<u64>,
    }
}

impl ItemSet {
    /// Adds `item`, unless it is a constant.
    pub fn insert(&mut self, item: Item) {
        let Some(bit) = bit_of(item) else { return };
        if self.words.len() <= bit / 64 {
            self.words.resize(bit / 64 + 1, 0);
        }
        self.words[bit / 64] |= 1 << (bit % 64);
    }

    pub fn contains(&self, item: Item) -> bool {
        let Some(bit) = bit_of(item) else { return false };
        self.words.get(bit / 64).is_some_and(|word| word & (1 << (bit % 64)) != 0)
    }

    /// Adds all of `other`, and says whether anything was new.
    pub fn absorb(&mut self, other: &Self) -> bool {
        if self.words.len() < other.words.len() {
            self.words.resize(other.words.len(), 0);
        }

        let mut has_grown = false;
        for (word, more) in self.words.iter_mut().zip(&other.words) {
            has_grown |= *more & !*word != 0;
            *word |= *more;
        }
        has_grown
    }
}

/// Entities and types take turns, so that neither needs to know how many the other has.
fn bit_of(item: Item) -> Option<usize> {
    match item {
        Item::Entity(entity) => Some(2 * entity.index()),
        Item::Type(defined) => Some(2 * defined.index() + 1),
        Item::Constant(_) => None,
    }
}

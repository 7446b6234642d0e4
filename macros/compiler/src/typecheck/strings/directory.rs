//! What a qualified name stands for. It must agree with the evaluator's `schema/names.rs`.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use super::spelling::is_slip;
use crate::resolve::Resolved;
use crate::syntax::Symbol;
use crate::tables::code::Scope;
use crate::tables::{Item, is_name};

pub struct Directory<'a> {
    resolved: &'a Resolved,
    /// The entities and types of each name, by its symbol. Two schemas may each declare one.
    items: Vec<Vec<Item>>,
    scopes: BTreeMap<Symbol, &'a Scope>,
    /// The names of all items, in upper case.
    names: OnceCell<Vec<Vec<u8>>>,
    /// What each unknown name is a misspelling of. A long form repeats them.
    slips: RefCell<BTreeMap<String, Option<Item>>>,
}

impl<'a> Directory<'a> {
    pub fn new(resolved: &'a Resolved) -> Self {
        let written = &resolved.written;
        let rows = written.entities.iter().chain(&written.types);

        let mut items: Vec<Vec<Item>> = Vec::new();
        for (item, row) in resolved.tables.data_items().zip(rows) {
            let at = row.site.name.symbol.0 as usize;
            if items.len() <= at {
                items.resize_with(at + 1, Vec::new);
            }
            items[at].push(item);
        }

        let scopes = resolved.program.scopes.iter();
        let scopes = scopes.filter_map(|scope| Some((resolved.symbol(&scope.schema)?, scope)));
        Self {
            resolved,
            items,
            scopes: scopes.collect(),
            names: OnceCell::new(),
            slips: RefCell::default(),
        }
    }

    /// The entities and types called `name`, in whichever schema.
    pub fn called(&self, name: &str) -> &[Item] {
        let symbol = self.resolved.symbol(name);
        symbol.and_then(|symbol| self.items.get(symbol.0 as usize)).map_or(&[], Vec::as_slice)
    }

    /// What `name` stands for in `schema`.
    pub fn find(&self, schema: &str, name: &str) -> Option<Item> {
        let tables = &self.resolved.tables;
        let named = self.called(name);

        let is_own = |item: &&Item| tables[tables.schema_of(**item)].eq_ignore_ascii_case(schema);
        if let Some(&own) = named.iter().find(is_own) {
            return Some(own);
        }

        let scope = self.scopes.get(&self.resolved.symbol(schema)?)?;
        let alias = scope.aliases.iter().find(|alias| alias.name.eq_ignore_ascii_case(name));
        let interfaced = || named.iter().copied().find(|&item| scope.items.contains(item));
        alias.map(|alias| alias.item).or_else(interfaced)
    }

    /// The entity or type whose name `written` is a misspelling of.
    pub fn misspelt(&self, written: &str) -> Option<Item> {
        if !is_name(written) {
            return None;
        }
        let tables = &self.resolved.tables;
        let upper_case = |item: Item| tables.name_of(item).to_ascii_uppercase().into_bytes();
        let names = self.names.get_or_init(|| tables.data_items().map(upper_case).collect());

        let mut slips = self.slips.borrow_mut();
        *slips.entry(written.to_ascii_uppercase()).or_insert_with_key(|written| {
            let at = names.iter().position(|known| is_slip(written.as_bytes(), known))?;
            tables.data_items().nth(at)
        })
    }
}

//! Writes the Rust for an analysis. It cannot fail.
//!
//! The output is text, which rustc's own lexer turns into tokens far faster than `quote!` could
//! in an unoptimised macro. It names the runtime only as `__rt`, and no prelude item at all, since
//! a schema may declare an `option` or a `result`. Users pay for every token on every build, so
//! each function body is one call into the runtime. It calls no method and spells no `Self::`:
//! rustc resolves each of those by going through every trait of the module, which is quadratic.

mod choice;
mod docs;
mod entity;
mod getters;
pub mod names;
mod plan;
mod types;
mod upstream;

use std::fmt::Write;

use crate::Analysis;
use crate::tables::wire::Wire;
use crate::tables::{ConstantId, Item, TypeKind};
use crate::upstream::Home;
use plan::Plan;
pub use upstream::lacking;

/// What to generate.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Generate types only for these and what they need. The tables stay whole.
    pub only: Option<Vec<Item>>,
    /// A name for the first module, in place of its schema's.
    pub name: Option<String>,
    /// Whether the runtime can evaluate rules.
    pub has_rules: bool,
}

/// One Rust module. Its body expects `__rt` in scope, and the other modules beside it. In a call with
/// `extern` it expects `__upstream` too.
#[derive(Debug, Clone, PartialEq)]
pub struct Module {
    /// An identifier, raw if need be.
    pub name: String,
    pub documentation: String,
    pub body: String,
    /// The items that it defines.
    pub homes: Vec<Home>,
}

/// One module for each schema that was named.
pub fn emit(analysis: &Analysis, options: &Options) -> Vec<Module> {
    let plan = Plan::new(analysis, options);
    (0..plan.tables.modules.len())
        .map(|module| Writer { plan: &plan, module, out: String::new() }.module())
        .collect()
}

/// The entities and types called `name`, in EXPRESS or in Rust, or else the nearest name.
pub fn find_items<'a>(analysis: &'a Analysis, name: &str) -> Result<Vec<Item>, Option<&'a str>> {
    let tables = &analysis.tables;
    let exports = tables.modules.iter().flat_map(|module| &module.exports);
    let named = exports.map(|export| {
        (export.alias.as_deref().unwrap_or(tables.name_of(export.item)), export.item)
    });
    let is_it = |known: &str| {
        known.eq_ignore_ascii_case(name)
            || known.len() > name.len() && names::camel_case(known) == name
    };
    let items: Vec<Item> =
        named.clone().filter(|entry| is_it(entry.0)).map(|entry| entry.1).collect();
    if items.is_empty() {
        Err(crate::diagnostic::nearest(name, named.map(|entry| entry.0)))
    } else {
        Ok(items)
    }
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    module: usize,
    out: String,
}

/// Appends to a writer's output.
macro_rules! put {
    ($writer:expr, $($format:tt)*) => {{
        let text = format!($($format)*);
        $writer.out.push_str(&text);
        $writer.out.push('\n');
    }};
}
use put;

impl Writer<'_> {
    fn module(mut self) -> Module {
        let (plan, index) = (self.plan, self.module);
        let schema = &plan.tables[plan.tables.modules[index].schema];
        if index == 0 {
            self.unit();
            self.extend_upstream();
        } else {
            put!(self, "use super::{}::__UNIT;", plan.modules[0].name);
        }
        self.doc(&format!("The schema `{schema}`, for reading and writing exchange files."));
        put!(self, "pub const SCHEMA: __rt::Schema = {};", self.schema());
        self.choose_among_twins();
        for (at, entry) in plan.modules[index].entries.iter().enumerate() {
            match entry.item {
                item if plan.home(item) != (index, at) => self.reexport(entry),
                Item::Entity(entity) => self.entity(entity),
                Item::Constant(constant) => self.constant(constant),
                Item::Type(defined) => match &plan.tables[defined].kind {
                    TypeKind::Alias(underlying) => {
                        self.doc(&docs::declaration(
                            &plan.documentation.types[defined.index()],
                            &format!("The defined type `{}`.", plan.tables[defined].name),
                            "",
                        ));
                        put!(self, "pub type {} = {};", entry.name, self.rust_type(underlying));
                    }
                    _ => self.choice(defined),
                },
            }
        }
        let documentation = docs::module(plan.tables, plan.documentation, index);
        let name = plan.modules[index].name.clone();
        Module { name, documentation, body: self.out, homes: plan.homes_in(index) }
    }

    fn unit(&mut self) {
        let program = if self.plan.has_rules { self.plan.program.to_bytes() } else { Vec::new() };
        self.out.push_str(
            "#[doc(hidden)] pub(super) static __UNIT: __rt::Unit = __rt::Unit::compiled(",
        );
        for bytes in [&self.plan.analysis.encoded_tables, &program] {
            byte_string(bytes, &mut self.out);
            self.out.push(',');
        }
        put!(self, ").tagged({})", self.plan.analysis.tag);
        self.link();
    }

    fn reexport(&mut self, entry: &plan::Entry) {
        let prefix = if self.plan.home(entry.item).0 == self.module { "self::" } else { "" };
        put!(self, "#[doc(inline)] pub use {prefix}{} as {};", self.path(entry.item), entry.name);
        if let Item::Entity(entity) = entry.item {
            put!(
                self,
                "#[doc(inline)] pub use {prefix}{} as {};",
                self.trait_path(entity),
                entry.trait_name
            );
            let home = self.plan.home(entry.item).0;
            let is_sibling = home != self.module && !self.plan.is_upstream(home);
            if is_sibling && self.has_stored_getters(entity) {
                let home = &self.plan.modules[home].name;
                put!(
                    self,
                    "#[doc(hidden)] pub use super::{home}::{} as _;",
                    self.plan.stored_trait(entity)
                );
            }
        }
    }

    fn constant(&mut self, id: ConstantId) {
        let (constant, name) = (&self.plan.tables[id], &self.plan.entry(Item::Constant(id)).name);
        self.doc(&docs::declaration(
            &self.plan.documentation.constants[id.index()],
            &format!("The constant `{}`.", constant.name),
            "",
        ));
        // An instance can be pointed at only in a model.
        let (parameter, model) = match self.may_hold_instance(&constant.ty) {
            true => ("model: &__rt::Model", "model"),
            false => ("", "&__rt::Model::new()"),
        };
        let ty = self.rust_type(&constant.ty);
        put!(
            self,
            "#[inline] pub fn {name}({parameter}) -> __rt::Result<{ty}, __rt::Error> {{ __rt::constant({model}, &__UNIT, {}) }}",
            id.0
        );
    }

    fn doc(&mut self, text: &str) {
        // Writing to a string cannot fail.
        let _ = write!(self.out, "#[doc = {text:?}] ");
    }
}

fn byte_string(bytes: &[u8], out: &mut String) {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    let (mut text, mut end, mut at) = (vec![0; bytes.len() * 4], 0, 0);
    let buffer = text.as_mut_slice();
    while at < bytes.len() {
        let byte = bytes[at];
        if matches!(byte, b' ' | b'!' | b'#'..=b'[' | b']'..=b'~') {
            buffer[end] = byte;
            end += 1;
        } else {
            (buffer[end], buffer[end + 1]) = (b'\\', b'x');
            (buffer[end + 2], buffer[end + 3]) =
                (DIGITS[byte as usize >> 4], DIGITS[byte as usize & 15]);
            end += 4;
        }
        at += 1;
    }
    out.extend(["b\"", &String::from_utf8_lossy(&text[..end]), "\""]);
}

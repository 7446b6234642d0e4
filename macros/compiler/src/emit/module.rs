//! Writes a module: its tables, its aliases and constants, and what it re-exports.

use super::plan::NamedItem;
use super::template::{Bytes, Quoted, rust};
use super::{Module, Writer, pages};
use crate::tables::wire::Wire;
use crate::tables::{ConstantId, EntityId, Item, Type, TypeId};

impl Writer<'_> {
    pub(super) fn module(&self) -> Module {
        let module = &self.plan.modules[self.module];

        let mut body = self.unit();
        body += &self.schema_constant();
        body += &self.choose_among_twins();

        // Without a name, it cannot collide with one in a module that imports this with `*`.
        body += &rust! { #[doc(hidden)] pub use __rt::Select as _; };

        for (index, entry) in module.entries.iter().enumerate() {
            let is_at_home = self.plan.is_at_home(self.module, index);
            body += &if is_at_home { self.definition(entry.item) } else { self.reexport(entry) };
        }
        body += &self.kinds();

        Module {
            name: module.name.clone(),
            documentation: self.module_page(),
            body,
            homes: self.plan.homes_in(self.module),
        }
    }

    /// The call's tables, as the static `__UNIT` and the type `__Unit`. The first module has them.
    fn unit(&self) -> String {
        let plan = self.plan;
        if self.module > 0 {
            let first = &plan.modules[0].name;
            return rust! {
                use super::#first::__UNIT;
                #[doc(hidden)]
                pub use super::#first::__Unit;
            };
        }

        let program = if plan.has_rules { plan.analysis.program.to_bytes() } else { Vec::new() };
        let program = Bytes(&program);
        let tables = Bytes(&plan.analysis.encoded_tables);
        let tag = plan.analysis.tag;
        let unit = self.unit_static(&rust!(__rt::Unit::compiled(#tables, #program).tagged(#tag)));
        let extensions = self.extend_upstream();

        rust! {
            #unit

            #[doc(hidden)]
            pub enum __Unit {}

            impl __rt::HasUnit for __Unit {
                const __UNIT: &'static __rt::Unit = &__UNIT;
            }

            #extensions
        }
    }

    fn schema_constant(&self) -> String {
        let tables = self.plan.tables;
        let name = &tables[tables.modules[self.module].schema];
        let page = format!("The schema `{name}`, for reading and writing exchange files.");
        let page = Quoted(&page);
        let schema = self.schema();

        rust! {
            #[doc = #page]
            pub const SCHEMA: __rt::Schema = #schema;
        }
    }

    fn definition(&self, item: Item) -> String {
        match item {
            Item::Entity(entity) => self.entity(entity),
            Item::Constant(constant) => self.constant(constant),
            Item::Type(defined) => match self.plan.tables.aliased(defined) {
                Some(underlying) => self.alias(defined, underlying),
                None => self.choice(defined),
            },
        }
    }

    fn alias(&self, id: TypeId, underlying: &Type) -> String {
        let summary = format!("The defined type `{}`.", self.plan.tables[id].name);
        let page = pages::declaration(&self.plan.documentation.types[id.index()], &summary);
        let page = Quoted(&page);
        let name = &self.plan.entry(Item::Type(id)).name;
        let underlying = self.rust_type(underlying);

        rust! {
            #[doc = #page]
            pub type #name = #underlying;
        }
    }

    fn constant(&self, id: ConstantId) -> String {
        let constant = &self.plan.tables[id];
        let summary = format!("The constant `{}`.", constant.name);
        let page = pages::declaration(&self.plan.documentation.constants[id.index()], &summary);
        let page = Quoted(&page);
        let name = &self.plan.entry(Item::Constant(id)).name;
        let ty = self.rust_type(&constant.ty);
        let row = id.0;

        // An instance can be pointed at only in a model.
        if self.may_hold_instance(&constant.ty) {
            return rust! {
                #[doc = #page]
                #[inline]
                pub fn #name(model: &__rt::Model) -> __rt::Result<#ty, __rt::Error> {
                    __rt::constant(model, &__UNIT, #row)
                }
            };
        }
        rust! {
            #[doc = #page]
            #[inline]
            pub fn #name() -> __rt::Result<#ty, __rt::Error> {
                __rt::constant(&__rt::Model::new(), &__UNIT, #row)
            }
        }
    }

    /// An item that is defined in another module, or under another name.
    fn reexport(&self, entry: &NamedItem) -> String {
        let is_defined_here = self.plan.home(entry.item).module == self.module;
        let prefix = if is_defined_here { "self::" } else { "" };

        let path = self.path(entry.item);
        let name = &entry.name;
        let mut out = rust! { #[doc(inline)] pub use #prefix #path as #name; };

        if let Item::Entity(entity) = entry.item {
            let path = self.trait_path(entity);
            let name = &entry.trait_name;
            out += &rust! { #[doc(inline)] pub use #prefix #path as #name; };
            out += &self.reexport_stored_trait(entity);
        }
        out
    }

    /// A module upstream needs none of this, since all its items come with a `*`.
    fn reexport_stored_trait(&self, entity: EntityId) -> String {
        let home = self.plan.home(Item::Entity(entity)).module;
        let is_sibling = home != self.module && !self.plan.is_upstream(home);
        if !is_sibling || !self.plan.has_text_getters(entity) {
            return String::new();
        }

        let home = &self.plan.modules[home].name;
        let name = self.plan.stored_trait(entity);
        rust! { #[doc(hidden)] pub use super::#home::#name as _; }
    }
}

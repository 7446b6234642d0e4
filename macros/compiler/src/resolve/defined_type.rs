//! Resolves the structure of a `TYPE`.

use super::Resolver;
use super::data_type::Bounds;
use super::rows::{Listed, Row};
use super::written::Role;
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, Body, DataTypeKind, Kind, Name, Underlying};
use crate::tables::code::DomainRule;
use crate::tables::{ExpressionId, Type, TypeId, TypeKind};

pub const ITEM_IS_LEFT_OUT: &str = "the item is left out";

/// What a `TYPE` stands for.
struct Structure {
    kind: TypeKind,
    /// The length of the chain of types that it builds on.
    chain: usize,
}

/// What a type is `BASED_ON`.
#[derive(Clone, Copy)]
struct Base {
    id: TypeId,
    /// The length of the chain down to the type that is based on it.
    chain: usize,
}

impl Resolver {
    /// Returns the length of the chain of types that it builds on.
    pub(super) fn defined_type(&mut self, id: TypeId) -> usize {
        let tree = self.scopes.tree(self.current);
        let Body::Type(underlying, rules) = &tree.body else { return 0 };
        let Structure { kind, chain } = match underlying {
            Underlying::Alias(written) => self.alias(written),
            Underlying::Constructed(written) => self.constructed(id, written),
        };

        self.tables.types[id.index()].kind = kind;
        self.program.types[id.index()] =
            self.domain_rules(rules, |this, rule| this.defer(&rule.condition, Role::Condition));
        chain
    }

    pub(super) fn domain_rules(
        &mut self,
        rules: &[ast::DomainRule],
        condition: fn(&mut Self, &ast::DomainRule) -> ExpressionId,
    ) -> Vec<DomainRule> {
        let labels = rules.iter().filter_map(|rule| rule.label);
        self.within(self.current, Severity::Warning, |this| this.distinct(labels, "label"));

        let resolve = |rule: &ast::DomainRule| DomainRule {
            label: rule.label.map(|label| self.text(label).to_owned()),
            text: self.scopes.compact(rule.condition.span),
            condition: condition(self, rule),
        };
        rules.iter().map(resolve).collect()
    }

    fn alias(&mut self, mut written: &ast::DataType) -> Structure {
        let ty = self.data_type(written, Bounds::Later);

        // A cycle may run through aggregates too.
        let mut innermost = &ty;
        while let DataTypeKind::Aggregate { element, .. } = &written.kind
            && let Type::Aggregate(aggregate) = innermost
        {
            written = element;
            innermost = &aggregate.element;
        }

        let chain = match (&written.kind, innermost) {
            (DataTypeKind::Named(name), &Type::Defined(other)) => {
                self.build_on(Row::Type(other), *name, "defined by")
            }
            _ => Some(0),
        };
        match chain {
            Some(chain) => Structure { kind: TypeKind::Alias(ty), chain },
            None => Structure { kind: TypeKind::Alias(Type::Generic), chain: 0 },
        }
    }

    fn constructed(&mut self, id: TypeId, written: &ast::Constructed) -> Structure {
        let base = written.based_on.and_then(|name| self.base(name, written.is_select));
        let based_on = base.map(|base| base.id);
        let chain = base.map_or(0, |base| base.chain);

        let is_extensible = written.is_extensible;
        if written.items.is_empty() && !is_extensible && written.based_on.is_none() {
            let name = self.scopes[self.current].name;
            let message = format!("`{}` has no items and is not EXTENSIBLE", self.text(name));
            self.report(Diagnostic::new(name.span, message));
        }

        // A select means the same with an item repeated, and ISO has published some.
        let severity = if written.is_select { Severity::Warning } else { Severity::Error };
        let names = self.within(self.current, severity, |this| {
            let items = written.items.iter().copied();
            this.with_fallback("the repeat is left out", |this| this.distinct(items, "item"))
        });
        if !written.is_select {
            let items = names.iter().map(|&item| self.text(item).to_owned()).collect();
            let kind = TypeKind::Enumeration { is_extensible, based_on, items };
            return Structure { kind, chain };
        }

        // Listing an item does not interface it.
        for name in names {
            let find = |this: &mut Self| this.expect(name, "type", &[Kind::Type, Kind::Entity]);
            match self.with_fallback(ITEM_IS_LEFT_OUT, find) {
                Some(key) => self.types[id.index()].listed.push(Listed { name, key }),
                None => self.types[id.index()].has_lost_item = true,
            }
        }

        let is_inherited = based_on.is_some_and(|base| {
            matches!(self.tables[base].kind, TypeKind::Select { is_entity_only: true, .. })
        });
        let is_entity_only = written.is_entity_only || is_inherited;
        let kind = TypeKind::Select { is_extensible, is_entity_only, based_on, items: Vec::new() };
        Structure { kind, chain }
    }

    fn base(&mut self, name: Name, is_select: bool) -> Option<Base> {
        let key = self.expect(name, "type", &[Kind::Type])?;
        let row @ Row::Type(named) = self.require(key) else { return None };
        let chain = self.build_on(row, name, "based on")?;
        let base = self.extended_type(key, named);
        let base = self.choice_behind(base);

        match (&self.tables[base].kind, is_select) {
            (TypeKind::Select { .. }, true) | (TypeKind::Enumeration { .. }, false) => {
                self.ensure_extensible(base, name);
                Some(Base { id: base, chain })
            }
            // It has an error of its own.
            (TypeKind::Alias(Type::Generic), _) => None,
            _ => {
                let wanted = if is_select { "a SELECT" } else { "an ENUMERATION" };
                let written = self.text(name);
                let message =
                    format!("`{written}` is not {wanted}, so {wanted} cannot be BASED_ON it");
                let fault = Diagnostic::new(name.span, message)
                    .related("it is declared at", self.scopes[key].name.span);
                self.report(fault);
                None
            }
        }
    }

    /// The select or enumeration that `named` renames, or else itself.
    pub(super) fn choice_behind(&self, named: TypeId) -> TypeId {
        match *self.tables.underlying(&Type::Defined(named)) {
            Type::Defined(choice) => choice,
            _ => named,
        }
    }

    /// Opens `base`, which the current type is based on through `name`, if it is closed.
    pub(super) fn ensure_extensible(&mut self, base: TypeId, name: Name) {
        let (TypeKind::Select { is_extensible, .. } | TypeKind::Enumeration { is_extensible, .. }) =
            &mut self.tables.types[base.index()].kind
        else {
            return;
        };
        let row = &mut self.types[base.index()];
        if *is_extensible && !row.was_opened {
            return;
        }
        *is_extensible = true;
        row.was_opened = true;

        let declared = self.scopes[row.key].name.span;
        let message =
            format!("`{}` is not EXTENSIBLE, so no type can be BASED_ON it", self.text(name));
        let fault = Diagnostic::new(name.span, message).related("it is declared at", declared);
        self.with_fallback("it is opened, as if it were EXTENSIBLE", |this| this.report(fault));
    }
}

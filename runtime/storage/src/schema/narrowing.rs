//! Turns the value of a redeclared attribute into what its first declaration stores. The compiler
//! has decided under which names.

use express_schema_tables::{Column, TypeId};

use super::{Shape, Ty, TypeKey};
use crate::Value;

impl Shape {
    /// `value`, which is of the type that `column` has here, as its first declaration has it.
    pub fn widen<'a>(&self, column: &Column, value: Value<'a>) -> Value<'a> {
        let narrow = self.type_of(column.effective());
        let wide = self.type_of(column.attribute);
        let type_names = &self.unit.tables()[column.effective()].narrowing.type_names;
        widen(value, narrow, wide, type_names)
    }
}

/// A value whose type narrows a select regains the name that the select knows it by.
fn widen<'a>(value: Value<'a>, narrow: Ty, wide: Ty, type_names: &[Vec<TypeId>]) -> Value<'a> {
    if matches!(value, Value::Unset | Value::Ref(_)) {
        return value;
    }

    if let Some(select) = wide.select() {
        let Some(&id) = type_names.first().and_then(|names| names.first()) else {
            return under_substitute(value, narrow, select);
        };
        let best = TypeKey { id, ..select };
        let value = match best.alias() {
            Some(wide) if narrow.select().is_none() => widen(value, narrow, wide, &type_names[1..]),
            _ => value,
        };
        return Value::Typed(best.keyword().into(), Box::new(value));
    }

    match (value, narrow.element(), wide.element()) {
        (Value::Aggregate(items), Some(narrow), Some(wide)) => {
            let items = items.into_iter().map(|item| widen(item, narrow, wide, type_names));
            Value::Aggregate(items.collect())
        }
        (value, ..) => value,
    }
}

/// A value of the select `narrow`, under a name that the select `wide` has.
fn under_substitute<'a>(value: Value<'a>, narrow: Ty, wide: TypeKey) -> Value<'a> {
    let Some(narrow) = narrow.select() else { return value };
    let Value::Typed(name, inner) = value else { return value };

    let keyword = |id: TypeId| TypeKey { id, ..narrow }.keyword();
    let is_held = |name: &str| wide.item_for_type(name, &[]).is_some();
    let substitute = (narrow.unit.tables().substitutes(narrow.id))
        .find(|it| keyword(it.item) == name && is_held(keyword(it.stored_as)));

    match substitute {
        Some(substitute) if !is_held(&name) => {
            Value::Typed(keyword(substitute.stored_as).into(), inner)
        }
        _ => Value::Typed(name, inner),
    }
}

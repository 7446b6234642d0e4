//! What a select holds through the selects nested in it.

use std::collections::{BTreeSet, VecDeque};

use crate::{Tables, Type, TypeId, TypeKind, wire};

wire! {
    /// A select that another holds, directly or not.
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Nested {
        pub select: TypeId,
        /// The index of the outer select's item that leads to it by the shortest way.
        pub item: u32,
    }
}

wire! {
    /// Where a select narrows one that lacks an item of it, the item of the wider select under
    /// whose name such a value is stored.
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Substitute {
        pub item: TypeId,
        pub stored_as: TypeId,
    }
}

/// An item of a select, or of one nested in it.
#[derive(Debug, Clone, Copy)]
pub struct Member<'a> {
    pub ty: &'a Type,
    /// The index of the outer select's item that it is or comes under.
    pub item: u32,
}

impl Tables {
    /// The items that `select` lists; none if it is another kind of type.
    pub fn items_of(&self, select: TypeId) -> &[Type] {
        match &self[select].kind {
            TypeKind::Select { items, .. } => items,
            _ => &[],
        }
    }

    /// `select`, and then each select nested in it.
    pub fn selects_in(&self, select: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::once(select).chain(self[select].nested.iter().map(|nested| nested.select))
    }

    /// The items of `select` and of each select nested in it, nearest first. The nested selects are
    /// among them, and a type that several list comes several times.
    pub fn members(&self, select: TypeId) -> impl Iterator<Item = Member<'_>> {
        let own = (0..).zip(self.items_of(select)).map(|(item, ty)| Member { ty, item });
        let nested = self[select].nested.iter().flat_map(|nested| {
            self.items_of(nested.select).iter().map(|ty| Member { ty, item: nested.item })
        });
        own.chain(nested)
    }

    /// The substitutes of `select` and of each select nested in it.
    pub fn substitutes(&self, select: TypeId) -> impl Iterator<Item = Substitute> {
        self.selects_in(select).flat_map(|id| self[id].substitutes.iter().copied())
    }

    /// The members of `select` that are not selects themselves.
    pub fn leaves(&self, select: TypeId) -> impl Iterator<Item = &Type> {
        self.members(select).map(|member| member.ty).filter(|ty| self.as_select(ty).is_none())
    }

    /// The selects that `outer` holds, breadth first. A value under a type that renames a select should
    /// bear that name, so such a way is taken only where there is no other.
    pub fn find_nested(&self, outer: TypeId) -> Vec<Nested> {
        let mut found = Vec::new();
        let mut seen = BTreeSet::new();
        let mut direct = VecDeque::from([(outer, None)]);
        let mut renamed = VecDeque::new();

        while let Some((select, way)) = direct.pop_front().or_else(|| renamed.pop_front()) {
            if !seen.insert(select) {
                continue;
            }
            found.extend(way.map(|item| Nested { select, item }));

            for (index, ty) in (0..).zip(self.items_of(select)) {
                let Some(inner) = self.as_select(ty) else { continue };
                let queue = if *ty == Type::Defined(inner) { &mut direct } else { &mut renamed };
                queue.push_back((inner, way.or(Some(index))));
            }
        }
        found
    }
}

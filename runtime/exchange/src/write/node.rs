//! A value as the writer would spell it. Two are equal if they would be written the same, whichever
//! models they are of.

use express_schema_storage::store::{Cell, View};

use super::text;
use super::values::{NotFinite, Values};

#[derive(PartialEq, Eq, Hash)]
pub enum Node {
    Simple(Vec<u8>),
    /// Text that was not understood, and so cannot be scanned either.
    Unread(Vec<u8>),
    List(Vec<Node>),
    /// The name of a type, and a list of one value.
    Typed(String, Box<Node>),
    /// A value whose text must be replaced, whatever it has become.
    Outdated,
}

impl Node {
    pub fn of(values: &Values<'_>, cell: Cell) -> Result<Self, NotFinite> {
        let list = |cells: &[Cell]| {
            let members = cells.iter().map(|&member| Self::of(values, member));
            members.collect::<Result<Vec<Self>, NotFinite>>().map(Self::List)
        };

        Ok(match values.population.arena().view(cell) {
            View::List(members) => list(members)?,
            View::Typed(name, value) => {
                Self::Typed(values.type_name(name).to_owned(), Box::new(list(&[value])?))
            }
            view => {
                let mut text = Vec::new();
                values.value(cell, &mut text)?;
                if matches!(view, View::Verbatim(_)) {
                    Self::Unread(text)
                } else {
                    Self::Simple(text)
                }
            }
        })
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Simple(text) | Self::Unread(text) => out.extend_from_slice(text),
            Self::List(members) => text::list(members, out, Self::write),
            Self::Typed(name, list) => {
                out.extend_from_slice(name.as_bytes());
                list.write(out);
            }
            Self::Outdated => unreachable!("only a value as it was read is outdated"),
        }
    }
}

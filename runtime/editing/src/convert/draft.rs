//! What the caller's code asks for one instance.

use express_schema_storage::population::Population;
use express_schema_storage::{Error, Value};

use crate::roles::Named;

/// The caller's code for the instances of one entity of the old schema.
pub struct Rewriter<'a> {
    pub entity: &'a Named,
    pub rewrite: Box<Rewrite<'a>>,
}

type Rewrite<'a> = dyn Fn(Draft<'a>) -> Result<Draft<'a>, Error> + 'a;

/// How the new instance is to differ from what a conversion would make of the old one.
pub struct Draft<'p> {
    source: &'p Population,
    pub slot: u32,
    pub is_left_out: bool,
    /// The entity that it is to be of.
    pub entity: Option<String>,
    /// By the names of attributes of the new schema. References are to instances of the source.
    pub values: Vec<(String, Value<'p>)>,
    /// The positions of the old values that the code has dealt with.
    pub(super) taken: Vec<usize>,
}

impl<'p> Draft<'p> {
    pub(super) fn new(source: &'p Population, slot: u32) -> Self {
        Self {
            source,
            slot,
            is_left_out: false,
            entity: None,
            values: Vec::new(),
            taken: Vec::new(),
        }
    }

    pub fn take(&mut self, attribute: &str) -> Result<Value<'p>, Error> {
        let position = self.source.shape(self.slot).position_named(attribute)?;
        self.taken.push(position);
        Ok(self.source.value(self.slot, position))
    }
}

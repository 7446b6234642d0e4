//! What the caller says of a comparison.

use express_schema_storage::population::Population;
use express_schema_storage::schema::{Shape, unknown_entity};
use express_schema_storage::{Error, ErrorKind};

#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) keys: Vec<Attributes>,
    pub(crate) ignored: Vec<Attributes>,
    /// By how much two reals may differ.
    pub tolerance: f64,
}

/// Explicit attributes of an entity and its subtypes. They go by name, since the two populations
/// may be of different schemas.
#[derive(Debug, Clone)]
pub(crate) struct Attributes {
    pub entity: String,
    pub names: Vec<String>,
}

impl Options {
    pub fn add_key(&mut self, entity: &str, names: Vec<String>) {
        self.keys.push(Attributes { entity: entity.to_owned(), names });
    }

    pub fn ignore(&mut self, entity: &str, name: &str) {
        self.ignored.push(Attributes { entity: entity.to_owned(), names: vec![name.to_owned()] });
    }

    pub(crate) fn check(&self, populations: [&Population; 2]) -> Result<(), Error> {
        if !(self.tolerance >= 0.0 && self.tolerance.is_finite()) {
            let message = format!("the tolerance {} is not a distance", self.tolerance);
            return Err(Error::new(ErrorKind::WrongType, message));
        }
        self.keys.iter().chain(&self.ignored).try_for_each(|it| it.check(populations))
    }
}

impl Attributes {
    /// Their positions in `shape`, if it has them all.
    pub fn positions(&self, shape: &Shape) -> Option<Vec<usize>> {
        let position =
            |name: &String| shape.position(shape.find(&format!("{}.{name}", self.entity))?);
        self.names.iter().map(position).collect()
    }

    /// One schema of either population must have them.
    fn check(&self, populations: [&Population; 2]) -> Result<(), Error> {
        let units = populations.iter().flat_map(|population| population.units());
        let entities = units.clone().flat_map(|unit| unit.entities_named(&self.entity));

        let mut mistake = None;
        for entity in entities {
            match self.check_against(entity.shape()) {
                Ok(()) => return Ok(()),
                Err(error) => mistake = Some(error),
            }
        }

        // Two populations that know no schema have no instances either.
        if units.clone().next().is_none() {
            return Ok(());
        }
        Err(mistake.unwrap_or_else(|| unknown_entity(&self.entity, units.map(|unit| **unit))))
    }

    fn check_against(&self, shape: &Shape) -> Result<(), Error> {
        if self.names.is_empty() {
            let message = format!("the key of `{}` has no attributes", self.entity);
            return Err(Error::new(ErrorKind::UnknownAttribute, message));
        }
        self.names.iter().try_for_each(|name| shape.position_named(name).map(drop))
    }
}

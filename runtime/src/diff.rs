//! Finds what differs between two models, whatever their ids. It needs the default feature `diff`.
//!
//! ```
//! use express_schema::{express_schema, part21};
//!
//! express_schema!(inline = "SCHEMA s;
//!     ENTITY part; code : STRING; size : box; UNIQUE ur1 : code; END_ENTITY;
//!     ENTITY box; width, height : REAL; END_ENTITY;
//! END_SCHEMA;");
//!
//! let read = |data| part21::read(s::SCHEMA, format!("ISO-10303-21; DATA; {data} ENDSEC; END-ISO-10303-21;"));
//! let old = read("#1=BOX(2.,3.); #2=PART('P-1',#1);")?.model;
//! let new = read("#7=PART('P-1',#8); #8=BOX(2.,3.5);")?.model;
//!
//! let diff = old.diff(&new);
//! assert_eq!(diff.changed.len(), 1);
//! assert_eq!(diff.changed[0].to_string(), "#8 box in #7 part 'P-1' (was #1): height 3.0 -> 3.5");
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! An old instance is matched with a new one by a `UNIQUE` key of the schema, by equal content, or by
//! where it hangs from instances that are matched. The order of a set or a bag does not count.

pub use express_schema_diff::{Change, Diff, Subject};
use express_schema_diff::{Options, compare};

use crate::{Error, Model};

impl Model {
    /// What differs between this model and `new`. [`Comparer`] has options, and
    /// [the module](crate::diff) an example.
    #[must_use]
    pub fn diff(&self, new: &Self) -> Diff {
        Comparer::new().diff(self, new).expect("without options, nothing can be wrong")
    }
}

/// Compares models with options. Entities and attributes are named in any case, and what is said of
/// an entity holds for its subtypes.
///
/// ```
/// use express_schema::{Model, diff::Comparer, express_schema};
///
/// express_schema!(inline = "SCHEMA s; ENTITY part; code, saved : STRING; mass : REAL; END_ENTITY; END_SCHEMA;");
///
/// let (mut old, mut new) = (Model::new(), Model::new());
/// old.insert(s::Part { code: "P-1".into(), saved: "Monday".into(), mass: 2.0 });
/// new.insert(s::Part { code: "P-1".into(), saved: "Friday".into(), mass: 2.0000001 });
///
/// let comparer = Comparer::new().key("part", ["code"]).ignore("part", "saved").tolerance(1e-6);
/// assert!(comparer.diff(&old, &new)?.is_empty());
/// # Ok::<(), express_schema::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Comparer {
    options: Options,
}

impl Comparer {
    /// A comparer that does what [`Model::diff`] does.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says that these explicit attributes tell the instances of `entity` apart, as a `UNIQUE` rule
    /// would. Instances that have the same key are told apart by the other means.
    pub fn key(mut self, entity: &str, attributes: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let names = attributes.into_iter().map(|name| name.as_ref().to_owned());
        self.options.add_key(entity, names.collect());
        self
    }

    /// Leaves out an explicit attribute, and the instances that only such attributes lead to,
    /// except a direct target that has a key. A key that has the attribute is not used.
    pub fn ignore(mut self, entity: &str, attribute: &str) -> Self {
        self.options.ignore(entity, attribute);
        self
    }

    /// Takes two reals for equal if they differ by at most `tolerance`. The default is zero.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.options.tolerance = tolerance;
        self
    }

    /// What differs between `old` and `new`.
    ///
    /// # Errors
    /// If an option names an entity or an attribute that neither model's schema has, or the
    /// tolerance is negative or not finite.
    pub fn diff(&self, old: &Model, new: &Model) -> Result<Diff, Error> {
        compare(&old.population, &new.population, &self.options)
    }
}

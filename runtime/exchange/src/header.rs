//! The `HEADER` section of a file.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use express_schema_storage::schema::Schema;

/// The `HEADER` section of a file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Header {
    /// What the file holds; in IFC, the view definition.
    pub description: Vec<String>,
    /// The edition and conformance class of ISO 10303-21, such as `2;1`.
    pub implementation_level: String,
    /// The name of the file.
    pub name: String,
    /// When it was made, in ISO 8601.
    pub time_stamp: String,
    /// Who made it.
    pub author: Vec<String>,
    /// For whom they work.
    pub organization: Vec<String>,
    /// The software that wrote it.
    pub preprocessor_version: String,
    /// The software that the data came from.
    pub originating_system: String,
    /// Who approved sending it.
    pub authorization: String,
    /// The names of its schemas, each perhaps with an object identifier in braces.
    pub schemas: Vec<String>,
}

/// One field of a header record.
pub(crate) enum Field<'a> {
    Text(&'a mut String),
    Texts(&'a mut Vec<String>),
}

/// The records that every header starts with.
pub(crate) const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

impl Header {
    /// A header for `schema`. So that equal models give equal files, its time is the start of
    /// 1970 until [`set_time`](Self::set_time) is called.
    pub fn new(schema: Schema) -> Self {
        let mut header = Self {
            description: vec![String::new()],
            implementation_level: "2;1".to_owned(),
            author: vec![String::new()],
            organization: vec![String::new()],
            preprocessor_version: "express-schema".to_owned(),
            schemas: vec![schema.name().to_ascii_uppercase()],
            ..Self::default()
        };
        header.set_time(UNIX_EPOCH);
        header
    }

    /// Sets the time stamp, in UTC. A time before 1970 or after 9999 becomes the nearest in those
    /// years.
    pub fn set_time(&mut self, time: SystemTime) {
        const END_OF_9999: Duration = Duration::from_secs(253_402_300_799);

        let elapsed = time.duration_since(UNIX_EPOCH).unwrap_or_default().min(END_OF_9999);
        self.time_stamp = humantime::format_rfc3339_seconds(UNIX_EPOCH + elapsed).to_string();
    }

    /// The names of its schemas, without the object identifiers that may follow them.
    #[doc(hidden)]
    pub fn schema_names(&self) -> impl Iterator<Item = &str> {
        self.schemas.iter().map(|written| bare_name(written))
    }

    /// Whether it names the schema `name`.
    pub(crate) fn names(&self, name: &str) -> bool {
        lists_schema(&self.schemas, name)
    }

    /// The fields of each of the [`REQUIRED`] records, in order.
    pub(crate) fn records(&mut self) -> [Vec<(&'static str, Field<'_>)>; 3] {
        use Field::{Text, Texts};
        [
            vec![
                ("description", Texts(&mut self.description)),
                ("implementation_level", Text(&mut self.implementation_level)),
            ],
            vec![
                ("name", Text(&mut self.name)),
                ("time_stamp", Text(&mut self.time_stamp)),
                ("author", Texts(&mut self.author)),
                ("organization", Texts(&mut self.organization)),
                ("preprocessor_version", Text(&mut self.preprocessor_version)),
                ("originating_system", Text(&mut self.originating_system)),
                ("authorization", Text(&mut self.authorization)),
            ],
            vec![("schema_identifiers", Texts(&mut self.schemas))],
        ]
    }
}

/// Whether one of `written` is the schema `name`.
pub(crate) fn lists_schema(written: &[String], name: &str) -> bool {
    place_of_schema(written, name).is_some()
}

/// The index of the schema `name` among `written`. Of several that share their types, the first
/// gives a file its keywords.
pub(crate) fn place_of_schema(written: &[String], name: &str) -> Option<usize> {
    written.iter().position(|written| bare_name(written).eq_ignore_ascii_case(name))
}

/// The names of those of `written` that are not among the `known` schemas.
pub(crate) fn other_schemas<'a>(written: &'a [String], known: &[&str]) -> Vec<&'a str> {
    let is_known = |name: &str| known.iter().any(|known| known.eq_ignore_ascii_case(name));
    let names = written.iter().map(|written| bare_name(written));
    names.filter(|name| !name.is_empty() && !is_known(name)).collect()
}

/// A schema's name without the object identifier that may follow it.
fn bare_name(written: &str) -> &str {
    written.split_once('{').map_or(written, |(name, _)| name).trim()
}

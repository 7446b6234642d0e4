use std::time::{SystemTime, UNIX_EPOCH};

use crate::Schema;

/// The `HEADER` section of a file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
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
pub(super) enum Field<'a> {
    Text(&'a mut String),
    Texts(&'a mut Vec<String>),
}

/// The records that every header starts with.
pub(super) const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

impl Header {
    /// A header for `schema`. So that equal models give equal files, its time is the start of
    /// 1970 until [`set_time`](Self::set_time) is called.
    pub fn new(schema: Schema) -> Self {
        let mut header = Self {
            description: vec![String::new()],
            implementation_level: "2;1".to_owned(),
            author: vec![String::new()],
            organization: vec![String::new()],
            preprocessor_version: env!("CARGO_PKG_NAME").to_owned(),
            schemas: vec![schema.name().to_ascii_uppercase()],
            ..Self::default()
        };
        header.set_time(UNIX_EPOCH);
        header
    }

    /// Sets the time stamp, in UTC.
    pub fn set_time(&mut self, time: SystemTime) {
        let seconds = time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        // The calendar repeats every 400 years, which have 146,097 days.
        let (mut year, mut days) =
            (1970 + seconds / 86_400 / 146_097 * 400, seconds / 86_400 % 146_097);
        let mut month = 0;
        loop {
            let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
            let length =
                [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
            if days < length {
                break;
            }
            (days, year, month) = (days - length, year + u64::from(month == 11), (month + 1) % 12);
        }
        let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
        self.time_stamp =
            format!("{year}-{:02}-{:02}T{hour:02}:{minute:02}:{second:02}Z", month + 1, days + 1);
    }

    /// Whether it names the schema `name`.
    pub(super) fn names(&self, name: &str) -> bool {
        self.schemas.iter().any(|written| is_schema(written, name))
    }

    /// The fields of each of the [`REQUIRED`] records, in order.
    pub(super) fn records(&mut self) -> [Vec<(&'static str, Field<'_>)>; 3] {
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

/// Whether `written`, which may end with an object identifier, is the schema `name`.
pub(super) fn is_schema(written: &str, name: &str) -> bool {
    written.split('{').next().unwrap_or_default().trim().eq_ignore_ascii_case(name)
}

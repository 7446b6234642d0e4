//! Reading has two passes. The first turns text into cells, knowing only how many values each
//! entity has; the second connects ids to slots and checks each value against its attribute. Both
//! divide among threads.
//!
//! From the top down: `options` and `source` get the text; `sections` and `header` read the file's
//! structure; `runs`, `records`, `arrange` and `salvage` are the first pass, over the `scanner`;
//! `raw_text`, `connect`, `screen`, `check` and `mend` are the second; `locate` gives the problems
//! their lines.

mod arrange;
mod batch;
mod catalog;
mod check;
mod code_page;
mod conflicts;
mod connect;
mod decimal;
mod encoding;
mod findings;
mod front_matter;
mod header;
mod input;
mod locate;
mod mend;
mod numbers;
mod options;
#[cfg(feature = "compression")]
mod packed;
mod parallel;
mod parameters;
mod peek;
mod raw_text;
mod records;
mod runs;
mod salvage;
mod scanner;
mod screen;
mod sections;
mod short_names;
mod source;
mod string;
mod words;

pub use numbers::parse as quoted_number;
pub use options::Options;
pub use peek::read_header;
pub use records::read_parts;
pub use scanner::{Scanner, normal};
pub use short_names::ShortNames;
pub use source::read_text;
pub use string::{is_ignored, is_line_break, without_ignored};

//! Reading has two passes. The first turns text into cells, knowing only how many values each
//! entity has; the second connects ids to slots and checks each value against its attribute. Both
//! divide among threads.
//!
//! From the top down: `options` starts a reading; `text` gets the bytes; `sections` reads the file's
//! structure, and runs the `first_pass`, over `scan`, and the `second_pass`; all report `problems`.

mod decimal;
mod first_pass;
mod options;
mod peek;
mod problems;
mod scan;
mod second_pass;
mod sections;
mod short_names;
mod text;

pub use first_pass::records::read_parts;
pub use options::Options;
pub use peek::read_header;
pub use scan::numbers::parse as quoted_number;
pub use scan::scanner::{Scanner, normal};
pub use scan::string::{is_ignored, is_line_break, without_ignored};
pub use short_names::ShortNames;
pub use text::source::read_text;

//! Windows-1252, which all raw text that is not UTF-8 is taken for.

use std::borrow::Cow;

use express_schema_tables::encoding::decode_narrow;

#[derive(Debug, Clone, Copy)]
pub struct Encoding;

impl Encoding {
    pub const ADVICE: &str = ", as others need the feature `encodings`";

    pub fn guess<'a>(_: impl Iterator<Item = &'a Vec<u8>>) -> Self {
        Self
    }

    pub fn name(self) -> &'static str {
        "windows-1252"
    }

    pub fn is_western(self) -> bool {
        true
    }

    pub fn is_multibyte(self) -> bool {
        false
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        decode_narrow(bytes).into()
    }
}

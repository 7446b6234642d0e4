//! The encodings of the WHATWG Encoding Standard, and a guess among them.

use std::borrow::Cow;
use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

#[derive(Debug, Clone, Copy)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    pub const ADVICE: &str = ", which `Reader::encoding` overrules";

    /// The encoding that goes by `label`, if a file's syntax is ASCII in it.
    pub fn named(label: &str) -> Option<Self> {
        let label = label.trim().to_ascii_lowercase();
        // Windows and Python know these by names that the Encoding Standard does not have.
        let label = match label.strip_prefix("cp").or(label.strip_prefix("windows-")) {
            Some("874") => "windows-874",
            Some("932") => "shift_jis",
            Some("936") => "gbk",
            Some("949") => "euc-kr",
            Some("950") => "big5",
            _ if label == "latin-1" => "latin1",
            _ => &label,
        };

        let find = |label: &str| encoding_rs::Encoding::for_label(label.as_bytes());
        let encoding = find(label).or_else(|| find(&label.replace('_', "-")))?;
        encoding.is_ascii_compatible().then_some(Self(encoding))
    }

    pub fn guess<'a>(samples: impl Iterator<Item = &'a Vec<u8>>) -> Self {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let mut seen: BTreeSet<u8> = BTreeSet::new();
        for sample in samples {
            seen.extend(sample.iter().filter(|byte| !byte.is_ascii()));
            detector.feed(sample, false);
            detector.feed(b"\n", false);
        }
        detector.feed(b"", true);

        // One or two letters tell nothing: `Pièce` is as good a word in a Czech code page.
        let guess = detector.guess(None, Utf8Detection::Deny);
        let is_idle = guess.is_single_byte() && seen.len() <= 2;
        Self(if is_idle { encoding_rs::WINDOWS_1252 } else { guess })
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    pub fn is_western(self) -> bool {
        self.0 == encoding_rs::WINDOWS_1252
    }

    pub fn is_multibyte(self) -> bool {
        !self.0.is_single_byte()
    }

    /// What is not valid in it becomes U+FFFD.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        self.0.decode_without_bom_handling(bytes).0
    }
}

//! A reference to an instance, without a Rust type.

use std::fmt;
use std::num::NonZeroU32;

/// Points at an instance of any entity, as `GENERIC_ENTITY` does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AnyRef {
    #[doc(hidden)]
    pub slot: u32,
    /// Tells which model made the slot.
    #[doc(hidden)]
    pub stamp: NonZeroU32,
}

/// Shows letters that tell the instances of one model apart. Only the model knows the `#id`.
impl fmt::Debug for AnyRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ref({})", self.mark())
    }
}

impl AnyRef {
    /// The slot in letters, since a number would be taken for an id.
    #[doc(hidden)]
    pub fn mark(self) -> String {
        let mut mark = String::new();
        let mut rest = self.slot;
        loop {
            mark.insert(0, char::from(b'a' + (rest % 26) as u8));
            rest /= 26;
            if rest == 0 {
                return format!("@{mark}");
            }
        }
    }
}

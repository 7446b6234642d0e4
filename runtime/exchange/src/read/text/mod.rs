//! Gets at the text of a file, whatever it is packed or encoded in.

pub mod encoding;
pub mod input;
#[cfg(feature = "compression")]
pub mod packed;
pub mod source;

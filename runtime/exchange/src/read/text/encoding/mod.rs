//! The encodings that raw text in a file may have. Without the feature `encodings` there is one.

#[cfg(feature = "encodings")]
mod any;
#[cfg(not(feature = "encodings"))]
mod western;

#[cfg(feature = "encodings")]
pub use any::Encoding;
#[cfg(not(feature = "encodings"))]
pub use western::Encoding;

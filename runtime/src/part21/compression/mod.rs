//! Files in gzip and ZIP. Reading tells them by their content, and saving by their names.

mod pack;
mod unpack;

pub use pack::pack;
pub use unpack::unpack;

//! What is worked out from the records, to answer a question without a pass over them.

pub mod by_shape;
pub mod referrers;
pub mod twins;
pub mod use_index;
pub mod ways;

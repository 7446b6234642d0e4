//! Turns text into tokens and cells, and knows nothing of records.

pub mod code_page;
pub mod numbers;
pub mod parameters;
pub mod scanner;
pub mod string;
pub mod words;

//! Trees to types and terms. Every notation gets its meaning here.

pub mod term;
pub mod types;

//! The slow and obvious ways, which debug builds and tests hold the quick ones against. They share
//! no code with those: types are trees, and everything is tried.

mod rules;
mod search;
mod subtype;

pub use rules::{Finding, Inference, Proof, judge};
pub use search::{Patience, finds_solution};
#[cfg(test)]
pub use subtype::holds;

//! Overloading: a search above the solver, for one option of each choice in a skeleton.
//!
//! `known` keeps what the picks so far imply, and rules out most options at a glance. `search` picks
//! among the rest, and never tries again what had no part in a failure. `best` uses that to find one
//! good set of picks, and `typings` to find all that matter.

mod assumed;
mod best;
mod cover;
mod known;
mod search;
mod typings;

pub use best::{Picks, choose};
pub use cover::{Coverage, coverage};
pub use typings::{generalise_choices, typings};

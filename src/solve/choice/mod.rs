//! Overloading: a search above the solver, for one option of each choice in a skeleton.
//!
//! `known` keeps what the picks so far imply, and rules out most options at a glance. `search` picks
//! among the rest, and never tries again what had no part in a failure. `best` uses that to find one
//! good set of picks. `typings` finds all that matter, and leaves to the search only what `narrow` cannot decide.

mod assumed;
mod barring;
mod best;
mod case;
mod compare;
mod cover;
mod found;
mod known;
mod narrow;
mod nearest;
mod search;
mod typings;

pub use best::{Picks, choose};
pub use cover::{Coverage, coverage};
pub use typings::{options, typings};

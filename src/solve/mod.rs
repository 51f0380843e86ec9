//! Section 4 of the paper: solving systems of type inequations.
//!
//! `paper` is the paper's algorithm, for teaching and as an oracle. Every other query goes through
//! `decide`: it is simplified, then decided by the `engine`, and its solution is checked against
//! plain subtyping. `docs/glossary.md` defines the words that the paper does not have.

mod choice;
mod closure;
mod decide;
mod diagnose;
mod engine;
mod enumerate;
mod groups;
mod outcome;
mod paper;
mod principal;
mod simplify;
mod strays;
#[cfg(test)]
mod tests;

pub use choice::{Coverage, Picks, choose, coverage, options, typings};
pub use closure::{Hop, Turn};
pub use decide::{possible_heads, solve};
pub use diagnose::{Diagnosis, Effort, Fault, Flow, diagnose};
pub use engine::occurs_renamed;
pub use enumerate::{Draft, Enumeration, Progress};
pub use outcome::{Aim, Leastness, Outcome, Refutation, Solution, Wish, Wishes};
pub use paper::{Entry, Figure1, Stop, distinct, nf};
pub use principal::{Principal, generalise, principal};

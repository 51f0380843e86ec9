//! Eliminates parameters without losing a solution, or a typing.
//!
//! Every rule binds a parameter α to a type, so types stay shared however large they get:
//! - α ⪯ σ and σ ⪯ α: then α = σ. Where no type is below another, either one is enough.
//! - σ is α's only lower bound, and α occurs nowhere that a larger type could help: any solution
//!   stays one with α lowered to σ. Dually for an upper bound.
//! - Several bounds on one side are replaced by their join or meet, where it exists (`join`).
//! - Its bounds leave α one head K: then α = K(…) (`expose`).
//!
//! Where a parameter occurs is kept up to date by reference counts, so one pass suffices.

mod dive;
mod expose;
mod implied;
mod join;
mod occurs;
mod run;
mod state;
mod stepwise;
#[cfg(test)]
mod tests;
mod unify;

pub use dive::{Dive, dive};
pub use implied::Pruner;
pub use run::simplify;
pub use state::{Mode, Simplified};
pub use stepwise::{Standing, Stepwise};
pub use unify::unify;

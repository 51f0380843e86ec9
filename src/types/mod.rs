//! Section 2 of the paper: the ordered type alphabet, types, subtyping and substitutions.

mod acyclic;
mod alphabet;
mod arena;
mod arities;
mod closed;
mod constructor;
mod enclosure;
mod expansion;
mod facts;
mod ids;
mod images;
mod intervals;
mod lattice;
mod order;
mod ranking;
mod records;
mod set;
mod shared;
mod sole;
mod substitution;
mod subtype;
mod template;
#[cfg(test)]
mod tests;
mod validity;
mod views;
mod written;

pub use alphabet::Alphabet;
pub use arena::Types;
pub use closed::{ClosedOrder, Meet};
pub use constructor::{Con, Dir, Nature, Sense, Variance};
pub use enclosure::Enclosure;
pub use ids::{Inequation, Ty};
pub use images::Images;
pub use intervals::{Argument, Ends};
pub use lattice::Fragment;
pub use records::{EMPTY_RECORD, RECORD_FORK, field_name};
pub use set::RankSet;
pub use substitution::Substitution;
pub use subtype::{Failure, decompose, holds, premises};
pub use template::{Fact, Template};
pub use validity::Violation;

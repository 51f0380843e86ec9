//! Section 2 of the paper: the ordered type alphabet, types, subtyping and substitutions.

mod alphabet;
mod arena;
mod lattice;
mod order;
mod substitution;
mod subtype;
#[cfg(test)]
mod tests;
mod validity;

pub use alphabet::{Alphabet, Con, Dir, Variance};
pub use arena::{Inequation, Ty, Types};
pub use lattice::Gap;
pub use order::Fragment;
pub use substitution::Substitution;
pub use subtype::{argument_pairs, decompose, holds};
pub use validity::Violation;

//! Prolog programs, as systems of inequations.
//!
//! `program` reads the files, `declare` turns their declarations into ours, and `clause` flattens
//! each clause into steps. `walk` states what those ask of the types of the variables, which the
//! engine decides. `infer`, `guess` and `sharing` find the signatures, and `report` words a fault.
//! `docs/prolog.md` has the rules.

mod blame;
mod checker;
mod clause;
mod command;
mod complaint;
mod declare;
mod examine;
mod functors;
mod guess;
mod infer;
mod memory;
mod operators;
mod predicates;
mod program;
mod read;
mod report;
mod room;
mod sharing;
mod slip;
mod store;
mod system;
mod universe;
mod walk;
mod wording;

pub use command::LIBRARY;
pub use memory::Memory;
#[cfg(feature = "fuzzing")]
pub use read::fuzz::check as fuzz;

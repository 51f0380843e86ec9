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
mod declare;
mod examine;
mod functors;
mod guess;
mod infer;
mod memory;
mod names;
mod operators;
mod predicates;
mod program;
mod read;
mod report;
mod room;
mod sharing;
mod store;
mod system;
mod universe;
mod walk;

pub use command::{Checked, add_clause, ask, consult};
pub use memory::Memory;
pub use program::LANGUAGE;
#[cfg(feature = "fuzzing")]
pub use read::fuzz::check as fuzz;
pub use universe::has_library;

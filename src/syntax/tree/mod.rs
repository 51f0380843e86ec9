//! Syntax trees. A `Command` owns its parts, but for its types and terms, which are in a `Tree`.

mod arena;
mod commands;
mod terms;
mod types;

pub use arena::{Tree, list_of};
pub use commands::*;
pub use terms::{TermForm, TermId};
pub use types::{Bound, Field, TypeForm, TypeId, TypeNode};

pub use super::source::Brackets;

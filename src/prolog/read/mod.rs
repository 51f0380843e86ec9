//! From the text of a Prolog program to its terms. Nothing here knows of types.
//!
//! The syntax is ISO's, with what SWI-Prolog's files commonly add. No function recurses, so the
//! depth of a term is bounded only by the number of its subterms.

mod dialect;
#[cfg(any(test, feature = "fuzzing"))]
pub mod fuzz;
mod lexer;
mod literals;
mod parser;
mod sentences;
mod terms;

pub use dialect::Dialect;
pub use sentences::{Keyword, Sentence, Sentences};
pub use terms::{Atom, Shape, TermId, Terms};

//! From bytes to commands: `decode` gives text, the `Reader` cuts it into statements, and `parse`
//! gives each a syntax tree with spans.

mod ahead;
mod decode;
#[cfg(any(test, feature = "fuzzing"))]
pub mod fuzz;
mod hints;
mod nodes;
mod parse;
mod parsed;
mod reader;
mod refine;
mod sentence;
mod source;
mod spelling;
#[cfg(test)]
mod tests;
pub mod token;
pub mod tree;
mod unfinished;
mod words;

pub use ahead::ReadAhead;
pub use decode::{Decoder, Encoding};
pub use hints::Advice;
pub use parse::parse;
pub use parsed::Parsed;
pub use reader::{Item, Reader, Statement, Supply};
pub use refine::Names;
pub use source::{Brackets, Excerpt, Source, Spelling, SyntaxProblem};
pub use spelling::{Spellings, is_letter, nearest, spelled_like};
pub use token::Span;
#[cfg(feature = "cli")]
pub use {decode::tidy, words::mark_words};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs)]
    grammar,
    "/command.rs"
);

//! From bytes to commands: `decode` gives text, and the `Reader` finds the end of each command and gives
//! its syntax tree, with spans. The grammar is in `grammar/`, and `words` has what it cannot say.

mod decode;
mod ending;
#[cfg(any(test, feature = "fuzzing"))]
pub mod fuzz;
mod grammar;
mod hints;
mod parse;
mod parsed;
mod pending;
mod reader;
mod sentence;
mod source;
mod spelling;
#[cfg(test)]
mod tests;
pub mod token;
pub mod tree;
mod words;

pub use decode::{Decoder, Encoding};
pub use grammar::{Arrival, Cut, Grammar, InPaper, Names, Start, Supply};
pub use hints::Advice;
pub use parsed::Parsed;
pub use reader::{Item, Reader};
pub use source::{Brackets, Excerpt, Source, Spelling, SyntaxError, SyntaxProblem};
pub use spelling::{Spellings, is_letter, nearest, spelled_like};
pub use token::Span;
#[cfg(feature = "cli")]
pub use {decode::tidy, words::mark_words};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs, unused_imports)]
    commands,
    "/command.rs"
);

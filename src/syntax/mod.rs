//! From bytes to commands: `decode` gives text, the `Reader` cuts it into statements, and `parse`
//! gives each a syntax tree with spans.

mod decode;
mod hints;
mod parse;
mod reader;
mod source;
pub mod token;
pub mod tree;

pub use decode::{Decoder, Encoding, tidy};
pub use hints::{nearest, spelled_like};
pub use parse::{Parsed, SyntaxError, SyntaxProblem, command_position, parse};
pub use reader::{Item, Reader, Statement};
pub use source::{Excerpt, Source};
pub use token::Span;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs)]
    grammar,
    "/command.rs"
);

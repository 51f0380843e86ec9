//! What the parser makes of a statement.

use std::sync::Arc;

use super::hints::Hint;
use super::source::{Source, SyntaxError};
use super::token::{Span, Word};
use super::tree::{Command, Tree};

pub struct Parsed {
    pub source: Arc<Source>,
    pub tree: Tree,
    /// The verdict after `expect`.
    pub expected: Option<Span>,
    pub full: bool,
    /// The word that starts the command proper.
    pub word: Option<Word>,
    /// The command without `expect VERDICT` and `full`.
    pub proper: Span,
    pub command: Result<Command, (SyntaxError, Option<Hint>)>,
}

/// A command that was parsed before its turn, as if nothing were declared.
pub struct Early {
    pub parsed: Parsed,
    /// The names that the parser asked about. The result stands if they are still undeclared.
    pub asked: Vec<Box<str>>,
}

//! What the parser makes of one command.

use std::sync::Arc;

use super::hints::Hint;
use super::source::{Source, SyntaxError};
use super::token::{Span, Word};
use super::tree::{Command, Tree};

/// How much of a command some tokens are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// As `if (c)`, which is a call unless a `then` comes. If that `is_likely`, it is worth waiting for.
    Doubtful {
        is_likely: bool,
    },
    /// The parser wants more.
    Unfinished,
    /// The same in the middle of a term or a system, where any name may come next.
    InTerm,
    /// No more tokens can mend it.
    Faulty,
}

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
    pub(super) extent: Extent,
    pub(super) has_term: bool,
}

impl Parsed {
    /// Whether it is one of the commands that a saved session is made of, with nothing before it.
    pub fn is_declaration(&self) -> bool {
        self.proper == self.source.span
            && (self.word.is_some_and(|word| Word::DECLARING.contains(&word))
                || matches!(self.command, Ok(Command::Phrase)))
    }

    /// Makes it fit to be shown to an audience.
    pub fn present(&mut self) {
        let source = Arc::make_mut(&mut self.source);
        source.presented = true;
        if let Some(verdict) = self.expected
            && Word::Expect.is(source.slice(Span { end: verdict.start, ..source.span }).trim_end())
        {
            let rest = source.slice(Span { start: verdict.end, ..source.span }).trim_start();
            source.hidden = Span { end: source.span.end - rest.len() as u32, ..source.span };
        }
    }
}

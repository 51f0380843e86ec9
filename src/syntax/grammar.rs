//! What the reader asks of a session: its names, and the grammar of its notation.

use super::parsed::{Extent, Parsed};
use super::source::{Source, SyntaxError};
use super::token::{Kind, Span, Token, tokens};
use super::tree::{Command, Tree};
use super::words;

/// No command has more tokens before its first type or term.
const START: usize = 8;

/// What the parser may ask about the declarations.
pub trait Names {
    fn is_symbol(&self, name: &str) -> bool;
    fn is_type(&self, name: &str) -> bool;

    /// That of the notation, if that is not the paper's.
    fn grammar(&self) -> Option<&'static dyn Grammar> {
        None
    }
}

/// No declarations at all.
impl Names for () {
    fn is_symbol(&self, _: &str) -> bool {
        false
    }

    fn is_type(&self, _: &str) -> bool {
        false
    }
}

/// The same names, for text that is known to be in the paper's notation.
pub struct InPaper<'a>(pub &'a dyn Names);

impl Names for InPaper<'_> {
    fn is_symbol(&self, name: &str) -> bool {
        self.0.is_symbol(name)
    }

    fn is_type(&self, name: &str) -> bool {
        self.0.is_type(name)
    }
}

/// Whether more text will come.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Supply {
    /// Perhaps only after an answer to the text so far.
    #[default]
    Open,
    Flowing,
    Ended,
}

/// How the text of a command has come so far.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub supply: Supply,
    /// The column of its start, from 0.
    pub indent: usize,
    /// Whether a line of it came only after it was found unfinished, as when someone types it.
    pub is_typed: bool,
}

/// Where a command ends, in bytes from its start.
#[derive(Clone, Copy)]
pub struct Cut {
    /// Its own text, which is empty if there was only a comment.
    pub command: usize,
    /// With the sign that ends it.
    pub passed: usize,
}

pub trait Grammar: Sync {
    /// Whether it reads the command that starts `text`. Any other is read as in the paper's notation.
    fn takes(&self, text: &str, names: &dyn Names) -> bool;

    /// `None` if only more text can tell.
    fn cut(&self, text: &str, arrival: Arrival) -> Option<Cut>;

    fn parse(&self, source: Source) -> Parsed;

    /// Each token as the nearest kind of the paper's, which is enough to colour and complete a command.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the prompt asks"))]
    fn outline(&self, text: &str) -> Vec<Token>;

    /// The same command on one line, with no comments.
    fn one_line(&self, text: &str) -> String;
}

/// The words that start a command, which are the same in every notation.
pub struct Start {
    /// The verdict after `expect`.
    pub expected: Option<Span>,
    pub full: bool,
    /// Those of the command proper.
    pub words: Vec<Token>,
    /// Where the text after them starts.
    pub rest: usize,
}

impl Start {
    /// That of the command at byte `at` of `text`. A name that `is_word` refuses ends the words.
    pub fn of(text: &str, at: usize, is_word: impl Fn(Span) -> bool) -> Self {
        let line = tokens(&text[at..]).take_while(|token| token.kind != Kind::Newline);
        let mut all: Vec<Token> = line.take(START).map(|token| token.moved_by(at)).collect();
        for token in all.iter_mut().filter(|token| token.kind == Kind::Name && !is_word(token.span))
        {
            token.kind = Kind::Stray;
        }
        let end = all.last().map_or(at, |last| last.span.end as usize);
        let prefixes = words::take_prefixes(text, &mut all, &());
        let count = all.iter().take_while(|token| token.kind.word().is_some()).count();
        let rest = match (count, all.first()) {
            (0, first) => first.map_or(end, |first| first.span.start as usize),
            _ => all[count - 1].span.end as usize,
        };
        all.truncate(count);
        Self { expected: prefixes.expected, full: prefixes.full, words: all, rest }
    }
}

impl Parsed {
    /// A command that a `Grammar` has read.
    pub fn in_notation(
        source: Source,
        start: &Start,
        tree: Tree,
        command: Result<Command, SyntaxError>,
    ) -> Self {
        let first = start.words.first();
        let from = first.map_or(start.rest as u32, |word| word.span.start);
        Self {
            proper: Span { start: from.min(source.span.end), ..source.span },
            source: source.into(),
            tree,
            expected: start.expected,
            full: start.full,
            word: first.and_then(|word| word.kind.word()),
            command: command.map_err(|error| (error, None)),
            extent: Extent::Whole,
            has_term: false,
        }
    }
}

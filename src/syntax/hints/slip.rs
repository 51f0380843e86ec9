//! Reading and rewriting the tokens of a command that does not parse.

use std::ops::Range;

use super::advice::Advice;
use crate::syntax::source::Source;
use crate::syntax::token::{Kind, Token, Word};

/// Commands with more tokens than this are not written out again in a hint.
pub const REWRITE: usize = 60;

pub type Guesses = (Advice, Vec<Option<String>>);

/// A command that does not parse, and the number of the token where that shows.
#[derive(Clone, Copy)]
pub struct Slip<'a> {
    pub source: &'a Source,
    pub tokens: &'a [Token],
    pub at: usize,
}

impl Slip<'_> {
    pub fn kind(&self, at: usize) -> Option<Kind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    pub fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| self.source.slice(token.span))
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.tokens.iter().filter(|token| token.kind == kind).count()
    }

    pub fn find(&self, words: &[&str]) -> Option<usize> {
        (0..self.tokens.len().min(REWRITE)).find(|&at| words.contains(&self.text(at)))
    }

    /// A `<` with a space before it and a type before that, which no `>` follows. It was read as
    /// the start of type arguments, but is meant as an order.
    pub fn strict_order(&self) -> Option<usize> {
        let stands_alone = |&at: &usize| {
            let before = self.tokens[at - 1];
            self.text(at) == "<"
                && before.kind.ends_operand()
                && before.span.end < self.tokens[at].span.start
        };
        let at = (2..self.tokens.len().min(REWRITE)).find(stands_alone)?;
        (self.count(Kind::CloseAngle) < self.count(Kind::OpenAngle)).then_some(at)
    }

    /// Some of its tokens, as if they were all; none if the range is not among them.
    pub fn part(&self, range: Range<usize>) -> Self {
        Self { tokens: self.tokens.get(range).unwrap_or_default(), ..*self }
    }

    /// The command with some tokens replaced.
    pub fn rewrite(&self, mut change: impl FnMut(usize, Kind) -> Option<String>) -> Option<String> {
        let mut text = String::new();
        for (at, token) in self.tokens.iter().enumerate().take(REWRITE) {
            let new = change(at, token.kind).unwrap_or_else(|| self.text(at).to_owned());
            let spaced = at > 0 && self.tokens[at - 1].span.end < token.span.start;
            let tight =
                text.is_empty() || text.ends_with(['(', ' ']) || new.starts_with([',', ')']);
            if spaced && !tight && !new.is_empty() {
                text.push(' ');
            }
            text += &new;
        }
        (self.tokens.len() <= REWRITE && text.len() < 300).then_some(text)
    }

    /// The command with `new` for the tokens in `old`.
    pub fn splice(&self, old: Range<usize>, new: &str) -> Option<String> {
        self.rewrite(|at, _| {
            old.contains(&at).then(|| if at == old.start { new } else { "" }.to_owned())
        })
    }

    pub fn replacing(&self, advice: Advice, count: usize, new: &str) -> Guesses {
        (advice, vec![self.splice(self.at..self.at + count, new)])
    }

    /// The brackets that are open before token `at`.
    pub fn depth(&self, at: usize) -> i64 {
        let change = |token: &Token| {
            i64::from(token.kind.is_opener()) - i64::from(token.kind.opener().is_some())
        };
        self.tokens[..at].iter().map(change).sum()
    }

    /// The end of the argument that starts at token `start`.
    pub fn argument_end(&self, start: usize) -> usize {
        let ends = |&at: &usize| {
            let closes =
                self.tokens[at].kind == Kind::Comma || self.tokens[at].kind.opener().is_some();
            closes && self.depth(at) == self.depth(start)
        };
        (start..self.tokens.len()).find(ends).unwrap_or(self.tokens.len())
    }

    pub fn in_term(&self, word: Word) -> bool {
        let is_check = |token: &Token| matches!(token.kind.word(), Some(Word::Check | Word::Def));
        matches!(word, Word::Infer | Word::Ineq) || self.tokens.iter().take(4).any(is_check)
    }
}

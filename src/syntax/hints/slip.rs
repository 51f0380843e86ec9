//! Reading the tokens of a command that does not parse.

use std::ops::Range;

use crate::syntax::source::Source;
use crate::syntax::token::{Kind, Token, Word};

/// Commands with more tokens than this are not written out again, and searches stop there.
pub const MOST_TOKENS: usize = 60;

/// A command that does not parse, and the number of the token where that shows.
#[derive(Clone, Copy)]
pub struct Slip<'a> {
    pub source: &'a Source,
    pub tokens: &'a [Token],
    pub at: usize,
}

/// A token with its text. Outside the command there is no kind, and the text is empty.
#[derive(Clone, Copy, Default)]
pub struct Piece<'a> {
    pub kind: Option<Kind>,
    pub text: &'a str,
}

impl Piece<'_> {
    pub fn is(self, kind: Kind) -> bool {
        self.kind == Some(kind)
    }

    pub fn is_any(self, kinds: &[Kind]) -> bool {
        self.kind.is_some_and(|kind| kinds.contains(&kind))
    }

    pub fn reads(self, texts: &[&str]) -> bool {
        texts.contains(&self.text)
    }

    pub fn ends_operand(self) -> bool {
        self.kind.is_some_and(Kind::ends_operand)
    }
}

impl<'a> Slip<'a> {
    pub fn token(&self, at: usize) -> Piece<'a> {
        let Some(token) = self.tokens.get(at) else { return Piece::default() };
        Piece { kind: Some(token.kind), text: self.source.slice(token.span) }
    }

    /// The token that the parser did not expect.
    pub fn found(&self) -> Piece<'a> {
        self.token(self.at)
    }

    pub fn next(&self) -> Piece<'a> {
        self.token(self.at + 1)
    }

    pub fn previous(&self) -> Piece<'a> {
        self.behind(1)
    }

    /// The token that is `steps` before the one found.
    pub fn behind(&self, steps: usize) -> Piece<'a> {
        self.at.checked_sub(steps).map(|at| self.token(at)).unwrap_or_default()
    }

    /// The same command, as if the parser had stopped at token `at`.
    pub fn moved_to(&self, at: usize) -> Self {
        Self { at, ..*self }
    }

    /// The same command, as if the parser had stopped one token earlier.
    pub fn back(&self) -> Self {
        self.moved_to(self.at.saturating_sub(1))
    }

    /// Some of its tokens, as if they were all; none if the range is not among them.
    pub fn part(&self, range: Range<usize>) -> Self {
        Self { tokens: self.tokens.get(range).unwrap_or_default(), ..*self }
    }

    /// The number of the place after the last token.
    pub fn end(&self) -> usize {
        self.tokens.len()
    }

    /// The numbers of the tokens that a search from `start` looks at.
    pub fn search_from(&self, start: usize) -> Range<usize> {
        start..self.end().min(MOST_TOKENS)
    }

    /// The first token that has one of these texts.
    pub fn find(&self, texts: &[&str]) -> Option<usize> {
        self.search_from(0).find(|&at| self.token(at).reads(texts))
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.tokens.iter().any(|token| token.kind == kind)
    }

    pub fn has_unclosed_angle(&self) -> bool {
        let count = |kind: Kind| self.tokens.iter().filter(|token| token.kind == kind).count();
        count(Kind::OpenAngle) > count(Kind::CloseAngle)
    }

    pub fn is_command(&self, words: &[Word]) -> bool {
        self.token(0).kind.and_then(Kind::word).is_some_and(|word| words.contains(&word))
    }

    /// Whether the command has a term. Up to three words may stand before a `check` or a `def`.
    pub fn has_term(&self) -> bool {
        let is_check = |token: &Token| matches!(token.kind.word(), Some(Word::Check | Word::Def));
        self.is_command(&[Word::Infer, Word::Ineq]) || self.tokens.iter().take(4).any(is_check)
    }

    /// Whether the token found comes right after a whole type or term, and could start another.
    pub fn is_side_by_side(&self) -> bool {
        self.previous().ends_operand() && self.found().is_any(&[Kind::Name, Kind::Param])
    }

    /// Whether the token found is like the bracket in `List<` or `List[`.
    pub fn is_bracket_after_name(&self) -> bool {
        self.previous().is(Kind::Name) && self.found().is_any(&[Kind::OpenAngle, Kind::OpenSquare])
    }

    /// The same, but not for a `<` that may be a comparison.
    pub fn opens_type_arguments(&self) -> bool {
        let may_compare = self.found().is(Kind::OpenAngle) && self.has_unclosed_angle();
        self.is_bracket_after_name() && !may_compare
    }

    /// The texts of the tokens from `start` on, for as long as they are of these kinds.
    pub fn run_of(&self, kinds: &[Kind], start: usize) -> Vec<&'a str> {
        let pieces = (start..self.end()).map(|at| self.token(at));
        pieces.take_while(|piece| piece.is_any(kinds)).map(|piece| piece.text).collect()
    }

    /// The brackets that are open before token `at`; negative if too many were closed.
    pub fn depth(&self, at: usize) -> i64 {
        let change = |token: &Token| {
            i64::from(token.kind.is_opener()) - i64::from(token.kind.opener().is_some())
        };
        self.tokens.iter().take(at).map(change).sum()
    }

    /// The first token, from the one found on, after which `depth` brackets are open.
    pub fn closer(&self, depth: i64) -> Option<usize> {
        self.search_from(self.at).find(|&at| self.depth(at + 1) == depth)
    }

    /// The end of the argument that starts at token `start`.
    pub fn argument_end(&self, start: usize) -> usize {
        for (at, token) in self.tokens.iter().enumerate().skip(start) {
            let may_end = token.kind == Kind::Comma || token.kind.opener().is_some();
            if may_end && self.depth(at) == self.depth(start) {
                return at;
            }
        }
        self.end()
    }

    /// Whether there is a gap between token `at` and the one before.
    pub fn has_space_before(&self, at: usize) -> bool {
        matches!(self.tokens.get(..=at), Some([.., left, right]) if left.span.end < right.span.start)
    }
}

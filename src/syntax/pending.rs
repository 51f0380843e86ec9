//! The tokens of a command whose end has not been found yet, with its open brackets and its limits.

use super::Names;
use super::parse::{parse, refuse};
use super::parsed::Parsed;
use super::source::{Source, SyntaxError, SyntaxProblem};
use super::token::{Kind, Span, Token, Word, tokens};
use super::words;
use crate::limits;

/// Bytes of the line that are kept on each side of a command, for error messages.
pub const MARGIN: usize = 200;

/// Most commands have no more tokens than this.
const USUAL_TOKENS: usize = 80;

const OPENERS: [Kind; 4] = [Kind::OpenParen, Kind::OpenAngle, Kind::OpenBrace, Kind::OpenSquare];

/// Its methods take the text from `origin` on, from where the spans count.
#[derive(Default)]
pub struct Pending {
    pub origin: usize,
    /// The line of `origin`, from 1, and the characters of that line before it.
    line: usize,
    skipped: usize,
    pub tokens: Vec<Token>,
    /// `None` until it has begun.
    pub last: Option<Kind>,
    open: Vec<Token>,
    /// How many of each of the `OPENERS` are open, also after `open` has been given up.
    depths: [usize; 4],
    /// A bracket that another one has closed over.
    unclosed: Option<Span>,
    /// A limit that it is past. From there on its tokens are not kept.
    pub excess: Option<SyntaxError>,
}

impl Pending {
    pub fn new(origin: usize, line: usize, skipped: usize) -> Self {
        Self { origin, line, skipped, tokens: Vec::with_capacity(USUAL_TOKENS), ..Self::default() }
    }

    pub fn is_in_brackets(&self) -> bool {
        self.depths != [0; 4]
    }

    /// The column of its first token, from 0.
    pub fn indent(&self, text: &str) -> usize {
        self.skipped + text[..self.span().start as usize].chars().count()
    }

    pub fn span(&self) -> Span {
        match (self.tokens.first(), self.tokens.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => Span::default(),
        }
    }

    /// Whether no name could come next, as a whole type or term has just ended.
    pub fn is_after_operand(&self, text: &str) -> bool {
        match self.tokens.last() {
            _ if !self.last.is_some_and(Kind::ends_operand) => false,
            Some(last) if self.excess.is_none() => {
                let may_compare =
                    last.kind == Kind::CloseAngle && words::has_term(text, &self.tokens);
                !may_compare && Word::among(Word::AFTER_TERM, &text[last.span.range()]).is_none()
            }
            _ => true,
        }
    }

    #[inline]
    pub fn push(&mut self, text: &str, token: Token) {
        self.last = Some(token.kind);
        if !matches!(token.kind, Kind::Name | Kind::Comma) {
            self.track_brackets(text, token);
        }
        if self.excess.is_some() {
            return;
        }
        self.tokens.push(token);
        let is_long_name = || {
            matches!(token.kind, Kind::Name | Kind::Param | Kind::Hyphenated)
                && text[token.span.range()].chars().count() > limits::NAME_CHARS
        };
        let problem = if self.depths[0] > limits::NESTING {
            SyntaxProblem::TooDeep
        } else if self.tokens.len() > limits::TOKENS {
            SyntaxProblem::TooManyTokens
        } else if token.span.range().len() > limits::NAME_CHARS && is_long_name() {
            SyntaxProblem::NameTooLong
        } else {
            return;
        };
        self.excess = Some(SyntaxError { span: token.span, problem });
    }

    fn track_brackets(&mut self, text: &str, token: Token) {
        let sort = |kind: Kind| OPENERS.iter().position(|&opener| opener == kind);
        if let Some(sort) = sort(token.kind) {
            if token.kind != Kind::OpenAngle
                || self.depths[1] > 0
                || words::expects_system(text, &self.tokens)
            {
                self.depths[sort] += 1;
                if self.excess.is_none() {
                    self.open.push(token);
                }
            }
            return;
        }
        let Some(closed) = token.kind.opener().and_then(sort) else { return };
        if self.depths[closed] > 0 {
            self.depths[closed] -= 1;
            while self.excess.is_none()
                && let Some(inner) = self.open.pop()
                && inner.kind != OPENERS[closed]
            {
                self.unclosed.get_or_insert(inner.span);
                self.depths[sort(inner.kind).unwrap_or(closed)] -= 1;
            }
        } else if token.kind != Kind::CloseAngle && self.excess.is_none() {
            // `f(x]` is a slip, and no reason to wait.
            if let Some(sort) = self.open.pop().and_then(|inner| sort(inner.kind)) {
                self.depths[sort] -= 1;
            }
        }
    }

    /// Runs over names, commas and round brackets, far faster than the lexer would. Only the end
    /// of a command that is past a limit still matters. Returns the bytes passed.
    pub fn skim(&mut self, rest: &str) -> usize {
        for (at, byte) in rest.bytes().enumerate() {
            match byte {
                b'(' => self.depths[0] += 1,
                b')' => self.depths[0] = self.depths[0].saturating_sub(1),
                b' ' => continue,
                b',' | b'\'' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {}
                _ => return at,
            }
            self.last = Some(if byte == b',' { Kind::Comma } else { Kind::Name });
        }
        rest.len()
    }

    /// The command at `span`, with some of the line after it.
    pub fn source(&self, text: &str, span: Span) -> Source {
        let end = span.end as usize;
        let margin = &text[end..text.floor_char_boundary(end + MARGIN)];
        let text = text[..end + margin.find('\n').unwrap_or(margin.len())].to_owned();
        Source { text, span, line: self.line, skipped: self.skipped, ..Source::default() }
    }

    /// Parses it as it stands, which takes its tokens. `resume` brings them back.
    pub fn parse(&mut self, text: &str, names: &dyn Names) -> Parsed {
        let source = self.source(text, self.span());
        let tokens = std::mem::take(&mut self.tokens);
        match self.excess.clone() {
            Some(excess) => refuse(source, tokens, excess, names),
            None => parse(
                source,
                tokens,
                self.unclosed.or(self.open.last().map(|token| token.span)),
                names,
            ),
        }
    }

    /// Reads the tokens in `span` again. Most commands are parsed just once, and so are spared a copy.
    pub fn resume(&mut self, text: &str, span: Span) {
        self.tokens.clear();
        for token in tokens(&text[span.range()]) {
            if !matches!(token.kind, Kind::Comment | Kind::Newline) {
                self.tokens.push(token.moved_by(span.start as usize));
            }
        }
    }
}

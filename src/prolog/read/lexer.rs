//! Prolog's tokens.

use std::borrow::Cow;

use super::literals;
use super::terms::Shape;
use crate::prolog::slip::Slip;
use crate::syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    /// A name in single quotes.
    Quoted,
    Variable,
    Constant(Shape),
    /// Text in double quotes, whose meaning depends on the dialect.
    Text,
    /// One of `([{`.
    Open(u8),
    Close(u8),
    Comma,
    Bar,
    /// The full stop after a sentence.
    End,
    Bad(Slip),
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub span: Span,
    /// As it is written, but without quotes and escapes.
    pub text: Cow<'a, str>,
}

pub struct Lexer<'a> {
    /// It ends where reading is to end.
    text: &'a str,
    pub at: usize,
    /// Whether `%:` counts as a space, as it does among the declarations in a comment.
    pub is_in_comment: bool,
    pub may_quotes_span_lines: bool,
    /// The comments that start with `%:`, up to the ends of their lines.
    pub marked_comments: Vec<Span>,
}

fn is_symbol(c: char) -> bool {
    match c {
        '+' | '-' | '*' | '/' | '\\' | '^' | '<' | '>' | '=' | '~' | ':' | '.' | '?' | '@'
        | '#' | '&' | '$' => true,
        _ => {
            !c.is_ascii()
                && !is_letter(c)
                && !is_space(c)
                && !c.is_control()
                && !"“”‘’„".contains(c)
        }
    }
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric()
        || c == '_'
        || !c.is_ascii() && unicode_normalization::char::is_combining_mark(c)
}

/// Old editors end a file with Ctrl-Z.
fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}' || c == '\x1a'
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c: char| !belongs(c)).unwrap_or(text.len())
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, span: Span) -> Self {
        let mut lexer = Self {
            text: &text[..span.end as usize],
            at: span.start as usize,
            is_in_comment: false,
            may_quotes_span_lines: true,
            marked_comments: Vec::new(),
        };
        if lexer.rest().starts_with("#!") {
            lexer.at += length_while(lexer.rest(), |c| c != '\n');
        }
        lexer
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn advance(&mut self, length: usize) -> Span {
        self.at += length;
        Span { start: (self.at - length) as u32, end: self.at as u32 }
    }

    /// Skips spaces and comments, but for a comment that never ends.
    fn skip_layout(&mut self) {
        loop {
            self.at += length_while(self.rest(), is_space);
            let rest = self.rest();
            match rest.as_bytes() {
                [b'%', b':', ..] if self.is_in_comment => self.at += 2,
                [b'%', ..] => {
                    let span = self.advance(rest.find('\n').unwrap_or(rest.len()));
                    if rest.starts_with("%:") {
                        self.marked_comments.push(span);
                    }
                }
                [b'/', b'*', ..] if let Some(length) = rest[2..].find("*/") => {
                    self.at += length + 4
                }
                _ => return,
            }
        }
    }

    pub fn next_token(&mut self) -> Option<Token<'a>> {
        self.skip_layout();
        let rest = self.rest();
        let first = rest.chars().next()?;
        let (kind, length) = match first {
            '0'..='9' => {
                let (shape, length) = literals::number(rest);
                (Kind::Constant(shape), length)
            }
            _ if first == '_' || first.is_uppercase() => {
                (Kind::Variable, length_while(rest, is_letter))
            }
            _ if is_letter(first) => (Kind::Name, length_while(rest, is_letter)),
            '\'' | '"' | '`' => return Some(self.quoted(first)),
            '{' if rest.starts_with("{|") => match rest.find("|}") {
                Some(end) => (Kind::Constant(Shape::Opaque), end + 2),
                None => (Kind::Bad(Slip::UnclosedBracket), rest.len()),
            },
            '(' | '[' | '{' => (Kind::Open(first as u8), 1),
            ')' => (Kind::Close(b'('), 1),
            ']' => (Kind::Close(b'['), 1),
            '}' => (Kind::Close(b'{'), 1),
            ',' => (Kind::Comma, 1),
            '|' => (Kind::Bar, 1),
            '!' | ';' => (Kind::Name, 1),
            '.' if rest[1..].chars().next().is_none_or(|next| is_space(next) || next == '%') => {
                (Kind::End, 1)
            }
            '/' if rest.starts_with("/*") => (Kind::Bad(Slip::UnclosedComment), rest.len()),
            _ if is_symbol(first) => (Kind::Name, length_while(rest, is_symbol)),
            _ => (Kind::Bad(Slip::Stray), first.len_utf8()),
        };
        Some(Token { kind, span: self.advance(length), text: rest[..length].into() })
    }

    fn quoted(&mut self, quote: char) -> Token<'a> {
        let rest = self.rest();
        let (text, length) = literals::quoted(rest, self.may_quotes_span_lines);
        let (kind, text) = match (text, quote) {
            (Err(slip), _) => (Kind::Bad(slip), rest[..length].into()),
            (Ok(text), '\'') => (Kind::Quoted, text),
            (Ok(text), '"') => (Kind::Text, text),
            (Ok(text), _) => (Kind::Constant(Shape::Codes), text),
        };
        Token { kind, span: self.advance(length), text }
    }
}

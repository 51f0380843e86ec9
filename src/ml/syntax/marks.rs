//! The few tokens whose kind depends on their place: those from textbooks, and those of commands.

use super::token::{Kind, Level, Token, tokens};
use crate::syntax::Span;
use crate::syntax::token::Word;

/// A `lambda` has no more variables than this.
const VARIABLES: usize = 16;

/// Whether the name `lambda` at `at` starts a function, as in `lambda x:bool. x`.
fn starts_function(all: &[Token], at: usize) -> bool {
    let is_bound = all[..at].last().is_some_and(|before| {
        before.kind.ends_operand() || matches!(before.kind, Kind::Let | Kind::Rec | Kind::And)
    });
    let is_variable = |token: &&Token| matches!(token.kind, Kind::Name | Kind::Any);
    let count = all[at + 1..].iter().take(VARIABLES).take_while(is_variable).count();
    let next = all.get(at + 1 + count).map(|token| token.kind);
    !is_bound && count > 0 && matches!(next, Some(Kind::Colon | Kind::Dot | Kind::Array))
}

struct Marker<'a> {
    text: &'a str,
    marked: Vec<Token>,
    open: Vec<Kind>,
    /// While a `λ` waits for its dot: how many brackets were open at it, and whether its type has begun.
    lambda: Option<(usize, bool)>,
}

impl Marker<'_> {
    /// Reads a token again as what stands before its first dot, that dot, and the rest.
    fn split(&mut self, token: Token, dot_kind: Kind) -> Kind {
        let (start, end) = (token.span.start as usize, token.span.end as usize);
        let dot = start + self.text[start..end].find('.').unwrap_or(0);
        self.marked.extend(tokens(&self.text[..dot], start));
        self.marked
            .push(Token { kind: dot_kind, span: Span { start: dot as u32, end: dot as u32 + 1 } });
        self.marked.extend(tokens(&self.text[..end], dot + 1));
        self.marked.last().map_or(dot_kind, |last| last.kind)
    }

    /// `own` is the text of the token at `at`.
    fn kind_of(&self, all: &[Token], at: usize, own: &str, is_command: bool) -> Kind {
        let kind = |at: usize| all.get(at).map(|token| token.kind);
        let is_outermost = is_command && self.open.is_empty();
        match all[at].kind {
            Kind::Name if own == "lambda" && starts_function(all, at) => Kind::Lambda,
            Kind::Name
                if is_outermost
                    && own == "where"
                    && self.marked.last().is_some_and(|last| last.kind.ends_operand()) =>
            {
                Kind::Word(Word::Where)
            }
            Kind::Operator(Level::Comparison) if is_outermost && own == "|-" => Kind::Turnstile,
            Kind::Coerce if is_outermost => Kind::Above,
            Kind::Comma
                if self.open.last() == Some(&Kind::OpenBrace)
                    && kind(at + 1) == Some(Kind::Name)
                    && matches!(kind(at + 2), Some(Kind::Equal | Kind::Colon)) =>
            {
                Kind::FieldComma
            }
            other => other,
        }
    }
}

/// In a command, `where`, `|-` and `:>` have the meaning that they have in the paper's notation.
pub fn mark(text: &str, all: &[Token], is_command: bool) -> Vec<Token> {
    let mut marker =
        Marker { text, marked: Vec::with_capacity(all.len()), open: Vec::new(), lambda: None };
    for (at, &token) in all.iter().enumerate() {
        let own = &text[token.span.range()];
        let mut kind = marker.kind_of(all, at, own, is_command);
        let lambda = marker.lambda.filter(|&(depth, _)| depth == marker.open.len());
        let has_dot = || {
            matches!(kind, Kind::Dot | Kind::Array | Kind::Qualified | Kind::Capital)
                && own.contains('.')
        };
        if lambda.is_some() && has_dot() {
            marker.lambda = None;
            kind = marker.split(token, Kind::LambdaDot);
        } else if kind == Kind::Float
            && marker.marked.last().is_some_and(|last| last.kind == Kind::Dot)
            && own.contains('.')
        {
            // `t.1.2`.
            kind = marker.split(token, Kind::Dot);
        } else {
            marker.marked.push(Token { kind, ..token });
        }
        match (kind, lambda) {
            (Kind::Lambda, _) => marker.lambda = Some((marker.open.len(), false)),
            (Kind::Colon, Some((depth, _))) => marker.lambda = Some((depth, true)),
            (Kind::Arrow, Some((_, false))) => marker.lambda = None,
            _ if kind.is_opener() => marker.open.push(kind),
            _ if kind.is_closer() => _ = marker.open.pop(),
            _ => {}
        }
    }
    marker.marked
}

//! Commands in ML's notation. Those with no type and no term in them are left to the paper's reader.

use super::constants::{bytes, quoted};
use super::ending::cut;
use super::parse::{Failure, parse};
use super::token::{Kind, Token, tokens, tokens_and_comments};
use crate::syntax::token::{self as paper, Word};
use crate::syntax::{Arrival, Cut, Grammar, Names, Parsed, Source, Span, Start};

pub struct Commands;

/// A word has small letters only, as `Var` and `Check` may well be constructors.
fn start_of(text: &str, at: usize) -> Start {
    Start::of(text, at, |span: Span| {
        let is_primed = text[span.end as usize..].starts_with('\'');
        !is_primed && text[span.range()].bytes().all(|byte| byte.is_ascii_lowercase())
    })
}

fn words(start: &Start) -> impl Iterator<Item = Word> + '_ {
    start.words.iter().filter_map(|token| token.kind.word())
}

/// The tokens of a command, from its first word on.
fn command_tokens(text: &str, start: &Start) -> Vec<Token> {
    let mut all = Vec::with_capacity(32);
    for (token, word) in start.words.iter().zip(words(start)) {
        all.push(Token {
            kind: if word == Word::Type { Kind::Type } else { Kind::Word(word) },
            span: token.span,
        });
    }
    let count = all.len();
    all.extend(tokens(text, start.rest.min(text.len())));
    let may_run = matches!(words(start).last(), None | Some(Word::Trace | Word::Step));
    if let Some(first) =
        all.get_mut(count).filter(|first| may_run && &text[first.span.range()] == "run")
    {
        first.kind = Kind::Run;
    }
    all
}

/// The kind of the paper's token that looks most like one of ML's, whose text is `text`.
fn nearest(kind: Kind, text: &str) -> paper::Kind {
    match kind {
        Kind::Name | Kind::Capital | Kind::Qualified | Kind::Tag => paper::Kind::Name,
        Kind::Integer | Kind::Float | Kind::Character | Kind::Text => paper::Kind::Path,
        Kind::Param => paper::Kind::Param,
        Kind::Comment | Kind::Hash => paper::Kind::Comment,
        Kind::OpenParen => paper::Kind::OpenParen,
        Kind::CloseParen => paper::Kind::CloseParen,
        Kind::OpenSquare => paper::Kind::OpenSquare,
        Kind::CloseSquare => paper::Kind::CloseSquare,
        Kind::OpenBrace => paper::Kind::OpenBrace,
        Kind::CloseBrace => paper::Kind::CloseBrace,
        Kind::Colon | Kind::Coerce => paper::Kind::Colon,
        Kind::Arrow => paper::Kind::Arrow,
        Kind::Times => paper::Kind::Times,
        Kind::Comma | Kind::Semicolon | Kind::Dot | Kind::Stray | Kind::Unclosed => {
            paper::Kind::Stray
        }
        Kind::Word(word) => paper::Kind::Word(word),
        Kind::Type | Kind::Of => paper::Kind::Word(Word::Type),
        _ if text.starts_with(char::is_alphabetic) => paper::Kind::Word(Word::Def),
        _ => paper::Kind::Equal,
    }
}

impl Grammar for Commands {
    fn outline(&self, text: &str) -> Vec<paper::Token> {
        let start = start_of(text, 0);
        let rest =
            tokens_and_comments(text, start.rest.min(text.len())).map(|Token { kind, span }| {
                paper::Token { kind: nearest(kind, &text[span.range()]), span }
            });
        start.words.iter().copied().chain(rest).collect()
    }

    fn takes(&self, text: &str, names: &dyn Names) -> bool {
        use Word::*;
        let start = start_of(text, 0);
        let rest = &text[start.rest..];
        let next: Vec<paper::Token> = paper::tokens(rest).take(2).collect();
        let kinds: Vec<paper::Kind> = next.iter().map(|token| token.kind).collect();
        match (words(&start).next(), &kinds[..]) {
            (None, [paper::Kind::Query, ..]) => false,
            (None, _) => true,
            // Who types only a word wants to be told how it goes on.
            (Some(_), [] | [paper::Kind::Newline | paper::Kind::Semicolon, ..]) => false,
            (
                Some(Type),
                [
                    paper::Kind::Name,
                    paper::Kind::OpenParen | paper::Kind::Slash | paper::Kind::Comma,
                ],
            ) => false,
            (Some(Answer), [paper::Kind::Hyphenated, ..]) => false,
            (Some(Answer), [paper::Kind::Name, paper::Kind::Name]) => {
                names.is_type(&rest[next[1].span.range()])
            }
            (Some(Answer), [paper::Kind::Name, paper::Kind::Newline]) => false,
            (Some(word), _) => matches!(
                word,
                Type | Order
                    | Sig
                    | Var
                    | Def
                    | Overload
                    | Literal
                    | Alias
                    | Join
                    | Meet
                    | Drop
                    | Subtype
                    | Solve
                    | Check
                    | Rigid
                    | Infer
                    | Ineq
                    | Nf
                    | Inst
                    | Trace
                    | Step
                    | Bounds
                    | All
                    | Minimal
                    | Ask
                    | Answer
                    | Show
            ),
        }
    }

    fn cut(&self, text: &str, arrival: Arrival) -> Option<Cut> {
        let start = start_of(text, 0);
        cut(text, start.rest, words(&start).last(), arrival)
    }

    fn parse(&self, source: Source) -> Parsed {
        let text = &source.text[..source.span.end as usize];
        let start = start_of(text, source.span.start as usize);
        let (tree, command) = parse(text, &command_tokens(text, &start), true);
        Parsed::in_notation(source, &start, tree, command.map_err(Failure::into_error))
    }

    fn one_line(&self, text: &str) -> String {
        let (mut line, mut end) = (String::with_capacity(text.len()), 0);
        for token in tokens(text, 0) {
            if end < token.span.start && !line.is_empty() {
                line.push(' ');
            }
            match &text[token.span.range()] {
                // A `;;` would look like the end of a phrase to whoever mends a damaged session.
                own if token.kind == Kind::Text && (own.contains('\n') || own.contains(";;")) => {
                    line += &quoted(&bytes(own), '"').replace(';', "\\059")
                }
                own => line += own,
            }
            end = token.span.end;
        }
        line
    }
}

//! From the tokens of one phrase or command to its trees, or to what is wrong with them.

use lalrpop_util::ParseError;

use super::ast::Ast;
use super::grammar::CommandParser;
use super::marks::mark;
use super::token::{Kind, Token};
use crate::limits;
use crate::render::page::words::series;
use crate::syntax::tree::{Command, Tree};
use crate::syntax::{Span, SyntaxError, SyntaxProblem};

/// The tokens that a message may say are missing, most telling first.
const WANTED: [&str; 14] =
    [")", "]", "}", "end", "done", "then", "with", "do", "in", "->", "λ.", "=", "to", ":"];

pub enum Failure {
    Syntax(SyntaxError),
    /// A part of OCaml that is not read, with what it is called.
    Unsupported(Span, &'static str),
}

impl Failure {
    pub fn into_error(self) -> SyntaxError {
        match self {
            Self::Syntax(error) => error,
            Self::Unsupported(span, what) => {
                worded(span, not_read(what), Some("`help ml` lists what is"))
            }
        }
    }
}

pub fn not_read(what: &str) -> String {
    format!("{what} are not part of this ML")
}

fn worded(span: Span, message: String, note: Option<&str>) -> SyntaxError {
    SyntaxError { span, problem: SyntaxProblem::Worded(message, note.map(str::to_owned)) }
}

/// What the token at `at` is a sign of, if that is a part of OCaml which is not read.
fn unsupported(text: &str, all: &[Token], at: usize) -> Option<&'static str> {
    let before = |back: usize| at.checked_sub(back).map(|at| all[at].kind);
    Some(match all[at].kind {
        Kind::Module | Kind::Structure => "modules",
        Kind::Array | Kind::Dot if before(1) == Some(Kind::Capital) => "modules",
        Kind::Class | Kind::Object => "classes",
        Kind::Hash if at > 0 => "classes",
        Kind::Hash => "directives",
        Kind::Array => "arrays",
        Kind::Mutable | Kind::Store => "mutable fields",
        Kind::Labelled => "labelled arguments",
        Kind::Exception if before(1) == Some(Kind::Let) => "local exceptions",
        Kind::Type if matches!(before(1), Some(Kind::OpenParen | Kind::Colon)) => {
            "locally abstract types"
        }
        Kind::Dot if before(1) == Some(Kind::Param) => "quantified types",
        Kind::Colon if all[0].kind == Kind::Type && before(1) == Some(Kind::Capital) => {
            "generalised data types"
        }
        Kind::Unsupported => match &text[all[at].span.range()] {
            "lazy" => "lazy values",
            "external" => "external functions",
            "private" | "constraint" | "nonrec" => "type declarations of this kind",
            "[%" => "extensions",
            own if own.starts_with(|c: char| c.is_ascii_digit()) => "sized integers",
            _ => "binding operators",
        },
        _ => return None,
    })
}

/// A note on a slip that would explain why the token at `at` is unexpected.
fn advice(text: &str, all: &[Token], at: usize) -> Option<&'static str> {
    let before = |back: usize| at.checked_sub(back).map(|at| all[at].kind);
    let has = |kind: Kind| all[..at].iter().any(|token| token.kind == kind);
    match all.get(at).map(|token| token.kind) {
        Some(Kind::Else) if has(Kind::Semicolon) => {
            Some("a `;` ends an `if`; several terms in one branch stand between `begin` and `end`")
        }
        Some(Kind::Stray) if text[all[at].span.start as usize..].starts_with(['\'', '“', '”']) => {
            Some("a string stands in straight double quotes, and one character in single quotes")
        }
        Some(Kind::Fun | Kind::Function | Kind::If | Kind::Match)
            if before(1).is_some_and(Kind::ends_operand) =>
        {
            Some("as an argument, such a term stands in brackets")
        }
        _ if matches!(before(1), Some(Kind::Let | Kind::Rec)) && at < all.len() => {
            Some("a name starts with a small letter, and is no keyword")
        }
        _ => None,
    }
}

/// The innermost bracket that is open before the token at `at`.
fn open_bracket(all: &[Token], at: usize) -> Option<Token> {
    let mut open = Vec::new();
    for &token in &all[..at] {
        if token.kind.is_opener() {
            open.push(token);
        } else if token.kind.is_closer() {
            open.pop();
        }
    }
    open.pop()
}

fn explain(text: &str, all: &[Token], at: usize, expected: &[String]) -> SyntaxError {
    let is_expected = |own: &str| expected.iter().any(|name| name.trim_matches('"') == own);
    let is_bare = all.first().is_none_or(|first| first.kind != Kind::Let);
    let mut wanted: Vec<String> = Vec::new();
    for own in WANTED.into_iter().filter(|own| is_expected(own)) {
        // Where a term may go on, `=` and `:` are only two more ways to do so.
        if !(["=", ":"].contains(&own) && is_expected("*"))
            && (own != "in" || is_bare || at == all.len())
        {
            wanted.push(format!("`{}`", own.trim_start_matches('λ')));
        }
    }
    let wanted = match () {
        _ if is_expected("if") => "; expected a term".to_owned(),
        _ if !wanted.is_empty() => format!("; expected {}", series(wanted.iter().take(3), "or")),
        _ if is_expected("parameter") => "; expected a type".to_owned(),
        _ if is_expected("_") => "; expected a pattern".to_owned(),
        _ => String::new(),
    };
    let spelled = |token: Token| {
        text[token.span.range()]
            .lines()
            .next()
            .unwrap_or_default()
            .chars()
            .take(30)
            .collect::<String>()
    };
    let end = all.last().map_or(0, |last| last.span.end);
    let (span, message) = match (all.get(at), open_bracket(all, at)) {
        (Some(&token), _) if token.kind == Kind::Unclosed => {
            let what = if spelled(token).starts_with('(') { "comment" } else { "string" };
            (token.span, format!("this {what} has no end"))
        }
        (Some(&token), _) => (token.span, format!("unexpected `{}`{wanted}", spelled(token))),
        (None, Some(open)) if !is_expected("if") => {
            (open.span, format!("this `{}` is never closed", spelled(open)))
        }
        (None, _) => (Span { start: end, end }, format!("the phrase ends too early{wanted}")),
    };
    worded(span, message, advice(text, all, at))
}

/// The trees have their spans in `text`, and the first has the second as its foreign part.
pub fn parse(text: &str, tokens: &[Token], is_command: bool) -> (Tree, Result<Command, Failure>) {
    let (mut tree, mut ast) = (Tree::default(), Ast::default());
    if let Some(token) = tokens.get(limits::TOKENS) {
        return (
            tree,
            Err(Failure::Syntax(SyntaxError {
                span: token.span,
                problem: SyntaxProblem::TooManyTokens,
            })),
        );
    }
    let is_phrase =
        tokens.first().is_some_and(|first| matches!(first.kind, Kind::Let | Kind::Type));
    let all = mark(text, tokens, is_command && !is_phrase);
    ast.terms.reserve(all.len() * 2 / 3);
    let stream = all.iter().map(|token| Ok((token.span.start, token.kind, token.span.end)));
    let (start, expected) = match CommandParser::new().parse(&mut tree, &mut ast, stream) {
        Ok(command) => {
            tree.foreign = Some(Box::new(ast));
            return (tree, Ok(*command));
        }
        Err(ParseError::UnrecognizedToken { token, expected }) => (token.0, expected),
        Err(ParseError::ExtraToken { token }) => (token.0, Vec::new()),
        Err(ParseError::UnrecognizedEof { expected, .. }) => (u32::MAX, expected),
        Err(ParseError::InvalidToken { location }) => (location, Vec::new()),
    };
    let at = all.partition_point(|token| token.span.start < start);
    let refused = (0..all.len())
        .find_map(|at| Some(Failure::Unsupported(all[at].span, unsupported(text, &all, at)?)));
    (tree, Err(refused.unwrap_or_else(|| Failure::Syntax(explain(text, &all, at, &expected)))))
}

/// The terms of a command that this notation has read.
pub fn ast_of(tree: &Tree) -> Option<&Ast> {
    tree.foreign.as_ref()?.downcast_ref()
}

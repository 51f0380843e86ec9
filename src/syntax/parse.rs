//! Parses one statement: finds its special words, and runs the LALRPOP parser on the rest.

use std::cell::RefCell;
use std::sync::Arc;

use lalrpop_util::ParseError;

use super::grammar::CommandParser;
use super::hints::{self, Hint};
use super::parsed::{Early, Parsed};
use super::reader::{Reader, Statement};
use super::refine::{Names, refine};
use super::source::{Source, SyntaxError, SyntaxProblem};
use super::token::{Kind, Span, Token, Word};
use super::tree::{Command, Tree};
use super::words::{mark_inner_words, mark_leading_words};

type Failure = ParseError<u32, Kind, std::convert::Infallible>;

const EARLY_BYTES: usize = 1 << 16;

/// The short forms of other prompts, after a `:`.
const SHORT: [(&str, Word); 9] = [
    ("t", Word::Check),
    ("type", Word::Check),
    ("i", Word::Show),
    ("l", Word::Load),
    ("r", Word::Reload),
    ("h", Word::Help),
    ("?", Word::Help),
    ("q", Word::Quit),
    ("info", Word::Show),
];

impl Parsed {
    /// A command that we wrote ourselves, which is never a bare term.
    pub fn of(text: &str) -> Option<Self> {
        Reader::first(text).map(|statement| parse(statement, &()))
    }
}

/// Answers that no name is declared, and keeps the names.
#[derive(Default)]
struct Asked(RefCell<Vec<Box<str>>>);

impl Names for Asked {
    fn is_symbol(&self, name: &str) -> bool {
        self.0.borrow_mut().push(name.into());
        false
    }

    fn is_type(&self, name: &str) -> bool {
        self.is_symbol(name)
    }
}

/// Gives `parse` a head start, unless the command is too long to hold twice.
pub(super) fn parse_early(statement: &mut Statement) {
    if statement.source.text.len() <= EARLY_BYTES {
        let asked = Asked::default();
        let parsed = parse(statement.clone(), &asked);
        statement.early = Some(Box::new(Early { parsed, asked: asked.0.into_inner() }));
    }
}

pub fn parse(statement: Statement, names: &dyn Names) -> Parsed {
    let Statement { mut source, mut tokens, excess, unclosed, early } = statement;
    let is_declared = |name: &str| names.is_symbol(name) || names.is_type(name);
    if let Some(early) = early.filter(|early| !early.asked.iter().any(|name| is_declared(name))) {
        // Since then, the source has been told its file and whether it is presented.
        source.spelling = early.parsed.source.spelling;
        return Parsed { source: Arc::new(source), ..early.parsed };
    }
    let start = mark_leading_words(&source.text, &mut tokens).min(tokens.len());
    // In `full(x)`, the word may be a symbol's name.
    let is_symbol = |&at: &usize| {
        tokens[at].kind.word().is_some()
            && can_start_term(&source, &tokens[at..])
            && names.is_symbol(source.slice(tokens[at].span))
    };
    let start = (0..start).find(is_symbol).unwrap_or(start);
    let place_of =
        |word: Word| tokens[..start].iter().position(|token| token.kind == Kind::Word(word));
    let expected =
        place_of(Word::Expect).filter(|_| start < tokens.len()).map(|at| tokens[at + 1].span);
    let full = place_of(Word::Full).is_some();
    tokens.drain(..start);
    let proper = Span {
        start: tokens.first().map_or(source.span.end, |token| token.span.start),
        ..source.span
    };
    expand_short_form(&source, &mut tokens);

    let mut tree = Tree::with_capacity(tokens.len() / 2);
    let command = match excess {
        Some(excess) => Err(excess),
        None => Ok(command_or_term(&source, &mut tree, &mut tokens, names)),
    };
    source.spelling = tree.spelling;
    let word = tokens.first().and_then(|token| token.kind.word());
    let command = match command {
        Ok(parsed) => parsed.map_err(|failure| explain(&source, &tokens, unclosed, failure)),
        Err(excess) => Err((excess, None)),
    };
    Parsed { source: Arc::new(source), tree, expected, full, word, proper, command }
}

/// Whether what follows the word that `tokens` start with could follow a name in a term.
fn can_start_term(source: &Source, tokens: &[Token]) -> bool {
    match tokens[1..] {
        [] => true,
        // `:t` is a command.
        [colon, next, ..] if colon.kind == Kind::Colon && colon.span.end == next.span.start => {
            short_form(source.slice(next.span)).is_none()
        }
        [next, ..] => {
            matches!(next.kind, Kind::OpenParen | Kind::Colon)
                || Word::among(&[Word::Where], source.slice(next.span)).is_some()
        }
    }
}

/// How a command starts, if it may be a term with no `check` before it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    /// As only a term does, so it is at fault as a term if it does not parse.
    Term,
    /// As a slip or a command does too.
    Doubtful,
}

/// A term needs no `check` if it starts with a declared symbol or with notation.
fn opening(source: &Source, tokens: &[Token], names: &dyn Names) -> Option<Opening> {
    let (first, text) = (tokens.first()?, |token: &Token| source.slice(token.span));
    let own = text(first);
    if names.is_symbol(own) {
        return Some(if first.kind.word().is_some() { Opening::Doubtful } else { Opening::Term });
    } else if own.starts_with(|c: char| c.is_ascii_digit() || "λ[\"".contains(c)) || own == "if" {
        return Some(Opening::Term);
    }
    let relates = |token: &Token| matches!(token.kind, Kind::Below | Kind::Above);
    match first.kind {
        Kind::OpenParen if !tokens.iter().any(relates) => Some(Opening::Term),
        Kind::OpenParen | Kind::OpenBrace | Kind::Lambda => Some(Opening::Doubtful),
        Kind::Name if ["let", "fun", "new"].contains(&own) => Some(Opening::Doubtful),
        // `-- text` is meant as a comment, and `!help` as a command.
        Kind::Minus | Kind::Bang => {
            let second = tokens.get(1)?;
            // And `- b` is the rest of the line before.
            let is_spaced = first.kind == Kind::Minus && first.span.end < second.span.start;
            let is_slip = is_spaced
                || second.kind == Kind::Minus
                || Word::among(Word::COMMANDS, text(second)).is_some();
            (!is_slip).then_some(Opening::Doubtful)
        }
        _ => None,
    }
}

/// `tokens` become those of the reading that is taken.
fn command_or_term(
    source: &Source,
    tree: &mut Tree,
    tokens: &mut Vec<Token>,
    names: &dyn Names,
) -> Result<Command, Failure> {
    let Some(opening) = opening(source, tokens, names) else {
        join_bare_path(source, tokens);
        return run(&source.text, tree, tokens, names);
    };
    let (first, goes_on_as_term) = (tokens[0], can_start_term(source, tokens));
    let check =
        Token { kind: Kind::Word(Word::Check), span: Span { end: first.span.start, ..first.span } };
    let as_name = |&token: &Token| match token.kind {
        Kind::Word(_) => Token { kind: Kind::Name, ..token },
        _ => token,
    };
    let mut term: Vec<Token> = [check].into_iter().chain(tokens.iter().map(as_name)).collect();

    // `consult /a/b` would parse as a division.
    let is_path = join_bare_path(source, tokens) && !goes_on_as_term;
    let prevails =
        is_path || first.kind.word().is_some_and(|word| Word::PREVAILING.contains(&word));
    let as_command = run(&source.text, tree, tokens, names);
    if as_command.is_ok() && prevails {
        return as_command;
    }
    let as_term = run(&source.text, tree, &mut term, names);
    if as_term.is_err() && opening == Opening::Doubtful {
        return as_command;
    }
    *tokens = term;
    as_term
}

fn run(
    text: &str,
    tree: &mut Tree,
    tokens: &mut Vec<Token>,
    names: &dyn Names,
) -> Result<Command, Failure> {
    refine(text, tokens, names);
    mark_inner_words(text, tokens);
    let stream = tokens.iter().map(|token| Ok((token.span.start, token.kind, token.span.end)));
    CommandParser::new().parse(tree, stream).map(|command| *command)
}

/// The command that `text` stands for after a `:`.
fn short_form(text: &str) -> Option<Word> {
    let short = SHORT.iter().find(|(short, _)| *short == text).map(|&(_, word)| word);
    short.or_else(|| Word::among(Word::COMMANDS, text))
}

/// `:t x` is `check x`, and `?` is `help`.
fn expand_short_form(source: &Source, tokens: &mut Vec<Token>) {
    let text = |token: &Token| source.slice(token.span);
    match &tokens[..] {
        [first, ..] if text(first) == "?" => tokens[0].kind = Kind::Word(Word::Help),
        [colon, second, ..] if colon.kind == Kind::Colon && colon.span.end == second.span.start => {
            if let Some(word) = short_form(text(second)) {
                let span = colon.span.to(second.span);
                tokens.remove(0);
                mark_leading_words(&source.text, tokens);
                tokens[0] = Token { kind: Kind::Word(word), span };
            }
        }
        _ => {}
    }
}

/// A path after `load` needs no quotes. Says whether there is such a path.
fn join_bare_path(source: &Source, tokens: &mut Vec<Token>) -> bool {
    let [Token { kind: Kind::Word(Word::Load | Word::Consult), .. }, first, ..] = tokens[..] else {
        return false;
    };
    let span = first.span.to(tokens[tokens.len() - 1].span);
    let is_bare = !source.slice(span).contains(['"', '“', '”', '„', '\n']);
    if is_bare {
        tokens.splice(1.., [Token { kind: Kind::Path, span }]);
    }
    is_bare
}

fn explain(
    source: &Source,
    tokens: &[Token],
    unclosed: Option<Span>,
    failure: Failure,
) -> (SyntaxError, Option<Hint>) {
    let (found, expected) = match failure {
        ParseError::UnrecognizedToken { token, expected } => (Some((token.0, token.2)), expected),
        ParseError::ExtraToken { token } => (Some((token.0, token.2)), Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::InvalidToken { location } => (Some((location, location)), Vec::new()),
    };
    let at = found.map_or(tokens.len(), |found| {
        tokens.partition_point(|token| (token.span.start, token.span.end) < found)
    });
    let hint = hints::hint(source, tokens, at);
    let (at, expected) = match hint.as_ref().and_then(|hint| hint.culprit) {
        Some(sign) if sign != at => (sign, vec!["\"<=\"".to_owned()]),
        _ => (at, expected),
    };
    // The bracket is to blame unless something else is wrong on the line where it opens.
    let unclosed = unclosed.filter(|open| {
        tokens.get(at).is_none_or(|token| {
            let between = source.text.get(open.start as usize..token.span.start as usize);
            between.is_some_and(|between| {
                token.kind.opener().is_some() || hint.is_none() && between.contains('\n')
            })
        })
    });
    let (span, problem) = match (unclosed, tokens.get(at)) {
        (Some(span), _) => return (SyntaxError { span, problem: SyntaxProblem::Unclosed }, None),
        (_, None) => {
            (Span { start: source.span.end, ..source.span }, SyntaxProblem::EndsEarly(expected))
        }
        (_, Some(token)) if token.kind == Kind::Stray => (token.span, SyntaxProblem::Stray),
        (_, Some(token)) if at == 0 && token.kind.word().is_none() => {
            (token.span, SyntaxProblem::UnknownCommand)
        }
        (_, Some(token)) => (token.span, SyntaxProblem::Unexpected(expected)),
    };
    (SyntaxError { span, problem }, hint)
}

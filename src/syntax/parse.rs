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

/// A term needs no `check` if it starts with a declared symbol or with notation. `tokens` become
/// those of the reading that is taken.
fn command_or_term(
    source: &Source,
    tree: &mut Tree,
    tokens: &mut Vec<Token>,
    names: &dyn Names,
) -> Result<Command, Failure> {
    let first = tokens.first().copied().filter(|first| {
        let text = source.slice(first.span);
        let is_number = text.starts_with(|c: char| c.is_ascii_digit());
        names.is_symbol(text) || is_number || text.starts_with(['λ', '[', '"']) || text == "if"
    });
    let Some(first) = first else { return run(&source.text, tree, tokens, names) };
    let check =
        Token { kind: Kind::Word(Word::Check), span: Span { end: first.span.start, ..first.span } };
    let word = first.kind.word();
    let own = Token { kind: if word.is_some() { Kind::Name } else { first.kind }, ..first };
    let mut term = [&[check, own], &tokens[1..]].concat();
    let as_command = run(&source.text, tree, tokens, names);
    let yields = word.is_some_and(|word| Word::YIELDING.contains(&word));
    if as_command.is_ok() && !yields {
        return as_command;
    }
    let as_term = run(&source.text, tree, &mut term, names);
    // `zero : nat` may be meant as a declaration, but only declared symbols come here.
    if as_term.is_err() && word.is_some() {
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

/// `:t x` is `check x`, `?` is `help`, and a path after `load` needs no quotes.
fn expand_short_form(source: &Source, tokens: &mut Vec<Token>) {
    let text = |token: &Token| source.slice(token.span);
    match &tokens[..] {
        [first, ..] if text(first) == "?" => tokens[0].kind = Kind::Word(Word::Help),
        [colon, second, ..] if colon.kind == Kind::Colon && colon.span.end == second.span.start => {
            let short =
                SHORT.iter().find(|(short, _)| *short == text(second)).map(|&(_, word)| word);
            if let Some(word) = short.or_else(|| Word::among(Word::COMMANDS, text(second))) {
                let span = colon.span.to(second.span);
                tokens.remove(0);
                mark_leading_words(&source.text, tokens);
                tokens[0] = Token { kind: Kind::Word(word), span };
            }
        }
        _ => {}
    }
    if let [load, first, rest @ ..] = &tokens[..]
        && matches!(load.kind, Kind::Word(Word::Load | Word::Consult))
    {
        let span = rest.last().map_or(first.span, |last| first.span.to(last.span));
        if !source.slice(span).contains(['"', '“', '”', '„', '\n']) {
            tokens.splice(1.., [Token { kind: Kind::Path, span }]);
        }
    }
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

//! Parses one statement: finds its command words, and runs the LALRPOP parser on the rest.

use lalrpop_util::ParseError;

use super::grammar::CommandParser;
use super::token::{Kind, Token, Word};
use super::tree::{Command, Tree};
use super::{Source, Span, Statement, hints};

#[derive(Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub problem: SyntaxProblem,
    /// The form that was probably meant, as a sentence.
    pub hint: Option<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum SyntaxProblem {
    UnknownCommand,
    Stray,
    Unclosed,
    /// With the grammar's names for the tokens that could have come instead.
    Unexpected(Vec<String>),
    EndsEarly(Vec<String>),
    TooDeep,
    TooManyTokens,
    NameTooLong,
}

pub struct Parsed {
    pub source: Source,
    pub tree: Tree,
    /// The verdict after `expect`.
    pub expected: Option<Span>,
    pub full: bool,
    /// The word that starts the command proper.
    pub word: Option<Word>,
    /// Where the last command word starts: in `trace solve …`, at `solve`.
    pub last_word: u32,
    pub command: Result<Command, SyntaxError>,
}

/// Marks the command words among the tokens of one command, and returns the index of the first
/// token after `expect VERDICT` and `full`.
pub fn command_position(text: &str, tokens: &mut [Token]) -> usize {
    let count = tokens.len();
    let last_is_after_path = count > 1 && tokens[count - 2].kind == Kind::Path;
    let mut mark = |at: usize, words: &[Word]| {
        let token = tokens.get_mut(at).filter(|token| token.kind == Kind::Name)?;
        let word = Word::among(words, &text[token.span.range()])?;
        token.kind = Kind::Word(word);
        Some(word)
    };
    let mut start = usize::from(mark(0, &[Word::Full]).is_some());
    if mark(start, &[Word::Expect]).is_some() {
        start += 2;
        start += usize::from(start == 2 && mark(start, &[Word::Full]).is_some());
    }
    match mark(start, Word::COMMANDS) {
        Some(Word::Show) if count > start + 2 => mark(start + 1, &[Word::Type]),
        word => mark(start + 1, word.map_or(&[], Word::followers)),
    };
    if last_is_after_path {
        mark(count - 1, &[Word::Force]);
    }
    start
}

pub fn parse(statement: Statement) -> Parsed {
    let Statement { source, mut tokens, excess, unclosed } = statement;
    let start = command_position(&source.text, &mut tokens);
    let (prefix, tokens) = tokens.split_at(start.min(tokens.len()));
    let place_of = |word: Word| prefix.iter().position(|token| token.kind == Kind::Word(word));
    let expected = place_of(Word::Expect)
        .filter(|_| !tokens.is_empty())
        .and_then(|at| prefix.get(at + 1))
        .map(|token| token.span);
    let word = tokens
        .first()
        .and_then(|token| if let Kind::Word(word) = token.kind { Some(word) } else { None });

    let words = tokens.iter().take_while(|token| matches!(token.kind, Kind::Word(_)));
    let last_word = words.last().map_or(source.span.start, |token| token.span.start);

    let mut tree = Tree::default();
    let command = match excess {
        Some(error) => Err(error),
        None => {
            let stream =
                tokens.iter().map(|token| Ok((token.span.start, token.kind, token.span.end)));
            let parsed = CommandParser::new().parse(&mut tree, stream);
            parsed
                .map(|command| *command)
                .map_err(|error| explain(&source, tokens, unclosed, error))
        }
    };
    Parsed {
        source,
        tree,
        expected,
        full: place_of(Word::Full).is_some(),
        word,
        last_word,
        command,
    }
}

fn explain(
    source: &Source,
    tokens: &[Token],
    unclosed: Option<Span>,
    error: ParseError<u32, Kind, std::convert::Infallible>,
) -> SyntaxError {
    let (found, expected) = match error {
        ParseError::UnrecognizedToken { token, expected } => (Some(token.0), expected),
        ParseError::ExtraToken { token } => (Some(token.0), Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::InvalidToken { location } => (Some(location), Vec::new()),
    };
    let at = found
        .map_or(tokens.len(), |start| tokens.partition_point(|token| token.span.start < start));
    let hint = hints::hint(source, tokens, at);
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
        (Some(span), _) => {
            return SyntaxError { span, problem: SyntaxProblem::Unclosed, hint: None };
        }
        (_, None) => (
            Span { start: source.span.end, end: source.span.end },
            SyntaxProblem::EndsEarly(expected),
        ),
        (_, Some(token)) if token.kind == Kind::Stray => (token.span, SyntaxProblem::Stray),
        (_, Some(token)) if at == 0 && !matches!(token.kind, Kind::Word(_)) => {
            (token.span, SyntaxProblem::UnknownCommand)
        }
        (_, Some(token)) => (token.span, SyntaxProblem::Unexpected(expected)),
    };
    SyntaxError { span, problem, hint }
}

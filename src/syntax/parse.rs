//! Parses the tokens of one command, and says whether they are all of it.

use std::sync::Arc;

use lalrpop_util::ParseError;

use super::Names;
use super::commands::CommandParser;
use super::hints::{self, Hint};
use super::parsed::{Extent, Parsed};
use super::source::{Source, SyntaxError, SyntaxProblem};
use super::token::{Kind, Span, Token, Word};
use super::tree::{Command, Tree};
use super::words::{self, Opening, Prefixes};

type Failure = ParseError<u32, Kind, std::convert::Infallible>;

/// One way to read some tokens.
struct Reading {
    /// With their words marked.
    tokens: Vec<Token>,
    tree: Tree,
    command: Result<Box<Command>, Failure>,
    extent: Extent,
}

/// `unclosed` is the innermost bracket that was left open.
pub fn parse(
    mut source: Source,
    mut tokens: Vec<Token>,
    unclosed: Option<Span>,
    names: &dyn Names,
) -> Parsed {
    let (Prefixes { expected, full }, proper) = prefixes(&source, &mut tokens, names);
    let Reading { tokens, tree, command, extent } = command_or_term(&source.text, tokens, names);
    source.spelling = tree.spelling;
    let word = tokens.first().and_then(|token| token.kind.word());
    let has_term = has_term(&tokens);
    let command = match command {
        Ok(command) => Ok(*command),
        Err(failure) => Err(explain(&source, &tokens, unclosed, failure)),
    };
    Parsed {
        source: Arc::new(source),
        tree,
        expected,
        full,
        word,
        proper,
        command,
        extent,
        has_term,
    }
}

/// For a command that is past a limit, of which `tokens` are the start.
pub fn refuse(
    source: Source,
    mut tokens: Vec<Token>,
    excess: SyntaxError,
    names: &dyn Names,
) -> Parsed {
    let (Prefixes { expected, full }, proper) = prefixes(&source, &mut tokens, names);
    Parsed {
        source: Arc::new(source),
        tree: Tree::default(),
        expected,
        full,
        word: tokens.first().and_then(|token| token.kind.word()),
        proper,
        command: Err((excess, None)),
        extent: Extent::Faulty,
        has_term: false,
    }
}

/// Also returns the span of the command proper.
fn prefixes(source: &Source, tokens: &mut Vec<Token>, names: &dyn Names) -> (Prefixes, Span) {
    let prefixes = words::take_prefixes(&source.text, tokens, names);
    let start = tokens.first().map_or(source.span.end, |token| token.span.start);
    (prefixes, Span { start, ..source.span })
}

/// Reads them as a command, or as a term with no `check` before it.
fn command_or_term(text: &str, mut tokens: Vec<Token>, names: &dyn Names) -> Reading {
    let Some(opening) = words::opening(text, &tokens, names) else {
        words::join_bare_path(text, &mut tokens);
        return read(text, tokens, names);
    };
    let (first, goes_on_as_term) = (tokens[0], words::can_start_term(text, &tokens));
    let mut term = vec![Token {
        kind: Kind::Word(Word::Check),
        span: Span { end: first.span.start, ..first.span },
    }];
    for &token in &tokens {
        term.push(if token.kind.word().is_some() {
            Token { kind: Kind::Name, ..token }
        } else {
            token
        });
    }
    if opening == Opening::Term {
        return read(text, term, names);
    }

    // `consult /a/b` would parse as a division.
    let is_path = words::join_bare_path(text, &mut tokens) && !goes_on_as_term;
    let prevails =
        is_path || first.kind.word().is_some_and(|word| Word::PREVAILING.contains(&word));
    let mut as_command = read(text, tokens, names);
    if as_command.command.is_ok() && prevails {
        return as_command;
    }
    let as_term = read(text, term, names);
    if as_term.command.is_ok() {
        return as_term;
    }
    if as_command.extent == Extent::Faulty {
        // `let x = 1` is more often a slip for `def` than the start of a term.
        let is_slip = as_term.extent == Extent::InTerm
            && Word::Let.is(&text[first.span.range()])
            && as_term.tokens.last().is_some_and(|last| last.kind.ends_operand())
            && inner_words(&as_term.tokens).all(|word| matches!(word, Word::Let | Word::Rec));
        as_command.extent =
            if is_slip { Extent::Doubtful { is_likely: false } } else { as_term.extent };
    }
    as_command
}

fn read(text: &str, mut tokens: Vec<Token>, names: &dyn Names) -> Reading {
    words::refine(text, &mut tokens, names);
    let unanswered = words::mark_inner_words(text, &mut tokens);
    let (mut tree, mut command) = run(&tokens);
    if command.is_err() && has_term(&tokens) {
        if let Some(other) = words::with_outer_ifs(text, &tokens)
            && let (tree, command @ Ok(_)) = run(&other)
        {
            return Reading {
                tokens: other,
                tree,
                command,
                extent: Extent::Doubtful { is_likely: false },
            };
        } else if words::mark_unanswered(text, &mut tokens, &unanswered) {
            (tree, command) = run(&tokens);
        }
    }
    let ends_in_let = tokens.last().is_some_and(|last| words::is_spelled(text, last, Word::Let));
    let extent = match (&command, unanswered.last()) {
        (Ok(_), Some(&at)) if has_term(&tokens) => {
            Extent::Doubtful { is_likely: is_likely_conditional(&tokens, at) }
        }
        (Ok(_), _) if ends_in_let && has_term(&tokens) => Extent::Doubtful { is_likely: false },
        (Ok(_), _) => Extent::Whole,
        (Err(ParseError::UnrecognizedEof { .. }), _) => extent_of_unfinished(&tokens),
        // The slip may be none, as `λx` is a name until its dot has come.
        (Err(_), _) if has_term(&tokens) && awaits_word(&tokens) => Extent::InTerm,
        (Err(_), _) => Extent::Faulty,
    };
    Reading { tokens, tree, command, extent }
}

fn run(tokens: &[Token]) -> (Tree, Result<Box<Command>, Failure>) {
    let mut tree = Tree::default();
    if has_term(tokens) {
        tree.terms.reserve(tokens.len() / 2);
    }
    let stream = tokens.iter().map(|token| Ok((token.span.start, token.kind, token.span.end)));
    let command = CommandParser::new().parse(&mut tree, stream);
    (tree, command)
}

fn has_term(tokens: &[Token]) -> bool {
    tokens.iter().map_while(|token| token.kind.word()).any(|word| Word::WITH_TERM.contains(&word))
}

/// The words that are no command's.
fn inner_words(tokens: &[Token]) -> impl Iterator<Item = Word> {
    tokens
        .iter()
        .filter_map(|token| token.kind.word())
        .filter(|word| !Word::COMMANDS.contains(word))
}

/// Whether a `let` lacks its `in`, or an `if` its `else`.
fn awaits_word(tokens: &[Token]) -> bool {
    let count = |words: [Word; 2]| inner_words(tokens).filter(|word| words.contains(word)).count();
    count([Word::Let, Word::If]) > count([Word::In, Word::Else])
}

fn extent_of_unfinished(tokens: &[Token]) -> Extent {
    let last = tokens.last().map_or(Kind::Newline, |token| token.kind);
    let is_in_term =
        last.is_operator() || last == Kind::Dot || inner_words(tokens).next().is_some();
    if last == Kind::Word(Word::Where) || is_in_term && has_term(tokens) {
        Extent::InTerm
    } else if tokens.iter().all(|token| token.kind.word().is_some()) {
        // Who types only `sig` wants to be told how it goes on.
        Extent::Faulty
    } else {
        Extent::Unfinished
    }
}

/// Whether the `if` at `at`, which parses as a name, is rather meant to get a `then`. To wait in vain only
/// delays a query, but not to wait would define another function.
fn is_likely_conditional(tokens: &[Token], at: usize) -> bool {
    let [before, own, next, rest @ ..] = &tokens[at - 1..] else { return false };
    let is_definition = tokens[..at].iter().any(|token| token.kind == Kind::Word(Word::Def));
    let starts_condition = match next.kind {
        Kind::OpenParen => is_definition || own.span.end < next.span.start,
        kind => kind == Kind::Minus,
    };
    starts_condition && before.kind != Kind::Word(Word::Def) && inner_words(rest).next().is_none()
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

//! How a command starts: with its words, with a short form of one, or as a bare term.

use crate::syntax::Names;
use crate::syntax::token::{Kind, Span, Token, Word, tokens};

/// No command has more words at its start than `expect VERDICT full trace rigid check`.
const LEADING_WORDS: usize = 6;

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

/// Marks the words that say which command it is, and returns the index of the first token after
/// `expect VERDICT` and `full`.
pub fn mark_leading_words(text: &str, tokens: &mut [Token]) -> usize {
    let count = tokens.len();
    let last_is_after_path = count > 1 && tokens[count - 2].kind == Kind::Path;
    let ends_in_prolog = tokens.last().is_some_and(|token| token.kind == Kind::Prolog);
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
    let (mut at, mut word) = (start + 1, mark(start, Word::COMMANDS));
    match word {
        Some(Word::Show) if count > start + 2 => _ = mark(at, &[Word::Type, Word::Order]),
        Some(Word::Rename) if count > start + 3 => {
            let has_to = count > start + 4 || mark(at, Word::SORTS).is_none();
            mark(at, if count > start + 4 { Word::SORTS } else { &[] });
            mark(count - 2, if has_to { &[Word::To] } else { &[] });
        }
        Some(Word::Ineq) if ends_in_prolog => _ = mark(at, &[Word::Clause]),
        Some(Word::Drop | Word::Export) => _ = mark(at, word.map_or(&[], Word::followers)),
        _ => {
            while let Some(next) = word.and_then(|word| mark(at, word.followers())) {
                (at, word) = (at + 1, Some(next));
            }
        }
    }
    if last_is_after_path {
        mark(count - 1, &[Word::Force]);
    }
    start
}

/// What stands before the command proper.
pub struct Prefixes {
    /// The verdict after `expect`.
    pub expected: Option<Span>,
    pub full: bool,
}

/// Leaves just the command proper in `tokens`, with its words marked.
pub fn take_prefixes(text: &str, tokens: &mut Vec<Token>, names: &dyn Names) -> Prefixes {
    let start = mark_leading_words(text, tokens).min(tokens.len());
    // In `full(x)`, the word may be a symbol's name.
    let is_symbol = |&at: &usize| {
        tokens[at].kind.word().is_some()
            && can_start_term(text, &tokens[at..])
            && names.is_symbol(&text[tokens[at].span.range()])
    };
    let start = (0..start).find(is_symbol).unwrap_or(start);
    let mut prefixes = Prefixes { expected: None, full: false };
    for at in 0..start {
        match tokens[at].kind.word() {
            Some(Word::Expect) if start < tokens.len() => {
                prefixes.expected = Some(tokens[at + 1].span)
            }
            Some(Word::Full) => prefixes.full = true,
            _ => {}
        }
    }
    tokens.drain(..start);
    expand_short_form(text, tokens);
    prefixes
}

/// The command that `text` stands for after a `:`.
fn short_form(text: &str) -> Option<Word> {
    let short = SHORT.iter().find(|(short, _)| *short == text).map(|&(_, word)| word);
    short.or_else(|| Word::among(Word::COMMANDS, text))
}

/// `:t x` is `check x`, and `?` is `help`.
fn expand_short_form(text: &str, tokens: &mut Vec<Token>) {
    let spelled = |token: &Token| &text[token.span.range()];
    match &tokens[..] {
        [first, ..] if spelled(first) == "?" => tokens[0].kind = Kind::Word(Word::Help),
        [colon, second, ..] if colon.kind == Kind::Colon && colon.span.end == second.span.start => {
            if let Some(word) = short_form(spelled(second)) {
                let span = colon.span.to(second.span);
                tokens.remove(0);
                mark_leading_words(text, tokens);
                tokens[0] = Token { kind: Kind::Word(word), span };
            }
        }
        _ => {}
    }
}

/// A path after `load` needs no quotes. Says whether there is such a path.
pub fn join_bare_path(text: &str, tokens: &mut Vec<Token>) -> bool {
    let [Token { kind: Kind::Word(Word::Load | Word::Consult), .. }, first, ..] = tokens[..] else {
        return false;
    };
    let span = first.span.to(tokens[tokens.len() - 1].span);
    let is_bare = !text[span.range()].contains(['"', '“', '”', '„', '\n']);
    if is_bare {
        tokens.splice(1.., [Token { kind: Kind::Path, span }]);
    }
    is_bare
}

/// Whether what follows the word that `tokens` start with could follow a name in a term.
pub fn can_start_term(text: &str, tokens: &[Token]) -> bool {
    match tokens[1..] {
        [] => true,
        // `:t` is a command.
        [colon, next, ..] if colon.kind == Kind::Colon && colon.span.end == next.span.start => {
            short_form(&text[next.span.range()]).is_none()
        }
        [next, ..] => {
            matches!(next.kind, Kind::OpenParen | Kind::Colon)
                || Word::Where.is(&text[next.span.range()])
        }
    }
}

/// How a command starts, if it may be a term with no `check` before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    /// As only a term does, so it is at fault as a term if it does not parse.
    Term,
    /// As a slip or a command does too.
    Doubtful,
}

/// A term needs no `check` if it starts with a declared symbol or with notation.
pub fn opening(text: &str, tokens: &[Token], names: &dyn Names) -> Option<Opening> {
    let (first, spelled) = (tokens.first()?, |token: &Token| &text[token.span.range()]);
    let own = spelled(first);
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
                || Word::among(Word::COMMANDS, spelled(second)).is_some();
            (!is_slip).then_some(Opening::Doubtful)
        }
        _ => None,
    }
}

/// Whether `line` starts with the word of a command, or with a short form of one.
pub fn starts_with_command_word(line: &str) -> bool {
    let mut all = tokens(line);
    let Some(first) = all.next() else { return false };
    match first.kind {
        Kind::Query | Kind::Question => true,
        Kind::Colon => all.next().is_some_and(|next| {
            first.span.end == next.span.start && short_form(&line[next.span.range()]).is_some()
        }),
        _ => Word::among(Word::COMMANDS, &line[first.span.range()]).is_some(),
    }
}

/// Whether a term has begun among `tokens`, which are not marked. What has no command word is taken for one.
pub fn has_term(text: &str, tokens: &[Token]) -> bool {
    let mut first = tokens[..tokens.len().min(LEADING_WORDS + 2)].to_vec();
    take_prefixes(text, &mut first, &());
    let words: Vec<Word> = first.iter().map_while(|token| token.kind.word()).collect();
    match (&words[..], first.get(words.len())) {
        (_, None) | ([Word::Drop, ..], _) => false,
        ([], Some(next)) => !matches!(next.kind, Kind::Colon | Kind::Slash | Kind::Percent),
        ([.., last], _) => Word::WITH_TERM.contains(last),
    }
}

/// Whether a `<` after `tokens` opens a system. Elsewhere it may be a slip, as in `K < L`.
pub fn expects_system(text: &str, tokens: &[Token]) -> bool {
    let takes_system = |token: &Token| {
        Word::among(&[Word::Solve, Word::Nf, Word::Inst, Word::Answer], &text[token.span.range()])
            .is_some()
    };
    tokens.len() < LEADING_WORDS
        && are_only_words(tokens)
        && tokens.last().is_some_and(takes_system)
}

fn are_only_words(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| matches!(token.kind, Kind::Name | Kind::Hyphenated))
}

/// Whether `all` end in a `?-` or a `clause`, after which the text is Prolog's.
#[inline]
pub fn starts_prolog(text: &str, all: &[Token]) -> bool {
    match all {
        _ if all.len() >= LEADING_WORDS => false,
        [before @ .., last] if last.kind == Kind::Query => are_only_words(before),
        [before @ .., last] if Word::Clause.is(&text[last.span.range()]) => {
            may_precede_clause(text, before) && starts_clause(&text[last.span.end as usize..])
        }
        _ => false,
    }
}

fn may_precede_clause(text: &str, before: &[Token]) -> bool {
    let words = match before {
        [expect, _, rest @ ..] if Word::Expect.is(&text[expect.span.range()]) => rest,
        _ => before,
    };
    words.iter().all(|token| {
        Word::among(&[Word::Full, Word::Trace, Word::Step, Word::Ineq], &text[token.span.range()])
            .is_some()
    })
}

/// `rest` follows the word `clause`. With `(x)`, `: T` or `where …` after it, that is a term.
fn starts_clause(rest: &str) -> bool {
    let mut ahead = tokens(rest);
    let Some(next) = ahead.next() else { return false };
    let is_where = Word::Where.is(&rest[next.span.range()])
        && ahead
            .next()
            .is_some_and(|after| next.span.end < after.span.start && after.kind != Kind::Colon);
    let is_name =
        matches!(next.kind, Kind::Name | Kind::Param | Kind::Character | Kind::Hyphenated);
    is_name && !is_where || rest.trim_start_matches(' ').starts_with(":-")
}

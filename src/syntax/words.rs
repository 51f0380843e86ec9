//! Finds the names that are special where they stand. No word is special everywhere, so a new one
//! takes no name away.

use super::token::{Kind, Token, Word};

/// Marks the special words among the tokens of one command, and returns the index of the first
/// token after `expect VERDICT` and `full`.
#[cfg(feature = "cli")]
pub fn mark_words(text: &str, tokens: &mut [Token]) -> usize {
    let start = mark_leading_words(text, tokens);
    mark_inner_words(text, tokens.get_mut(start..).unwrap_or_default());
    start
}

/// The same for just the words that say which command it is.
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

/// Marks the words inside types and terms. Each stands where no name could: after a whole term,
/// or before another name.
pub fn mark_inner_words(text: &str, tokens: &mut [Token]) {
    // Each `if` that may yet get a `then`, with the brackets that are open around it.
    let mut conditionals: Vec<(usize, usize)> = Vec::new();
    let mut depth: usize = 0;
    for at in 1..tokens.len() {
        match tokens[at].kind {
            Kind::OpenParen | Kind::OpenTyped | Kind::OpenSquare | Kind::OpenBrace => depth += 1,
            Kind::CloseParen | Kind::CloseSquare | Kind::CloseBrace => {
                depth = depth.saturating_sub(1);
                while conditionals.pop_if(|(_, around)| *around > depth).is_some() {}
            }
            Kind::Comma => {
                // `if(a, b, c)` is a call.
                conditionals.pop_if(|&mut (place, around)| {
                    around + 1 == depth
                        && tokens[place + 1].kind == Kind::OpenParen
                        && !is_closed_before(&tokens[place + 1..at])
                });
            }
            Kind::Name => {
                let Some(word) = Word::among(INNER, &text[tokens[at].span.range()]) else {
                    continue;
                };
                let follows_if = conditionals.last().is_some_and(|&(place, _)| place + 1 == at);
                let starts_term = follows_if || !tokens[at - 1].kind.ends_operand();
                if word == Word::If && starts_term {
                    conditionals.push((at, depth));
                } else if is_special(text, tokens, at, word, starts_term) {
                    tokens[at].kind = Kind::Word(word);
                    if word == Word::Then
                        && let Some((place, _)) =
                            conditionals.pop_if(|(_, around)| *around == depth)
                    {
                        tokens[place].kind = Kind::Word(Word::If);
                    }
                }
            }
            _ => {}
        }
    }
}

const INNER: &[Word] = &[
    Word::In,
    Word::Where,
    Word::Let,
    Word::Def,
    Word::If,
    Word::Then,
    Word::Else,
    Word::Rec,
    Word::New,
    Word::Extends,
    Word::Super,
    Word::Out,
];

/// Whether the bracket that `tokens` start with is closed among them.
fn is_closed_before(tokens: &[Token]) -> bool {
    let mut depth: usize = 0;
    for token in tokens {
        match token.kind {
            Kind::OpenParen => depth += 1,
            Kind::CloseParen if depth == 1 => return true,
            Kind::CloseParen => depth -= 1,
            _ => {}
        }
    }
    false
}

/// `starts_term` says whether a term could start at `at`.
fn is_special(text: &str, tokens: &[Token], at: usize, word: Word, starts_term: bool) -> bool {
    let kind = |at: usize| tokens.get(at).map(|token| token.kind);
    let previous = tokens[at - 1].kind;
    let is_name_next = kind(at + 1) == Some(Kind::Name);
    let is_operand_next =
        is_name_next && Word::among(Word::AFTER_TERM, &text[tokens[at + 1].span.range()]).is_none();
    let starts_wildcard = matches!(previous, Kind::OpenAngle | Kind::OpenParen | Kind::Comma)
        && (is_operand_next || matches!(kind(at + 1), Some(Kind::Param | Kind::OpenBrace)));
    match word {
        Word::In => previous.ends_operand() || starts_wildcard,
        Word::Out => starts_wildcard,
        Word::Where | Word::Then | Word::Else => previous.ends_operand(),
        Word::Extends | Word::Super => previous == Kind::Question || previous.ends_operand(),
        Word::Let => {
            let is_binding = match kind(at + 2) {
                Some(Kind::Equal) => is_name_next,
                Some(Kind::OpenParen | Kind::Name | Kind::Colon) => is_operand_next,
                _ => false,
            };
            is_binding && starts_term
        }
        Word::Rec => previous == Kind::Word(Word::Let) && is_name_next,
        Word::New => {
            is_operand_next && matches!(kind(at + 2), Some(Kind::OpenParen | Kind::OpenAngle))
        }
        Word::Def => {
            previous == Kind::Word(Word::Ineq)
                && is_name_next
                && matches!(kind(at + 2), Some(Kind::Equal | Kind::OpenParen))
        }
        _ => false,
    }
}

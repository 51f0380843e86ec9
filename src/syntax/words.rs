//! Finds the names that are special where they stand. No word is special everywhere, so a new one
//! takes no name away.

use super::token::{Kind, Token, Word};

/// Marks the special words among the tokens of one command, and returns the index of the first
/// token after `expect VERDICT` and `full`.
pub fn mark_words(text: &str, tokens: &mut [Token]) -> usize {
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
    let (mut at, mut word) = (start + 1, mark(start, Word::COMMANDS));
    match word {
        Some(Word::Show) if count > start + 2 => _ = mark(at, &[Word::Type, Word::Order]),
        Some(Word::Rename) if count > start + 3 => {
            let has_to = count > start + 4 || mark(at, Word::SORTS).is_none();
            mark(at, if count > start + 4 { Word::SORTS } else { &[] });
            mark(count - 2, if has_to { &[Word::To] } else { &[] });
        }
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
    mark_inner_words(text, tokens.get_mut(start..).unwrap_or_default());
    start
}

/// `let` before `NAME =`; `in` and `where` right after a whole type or term; and `def` in
/// `ineq def NAME`. A name could stand at none of those places.
pub fn mark_inner_words(text: &str, tokens: &mut [Token]) {
    let kind = |tokens: &[Token], at: usize| tokens.get(at).map(|token| token.kind);
    for at in 1..tokens.len() {
        let words: &[Word] = match (tokens[at].kind, tokens[at - 1].kind) {
            (Kind::Name, previous) if previous.ends_operand() => &[Word::In, Word::Where],
            (Kind::Name, previous) if kind(tokens, at + 1) == Some(Kind::Name) => {
                match kind(tokens, at + 2) {
                    Some(Kind::Equal) if previous != Kind::Word(Word::Ineq) => &[Word::Let],
                    Some(Kind::Equal) => &[Word::Let, Word::Def],
                    Some(Kind::OpenParen) if previous == Kind::Word(Word::Ineq) => &[Word::Def],
                    _ => continue,
                }
            }
            _ => continue,
        };
        if let Some(word) = Word::among(words, &text[tokens[at].span.range()]) {
            tokens[at].kind = Kind::Word(word);
        }
    }
}

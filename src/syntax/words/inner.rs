//! The words inside types and terms. Each stands where no name could: after a whole term, or before
//! another name.

use crate::syntax::token::{Kind, Token, Word};

/// Marks them, and returns the place of each `if` that has no `then` so far, and so is still a name.
pub fn mark_inner_words(text: &str, tokens: &mut [Token]) -> Vec<usize> {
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
            Kind::Name if Word::may_be_at(text, tokens[at].span) => {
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
    conditionals.into_iter().map(|(place, _)| place).collect()
}

/// For a command that does not parse: marks each of the `unanswered` ifs that can be no name, and a `let`
/// whose variable is the last token. The rest of those may be on the next line. Says whether there is any.
pub fn mark_unanswered(text: &str, tokens: &mut [Token], unanswered: &[usize]) -> bool {
    let mut has_marked = false;
    for &at in unanswered {
        let starts_condition = match tokens.get(at + 1).map(|next| next.kind) {
            Some(
                Kind::Bang | Kind::OpenSquare | Kind::OpenBrace | Kind::Path | Kind::Character,
            ) => true,
            Some(Kind::Lambda | Kind::Param | Kind::Word(Word::If | Word::Let | Word::New)) => true,
            _ => is_operand_name(text, tokens, at + 1),
        };
        if starts_condition && tokens[at - 1].kind != Kind::Lambda {
            tokens[at].kind = Kind::Word(Word::If);
            has_marked = true;
        }
    }
    if let [.., word, variable] = tokens
        && is_spelled(text, word, Word::Let)
        && matches!(variable.kind, Kind::Name | Kind::Word(_))
    {
        (word.kind, variable.kind) = (Kind::Word(Word::Let), Kind::Name);
        has_marked = true;
    }
    has_marked
}

/// The tokens with the outer `if` of each `if if(c) then` as the word, and the inner one as a call. `None` if
/// there is no such pair.
pub fn with_outer_ifs(text: &str, tokens: &[Token]) -> Option<Vec<Token>> {
    let mut changed: Option<Vec<Token>> = None;
    for at in 1..tokens.len() {
        if tokens[at].kind == Kind::Word(Word::If) && is_spelled(text, &tokens[at - 1], Word::If) {
            let changed = changed.get_or_insert_with(|| tokens.to_vec());
            (changed[at - 1].kind, changed[at].kind) = (Kind::Word(Word::If), Kind::Name);
        }
    }
    changed
}

/// Whether a token is a name that is spelled like `word`.
pub fn is_spelled(text: &str, token: &Token, word: Word) -> bool {
    token.kind == Kind::Name && word.is(&text[token.span.range()])
}

/// Whether the token at `at` is a name that can start a term, which `in` or `where` would end.
fn is_operand_name(text: &str, tokens: &[Token], at: usize) -> bool {
    tokens.get(at).is_some_and(|token| {
        token.kind == Kind::Name
            && Word::among(Word::AFTER_TERM, &text[token.span.range()]).is_none()
    })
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
    let is_operand_next = is_operand_name(text, tokens, at + 1);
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

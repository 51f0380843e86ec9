//! What Tab offers after a dot: the fields of a record, and the methods that fit a receiver.

use rustyline::completion::Pair;

use crate::answer::Detail;
use crate::env::Env;
use crate::query::{self, Call};
use crate::session::languages::Languages;
use crate::syntax::Parsed;
use crate::syntax::token::{Kind, Token, tokens};
use crate::watch::{Timeout, Watch};

/// The time that typing the receiver may take.
const PATIENCE: std::time::Duration = std::time::Duration::from_millis(300);

/// Where the term starts that `text` ends in.
fn receiver_start(text: &str) -> Option<usize> {
    let all: Vec<Token> = tokens(text).collect();
    let (mut depth, mut start): (usize, Option<&Token>) = (0, None);
    for token in all.iter().rev() {
        let touches = start.is_none_or(|next| next.span.start == token.span.end);
        match token.kind {
            Kind::CloseParen | Kind::CloseBrace | Kind::CloseSquare if depth > 0 || touches => {
                depth += 1
            }
            Kind::OpenParen | Kind::OpenBrace | Kind::OpenSquare if depth > 0 => depth -= 1,
            Kind::Name | Kind::Dot | Kind::Path if touches => {}
            _ if depth > 0 => {}
            _ => break,
        }
        start = Some(token);
    }
    start.map(|token| token.span.start as usize)
}

/// The last part of `word` and the members that it may be, if it comes after a receiver.
pub fn candidates<'a>(env: &Env, text: &'a str, word: &'a str) -> Option<(&'a str, Vec<Pair>)> {
    let typed = &word[word.rfind('.')? + 1..];
    let before = &text[..text.len() - typed.len() - 1];
    let receiver = &before[receiver_start(before)?..];
    let turnstile = tokens(before).filter(|token| token.kind == Kind::Turnstile).last();
    let command = format!(
        "{} {receiver}",
        turnstile.map_or("check", |token| &before[..token.span.end as usize])
    );

    let parsed = Parsed::first(&command, env)?;
    let call = Call::new(
        &parsed,
        Detail::Brief,
        Watch::new(Some(Timeout::Time(PATIENCE)), Default::default()),
        Languages::default().notations(),
    );
    let mut names = query::members(env, &call, parsed.command.as_ref().ok()?.goal()?, receiver);
    names.retain(|name| name.starts_with(typed));
    names.sort_unstable();
    names.dedup();
    let pair = |name: String| Pair { display: name.clone(), replacement: name };
    (!names.is_empty()).then(|| (typed, names.into_iter().map(pair).collect()))
}

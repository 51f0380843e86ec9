//! What the language expects at a place in a command that is still being typed.

use crate::answer::Role;
use crate::syntax::command_position;
use crate::syntax::token::{Kind, Token, Word, tokens};

#[derive(Debug, PartialEq, Eq)]
pub enum Expected {
    Command,
    Verdict,
    OneOf(&'static [Word]),
    Type,
    Term,
    Symbol(Role),
    Shown,
    Topic,
    Example,
    Nothing,
}

/// The tokens of `text`, with the command words of each of its commands marked.
pub fn marked(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = tokens(text).collect();
    for command in commands(&mut tokens) {
        command_position(text, command);
    }
    tokens
}

/// Cuts tokens into commands, each with the `;` or line end after it.
fn commands(tokens: &mut [Token]) -> impl Iterator<Item = &mut [Token]> {
    let (mut depth, mut last) = (0_usize, Kind::Newline);
    tokens.split_inclusive_mut(move |token| {
        depth = (depth + usize::from(token.kind.is_opener()))
            .saturating_sub(usize::from(token.kind.opener().is_some()));
        let ends = depth == 0
            && (token.kind == Kind::Semicolon
                || token.kind == Kind::Newline && last != Kind::Comma);
        last = if token.kind == Kind::Comment { last } else { token.kind };
        ends
    })
}

pub struct Context<'a> {
    pub expected: Expected,
    /// The name whose arguments are being typed.
    pub applied: Option<&'a str>,
}

/// The context at the end of `text`.
pub fn at_end(text: &str) -> Context<'_> {
    let mut all: Vec<Token> = tokens(text).collect();
    if all.last().is_some_and(|token| token.kind == Kind::Comment) {
        return Context { expected: Expected::Nothing, applied: None };
    }
    // A stand-in for the word to come, so that an empty command is there to be found.
    all.push(Token { kind: Kind::Stray, span: Default::default() });
    let command = commands(&mut all).last().unwrap_or_default();
    let (count, start) = (command.len() - 1, command_position(text, command));
    let Some(tokens) = command[..count].get(start..) else {
        return Context { expected: Expected::Verdict, applied: None };
    };

    let (mut open, mut after_colon) = (Vec::new(), false);
    for pair in tokens.windows(2) {
        match pair[1].kind {
            Kind::OpenParen => open.push(&text[pair[0].span.range()]),
            Kind::CloseParen => _ = open.pop(),
            Kind::Colon => after_colon = true,
            Kind::Comma | Kind::Turnstile if open.is_empty() => after_colon = false,
            _ => {}
        }
    }
    let words: Vec<Word> = tokens
        .iter()
        .map_while(|token| if let Kind::Word(word) = token.kind { Some(word) } else { None })
        .collect();
    let only_words = words.len() == tokens.len();
    let expected = match words[..] {
        [] if only_words => Expected::Command,
        [word] if only_words && !word.followers().is_empty() => Expected::OneOf(word.followers()),
        [Word::Timeout] if only_words => Expected::OneOf(&[Word::Off]),
        [Word::Help] if only_words => Expected::Topic,
        [Word::Example] if only_words => Expected::Example,
        [Word::Show] if only_words => Expected::Shown,
        [Word::Save | Word::Export, ..]
            if tokens.last().is_some_and(|token| token.kind == Kind::Path) =>
        {
            Expected::OneOf(&[Word::Force])
        }
        [Word::Export, ..] => Expected::Nothing,
        [.., Word::Sig | Word::Var | Word::Check | Word::Infer | Word::Ineq] if after_colon => {
            Expected::Type
        }
        [.., Word::Sig] => Expected::Symbol(Role::Sig),
        [.., Word::Var] => Expected::Symbol(Role::Var),
        [.., Word::Check | Word::Infer | Word::Ineq] => Expected::Term,
        [
            ..,
            Word::Type
            | Word::Order
            | Word::Bounds
            | Word::Subtype
            | Word::Solve
            | Word::Nf
            | Word::Inst,
        ] => Expected::Type,
        _ => Expected::Nothing,
    };
    Context { expected, applied: open.pop() }
}

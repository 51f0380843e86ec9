//! What the language expects at a place in a command that is still being typed.

use crate::env::Role;
use crate::syntax::mark_words;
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
    Exercise,
    Level,
    Reply,
    Library,
    Literal,
    Nothing,
}

/// The tokens of `text`, with the command words of each of its commands marked.
pub fn marked(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = tokens(text).collect();
    for command in commands(text, &mut tokens) {
        mark_words(text, command);
    }
    tokens
}

/// Cuts tokens into commands, each with the `;` or line end after it.
fn commands<'a>(text: &'a str, tokens: &'a mut [Token]) -> impl Iterator<Item = &'a mut [Token]> {
    let (mut depth, mut last, mut word) = (0_usize, Kind::Newline, "");
    tokens.split_inclusive_mut(move |token| {
        // A `<` may be a comparison.
        if !matches!(token.kind, Kind::OpenAngle | Kind::CloseAngle) || depth > 0 || word == "solve"
        {
            depth = (depth + usize::from(token.kind.is_opener()))
                .saturating_sub(usize::from(token.kind.opener().is_some()));
        }
        let goes_on = ["in", "where", "then", "else"].contains(&word);
        let ends = depth == 0
            && (token.kind == Kind::Semicolon
                || token.kind == Kind::Newline
                    && !matches!(last, Kind::Comma | Kind::Equal | Kind::Arrow)
                    && !goes_on);
        if token.kind != Kind::Comment {
            (last, word) = (token.kind, &text[token.span.range()]);
        }
        ends
    })
}

pub struct Context<'a> {
    pub expected: Expected,
    /// The name whose arguments are being typed.
    pub applied: Option<&'a str>,
    /// The variables that the command has bound so far.
    pub bound: Vec<&'a str>,
}

/// The context at the end of `text`.
pub fn at_end(text: &str) -> Context<'_> {
    let mut all: Vec<Token> = tokens(text).collect();
    if all.last().is_some_and(|token| token.kind == Kind::Comment) {
        return Context { expected: Expected::Nothing, applied: None, bound: Vec::new() };
    }
    // A stand-in for the word to come, so that an empty command is there to be found.
    all.push(Token { kind: Kind::Stray, span: Default::default() });
    let command = commands(text, &mut all).last().unwrap_or_default();
    let (count, start) = (command.len() - 1, mark_words(text, command));
    let Some(tokens) = command[..count].get(start..) else {
        return Context { expected: Expected::Verdict, applied: None, bound: Vec::new() };
    };

    let (mut open, mut after_colon) = (Vec::new(), false);
    for pair in tokens.windows(2) {
        match pair[1].kind {
            Kind::OpenParen => open.push((&text[pair[0].span.range()], after_colon)),
            Kind::CloseParen => after_colon = open.pop().map_or(after_colon, |(_, before)| before),
            Kind::Colon | Kind::Word(Word::Where) => after_colon = true,
            Kind::Comma if !tokens.iter().any(|token| token.kind == Kind::Word(Word::Where)) => {
                after_colon = open.last().is_some_and(|&(_, before)| before)
            }
            Kind::Turnstile => after_colon = false,
            _ => {}
        }
    }
    let words: Vec<Word> = tokens
        .iter()
        .map_while(|token| if let Kind::Word(word) = token.kind { Some(word) } else { None })
        .collect();
    let only_words = words.len() == tokens.len();
    let is_prolog =
        words.contains(&Word::Clause) || tokens.iter().any(|token| token.kind == Kind::Query);
    let expected = match words[..] {
        _ if is_prolog => Expected::Term,
        [] if only_words => Expected::Command,
        [.., word]
            if only_words
                && matches!(
                    words[0],
                    Word::Ask
                        | Word::Trace
                        | Word::Step
                        | Word::All
                        | Word::Minimal
                        | Word::Rigid
                        | Word::Drop
                        | Word::Export
                )
                && !word.followers().is_empty() =>
        {
            Expected::OneOf(word.followers())
        }
        [Word::Timeout] if only_words => Expected::OneOf(&[Word::Off]),
        [Word::Help] if only_words => Expected::Topic,
        [Word::Use] if only_words => Expected::Library,
        [Word::Literal] | [Word::Drop, Word::Literal] if only_words => Expected::Literal,
        [Word::Import] => Expected::Type,
        [Word::Example] if only_words => Expected::Example,
        [Word::Exercise] if only_words => Expected::Exercise,
        [Word::Exercise] => Expected::Level,
        [Word::Answer] if only_words => Expected::Reply,
        [Word::Show | Word::Rename] if only_words => Expected::Shown,
        [Word::Show] => Expected::Type,
        [Word::Drop, Word::Def] => Expected::Symbol(Role::Def),
        [Word::Save | Word::Export, ..]
            if tokens.last().is_some_and(|token| token.kind == Kind::Path) =>
        {
            Expected::OneOf(&[Word::Force])
        }
        [Word::Export, Word::Order] => Expected::Type,
        [Word::Export, ..] => Expected::Nothing,
        [
            ..,
            Word::Sig
            | Word::Overload
            | Word::Var
            | Word::Check
            | Word::Infer
            | Word::Ineq
            | Word::Def
            | Word::Let,
        ] if after_colon => Expected::Type,
        [.., Word::Sig | Word::Overload] => Expected::Symbol(Role::Sig),
        [.., Word::Var] => Expected::Symbol(Role::Var),
        [.., Word::Check | Word::Infer | Word::Ineq | Word::Def | Word::Let] => Expected::Term,
        [
            ..,
            Word::Type
            | Word::Order
            | Word::Bounds
            | Word::Join
            | Word::Meet
            | Word::Alias
            | Word::Literal
            | Word::Subtype
            | Word::Solve
            | Word::Nf
            | Word::Inst
            | Word::Answer
            | Word::Step,
        ] => Expected::Type,
        _ => Expected::Nothing,
    };
    Context { expected, applied: open.pop().map(|(name, _)| name), bound: bound(text, tokens) }
}

/// The names after `let`, in the brackets after `fun`, and in the head of a `def`.
fn bound<'a>(text: &'a str, tokens: &[Token]) -> Vec<&'a str> {
    let (mut names, mut binds) = (Vec::new(), false);
    for pair in tokens.windows(2) {
        let [before, word] = [pair[0], pair[1]].map(|token| &text[token.span.range()]);
        binds = (binds || ["fun", "let", "def"].contains(&before))
            && !matches!(pair[1].kind, Kind::Equal | Kind::Arrow);
        if binds && pair[1].kind == Kind::Name && pair[0].kind != Kind::Colon {
            names.push(word);
        }
    }
    names
}

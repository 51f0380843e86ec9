//! What the language expects at a place in a command that is still being typed.

use crate::env::{Env, Role};
use crate::syntax::token::{Kind, Token, Word, tokens};
use crate::syntax::{Names, Reader, mark_words};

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
pub fn marked(text: &str, names: &dyn Names) -> Vec<Token> {
    if let Some(grammar) = names.grammar().filter(|grammar| grammar.takes(text, names)) {
        return grammar.outline(text);
    }
    let mut tokens: Vec<Token> = tokens(text).collect();
    let mut end = tokens.len();
    for start in Reader::starts(text).into_iter().rev() {
        let first = tokens.partition_point(|token| (token.span.start as usize) < start);
        mark_words(text, &mut tokens[first..end]);
        end = first;
    }
    tokens
}

pub struct Context<'a> {
    pub expected: Expected,
    /// The name whose arguments are being typed.
    pub applied: Option<&'a str>,
    /// The variables that the command has bound so far.
    pub bound: Vec<&'a str>,
}

/// The context at the end of `text`, in the notation of `env`.
pub fn in_notation<'a>(env: &Env, text: &'a str) -> Context<'a> {
    let context = at_end(text);
    let is_in_term = matches!(context.expected, Expected::Term | Expected::Nothing);
    let Some(grammar) =
        env.grammar().filter(|grammar| is_in_term && grammar.takes(&format!("{text}_"), env))
    else {
        return context;
    };
    let (mut expected, mut bound) = (Expected::Term, Vec::new());
    for token in grammar.outline(text) {
        match token.kind {
            Kind::Colon | Kind::Word(Word::Type) => expected = Expected::Type,
            Kind::Name if expected == Expected::Term => bound.push(&text[token.span.range()]),
            Kind::Equal | Kind::CloseParen | Kind::Word(_) => expected = Expected::Term,
            _ => {}
        }
    }
    Context { expected, applied: None, bound }
}

/// The context at the end of `text`, in the paper's notation.
pub fn at_end(text: &str) -> Context<'_> {
    if tokens(text).last().is_some_and(|token| token.kind == Kind::Comment) {
        return Context { expected: Expected::Nothing, applied: None, bound: Vec::new() };
    }
    // With a stand-in for the word to come, so that an empty command is there to be found.
    let first = Reader::starts(&format!("{text}_")).pop().unwrap_or(0);
    let is_own = |token: &Token| {
        token.span.start as usize >= first && !matches!(token.kind, Kind::Comment | Kind::Newline)
    };
    let command = &mut tokens(text).filter(is_own).collect::<Vec<Token>>();
    command.push(Token { kind: Kind::Stray, span: Default::default() });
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

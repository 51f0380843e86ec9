//! Splits and joins tokens where the lexer, which knows no command, cannot tell.
//!
//! `x-y` is one token after `expect`, and three in a term. `(+)` is a name in `sig (+) : …`, and a
//! variance in `type list(+)`. `λx.x` is a function, unless a symbol has that very name.

use smallvec::SmallVec;

use crate::syntax::Names;
use crate::syntax::token::{Kind, Span, Token, Word, tokens};

/// `all` are the tokens of a command whose leading words are marked.
pub fn refine(text: &str, all: &mut Vec<Token>, names: &dyn Names) {
    let leading = || all.iter().map_while(|token| token.kind.word());
    let has_term = leading().any(|word| Word::WITH_TERM.contains(&word));
    let has_variances = leading().any(|word| matches!(word, Word::Type | Word::Order));
    let has_symbols = leading().any(|word| {
        matches!(word, Word::Sig | Word::Overload | Word::Show | Word::Rename | Word::Drop)
    });
    if has_variances {
        mark_variances(all);
    } else if has_term {
        refine_term(text, all, names);
    } else if has_symbols {
        join_symbol_names(all);
        // No term can spell a name in quotes, so nothing may be renamed to one.
        if all[0].kind != Kind::Word(Word::Rename) {
            for token in all.iter_mut().filter(|token| token.kind == Kind::Path) {
                token.kind = Kind::Name;
            }
        }
    }
}

/// Most terms have only tokens that need no second look, so one pass finds out which of the others are needed.
fn refine_term(text: &str, all: &mut Vec<Token>, names: &dyn Names) {
    let (mut has_signs, mut has_lambda, mut has_typed) =
        (false, !text.is_ascii() && text.contains('λ'), false);
    for at in 0..all.len() {
        match all[at].kind {
            Kind::Name
            | Kind::OpenParen
            | Kind::CloseParen
            | Kind::Comma
            | Kind::Equal
            | Kind::Word(_) => {}
            Kind::Arrow => has_typed |= at > 2 && all[at - 3].kind.ends_operand(),
            Kind::Lambda => has_lambda = true,
            _ => has_signs = true,
        }
    }
    if has_signs && all.iter().any(|token| token.kind == Kind::Hyphenated) {
        split_hyphens(text, all);
    }
    if has_lambda {
        split_lambdas(text, all, names);
    }
    if has_signs {
        join_symbol_names(all);
    }
    if has_typed || has_signs {
        mark_typed_variables(text, all);
    }
}

fn piece(kind: Kind, start: usize, end: usize) -> Token {
    Token { kind, span: Span { start: start as u32, end: end as u32 } }
}

/// A `?` declares a variance in the outermost brackets, if they hold nothing but signs.
fn mark_variances(all: &mut [Token]) {
    let is_sign = |token: &Token| {
        matches!(token.kind, Kind::Question | Kind::Plus | Kind::Minus | Kind::Equal | Kind::Comma)
    };
    let mut depth: usize = 0;
    for at in 0..all.len() {
        depth = depth.saturating_sub(all[at].kind.opener().is_some().into());
        if !all[at].kind.is_opener() {
            continue;
        }
        depth += 1;
        let end = at + 1 + all[at + 1..].iter().take_while(|token| is_sign(token)).count();
        let is_closed = all.get(end).is_some_and(|token| token.kind.opener() == Some(all[at].kind));
        if depth == 1 && is_closed && all[at].kind != Kind::OpenBrace {
            (all[at].kind, all[end].kind) = (Kind::OpenParen, Kind::CloseParen);
            for token in all[at..end].iter_mut().filter(|token| token.kind == Kind::Question) {
                token.kind = Kind::OpenVariance;
            }
        }
    }
}

/// Reads the rest of the command again, with each hyphen as a minus.
fn split_hyphens(text: &str, all: &mut Vec<Token>) {
    let first = all.iter().position(|token| token.kind == Kind::Hyphenated).unwrap_or(0);
    let (mut base, end) = (all[first].span.start as usize, all[all.len() - 1].span.end as usize);
    all.truncate(first);
    let mut lexer = tokens(&text[base..end]);
    while let Some(Token { kind, span }) = lexer.next() {
        let start = base + span.start as usize;
        let hyphen = text[start..]
            .char_indices()
            .take_while(|_| kind == Kind::Hyphenated)
            .find(|(_, c)| !c.is_ascii_alphabetic());
        if let Some((length, hyphen)) = hyphen {
            base = start + length + hyphen.len_utf8();
            all.extend([
                piece(Kind::Name, start, start + length),
                piece(Kind::Minus, start + length, base),
            ]);
            lexer = tokens(&text[base..end]);
        } else if !matches!(kind, Kind::Comment | Kind::Newline) {
            all.push(piece(kind, start, base + span.end as usize));
        }
    }
}

/// How far a `λ` that has been seen is from its dot.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Binding {
    None,
    Variable,
    /// With the brackets that are open in it.
    Type(usize),
}

/// Takes the `λ` off the name that it starts, and its dot out of the name that that is in.
fn split_lambdas(text: &str, all: &mut Vec<Token>, names: &dyn Names) {
    let mut ahead: Vec<Token> = all.drain(..).rev().collect();
    let mut binding = Binding::None;
    while let Some(token) = ahead.pop() {
        let (own, start, end) =
            (&text[token.span.range()], token.span.start as usize, token.span.end as usize);
        let is_word = matches!(token.kind, Kind::Name | Kind::Param);
        if binding == Binding::None
            && is_word
            && own.starts_with('λ')
            && all.last().is_none_or(|last| last.kind != Kind::Word(Word::Def))
            && !names.is_symbol(own)
            && has_dot(text, own, &ahead, names)
        {
            let after = start + 'λ'.len_utf8();
            if after < end {
                ahead.push(piece(Kind::Name, after, end));
            }
            ahead.push(piece(Kind::Lambda, start, after));
            continue;
        }
        let dot = match (binding, token.kind) {
            (Binding::Variable, Kind::Name) => own.find('.'),
            (Binding::Type(0), Kind::Name) => dot_after_type(own, names),
            _ => None,
        };
        if let Some(dot) = dot.map(|dot| start + dot) {
            ahead.extend([
                piece(Kind::Name, dot + 1, end),
                piece(Kind::Dot, dot, dot + 1),
                piece(Kind::Name, start, dot),
            ]);
            continue;
        }
        binding = match (binding, token.kind) {
            (_, Kind::Lambda) => Binding::Variable,
            (Binding::Variable, Kind::Colon) => Binding::Type(0),
            (Binding::Variable, Kind::Name) => binding,
            (Binding::Variable, _) | (_, Kind::Dot) => Binding::None,
            (Binding::Type(depth), kind) if kind.is_opener() => Binding::Type(depth + 1),
            (Binding::Type(depth), kind) if kind.opener().is_some() => {
                Binding::Type(depth.saturating_sub(1))
            }
            _ => binding,
        };
        all.push(token);
    }
}

/// In `Top.x`, the dot that ends the type. There is none if the whole name is a type.
fn dot_after_type(name: &str, names: &dyn Names) -> Option<usize> {
    if names.is_type(name) {
        return None;
    }
    let mut dots = name.rmatch_indices('.').map(|(dot, _)| dot);
    dots.find(|&dot| names.is_type(&name[..dot])).or(name.find('.'))
}

/// Whether a dot ends the variables that start with `first`. `ahead` is in reverse.
fn has_dot(text: &str, first: &str, ahead: &[Token], names: &dyn Names) -> bool {
    let (mut depth, mut in_type): (usize, bool) = (0, false);
    if first.contains('.') {
        return true;
    }
    for token in ahead.iter().rev() {
        let own = &text[token.span.range()];
        match token.kind {
            Kind::Dot => return true,
            Kind::Name if Word::among(Word::AFTER_TERM, own).is_some() => return false,
            Kind::Name if depth == 0 && own.contains('.') && !(in_type && names.is_type(own)) => {
                return true;
            }
            Kind::Name => {}
            Kind::Colon if depth > 0 || !in_type => in_type = true,
            _ if !in_type => return false,
            kind if kind.is_opener() => depth += 1,
            kind if kind.opener().is_some() && depth > 0 => depth -= 1,
            Kind::Param | Kind::Arrow => {}
            _ if depth == 0 => return false,
            _ => {}
        }
    }
    false
}

/// Makes one name of `(+)`, and of the `.get` that names the methods of that name.
fn join_symbol_names(all: &mut Vec<Token>) {
    let (mut kept, mut at) = (1, 1);
    while at < all.len() {
        let touch = |count: usize| {
            all[at..at + count].windows(2).all(|pair| pair[0].span.end == pair[1].span.start)
        };
        let previous = all[kept - 1].kind;
        let count = match all[at..] {
            [
                Token { kind: Kind::OpenParen, .. },
                inner,
                Token { kind: Kind::CloseParen, .. },
                ..,
            ] if (inner.kind.is_operator() || inner.kind == Kind::Bang)
                && touch(3)
                && !is_applied(all[kept - 1], all[at], kept) =>
            {
                3
            }
            [Token { kind: Kind::Dot, .. }, Token { kind: Kind::Name, .. }, ..]
                if (previous.word().is_some() || previous == Kind::Comma) && touch(2) =>
            {
                2
            }
            _ => 1,
        };
        all[kept] = match count {
            1 => all[at],
            _ => Token { kind: Kind::Name, span: all[at].span.to(all[at + count - 1].span) },
        };
        (kept, at) = (kept + 1, at + count);
    }
    all.truncate(kept);
}

/// Whether the brackets hold the arguments of the name before them, as in `List(*)`.
fn is_applied(previous: Token, bracket: Token, place: usize) -> bool {
    place > 1 && previous.kind == Kind::Name && previous.span.end == bracket.span.start
}

/// Finds `(String s) ->`, in which a name follows a type directly.
fn mark_typed_variables(text: &str, all: &mut [Token]) {
    let mut brackets: SmallVec<[usize; 16]> = SmallVec::new();
    for at in 1..all.len().saturating_sub(1) {
        if all[at].kind == Kind::OpenParen {
            brackets.push(at);
        } else if all[at].kind == Kind::CloseParen
            && let Some(open) = brackets.pop()
            && all[at + 1].kind == Kind::Arrow
            && all[at - 1].kind == Kind::Name
            && matches!(all[at - 2].kind, Kind::Name | Kind::CloseAngle | Kind::CloseSquare)
            && !has_arguments(text, &all[..open])
        {
            all[open].kind = Kind::OpenTyped;
        }
    }
}

/// Whether a bracket after these tokens holds the arguments of a name, as in `List(out T) -> T`.
fn has_arguments(text: &str, before: &[Token]) -> bool {
    let [.., previous, name] = before else { return false };
    let is_word = previous.kind.ends_operand()
        && Word::among(Word::AFTER_TERM, &text[name.span.range()]).is_some();
    let is_conditional = previous.kind != Kind::Colon && Word::If.is(&text[name.span.range()]);
    name.kind == Kind::Name && !is_word && !is_conditional
}

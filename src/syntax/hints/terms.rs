//! Slips inside terms.

use super::advice::Advice;
use super::guess::Guess;
use super::slip::Slip;
use crate::syntax::token::Kind;

/// `if c then a`.
pub fn missing_else(slip: &Slip) -> Option<Guess> {
    let then = slip.find(&["then"])?;
    let precedes_if = slip.find(&["if"]).is_some_and(|at| then < at);
    (!precedes_if && slip.find(&["else"]).is_none()).then(|| Guess::new(Advice::Conditional))
}

/// `fn x y => t` and `lambda x, y: t` become `fun(x, y) -> t`.
pub fn lambda(slip: &Slip) -> Option<Guess> {
    let start = slip.find(&["fun", "fn", "lambda", "\\", "λ"])?;
    let is_near = slip.at <= start + 4;
    if !slip.has_term() || !is_near || !slip.token(start + 1).is(Kind::Name) {
        return None;
    }
    let mut variables = slip.run_of(&[Kind::Name, Kind::Comma], start + 1);
    let arrow = start + 1 + variables.len();
    if arrow == slip.end() {
        return None;
    }
    variables.retain(|&text| text != ",");
    // `=>` is two tokens.
    let body = if slip.token(arrow + 1).is(Kind::CloseAngle) { arrow + 2 } else { arrow + 1 };
    let head = format!("fun({}) ->", variables.join(", "));
    Some(Guess::new(Advice::Lambda).offering(slip.splice(start..body, &head)))
}

/// `xs : T |- xs[0]`. The context shows that `xs` is a variable, which takes no type arguments.
pub fn indexing(slip: &Slip) -> Option<Guess> {
    if !slip.has_term() || !slip.found().is(Kind::OpenSquare) || !slip.previous().is(Kind::Name) {
        return None;
    }
    let name = slip.previous().text;
    let declares = |at: usize| slip.token(at).text == name && slip.token(at + 1).is(Kind::Colon);
    (0..slip.at).any(declares).then(|| Guess::new(Advice::Indexing))
}

/// `c ? a : b`.
pub fn ternary(slip: &Slip) -> Option<Guess> {
    (slip.has_term() && slip.found().is(Kind::Question) && slip.next().kind.is_some())
        .then(|| Guess::new(Advice::Conditional))
}

/// `(String) x`.
pub fn cast(slip: &Slip) -> Option<Guess> {
    let follows_type =
        slip.previous().is(Kind::CloseParen) && slip.behind(2).text.starts_with(char::is_uppercase);
    (slip.has_term() && follows_type && slip.found().is(Kind::Name))
        .then(|| Guess::new(Advice::Cast))
}

/// `new Runnable() { … }`.
pub fn block(slip: &Slip) -> Option<Guess> {
    (slip.has_term() && slip.previous().is(Kind::CloseParen) && slip.found().is(Kind::OpenBrace))
        .then(|| Guess::new(Advice::Statement))
}

/// `{x : 1}` is meant as a record, and `x -> { return x }` as a block.
pub fn inside_braces(slip: &Slip) -> Option<Guess> {
    let is_block = slip.behind(3).is(Kind::Arrow) && !slip.found().is(Kind::Colon);
    let advice = if is_block { Advice::Statement } else { Advice::Field };
    (slip.has_term() && slip.behind(2).is(Kind::OpenBrace)).then(|| Guess::new(advice))
}

/// `let f x = t in u`.
pub fn local_function(slip: &Slip) -> Option<Guess> {
    (slip.behind(2).reads(&["let", "rec"]) && slip.found().is(Kind::Name))
        .then(|| Guess::new(Advice::LocalFunction))
}

/// `f x y` becomes `f(x, y)`, or lacks a comma. In a type, `nat list` may also be `list(nat)`.
pub fn application_without_brackets(slip: &Slip) -> Option<Guess> {
    if !slip.is_side_by_side() {
        return None;
    }
    let (start, left, right) = (slip.back().at, slip.previous().text, slip.found().text);
    let arguments = slip.run_of(&[Kind::Name, Kind::Param], slip.at);
    let applied = format!("{left}({})", arguments.join(", "));
    let mut guess = Guess::new(Advice::Guess);
    guess.commands.extend(slip.splice(start..slip.at + arguments.len(), &applied));
    if !slip.has_term() {
        guess.commands.extend(slip.splice(start..slip.at + 1, &format!("{right}({left})")));
    }
    Some(guess.offering(slip.separated_by(",")))
}

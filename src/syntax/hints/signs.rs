//! A sign that is wrong, missing or out of place.

use super::advice::Advice;
use super::draft::Draft;
use super::guess::Guess;
use super::slip::Slip;
use crate::syntax::token::{Kind, Word};

/// `order a < b` becomes `order a <= b`. The parser stops late, as `a < b` could go on to `a<b>`.
pub fn unclosed_less_than(slip: &Slip) -> Option<Guess> {
    let relates_types = slip.is_command(&[Word::Order, Word::Subtype, Word::Solve]);
    if !relates_types || slip.has_term() || !slip.has_unclosed_angle() {
        return None;
    }
    let sign = match lone_less_than(slip) {
        Some(sign) => sign,
        // There, the first `<` may open the system.
        None if slip.is_command(&[Word::Solve]) => return None,
        None => slip.find(&["<"])?,
    };
    Some(slip.moved_to(sign).replacing(Advice::NotStrict, 1, "<="))
}

/// A `<` with a space before it and a type before that, which no `>` follows. It was read as the
/// start of type arguments, but is meant as an order.
pub fn lone_less_than(slip: &Slip) -> Option<usize> {
    if !slip.has_unclosed_angle() {
        return None;
    }
    slip.search_from(2).find(|&at| {
        let here = slip.moved_to(at);
        here.found().text == "<" && here.previous().ends_operand() && slip.has_space_before(at)
    })
}

/// `'a < b` becomes `'a <= b`.
pub fn less_than(slip: &Slip) -> Option<Guess> {
    (slip.found().is(Kind::OpenAngle) && slip.previous().ends_operand() && !slip.has_term())
        .then(|| slip.replacing(Advice::NotStrict, 1, "<="))
}

/// `a > b` becomes `a >= b`.
pub fn greater_than(slip: &Slip) -> Option<Guess> {
    (slip.found().is(Kind::CloseAngle) && slip.next().kind.is_some())
        .then(|| slip.replacing(Advice::NotStrict, 1, ">="))
}

/// `a =< b` becomes `a <= b`.
pub fn reversed_below(slip: &Slip) -> Option<Guess> {
    (slip.previous().is(Kind::Equal) && slip.found().is(Kind::OpenAngle))
        .then(|| slip.back().replacing(Advice::Relation, 2, "<="))
}

/// `a => b` becomes `a -> b`.
pub fn fat_arrow(slip: &Slip) -> Option<Guess> {
    (slip.found().is(Kind::Equal) && slip.next().is(Kind::CloseAngle))
        .then(|| slip.replacing(Advice::Arrow, 2, "->"))
}

/// `def x == t` and `def x := t` become `def x = t`.
pub fn other_equals(slip: &Slip) -> Option<Guess> {
    let is_other = slip.found().is_any(&[Kind::Same, Kind::MapsTo]);
    is_other.then(|| slip.replacing(Advice::SingleEquals, 1, "="))
}

/// `sig one :: nat` becomes `sig one : nat`.
pub fn double_colon(slip: &Slip) -> Option<Guess> {
    slip.found().is(Kind::Colons).then(|| slip.replacing(Advice::Guess, 1, ":"))
}

/// `f(x))` becomes `f(x)`.
pub fn closes_nothing(slip: &Slip) -> Option<Guess> {
    (slip.found().is(Kind::CloseParen) && slip.depth(slip.at) == 0)
        .then(|| slip.replacing(Advice::ClosesNothing, 1, ""))
}

/// `nat()` becomes `nat`.
pub fn empty_brackets(slip: &Slip) -> Option<Guess> {
    (slip.previous().is(Kind::OpenParen) && slip.found().is(Kind::CloseParen))
        .then(|| slip.back().replacing(Advice::EmptyBrackets, 2, ""))
}

/// `var p : nat * nat`.
pub fn bare_pair_type(slip: &Slip) -> Option<Guess> {
    slip.found().is(Kind::Times).then(|| Guess::new(Advice::PairType))
}

/// `f(x; y)` becomes `f(x, y)`.
pub fn semicolon(slip: &Slip) -> Option<Guess> {
    slip.found().is(Kind::Semicolon).then(|| slip.replacing(Advice::Commas, 1, ","))
}

/// `type my-type` becomes `type my_type`.
pub fn hyphen(slip: &Slip) -> Option<Guess> {
    if !slip.found().is(Kind::Hyphenated) {
        return None;
    }
    let name = slip.found().text.replace(|c: char| !c.is_alphabetic(), "_");
    Some(slip.replacing(Advice::Hyphen, 1, &name))
}

/// `type α`.
pub fn greek_name(slip: &Slip) -> Option<Guess> {
    let is_greek = slip.found().is(Kind::Param) && !slip.found().text.starts_with(['\'', '‘', '’']);
    (is_greek && !slip.has_term()).then(|| Guess::new(Advice::GreekLetter))
}

/// `type nat // text` is meant as a comment, and `var xs : list/1` as an arity.
pub fn slash(slip: &Slip) -> Option<Guess> {
    let is_double = slip.previous().is(Kind::Slash) || slip.next().text == "/";
    let advice = if is_double { Advice::Comment } else { Advice::ArityPlace };
    slip.found().is(Kind::Slash).then(|| Guess::new(advice))
}

/// `list(' a)`, or a backtick for the quote.
pub fn lone_quote(slip: &Slip) -> Option<Guess> {
    (slip.found().is(Kind::Stray) && slip.found().text.starts_with(['\'', '‘', '’', '`']))
        .then(|| Guess::new(Advice::Quote))
}

/// `type nat,`.
pub fn trailing_comma(slip: &Slip) -> Option<Guess> {
    (slip.previous().is(Kind::Comma) && slip.found().kind.is_none())
        .then(|| Guess::new(Advice::TrailingComma))
}

/// `step 'a`, with anything but a whole choice.
pub fn step_choice(slip: &Slip) -> Option<Guess> {
    (slip.is_command(&[Word::Step]) && slip.token(1).is(Kind::Param))
        .then(|| Guess::new(Advice::Binding))
}

/// `answer a := nat` becomes `answer 'a := nat`.
pub fn unquoted_answer(slip: &Slip) -> Option<Guess> {
    let binds_name = slip.previous().is(Kind::Name) && slip.found().is(Kind::MapsTo);
    (slip.is_command(&[Word::Answer]) && binds_name)
        .then(|| Guess::new(Advice::ParameterQuote).offering(with_quotes(slip)))
}

fn with_quotes(slip: &Slip) -> Option<String> {
    let mut draft = Draft::of(slip)?;
    for at in 0..slip.end() {
        if slip.token(at + 1).is(Kind::MapsTo) {
            draft.set(at, format!("'{}", slip.token(at).text));
        }
    }
    draft.finish()
}

//! Slips in the commands that declare a name or drop one.

use super::advice::Advice;
use super::draft::Draft;
use super::foreign::as_order;
use super::guess::Guess;
use super::slip::Slip;
use crate::syntax::token::{Kind, Word};

/// `type t = nat` becomes `alias t = nat`.
pub fn type_for_alias(slip: &Slip) -> Option<Guess> {
    (slip.is_command(&[Word::Type]) && slip.token(2).is(Kind::Equal))
        .then(|| Guess::new(Advice::Guess).offering(slip.splice(0..1, "alias")))
}

/// `type A <= B` becomes `order A <= B`.
pub fn type_with_supertype(slip: &Slip) -> Option<Guess> {
    (slip.is_command(&[Word::Type]) && slip.found().is_any(&[Kind::Below, Kind::Above]))
        .then(|| Guess::new(Advice::Subtypes).offering(as_order(slip)))
}

/// `type Map<K, out V>`, as in Kotlin and C#, becomes `type Map(=, +)`.
pub fn variance_words(slip: &Slip) -> Option<Guess> {
    let is_in_brackets = slip.find(&["out", "in"])? > 2;
    (slip.is_command(&[Word::Type]) && is_in_brackets)
        .then(|| Guess::new(Advice::ByArity).offering(with_variances(slip)))
}

fn with_variances(slip: &Slip) -> Option<String> {
    let mut draft = Draft::of(slip)?;
    for at in 0..slip.end() {
        match (slip.moved_to(at).previous().text, slip.token(at).text) {
            (_, "out") => draft.set(at, "+"),
            (_, "in") => draft.set(at, "-"),
            ("out" | "in", _) => draft.set(at, ""),
            ("(" | "<" | ",", _) if slip.depth(at) > 0 => draft.set(at, "="),
            _ => {}
        }
    }
    draft.round_brackets();
    draft.finish()
}

/// `type list('a)` becomes `type list/1`, and `type Map<K, V>` becomes `type Map/2`.
pub fn named_parameters(slip: &Slip) -> Option<Guess> {
    let is_parameter =
        slip.previous().is(Kind::OpenParen) && slip.found().is_any(&[Kind::Name, Kind::Param]);
    (slip.is_command(&[Word::Type]) && (is_parameter || slip.opens_type_arguments()))
        .then(|| Guess::new(Advice::ByArity).offering(with_arities(slip)))
}

fn with_arities(slip: &Slip) -> Option<String> {
    let mut draft = Draft::of(slip)?;
    let (mut depth, mut arity) = (0_usize, 0);
    for (at, token) in slip.tokens.iter().enumerate() {
        if token.kind.is_opener() {
            depth += 1;
        } else if depth == 0 {
            continue;
        } else if token.kind.opener().is_some() {
            depth = depth.saturating_sub(1);
        }
        draft.set(at, "");
        if depth == 0 {
            draft.set(at, format!("/{arity}"));
            arity = 0;
        } else if depth == 1 && (token.kind.is_opener() || token.kind == Kind::Comma) {
            arity += 1;
        }
    }
    draft.finish()
}

/// `drop zero` becomes `drop sig zero`, or the same with another sort.
pub fn drop_without_sort(slip: &Slip) -> Option<Guess> {
    if !slip.is_command(&[Word::Drop]) || slip.at != 1 || !slip.found().is(Kind::Name) {
        return None;
    }
    let with_sort = |sort: &Word| slip.splice(0..1, &format!("drop {}", sort.text()));
    Some(Guess::new(Advice::Guess).offering(Word::SORTS.iter().filter_map(with_sort)))
}

/// `drop type list/1` and `bounds list(nat)`.
pub fn more_than_a_name(slip: &Slip) -> Option<Guess> {
    let takes_names = slip.is_command(&[Word::Bounds, Word::Drop]);
    (takes_names && slip.found().is_any(&[Kind::OpenParen, Kind::Slash]))
        .then(|| Guess::new(Advice::NameOnly))
}

/// `def f(x) : T = t` becomes `def f(x) = (t : T)`.
pub fn result_type(slip: &Slip) -> Option<Guess> {
    let (colon, equal) = (slip.at, slip.find(&["="])?);
    if !slip.is_command(&[Word::Def]) || !slip.found().is(Kind::Colon) || equal < colon {
        return None;
    }
    let head = slip.written(0..colon)?;
    let ty = slip.written(colon + 1..equal)?;
    let body = slip.written(equal + 1..slip.end())?;
    Some(Guess::new(Advice::ResultType).offering([format!("{head} = ({body} : {ty})")]))
}

/// `sig one = nat` becomes `sig one : nat`.
pub fn equals_for_colon(slip: &Slip) -> Option<Guess> {
    (slip.is_command(&[Word::Sig, Word::Var]) && slip.found().is_any(&[Kind::Equal, Kind::MapsTo]))
        .then(|| slip.replacing(Advice::Colon, 1, ":"))
}

/// `sig f : a, b -> c` becomes `sig f : a * b -> c`, and so does the list in brackets.
pub fn argument_list(slip: &Slip) -> Option<Guess> {
    let is_separator = slip.found().is_any(&[Kind::Comma, Kind::Times]);
    if !slip.is_command(&[Word::Sig]) || !is_separator || !slip.has(Kind::Arrow) {
        return None;
    }
    let colon = slip.find(&[":"]).unwrap_or(0);
    let is_outer_arrow = |&at: &usize| slip.token(at).is(Kind::Arrow) && slip.depth(at) == 0;
    let arrow = match slip.search_from(colon).find(is_outer_arrow) {
        Some(arrow) if slip.at < arrow => arrow,
        _ => return Some(Guess::new(Advice::PairType)),
    };
    let is_bracketed = slip.token(colon + 1).is(Kind::OpenParen) && slip.depth(slip.at) == 1;
    let is_in_argument = slip.depth(slip.at) > i64::from(is_bracketed);
    let advice = if is_in_argument { Advice::PairType } else { Advice::Product };
    Some(Guess::new(advice).offering(with_stars(slip, colon, arrow, is_bracketed)))
}

fn with_stars(slip: &Slip, colon: usize, arrow: usize, is_bracketed: bool) -> Option<String> {
    let mut draft = Draft::of(slip)?;
    for at in colon..arrow {
        if slip.token(at).is(Kind::Comma) && slip.depth(at) == i64::from(is_bracketed) {
            draft.set(at, " *");
        }
    }
    if is_bracketed {
        draft.set(arrow.saturating_sub(1), "");
        draft.set(colon + 1, " ");
    }
    // The user may have typed a space where we added one.
    Some(draft.finish()?.replace("  ", " "))
}

/// `sig one nat` lacks a `:`, `order a b` a `<=` and `type a b` a comma. `type list 'a` becomes
/// `type list/1`.
pub fn names_side_by_side(slip: &Slip) -> Option<Guess> {
    if !slip.is_side_by_side() {
        return None;
    }
    let (advice, command) = match slip.token(0).kind?.word()? {
        Word::Sig | Word::Var if !slip.has(Kind::Colon) => (Advice::Colon, slip.separated_by(" :")),
        Word::Order => (Advice::Guess, slip.separated_by(" <=")),
        Word::Type if slip.found().is(Kind::Param) => {
            let arity = slip.run_of(&[Kind::Name, Kind::Param], slip.at).len();
            let declared = format!("{}/{arity}", slip.previous().text);
            (Advice::Guess, slip.splice(slip.back().at..slip.at + arity, &declared))
        }
        Word::Type | Word::Bounds | Word::Drop => (Advice::Guess, slip.separated_by(",")),
        _ => return None,
    };
    Some(Guess::new(advice).offering(command))
}

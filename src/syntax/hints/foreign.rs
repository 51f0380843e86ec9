//! The types and declarations of other languages, in ours.

use std::ops::Range;

use super::advice::Advice;
use super::draft::Draft;
use super::guess::Guess;
use super::slip::Slip;
use crate::syntax::token::{Kind, Word};

const INHERITS: &[&str] = &["extends", "implements"];

/// `import static java.lang.Math.max`.
pub fn static_import(slip: &Slip) -> Option<Guess> {
    (slip.token(0).text == "import" && slip.token(1).text == "static")
        .then(|| Guess::new(Advice::StaticImport))
}

/// `List<String> names = e` becomes `check e : List<String>`.
pub fn java_declaration(slip: &Slip) -> Option<Guess> {
    let start = if slip.token(0).reads(&["check", "final"]) { 1 } else { 0 };
    let equal = slip.find(&["="])?;
    let variable = equal.checked_sub(1)?;
    let is_declared = start < variable && slip.token(variable).is(Kind::Name);
    let starts_with_type = slip.token(start).is(Kind::Name) && is_java_type(slip.token(start).text);
    if !starts_with_type || !is_declared || slip.depth(equal) != 0 {
        return None;
    }
    let (ty, term) = (slip.written(start..variable), slip.written(equal + 1..slip.end()));
    let command = ty.zip(term).map(|(ty, term)| format!("check {term} : {ty}"));
    Some(Guess::new(Advice::JavaDeclaration).offering(command))
}

fn is_java_type(name: &str) -> bool {
    let unqualified = name.rsplit('.').next().unwrap_or(name);
    unqualified.starts_with(char::is_uppercase)
        || ["int", "long", "double", "boolean", "char"].contains(&unqualified)
}

/// `class A extends B implements C` becomes `order A <= B, A <= C`.
pub fn class_header(slip: &Slip) -> Option<Guess> {
    (slip.token(0).reads(&["class", "interface", "trait"]) && slip.find(INHERITS).is_some())
        .then(|| Guess::new(Advice::Subtypes).offering(as_order(slip)))
}

/// `type A extends B` becomes `order A <= B`. In a query, the word alone becomes `<=`.
pub fn extends(slip: &Slip) -> Option<Guess> {
    if !slip.found().reads(INHERITS) {
        None
    } else if slip.is_command(&[Word::Type, Word::Order]) {
        Some(Guess::new(Advice::Subtypes).offering(as_order(slip)))
    } else {
        Some(slip.replacing(Advice::Relation, 1, "<="))
    }
}

/// A declaration as an `order`, with one fact for each supertype.
pub fn as_order(slip: &Slip) -> Option<String> {
    let mut draft = Draft::of(slip)?;
    if let Some(first) = slip.find(INHERITS) {
        let subtype = slip.written(1..first).unwrap_or_default();
        draft.set(first, "<=");
        for at in first + 1..slip.end() {
            let is_outer_comma = slip.token(at).is(Kind::Comma) && slip.depth(at) == 0;
            if is_outer_comma || slip.token(at).reads(INHERITS) {
                draft.set(at, format!(", {subtype} <="));
            }
        }
    }
    for at in 0..slip.end() {
        if slip.token(at).is_any(&[Kind::OpenBrace, Kind::CloseBrace]) {
            draft.set(at, "");
        }
    }
    draft.set(0, "order");
    Some(quote_capitals(&round_angles(&draft.finish()?)))
}

/// `A<T> <= B<T>` as `A(T) <= B(T)`.
fn round_angles(command: &str) -> String {
    let sides = command.split(" <=").map(|side| side.replace('<', "(").replace('>', ")"));
    sides.collect::<Vec<String>>().join(" <=")
}

/// `Map(K, V)` as `Map('k, 'v)`: a capital that is a whole argument is taken for a parameter.
fn quote_capitals(command: &str) -> String {
    let mut text = String::new();
    let mut chars = command.chars().peekable();
    while let Some(c) = chars.next() {
        let is_in_brackets = text.matches('(').count() > text.matches(')').count();
        let starts_argument = text.ends_with('(') || is_in_brackets && text.ends_with(", ");
        let ends_argument = matches!(chars.peek(), Some(',' | ')'));
        if c.is_ascii_uppercase() && starts_argument && ends_argument {
            text.extend(['\'', c.to_ascii_lowercase()]);
        } else {
            text.push(c);
        }
    }
    text
}

/// `List[Int]` becomes `List(Int)`. In a term, `id[nat](x)` becomes `id(x)`.
pub fn type_arguments(slip: &Slip) -> Option<Guess> {
    slip.opens_type_arguments().then(|| mend_type_arguments(slip))
}

/// The same, where the parser took the `[` and stopped after it.
pub fn inside_square_arguments(slip: &Slip) -> Option<Guess> {
    (slip.behind(2).is(Kind::Name) && slip.previous().is(Kind::OpenSquare))
        .then(|| mend_type_arguments(&slip.back()))
}

fn mend_type_arguments(slip: &Slip) -> Guess {
    let follows_colon = slip.part(0..slip.at).has(Kind::Colon);
    if slip.has_term() && !follows_colon {
        let close = slip.closer(slip.depth(slip.at));
        let without = close.and_then(|close| slip.splice(slip.at..close + 1, ""));
        return Guess::new(Advice::InferredArguments).offering(without);
    }
    let guess = Guess::new(Advice::RoundBrackets);
    let Some(rounded) = with_round_brackets(slip, &[]) else { return guess };
    let quoted = quote_capitals(&rounded);
    // An `order` would run without the quotes too, and declare `T` as a type.
    if slip.is_command(&[Word::Order]) && quoted.contains('\'') {
        return guess.offering([quoted]);
    }
    guess.offering([rounded, quoted])
}

/// The tokens with round brackets after names, and with `parameters` in our spelling.
fn with_round_brackets(slip: &Slip, parameters: &[&str]) -> Option<String> {
    let mut draft = Draft::of(slip)?;
    for at in 0..slip.end() {
        if slip.token(at).reads(parameters) {
            draft.set(at, format!("'{}", slip.token(at).text.to_lowercase()));
        }
    }
    draft.round_brackets();
    draft.finish()
}

/// `sig f : <T extends B> List<T> -> T` becomes `sig f : List('t) -> 't where 't <= B`.
pub fn generic_method(slip: &Slip) -> Option<Guess> {
    let opens_type = slip.previous().is(Kind::Colon) && slip.found().is(Kind::OpenAngle);
    (slip.is_command(&[Word::Sig]) && opens_type)
        .then(|| Guess::new(Advice::Quantifier).offering(with_bounds_last(slip)))
}

fn with_bounds_last(slip: &Slip) -> Option<String> {
    let close = slip.closer(0)?;
    // Each is like `T` or `T extends B`.
    let mut declarations: Vec<Range<usize>> = Vec::new();
    let mut start = slip.at + 1;
    while declarations.is_empty() || start < close {
        let end = slip.argument_end(start);
        declarations.push(start..end);
        start = end + 1;
    }
    let parameters: Vec<&str> = declarations.iter().map(|own| slip.token(own.start).text).collect();
    let ours = |range: Range<usize>| with_round_brackets(&slip.part(range), &parameters);

    let mut command = format!("{} {}", ours(0..slip.at)?, ours(close + 1..slip.end())?);
    let mut separator = " where ";
    for Range { start, end } in declarations {
        if slip.token(start + 1).text == "extends" {
            let (parameter, bound) = (ours(start..start + 1)?, ours(start + 2..end)?);
            command += &format!("{separator}{parameter} <= {bound}");
            separator = ", ";
        }
    }
    Some(command)
}

/// `sig id : forall a. a -> a` becomes `sig id : 'a -> 'a`.
pub fn forall(slip: &Slip) -> Option<Guess> {
    let start = slip.find(&["forall", "∀"])?;
    slip.is_command(&[Word::Sig])
        .then(|| Guess::new(Advice::Quantifier).offering(without_quantifier(slip, start)))
}

fn without_quantifier(slip: &Slip, start: usize) -> Option<String> {
    let mut draft = Draft::of(slip)?;
    let dot = (start..slip.end()).find(|&at| slip.token(at).text == ".")?;
    let bound: Vec<&str> = (start + 1..dot).map(|at| slip.token(at).text).collect();
    draft.remove(start..dot + 1);
    for at in dot + 1..slip.end() {
        let token = slip.token(at);
        if token.is(Kind::Name) && token.reads(&bound) {
            draft.set(at, format!("'{}", token.text));
        }
    }
    draft.finish()
}

/// `String?`.
pub fn nullable(slip: &Slip) -> Option<Guess> {
    (slip.found().is(Kind::Question) && slip.previous().ends_operand() && !slip.has_term())
        .then(|| Guess::new(Advice::Nullable))
}

/// `A | B` and `A & B`.
pub fn union(slip: &Slip) -> Option<Guess> {
    (slip.found().is(Kind::Stray) && slip.found().reads(&["|", "&"]))
        .then(|| Guess::new(Advice::Union))
}

//! What the fuzz target checks of the reader, and the tests that run it on mutated programs.

use super::{Dialect, Sentences, Terms};
use crate::syntax::{Decoder, Span};

/// Panics if the reader does, or gives a place outside its sentence. Returns how many sentences parse.
pub fn check(bytes: &[u8]) -> usize {
    let mut decoder = Decoder::default();
    let text = decoder.decode(bytes).0 + &decoder.decode(&[]).0;
    let mut sentences = Sentences::new(&text, Span { start: 0, end: text.len() as u32 }, false);
    let (mut terms, mut dialect, mut parsed) = (Terms::default(), Dialect::default(), 0);
    dialect.declare(100, "yf", "!");
    while let Some(sentence) = sentences.next(&mut terms, &dialect) {
        let spans: Vec<Span> = match sentence.term {
            Ok(root) => terms.subterms(root).map(|term| terms.span(term)).collect(),
            Err((span, _)) => vec![span],
        };
        for span in spans {
            assert!(text.get(span.range()).is_some() && sentence.span.to(span) == sentence.span);
        }
        parsed += usize::from(sentence.term.is_ok());
    }
    parsed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prolog::read::{Shape, TermId};

    fn canonical(terms: &Terms, term: TermId) -> String {
        let args: Vec<String> = terms.args(term).iter().map(|&arg| canonical(terms, arg)).collect();
        match terms.shape(term) {
            Shape::Atom | Shape::Variable(_) => terms.name(term).to_owned(),
            Shape::Compound => format!("{}({})", terms.name(term), args.join(" ")),
            Shape::Cell => format!("[{}]", args.join("|")),
            other => format!("{other:?}"),
        }
    }

    fn read(text: &str) -> Vec<String> {
        let mut sentences = Sentences::new(text, Span { start: 0, end: text.len() as u32 }, false);
        let (mut terms, mut found) = (Terms::default(), Vec::new());
        while let Some(sentence) = sentences.next(&mut terms, &Dialect::default()) {
            found.push(
                sentence
                    .term
                    .map_or_else(|(_, slip)| format!("{slip:?}"), |term| canonical(&terms, term)),
            );
        }
        found
    }

    #[test]
    fn terms_are_read_as_prolog_reads_them() {
        for (text, expected) in [
            ("a :- b, c ; d -> e.", ":-(a ;(,(b c) ->(d e)))"),
            ("1 - 2 - X * 3 ^ 4 ^ 5.", "-(-(Integer Integer) *(X ^(Integer ^(Integer Integer))))"),
            (
                "f(-1, - 1, 1 -1, -(a), - (a, b)).",
                "f(Integer -(Integer) -(Integer Integer) -(a) -(,(a b)))",
            ),
            ("[a, b|T].", "[a|[b|T]]"),
            ("f(- = x, \\+, [-], a :- b).", "f(=(- x) \\+ [-|Nil] :-(a b))"),
            (":- dynamic mod/2, type/1.", ":-(dynamic(,(/(mod Integer) /(type Integer))))"),
            ("X = \\+ a, b.", ",(=(X \\+(a)) b)"),
            (
                "f(0'a, 0''', 0' , 0xF, 2'10, 1_000, 1.0e3, 1r3).",
                "f(Integer Integer Integer Integer Integer Integer Float Rational)",
            ),
            ("'it''s\\x41\\'(\"s\", `c`, {a}, {}).", "it'sA(String Codes {}(a) {})"),
            ("f(_{a:1}, D.key, {|html||<p>.|}).", "f(Opaque Opaque Opaque)"),
            ("#!/usr/bin/env swipl\ngröße(Ü).", "größe(Ü)"),
        ] {
            assert_eq!(read(text), [expected], "{text}");
        }
    }

    #[test]
    fn reading_goes_on_after_each_slip() {
        for (text, slip) in [
            ("f(a.", "UnclosedBracket"),
            ("a = b = c.", "PriorityClash"),
            ("f('a).", "UnclosedQuote"),
            ("f('\\q').", "BadEscape"),
            ("f (a).", "SpaceBeforeBracket"),
            ("f(a)\ng(b).", "NoStopOrComma"),
            ("f(a,).", "TermExpected"),
        ] {
            assert_eq!(read(&format!("{text}\n'next'(one).")), [slip, "next(one)"], "{text}");
        }
    }

    #[test]
    fn mutated_programs_never_break_the_reader() {
        let program = include_bytes!("../../../tests/prolog/syntax.pl");
        let (mut rng, mut parsed) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..5_000 {
            let mut piece = || program[rng.usize(..program.len())..].iter().take(rng.usize(..200));
            let mut bytes: Vec<u8> = piece().chain(piece()).copied().collect();
            for _ in 0..rng.usize(..6) {
                let noise = b"()[]{}|,.:%'\"`\\0/*\n\r\0\xff\xce ";
                bytes.insert(rng.usize(..=bytes.len()), noise[rng.usize(..noise.len())]);
            }
            parsed += check(&bytes);
        }
        assert!(parsed > 2_000, "{parsed}");
    }
}

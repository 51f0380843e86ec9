//! No word takes a name away. These tests go through the list of words, so they cover a new one too.

use super::token::Word;
use crate::api::Session;

/// Each word in three letter cases.
fn spellings() -> Vec<(Word, String)> {
    let mut all = Vec::new();
    for &word in Word::ALL {
        let text = word.text();
        let capitalised = text[..1].to_uppercase() + &text[1..];
        all.extend([text.to_owned(), capitalised, text.to_uppercase()].map(|own| (word, own)));
    }
    all
}

/// Runs `script` with `name` for each `@`. No command may fail, nor swallow another.
fn assert_runs(name: &str, script: &[&str]) {
    let mut lines = vec!["order nat <= int", "sig zero : nat", "sig both : 'a * 'a -> 'a"];
    lines.extend(script);
    let text = lines.join("\n").replace('@', name);
    let replies = Session::new().run(&text);
    for reply in &replies {
        assert!(!reply.failed(), "{text}\n{}", reply.text());
    }
    assert_eq!(replies.len(), lines.len(), "{text}");
}

#[test]
fn every_word_can_name_a_symbol() {
    for (_, name) in spellings() {
        assert_runs(
            &name,
            &[
                "sig @ : nat -> int",
                "expect well-typed check @(zero) : int",
                "expect well-typed infer both(@(zero),\n  @(zero))",
                "expect well-typed def f(x) = @(x)",
                "expect well-typed def g(x) =\n  @(x)",
                "expect well-typed check let y = @(zero) in\n  @(zero)",
                "rename sig @ to other",
                "rename sig other to @",
                "drop def f, g",
                "drop sig @",
                "expect well-typed def @(x) = x",
                "expect well-typed def @ = zero",
                "expect well-typed check both(@, @) : nat",
            ],
        );
    }
}

#[test]
fn every_word_can_name_a_variable() {
    for (_, name) in spellings() {
        assert_runs(
            &name,
            &[
                "expect well-typed check @ : nat |- @ : int",
                "expect well-typed check @ : 'a |- @ where 'a <= int",
                "expect well-typed check fun(@) -> @",
                "expect well-typed check let @ = zero in @",
                "expect well-typed check let @ = zero in\n  both(@,\n  @\n  )",
                "expect well-typed check let y = @ in y",
                "expect well-typed def f(@) = both(@, @)",
                "var @ : nat",
                "expect well-typed check @",
                "drop var @",
            ],
        );
    }
}

#[test]
fn every_word_can_name_a_type() {
    for (_, name) in spellings() {
        assert_runs(
            &name,
            &[
                "type list/1,\n  @",
                "order nat <= int,\n  @ <= int",
                "sig c : @",
                "sig f : @ * list(@) -> @ where @ <= 'a",
                "expect holds subtype list(@) <= list(int)",
                "expect solvable solve <@ <= 'a, 'a <= @>",
                "expect well-typed check (fun(x : list(@)) -> c) : list(@) -> @",
                "bounds @, nat",
                "show type @",
                "drop sig c, f",
                "rename type @ to other",
                "rename type other to @",
                "drop type @",
                "type @/1",
                "expect holds subtype @(nat) <= @(int)",
            ],
        );
    }
}

/// Where a script has declared a word, only these ever read what looks like a term as their command.
const TAKE_A_TERM: [&str; 5] = ["check", "infer", "ineq", "answer", "load"];

#[test]
fn a_symbol_that_is_named_like_a_command_starts_a_bare_term() {
    for (word, name) in spellings() {
        // `bounds(zero)` is about a type in brackets.
        if TAKE_A_TERM.contains(&word.text()) || word == Word::Bounds {
            continue;
        }
        assert_runs(
            &name,
            &[
                "sig @ : nat -> int",
                "expect well-typed @(zero)",
                "expect ill-typed @ (zero) : nat",
                "sig @ : nat",
                "expect well-typed @ : int",
                "expect well-typed @ : 'a where 'a <= int",
            ],
        );
        if !Word::PREVAILING.contains(&word) {
            assert_runs(&name, &["var @ : 'a", "expect well-typed @", "@ where 'a <= int"]);
        }
    }
}

#[test]
fn no_word_joins_those_that_prevail() {
    assert_eq!(Word::PREVAILING.len(), 43);
}

#[test]
fn a_command_that_gives_way_to_a_symbol_is_still_there() {
    let script = "type nat; sig use, join, consult, full : nat
        use prelude; join nat, int; full check 1";
    let replies = Session::new().run(script);
    let verdicts: Vec<&str> = replies[2..].iter().map(|reply| reply.verdict()).collect();
    assert_eq!(verdicts, ["ok", "ok", "well-typed"]);
    let replies = Session::new().run("type nat; sig consult : nat; consult /no/such/file.pl");
    assert!(replies[2].text().contains("cannot read"), "{}", replies[2].text());
}

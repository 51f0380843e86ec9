//! What Tab offers, other than paths.

use rustyline::completion::Pair;

use super::context::{Context, Expected, at_end, in_notation};
use super::members;
use crate::answer::{Kind, List, Verdict};
use crate::env::{Entry, Env, Role};
use crate::query::Level;
use crate::render::text::help::TOPICS;
use crate::session::languages::LIBRARIES;
use crate::session::lessons::LESSONS;
use crate::syntax::Names;
use crate::syntax::token::Word;
use crate::typing::{Literal, Name, Symbol};

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
                     omicron pi rho varsigma sigma tau upsilon phi chi psi omega";
const SYMBOLS: [(&str, char); 10] = [
    ("leq", '≤'),
    ("geq", '≥'),
    ("preceq", '⪯'),
    ("succeq", '⪰'),
    ("times", '×'),
    ("to", '→'),
    ("vdash", '⊢'),
    ("langle", '⟨'),
    ("rangle", '⟩'),
    ("emptyset", '∅'),
];

/// The word at the end of `text`, and what could stand in its place.
pub fn candidates<'a>(env: &Env, text: &'a str) -> (&'a str, Vec<Pair>) {
    let verdict = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '-');
    let before = match at_end(verdict).expected {
        Expected::Verdict => verdict,
        _ => text.trim_end_matches(|c: char| c.is_alphanumeric() || "_.".contains(c)),
    };
    let word = &text[before.len()..];
    if before.ends_with('\\') {
        return (&text[before.len() - 1..], symbols(word));
    } else if before.ends_with(['\'', '’', '‘']) {
        return (word, Vec::new());
    }
    let words = |words: &[Word]| words.iter().map(|word| word.text()).collect();
    let spellings: Vec<(Name, &Symbol, &Entry)> =
        env.functions().map(|(symbol, entry)| (symbol.spelling(), symbol, entry)).collect();
    let is_typed_in = |symbol: &Symbol| symbol.is_plain() && !matches!(symbol, Symbol::Varargs(_));
    let terms =
        || spellings.iter().filter(|(_, symbol, _)| is_typed_in(symbol)).map(|(name, ..)| &**name);
    let Context { expected, bound, .. } = in_notation(env, before);
    let is_paper = env.grammar().is_none();
    if expected == Expected::Term
        && is_paper
        && let Some(found) = members::candidates(env, text, word)
    {
        return found;
    }
    let mut names: Vec<&str> = match expected {
        Expected::Command if is_paper || word.is_empty() => words(Word::COMMANDS),
        Expected::Command => {
            Word::COMMANDS.iter().map(|word| word.text()).chain(["run"]).chain(terms()).collect()
        }
        Expected::OneOf(choices) => words(choices),
        Expected::Verdict => Verdict::ALL.map(|(_, word)| word).into(),
        Expected::Exercise => Kind::ALL.map(Kind::word).into(),
        Expected::Level => Level::ALL.map(Level::word).into(),
        Expected::Reply => ["holds", "fails", "unsolvable", "ill-typed", "false", "ok", "error"]
            .into_iter()
            .chain(env.type_names())
            .collect(),
        Expected::Type => env.type_names().chain(env.alias_names()).collect(),
        Expected::Library => LIBRARIES.iter().map(|library| library.name).collect(),
        Expected::Literal => Literal::ALL.map(Literal::word).into(),
        Expected::Term => terms().chain(bound).collect(),
        Expected::Symbol(role) => spellings
            .iter()
            .filter(|(.., entry)| entry.role == role || role == Role::Def && entry.body.is_some())
            .map(|(name, ..)| &**name)
            .collect(),
        Expected::Shown => {
            List::ALL.map(List::word).into_iter().chain(env.type_names()).chain(terms()).collect()
        }
        Expected::Topic => TOPICS.iter().map(|topic| topic.name).collect(),
        Expected::Example => LESSONS.iter().map(|lesson| lesson.name).collect(),
        Expected::Nothing => Vec::new(),
    };
    names.sort_unstable();
    names.dedup();
    let is_keyword = matches!(
        expected,
        Expected::Command
            | Expected::OneOf(_)
            | Expected::Verdict
            | Expected::Exercise
            | Expected::Level
    );
    let pair = |name: &&str| Pair {
        display: (*name).to_owned(),
        replacement: format!("{name}{}", if is_keyword { " " } else { "" }),
    };
    let start = if is_keyword && is_paper { word.to_ascii_lowercase() } else { word.to_owned() };
    let mut found: Vec<Pair> =
        names.iter().filter(|name| name.starts_with(&start)).map(pair).collect();
    if found.is_empty() {
        // `ArrayL` finds `java.util.ArrayList`.
        found = names
            .iter()
            .filter(|name| name.rsplit('.').next().is_some_and(|last| last.starts_with(word)))
            .map(pair)
            .collect();
        keep_unless_unique(&mut found, word);
    }
    (word, found)
}

/// Several candidates that do not start like `typed` are only listed.
fn keep_unless_unique(found: &mut [Pair], typed: &str) {
    if found.len() > 1 {
        for pair in found.iter_mut() {
            typed.clone_into(&mut pair.replacement);
        }
    }
}

fn symbols(name: &str) -> Vec<Pair> {
    let all =
        GREEK.split(' ').zip('α'..='ω').chain(SYMBOLS).filter(|(full, _)| full.starts_with(name));
    let mut found: Vec<Pair> = all
        .map(|(full, symbol)| Pair {
            display: format!("\\{full} {symbol}"),
            replacement: symbol.into(),
        })
        .collect();
    keep_unless_unique(&mut found, &format!("\\{name}"));
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{Place, Script, Session};

    #[test]
    fn completion_follows_the_notation() {
        let (mut session, script) = (Session::default(), "use ml\nlet size l = List.length l");
        session
            .run(&mut Script::new(script.as_bytes()), &Place::default(), &mut Vec::new())
            .unwrap();
        for (typed, offered) in [
            ("siz", "size "),
            ("List.fold_l", "List.fold_left "),
            ("let f width = 1 + wid", "width"),
            ("let f (x : floa", "float"),
            ("run List.map siz", "size"),
            ("help pie", "pierce"),
        ] {
            assert_eq!(candidates(session.env(), typed).1[0].replacement, offered, "{typed}");
        }
    }

    #[test]
    fn completion_knows_the_position() {
        let mut session = Session::default();
        let script = "type shape, java.util.Set/1; sig size : shape -> shape; var square : shape";
        session
            .run(&mut Script::new(script.as_bytes()), &Place::default(), &mut Vec::new())
            .unwrap();
        for (typed, offered) in [
            ("su", "subtype "),
            ("show; expect ok SA", "save "),
            ("expect well-", "well-typed "),
            ("trace s", "solve "),
            ("check s", "size|square"),
            ("check size(x) : s", "shape"),
            ("check x : shape |- size(s", "size|square"),
            ("solve <'a <= shape,\n  s", "shape"),
            ("solve <'s", ""),
            ("sig f : Se", "java.util.Set"),
            ("drop var s", "square"),
            ("show s", "shape|sigs|size|square"),
            ("help sy", "syntax"),
            ("example t", "tour"),
            ("solve <\\alpha", "α"),
            ("solve <\\omega", "ω"),
            ("check x # s", ""),
            ("def f(width, x) =\n  let wide = x in\n  size(wi", "wide|width"),
            ("check fun(sum : s", "shape"),
            ("check fun(sum : shape) -> su", "sum"),
            ("exercise solve h", "hard "),
            ("ask rigid c", "check "),
            ("use pre", "prelude"),
            ("literal i", "integer"),
            ("?- X > 0, si", "size"),
            ("clause p(X) :- si", "size"),
            ("check {x = 1}.x + s", "size|square"),
            ("check r : {width : shape, wide : shape, y : shape} |- r.wi", "wide|width"),
        ] {
            let found: Vec<String> = candidates(session.env(), typed)
                .1
                .into_iter()
                .map(|pair| pair.replacement)
                .collect();
            assert_eq!(found.join("|"), offered, "{typed}");
        }
    }
}

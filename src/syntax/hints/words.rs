//! Slips in the words that start a command: most often, there is no command word.

use super::advice::Advice;
use super::guess::Guess;
use super::slip::Slip;
use crate::syntax::spelling::spelled_like;
use crate::syntax::token::{Kind, Span, Word};

/// What other languages call our commands.
const SYNONYMS: [(&str, &str); 18] = [
    ("data", "type"),
    ("class", "type"),
    ("let", "alias"),
    ("let", "def"),
    ("fun", "def"),
    ("let", "var"),
    ("val", "sig"),
    ("fun", "sig"),
    ("signature", "sig"),
    ("typeof", "check"),
    ("remove", "drop"),
    ("delete", "drop"),
    ("explain", "why"),
    ("typedef", "alias"),
    ("next", "step"),
    ("next", "more"),
    ("tour", "example tour"),
    ("q", "quit"),
];

/// `// text`, `-- text` and `% text`.
pub fn comment(slip: &Slip) -> Option<Guess> {
    let start = (slip.token(0).text, slip.token(1).text);
    matches!(start, ("/", "/") | ("-", "-") | ("%", _)).then(|| Guess::new(Advice::Comment))
}

/// `/help` becomes `help`.
pub fn prefix(slip: &Slip) -> Option<Guess> {
    let has_prefix = slip.token(0).reads(&[":", "/", "\\", ".", "!", ">"]);
    (has_prefix && slip.token(1).is(Kind::Name))
        .then(|| Guess::new(Advice::NoPrefix).offering(slip.splice(0..1, "")))
}

/// `while (x) { … }`.
pub fn statement(slip: &Slip) -> Option<Guess> {
    let has_keyword = slip.token(0).reads(&["for", "while", "return", "class", "public", "try"]);
    let has_bracket = slip.has(Kind::OpenBrace) || slip.has(Kind::OpenParen);
    (has_keyword && has_bracket).then(|| Guess::new(Advice::Statement))
}

/// `let f x y = t` becomes `def f(x, y) = t`.
pub fn let_function(slip: &Slip) -> Option<Guess> {
    if slip.token(0).text != "let" || !slip.token(2).is(Kind::Name) {
        return None;
    }
    let equal = slip.find(&["="])?;
    let variables: Vec<&str> = (2..equal).map(|at| slip.token(at).text).collect();
    let head = format!("def {}({})", slip.token(1).text, variables.join(", "));
    Some(Guess::new(Advice::Commands).offering(slip.splice(0..equal, &head)))
}

/// `one : nat` becomes `sig one : nat`.
pub fn bare_signature(slip: &Slip) -> Option<Guess> {
    (slip.token(1).is(Kind::Colon) && !slip.has(Kind::Turnstile))
        .then(|| with_command_word(slip, &["sig"]))
}

/// `chekc zero` becomes `check zero`.
pub fn misspelt_command(slip: &Slip) -> Option<Guess> {
    // Before these, the first word is the name of a symbol or a type.
    if slip.token(1).is_any(&[Kind::OpenParen, Kind::Below, Kind::Above]) {
        return None;
    }
    misspelt(&slip.moved_to(0), Word::COMMANDS)
}

/// `nat <= int` gets `subtype` or `order` before it, and `nat <= 'a` gets `solve`.
pub fn bare_relation(slip: &Slip) -> Option<Guess> {
    let words: &[&str] = if slip.has(Kind::Param) { &["solve"] } else { &["subtype", "order"] };
    (slip.has(Kind::Below) || slip.has(Kind::Above)).then(|| with_command_word(slip, words))
}

/// `x = y` gets `alias`, `check` or `def` before it.
pub fn bare_equation(slip: &Slip) -> Option<Guess> {
    // The right side of `T = a -> a` would also pass for a function.
    let is_function_type = slip.token(0).text.starts_with(char::is_uppercase)
        && slip.has(Kind::Arrow)
        && slip.find(&["fun"]).is_none();
    let words: &[&str] =
        if is_function_type { &["alias", "check"] } else { &["alias", "check", "def"] };
    slip.has(Kind::Equal).then(|| with_command_word(slip, words))
}

/// `f(x)` and `x : nat |- x` get `check` before them.
pub fn bare_term(slip: &Slip) -> Option<Guess> {
    if !slip.token(1).is_any(&[Kind::OpenParen, Kind::Colon]) {
        return None;
    }
    let mut guess = with_command_word(slip, &["check"]);
    if slip.token(1).is(Kind::OpenParen) && synonyms(slip).is_empty() {
        guess.advice = Advice::BareTerm;
    }
    Some(guess)
}

/// `typeof zero` becomes `check zero`. Any other line gets the advice alone.
pub fn synonym(slip: &Slip) -> Option<Guess> {
    Some(with_command_word(slip, &[]))
}

/// `trace slove …` becomes `trace solve …`.
pub fn misspelt_second_word(slip: &Slip) -> Option<Guess> {
    if slip.at != 1 || !slip.found().is(Kind::Name) {
        return None;
    }
    misspelt(slip, slip.previous().kind?.word()?.followers())
}

/// `rigid f(x)` becomes `rigid check f(x)`.
pub fn rigid_without_check(slip: &Slip) -> Option<Guess> {
    (slip.is_command(&[Word::Rigid]) && slip.at == 1)
        .then(|| Guess::new(Advice::Guess).offering(slip.splice(0..1, "rigid check")))
}

/// `save notes.sub` becomes `save "notes.sub"`.
pub fn unquoted_path(slip: &Slip) -> Option<Guess> {
    let start = if slip.is_command(&[Word::Export]) { 2 } else { 1 };
    if slip.at < start || slip.has(Kind::Path) {
        return None;
    }
    let rest = Span { start: slip.tokens.get(start)?.span.start, ..slip.source.span };
    let path = slip.source.quote(rest, 80);
    if path.contains(' ') {
        return Some(Guess::new(Advice::QuotedPath));
    }
    let quoted = format!("\"{}\"", path.trim_matches(['"', '\'', '“', '”', '‘', '’']));
    Some(Guess::new(Advice::QuotedPath).offering(slip.splice(start..slip.end(), &quoted)))
}

/// The guess that the token found is one of `words`, misspelt.
fn misspelt(slip: &Slip, words: &[Word]) -> Option<Guess> {
    let nearest = spelled_like(slip.found().text, words.iter().map(|word| word.text()))?;
    let meant = Word::among(words, &nearest)?;
    Some(slip.replacing(Advice::NearWord(meant), 1, meant.text()))
}

/// Offers the line with our words for its first one, and then with each of `words` before it.
fn with_command_word(slip: &Slip, words: &[&str]) -> Guess {
    let mut guess = Guess::new(Advice::Commands);
    for ours in synonyms(slip) {
        guess.commands.extend(slip.splice(0..1, ours));
    }
    for word in words {
        guess.commands.extend(slip.splice(0..1, &format!("{word} {}", slip.token(0).text)));
    }
    guess
}

/// Our words for the first token.
fn synonyms(slip: &Slip) -> Vec<&'static str> {
    let first = slip.token(0).text;
    let fitting = SYNONYMS.iter().filter(|(theirs, _)| theirs.eq_ignore_ascii_case(first));
    fitting.map(|&(_, ours)| ours).collect()
}

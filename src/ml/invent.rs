//! Terms made up at random, for exercises. Many are ill-typed, and the caller finds out which.

use fastrand::Rng;

/// Each `_` is a term of its own. One after a `·` has the variable of the form in scope.
const FORMS: [&str; 20] = [
    "(_ + _)",
    "(_, _)",
    "[_; _]",
    "(_ :: _)",
    "(if _ then _ else _)",
    "(fun x -> ·_)",
    "(_ _)",
    "(let x = _ in ·_)",
    "{a = _}",
    "{a = _; b = _}",
    "{b = _; c = _}",
    "_.a",
    "_.b",
    "(`A _)",
    "(`B _)",
    "(Some _)",
    "(fst _)",
    "(match _ with `A x -> ·_ | `B y -> _)",
    "(match _ with None -> _ | Some x -> ·_)",
    "(ref _)",
];
const CONSTANTS: [&str; 6] = ["(1)", "(2)", "true", "\"s\"", "[]", "()"];

fn term(rng: &mut Rng, size: usize, has_variable: bool, text: &mut String) {
    if size <= 1 {
        let is_variable = has_variable && rng.u8(..3) > 0;
        *text += if is_variable { "x" } else { CONSTANTS[rng.usize(..CONSTANTS.len())] };
        return;
    }
    let form = FORMS[rng.usize(..FORMS.len())];
    let (mut holes, mut left, mut is_bound) = (form.matches('_').count(), size - 1, false);
    for c in form.chars() {
        match c {
            '·' => is_bound = true,
            '_' => {
                let own = if holes == 1 { left } else { rng.usize(..=left) };
                (holes, left) = (holes - 1, left - own);
                term(rng, own, has_variable || std::mem::take(&mut is_bound), text);
            }
            _ => text.push(c),
        }
    }
}

/// A term with about `size` parts.
pub fn invent(rng: &mut Rng, size: usize, is_function: bool) -> String {
    let mut text = String::new();
    term(rng, size, is_function, &mut text);
    // A number keeps its brackets only before a dot.
    for number in ["1", "2"] {
        text = text
            .replace(&format!("({number})."), "\0")
            .replace(&format!("({number})"), number)
            .replace('\0', &format!("({number})."));
    }
    if is_function { format!("fun x -> {text}") } else { text }
}

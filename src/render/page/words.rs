//! Numbers and lists in English.

use std::fmt::Display;

use crate::answer::Counts;

pub fn thousands(count: usize) -> String {
    let digits = count.to_string();
    let groups: Vec<&[u8]> = digits.as_bytes().rchunks(3).rev().collect();
    String::from_utf8_lossy(&groups.join(&b',')).into_owned()
}

/// `1 type`, `3,758 types`.
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        thousands(count),
        if count == 1 {
            ""
        } else if noun.ends_with('s') {
            "es"
        } else {
            "s"
        }
    )
}

pub fn arguments(count: usize) -> String {
    if count == 0 { "no arguments".to_owned() } else { counted(count, "argument") }
}

/// The first `most` items with `separator` between them, and how many more there are.
pub fn listed<T: Display>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    most: usize,
) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    shown.extend(more(items.count()));
    shown.join(separator)
}

pub fn commas<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    listed(items, ", ", usize::MAX)
}

pub fn more(omitted: usize) -> Option<String> {
    (omitted > 0).then(|| format!("… {} more", thousands(omitted)))
}

/// `a, b and c`, with `word` for the `and`.
pub fn series<T: Display>(items: impl IntoIterator<Item = T>, word: &str) -> String {
    let mut items: Vec<T> = items.into_iter().collect();
    match items.pop() {
        Some(last) if items.is_empty() => last.to_string(),
        Some(last) => format!("{} {word} {last}", listed(items, ", ", 8)),
        None => String::new(),
    }
}

pub fn quoted(code: impl Display) -> String {
    format!("`{code}`")
}

/// ``an `int` ``, ``a `string` ``.
pub fn some(ty: impl Display) -> String {
    let ty = ty.to_string();
    let vowel = ty.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']);
    format!("{} `{ty}`", if vowel { "an" } else { "a" })
}

pub fn counts(counts: &Counts) -> String {
    let Counts { types, facts, signatures, variables, definitions, aliases } = *counts;
    let all = [
        (types, "type"),
        (facts, "order fact"),
        (signatures, "signature"),
        (variables, "variable"),
        (definitions, "definition"),
        (aliases, "alias"),
    ];
    let text = commas(
        all.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun)),
    );
    if text.is_empty() { "no declarations".to_owned() } else { text }
}

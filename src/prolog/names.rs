//! The symbol that stands for a predicate or a functor.

use std::borrow::Cow;

/// A longer name gets no symbol, as its escapes might take it past the limit on names.
pub const LONGEST: usize = crate::limits::NAME_CHARS / 10;

pub fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The name itself, or in double quotes if a command could not spell it: `"=.."`.
pub fn symbol(name: &str) -> Cow<'_, str> {
    if is_plain(name) { name.into() } else { format!("{name:?}").into() }
}

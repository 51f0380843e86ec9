//! All that is decided by hand before the grammar sees a command.
//!
//! No word is reserved, and a name may have dots, hyphens after `expect`, or a `λ` in it. So the lexer
//! gives only names, and this folder says which are more than that where they stand. A new word takes no
//! name away.

mod inner;
mod leading;
mod pieces;

pub use inner::{is_spelled, mark_inner_words, mark_unanswered, with_outer_ifs};
pub use leading::{
    Opening, Prefixes, can_start_term, expects_system, has_term, join_bare_path, opening,
    starts_prolog, starts_with_command_word, take_prefixes,
};
pub use pieces::refine;

/// Marks the words among the tokens of a command that is still being typed, and returns the index of the
/// first token after `expect VERDICT` and `full`.
#[cfg(feature = "cli")]
pub fn mark_words(text: &str, tokens: &mut [super::token::Token]) -> usize {
    let start = leading::mark_leading_words(text, tokens);
    mark_inner_words(text, tokens.get_mut(start..).unwrap_or_default());
    start
}

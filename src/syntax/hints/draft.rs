//! Writing a command again, with some of its tokens changed.

use std::ops::Range;

use super::advice::Advice;
use super::guess::Guess;
use super::slip::{MOST_TOKENS, Slip};
use crate::syntax::token::Kind;

/// A command of this many bytes is too long to offer.
const TOO_LONG: usize = 300;

/// A command, and the new text of each token that has one.
pub struct Draft<'a> {
    slip: Slip<'a>,
    changes: Vec<Option<String>>,
}

impl<'a> Draft<'a> {
    /// `None` if the command has too many tokens.
    pub fn of(slip: &Slip<'a>) -> Option<Self> {
        (slip.end() <= MOST_TOKENS).then(|| Self { slip: *slip, changes: vec![None; slip.end()] })
    }

    pub fn set(&mut self, at: usize, new: impl Into<String>) {
        if let Some(change) = self.changes.get_mut(at) {
            *change = Some(new.into());
        }
    }

    pub fn remove(&mut self, range: Range<usize>) {
        for at in range {
            self.set(at, "");
        }
    }

    /// Makes the `<…>` and `[…]` after names round, unless they have been changed already.
    pub fn round_brackets(&mut self) {
        let mut open: usize = 0;
        for (at, change) in self.changes.iter_mut().enumerate() {
            if change.is_some() {
                continue;
            }
            let here = self.slip.moved_to(at);
            if here.is_bracket_after_name() {
                open += 1;
                *change = Some("(".to_owned());
            } else if here.found().is_any(&[Kind::CloseAngle, Kind::CloseSquare])
                && let Some(fewer) = open.checked_sub(1)
            {
                open = fewer;
                *change = Some(")".to_owned());
            }
        }
    }

    /// The command on one line, spaced as it was typed. `None` if it is too long.
    pub fn finish(self) -> Option<String> {
        let mut text = String::new();
        for (at, change) in self.changes.iter().enumerate() {
            let new = change.as_deref().unwrap_or(self.slip.token(at).text);
            let is_tight =
                text.is_empty() || text.ends_with(['(', ' ']) || new.starts_with([',', ')']);
            if self.slip.has_space_before(at) && !is_tight && !new.is_empty() {
                text.push(' ');
            }
            text += new;
        }
        (text.len() < TOO_LONG).then_some(text)
    }
}

/// Short ways to the drafts that have one change or none.
impl Slip<'_> {
    /// The tokens in `range`, as they are.
    pub fn written(&self, range: Range<usize>) -> Option<String> {
        Draft::of(&self.part(range))?.finish()
    }

    /// The command with `new` for the tokens in `old`.
    pub fn splice(&self, old: Range<usize>, new: &str) -> Option<String> {
        let mut draft = Draft::of(self)?;
        draft.remove(old.clone());
        draft.set(old.start, new);
        draft.finish()
    }

    /// The guess that `new` was meant for `count` tokens, from the one found on.
    pub fn replacing(&self, advice: Advice, count: usize, new: &str) -> Guess {
        Guess::new(advice).offering(self.splice(self.at..self.at + count, new))
    }

    /// The command with `separator` right after the previous token.
    pub fn separated_by(&self, separator: &str) -> Option<String> {
        let pair = format!("{}{separator} {}", self.previous().text, self.found().text);
        self.splice(self.back().at..self.at + 1, &pair)
    }
}

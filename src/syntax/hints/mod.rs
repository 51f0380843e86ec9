//! Guesses the right form of a near miss.
//!
//! A hint is a rule and some whole commands that follow it. The session offers the first of those
//! that would run, so a guess here may be bold.

mod advice;
mod foreign;
mod guess;
mod slip;

pub use advice::Advice;
pub use guess::{Hint, hint};

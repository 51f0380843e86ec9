//! Makes up exercises: `invent` proposes candidates, and `grade` says what each takes to solve.

mod choose;
mod grade;
mod invent;

#[cfg(feature = "cli")]
pub use choose::Level;
pub use choose::{STARTER, exercise, read_exercise};

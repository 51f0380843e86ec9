//! Answers as text, JSON, scripts, pictures and sheets. All wording lives here.
//!
//! `words`, `notation` and `markup` are the vocabulary. Most other files word one family of
//! answers, and `text`, `json`, `script` and `export` each put those together into one format.

mod advice;
mod excerpt;
pub mod export;
mod hasse;
pub mod help;
pub mod json;
mod layout;
mod markup;
pub mod notation;
pub mod notes;
mod overview;
mod planar;
pub mod problem;
mod proof;
mod quiz;
mod report;
mod routing;
pub mod script;
mod story;
pub mod text;
mod trace;
pub mod words;

pub use markup::Theme;
#[cfg(feature = "cli")]
pub use markup::{Page, Style, is_control, visible};

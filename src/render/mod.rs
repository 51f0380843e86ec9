//! Answers as text, JSON, DOT, SVG or LaTeX.

mod excerpt;
pub mod export;
mod hasse;
pub mod json;
mod layout;
mod markup;
mod overview;
pub mod problem;
mod proof;
pub mod text;
mod trace;

pub use markup::{Page, Style, Theme, is_control, visible};

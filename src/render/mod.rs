//! Answers as text, JSON, scripts, pictures and sheets. All wording lives here.

mod diagram;
pub mod error;
pub mod export;
pub mod json;
pub mod page;
pub mod script;
pub mod text;

pub use page::markup::Theme;
#[cfg(feature = "cli")]
pub use page::markup::{Page, Style, is_control, visible};

//! Answers in words. Each file words one family, and `response` puts them together.

mod files;
pub mod help;
pub mod notes;
pub mod overview;
pub mod program;
pub mod proof;
pub mod quiz;
pub mod response;
pub mod run;
pub mod story;
pub mod trace;

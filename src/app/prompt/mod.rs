//! The prompt.

mod complete;
mod context;
mod demo;
mod helper;
mod history;
mod members;
mod paths;
mod repl;
mod terminal;

pub use demo::Demo;
pub use repl::run;

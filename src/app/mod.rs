//! The program: flags, streams, the prompt, and the files that outlive it.

mod console;
mod flags;
mod input;
mod program;
mod progress;
mod prompt;
mod screen;
mod signals;
mod store;
mod watcher;

pub use program::main;

//! Refusals in words. `problem` hands each to the file for its kind.

mod advice;
mod changes;
pub mod files;
pub mod forms;
mod names;
mod notation;
pub mod problem;
mod session;

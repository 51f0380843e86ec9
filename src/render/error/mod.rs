//! Refusals in words. `problem` hands each to the file for its kind.

mod advice;
mod changes;
mod files;
mod forms;
mod names;
mod notation;
pub mod problem;
pub mod prolog;
pub mod report;
mod session;

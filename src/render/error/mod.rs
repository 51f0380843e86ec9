//! Refusals in words.

pub mod advice;
pub mod problem;
pub mod report;

//! Tests of the library and the program from outside, in one binary so that it is linked once.

mod damage;
mod definitions;
mod exports;
mod files;
mod hard_problems;
mod imports;
mod java;
mod laws;
mod layers;
mod limits;
mod notation;
mod program;
mod prolog;
#[cfg(unix)]
mod prompt;
mod questions;
mod random;
mod sessions;
mod snapshots;
mod support;
mod typings;
mod verdicts;

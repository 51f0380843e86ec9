//! Tests of the library and the program from outside, in one binary so that it is linked once.

mod arithmetic;
mod damage;
mod definitions;
mod exports;
mod files;
mod hard_problems;
mod imports;
mod interpreter;
mod java;
mod laws;
mod layers;
mod limits;
mod lines;
mod marking;
mod ml;
mod notation;
mod printing;
mod program;
mod programs;
mod prolog;
#[cfg(unix)]
mod prompt;
mod questions;
mod random;
mod reasons;
mod rereading;
mod sessions;
mod snapshots;
mod soundness;
mod support;
mod typings;
mod verdicts;

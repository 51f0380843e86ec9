//! What a language must provide for its files to be checked.

use std::path::Path;
use std::sync::OnceLock;

use crate::answer::{Answer, Error, Problem};
use crate::env::{Edit, Env};
use crate::query::{Call, Last};
use crate::syntax::tree::{Command, Goal};

/// A script of declarations, whose first line is a comment with its title.
pub struct Library {
    pub name: &'static str,
    pub text: &'static str,
    /// Whether a session has what the language needs of it.
    pub is_declared: fn(&Env) -> bool,
    /// What it declares, once a session has run it.
    pub declared: OnceLock<Env>,
    /// For a library that brings a notation. Its text is then only its title.
    pub install: Option<Install>,
}

/// It gets the script of what the session has so far, and returns the edits that take it back.
pub type Install = fn(&mut Env, &Call, String) -> Result<Vec<Edit>, Error>;

impl Library {
    pub const fn new(
        name: &'static str,
        text: &'static str,
        is_declared: fn(&Env) -> bool,
    ) -> Self {
        Self { name, text, is_declared, declared: OnceLock::new(), install: None }
    }

    pub const fn of_notation(name: &'static str, text: &'static str, install: Install) -> Self {
        Self {
            name,
            text,
            is_declared: |env| env.notation.is_some(),
            declared: OnceLock::new(),
            install: Some(install),
        }
    }
}

pub struct Checked {
    pub answer: Answer,
    /// The system that `why` explains.
    pub last: Option<Last>,
    /// The edits that take back what it has declared; `None` if it was not taken.
    pub inverse: Option<Vec<Edit>>,
}

/// The session declares the library before it calls `consult` or `answer`, and makes one step of both.
pub trait Language {
    fn extensions(&self) -> &'static [&'static str];

    /// Whether a text starts with something that reads in this language.
    fn reads_start(&self, text: &str) -> bool;

    fn library(&self) -> &'static Library;

    /// Checks a file, and declares what it defines. `note` gets each file that it looks for.
    fn consult(
        &self,
        env: &mut Env,
        call: &Call,
        path: &Path,
        note: &mut dyn FnMut(&Path),
    ) -> Result<Checked, Error>;

    /// For a notation: whether a line is meant to be in it, and is no mere slip in the paper's.
    fn is_plainly_written_in(&self, _: &str) -> bool {
        false
    }

    /// For a notation: answers a phrase or a `run`.
    fn execute(&self, _: &mut Env, call: &Call, _: &Command) -> Result<Checked, Error> {
        Err(call.refuse(Problem::NoQuery))
    }

    /// Answers a command whose goal is written in this language, if it has such commands.
    fn answer(&self, _: &mut Env, call: &Call, _: &Goal) -> Result<Checked, Error> {
        Err(call.refuse(Problem::NoQuery))
    }
}

//! One command as its handler sees it: a request, with the languages that its parts may be written in.

use std::ops::Deref;
use std::sync::Arc;

use super::read::reader::Extension;
use super::request::Request;
use crate::answer::{Detail, Error, Note};
use crate::env::{Claim, Env, Parameters, Query};
use crate::syntax::Parsed;
use crate::syntax::tree::{Goal, Judgement};
use crate::watch::Watch;

/// Gives the system of a goal that is written in another language.
pub trait Translator {
    fn translate(&self, env: &Env, call: &Call, goal: &Goal) -> Result<Query, Error>;
}

/// Reads the terms of a notation other than the paper's.
pub trait Terms: Sync {
    fn judgement(
        &self,
        env: &Env,
        call: &Call,
        judgement: &Judgement,
        parameters: Parameters,
    ) -> Result<Stated, Error>;

    /// The slips that may be why a command is ill-typed. Each has been tried.
    fn slips(&self, env: &Env, call: &Call) -> Vec<Note>;

    /// A term for an exercise, with about `size` parts.
    fn invent(&self, rng: &mut fastrand::Rng, size: usize, is_function: bool) -> String;
}

/// A claim, with what is worth saying about its text.
pub struct Stated {
    pub claim: Claim,
    pub notes: Vec<Note>,
}

/// What the session lends to a query, which knows no language but the paper's.
#[derive(Clone)]
pub struct Notations {
    pub extension: &'static dyn Extension,
    pub terms: Option<&'static dyn Terms>,
    pub translator: Option<Arc<dyn Translator>>,
}

pub struct Call<'a> {
    request: Request<'a>,
    pub notations: Notations,
}

impl<'a> Deref for Call<'a> {
    type Target = Request<'a>;

    fn deref(&self) -> &Request<'a> {
        &self.request
    }
}

impl<'a> Call<'a> {
    pub fn new(parsed: &'a Parsed, detail: Detail, watch: Watch, notations: Notations) -> Self {
        let Parsed { source, tree, proper, full, .. } = parsed;
        Self {
            request: Request { source, tree, proper: *proper, full: *full, detail, watch },
            notations,
        }
    }

    pub fn extension(&self) -> &'static dyn Extension {
        self.notations.extension
    }

    /// The reader of its terms, if those are not in the paper's notation.
    pub fn foreign_terms(&self) -> Option<&'static dyn Terms> {
        self.tree.foreign.as_ref().and(self.notations.terms)
    }

    /// The call of a command that this one runs, with its time still ahead of it.
    pub fn inner<'b>(&self, parsed: &'b Parsed, detail: Detail) -> Call<'b> {
        Call::new(parsed, detail, self.watch.renewed(), self.notations.clone())
    }

    pub fn without_full(mut self) -> Self {
        self.request.full = false;
        self
    }

    /// The same call, for work that only Ctrl-C stops.
    pub fn without_limit(&self) -> Self {
        Self {
            request: Request { watch: self.watch.untimed(), ..self.request },
            notations: self.notations.clone(),
        }
    }

    /// The same call, with its time still ahead of it.
    pub fn renewed(&self, detail: Detail) -> Self {
        Self {
            request: Request { detail, watch: self.watch.renewed(), ..self.request },
            notations: self.notations.clone(),
        }
    }
}

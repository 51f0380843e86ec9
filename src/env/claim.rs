//! A claim about a term, and the query that it comes down to.
//!
//! A query may need more than is declared: the constructor of function types, and a nullary
//! constructor for each rigid parameter. Those go into an *overlay*, which lasts for that query.

use std::sync::Arc;

use super::body::Body;
use super::declarations::{Env, Role};
use crate::syntax::{Source, Span};
use crate::types::{Alphabet, Con, Inequation, Ty, Types, Violation};
use crate::typing::{Library, Name, Obstacle, Signature, Sites, Term};
use crate::watch::Halt;

#[derive(Clone, Default)]
pub struct Overlay {
    pub alphabet: Option<Box<Alphabet>>,
    /// Whether it has subtypes that the usual inferred signatures do not allow for.
    pub(super) has_open_signatures: bool,
}

impl Overlay {
    /// The alphabet to add to, which starts as a copy of the declared one.
    pub fn extend(&mut self, env: &Env) -> &mut Alphabet {
        self.alphabet.get_or_insert_with(|| Box::new(env.alphabet.clone()))
    }

    /// Puts a new nullary constructor in the place of each of `params`.
    pub fn fix(&mut self, env: &Env, params: &[(Ty, Name)]) -> Vec<(Ty, Con)> {
        params
            .iter()
            .map(|(param, name)| (*param, self.extend(env).add(name, Vec::new())))
            .collect()
    }
    pub fn new(alphabet: Option<Box<Alphabet>>) -> Self {
        Self { alphabet, has_open_signatures: false }
    }

    pub fn over<'a>(&'a self, env: &'a Env) -> &'a Alphabet {
        self.alphabet.as_deref().unwrap_or(&env.alphabet)
    }
}

impl Library for (&Env, &Overlay) {
    fn signature(&self, name: &str) -> Option<Arc<Signature>> {
        let (env, overlay) = *self;
        let entry = env.get(name).filter(|entry| entry.role != Role::Var)?;
        if entry.role == Role::Def && overlay.has_open_signatures {
            return env.open_signatures.lock().get(name).cloned();
        }
        Some(entry.signature.clone())
    }

    fn body(&self, name: &str) -> Option<&Arc<Term>> {
        Some(&self.0.get(name).filter(|entry| entry.role == Role::Def)?.body.as_ref()?.term)
    }
}

/// How the written parameters of a claim are read.
#[derive(Clone)]
pub enum Parameters {
    /// For some types.
    Flexible,
    /// For all types below their bounds.
    Rigid,
    /// The term defines this symbol, whose signature is to be inferred.
    Defining(Name),
    /// The term defines this symbol, and must have this signature for all types.
    Declared(Name, Arc<Signature>),
}

/// That a term has a type. Its types are in the term's arena.
#[derive(Clone)]
pub struct Claim {
    pub body: Arc<Body>,
    pub expected: Option<(Ty, Span)>,
    pub bounds: Vec<(Inequation, Span)>,
    pub parameters: Parameters,
}

/// A system, with all that is needed to talk about it in the user's words.
pub struct Query {
    pub source: Arc<Source>,
    pub overlay: Overlay,
    pub types: Types,
    /// The user's parameters.
    pub params: Vec<(Ty, Name)>,
    pub system: Vec<Inequation>,
    /// The text of the last inequations, those that come from no subterm.
    pub spans: Vec<Span>,
    pub subject: Option<Subject>,
}

/// The term that a system comes from.
pub struct Subject {
    pub claim: Claim,
    pub sites: Sites,
    /// The types of the term's free variables.
    pub context: Vec<Ty>,
    pub result: Ty,
    /// Each rigid parameter, with the constructor that stands for it.
    pub rigid: Vec<(Ty, Con)>,
    /// If there are any: the system with the parameters still in it, and their bounds.
    pub flexible: Vec<Inequation>,
    pub assumed: Vec<Inequation>,
}

impl Subject {
    pub fn variables(&self) -> impl Iterator<Item = (&Name, Ty)> {
        let term = &self.claim.body.term;
        term.free.iter().map(|&binder| &term.binders[binder].name).zip(self.context.iter().copied())
    }
}

/// Why a claim has no system.
pub enum Barrier {
    Term(Obstacle),
    /// The bound with this number does not have a parameter on its left.
    BoundForm(usize),
    /// The bound with this number breaks a rule of this alphabet.
    BadBound(usize, Violation, Box<Alphabet>),
    /// The definition has another number of arguments than its signature.
    SignatureArity,
}

impl From<Halt> for Barrier {
    fn from(halt: Halt) -> Self {
        Self::Term(Obstacle::Halted(halt))
    }
}

//! A claim about a term, and the query that it comes down to.

use std::sync::Arc;

use super::body::Body;
use super::overlay::Overlay;
use crate::solve::{Aim, Outcome, Wish, Wishes};
use crate::syntax::{Source, Span};
use crate::types::{Alphabet, Con, Inequation, Substitution, Ty, Types, Violation};
use crate::typing::{Captures, Name, Obstacle, Signature, Sites, Skeleton, SubtermId, Symbol};
use crate::watch::Halt;

/// How the written parameters of a claim are read.
#[derive(Clone)]
pub enum Parameters {
    /// For some types.
    Flexible,
    /// For all types below their bounds.
    Rigid,
    /// The term defines this symbol, whose signature is to be inferred.
    Defining(Symbol),
    /// The term defines this symbol, and must have this signature for all types.
    Declared(Symbol, Arc<Signature>),
}

/// That a term has a type. Its types are in the term's arena.
#[derive(Clone)]
pub struct Claim {
    pub body: Arc<Body>,
    pub expected: Option<(Ty, Span)>,
    pub bounds: Vec<(Inequation, Span)>,
    pub parameters: Parameters,
    /// What its text needs beyond the declarations.
    pub overlay: Overlay,
}

impl Claim {
    /// The symbol whose signature is to be inferred, if the term calls that.
    pub fn calls_itself(&self) -> Option<&Symbol> {
        let Parameters::Defining(name) = &self.parameters else { return None };
        self.body.term.symbols.iter().find(|&symbol| symbol == name)
    }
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
    pub subject: Option<Box<Subject>>,
}

/// The term that a system comes from.
pub struct Subject {
    pub claim: Claim,
    pub sites: Sites,
    /// The types of the term's free variables.
    pub context: Vec<Ty>,
    pub result: Ty,
    /// Each rigid parameter with its constructor, the substitution that puts those in, and their bounds.
    pub rigid: Vec<(Ty, Con)>,
    pub fixing: Substitution,
    pub assumed: Vec<Inequation>,
    /// If there are any: the system with the parameters still in it.
    pub flexible: Vec<Inequation>,
    /// If this is a second try: the rigid types that stand for the wildcards of its variables.
    pub captured: Option<Box<Captured>>,
    /// If it has choices: what `ineq` gave, before they were made.
    pub unsettled: Option<Box<(Skeleton, Sites)>>,
    /// Whether other picks might have given a smaller type.
    pub is_cut_short: bool,
    /// What came of its system, if reducing it had to find that out.
    pub outcome: Option<Outcome>,
}

/// The uses of variables whose wildcards are to be captured.
#[derive(Clone, Default)]
pub struct Plan {
    pub types: Types,
    pub uses: Vec<PlannedUse>,
}

#[derive(Clone, Copy)]
pub struct PlannedUse {
    pub subterm: SubtermId,
    /// The `fun` that must confine what is captured.
    pub fun: Option<SubtermId>,
    /// The variable's type, which is closed.
    pub ty: Ty,
}

pub struct Captured {
    pub plan: Plan,
    pub captures: Captures,
    /// The query's overlay without the captured types.
    pub before: Overlay,
}

impl Query {
    /// What it has captured, if it is a second try at a term.
    pub fn captured(&self) -> Option<&Captured> {
        self.subject.as_ref()?.captured.as_deref()
    }
}

impl Subject {
    /// Its type is to be small, and those of its variables large.
    pub fn wishes(&self, types: &Types) -> Wishes {
        let is_closed = self.context.iter().all(|&ty| types.is_closed(ty));
        Wishes {
            result: Some(self.result),
            aim: if is_closed { Aim::Least } else { Aim::CloseToBounds },
            others: self.context.iter().map(|&ty| Wish::greatest(ty)).collect(),
        }
    }

    /// Whether its system does not tell its typings as they are shown: other picks give other ones, or
    /// captured types must go. Then `Env::infer` tells them.
    pub fn is_told_by_signatures(&self) -> bool {
        self.unsettled.is_some() || self.captured.is_some()
    }

    pub fn variables(&self) -> impl Iterator<Item = (&Name, Ty)> {
        let term = &self.claim.body.term;
        term.free.iter().map(|&binder| &term.binders[binder].name).zip(self.context.iter().copied())
    }
}

/// Why a claim has no system.
pub enum Barrier {
    Term(Obstacle),
    /// The bound with this number is not one that a rigid parameter can have.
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

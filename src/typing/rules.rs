//! What `ineq` works from, and what can keep it from finishing.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::captures::Captures;
use super::choice::{Choice, Ports};
use super::signatures::Signatures;
use super::symbol::Symbol;
use super::term::{SubtermId, Term};
use crate::types::{Alphabet, Con, Inequation, Ty, Types};
use crate::watch::{Halt, Watch};

/// What the symbols of a term stand for.
pub trait Library {
    fn signatures(&self, symbol: &Symbol) -> Option<Signatures>;
    /// The body of a definition whose signature is inferred.
    fn body(&self, symbol: &Symbol) -> Option<&Arc<Term>>;
}

/// The type of a variable of a `let`, with the inequations that each use repeats.
pub struct Scheme {
    pub result: Ty,
    pub system: Vec<Inequation>,
}

/// What is known of the value of a `let`.
pub struct Schemes {
    /// One for each of its variables.
    pub each: SmallVec<[Scheme; 1]>,
    /// What the value asks of its surroundings, and may stand in for its system there.
    pub residue: Vec<Inequation>,
    /// The constructors whose present subtypes it takes for all.
    pub relies_on: Vec<Con>,
}

/// The signatures of a term that is a part of another. Their arguments are the `shared` parameters.
#[derive(Clone)]
pub struct Options {
    pub shared: Vec<Ty>,
    pub ports: Ports,
    /// There is none if the term has no type.
    pub signatures: Signatures,
}

/// What a use of a `let` needs to know of its value.
pub enum Generalised {
    Scheme(Scheme),
    /// The value has choices in it, so each use is one too.
    Overloaded(Options),
}

/// The paths of the uses to open.
pub type Opened = FxHashSet<Vec<SubtermId>>;

/// It gets a value's system, the types of its variables, and the first parameter of its own.
type Generalise<'a> = dyn Fn(&mut Types, &[Inequation], &[Ty], Ty) -> Result<Schemes, Halt> + 'a;
/// It gets a term's system and its choices, and its type, which is the first parameter of its own.
type FindOptions<'a> = dyn Fn(&Types, &[Inequation], &[Choice], Ty) -> Result<Options, Halt> + 'a;

pub struct Rules<'a> {
    pub alphabet: &'a Alphabet,
    pub library: &'a dyn Library,
    pub generalise: &'a Generalise<'a>,
    pub find_options: &'a FindOptions<'a>,
    pub opened: &'a Opened,
    /// Whether each use of a `let` is opened too.
    pub opens_every_let: bool,
    pub captures: &'a Captures,
    pub watch: &'a Watch,
}

/// A term with the types of its free variables, and the type asked of it.
pub struct Root<'a> {
    pub term: &'a Arc<Term>,
    pub context: &'a [Ty],
    pub expected: Ty,
    /// The symbol that it defines, if a call of that has just these types.
    pub own: Option<&'a Symbol>,
}

/// Why a term has no system.
#[derive(Clone, Debug)]
pub enum Obstacle {
    Unknown(Symbol),
    /// A symbol is used with more arguments than it takes.
    Arity(Symbol),
    NoFunctionType,
    Halted(Halt),
}

impl From<Halt> for Obstacle {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

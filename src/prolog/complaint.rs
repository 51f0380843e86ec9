//! What can be wrong with a clause or a declaration.

use std::sync::Arc;

use super::slip::Slip;
use crate::answer::{Defined, Problem, Type};
use crate::syntax::Excerpt;
use crate::typing::Name;

pub enum Complaint {
    Syntax(Slip),
    Malformed(Malformed),
    /// A declaration that the session does not take.
    Refused(Box<Problem>),
    Disagreement(Box<Disagreement>),
    /// The clause has no typing, though no two places disagree.
    NoTyping,
}

/// What is wrong with the form of a declaration.
pub enum Malformed {
    TypeHead,
    BuiltIn,
    NoFunctor,
    NoType,
    /// With the nearest that there is.
    UnknownType(Name, Option<Name>),
    Unbound,
    TooDeep,
    Order,
    Pred,
}

pub struct Disagreement {
    /// The variable or the term, as it is written.
    pub subject: String,
    /// In the order of the text.
    pub sides: [Side; 2],
    /// The signatures that they go by.
    pub bases: Vec<(Defined, Basis)>,
    /// A goal with two arguments exchanged, with which the clause is well-typed.
    pub mended: Option<String>,
}

pub struct Side {
    pub ty: Type,
    /// None for the type that a term has by itself.
    pub role: Option<Role>,
    pub place: Excerpt,
}

/// Where in a clause something has a type.
pub enum Role {
    /// The argument with this number from 0, or a part of it.
    Argument {
        name: Name,
        arity: usize,
        number: usize,
        is_whole: bool,
    },
    /// In this expression or goal.
    Within(String),
    Called,
    /// After any branch of a disjunction.
    Branches,
}

/// A file, if it is not the prompt, and a line.
pub type Line = (Option<Arc<str>>, usize);

/// Where a signature comes from.
#[derive(PartialEq, Eq)]
pub enum Basis {
    /// With the line of the first clause, if that is known.
    Inferred { line: Option<Line>, is_guess: bool },
    /// By the program, or else by the session.
    Declared(Option<Line>),
}

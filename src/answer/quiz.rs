//! Questions, and what is said about replies to them.

use super::declaration::{Declaration, Shape, Signature};
use super::error::Error;
use super::explanation::{Explanation, Reason};
use super::kind::Kind;
use super::ty::{Pair, Table, Type};
use super::verdict::Verdict;
use crate::typing::Name;

#[derive(Clone)]
pub struct Question {
    pub kind: Kind,
    /// In input syntax.
    pub command: String,

    pub seed: Option<u64>,
    /// What was declared for it.
    pub declared: Vec<Declaration>,
}

/// The first thing that fails under a reply.
pub enum Feedback {
    Correct,
    /// An inequation, what the reply makes of it, and why that fails.
    Unsolved(Pair, Pair, Reason),
    DoesNotHold(Reason),
    /// The reply says no to a question of this kind, and the answer is yes.
    NothingFails(Kind),
    NotAType(Type, Explanation),

    NotNormal(Pair),
    DoesNotFollow(Pair),
    /// Something that comes from this inequation is missing.
    Lacks(Pair),
    /// This inequation is false.
    Overlooked(Pair),
    /// No subterm gives this, together with the reply's earlier inequations.
    NoSubterm(Pair),
    /// The reply has only so many inequations.
    TooFew(usize),
    Refused(Error),
    /// The reply is right, but the term has this smaller type.
    Loose(Type),
    /// The term has several principal types, and the reply covers some.
    SomeOf {
        covered: usize,
        all: usize,
    },
    /// The term does not have every type that the reply stands for.
    TooGeneral,
    /// The reply gives this parameter no type, and so leaves it standing for all.
    Unassigned(Name, Pair),
    /// The reply is a type of the term, but does not cover all its others.
    NotPrincipal,
    /// The same, where it is not known whether the reply is a type of the term.
    LacksTypes,
    /// The reply's `where` has no solution.
    NoInstance,
    /// Neither a proof nor a counterexample was found.
    Undecided,
}

impl Feedback {
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Correct | Self::Loose(_) | Self::SomeOf { .. } => Verdict::Correct,
            Self::Undecided => Verdict::Unknown,
            _ => Verdict::Incorrect,
        }
    }
}

/// One step of help.
pub enum Nudge {
    CompareHeads([Name; 2]),
    Arguments(Pair, Vec<Pair>),
    /// A parameter, and the heads of its bounds from below and from above.
    Between(Name, [Vec<Name>; 2]),
    Heads(Name, Vec<Name>),
    TakeApart(Pair),
    Becomes(Table, Vec<Pair>),
    LookAt(Vec<Pair>),
    Signatures(Vec<(Name, Signature)>),
    System(Vec<Pair>),
    /// Subterms with their types.
    Types(Table),
    Follow(Name),
    Count(usize),
    First(Vec<Pair>),
    Rules,
    /// What lies below the lower side, and above the upper one.
    Around([Vec<Shape>; 2]),
    CompareFields,
    Generalise,
    NoMore,
    /// For `reveal`: why a normal form is false.
    IsFalse(Pair, Box<Reason>),
}

//! Why a query fails, as the steps of a story.

use super::declaration::{Declaration, Signature};
use super::ty::{Pair, Type};
use crate::syntax::Excerpt;
use crate::types::{Dir, Variance};
use crate::typing::Name;

#[derive(Debug)]
pub struct Explanation {
    pub headline: Headline,
    pub marks: Vec<Mark>,
    pub story: Vec<StoryLine>,
}

#[derive(Debug)]
pub enum Headline {
    Mismatch(Pair),
    /// The bounds from below, and those from above.
    NoCommonType([Vec<Type>; 2]),
    Circular(Pair),
    Infinite,
    /// So many inequations have no solution together.
    Tangle(usize),
    Subtyping(Reason),
}

/// Why a `subtype` query fails.
#[derive(Debug)]
pub struct Reason {
    /// The innermost pair that fails.
    pub pair: Pair,
    pub why: Why,
    /// The step down to it that is most to blame, if it is not the query itself.
    pub step: Option<Sentence>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Why {
    Parameter,
    Heads,
    Circular,
}

#[derive(Debug)]
pub struct Mark {
    pub place: Excerpt,
    pub label: Option<Sentence>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoryLine {
    pub sentence: Sentence,
    pub evidence: Evidence,
    pub times: usize,
}

impl StoryLine {
    pub fn new(sentence: Sentence, evidence: Evidence) -> Self {
        Self { sentence, evidence, times: 1 }
    }
}

/// What a line of a story rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    None,
    Typed(Name, Signature),
    Declared(Vec<Declaration>),
}

/// A type at one end of a flow: it is supplied (`side` is `Down`) or required, and may be only a
/// part of the `outer` one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Within {
    pub ty: Type,
    pub side: Dir,
    pub outer: Option<Type>,
}

/// A `Name` here is a symbol, a variable or the text of a subterm. Arguments count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sentence {
    // The ends of a flow.
    Written(Within),
    Is(Name, Within),
    Gives(Name, Within),
    Needs(Name, usize, Within),
    Applied(Name, Within),
    Expected(Within),
    /// A bound of this symbol's signature, or else of the query.
    Bounded(Option<Name>, Pair, Within),

    // Its way.
    Inequation(Pair),
    Skipped(usize),
    ThroughExpected,
    ThroughBound(Option<Name>, Pair),
    ThroughVariable(Name),
    Carried(Name, [usize; 2]),
    Reaches(Name, usize),
    BecomesResult(Name),
    /// With the constructor that the symbol gives.
    BecomesElement(Name, Name),
    BecomesPart(Name),
    SeenAs(Pair),
    /// This argument of this constructor is invariant, which forces these types to be equal.
    Invariant(Name, usize, Vec<Type>),
    /// This argument of this constructor asks for this pair.
    Asks(Name, usize, Variance, Pair),

    // Where flows meet.
    OneType(Name),
    FitsAll(Name),
    /// A rigid parameter, its bounds, and a type that it could be.
    CouldBe(Name, Vec<Type>, Option<Type>),

    // A core with no simpler story.
    /// A parameter, the variable that it is the type of, the cycle, and how many steps of that are left out.
    Contains(Type, Option<Name>, Vec<Pair>, usize),
    IsArgument(Name, usize, Name),
    IsApplied(Name),
    IsPart(Name, Name),
    HasBound(Name, Pair),
    MustHaveExpected(Name),
}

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
    /// Two types, and what an invariant argument of theirs would ask for.
    Invariance(Pair, Pair),
    /// A record, and the label that it lacks.
    NoField(Type, Name),
    /// A type of tags, and the one that it lacks.
    NoTag(Type, Name),
    Wildcard(Box<Obstruction>),
    /// A lambda where no functional interface with its number of arguments is wanted.
    Unwanted(Name, Option<Type>),
    /// The bounds from below, and those from above.
    NoCommonType([Vec<Type>; 2]),
    Circular(Pair),
    Infinite,
    /// So many inequations have no solution together.
    Tangle(usize),
    Subtyping(Reason),
}

/// A wildcard that is in the way.
#[derive(Debug)]
pub struct Obstruction {
    /// The subterm whose type has it.
    pub holder: Name,
    pub wildcard: Type,
    /// Whether a value is put in, and not taken out.
    pub is_written: bool,
    /// The type of that value, or the type that is needed of it.
    pub other: Type,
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Why {
    /// The lower side is a record that lacks this label.
    NoField(Name),
    /// The upper side lacks this tag.
    NoTag(Name),
    /// The two sides are arguments, and the upper one does not contain the lower.
    Containment,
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
    /// The same as another language writes it.
    Written(String),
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

/// Where a term stands in a call. Places count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Argument(usize),
    Operand(usize),
    /// Before the dot of a method or a field.
    Receiver,
    /// As the notation calls it, such as "the condition".
    Part(&'static str),
}

/// A `Name` here is a symbol, a variable or the text of a subterm. Arguments count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sentence {
    // The ends of a flow.
    Written(Within),
    Is(Name, Within),
    Gives(Name, Within),
    /// No type of this subterm was found in time, but each is an instance of this one, or above that.
    HasForm(Name, Type),
    /// A method reference needs this of its receiver or an argument.
    Takes(Name, Type),
    Needs(Name, Slot, Within),
    Applied(Name, Within),
    /// A symbol has so many arguments, which is more than it takes.
    Surplus(Name, usize),
    /// What this pattern takes out of its value.
    Holds(Name, Within),
    Accepts(Name, Within),
    Expected(Within),
    /// A bound of this symbol's signature, or else of the query.
    Bounded(Option<Name>, Pair, Within),

    // Its way.
    Inequation(Pair),
    Skipped(usize),
    ThroughExpected,
    ThroughBound(Option<Name>, Pair),
    ThroughVariable(Name),
    /// With the pattern.
    Matched(Name),
    Carried(Name, [Slot; 2]),
    Reaches(Name, Slot),
    BecomesResult(Name),
    /// With the constructor that the symbol gives.
    BecomesElement(Name, Name),
    BecomesPart(Name),
    SeenAs(Pair),
    /// This argument of this constructor is invariant, which forces these types to be equal.
    Invariant(Name, usize, Vec<Type>),
    /// This argument of this constructor asks for this pair.
    Asks(Name, usize, Variance, Pair),

    /// The field with this label asks for this pair.
    FieldAsks(Name, Pair),
    TagAsks(Name, Pair),
    /// This argument of this constructor must contain the first of the two in the second.
    Contained(Name, usize, Pair),
    /// None of so many signatures of this symbol fits, and the story is that of the nearest.
    NearestOf(Name, usize),
    /// A symbol has so many arguments, and takes so many.
    LacksArguments(Name, [usize; 2]),
    /// The result of this definition would be a part of itself.
    OwnPart(Name),
    /// The type of this subterm would be a part of itself.
    TypeInItself(Name),
    /// The first follows from the system, and the second from its arguments.
    TakenApart(Pair, Pair),
    /// This follows from the lines before.
    Chained(Pair),
    // Where flows meet.
    OneType(Name),
    FitsAll(Name),
    /// A rigid parameter, its lower and its upper bounds, and a type that it could be.
    CouldBe(Name, [Vec<Type>; 2], Option<Type>),

    // A core with no simpler story.
    /// A parameter, the cycle, and how many steps of that are left out.
    Contains(Type, Vec<Pair>, usize),
    IsArgument(Name, Slot, Name),
    IsApplied(Name),
    IsPart(Name, Name),
    HasBound(Name, Pair),
    MustHaveExpected(Name),
    IsResult(Name, Name),
}

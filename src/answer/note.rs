//! The short things that commands have to say.

use super::declaration::{Counts, Fact, Shape, Signature};
use super::files::FileNote;
use super::ty::{Table, Type};
use crate::typing::Name;

/// What a change did that its text does not say.
pub enum Remark {
    NewTypes(Vec<Shape>),
    /// The types that wildcards needed as the least and as the greatest.
    NewEnds([Option<Name>; 2]),
    /// Each as it is now, and as it was.
    Changed(Vec<[Shape; 2]>),
    Replaces(Vec<(Name, Signature)>),
    StillFollows(Vec<Name>),
    /// An older fact between the same two constructors says less.
    Widens(Fact),
    /// Definitions whose inferred signatures are now these.
    Inferred(Vec<(Name, Signature)>),
}

/// The whole answer of a command that only does something.
pub enum Message {
    Undone(Vec<String>),
    Redone(Vec<String>),
    Loaded(String, Counts),
    Reloaded(String, Counts),
    Resumed(Counts),
    Saved(String, Counts),
    Wrote(String),
    /// A library, and what it added.
    Used(&'static str, Counts),
    Imported(String, Counts),
}

/// Something to know beside an answer.
#[derive(Clone)]
pub enum Note {
    /// A name with no signature, and the symbol that it may be a slip for.
    Misspelled(Name, Name),
    TypeAsVariable(Name),
    LiteralsAsVariables(Vec<Name>),
    /// What the written parameters became, and the command that asks about all types.
    Instantiated(Table, Option<String>),
    /// A lower and an upper bound of a rigid parameter, with no type between them.
    EmptyBounds(Name, [Type; 2]),
    LeastCutShort,
    /// Another type of the term, with no type of it below both.
    NoLeastType(Type),
    /// Figure 1 reached this other type.
    TraceReaches(Type),
    /// A new type with no argument, and the one with arguments that it is put below.
    NoArgument(Name, Shape),
    /// A new type, and the old one that it may be a slip for.
    SimilarType(Name, Name),
    TimeLimit,
    FreeChoice,
    SystemsGrow,
    Templates,
    TooManySubstitutions,
    AskedAgain(&'static str),
    /// The search for more instances stopped.
    SearchStopped,
    NoClosedTypes,
    LessonReplaces {
        paced: bool,
    },
    File(FileNote),
    EasierThanAsked,
    /// A dotted name with no signature.
    DottedVariable(Name),
    /// A new type hides one with a longer name; the command with that name.
    Hides(Name, Name, Option<String>),
    /// A symbol has so many arguments, and takes so many.
    Partial(Name, [usize; 2]),
    /// A `let` or a `def`, by that word, of an invariant type with a parameter in it.
    NoValueRestriction(&'static str, Name),
    /// A system has one signature of each of these overloaded names.
    OneChoice(Vec<Name>),
    /// A derivation has only an instance of the principal type.
    TreeOfInstance,
    /// The term is well-typed if this variable has this type.
    OtherWildcard(Name, Type),
    /// What only one language has to say.
    Worded(String),
}

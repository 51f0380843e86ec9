//! The short things that commands have to say.

use super::declaration::{Counts, Fact, Shape, Signature};
use super::ty::{Table, Type};
use crate::typing::Name;

/// What a change did that its text does not say.
pub enum Remark {
    NewTypes(Vec<Shape>),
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
    PartialPicture,
    /// The picture is this many characters wide.
    WidePicture(usize),
    UnicodeEngine,
    /// These later commands did not survive a `reload`.
    NotReplayed(Vec<String>),
    EasierThanAsked,
}

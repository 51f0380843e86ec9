//! Why a command was refused. `render::problem` words these.

use super::declaration::{Declaration, Fact, Shape, Signature};
use super::explanation::Explanation;
use super::files::FileProblem;
use super::kind::Kind;
use super::ty::Type;
use super::wording::Wording;
use crate::env::Role;
use crate::syntax::token::Word;
use crate::syntax::{Advice, Excerpt, Source, Span, SyntaxProblem};
use crate::types::{Dir, Variance};
use crate::typing::{Name, Symbol};
use crate::watch::Halt;

#[derive(Debug)]
pub struct Error {
    pub place: Box<Excerpt>,
    pub problem: Box<Problem>,
    /// The session keeps only those that would run, and of each purpose the first.
    pub offers: Vec<Offer>,
}

/// What was to be done to a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    Drop,
    Change,
    ChangeArity,
    /// Open an argument to wildcards, or close one.
    ChangeWildcards,
}

/// A whole command that may be what the user needs.
#[derive(Debug)]
pub struct Offer {
    pub purpose: Purpose,
    pub command: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The same command, put right.
    Instead,
    /// The same command, with a symbol taking its arguments in two steps.
    Curried,
    Declare,
    /// Declares a type as the least or the greatest one.
    DeclareEnd(Dir),
    Redeclare,
    DropFirst,
    /// A library that has what the notation stands for.
    Library,
    /// A library in whose notation the command can be read.
    Notation,
}

impl Error {
    pub fn at(source: &Source, span: Span, problem: Problem) -> Self {
        Self {
            place: Box::new(source.excerpt(span)),
            problem: Box::new(problem),
            offers: Vec::new(),
        }
    }

    pub fn offering(
        mut self,
        purpose: Purpose,
        commands: impl IntoIterator<Item = String>,
    ) -> Self {
        self.offers.extend(commands.into_iter().map(|command| Offer { purpose, command }));
        self
    }
}

/// Where a name was looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Type,
    Symbol(Role),
    Anything,
    Verdict,
    Topic,
    Example,
    Exercise,
    Level,
    /// Of the open question or the stepped system.
    Parameter,
    Library,
    Literal,
    Alias,
}

#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Arity,
    Types,
    Facts,
    FactSymbols,
    Fields,
    AliasSymbols,
    Overloads,
    DeclarationBytes,
    StepBytes,
    SystemBytes,
    Questions,
    QuestionBytes,
}

/// A rule of the alphabet that a change would break. Its three types show what goes wrong.
#[derive(Debug)]
pub enum Violation {
    Cycle(Vec<Name>),
    Arity([Shape; 3]),
    /// In a fact that matches by position.
    Variance([Shape; 2], usize),
    /// In this other fact, an argument of this constructor is in a place of that variance.
    Place(Fact, Shape, usize, Variance),
    Ways,
    /// The facts on the cycle.
    Expansive(Vec<Fact>),
}

/// How a change would leave another declaration.
#[derive(Debug)]
pub enum Broken {
    Bounds(Signature),
    IllTyped(Box<Explanation>),
    Cycle(Vec<Name>),
    Refused(Box<Problem>),
    /// Its text would get this error.
    Misread(Box<Error>),
}

/// What some notation stands for, and is not declared.
#[derive(Debug)]
pub enum Missing {
    Symbol(Symbol),
    Type(&'static str),
}

#[derive(Debug)]
pub enum Problem {
    Syntax(SyntaxProblem, Option<Word>, Option<Advice>),
    UnknownType {
        name: Name,
        nearest: Option<Name>,
        is_symbol: bool,
    },
    AmbiguousType(Name, Vec<Name>),
    UnknownSymbol {
        name: Name,
        nearest: Option<Name>,
        is_type: bool,
    },
    UnknownName {
        among: Namespace,
        name: Name,
        nearest: Option<Name>,
    },
    TypeArity {
        name: Name,
        declared: usize,
        written: usize,
    },
    SymbolArity {
        name: Name,
        written: Option<usize>,
        signature: Signature,
    },
    /// A definition has so many arguments, and calls itself with so many.
    OwnArity(Name, [usize; 2]),
    ParameterInTerm(Name),
    Undeclared(Missing),
    /// A definition's text has the symbol or type only as notation, so that cannot be renamed.
    InNotation(Name, Name),
    LabelTwice(Name),
    NotALabel,
    /// A wildcard needs the least or the greatest type.
    NoEnd(Dir),
    /// An arrow whose left side is no list of variables.
    NotATerm,
    /// `ask infer` on a term with variables of unknown type.
    OpenTerm,
    Chained,
    EmptyBrackets,
    /// A `let` that calls itself.
    NotRecursive(Name),
    /// An alias uses itself, or has a parameter that its head lacks.
    RecursiveAlias(Name),
    UnboundInAlias(Name),
    NotAnAlias,
    NoSuchOverload(Name, Vec<Signature>),
    /// None of a symbol's signatures takes so many arguments.
    NoSuchArity(Name, usize, Vec<Signature>),
    /// A wildcard at this argument of this constructor.
    ClosedToWildcards(Shape, usize),
    MisplacedWildcard,
    EmptyWildcard([Type; 2]),
    /// A library declares something otherwise than the session does.
    Clash(String, String),
    /// A form of Java, with no import.
    NoImport,
    /// A problem that only one language has.
    Worded(Wording),
    NotAVariable,
    NotADefinition,
    /// A name in a definition that is neither a symbol nor bound, and the symbol nearest to it.
    FreeVariable(Name, Option<Name>),
    AssignedTwice(Name),
    /// The name already has this role, which excludes the other.
    NameTaken(Name, Role),
    NameInUse(Name),
    /// The name is a type's and a symbol's.
    TwoSorts(Name),
    /// A variable of that definition has the name.
    Captured(Name, Name),
    /// `fn` is declared otherwise, or not at all.
    NoFunctionType(Option<Shape>),
    NotAnArity,
    NotSeconds,
    NotACount,
    /// Written with one shape, but declared with another.
    ShapeDiffers {
        declared: Shape,
        written: Shape,
    },
    DeclaredTwice(Name),
    Violation(Violation, [Type; 3]),
    /// The left side of a fact is not a constructor with distinct parameters.
    NotAPattern,
    MisplacedAny(Name),
    /// Only a nullary constructor can be the least or the greatest type.
    NotAnEnd(Dir),
    SecondEnd(Dir, [Name; 2]),
    UnsolvableBounds(Box<Explanation>),
    BoundForm,
    SignatureArity(Name, Signature),
    Breaks(Name, Broken),
    /// A type, and a declaration that mentions it.
    InUse {
        name: Name,
        by: Declaration,
        intent: Intent,
    },
    /// No such fact was declared; the chain implies it, if there is one.
    NoSuchFact([Name; 2], Vec<Name>),
    Limit(Limit),
    Halted(Halt),
    NothingToUndo,
    NothingToRedo,
    NothingToReload,
    NothingToResume,
    NoQuery,
    /// The last query cannot be asked under the present declarations.
    StaleQuery,
    NoStep,
    /// These parameters of the stepped system have no head.
    IncompletePhi(Vec<Name>),
    NoListing,
    NoTrace,
    NoDerivation,
    NoQuestion,
    /// The reply has no form that fits this question.
    ReplyForm(Kind, String),
    /// The declarations are too few for an exercise of this kind.
    NoExercise(Kind),
    File(String, FileProblem),
}

impl Problem {
    /// The halt behind it, if it only says that some work was not finished.
    pub fn halt(&self) -> Option<Halt> {
        match self {
            Self::Halted(halt) => Some(*halt),
            Self::Breaks(_, Broken::Refused(inner)) => inner.halt(),
            _ => None,
        }
    }
}

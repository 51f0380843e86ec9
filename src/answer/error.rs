//! Why a command was refused. `render::problem` words these.

use crate::syntax::token::Word;
use crate::syntax::{Excerpt, Source, Span, SyntaxError};

#[derive(Debug)]
pub struct Error {
    pub place: Box<Excerpt>,
    pub problem: Box<Problem>,
}

impl Error {
    pub fn at(source: &Source, span: Span, problem: Problem) -> Self {
        Self { place: Box::new(source.excerpt(span)), problem: Box::new(problem) }
    }
}

/// What a name in a term was declared as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Sig,
    Var,
}

impl Role {
    pub fn word(self) -> &'static str {
        if self == Self::Sig { "sig" } else { "var" }
    }
}

#[derive(Debug)]
pub enum FileProblem {
    Read(std::io::Error),
    Write(std::io::Error),
    TooLarge,
    Utf32,
    /// It exists, and is not what this command writes.
    Foreign,
    UnknownFormat,
    /// The picture is too large for this format.
    PictureTooLarge,
    LoadCycle(Vec<String>),
    LoadTooDeep,
    /// The script stopped at this line.
    LoadFailed(usize),
    Interrupted,
}

#[derive(Debug)]
pub enum Problem {
    Syntax(SyntaxError, Option<Word>),
    /// `arity` is the number of arguments that it was written with.
    UnknownType {
        name: String,
        arity: usize,
        nearest: Option<String>,
        is_symbol: bool,
    },
    UnknownSymbol {
        name: String,
        nearest: Option<String>,
        is_type: bool,
    },
    /// A name that is not among `what`.
    UnknownName {
        what: &'static str,
        name: String,
        nearest: Option<String>,
        list: &'static str,
    },
    TypeArity {
        name: String,
        declared: usize,
        written: usize,
    },
    SymbolArity {
        name: String,
        declared: usize,
        written: usize,
        signature: String,
    },
    VariableApplied(String),
    ParameterInTerm(String),
    NotAVariable,
    AssignedTwice(String),
    /// The name already has this role, which excludes the other.
    NameTaken(String, Role),
    NotAnArity,
    NotSeconds,
    /// Written with one shape, but declared with another.
    ShapeDiffers {
        declared: String,
        written: String,
    },
    DeclaredTwice(String),
    /// The chain, and two different types that would be subtypes of each other.
    Cycle {
        chain: Vec<String>,
        types: [String; 3],
    },
    Incompatible {
        triple: [(String, usize); 3],
        types: [String; 3],
    },
    Variance {
        low: String,
        high: String,
        argument: usize,
        types: [String; 3],
    },
    /// A type, and a declaration that mentions it.
    InUse {
        name: String,
        by: String,
        dropping: bool,
    },
    /// No such edge was declared; the chain implies it, if there is one.
    NoSuchEdge {
        low: String,
        high: String,
        chain: Vec<String>,
    },
    Limit {
        what: &'static str,
        most: usize,
    },
    NothingTo(&'static str),
    NoQuery,
    /// The last query cannot be asked under the present declarations.
    StaleQuery,
    NoStep,
    /// The last query has no such picture.
    NoPicture(&'static str),
    File(String, FileProblem),
}

//! Declarations, and what `show` says about them.

use super::ty::{Pair, Type};
use crate::types::{Dir, Variance};
use crate::typing::{Literal, Name, Symbol};

/// A constructor as it is declared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    pub name: Name,
    /// Where the shortest ending of the name starts that means the same.
    pub short: usize,
    pub variance: Vec<Variance>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fact {
    ByPosition([Name; 2]),
    Written(Pair),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub args: Vec<Type>,
    pub result: Type,
    pub bounds: Vec<Pair>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declaration {
    Type(Shape),
    Fact(Fact),
    Sig(Symbol, Signature),
    /// One more signature of a symbol.
    Overload(Symbol, Signature),
    Literal(Literal, Type),
    /// The arguments are its parameters.
    Alias(Name, Signature),
    /// With the constructor that it is short for.
    ShortName(Name, Name),
    Var(Name, Type),
    /// With its text after `def`, and its signatures if those are inferred.
    Def(Name, String, Vec<Signature>),
    /// The same in another notation, with its whole text.
    Phrase(Name, String, Vec<Signature>),
}

impl Signature {
    fn bytes(&self) -> usize {
        self.args
            .iter()
            .chain([&self.result])
            .chain(self.bounds.iter().flatten())
            .map(Type::bytes)
            .sum()
    }
}

impl Declaration {
    /// About what it takes, as data or as text.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Type(shape) => shape.name.len() + 3 * shape.variance.len(),
            Self::Fact(Fact::ByPosition([low, high])) => low.len() + high.len(),
            Self::Fact(Fact::Written([low, high])) => low.bytes() + high.bytes(),
            Self::ShortName(name, full) => name.len() + full.len(),
            Self::Literal(_, ty) => ty.bytes(),
            Self::Sig(symbol, signature) | Self::Overload(symbol, signature) => {
                symbol.bytes() + signature.bytes()
            }
            Self::Alias(name, signature) => name.len() + signature.bytes(),
            Self::Var(name, ty) => name.len() + ty.bytes(),
            Self::Def(_, text, signatures) | Self::Phrase(_, text, signatures) => {
                text.len() + signatures.iter().map(Signature::bytes).sum::<usize>()
            }
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub types: usize,
    pub facts: usize,
    pub signatures: usize,
    pub variables: usize,
    pub definitions: usize,
    pub aliases: usize,
}

/// The lists that `show` has a word for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum List {
    Types,
    Order,
    Sigs,
    Vars,
    Defs,
}

impl List {
    pub const ALL: [Self; 5] = [Self::Types, Self::Order, Self::Sigs, Self::Vars, Self::Defs];

    pub fn word(self) -> &'static str {
        ["types", "order", "sigs", "vars", "defs"][self as usize]
    }
}

/// A Hasse diagram.
#[derive(Default)]
pub struct Diagram {
    /// Whether names are drawn as short as they can be.
    pub has_short_names: bool,
    pub nodes: Vec<Shape>,
    /// Each as (lower, upper), in order.
    pub edges: Vec<(usize, usize)>,
    /// The edges whose facts do not match by position, in order.
    pub labels: Vec<((usize, usize), Pair)>,
    /// Drawing it may take long, and stops when this says so.
    pub watch: Option<crate::watch::Watch>,
}

/// Two constructors with no join (`dir` is `Up`) or no meet, and their best bounds that way.
pub struct Gap {
    pub pair: [Name; 2],
    pub dir: Dir,
    pub bounds: Vec<Name>,
}

pub enum Lattice {
    Yes,
    No(Gap),
    Unknown,
}

/// What is sure to be decided.
#[derive(Debug)]
pub enum Fragment {
    Unary,
    EqualArity,
    Lattice,
    /// These two are comparable, and differ in arity.
    Mixed([Shape; 2]),
    /// Records are wider or narrower than one another, as if their arities mixed.
    Records,
    /// This fact does not match by position.
    Templated(Fact),
}

pub struct Overview {
    pub counts: Counts,
    pub declarations: Vec<Declaration>,
    pub lattice: Lattice,
    pub fragment: Fragment,
}

#[derive(Clone, Copy)]
pub enum Relatives {
    Direct(Dir),
    Further(Dir),
    /// Symbols whose signatures or definitions have it in them.
    Users,
}

#[derive(Default)]
pub struct Neighbourhood {
    /// The declarations of everything with that name.
    pub declarations: Vec<Declaration>,
    pub lists: Vec<(Relatives, Vec<Name>)>,
    pub diagram: Diagram,
    /// The methods of an imported class, as its language declares them.
    pub methods: Vec<String>,
}

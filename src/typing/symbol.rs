//! What a declaration is about, and what a call in a term calls. `stored` knows how each is spelled.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::signature::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Literal {
    Integer,
    Decimal,
    String,
}

impl Literal {
    pub const ALL: [Self; 3] = [Self::Integer, Self::Decimal, Self::String];

    pub fn word(self) -> &'static str {
        ["integer", "decimal", "string"][self as usize]
    }
}

/// A name with a dot in it, such as that of a static method.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Qualified {
    pub owner: Name,
    pub name: Name,
}

/// How a program has declared an operator of its own.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fixity {
    pub priority: u16,
    /// As in `xfy`.
    pub associativity: Name,
    pub name: Name,
}

/// A kind of term or pattern that a notation has built in, such as `while`. It is typed as a call.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstructKind {
    /// Its notation knows it by this.
    pub number: usize,
    /// What a sentence calls it; empty if its text says more.
    pub name: &'static str,
    /// What a sentence calls its parts. The last also goes for any later ones.
    pub parts: &'static [&'static str],
}

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Construct {
    pub kind: &'static ConstructKind,
    /// The labels or the tags that it is about, and some places among those or in a tuple.
    pub labels: Arc<[Name]>,
    pub places: Vec<usize>,
}

/// A symbol that hides the earlier ones of its name, which stay for the definitions that use them.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Version {
    pub first: Symbol,
    pub age: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Named(Name),
    /// A name in double quotes, with those. No term of ours can call it.
    Quoted(Name),
    Qualified(Arc<Qualified>),
    /// With its sign.
    Operator(Name),
    /// The constant that stands for all literals of a kind.
    Literal(Literal),

    /// The methods of this name in all classes. The receiver is the first argument.
    Method(Name),
    /// The same for their fields.
    Field(Name),
    /// `new` of this class.
    Constructor(Name),
    /// The signatures of another symbol whose last argument may be repeated.
    Varargs(Arc<Symbol>),
    /// It takes a function of so many variables to an interface.
    Lambda(usize),

    Later(Arc<Version>),
    /// The tuple of the names that one phrase of this age defines together. Each is a part of it.
    Together(u64),

    // These are declared, and undone, saved and checked like the others, but no term calls them.
    Alias(Name),
    Fixity(Arc<Fixity>),

    // These are never declared. Each use brings its own signatures.
    Record,
    /// With its label.
    Projection(Name),
    /// `t::name`.
    Reference(Name),
    /// A literal whose type is not that of its kind, as `2L`.
    Constant,
    Construct(Arc<Construct>),
}

impl Symbol {
    /// The first symbol that had its name.
    pub fn first(&self) -> &Self {
        if let Self::Later(version) = self { &version.first } else { self }
    }

    /// Whether it makes a value of whichever interface is wanted.
    pub fn is_lambda(&self) -> bool {
        matches!(self, Self::Lambda(_) | Self::Reference(_))
    }

    /// Whether its first argument stands before a dot.
    pub fn has_receiver(&self) -> bool {
        match self {
            Self::Varargs(inner) => inner.has_receiver(),
            own => matches!(own, Self::Method(_) | Self::Field(_)),
        }
    }

    /// The name before the dot, which may be that of a class.
    pub fn owner(&self) -> Option<&Name> {
        match self {
            Self::Qualified(own) => Some(&own.owner),
            Self::Constructor(class) => Some(class),
            Self::Varargs(inner) => inner.owner(),
            _ => None,
        }
    }

    /// The name after the dot.
    pub fn member(&self) -> Option<&Name> {
        match self {
            Self::Qualified(own) => Some(&own.name),
            Self::Method(name) | Self::Field(name) => Some(name),
            Self::Varargs(inner) => inner.member(),
            _ => None,
        }
    }

    /// The memory that its names take.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Named(name) | Self::Quoted(name) | Self::Alias(name) => name.len(),
            Self::Fixity(own) => own.name.len(),
            _ => self.owner().into_iter().chain(self.member()).map(|name| name.len()).sum(),
        }
    }

    /// Whether it has a name that the paper would allow, with or without dots.
    pub fn is_plain(&self) -> bool {
        match self {
            Self::Varargs(inner) => inner.is_plain(),
            own => matches!(own, Self::Named(_) | Self::Qualified(_) | Self::Constructor(_)),
        }
    }
}

/// A mere name hashes as its text does, so that a table can be searched without making a symbol.
impl Hash for Symbol {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self {
            Self::Named(name) | Self::Alias(name) | Self::Quoted(name) | Self::Operator(name) => {
                name.hash(hasher)
            }
            Self::Method(name) | Self::Field(name) | Self::Constructor(name) => name.hash(hasher),
            Self::Projection(name) | Self::Reference(name) => name.hash(hasher),
            Self::Qualified(own) => own.hash(hasher),
            Self::Literal(kind) => kind.hash(hasher),
            Self::Varargs(inner) => (true, inner).hash(hasher),
            Self::Lambda(count) => count.hash(hasher),
            Self::Fixity(own) => own.hash(hasher),
            Self::Later(own) => own.hash(hasher),
            Self::Together(age) => age.hash(hasher),
            Self::Construct(own) => own.hash(hasher),
            Self::Record | Self::Constant => {}
        }
    }
}

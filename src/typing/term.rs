//! Terms, as a flat list of subterms in the order in which they are written.

use index_vec::IndexVec;

use rustc_hash::FxHashMap;

use super::signature::Name;
use super::signatures::Signatures;
use super::symbol::Symbol;
use crate::types::{Ty, Types};

index_vec::define_index_type! { pub struct SubtermId = u32; }
index_vec::define_index_type! { pub struct SymbolId = u32; }
index_vec::define_index_type! { pub struct BinderId = u32; }

/// One subterm. Its children follow it, each with all of its own.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    /// f(t₁, …, tₙ). With too few arguments, it is the curried function of the others.
    Call {
        symbol: SymbolId,
        count: u32,
    },
    Variable(BinderId),
    /// t(u₁, …, uₙ), with t as its first child.
    Apply {
        count: u32,
    },
    /// fun(x₁, …, xₙ) -> t, whose variables are consecutive binders.
    Fun {
        first: BinderId,
        count: u32,
    },
    /// let x = t in u. If t has x in it, that is monomorphic recursion.
    Let(BinderId),
    /// (t : τ).
    Annotated(Ty),
    /// A function by cases. Each case is a pattern and then a term.
    Cases {
        count: u32,
    },
    /// A term, and then the cases that are tried on it.
    Match {
        count: u32,
    },
    Group(Group),
    Pattern(Pattern),
}

/// A `let` with patterns: `count` of those, then as many values, and then its body.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// The variables of the patterns are so many consecutive binders.
    pub first: BinderId,
    pub variables: u32,
    pub count: u32,
    pub is_recursive: bool,
    /// Whether a value has to be computed, and so falls under the value restriction.
    pub is_computed: bool,
}

impl Group {
    pub fn binders(self) -> impl Iterator<Item = BinderId> + Clone {
        (0..self.variables as usize).map(move |at| self.first + at)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Pattern {
    Any,
    /// A variable is bound once in each alternative, and `is_first` in the first.
    Variable {
        binder: BinderId,
        is_first: bool,
    },
    /// p as x.
    Alias {
        binder: BinderId,
        is_first: bool,
    },
    Alternatives {
        count: u32,
    },
    /// (p : τ).
    Annotated(Ty),
    /// It takes apart what a symbol builds, by the first signature of that. If it `is_whole`, its parts are
    /// all that there is to the value, which the last signature can then build again.
    Case {
        symbol: SymbolId,
        count: u32,
        is_whole: bool,
    },
}

impl Form {
    pub fn children(self) -> usize {
        match self {
            Self::Call { count, .. } => count as usize,
            Self::Variable(_) => 0,
            Self::Apply { count } => count as usize + 1,
            Self::Fun { .. } | Self::Annotated(_) => 1,
            Self::Let(_) => 2,
            Self::Cases { count } => 2 * count as usize,
            Self::Match { count } | Self::Group(Group { count, .. }) => 2 * count as usize + 1,
            Self::Pattern(Pattern::Any | Pattern::Variable { .. }) => 0,
            Self::Pattern(Pattern::Alias { .. } | Pattern::Annotated(_)) => 1,
            Self::Pattern(Pattern::Alternatives { count } | Pattern::Case { count, .. }) => {
                count as usize
            }
        }
    }

    pub fn symbol(self) -> Option<SymbolId> {
        match self {
            Self::Call { symbol, .. } | Self::Pattern(Pattern::Case { symbol, .. }) => Some(symbol),
            _ => None,
        }
    }

    /// The variables of a `let`, with or without patterns.
    pub fn let_binders(self) -> impl Iterator<Item = BinderId> {
        let (first, count) = match self {
            Self::Let(binder) => (binder, 1),
            Self::Group(group) => (group.first, group.variables as usize),
            _ => (BinderId::new(0), 0),
        };
        (0..count).map(move |at| first + at)
    }
}

/// A variable, with the type that is written for it.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub annotation: Option<Ty>,
}

/// The signatures of a symbol that no command declares, such as the one that takes a record's field.
#[derive(Clone, Debug)]
pub struct Supplied {
    pub signatures: Signatures,
    /// Whether only a signature fits whose result has the very head that is asked of it. A
    /// lambda is a `Function` where one is wanted, and never just because that is an `Object`.
    pub is_on_demand: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Term {
    /// The term itself is first.
    pub subterms: IndexVec<SubtermId, Form>,
    /// Each function symbol once.
    pub symbols: IndexVec<SymbolId, Symbol>,
    pub supplied: FxHashMap<SymbolId, Supplied>,
    pub binders: IndexVec<BinderId, Binder>,
    /// The variables that nothing in the term binds: a query's context, or a definition's arguments.
    pub free: Vec<BinderId>,
    /// The constants that are applied by their bare names, in order.
    pub bare_callees: Vec<SubtermId>,
    /// Whether a symbol takes its arguments one by one. A call may then have more of them than the signature,
    /// and a symbol with several in its signature takes a tuple.
    pub is_curried: bool,
    /// The arena of the types that are written with it, and their parameters.
    pub types: Types,
    pub params: Vec<(Ty, Name)>,
}

impl Term {
    pub fn symbol(&self, subterm: SubtermId) -> Option<&Symbol> {
        Some(&self.symbols[self.subterms[subterm].symbol()?])
    }

    /// For each subterm, the one that comes after all its parts.
    pub fn ends(&self) -> IndexVec<SubtermId, SubtermId> {
        let mut ends = index_vec::index_vec![SubtermId::new(0); self.subterms.len()];
        for (subterm, form) in self.subterms.iter_enumerated().rev() {
            let mut end = subterm + 1;
            for _ in 0..form.children() {
                end = ends[end];
            }
            ends[subterm] = end;
        }
        ends
    }

    pub fn variable(&self, subterm: SubtermId) -> Option<&Name> {
        let Form::Variable(binder) = self.subterms[subterm] else { return None };
        Some(&self.binders[binder].name)
    }

    /// For each variable, the innermost `fun` that binds it or has its `let` in it.
    pub fn innermost_funs(&self) -> IndexVec<BinderId, Option<SubtermId>> {
        let mut funs = index_vec::index_vec![None; self.binders.len()];
        // For each subterm that is still to come, the `fun` around it.
        let mut waiting = vec![None];
        for (subterm, &form) in self.subterms.iter_enumerated() {
            let mut fun = waiting.pop().flatten();
            match form {
                Form::Fun { first, count } => {
                    fun = Some(subterm);
                    funs.raw[first.index()..][..count as usize].fill(fun);
                }
                Form::Let(binder) => funs[binder] = fun,
                _ => {}
            }
            waiting.resize(waiting.len() + form.children(), fun);
        }
        funs
    }

    /// Roughly the memory in use.
    pub fn bytes(&self) -> usize {
        let names =
            2 * size_of::<Binder>() * (self.symbols.len() + self.binders.len() + self.params.len());
        let supplied = self.supplied.values().flat_map(|supplied| supplied.signatures.iter());
        let supplied: usize = supplied.map(|signature| signature.bytes()).sum();
        size_of::<Self>()
            + supplied
            + size_of_val(&self.subterms.raw[..])
            + 2 * self.types.bytes()
            + names
    }
}

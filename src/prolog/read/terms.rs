//! Prolog's terms, in one arena, each with its place in its text.

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::syntax::Span;

index_vec::define_index_type! { pub struct TermId = u32; }
index_vec::define_index_type! { pub struct Atom = u32; }

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// With its number in its sentence. Each `_` has its own.
    Variable(u32),
    Atom,
    Compound,
    /// `[]`, which is no atom.
    Nil,
    /// `[Head|Tail]`.
    Cell,
    Integer,
    Float,
    Rational,
    String,
    /// Quoted text that stands for a list of codes, or of one-letter atoms.
    Codes,
    Chars,
    /// A dict, a dict's field or a quasi quotation. It may be any term.
    Opaque,
}

#[derive(Clone, Copy)]
struct Node {
    shape: Shape,
    name: Atom,
    span: Span,
    /// Where its arguments start. They end where those of the next node start.
    first: u32,
}

pub struct Terms {
    nodes: IndexVec<TermId, Node>,
    args: Vec<TermId>,
    atoms: IndexSet<Box<str>, FxBuildHasher>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut atoms = IndexSet::with_capacity_and_hasher(256, FxBuildHasher);
        atoms.extend(["", "[]", "[|]"].map(Box::from));
        Self { nodes: IndexVec::new(), args: Vec::new(), atoms }
    }
}

impl Terms {
    /// The name of the terms that have none.
    pub const NAMELESS: Atom = Atom::from_raw_unchecked(0);
    pub const NIL: Atom = Atom::from_raw_unchecked(1);
    pub const CELL: Atom = Atom::from_raw_unchecked(2);

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn intern(&mut self, name: &str) -> Atom {
        let known = self.atoms.get_index_of(name);
        Atom::new(known.unwrap_or_else(|| self.atoms.insert_full(name.into()).0))
    }

    pub fn spelling(&self, atom: Atom) -> &str {
        &self.atoms[atom.index()]
    }

    pub fn add(&mut self, shape: Shape, name: Atom, args: &[TermId], span: Span) -> TermId {
        let first = self.args.len() as u32;
        self.args.extend_from_slice(args);
        self.nodes.push(Node { shape, name, span, first })
    }

    pub fn shape(&self, term: TermId) -> Shape {
        self.nodes[term].shape
    }

    pub fn atom(&self, term: TermId) -> Atom {
        self.nodes[term].name
    }

    /// The name of an atom, a functor or a variable, or the text between quotes.
    pub fn name(&self, term: TermId) -> &str {
        self.spelling(self.atom(term))
    }

    /// The value of a small integer, such as an arity or a priority.
    pub fn natural(&self, term: TermId) -> Option<u16> {
        if self.shape(term) == Shape::Integer { self.name(term).parse().ok() } else { None }
    }

    pub fn span(&self, term: TermId) -> Span {
        self.nodes[term].span
    }

    pub fn widen(&mut self, term: TermId, span: Span) {
        self.nodes[term].span = span;
    }

    pub fn args(&self, term: TermId) -> &[TermId] {
        let end = self.nodes.get(term + 1).map_or(self.args.len(), |next| next.first as usize);
        &self.args[self.nodes[term].first as usize..end]
    }

    pub fn is_callable(&self, term: TermId) -> bool {
        matches!(self.shape(term), Shape::Atom | Shape::Compound)
    }

    /// The name and the arguments of an atom or a compound term. Any other term has an empty name.
    pub fn parts(&self, term: TermId) -> (&str, &[TermId]) {
        if self.is_callable(term) { (self.name(term), self.args(term)) } else { ("", &[]) }
    }

    /// The items of nested lists and of nested terms `a SEPARATOR b`, from left to right.
    pub fn items(&self, root: TermId, separators: &[&str]) -> Vec<TermId> {
        let (mut items, mut stack) = (Vec::new(), vec![root]);
        while let Some(term) = stack.pop() {
            let (name, args) = self.parts(term);
            let is_joined = args.len() == 2 && separators.contains(&name);
            match self.shape(term) {
                Shape::Cell | Shape::Nil if separators.contains(&"[]") => {
                    stack.extend(self.args(term).iter().rev())
                }
                _ if is_joined => stack.extend(args.iter().rev()),
                _ => items.push(term),
            }
        }
        items
    }

    /// `root` and all its subterms, each before its arguments.
    pub fn subterms(&self, root: TermId) -> impl Iterator<Item = TermId> + '_ {
        let mut stack = vec![root];
        std::iter::from_fn(move || {
            let term = stack.pop()?;
            stack.extend(self.args(term).iter().rev());
            Some(term)
        })
    }

    /// Whether `term` may stand for any term. So may `Module:Term`, since Prolog itself wraps
    /// arguments so on their way to a meta-predicate.
    pub fn is_opaque(&self, term: TermId) -> bool {
        self.shape(term) == Shape::Opaque || matches!(self.parts(term), (":", [_, _]))
    }

    /// `term` without any `Module:` before it.
    pub fn unqualified(&self, mut term: TermId) -> TermId {
        while let (":", &[_, inner]) = self.parts(term) {
            term = inner;
        }
        term
    }
}

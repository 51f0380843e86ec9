//! The types of one check, and declared signatures among them.
//!
//! Only a covariant constructor can stand for a set of Prolog terms, so all types here are such as
//! `ClosedOrder` has meets and joins for.

use smallvec::SmallVec;

use crate::limits;
use crate::types::{Alphabet, ClosedOrder, Con, Dir, Meet, Substitution, Ty, Types};
use crate::typing::Signature;

macro_rules! basics {
    ($($field:ident $name:literal $arity:literal,)*) => {
        /// The constructors of the library that the rules themselves need.
        #[derive(Clone, Copy)]
        pub struct Basics { $(pub $field: Con,)* }

        impl Basics {
            pub fn find(alphabet: &Alphabet) -> Option<Self> {
                let find = |name: &str, arity: usize| alphabet.find(name).filter(|&con| alphabet.arity(con) == arity);
                let basics = Self { $($field: find($name, $arity)?,)* };
                (alphabet.end(Dir::Up) == Some(basics.term)).then_some(basics)
            }

            pub fn contains(&self, con: Con) -> bool {
                [$(self.$field),*].contains(&con)
            }
        }
    };
}

basics! {
    term "term" 0, atomic "atomic" 0, atom "atom" 0, number "number" 0, int "int" 0, float "float" 0,
    string "string" 0, compound "compound" 0, list "list" 1, nil "prolog.nil" 0, cons "prolog.cons" 1,
    pair "prolog.pair" 2, composite "prolog.composite" 0, callable "prolog.callable" 0,
    goal "prolog.goal" 0, test "prolog.test" 0, failure "prolog.failure" 0, guess "prolog.guess" 0,
    trial "prolog.trial" 0,
}

pub fn has_library(alphabet: &Alphabet) -> bool {
    Basics::find(alphabet).is_some()
}

impl Basics {
    /// Whether a symbol with this result is a predicate, and not a functor.
    pub fn is_predicate(&self, signature: &Signature) -> bool {
        signature
            .types
            .head(signature.result)
            .is_some_and(|con| [self.goal, self.test, self.failure, self.guess].contains(&con))
    }
}

/// A signature, in the arena of the universe.
#[derive(Clone)]
pub struct Scheme {
    pub params: SmallVec<[Ty; 2]>,
    pub args: SmallVec<[Ty; 4]>,
    pub result: Ty,
}

pub struct Universe<'a> {
    pub alphabet: &'a Alphabet,
    pub basics: Basics,
    pub types: Types,
    pub term: Ty,
    order: ClosedOrder<'a>,
}

impl<'a> Universe<'a> {
    pub fn new(alphabet: &'a Alphabet, basics: Basics) -> Self {
        let mut types = Types::with_capacity(256);
        let term = types.app(basics.term, &[]);
        let order = ClosedOrder::new(alphabet, &mut types, basics.term);
        Self { alphabet, basics, types, term, order }
    }

    pub fn constant(&mut self, con: Con) -> Ty {
        self.types.app(con, &[])
    }

    pub fn list(&mut self, element: Ty) -> Ty {
        self.types.app(self.basics.list, &[element])
    }

    /// The head of a closed type.
    pub fn head(&self, ty: Ty) -> Con {
        self.types.head(ty).unwrap_or(self.basics.term)
    }

    pub fn is_list(&self, ty: Ty) -> bool {
        [self.basics.list, self.basics.cons, self.basics.nil].contains(&self.head(ty))
    }

    pub fn leq(&mut self, low: Ty, high: Ty) -> bool {
        self.order.leq(&mut self.types, low, high)
    }

    pub fn meet(&mut self, first: Ty, second: Ty) -> Meet {
        self.order.meet(&mut self.types, first, second)
    }

    /// Of several minimal upper bounds, the user's own type wins, as it is declared after the library.
    pub fn join(&mut self, first: Ty, second: Ty) -> Ty {
        self.order.join(&mut self.types, first, second)
    }

    /// `ty` as a person would write it, with `list` for a list that is known to be empty or not to be.
    pub fn widened(&mut self, ty: Ty) -> Ty {
        let mut args: SmallVec<[Ty; 2]> = self.types.args(ty).into();
        for arg in &mut args {
            *arg = self.widened(*arg);
        }
        match args[..] {
            [element] if self.is_list(ty) => self.list(element),
            [] if self.is_list(ty) => self.list(self.term),
            [] => ty,
            _ => self.types.app(self.head(ty), &args),
        }
    }

    /// `ty` with `term` for all that lies deeper than `depth` levels.
    pub fn cut(&mut self, ty: Ty, depth: usize) -> Ty {
        let mut args: SmallVec<[Ty; 2]> = self.types.args(ty).into();
        if depth == 0 {
            return self.term;
        } else if args.is_empty() {
            return ty;
        }
        for arg in &mut args {
            *arg = self.cut(*arg, depth - 1);
        }
        self.types.app(self.head(ty), &args)
    }

    /// A declared signature. A bounded parameter becomes its bound, the type of a goal becomes
    /// `callable`, and what Prolog has no use for becomes `term`.
    pub fn import(&mut self, signature: &Signature) -> Scheme {
        let (from, mut params) = (&signature.types, SmallVec::new());
        // The copy of each type, with its depth.
        let mut images: Vec<(Ty, usize)> = Vec::with_capacity(from.len());
        for ty in from.since(0) {
            let mut bounds = signature.bounds.iter().filter(|pair| pair.low == ty);
            let bound = bounds
                .find_map(|pair| from.head(pair.high).filter(|&con| self.alphabet.arity(con) == 0));
            let depth =
                1 + from.args(ty).iter().map(|arg| images[arg.index()].1).max().unwrap_or(0);
            let args: SmallVec<[Ty; 2]> =
                from.args(ty).iter().map(|arg| images[arg.index()].0).collect();
            images.push(match from.head(ty).or(bound) {
                None => {
                    params.push(self.types.param());
                    (params[params.len() - 1], 1)
                }
                Some(con) if con == self.basics.goal || con == self.basics.trial => {
                    (self.constant(self.basics.callable), 1)
                }
                Some(con)
                    if depth <= limits::PROLOG_TYPE_DEPTH && self.alphabet.is_covariant(con) =>
                {
                    (self.types.app(con, &args), depth)
                }
                Some(_) => (self.term, depth),
            });
        }
        let image = |ty: &Ty| images[ty.index()].0;
        Scheme {
            params,
            args: signature.args.iter().map(image).collect(),
            result: image(&signature.result),
        }
    }

    /// `scheme` with these types for its parameters.
    pub fn instance(&mut self, scheme: &Scheme, values: &[Ty]) -> Scheme {
        if scheme.params.is_empty() {
            return scheme.clone();
        }
        let mut theta: Substitution =
            scheme.params.iter().copied().zip(values.iter().copied()).collect();
        let args = scheme.args.iter().map(|&arg| theta.apply(&mut self.types, arg)).collect();
        Scheme {
            params: SmallVec::new(),
            args,
            result: theta.apply(&mut self.types, scheme.result),
        }
    }

    /// The instance that lets the most through. Under a greatest type a parameter checks nothing.
    pub fn loosest(&mut self, scheme: &Scheme) -> Scheme {
        self.instance(scheme, &vec![self.term; scheme.params.len()])
    }
}

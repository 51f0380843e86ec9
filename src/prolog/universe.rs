//! The types of one check, with their joins and meets.
//!
//! These are what `bounds` gives. All types here are closed and covariant, so they can be had head
//! by head without a search, and a test holds them against the engine.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::limits;
use crate::types::{Alphabet, Con, Dir, Inequation, Substitution, Ty, Types, Variance, holds};
use crate::typing::Signature;
use crate::watch::Watch;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meet {
    Empty,
    Greatest(Ty),
    /// There are common subtypes, but no greatest one. This type is above them all.
    Unsure(Ty),
}

pub struct Universe<'a> {
    pub alphabet: &'a Alphabet,
    pub basics: Basics,
    pub types: Types,
    pub term: Ty,
    meets: FxHashMap<(Ty, Ty), Meet>,
    joins: FxHashMap<(Ty, Ty), Ty>,
    below: FxHashMap<(Ty, Ty), bool>,
}

impl<'a> Universe<'a> {
    pub fn new(alphabet: &'a Alphabet, basics: Basics) -> Self {
        let mut types = Types::with_capacity(256);
        let term = types.app(basics.term, &[]);
        let (meets, joins, below) = Default::default();
        Self { alphabet, basics, types, term, meets, joins, below }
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
        if low == high || high == self.term {
            return true;
        }
        let check = || {
            holds(self.alphabet, &mut self.types, [Inequation::new(low, high)], &Watch::unlimited())
                == Ok(Ok(()))
        };
        *self.below.entry((low, high)).or_insert_with(check)
    }

    pub fn meet(&mut self, first: Ty, second: Ty) -> Meet {
        if first == second || second == self.term {
            return Meet::Greatest(first);
        } else if first == self.term {
            return Meet::Greatest(second);
        } else if let Some(&known) = self.meets.get(&(first, second)) {
            return known;
        }
        let meet = self.meet_by_heads(first, second);
        self.meets.insert((first, second), meet);
        meet
    }

    fn meet_by_heads(&mut self, first: Ty, second: Ty) -> Meet {
        // Where two arguments have no common subtype, only a head without that argument will do.
        // So `list(atom)` and `list(number)` meet in `nil`.
        let (mut args, mut room, mut is_unsure) = (Vec::new(), usize::MAX, false);
        for at in 0..self.types.args(first).len().max(self.types.args(second).len()) {
            let [one, other] =
                [first, second].map(|ty| self.types.args(ty).get(at).copied().unwrap_or(self.term));
            let meet = self.meet(one, other);
            let (Meet::Greatest(arg) | Meet::Unsure(arg)) = meet else {
                room = at;
                break;
            };
            is_unsure |= meet == Meet::Unsure(arg);
            args.push(arg);
        }
        let alphabet = self.alphabet;
        let common = alphabet.common([self.head(first), self.head(second)], Dir::Down);
        let fitting =
            alphabet.set_of(alphabet.members(&common).filter(|&con| alphabet.arity(con) <= room));
        match alphabet.extremes(&fitting, Dir::Up)[..] {
            [] => Meet::Empty,
            [head] if self.is_usable(head) => {
                args.resize(alphabet.arity(head), self.term);
                let meet = self.types.app(head, &args);
                if is_unsure { Meet::Unsure(meet) } else { Meet::Greatest(meet) }
            }
            _ => Meet::Unsure(first),
        }
    }

    /// A minimal upper bound. Of several, it has the head that was declared last, which is the user's own.
    pub fn join(&mut self, first: Ty, second: Ty) -> Ty {
        if first == second {
            return first;
        } else if let Some(&known) = self.joins.get(&(first, second)) {
            return known;
        }
        let heads = self.alphabet.bounds(&[self.head(first), self.head(second)], Dir::Up);
        let head = heads.into_iter().rfind(|&con| self.is_usable(con)).unwrap_or(self.basics.term);
        let mut args = Vec::new();
        for at in 0..self.alphabet.arity(head) {
            args.push(match [first, second].map(|ty| self.types.args(ty).get(at).copied()) {
                [Some(one), Some(other)] => self.join(one, other),
                [one, other] => one.or(other).unwrap_or(self.term),
            });
        }
        let join = self.types.app(head, &args);
        self.joins.insert((first, second), join);
        join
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

    /// Whether a constructor can stand for a set of Prolog terms.
    fn is_usable(&self, con: Con) -> bool {
        self.alphabet.is_plain(con)
            && self.alphabet.variance(con).iter().all(|&own| own == Variance::Co)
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
                Some(con) if depth <= limits::PROLOG_TYPE_DEPTH && self.is_usable(con) => {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::{self, Outcome, Wishes};
    use crate::types::Fact;

    /// Any order on the library's constructors will do, so some facts are left out and some added.
    fn universe_alphabet(rng: &mut fastrand::Rng) -> Option<Alphabet> {
        let mut alphabet = Alphabet::default();
        let constants = "term atomic atom number int float string compound prolog.nil \
                         prolog.composite prolog.callable prolog.goal prolog.test prolog.failure \
                         prolog.guess prolog.trial";
        for name in constants.split(' ') {
            alphabet.add(name, Vec::new());
        }
        for (name, arity) in [("list", 1), ("prolog.cons", 1), ("prolog.pair", 2)] {
            alphabet.add(name, vec![Variance::Co; arity]);
        }
        alphabet.set_end(Dir::Up, alphabet.find("term"));
        for _ in 0..25 {
            let [low, high] = [(); 2].map(|()| Con::new(rng.usize(1..alphabet.len())));
            if low != high && !alphabet.leq(high, low) && !alphabet.leq(low, high) {
                alphabet.set_fact(low, high, Some(Fact::ByPosition));
                if alphabet.check_fact(low, high, &Watch::unlimited()).is_err() {
                    alphabet.set_fact(low, high, None);
                }
            }
        }
        Some(alphabet)
    }

    fn some_type(universe: &mut Universe, rng: &mut fastrand::Rng, depth: usize) -> Ty {
        let con =
            Con::new(if depth > 0 && rng.bool() { rng.usize(16..19) } else { rng.usize(..16) });
        let args: Vec<Ty> = (0..universe.alphabet.arity(con))
            .map(|_| some_type(universe, rng, depth - 1))
            .collect();
        universe.types.app(con, &args)
    }

    /// Holds a join against every constant, and every constructor applied to constants.
    fn assert_is_minimal(universe: &mut Universe, join: Ty, parts: [Ty; 2]) {
        let constants: Vec<Ty> = (0..16).map(|at| universe.constant(Con::new(at))).collect();
        let mut rivals = constants.clone();
        for &one in &constants {
            rivals.extend([16, 17].map(|at| universe.types.app(Con::new(at), &[one])));
            for &other in &constants {
                rivals.push(universe.types.app(Con::new(18), &[one, other]));
            }
        }
        // An argument that neither part has may be anything, and is given as `term`.
        let arity = |ty: Ty| universe.types.args(ty).len();
        let has_free_argument = parts.iter().all(|&part| arity(part) < arity(join));
        for rival in rivals {
            if universe.leq(rival, join) && parts.iter().all(|&part| universe.leq(part, rival)) {
                assert_eq!(universe.head(rival), universe.head(join));
                assert!(rival == join || has_free_argument);
            }
        }
    }

    #[test]
    fn meets_and_joins_agree_with_the_engine() {
        let (mut rng, mut counts) = (fastrand::Rng::with_seed(1), [0; 2]);
        for _ in 0..40 {
            let alphabet = universe_alphabet(&mut rng).unwrap();
            let mut universe = Universe::new(&alphabet, Basics::find(&alphabet).unwrap());
            for _ in 0..60 {
                let [first, second, third] =
                    [(); 3].map(|()| some_type(&mut universe, &mut rng, 2));
                let own = universe.types.param();
                let system = [first, second].map(|ty| Inequation::new(own, ty));
                let (mut types, system) = universe.types.extract(&system);
                let outcome = solve::solve(
                    &alphabet,
                    &mut types,
                    &system,
                    &Wishes::default(),
                    &Watch::unlimited(),
                );
                let meet = universe.meet(first, second);
                assert_eq!(matches!(outcome.unwrap(), Outcome::Refuted(_)), meet == Meet::Empty);
                counts[usize::from(meet == Meet::Empty)] += 1;
                if let Meet::Greatest(meet) = meet {
                    assert!(universe.leq(meet, first) && universe.leq(meet, second));
                    assert_eq!(
                        universe.leq(third, meet),
                        universe.leq(third, first) && universe.leq(third, second)
                    );
                }
                let join = universe.join(first, second);
                assert!(universe.leq(first, join) && universe.leq(second, join));
                assert_is_minimal(&mut universe, join, [first, second]);
            }
        }
        assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
    }
}

//! Meets and joins of closed types, over covariant constructors and under a greatest type.
//!
//! There they can be had head by head, without a search. The simplifier's joins are another thing:
//! they take parameters and any variance, and give up where there is no least upper bound.
//!
//! The recursion is as deep as the types, so callers must bound their depth.

use rustc_hash::FxHashMap;

use super::{Alphabet, Con, Dir, Inequation, Ty, Types, Variance, holds};
use crate::watch::Watch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meet {
    Empty,
    Greatest(Ty),
    /// There are common subtypes, but no greatest one. This type is above them all.
    Unsure(Ty),
}

impl Alphabet {
    /// Whether `con` is plain, and its types grow with each of its arguments.
    pub fn is_covariant(&self, con: Con) -> bool {
        self.is_plain(con) && self.variance(con).iter().all(|&own| own == Variance::Co)
    }
}

/// The order on the closed types of one arena, with the answers so far.
pub struct ClosedOrder<'a> {
    alphabet: &'a Alphabet,
    top_head: Con,
    top: Ty,
    meets: FxHashMap<(Ty, Ty), Meet>,
    joins: FxHashMap<(Ty, Ty), Ty>,
    below: FxHashMap<(Ty, Ty), bool>,
}

impl<'a> ClosedOrder<'a> {
    /// `top_head` must be the greatest constructor.
    pub fn new(alphabet: &'a Alphabet, types: &mut Types, top_head: Con) -> Self {
        let (meets, joins, below) = Default::default();
        Self { alphabet, top_head, top: types.app(top_head, &[]), meets, joins, below }
    }

    fn heads(&self, types: &Types, both: [Ty; 2]) -> [Con; 2] {
        both.map(|ty| types.head(ty).unwrap_or(self.top_head))
    }

    pub fn leq(&mut self, types: &mut Types, low: Ty, high: Ty) -> bool {
        if low == high || high == self.top {
            return true;
        }
        let pair = Inequation::new(low, high);
        let check = || holds(self.alphabet, types, [pair], &Watch::unlimited()) == Ok(Ok(()));
        *self.below.entry((low, high)).or_insert_with(check)
    }

    pub fn meet(&mut self, types: &mut Types, first: Ty, second: Ty) -> Meet {
        if first == second || second == self.top {
            return Meet::Greatest(first);
        } else if first == self.top {
            return Meet::Greatest(second);
        } else if let Some(&known) = self.meets.get(&(first, second)) {
            return known;
        }
        let meet = self.meet_by_heads(types, first, second);
        self.meets.insert((first, second), meet);
        meet
    }

    fn meet_by_heads(&mut self, types: &mut Types, first: Ty, second: Ty) -> Meet {
        // Where two arguments have no common subtype, only a head without that argument will do.
        // So `list(atom)` and `list(number)` meet in `nil`.
        let (mut args, mut room, mut is_unsure) = (Vec::new(), usize::MAX, false);
        for at in 0..types.args(first).len().max(types.args(second).len()) {
            let [one, other] =
                [first, second].map(|ty| types.args(ty).get(at).copied().unwrap_or(self.top));
            let meet = self.meet(types, one, other);
            let (Meet::Greatest(arg) | Meet::Unsure(arg)) = meet else {
                room = at;
                break;
            };
            is_unsure |= meet == Meet::Unsure(arg);
            args.push(arg);
        }
        let alphabet = self.alphabet;
        let common = alphabet.common(self.heads(types, [first, second]), Dir::Down);
        let fitting =
            alphabet.set_of(alphabet.members(&common).filter(|&con| alphabet.arity(con) <= room));
        match alphabet.extremes(&fitting, Dir::Up)[..] {
            [] => Meet::Empty,
            [head] if alphabet.is_covariant(head) => {
                args.resize(alphabet.arity(head), self.top);
                let meet = types.app(head, &args);
                if is_unsure { Meet::Unsure(meet) } else { Meet::Greatest(meet) }
            }
            _ => Meet::Unsure(first),
        }
    }

    /// A minimal upper bound, but for an argument that neither type has: that is the greatest type.
    /// Of several heads, it has the one that was declared last.
    pub fn join(&mut self, types: &mut Types, first: Ty, second: Ty) -> Ty {
        if first == second {
            return first;
        } else if let Some(&known) = self.joins.get(&(first, second)) {
            return known;
        }
        let alphabet = self.alphabet;
        let heads = alphabet.bounds(&self.heads(types, [first, second]), Dir::Up);
        let head =
            heads.into_iter().rfind(|&con| alphabet.is_covariant(con)).unwrap_or(self.top_head);
        let mut args = Vec::new();
        for at in 0..alphabet.arity(head) {
            args.push(match [first, second].map(|ty| types.args(ty).get(at).copied()) {
                [Some(one), Some(other)] => self.join(types, one, other),
                [one, other] => one.or(other).unwrap_or(self.top),
            });
        }
        let join = types.app(head, &args);
        self.joins.insert((first, second), join);
        join
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arbitrary::{World, variance};
    use crate::naive;
    use crate::solve::{self, Outcome, Wishes};
    use crate::types::Fact;

    const CONSTANTS: usize = 16;
    const OTHERS: [&str; 3] = ["+", "+", "++"];
    const ALL: usize = CONSTANTS + OTHERS.len();

    /// Covariant constructors in a random order, of which the first is the greatest.
    fn covariant_world(seed: u64) -> World {
        let mut world = World::unordered(seed, CONSTANTS, &[""]);
        for (number, signs) in OTHERS.into_iter().enumerate() {
            world.alphabet.add(&format!("f{number}"), variance(signs));
        }
        world.alphabet.set_end(Dir::Up, Some(Con::new(0)));
        for _ in 0..25 {
            let [low, high] = [(); 2].map(|()| Con::new(world.rng.usize(1..ALL)));
            world.try_fact(low, high, Fact::ByPosition);
        }
        world
    }

    fn some_type(world: &mut World, depth: usize) -> Ty {
        let range = if depth > 0 && world.rng.bool() { CONSTANTS..ALL } else { 0..CONSTANTS };
        let con = Con::new(world.rng.usize(range));
        let args: Vec<Ty> =
            (0..world.alphabet.arity(con)).map(|_| some_type(world, depth - 1)).collect();
        world.types.app(con, &args)
    }

    /// Every constant, and every constructor applied to constants.
    fn shallow_types(types: &mut Types) -> Vec<Ty> {
        let constants: Vec<Ty> = (0..CONSTANTS).map(|at| types.app(Con::new(at), &[])).collect();
        let [unary, other_unary, binary] = [0, 1, 2].map(|at| Con::new(CONSTANTS + at));
        let mut all = constants.clone();
        for &one in &constants {
            all.extend([unary, other_unary].map(|con| types.app(con, &[one])));
            for &other in &constants {
                all.push(types.app(binary, &[one, other]));
            }
        }
        all
    }

    fn is_below(alphabet: &Alphabet, types: &Types, low: Ty, high: Ty) -> bool {
        naive::holds(alphabet, types, Inequation::new(low, high))
    }

    /// Runs `check` on random pairs of types. It also gets rivals to hold its bound against.
    fn for_pairs(mut check: impl FnMut(&mut ClosedOrder, &mut Types, [Ty; 2], &[Ty])) {
        for seed in 0..40 {
            let mut world = covariant_world(seed);
            let sample: Vec<Ty> = (0..120).map(|_| some_type(&mut world, 2)).collect();
            let rivals = [shallow_types(&mut world.types), sample.clone()].concat();
            let mut order = ClosedOrder::new(&world.alphabet, &mut world.types, Con::new(0));
            for pair in sample.chunks(2) {
                check(&mut order, &mut world.types, [pair[0], pair[1]], &rivals);
            }
        }
    }

    /// Whether `join` has, at some depth, an argument that neither part has.
    fn has_free_argument(types: &Types, join: Ty, parts: [Ty; 2]) -> bool {
        types.args(join).iter().enumerate().any(|(at, &arg)| {
            match parts.map(|part| types.args(part).get(at).copied()) {
                [Some(one), Some(other)] => has_free_argument(types, arg, [one, other]),
                [one, other] => one.or(other).is_none(),
            }
        })
    }

    #[test]
    fn a_join_is_a_minimal_upper_bound() {
        let mut new_joins = 0;
        for_pairs(|order, types, parts @ [first, second], rivals| {
            let (join, is_in_order) =
                (order.join(types, first, second), order.leq(types, first, second));
            let leq = |low, high| is_below(order.alphabet, types, low, high);
            assert_eq!(is_in_order, leq(first, second));
            assert!(leq(first, join) && leq(second, join));
            for &rival in rivals {
                if leq(first, rival) && leq(second, rival) && leq(rival, join) {
                    assert_eq!(types.head(rival), types.head(join));
                    assert!(rival == join || has_free_argument(types, join, parts));
                }
            }
            new_joins += usize::from(![first, second, order.top].contains(&join));
        });
        assert!(new_joins > 200, "{new_joins}");
    }

    #[test]
    fn a_meet_is_above_every_lower_bound_and_empty_if_the_solver_finds_none() {
        let mut counts = [0; 2];
        for_pairs(|order, types, parts @ [first, second], rivals| {
            let meet = order.meet(types, first, second);
            let own = types.param();
            let (mut copy, system) = types.extract(&parts.map(|ty| Inequation::new(own, ty)));
            let (wishes, watch) = (Wishes::default(), Watch::unlimited());
            let outcome = solve::solve(order.alphabet, &mut copy, &system, &wishes, &watch);
            assert_eq!(matches!(outcome.unwrap(), Outcome::Refuted(_)), meet == Meet::Empty);
            counts[usize::from(meet == Meet::Empty)] += 1;

            let (Meet::Greatest(bound) | Meet::Unsure(bound)) = meet else { return };
            let leq = |low, high| is_below(order.alphabet, types, low, high);
            let is_common = |ty| leq(ty, first) && leq(ty, second);
            assert!(meet == Meet::Unsure(bound) || is_common(bound));
            assert!(rivals.iter().all(|&rival| !is_common(rival) || leq(rival, bound)));
        });
        assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
    }
}

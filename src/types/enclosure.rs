//! The types between which a type lies, whatever its unknown parts are.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::facts::Facts;
use super::intervals::{Argument, Ends};
use super::{Dir, Inequation, Ty, Types, Variance};

/// Replaces the unknown types in `ends`, so that they cannot be seen from outside.
pub struct Enclosure<'a> {
    facts: &'a Facts,
    /// The least and the greatest type.
    everything: [Ty; 2],
    found: FxHashMap<Ty, [Ty; 2]>,
}

impl<'a> Enclosure<'a> {
    /// `None` if the order lacks one of its ends.
    pub fn new(facts: &'a Facts, types: &mut Types, ends: &Ends) -> Option<Self> {
        let everything = [facts.end(Dir::Down)?, facts.end(Dir::Up)?];
        Some(Self {
            facts,
            everything: everything.map(|con| types.app(con, &[])),
            found: ends.clone(),
        })
    }

    /// A type with no unknown in it that is sure to lie on that side of `root`.
    pub fn beyond(&mut self, types: &mut Types, root: Ty, side: Dir) -> Ty {
        if !self.found.contains_key(&root) {
            for part in types.parts([root]) {
                if !self.found.contains_key(&part) {
                    let own = self.of_constructor_type(types, part);
                    self.found.insert(part, own);
                }
            }
        }
        self.found[&root][side as usize]
    }

    /// An inequation with no unknown in it that implies `pair`.
    pub fn implying(&mut self, types: &mut Types, pair: Inequation) -> Inequation {
        Inequation::new(
            self.beyond(types, pair.low, Dir::Up),
            self.beyond(types, pair.high, Dir::Down),
        )
    }

    /// An inequation that is false.
    pub fn absurdity(&self) -> Inequation {
        Inequation::new(self.everything[1], self.everything[0])
    }

    /// The arguments of `ty` have been seen to.
    fn of_constructor_type(&self, types: &mut Types, ty: Ty) -> [Ty; 2] {
        let is_unknown = |part: Ty| self.found[&part] != [part; 2];
        let Some(con) = types.head(ty) else { return [ty; 2] };
        let mut args: [SmallVec<[Ty; 4]>; 2] = Default::default();
        for (&arg, &variance) in types.args(ty).iter().zip(self.facts.variance(con)) {
            if variance == Variance::In && is_unknown(arg) {
                return self.everything;
            }
            let [below, above] = variance.sense().arrange(self.found[&arg]);
            args[0].push(below);
            args[1].push(above);
        }
        // An interval that shrinks from both sides has nothing left in it.
        let is_emptied = self.facts.arguments(types, ty).iter().any(|&argument| {
            matches!(argument, Argument::Interval(floor, ceiling) if is_unknown(floor) && is_unknown(ceiling))
        });
        let [below, above] = args.map(|args| types.app(con, &args));
        [if is_emptied { self.everything[0] } else { below }, above]
    }
}

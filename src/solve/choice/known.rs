//! What a skeleton and some picks imply by transitivity, with the picks that each bound rests on.
//!
//! All of it must hold in any solution, so a clash rules those picks out. No clash proves nothing.

use std::rc::Rc;

use index_vec::Idx;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::solve::closure::{Closure, Consequence, Travel};
use crate::types::{Alphabet, Con, Dir, Inequation, Ty, Types, holds};
use crate::typing::{Choice, Signature, Skeleton};
use crate::watch::{Halt, Watch};

/// Choices, by their numbers, whose present picks cannot all stay.
pub type Conflict = Vec<usize>;

pub struct Known<'a> {
    pub alphabet: &'a Alphabet,
    pub skeleton: &'a Skeleton,
    pub watch: &'a Watch,
    pub closure: Closure<'a>,
    /// How many consequences the skeleton has on its own.
    settled: usize,
    /// Whether those clash.
    pub is_hopeless: bool,
    /// The inequations of each choice and option that has been tried.
    instances: FxHashMap<(usize, usize), Rc<[Inequation]>>,
}

/// The heads that are known at a choice: below each argument, and above its result.
pub struct Heads {
    args: SmallVec<[(usize, Con, Consequence); 6]>,
    result: SmallVec<[(Con, Consequence); 2]>,
}

impl Heads {
    pub fn has_demand(&self) -> bool {
        !self.result.is_empty()
    }
}

impl<'a> Known<'a> {
    pub fn new(
        alphabet: &'a Alphabet,
        types: &'a mut Types,
        skeleton: &'a Skeleton,
        watch: &'a Watch,
    ) -> Result<Self, Halt> {
        let mut closure = Closure::new(alphabet, types, &skeleton.system, 0..skeleton.system.len());
        let mut is_hopeless = false;
        // The nearest miss needs the bounds beyond a clash too.
        while closure.saturate(Travel::Near, watch)?.is_some() {
            is_hopeless = true;
        }
        let settled = closure.len();
        Ok(Self {
            alphabet,
            skeleton,
            watch,
            closure,
            settled,
            is_hopeless,
            instances: FxHashMap::default(),
        })
    }

    pub fn inequations(&mut self, choice: usize, option: usize) -> Rc<[Inequation]> {
        let make = || {
            self.skeleton.choices[choice]
                .inequations(self.alphabet, self.closure.types, option)
                .into()
        };
        self.instances.entry((choice, option)).or_insert_with(make).clone()
    }

    /// The choices whose picks `consequences` rest on.
    pub fn blame(&self, consequences: &[Consequence]) -> Conflict {
        self.closure.grounds(consequences, self.settled)
    }

    /// Adds what a pick implies. On a clash, nothing is added.
    pub fn assume(&mut self, choice: usize, option: usize) -> Result<Result<(), Conflict>, Halt> {
        let (mark, pairs) = (self.closure.len(), self.inequations(choice, option));
        self.closure.assume(&pairs, choice);
        let conflict = match self.closure.saturate(Travel::Near, self.watch)? {
            Some(clash) => self.blame(&[clash]),
            None => match self.closure.since(mark).find_map(|new| self.rival_of(new)) {
                Some(rivals) => self.blame(&rivals),
                None => return Ok(Ok(())),
            },
        };
        self.closure.truncate(mark);
        Ok(Err(conflict))
    }

    /// If a consequence bounds a parameter by a constructor type: the two, and the side of the type.
    pub fn as_bound(&self, consequence: Consequence) -> Option<(Ty, Dir, Ty)> {
        let (pair, types) = (self.closure.pair(consequence), &*self.closure.types);
        let is_bound = |&side: &Dir| {
            types.is_param(pair.side(side.opposite())) && !types.is_param(pair.side(side))
        };
        let side = Dir::BOTH.into_iter().find(is_bound)?;
        Some((pair.side(side.opposite()), side, pair.side(side)))
    }

    fn head(&self, bound: Consequence, side: Dir) -> Option<Con> {
        self.closure.types.head(self.closure.pair(bound).side(side))
    }

    /// `new` with another bound on the same side, if no head lies beyond both.
    fn rival_of(&self, new: Consequence) -> Option<[Consequence; 2]> {
        let (param, side, _) = self.as_bound(new)?;
        if self.alphabet.end(side.opposite()).is_some() {
            return None;
        }
        let own = self.head(new, side)?;
        let is_apart = |other: Con| self.alphabet.are_apart([own, other], side.opposite());
        let mut others = self.closure.bounds(param, side).into_iter();
        others.find(|&other| self.head(other, side).is_some_and(is_apart)).map(|other| [new, other])
    }

    pub fn heads(&self, choice: &Choice) -> Heads {
        let mut heads = Heads { args: SmallVec::new(), result: SmallVec::new() };
        for (at, &arg) in choice.args.iter().enumerate() {
            for bound in self.closure.bounds(arg, Dir::Down) {
                heads.args.extend(self.head(bound, Dir::Down).map(|con| (at, con, bound)));
            }
        }
        for bound in self.closure.bounds(choice.result, Dir::Up) {
            heads.result.extend(self.head(bound, Dir::Up).map(|con| (con, bound)));
        }
        heads
    }

    /// The bounds whose heads alone rule out an option, each with its argument or none for the result.
    pub fn misfits<'s>(
        &'s self,
        choice: &'s Choice,
        heads: &'s Heads,
        option: &'s Signature,
    ) -> impl Iterator<Item = (Option<usize>, Consequence)> + 's {
        let args = heads.args.iter().filter(|&&(at, given, _)| {
            option
                .types
                .head(option.args[at])
                .is_some_and(|wanted| !self.alphabet.leq(given, wanted))
        });
        let is_partial = option.args.len() > choice.args.len();
        let own =
            if is_partial { self.alphabet.function() } else { option.types.head(option.result) };
        let is_demanded =
            !choice.is_on_demand || heads.result.iter().any(|&(wanted, _)| own == Some(wanted));
        let result = heads.result.iter().filter(move |&&(wanted, _)| {
            !is_demanded || own.is_some_and(|own| !self.alphabet.leq(own, wanted))
        });
        args.map(|&(at, _, bound)| (Some(at), bound)).chain(result.map(|&(_, bound)| (None, bound)))
    }

    /// Whether an option of a choice on demand can do without one, as a plain function can.
    pub fn needs_no_demand(&self, option: &Signature) -> bool {
        option.types.head(option.result) == self.alphabet.function()
    }

    /// A consequence that says at least as much as `pair`.
    pub fn implying(&mut self, pair: Inequation) -> Option<Consequence> {
        if let Some(same) = self.closure.find(pair) {
            return Some(same);
        }
        let side = Dir::BOTH
            .into_iter()
            .find(|&side| self.closure.types.is_param(pair.side(side.opposite())))?;
        let bounds = self.closure.bounds(pair.side(side.opposite()), side);
        bounds.into_iter().find(|&bound| {
            self.is_tighter(self.closure.pair(bound).side(side), pair.side(side), side)
        })
    }

    /// Whether the closed type `tight`, as a bound on that side, implies the bound `loose`.
    fn is_tighter(&mut self, tight: Ty, loose: Ty, side: Dir) -> bool {
        let types = &mut *self.closure.types;
        types.is_closed(tight)
            && types.is_closed(loose)
            && holds(self.alphabet, types, [Inequation::bounding(tight, side, loose)], self.watch)
                == Ok(Ok(()))
    }

    /// The tightest bounds by which the picks hold each of `roots` back on its side, at any depth.
    pub fn influences(&mut self, roots: impl IntoIterator<Item = (Ty, Dir)>) -> Vec<Consequence> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack: Vec<(Ty, Dir)> = roots.into_iter().collect();
        while let Some((ty, side)) = stack.pop() {
            if self.closure.types.is_closed(ty) || !seen.insert((ty, side)) {
                continue;
            }
            if let Some(con) = self.closure.types.head(ty) {
                for (&arg, variance) in
                    self.closure.types.args(ty).iter().zip(self.alphabet.variance(con))
                {
                    stack.extend(variance.senses().iter().map(|&sense| (arg, side.under(sense))));
                }
                continue;
            }
            let bounds = self.closure.bounds(ty, side);
            let all: SmallVec<[Ty; 4]> =
                bounds.iter().map(|&bound| self.closure.pair(bound).side(side)).collect();
            for (&bound, &own) in bounds.iter().zip(&all) {
                stack.push((own, side));
                let is_loose =
                    all.iter().any(|&other| other != own && self.is_tighter(other, own, side));
                if !is_loose && bound.index() >= self.settled {
                    found.push(bound);
                }
            }
        }
        found
    }
}

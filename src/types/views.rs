//! Composes facts: the *view* of K as an L is the one supertype of K('a, …) with head L.
//!
//! Each path of facts from K to L gives a *way*. The view is the way that all others are instances
//! of, and it may leave open only whole arguments, independently of one another.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::acyclic::Heights;
use super::facts::Facts;
use super::{Con, Dir, Images, Ty, Types};

/// The views of one constructor, in an arena that starts with its parameters.
#[derive(Debug, Default)]
pub struct Views {
    pub types: Types,
    arity: usize,
    seen_as: FxHashMap<Con, Ty>,
    /// Ways to one head that break the rule. If the two are equal, it misplaces an any type.
    pub conflict: Option<[Ty; 2]>,
}

impl Views {
    pub fn of(facts: &Facts, heights: &Heights, con: Con) -> Self {
        let mut views = Self { arity: facts.arity(con), ..Self::default() };
        let own = views.types.pattern(con, views.arity);
        let mut ways: FxHashMap<Con, SmallVec<[Ty; 2]>> = FxHashMap::default();
        ways.entry(con).or_default().push(own);
        let mut above = facts.reach(con, Dir::Up);
        above.sort_by_key(|&other| (heights.of(other), other));
        for middle in above {
            let view = views.widest(&ways.remove(&middle).unwrap_or_default());
            let args: SmallVec<[Ty; 4]> = views.types.args(view).into();
            for &high in facts.neighbours(middle, Dir::Up) {
                let way = facts.apply_fact(&mut views.types, [middle, high], &args);
                ways.entry(high).or_default().push(way);
            }
            views.seen_as.insert(middle, view);
        }
        views
    }

    pub fn is_any(&self, ty: Ty) -> bool {
        self.types.is_param(ty) && ty.index() >= self.arity
    }

    /// Whether `wide` stands for every type that `narrow` stands for.
    fn covers(&self, wide: Ty, narrow: Ty) -> bool {
        let mut pairs = self.types.args(wide).iter().zip(self.types.args(narrow));
        pairs.all(|(&a, &b)| a == b || self.is_any(a))
    }

    fn is_tidy(&self, way: Ty) -> bool {
        let args = self.types.args(way);

        let some_any = || self.types.since(self.arity).any(|ty| self.is_any(ty));
        let nested = args.iter().copied().filter(|&arg| !self.types.is_param(arg));
        let twice = |(at, arg): (usize, &Ty)| self.is_any(*arg) && args[..at].contains(arg);
        !args.iter().enumerate().any(twice)
            && (nested.clone().all(|arg| self.types.is_closed(arg))
                || !some_any()
                || !self.types.parts(nested).into_iter().any(|ty| self.is_any(ty)))
    }

    fn widest(&mut self, ways: &[Ty]) -> Ty {
        let anys = |way: Ty| self.types.args(way).iter().filter(|&&arg| self.is_any(arg)).count();
        let best = ways.iter().copied().rev().max_by_key(|&way| (self.is_tidy(way), anys(way)));
        let best = best.unwrap_or(Ty::new(0));
        let rival = ways.iter().copied().find(|&way| !self.covers(best, way));
        let conflict = rival.or((!self.is_tidy(best)).then_some(best)).map(|rival| [best, rival]);
        self.conflict = self.conflict.or(conflict);
        best
    }

    /// The view as a `high`, in this arena.
    pub fn get(&self, high: Con) -> Option<Ty> {
        self.seen_as.get(&high).copied()
    }

    /// The arguments of K(`args`) seen as a `high`; `None` is an any type.
    pub fn apply(&self, target: &mut Types, args: &[Ty], high: Con) -> SmallVec<[Option<Ty>; 4]> {
        let view = self.get(high).map_or(&[][..], |view| self.types.args(view));
        let mut images = Images::default();
        let image = |&arg: &Ty| match self.types.head(arg) {
            None => args.get(arg.index()).copied(),
            Some(con) if self.types.args(arg).is_empty() => Some(target.app(con, &[])),
            Some(_) => {
                images.extend(self.types.since(0).zip(args.iter().copied()));
                Some(target.import(&self.types, arg, &mut images))
            }
        };
        view.iter().map(image).collect()
    }
}

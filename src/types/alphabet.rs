//! The ordered type alphabet (A, #, ≤): its facts, and what follows from them.
//!
//! Changes are made here unchecked; `validity` says whether the result is still an alphabet.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::acyclic::Heights;
use super::arities::Widest;
use super::facts::{Facts, spread};
use super::order::{Family, Order};
use super::views::Views;
use super::{Con, Dir, Fact, RankSet, Sense, Ty, Types, Variance};

#[derive(Debug, Default)]
pub struct Alphabet {
    pub(super) facts: Facts,
    pub(super) heights: Heights,
    pub(super) widest: Widest,
    /// Built by the first query after a change.
    order: OnceLock<Order>,
}

impl Deref for Alphabet {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        &self.facts
    }
}

impl Clone for Alphabet {
    fn clone(&self) -> Self {
        let (facts, heights, widest) =
            (self.facts.clone(), self.heights.clone(), self.widest.clone());
        Self { facts, heights, widest, order: OnceLock::new() }
    }
}

/// Each change returns what it replaces.
impl Alphabet {
    fn changing(&mut self) -> &mut Facts {
        self.order.take();
        &mut self.facts
    }

    pub fn add(&mut self, name: &str, variance: Vec<Variance>) -> Con {
        self.heights.add();
        self.widest.add(variance.len());
        self.changing().add(name, variance)
    }

    /// A copy that has the constructor of function types, and that constructor.
    pub fn with_function(&self) -> (Box<Self>, Con) {
        let mut copy = Box::new(self.clone());
        let con = copy.add(Con::FUNCTION, Variance::FUNCTION.into());
        (copy, con)
    }

    /// Drops a constructor that has no facts.
    pub fn withdraw(&mut self, con: Con) {
        self.changing().withdraw(con);
    }

    pub fn restore(&mut self, con: Con) {
        self.changing().restore(con);
    }

    pub fn rename(&mut self, con: Con, name: Arc<str>) -> Arc<str> {
        self.facts.rename(con, name)
    }

    pub fn set_variance(&mut self, con: Con, variance: Vec<Variance>) -> Vec<Variance> {
        let old = self.changing().set_variance(con, variance);
        self.widest.refresh(&self.facts, con);
        old
    }

    pub fn set_end(&mut self, dir: Dir, con: Option<Con>) -> Option<Con> {
        self.changing().set_end(dir, con)
    }

    /// Sets or removes the fact between two constructors. It must close no cycle.
    pub fn set_fact(&mut self, low: Con, high: Con, fact: Option<Fact>) -> Option<Fact> {
        let by_position = matches!(fact, Some(Fact::ByPosition));
        let fact = fact.filter(|_| self.heights.separate(&self.facts, low, high).is_ok());
        let old = self.changing().set_fact(low, high, fact);
        if by_position {
            self.widest.link(&self.facts, low, high);
        }
        old
    }
}

impl Alphabet {
    pub(super) fn order(&self) -> &Order {
        self.order.get_or_init(|| Order::new(&self.facts))
    }

    pub fn rank(&self, con: Con) -> usize {
        self.order().ranks[con] as usize
    }

    /// The constructors by rank.
    pub fn ranked(&self) -> &[Con] {
        &self.order().ranked
    }

    pub fn set_of(&self, members: impl IntoIterator<Item = Con>) -> RankSet {
        members.into_iter().map(|con| self.rank(con)).collect()
    }

    /// The constructors in `set`, by rank.
    pub fn members<'a>(&'a self, set: &'a RankSet) -> impl Iterator<Item = Con> + 'a {
        set.iter().filter_map(|rank| self.ranked().get(rank).copied())
    }

    /// `con` with everything above it, or below it.
    pub fn cone(&self, con: Con, dir: Dir) -> &RankSet {
        self.cone_of_rank(self.rank(con), dir)
    }

    pub fn cone_of_rank(&self, rank: usize, dir: Dir) -> &RankSet {
        self.order().cone(&self.facts, rank, dir)
    }

    pub fn leq(&self, low: Con, high: Con) -> bool {
        low == high || self.cone(low, Dir::Up).contains(self.rank(high))
    }

    /// The same as `leq`, but quick right after a change.
    pub fn is_below(&self, low: Con, high: Con) -> bool {
        let between = |con: Con| {
            self.neighbours(con, Dir::Up)
                .iter()
                .copied()
                .filter(move |&next| self.heights.of(next) <= self.heights.of(high))
        };
        self.end(Dir::Down) == Some(low)
            || self.end(Dir::Up) == Some(high)
            || !self.neighbours(high, Dir::Down).is_empty()
                && spread([low], between).contains(&high)
    }

    /// The union of the members' cones.
    pub fn closure(&self, set: &RankSet, dir: Dir) -> RankSet {
        let origin = self.end(dir.opposite()).map(|con| self.rank(con));
        match origin.filter(|&rank| set.contains(rank)).or(set.only()) {
            Some(rank) => self.cone_of_rank(rank, dir).clone(),
            None => set.cover(self.len() + 1, dir, |rank| self.cone_of_rank(rank, dir)),
        }
    }

    /// The minimal constructors in `set` if `end` is `Down`, else the maximal ones, as declared.
    pub fn extremes(&self, set: &RankSet, end: Dir) -> Vec<Con> {
        let mut found = Vec::new();
        set.cover(self.len() + 1, end.opposite(), |rank| {
            found.extend(self.ranked().get(rank));
            self.cone_of_rank(rank, end.opposite())
        });
        found.sort_unstable();
        found
    }

    /// Whether `con` is *plain*: seen as anything above it, its arguments stay in their places.
    pub fn is_plain(&self, con: Con) -> bool {
        !self.has_templates() || self.order().is_plain(con)
    }

    /// The plain constructors, and the spare rank.
    pub fn plain(&self) -> &RankSet {
        let plain = || self.iter().filter(|&con| self.is_plain(con)).map(|con| self.rank(con));
        self.order().plain_set.get_or_init(|| plain().chain([self.len()]).collect())
    }

    /// The constructors that have argument `at` and, if a sense is given, compare it that way.
    pub fn having(&self, at: usize, sense: Option<Sense>) -> RankSet {
        let Some(known) = self.order().having.get(at) else { return RankSet::default() };
        let comparing = |sense: Sense| {
            let fits = |con: &Con| {
                self.variance(*con).get(at).is_some_and(|own| own.senses().contains(&sense))
            };
            known[sense as usize].get_or_init(|| self.set_of(self.iter().filter(fits)))
        };
        match sense {
            Some(sense) => comparing(sense).clone(),
            None => comparing(Sense::Same).union(comparing(Sense::Reversed)),
        }
    }

    pub fn family_of(&self, con: Con) -> Family {
        self.order().family(&self.facts, con)
    }

    /// Whether no template touches the family of `con`.
    pub fn is_family_plain(&self, con: Con) -> bool {
        !self.has_templates() || !self.family_of(con).has_templates
    }

    /// The views of a constructor that is not plain.
    pub fn views(&self, con: Con) -> &Views {
        self.order().views[con].get_or_init(|| Box::new(Views::of(&self.facts, &self.heights, con)))
    }

    /// The arguments of `ty` seen as a `high`, which its head is below. `None` is an any type, and
    /// so are the arguments past the end.
    pub fn view(&self, types: &mut Types, ty: Ty, high: Con) -> SmallVec<[Option<Ty>; 4]> {
        match types.head(ty).filter(|&low| low != high && !self.is_plain(low)) {
            Some(low) => {
                let args: SmallVec<[Ty; 4]> = types.args(ty).into();
                self.views(low).apply(types, &args, high)
            }
            None => types.args(ty).iter().take(self.arity(high)).map(|&arg| Some(arg)).collect(),
        }
    }

    /// `ty` seen as a `high`, with a new parameter for each any type.
    pub fn seen_as(&self, types: &mut Types, ty: Ty, high: Con) -> Ty {
        let view = self.view(types, ty, high);
        let arg = |at: usize| view.get(at).copied().flatten().unwrap_or_else(|| types.param());
        let args: SmallVec<[Ty; 4]> = (0..self.arity(high)).map(arg).collect();
        types.app(high, &args)
    }

    /// The one fact that says all that the paths from `low` up to `high` say.
    pub fn composed_fact(&self, low: Con, high: Con) -> Fact {
        if !self.has_templates() {
            return Fact::ByPosition;
        }
        let views = Views::of(&self.facts, &self.heights, low);
        let own: Vec<Ty> = views.types.since(0).take(self.arity(low)).collect();
        views.get(high).map_or(Fact::ByPosition, |view| Fact::new(&views.types, &own, view))
    }
}

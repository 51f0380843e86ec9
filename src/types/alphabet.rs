//! The ordered type alphabet (A, #, ≤): its facts, and what follows from them.
//!
//! Changes are made here unchecked; `validity` says whether the result is still an alphabet.

use std::borrow::Cow;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::acyclic::Heights;
use super::arities::Widest;
use super::facts::{Facts, spread};
use super::order::Order;
use super::ranking::{Family, Ranking};
use super::sole::SoleTypes;
use super::views::Views;
use super::{Con, Dir, Fact, Nature, RankSet, Sense, Ty, Types, Variance};

#[derive(Debug, Default)]
pub struct Alphabet {
    pub(super) facts: Facts,
    pub(super) heights: Heights,
    pub(super) widest: Widest,
    pub sole: SoleTypes,
    /// Built by the first query after a change that concerns more than newcomers.
    ranking: OnceLock<Arc<Ranking>>,
    /// Built by the first query after any change.
    order: OnceLock<Order>,
    /// Whether what is inferred must stay principal when types get new subtypes or supertypes.
    pub is_open: bool,
}

impl Deref for Alphabet {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        &self.facts
    }
}

impl Clone for Alphabet {
    fn clone(&self) -> Self {
        // A copy is made to be extended, and all copies should share one ranking.
        let ranking = OnceLock::from(self.ranking().clone());
        Self {
            facts: self.facts.clone(),
            heights: self.heights.clone(),
            widest: self.widest.clone(),
            sole: self.sole.clone(),
            ranking,
            order: OnceLock::new(),
            is_open: self.is_open,
        }
    }
}

/// Each change returns what it replaces.
impl Alphabet {
    /// The facts, for a change to `con` or to what lies above it.
    fn changing(&mut self, con: Con) -> &mut Facts {
        self.order.take();
        let is_outdated = |ranking: &Arc<Ranking>| {
            ranking.covers(con) || con.index() >= ranking.ranks.len() + ranking.vacant.len()
        };
        if self.ranking.get().is_some_and(is_outdated) {
            self.ranking.take();
        }
        &mut self.facts
    }

    pub fn add(&mut self, name: &str, variance: Vec<Variance>) -> Con {
        self.add_as(name, Nature::Named, variance)
    }

    pub fn add_as(&mut self, name: &str, nature: Nature, variance: Vec<Variance>) -> Con {
        self.heights.add();
        let con = self.changing(Con::new(self.slots())).add(name, nature, variance);
        self.widest.add(self.facts.arity(con));
        con
    }

    /// Makes sure that the copies which queries extend will find vacant ranks.
    pub fn leave_room(&mut self) {
        let is_crowded =
            |ranking: &Arc<Ranking>| self.slots() > ranking.ranks.len() + ranking.vacant.len() / 2;
        if self.ranking.get().is_some_and(is_crowded) {
            self.ranking.take();
        }
    }

    /// Drops a constructor that has no facts.
    pub fn withdraw(&mut self, con: Con) {
        self.changing(con).withdraw(con);
    }

    pub fn restore(&mut self, con: Con) {
        self.changing(con).restore(con);
    }

    pub fn rename(&mut self, con: Con, name: Arc<str>, nature: Nature) -> Arc<str> {
        self.facts.rename(con, name, nature)
    }

    pub fn set_variance(&mut self, con: Con, variance: Vec<Variance>) -> Vec<Variance> {
        let old = self.changing(con).set_variance(con, variance);
        self.widest.refresh(&self.facts, con);
        old
    }

    pub fn set_idiom(&mut self, idiom: Option<&'static super::Idiom>) {
        self.facts.idiom = idiom;
    }

    pub fn set_end(&mut self, dir: Dir, con: Option<Con>) -> Option<Con> {
        self.order.take();
        self.ranking.take();
        self.facts.set_end(dir, con)
    }

    /// Sets or removes the fact between two constructors. It must close no cycle.
    pub fn set_fact(&mut self, low: Con, high: Con, mut fact: Option<Fact>) -> Option<Fact> {
        let by_position = matches!(fact, Some(Fact::ByPosition));
        if fact.is_some() && self.heights.separate(&self.facts, low, high).is_err() {
            fact = None;
        }
        let old = self.changing(low).set_fact(low, high, fact);
        if by_position {
            self.widest.link(&self.facts, low, high);
        }
        old
    }
}

impl Alphabet {
    fn ranking(&self) -> &Arc<Ranking> {
        self.ranking.get_or_init(|| Arc::new(Ranking::new(&self.facts)))
    }

    #[inline]
    pub(super) fn order(&self) -> &Order {
        self.order.get_or_init(|| Order::new(self.ranking().clone(), &self.facts, &self.heights))
    }

    /// Whether an argument of `con` means nothing to a reader on its own, so that an inferred
    /// signature must not have a parameter for it.
    pub fn stays_whole(&self, con: Con) -> bool {
        self.is_tree_part(con) || self.has_intervals(con)
    }

    /// The most general type with this head.
    pub fn pattern(&self, types: &mut Types, con: Con) -> Ty {
        self.sole.of(types, con).unwrap_or_else(|| types.pattern(con, self.arity(con)))
    }

    /// Whether subtyping may be taken for equality.
    pub fn stays_discrete(&self) -> bool {
        self.is_discrete() && !self.is_open
    }

    pub fn rank(&self, con: Con) -> usize {
        self.order().rank(con)
    }

    /// The rank of a parameter that is left alone, which is the highest.
    pub fn spare_rank(&self) -> usize {
        self.order().spare_rank()
    }

    pub fn con_of_rank(&self, rank: usize) -> Option<Con> {
        self.order().con(rank)
    }

    /// All constructors.
    pub fn everything(&self) -> RankSet {
        self.order().everything()
    }

    /// The constructors by rank.
    pub fn ranked(&self) -> Vec<Con> {
        self.members(&self.everything()).collect()
    }

    pub fn set_of(&self, members: impl IntoIterator<Item = Con>) -> RankSet {
        members.into_iter().map(|con| self.rank(con)).collect()
    }

    /// The constructors in `set`, by rank.
    pub fn members<'a>(&'a self, set: &'a RankSet) -> impl Iterator<Item = Con> + 'a {
        set.iter().filter_map(|rank| self.con_of_rank(rank))
    }

    /// `con` with everything above it, or below it.
    #[inline]
    pub fn cone(&self, con: Con, dir: Dir) -> Cow<'_, RankSet> {
        self.cone_of_rank(self.rank(con), dir)
    }

    #[inline]
    pub fn cone_of_rank(&self, rank: usize, dir: Dir) -> Cow<'_, RankSet> {
        self.order().cone(&self.facts, rank, dir)
    }

    #[inline]
    pub fn leq(&self, low: Con, high: Con) -> bool {
        low == high
            || self.end(Dir::Down) == Some(low)
            || self.cone(low, Dir::Up).contains(self.rank(high))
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
            Some(rank) => self.cone_of_rank(rank, dir).into_owned(),
            None => set.cover(self.spare_rank() + 1, dir, |rank| self.cone_of_rank(rank, dir)),
        }
    }

    /// The minimal constructors in `set` if `end` is `Down`, else the maximal ones, as declared.
    pub fn extremes(&self, set: &RankSet, end: Dir) -> Vec<Con> {
        let mut found = Vec::new();
        set.cover(self.spare_rank() + 1, end.opposite(), |rank| {
            found.extend(self.con_of_rank(rank));
            self.cone_of_rank(rank, end.opposite())
        });
        found.sort_unstable();
        found
    }

    /// Whether a goal may need itself, as `C ≤ N(C)` does under `C ≤ N(N(C))` with `N(-)`. Without
    /// templates, premises are smaller than their goal and cannot come back to it.
    pub fn goals_may_be_circular(&self) -> bool {
        self.has_templates()
    }

    /// Whether a type's head alone may settle arguments of its supertypes, as under
    /// `string ≤ seq(char)`. Then a bound can say more than its own arguments show.
    pub fn heads_may_fix_arguments(&self) -> bool {
        self.has_templates()
    }

    /// Whether `con` is *plain*: seen as anything above it, its arguments stay in their places.
    pub fn is_plain(&self, con: Con) -> bool {
        // The first test spares building the order after each change.
        !self.has_templates() || self.order().is_plain(con)
    }

    /// The plain constructors, and the spare rank.
    pub fn plain(&self) -> RankSet {
        self.order().plain().with(self.spare_rank())
    }

    /// The constructors that have argument `at` and, if a sense is given, compare it that way.
    pub fn having(&self, at: usize, sense: Option<Sense>) -> RankSet {
        let comparing = |sense: Sense| self.order().comparing(&self.facts, at, sense);
        match sense {
            Some(sense) => comparing(sense),
            None => comparing(Sense::Same).union(&comparing(Sense::Reversed)),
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
        self.order().views(con).get_or_init(|| Box::new(Views::of(&self.facts, &self.heights, con)))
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

//! Joins and meets of the bounds of a parameter, where they are exact.
//!
//! A join must have just the upper bounds that its members have in common, under every
//! substitution. So `list('a)` and `list('b)` have none if `list ≤ top`: `top` is above both even
//! where `'a` and `'b` have no common bound, and then no list is.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Mode, Simplifier};
use crate::types::{Con, Dir, Inequation, Ty, Variance};
use crate::watch::Halt;

/// The side that the members are on: `Down` asks for a join, `Up` for a meet, `None` for equality.
type Side = Option<Dir>;
type Members = SmallVec<[Ty; 2]>;

/// The leaves beyond which a type is bushy.
const BUSHY: usize = 16;

/// Joins found so far. One that brought in a new parameter is not kept, as it must not be shared.
pub type Known = FxHashMap<(Members, Side), Ty>;

/// One type in a join, and whether nothing else in the system refers to it.
#[derive(Clone, Copy)]
struct Member {
    ty: Ty,
    private: bool,
}

enum Task {
    /// With `may_defer`, a new parameter can stand for the join if there is none.
    Visit {
        members: SmallVec<[Member; 2]>,
        side: Side,
        may_defer: bool,
    },
    Build {
        head: Con,
        key: (Members, Side),
        effects: usize,
    },
}

/// A join, and the inequations that go with it.
#[derive(Default)]
struct Progress {
    tasks: Vec<Task>,
    results: Vec<Ty>,
    extra: Vec<Inequation>,
    effects: usize,
    /// Whether new parameters may stand for the joins of arguments.
    unfolds: bool,
}

impl Simplifier<'_> {
    /// Merges the constructor bounds on one side of `param`. False if some could not be merged.
    pub(super) fn merge_bounds(&mut self, param: Ty) -> Result<bool, Halt> {
        if self.slots[param.index()].binding.is_some() {
            return Ok(true);
        }
        let mut merged_all = true;
        for dir in Dir::BOTH {
            if !self.worth_merging(param, dir) {
                continue;
            }
            let (edges, members) = self.constructor_bounds(param, dir);
            let Some((join, mut extra)) = self.join(&members, dir)? else {
                merged_all = false;
                continue;
            };
            extra.push(Inequation::bounding(param, dir, join));
            self.replace(&edges, extra)?;
            return Ok(true);
        }
        if self.mode == Mode::Presenting {
            self.expose_head(param)?;
        }
        Ok(merged_all)
    }

    fn constructor_bounds(&mut self, param: Ty, dir: Dir) -> (Vec<u32>, Vec<Ty>) {
        let edges = self.bound_edges(param, dir);
        let bounds = edges.iter().map(|&edge| (edge, self.edges[edge as usize].pair.side(dir)));
        bounds.filter(|&(_, bound)| !self.types.is_param(bound)).unzip()
    }

    /// Writes `param` as K(…) if its bounds leave no head but K.
    fn expose_head(&mut self, param: Ty) -> Result<(), Halt> {
        let bounds = Dir::BOTH.map(|dir| self.constructor_bounds(param, dir).1);
        if bounds.iter().all(Vec::is_empty)
            || bounds.iter().flatten().any(|&bound| self.is_bushy(bound))
        {
            return Ok(());
        }
        let [mut heads, below] = Dir::BOTH.map(|dir| {
            let heads = bounds[dir as usize].iter().filter_map(|&bound| self.types.head(bound));
            self.alphabet.common(heads, dir.opposite())
        });
        heads.intersect_with(&below);
        if let Some(rank) = heads.minimum().filter(|&rank| heads.maximum() == Some(rank)) {
            let con = self.alphabet.ranked()[rank];
            let pattern = self.types.pattern(con, self.alphabet.arity(con));
            self.sync();
            self.spend(20)?;
            self.bind(param, pattern)?;
        }
        Ok(())
    }

    /// Whether `ty` has so many leaves that unfolding a parameter to its shape would only obscure.
    fn is_bushy(&mut self, ty: Ty) -> bool {
        let (mut stack, mut leaves) = (vec![ty], 1);
        for _ in 0..8 * BUSHY {
            let Some(ty) = stack.pop().map(|ty| self.find(ty)) else { break };
            leaves += self.types.args(ty).len().saturating_sub(1);
            stack.extend(self.types.args(ty));
        }
        leaves > BUSHY
    }

    fn join(&mut self, members: &[Ty], dir: Dir) -> Result<Option<(Ty, Vec<Inequation>)>, Halt> {
        let unfolds = self.mode == Mode::Presenting && !members.iter().any(|&ty| self.is_bushy(ty));
        let members = members.iter().map(|&ty| Member { ty, private: true }).collect();
        let mut progress = Progress { unfolds, ..Progress::default() };
        progress.tasks.push(Task::Visit { members, side: Some(dir), may_defer: false });
        while let Some(task) = progress.tasks.pop() {
            match task {
                Task::Visit { members, side, may_defer } => {
                    self.spend(members.len())?;
                    if !self.visit(&mut progress, members, side, may_defer) {
                        return Ok(None);
                    }
                }
                Task::Build { head, key, effects } => {
                    let args = progress
                        .results
                        .split_off(progress.results.len() - self.alphabet.arity(head));
                    let join = self.types.app(head, &args);
                    progress.results.push(join);
                    if effects == progress.effects {
                        self.joins.insert(key, join);
                    }
                }
            }
            self.sync();
            // Shared parts with new parameters in them would be unfolded without end.
            if progress.effects > self.edges.len() + 1_000 {
                return Ok(None);
            }
        }
        Ok(progress.results.pop().map(|join| (join, progress.extra)))
    }

    /// Joins `members`, or schedules the joins of their arguments. False if there is no join.
    fn visit(
        &mut self,
        progress: &mut Progress,
        mut members: SmallVec<[Member; 2]>,
        side: Side,
        may_defer: bool,
    ) -> bool {
        let sole_use = Dir::BOTH.map(|dir| u32::from(side.is_none_or(|side| side == dir)));
        for member in &mut members {
            member.ty = self.find(member.ty);
            let slot = &self.slots[member.ty.index()];
            member.private &= slot.uses == sole_use && slot.bounds == [0, 0];
        }
        // A parameter that occurs nowhere else can be whatever its fellow is: `nil` joins any list.
        let is_wildcard = |member: &Member| member.private && self.types.is_param(member.ty);
        members.sort_by_key(|member| (is_wildcard(member), member.ty));
        members.dedup_by_key(|member| member.ty);
        while members.len() > 1 && members.last().is_some_and(is_wildcard) {
            let fellow = members[0].ty;
            let equal = members.pop().map(|wildcard| Inequation::new(wildcard.ty, fellow));
            progress.extra.extend(equal.into_iter().flat_map(|pair| [pair, pair.flipped(true)]));
            progress.effects += 1;
        }

        let key: (Members, Side) = (members.iter().map(|member| member.ty).collect(), side);
        let known = if let [only] = key.0[..] { Some(only) } else { self.joins.get(&key).copied() };
        if let Some(join) = known {
            progress.results.push(join);
        } else if let Some(head) = self.best_head(&key.0, side) {
            progress.tasks.push(Task::Build { head, key, effects: progress.effects });
            for (at, &variance) in self.alphabet.variance(head).iter().enumerate().rev() {
                let arg = |member: &Member| {
                    Some(Member { ty: *self.types.args(member.ty).get(at)?, ..*member })
                };
                progress.tasks.push(Task::Visit {
                    members: members.iter().filter_map(arg).collect(),
                    side: side
                        .filter(|_| variance != Variance::In)
                        .map(|side| side.flipped(variance == Variance::Contra)),
                    may_defer: progress.unfolds
                        && side.is_some_and(|side| self.keeps_argument(head, at, side.opposite())),
                });
            }
        } else if members.is_empty() || may_defer {
            let param = self.types.param();
            let sides = Dir::BOTH.into_iter().filter(|&dir| side.is_none_or(|side| side == dir));
            for dir in sides {
                progress
                    .extra
                    .extend(key.0.iter().map(|&member| Inequation::bounding(param, dir, member)));
            }
            progress.results.push(param);
            progress.effects += 1;
        } else {
            return false;
        }
        true
    }

    /// The join, the meet or the one value of the members' heads.
    fn best_head(&self, members: &[Ty], side: Side) -> Option<Con> {
        let heads: SmallVec<[Con; 2]> =
            members.iter().map(|&ty| self.types.head(ty)).collect::<Option<_>>()?;
        let first = *heads.first()?;
        if heads.iter().all(|&head| head == first) {
            return Some(first);
        }
        let dir = side?.opposite();
        let common = self.alphabet.common(heads.iter().copied(), dir);
        let best = self.alphabet.ranked()
            [if dir == Dir::Up { common.minimum()? } else { common.maximum()? }];
        // Below seq(int) lies array(nat), which is below no other array: an invariant head is no meet.
        let compares_alike = |&head: &Con| {
            self.alphabet
                .variance(head)
                .iter()
                .zip(self.alphabet.variance(best))
                .all(|(a, b)| a == b)
        };
        let exact = dir == Dir::Up || heads.iter().all(compares_alike);
        // A unary system must stay unary, for the descent to decide it.
        let widens =
            heads.iter().all(|&head| self.alphabet.arity(head).max(1) < self.alphabet.arity(best));
        let wanted = !widens || self.mode == Mode::Presenting;
        (exact && wanted && common.is_subset(self.alphabet.cone(best, dir))).then_some(best)
    }

    /// Whether everything beyond `head` has argument `at`, with the variance that `head` has.
    fn keeps_argument(&self, head: Con, at: usize, dir: Dir) -> bool {
        let variance = |con: Con| self.alphabet.variance(con).get(at);
        self.alphabet
            .cone(head, dir)
            .ones()
            .all(|rank| variance(self.alphabet.ranked()[rank]) == variance(head))
    }
}

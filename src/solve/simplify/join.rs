//! Joins and meets of the bounds of a parameter, where they are exact.
//!
//! A join must have just the upper bounds that its members have in common, under every
//! substitution. So `list('a)` and `list('b)` have none if `list ≤ top`: `top` is above both even
//! where `'a` and `'b` have no common bound, and then no list is.

use smallvec::SmallVec;

use super::state::{JoinKey, Mode, Simplifier};
use crate::budget;
use crate::types::{Con, Dir, Inequation, RankSet, Sense, Ty, Variance};
use crate::watch::Halt;

/// The depth to which types are searched for a sign that nothing is above them all.
const APART: usize = 4;

/// One type in a join, and whether nothing else in the system refers to it.
#[derive(Clone, Copy)]
struct Member {
    ty: Ty,
    private: bool,
}

/// What the types beyond a join do with one position in it, taking every head above that position
/// into account.
///
/// Where types have no join, a new parameter can be *deferred* to stand for it, with those types as
/// its bounds. That is exact only if the parameter has a value whenever the whole types have a common
/// bound. Under `list ≤ obj`, the types `list(box('a))` and `list(box('b))` are below `obj` whatever
/// `'a` and `'b` are, although every type above `box` has an argument.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    /// Each of them has it, and compares it in the same way.
    Kept,
    /// Some lack it, so only the least or the greatest type can give the parameter a value.
    Escaped,
    /// Some compare it otherwise, or no parameter is to be deferred.
    Closed,
}

enum JoinStep {
    Visit { members: SmallVec<[Member; 2]>, side: Option<Dir>, position: Position },
    Build { head: Con, key: JoinKey, effects: usize },
}

/// A join, and the inequations that go with it.
#[derive(Default)]
struct Progress {
    tasks: Vec<JoinStep>,
    results: Vec<Ty>,
    extra: Vec<Inequation>,
    effects: usize,
}

impl Simplifier<'_> {
    /// Merges the constructor bounds on one side of `param`, and says whether it could.
    pub fn merge_bounds(&mut self, param: Ty, dir: Dir) -> Result<bool, Halt> {
        let (edges, members) = self.constructor_bounds(param, dir);
        let Some((join, mut extra)) = self.join(&members, dir)? else { return Ok(false) };
        extra.push(Inequation::bounding(param, dir, join));
        self.replace(&edges, extra).map(|()| true)
    }

    fn join(&mut self, members: &[Ty], dir: Dir) -> Result<Option<(Ty, Vec<Inequation>)>, Halt> {
        let unfolds = self.mode == Mode::Presenting && !members.iter().any(|&ty| self.is_bushy(ty));
        let members = members.iter().map(|&ty| Member { ty, private: true }).collect();
        let mut progress = Progress::default();
        let position = if unfolds { Position::Kept } else { Position::Closed };
        progress.tasks.push(JoinStep::Visit { members, side: Some(dir), position });
        while let Some(task) = progress.tasks.pop() {
            match task {
                JoinStep::Visit { members, side, position } => {
                    self.spend(members.len())?;
                    if !self.visit(&mut progress, members, side, position) {
                        return Ok(None);
                    }
                }
                JoinStep::Build { head, key, effects } => {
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
            if progress.effects > self.edges.len() + 10 * budget::BASE_ITEMS {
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
        side: Option<Dir>,
        position: Position,
    ) -> bool {
        let is_whole = progress.tasks.is_empty();
        let sole_use = Dir::BOTH.map(|dir| u32::from(side.is_none_or(|side| side == dir)));
        for member in &mut members {
            member.ty = self.find(member.ty);
            let slot = &self.slots[member.ty];
            member.private &= slot.uses == sole_use && slot.bounds == [0, 0];
        }
        // A parameter that occurs nowhere else can be whatever its fellow is: `nil` joins any list.
        let is_free = |member: &Member| member.private && self.types.is_param(member.ty);
        members.sort_by_key(|member| (is_free(member), member.ty));
        members.dedup_by_key(|member| member.ty);
        while members.len() > 1 && members.last().is_some_and(is_free) {
            let fellow = members[0].ty;
            let equal = members.pop().map(|free| Inequation::new(free.ty, fellow));
            progress.extra.extend(equal.into_iter().flat_map(Inequation::both_ways));
            progress.effects += 1;
        }

        let key: JoinKey = (members.iter().map(|member| member.ty).collect(), side);
        let known = if let [only] = key.0[..] { Some(only) } else { self.joins.get(&key).copied() };
        if let Some(join) = known {
            progress.results.push(join);
        } else if let Some(head) = self.best_head(&key.0, side) {
            progress.tasks.push(JoinStep::Build { head, key, effects: progress.effects });
            for (at, &variance) in self.alphabet.variance(head).iter().enumerate().rev() {
                let arg = |member: &Member| {
                    Some(Member { ty: *self.types.args(member.ty).get(at)?, ..*member })
                };
                let members = members.iter().filter_map(arg).collect();
                let position = match side {
                    Some(side) if position != Position::Closed => {
                        position.max(self.position(head, at, side.opposite()))
                    }
                    _ => Position::Closed,
                };
                let side = match side {
                    Some(side) if variance != Variance::In => Some(side.under(variance.sense())),
                    _ => None,
                };
                progress.tasks.push(JoinStep::Visit { members, side, position });
            }
        } else if members.is_empty() || !is_whole && self.may_defer(position, side) {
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
    fn best_head(&mut self, members: &[Ty], side: Option<Dir>) -> Option<Con> {
        let heads: SmallVec<[Con; 2]> =
            members.iter().map(|&ty| self.types.head(ty)).collect::<Option<_>>()?;
        let first = *heads.first()?;
        if side == Some(Dir::Down)
            && self.mode == Mode::Presenting
            && let Some(narrower) = self.head_without_the_argument(members, &heads)
        {
            return Some(narrower);
        } else if heads.iter().all(|&head| head == first) {
            return Some(first);
        }
        let dir = side?.opposite();
        // Of two constants in order, one is the bound whatever types there will be.
        let is_beyond = |far: Con, near: Con| {
            let [low, high] = Sense::between(Dir::Up, dir).arrange([near, far]);
            self.alphabet.arity(near) == 0 && self.alphabet.leq(low, high)
        };
        if let [a, b] = heads[..]
            && let Some(far) =
                [a, b].into_iter().find(|&far| is_beyond(far, a) && is_beyond(far, b))
        {
            return Some(far);
        }
        if self.alphabet.is_open || dir == Dir::Down && !self.rely_on_subtypes(first) {
            return None;
        }
        let common = self.alphabet.common(heads.iter().copied(), dir);
        let best = self.alphabet.con_of_rank(if dir == Dir::Up {
            common.minimum()?
        } else {
            common.maximum()?
        })?;
        if self.alphabet.sole.has(best) {
            return None;
        }
        // Below seq(int) lies array(nat), which is below no other array: an invariant head is no meet.
        let compares_alike = |&head: &Con| {
            self.alphabet
                .variance(head)
                .iter()
                .zip(self.alphabet.variance(best))
                .all(|(a, b)| a == b)
        };
        let in_place = |&head: &Con| self.alphabet.is_family_plain(head);
        // A template may show a supertype less of a member than of the join.
        let exact =
            (dir == Dir::Up || heads.iter().all(compares_alike)) && heads.iter().all(in_place);
        // A unary system must stay unary, for the descent to decide it.
        let widens =
            heads.iter().all(|&head| self.alphabet.arity(head).max(1) < self.alphabet.arity(best));
        let wanted = !widens || self.mode == Mode::Presenting;
        (exact && wanted && common.is_subset(&self.alphabet.cone(best, dir))).then_some(best)
    }

    /// The head of the join, if that must lack an argument in which the members have nothing in
    /// common. The join of `{x : nat}` and `{x : bool}` is `{}`.
    fn head_without_the_argument(&mut self, members: &[Ty], heads: &[Con]) -> Option<Con> {
        let alphabet = self.alphabet;
        let width = heads.iter().map(|&head| alphabet.arity(head)).min()?;
        if width == 0 || alphabet.is_open || alphabet.end(Dir::Up).is_some() {
            return None;
        }
        let common = alphabet.common(heads.iter().copied(), Dir::Up);
        let lacking = |at: usize| common.without(&alphabet.having(at, None));
        let at = (0..width)
            .find(|&at| !lacking(at).is_empty() && self.differ_at(members, &common, at, APART))?;
        let rest = lacking(at);
        let least = alphabet.con_of_rank(rest.minimum()?)?;
        let is_exact = rest.is_subset(&alphabet.cone(least, Dir::Up));
        (is_exact && !alphabet.sole.has(least)).then_some(least)
    }

    /// Whether no type that has argument `at` and one of the `common` heads is above all `members`.
    fn differ_at(&mut self, members: &[Ty], common: &RankSet, at: usize, depth: usize) -> bool {
        let alphabet = self.alphabet;
        let mut args: SmallVec<[Ty; 2]> = SmallVec::new();
        for &member in members {
            let is_plain = self.types.head(member).is_some_and(|con| alphabet.is_family_plain(con));
            match self.types.args(member).get(at) {
                Some(&arg) if is_plain => args.push(self.find(arg)),
                _ => return false,
            }
        }
        args.retain(|arg| !self.types.is_param(*arg));
        let is_covariant =
            common.intersection(&alphabet.having(at, Some(Sense::Reversed))).is_empty();
        if args.len() < 2 || !is_covariant {
            return false;
        }
        let above = alphabet.common(args.iter().filter_map(|&arg| self.types.head(arg)), Dir::Up);
        if above.is_empty() || depth == 0 {
            return above.is_empty();
        }
        (0..self.types.args(args[0]).len()).any(|at| {
            above.is_subset(&alphabet.having(at, None))
                && self.differ_at(&args, &above, at, depth - 1)
        })
    }

    /// What the types beyond `head` do with its argument `at`.
    fn position(&mut self, head: Con, at: usize, dir: Dir) -> Position {
        let may_open = !self.alphabet.is_open && !self.alphabet.stays_whole(head);
        if !may_open || dir == Dir::Down && !self.rely_on_subtypes(head) {
            return Position::Closed;
        }
        let alphabet = self.alphabet;
        let (own, in_place) = (alphabet.variance(head)[at], alphabet.is_family_plain(head));
        let mut position = Position::Kept;
        for con in alphabet.members(&alphabet.cone(head, dir)).filter(|&con| con != head) {
            match alphabet.variance(con).get(at) {
                _ if !in_place => return Position::Closed,
                Some(&variance) if variance != own => return Position::Closed,
                Some(_) => {}
                None => position = Position::Escaped,
            }
        }
        position
    }

    fn may_defer(&self, position: Position, side: Option<Dir>) -> bool {
        match position {
            Position::Kept => true,
            Position::Escaped => {
                side.is_some_and(|side| self.alphabet.end(side.opposite()).is_some())
            }
            Position::Closed => false,
        }
    }
}

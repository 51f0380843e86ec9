//! Lowers the type of a term until it is least, when the greedy pass could not vouch for that.
//!
//! From the outside in, each head of the type is moved as far as the system stays solvable, and
//! then fixed. If there is a least type, each of these heads is the least type's.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::context::Engine;
use super::search::Request;
use super::shapes;
use crate::budget;
use crate::solve::groups::connected_to;
use crate::solve::outcome::{Leastness, Wishes};
use crate::types::{Con, Dir, Inequation, Substitution, Ty, Types};
use crate::watch::Halt;

/// The state of one search for a least type.
struct Lowering {
    /// The type's component, and the heads fixed so far.
    system: Vec<Inequation>,
    best: Substitution,
    /// The solution before a head first moved to one with more arguments.
    before_growing: Option<Substitution>,
    /// Under list ≤ top, list('a) ⪯ 'a has ever smaller solutions: top, list(top), and so on. A
    /// type that still grows at this depth is of that kind.
    too_deep: usize,
}

impl Engine<'_> {
    /// Improves `theta`. The verdict stands whatever comes of it.
    pub(super) fn lower(
        &mut self,
        types: &mut Types,
        system: &[Inequation],
        result: Ty,
        theta: &mut Substitution,
    ) -> Leastness {
        let mut component = connected_to(types, system, &[result], |_| true);
        let own = types.params_of(&[&component[..], &[Inequation::new(result, result)]].concat());
        let endless = shapes::may_branch_forever(types, &component);
        let steps = if endless { budget::LEAST_RECURSIVE_TYPE } else { budget::LEAST_TYPE };
        let too_deep =
            2 + types.parts(component.iter().flat_map(|pair| pair.sides()).chain([result])).len();
        // A least type is below this one too. Without that bound, a term with no least type could
        // move sideways, to a type that is no smaller.
        component.push(Inequation::new(result, theta.apply(types, result)));
        let mut lowering =
            Lowering { system: component, best: theta.clone(), before_growing: None, too_deep };
        let finished = { self.watch }.within(steps, || self.descend(types, &mut lowering, result))
            == Ok(Some(()));
        let best = match lowering.before_growing {
            Some(earlier) if endless && !finished => earlier,
            _ => lowering.best,
        };
        let improved = own.into_iter().map(|param| (param, best.of(param)));
        let others = types.params_of(system).into_iter().map(|param| (param, theta.of(param)));
        *theta = others.chain(improved).collect();
        if finished { Leastness::Settled } else { Leastness::CutShort }
    }

    fn any_solution(
        &mut self,
        types: &mut Types,
        system: &[Inequation],
    ) -> Result<Option<Substitution>, Halt> {
        self.watch.spend(budget::SET_UP + 4 * system.len())?;
        Ok(self
            .search(types, Request { system, wishes: &Wishes::default() })?
            .ok()
            .map(|found| found.theta))
    }

    fn descend(
        &mut self,
        types: &mut Types,
        lowering: &mut Lowering,
        result: Ty,
    ) -> Result<(), Halt> {
        let Lowering { system, best, before_growing, too_deep } = lowering;
        let mut seen = FxHashSet::default();
        let mut positions = VecDeque::from([(result, Dir::Down, 0)]);
        while let Some((mut ty, end, mut depth)) = positions.pop_front() {
            self.watch.spend(1)?;
            if !seen.insert(ty) {
                continue;
            }
            if types.is_param(ty) {
                let Some(mut head) = types.head(best.of(ty)) else { continue };
                let mut candidates = self.next_heads(types, system, ty, head, end)?;
                while let Some(candidate) = candidates.pop() {
                    // `ty` must go at least as far toward `end` as the candidate.
                    let pattern = types.pattern(candidate, self.alphabet.arity(candidate));
                    system.push(Inequation::bounding(pattern, end, ty));
                    let found = self.any_solution(types, system);
                    system.pop();
                    let Some(found) = found? else { continue };
                    let moved = types.head(found.of(ty)).ok_or(Halt::Fault)?;
                    let previous = std::mem::replace(best, found);
                    if self.alphabet.arity(moved) > self.alphabet.arity(head) {
                        let first = before_growing.take().unwrap_or(previous);
                        if depth > *too_deep {
                            *best = first;
                            return Ok(());
                        }
                        *before_growing = Some(first);
                    }
                    (head, candidates) = (moved, self.next_heads(types, system, ty, moved, end)?);
                }
                // The pattern's parameters have no value yet, so fixing the head takes one more search.
                let fixed = Inequation::new(ty, types.pattern(head, self.alphabet.arity(head)));
                system.extend(fixed.both_ways());
                if !types.args(fixed.high).is_empty() {
                    *best = self.any_solution(types, system)?.ok_or(Halt::Fault)?;
                }
                (ty, depth) = (fixed.high, depth + 1);
            }
            let variance = types.head(ty).map_or(&[][..], |con| self.alphabet.variance(con));
            for (&arg, variance) in types.args(ty).iter().zip(variance) {
                positions.push_back((arg, end.under(variance.sense()), depth));
            }
        }
        Ok(())
    }

    /// The neighbours of `head` toward `end`, as far as propagation leaves `param` any head there.
    fn next_heads(
        &mut self,
        types: &Types,
        system: &[Inequation],
        param: Ty,
        head: Con,
        end: Dir,
    ) -> Result<Vec<Con>, Halt> {
        let is_origin = self.alphabet.end(end.opposite()) == Some(head);
        let mut covers = if is_origin { Vec::new() } else { self.alphabet.covers(head, end) };
        if !is_origin && covers.len() < 2 {
            return Ok(covers);
        }
        let (mut graph, _) = self.propagated(types, system)?;
        graph.include(&mut self.heads, types, vec![param]);
        let hopeful = self.heads.closure(graph.domain(graph.node_of(param)), end.opposite());
        if is_origin {
            // The least type may have thousands of neighbours, so only the hopeful ones are listed.
            let others = self.heads.bits(hopeful).without(&self.alphabet.set_of([head]));
            return Ok(self.alphabet.extremes(&others, end.opposite()));
        }
        covers.retain(|&con| self.heads.contains(hopeful, self.heads.head(con)));
        Ok(covers)
    }
}

//! Says what is wrong with an unsolvable system, in terms of where its types flow.
//!
//! A type that reaches a place which needs another is the best explanation, and is looked for
//! first: it never involves a part that fits. Otherwise a small core is searched for bounds that
//! have no type between them, and for a type that must contain itself.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::core::{Core, minimal_core};
use crate::budget;
use crate::solve::closure::{Closure, Consequence, Hop, Route, Travel, Turn};
use crate::solve::decide::solve;
use crate::solve::groups::{bounds_graph, knots, pick};
use crate::solve::outcome::{Outcome, Refutation, Wishes};
use crate::solve::paper::nf;
use crate::types::{Alphabet, Con, Dir, Failure, Inequation, RankSet, Sense, Ty, Types, decompose};
use crate::watch::{Halt, Watch};

/// A *flow*: a constructor type, and the route between it and the fault, from low to high.
#[derive(Clone)]
pub struct Flow {
    pub ty: Ty,
    /// The side of the fault that the type is on.
    pub side: Dir,
    pub hops: Vec<Hop>,
}

pub enum Fault {
    /// The lower side flows along the hops into the upper one, but their heads are not in order.
    Mismatch(Inequation, Vec<Hop>),
    /// No type lies above the flows from below, and below those from above.
    NoCommonType(Vec<Flow>),
    /// A goal needs itself.
    Circular(Failure),
    /// Only an infinite type fits. If a cycle shows why, each of its inequations bounds a
    /// parameter by a type that has the next one's parameter in it. If the cycle alone has a
    /// solution, the rest of the core follows it.
    Infinite(Vec<(Ty, Inequation)>),
    /// Each choice fails for a reason of its own.
    Tangle,
}

pub struct Diagnosis {
    pub fault: Fault,
    /// Where the fault's routes enter arguments.
    pub turns: Vec<Turn>,
    /// An unsolvable subset, as indices into the system.
    pub core: Vec<usize>,
    pub minimal: bool,
}

/// How much work to spend on making the core minimal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Brief,
    Full,
}

/// Explains why `system` is unsolvable.
pub fn diagnose(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    refutation: Refutation,
    effort: Effort,
    watch: &Watch,
) -> Diagnosis {
    let mismatch = |types: &mut Types, indices: &[usize]| {
        let steps = budget::FLOWS + budget::CLOSURE_PER_ITEM * (system.len() + types.len()) as u64;
        let mut closure = Closure::new(alphabet, types, system, indices.iter().copied());
        let clash = watch.within(steps, || closure.saturate(Travel::Lower, watch)).ok()???;
        Some((closure.pair(clash), closure.route(clash)))
    };
    let mut start = Core { indices: (0..system.len()).collect(), minimal: false, refutation };
    let first = mismatch(types, &start.indices);
    if let Some((_, route)) = &first {
        start.indices = route.hops.iter().map(|hop| hop.index).collect();
        start.indices.sort_unstable();
        start.indices.dedup();
    }
    let size = start.indices.len();
    let steps = if effort == Effort::Brief { budget::BRIEF_DIAGNOSIS } else { u64::MAX };
    let core = minimal_core(alphabet, types, system, start, steps, watch);
    let again = if core.indices.len() < size { mismatch(types, &core.indices) } else { None };
    let (fault, turns) = match again.or(first) {
        Some((pair, route)) => (Fault::Mismatch(pair, route.hops), route.turns),
        None => {
            let search = || {
                Search::new(alphabet, types, system, &core.indices, watch)?.no_common_type(watch)
            };
            match watch.within(budget::BRIEF_DIAGNOSIS, search) {
                Ok(Some(Some(found))) => found,
                _ => (
                    without_flows(
                        alphabet,
                        types,
                        &pick(system, &core.indices),
                        core.refutation,
                        watch,
                    ),
                    Vec::new(),
                ),
            }
        }
    };
    Diagnosis { fault, turns, core: core.indices, minimal: core.minimal }
}

fn without_flows(
    alphabet: &Alphabet,
    types: &mut Types,
    core: &[Inequation],
    refutation: Refutation,
    watch: &Watch,
) -> Fault {
    match decompose(alphabet, types, core.iter().copied(), watch, |_, _| true) {
        Ok(Err(failure)) if failure.is_circular() => Fault::Circular(failure),
        _ if refutation == Refutation::Loop => {
            let normal = nf(alphabet, types, core, watch).ok().flatten().unwrap_or_default();
            let mut cycle = cycle(types, &normal).unwrap_or_default();
            // A least type ends 'a ⪯ list('a), say. Then the rest is needed to tell why it cannot.
            let own: Vec<Inequation> = cycle.iter().map(|&(_, pair)| pair).collect();
            let (mut copy, alone) = types.extract(&own);
            let decide = || solve(alphabet, &mut copy, &alone, &Wishes::default(), watch);
            if let Some(&(param, _)) = cycle.first()
                && own.len() < normal.len()
                && let Ok(Some(Outcome::Solved(_))) = watch.within(budget::SIDE_QUESTION, decide)
            {
                let own: FxHashSet<Inequation> = own.into_iter().collect();
                cycle.extend(
                    normal.into_iter().filter(|pair| !own.contains(pair)).map(|pair| (param, pair)),
                );
            }
            Fault::Infinite(cycle)
        }
        _ => Fault::Tangle,
    }
}

/// A shortest way from a parameter through its bounds, and at least one argument, back to itself.
fn cycle(types: &Types, normal: &[Inequation]) -> Option<Vec<(Ty, Inequation)>> {
    let graph = bounds_graph(types, normal);
    let start = knots(types, &graph)
        .into_iter()
        .flatten()
        .filter(|&node| !types.is_param(graph[node]))
        .min()?;
    let (mut came_by, mut queue) = (FxHashMap::default(), VecDeque::from([start]));
    while !came_by.contains_key(&start) {
        let node = queue.pop_front()?;
        let mut edges = graph.neighbors(node).detach();
        while let Some((edge, next)) = edges.next(&graph) {
            came_by.entry(next).or_insert_with(|| {
                queue.push_back(next);
                (node, graph[edge])
            });
        }
    }
    let steps = std::iter::successors(came_by.get(&start), |(from, _)| {
        if *from == start { None } else { came_by.get(from) }
    });
    let mut cycle: Vec<(Ty, Inequation)> =
        steps.filter_map(|&(from, pair)| Some((graph[from], pair?))).collect();
    cycle[1..].reverse();
    Some(cycle)
}

/// A bound of some position in a parameter, and what leads to it.
#[derive(Clone)]
struct Bound {
    ty: Ty,
    side: Dir,
    /// Outermost first; each with the side that it bounds its parameter on.
    steps: Vec<(Consequence, Dir)>,
    turns: Vec<Turn>,
}

/// The search for a position with no head between its bounds.
struct Search<'a> {
    alphabet: &'a Alphabet,
    closure: Closure<'a>,
    params: Vec<Ty>,
}

impl<'a> Search<'a> {
    fn new(
        alphabet: &'a Alphabet,
        types: &'a mut Types,
        system: &[Inequation],
        core: &[usize],
        watch: &Watch,
    ) -> Result<Self, Halt> {
        let params = types.params_of(&pick(system, core));
        let mut closure = Closure::new(alphabet, types, system, core.iter().copied());
        closure.saturate(Travel::All, watch)?;
        Ok(Self { alphabet, closure, params })
    }

    /// A parameter stands for its own bounds on that side.
    fn resolve(&self, bound: Bound) -> Vec<Bound> {
        if !self.closure.types.is_param(bound.ty) {
            return vec![bound];
        }
        let further = |&step: &Consequence| Bound {
            ty: self.closure.pair(step).side(bound.side),
            steps: [&bound.steps[..], &[(step, bound.side)]].concat(),
            ..bound.clone()
        };
        self.closure.bounds(bound.ty, bound.side).iter().map(further).collect()
    }

    fn heads_between(&self, bounds: &[Bound]) -> RankSet {
        self.alphabet.between(Dir::BOTH.map(|side| {
            let own = bounds.iter().filter(move |bound| bound.side == side);
            own.filter_map(|bound| self.closure.types.head(bound.ty))
        }))
    }

    fn no_common_type(mut self, watch: &Watch) -> Result<Option<(Fault, Vec<Turn>)>, Halt> {
        let start = |ty: Ty, side: Dir| {
            self.resolve(Bound { ty, side, steps: Vec::new(), turns: Vec::new() })
        };
        let mut positions: VecDeque<Vec<Bound>> =
            self.params.iter().map(|&ty| Dir::BOTH.map(|side| start(ty, side)).concat()).collect();
        let mut seen = FxHashSet::default();
        while let Some(mut bounds) = positions.pop_front() {
            watch.spend(
                1 + bounds.iter().map(|bound| bound.steps.len() + bound.turns.len()).sum::<usize>(),
            )?;
            bounds.sort_by_key(|bound| (bound.side, bound.ty));
            bounds.dedup_by_key(|bound| (bound.side, bound.ty));
            let key: Vec<(Dir, Ty)> = bounds.iter().map(|bound| (bound.side, bound.ty)).collect();
            if bounds.is_empty() || !seen.insert(key) {
                continue;
            }
            let heads: Vec<Con> = self.alphabet.members(&self.heads_between(&bounds)).collect();
            if heads.is_empty() {
                return self.fault(bounds, watch).map(Some);
            }
            // Where every possible head has an argument, the bounds' arguments bound that in turn.
            for at in 0..heads.iter().map(|&con| self.alphabet.arity(con)).min().unwrap_or(0) {
                watch.spend(heads.len() * bounds.len())?;
                positions.push_back(
                    bounds.iter().flat_map(|bound| self.argument(bound, &heads, at)).collect(),
                );
            }
        }
        Ok(None)
    }

    /// What `bound` asks of argument `at`, whichever of `heads` is chosen.
    fn argument(&mut self, bound: &Bound, heads: &[Con], at: usize) -> Vec<Bound> {
        let (alphabet, types) = (self.alphabet, &mut *self.closure.types);
        let Some(own) = types.head(bound.ty) else { return Vec::new() };
        let mut seen_by = |con: Con| match bound.side {
            Dir::Down => alphabet.view(types, bound.ty, con).get(at).copied().flatten(),
            Dir::Up if con == own || alphabet.is_plain(con) => {
                types.args(bound.ty).get(at).copied()
            }
            Dir::Up => None,
        };
        let Some(ty) =
            seen_by(heads[0]).filter(|&ty| heads.iter().all(|&con| seen_by(con) == Some(ty)))
        else {
            return Vec::new();
        };
        let uppers = if bound.side == Dir::Up { &[own] } else { heads };
        let upper = if bound.side == Dir::Up {
            bound.ty
        } else {
            alphabet.seen_as(types, bound.ty, heads[0])
        };
        let asked = |sense: &Sense| {
            uppers.iter().all(|&con| alphabet.variance(con)[at].senses().contains(sense))
        };
        let inner = |sense: Sense| {
            let turns =
                [&bound.turns[..], &[Turn { pair: Inequation::new(bound.ty, upper), at, sense }]]
                    .concat();
            self.resolve(Bound {
                ty,
                side: bound.side.under(sense),
                steps: bound.steps.clone(),
                turns,
            })
        };
        Sense::BOTH.into_iter().filter(asked).flat_map(inner).collect()
    }

    /// The fault in bounds with no head between them, after dropping those that it does not need.
    fn fault(&self, mut bounds: Vec<Bound>, watch: &Watch) -> Result<(Fault, Vec<Turn>), Halt> {
        // One bound that is not below another says more than two with no common supertype.
        let [lows, highs] =
            Dir::BOTH.map(|side| bounds.iter().filter(move |bound| bound.side == side));
        watch.spend(bounds.len() * bounds.len())?;
        let mut pairs =
            lows.flat_map(|low| highs.clone().map(move |high| vec![low.clone(), high.clone()]));
        bounds = pairs.find(|pair| self.heads_between(pair).is_empty()).unwrap_or(bounds.clone());
        for at in (0..bounds.len()).rev() {
            watch.spend(bounds.len())?;
            let removed = bounds.remove(at);
            if !self.heads_between(&bounds).is_empty() {
                bounds.insert(at, removed);
            }
        }
        let mut turns = Vec::new();
        let mut flows: Vec<Flow> =
            bounds.into_iter().map(|bound| self.flow(bound, &mut turns)).collect();
        flows.sort_by_key(|flow| (flow.side, flow.hops.iter().map(|hop| hop.index).max()));
        Ok((Fault::NoCommonType(flows), turns))
    }

    fn flow(&self, bound: Bound, turns: &mut Vec<Turn>) -> Flow {
        let mut legs: Vec<Vec<Hop>> = Vec::new();
        for &(step, side) in &bound.steps {
            let (Route { hops, turns: own }, sense) =
                (self.closure.route(step), Sense::between(side, bound.side));
            let leg = legs.push_mut(
                hops.into_iter().map(|hop| Hop { sense: hop.sense.then(sense), ..hop }).collect(),
            );
            if sense == Sense::Reversed {
                leg.reverse();
            }
            turns.extend(own);
        }
        if bound.side == Dir::Down {
            legs.reverse();
        }
        turns.extend(bound.turns);
        Flow { ty: bound.ty, side: bound.side, hops: legs.concat() }
    }
}

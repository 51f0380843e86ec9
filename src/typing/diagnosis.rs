//! Says what is wrong with an unsolvable system, in terms of where its types flow.
//!
//! A type that reaches a place which needs another is the best explanation, and is looked for
//! first: it never involves a part that fits. Otherwise a small core is searched for bounds that
//! have no type between them.

use rustc_hash::FxHashSet;

use crate::solve::{Closure, Core, Fact, Hop, Refutation, minimal_core};
use crate::types::{Alphabet, Dir, Inequation, Ty, Types, Variance};
use crate::watch::{Halt, Watch};

/// Steps for the search for flows, per inequation and type.
const STEPS_PER_ITEM: u64 = 24;

/// A constructor type, and the route between it and the place of the fault, from low to high.
#[derive(Clone)]
pub struct Flow {
    pub ty: Ty,
    /// The side of the fault that the type is on.
    pub side: Dir,
    pub route: Vec<Hop>,
}

pub enum Fault {
    /// The lower side flows along the route into the upper one, but their heads are not in order.
    Mismatch(Inequation, Vec<Hop>),
    /// No type lies above the flows from below, and below those from above.
    NoCommonType(Vec<Flow>),
    Infinite,
    /// Each choice fails for a reason of its own.
    Tangle,
}

pub struct Diagnosis {
    pub fault: Fault,
    pub core: Core,
}

/// Explains why `system` is unsolvable, spending about `steps` on making the core minimal.
pub fn diagnose(
    alphabet: &Alphabet,
    types: &Types,
    system: &[Inequation],
    refutation: Refutation,
    steps: u64,
    watch: &Watch,
) -> Diagnosis {
    let mismatch = |indices: &[usize]| {
        let mut closure = Closure::new(alphabet, types, system, indices);
        let budget = 50_000 + STEPS_PER_ITEM * (system.len() + types.len()) as u64;
        let clash = watch.within(budget, || closure.saturate(false, watch)).ok()???;
        Some((closure.pair(clash), closure.route(clash)))
    };
    let mut start = Core { indices: (0..system.len()).collect(), minimal: false, refutation };
    let first = mismatch(&start.indices);
    if let Some((_, route)) = &first {
        start.indices = route.iter().map(|hop| hop.index).collect();
        start.indices.sort_unstable();
        start.indices.dedup();
    }
    let size = start.indices.len();
    let core = minimal_core(alphabet, types, system, start, steps, watch);
    let again = if core.indices.len() < size { mismatch(&core.indices) } else { None };
    let fault = match again.or(first) {
        Some((pair, route)) => Fault::Mismatch(pair, route),
        None => match watch
            .within(200_000, || no_common_type(alphabet, types, system, &core.indices, watch))
        {
            Ok(Some(Some(flows))) => Fault::NoCommonType(flows),
            _ if core.refutation == Refutation::Loop => Fault::Infinite,
            _ => Fault::Tangle,
        },
    };
    Diagnosis { fault, core }
}

/// A bound of some position in a parameter, and the facts that lead to it.
#[derive(Clone)]
struct Bound {
    ty: Ty,
    side: Dir,
    /// Outermost first; each with the side that it bounds its parameter on.
    facts: Vec<(Fact, Dir)>,
}

fn no_common_type(
    alphabet: &Alphabet,
    types: &Types,
    system: &[Inequation],
    core: &[usize],
    watch: &Watch,
) -> Result<Option<Vec<Flow>>, Halt> {
    let mut closure = Closure::new(alphabet, types, system, core);
    closure.saturate(true, watch)?;
    let resolve = |bound: Bound| -> Vec<Bound> {
        if !types.is_param(bound.ty) {
            return vec![bound];
        }
        let further = |&fact: &Fact| Bound {
            ty: closure.pair(fact).side(bound.side),
            side: bound.side,
            facts: [&bound.facts[..], &[(fact, bound.side)]].concat(),
        };
        closure.bounds(bound.ty, bound.side).iter().map(further).collect()
    };
    let heads_between = |bounds: &[Bound]| {
        let [mut heads, below] = Dir::BOTH.map(|side| {
            let own = bounds.iter().filter(|bound| bound.side == side);
            alphabet.common(own.filter_map(|bound| types.head(bound.ty)), side.opposite())
        });
        heads.intersect_with(&below);
        heads
    };
    let subset: Vec<Inequation> = core.iter().map(|&at| system[at]).collect();
    let both_sides = |ty: Ty| {
        Dir::BOTH
            .into_iter()
            .flat_map(|side| resolve(Bound { ty, side, facts: Vec::new() }))
            .collect()
    };
    let mut positions: std::collections::VecDeque<Vec<Bound>> =
        types.params_of(&subset).into_iter().map(both_sides).collect();
    let mut seen = FxHashSet::default();
    while let Some(mut bounds) = positions.pop_front() {
        watch.spend(1 + bounds.iter().map(|bound| bound.facts.len()).sum::<usize>())?;
        bounds.sort_by_key(|bound| (bound.side, bound.ty));
        bounds.dedup_by_key(|bound| (bound.side, bound.ty));
        if bounds.is_empty()
            || !seen.insert(bounds.iter().map(|bound| (bound.side, bound.ty)).collect::<Vec<_>>())
        {
            continue;
        }
        let heads = heads_between(&bounds);
        if heads.is_clear() {
            for at in (0..bounds.len()).rev() {
                watch.spend(bounds.len())?;
                let removed = bounds.remove(at);
                if !heads_between(&bounds).is_clear() {
                    bounds.insert(at, removed);
                }
            }
            let mut flows: Vec<Flow> = bounds.iter().map(|bound| flow(&closure, bound)).collect();
            flows.sort_by_key(|flow| (flow.side, flow.route.iter().map(|hop| hop.index).max()));
            return Ok(Some(flows));
        }
        // Where every possible head has an argument, the bounds' arguments bound that in turn.
        let possible = || heads.ones().map(|rank| alphabet.ranked()[rank]);
        for at in 0..possible().map(|con| alphabet.arity(con)).min().unwrap_or(0) {
            let mut inner = Vec::new();
            for bound in &bounds {
                let Some((&ty, own)) = types.args(bound.ty).get(at).zip(types.head(bound.ty))
                else {
                    continue;
                };
                let uppers: Vec<_> =
                    if bound.side == Dir::Up { vec![own] } else { possible().collect() };
                for &flip in Variance::In.flips() {
                    if uppers.iter().all(|&con| alphabet.variance(con)[at].flips().contains(&flip))
                    {
                        inner.extend(resolve(Bound {
                            ty,
                            side: bound.side.flipped(flip),
                            facts: bound.facts.clone(),
                        }));
                    }
                }
            }
            positions.push_back(inner);
        }
    }
    Ok(None)
}

fn flow(closure: &Closure, bound: &Bound) -> Flow {
    let mut legs: Vec<Vec<Hop>> = Vec::new();
    for &(fact, side) in &bound.facts {
        let turn = |hop: Hop| Hop { backwards: hop.backwards != (side != bound.side), ..hop };
        let mut leg: Vec<Hop> = closure.route(fact).into_iter().map(turn).collect();
        if side != bound.side {
            leg.reverse();
        }
        legs.push(leg);
    }
    if bound.side == Dir::Down {
        legs.reverse();
    }
    Flow { ty: bound.ty, side: bound.side, route: legs.concat() }
}

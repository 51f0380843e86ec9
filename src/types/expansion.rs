//! Expansive inheritance, after Andrew Kennedy and Benjamin Pierce, "On Decidability of Nominal
//! Subtyping with Variance".
//!
//! A fact sends each parameter of its left side to the argument places on the right that contain
//! it. If a parameter can return to where it started, nested more deeply, following the facts
//! makes ever larger types. Otherwise a subtyping question meets only finitely many.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::facts::Facts;
use super::{Con, Dir, Ty, Types};
use crate::watch::{Halt, Watch};

/// One argument place of a constructor.
pub type Place = (Con, usize);

/// A step from one place to another.
#[derive(Clone, Copy, Debug)]
pub struct Flow {
    /// The fact, as its two constructors.
    pub fact: [Con; 2],
    /// The part of its template that has the new place, if it has a template.
    part: Option<Ty>,
    pub to: Place,
    wrapped: bool,
}

fn flows_from(facts: &Facts, (con, at): Place) -> Vec<Flow> {
    let mut flows = Vec::new();
    for &high in facts.neighbours(con, Dir::Up) {
        let fact = [con, high];
        let Some(template) = facts.template(con, high) else {
            let kept = at < facts.arity(high);
            if kept {
                flows.push(Flow { fact, part: None, to: (high, at), wrapped: false });
            }
            continue;
        };
        let mut contains = vec![false; template.types.len()];
        contains[at] = true;
        for ty in template.types.since(template.arity) {
            let Some(head) = template.types.head(ty) else { continue };
            for (place, arg) in template.types.args(ty).iter().enumerate() {
                if contains[arg.index()] {
                    contains[ty.index()] = true;
                    let wrapped = arg.index() != at;
                    flows.push(Flow { fact, part: Some(ty), to: (head, place), wrapped });
                }
            }
        }
    }
    flows
}

/// Whether any fact sends a parameter to a place of `con`.
fn is_entered(facts: &Facts, con: Con) -> bool {
    let mentions_itself = |&high: &Con| {
        facts
            .template(con, high)
            .is_some_and(|template| template.mentions().any(|other| other == con))
    };
    facts.is_mentioned(con)
        || !facts.neighbours(con, Dir::Down).is_empty()
        || facts.neighbours(con, Dir::Up).iter().any(mentions_itself)
}

/// A shortest way on which a parameter of `con` comes back to its place wrapped.
pub fn cycle_through(facts: &Facts, con: Con, watch: &Watch) -> Result<Option<Vec<Flow>>, Halt> {
    if facts.has_templates() && is_entered(facts, con) {
        for at in 0..facts.arity(con) {
            if let Some(cycle) = cycle_from(facts, (con, at), watch)? {
                return Ok(Some(cycle));
            }
        }
    }
    Ok(None)
}

fn cycle_from(facts: &Facts, place: Place, watch: &Watch) -> Result<Option<Vec<Flow>>, Halt> {
    // A state is a place, and whether the parameter has been wrapped on its way there.
    let (start, goal) = ((place, false), (place, true));
    let mut came_by: FxHashMap<(Place, bool), ((Place, bool), Flow)> = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while !came_by.contains_key(&goal) {
        let Some(state) = queue.pop_front() else { return Ok(None) };
        let flows = flows_from(facts, state.0);
        watch.spend(1 + flows.len())?;
        for flow in flows {
            let next = (flow.to, state.1 || flow.wrapped);
            if next != start && !came_by.contains_key(&next) {
                came_by.insert(next, (state, flow));
                queue.push_back(next);
            }
        }
    }
    let steps = std::iter::successors(came_by.get(&goal), |(before, _)| came_by.get(before));
    let mut cycle: Vec<Flow> = steps.map(|&(_, flow)| flow).collect();
    cycle.reverse();
    Ok(Some(cycle))
}

/// The larger type that one trip round `cycle` makes of `ty`.
pub fn go_round(facts: &Facts, types: &mut Types, cycle: &[Flow], ty: Ty) -> Ty {
    cycle.iter().fold(ty, |ty, flow| {
        let args = types.args(ty).to_vec();
        match facts.template(flow.fact[0], flow.fact[1]).zip(flow.part) {
            Some((template, part)) => types.import(
                &template.types,
                part,
                &mut template.types.since(0).zip(args).collect(),
            ),
            None => facts.apply_fact(types, flow.fact, &args),
        }
    })
}

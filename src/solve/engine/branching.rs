//! *Branching* decides by cases, and works through templates.
//!
//! A *state* is a simplified, connected system. One of its parameters gets each possible head in
//! turn, which leaves other states. The depth of types is bounded, and the bound grows until it
//! cuts nothing off, so every solution is found.
//!
//! Each step leaves states whose smallest solutions are smaller. A state that contains a renamed
//! copy of one above it can therefore not be on the way to that one's smallest solution.

use rustc_hash::FxHashMap;

use super::context::Engine;
use super::embedding::embeds;
use super::graph::Failure;
use crate::budget;
use crate::solve::groups::{components, knotted, pick};
use crate::solve::outcome::{Decision, Refutation, Values};
use crate::solve::paper::distinct;
use crate::solve::simplify::{Mode, simplify};
use crate::types::{Con, Images, Inequation, Substitution, Ty, Types};
use crate::watch::{Halt, room_for};

const FIRST_DEPTH: u32 = 2;

/// What a state keeps of its inequations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Whole,
    /// Only what bounds a parameter in a knot. The rest tends to pile up, and hide that a state
    /// repeats. A weaker state has no larger smallest solution, so a refutation stands; a solution
    /// does not.
    Knots,
}

/// From worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Refuted,
    /// The bound on depth left it open.
    Cut,
    Solved,
}

enum Frame {
    /// Independent states, all of which must be solved.
    All { states: Vec<Vec<Inequation>>, worst: Verdict },
    /// A state, and the heads still to try for one of its parameters.
    Any { state: Vec<Inequation>, param: Ty, heads: Vec<Con>, bindings: usize, best: Verdict },
}

pub struct Branching<'a, 'h> {
    engine: &'a mut Engine<'h>,
    scope: Scope,
    types: Types,
    stack: Vec<Frame>,
    bindings: Vec<(Ty, Ty)>,
    /// How deep each new parameter lies in one of the system's.
    depths: FxHashMap<Ty, u32>,
    refutation: Refutation,
}

impl<'a, 'h> Branching<'a, 'h> {
    pub fn new(engine: &'a mut Engine<'h>, scope: Scope) -> Self {
        let (types, stack, bindings, depths) = Default::default();
        Self { engine, scope, types, stack, bindings, depths, refutation: Refutation::Clash }
    }

    pub fn solve(
        mut self,
        types: &mut Types,
        system: &[Inequation],
    ) -> Result<Decision<Values>, Halt> {
        let mut images = Images::default();
        let own: Vec<Inequation> = system
            .iter()
            .map(|pair| pair.map(|ty| self.types.import(types, ty, &mut images)))
            .collect();
        let mut limit = FIRST_DEPTH;
        loop {
            match self.search(&own, limit)? {
                Verdict::Refuted => return Ok(Err(self.refutation)),
                Verdict::Cut => limit += limit / 2,
                Verdict::Solved => break,
            }
        }
        let bindings: FxHashMap<Ty, Ty> = self.bindings.into_iter().collect();
        let (mut theta, mut back) = (Substitution::default(), Images::default());
        let params = types.params_of(system).into_iter().map(|param| {
            let value = theta
                .apply_through(&mut self.types, images[&param], |ty| bindings.get(&ty).copied());
            (param, types.import(&self.types, value, &mut back))
        });
        Ok(Ok(params.collect()))
    }

    fn search(&mut self, system: &[Inequation], limit: u32) -> Result<Verdict, Halt> {
        self.bindings.clear();
        // The verdict of the frame that was finished last, for the one below it.
        let mut verdict = self.split(system)?;
        while let Some(frame) = self.stack.last_mut() {
            let finished = match frame {
                Frame::All { states, worst } => {
                    *worst = verdict.map_or(*worst, |verdict| verdict.min(*worst));
                    if *worst != Verdict::Refuted
                        && let Some(state) = states.pop()
                    {
                        verdict = self.open(state, limit)?;
                        continue;
                    }
                    *worst
                }
                Frame::Any { state, param, heads, bindings, best } => {
                    *best = verdict.map_or(*best, |verdict| verdict.max(*best));
                    if *best != Verdict::Solved
                        && let Some(con) = heads.pop()
                    {
                        let pattern = self.types.pattern(con, self.engine.alphabet.arity(con));
                        let depth = self.depths.get(param).map_or(1, |depth| depth + 1);
                        self.depths
                            .extend(self.types.args(pattern).iter().map(|&arg| (arg, depth)));
                        self.bindings.truncate(*bindings);
                        self.bindings.push((*param, pattern));
                        let next = Substitution::from_iter([(*param, pattern)])
                            .apply_all(&mut self.types, state);
                        verdict = self.split(&next)?;
                        continue;
                    }
                    *best
                }
            };
            self.stack.pop();
            verdict = Some(finished);
        }
        verdict.ok_or(Halt::Fault)
    }

    /// Simplifies a system, and pushes the frame of its states unless that settles it.
    fn split(&mut self, system: &[Inequation]) -> Result<Option<Verdict>, Halt> {
        let Engine { alphabet, watch, .. } = *self.engine;
        room_for(self.types.bytes() + self.stack.len() * size_of_val(system))?;
        // The simplifier's tables are as large as its arena.
        let (mut copy, mut images) = (Types::default(), Images::default());
        let own: Vec<Inequation> = system
            .iter()
            .map(|pair| pair.map(|ty| copy.import(&self.types, ty, &mut images)))
            .collect();
        watch.spend(copy.len())?;
        let Ok(simple) = simplify(alphabet, &mut copy, &own, &[], Mode::Branching, watch)? else {
            return Ok(Some(Verdict::Refuted));
        };
        let mut back: Images = images.iter().map(|(ty, image)| (image, ty)).collect();
        let mut theta = Substitution::default();
        let mut resolve = |types: &mut Types, ty: Ty| {
            let resolved = simple.resolve(&mut theta, &mut copy, ty);
            types.import(&copy, resolved, &mut back)
        };
        for param in self.types.params_of(system) {
            let value = resolve(&mut self.types, images[&param]);
            if value != param {
                self.bindings.push((param, value));
            }
        }
        let rest =
            distinct(simple.rest.iter().map(|pair| pair.map(|ty| resolve(&mut self.types, ty))));
        let rest = if self.scope == Scope::Knots { knotted(&self.types, &rest) } else { rest };
        let mut states: Vec<Vec<Inequation>> =
            components(&self.types, &rest).iter().map(|part| pick(&rest, part)).collect();
        states.sort_by_key(|state| std::cmp::Reverse(state.len()));
        self.stack.push(Frame::All { states, worst: Verdict::Solved });
        Ok(None)
    }

    /// Pushes the frame that tries the heads of one parameter, unless the state is settled.
    fn open(&mut self, state: Vec<Inequation>, limit: u32) -> Result<Option<Verdict>, Halt> {
        let (alphabet, watch) = (self.engine.alphabet, self.engine.watch);
        let bounded = |pair: &Inequation| {
            let [low, high] = pair.sides().map(|ty| self.types.is_param(ty));
            (low != high).then_some(if low { pair.low } else { pair.high })
        };
        let candidates: Vec<Ty> = state.iter().filter_map(bounded).collect();
        if candidates.is_empty() {
            let params = self.types.params_of(&state);
            self.bindings.extend(params.iter().skip(1).map(|&param| (param, params[0])));
            return Ok(Some(Verdict::Solved));
        }
        for frame in self.stack.iter().rev() {
            let Frame::Any { state: earlier, .. } = frame else { continue };
            let mut steps = budget::EMBEDDING;
            let repeats = embeds(&self.types, earlier, &state, &[], &mut steps);
            watch.spend(1 + (budget::EMBEDDING - steps) / 4)?;
            if repeats {
                self.refutation = Refutation::Loop;
                return Ok(Some(Verdict::Refuted));
            }
        }
        let (graph, None | Some(Failure::TooDeep(_) | Failure::TooLarge(_))) =
            self.engine.propagated(&self.types, &state)?
        else {
            return Ok(Some(Verdict::Refuted));
        };
        let domain = |param: Ty| self.engine.heads.bits(graph.domain(graph.node_of(param)));
        let depth = |param: Ty| self.depths.get(&param).copied().unwrap_or(0);
        let key = |&param: &Ty| (depth(param), domain(param).iter().count(), param);
        let param = candidates.into_iter().min_by_key(key).ok_or(Halt::Fault)?;
        let mut heads: Vec<Con> = alphabet.members(domain(param)).collect();
        watch.spend(heads.len())?;
        heads.sort_by_key(|&con| std::cmp::Reverse((alphabet.arity(con), alphabet.rank(con))));
        let count = heads.len();
        heads.retain(|&con| alphabet.arity(con) == 0 || depth(param) < limit);
        let best = if heads.len() < count { Verdict::Cut } else { Verdict::Refuted };
        self.stack.push(Frame::Any { state, param, heads, bindings: self.bindings.len(), best });
        Ok(None)
    }
}

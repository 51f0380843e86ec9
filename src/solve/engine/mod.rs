//! The fast engine. `docs/algorithm.md` argues that it is sound, complete and terminating.
//!
//! A greedy pass over the constraint `graph` settles most systems in linear time. Where it gets
//! stuck, `blame` names the inequations at fault. Only those go to the complete procedures in
//! `part`; their solution is pinned, and the greedy pass tries the rest again.

mod between;
mod blame;
mod bucket;
mod cnf;
mod descent;
mod graph;
mod greedy;
mod hard;
mod heads;
mod least;
mod part;
mod readback;
mod shapes;
#[cfg(test)]
mod tests;
mod unroll;
mod windows;

use crate::solve::{Outcome, Solution};
use crate::types::{Alphabet, Dir, Inequation, Substitution, Ty, Types};
use crate::watch::{Halt, Watch};
use graph::{Failure, Graph, Limits};
use greedy::{Greedy, Pass};
use hard::Hard;
use heads::HeadSets;

/// How a system was refuted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refutation {
    /// The heads conflict at some finite depth.
    Clash,
    /// Every way to go on leads round a loop that no finite type can leave.
    Loop,
}

/// A type that should come out as far toward `end` as it can.
#[derive(Clone, Copy, Debug)]
pub struct Wish {
    pub ty: Ty,
    pub end: Dir,
}

impl Wish {
    pub fn least(ty: Ty) -> Self {
        Self { ty, end: Dir::Down }
    }

    pub fn greatest(ty: Ty) -> Self {
        Self { ty, end: Dir::Up }
    }
}

/// Which solution to prefer.
#[derive(Clone, Debug, Default)]
pub struct Wishes {
    /// The type of the term, which should be small.
    pub result: Option<Ty>,
    /// Whether `result` must be least, if it can be, or need only stay close to its bounds.
    pub strict: bool,
    pub others: Vec<Wish>,
}

impl Wishes {
    pub fn map(&self, mut change: impl FnMut(Ty) -> Ty) -> Self {
        let others = self.others.iter().map(|wish| Wish { ty: change(wish.ty), ..*wish }).collect();
        Self { result: self.result.map(change), strict: self.strict, others }
    }

    fn all(&self) -> impl Iterator<Item = Wish> + '_ {
        self.result.map(Wish::least).into_iter().chain(self.others.iter().copied())
    }
}

/// How far a solution is known to suit the wishes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    /// Every wish was served before any other choice was made.
    Exact,
    Unproved,
    /// It comes from a folded graph.
    Folded,
    /// The wishes were given up, as they led too deep.
    Ignored,
}

struct Found {
    theta: Substitution,
    fit: Fit,
}

type Decision<T> = Result<T, Refutation>;

pub struct Engine<'a> {
    alphabet: &'a Alphabet,
    watch: &'a Watch,
    heads: HeadSets<'a>,
}

impl<'a> Engine<'a> {
    pub fn new(alphabet: &'a Alphabet, watch: &'a Watch) -> Self {
        Self { alphabet, watch, heads: HeadSets::new(alphabet) }
    }

    pub fn solve(
        &mut self,
        types: &mut Types,
        system: &[Inequation],
        wishes: &Wishes,
    ) -> Result<Outcome, Halt> {
        let Found { mut theta, fit } = match self.search(types, system, wishes)? {
            Ok(found) => found,
            Err(refutation) => return Ok(Outcome::Refuted(refutation)),
        };
        let settled = wishes.result.is_none_or(|result| match fit {
            Fit::Exact => true,
            Fit::Unproved | Fit::Folded if !wishes.strict => true,
            // Position by position, a folded type would take exponential time.
            Fit::Folded => false,
            Fit::Unproved | Fit::Ignored => self.lower(types, system, result, &mut theta),
        });
        Ok(Outcome::Solved(Solution { theta, settled }))
    }

    /// The inequations behind a conflict that propagation alone finds, if it finds one.
    pub fn clash(
        &mut self,
        types: &Types,
        system: &[Inequation],
    ) -> Result<Option<Vec<usize>>, Halt> {
        let mut graph =
            Graph::new(&mut self.heads, types, system, Limits::new(types, system), false);
        Ok(match graph.propagate(&mut self.heads, self.watch)? {
            Some(failure @ Failure::Clash(_)) => Some(graph.blame(&self.heads, failure, 0).0),
            _ => None,
        })
    }

    fn search(
        &mut self,
        types: &mut Types,
        system: &[Inequation],
        wishes: &Wishes,
    ) -> Result<Decision<Found>, Halt> {
        let mut limits = Limits::new(types, system);
        let mut hard: Option<Hard> = None;
        loop {
            let pins = hard.as_ref().map_or_else(Vec::new, Hard::pins);
            let pass = self.pass(types, system, limits.beyond(types, &pins), &pins, wishes)?;
            let trouble = match pass {
                Pass::Solved(theta, fit) => return Ok(Ok(Found { theta, fit })),
                Pass::Refuted => return Ok(Err(Refutation::Clash)),
                Pass::Stuck(trouble) => trouble,
            };
            let hard = match &mut hard {
                Some(hard) => hard,
                None if shapes::must_contain_itself(self.alphabet, types, system) => {
                    return Ok(Err(Refutation::Loop));
                }
                None => hard.insert(Hard::new(self, types, system, limits)?),
            };
            if let Err(refutation) = hard.absorb(self, types, &trouble)? {
                return Ok(Err(refutation));
            }
            if wishes.result.is_none() && hard.solves_all() {
                return Ok(Ok(Found {
                    theta: hard.pins().into_iter().collect(),
                    fit: Fit::Ignored,
                }));
            }
            limits = limits.grown(trouble.too_deep, trouble.too_large);
        }
    }

    /// One greedy pass, retried in other ways if it outgrows its limits.
    fn pass(
        &mut self,
        types: &mut Types,
        system: &[Inequation],
        limits: Limits,
        pins: &[(Ty, Ty)],
        wishes: &Wishes,
    ) -> Result<Pass, Halt> {
        let no_wishes = Wishes::default();
        let second = wishes.result.map(|_| (wishes, limits.generous(), false));
        let attempts = [Some((wishes, limits, false)), second, Some((&no_wishes, limits, true))];
        for (wishes, limits, ignored) in attempts.into_iter().flatten() {
            let mut run = |types: &mut Types, fold: bool| {
                let graph = Graph::new(&mut self.heads, types, system, limits, fold);
                Greedy::new(graph, &mut self.heads, self.watch).run(types, pins, wishes)
            };
            let mut pass = run(types, false)?;
            // Folding may lose solutions, so only its success counts.
            if matches!(&pass, Pass::Stuck(trouble) if trouble.too_large)
                && types.width_of(system) > 1
                && let Pass::Solved(theta, _) = run(types, true)?
            {
                pass = Pass::Solved(theta, Fit::Folded);
            }
            if !matches!(&pass, Pass::Stuck(trouble) if trouble.wishes_overflowed) {
                return Ok(match pass {
                    Pass::Solved(theta, _) if ignored => Pass::Solved(theta, Fit::Ignored),
                    pass => pass,
                });
            }
        }
        Err(Halt::Fault)
    }
}

//! Makes the picks of a case that lose no typing, and says where to split it when none is left.
//!
//! The simplifier keeps the ports of each open choice. A pick gives those up, so that it can move them
//! as far as they go, and that often decides the next choice: inward from a result that is wanted, or
//! outward from arguments that are known.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::case::{Case, Open, Outline};
use super::compare::Comparer;
use crate::budget;
use crate::solve::groups::connected_to;
use crate::solve::outcome::Wish;
use crate::solve::simplify::{Standing, Stepwise};
use crate::types::{Alphabet, Dir, Inequation, Substitution, Ty, Types};
use crate::typing::{Choice, Ports, Skeleton};
use crate::watch::{Halt, Watch};

/// What all cases of one skeleton share.
pub struct Narrower<'a> {
    pub alphabet: &'a Alphabet,
    pub skeleton: &'a Skeleton,
    pub outlines: Vec<Outline>,
    pub answers: FxHashMap<Inequation, bool>,
    pub watch: &'a Watch,
}

/// Two cases in place of one: either `param` has `bound` on that side, or no pick puts it there.
#[derive(Clone, Copy)]
pub struct Split {
    param: Ty,
    side: Dir,
    bound: Ty,
}

/// The open choices at one parameter, and how it stood when they were last woken.
struct Watchers {
    choices: Vec<usize>,
    standing: Standing,
}

struct Pass<'a, 'b> {
    comparer: Comparer<'a, 'b>,
    choices: &'b [Choice],
    /// `None` once a choice has its pick.
    open: Vec<Option<Open>>,
    picks: Vec<Option<usize>>,
    watchers: FxHashMap<Ty, Watchers>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl Narrower<'_> {
    /// `None` if the case has no typing.
    pub fn narrow(&mut self, types: &mut Types, mut case: Case) -> Result<Option<Case>, Halt> {
        // Only between passes is it seen what has become of the parts of a port.
        for _ in 0..budget::NARROWING_PASSES {
            let before: FxHashSet<Ty> = case.compound_ports(types).collect();
            let Some(narrowed) = self.pass(types, case)? else { return Ok(None) };
            case = narrowed;
            if case.compound_ports(types).all(|port| before.contains(&port)) {
                break;
            }
        }
        Ok(Some(case))
    }

    fn pass(&mut self, types: &mut Types, case: Case) -> Result<Option<Case>, Halt> {
        let Case { system, mut interface, open, picks } = case;
        let (choices, mut kept) = (&self.skeleton.choices[..], interface.clone());
        for own in &open {
            kept.extend(own.wishes(&choices[own.number]));
        }
        let mut pass = Pass {
            comparer: self.comparer(types, &system, &kept)?,
            choices,
            watchers: FxHashMap::default(),
            queue: (0..open.len()).rev().collect(),
            is_queued: vec![true; open.len()],
            open: open.into_iter().map(Some).collect(),
            picks,
        };
        if !pass.run()? {
            return Ok(None);
        }
        let Pass { comparer, open, picks, .. } = pass;
        let Ok(simple) = comparer.system.finish() else { return Ok(None) };

        let mut theta = Substitution::default();
        let mut resolve = |ty: Ty| simple.resolve(&mut theta, types, ty);
        let mut open: Vec<Open> = open.into_iter().flatten().collect();
        let ports = open.iter_mut().flat_map(|own| &mut own.ports);
        for ty in ports.chain(interface.iter_mut().map(|wish| &mut wish.ty)) {
            *ty = resolve(*ty);
        }
        let system = simple.rest.iter().map(|pair| pair.map(&mut resolve)).collect();
        Ok(Some(Case { system, interface, open, picks }))
    }

    fn comparer<'b>(
        &'b mut self,
        types: &'b mut Types,
        system: &[Inequation],
        kept: &[Wish],
    ) -> Result<Comparer<'b, 'b>, Halt> {
        self.watch.spend(kept.len() + types.len() / 8)?;
        let system = Stepwise::new(self.alphabet, types, system, kept, self.watch)?;
        Ok(Comparer {
            alphabet: self.alphabet,
            outlines: &self.outlines,
            system,
            answers: &mut self.answers,
        })
    }

    /// Where the signatures of a narrowed case differ: at a port that its interface can see. They are
    /// told apart by their results or by their arguments, whichever are fewer.
    pub fn split(&mut self, types: &mut Types, case: &Case) -> Result<Option<Split>, Halt> {
        let anchors: Vec<Ty> = case.interface.iter().map(|wish| wish.ty).collect();
        let connected = connected_to(types, &case.system, &anchors, |_| true);
        let sides = connected.iter().flat_map(|pair| pair.sides());
        let mut visible: FxHashSet<Ty> = types.parts(sides.chain(anchors)).into_iter().collect();
        visible.retain(|&part| types.is_param(part));

        // Kept both ways, no port moves.
        let fixed = visible.iter().flat_map(|&ty| Dir::BOTH.map(|end| Wish { ty, end }));
        let mut comparer = self.comparer(types, &connected, &fixed.collect::<Vec<Wish>>())?;
        let mut candidates: [IndexMap<Ty, Ty, FxBuildHasher>; 2] = Default::default();
        for open in &case.open {
            for (place, &port) in open.ports.iter().enumerate() {
                if !visible.contains(&port) {
                    continue;
                }
                let (side, standing) = (open.side(place), comparer.system.standing(port));
                for &(_, outline) in &open.options {
                    let bound = comparer.outlines[outline].places[place];
                    if !comparer.is_closed(bound) || comparer.is_met(&standing, side, bound)? {
                        continue;
                    }
                    // The bound that says most is taken first.
                    let tightest = candidates[side as usize].entry(port).or_insert(bound);
                    if comparer.is_beyond(*tightest, side, bound)? {
                        *tightest = bound;
                    }
                }
            }
        }
        let sides = Dir::BOTH.into_iter().filter(|&side| !candidates[side as usize].is_empty());
        let Some(side) = sides.min_by_key(|&side| candidates[side as usize].len()) else {
            return Ok(None);
        };
        Ok(candidates[side as usize].first().map(|(&param, &bound)| Split { param, side, bound }))
    }

    /// The cases that `split` makes of one. The second is missing if it leaves a choice no option.
    pub fn halves(&self, case: Case, Split { param, side, bound }: Split) -> (Case, Option<Case>) {
        let (mut with, mut without) = (case.clone(), case);
        with.system.push(Inequation::bounding(param, side, bound));
        let (mut is_possible, mut users) = (true, Vec::new());
        for (at, open) in without.open.iter_mut().enumerate() {
            let places = 0..open.ports.len();
            let places: SmallVec<[usize; 2]> = places
                .filter(|&place| open.ports[place] == param && open.side(place) == side)
                .collect();
            let puts_it_there = |&(_, outline): &(usize, usize)| {
                places.iter().any(|&place| self.outlines[outline].places[place] == bound)
            };
            let (using, others) = open.options.iter().copied().partition(puts_it_there);
            let using: SmallVec<[(usize, usize); 4]> = using;
            if !using.is_empty() {
                is_possible &= using.len() < open.options.len();
                open.options = others;
                users.push((at, using));
            }
        }
        if let [(at, using)] = &users[..] {
            with.open[*at].options = using.clone();
        }
        (with, is_possible.then_some(without))
    }
}

impl Pass<'_, '_> {
    /// False if some choice has no option left.
    fn run(&mut self) -> Result<bool, Halt> {
        for (at, open) in self.open.iter().enumerate() {
            for &port in open.iter().flat_map(|open| &open.ports) {
                let system = &mut self.comparer.system;
                let port = system.find(port);
                if system.types().is_param(port) {
                    let new = || Watchers { choices: Vec::new(), standing: system.standing(port) };
                    self.watchers.entry(port).or_insert_with(new).choices.push(at);
                }
            }
        }
        while self.comparer.system.may_go_on()
            && let Some(at) = self.queue.pop_front()
        {
            self.is_queued[at] = false;
            if !self.examine(at)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn examine(&mut self, at: usize) -> Result<bool, Halt> {
        let Some(mut open) = self.open[at].take_if(|open| !open.options.is_empty()) else {
            return Ok(true);
        };
        let (choice, comparer) = (&self.choices[open.number], &mut self.comparer);
        let ports: SmallVec<[Standing; 4]> =
            open.ports.iter().map(|&port| comparer.system.standing(port)).collect();
        comparer.drop_misfits(&mut open, &ports)?;
        if choice.ports != Ports::Exact {
            comparer.drop_beaten(&mut open, &ports)?;
        }

        let touched = match (&open.options[..], open.ports.split_last()) {
            ([], _) | (_, None) => return Ok(false),
            (&[(option, _)], Some((&result, args))) => {
                self.picks[open.number] = Some(option);
                let moved = Choice { args: args.into(), result, ..choice.clone() };
                let pairs = moved.inequations(comparer.alphabet, comparer.system.types(), option);
                comparer.system.add(&pairs, &open.wishes(choice))?
            }
            _ => {
                // What all options ask for holds already, and tells the neighbours.
                let mut pairs = Vec::new();
                for (place, port) in ports.iter().enumerate() {
                    if !port.is_alone
                        && let Some(bound) = comparer.outermost(&open, place)?
                        && !comparer.is_met(port, open.side(place), bound)?
                    {
                        pairs.push(Inequation::bounding(
                            open.ports[place],
                            open.side(place),
                            bound,
                        ));
                    }
                }
                self.open[at] = Some(open);
                comparer.system.add(&pairs, &[])?
            }
        };
        for param in touched {
            self.wake(param);
        }
        Ok(true)
    }

    /// Has the choices at a parameter examined again, if it stands otherwise than it did.
    fn wake(&mut self, param: Ty) {
        let Some(mut own) = self.watchers.remove(&param) else { return };
        let (root, standing) =
            (self.comparer.system.find(param), self.comparer.system.standing(param));
        let mut others = self.watchers.remove(&root);
        for watchers in others.iter_mut().chain([&mut own]) {
            if watchers.standing != standing {
                watchers.choices.retain(|&at| self.open[at].is_some());
                for &at in &watchers.choices {
                    if !std::mem::replace(&mut self.is_queued[at], true) {
                        self.queue.push_back(at);
                    }
                }
            }
        }
        if self.comparer.system.types().is_param(root) {
            let mut choices = others.map_or_else(Vec::new, |others| others.choices);
            if choices.len() < own.choices.len() {
                std::mem::swap(&mut choices, &mut own.choices);
            }
            choices.append(&mut own.choices);
            self.watchers.insert(root, Watchers { choices, standing });
        }
    }
}

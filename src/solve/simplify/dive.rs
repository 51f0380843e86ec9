//! A *dive* chooses heads from the outside in, and simplifies after each choice.
//!
//! The engine's graph gives every parameter a tree of its own, which is quadratic when each of a
//! nest of parameters is as deep as the nest. Here types stay shared. No choice is taken back.

use rustc_hash::FxHashSet;

use super::state::{Mode, Simplified, Simplifier};
use crate::solve::outcome::{Aim, Leastness, Refutation, Wish, Wishes};
use crate::types::{Alphabet, Con, Dir, Inequation, Ty, Types, Variance};
use crate::watch::{Halt, Watch};

pub enum Dive {
    /// What is left has no constructor type, and is solvable.
    Landed(Simplified, Leastness),
    /// It failed where there was nothing to choose.
    Refuted(Refutation),
    /// It failed, which proves nothing.
    Lost,
}

pub fn dive(
    alphabet: &Alphabet,
    types: &mut Types,
    system: &[Inequation],
    wishes: &Wishes,
    watch: &Watch,
) -> Result<Dive, Halt> {
    let kept = wishes.result.map(Wish::least);
    let simplifier =
        Simplifier::new(alphabet, types, system, kept.as_slice(), Mode::Solving, watch)?;
    let mut diver = Diver { simplifier, has_chosen: false, has_shortened: false, aim: wishes.aim };
    diver.simplifier.saturate()?;
    let mut agenda: Vec<Wish> = wishes.all().collect();
    agenda.reverse();
    let (mut seen, mut left_open) = (FxHashSet::default(), Vec::new());
    while diver.simplifier.may_go_on()
        && let Some(wish) = agenda.pop()
    {
        let ty = diver.serve(wish.ty, Some(wish.end))?;
        let types = &diver.simplifier.types;
        if types.is_param(ty) {
            left_open.push(ty);
        }
        if let Some(con) = types.head(ty)
            && !types.is_closed(ty)
            && seen.insert(ty)
        {
            let args = types.args(ty).iter().zip(alphabet.variance(con)).rev();
            agenda.extend(
                args.map(|(&ty, variance)| Wish { ty, end: wish.end.under(variance.sense()) }),
            );
        }
    }
    // Each choice makes new edges, so one sweep over the edges meets every bound.
    let mut done = 0;
    while diver.simplifier.may_go_on()
        && let Some(edge) = diver.simplifier.edges.raw.get(done)
    {
        let (types, alive) = (&diver.simplifier.types, edge.alive);
        let mut params = edge.pair.sides().into_iter().filter(|&ty| types.is_param(ty));
        if let (Some(param), None, true) = (params.next(), params.next(), alive) {
            diver.serve(param, None)?;
        }
        done += 1;
    }
    let finished = diver.simplifier.may_go_on();
    let stayed_open = left_open.into_iter().all(|ty| {
        let ty = diver.simplifier.find(ty);
        diver.simplifier.types.is_param(ty)
    });
    let is_exact =
        !diver.has_shortened || has_least_types(alphabet, diver.simplifier.types, system);
    let leastness = if stayed_open && is_exact { Leastness::Settled } else { Leastness::CutShort };
    Ok(match diver.simplifier.finish() {
        Ok(simple) if finished => Dive::Landed(simple, leastness),
        Err(refutation) if !diver.has_chosen => Dive::Refuted(refutation),
        _ => Dive::Lost,
    })
}

/// Whether, among the constructors that `system` can meet, any types that the order connects have a
/// least and a greatest one.
fn has_least_types(alphabet: &Alphabet, types: &Types, system: &[Inequation]) -> bool {
    let members =
        alphabet.family(types.parts_of(system).into_iter().filter_map(|ty| types.head(ty)));
    let mut tips = FxHashSet::default();
    members.into_iter().all(|con| {
        let (family, variance) = (alphabet.family_of(con), alphabet.variance(con));
        let is_uniform = family.arity == variance.len()
            && !family.has_templates
            && !variance.contains(&Variance::In);
        is_uniform
            && Dir::BOTH.into_iter().all(|dir| {
                alphabet.next(con, dir).next().is_some()
                    || tips.insert((family.first, dir as usize))
            })
    })
}

struct Diver<'a> {
    simplifier: Simplifier<'a>,
    has_chosen: bool,
    has_shortened: bool,
    aim: Aim,
}

impl Diver<'_> {
    /// In `'b ⪯ 'a ⪰ τ`, where nothing holds `'b` up, puts `'b` below τ instead. Unfolding would
    /// make such a zigzag one longer with each level. Nothing is lost if related types have a least one.
    fn shorten_zigzag(&mut self, ty: Ty, end: Dir) -> Result<(), Halt> {
        let simplifier = &mut self.simplifier;
        let (ty, away) = (simplifier.find(ty), end.opposite());
        let slot = &simplifier.slots[ty];
        let is_loose = simplifier.types.is_param(ty)
            && slot.bounds[end as usize] == 0
            && simplifier.may_move(ty, end);
        if !is_loose || !simplifier.nearby_bounds(ty, away).is_empty() {
            return Ok(());
        }
        for edge in simplifier.bound_edges(ty, away) {
            let peak = simplifier.pair(edge).side(away);
            if let Some(&bound) = simplifier.nearby_bounds(peak, end).first() {
                self.has_chosen = true;
                self.has_shortened = true;
                simplifier.replace(&[edge], [Inequation::bounding(ty, away, bound)])?;
                return simplifier.saturate();
            }
        }
        Ok(())
    }

    /// Gives a bounded parameter a head, as far toward `end` as can be, and returns what `ty` is.
    fn serve(&mut self, ty: Ty, end: Option<Dir>) -> Result<Ty, Halt> {
        if let Some(end) = end {
            self.shorten_zigzag(ty, end)?;
        }
        let Self { simplifier, .. } = self;
        let (ty, alphabet) = (simplifier.find(ty), simplifier.alphabet);
        if !simplifier.types.is_param(ty) {
            return Ok(ty);
        }
        let bounds = Dir::BOTH.map(|dir| simplifier.nearby_bounds(ty, dir));
        let Some(bounded) = Dir::BOTH.into_iter().find(|&dir| !bounds[dir as usize].is_empty())
        else {
            return Ok(ty);
        };
        let heads = simplifier.heads_between(&bounds);
        self.has_chosen |= heads.minimum() != heads.maximum();
        let is_nullary = |con: &Con| alphabet.arity(*con) == 0 && alphabet.is_plain(*con);
        let wanted = end.filter(|&end| self.aim == Aim::Least || !bounds[end as usize].is_empty());
        let tips = alphabet.extremes(&heads, wanted.unwrap_or(bounded));
        let ending = match end {
            Some(_) => tips.iter().copied().find(is_nullary),
            None => alphabet.members(&heads).find(is_nullary),
        };
        let Some(con) = ending.or(tips.first().copied()) else {
            simplifier.refutation = Some(Refutation::Clash);
            return Ok(ty);
        };
        let pattern = simplifier.unfold(ty, con)?;
        simplifier.saturate()?;
        Ok(pattern)
    }
}

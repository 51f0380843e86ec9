//! A *dive* chooses heads from the outside in, and simplifies after each choice.
//!
//! The engine's graph gives every parameter a tree of its own, which is quadratic when each of a
//! nest of parameters is as deep as the nest. Here types stay shared. No choice is taken back.

use rustc_hash::FxHashSet;

use super::state::{Mode, Simplified, Simplifier};
use crate::solve::outcome::{Aim, Leastness, Refutation, Wish, Wishes};
use crate::types::{Alphabet, Con, Dir, Inequation, Ty, Types};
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
    let mut diver = Diver { simplifier, has_chosen: false, aim: wishes.aim };
    diver.simplifier.saturate()?;
    let mut agenda: Vec<Wish> = wishes.all().collect();
    agenda.reverse();
    let (mut seen, mut left_open) = (FxHashSet::default(), Vec::new());
    while let Some(wish) = agenda.pop().filter(|_| diver.simplifier.may_go_on()) {
        let ty = diver.serve(wish.ty, Some(wish.end))?;
        let types = &diver.simplifier.types;
        left_open.extend(types.is_param(ty).then_some(ty));
        if let Some(con) = types.head(ty).filter(|_| !types.is_closed(ty) && seen.insert(ty)) {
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
    let leastness = if stayed_open { Leastness::Settled } else { Leastness::CutShort };
    Ok(match diver.simplifier.finish() {
        Ok(simple) if finished => Dive::Landed(simple, leastness),
        Err(refutation) if !diver.has_chosen => Dive::Refuted(refutation),
        _ => Dive::Lost,
    })
}

struct Diver<'a> {
    simplifier: Simplifier<'a>,
    has_chosen: bool,
    aim: Aim,
}

impl Diver<'_> {
    /// Gives a bounded parameter a head, as far toward `end` as can be, and returns what `ty` is.
    fn serve(&mut self, ty: Ty, end: Option<Dir>) -> Result<Ty, Halt> {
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

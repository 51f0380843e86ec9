//! The simplifier for a system that grows, and whose kept types are given up one by one.

use super::state::{Mode, Simplified, Simplifier};
use crate::solve::outcome::{Decision, Wish};
use crate::types::{Alphabet, Dir, Inequation, Ty, Types, holds};
use crate::watch::{Halt, Watch};

pub struct Stepwise<'a>(Simplifier<'a>);

/// What the system says of one type at present.
#[derive(Clone, PartialEq, Eq)]
pub struct Standing {
    /// The constructor types on each side of it, indexed by `Dir`. It may be one itself.
    pub bounds: [Vec<Ty>; 2],
    /// Whether it is a parameter that may be raised at will.
    pub may_rise: bool,
    /// Whether it is a parameter that only one kept type mentions, and nothing else.
    pub is_alone: bool,
}

impl<'a> Stepwise<'a> {
    pub fn new(
        alphabet: &'a Alphabet,
        types: &'a mut Types,
        system: &[Inequation],
        kept: &[Wish],
        watch: &'a Watch,
    ) -> Result<Self, Halt> {
        let mut simplifier = Simplifier::new(alphabet, types, system, kept, Mode::Solving, watch)?;
        simplifier.saturate()?;
        simplifier.touched = Some(Vec::new());
        Ok(Self(simplifier))
    }

    /// Types that are made here must be given to [`Self::add`] before anything else is asked.
    pub fn types(&mut self) -> &mut Types {
        self.0.types
    }

    /// False once the system is refuted, or the simplifier has spent its allowance.
    pub fn may_go_on(&self) -> bool {
        self.0.may_go_on()
    }

    /// Adds `pairs`, and gives up the `released` wishes. Returns the parameters that may now stand otherwise.
    pub fn add(&mut self, pairs: &[Inequation], released: &[Wish]) -> Result<Vec<Ty>, Halt> {
        self.0.sync();
        for &pair in pairs {
            self.0.add(pair)?;
        }
        for wish in released {
            self.0.count(wish.ty, wish.end, -1);
        }
        self.0.saturate()?;
        let mut touched = self.0.touched.replace(Vec::new()).unwrap_or_default();
        touched.sort_unstable();
        touched.dedup();
        Ok(touched)
    }

    /// What has become of `ty`, though not of its parts.
    pub fn find(&mut self, ty: Ty) -> Ty {
        self.0.find(ty)
    }

    pub fn standing(&mut self, ty: Ty) -> Standing {
        let ty = self.find(ty);
        if !self.0.types.is_param(ty) {
            return Standing { bounds: [vec![ty], vec![ty]], may_rise: false, is_alone: false };
        }
        let bounds = Dir::BOTH.map(|dir| self.0.nearby_bounds(ty, dir));
        let slot = &self.0.slots[ty];
        let may_rise = self.0.may_move(ty, Dir::Up) && slot.bounds[Dir::Up as usize] == 0;
        Standing { bounds, may_rise, is_alone: slot.uses == [0, 1] && slot.bounds == [0, 0] }
    }

    /// Whether `pair` holds, with its parameters rigid.
    pub fn holds(&mut self, pair: Inequation) -> Result<bool, Halt> {
        let holds = holds(self.0.alphabet, self.0.types, [pair], self.0.watch)?.is_ok();
        self.0.sync();
        Ok(holds)
    }

    pub fn finish(self) -> Decision<Simplified> {
        self.0.finish()
    }
}

//! The signatures that a search has found, less those that another covers.

use super::cover::covers;
use crate::limits;
use crate::solve::outcome::{Decision, Wish};
use crate::solve::principal::{Principal, principal};
use crate::types::{Alphabet, Inequation, Ty, Types};
use crate::typing::Signature;
use crate::watch::{Halt, Watch};

/// The types that a signature is about.
#[derive(Clone, Copy)]
pub struct Interface<'a> {
    pub args: &'a [Ty],
    pub result: Ty,
    /// Whether the arguments matter in both directions.
    pub is_exact: bool,
}

pub struct Found<'a> {
    pub alphabet: &'a Alphabet,
    pub interface: Interface<'a>,
    pub watch: &'a Watch,
    /// Each with the picks that led to it.
    pub all: Vec<(Vec<usize>, Signature)>,
}

impl Interface<'_> {
    /// The result, and then the arguments.
    pub fn wishes(self) -> Vec<Wish> {
        let mut wishes = vec![Wish::least(self.result)];
        wishes.extend(self.args.iter().copied().map(Wish::greatest));
        if self.is_exact {
            wishes.extend(self.args.iter().copied().map(Wish::least));
        }
        wishes
    }
}

impl Found<'_> {
    /// The signature of the interface under `system`.
    pub fn signature(
        &self,
        types: &Types,
        system: &[Inequation],
    ) -> Result<Decision<Signature>, Halt> {
        self.watch.spend(system.len())?;
        let (mut copy, mut images) =
            (Types::with_capacity(2 * system.len()), types.images(0, system.len()));
        let mut import = |ty: Ty| copy.import(types, ty, &mut images);
        let mut kept = self.interface.wishes();
        for wish in &mut kept {
            wish.ty = import(wish.ty);
        }
        let system = system.iter().map(|pair| pair.map(&mut import)).collect();
        let typing = Principal::new(kept, Vec::new(), system);
        let typing = principal(self.alphabet, &mut copy, typing, self.watch)?;
        Ok(typing.map(|typing| typing.signature(&copy, self.interface.args.len())))
    }

    pub fn covers(&self, narrow: &Signature) -> Result<bool, Halt> {
        for (_, wide) in &self.all {
            if covers(self.alphabet, [wide, narrow], self.interface.is_exact, self.watch)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn keep(&mut self, picks: Vec<usize>, signature: Signature) -> Result<(), Halt> {
        if self.covers(&signature)? {
            return Ok(());
        }
        for old in std::mem::take(&mut self.all) {
            if !covers(self.alphabet, [&signature, &old.1], self.interface.is_exact, self.watch)? {
                self.all.push(old);
            }
        }
        self.all.push((picks, signature));
        if self.all.len() > limits::SIGNATURES { Err(Halt::Signatures) } else { Ok(()) }
    }

    /// The signatures, in the order of the options that they come from.
    pub fn finish(mut self) -> Vec<Signature> {
        self.all.sort_by(|(one, _), (other, _)| one.cmp(other));
        self.all.into_iter().map(|(_, signature)| signature).collect()
    }
}

//! The signatures that a search has found, less those that another covers.

use super::cover::covers;
use crate::limits;
use crate::solve::outcome::{Decision, Wish};
use crate::solve::principal::{Principal, principal};
use crate::types::{Alphabet, Images, Inequation, Ty, Types, holds};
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
    all: Vec<Entry>,
    /// The closed signatures are in one arena too, where they are compared many times as fast.
    types: Types,
}

struct Entry {
    /// Those that led to it.
    picks: Vec<usize>,
    signature: Signature,
    closed: Option<Vec<Wish>>,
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

impl<'a> Found<'a> {
    pub fn new(alphabet: &'a Alphabet, interface: Interface<'a>, watch: &'a Watch) -> Self {
        Self { alphabet, interface, watch, all: Vec::new(), types: Types::default() }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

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

    /// A copy in our arena of what the interface has become, if that is closed.
    fn closed(&mut self, from: &Types, mut wishes: Vec<Wish>) -> Option<Vec<Wish>> {
        if !wishes.iter().all(|wish| from.is_closed(wish.ty)) {
            return None;
        }
        let mut images = Images::default();
        for wish in &mut wishes {
            wish.ty = self.types.import(from, wish.ty, &mut images);
        }
        Some(wishes)
    }

    fn entry(&mut self, picks: Vec<usize>, signature: Signature) -> Entry {
        let own = Interface { args: &signature.args, result: signature.result, ..self.interface };
        let closed = if signature.bounds.is_empty() {
            self.closed(&signature.types, own.wishes())
        } else {
            None
        };
        Entry { picks, signature, closed }
    }

    fn is_as_good(&mut self, wide: &[Wish], narrow: &[Wish]) -> Result<bool, Halt> {
        self.watch.spend(1)?;
        let goals = wide
            .iter()
            .zip(narrow)
            .map(|(wide, narrow)| Inequation::bounding(narrow.ty, wide.end, wide.ty));
        Ok(holds(self.alphabet, &mut self.types, goals, self.watch)?.is_ok())
    }

    fn entry_covers(&mut self, wide: &Entry, narrow: &Entry) -> Result<bool, Halt> {
        match (&wide.closed, &narrow.closed) {
            (Some(wide), Some(narrow)) => self.is_as_good(wide, narrow),
            _ => covers(
                self.alphabet,
                [&wide.signature, &narrow.signature],
                self.interface.is_exact,
                self.watch,
            ),
        }
    }

    /// Whether `test` holds of one that was found. The latest come first, as they are the most alike.
    fn any(
        &mut self,
        test: impl Fn(&mut Self, &Entry) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let all = std::mem::take(&mut self.all);
        let outcome = all.iter().rev().map(|own| test(self, own)).find(|own| *own != Ok(false));
        self.all = all;
        outcome.unwrap_or(Ok(false))
    }

    pub fn covers(&mut self, narrow: Signature) -> Result<bool, Halt> {
        let narrow = self.entry(Vec::new(), narrow);
        self.any(|found, wide| found.entry_covers(wide, &narrow))
    }

    /// Whether the interface has become closed types in `from`, and no better than a signature that was found.
    pub fn covers_interface(&mut self, from: &Types, interface: &[Wish]) -> Result<bool, Halt> {
        let Some(narrow) = self.closed(from, interface.to_vec()) else { return Ok(false) };
        self.any(|found, wide| {
            wide.closed.as_ref().map_or(Ok(false), |wide| found.is_as_good(wide, &narrow))
        })
    }

    pub fn keep(&mut self, picks: Vec<usize>, signature: Signature) -> Result<(), Halt> {
        let new = self.entry(picks, signature);
        if self.any(|found, wide| found.entry_covers(wide, &new))? {
            return Ok(());
        }
        for old in std::mem::take(&mut self.all) {
            if !self.entry_covers(&new, &old)? {
                self.all.push(old);
            }
        }
        self.all.push(new);
        if self.all.len() > limits::SIGNATURES { Err(Halt::Signatures) } else { Ok(()) }
    }

    /// The signatures, in the order of the options that they come from.
    pub fn finish(mut self) -> Vec<Signature> {
        self.all.sort_by(|one, other| one.picks.cmp(&other.picks));
        self.all.into_iter().map(|entry| entry.signature).collect()
    }
}

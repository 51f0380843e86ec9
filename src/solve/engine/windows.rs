//! *Windows* are small pieces of a system, for refuting it without looking at the rest.
//!
//! Two loops that can never end together are refuted in a few states on their own, but beside
//! unrelated loops that share a bound with them, only after the product of all the periods.

use indexmap::{IndexMap, IndexSet};

use crate::types::{Inequation, Ty, Types};
use crate::watch::{Halt, Watch};

/// The subsystems on connected sets of parameters, smallest sets first.
pub struct Windows<'a> {
    system: &'a [Inequation],
    params: Vec<Vec<Ty>>,
    mentions: IndexMap<Ty, Vec<usize>>,
    /// Sorted sets, in the order in which they are visited.
    sets: IndexSet<Vec<Ty>>,
    next: usize,
}

impl<'a> Windows<'a> {
    /// Only sets with one of the `seeds` in them are visited.
    pub fn new(
        types: &Types,
        system: &'a [Inequation],
        seeds: &[Ty],
        watch: &Watch,
    ) -> Result<Self, Halt> {
        let (mut params, mut mentions) = (Vec::new(), IndexMap::<Ty, Vec<usize>>::new());
        for (at, pair) in system.iter().enumerate() {
            let parts = types.parts(pair.sides());
            watch.spend(parts.len())?;
            let own = params
                .push_mut(parts.into_iter().filter(|&ty| types.is_param(ty)).collect::<Vec<Ty>>());
            for &param in own.iter() {
                mentions.entry(param).or_default().push(at);
            }
        }
        Ok(Self {
            system,
            params,
            mentions,
            sets: seeds.iter().map(|&seed| vec![seed]).collect(),
            next: 0,
        })
    }

    /// The inequations that mention only parameters of the next set.
    pub fn next(&mut self, watch: &Watch) -> Result<Option<Vec<Inequation>>, Halt> {
        let Some(set) = self.sets.get_index(self.next).cloned() else { return Ok(None) };
        self.next += 1;
        let mut inside = IndexSet::new();
        for &at in set.iter().flat_map(|param| &self.mentions[param]) {
            watch.spend(8 * (set.len() + self.params[at].len()))?;
            let mut wider = [&set[..], &self.params[at]].concat();
            wider.sort_unstable();
            wider.dedup();
            if wider.len() == set.len() {
                inside.insert(self.system[at]);
            } else {
                self.sets.insert(wider);
            }
        }
        crate::watch::room_for(
            self.sets.len()
                * (size_of::<Vec<Ty>>() + 4 * size_of_val(&set[..]) + size_of::<[usize; 4]>()),
        )?;
        Ok(Some(inside.into_iter().collect()))
    }
}

//! The search for all signatures among the picks of a skeleton.
//!
//! With each signature, the bounds that led to it are *barred*: once any picks imply them, the search
//! goes no further that way.

use super::found::Found;
use super::known::{Conflict, Known};
use super::search::Search;
use crate::solve::closure::Consequence;
use crate::types::{Dir, Images, Inequation, Ty, Types};
use crate::typing::{Signature, Skeleton};
use crate::watch::Halt;

struct Collector<'a, 'b> {
    search: Search<'a>,
    found: &'a mut Found<'b>,
}

/// Adds the signatures under `skeleton` to `found`, each with what `all_picks` makes of its picks.
pub fn search(
    found: &mut Found,
    types: &mut Types,
    skeleton: &Skeleton,
    all_picks: impl Fn(&[usize]) -> Vec<usize>,
) -> Result<(), Halt> {
    // From the outside in, since the outermost pick says most about the result.
    let order = (0..skeleton.choices.len()).collect();
    let search = Search::new(Known::new(found.alphabet, types, skeleton, found.watch)?, order);
    let mut collector = Collector { search, found };
    while collector.search.advance()? {
        let Collector { search, found } = &mut collector;
        let (system, owners) = search.system();
        let conflict = match found.signature(search.known.closure.types, &system)? {
            Ok(signature) => {
                let picks = all_picks(&search.options());
                collector.keep(picks, signature)?
            }
            Err(refutation) => search.culprits(&system, &owners, refutation),
        };
        collector.search.reject(conflict)?;
    }
    Ok(())
}

impl Collector<'_, '_> {
    /// Takes in the signature of the present picks, and returns those of them that led to it.
    fn keep(&mut self, picks: Vec<usize>, signature: Signature) -> Result<Conflict, Halt> {
        let direct = self.direct_bounds(&signature);
        self.found.keep(picks, signature)?;

        let Some(bounds) =
            direct.map_or_else(|| self.sufficient_bounds(), |bounds| Ok(Some(bounds)))?
        else {
            return Ok(self.search.all_choices());
        };
        let grounds: Option<Vec<Consequence>> =
            bounds.iter().map(|&pair| self.search.known.implying(pair)).collect();
        self.search.barred.push(bounds);
        Ok(grounds
            .map_or_else(|| self.search.all_choices(), |grounds| self.search.known.blame(&grounds)))
    }

    /// For a closed signature: that the interface is no better than it, if that is known to hold.
    fn direct_bounds(&mut self, signature: &Signature) -> Option<Vec<Inequation>> {
        let known = &mut self.search.known;
        let own = [signature.result].into_iter().chain(signature.args.iter().copied().cycle());
        let mut bounds = Vec::new();
        for (wish, ty) in self.found.interface.wishes().into_iter().zip(own) {
            if !signature.types.is_closed(ty) || !signature.bounds.is_empty() {
                return None;
            }
            let ty = known.closure.types.import(&signature.types, ty, &mut Images::default());
            if ty != wish.ty {
                let bound = Inequation::bounding(wish.ty, wish.end, ty);
                known.implying(bound)?;
                bounds.push(bound);
            }
        }
        Some(bounds)
    }

    /// Bounds that the picks imply, and under which the skeleton alone has nothing new. They are
    /// guessed, and then checked.
    fn sufficient_bounds(&mut self) -> Result<Option<Vec<Inequation>>, Halt> {
        let roots: Vec<(Ty, Dir)> =
            self.found.interface.wishes().iter().map(|wish| (wish.ty, wish.end)).collect();
        let influences = self.search.known.influences(roots);
        let mut bounds: Vec<Inequation> =
            influences.iter().map(|&bound| self.search.known.closure.pair(bound)).collect();
        // A pick with parameters can also tie one part of the interface to another.
        let skeleton = self.search.known.skeleton;
        for (choice, option) in self.search.options().into_iter().enumerate() {
            if !skeleton.choices[choice].options[option].params.is_empty() {
                let known = &mut self.search.known;
                let own = known.inequations(choice, option);
                bounds.extend(own.iter().filter(|&&pair| known.closure.find(pair).is_some()));
            }
        }
        let system = [&skeleton.system[..], &bounds].concat();
        let signature = self.found.signature(self.search.known.closure.types, &system)?;
        Ok(self.found.covers(signature.map_err(|_| Halt::Fault)?)?.then_some(bounds))
    }
}

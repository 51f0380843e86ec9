//! Overloading, as far as `ineq` knows of it.
//!
//! A use of a symbol with several signatures is a *choice*. It gets a new parameter for each
//! argument and for its result, and nothing ties those together yet. The system with such gaps is
//! a *skeleton*. Once each choice has its *pick*, the skeleton is *settled*: it becomes the very
//! system that `ineq` would give if those were the only signatures.

use smallvec::SmallVec;

use super::instance::Instance;
use super::signatures::Signatures;
use super::sites::{SiteId, Sites};
use crate::types::{Alphabet, Dir, Inequation, Substitution, Ty, Types};

#[derive(Clone)]
pub struct Choice {
    pub site: SiteId,
    pub options: Signatures,
    pub args: SmallVec<[Ty; 4]>,
    pub result: Ty,
    pub ports: Ports,
    /// See [`super::Supplied::is_on_demand`].
    pub is_on_demand: bool,
}

/// What the `args` of a choice are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ports {
    /// New parameters for the arguments of a symbol.
    Arguments,
    /// The parameters that the value of a `let` shares with its surroundings. Each must be below what
    /// an option has for it.
    Shared,
    /// The same, but each must equal that, as the value may also need it to be large.
    Exact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    Option(usize),
    /// The choice is on demand, and nothing asks for any of its options.
    Unwanted,
}

#[derive(Clone, Default)]
pub struct Skeleton {
    pub system: Vec<Inequation>,
    pub choices: Vec<Choice>,
}

impl Choice {
    pub fn map(&self, mut change: impl FnMut(Ty) -> Ty) -> Self {
        let args = self.args.iter().map(|&arg| change(arg)).collect();
        Self { args, result: change(self.result), ..self.clone() }
    }

    fn instance(&self, alphabet: &Alphabet, types: &mut Types, option: usize) -> Instance {
        let mut instance = Instance::new(alphabet, types, &self.options[option], &mut Vec::new());
        // `ineq` has seen to it that there is a constructor of function types.
        instance.fit(alphabet, types, self.args.len());
        if self.ports != Ports::Arguments {
            for (&shared, value) in self.args.iter().zip(instance.args.drain(..)) {
                instance.bounds.push(Inequation::new(shared, value));
                if self.ports == Ports::Exact {
                    instance.bounds.push(Inequation::new(value, shared));
                }
            }
        }
        instance
    }

    /// What picking `option` adds to the skeleton.
    pub fn inequations(
        &self,
        alphabet: &Alphabet,
        types: &mut Types,
        option: usize,
    ) -> Vec<Inequation> {
        let Instance { args, result, bounds, .. } = self.instance(alphabet, types, option);
        let args =
            self.args.iter().zip(args).map(|(&given, wanted)| Inequation::new(given, wanted));
        args.chain(bounds).chain([Inequation::new(result, self.result)]).collect()
    }
}

impl Skeleton {
    pub fn map(&self, mut change: impl FnMut(Ty) -> Ty) -> Self {
        let system = self.system.iter().map(|pair| pair.map(&mut change)).collect();
        Self {
            system,
            choices: self.choices.iter().map(|choice| choice.map(&mut change)).collect(),
        }
    }

    /// The system under `picks`. `sites` must be as `ineq` left them, and are brought up to date.
    pub fn settle(
        &self,
        alphabet: &Alphabet,
        types: &mut Types,
        sites: &mut Sites,
        picks: &[Pick],
    ) -> Vec<Inequation> {
        let mut gaps: Vec<(Ty, Ty)> = Vec::new();
        let mut bounds: Vec<(SiteId, SmallVec<[Inequation; 4]>)> = Vec::new();
        for (choice, &pick) in self.choices.iter().zip(picks) {
            let option = if let Pick::Option(option) = pick { option } else { 0 };
            let mut instance = choice.instance(alphabet, types, option);
            if let (Pick::Unwanted, Some(least)) = (pick, alphabet.end(Dir::Down)) {
                // A bound that cannot hold, so that the system is as unsolvable as the term.
                instance.bounds.push(Inequation::new(instance.result, types.app(least, &[])));
                sites.unwanted.get_or_insert(choice.site);
            }
            if choice.ports == Ports::Arguments {
                sites.note_use(choice.site, Some(&choice.options[option]), &mut instance);
            }
            gaps.extend(choice.args.iter().copied().zip(instance.args));
            gaps.push((choice.result, instance.result));
            bounds.push((choice.site, instance.bounds));
        }
        bounds.sort_unstable_by_key(|&(site, _)| site);

        let mut bounds = bounds.into_iter().peekable();
        let mut system = Vec::with_capacity(self.system.len());
        for site in sites.all.indices() {
            let own = sites.inequations_of(site);
            sites.all[site].first = system.len() as u32;
            system.extend(&self.system[own]);
            if let Some((_, own)) = bounds.next_if(|&(other, _)| other == site) {
                system.extend(own);
            }
        }
        let written = &self.system[sites.inequations..];
        sites.inequations = system.len();
        system.extend(written);
        gaps.into_iter().collect::<Substitution>().apply_all(types, &system)
    }
}

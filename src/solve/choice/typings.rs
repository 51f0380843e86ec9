//! The signatures of a term with choices in it: one for each set of picks that works, less those
//! that another covers.
//!
//! A sum of n terms has 3ⁿ sets of picks and three signatures. So with each signature, the bounds
//! that led to it are *barred*: once any picks imply them, the search goes no further that way.

use std::sync::Arc;

use super::cover::covers;
use super::known::{Conflict, Known};
use super::search::Search;
use crate::limits;
use crate::solve::closure::Consequence;
use crate::solve::outcome::{Decision, Wish};
use crate::solve::principal::{Principal, principal};
use crate::types::{Alphabet, Dir, Images, Inequation, Ty, Types};
use crate::typing::{Choice, Generalised, Signature, Skeleton};
use crate::watch::{Halt, Watch};

/// The types that a signature is about.
#[derive(Clone, Copy)]
struct Interface<'a> {
    args: &'a [Ty],
    result: Ty,
    /// Whether the arguments matter in both directions, as what a `let` shares does.
    is_local: bool,
}

struct Collector<'a> {
    search: Search<'a>,
    interface: Interface<'a>,
    found: Vec<Signature>,
}

/// The signatures `args -> result` under the skeleton. There is none if no picks work.
pub fn typings(
    alphabet: &Alphabet,
    types: &Types,
    skeleton: &Skeleton,
    args: &[Ty],
    result: Ty,
    watch: &Watch,
) -> Result<Vec<Signature>, Halt> {
    collect(alphabet, types.clone(), skeleton, Interface { args, result, is_local: false }, watch)
}

/// What a use of a `let` needs to know of a value with choices in it. The parameters older than
/// `result` belong to the surroundings.
pub fn generalise_choices(
    alphabet: &Alphabet,
    types: &Types,
    system: &[Inequation],
    choices: &[Choice],
    result: Ty,
    watch: &Watch,
) -> Result<Generalised, Halt> {
    let (mut copy, mut images) = (Types::default(), Images::default());
    let skeleton = Skeleton { system: system.to_vec(), choices: choices.to_vec() };
    let skeleton = skeleton.map(|ty| copy.import(types, ty, &mut images));
    let own_result = copy.import(types, result, &mut images);
    let mut shared: Vec<(Ty, Ty)> =
        images.iter().filter(|&(ty, _)| ty < result && types.is_param(ty)).collect();
    shared.sort_unstable();
    let (shared, args): (Vec<Ty>, Vec<Ty>) = shared.into_iter().unzip();

    let found = collect(
        alphabet,
        copy,
        &skeleton,
        Interface { args: &args, result: own_result, is_local: true },
        watch,
    )?;
    if found.is_empty() {
        // The value's own system stays in the query, and shows the fault.
        let mut types = Types::default();
        let anything = types.param();
        return Ok(Generalised::Overloaded(
            Vec::new(),
            Signature::extract(&types, &[], anything, &[]).alone(),
        ));
    }
    Ok(Generalised::Overloaded(shared, found.into_iter().map(Arc::new).collect()))
}

fn collect(
    alphabet: &Alphabet,
    mut types: Types,
    skeleton: &Skeleton,
    interface: Interface,
    watch: &Watch,
) -> Result<Vec<Signature>, Halt> {
    // From the outside in, since the outermost pick says most about the result.
    let order = (0..skeleton.choices.len()).collect();
    let search = Search::new(Known::new(alphabet, &mut types, skeleton, watch)?, order);
    let mut collector = Collector { search, interface, found: Vec::new() };
    while collector.search.advance()? {
        let (system, owners) = collector.search.system();
        let conflict = match collector.signature(&system)? {
            Ok(signature) => collector.keep(signature)?,
            Err(refutation) => collector.search.culprits(&system, &owners, refutation),
        };
        collector.search.reject(conflict)?;
    }
    Ok(collector.found)
}

impl Interface<'_> {
    /// The result, and then the arguments.
    fn wishes(self) -> Vec<Wish> {
        let mut wishes = vec![Wish::least(self.result)];
        wishes.extend(self.args.iter().copied().map(Wish::greatest));
        if self.is_local {
            wishes.extend(self.args.iter().copied().map(Wish::least));
        }
        wishes
    }
}

impl Collector<'_> {
    fn signature(&self, system: &[Inequation]) -> Result<Decision<Signature>, Halt> {
        let Known { alphabet, watch, closure, .. } = &self.search.known;
        watch.spend(system.len())?;
        let (mut copy, mut images) =
            (Types::with_capacity(2 * system.len()), Images::over(0..closure.types.len()));
        let mut import = |ty: Ty| copy.import(closure.types, ty, &mut images);
        let kept = self
            .interface
            .wishes()
            .into_iter()
            .map(|wish| Wish { ty: import(wish.ty), ..wish })
            .collect();
        let system = system.iter().map(|pair| pair.map(&mut import)).collect();
        let typing =
            principal(alphabet, &mut copy, Principal::new(kept, Vec::new(), system), watch)?;
        Ok(typing.map(|typing| typing.signature(&copy, self.interface.args.len())))
    }

    fn is_covered(&self, narrow: &Signature) -> Result<bool, Halt> {
        let Known { alphabet, watch, .. } = self.search.known;
        for wide in &self.found {
            if covers(alphabet, [wide, narrow], self.interface.is_local, watch)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes in the signature of the present picks, and returns those of them that led to it.
    fn keep(&mut self, signature: Signature) -> Result<Conflict, Halt> {
        let direct = self.direct_bounds(&signature);
        if !self.is_covered(&signature)? {
            let Known { alphabet, watch, .. } = self.search.known;
            for old in std::mem::take(&mut self.found) {
                if !covers(alphabet, [&signature, &old], self.interface.is_local, watch)? {
                    self.found.push(old);
                }
            }
            self.found.push(signature);
            if self.found.len() > limits::SIGNATURES {
                return Err(Halt::Signatures);
            }
        }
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
        for (wish, ty) in self.interface.wishes().into_iter().zip(own) {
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
            self.interface.wishes().iter().map(|wish| (wish.ty, wish.end)).collect();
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
        let signature =
            self.signature(&[&skeleton.system[..], &bounds].concat())?.map_err(|_| Halt::Fault)?;
        Ok(self.is_covered(&signature)?.then_some(bounds))
    }
}

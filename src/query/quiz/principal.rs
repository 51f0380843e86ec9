//! Compares a reply to `infer` with the principal types.

use std::sync::Arc;

use crate::answer::Feedback;
use crate::budget;
use crate::env::{Env, Query};
use crate::solve::{self, Coverage, Principal, Wish};
use crate::types::{Alphabet, Argument, Dir, Inequation, Ty, Types, holds};
use crate::typing::Signature;
use crate::watch::{Halt, Watch};

/// The reply is `ty where bounds`, in the arena of the `query` that has these `signatures`.
pub fn compare(
    env: &Env,
    query: &mut Query,
    signatures: &[Arc<Signature>],
    ty: Ty,
    bounds: Vec<Inequation>,
    watch: &Watch,
) -> Result<Feedback, Halt> {
    let shown = signatures.iter().map(|own| as_shown(env, query, own, watch));
    let principal = shown.collect::<Result<Vec<Signature>, Halt>>()?;
    let (alphabet, types) = (query.overlay.over(env), &mut query.types);
    let written = Signature::extract(types, &[], ty, &bounds);
    let typing = Principal::new(vec![Wish::least(ty)], Vec::new(), bounds);
    let Ok(simplified) = solve::principal(alphabet, types, typing, watch)? else {
        return Ok(Feedback::NoInstance);
    };
    // The two mean the same, and either may be the one with which a proof is found.
    let reply = [written, simplified.signature(types, 0)];

    // A short look in both directions comes before a long one in either.
    for steps in [budget::SIDE_LOOK, budget::BY_HAND, budget::SIDE_QUESTION] {
        let comparison =
            Comparison { alphabet, principal: &principal, reply: &reply, steps, watch };
        if let Some(feedback) = comparison.feedback()? {
            return Ok(feedback);
        }
    }
    Ok(Feedback::Undecided)
}

/// The type of a signature as `infer` shows it: with the least type for each that has an empty interval.
fn as_shown(
    env: &Env,
    query: &mut Query,
    signature: &Signature,
    watch: &Watch,
) -> Result<Signature, Halt> {
    let (alphabet, types) = (query.overlay.over(env), &mut query.types);
    let mut images: Vec<Ty> = Vec::new();
    for own in signature.types.since(0) {
        let args: Vec<Ty> =
            signature.types.args(own).iter().map(|arg| images[arg.index()]).collect();
        let mut image = match signature.types.head(own) {
            Some(con) => types.app(con, &args),
            None => types.param(),
        };
        if let Some(least) = alphabet.end(Dir::Down)
            && has_empty_interval(alphabet, types, image, watch)?
        {
            image = types.app(least, &[]);
        }
        images.push(image);
    }
    let ty = images[signature.result.index()];
    let bounds: Vec<Inequation> =
        signature.bounds.iter().map(|pair| pair.map(|ty| images[ty.index()])).collect();
    Ok(Signature::extract(types, &[], ty, &bounds))
}

/// Whether one of the arguments of `ty` has closed ends with no type between them.
fn has_empty_interval(
    alphabet: &Alphabet,
    types: &mut Types,
    ty: Ty,
    watch: &Watch,
) -> Result<bool, Halt> {
    let mut ends = Vec::new();
    for argument in alphabet.arguments(types, ty) {
        if let Argument::Interval(floor, ceiling) = argument
            && types.is_closed(floor)
            && types.is_closed(ceiling)
        {
            ends.push(Inequation::new(floor, ceiling));
        }
    }
    Ok(holds(alphabet, types, ends, watch)?.is_err())
}

struct Comparison<'a> {
    alphabet: &'a Alphabet,
    principal: &'a [Signature],
    /// In several forms that mean the same.
    reply: &'a [Signature],
    steps: u64,
    watch: &'a Watch,
}

impl Comparison<'_> {
    /// `None` if the steps are too few for a proof and for a counterexample.
    fn feedback(&self) -> Result<Option<Feedback>, Halt> {
        let all: Vec<&Signature> = self.principal.iter().collect();
        let is_typing = self.settled(|reply| (all.clone(), reply))?;
        if is_typing == Coverage::Refuted {
            return Ok(Some(Feedback::TooGeneral));
        }
        // With overloads there may be several, and no one reply that covers them all.
        let mut covered = Vec::new();
        for narrow in self.principal {
            covered.push(self.settled(|reply| (vec![reply], narrow))?);
        }
        let are_all = |coverage: Coverage| covered.iter().all(|&own| own == coverage);
        Ok(match is_typing {
            Coverage::Proved if are_all(Coverage::Proved) => Some(Feedback::Correct),
            Coverage::Proved if covered.contains(&Coverage::Proved) => {
                let proved = covered.iter().filter(|&&own| own == Coverage::Proved);
                Some(Feedback::SomeOf { covered: proved.count(), all: covered.len() })
            }
            Coverage::Proved if are_all(Coverage::Refuted) => Some(Feedback::NotPrincipal),
            _ if are_all(Coverage::Refuted) => Some(Feedback::LacksTypes),
            _ => None,
        })
    }

    /// The coverage of the wide and the narrow side that `sides` makes of any form of the reply.
    fn settled<'s>(
        &'s self,
        sides: impl Fn(&'s Signature) -> (Vec<&'s Signature>, &'s Signature),
    ) -> Result<Coverage, Halt> {
        for (wides, narrow) in self.reply.iter().map(sides) {
            let coverage = solve::coverage(self.alphabet, &wides, narrow, self.steps, self.watch)?;
            if coverage != Coverage::Open {
                return Ok(coverage);
            }
        }
        Ok(Coverage::Open)
    }
}

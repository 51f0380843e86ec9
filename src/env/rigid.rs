//! Rigid parameters.
//!
//! A parameter that must stand for all types is made *rigid*: a new constructor takes its place,
//! between its bounds and related to nothing else. What holds of that holds of any such type.
//!
//! A fact cannot have `List(nat)` as its lower side. So above that bound, the parameter becomes
//! `R(nat)`, for a new constructor R with `List ≤ R`. Only what is below `List(nat)` is below that.

use super::claim::Barrier;
use super::declarations::Env;
use super::overlay::Overlay;
use crate::types::{Alphabet, Con, Fact, Inequation, Substitution, Ty, Types};
use crate::typing::Name;
use crate::watch::Watch;

#[derive(Default)]
pub struct Rigid {
    /// Each parameter with its constructor.
    pub constructors: Vec<(Ty, Con)>,
    /// The substitution that puts those in.
    pub fixing: Substitution,
}

impl Rigid {
    /// Adds to `overlay` a constructor for each of `params`, and their `bounds` as facts.
    pub fn new(
        env: &Env,
        overlay: &mut Overlay,
        types: &mut Types,
        params: &[(Ty, Name)],
        bounds: &[Inequation],
        watch: &Watch,
    ) -> Result<Self, Barrier> {
        if params.is_empty() && bounds.is_empty() {
            return Ok(Self::default());
        }
        let alphabet = overlay.extend(env);
        let mut constructors = Vec::new();
        let mut values: Vec<(Ty, Ty)> = Vec::new();
        let mut compound: Vec<(usize, Con)> = Vec::new();
        for (param, name) in params {
            let below = bounds
                .iter()
                .position(|pair| pair.high == *param && !types.args(pair.low).is_empty());
            let head = below.and_then(|at| types.head(bounds[at].low));
            let con = alphabet.add(
                name,
                head.map_or_else(Vec::new, |head| alphabet.written_variance(head).to_vec()),
            );
            constructors.push((*param, con));
            match below {
                Some(at) => compound.push((at, con)),
                None => values.push((*param, types.app(con, &[]))),
            }
        }
        for &(at, con) in &compound {
            let low = values.iter().copied().collect::<Substitution>().apply(types, bounds[at].low);
            if !types.is_closed(low) {
                return Err(Barrier::BoundForm(at));
            }
            let args = types.args(low).to_vec();
            values.push((bounds[at].high, types.app(con, &args)));
        }

        let mut fixing: Substitution = values.into_iter().collect();
        let mut facts = Vec::new();
        for (at, &written) in bounds.iter().enumerate() {
            let pair = written.map(|ty| fixing.apply(types, ty));
            let Some((low, high)) = types.head(pair.low).zip(types.head(pair.high)) else {
                continue;
            };
            let is_lower_bound = types.is_param(written.high)
                && (types.args(written.low).is_empty()
                    || compound.iter().any(|&(own, _)| own == at));
            if types.is_param(written.low) {
                let own: Vec<Ty> = (0..alphabet.arity(low)).map(|_| types.param()).collect();
                facts.push((at, [low, high], Fact::new(types, &own, pair.high)));
            } else if !is_lower_bound {
                return Err(Barrier::BoundForm(at));
            } else if !alphabet.holds_by_end(types, pair) {
                let is_positional = !types.args(pair.low).is_empty();
                facts.push((
                    at,
                    [low, high],
                    if is_positional { Fact::ByPosition } else { Fact::new(types, &[], pair.high) },
                ));
            }
        }
        assume(alphabet, facts, watch)?;
        Ok(Self { constructors, fixing })
    }
}

/// Each fact comes with the number of its bound.
fn assume(
    alphabet: &mut Alphabet,
    facts: Vec<(usize, [Con; 2], Fact)>,
    watch: &Watch,
) -> Result<(), Barrier> {
    // A later bound may be what makes the ways of an earlier one agree, so all are added first.
    let mut added = Vec::new();
    for (at, [low, high], fact) in facts {
        match alphabet.merge([low, high], fact) {
            Ok(None) => {}
            Ok(Some(fact)) => {
                alphabet.set_fact(low, high, Some(fact));
                added.push((at, low, high));
            }
            Err(violation) => {
                return Err(Barrier::BadBound(at, violation, Box::new(alphabet.clone())));
            }
        }
    }
    for (at, low, high) in added.into_iter().rev() {
        if let Err(violation) = alphabet.check_fact(low, high, watch) {
            return Err(Barrier::BadBound(at, violation, Box::new(alphabet.clone())));
        }
    }
    Ok(())
}

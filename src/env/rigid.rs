//! Rigid parameters.
//!
//! A parameter that must stand for all types is made *rigid*: a new constructor takes its place,
//! between its bounds and related to nothing else. What holds of that holds of any such type.
//!
//! The constructor takes over the arguments of the parameter's lower bounds, and makes just that one
//! type (`types/sole.rs`). So does that of each parameter above it: under `list(nat) ≤ 'a ≤ 'b`, a
//! constructor with no arguments for `'b` would be above every list.

use rustc_hash::FxHashMap;

use super::claim::Barrier;
use super::declarations::Env;
use super::overlay::Overlay;
use crate::types::Nature;
use crate::types::{Alphabet, Con, Fact, Inequation, Substitution, Ty, Types, Violation};
use crate::typing::Name;
use crate::watch::Watch;

#[derive(Default)]
pub struct Rigid {
    /// Each parameter with its constructor.
    pub constructors: Vec<(Ty, Con)>,
    /// The substitution that puts those in.
    pub fixing: Substitution,
}

/// For each parameter, the numbers of the bounds that put a type with arguments below it, directly or
/// through other parameters.
type Floors = FxHashMap<Ty, Vec<usize>>;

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
        let (alphabet, floors) = (overlay.extend(env), floors(types, bounds, watch)?);
        let mut constructors = Vec::new();
        for (param, name) in params {
            let mut variance = Vec::new();
            for &at in floors.get(param).into_iter().flatten() {
                let head = types.head(bounds[at].low);
                variance.extend(head.map_or(&[][..], |head| alphabet.variance(head)));
            }
            constructors.push((*param, alphabet.add_as(name, Nature::Rigid, variance)));
        }
        let mut fixing = values(alphabet, types, &constructors, bounds, &floors)?;

        let mut facts = Vec::new();
        for (at, &written) in bounds.iter().enumerate() {
            if !written.sides().iter().any(|&side| types.is_param(side)) {
                return Err(Barrier::BoundForm(at));
            }
            let pair = written.map(|ty| fixing.apply(types, ty));
            let Some((low, high)) = types.head(pair.low).zip(types.head(pair.high)) else {
                continue;
            };
            if types.is_param(written.low) || !alphabet.holds_by_end(types, pair) {
                facts.push((at, [low, high], fact(types, bounds, &floors, at, pair)));
            }
        }
        assume(alphabet, facts, watch)?;
        Ok(Self { constructors, fixing })
    }
}

fn floors(types: &Types, bounds: &[Inequation], watch: &Watch) -> Result<Floors, Barrier> {
    let mut floors = Floors::default();
    for (at, bound) in bounds.iter().enumerate() {
        if types.args(bound.low).is_empty() {
            continue;
        }
        let mut above = vec![bound.high];
        while let Some(ty) = above.pop() {
            if types.is_param(ty) && floors.get(&ty).is_none_or(|own| own.last() != Some(&at)) {
                watch.spend(bounds.len())?;
                floors.entry(ty).or_default().push(at);
                above.extend(bounds.iter().filter(|pair| pair.low == ty).map(|pair| pair.high));
            }
        }
    }
    Ok(floors)
}

/// The type of each parameter. Its arguments may have other parameters in them, but not itself.
fn values(
    alphabet: &mut Alphabet,
    types: &mut Types,
    constructors: &[(Ty, Con)],
    bounds: &[Inequation],
    floors: &Floors,
) -> Result<Substitution, Barrier> {
    let mut values: Vec<(Ty, Ty)> = Vec::new();
    let mut waiting = constructors.to_vec();
    while let Some(&(first, _)) = waiting.first() {
        let (mut known, count) = (Substitution::from_iter(values.iter().copied()), values.len());
        for (param, con) in std::mem::take(&mut waiting) {
            let mut args = Vec::new();
            for &at in floors.get(&param).into_iter().flatten() {
                let floor = known.apply(types, bounds[at].low);
                args.extend(types.args(floor));
            }
            if !args.iter().all(|&arg| types.is_closed(arg)) {
                waiting.push((param, con));
                continue;
            }
            let value = types.app(con, &args);
            if !args.is_empty() {
                alphabet.sole.add(types, value);
            }
            values.push((param, value));
        }
        if values.len() == count {
            return Err(Barrier::BoundForm(floors[&first][0]));
        }
    }
    Ok(values.into_iter().collect())
}

/// The fact for the bound with number `at`, which is `pair` once the parameters are fixed.
fn fact(
    types: &mut Types,
    bounds: &[Inequation],
    floors: &Floors,
    at: usize,
    pair: Inequation,
) -> Fact {
    let own: Vec<Ty> = (0..types.args(pair.low).len()).map(|_| types.param()).collect();
    let written = bounds[at];
    let (Some(high), Some(above)) = (types.head(pair.high), floors.get(&written.high)) else {
        return Fact::new(types, &own, pair.high);
    };
    // The lower side hands on the arguments that it has, and the others are the parameter's own.
    let handed = floors.get(&written.low).map_or(std::slice::from_ref(&at), Vec::as_slice);
    let (mut args, mut rest, mut start) = (types.args(pair.high).to_vec(), &own[..], 0);
    for floor in above {
        let width = types.args(bounds[*floor].low).len();
        if handed.contains(floor) {
            args[start..start + width].copy_from_slice(&rest[..width]);
            rest = &rest[width..];
        }
        start += width;
    }
    let supertype = types.app(high, &args);
    Fact::new(types, &own, supertype)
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
                return Err(refusal(alphabet, at, [low, high], violation));
            }
        }
    }
    for (at, low, high) in added.into_iter().rev() {
        if let Err(violation) = alphabet.check_fact(low, high, watch) {
            return Err(refusal(alphabet, at, [low, high], violation));
        }
    }
    Ok(())
}

fn refusal(alphabet: &Alphabet, at: usize, fact: [Con; 2], violation: Violation) -> Barrier {
    // The facts of such a parameter speak of all arguments, so the rule that they break would mislead.
    if fact.iter().any(|&con| alphabet.sole.has(con)) && !matches!(violation, Violation::Halted(_))
    {
        Barrier::BoundForm(at)
    } else {
        Barrier::BadBound(at, violation, Box::new(alphabet.clone()))
    }
}

//! Whether one signature *covers* another: whether it types every use that the other does.

use crate::budget;
use crate::solve::decide::solve;
use crate::solve::outcome::{Outcome, Wishes};
use crate::types::{Alphabet, Inequation, Ty, Types, holds};
use crate::typing::Signature;
use crate::watch::{Halt, Watch};

/// True is a proof. False may also mean that none was found, which only leaves a needless signature.
/// If `is_local`, the arguments must be equal, as those of a `let`'s options are.
pub fn covers(
    alphabet: &Alphabet,
    [wide, narrow]: [&Signature; 2],
    is_local: bool,
    watch: &Watch,
) -> Result<bool, Halt> {
    watch.spend(wide.types.len() + narrow.types.len())?;
    // First with the parameters matched by their order, which needs no search.
    let mut types = Types::default();
    let params: Vec<Ty> = narrow.params.iter().map(|_| types.param()).collect();
    let (mut goals, assumed) = demands(&mut types, [wide, narrow], [&params, &params], is_local);
    goals.retain(|goal| !assumed.contains(goal));
    if holds(alphabet, &mut types, goals, watch)?.is_ok() {
        return Ok(true);
    } else if wide.params.is_empty() {
        return Ok(false);
    }

    // Then with those of `narrow` rigid, and its bounds set aside.
    let (mut types, mut extended) = (Types::default(), alphabet.clone());
    let rigid: Vec<Ty> = narrow
        .params
        .iter()
        .map(|(_, name)| types.app(extended.add(name, Vec::new()), &[]))
        .collect();
    let (goals, _) = demands(&mut types, [wide, narrow], [&[], &rigid], is_local);
    let decide = || solve(&extended, &mut types, &goals, &Wishes::default(), watch);
    Ok(matches!(watch.within(budget::SIDE_LOOK, decide)?, Some(Outcome::Solved(_))))
}

/// What the first signature must meet to stand in for the second, and what the second takes for granted.
fn demands(
    types: &mut Types,
    signatures: [&Signature; 2],
    params: [&[Ty]; 2],
    is_local: bool,
) -> (Vec<Inequation>, Vec<Inequation>) {
    let [(wide_args, wide_result, mut goals), (args, result, assumed)] = [0, 1].map(|at| {
        let (signature, mut images) = (signatures[at], Vec::new());
        signature.instantiate(types, params[at].iter().copied(), &mut images);
        let image = |ty: Ty| images[ty.index()];
        let args: Vec<Ty> = signature.args.iter().copied().map(image).collect();
        let bounds: Vec<Inequation> = signature.bounds.iter().map(|pair| pair.map(image)).collect();
        (args, image(signature.result), bounds)
    });
    goals.push(Inequation::new(wide_result, result));
    for (arg, wide_arg) in args.into_iter().zip(wide_args) {
        goals.push(Inequation::new(arg, wide_arg));
        if is_local {
            goals.push(Inequation::new(wide_arg, arg));
        }
    }
    (goals, assumed)
}

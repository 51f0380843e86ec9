//! Whether one system occurs in another, with its parameters renamed one to one.

use smallvec::SmallVec;

use crate::budget;
use crate::types::{Inequation, Ty, Types};
use crate::watch::Halt;

/// Whether there is such a renaming that keeps the `fixed` parameters.
pub fn occurs_renamed(
    types: &Types,
    small: &[Inequation],
    large: &[Inequation],
    fixed: &[Ty],
) -> Result<bool, Halt> {
    let mut steps = budget::RENAMING;
    let found = embeds(types, small, large, fixed, &mut steps);
    if found || steps > 0 { Ok(found) } else { Err(Halt::Budget) }
}

/// Looks for one while `steps` last; false may only mean that they ran out.
pub fn embeds(
    types: &Types,
    small: &[Inequation],
    large: &[Inequation],
    fixed: &[Ty],
    steps: &mut usize,
) -> bool {
    let mut renaming: Vec<(Ty, Ty)> = fixed.iter().map(|&param| (param, param)).collect();
    // For each inequation matched so far: its match, and the renaming's length before it.
    let mut chosen: Vec<(usize, usize)> = Vec::new();
    let mut next = 0;
    while chosen.len() < small.len() && small.len() <= large.len() && *steps > 0 {
        let before = renaming.len();
        match large.get(next) {
            Some(&pair) if extend(types, [small[chosen.len()], pair], &mut renaming, steps) => {
                chosen.push((std::mem::take(&mut next), before));
            }
            Some(_) => {
                renaming.truncate(before);
                next += 1;
            }
            None => {
                let Some((last, before)) = chosen.pop() else { return false };
                renaming.truncate(before);
                next = last + 1;
            }
        }
    }
    chosen.len() == small.len()
}

/// Extends `renaming` so that it turns the first inequation into the second.
fn extend(
    types: &Types,
    [from, to]: [Inequation; 2],
    renaming: &mut Vec<(Ty, Ty)>,
    steps: &mut usize,
) -> bool {
    let mut stack: SmallVec<[(Ty, Ty); 8]> = from.sides().into_iter().zip(to.sides()).collect();
    while let Some((from, to)) = stack.pop() {
        *steps = steps.saturating_sub(1);
        if *steps == 0 || types.head(from) != types.head(to) {
            return false;
        }
        stack.extend(types.args(from).iter().copied().zip(types.args(to).iter().copied()));
        if types.is_param(from) {
            match renaming.iter().find(|known| known.0 == from || known.1 == to) {
                Some(&known) if known != (from, to) => return false,
                Some(_) => {}
                None => renaming.push((from, to)),
            }
        }
    }
    true
}

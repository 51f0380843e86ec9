//! Wildcards in the types of variables, each replaced by a rigid type: a *captured* one.
//!
//! The variable of a `fun` has another value at each call, and so its wildcard may hide another type.
//! A type that is captured from it is therefore *confined* to that `fun`. From outside, its body is
//! known only by signatures that do not mention the type.

use rustc_hash::FxHashMap;

use super::signature::Signature;
use super::term::SubtermId;
use crate::types::{Alphabet, Dir, Enclosure, Ends, Images, Inequation, Ty, Types};

/// What is captured in a term.
#[derive(Clone, Default)]
pub struct Captures {
    /// The floor and the ceiling of each captured type.
    pub ends: Ends,
    /// For each use of a variable: its type with wildcards, and with captured types in their place.
    pub uses: FxHashMap<SubtermId, [Ty; 2]>,
    /// For each `fun`, the part of `ends` that is confined to it.
    pub confined: FxHashMap<SubtermId, Ends>,
}

impl Signature {
    /// A signature that mentions none of the captured types, and types no more than this one does
    /// whatever those are. `ends` are in the arena `from`. If `is_exact`, each use must have the very
    /// types of the arguments. `None` if the order lacks an end.
    pub fn without_captures(
        &self,
        alphabet: &Alphabet,
        (from, ends): (&Types, &Ends),
        is_exact: bool,
    ) -> Option<Self> {
        let (mut types, mut images) = (self.types.clone(), Images::default());
        let mut import = |ty: Ty| types.import(from, ty, &mut images);
        let ends: Ends = ends.iter().map(|(&ty, own)| (import(ty), own.map(&mut import))).collect();
        let mut enclosure = Enclosure::new(alphabet, &mut types, &ends)?;

        let mut bounds: Vec<Inequation> = self.bounds.clone();
        let mut args = Vec::new();
        for &arg in &self.args {
            let lowered = enclosure.beyond(&mut types, arg, Dir::Down);
            if is_exact && lowered != arg {
                bounds.push(Inequation::new(arg, arg));
            }
            args.push(lowered);
        }
        for bound in &mut bounds {
            *bound = enclosure.implying(&mut types, *bound);
        }
        bounds.retain(|&bound| bound.low != bound.high && !alphabet.holds_by_end(&types, bound));
        let result = enclosure.beyond(&mut types, self.result, Dir::Up);
        let relies_on = self.relies_on.iter().copied();
        let is_captured = |con| ends.keys().any(|&ty| types.head(ty) == Some(con));
        let relies_on = relies_on.filter(|&con| !is_captured(con)).collect();
        Some(Self { relies_on, ..Self::extract(&types, &args, result, &bounds) })
    }
}

//! The value restriction, as Jacques Garrigue relaxed it in "Relaxing the Value Restriction".

use rustc_hash::FxHashSet;

use super::facts::Facts;
use super::{Ty, Types, Variance};

impl Facts {
    /// The *weak* parameters of a computed value with the types `roots`: those that stand anywhere inside an
    /// argument that is not covariant. The value may hold a reference to such a type, so each has one value for
    /// all uses.
    pub fn weak_params(&self, types: &Types, roots: impl IntoIterator<Item = Ty>) -> Vec<Ty> {
        let (mut stack, mut guarded): (Vec<Ty>, Vec<Ty>) =
            (roots.into_iter().collect(), Vec::new());
        let mut seen = FxHashSet::default();
        while let Some(ty) = stack.pop() {
            let Some(con) = types.head(ty) else { continue };
            if types.is_closed(ty) || !seen.insert(ty) {
                continue;
            }
            for (&arg, &variance) in types.args(ty).iter().zip(self.variance(con)) {
                if variance == Variance::Co { stack.push(arg) } else { guarded.push(arg) }
            }
        }
        let mut weak = types.parts(guarded);
        weak.retain(|&part| types.is_param(part));
        weak
    }
}

//! Signatures σ₁ × … × σₙ → τ, each in an arena of its own so that it can be renamed apart.

use smallvec::SmallVec;

use crate::types::{Con, Ty, Types};

#[derive(Debug)]
pub struct Signature {
    pub types: Types,
    pub args: Vec<Ty>,
    pub result: Ty,
    /// The parameters with the user's names, in order of creation.
    pub params: Vec<(Ty, String)>,
}

impl Signature {
    /// Copies the signature into `target`, with the given types for its parameters. Afterwards
    /// `images[ty.index()]` is the copy of `ty`.
    pub fn instantiate(
        &self,
        target: &mut Types,
        mut params: impl Iterator<Item = Ty>,
        images: &mut Vec<Ty>,
    ) {
        images.clear();
        for ty in self.types.since(0) {
            let args: SmallVec<[Ty; 4]> =
                self.types.args(ty).iter().map(|arg| images[arg.index()]).collect();
            images.push(match self.types.head(ty) {
                Some(con) => target.app(con, &args),
                None => params.next().unwrap_or_else(|| target.param()),
            });
        }
    }

    pub fn mentions(&self, con: Con) -> bool {
        self.types.since(0).any(|ty| self.types.head(ty) == Some(con))
    }
}

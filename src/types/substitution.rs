//! Parameter substitutions.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Inequation, Ty, Types};

/// A substitution Θ. It remembers what it was applied to, so a shared part is rewritten once.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    /// The images of the types with small ids, after `prepare_for`.
    dense: Vec<Option<Ty>>,
    sparse: FxHashMap<Ty, Ty>,
}

impl FromIterator<(Ty, Ty)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Ty, Ty)>>(pairs: I) -> Self {
        Self { dense: Vec::new(), sparse: pairs.into_iter().collect() }
    }
}

impl Substitution {
    /// Θ(α) for a parameter α.
    pub fn of(&self, param: Ty) -> Ty {
        self.image(param).unwrap_or(param)
    }

    fn image(&self, ty: Ty) -> Option<Ty> {
        self.dense.get(ty.index()).copied().unwrap_or_else(|| self.sparse_image(ty))
    }

    // Inlined, its probing is hoisted into every turn of `apply_through`, at several times the cost.
    #[inline(never)]
    fn sparse_image(&self, ty: Ty) -> Option<Ty> {
        self.sparse.get(&ty).copied()
    }

    fn remember(&mut self, ty: Ty, image: Ty) {
        match self.dense.get_mut(ty.index()) {
            Some(slot) => *slot = Some(image),
            None => _ = self.sparse.insert(ty, image),
        }
    }

    /// Makes applying Θ to most of `types` several times as fast.
    pub fn prepare_for(&mut self, types: &Types) {
        self.dense.resize(types.len(), None);
        std::mem::take(&mut self.sparse)
            .into_iter()
            .for_each(|(ty, image)| self.remember(ty, image));
    }

    /// τΘ.
    pub fn apply(&mut self, types: &mut Types, ty: Ty) -> Ty {
        self.apply_through(types, ty, |_| None)
    }

    pub fn apply_all(&mut self, types: &mut Types, system: &[Inequation]) -> Vec<Inequation> {
        system.iter().map(|inequation| inequation.map(|ty| self.apply(types, ty))).collect()
    }

    /// τΘ after following `binding` as far as it goes; Θ is extended by what that yields.
    /// The bindings must have no cycle.
    pub fn apply_through(
        &mut self,
        types: &mut Types,
        root: Ty,
        binding: impl Fn(Ty) -> Option<Ty>,
    ) -> Ty {
        if let Some(image) = self.image(root) {
            return image;
        }
        let mut stack: SmallVec<[Ty; 16]> = SmallVec::from_slice(&[root]);
        let mut args: SmallVec<[Ty; 4]> = SmallVec::new();
        let mut last = root;
        while let Some(&ty) = stack.last() {
            let known = |ty: Ty| if types.is_closed(ty) { Some(ty) } else { self.image(ty) };
            if let Some(image) = known(ty) {
                last = image;
                stack.pop();
                continue;
            }
            let waiting = stack.len();
            args.clear();
            let bound = binding(ty);
            for &part in if bound.is_some() { bound.as_slice() } else { types.args(ty) } {
                match known(part) {
                    Some(image) => args.push(image),
                    None => stack.push(part),
                }
            }
            if stack.len() == waiting {
                last = match types.head(ty) {
                    Some(con) => types.app(con, &args),
                    None => args.first().copied().unwrap_or(ty),
                };
                self.remember(ty, last);
                stack.pop();
            }
        }
        last
    }
}

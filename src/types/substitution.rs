//! Parameter substitutions.

use smallvec::SmallVec;

use super::{Images, Inequation, Ty, Types};

/// A substitution Θ. It remembers what it was applied to, so a shared part is rewritten once.
#[derive(Clone, Debug, Default)]
pub struct Substitution(Images);

impl FromIterator<(Ty, Ty)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Ty, Ty)>>(pairs: I) -> Self {
        Self(pairs.into_iter().collect())
    }
}

impl Substitution {
    /// Θ(α) for a parameter α.
    pub fn of(&self, param: Ty) -> Ty {
        self.0.get(param).unwrap_or(param)
    }

    /// Makes applying Θ to most of `types` several times as fast.
    pub fn prepare_for(&mut self, types: &Types) {
        let known = std::mem::replace(&mut self.0, Images::over(0..types.len()));
        self.0.extend(known.iter());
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
    #[inline]
    pub fn apply_through(
        &mut self,
        types: &mut Types,
        root: Ty,
        binding: impl Fn(Ty) -> Option<Ty>,
    ) -> Ty {
        match self.0.get(root) {
            Some(image) => image,
            None if types.is_closed(root) => root,
            None => self.rewrite(types, root, binding),
        }
    }

    fn rewrite(&mut self, types: &mut Types, root: Ty, binding: impl Fn(Ty) -> Option<Ty>) -> Ty {
        // Most are parameters that stay, or that are bound to a type whose image is known.
        if types.is_param(root)
            && let Some(image) = binding(root).map_or(Some(root), |bound| self.0.get(bound))
        {
            self.0.insert(root, image);
            return image;
        }
        let mut stack: SmallVec<[Ty; 16]> = SmallVec::from_slice(&[root]);
        let mut args: SmallVec<[Ty; 4]> = SmallVec::new();
        let mut last = root;
        while let Some(&ty) = stack.last() {
            let known = |ty: Ty| if types.is_closed(ty) { Some(ty) } else { self.0.get(ty) };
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
                self.0.insert(ty, last);
                stack.pop();
            }
        }
        last
    }
}

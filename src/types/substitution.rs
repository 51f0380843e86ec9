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
        match self.at_once(types, root, &binding) {
            Some(image) => image,
            None => self.rewrite(types, root, &binding),
        }
    }

    /// The image of `ty`, if it takes no walk. Most types are parameters that stay, or that are
    /// bound to a type whose image is known.
    #[inline(always)]
    fn at_once(
        &mut self,
        types: &Types,
        ty: Ty,
        binding: &impl Fn(Ty) -> Option<Ty>,
    ) -> Option<Ty> {
        if let Some(image) = self.0.get(ty) {
            return Some(image);
        } else if !types.is_param(ty) {
            return types.is_closed(ty).then_some(ty);
        }
        let image = match binding(ty) {
            Some(bound) if types.is_closed(bound) => bound,
            Some(bound) => self.0.get(bound)?,
            None => ty,
        };
        self.0.insert(ty, image);
        Some(image)
    }

    fn rewrite(&mut self, types: &mut Types, root: Ty, binding: &impl Fn(Ty) -> Option<Ty>) -> Ty {
        let mut stack: SmallVec<[Ty; 16]> = SmallVec::new();
        let mut args: SmallVec<[Ty; 4]> = SmallVec::new();
        let mut last = root;
        stack.push(root);
        while let Some(&ty) = stack.last() {
            let (bound, waiting) = (binding(ty), stack.len());
            args.clear();
            for &part in if bound.is_some() { bound.as_slice() } else { types.args(ty) } {
                match self.at_once(types, part, binding) {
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

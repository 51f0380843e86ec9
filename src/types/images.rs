//! What a walk over types has made of each.

use std::ops::{Index, Range};

use rustc_hash::FxHashMap;

use super::Ty;

/// A map from types to types. One range of ids can be kept in a table, which is several times as
/// fast, and pays when most of the range is visited.
#[derive(Clone, Debug, Default)]
pub struct Images {
    first: usize,
    dense: Vec<Option<Ty>>,
    sparse: FxHashMap<Ty, Ty>,
}

impl Images {
    /// An empty map with a table for `ids`.
    pub fn over(ids: Range<usize>) -> Self {
        Self { first: ids.start, dense: vec![None; ids.len()], sparse: FxHashMap::default() }
    }

    #[inline]
    pub fn get(&self, ty: Ty) -> Option<Ty> {
        let place = ty.index().wrapping_sub(self.first);
        self.dense.get(place).copied().unwrap_or_else(|| self.get_sparse(ty))
    }

    // Inlined, its probing is hoisted into every turn of a walk, at several times the cost.
    #[inline(never)]
    fn get_sparse(&self, ty: Ty) -> Option<Ty> {
        self.sparse.get(&ty).copied()
    }

    #[inline]
    pub fn insert(&mut self, ty: Ty, image: Ty) {
        match self.dense.get_mut(ty.index().wrapping_sub(self.first)) {
            Some(slot) => *slot = Some(image),
            None => _ = self.sparse.insert(ty, image),
        }
    }

    /// Each type with its image, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (Ty, Ty)> + '_ {
        let dense = (self.first..).zip(&self.dense);
        let dense = dense.filter_map(|(id, &image)| Some((Ty::new(id), image?)));
        dense.chain(self.sparse.iter().map(|(&ty, &image)| (ty, image)))
    }
}

/// The image of a type that has one.
impl Index<&Ty> for Images {
    type Output = Ty;

    fn index(&self, ty: &Ty) -> &Ty {
        let dense = self.dense.get(ty.index().wrapping_sub(self.first));
        dense.and_then(Option::as_ref).unwrap_or_else(|| &self.sparse[ty])
    }
}

impl Extend<(Ty, Ty)> for Images {
    fn extend<I: IntoIterator<Item = (Ty, Ty)>>(&mut self, pairs: I) {
        for (ty, image) in pairs {
            self.insert(ty, image);
        }
    }
}

impl FromIterator<(Ty, Ty)> for Images {
    fn from_iter<I: IntoIterator<Item = (Ty, Ty)>>(pairs: I) -> Self {
        Self { sparse: pairs.into_iter().collect(), ..Self::default() }
    }
}

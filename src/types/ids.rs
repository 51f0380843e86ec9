//! Types by their ids, and inequations between them.

use super::{Dir, Sense};

index_vec::define_index_type! {
    /// A type in some arena. Its arguments have smaller ids than it has.
    pub struct Ty = u32;
    DISABLE_MAX_INDEX_CHECK = true;
}

/// The type inequation `low ⪯ high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Inequation {
    pub low: Ty,
    pub high: Ty,
}

impl Inequation {
    pub fn new(low: Ty, high: Ty) -> Self {
        Self { low, high }
    }

    /// The inequation that makes `bound` a bound of `ty` in direction `dir`.
    pub fn bounding(ty: Ty, dir: Dir, bound: Ty) -> Self {
        Self::new(ty, bound).under(Sense::between(Dir::Up, dir))
    }

    pub fn converse(self) -> Self {
        Self::new(self.high, self.low)
    }

    pub fn under(self, sense: Sense) -> Self {
        if sense == Sense::Same { self } else { self.converse() }
    }

    /// `low = high`, as two inequations.
    pub fn both_ways(self) -> [Self; 2] {
        [self, self.converse()]
    }

    pub fn sides(self) -> [Ty; 2] {
        [self.low, self.high]
    }

    pub fn side(self, dir: Dir) -> Ty {
        self.sides()[dir as usize]
    }

    pub fn map(self, mut change: impl FnMut(Ty) -> Ty) -> Self {
        Self::new(change(self.low), change(self.high))
    }
}

//! Constructors that make only one type.
//!
//! A fact cannot have `list(nat)` as its lower side. So a rigid parameter above that bound is
//! `R(nat)`, for a new constructor R with `list ≤ R`: only what is below `list(nat)` is below that.
//! But the parameter is one type, and `R(int)` stands for none. `R(nat)` is the *sole* type of R,
//! and any other type with that head is a *stray*, which no solution may contain.

use super::arena::Types;
use super::constructor::Con;
use super::ids::Ty;
use super::images::Images;

#[derive(Clone, Debug, Default)]
pub struct SoleTypes {
    types: Types,
    all: Vec<(Con, Ty)>,
}

impl SoleTypes {
    /// Makes the closed type `ty` the only one with its head.
    pub fn add(&mut self, types: &Types, ty: Ty) {
        if let Some(con) = types.head(ty) {
            self.all.push((con, self.types.import(types, ty, &mut Images::default())));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Whether `con` makes only one type.
    pub fn has(&self, con: Con) -> bool {
        self.all.iter().any(|&(own, _)| own == con)
    }

    pub fn of(&self, types: &mut Types, con: Con) -> Option<Ty> {
        let &(_, ty) = self.all.iter().find(|&&(own, _)| own == con)?;
        Some(types.import(&self.types, ty, &mut Images::default()))
    }

    pub fn is_stray(&self, types: &mut Types, ty: Ty) -> bool {
        types.head(ty).and_then(|con| self.of(types, con)).is_some_and(|sole| sole != ty)
    }
}

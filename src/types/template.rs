//! The right side of a fact K('a, …) ≤ L(…) that does not match by position.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Con, Ty, Types, Variance};

/// A supertype of K, in an arena whose first `arity` types are K's parameters. Any other parameter
/// is an *any type*: every type fits there.
#[derive(Debug)]
pub struct Template {
    pub types: Types,
    pub arity: usize,
    pub supertype: Ty,
}

/// How one constructor is declared to be below another.
#[derive(Clone, Debug)]
pub enum Fact {
    ByPosition,
    Templated(Arc<Template>),
}

impl Fact {
    /// The fact that puts a constructor with the parameters `own` below `supertype`.
    pub fn new(types: &Types, own: &[Ty], supertype: Ty) -> Self {
        let matches = |(at, &arg): (usize, &Ty)| match own.get(at) {
            Some(&param) => arg == param,
            None => types.is_param(arg) && !own.contains(&arg),
        };
        if types.args(supertype).iter().enumerate().all(matches) {
            return Self::ByPosition;
        }
        let mut copy = Types::default();
        let mut images = own.iter().map(|&param| (param, copy.param())).collect();
        let supertype = copy.import(types, supertype, &mut images);
        Self::Templated(Arc::new(Template { types: copy, arity: own.len(), supertype }))
    }
}

impl Template {
    /// The supertype of K(`args`), with a new parameter for each any type.
    pub fn instantiate(&self, target: &mut Types, args: &[Ty]) -> Ty {
        let mut images = self.types.since(0).zip(args.iter().copied()).collect();
        target.import(&self.types, self.supertype, &mut images)
    }

    pub fn has_any_type(&self) -> bool {
        self.types.since(self.arity).any(|ty| self.types.is_param(ty))
    }

    /// Each occurrence of one of K's parameters: its number, and the variance of the place.
    pub fn places<'v>(&self, variance: impl Fn(Con) -> &'v [Variance]) -> Vec<(usize, Variance)> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = vec![(self.supertype, Variance::Co)];
        while let Some((ty, place)) = stack.pop() {
            match self.types.head(ty) {
                _ if !seen.insert((ty, place)) => {}
                None => {
                    if ty.index() < self.arity {
                        found.push((ty.index(), place));
                    }
                }
                Some(con) => {
                    let inner = variance(con).iter().map(|&inner| place.then(inner));
                    stack.extend(self.types.args(ty).iter().copied().zip(inner));
                }
            }
        }
        found
    }

    /// The constructors inside the supertype's arguments.
    pub fn mentions(&self) -> impl Iterator<Item = Con> + '_ {
        let inner = self.types.since(0).filter(|&ty| ty != self.supertype);
        inner.filter_map(|ty| self.types.head(ty))
    }
}

//! What is asked of a solver besides a verdict, and what it answers.

use crate::types::{Dir, Substitution, Ty};

#[derive(Clone, Debug)]
pub enum Outcome {
    Solved(Solution),
    Refuted(Refutation),
}

/// What a procedure found, or how it refuted the system.
pub type Decision<T> = Result<T, Refutation>;

/// A value for each parameter. A parameter inside a value means "anything".
pub type Values = Vec<(Ty, Ty)>;

#[derive(Clone, Debug)]
pub struct Solution {
    pub theta: Substitution,
    pub leastness: Leastness,
}

/// What is known about whether the term's type is least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leastness {
    /// It is if any is, or that was not asked for.
    Settled,
    /// The same, but some head was one of several minimal ones.
    Tied,
    /// The search was given up.
    CutShort,
}

/// How a system was refuted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refutation {
    /// The heads conflict at some finite depth.
    Clash,
    /// Every way to go on leads round a loop that no finite type can leave.
    Loop,
}

/// A *wish*: a type that should come out as far toward `end` as it can.
#[derive(Clone, Copy, Debug)]
pub struct Wish {
    pub ty: Ty,
    pub end: Dir,
}

impl Wish {
    pub fn least(ty: Ty) -> Self {
        Self { ty, end: Dir::Down }
    }

    pub fn greatest(ty: Ty) -> Self {
        Self { ty, end: Dir::Up }
    }
}

/// How small the type of a term must be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Aim {
    #[default]
    CloseToBounds,
    Least,
}

/// Which solution to prefer.
#[derive(Clone, Debug, Default)]
pub struct Wishes {
    /// The type of the term, which should be small.
    pub result: Option<Ty>,
    pub aim: Aim,

    pub others: Vec<Wish>,
}

impl Wishes {
    pub fn map(&self, mut change: impl FnMut(Ty) -> Ty) -> Self {
        let others = self.others.iter().map(|wish| Wish { ty: change(wish.ty), ..*wish }).collect();
        Self { result: self.result.map(change), others, ..*self }
    }

    pub fn all(&self) -> impl Iterator<Item = Wish> + '_ {
        self.result.map(Wish::least).into_iter().chain(self.others.iter().copied())
    }
}

//! Definition 3 as it is stated: every way up the declared facts is tried.

use crate::types::{Alphabet, Con, Dir, Ty, Types, Variance};

#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    Param(Ty),
    /// An argument that a fact leaves open.
    Any,
    /// A type of which only bounds are known, by its number.
    Unknown(usize),
    App(Con, Vec<Tree>),
}

pub fn tree(types: &Types, ty: Ty, param: &dyn Fn(Ty) -> Tree) -> Tree {
    let args = || types.args(ty).iter().map(|&arg| tree(types, arg, param)).collect();
    types.head(ty).map_or_else(|| param(ty), |con| Tree::App(con, args()))
}

pub struct Subtyping<'a> {
    pub alphabet: &'a Alphabet,
    /// The lower and the upper bounds of each unknown type.
    pub unknowns: Vec<[Vec<Tree>; 2]>,
    /// The goals that may still be tried. Once it is 0, no answer means anything.
    pub fuel: u64,
    /// The goals that are being proved. One that needs itself fails.
    open: Vec<[Tree; 2]>,
}

impl<'a> Subtyping<'a> {
    pub fn new(alphabet: &'a Alphabet, fuel: u64) -> Self {
        Self { alphabet, unknowns: Vec::new(), fuel, open: Vec::new() }
    }

    pub fn unknown(&mut self, bounds: [Vec<Tree>; 2]) -> Tree {
        self.unknowns.push(bounds);
        Tree::Unknown(self.unknowns.len() - 1)
    }

    fn supertype(&self, [low, high]: [Con; 2], args: &[Tree]) -> Tree {
        let mut types = Types::default();
        let own: Vec<Ty> = args.iter().map(|_| types.param()).collect();
        let ty = self.alphabet.apply_fact(&mut types, [low, high], &own);
        tree(&types, ty, &|param| {
            own.iter().position(|&one| one == param).map_or(Tree::Any, |at| args[at].clone())
        })
    }

    fn bounds(&self, ty: &Tree, dir: Dir) -> Vec<Tree> {
        match *ty {
            Tree::Unknown(number) => self.unknowns[number][dir as usize].clone(),
            _ => Vec::new(),
        }
    }

    pub fn is_below(&mut self, low: &Tree, high: &Tree) -> bool {
        let is_end = |ty: &Tree, dir| matches!(ty, Tree::App(con, _) if self.alphabet.end(dir) == Some(*con));
        let goal = [low.clone(), high.clone()];
        if low == high
            || goal.contains(&Tree::Any)
            || is_end(low, Dir::Down)
            || is_end(high, Dir::Up)
        {
            return true;
        } else if self.fuel == 0 || self.open.contains(&goal) {
            return false;
        }
        self.fuel -= 1;
        self.open.push(goal);
        let holds = self.bounds(low, Dir::Up).iter().any(|bound| self.is_below(bound, high))
            || self.bounds(high, Dir::Down).iter().any(|bound| self.is_below(low, bound))
            || self.follows_from_the_heads(low, high);
        self.open.pop();
        holds
    }

    fn follows_from_the_heads(&mut self, low: &Tree, high: &Tree) -> bool {
        let (alphabet, Tree::App(con, args), Tree::App(target, wanted)) =
            (self.alphabet, low, high)
        else {
            return false;
        };
        if con != target {
            let mut above = alphabet.neighbours(*con, Dir::Up).iter();
            return above.any(|&next| self.is_below(&self.supertype([*con, next], args), high));
        }
        args.iter().zip(wanted).zip(alphabet.variance(*con)).all(|((own, other), &variance)| {
            (variance == Variance::Contra || self.is_below(own, other))
                && (variance == Variance::Co || self.is_below(other, own))
        })
    }
}

#[cfg(test)]
pub fn holds(alphabet: &Alphabet, types: &Types, pair: crate::types::Inequation) -> bool {
    let [low, high] = pair.sides().map(|ty| tree(types, ty, &Tree::Param));
    Subtyping::new(alphabet, u64::MAX).is_below(&low, &high)
}

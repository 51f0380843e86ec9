//! Definition 3 as it is stated, for the tests. It shares no code with `types::decompose`: types
//! are trees, and it tries every way up the declared facts.

use crate::types::{Alphabet, Con, Dir, Inequation, Ty, Types, Variance};

#[derive(Clone, PartialEq)]
enum Tree {
    Param(Ty),
    /// An argument that a fact leaves open.
    Any,
    App(Con, Vec<Tree>),
}

fn tree(types: &Types, ty: Ty, param: &dyn Fn(Ty) -> Tree) -> Tree {
    let args = || types.args(ty).iter().map(|&arg| tree(types, arg, param)).collect();
    types.head(ty).map_or_else(|| param(ty), |con| Tree::App(con, args()))
}

fn supertype(alphabet: &Alphabet, [low, high]: [Con; 2], args: &[Tree]) -> Tree {
    let mut types = Types::default();
    let own: Vec<Ty> = args.iter().map(|_| types.param()).collect();
    let ty = alphabet.apply_fact(&mut types, [low, high], &own);
    tree(&types, ty, &|param| {
        own.iter().position(|&one| one == param).map_or(Tree::Any, |at| args[at].clone())
    })
}

fn is_below(alphabet: &Alphabet, low: &Tree, high: &Tree, open: &mut Vec<[Tree; 2]>) -> bool {
    let is_end =
        |ty: &Tree, dir| matches!(ty, Tree::App(con, _) if alphabet.end(dir) == Some(*con));
    let goal = [low.clone(), high.clone()];
    if low == high || goal.contains(&Tree::Any) || is_end(low, Dir::Down) || is_end(high, Dir::Up) {
        return true;
    }
    let (Tree::App(con, args), Tree::App(target, wanted), false) =
        (low, high, open.contains(&goal))
    else {
        return false;
    };
    open.push(goal);
    let holds = if con == target {
        args.iter().zip(wanted).zip(alphabet.variance(*con)).all(|((own, other), &variance)| {
            (variance == Variance::Contra || is_below(alphabet, own, other, open))
                && (variance == Variance::Co || is_below(alphabet, other, own, open))
        })
    } else {
        alphabet
            .neighbours(*con, Dir::Up)
            .iter()
            .any(|&next| is_below(alphabet, &supertype(alphabet, [*con, next], args), high, open))
    };
    open.pop();
    holds
}

pub fn holds(alphabet: &Alphabet, types: &Types, pair: Inequation) -> bool {
    let [low, high] = pair.sides().map(|ty| tree(types, ty, &Tree::Param));
    is_below(alphabet, &low, &high, &mut Vec::new())
}

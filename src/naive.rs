//! Definition 3 as it is stated, and a plain search for solutions. Debug builds and tests hold the
//! solver against these, so they share no code with it: types are trees, and every way up the
//! declared facts is tried.

use crate::types::{Alphabet, Con, Dir, Inequation, Ty, Types, Variance};

/// The search is made only within these sizes, and gives up after so many inequations.
const CONSTRUCTORS: usize = 16;
const INEQUATIONS: usize = 12;
const SYMBOLS: usize = 80;
const VALUES: usize = 40;
const TRIALS: usize = 600;

#[derive(Clone, PartialEq)]
enum Tree {
    #[cfg(test)]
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

#[cfg(test)]
pub fn holds(alphabet: &Alphabet, types: &Types, pair: Inequation) -> bool {
    let [low, high] = pair.sides().map(|ty| tree(types, ty, &Tree::Param));
    is_below(alphabet, &low, &high, &mut Vec::new())
}

fn symbols(tree: &Tree) -> usize {
    match tree {
        Tree::App(_, args) => 1 + args.iter().map(symbols).sum::<usize>(),
        _ => 1,
    }
}

/// The smallest closed types, a level at a time.
fn small_types(alphabet: &Alphabet) -> Vec<Tree> {
    let mut found: Vec<Tree> = alphabet.nullary().map(|con| Tree::App(con, Vec::new())).collect();
    let mut next = 0;
    // With few constructors, each new type is twice as large as the one before.
    while next < found.len() && found.len() < VALUES && symbols(&found[next]) < SYMBOLS {
        for con in alphabet.iter().filter(|&con| alphabet.arity(con) > 0) {
            found.push(Tree::App(con, vec![found[next].clone(); alphabet.arity(con)]));
        }
        next += 1;
    }
    found
}

struct Search<'a> {
    alphabet: &'a Alphabet,
    types: &'a Types,
    params: Vec<Ty>,
    /// For each number of parameters, the inequations that need just so many of the first ones.
    due: Vec<Vec<Inequation>>,
    values: Vec<Tree>,
    trials: usize,
}

impl Search<'_> {
    /// Whether some values for the later parameters complete the `chosen` ones to a solution.
    fn completes(&mut self, chosen: &mut Vec<usize>) -> bool {
        let value = |param: Ty| {
            let at = self.params.iter().position(|&other| other == param);
            at.map_or(Tree::Any, |at| self.values[chosen[at]].clone())
        };
        let is_true = |pair: &Inequation| {
            let [low, high] = pair.sides().map(|ty| tree(self.types, ty, &value));
            is_below(self.alphabet, &low, &high, &mut Vec::new())
        };
        if !self.due[chosen.len()].iter().all(is_true) {
            return false;
        } else if chosen.len() == self.params.len() {
            return true;
        }
        for next in 0..self.values.len() {
            if self.trials == TRIALS {
                break;
            }
            self.trials += 1;
            chosen.push(next);
            if self.completes(chosen) {
                return true;
            }
            chosen.pop();
        }
        false
    }
}

/// Whether trying small types in turn solves a small system. `false` proves nothing.
pub fn finds_solution(alphabet: &Alphabet, types: &Types, system: &[Inequation]) -> bool {
    if alphabet.len() > CONSTRUCTORS || system.len() > INEQUATIONS {
        return false;
    }
    let sides: Vec<Ty> = system.iter().flat_map(|pair| pair.sides()).collect();
    if types.size(&sides) > SYMBOLS || alphabet.iter().any(|con| alphabet.arity(con) > 3) {
        return false;
    }
    let params = types.params_of(system);
    let mut due = vec![Vec::new(); params.len() + 1];
    for &pair in system {
        let own = types.params_of(&[pair]);
        due[params.iter().rposition(|param| own.contains(param)).map_or(0, |last| last + 1)]
            .push(pair);
    }
    let values = small_types(alphabet);
    Search { alphabet, types, params, due, values, trials: 0 }.completes(&mut Vec::new())
}

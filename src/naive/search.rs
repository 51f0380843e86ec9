//! A plain search for solutions, which tries small types in turn.

use super::subtype::{Subtyping, Tree, tree};
use crate::types::{Alphabet, Inequation, Ty, Types};

/// The search is made only within these sizes.
const CONSTRUCTORS: usize = 16;
const INEQUATIONS: usize = 12;
const SYMBOLS: usize = 80;

/// How many types a parameter may be, and how many times one is tried in all.
#[derive(Clone, Copy)]
pub struct Patience {
    values: usize,
    trials: usize,
}

impl Patience {
    pub const BRIEF: Self = Self { values: 40, trials: 600 };
    /// Every pair of values, for a system with two parameters.
    #[cfg(test)]
    pub const THOROUGH: Self = Self { values: 100, trials: usize::MAX };
}

fn symbols(tree: &Tree) -> usize {
    match tree {
        Tree::App(_, args) => 1 + args.iter().map(symbols).sum::<usize>(),
        _ => 1,
    }
}

/// The smallest closed types, a level at a time.
fn small_types(alphabet: &Alphabet, count: usize) -> Vec<Tree> {
    let mut found: Vec<Tree> = alphabet.nullary().map(|con| Tree::App(con, Vec::new())).collect();
    let mut next = 0;
    // With few constructors, each new type is twice as large as the one before.
    while next < found.len() && found.len() < count && symbols(&found[next]) < SYMBOLS {
        for con in alphabet.iter().filter(|&con| alphabet.arity(con) > 0) {
            let alike = vec![found[next].clone(); alphabet.arity(con)];
            // Arguments may also need to differ.
            if alike.len() > 1 && next > 0 {
                for at in 0..alike.len() {
                    let mut args = alike.clone();
                    args[at] = found[0].clone();
                    found.push(Tree::App(con, args));
                }
            }
            found.push(Tree::App(con, alike));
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
    /// Those that are left.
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
            Subtyping::new(self.alphabet, u64::MAX).is_below(&low, &high)
        };
        if !self.due[chosen.len()].iter().all(is_true) {
            return false;
        } else if chosen.len() == self.params.len() {
            return true;
        }
        for next in 0..self.values.len() {
            if self.trials == 0 {
                break;
            }
            self.trials -= 1;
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
pub fn finds_solution(
    alphabet: &Alphabet,
    types: &Types,
    system: &[Inequation],
    patience: Patience,
) -> bool {
    if !alphabet.sole.is_empty() || alphabet.len() > CONSTRUCTORS || system.len() > INEQUATIONS {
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
    let values = small_types(alphabet, patience.values);
    Search { alphabet, types, params, due, values, trials: patience.trials }
        .completes(&mut Vec::new())
}

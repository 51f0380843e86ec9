//! Where no type is below another, a system is a set of equations, and unification solves it.
//!
//! Classes are merged first and checked for a cycle once, which keeps it near linear.

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::state::Simplified;
use crate::solve::outcome::{Decision, Refutation};
use crate::types::{Inequation, Ty, Types};

/// Each type's way to the root of its class, which is a constructor type if the class has one.
struct Classes(IndexVec<Ty, Ty>);

impl Classes {
    fn find(&mut self, mut ty: Ty) -> Ty {
        while self.0[ty] != ty {
            self.0[ty] = self.0[self.0[ty]];
            ty = self.0[ty];
        }
        ty
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Never,
    Open,
    Done,
}

pub fn unify(types: &Types, system: &[Inequation]) -> Decision<Simplified> {
    let mut classes = Classes(types.since(0).collect());
    let mut stack: SmallVec<[[Ty; 2]; 32]> = SmallVec::new();
    for pair in system {
        stack.push(pair.sides());
        while let Some([a, b]) = stack.pop() {
            let (a, b) = (classes.find(a), classes.find(b));
            match (types.head(a), types.head(b)) {
                _ if a == b => {}
                (Some(first), Some(second)) if first != second => return Err(Refutation::Clash),
                (None, Some(_)) => classes.0[a] = b,
                (Some(_), None) => classes.0[b] = a,
                _ => {
                    classes.0[a.max(b)] = a.min(b);
                    for (&a, &b) in types.args(a).iter().zip(types.args(b)) {
                        stack.push([a, b]);
                    }
                }
            }
        }
    }
    if has_cycle(types, &mut classes) {
        return Err(Refutation::Loop);
    }
    let bindings = types
        .since(0)
        .map(|ty| Some(classes.find(ty)).filter(|&root| root != ty && types.is_param(ty)));
    Ok(Simplified { rest: Vec::new(), bindings: bindings.collect(), relies_on: Vec::new() })
}

fn has_cycle(types: &Types, classes: &mut Classes) -> bool {
    let mut visits: IndexVec<Ty, Visit> = index_vec![Visit::Never; types.len()];
    // A root, and how many of its arguments have been entered.
    let mut path: SmallVec<[(Ty, usize); 32]> = SmallVec::new();
    for start in types.since(0).filter(|&ty| !types.args(ty).is_empty()) {
        if classes.0[start] == start && visits[start] == Visit::Never {
            path.push((start, 0));
        }
        while let Some((ty, entered)) = path.pop() {
            let arg = types.args(ty).get(entered).map(|&arg| classes.find(arg));
            visits[ty] = if arg.is_some() { Visit::Open } else { Visit::Done };
            let Some(arg) = arg else { continue };
            path.push((ty, entered + 1));
            match visits[arg] {
                Visit::Open => return true,
                Visit::Never if !types.args(arg).is_empty() => path.push((arg, 0)),
                _ => {}
            }
        }
    }
    false
}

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
        let mut next = Some(pair.sides());
        while let Some([a, b]) = next {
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
            next = stack.pop();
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
    // The roots that wait, each with its arguments that are still to be entered.
    let mut path: SmallVec<[(Ty, &[Ty]); 16]> = SmallVec::new();
    for start in types.since(0) {
        if classes.0[start] != start || visits[start] != Visit::Never || types.is_param(start) {
            continue;
        }
        let (mut ty, mut args) = (start, types.args(start));
        visits[start] = Visit::Open;
        loop {
            let Some((&arg, rest)) = args.split_first() else {
                visits[ty] = Visit::Done;
                let Some(outer) = path.pop() else { break };
                (ty, args) = outer;
                continue;
            };
            let arg = classes.find(arg);
            args = rest;
            match visits[arg] {
                Visit::Open => return true,
                Visit::Never if !types.is_param(arg) => {
                    path.push((ty, rest));
                    visits[arg] = Visit::Open;
                    (ty, args) = (arg, types.args(arg));
                }
                _ => {}
            }
        }
    }
    false
}

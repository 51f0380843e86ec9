//! From the query of a definition to its signature.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::body::Body;
use super::claim::{Claim, Parameters, Query};
use super::declarations::{Env, Role};
use crate::limits;
use crate::solve::{self, Outcome, Principal, Refutation, Wish, Wishes};
use crate::types::Ty;
use crate::typing::{Name, Signature};
use crate::watch::{Halt, Watch};

impl Env {
    /// The inferred definitions among `roots` and those that they use, as far as `follow` allows,
    /// each after all that it uses. The error is a cycle of them.
    pub fn callees_first<'a>(
        &'a self,
        roots: impl DoubleEndedIterator<Item = &'a Name>,
        follow: impl Fn(&Name) -> bool,
    ) -> Result<Vec<&'a Name>, Vec<Name>> {
        let (mut order, mut done) = (Vec::new(), FxHashSet::default());
        let mut path: IndexSet<&Name, FxBuildHasher> = IndexSet::default();
        // A name to enter, or with `None` the end of the innermost one.
        let mut stack: Vec<Option<&Name>> = roots.rev().map(Some).collect();
        while let Some(step) = stack.pop() {
            let Some(name) = step else {
                order.extend(path.pop());
                continue;
            };
            let Some(entry) =
                self.get(name).filter(|entry| entry.role == Role::Def && follow(name))
            else {
                continue;
            };
            if let Some(start) = path.get_index_of(name) {
                return Err(path.iter().skip(start).map(|&name| name.clone()).collect());
            } else if done.insert(name) {
                path.insert(name);
                stack.push(None);
                stack.extend(entry.calls().filter(|&callee| callee != name).map(Some));
            }
        }
        Ok(order)
    }

    /// What the definition of `name` must meet.
    pub fn claim_of(&self, name: &Name) -> Option<Claim> {
        self.get(name)?.body.clone().map(|body| self.claim_for(name, body))
    }

    /// What `body` must meet to define `name`.
    pub fn claim_for(&self, name: &Name, body: Arc<Body>) -> Claim {
        let parameters = match self.get(name).filter(|entry| entry.role == Role::Sig) {
            Some(entry) => Parameters::Declared(name.clone(), entry.signature.clone()),
            None => Parameters::Defining(name.clone()),
        };
        Claim { body, expected: None, bounds: Vec::new(), parameters }
    }

    /// Decides a term's query, and simplifies it to the principal typing.
    pub fn principal(
        &self,
        query: &mut Query,
        watch: &Watch,
    ) -> Result<Result<Principal, Refutation>, Halt> {
        let subject = query.subject.as_ref().ok_or(Halt::Fault)?;
        let context = subject.context.iter().map(|&ty| Wish::greatest(ty));
        let kept = [Wish::least(subject.result)].into_iter().chain(context).collect();
        let named = query.params.iter().map(|&(param, _)| param).collect();
        let mut typing = Principal::new(kept, named, query.system.clone());
        typing.relies_on.extend(&subject.sites.relies_on);
        solve::principal(query.overlay.over(self), &mut query.types, typing, watch)
    }

    /// The signature of a definition: the declared one if the body meets it, or else the principal one.
    pub fn infer(
        &self,
        query: &mut Query,
        watch: &Watch,
    ) -> Result<Result<Signature, Refutation>, Halt> {
        let subject = query.subject.as_ref().ok_or(Halt::Fault)?;
        if let Parameters::Declared(_, declared) = &subject.claim.parameters {
            let alphabet = query.overlay.over(self);
            let outcome =
                solve::solve(alphabet, &mut query.types, &query.system, &Wishes::default(), watch)?;
            return Ok(match outcome {
                Outcome::Solved(_) => Ok(Signature::clone(declared)),
                Outcome::Refuted(refutation) => Err(refutation),
            });
        }
        match self.principal(query, watch)? {
            Ok(typing) => signature_of(query, typing).map(Ok),
            Err(refutation) => Ok(Err(refutation)),
        }
    }
}

fn signature_of(query: &Query, mut typing: Principal) -> Result<Signature, Halt> {
    let args: Vec<Ty> = typing.kept[1..].iter().map(|wish| wish.ty).collect();
    let signature = Signature::extract(&query.types, &args, typing.kept[0].ty, &typing.system);
    if signature.types.len() > limits::INFERRED_PARTS {
        return Err(Halt::Memory);
    }
    typing.relies_on.sort_unstable();
    typing.relies_on.dedup();
    Ok(Signature { relies_on: typing.relies_on, ..signature })
}

//! From the query of a definition to its signature.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::body::Body;
use super::claim::{Claim, Parameters, Query};
use super::declarations::Env;
use super::entry::Role;
use crate::limits;
use crate::solve::{self, Outcome, Principal, Refutation, Wish, Wishes};
use crate::typing::{Signature, Signatures, Symbol};
use crate::watch::{Halt, Watch};

/// The signatures of one term that a debug build holds against the rules.
const AUDITED: usize = 8;

impl Env {
    /// The inferred definitions among `roots` and those that they use, as far as `follow` allows,
    /// each after all that it uses. The error is a cycle of them.
    pub fn callees_first<'a>(
        &'a self,
        roots: impl DoubleEndedIterator<Item = &'a Symbol>,
        follow: impl Fn(&Symbol) -> bool,
    ) -> Result<Vec<&'a Symbol>, Vec<Symbol>> {
        let (mut order, mut done) = (Vec::new(), FxHashSet::default());
        let mut path: IndexSet<&Symbol, FxBuildHasher> = IndexSet::default();
        // A name to enter, or with `None` the end of the innermost one.
        let mut stack: Vec<Option<&Symbol>> = roots.rev().map(Some).collect();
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

    /// What `body` must meet to define `name`: one claim for each declared signature, or else just one.
    pub fn claims_for(&self, name: &Symbol, body: Arc<Body>) -> Vec<Claim> {
        let claim = |parameters: Parameters| Claim {
            body: body.clone(),
            expected: None,
            bounds: Vec::new(),
            parameters,
            overlay: Default::default(),
        };
        match self.get(name).filter(|entry| entry.role == Role::Sig) {
            Some(entry) => entry
                .signatures
                .iter()
                .map(|own| claim(Parameters::Declared(name.clone(), own.clone())))
                .collect(),
            None => vec![claim(Parameters::Defining(name.clone()))],
        }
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

    /// The signatures of a definition: the declared ones if the body meets this claim, or else the
    /// principal ones. For any other term, the arguments of those are its variables.
    pub fn infer(
        &self,
        query: &mut Query,
        watch: &Watch,
    ) -> Result<Result<Signatures, Refutation>, Halt> {
        let subject = query.subject.as_ref().ok_or(Halt::Fault)?;
        let (alphabet, count) = (query.overlay.over(self), subject.context.len());
        let mut found: Signatures = if let Parameters::Declared(name, _) = &subject.claim.parameters
        {
            match solve::solve(
                alphabet,
                &mut query.types,
                &query.system,
                &Wishes::default(),
                watch,
            )? {
                Outcome::Solved(_) => self.get(name).ok_or(Halt::Fault)?.signatures.clone(),
                Outcome::Refuted(refutation) => return Ok(Err(refutation)),
            }
        } else if let Some((skeleton, _)) = subject.unsettled.as_deref() {
            let mut fixing = subject.fixing.clone();
            let skeleton = skeleton.map(|ty| fixing.apply(&mut query.types, ty));
            let mut found = solve::typings(
                alphabet,
                &query.types,
                &skeleton,
                &subject.context,
                subject.result,
                watch,
            )?;
            if found.is_empty() {
                return self.principal(query, watch)?.err().map(Err).ok_or(Halt::Fault);
            }
            found[0].relies_on.extend(&subject.sites.relies_on);
            found.into_iter().map(Arc::new).collect()
        } else {
            match self.principal(query, watch)? {
                Ok(typing) => typing.signature(&query.types, count).alone(),
                Err(refutation) => return Ok(Err(refutation)),
            }
        };
        if found.iter().any(|signature| signature.types.len() > limits::INFERRED_PARTS) {
            return Err(Halt::Memory);
        }
        let subject = query.subject.as_ref().ok_or(Halt::Fault)?;
        let is_inferred = !matches!(subject.claim.parameters, Parameters::Declared(..));
        if is_inferred && subject.captured.is_some() {
            let shown = |own: &Arc<Signature>| self.without_captures(query, own).map(Arc::new);
            found = found.iter().map(shown).collect::<Result<_, Halt>>()?;
        }
        if is_inferred {
            for signature in found.iter().take(AUDITED) {
                self.audit(query, || Signature::clone(signature));
            }
        } else {
            self.audit(query, || {
                Signature::extract(&query.types, &subject.context, subject.result, &[])
            });
        }
        Ok(Ok(found))
    }

    /// A typing of the term that follows from `typing`, and mentions no captured type.
    fn without_captures(&self, query: &Query, typing: &Signature) -> Result<Signature, Halt> {
        let ends = &query.captured().ok_or(Halt::Fault)?.captures.ends;
        let alphabet = query.overlay.over(self);
        typing.without_captures(alphabet, (&query.types, ends), false).ok_or(Halt::Fault)
    }
}

//! Reduces a claim about a term to a system, and a definition to its signature.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::body::Body;
use super::claim::{Barrier, Claim, Overlay, Parameters, Query, Subject};
use super::declarations::{Env, Role};
use crate::limits;
use crate::solve::{self, Principal, Refutation, Wish};
use crate::syntax::Span;
use crate::types::{Con, Dir, Fact, Inequation, Substitution, Ty, Types};
use crate::typing::{self, Name, Opened, Root, Rules, Signature, Term};
use crate::watch::{Halt, Watch};

impl Env {
    /// The overlay that `claim` starts from.
    pub fn overlay_for(&self, claim: &Claim) -> Overlay {
        let lacks_function = claim.body.function.is_some() && self.alphabet.function().is_none();
        Overlay::new(lacks_function.then(|| self.alphabet.with_function().0))
    }

    pub fn reduce(
        &self,
        claim: Claim,
        mut overlay: Overlay,
        opened: &Opened,
        watch: &Watch,
    ) -> Result<Query, Barrier> {
        let term = &claim.body.term;
        let mut types = Types::with_capacity(
            term.types.len() + 2 * term.subterms.len() + 4 * term.subterms.len().min(64),
        );
        types.append(&term.types);
        let mut params = term.params.clone();
        let (mut written, mut spans): (Vec<Inequation>, Vec<Span>) =
            claim.bounds.iter().copied().unzip();
        let annotations = term.free.iter().map(|&binder| term.binders[binder].annotation);
        let (mut rigid, mut bounds) = (Vec::new(), Vec::new());
        let (mut context, mut result): (Vec<Ty>, Ty) = match &claim.parameters {
            Parameters::Declared(_, signature) => {
                let mut images = Vec::new();
                for (_, name) in &signature.params {
                    let known = params.iter().find(|(_, other)| other == name).cloned();
                    rigid.push(
                        known.unwrap_or_else(|| {
                            params.push_mut((types.param(), name.clone())).clone()
                        }),
                    );
                }
                signature.instantiate(
                    &mut types,
                    rigid.iter().map(|&(param, _)| param),
                    &mut images,
                );
                bounds
                    .extend(signature.bounds.iter().map(|pair| pair.map(|ty| images[ty.index()])));
                let (args, mut result) = (
                    signature.args.iter().map(|arg| images[arg.index()]),
                    images[signature.result.index()],
                );
                if term.free.is_empty() && !signature.args.is_empty() {
                    let function = overlay.over(self).function().ok_or(Barrier::SignatureArity)?;
                    result = args
                        .clone()
                        .rfold(result, |result, arg| types.app(function, &[arg, result]));
                } else if term.free.len() != signature.args.len() {
                    return Err(Barrier::SignatureArity);
                }
                let variable = |(arg, annotation): (Ty, Option<Ty>)| {
                    written.extend(annotation.map(|ty| Inequation::new(arg, ty)));
                    spans.extend(annotation.map(|_| claim.body.head));
                    annotation.unwrap_or(arg)
                };
                (args.zip(annotations).map(variable).collect(), result)
            }
            _ => {
                let context = annotations.map(|ty| ty.unwrap_or_else(|| types.param())).collect();
                (context, claim.expected.map_or_else(|| types.param(), |(ty, _)| ty))
            }
        };
        if matches!(claim.parameters, Parameters::Rigid) {
            (rigid, bounds) = (params.clone(), std::mem::take(&mut written));
            spans.clear();
        }
        let rigid = self.make_rigid(&mut overlay, &mut types, &rigid, &bounds, watch)?;
        if !bounds.is_empty() {
            self.infer_again(&mut overlay, term, watch)?;
        }

        let alphabet = overlay.over(self);
        let generalise = |types: &mut Types, system: &[Inequation], ty: Ty| {
            solve::generalise(alphabet, types, system, ty, watch)
        };
        let rules = Rules {
            library: &(self, &overlay),
            function: alphabet.function(),
            generalise: &generalise,
            opened,
            watch,
        };
        let own =
            if let Parameters::Defining(name) = &claim.parameters { Some(name) } else { None };
        let root = Root { term, context: &context, expected: result, own };
        let (mut system, sites) = typing::ineq(&rules, &mut types, root).map_err(Barrier::Term)?;
        system.extend(written);

        let mut flexible = [Vec::new(), bounds];
        if !rigid.is_empty() {
            let mut theta: Substitution =
                rigid.iter().map(|&(param, con)| (param, types.app(con, &[]))).collect();
            let fixed = theta.apply_all(&mut types, &system);
            flexible[0] = std::mem::replace(&mut system, fixed);
            context
                .iter_mut()
                .chain([&mut result])
                .for_each(|ty| *ty = theta.apply(&mut types, *ty));
        }
        let source = claim.body.source.clone();
        let subject = Some(Subject { claim, sites, context, result, rigid, flexible });
        Ok(Query { source, overlay, types, params, system, spans, subject })
    }

    /// Gives each of `params` a nullary constructor below its bounds.
    fn make_rigid(
        &self,
        overlay: &mut Overlay,
        types: &mut Types,
        params: &[(Ty, Name)],
        bounds: &[Inequation],
        watch: &Watch,
    ) -> Result<Vec<(Ty, Con)>, Barrier> {
        if let Some(at) = bounds.iter().position(|pair| !types.is_param(pair.low)) {
            return Err(Barrier::BoundForm(at));
        } else if params.is_empty() {
            return Ok(Vec::new());
        }
        let mut alphabet =
            overlay.alphabet.take().unwrap_or_else(|| Box::new(self.alphabet.clone()));
        let rigid: Vec<(Ty, Con)> =
            params.iter().map(|(param, name)| (*param, alphabet.add(name, Vec::new()))).collect();
        let mut theta: Substitution =
            rigid.iter().map(|&(param, con)| (param, types.app(con, &[]))).collect();
        // A later bound may be what makes the ways of an earlier one agree, so all are added first.
        let mut added = Vec::new();
        for (at, pair) in theta.apply_all(types, bounds).into_iter().enumerate() {
            let Some((low, high)) =
                types.head(pair.low).zip(types.head(pair.high)).filter(|(low, high)| low != high)
            else {
                continue;
            };
            let fact = alphabet.check_acyclic(low, high).and_then(|()| {
                match (alphabet.fact(low, high), Fact::new(types, &[], pair.high)) {
                    (Some(old), new) => alphabet
                        .covering([low, high], [&old, &new])
                        .map(|wider| if wider == 0 { old } else { new }),
                    (None, new) => Ok(new),
                }
            });
            match fact {
                Ok(fact) => _ = alphabet.set_fact(low, high, Some(fact)),
                Err(violation) => return Err(Barrier::BadBound(at, violation, alphabet)),
            }
            added.push((at, low, high));
        }
        for (at, low, high) in added.into_iter().rev() {
            if let Err(violation) = alphabet.check_fact(low, high, watch) {
                return Err(Barrier::BadBound(at, violation, alphabet));
            }
        }
        overlay.alphabet = Some(alphabet);
        Ok(rigid)
    }

    /// Infers, under the overlay, the definitions that `term` depends on.
    fn infer_again(
        &self,
        overlay: &mut Overlay,
        term: &Term,
        watch: &Watch,
    ) -> Result<(), Barrier> {
        for name in self.callees_first(term.symbols.iter(), |_| true).unwrap_or_default() {
            let Some(claim) = self.claim_of(name) else { continue };
            let mut query =
                self.reduce(claim, std::mem::take(overlay), &Opened::default(), watch)?;
            let signature = self.infer(&mut query, watch)?.map_err(|_| Halt::Fault)?;
            *overlay = query.overlay;
            overlay.signatures.insert(name.clone(), Arc::new(signature));
        }
        Ok(())
    }

    /// The inferred definitions among `roots` and those that they use, as far as `follow` allows,
    /// each after all that it uses. The error is a cycle of them.
    pub fn callees_first<'a>(
        &'a self,
        roots: impl DoubleEndedIterator<Item = &'a Name>,
        follow: impl Fn(&Name) -> bool,
    ) -> Result<Vec<&'a Name>, Vec<Name>> {
        let (mut order, mut done) = (Vec::new(), FxHashSet::default());
        let mut path: indexmap::IndexSet<&Name, rustc_hash::FxBuildHasher> = Default::default();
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
        let context = subject.context.iter().map(|&ty| Wish { ty, end: Dir::Up });
        let typing = Principal {
            kept: [Wish::least(subject.result)].into_iter().chain(context).collect(),
            named: query.params.iter().map(|&(param, _)| param).collect(),
            system: query.system.clone(),
        };
        solve::principal(query.overlay.over(self), &mut query.types, typing, watch)
    }

    /// The signature of a definition: the declared one if the body meets it, or else the principal one.
    pub fn infer(
        &self,
        query: &mut Query,
        watch: &Watch,
    ) -> Result<Result<Signature, Refutation>, Halt> {
        if let Some(Parameters::Declared(_, declared)) =
            query.subject.as_ref().map(|subject| &subject.claim.parameters)
        {
            let outcome = solve::solve(
                query.overlay.over(self),
                &mut query.types,
                &query.system,
                &Default::default(),
                watch,
            )?;
            return Ok(match outcome {
                solve::Outcome::Solved(_) => Ok(Signature::clone(declared)),
                solve::Outcome::Refuted(refutation) => Err(refutation),
            });
        }
        let signature = self.principal(query, watch)?.map(|typing| {
            let args: Vec<Ty> = typing.kept[1..].iter().map(|wish| wish.ty).collect();
            Signature::extract(&query.types, &args, typing.kept[0].ty, &typing.system)
        });
        if signature.as_ref().is_ok_and(|own| own.types.len() > limits::INFERRED_PARTS) {
            return Err(Halt::Memory);
        }
        Ok(signature)
    }
}

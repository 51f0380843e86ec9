//! Reduces a claim about a term to a system.
//!
//! A parameter that must stand for all types is made *rigid*: a new nullary constructor takes its
//! place, below its bounds and related to nothing else. What holds of that holds of any such type.

use std::sync::Arc;

use super::claim::{Barrier, Claim, Overlay, Parameters, Query, Subject};
use super::declarations::Env;
use crate::solve;
use crate::syntax::Span;
use crate::types::{Con, Fact, Inequation, Substitution, Ty, Types};
use crate::typing::{self, Name, Opened, Root, Rules, Signature, Term};
use crate::watch::{Halt, Watch};

/// What a claim says around its term.
struct Setting {
    /// The parameters that have names.
    params: Vec<(Ty, Name)>,
    context: Vec<Ty>,
    result: Ty,
    /// Inequations to solve beside the term's, each with its text.
    written: Vec<(Inequation, Span)>,
    /// The parameters that stand for all types, and the bounds that those types keep.
    rigid: Vec<(Ty, Name)>,
    assumed: Vec<Inequation>,
}

impl Setting {
    /// That of a judgement, or of a definition with no `sig`.
    fn stated(claim: &Claim, types: &mut Types) -> Self {
        let term = &claim.body.term;
        let annotations = term.free.iter().map(|&binder| term.binders[binder].annotation);
        let mut setting = Self {
            params: term.params.clone(),
            context: annotations.map(|ty| ty.unwrap_or_else(|| types.param())).collect(),
            result: claim.expected.map_or_else(|| types.param(), |(ty, _)| ty),
            written: claim.bounds.clone(),
            rigid: Vec::new(),
            assumed: Vec::new(),
        };
        if matches!(claim.parameters, Parameters::Rigid) {
            setting.rigid = setting.params.clone();
            setting.assumed = setting.written.drain(..).map(|(pair, _)| pair).collect();
        }
        setting
    }

    /// That of a definition which must meet `signature`.
    fn declared(
        claim: &Claim,
        signature: &Signature,
        function: Option<Con>,
        types: &mut Types,
    ) -> Result<Self, Barrier> {
        let term = &claim.body.term;
        // A parameter that the body names too is the signature's.
        let (mut params, mut rigid) = (term.params.clone(), Vec::new());
        for (_, name) in &signature.params {
            let known = params.iter().find(|(_, other)| other == name).cloned();
            rigid.push(
                known.unwrap_or_else(|| params.push_mut((types.param(), name.clone())).clone()),
            );
        }
        let mut images = Vec::new();
        signature.instantiate(types, rigid.iter().map(|&(param, _)| param), &mut images);
        let image = |ty: Ty| images[ty.index()];

        let mut result = image(signature.result);
        if term.free.is_empty() {
            // A body with no variables is the curried function.
            for &arg in signature.args.iter().rev() {
                result = types.app(function.ok_or(Barrier::SignatureArity)?, &[image(arg), result]);
            }
        } else if term.free.len() != signature.args.len() {
            return Err(Barrier::SignatureArity);
        }

        let (mut context, mut written) = (Vec::new(), Vec::new());
        for (&binder, &arg) in term.free.iter().zip(&signature.args) {
            let annotation = term.binders[binder].annotation;
            if let Some(annotation) = annotation {
                written.push((Inequation::new(image(arg), annotation), claim.body.head));
            }
            context.push(annotation.unwrap_or(image(arg)));
        }
        let assumed = signature.bounds.iter().map(|pair| pair.map(image)).collect();
        Ok(Self { params, context, result, written, rigid, assumed })
    }
}

/// The substitution of each rigid parameter by its constructor.
pub fn fixing(types: &mut Types, rigid: &[(Ty, Con)]) -> Substitution {
    rigid.iter().map(|&(param, con)| (param, types.app(con, &[]))).collect()
}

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
        let Setting { params, mut context, mut result, written, rigid, assumed } =
            match &claim.parameters {
                Parameters::Declared(_, signature) => {
                    Setting::declared(&claim, signature, overlay.over(self).function(), &mut types)?
                }
                _ => Setting::stated(&claim, &mut types),
            };

        let rigid = overlay.fix(self, &rigid);
        let mut theta = fixing(&mut types, &rigid);
        if !assumed.is_empty() {
            self.assume(&mut overlay, &mut types, &mut theta, &assumed, watch)?;
            self.use_open_signatures(&mut overlay, term, watch)?;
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
        system.extend(written.iter().map(|&(pair, _)| pair));

        let mut flexible = Vec::new();
        if !rigid.is_empty() {
            flexible = system;
            system = theta.apply_all(&mut types, &flexible);
            for ty in context.iter_mut().chain([&mut result]) {
                *ty = theta.apply(&mut types, *ty);
            }
        }
        let (source, spans) =
            (claim.body.source.clone(), written.iter().map(|&(_, span)| span).collect());
        let subject = Some(Subject { claim, sites, context, result, rigid, flexible, assumed });
        Ok(Query { source, overlay, types, params, system, spans, subject })
    }

    /// Makes the bounds of the rigid parameters facts of the overlay.
    fn assume(
        &self,
        overlay: &mut Overlay,
        types: &mut Types,
        theta: &mut Substitution,
        bounds: &[Inequation],
        watch: &Watch,
    ) -> Result<(), Barrier> {
        if let Some(at) = bounds.iter().position(|pair| !types.is_param(pair.low)) {
            return Err(Barrier::BoundForm(at));
        }
        let alphabet = overlay.extend(self);
        // A later bound may be what makes the ways of an earlier one agree, so all are added first.
        let mut added = Vec::new();
        for (at, pair) in theta.apply_all(types, bounds).into_iter().enumerate() {
            let Some((low, high)) = types.head(pair.low).zip(types.head(pair.high)) else {
                continue;
            };
            match alphabet.merge([low, high], Fact::new(types, &[], pair.high)) {
                Ok(None) => {}
                Ok(Some(fact)) => {
                    alphabet.set_fact(low, high, Some(fact));
                    added.push((at, low, high));
                }
                Err(violation) => {
                    return Err(Barrier::BadBound(at, violation, Box::new(alphabet.clone())));
                }
            }
        }
        for (at, low, high) in added.into_iter().rev() {
            if let Err(violation) = alphabet.check_fact(low, high, watch) {
                return Err(Barrier::BadBound(at, violation, Box::new(alphabet.clone())));
            }
        }
        Ok(())
    }

    /// Gives the definitions that `term` uses signatures that allow for new subtypes.
    ///
    /// Their usual ones do not. If `A` has no subtype, `def id(x : 'a) = (x : A)` may get `A -> A`,
    /// which says too little about a rigid `'t` below `A`.
    fn use_open_signatures(
        &self,
        overlay: &mut Overlay,
        term: &Term,
        watch: &Watch,
    ) -> Result<(), Barrier> {
        let is_missing = |name: &Name| !self.open_signatures.lock().contains_key(name);
        for name in self.callees_first(term.symbols.iter(), is_missing).unwrap_or_default() {
            let claim = self.claim_of(name).ok_or(Halt::Fault)?;
            let mut open = Overlay { has_open_signatures: true, ..Overlay::default() };
            open.extend(self).is_open = true;
            let mut query = self.reduce(claim, open, &Opened::default(), watch)?;
            let signature = self.infer(&mut query, watch)?.map_err(|_| Halt::Fault)?;
            self.open_signatures.lock().insert(name.clone(), Arc::new(signature));
        }
        overlay.has_open_signatures = true;
        Ok(())
    }
}

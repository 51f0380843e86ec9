//! Reduces a claim about a term to a system.

use super::claim::{Barrier, Claim, Parameters, Plan, Query, Subject};
use super::declarations::Env;
use super::overlay::Overlay;
use super::rigid::Rigid;
use crate::solve;
use crate::syntax::Span;
use crate::types::{Con, Inequation, Ty, Types};
use crate::typing::{self, Captures, Name, Opened, Root, Rules, Signature, Symbol, Term};
use crate::watch::{Halt, Watch};

/// How a term is turned into inequations.
#[derive(Clone, Copy)]
pub(super) struct Way<'a> {
    pub opened: &'a Opened,
    pub opens_every_let: bool,
    /// What to capture.
    pub plan: Option<&'a Plan>,
}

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

impl Env {
    /// The query of `claim`. With overloads, its system is solvable if any picks make it so.
    pub fn reduce(&self, claim: Claim, opened: &Opened, watch: &Watch) -> Result<Query, Barrier> {
        let again = self.has_wildcards(&claim).then(|| claim.clone());
        let way = Way { opened, opens_every_let: false, plan: None };
        let mut query = self.unsettled(claim, way, watch)?;
        self.settle(&mut query, watch)?;
        let Some(claim) = again else { return Ok(query) };
        if self.is_solvable(&mut query, watch)? {
            return Ok(query);
        }
        for plan in &self.plans(&mut query, watch)? {
            let Some(mut captured) = self.second_try(claim.clone(), opened, plan, watch)? else {
                continue;
            };
            if self.is_solvable(&mut captured, watch)? && self.confine(&mut captured, watch)? {
                return Ok(captured);
            }
        }
        Ok(query)
    }

    /// `None` if no rigid type can have the bounds that `plan` asks for.
    fn second_try(
        &self,
        claim: Claim,
        opened: &Opened,
        plan: &Plan,
        watch: &Watch,
    ) -> Result<Option<Query>, Barrier> {
        let mut query = match self.unsettled(
            claim,
            Way { opened, opens_every_let: false, plan: Some(plan) },
            watch,
        ) {
            Err(Barrier::BoundForm(_) | Barrier::BadBound(..)) => return Ok(None),
            other => other?,
        };
        self.settle(&mut query, watch)?;
        Ok(Some(query))
    }

    /// The last of the tries that came after the failed `query`, if there was one and it is unsolvable too.
    pub fn last_failed_try(&self, query: &mut Query, watch: &Watch) -> Option<Query> {
        let subject = query.subject.as_ref().filter(|subject| subject.captured.is_none())?;
        let claim = self.has_wildcards(&subject.claim).then(|| subject.claim.clone())?;
        let plan = self.plans(query, watch).ok()?.pop()?;
        let mut captured = self.second_try(claim, &Opened::default(), &plan, watch).ok()??;
        (self.is_solvable(&mut captured, watch) == Ok(false)).then_some(captured)
    }

    pub(super) fn unsettled(
        &self,
        claim: Claim,
        way: Way,
        watch: &Watch,
    ) -> Result<Query, Barrier> {
        let (term, mut overlay) = (&claim.body.term, claim.overlay.clone());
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
        let Rigid { constructors: rigid, mut fixing } =
            Rigid::new(self, &mut overlay, &mut types, &rigid, &assumed, watch)?;
        let has_first_order = self.alphabet.is_discrete() && !overlay.over(self).is_discrete();
        if !assumed.is_empty() || has_first_order || way.plan.is_some() {
            self.use_open_signatures(&mut overlay, term, watch)?;
        }

        let captured = match way.plan {
            Some(plan) => Some(Box::new(self.capture(plan, &mut overlay, &mut types, watch)?)),
            None => None,
        };

        let (alphabet, nothing) = (overlay.over(self), Captures::default());
        let rules = Rules {
            alphabet,
            library: &(self, &overlay),
            generalise: &|types, system, results, first_own| {
                solve::generalise(alphabet, types, system, results, first_own, watch)
            },
            find_options: &|types, system, choices, ty| {
                solve::options(alphabet, types, system, choices, ty, watch)
            },
            opened: way.opened,
            opens_every_let: way.opens_every_let,
            captures: captured.as_ref().map_or(&nothing, |own| &own.captures),
            watch,
        };
        let own =
            if let Parameters::Defining(name) = &claim.parameters { Some(name) } else { None };
        let root = Root { term, context: &context, expected: result, own };
        let (mut skeleton, sites) =
            typing::ineq(&rules, &mut types, root).map_err(Barrier::Term)?;
        skeleton.system.extend(written.iter().map(|&(pair, _)| pair));
        if !rigid.is_empty() {
            for ty in context.iter_mut().chain([&mut result]) {
                *ty = fixing.apply(&mut types, *ty);
            }
        }

        let (system, sites, unsettled) = match skeleton.choices[..] {
            [] => (skeleton.system, sites, None),
            _ => (Vec::new(), Default::default(), Some(Box::new((skeleton, sites)))),
        };
        let source = claim.body.source.clone();
        let spans = written.iter().map(|&(_, span)| span).collect();
        let subject = Subject {
            claim,
            sites,
            context,
            result,
            rigid,
            fixing,
            assumed,
            flexible: Vec::new(),
            captured,
            unsettled,
            is_cut_short: false,
            outcome: None,
        };
        Ok(Query {
            source,
            overlay,
            types,
            params,
            system,
            spans,
            subject: Some(Box::new(subject)),
        })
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
        let is_missing = |name: &Symbol| !self.open_signatures.lock().contains_key(name);
        for name in self.callees_first(term.symbols.iter(), is_missing).unwrap_or_default() {
            let body = self.get(name).and_then(|entry| entry.body.clone()).ok_or(Halt::Fault)?;
            let mut claim = self.claims_for(name, body).remove(0);
            claim.overlay.has_open_signatures = true;
            claim.overlay.extend(self).is_open = true;
            let mut query = self.reduce(claim, &Opened::default(), watch)?;
            let signatures = self.infer(&mut query, watch)?.map_err(|_| Halt::Fault)?;
            self.open_signatures.lock().insert(name.clone(), signatures);
        }
        overlay.has_open_signatures = true;
        Ok(())
    }
}

//! In a debug build, holds each typing that is shown against the typing rules.
//!
//! A solution is checked against the inequations, which says nothing if those are wrong. So the
//! solver is asked for a whole proof of the typing, with every `let` spelled out at each use, and
//! `naive::judge` checks that proof by the rules alone.

use index_vec::IndexVec;

use super::claim::{Query, Subject};
use super::declarations::Env;
use super::reduce::Way;
use crate::budget;
use crate::naive::{self, Finding, Inference, Proof};
use crate::solve::{self, Outcome, Wishes};
use crate::types::Nature;
use crate::types::{Images, Inequation, Substitution, Ty, Types};
use crate::typing::{Form, Opened, Signature, SiteId, SubtermId};
use crate::watch::{Halt, Watch};

/// The largest term that is audited, and the largest proof: its sites, and the symbols in its types.
const SUBTERMS: usize = 150;
const SITES: usize = 600;
const SYMBOLS: usize = 30_000;

impl Env {
    /// The term of `query` is said to have the type `typing.result`, where its variables have the types
    /// `typing.args`, for all values of the parameters that meet `typing.bounds`.
    pub fn audit(&self, query: &Query, typing: impl FnOnce() -> Signature) {
        if !cfg!(debug_assertions) {
            return;
        }
        let Some(subject) = &query.subject else { return };
        // The rules have no patterns. A term that may have some is tested by running it.
        if subject.claim.body.term.subterms.len() > SUBTERMS || subject.claim.body.term.is_curried {
            return;
        }
        let watch = Watch::unlimited();
        let finding =
            watch.within(budget::AUDIT, || self.examine(query, subject, &typing(), &watch));
        debug_assert!(
            !matches!(finding, Ok(Some(Finding::Invalid(..))) | Err(Halt::Fault)),
            "the rules do not give the typing of `{}`: {finding:?}",
            query.source.text
        );
    }

    fn examine(
        &self,
        query: &Query,
        subject: &Subject,
        typing: &Signature,
        watch: &Watch,
    ) -> Result<Finding, Halt> {
        let plan = subject.captured.as_ref().map(|captured| &captured.plan);
        let way = Way { opened: &Opened::default(), opens_every_let: true, plan };
        let Ok(mut own) = self.unsettled(subject.claim.clone(), way, watch) else {
            return Ok(Finding::TooHard);
        };
        // Marking adds types of its own to a query.
        if own.overlay.over(self).slots() != query.overlay.over(self).slots() {
            return Ok(Finding::TooHard);
        }
        let Some(shown) = self.general_instance(&mut own, typing, watch)? else {
            return Ok(Finding::TooHard);
        };
        let inner = own.subject.as_mut().ok_or(Halt::Fault)?;
        let mut required = vec![Inequation::new(inner.result, shown[0])];
        required.extend(
            shown[1..].iter().zip(&inner.context).map(|(&low, &high)| Inequation::new(low, high)),
        );
        match inner.unsettled.as_deref_mut() {
            Some((skeleton, _)) => skeleton.system.extend(&required),
            None => own.system.extend(&required),
        }
        self.settle(&mut own, watch)?;
        if !self.is_solvable(&mut own, watch)? {
            return Ok(Finding::Invalid("there is no proof", SubtermId::new(0)));
        } else if !self.confine(&mut own, watch)? {
            return Ok(Finding::TooHard);
        }
        self.judge(own, &shown, watch)
    }

    /// The type and then the context of one instance of `typing`. A new constant stands for each
    /// parameter that may be anything.
    fn general_instance(
        &self,
        query: &mut Query,
        typing: &Signature,
        watch: &Watch,
    ) -> Result<Option<Vec<Ty>>, Halt> {
        let alphabet =
            query.captured().map_or(&query.overlay, |captured| &captured.before).over(self);
        let mut types = typing.types.clone();
        let mut theta =
            match solve::solve(alphabet, &mut types, &typing.bounds, &Wishes::default(), watch)? {
                Outcome::Solved(solution) => solution.theta,
                Outcome::Refuted(_) => return Ok(None),
            };
        let roots = [typing.result].into_iter().chain(typing.args.iter().copied());
        let values: Vec<Ty> = roots.map(|ty| theta.apply(&mut types, ty)).collect();
        let mut images = Images::default();
        for part in types.parts(values.iter().copied()) {
            if types.is_param(part) {
                let constant = query.overlay.extend(self).add_as("'any", Nature::Rigid, Vec::new());
                images.insert(part, query.types.app(constant, &[]));
            }
        }
        Ok(Some(values.iter().map(|&ty| query.types.import(&types, ty, &mut images)).collect()))
    }

    /// Turns a solved query into a proof that its term has the type and the context that are `shown`,
    /// and has that judged.
    fn judge(&self, query: Query, shown: &[Ty], watch: &Watch) -> Result<Finding, Halt> {
        let Query { overlay, mut types, system, subject: Some(mut subject), .. } = query else {
            return Err(Halt::Fault);
        };
        let Some(Outcome::Solved(solution)) = subject.outcome.take() else {
            return Err(Halt::Fault);
        };
        let mut values = Values { fixing: subject.fixing.clone(), theta: solution.theta };
        let (claim, sites) = (&subject.claim, &subject.sites);
        let solved: Vec<Ty> = system
            .iter()
            .flat_map(|pair| pair.sides())
            .map(|ty| values.of(&mut types, ty))
            .collect();
        if sites.all.len() > SITES || types.size(&solved) > SYMBOLS {
            return Ok(Finding::TooHard);
        }
        // Whatever is said of types that cannot exist is true.
        let alphabet = claim.overlay.over(self);
        if let Outcome::Refuted(_) =
            solve::solve(alphabet, &mut types, &subject.assumed, &Wishes::default(), watch)?
        {
            return Ok(Finding::TooHard);
        }

        let root = inferences(&subject, &mut types, &system, &mut values).ok_or(Halt::Fault)?;
        let required = &system[sites.inequations..];
        let captures =
            subject.captured.as_ref().map(|own| own.captures.clone()).unwrap_or_default();
        let is_confined = |ty: &Ty| captures.confined.values().any(|ends| ends.contains_key(ty));
        let mut value = |ty: Ty| values.of(&mut types, ty);
        let proof = Proof {
            alphabet,
            library: &(self, &overlay),
            term: &claim.body.term,
            own: claim
                .calls_itself()
                .map(|name| (name, subject.context.iter().map(|&ty| value(ty)).collect())),
            written: claim
                .body
                .term
                .params
                .iter()
                .map(|&(param, _)| (param, value(param)))
                .collect(),
            context: shown[1..].to_vec(),
            result: shown[0],
            assumed: subject.assumed.iter().map(|pair| pair.map(&mut value)).collect(),
            required: required.iter().map(|pair| pair.map(&mut value)).collect(),
            captured: captures.ends.keys().copied().filter(|ty| !is_confined(ty)).collect(),
            intervals: captures.ends.clone(),
            types: &types,
            root,
        };
        Ok(naive::judge(&proof))
    }
}

struct Values {
    fixing: Substitution,
    theta: Substitution,
}

impl Values {
    fn of(&mut self, types: &mut Types, ty: Ty) -> Ty {
        let fixed = self.fixing.apply(types, ty);
        self.theta.apply(types, fixed)
    }
}

/// The inference at the root, with those at all other sites in it.
fn inferences(
    subject: &Subject,
    types: &mut Types,
    system: &[Inequation],
    values: &mut Values,
) -> Option<Inference> {
    let sites = &subject.sites;
    let mut premises: IndexVec<SiteId, Vec<Inference>> =
        sites.all.iter().map(|_| Vec::new()).collect();
    for (id, site) in sites.all.iter_enumerated().rev() {
        let mut own = Inference {
            types: system[site.first as usize].sides().map(|ty| values.of(types, ty)),
            instance: None,
            captured: Vec::new(),
            premises: std::mem::take(&mut premises[id]),
        };
        own.premises.reverse();
        if let Some(signature) = sites.picked.get(&id).or(sites.signatures(id).first()) {
            let intervals = sites.captured.get(&id).map_or(&[][..], Vec::as_slice);
            let mut instance = Vec::new();
            for (_, param) in sites.params(types, id) {
                let interval = intervals.iter().find(|own| own[1] == param).copied();
                instance.push(interval.unwrap_or([param; 2]).map(|ty| values.of(types, ty)));
            }
            own.instance = Some((signature.clone(), instance));
        }
        if let Some(captures) = subject.captured.as_ref().map(|own| &own.captures) {
            if let (Form::Variable(_), Some(&[_, captured])) =
                (sites.form(id), captures.uses.get(&site.subterm))
            {
                own.captured.extend(
                    types.args(captured).iter().filter(|ty| captures.ends.contains_key(ty)),
                );
            }
            own.captured.extend(
                captures.confined.get(&site.subterm).into_iter().flat_map(|ends| ends.keys()),
            );
        }
        match site.parent {
            Some((parent, _)) => premises[parent].push(own),
            None => return Some(own),
        }
    }
    None
}

//! The second try at a term with wildcards, in which each use of a variable gets a rigid type for
//! each wildcard, as in Java.
//!
//! Intervals alone cannot show that the unknown type equals itself, which `ns.replaceAll(n -> n)`
//! needs. But rigid types cost much more, so they wait until the first try has failed.

use super::claim::{Barrier, Captured, Claim, Parameters, Plan, PlannedUse, Query};
use super::declarations::Env;
use super::overlay::Overlay;
use super::rigid::Rigid;
use crate::solve::{self, Outcome};
use crate::types::{self, Argument, Dir, Enclosure, Ends, Images, Inequation, Ty, Types};
use crate::typing::{Captures, Form, Name};
use crate::watch::{Halt, Watch};

/// Uses of variables whose wildcards are captured, at most.
const CAPTURES: usize = 16;
/// How often a solution is asked for again because a captured type has got out.
const LEAKS: usize = 32;

impl Env {
    /// Whether a variable may have a wildcard type.
    pub(super) fn has_wildcards(&self, claim: &Claim) -> bool {
        let (term, alphabet) = (&claim.body.term, claim.overlay.over(self));
        let is_wild = |ty: Ty| {
            alphabet.arguments(&term.types, ty).iter().any(|argument| argument.exact().is_none())
        };
        alphabet.may_have_intervals()
            && Dir::BOTH.iter().all(|&dir| alphabet.end(dir).is_some())
            && (matches!(claim.parameters, Parameters::Declared(..))
                || term.binders.iter().filter_map(|binder| binder.annotation).any(is_wild))
    }

    /// What to capture after the first try, `query`, has failed. Confining costs more, so a plan
    /// without it comes first.
    pub(super) fn plans(&self, query: &mut Query, watch: &Watch) -> Result<Vec<Plan>, Halt> {
        let Query { overlay, types, system, subject: Some(subject), .. } = query else {
            return Err(Halt::Fault);
        };
        let (alphabet, sites, term) =
            (overlay.over(self), &subject.sites, &subject.claim.body.term);
        // A definition that calls itself would hand a captured type from one call to the next.
        let is_recursive = subject.claim.calls_itself().is_some();
        let funs = term.innermost_funs();
        let [mut plain, mut confining] = [Plan::default(), Plan::default()];
        for (site, own) in sites.all.iter_enumerated() {
            let Form::Variable(binder) = sites.form(site) else { continue };
            let ty = system[own.first as usize].low;
            if sites.frame(site).definition.is_some()
                || !types.is_closed(ty)
                || is_recursive && funs[binder].is_none()
            {
                continue;
            }
            let mut wildcards = Vec::new();
            for argument in alphabet.arguments(types, ty) {
                if let (Argument::Interval(floor, ceiling), None) = (argument, argument.exact()) {
                    wildcards.push(Inequation::new(floor, ceiling));
                }
            }
            // A type between the two would put the floor below the ceiling for the whole query.
            if wildcards.is_empty() || types::holds(alphabet, types, wildcards, watch)?.is_err() {
                continue;
            }
            let planned = PlannedUse { subterm: own.subterm, fun: funs[binder], ty };
            if planned.fun.is_none() {
                plain.add(types, planned);
            }
            confining.add(types, planned);
        }
        let mut plans = Vec::new();
        let confines = confining.uses.iter().any(|planned| planned.fun.is_some());
        if !plain.uses.is_empty() {
            plans.push(plain);
        }
        if confines {
            plans.push(confining);
        }
        Ok(plans)
    }

    /// Adds to `overlay` the rigid types that `plan` asks for.
    pub(super) fn capture(
        &self,
        plan: &Plan,
        overlay: &mut Overlay,
        types: &mut Types,
        watch: &Watch,
    ) -> Result<Captured, Barrier> {
        let (before, mut images) = (overlay.clone(), Images::default());
        let alphabet = before.over(self);
        let (mut params, mut bounds): (Vec<(Ty, Name)>, Vec<Inequation>) = Default::default();
        let (mut uses, mut intervals) = (Vec::new(), Vec::new());
        for planned in &plan.uses {
            let wild = types.import(&plan.types, planned.ty, &mut images);
            let mut args = Vec::new();
            for argument in alphabet.arguments(types, wild) {
                args.push(match argument {
                    Argument::Interval(floor, ceiling) if floor != ceiling => {
                        let param = types.param();
                        params.push((param, format!("'captured{}", params.len() + 1).into()));
                        bounds.push(Inequation::new(floor, param));
                        bounds.push(Inequation::new(param, ceiling));
                        intervals.push((param, planned.fun, [floor, ceiling]));
                        param
                    }
                    Argument::Plain(arg) | Argument::Interval(arg, _) => arg,
                });
            }
            let head = types.head(wild).ok_or(Halt::Fault)?;
            uses.push((planned.subterm, [wild, alphabet.exactly(types, head, &args)]));
        }
        bounds.retain(|&pair| !alphabet.holds_by_end(types, pair));
        let Rigid { mut fixing, .. } = Rigid::new(self, overlay, types, &params, &bounds, watch)?;

        let mut captures = Captures::default();
        for (subterm, both) in uses {
            captures.uses.insert(subterm, both.map(|ty| fixing.apply(types, ty)));
        }
        for (param, fun, interval) in intervals {
            captures.ends.insert(fixing.of(param), interval);
            if let Some(fun) = fun {
                captures.confined.entry(fun).or_default().insert(fixing.of(param), interval);
            }
        }
        Ok(Captured { plan: plan.clone(), before, captures })
    }

    /// Makes the solution of `query` one in which no captured type has got out, neither from its
    /// `fun` nor into a parameter that the user wrote. Says whether one was found.
    pub(super) fn confine(&self, query: &mut Query, watch: &Watch) -> Result<bool, Halt> {
        let borders = borders(query);
        let Query { overlay, types, system, subject: Some(subject), .. } = query else {
            return Err(Halt::Fault);
        };
        let (alphabet, wishes, mut system) =
            (overlay.over(self), subject.wishes(types), system.clone());
        'leaks: for _ in 0..LEAKS {
            let Some(Outcome::Solved(solution)) = &mut subject.outcome else { break };
            let mut leak = None;
            for (ty, ends) in &borders {
                let value = solution.theta.apply(types, *ty);
                if leak.is_none() && types.parts([value]).iter().any(|part| ends.contains_key(part))
                {
                    leak = Some((*ty, value, ends));
                }
            }
            let Some((ty, value, ends)) = leak else { return Ok(true) };

            let mut floors: Images = ends.iter().map(|(&own, &[floor, _])| (own, floor)).collect();
            let mut enclosure = Enclosure::new(alphabet, types, ends).ok_or(Halt::Fault)?;
            let at_floors = types.replace(value, &mut floors);
            let [below, above] = Dir::BOTH.map(|side| enclosure.beyond(types, value, side));
            for other in [at_floors, above, below] {
                system.extend(Inequation::new(ty, other).both_ways());
                let outcome = solve::solve(alphabet, types, &system, &wishes, watch)?;
                if matches!(outcome, Outcome::Solved(_)) {
                    subject.outcome = Some(outcome);
                    continue 'leaks;
                }
                system.truncate(system.len() - 2);
            }
            break;
        }
        Ok(false)
    }
}

impl Plan {
    /// `planned` is in the arena `from`.
    fn add(&mut self, from: &Types, planned: PlannedUse) {
        if self.uses.len() < CAPTURES
            && self.uses.iter().all(|known| known.subterm != planned.subterm)
        {
            let ty = self.types.import(from, planned.ty, &mut Images::default());
            self.uses.push(PlannedUse { ty, ..planned });
        }
    }
}

/// The types that are seen from outside, each with the captured types that it must not mention.
/// The outermost come first.
fn borders(query: &mut Query) -> Vec<(Ty, Ends)> {
    let mut borders = Vec::new();
    let Some(subject) = &mut query.subject else { return borders };
    let Some(Captured { captures, .. }) = subject.captured.as_deref() else { return borders };
    for &(param, _) in &query.params {
        borders.push((param, captures.ends.clone()));
    }
    let mut funs = subject.sites.confining.clone();
    funs.sort_unstable();
    for (site, shared) in funs {
        let own = subject.sites.all[site];
        for ty in shared.into_iter().chain([query.system[own.first as usize].low]) {
            let ty = subject.fixing.apply(&mut query.types, ty);
            borders.push((ty, captures.confined[&own.subterm].clone()));
        }
    }
    borders
}

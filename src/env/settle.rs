//! From the skeleton of a term to its system: picks among overloads, and captures wildcards.

use rustc_hash::FxHashMap;

use super::claim::{Barrier, Parameters, Query};
use super::declarations::Env;
use super::rigid::Rigid;
use crate::solve::{self, Outcome, Picks};
use crate::types::{Argument, Inequation, Ty};
use crate::typing::{Form, Name, SiteId};
use crate::watch::{Halt, Watch};

/// Uses of variables whose wildcards become rigid types, at most.
const CAPTURES: usize = 16;

impl Env {
    /// Makes the query's system from its skeleton, which is in its place if there are no choices.
    pub fn settle(&self, query: &mut Query, watch: &Watch) -> Result<(), Halt> {
        let Query { overlay, types, system, subject: Some(subject), .. } = query else {
            return Ok(());
        };
        if let Some((skeleton, sites)) = subject.unsettled.as_deref() {
            let alphabet = overlay.over(self);
            let numbers: FxHashMap<SiteId, usize> =
                skeleton.choices.iter().map(|choice| choice.site).zip(0..).collect();
            let is_lambda = |site: SiteId| {
                numbers.get(&site).is_some_and(|&at| skeleton.choices[at].is_on_demand)
            };
            let order: Vec<usize> = sites
                .inside_out(is_lambda)
                .iter()
                .filter_map(|site| numbers.get(site).copied())
                .collect();
            let is_asked =
                matches!(subject.claim.parameters, Parameters::Flexible | Parameters::Rigid);
            let fixed = skeleton.map(|ty| subject.fixing.apply(types, ty));
            let Picks { all, is_cut_short } = solve::choose(
                alphabet,
                types,
                &fixed,
                &order,
                is_asked.then_some(subject.result),
                watch,
            )?;
            subject.sites = sites.clone();
            subject.is_cut_short = is_cut_short;
            *system = skeleton.settle(alphabet, types, &mut subject.sites, &all);
        }
        if !subject.rigid.is_empty() {
            subject.flexible = std::mem::take(system);
            *system = subject.fixing.apply_all(types, &subject.flexible);
        }
        Ok(())
    }

    /// Gives each use of a variable with a wildcard type a rigid type for that wildcard, as Java
    /// does. Returns whether there was one. The query must not be settled yet.
    ///
    /// Intervals alone cannot show that the unknown type equals itself, which `ns.replaceAll(n -> n)`
    /// needs. But rigid types cost much more, so they are for a second try.
    pub(super) fn capture(&self, query: &mut Query, watch: &Watch) -> Result<bool, Barrier> {
        let Query { overlay, types, system, subject: Some(subject), .. } = query else {
            return Ok(false);
        };
        let (system, sites) = match subject.unsettled.as_deref_mut() {
            Some((skeleton, sites)) => (&mut skeleton.system, &*sites),
            None => (system, &subject.sites),
        };
        let mut params: Vec<(Ty, Name)> = Vec::new();
        let (mut bounds, mut uses) = (Vec::new(), Vec::new());
        let mut intervals: Vec<[Ty; 2]> = Vec::new();
        for site in
            sites.all.indices().filter(|&site| matches!(sites.form(site), Form::Variable(_)))
        {
            let at = sites.all[site].first as usize;
            let ty = subject.fixing.apply(types, system[at].low);
            let Some(head) =
                types.head(ty).filter(|_| types.is_closed(ty) && params.len() < CAPTURES)
            else {
                continue;
            };
            let (alphabet, known, mut args) = (overlay.over(self), params.len(), Vec::new());
            for argument in alphabet.arguments(types, ty) {
                args.push(match argument {
                    Argument::Interval(floor, ceiling) if floor != ceiling => {
                        let param = types.param();
                        params.push((param, format!("'captured{}", params.len() + 1).into()));
                        bounds.extend([
                            Inequation::new(floor, param),
                            Inequation::new(param, ceiling),
                        ]);
                        intervals.push([floor, ceiling]);
                        param
                    }
                    Argument::Plain(arg) | Argument::Interval(arg, _) => arg,
                });
            }
            if params.len() > known {
                uses.push((at, alphabet.exactly(types, head, &args)));
            }
        }
        bounds.retain(|&pair| !overlay.over(self).holds_by_end(types, pair));
        let Rigid { mut fixing, .. } = Rigid::new(self, overlay, types, &params, &bounds, watch)?;
        for (at, ty) in uses {
            system[at].low = fixing.apply(types, ty);
        }
        subject.captures =
            params.iter().map(|&(param, _)| fixing.of(param)).zip(intervals).collect();
        Ok(!params.is_empty())
    }

    /// Decides a term's query, which keeps the outcome.
    pub fn is_solvable(&self, query: &mut Query, watch: &Watch) -> Result<bool, Halt> {
        let Query { overlay, types, system, subject: Some(subject), .. } = query else {
            return Err(Halt::Fault);
        };
        if subject.outcome.is_none() {
            let wishes = subject.wishes(types);
            subject.outcome =
                Some(solve::solve(overlay.over(self), types, system, &wishes, watch)?);
        }
        Ok(matches!(subject.outcome, Some(Outcome::Solved(_))))
    }
}

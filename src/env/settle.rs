//! From the skeleton of a term to its system, by picks among overloads.

use rustc_hash::FxHashMap;

use super::claim::{Parameters, Query};
use super::declarations::Env;
use crate::solve::{self, Outcome, Picks};
use crate::typing::SiteId;
use crate::watch::{Halt, Watch};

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

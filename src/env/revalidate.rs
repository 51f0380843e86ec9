//! After a change, checks the bounds and the definitions that it can reach, and no others.
//!
//! An inferred signature depends on the signatures in its body, on the families of the types that
//! those mention, and on a few `Traits` of the whole alphabet. A definition checked against a `where`
//! depends on more: its parameters are new subtypes, so it sees the bodies of all that it uses.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::body::Body;
use super::claim::{Barrier, Query};
use super::declarations::Env;
use super::edit::Edit;
use super::entry::{Entry, Role};
use crate::solve::{self, Outcome, Refutation, Wishes};
use crate::types::{Alphabet, Con, Dir};
use crate::typing::{Obstacle, Opened, Signature, Signatures, Symbol};
use crate::watch::{Halt, Watch};

/// What simplifying relies on, beyond the types that it meets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Traits {
    discrete: bool,
    ends: [Option<Con>; 2],
    lattice: bool,
}

/// What a change has touched.
#[derive(Default)]
pub struct Reach {
    pub types: SmallVec<[Con; 4]>,
    /// Symbols whose callers are to be checked.
    pub symbols: Vec<Symbol>,
    /// Definitions to check themselves.
    pub definitions: Vec<Symbol>,
    /// Whether some system may have lost a solution by a change to the alphabet.
    pub narrows: bool,
    /// Whether `types` are new subtypes and nothing else. Then every system keeps its solutions.
    pub only_leaves: bool,
    /// Whether the least or the greatest type has changed, which every parameter can see.
    pub ends: bool,
}

/// An entry that the change does not leave valid.
pub struct Broken {
    pub name: Symbol,
    pub breakage: Breakage,
}

pub enum Breakage {
    /// Its `where` has no solution.
    Bounds(Arc<Signature>),
    IllTyped(Box<Query>, Refutation),
    Barrier(Barrier),
    /// These inferred definitions would use one another.
    Cycle(Vec<Symbol>),
}

/// Whether the system after `where` has a solution.
fn is_satisfiable(alphabet: &Alphabet, signature: &Signature, watch: &Watch) -> Result<bool, Halt> {
    let outcome = solve::solve(
        alphabet,
        &mut signature.types.clone(),
        &signature.bounds,
        &Wishes::default(),
        watch,
    )?;
    Ok(matches!(outcome, Outcome::Solved(_)))
}

impl Env {
    /// `None` if there is no definition to rely on them.
    pub fn traits(&self) -> Option<Traits> {
        let alphabet = &self.alphabet;
        (self.counts().definitions > 0).then(|| Traits {
            discrete: alphabet.is_discrete(),
            ends: Dir::BOTH.map(|dir| alphabet.end(dir)),
            lattice: alphabet.types_form_lattice(),
        })
    }

    /// Whether the definitions that use `old` could tell it from a new body with this signature.
    pub fn would_notice(&self, old: &Entry, body: &Body, signatures: &Signatures) -> bool {
        // A new callee may close a cycle.
        let known: FxHashSet<&Symbol> = old.calls().collect();
        let is_new = |callee: &Symbol| {
            !known.contains(callee) && self.get(callee).is_some_and(|entry| entry.role == Role::Def)
        };
        !old.has_signatures(signatures)
            || self.counts().bounded_definitions > 0
            || body.term.symbols.iter().any(is_new)
    }

    /// The families of `types`, and those that templates tie to them.
    fn related(&self, types: &[Con]) -> FxHashSet<Con> {
        let mut related: FxHashSet<Con> =
            self.alphabet.family(types.iter().copied()).into_iter().collect();
        let templated = self.alphabet.templated();
        loop {
            let tied = templated
                .iter()
                .map(|&(low, _, template)| template.mentions().chain([low]).collect::<Vec<Con>>());
            let touched =
                tied.filter(|tied| tied.iter().any(|con| related.contains(con))).flatten();
            let new: Vec<Con> = touched.filter(|con| !related.contains(con)).collect();
            if new.is_empty() {
                return related;
            }
            related.extend(self.alphabet.family(new));
        }
    }

    /// The entries whose own validity the change may affect.
    fn suspects(&self, reach: &Reach, before: Option<Traits>) -> FxHashSet<Symbol> {
        let counts = self.counts();
        let alphabet_matters = !reach.types.is_empty()
            && (counts.definitions > 0 || reach.narrows && counts.bounded > 0);
        let mut touched: Vec<&Symbol> = Vec::new();
        if alphabet_matters {
            if before.is_some_and(|before| Some(before) != self.traits()) || reach.ends {
                touched.extend(self.entries().map(|(name, _)| name));
            } else if reach.only_leaves {
                return self.dependents(&reach.types).into_iter().cloned().collect();
            } else {
                touched
                    .extend(self.related(&reach.types).into_iter().flat_map(|con| self.users(con)));
            }
        }
        let callers =
            touched.iter().copied().chain(&reach.symbols).flat_map(|name| self.callers(name));
        touched.iter().copied().chain(callers).chain(&reach.definitions).cloned().collect()
    }

    /// Checks what `reach` can affect, and brings inferred signatures up to date. Returns the names
    /// of those that changed. The inverse of each edit goes to `log`.
    pub fn revalidate(
        &mut self,
        reach: &Reach,
        before: Option<Traits>,
        log: &mut Vec<Edit>,
        watch: &Watch,
    ) -> Result<Vec<Symbol>, Box<Broken>> {
        let mut suspects = self.suspects(reach, before);
        if suspects.is_empty() {
            return Ok(Vec::new());
        }
        let broken =
            |name: &Symbol, breakage: Breakage| Box::new(Broken { name: name.clone(), breakage });
        for (name, entry) in self.in_order(&suspects) {
            if reach.narrows && entry.is_bounded() {
                for signature in
                    entry.signatures.iter().filter(|signature| !signature.bounds.is_empty())
                {
                    let satisfiable = is_satisfiable(&self.alphabet, signature, &watch.renewed());
                    if !satisfiable.map_err(|halt| broken(name, Breakage::Barrier(halt.into())))? {
                        return Err(broken(name, Breakage::Bounds(signature.clone())));
                    }
                }
            }
        }
        let mut changed = Vec::new();
        for name in self
            .schedule(&suspects)
            .map_err(|cycle| broken(&cycle[0].clone(), Breakage::Cycle(cycle)))?
        {
            let is_due = |entry: &&Entry| suspects.contains(&name) || entry.is_bounded();
            let Some(entry) = self.get(&name).filter(is_due) else {
                continue;
            };
            let signatures = self
                .check_definition(&name, entry, &watch.renewed())
                .map_err(|breakage| broken(&name, breakage))?;
            let is_changed = !entry.has_signatures(&signatures);
            let new = Entry { signatures, ..entry.clone() };
            if is_changed || new.relies_on().ne(entry.relies_on()) {
                log.push(self.apply(Edit::symbol(name.clone(), Some(new))));
            }
            if is_changed {
                suspects.extend(self.callers(&name).cloned());
                changed.push(name);
            }
        }
        Ok(changed)
    }

    /// The definitions that a change to the `suspects` can lead to, each after those that it uses.
    fn schedule(&self, suspects: &FxHashSet<Symbol>) -> Result<Vec<Symbol>, Vec<Symbol>> {
        let mut reached: FxHashSet<&Symbol> = suspects.iter().collect();
        let mut stack: Vec<&Symbol> = reached.iter().copied().collect();
        while let Some(name) = stack.pop() {
            if self.get(name).is_some_and(|entry| entry.role == Role::Def) {
                stack.extend(self.callers(name).filter(|&caller| reached.insert(caller)));
            }
        }
        let entries = self.in_order(reached.iter().copied());
        let inferred = self
            .callees_first(entries.iter().map(|&(name, _)| name), |name| reached.contains(name))?;
        let declared =
            entries.iter().filter(|(_, entry)| entry.role == Role::Sig && entry.body.is_some());
        Ok(inferred.into_iter().chain(declared.map(|&(name, _)| name)).cloned().collect())
    }

    fn check_definition(
        &self,
        name: &Symbol,
        entry: &Entry,
        watch: &Watch,
    ) -> Result<Signatures, Breakage> {
        let halted = |halt: Halt| Breakage::Barrier(halt.into());
        watch.look().map_err(halted)?;
        let body = entry.body.clone().ok_or_else(|| halted(Halt::Fault))?;
        // Its text has arrows or `fun` in it, which would now mean another constructor or none.
        if body.has_functions && self.alphabet.function().is_none() {
            return Err(Breakage::Barrier(Barrier::Term(Obstacle::NoFunctionType)));
        }
        let mut signatures = entry.signatures.clone();
        for claim in self.claims_for(name, body) {
            let mut query =
                self.reduce(claim, &Opened::default(), watch).map_err(Breakage::Barrier)?;
            let inferred = self.infer(&mut query, watch).map_err(halted)?;
            signatures =
                inferred.map_err(|refutation| Breakage::IllTyped(Box::new(query), refutation))?;
        }
        Ok(signatures)
    }
}

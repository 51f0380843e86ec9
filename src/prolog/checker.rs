//! One program, ready to be checked, and the engine's verdict on each of its clauses.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::clause::{Anatomy, Atomic, Clause, Flattener, Step};
use super::declare::Promise;
use super::functors::Functors;
use super::predicates::{ClauseId, Declared, PredicateId, Predicates, Status};
use super::program::{Indicator, ModuleId, Program, Written};
use super::read::{Shape, TermId};
use super::room::Stop;
use super::system::System;
use super::universe::{Basics, Universe};
use super::walk::{Clash, Stacks, Tier, Walk};
use crate::answer::Severity;
use crate::env::{Env, Overlay, Query};
use crate::solve::{self, Outcome, Wishes};
use crate::types::Ty;
use crate::watch::{Halt, Watch};

/// A system with the engine's verdict on it.
pub struct Decided {
    pub query: Query,
    pub outcome: Outcome,
}

/// A clause that the engine has found to have no typing.
pub struct Fault {
    pub clause: ClauseId,
    pub tier: Tier,
    /// Two places that disagree, unless it takes more.
    pub clash: Option<Clash>,
    /// The steps as they were written, and an exchange of two arguments that mends them.
    pub original: Vec<Step>,
    pub swap: Option<Swap>,
    /// Only the first few faults keep it.
    pub decided: Option<Box<Decided>>,
}

impl Fault {
    pub fn severity(&self) -> Severity {
        if self.tier == Tier::Proved { Severity::Error } else { Severity::Warning }
    }
}

#[derive(Clone, Copy)]
pub struct Swap {
    /// None for the head.
    pub step: Option<u32>,
    pub places: [usize; 2],
}

pub struct Checker<'a> {
    pub program: &'a Program,
    pub overlay: &'a Overlay,
    pub watch: &'a Watch,
    pub universe: Universe<'a>,
    pub functors: Functors<'a>,
    pub predicates: Predicates,
    pub clauses: IndexVec<ClauseId, Clause>,
    pub faults: Vec<Fault>,
    env: &'a Env,
    stacks: Stacks,
}

impl<'a> Checker<'a> {
    /// `overlay` has a rigid constructor for each parameter of the `promises`.
    pub fn new(
        env: &'a Env,
        overlay: &'a Overlay,
        program: &'a Program,
        promises: &[Promise],
        watch: &'a Watch,
    ) -> Result<Self, Stop> {
        let alphabet = overlay.over(env);
        let universe = Universe::new(alphabet, Basics::find(alphabet).ok_or(Halt::Fault)?);
        let functors = Functors::new(env, &universe);
        let (predicates, faults, stacks) = Default::default();
        // There may be a goal besides.
        let clauses = IndexVec::with_capacity(program.clauses.len() + 1);
        let mut checker = Self {
            env,
            program,
            overlay,
            watch,
            universe,
            functors,
            predicates,
            clauses,
            faults,
            stacks,
        };
        let mut owners = Vec::with_capacity(program.clauses.len());
        for &written in &program.clauses {
            owners.push(checker.owner(written)?);
        }
        checker.open_predicates()?;
        for promise in promises {
            checker.take_promise(promise)?;
        }
        for (&written, owner) in program.clauses.iter().zip(owners) {
            watch.spend(written.at.span.range().len() / 16 + 1)?;
            checker.add_clause(written, owner, &Anatomy::of(&program.terms, written.term))?;
        }
        Ok(checker)
    }

    fn define(&mut self, module: ModuleId, indicator: Indicator) -> Result<PredicateId, Stop> {
        let predicate = self.predicates.define(&self.universe, self.program, module, indicator);
        self.program.room.take(0).map(|()| predicate)
    }

    /// The predicate that a clause is for.
    fn owner(&mut self, written: Written) -> Result<Option<PredicateId>, Stop> {
        let (terms, module) = (&self.program.terms, written.at.module);
        let parts = Anatomy::of(terms, written.term);
        let is_own = |name: TermId| {
            terms.shape(name) == Shape::Atom
                && Some(terms.atom(name)) == self.program.modules[module].name
        };
        if !terms.is_callable(parts.head) {
            return Ok(None);
        }
        let indicator = (terms.atom(parts.head), parts.args(terms).len());
        match parts.qualifier {
            Some(name) if !is_own(name) => {
                // It may still be the one that this file calls by that name.
                if terms.name(name) == "user" && self.program.modules[module].name.is_none() {
                    let shared = self.define(module, indicator)?;
                    self.predicates.all[shared].status = Status::Open;
                }
                Ok(None)
            }
            _ => self.define(module, indicator).map(Some),
        }
    }

    /// Besides those that are declared so, a predicate is open if the program makes clauses for it.
    fn open_predicates(&mut self) -> Result<(), Stop> {
        let (program, terms) = (self.program, &self.program.terms);
        for &(module, indicator) in &program.open {
            let own = self.define(module, indicator)?;
            self.predicates.all[own].status = Status::Open;
        }
        let mut made: FxHashSet<(ModuleId, Indicator)> = FxHashSet::default();
        for written in &program.clauses {
            let parts = Anatomy::of(terms, written.term);
            let is_expansion = terms.name(parts.head) == "term_expansion";
            if !is_expansion && parts.body.is_none() {
                continue;
            }
            for term in terms.subterms(written.term) {
                let head = match terms.parts(term) {
                    ("assert" | "asserta" | "assertz", &[clause, ..]) => {
                        Anatomy::of(terms, clause).head
                    }
                    _ if is_expansion && terms.is_callable(term) => term,
                    _ => continue,
                };
                made.insert((written.at.module, (terms.atom(head), terms.args(head).len())));
            }
        }
        for (module, indicator) in made {
            if let Some(own) = self.predicates.defined(module, indicator) {
                self.predicates.all[own].status = Status::Open;
            }
        }
        Ok(())
    }

    fn take_promise(&mut self, promise: &Promise) -> Result<(), Stop> {
        let own = self.define(promise.module, promise.indicator)?;
        let (universe, predicate) = (&mut self.universe, &mut self.predicates.all[own]);
        predicate.take_signature(universe, &promise.signature);
        let scheme = universe.import(&promise.signature);
        let mut rigid: Vec<Ty> = Vec::new();
        for (_, name) in &promise.signature.params {
            rigid.push(
                universe.constant(universe.alphabet.find(name).unwrap_or(universe.basics.term)),
            );
        }
        predicate.status = Status::Declared(Box::new(Declared {
            signature: promise.signature.clone(),
            at: promise.at,
            head: universe.instance(&scheme, &rigid).args,
        }));
        Ok(())
    }

    pub fn add_clause(
        &mut self,
        written: Written,
        owner: Option<PredicateId>,
        parts: &Anatomy,
    ) -> Result<ClauseId, Stop> {
        let mut flattener = Flattener {
            env: self.env,
            program: self.program,
            universe: &mut self.universe,
            predicates: &mut self.predicates,
            written,
        };
        let steps = flattener.steps(parts)?;
        let args = parts.args(&self.program.terms);
        let head = owner.map(|predicate| Atomic { predicate, goal: parts.head, args });
        if let Some(head) = &head {
            self.predicates.all[head.predicate].clauses.push(self.clauses.next_idx());
        }
        Ok(self.clauses.push(Clause { written, head, steps, is_excused: false }))
    }

    fn start(&mut self, clause: ClauseId, tier: Tier) -> Walk<'_, 'a> {
        let facts = (&self.program.terms, &self.predicates, self.watch);
        Walk::new(
            facts,
            (&mut self.universe, &mut self.functors, &mut self.stacks),
            &self.clauses[clause],
            tier,
        )
    }

    /// A walk that has come to the end of the clause.
    pub fn walk(&mut self, clause: ClauseId, tier: Tier) -> Result<Walk<'_, 'a>, Halt> {
        let mut walk = self.start(clause, tier);
        walk.run()?;
        Ok(walk)
    }

    pub fn query(&mut self, clause: ClauseId, tier: Tier) -> Result<Query, Halt> {
        let mut walk = self.start(clause, tier);
        walk.system = Some(System::default());
        walk.run()?;
        if walk.clash.is_none() && !walk.is_unsure {
            walk.assume_head()?;
        }
        let system = walk.system.unwrap_or_default();
        Ok(system.into_query(
            &self.universe.types,
            self.overlay,
            &self.program.texts[self.clauses[clause].written.at.text],
        ))
    }

    pub fn decide(&mut self, clause: ClauseId, tier: Tier) -> Result<Decided, Halt> {
        let mut query = self.query(clause, tier)?;
        let outcome = solve::solve(
            self.universe.alphabet,
            &mut query.types,
            &query.system,
            &Wishes::default(),
            self.watch,
        )?;
        Ok(Decided { query, outcome })
    }

    /// The fault of a clause, if it has one.
    pub fn fault(&mut self, clause: ClauseId, tier: Tier) -> Result<Option<Fault>, Halt> {
        let Walk { clash, is_unsure, .. } = self.walk(clause, tier)?;
        // A debug build asks the engine about every clause, to hold the meets against it.
        if clash.is_none() && !is_unsure && !cfg!(debug_assertions) {
            return Ok(None);
        }
        let decided = self.decide(clause, tier)?;
        let is_refuted = matches!(decided.outcome, Outcome::Refuted(_));
        debug_assert!(
            is_unsure || is_refuted == clash.is_some(),
            "the meets and the engine disagree"
        );
        let original = || self.clauses[clause].steps.clone();
        Ok(is_refuted.then(|| Fault {
            clause,
            tier,
            clash,
            original: original(),
            swap: None,
            decided: Some(decided.into()),
        }))
    }
}

//! The predicates that a program defines or calls, and what is known of each.

use std::rc::Rc;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::program::{Indicator, Location, ModuleId, Program};
use super::room::{self, Room};
use super::universe::{Scheme, Universe};
use crate::env::Env;
use crate::types::Ty;
use crate::typing::stored::foreign_name;
use crate::typing::{Name, Signature};

index_vec::define_index_type! { pub struct PredicateId = u32; }
index_vec::define_index_type! { pub struct ClauseId = u32; }

/// One closed type for each argument.
pub type Places = SmallVec<[Ty; 4]>;

#[derive(Clone)]
pub enum Status {
    /// The program does not define it, and the session has no signature for it.
    Unknown,
    /// The program does not define it, and this is the session's signature.
    Known(Arc<Signature>),
    Inferred,
    /// It may get more clauses, so it takes any term.
    Open,
    Declared(Box<Declared>),
}

#[derive(Clone)]
pub struct Declared {
    pub signature: Arc<Signature>,
    /// Where the program declares it.
    pub at: Option<Location>,
    /// The places of its clauses' heads, in which parameters are rigid.
    pub head: Places,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Goal,
    /// It only looks at its argument.
    Test,
    /// It never succeeds.
    Failure,
    /// No clause of it has been found to succeed so far.
    Pending,
}

pub struct Predicate {
    pub name: Name,
    pub module: ModuleId,
    pub status: Status,
    pub effect: Effect,
    /// Whenever a call succeeds, its arguments have these types.
    pub proved: Places,
    /// What it is probably meant for. These are `proved`, or below them.
    pub guessed: Places,
    /// The guessed types as they are shown, with parameters.
    pub shown: Option<Rc<Scheme>>,
    /// The proved types with parameters, if they were declared so.
    pub scheme: Option<Rc<Scheme>>,
    pub clauses: Vec<ClauseId>,
}

#[derive(Default)]
pub struct Predicates {
    pub all: IndexVec<PredicateId, Predicate>,
    /// What each indicator means in each module.
    meanings: FxHashMap<(ModuleId, Indicator), PredicateId>,
    /// Those of the session that stand for a demand on one term, by their names.
    pub demands: FxHashMap<String, PredicateId>,
}

impl Predicate {
    pub fn arity(&self) -> usize {
        self.proved.len()
    }

    /// The guessed types, with parameters if it has any.
    pub fn shown_args(&self) -> &Places {
        self.shown.as_ref().map_or(&self.guessed, |shown| &shown.args)
    }

    pub fn is_defined(&self) -> bool {
        !matches!(self.status, Status::Unknown | Status::Known(_))
    }

    pub fn take_signature(&mut self, universe: &mut Universe, signature: &Signature) {
        let scheme = Rc::new(universe.import(signature));
        self.proved = universe.loosest(&scheme).args;
        self.guessed = self.proved.clone();
        self.effect = match signature.types.head(signature.result) {
            Some(con) if con == universe.basics.test => Effect::Test,
            Some(con) if con == universe.basics.failure => Effect::Failure,
            _ => Effect::Goal,
        };
        (self.shown, self.scheme) = (Some(scheme.clone()), Some(scheme));
    }
}

impl Predicates {
    /// A new predicate that takes any terms.
    pub fn add(
        &mut self,
        universe: &Universe,
        room: &Room,
        name: &str,
        arity: usize,
        module: ModuleId,
        status: Status,
    ) -> PredicateId {
        room.note(room::PREDICATE + arity * room::PLACE);
        let places: Places = smallvec::smallvec![universe.term; arity];
        self.all.push(Predicate {
            name: name.into(),
            module,
            status,
            effect: Effect::Goal,
            proved: places.clone(),
            guessed: places,
            shown: None,
            scheme: None,
            clauses: Vec::new(),
        })
    }

    /// The predicate that `module` itself has under `indicator`. All are defined before any is called.
    pub fn define(
        &mut self,
        universe: &Universe,
        program: &Program,
        module: ModuleId,
        indicator: Indicator,
    ) -> PredicateId {
        if let Some(&known) = self.meanings.get(&(module, indicator)) {
            return known;
        }
        let new = self.add(
            universe,
            &program.room,
            program.terms.spelling(indicator.0),
            indicator.1,
            module,
            Status::Inferred,
        );
        self.meanings.insert((module, indicator), new);
        new
    }

    pub fn defined(&self, module: ModuleId, indicator: Indicator) -> Option<PredicateId> {
        self.meanings
            .get(&(module, indicator))
            .copied()
            .filter(|&own| self.all[own].is_defined() && self.all[own].module == module)
    }

    /// What a call in `module` means: its own predicate, else one that it imports, else the session's.
    pub fn called(
        &mut self,
        universe: &mut Universe,
        env: &Env,
        program: &Program,
        module: ModuleId,
        indicator: Indicator,
    ) -> PredicateId {
        if let Some(&known) = self.meanings.get(&(module, indicator)) {
            return known;
        }
        let mut exporters = program.modules[module]
            .imports
            .iter()
            .filter(|&&other| program.modules[other].exports.contains(&indicator));
        let meaning = match exporters.find_map(|&other| self.defined(other, indicator)) {
            Some(imported) => imported,
            None => self.of_session(
                universe,
                env,
                &program.room,
                program.terms.spelling(indicator.0),
                indicator.1,
                module,
            ),
        };
        self.meanings.insert((module, indicator), meaning);
        meaning
    }

    pub fn of_session(
        &mut self,
        universe: &mut Universe,
        env: &Env,
        room: &Room,
        name: &str,
        arity: usize,
        module: ModuleId,
    ) -> PredicateId {
        let new = self.add(universe, room, name, arity, module, Status::Unknown);
        let basics = universe.basics;
        let entry = env.find(&foreign_name(name)).filter(|entry| entry.is_symbol());
        let all = entry.iter().flat_map(|entry| entry.signatures.iter());
        let (guesses, proved): (Vec<&Arc<Signature>>, Vec<&Arc<Signature>>) = all
            .filter(|own| own.args.len() == arity && basics.is_predicate(own))
            .partition(|own| own.types.head(own.result) == Some(basics.guess));
        let predicate = &mut self.all[new];
        for (at, &signature) in proved.iter().enumerate() {
            let earlier = predicate.proved.clone();
            predicate.take_signature(universe, signature);
            predicate.status = Status::Known(signature.clone());
            if at > 0 {
                // A call may mean any of several, so each argument may have the type that any gives it.
                predicate.proved = earlier
                    .iter()
                    .zip(&predicate.proved)
                    .map(|(&one, &other)| universe.join(one, other))
                    .collect();
                (predicate.guessed, predicate.scheme, predicate.shown) =
                    (predicate.proved.clone(), None, None);
            }
        }
        if let [guess] = guesses[..] {
            let scheme = universe.import(guess);
            predicate.guessed = universe.loosest(&scheme).args;
            predicate.shown = Some(scheme.into());
        }
        new
    }
}

//! What a walk knows at one point of a clause.

use crate::prolog::clause::Clause;
use crate::prolog::functors::Functors;
use crate::prolog::predicates::Predicates;
use crate::prolog::read::{Shape, TermId, Terms};
use crate::prolog::system::System;
use crate::prolog::universe::Universe;
use crate::types::Ty;
use crate::watch::Watch;

/// Which signatures a walk goes by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    Proved,
    Guessed,
}

/// A place in a clause that says something of a type.
#[derive(Clone, Copy)]
pub struct Use {
    /// The term to mark.
    pub term: TermId,
    /// Its step; none for the head.
    pub step: Option<u32>,
    pub argument: u32,
    /// The arithmetic expression that it is an operand of.
    pub expression: Option<TermId>,
}

/// A variable or a term, and two types that it cannot both have. A term has its own by itself.
#[derive(Clone, Copy)]
pub struct Clash {
    pub subject: TermId,
    pub has: (Ty, Option<Use>),
    pub wanted: (Ty, Use),
}

/// What is known of a variable.
#[derive(Clone, Copy)]
pub(super) struct Known {
    /// The meet of all that has been asked of it, and the last use that lowered that.
    pub ty: Ty,
    pub origin: Option<Use>,
    /// What it has been unified with. All that is asked of it from then on is asked of that.
    pub value: Option<TermId>,
    /// Its parameter in the system, and the stretch of steps that this is for.
    pub version: Option<(Ty, u32)>,
}

/// A disjunction that is being walked.
pub(super) struct Fork {
    pub trail: usize,
    pub was_dead: bool,
    /// The variables that each live branch so far has changed, with the join of their types there.
    pub joined: Option<Vec<(TermId, Ty)>>,
}

/// A type that is asked of a term.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub term: TermId,
    /// The type with its parameters as large as can be, and as the system has it.
    pub loose: Ty,
    pub exact: Ty,
    pub at: Use,
    /// If the term was reached through a variable: that variable, and its unification.
    pub through: Option<(TermId, Option<Use>)>,
}

/// Kept from one walk to the next, to save allocations.
#[derive(Default)]
pub struct Stacks {
    pub(super) variables: Vec<Known>,
    /// Variables with what was known of them before, to take a branch back.
    pub(super) trail: Vec<(TermId, Known)>,
    pub(super) forks: Vec<Fork>,
    pub(super) demands: Vec<Demand>,
}

pub struct Walk<'w, 'a> {
    pub(super) terms: &'w Terms,
    pub(super) predicates: &'w Predicates,
    pub(super) clause: &'w Clause,
    pub universe: &'w mut Universe<'a>,
    pub(super) functors: &'w mut Functors<'a>,
    pub(super) stacks: &'w mut Stacks,
    pub(super) watch: &'w Watch,
    pub(super) tier: Tier,
    /// Counts the starts and ends of branches.
    pub(super) stretch: u32,
    /// Whether a demand that fails is just left out.
    pub(super) is_lenient: bool,
    /// The inequations, if they are wanted.
    pub system: Option<System>,
    /// Whether this point cannot be reached.
    pub is_dead: bool,
    /// The first.
    pub clash: Option<Clash>,
    /// Whether some meet was not exact, so that only the engine can tell whether there is a solution.
    pub is_unsure: bool,
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(
        (terms, predicates, watch): (&'w Terms, &'w Predicates, &'w Watch),
        (universe, functors, stacks): (&'w mut Universe<'a>, &'w mut Functors<'a>, &'w mut Stacks),
        clause: &'w Clause,
        tier: Tier,
    ) -> Self {
        let unknown = Known { ty: universe.term, origin: None, value: None, version: None };
        stacks.variables.clear();
        stacks.variables.resize(clause.written.variables as usize, unknown);
        stacks.trail.clear();
        stacks.forks.clear();
        Self {
            terms,
            predicates,
            clause,
            universe,
            functors,
            stacks,
            watch,
            tier,
            stretch: 0,
            is_lenient: clause.is_excused,
            system: None,
            is_dead: false,
            clash: None,
            is_unsure: false,
        }
    }

    pub(super) fn known(&self, term: TermId) -> Option<Known> {
        match self.terms.shape(term) {
            Shape::Variable(number) => Some(self.stacks.variables[number as usize]),
            _ => None,
        }
    }

    pub(super) fn set(&mut self, variable: TermId, known: Known) {
        if let Shape::Variable(number) = self.terms.shape(variable) {
            let old = std::mem::replace(&mut self.stacks.variables[number as usize], known);
            if !self.stacks.forks.is_empty() {
                self.stacks.trail.push((variable, old));
            }
        }
    }

    /// What `term` stands for: a variable with no value, or no variable.
    pub(super) fn resolve(&self, mut term: TermId) -> TermId {
        while let Some(value) = self.known(term).and_then(|known| known.value) {
            term = value;
        }
        term
    }

    /// The parameter of a variable here, if the system is wanted.
    pub(super) fn version(&mut self, variable: TermId) -> Option<Ty> {
        let (known, span) = (self.known(variable)?, self.terms.span(variable));
        let system = self.system.as_mut()?;
        if let Some((param, _)) = known.version.filter(|&(_, stretch)| stretch == self.stretch) {
            return Some(param);
        }
        let param = system.param(&mut self.universe.types, self.terms.name(variable));
        if let Some((earlier, _)) = known.version {
            system.add(param, earlier, span);
        }
        self.set(variable, Known { version: Some((param, self.stretch)), ..known });
        Some(param)
    }

    pub(super) fn fail(&mut self, clash: Clash) {
        if !self.is_lenient {
            self.clash.get_or_insert(clash);
            self.is_dead = true;
        }
    }
}

//! The steps of a clause, in order.

use super::state::{Fork, Known, Tier, Use, Walk};
use crate::prolog::clause::{Argument, Atomic, Step};
use crate::prolog::predicates::{Effect, Status};
use crate::prolog::read::{Shape, TermId};
use crate::types::Ty;
use crate::watch::Halt;

impl Walk<'_, '_> {
    pub fn run(&mut self) -> Result<(), Halt> {
        if let Some(head) = &self.clause.head
            && let Status::Declared(declared) = &self.predicates.all[head.predicate].status
        {
            self.arguments(head, None, &declared.head, &declared.head)?;
        } else if let Some(head) = &self.clause.head
            && self.functors.has_declared
        {
            let anything = vec![self.universe.term; head.args.len()];
            self.arguments(head, None, &anything, &anything)?;
        }
        let mut samples: Vec<Ty> = Vec::new();
        for (number, step) in (0..).zip(&self.clause.steps) {
            let at = |term: TermId| Use { term, step: Some(number), argument: 0, expression: None };
            self.watch.spend(1)?;
            match step {
                Step::Call(call) => {
                    self.call(call, number)?;
                    self.is_dead |= matches!(
                        self.predicates.all[call.predicate].effect,
                        Effect::Failure | Effect::Pending
                    );
                }
                Step::Mapped(call) => self.call(call, number)?,
                &Step::Unify(goal, sides) => self.unify(sides, at(goal))?,
                Step::Fork => {
                    self.stacks.forks.push(Fork {
                        trail: self.stacks.trail.len(),
                        was_dead: self.is_dead,
                        joined: None,
                    });
                    (self.is_dead, self.stretch) = (false, self.stretch + 1);
                }
                Step::Else => self.end_branch()?,
                &Step::Join(goal) => self.join_branches(at(goal))?,
                Step::Fail => self.is_dead = true,
                &Step::Sample(template) => samples.push(self.type_of(template)),
                Step::Collect(call) => {
                    let element = samples.pop().unwrap_or(self.universe.term);
                    let element = self.universe.widened(element);
                    let places =
                        [self.universe.term, self.universe.term, self.universe.list(element)];
                    self.arguments(call, Some(number), &places, &places)?;
                }
                Step::Skipped => {}
            }
        }
        Ok(())
    }

    /// Asks of the head what the signature says, as far as it can have that.
    pub fn assume_head(&mut self) -> Result<(), Halt> {
        let Some(head) = &self.clause.head else { return Ok(()) };
        let predicate = &self.predicates.all[head.predicate];
        if let Status::Inferred = predicate.status {
            let places =
                if self.tier == Tier::Proved { &predicate.proved } else { &predicate.guessed };
            self.is_lenient = true;
            self.arguments(head, None, places, places)?;
        }
        Ok(())
    }

    fn call(&mut self, call: &Atomic, step: u32) -> Result<(), Halt> {
        let callee = &self.predicates.all[call.predicate];
        let (places, scheme) = match self.tier {
            Tier::Proved => (&callee.proved, &callee.scheme),
            Tier::Guessed => (&callee.guessed, &callee.shown),
        };
        if callee.effect == Effect::Pending
            || callee.effect == Effect::Test && self.looks_inside(call)
        {
            return Ok(());
        }
        let copy = scheme.as_ref().and_then(|scheme| self.copy(scheme));
        self.arguments(call, Some(step), places, copy.as_ref().map_or(places, |copy| &copy.args))
    }

    /// Whether a test is on a declared type or a rigid one. Its values may be atoms or compounds,
    /// though it has no subtype for either.
    fn looks_inside(&self, test: &Atomic) -> bool {
        let Some(&Argument::Term(tested)) = test.args.first() else { return false };
        self.known(self.resolve(tested))
            .is_some_and(|known| !self.universe.basics.contains(self.universe.head(known.ty)))
    }

    fn arguments(
        &mut self,
        call: &Atomic,
        step: Option<u32>,
        loose: &[Ty],
        exact: &[Ty],
    ) -> Result<(), Halt> {
        for (number, &arg) in call.args.iter().enumerate() {
            let (term, place) = match arg {
                Argument::Term(term) => (term, [loose[number], exact[number]]),
                Argument::Each(list) => {
                    (list, [loose[number], exact[number]].map(|ty| self.universe.list(ty)))
                }
                Argument::Hidden => continue,
            };
            self.demand(
                term,
                place,
                Use { term, step, argument: number as u32, expression: None },
            )?;
        }
        Ok(())
    }

    /// Adds what a branch has found to its fork, and takes it back.
    fn end_branch(&mut self) -> Result<(), Halt> {
        let Some(mut fork) = self.stacks.forks.pop() else { return Err(Halt::Fault) };
        self.watch.spend(self.stacks.trail.len() - fork.trail)?;
        if !self.is_dead {
            let number = |variable: TermId| {
                if let Shape::Variable(number) = self.terms.shape(variable) { number } else { 0 }
            };
            let mut changed: Vec<(u32, TermId)> = self.stacks.trail[fork.trail..]
                .iter()
                .map(|&(variable, _)| (number(variable), variable))
                .collect();
            changed.sort_by_key(|&(number, _)| number);
            changed.dedup_by_key(|&mut (number, _)| number);
            let joined = match fork.joined.take() {
                None => changed
                    .iter()
                    .map(|&(_, variable)| (variable, self.type_of(variable)))
                    .collect(),
                Some(mut joined) => {
                    joined.retain(|&(variable, _)| {
                        changed.binary_search_by_key(&number(variable), |&(own, _)| own).is_ok()
                    });
                    for (variable, ty) in &mut joined {
                        let own = self.type_of(*variable);
                        *ty = self.universe.join(*ty, own);
                    }
                    joined
                }
            };
            fork.joined = Some(joined);
        }
        for (variable, known) in self.stacks.trail.drain(fork.trail..).rev() {
            if let Shape::Variable(number) = self.terms.shape(variable) {
                self.stacks.variables[number as usize] = known;
            }
        }
        self.stacks.forks.push(fork);
        (self.is_dead, self.stretch) = (false, self.stretch + 1);
        Ok(())
    }

    fn join_branches(&mut self, at: Use) -> Result<(), Halt> {
        self.end_branch()?;
        let Some(fork) = self.stacks.forks.pop() else { return Err(Halt::Fault) };
        self.is_dead = fork.was_dead || fork.joined.is_none();
        // A variable that is evaluated may have had an expression for its value, which is no number.
        let was_lenient = std::mem::replace(&mut self.is_lenient, true);
        for (variable, ty) in fork.joined.into_iter().flatten() {
            if self.known(variable).is_some_and(|known: Known| !self.universe.leq(known.ty, ty)) {
                self.demand(variable, [ty, ty], Use { term: variable, ..at })?;
            }
        }
        self.is_lenient = was_lenient;
        Ok(())
    }
}

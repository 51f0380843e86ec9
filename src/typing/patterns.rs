//! The inequations of patterns. Each has one, from the type that it is given to the type that it accepts.
//!
//! | Pattern | It accepts | It gives |
//! |---|---|---|
//! | _ | what it is given | |
//! | x | α, with x : α | |
//! | C(p₁, …) | the result of a new copy of C's signature | σᵢ to pᵢ |
//! | p \| q | what it is given | the same to both |
//! | (p : τ) | τ | τ to p |
//! | p as x | what it is given | the same to p |
//!
//! The x of an `as` has the type that the value would have if the parts of p built it again. So in
//! `None as x`, it is an option of any type.

use super::ineq::{Pending, Value, Walk};
use super::instance::Instance;
use super::rules::Obstacle;
use super::sites::{FrameId, Place, SiteId};
use super::term::{BinderId, Form, Pattern, SymbolId};
use crate::types::{Inequation, Ty};
use crate::watch::Halt;

impl Walk<'_> {
    /// Schedules `count` cases, and returns the type that they are given and that of their result.
    pub(super) fn cases(&mut self, site: SiteId, count: u32) -> [Ty; 2] {
        let [given, result] = [self.types.param(), self.types.param()];
        for _ in 0..count {
            self.ask(site, Place::Body, result);
            self.give(site, given, None);
        }
        [given, result]
    }

    /// Schedules the next pattern in `site`.
    pub(super) fn give(&mut self, site: SiteId, given: Ty, rebuilt: Option<Ty>) {
        self.pending.push((self.sites.all[site].frame, Pending::Take(given, rebuilt, site)));
    }

    pub(super) fn take(
        &mut self,
        frame: FrameId,
        given: Ty,
        rebuilt: Option<Ty>,
        parent: SiteId,
    ) -> Result<(), Obstacle> {
        let site = self.next_site(frame, Some((parent, Place::Pattern)));
        let Form::Pattern(pattern) = self.sites.form(site) else { return Err(Halt::Fault.into()) };
        // What it accepts, and the type of the value that it stands for.
        let (accepted, whole) = match pattern {
            Pattern::Case { symbol, count, is_whole } => {
                return self.take_apart(site, (symbol, count as usize), is_whole, given, rebuilt);
            }
            Pattern::Any => (given, Some(given)),
            Pattern::Variable { binder, is_first } => {
                (self.variable_type(frame, binder, is_first), Some(given))
            }
            Pattern::Alias { binder, is_first } => {
                let own = self.variable_type(frame, binder, is_first);
                self.give(site, given, Some(own));
                (given, Some(own))
            }
            Pattern::Alternatives { count } => {
                for _ in 0..count {
                    self.give(site, given, rebuilt);
                }
                (given, None)
            }
            Pattern::Annotated(ty) => {
                let ty = self.written(frame, ty);
                self.give(site, ty, None);
                (ty, Some(ty))
            }
        };
        self.add(Inequation::new(given, accepted));
        if let Some((whole, rebuilt)) = whole.zip(rebuilt) {
            self.add(Inequation::new(whole, rebuilt));
        }
        Ok(())
    }

    fn variable_type(&mut self, frame: FrameId, binder: BinderId, is_first: bool) -> Ty {
        if let (&Value::Type(ty), false) = (&self.scopes[frame].values[binder], is_first) {
            return ty;
        }
        let ty = self.types.param();
        self.scopes[frame].values[binder] = Value::Type(ty);
        ty
    }

    fn take_apart(
        &mut self,
        site: SiteId,
        (symbol, count): (SymbolId, usize),
        is_whole: bool,
        given: Ty,
        rebuilt: Option<Ty>,
    ) -> Result<(), Obstacle> {
        self.check_room(1)?;
        let all = self.sites.frame(site).signatures[symbol].as_ref().ok_or(Halt::Fault)?;
        let mut copy = |at: usize| {
            let mut instance =
                Instance::new(self.rules.alphabet, self.types, &all[at], &mut self.images);
            let fits = instance.fit(self.rules.alphabet, self.types, count);
            fits.then_some(instance).ok_or(Obstacle::NoFunctionType)
        };
        let taken = copy(0)?;
        let built = if is_whole && rebuilt.is_some() { Some(copy(all.len() - 1)?) } else { None };

        self.add(Inequation::new(given, taken.result));
        for &bound in &taken.bounds {
            self.add(bound);
        }
        if let Some(rebuilt) = rebuilt {
            self.add(Inequation::new(built.as_ref().map_or(given, |own| own.result), rebuilt));
        }
        for (at, &part) in taken.args.iter().enumerate().rev() {
            self.give(site, part, built.as_ref().map(|own| own.args[at]));
        }
        Ok(())
    }
}

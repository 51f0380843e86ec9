//! The rule for a `let` with patterns: its variables are generalised together, under the value restriction.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::ineq::{Local, Pending, Value, Walk};
use super::rules::{Generalised, Scheme};
use super::sites::{FrameId, Place, SiteId};
use super::term::Group;
use crate::types::Ty;
use crate::watch::Halt;

impl Walk<'_> {
    pub(super) fn start_group(&mut self, frame: FrameId, group: Group, site: SiteId) {
        let types = self.new_params(group.count as usize);
        if group.variables > 0 {
            self.begin(frame, types[0]);
            self.pending.push((frame, Pending::EndGroup(group)));
        }
        for &ty in types.iter().rev() {
            self.ask(site, Place::Value, ty);
        }
        for &ty in types.iter().rev() {
            self.give(site, ty, None);
        }
    }

    pub(super) fn end_group(&mut self, frame: FrameId, group: Group) -> Result<(), Halt> {
        let value = self.unfinished.pop().ok_or(Halt::Fault)?;
        // With a choice among overloads in the value, each variable keeps its one type.
        if self.skeleton.choices.len() > value.first_choice {
            if self.unfinished.is_empty() {
                self.local_system.clear();
            }
            return Ok(());
        }
        let mut results: SmallVec<[Ty; 2]> = SmallVec::new();
        for binder in group.binders() {
            let Value::Type(ty) = self.scopes[frame].values[binder] else {
                return Err(Halt::Fault);
            };
            results.push(ty);
        }
        let schemes = self.schemes(&value, &results)?;
        let weak =
            if group.is_computed { self.weak_params(&schemes) } else { FxHashSet::default() };
        for (binder, scheme) in group.binders().zip(schemes) {
            let mut own = self.own_params(&scheme, &value)?;
            own.retain(|param| !weak.contains(param));
            let local = Local { generalised: Generalised::Scheme(scheme), start: None, own };
            self.scopes[frame].values[binder] = Value::Local(Rc::new(local));
        }
        Ok(())
    }

    /// A parameter with bounds counts too, as those may tie it to a weak one.
    fn weak_params(&self, schemes: &[Scheme]) -> FxHashSet<Ty> {
        let results = schemes.iter().map(|scheme| scheme.result);
        let mut weak = self.rules.alphabet.weak_params(self.types, results);
        for scheme in schemes.iter().filter(|scheme| !scheme.system.is_empty()) {
            weak.extend(self.types.params_of(&scheme.system));
        }
        weak.into_iter().collect()
    }
}

//! The rule that every command offered in an error runs. Each is tried, and taken back.

use super::host::Place;
use super::lessons;
use super::state::{Session, parse_timeout};
use crate::answer::{Detail, Error, Offer, Purpose};
use crate::query;
use crate::render::text::help;
use crate::syntax::Parsed;
use crate::syntax::tree::{Change, Command, Export, Stride};

impl Session {
    /// Keeps, of each purpose, the first offer that would run. Of several `check`s, one that is
    /// well-typed comes first.
    pub(super) fn keep_sound_offers(&mut self, error: &mut Error, place: &Place) {
        let mut offers = std::mem::take(&mut error.offers);
        if offers.len() > 1 {
            offers.sort_by_cached_key(|offer| !self.is_promising(offer));
        }
        for offer in offers {
            let is_first = error.offers.iter().all(|kept| kept.purpose != offer.purpose);
            if is_first && self.would_run(&offer, place) {
                error.offers.push(offer);
            }
        }
    }

    fn is_promising(&self, offer: &Offer) -> bool {
        let Some(parsed) = Parsed::first(&offer.command, &self.env) else {
            return false;
        };
        let goal = match &parsed.command {
            Ok(Command::Decide(goal)) => goal,
            // `T = nat -> nat` would also pass for the definition of a function.
            Ok(Command::Change(Change::Alias { .. })) => return true,
            _ => return false,
        };
        let decided = query::decide(&self.env, &self.call(&parsed, Detail::Brief), goal);
        decided.is_ok_and(|(answer, _)| answer.verdict == crate::answer::Verdict::WellTyped)
    }

    fn would_run(&mut self, offer: &Offer, place: &Place) -> bool {
        let Some(parsed) = Parsed::first(&offer.command, &self.env) else {
            return false;
        };
        let Ok(command) = &parsed.command else { return false };
        let (call, revision) = (self.call(&parsed, Detail::Brief), self.revision());
        let (env, recent) = (&self.env, &self.recent);
        match command {
            // Nobody should lose work to a guess.
            Command::Change(Change::Reset) | Command::Resume => false,
            // A new name is always free, and trying it would use up a place in the alphabet.
            Command::Change(Change::Type(_)) if offer.purpose == Purpose::Declare => true,
            Command::Change(change) => query::change(&mut self.env, &call, change)
                .map(|made| self.env.revert(made.inverse))
                .is_ok(),
            Command::Undo(_) => self.history.depths()[0] > 0,
            Command::Redo(_) => self.history.depths()[1] > 0,
            Command::Step(Stride::Round | Stride::Chosen(_)) => {
                recent.stepping.as_ref().is_some_and(|(_, own)| own.revision == revision)
            }
            Command::More => recent.listing.as_ref().is_some_and(|own| own.revision == revision),
            Command::Why | Command::Export { what: Export::Trace | Export::Derivation, .. } => {
                recent.last.is_some()
            }
            Command::Export { what: Export::Sheet | Export::Key, .. } => {
                !self.quiz.posed.is_empty()
            }
            Command::Answer(_) | Command::Hint | Command::Reveal => {
                !self.quiz.posed.is_empty() || recent.answerable.is_some()
            }
            Command::Exercise(words) => query::read_exercise(&call, words).is_ok(),
            Command::Show(Some(name)) => query::show(env, &call, Some(*name)).is_ok(),
            Command::ShowName(name) => query::neighbourhood(env, &call, *name).is_ok(),
            Command::Bounds { members, half } => query::bounds(env, &call, members, *half).is_ok(),
            Command::ShowAround(names) => query::diagram_around(env, &call, names).is_ok(),
            Command::Use(Some(name)) => self.would_fit(call.text(*name)),
            Command::Import(_) | Command::Consult(_) => false,
            Command::Load(path) => place.resolve(call.text(*path)).0.exists(),
            Command::Reload => self.loaded.is_some(),
            Command::Example(Some(name)) => lessons::find(call.text(*name)).is_some(),
            Command::Help(Some(name)) => help::topic(call.text(*name)).is_some(),
            Command::Timeout(limit) => parse_timeout(call.text(*limit)).is_some(),
            _ => query::is_well_formed(env, &call, command).is_ok(),
        }
    }
}

//! `import` as a step of the session.

use rustc_hash::FxHashSet;

use super::host::Place;
use super::libraries::added;
use super::state::Session;
use crate::answer::{Answer, Error, Message};
use crate::java::{Imported, LIBRARY, Named};
use crate::query::{self, Call};
use crate::syntax::tree::Import;
use crate::typing::Name;

impl Session {
    pub(super) fn import(
        &mut self,
        call: &Call,
        what: Import,
        place: &Place,
    ) -> Result<Answer, Error> {
        let (before, note) = (query::counts(&self.env), &mut |file: &_| self.readings.note(file));
        let named = self.languages.java.resolve(
            &self.env,
            call,
            what,
            |path| place.resolve(path).0,
            note,
        )?;
        let Imported { removed, notes } = self.declare_classes(call, &named, call.label())?;
        let added = added(added(removed, before), query::counts(&self.env));
        Ok(Answer::message(Message::Imported(call.text(what.span()).to_owned(), added))
            .with_notes(notes))
    }

    /// If `error` is about a class that is named in full, imports that and returns true.
    pub(super) fn import_named_class(&mut self, call: &Call, error: &Error) -> bool {
        let Some((class, named)) = self.languages.java.named_in(&self.env, error) else {
            return false;
        };
        self.declare_classes(call, &named, format!("import {class}")).is_ok()
            && self.env.alphabet.find(class).is_some()
    }

    fn declare_classes(
        &mut self,
        call: &Call,
        named: &Named,
        label: String,
    ) -> Result<Imported, Error> {
        let before_library = if (LIBRARY.is_declared)(&self.env) {
            None
        } else {
            Some(self.env.type_names().map(Name::from).collect::<FxHashSet<Name>>())
        };
        let result = self.with_library(call, &LIBRARY, label, |session| {
            let mut base = FxHashSet::default();
            if let Some(known) = before_library {
                base.extend(
                    session.env.type_names().filter(|&name| !known.contains(name)).map(Name::from),
                );
            }
            let (imported, inverse) =
                session.languages.java.declare(&mut session.env, call, named, &base)?;
            Ok((imported, Some(inverse)))
        });
        result.inspect_err(|_| self.languages.java.give_up(named))
    }
}

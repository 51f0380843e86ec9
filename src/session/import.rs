//! `import`, and the classes that a command names in full.

use rustc_hash::FxHashSet;

use super::host::Place;
use super::libraries::{JAVA, added};
use super::state::Session;
use crate::answer::{Answer, Error, Message, Problem};
use crate::java::{self, Wanted};
use crate::query::{self, Call, Change};
use crate::syntax::tree::Import;
use crate::typing::Name;

impl Session {
    pub(super) fn import(
        &mut self,
        call: &Call,
        what: Import,
        place: &Place,
    ) -> Result<Answer, Error> {
        let (wanted, span) = match what {
            Import::Package(span) => (Wanted::Package(call.text(span)), span),
            Import::Class(span) => (Wanted::Class(call.text(span)), span),
            Import::File(span) => (Wanted::File(place.resolve(call.text(span)).0), span),
        };
        let (files, before) = (self.class_path.len(), query::counts(&self.env));
        let named = self
            .class_path
            .resolve(&wanted)
            .map_err(|problem| call.error(span, Problem::Import(problem)));
        if let Err(error) = named.and_then(|named| self.declare_classes(call, &named, call.label()))
        {
            self.class_path.truncate(files);
            return Err(error);
        }
        Ok(Answer::message(Message::Imported(
            call.text(span).to_owned(),
            added(before, query::counts(&self.env)),
        )))
    }

    /// As one step, which for the first import starts with what all of Java needs.
    fn declare_classes(
        &mut self,
        call: &Call,
        named: &[String],
        label: String,
    ) -> Result<(), Error> {
        let outer = self.history.begin();
        let result = self.declare_base(call).and_then(|base| {
            let made = Change::run(&mut self.env, call, |change| {
                java::import(change, &mut self.class_path, named, &base)
            })?;
            self.history.record(String::new(), made.inverse);
            Ok(())
        });
        match result {
            Ok(()) => self.history.commit(outer, label),
            Err(_) => self.history.abandon(outer, &mut self.env),
        }
        result
    }

    /// Returns the names of the types that it has declared.
    fn declare_base(&mut self, call: &Call) -> Result<FxHashSet<Name>, Error> {
        if query::java::has_java(&self.env) {
            return Ok(FxHashSet::default());
        }
        let known: FxHashSet<Name> = self.env.type_names().map(Name::from).collect();
        self.add_library(&JAVA, String::new()).map_err(|problem| call.refuse(*problem))?;
        Ok(self.env.type_names().map(Name::from).filter(|name| !known.contains(name)).collect())
    }

    /// As in Java, a class needs no import if it is named in full. If `error` is about such a name,
    /// imports the class and returns true.
    pub(super) fn import_named_class(&mut self, call: &Call, error: &Error) -> bool {
        let (Problem::UnknownType { name, .. }
        | Problem::UnknownSymbol { name, .. }
        | Problem::UnknownName { name, .. }) = &*error.problem
        else {
            return false;
        };
        if !name.contains('.') || !query::java::has_java(&self.env) {
            return false;
        }
        let ends = name.match_indices('.').map(|(dot, _)| dot).chain([name.len()]);
        for class in ends.skip(1).map(|end| &name[..end]) {
            if self.env.alphabet.find(class).is_none()
                && let Ok(Some(found)) = self.class_path.find(class)
            {
                return self.declare_classes(call, &[found], format!("import {class}")).is_ok()
                    && self.env.alphabet.find(class).is_some();
            }
        }
        false
    }
}

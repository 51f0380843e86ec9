//! `import`, and the classes that a command names in full.

use rustc_hash::FxHashSet;

use super::host::Place;
use super::libraries::{JAVA, added};
use super::state::Session;
use crate::answer::{Answer, Error, Message, Note, Problem};
use crate::java::{self, Imported, Named, Wanted};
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
        let before = query::counts(&self.env);
        self.class_path.follow(&self.env.alphabet);
        let named = self
            .class_path
            .resolve(&wanted, &mut |file| self.readings.note(file))
            .map_err(|problem| call.error(span, Problem::Import(problem)))?;
        let Imported { removed, notes } = self.declare_classes(call, &named, call.label())?;
        let added = added(added(removed, before), query::counts(&self.env));
        Ok(Answer::message(Message::Imported(call.text(span).to_owned(), added))
            .with_notes(notes.into_iter().map(Note::File)))
    }

    /// As one step, which for the first import starts with what all of Java needs.
    fn declare_classes(
        &mut self,
        call: &Call,
        named: &Named,
        label: String,
    ) -> Result<Imported, Error> {
        let (outer, mut imported) = (self.history.begin(), Imported::default());
        let made = self.declare_base(call).and_then(|base| {
            Change::run(&mut self.env, call, |change| {
                imported =
                    java::import(change, &mut self.class_path, &mut self.imported, named, &base)?;
                Ok(())
            })
        });
        match made {
            Ok(mut made) => {
                if named.is_file {
                    made.inverse.extend(self.class_path.keep_file(&self.env.alphabet));
                }
                self.history.record(String::new(), made.inverse);
                self.history.commit(outer, label);
                Ok(imported)
            }
            Err(error) => {
                if named.is_file {
                    self.class_path.discard_file();
                }
                self.history.abandon(outer, &mut self.env);
                Err(error)
            }
        }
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
        self.class_path.follow(&self.env.alphabet);
        let ends = name.match_indices('.').map(|(dot, _)| dot).chain([name.len()]);
        for class in ends.skip(1).map(|end| &name[..end]) {
            if self.env.alphabet.find(class).is_none()
                && let Ok(Some(found)) = self.class_path.find(class)
            {
                let named = Named { classes: vec![found], ..Named::default() };
                return self.declare_classes(call, &named, format!("import {class}")).is_ok()
                    && self.env.alphabet.find(class).is_some();
            }
        }
        false
    }
}

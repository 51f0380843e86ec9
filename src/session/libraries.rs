//! `use`: the built-in libraries, which are ordinary scripts.

use super::host::{FirstFailure, Place};
use super::languages::LIBRARIES;
use super::lessons::title;
use super::script::Script;
use super::state::Session;
use crate::answer::{
    Answer, Body, Counts, Declaration, Detail, Error, FileProblem, Message, Namespace, Notation,
    Origin, Problem,
};
use crate::env::{Edit, Env};
use crate::program::Library;
use crate::query::{self, Call};
use crate::syntax::Span;
use crate::typing::Symbol;

/// What a library declares. Its script is run at most once.
fn declarations(library: &Library) -> Result<&Env, Box<Problem>> {
    if let Some(known) = library.declared.get() {
        return Ok(known);
    }
    let declared = declared_by(library.text)
        .map_err(|problem| Problem::File(library.name.to_owned(), problem))?;
    Ok(library.declared.get_or_init(|| declared))
}

/// The declarations of a script that is known to run.
pub(super) fn declared_by(text: &str) -> Result<Env, FileProblem> {
    let mut session = Session::default();
    session.settings.timeout = None;
    session.run(
        &mut Script::new(text.as_bytes()),
        &Place::default(),
        &mut super::host::Silent::default(),
    )?;
    Ok(session.env)
}

/// What `after` has more than `before`.
pub(super) fn added(before: Counts, after: Counts) -> Counts {
    Counts {
        types: after.types.saturating_sub(before.types),
        facts: after.facts.saturating_sub(before.facts),
        signatures: after.signatures.saturating_sub(before.signatures),
        variables: after.variables.saturating_sub(before.variables),
        definitions: after.definitions.saturating_sub(before.definitions),
        aliases: after.aliases.saturating_sub(before.aliases),
    }
}

/// The script that adds to `env` what it lacks of `library`. The error is a command of each that
/// declares one name in two ways.
fn additions(env: &Env, library: &Env) -> Result<String, [String; 2]> {
    let mut script = String::new();
    for declaration in query::declarations(library, Detail::Whole) {
        let own: Vec<Declaration> = match &declaration {
            Declaration::Type(shape) => env
                .alphabet
                .find(&shape.name)
                .map(|con| Declaration::Type(query::shape(&env.alphabet, con)))
                .into_iter()
                .collect(),
            Declaration::Sig(name, _) | Declaration::Overload(name, _) => {
                query::declarations_of(env, name)
            }
            Declaration::Literal(kind, _) => query::declarations_of(env, &Symbol::Literal(*kind)),
            _ => Vec::new(),
        };
        let command = Notation::Input.command(&declaration);
        if own.iter().any(|own| Notation::Input.command(own) == command) {
            continue;
        } else if let (Some(own), false) =
            (own.first(), matches!(declaration, Declaration::Overload(..)))
        {
            return Err([own.to_string(), declaration.to_string()]);
        }
        // Facts may be valid only together, so those in a row are one command.
        match command.strip_prefix("order ") {
            Some(_) if script.is_empty() || script.ends_with('\n') => script += &command,
            Some(fact) => script += &format!(", {fact}"),
            None => script += &format!("\n{command}\n"),
        }
    }
    Ok(script)
}

impl Session {
    pub(super) fn use_command(&mut self, call: &Call, name: Option<Span>) -> Result<Answer, Error> {
        let Some(span) = name else {
            return Ok(Answer::ok(Body::Libraries(
                LIBRARIES.iter().map(|library| (library.name, title(library.text))).collect(),
            )));
        };
        let library =
            LIBRARIES.iter().find(|library| library.name.eq_ignore_ascii_case(call.text(span)));
        let library = library.ok_or_else(|| {
            call.unknown(span, Namespace::Library, LIBRARIES.iter().map(|library| library.name))
        })?;
        let (top, before) = (self.history.top(), query::counts(&self.env));
        self.add_library(library, call.label()).map_err(|problem| call.error(span, *problem))?;
        self.note_for_reload(
            top,
            crate::syntax::Parsed::of(&format!("use {}", library.name)).map(Into::into).as_ref(),
        );
        Ok(Answer::message(Message::Used(library.name, added(before, query::counts(&self.env)))))
    }

    /// Does `use`, unless the session has what a language needs of its library.
    pub(super) fn need_library(&mut self, call: &Call, library: &Library) -> Result<(), Error> {
        if library.install.is_none() {
            self.need_paper().map_err(|problem| call.refuse(*problem))?;
            // A language may ask what its library declares, also in a session that has got that from a file.
            declarations(library).map_err(|problem| call.refuse(*problem))?;
        }
        if !(library.is_declared)(&self.env) {
            self.add_library(library, format!("use {}", library.name))
                .map_err(|problem| call.refuse(*problem))?;
        }
        Ok(())
    }

    /// Makes one step of the library, if that is needed, and of `work`. That returns the edits which take it
    /// back, or `None` if there is to be no step.
    pub(super) fn with_library<T>(
        &mut self,
        call: &Call,
        library: &Library,
        label: String,
        work: impl FnOnce(&mut Self) -> Result<(T, Option<Vec<Edit>>), Error>,
    ) -> Result<T, Error> {
        let outer = self.history.begin();
        match self.need_library(call, library).and_then(|()| work(self)) {
            Ok((result, Some(inverse))) => {
                self.history.record(String::new(), inverse);
                self.history.commit(outer, label);
                Ok(result)
            }
            other => {
                self.history.abandon(outer, &mut self.env);
                other.map(|(result, _)| result)
            }
        }
    }

    /// Adds a library as one step, or changes nothing.
    pub(super) fn add_library(
        &mut self,
        library: &Library,
        label: String,
    ) -> Result<(), Box<Problem>> {
        let refusal = |problem: FileProblem| Problem::File(library.name.to_owned(), problem);
        if let Some(install) = library.install {
            if !(library.is_declared)(&self.env) {
                let inverse = self.install(install)?;
                self.history.record(label, inverse);
            }
            return Ok(());
        }
        self.need_paper()?;
        let declared = declarations(library)?;
        if self.env.is_empty() {
            let inverse = self.env.apply(Edit::Everything(Box::new(declared.clone())));
            self.history.record(label, vec![inverse]);
            return Ok(());
        }
        let script = additions(&self.env, declared)
            .map_err(|[own, other]| Problem::Clash(other, format!("the session has `{own}`")))?;
        let (place, mut host) = (
            Place { origin: Origin::Loaded(library.name.into()), ..Place::default() },
            FirstFailure::default(),
        );
        let result = self.as_one_step(label, |session| {
            session.run(&mut Script::new(script.as_bytes()), &place, &mut host)
        });
        result.map_err(|problem| {
            host.why
                .map_or_else(|| refusal(problem), |why| Problem::Clash(host.command, why))
                .into()
        })
    }

    /// Whether `use` of this library would work.
    pub(super) fn would_fit(&self, name: &str) -> bool {
        let mut trial = Session { env: self.env.clone(), ..Session::default() };
        LIBRARIES.iter().any(|library| {
            library.name == name && trial.add_library(library, String::new()).is_ok()
        })
    }
}

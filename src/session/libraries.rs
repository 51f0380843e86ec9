//! `use`: the built-in libraries, which are ordinary scripts.

use std::sync::OnceLock;

use super::host::{FirstFailure, Place};
use super::lessons::Lesson;
use super::script::Script;
use super::state::Session;
use crate::answer::{
    Answer, Body, Counts, Declaration, Detail, Error, FileProblem, Message, Namespace, Notation,
    Origin, Problem,
};
use crate::env::Env;
use crate::query::{self, Call};
use crate::syntax::Span;

/// A script of declarations, which is run at most once.
pub struct Library {
    pub script: Lesson,
    declared: OnceLock<Env>,
}

static PRELUDE: Library = Library::new("prelude", include_str!("../libraries/prelude.sub"));
pub(super) static PROLOG: Library = Library::new("prolog", include_str!("../libraries/prolog.sub"));
/// What `import` starts from. It is no use without the classes, so `use` does not list it.
pub(super) static JAVA: Library = Library::new("java", crate::java::BASE);
pub static LIBRARIES: [&Library; 2] = [&PRELUDE, &PROLOG];

impl Library {
    const fn new(name: &'static str, text: &'static str) -> Self {
        Self { script: Lesson { name, text }, declared: OnceLock::new() }
    }

    pub(super) fn declarations(&self) -> Result<&Env, Box<Problem>> {
        if let Some(known) = self.declared.get() {
            return Ok(known);
        }
        let declared = declared_by(self.script.text)
            .map_err(|problem| Problem::File(self.script.name.to_owned(), problem))?;
        Ok(self.declared.get_or_init(|| declared))
    }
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
            Declaration::Literal(kind, _) => {
                query::declarations_of(env, &format!("literal {kind}"))
            }
            _ => Vec::new(),
        };
        let command = Notation::Input.command(&declaration);
        if own.iter().any(|own| Notation::Input.command(own) == command) {
            continue;
        } else if let Some(own) =
            own.first().filter(|_| !matches!(declaration, Declaration::Overload(..)))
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
                LIBRARIES
                    .iter()
                    .map(|library| (library.script.name, library.script.title()))
                    .collect(),
            )));
        };
        let library = LIBRARIES
            .iter()
            .find(|library| library.script.name.eq_ignore_ascii_case(call.text(span)));
        let library = library.ok_or_else(|| {
            call.unknown(
                span,
                Namespace::Library,
                LIBRARIES.iter().map(|library| library.script.name),
            )
        })?;
        let (top, before) = (self.history.top(), query::counts(&self.env));
        self.add_library(library, call.label()).map_err(|problem| call.error(span, *problem))?;
        self.note_for_reload(
            top,
            crate::syntax::Parsed::of(&format!("use {}", library.script.name))
                .map(Into::into)
                .as_ref(),
        );
        Ok(Answer::message(Message::Used(
            library.script.name,
            added(before, query::counts(&self.env)),
        )))
    }

    /// Adds a library as one step, or changes nothing.
    pub(super) fn add_library(
        &mut self,
        library: &Library,
        label: String,
    ) -> Result<(), Box<Problem>> {
        let refusal = |problem: FileProblem| Problem::File(library.script.name.to_owned(), problem);
        let declared = library.declarations()?;
        if self.env.is_empty() {
            let inverse = self.env.apply(crate::env::Edit::Everything(Box::new(declared.clone())));
            self.history.record(label, vec![inverse]);
            return Ok(());
        }
        let script = additions(&self.env, declared)
            .map_err(|[own, other]| Problem::Clash(other, format!("the session has `{own}`")))?;
        let (place, mut host) = (
            Place { origin: Origin::Loaded(library.script.name.into()), ..Place::default() },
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
            library.script.name == name && trial.add_library(library, String::new()).is_ok()
        })
    }
}

//! What goes wrong with imports and members, and its words.

use super::print::as_method;
use super::symbols::varargs;
use crate::answer::{Counts, Error, Note, Problem, Wording};
use crate::limits;
use crate::query::Reader;
use crate::render::error::files::cause;
use crate::render::error::forms::no_such_arity;
use crate::render::page::words::{counts, listed, quoted, thousands};
use crate::syntax::{Span, nearest};
use crate::types::Con;
use crate::typing::{Name, Symbol};

/// What is wrong with a class file, or with a file that should have some.
#[derive(Debug)]
pub enum Damage {
    Unreadable(std::io::Error),
    NoClassFile,
    NoArchive,
    Truncated,
    Malformed,
    /// With its version.
    Newer(u16),
    Compression,
    TooLarge,
    TooMany,
    TooDeep,
}

impl From<std::io::Error> for Damage {
    fn from(error: std::io::Error) -> Self {
        Self::Unreadable(error)
    }
}

#[derive(Debug)]
pub enum ImportProblem {
    /// With the folder that was looked in, if there was one.
    NoJdk(Option<String>),
    NotFound(String),
    NoClasses(String),
    Damaged(String, Damage),
}

impl From<ImportProblem> for Problem {
    fn from(problem: ImportProblem) -> Self {
        Self::Worded(wording(&problem).unchanged())
    }
}

fn wording(problem: &ImportProblem) -> Wording {
    let how =
        "set `JAVA_HOME` to the folder of a JDK, version 9 or later, or put its `java` on `PATH`";
    let (name, damage) = match problem {
        ImportProblem::NoJdk(None) => return Wording::new("no JDK was found").note(how),
        ImportProblem::NoJdk(Some(home)) => {
            return Wording::new(format!("{home} is no JDK: it has neither lib/modules nor jmods"))
                .note(how);
        }
        ImportProblem::NotFound(name) => {
            let report = Wording::new(format!("`{name}` is not on the class path"));
            return report.note(
                "a package is imported as in `import java.util.*`, and a jar as in `import \
                 \"FILE\"`",
            );
        }
        ImportProblem::NoClasses(name) => {
            return Wording::new(format!("{name} has no class file in it"));
        }
        ImportProblem::Damaged(name, damage) => (name, damage),
    };
    let what = match damage {
        Damage::Unreadable(error) => format!("cannot be read: {}", cause(error)),
        Damage::NoClassFile => "is no class file".to_owned(),
        Damage::NoArchive => "is no jar, or is cut short".to_owned(),
        Damage::Truncated => "is cut short".to_owned(),
        Damage::Malformed => "is damaged".to_owned(),
        Damage::Newer(version) => {
            format!("is for Java {}, which is newer than this program", version.saturating_sub(44))
        }
        Damage::Compression => "is compressed in a way that this program cannot read".to_owned(),
        Damage::TooLarge => {
            format!("is past the limit of {} MB for a class", limits::CLASS_BYTES >> 20)
        }
        Damage::TooMany => format!("is past the limit of {} classes", thousands(limits::CLASSES)),
        Damage::TooDeep => format!(
            "has a type past the limit of {} levels or {} parameters",
            limits::JAVA_NESTING,
            limits::ARITY / 2
        ),
    };
    Wording::new(format!("{name} {what}"))
}

/// The `missing` classes are not on the class path, and the `incomplete` ones need them.
pub fn lacking(missing: &[String], incomplete: &[String]) -> Note {
    Note::Worded(format!(
        "the class path lacks {}, so supertypes or members of {} are left out; importing what \
             is missing adds them",
        listed(missing.iter().map(quoted), ", ", 6),
        listed(incomplete.iter().map(quoted), ", ", 3)
    ))
}

/// An import has removed so much, under these names, as its files no longer have it.
pub fn outdated(removed: &Counts, names: &[Name]) -> Note {
    Note::Worded(format!(
        "to match the class files, it removes {}: {}; `undo` brings all back",
        counts(removed),
        listed(names.iter().map(quoted), ", ", 6)
    ))
}

/// The member at `span` is none of `class`, or of any class.
pub fn no_member(reader: &Reader, class: Option<Con>, span: Span) -> Error {
    let (owner, name) = (class.map(|con| reader.env.alphabet.name(con)), reader.call.text(span));
    let mut members: Vec<&str> = Vec::new();
    for (symbol, _) in reader.env.functions() {
        match symbol {
            Symbol::Method(method) if owner.is_none() => members.push(method),
            Symbol::Qualified(own) if owner == Some(&own.owner) => members.push(&own.name),
            Symbol::Constructor(own) if owner == Some(own) => members.push("new"),
            _ => {}
        }
    }
    let message = match owner {
        None => format!("no imported class has a method `{name}`"),
        Some(class) if name == "new" => format!("`{class}` has no public constructor"),
        Some(class) => format!("`{class}` has no member `{name}` that fits here"),
    };
    let near = nearest(name, members).filter(|near| **near != *name);
    let wording = Wording::new(message).maybe(near.map(|near| format!("did you mean `{near}`?")));
    reader.call.error(span, Problem::Worded(wording))
}

/// No signature of `symbol` takes `count` arguments besides its receiver.
pub fn no_such_method(reader: &Reader, symbol: &Symbol, count: usize, span: Span) -> Error {
    let declared = reader.signatures(symbol).or(reader.signatures(&varargs(symbol)));
    let shown = reader.listed(declared.map_or(&[][..], |all| all));
    let name = if let Symbol::Method(name) = symbol { name.clone() } else { symbol.spelling() };
    let wording =
        no_such_arity(&name, count, shown.iter().map(|own| quoted(as_method(symbol, own))));
    reader.call.error(span, Problem::Worded(wording))
}

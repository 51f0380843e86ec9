//! Refusals about a name that is unknown, ambiguous or taken.

use crate::answer::Wording;
use crate::answer::{Namespace, Problem};
use crate::env::Role;
use crate::render::page::words::{quoted, series};
use crate::syntax::is_letter;
use crate::typing::Name;

/// `None` for a problem of another kind.
pub fn report(found: &Problem, marked: &str, is_offered: bool) -> Option<Wording> {
    let near = |nearest: &Option<Name>| {
        if is_offered {
            None
        } else {
            nearest.as_ref().map(|name| format!("did you mean `{name}`?"))
        }
    };
    Some(match found {
        Problem::UnknownType { name, nearest, is_symbol } => {
            let is_letter = is_letter(name) && **name == *marked;
            Wording::new(format!("unknown type `{name}`"))
                .maybe(
                    is_letter.then(|| format!("a type parameter starts with a quote: `'{name}`")),
                )
                .maybe(
                    is_symbol.then(|| {
                        format!("`{name}` is declared for terms, and a type is needed here")
                    }),
                )
                .maybe(near(nearest))
        }
        Problem::AmbiguousType(name, all) => {
            Wording::new(format!("`{name}` is short for several types"))
                .note(format!("it could be {}", series(all.iter().map(quoted), "or")))
        }
        Problem::UnknownSymbol { name, nearest, is_type } => {
            Wording::new(format!("`{name}` has no signature"))
                .maybe(near(nearest))
                .maybe(
                    is_type.then(|| {
                        format!("`{name}` is a type constructor, and a term is needed here")
                    }),
                )
                .maybe((!is_offered).then_some("`sig` declares a symbol; `help sig` shows how"))
        }
        Problem::UnknownName { among, name, nearest } => {
            let (what, list) = namespace(*among);
            let guess = nearest.as_ref().map(|name| format!("did you mean `{name}`?"));
            Wording::new(format!("unknown {what} `{name}`")).maybe(if is_offered {
                None
            } else {
                guess.or(list.map(|list| format!("`{list}` lists them")))
            })
        }
        Problem::FreeVariable(name, nearest) => {
            Wording::new(format!("`{name}` is neither a symbol nor a variable of this definition"))
                .maybe(near(nearest))
                .note("a definition has no free variables")
        }
        Problem::AssignedTwice(name) => Wording::new(format!("`{name}` is given twice"))
            .note("a name has one type; remove one of the two"),
        Problem::NameTaken(name, Role::Var) => {
            Wording::new(format!("`{name}` is a variable, so it cannot have a signature"))
        }
        Problem::NameTaken(name, _) => {
            Wording::new(format!("`{name}` has a signature, so it cannot be a variable"))
        }
        Problem::NameInUse(name) => Wording::new(format!("the name `{name}` is taken")).unchanged(),
        Problem::TwoSorts(name) => Wording::new(format!("`{name}` is both a type and a symbol"))
            .note("put `type` or `sig` before it"),
        Problem::Captured(name, by) => Wording::new(format!(
            "the definition of `{by}` has a variable `{name}`, which would hide the symbol"
        ))
        .unchanged(),
        _ => return None,
    })
}

/// What is looked for, and the command that lists those.
fn namespace(among: Namespace) -> (&'static str, Option<&'static str>) {
    match among {
        Namespace::Type => ("type", Some("show types")),
        Namespace::Symbol(Role::Sig) => ("function symbol", Some("show sigs")),
        Namespace::Symbol(Role::Var) => ("variable", Some("show vars")),
        Namespace::Symbol(Role::Def) => ("definition", Some("show defs")),
        Namespace::Anything => ("type, symbol or variable", Some("show")),
        Namespace::Verdict => ("verdict", Some("help expect")),
        Namespace::Topic => ("help topic", Some("help")),
        Namespace::Example => ("example", Some("example")),
        Namespace::Exercise => ("kind of exercise", Some("help exercise")),
        Namespace::Level => ("level", Some("help exercise")),
        Namespace::Library => ("library", Some("use")),
        Namespace::Literal => ("kind of literal", Some("help literal")),
        Namespace::Alias | Namespace::Symbol(Role::Alias | Role::ShortName) => {
            ("alias", Some("show types"))
        }
        Namespace::Parameter => ("parameter", None),
    }
}

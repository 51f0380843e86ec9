//! Refusals of a command that needs an earlier one.

use crate::answer::Wording;
use crate::answer::{Kind, Problem};
use crate::render::page::words::{quoted, series};

/// `None` for a problem of another kind.
pub fn report(found: &Problem) -> Option<Wording> {
    Some(match found {
        Problem::NothingToUndo => Wording::new("there is nothing to undo"),
        Problem::NothingToRedo => Wording::new("there is nothing to redo"),
        Problem::NothingToReload => {
            Wording::new("there is no script to reload").note("`load` runs one")
        }
        Problem::NothingToResume => Wording::new("there is no session to resume"),
        Problem::NoQuery => Wording::new("there is no query yet")
            .note("first ask `subtype`, `solve`, `check` or `infer`"),
        Problem::StaleQuery => Wording::new("the last query no longer fits the declarations")
            .note("ask it again, or `undo` the change"),
        Problem::NoStep => Wording::new("there is no query to step through")
            .note("put `step` before a `solve` or a `check`; a change of declarations ends it"),
        Problem::IncompletePhi(names) => {
            Wording::new("Φ gives every parameter of the system a constructor")
                .note(format!("there is none yet for {}", series(names.iter().map(quoted), "and")))
        }
        Problem::NoListing => Wording::new("there is no list to go on with")
            .note("put `all` before a `solve` or a `check`; a change of declarations ends it"),
        Problem::NoTrace => Wording::new("the last query has no such picture")
            .note("a trace comes from `solve` or `check`"),
        Problem::NoDerivation => Wording::new("the last query has no such picture")
            .note("a derivation comes from a `check` that is well-typed or a `subtype` that holds"),
        Problem::NoQuestion => Wording::new("there is no question yet")
            .note("`exercise solve` makes one up, and `ask` poses one of yours"),
        Problem::ReplyForm(kind, question) => {
            Wording::new(format!("that is no reply to `{question}`"))
                .note(format!("reply with {}", reply_form(*kind)))
        }
        Problem::NoExercise(kind) => Wording::new(format!(
            "these declarations are too few for an exercise on `{}`",
            kind.word()
        ))
        .note("declare more; or `reset`, and the exercise brings its own"),
        Problem::OpenTerm => {
            Wording::new("this term has variables of unknown type, so a type alone is no reply")
                .note("bind them with `fun`, or give them types before `|-`")
        }
        _ => return None,
    })
}

pub fn reply_form(kind: Kind) -> &'static str {
    match kind {
        Kind::Subtype => "`holds` or `fails`",
        Kind::Solve => "a substitution, as in `'a := T`, or `unsolvable`",
        Kind::Check => "a type, or `ill-typed`",
        Kind::Infer => "a type, perhaps with `where` and a system, or `ill-typed`",
        Kind::Nf => "a system, as in `<'a <= T>`, or `false`",
        Kind::Ineq => "a system, as in `<'a <= T>`",
        Kind::Order => "`ok` or `error`",
    }
}

//! The wording of a refusal: its problem, and then what it offers.

use super::advice::syntax_report;
pub use super::files::file_report;
pub use super::session::reply_form;
use super::{changes, forms, names, notation, session};
use crate::answer::{Broken, Error, FileProblem, Limit, Problem, Purpose};
use crate::answer::{UNCHANGED, Wording};
use crate::limits;
use crate::render::page::words::{listed, thousands};
use crate::render::text::{notes, story};
use crate::types::Dir;
use crate::watch::Halt;

pub fn report(error: &Error) -> Wording {
    let is_offered = error.offers.iter().any(|offer| offer.purpose == Purpose::Instead);
    let mut report = problem(&error.problem, &error.place.marked, is_offered);
    let last = report.notes.pop_if(|note| *note == UNCHANGED);
    for offer in &error.offers {
        let command = &offer.command;
        report.notes.push(match offer.purpose {
            Purpose::Instead => format!("did you mean `{command}`?"),
            Purpose::Curried => format!("to give the arguments in two steps, write `{command}`"),
            Purpose::Declare => format!("to declare it, write `{command}`"),
            Purpose::DeclareEnd(Dir::Up) => {
                format!("to make it the greatest type, write `{command}`")
            }
            Purpose::DeclareEnd(Dir::Down) => {
                format!("to make it the least type, write `{command}`")
            }
            Purpose::Redeclare => format!("to change the declaration, write `{command}`"),
            Purpose::Library => format!("`{command}` declares the usual ones"),
            Purpose::Notation => format!("this can be read after `{command}`"),
            Purpose::DropFirst => format!("to make way, first write `{command}`"),
        });
    }
    report.maybe(last)
}

pub fn problem(found: &Problem, marked: &str, is_offered: bool) -> Wording {
    match found {
        Problem::Syntax(syntax, word, advice) => {
            syntax_report(syntax, *word, *advice, marked, is_offered)
        }
        Problem::Limit(which) => {
            Wording::new(format!("past the limit of {}", limit(*which))).unchanged()
        }
        Problem::Halted(halt) => {
            Wording::new(format!("the command stopped: {}", notes::halt(*halt)))
                .maybe(matches!(halt, Halt::Timeout(_)).then_some("`timeout` sets the limit"))
                .maybe((*halt == Halt::Signatures).then_some(
                    "it has one for each mix of overloads; a stated type for a variable, or a `sig`, leaves fewer",
                ))
                .unchanged()
        }
        Problem::File(name, problem @ FileProblem::Interrupted) => {
            file_report(name, problem).unchanged()
        }
        Problem::File(name, problem) => file_report(name, problem),
        Problem::Worded(wording) => wording.clone(),
        Problem::Breaks(name, how) => broken(name, how).unchanged(),
        _ => names::report(found, marked, is_offered)
            .or_else(|| forms::report(found))
            .or_else(|| notation::report(found))
            .or_else(|| changes::report(found))
            .or_else(|| session::report(found))
            .unwrap_or_default(),
    }
}

fn limit(which: Limit) -> String {
    let (most, what) = match which {
        Limit::Arity => (limits::ARITY, "arguments of a type constructor"),
        Limit::Fields => (limits::FIELDS, "fields in a record"),
        Limit::Overloads => (limits::OVERLOADS, "signatures of a symbol"),
        Limit::AliasSymbols => (limits::INFERRED_PARTS, "symbols in what an alias stands for"),
        Limit::Types => (limits::TYPES, "types in a session"),
        Limit::Facts => (limits::FACTS, "order facts in a session"),
        Limit::FactSymbols => {
            (limits::INFERRED_PARTS, "symbols in a fact that goes through a dropped type")
        }
        Limit::DeclarationBytes => (limits::DECLARATION_BYTES >> 20, "MB for the declarations"),
        Limit::StepBytes => (limits::HISTORY_BYTES >> 20, "MB for what one `load` replaces"),
        Limit::SystemBytes => return notes::room(),
        Limit::Questions => (limits::QUESTIONS, "questions in a session"),
        Limit::QuestionBytes => {
            (limits::QUESTION_BYTES >> 20, "MB for the questions and their declarations")
        }
    };
    format!("{} {what}", thousands(most))
}

fn broken(name: &str, how: &Broken) -> Wording {
    match how {
        Broken::Bounds(signature) => {
            Wording::new(format!("the bounds of `{name}` would have no solution"))
                .note(format!("its signature is `{name} : {signature}`"))
        }
        Broken::IllTyped(found) => Wording::new(format!(
            "the definition of `{name}` would be ill-typed: {}",
            story::headline(&found.headline)
        )),
        Broken::Cycle(names) => Wording::new(format!(
            "these definitions would use each other: {}",
            listed(names.iter().chain(names.first()), " uses ", 12)
        ))
        .note("a `sig` for one of them allows that"),
        Broken::Misread(error) => {
            let inner = problem(&error.problem, &error.place.marked, true);
            Wording::new(format!("the definition of `{name}` would be read in another way"))
                .note(inner.flat())
        }
        Broken::Refused(inner) => {
            let mut cause = problem(inner, "", true);
            cause.notes.retain(|note| note != UNCHANGED);
            Wording::new(format!("the definition of `{name}` would be in error")).note(cause.flat())
        }
    }
}

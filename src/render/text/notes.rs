//! The short things that commands have to say.

use crate::answer::{Fragment, Message, Note, Remark, Signature, Undecided};
use crate::limits;
use crate::render::page::notation::joined;
use crate::render::page::words::{counted, counts, listed, quoted, series, thousands};
use crate::typing::Name;
use crate::watch::{Halt, Timeout};

pub fn remark(remark: &Remark, most: usize) -> String {
    let typed = |symbols: &[(Name, Signature)]| {
        listed(symbols.iter().map(|(name, own)| format!("{name} : {own}")), "; ", most)
    };
    match remark {
        Remark::NewTypes(shapes) => format!(
            "new type{}: {}",
            if shapes.len() == 1 { "" } else { "s" },
            listed(shapes, ", ", most)
        ),
        Remark::NewEnds([least, greatest]) => {
            let ends = [(greatest, "greatest"), (least, "least")].into_iter();
            let ends = ends.filter_map(|(name, end)| {
                Some(format!("{} is now the {end} type", name.as_ref()?))
            });
            format!("wildcards need both ends of the order, so {}", series(ends, "and"))
        }
        Remark::Changed(shapes) => format!(
            "changed: {}",
            listed(shapes.iter().map(|[now, old]| format!("{now} (was {old})")), ", ", most)
        ),
        Remark::Replaces(symbols) => format!("replaces: {}", typed(symbols)),
        Remark::StillFollows(chain) => {
            format!("it still follows from {}", listed(chain, " ≤ ", 12))
        }
        Remark::Widens(fact) => format!("replaces: order {fact}"),
        Remark::Inferred(symbols) => format!("inferred anew: {}", typed(symbols)),
    }
}

pub fn message(message: &Message) -> String {
    let steps = |labels: &[String]| listed(labels.iter().map(quoted), ", ", 8);
    match message {
        Message::Undone(labels) => format!("undone: {}", steps(labels)),
        Message::Redone(labels) => format!("redone: {}", steps(labels)),
        Message::Loaded(file, now) => format!("loaded {file}; the session has {}", counts(now)),
        Message::Reloaded(file, now) => format!("reloaded {file}; the session has {}", counts(now)),
        Message::Resumed(now) => format!("resumed {}", counts(now)),
        Message::Saved(file, now) => format!("saved {} to {file}", counts(now)),
        Message::Used(library, added) => format!("{library} adds {}", counts(added)),
        Message::Imported(what, added) => format!("{what} adds {}", counts(added)),
        Message::Wrote(file) => format!("wrote {file}"),
    }
}

pub fn note(note: &Note) -> String {
    match note {
        Note::Misspelled(name, meant) => {
            format!("`{name}` has no signature, so it is a variable; did you mean `{meant}`?")
        }
        Note::TypeAsVariable(name) => format!(
            "`{name}` has no signature, so it is a variable; the type `{name}` is not a term"
        ),
        Note::LiteralsAsVariables(names) => {
            let (has, is) = if names.len() == 1 {
                ("has", "it is a variable")
            } else {
                ("have", "they are variables")
            };
            format!(
                "no constant is built in: {} {has} no signature, so {is}; `sig` declares a \
                 constant, and `use prelude` the usual ones",
                series(names.iter().map(quoted), "and")
            )
        }
        Note::Instantiated(table, command) => {
            let all = command.as_ref().map_or_else(
                || "`rigid check` asks about all types".to_owned(),
                |command| format!("to ask about all types: `{command}`"),
            );
            format!("this holds with {}; {all}", listed(joined(table, "↦"), ", ", 8))
        }
        Note::EmptyBounds(name, [low, high]) => format!(
            "`{low}` is not below `{high}`, so there is no such `{name}`; the check takes it for granted that there is"
        ),
        Note::LeastCutShort => {
            "the search for the least type was cut short, so a smaller one may exist".to_owned()
        }
        Note::NoLeastType(other) => format!(
            "there is no least type: the term is also a `{other}`, and has no type below both; \
             `minimal check` lists the choices"
        ),
        Note::TraceReaches(ty) => format!(
            "Figure 1 stops at its first solution, which gives the type `{ty}`; the answer is the \
             one with the least type"
        ),
        Note::NoArgument(name, above) => format!(
            "`{name}` has no argument though `{above}` has, so it is below every `{}`; \
             `{name}/{}` would pass its own on",
            above.name,
            above.variance.len()
        ),
        Note::SimilarType(new, old) => {
            format!("`{new}` is new, and close to `{old}`; if that is a slip, `undo` takes it back")
        }
        Note::TimeLimit => "`timeout` sets the limit".to_owned(),
        Note::FreeChoice => "the alphabet has no closed type, so Φ has one choice more than in \
                             the paper: `'free`, a parameter that is left alone"
            .to_owned(),
        Note::SystemsGrow => "arguments after the first get new parameters, so systems can grow, \
                              and the paper's argument that Figure 1 terminates does not apply"
            .to_owned(),
        Note::Templates => "a supertype with arguments can make types grow, so the paper's \
                            argument that Figure 1 terminates does not apply"
            .to_owned(),
        Note::TooManySubstitutions => format!(
            "the Φ are too many to list: the list stops before the system that would take it past \
             {}",
            thousands(limits::SUBSTITUTIONS)
        ),
        Note::AskedAgain(verdict) => {
            format!("the declarations have changed, so the query was asked again: {verdict}")
        }
        Note::SearchStopped => "the search stopped here, and there may be others".to_owned(),
        Note::NoClosedTypes => {
            "the alphabet has no closed type, so there is none to list".to_owned()
        }
        Note::LessonReplaces { paced } => format!(
            "the lesson replaces your declarations; `undo`{} brings them back",
            if *paced { ", repeated," } else { "" }
        ),
        Note::File(own) => super::files::note(own),
        Note::DottedVariable(name) => format!(
            "`{name}` has no signature, so it is a variable, and gets whatever type is needed"
        ),
        Note::Hides(name, longer, command) => {
            let meant = command.as_ref().map_or_else(
                || format!("write `{longer}`"),
                |command| format!("write `{command}`"),
            );
            format!(
                "the new type `{name}` hides `{longer}`; if you meant that one, `undo` and {meant}"
            )
        }
        Note::Partial(name, [has, takes]) => format!(
            "`{name}` takes {} and has {has}, so the term is a function of the rest",
            counted(*takes, "argument")
        ),
        Note::OneChoice(names) => format!(
            "{} {} overloaded, and this is the system for one choice among the signatures; the term \
             is well-typed if some choice has a solution",
            series(names.iter().map(quoted), "and"),
            if names.len() == 1 { "is" } else { "are" }
        ),
        Note::TreeOfInstance => "this derives only an instance of the principal type".to_owned(),
        Note::NoValueRestriction(word, name) => format!(
            "`{word}` has no value restriction: each use of `{name}` has a type of its own, though a \
             program would make one value for all"
        ),
        Note::OtherWildcard(name, ty) => format!("with `{name} : {ty}`, the term is well-typed"),
        Note::Worded(text) => text.clone(),
        Note::EasierThanAsked => {
            "these declarations gave no question of that level, so this one is easier".to_owned()
        }
    }
}

pub fn room() -> String {
    format!(
        "{} MB for a query's tables, or {} parts for an inferred type",
        thousands(limits::QUERY_BYTES >> 20),
        thousands(limits::INFERRED_PARTS)
    )
}

pub fn halt(halt: Halt) -> String {
    match halt {
        Halt::Timeout(Timeout::Time(limit)) => {
            format!("the time limit of {} s ran out", limit.as_secs_f64())
        }
        Halt::Timeout(Timeout::Steps(limit)) => {
            format!("the limit of {} ran out", counted(limit as usize, "step"))
        }
        Halt::Interrupted => "interrupted".to_owned(),
        Halt::Memory => format!("it would be past the limit of {}", room()),
        Halt::Signatures => format!(
            "it would be past the limit of {} signatures for a definition",
            thousands(limits::SIGNATURES)
        ),
        Halt::Budget | Halt::Fault => {
            "an internal check failed; please report this query".to_owned()
        }
    }
}

pub fn undecided(Undecided { halt: own, fragment }: &Undecided) -> String {
    let case = match fragment {
        Some(Fragment::Mixed(_)) => Some(
            "the query has constructors with several arguments in an order that mixes arities, \
             and we have no decision procedure for that",
        ),
        Some(Fragment::Records) => Some(
            "a record may have to contain itself here, and we have no decision procedure for that",
        ),
        Some(Fragment::Templated(_)) => {
            Some("with supertypes that have arguments, solving is undecidable in general")
        }
        _ => None,
    };
    listed([halt(*own)].into_iter().chain(case.map(str::to_owned)), "; ", 2)
}

/// What is sure to be decided: the word for programs, and a sentence.
pub fn fragment(fragment: &Fragment) -> (&'static str, String) {
    match fragment {
        Fragment::Unary => {
            ("unary", "constructors are at most unary, so every query is decided".to_owned())
        }
        Fragment::EqualArity => (
            "equal-arity",
            "comparable constructors have equal arity, so every query is decided".to_owned(),
        ),
        // To a program it stays `mixed`, as the arities are; `decided` tells the rest.
        Fragment::Lattice => (
            "mixed",
            "arities mix, but in a lattice with only `+` and `-` arguments every query is decided"
                .to_owned(),
        ),
        Fragment::Records => (
            "mixed",
            "with records, a query in which a type may have to contain itself can be `unknown`"
                .to_owned(),
        ),
        Fragment::Mixed([low, high]) => {
            let example = format!("{} ≤ {}", low.with_arity(), high.with_arity());
            (
                "mixed",
                format!(
                    "the order mixes arities, as in {example}: a query that mentions only unary \
                     constructors is decided, and others may be `unknown`"
                ),
            )
        }
        Fragment::Templated(fact) => (
            "templated",
            format!(
                "`{fact}` does not match by position: `subtype`, `nf` and `inst` always end, but \
                 solving is undecidable in general, and may be `unknown`"
            ),
        ),
    }
}

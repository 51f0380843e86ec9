//! Complaints in words.

use super::complaint::{Basis, Complaint, Disagreement, Line, Malformed, Role, Side};
use crate::answer::{SymbolKind, Type};
use crate::limits;
use crate::render::error::problem::problem;
use crate::render::page::words::some;
use crate::render::text::program::indicator;
use crate::syntax::Excerpt;

fn malformed(how: &Malformed) -> String {
    let words = match how {
        Malformed::TypeHead => "a type is a plain name with distinct variables, as in `tree(T)`",
        Malformed::BuiltIn => "a built-in type keeps its number of arguments",
        Malformed::NoFunctor => {
            "a functor is a name with the types of its arguments, as in `node(T, T)`"
        }
        Malformed::NoType => "this is not a type",
        Malformed::UnknownType(name, None) => return format!("there is no type `{name}`"),
        Malformed::UnknownType(name, Some(near)) => {
            return format!("there is no type `{name}`; did you mean `{near}`?");
        }
        Malformed::Unbound => "this variable is not a parameter of the type",
        Malformed::TooDeep => {
            return format!("this type is past the limit of {} levels", limits::PROLOG_TYPE_DEPTH);
        }
        Malformed::Order => "a fact of the order is written as in `bird < animal`",
        Malformed::Pred => "a signature is written as in `pred size(list(T), int)`",
    };
    words.to_owned()
}

/// `a list`, `an atom`, and any other type as it is written.
fn noun(ty: &Type) -> String {
    let text = ty.to_string();
    let words = match text.as_str() {
        "list(term)" => "a list",
        "nil" => "the empty list",
        "cons(term)" => "a list with an element",
        "composite" => "a compound or a list",
        "pair(term, term)" => "a pair",
        "callable" => "an atom or a compound",
        "int" => "an integer",
        "atomic" => "atomic",
        "atom" | "number" | "float" | "string" | "compound" => return some(&text).replace('`', ""),
        _ if ty.head().kind == SymbolKind::Parameter => return format!("any `{}`", &text[1..]),
        _ => return some(&text),
    };
    words.to_owned()
}

fn role(role: &Role) -> String {
    match role {
        Role::Argument { name, arity, number, is_whole } => {
            format!(
                "{} argument {} of `{}`",
                if *is_whole { "as" } else { "in" },
                number + 1,
                indicator(name, *arity)
            )
        }
        Role::Within(text) => format!("in `{text}`"),
        Role::Called => "where it is called".to_owned(),
        Role::Branches => "after each branch".to_owned(),
    }
}

fn disagreement(Disagreement { subject, sides, .. }: &Disagreement) -> String {
    match sides {
        [Side { ty: own, role: None, .. }, Side { ty, role: Some(place), .. }]
        | [Side { ty, role: Some(place), .. }, Side { ty: own, role: None, .. }] => {
            format!("`{subject}` is {}, but must be {} {}", noun(own), noun(ty), role(place))
        }
        _ => {
            let [first, second] = sides.each_ref().map(|side| {
                format!("{} {}", noun(&side.ty), side.role.as_ref().map(role).unwrap_or_default())
            });
            format!("`{subject}` is {first}, but {second}")
        }
    }
}

pub fn message(complaint: &Complaint, place: &Excerpt) -> String {
    match complaint {
        Complaint::Syntax(slip) => slip.wording(),
        Complaint::Malformed(how) => malformed(how),
        Complaint::Refused(found) => problem(found, &place.marked, false).message,
        Complaint::Disagreement(found) => disagreement(found),
        Complaint::NoTyping => {
            "no types of its variables fit all their uses in this clause".to_owned()
        }
    }
}

/// Where the signatures come from, and what would mend the clause.
pub fn notes(complaint: &Complaint, place: &Excerpt) -> Vec<String> {
    let Complaint::Disagreement(found) = complaint else { return Vec::new() };
    let at = |(file, line): &Line| match file {
        Some(_) if *file == place.file => format!(" at line {line}"),
        Some(file) => format!(" at {file}:{line}"),
        None => String::new(),
    };
    let mut notes = Vec::new();
    for (predicate, basis) in &found.bases {
        let how = match basis {
            Basis::Inferred { line, is_guess } => {
                let verb = if *is_guess { "only guessed" } else { "inferred" };
                format!("{verb} from its clauses{}", line.as_ref().map(at).unwrap_or_default())
            }
            Basis::Declared(Some(line)) => format!("declared{}", at(line)),
            Basis::Declared(None) => "its declared signature".to_owned(),
        };
        notes.push(format!(
            "`{} : {}` is {how}",
            indicator(&predicate.name, predicate.arity),
            predicate.signature
        ));
    }
    notes.extend(
        found
            .mended
            .iter()
            .map(|goal| format!("it is well-typed with two arguments swapped: `{goal}`")),
    );
    notes
}

/// The places to mark, that of the report first.
pub fn marks(complaint: &Complaint, place: &Excerpt) -> Vec<(Excerpt, String)> {
    match complaint {
        Complaint::Disagreement(found) => {
            if found.sides[0].place == found.sides[1].place {
                return vec![(place.clone(), String::new())];
            }
            found.sides.iter().rev().map(|side| (side.place.clone(), noun(&side.ty))).collect()
        }
        _ => vec![(place.clone(), String::new())],
    }
}

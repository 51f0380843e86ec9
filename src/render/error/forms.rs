//! Refusals about a type or a term that has the wrong form.

use super::report::Report;
use crate::answer::{Problem, Signature, SymbolKind};
use crate::render::page::notation::as_method;
use crate::render::page::words::{arguments, listed, quoted, series};

/// For a signature whose result is a function, which may have been meant as more arguments.
fn curried(signature: &crate::answer::Signature) -> Option<&'static str> {
    let rule = "after a signature's first `->` comes the result; two arguments have a `*` between \
                them, as in `('a -> 'b) * list('a) -> list('b)`";
    (signature.result.head().kind == SymbolKind::Function).then_some(rule)
}

/// `None` for a problem of another kind.
pub fn report(found: &Problem) -> Option<Report> {
    Some(match found {
        Problem::TypeArity { name, declared, written } => {
            let params = listed(
                ('a'..='z').cycle().take(*declared).map(|letter| format!("'{letter}")),
                ", ",
                8,
            );
            let form = if *declared == 0 { name.to_string() } else { format!("{name}({params})") };
            Report::new(format!("the type `{name}` takes {}", arguments(*declared)))
                .label(format!("here it has {}", arguments(*written)))
                .note(format!("write it as in `{form}`"))
        }
        Problem::SymbolArity { name, written, signature } => {
            Report::new(format!("`{name}` takes {}", arguments(signature.args.len())))
                .label(
                    written
                        .map(|count| format!("here it has {}", arguments(count)))
                        .unwrap_or_default(),
                )
                .note(format!("its signature is `{name} : {signature}`"))
                .maybe(
                    curried(signature)
                        .filter(|_| written.is_some_and(|count| count > signature.args.len())),
                )
        }
        Problem::OwnArity(name, [count, written]) => {
            Report::new(format!("`{name}` is being defined with {}", arguments(*count)))
                .label(format!("here it has {}", arguments(*written)))
        }
        Problem::ParameterInTerm(name) => {
            Report::new(format!("`{name}` is a type parameter, and a term is needed here"))
                .note("a variable is a plain name, such as `x`")
        }
        Problem::NotATerm => Report::new("only variables can stand before the arrow of a function")
            .note("a function is written `fun(x) -> t`, `x -> t` or `λx. t`"),
        Problem::NotAVariable => Report::new("only a variable can stand here")
            .note("a variable is a plain name, and may have a type, as in `x : nat`"),
        Problem::NotADefinition => {
            Report::new("a definition starts with its name and its variables")
                .note("for example `twice(f, x) = f(f(x))`")
        }
        Problem::NoFunctionType(Some(shape)) => Report::new(format!(
            "functions need the constructor `fn(-, +)`, but it is declared as `{shape}`"
        )),
        Problem::NoFunctionType(None) => Report::new("functions need the constructor `fn(-, +)`"),
        Problem::NotAnArity => {
            Report::new("an arity is a whole number").note("for example `list/1`")
        }
        Problem::NotSeconds => Report::new("a time limit is a number of seconds above 0, or `off`")
            .note("for example `timeout 2.5`"),
        Problem::NotACount => {
            Report::new("a whole number is needed here, and for a count one above 0")
        }
        Problem::BoundForm => Report::new("a rigid parameter cannot have this bound")
            .note("one side of a bound must be the parameter")
            .note(
                "a lower bound with arguments may not have the parameter in it, and \
                 its constructor may not be related to that of another bound with arguments",
            ),
        Problem::SignatureArity(name, signature) => {
            Report::new(format!("`{name}` is declared with {}", arguments(signature.args.len())))
                .note(format!("its signature is `{name} : {signature}`"))
                .maybe(curried(signature))
        }
        Problem::NoSuchArity(name, count, signatures)
        | Problem::NoSuchMethod(name, count, signatures) => {
            let show = |own: &Signature| match found {
                Problem::NoSuchMethod(..) => quoted(as_method(name, own)),
                _ => quoted(own),
            };
            Report::new(format!(
                "no signature of `{}` takes {}",
                name.trim_start_matches('.'),
                arguments(*count)
            ))
            .note(format!("it has {}", series(signatures.iter().map(show), "and")))
        }
        _ => return None,
    })
}

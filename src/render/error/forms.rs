//! Refusals about a type or a term that has the wrong form.

use crate::answer::Wording;
use crate::answer::{Problem, SymbolKind};
use crate::render::page::words::{arguments, listed, quoted, series};

/// For a signature whose result is a function, which may have been meant as more arguments.
fn curried(signature: &crate::answer::Signature) -> Option<&'static str> {
    let rule = "after a signature's first `->` comes the result; two arguments have a `*` between \
                them, as in `('a -> 'b) * list('a) -> list('b)`";
    (signature.result.head().kind == SymbolKind::Function).then_some(rule)
}

/// `None` for a problem of another kind.
pub fn report(found: &Problem) -> Option<Wording> {
    Some(match found {
        Problem::TypeArity { name, declared, written } => {
            let params = listed(
                ('a'..='z').cycle().take(*declared).map(|letter| format!("'{letter}")),
                ", ",
                8,
            );
            let form = if *declared == 0 { name.to_string() } else { format!("{name}({params})") };
            Wording::new(format!("the type `{name}` takes {}", arguments(*declared)))
                .label(format!("here it has {}", arguments(*written)))
                .note(format!("write it as in `{form}`"))
        }
        Problem::SymbolArity { name, written, signature } => {
            Wording::new(format!("`{name}` takes {}", arguments(signature.args.len())))
                .label(
                    written
                        .map(|count| format!("here it has {}", arguments(count)))
                        .unwrap_or_default(),
                )
                .note(format!("its signature is `{name} : {signature}`"))
                .maybe(if *written > Some(signature.args.len()) {
                    curried(signature)
                } else {
                    None
                })
        }
        Problem::OwnArity(name, [count, written]) => {
            Wording::new(format!("`{name}` is being defined with {}", arguments(*count)))
                .label(format!("here it has {}", arguments(*written)))
        }
        Problem::ParameterInTerm(name) => {
            Wording::new(format!("`{name}` is a type parameter, and a term is needed here"))
                .note("a variable is a plain name, such as `x`")
        }
        Problem::NotATerm => {
            Wording::new("only variables can stand before the arrow of a function")
                .note("a function is written `fun(x) -> t`, `x -> t` or `λx. t`")
        }
        Problem::NotAVariable => Wording::new("only a variable can stand here")
            .note("a variable is a plain name, and may have a type, as in `x : nat`"),
        Problem::NotADefinition => {
            Wording::new("a definition starts with its name and its variables")
                .note("for example `twice(f, x) = f(f(x))`")
        }
        Problem::NoFunctionType(Some(shape)) => Wording::new(format!(
            "functions need the constructor `fn(-, +)`, but it is declared as `{shape}`"
        )),
        Problem::NoFunctionType(None) => Wording::new("functions need the constructor `fn(-, +)`"),
        Problem::NotAnArity => {
            Wording::new("an arity is a whole number").note("for example `list/1`")
        }
        Problem::NotSeconds => {
            Wording::new("a time limit is a number of seconds above 0, or `off`")
                .note("for example `timeout 2.5`")
        }
        Problem::NotACount => {
            Wording::new("a whole number is needed here, and for a count one above 0")
        }
        Problem::BoundForm => Wording::new("a rigid parameter cannot have this bound")
            .note("one side of a bound must be the parameter")
            .note(
                "a lower bound with arguments may not have the parameter in it, and \
                 its constructor may not be related to that of another bound with arguments",
            ),
        Problem::SignatureArity(name, signature) => {
            Wording::new(format!("`{name}` is declared with {}", arguments(signature.args.len())))
                .note(format!("its signature is `{name} : {signature}`"))
                .maybe(curried(signature))
        }
        Problem::NoSuchArity(name, count, signatures) => {
            no_such_arity(name, *count, signatures.iter().map(quoted))
        }
        _ => return None,
    })
}

/// `signatures` are written out, in backticks.
pub fn no_such_arity(
    name: &str,
    count: usize,
    signatures: impl Iterator<Item = String>,
) -> Wording {
    Wording::new(format!("no signature of `{name}` takes {}", arguments(count)))
        .note(format!("it has {}", series(signatures, "and")))
}

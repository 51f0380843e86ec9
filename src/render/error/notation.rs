//! Refusals about notation: literals, operators, records, aliases, wildcards and Java.

use super::report::Report;
use crate::answer::Problem;
use crate::types::Dir;

/// `None` for a problem of another kind.
pub fn report(found: &Problem) -> Option<Report> {
    Some(match found {
        Problem::Undeclared(name) => match name.strip_prefix("literal ") {
            Some(kind) => Report::new(format!("{kind} literals have no type"))
                .note(format!("`literal {kind} : TYPE` gives them one")),
            None if name.contains('/') && !name.starts_with('(') => {
                Report::new(format!("this stands for the type `{name}`, which is not declared"))
            }
            None => {
                Report::new(format!("this stands for the symbol `{name}`, which has no signature"))
                    .note(format!("`sig {name} : …` gives it one"))
            }
        },
        Problem::LabelTwice(label) => Report::new(format!("the label `{label}` is given twice"))
            .note("a record has each field once"),
        Problem::NotALabel => Report::new("a label is a plain name, with no dot in it"),
        Problem::Chained => Report::new("comparisons do not chain")
            .note("join them with `&&`, as in `a < b && b < c`"),
        Problem::EmptyBrackets => {
            Report::new("these brackets are empty").note("a name without arguments has no brackets")
        }
        Problem::NotRecursive(name) => {
            Report::new(format!("`{name}` is not in scope in its own value"))
                .note("a `let` cannot call itself; a `let rec` can, and so can a `def`")
        }
        Problem::RecursiveAlias(name) => Report::new(format!("the alias `{name}` uses itself"))
            .note(
                "an alias only abbreviates; a recursive type needs a constructor, as in `order \
                 Node <= {next : Node}`",
            )
            .unchanged(),
        Problem::UnboundInAlias(name) => {
            Report::new(format!("`{name}` is no parameter of this alias"))
                .note("list it after the name, as in `alias Table('v) = …`")
                .unchanged()
        }
        Problem::NotAnAlias => Report::new("an alias starts with its name and its parameters")
            .note("for example `alias Table('v) = list((text * 'v))`"),
        Problem::ClosedToWildcards(shape, at) => {
            Report::new(format!("argument {} of `{shape}` takes no such wildcard", at + 1)).note(
                "a `?` argument takes any, a `+` one `? extends`, a `-` one `? super`, and an `=` \
                 one none",
            )
        }
        Problem::MisplacedWildcard => Report::new("no such wildcard can stand here").note(
            "a wildcard is an argument of a constructor, and has at most one bound on each side",
        ),
        Problem::EmptyWildcard([floor, ceiling]) => {
            Report::new(format!("no type lies between these bounds, as {floor} ≰ {ceiling}"))
        }
        Problem::NoEnd(dir) => Report::new(format!(
            "wildcards need a {} type, and there is none",
            if *dir == Dir::Up { "greatest" } else { "least" }
        ))
        .note("`order 'a <= Object` declares a greatest type, and `order Null <= 'a` a least one"),
        Problem::NoImport => Report::new("this is Java, and nothing is imported")
            .note("start with `import java.util.*`, say"),
        Problem::NoMember(class, name, nearest) => {
            let message = class.as_ref().map_or_else(
                || format!("no imported class has a method `{name}`"),
                |class| match &**name {
                    "new" => format!("`{class}` has no public constructor"),
                    _ => format!("`{class}` has no member `{name}` that fits here"),
                },
            );
            Report::new(message).maybe(
                nearest
                    .as_ref()
                    .filter(|near| *near != name)
                    .map(|near| format!("did you mean `{near}`?")),
            )
        }
        _ => return None,
    })
}

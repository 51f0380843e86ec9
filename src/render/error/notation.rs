//! Refusals about notation: literals, operators, records, aliases and wildcards.

use crate::answer::Wording;
use crate::answer::{Missing, Problem};
use crate::types::Dir;
use crate::typing::Symbol;

/// `None` for a problem of another kind.
pub fn report(found: &Problem) -> Option<Wording> {
    Some(match found {
        Problem::Undeclared(Missing::Symbol(Symbol::Literal(kind))) => {
            Wording::new(format!("{} literals have no type", kind.word()))
                .note(format!("`literal {} : TYPE` gives them one", kind.word()))
        }
        Problem::Undeclared(Missing::Symbol(name)) => {
            Wording::new(format!("this stands for the symbol `{name}`, which has no signature"))
                .note(format!("`sig {name} : …` gives it one"))
        }
        Problem::Undeclared(Missing::Type(name)) => {
            Wording::new(format!("this stands for the type `{name}`, which is not declared"))
        }
        Problem::LabelTwice(label) => Wording::new(format!("the label `{label}` is given twice"))
            .note("a record has each field once"),
        Problem::NotALabel => Wording::new("a label is a plain name, with no dot in it"),
        Problem::Chained => Wording::new("comparisons do not chain")
            .note("join them with `&&`, as in `a < b && b < c`"),
        Problem::EmptyBrackets => Wording::new("these brackets are empty")
            .note("a name without arguments has no brackets"),
        Problem::NotRecursive(name) => {
            Wording::new(format!("`{name}` is not in scope in its own value"))
                .note("a `let` cannot call itself; a `let rec` can, and so can a `def`")
        }
        Problem::RecursiveAlias(name) => Wording::new(format!("the alias `{name}` uses itself"))
            .note(
                "an alias only abbreviates; a recursive type needs a constructor, as in `order \
                 Node <= {next : Node}`",
            )
            .unchanged(),
        Problem::UnboundInAlias(name) => {
            Wording::new(format!("`{name}` is no parameter of this alias"))
                .note("list it after the name, as in `alias Table('v) = …`")
                .unchanged()
        }
        Problem::NotAnAlias => Wording::new("an alias starts with its name and its parameters")
            .note("for example `alias Table('v) = list((text * 'v))`"),
        Problem::ClosedToWildcards(shape, at) => {
            Wording::new(format!("argument {} of `{shape}` takes no such wildcard", at + 1)).note(
                "a `?` argument takes any, a `+` one `? extends`, a `-` one `? super`, and an `=` \
                 one none",
            )
        }
        Problem::MisplacedWildcard => Wording::new("no such wildcard can stand here").note(
            "a wildcard is an argument of a constructor, and has at most one bound on each side",
        ),
        Problem::EmptyWildcard([floor, ceiling]) => {
            Wording::new(format!("no type lies between these bounds, as {floor} ≰ {ceiling}"))
        }
        Problem::NoEnd(dir) => Wording::new(format!(
            "wildcards need a {} type, and there is none",
            if *dir == Dir::Up { "greatest" } else { "least" }
        ))
        .note("`order 'a <= Object` declares a greatest type, and `order Null <= 'a` a least one"),
        Problem::NoImport => Wording::new("this is Java, and nothing is imported")
            .note("start with `import java.util.*`, say"),
        _ => return None,
    })
}

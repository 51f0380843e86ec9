//! Refusals of a change to the declarations.

use crate::answer::Wording;
use crate::answer::{Intent, Problem, Type, Violation};
use crate::render::page::words::{listed, quoted, series};
use crate::render::text::story;
use crate::types::Dir;

/// `None` for a problem of another kind.
pub fn report(found: &Problem) -> Option<Wording> {
    let end = |dir: &Dir| if *dir == Dir::Up { "greatest" } else { "least" };
    Some(match found {
        Problem::ShapeDiffers { declared, written } => {
            Wording::new(format!("`{written}` differs from `{declared}`, as it is declared"))
                .unchanged()
        }
        Problem::DeclaredTwice(name) => {
            Wording::new(format!("`{name}` is declared twice here, in different ways")).unchanged()
        }
        Problem::Violation(rule, types) => violation(rule, types).unchanged(),
        Problem::NotAPattern => {
            Wording::new("the lower side of a fact is a constructor with distinct parameters")
                .note("for example `Map('k, 'v)`")
                .unchanged()
        }
        Problem::MisplacedAny(name) => {
            Wording::new(format!("`{name}` is only on the upper side, so it means any type"))
                .note("it may be written only once, directly as an argument of the supertype")
                .unchanged()
        }
        Problem::NotAnEnd(dir) => Wording::new(format!(
            "only a constructor without arguments can be the {} type",
            end(dir)
        ))
        .unchanged(),
        Problem::SecondEnd(dir, [old, new]) => {
            Wording::new(format!("`{old}` is already the {} type", end(dir)))
                .note(format!("{old} ≤ {new} ≤ {old} would hold, but the two differ"))
                .unchanged()
        }
        Problem::UnsolvableBounds(found) => {
            Wording::new("these bounds have no solution, so the symbol could never be used")
                .note(story::flat(found))
                .unchanged()
        }
        Problem::InUse { name, by, intent } => {
            let change = match intent {
                Intent::Drop => "it cannot be dropped",
                Intent::Change => "it cannot change",
                Intent::ChangeWildcards => "it cannot be opened or closed to wildcards",
                Intent::ChangeArity => "its arity cannot change",
            };
            Wording::new(format!("`{name}` is in use, so {change}"))
                .note(format!("it is used by: {by}"))
                .unchanged()
        }
        Problem::NoSuchFact([low, high], chain) => {
            Wording::new(format!("the fact {low} ≤ {high} was never declared"))
                .maybe(
                    (chain.len() == 2).then_some(
                        "it holds because one of the two is the least or the greatest type",
                    ),
                )
                .maybe((chain.len() > 2).then(|| {
                    format!("it follows from {}; drop one of those", listed(chain, " ≤ ", 16))
                }))
        }

        Problem::NoSuchOverload(name, signatures) => {
            Wording::new(format!("`{name}` has no such signature"))
                .note(format!("it has {}", series(signatures.iter().map(quoted), "and")))
        }
        Problem::InNotation(name, by) => Wording::new(format!(
            "the notation in the definition of `{by}` stands for `{name}`, so that cannot be \
             renamed"
        ))
        .unchanged(),
        Problem::Clash(command, why) => {
            Wording::new(format!("`{command}` clashes with the session"))
                .note(why)
                .note("libraries need not mix; `reset` empties the session")
                .unchanged()
        }
        _ => return None,
    })
}

fn violation(rule: &Violation, [low, middle, high]: &[Type; 3]) -> Wording {
    let intransitive =
        format!("subtyping would not be transitive: {low} ≤ {middle} ≤ {high}, but {low} ≰ {high}");
    match rule {
        Violation::Cycle(chain) => Wording::new("this order would have a cycle")
            .label(format!("gives {}", listed(chain, " ≤ ", 16)))
            .note(format!(
                "subtyping would not be antisymmetric: {low} ≤ {middle} ≤ {low}, but the two \
                 differ"
            )),
        Violation::Arity(triple) => {
            let ([first, second, third], chain) = (
                triple.each_ref().map(|shape| shape.variance.len()),
                triple.iter().map(|shape| shape.with_arity()),
            );
            Wording::new("this order is not compatible with the arities")
                .label(format!(
                    "gives {}, and min({first}, {third}) > {second}",
                    listed(chain, " ≤ ", 3)
                ))
                .note(intransitive)
        }
        Violation::Variance([below, above], at) => {
            Wording::new("this order is not compatible with the variances")
                .label(format!(
                    "gives {} ≤ {}, which differ at argument {}",
                    below.with_signs(),
                    above.with_signs(),
                    at + 1
                ))
                .note(intransitive)
                .note("a subtype has its supertype's variance, or `=`")
        }
        Violation::Place(fact, shape, at, place) => Wording::new("a fact must respect variance")
            .label(format!(
                "argument {} of {} is {}",
                at + 1,
                shape.name,
                shape.variance.get(*at).map_or("", |&own| story::variance(own))
            ))
            .note(format!("{fact} puts it in a place that is {}", story::variance(*place)))
            .note(intransitive),
        Violation::Ways => Wording::new("a type must be its supertype in one way")
            .note(format!("{low} would be both {middle} and {high}, and neither covers the other")),
        Violation::Expansive(facts) => Wording::new("this inheritance would be expansive")
            .note(format!(
                "an argument is nested one level deeper on each turn through {}",
                listed(facts, ", ", 8)
            ))
            .note(format!(
                "types would grow without end: {low} leads to {middle}, that to {high}, and so on"
            )),
    }
}

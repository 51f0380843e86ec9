//! Why a query fails, in words.

use crate::answer::{
    Evidence, Explanation, Headline, Mark, Reason, Sentence, StoryLine, Type, Why, Within,
};
use crate::render::page::excerpt;
use crate::render::page::markup::Page;
use crate::render::page::notation::{Notation, head, inequation, mismatch, subtyping};
use crate::render::page::words::{commas, counted, listed, quoted, series, some, thousands};
use crate::types::{Dir, Variance};

pub fn variance(variance: Variance) -> &'static str {
    match variance {
        Variance::Co => "covariant",
        Variance::Contra => "contravariant",
        Variance::In => "invariant",
    }
}

pub fn reason(Reason { pair, why, step }: &Reason) -> String {
    let cause = match why {
        Why::Parameter => format!(
            "{}, as a parameter is comparable only to itself; `solve` finds types for parameters",
            mismatch(pair)
        ),
        Why::Heads if step.is_some() && pair.iter().all(|ty| ty.0.len() == 1) => mismatch(pair),
        Why::Heads => format!("the order does not have {} ≤ {}", head(&pair[0]), head(&pair[1])),
        Why::Circular => format!("a proof of {} would need itself", subtyping(pair)),
    };
    step.as_ref().map_or_else(|| cause.clone(), |step| format!("{}, but {cause}", sentence(step)))
}

pub fn headline(headline: &Headline) -> String {
    match headline {
        Headline::Mismatch(pair) => mismatch(pair),
        Headline::NoCommonType([below, above]) => {
            match [below, above].map(|types| series(types, "and")) {
                [below, above] if above.is_empty() => format!("{below} have no common supertype"),
                [below, above] if below.is_empty() => format!("{above} have no common subtype"),
                [below, above] => format!("no type is above {below} and below {above}"),
            }
        }
        Headline::Circular(pair) => format!("a proof of {} would need itself", subtyping(pair)),
        Headline::Infinite => "only an infinite type could fit".to_owned(),
        Headline::Tangle(count) => {
            format!("no choice of types meets {} at once", counted(*count, "inequation"))
        }
        Headline::Subtyping(found) => reason(found),
    }
}

/// `an int`, or `a list(int), which supplies an int`.
fn supplied(Within { ty, side, outer }: &Within) -> String {
    match (outer, side) {
        (None, _) => some(ty),
        (Some(outer), Dir::Down) => format!("{}, which supplies {}", some(outer), some(ty)),
        (Some(outer), Dir::Up) => format!("{}, which accepts only {}", some(outer), some(ty)),
    }
}

fn owner(symbol: Option<&str>) -> String {
    symbol.map_or_else(|| "the query".to_owned(), quoted)
}

fn could_be(name: &str, bounds: &[Type], witness: Option<&Type>) -> String {
    let any = if bounds.is_empty() {
        "any type".to_owned()
    } else {
        format!("any type below {}", series(bounds.iter().map(quoted), "and"))
    };
    let example = witness.map(|ty| format!(", such as `{ty}`")).unwrap_or_default();
    format!("`{name}` is rigid: it could be {any}{example}")
}

pub fn sentence(sentence: &Sentence) -> String {
    match sentence {
        Sentence::Written(Within { ty, side: Dir::Down, .. }) => format!("`{ty}` comes from here"),
        Sentence::Written(Within { ty, .. }) => format!("`{ty}` is required here"),
        Sentence::Is(name, within) => format!("`{name}` is {}", supplied(within)),
        Sentence::Gives(name, within) => format!("`{name}` gives {}", supplied(within)),
        Sentence::Needs(name, at, Within { ty, side, outer }) => match (outer, side, at + 1) {
            (None, _, place) => format!("`{name}` needs {} as argument {place}", some(ty)),
            (Some(outer), Dir::Down, place) => {
                format!("`{name}` may put any `{ty}` into argument {place}, {}", some(outer))
            }
            (Some(outer), Dir::Up, place) => {
                format!("`{name}` needs {} inside argument {place}, {}", some(ty), some(outer))
            }
        },
        Sentence::Applied(name, Within { outer: None, .. }) | Sentence::IsApplied(name) => {
            format!("`{name}` is applied, so it must be a function")
        }
        Sentence::Applied(name, Within { ty, .. }) => {
            format!("`{name}` is applied, which takes {}", some(ty))
        }
        Sentence::Expected(Within { ty, side, outer }) => match (outer, side) {
            (None, _) => format!("{} is expected", some(ty)),
            (Some(outer), Dir::Down) => format!("the expected `{outer}` must accept any `{ty}`"),
            (Some(outer), Dir::Up) => format!("the expected `{outer}` needs {}", some(ty)),
        },
        Sentence::Bounded(symbol, bound, Within { ty, side, .. }) => {
            let verb = if *side == Dir::Down { "supplies" } else { "needs" };
            format!(
                "the bound `{}` of {} {verb} {}",
                inequation(bound),
                owner(symbol.as_deref()),
                some(ty)
            )
        }
        Sentence::Inequation(pair) => inequation(pair),
        Sentence::Skipped(count) => format!("… {} more steps …", thousands(*count)),
        Sentence::ThroughExpected => "it passes through the expected type".to_owned(),
        Sentence::ThroughBound(symbol, bound) => {
            format!("it meets the bound `{}` of {}", inequation(bound), owner(symbol.as_deref()))
        }
        Sentence::ThroughVariable(name) => format!("it becomes part of the type of `{name}`"),
        Sentence::Carried(name, [from, to]) => {
            format!("`{name}` carries it from argument {} to argument {}", from + 1, to + 1)
        }
        Sentence::Reaches(name, at) => format!("it reaches argument {} of `{name}`", at + 1),
        Sentence::BecomesResult(name) => format!("it becomes the result of `{name}`"),
        Sentence::BecomesElement(name, con) => {
            format!("it becomes the element type of the `{con}` that `{name}` gives")
        }
        Sentence::BecomesPart(name) => format!("it becomes part of the result of `{name}`"),
        Sentence::SeenAs([low, view]) => format!("{} is seen as {}", some(low), some(view)),
        Sentence::Invariant(con, at, types) if types.len() < 2 => {
            format!("argument {} of `{con}` is invariant, so it must fit both ways", at + 1)
        }
        Sentence::Invariant(con, at, types) => {
            format!(
                "argument {} of `{con}` is invariant, which forces {} to be equal",
                at + 1,
                series(types.iter().map(quoted), "and")
            )
        }
        Sentence::Asks(con, at, own, pair) => format!(
            "argument {} of `{con}` is {}, and asks for {}",
            at + 1,
            variance(*own),
            subtyping(pair)
        ),
        Sentence::OneType(name) => format!("`{name}` must have one type for all its uses"),
        Sentence::FitsAll(name) => format!("`{name}` needs one type that fits them all"),
        Sentence::CouldBe(name, bounds, witness) => could_be(name, bounds, witness.as_ref()),
        Sentence::Contains(param, variable, cycle, omitted) => {
            let of = variable
                .as_ref()
                .map(|name| format!(", the type of `{name}`,"))
                .unwrap_or_default();
            format!(
                "`{param}`{of} would have to contain itself: {}",
                commas(
                    cycle.iter().map(inequation).chain(crate::render::page::words::more(*omitted))
                )
            )
        }
        Sentence::IsArgument(term, at, symbol) => {
            format!("`{term}` is argument {} of `{symbol}`", at + 1)
        }
        Sentence::HasBound(name, bound) => {
            format!("`{name}` has the bound `{}`", inequation(bound))
        }
        Sentence::IsPart(term, whole) => format!("`{term}` is part of `{whole}`"),
        Sentence::MustHaveExpected(term) => format!("`{term}` must have the expected type"),
    }
}

fn line(line: &StoryLine) -> String {
    match line.times {
        ..2 => sentence(&line.sentence),
        times => format!("{} ({} times)", sentence(&line.sentence), thousands(times)),
    }
}

fn evidence(evidence: &Evidence) -> String {
    match evidence {
        Evidence::None => String::new(),
        Evidence::Typed(name, signature) => Notation::Text.typed(name, signature),
        Evidence::Declared(declarations) => listed(declarations, "; ", 4),
    }
}

pub fn label(mark: &Mark) -> String {
    mark.label.as_ref().map(sentence).unwrap_or_default()
}

/// The story and the headline, on one line.
pub fn flat(found: &Explanation) -> String {
    listed(found.story.iter().map(line).chain([headline(&found.headline)]), "; ", usize::MAX)
}

/// The headline goes on the present line.
pub fn explanation(page: &mut Page, found: &Explanation) {
    page.prose(&headline(&found.headline));
    grounds(page, found);
}

/// The marks and the story.
pub fn grounds(page: &mut Page, Explanation { marks, story, .. }: &Explanation) {
    let labels: Vec<String> = marks.iter().map(label).collect();
    excerpt::show(
        page,
        &marks
            .iter()
            .zip(&labels)
            .map(|(mark, label)| (&mark.place, label.as_str()))
            .collect::<Vec<_>>(),
    );
    page.columns(&story.iter().map(|own| (line(own), evidence(&own.evidence))).collect::<Vec<_>>());
}

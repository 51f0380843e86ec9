//! Why a query fails, in words.

use crate::answer::{
    Evidence, Explanation, Headline, Mark, Obstruction, Reason, Sentence, Slot, StoryLine,
    SymbolKind, Type, Why, Within,
};
use crate::render::page::excerpt;
use crate::render::page::markup::{Page, Style};
use crate::render::page::notation::{Notation, head, inequation, mismatch, subtyping};
use crate::render::page::words::{commas, counted, listed, quoted, series, some, thousands};
use crate::types::{Dir, Variance};

pub fn variance(variance: Variance) -> &'static str {
    match variance {
        Variance::Co => "covariant",
        Variance::Contra => "contravariant",
        Variance::In => "invariant",
        Variance::Open => "invariant but for wildcards",
    }
}

pub fn reason(Reason { pair, why, step }: &Reason) -> String {
    let cause = match why {
        Why::NoField(label) => format!("`{}` has no field `{label}`", pair[0]),
        Why::NoTag(tag) => format!("`{}` has no case {tag}", pair[1]),
        Why::Containment => {
            return step.as_ref().map(sentence).unwrap_or_default() + ", and it does not";
        }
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
        Headline::Invariance(outer, inner) => {
            format!("{}, since invariance also asks for {}", mismatch(outer), subtyping(inner))
        }
        Headline::NoField(record, label) => format!("`{record}` has no field `{label}`"),
        Headline::NoTag(tags, tag) => format!("`{tags}` has no case {tag}"),
        Headline::Wildcard(found) => obstruction(found),
        Headline::Unwanted(term, None) => {
            format!("nothing says which functional interface `{term}` is to be")
        }
        Headline::Unwanted(term, Some(ty)) => {
            format!(
                "`{term}` does not fit `{ty}`, which would need one abstract method with as many \
                 arguments"
            )
        }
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

fn obstruction(Obstruction { holder, wildcard, is_written, other }: &Obstruction) -> String {
    // A wildcard with two bounds is told as one with none.
    let unknown = match (wildcard.head().arity, wildcard.0.get(1)) {
        (1, Some(word)) => {
            let relation =
                if word.kind == SymbolKind::Bound(Dir::Up) { "subtype" } else { "supertype" };
            format!("{relation} of `{}`", Type(wildcard.0[2..].into(), wildcard.1))
        }
        _ => "type".to_owned(),
    };
    match is_written {
        true => format!(
            "`{holder}` holds some unknown {unknown}, which {} need not be, so none can be \
             written to `{wildcard}`",
            some(other)
        ),
        false => format!(
            "`{holder}` holds some unknown {unknown}, so what is read from `{wildcard}` need not \
             be {}",
            some(other)
        ),
    }
}

fn slot(slot: Slot) -> String {
    match slot {
        Slot::Argument(at) => format!("argument {}", at + 1),
        Slot::Operand(0) => "the left side".to_owned(),
        Slot::Operand(_) => "the right side".to_owned(),
        Slot::Part(part) => part.to_owned(),
        Slot::Receiver => "the receiver".to_owned(),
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

fn could_be(name: &str, bounds: &[Vec<Type>; 2], witness: Option<&Type>) -> String {
    let mut sides = Vec::new();
    for (word, own) in ["above", "below"].into_iter().zip(bounds) {
        if !own.is_empty() {
            sides.push(format!(" {word} {}", series(own.iter().map(quoted), "and")));
        }
    }
    let any = format!("any type{}", sides.join(" and"));
    let example = witness.map(|ty| format!(", such as `{ty}`")).unwrap_or_default();
    format!("`{name}` is rigid: it could be {any}{example}")
}

pub fn sentence(sentence: &Sentence) -> String {
    sentence_about("it", sentence)
}

/// `it` is what the type that travels is called, if the sentence is a step on its way.
fn sentence_about(it: &str, sentence: &Sentence) -> String {
    match sentence {
        Sentence::Written(Within { ty, side: Dir::Down, .. }) => format!("`{ty}` comes from here"),
        Sentence::Written(Within { ty, .. }) => format!("`{ty}` is required here"),
        Sentence::Is(name, within) => format!("`{name}` is {}", supplied(within)),
        Sentence::Gives(name, within) => format!("`{name}` gives {}", supplied(within)),
        Sentence::HasForm(name, ty) => format!("`{name}` gives a type of the form `{ty}`"),
        Sentence::Takes(name, ty) => format!("`{name}` needs {}", some(ty)),
        Sentence::Needs(name, at, Within { ty, side, outer }) => match (outer, side, slot(*at)) {
            (None, _, place) => format!("`{name}` needs {} as {place}", some(ty)),
            (Some(outer), Dir::Down, place) => {
                format!("`{name}` may put any `{ty}` into {place}, {}", some(outer))
            }
            (Some(outer), Dir::Up, place) => {
                format!("`{name}` needs {} inside {place}, {}", some(ty), some(outer))
            }
        },
        Sentence::Applied(name, Within { outer: None, .. }) | Sentence::IsApplied(name) => {
            format!("`{name}` is applied, so it must be a function")
        }
        Sentence::Applied(name, Within { ty, .. }) => {
            format!("`{name}` is applied, which takes {}", some(ty))
        }
        Sentence::Surplus(name, count) => {
            format!(
                "`{name}` is given {} here, and the last has no function to take it",
                counted(*count, "argument")
            )
        }
        Sentence::Holds(name, within) => format!("`{name}` has {} in this place", supplied(within)),
        Sentence::Accepts(pattern, Within { ty, outer, .. }) => {
            format!("the pattern `{pattern}` matches only {}", some(outer.as_ref().unwrap_or(ty)))
        }
        Sentence::Matched(pattern) => format!("{it} is matched against `{pattern}`"),
        Sentence::TagAsks(tag, pair) => format!("the case {tag} asks for {}", subtyping(pair)),
        Sentence::Expected(Within { ty, side, outer }) => match (outer, side) {
            (None, _) => format!("{} is expected", some(ty)),
            (Some(outer), Dir::Down) => format!("the expected `{outer}` must accept any `{ty}`"),
            (Some(outer), Dir::Up) => format!("the expected `{outer}` needs {}", some(ty)),
        },
        Sentence::Bounded(symbol, bound, Within { ty, side, outer }) => {
            let verb = if *side == Dir::Down { "supplies" } else { "needs" };
            let whole = if *side == Dir::Down { &bound[0] } else { &bound[1] };
            let start =
                format!("the bound `{}` of {}", inequation(bound), owner(symbol.as_deref()));
            match outer {
                // What is supplied is then inside the upper side, or the other way round.
                Some(outer) if outer != whole => format!(
                    "{start} has the `{ty}` in `{outer}`, which is compared the other way round"
                ),
                _ => format!("{start} {verb} {}", some(ty)),
            }
        }
        Sentence::Inequation(pair) => inequation(pair),
        Sentence::Skipped(count) => format!("… {} more steps …", thousands(*count)),
        Sentence::ThroughExpected => format!("{it} passes through the expected type"),
        Sentence::ThroughBound(symbol, bound) => {
            format!("{it} meets the bound `{}` of {}", inequation(bound), owner(symbol.as_deref()))
        }
        Sentence::ThroughVariable(name) => format!("{it} becomes part of the type of `{name}`"),
        Sentence::Carried(name, [from, to]) => {
            format!("`{name}` carries {it} from {} to {}", slot(*from), slot(*to))
        }
        Sentence::Reaches(name, at) => format!("{it} reaches {} of `{name}`", slot(*at)),
        Sentence::BecomesResult(name) => format!("{it} becomes the result of `{name}`"),
        Sentence::BecomesElement(name, con) => {
            format!("{it} becomes the element type of the `{con}` that `{name}` gives")
        }
        Sentence::BecomesPart(name) => format!("{it} becomes part of the result of `{name}`"),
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
        Sentence::TakenApart(outer, inner) => {
            format!("so {}, whose arguments give {}", inequation(outer), inequation(inner))
        }
        Sentence::Chained(pair) => format!("by transitivity, that leads to {}", inequation(pair)),
        Sentence::FieldAsks(label, pair) => {
            format!("the field `{label}` asks for {}", subtyping(pair))
        }
        Sentence::Contained(con, at, [low, high])
            if [low, high].iter().all(|ty| ty.head().kind != SymbolKind::Wildcard) =>
        {
            format!(
                "argument {} of `{con}` is no wildcard, so `{low}` and `{high}` must be the same \
                 type",
                at + 1
            )
        }
        Sentence::Contained(con, at, [low, high]) => format!(
            "in argument {} of `{con}`, `{high}` must allow every type that `{low}` does",
            at + 1
        ),
        Sentence::NearestOf(name, count) => format!(
            "no other choice among the {} of `{name}` fits either; this is the nearest",
            counted(*count, "signature")
        ),
        Sentence::LacksArguments(name, [has, takes]) => format!(
            "arguments are missing: `{name}` takes {takes} and has {has}, so it is still a \
             function"
        ),
        Sentence::OwnPart(name) => {
            format!("the result of `{name}` would be a part of itself, as an element is of a list")
        }
        Sentence::TypeInItself(term) => {
            format!("the type of `{term}` would have to contain itself")
        }
        Sentence::IsResult(term, name) => format!("`{term}` is the result of `{name}`"),
        Sentence::Contains(param, cycle, omitted) => {
            format!(
                "`{param}` would have to contain itself: {}",
                commas(
                    cycle.iter().map(inequation).chain(crate::render::page::words::more(*omitted))
                )
            )
        }
        Sentence::IsArgument(term, at, symbol) => {
            format!("`{term}` is {} of `{symbol}`", slot(*at))
        }
        Sentence::HasBound(name, bound) => {
            format!("`{name}` has the bound `{}`", inequation(bound))
        }
        Sentence::IsPart(term, whole) => format!("`{term}` is part of `{whole}`"),
        Sentence::MustHaveExpected(term) => format!("`{term}` must have the expected type"),
    }
}

fn line(it: &str, line: &StoryLine) -> String {
    let sentence = sentence_about(it, &line.sentence);
    match line.times {
        ..2 => sentence,
        times => format!("{sentence} ({} times)", thousands(times)),
    }
}

fn evidence(evidence: &Evidence) -> String {
    match evidence {
        Evidence::None => String::new(),
        Evidence::Typed(name, signature) => Notation::Text.typed(name, signature),
        Evidence::Written(text) => text.clone(),
        Evidence::Declared(declarations) => listed(declarations, "; ", 4),
    }
}

pub fn label(mark: &Mark) -> String {
    mark.label.as_ref().map(sentence).unwrap_or_default()
}

/// The story and the headline, on one line.
pub fn flat(found: &Explanation) -> String {
    let story = found.story.iter().map(|own| line("it", own));
    listed(story.chain([headline(&found.headline)]), "; ", usize::MAX)
}

/// The headline goes on the present line.
pub fn explanation(page: &mut Page, found: &Explanation) {
    page.prose(&headline(&found.headline));
    grounds(page, found);
}

/// The marks, and what the story adds to them: the signatures that they rest on, and the way between.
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

    let (given, rows) = way(marks, story);
    for own in given {
        page.line(8).put(Style::Dim, &format!("  given {own}"));
    }
    page.columns(&rows);
}

/// The signatures that the marks rest on, and each step between them with its evidence.
pub fn way(marks: &[Mark], story: &[StoryLine]) -> (Vec<String>, Vec<(String, String)>) {
    let (mut rows, mut given): (Vec<(String, String)>, Vec<String>) = Default::default();
    let mut it = "the value".to_owned();
    for own in story {
        let mut shown = evidence(&own.evidence);
        if marks.iter().any(|mark| mark.label.as_ref() == Some(&own.sentence)) {
            // The step after it has no line to refer to.
            it = source(&own.sentence).map_or("the value".to_owned(), |ty| format!("the `{ty}`"));
            if !shown.is_empty() && !given.contains(&shown) {
                given.push(shown);
            }
            continue;
        }
        if rows.iter().any(|(_, earlier)| *earlier == shown) {
            shown.clear();
        }
        rows.push((line(&std::mem::replace(&mut it, "it".to_owned()), own), shown));
    }
    given.retain(|own| rows.iter().all(|(_, shown)| shown != own));
    (given, rows)
}

/// The type that sets out from here, if a sentence tells the start of a flow.
fn source(sentence: &Sentence) -> Option<&Type> {
    match sentence {
        Sentence::Is(_, within)
        | Sentence::Gives(_, within)
        | Sentence::Needs(_, _, within)
        | Sentence::Holds(_, within)
        | Sentence::Expected(within)
        | Sentence::Bounded(_, _, within)
            if within.side == Dir::Down =>
        {
            Some(&within.ty)
        }
        _ => None,
    }
}

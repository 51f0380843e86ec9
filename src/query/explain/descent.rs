//! The way down from a subtyping question to the pair that fails.

use crate::answer::{Declaration, Evidence, Reason, Sentence, StoryLine, Why};
use crate::query::present::describe;
use crate::query::present::printer::Printer;
use crate::types::{
    self, Alphabet, Argument, Failure, Inequation, Sense, Ty, Types, Variance, premises,
};
use crate::typing::Name;

/// Steps that are told at each end of a long way down.
const ENDS: usize = 6;

/// What an inequation between constructor types asks of the types that are written in them: for
/// records, of their fields; and nothing of an interval's end that is not written.
pub fn written_premises(
    alphabet: &Alphabet,
    types: &mut Types,
    goal: Inequation,
) -> Vec<Inequation> {
    let (mut found, mut stack) = (Vec::new(), vec![goal]);
    while let Some(pair) = stack.pop() {
        let Some(high) = types.head(pair.high) else { continue };
        let own = premises(alphabet, types, pair).into_iter().map(|premise| premise.pair);
        if alphabet.is_fork(high) {
            let (open, closed): (Vec<Inequation>, Vec<Inequation>) =
                own.partition(|pair| types.is_param(pair.low));
            found.extend(open);
            stack.extend(closed.into_iter().rev());
        } else {
            found.extend(own.filter(|&pair| {
                !alphabet.has_intervals(high) || !alphabet.holds_by_end(types, pair)
            }));
        }
    }
    found
}

/// If `pair` compares a record that lacks a field with the part of one that has it: that label.
pub fn missing_label(alphabet: &Alphabet, types: &Types, pair: Inequation) -> Option<Name> {
    let is_part = |ty: Ty| types.head(ty).is_some_and(|con| alphabet.is_record_part(con));
    let (fields, _) =
        (is_part(pair.low) && is_part(pair.high)).then(|| alphabet.fields(types, pair.high))?;
    alphabet.label(fields.first()?.0).map(Name::from)
}

/// If `pair` compares parts of two types of tags, of which the upper has none: a tag of the lower.
pub fn surplus_tag(alphabet: &Alphabet, types: &Types, pair: Inequation) -> Option<Name> {
    let [low, high] = [types.head(pair.low)?, types.head(pair.high)?];
    if !alphabet.is_tag_part(low) || alphabet.nature(high) != types::Nature::NoTags {
        return None;
    }
    let (cases, _) = alphabet.cases(types, pair.low);
    alphabet.tag(types.head(*cases.first()?)?).map(Name::from)
}

/// From a goal into one of its arguments.
struct Step {
    goal: Inequation,
    /// The lower side seen as the upper one's head, if a template makes that.
    view: Option<Ty>,
    at: usize,
    sense: Sense,
    premise: Inequation,
}

/// The way from a query down to the pair that fails.
pub struct Descent {
    steps: Vec<Step>,
    pair: Inequation,
    why: Why,
}

/// The lower side seen as the upper one's head, unless its arguments just stay in their places.
pub fn view_of(alphabet: &Alphabet, types: &mut Types, pair: Inequation) -> Option<Ty> {
    let (low, high) = types.head(pair.low).zip(types.head(pair.high))?;
    let is_templated = low != high && !alphabet.is_plain(low) && alphabet.leq(low, high);
    (is_templated && matches!(alphabet.composed_fact(low, high), types::Fact::Templated(_)))
        .then(|| alphabet.seen_as(types, pair.low, high))
}

/// "`low` is a `view`", with the facts that say so.
pub fn seen_as(printer: &mut Printer, low: Ty, view: Ty) -> StoryLine {
    let heads = printer.types.head(low).zip(printer.types.head(view));
    let facts =
        heads.into_iter().flat_map(|(low, high)| describe::chain(printer.alphabet, low, high));
    let evidence = Evidence::Declared(facts.map(Declaration::Fact).collect());
    StoryLine::new(Sentence::SeenAs(printer.pair(Inequation::new(low, view))), evidence)
}

impl Step {
    /// If it enters an interval: the two arguments as they are written.
    fn intervals(&self, alphabet: &Alphabet, types: &Types) -> Option<[Argument; 2]> {
        let place = alphabet.written_place(types.head(self.goal.high)?, self.at);
        let low = *alphabet.arguments(types, self.view.unwrap_or(self.goal.low)).get(place)?;
        let high = alphabet.arguments(types, self.goal.high)[place];
        matches!(high, Argument::Interval(..)).then_some([low, high])
    }

    /// Whether it fails at the end of a wildcard that has no bound written there.
    fn meets_an_end(&self, alphabet: &Alphabet, types: &Types) -> bool {
        let is_wild = |[low, _]: [Argument; 2]| low.exact().is_none();
        self.intervals(alphabet, types).is_some_and(is_wild)
            && alphabet.holds_by_end(types, self.premise.converse())
    }
}

impl Descent {
    pub fn of(alphabet: &Alphabet, types: &mut Types, failure: &Failure) -> Self {
        let next = failure.goals.iter().skip(1).chain([&failure.pair]);
        let step = |(&goal, &pair): (&Inequation, &Inequation)| {
            let premise =
                premises(alphabet, types, goal).into_iter().find(|premise| premise.pair == pair)?;
            Some(Step {
                goal,
                view: view_of(alphabet, types, goal),
                at: premise.at,
                sense: premise.sense,
                premise: pair,
            })
        };
        let mut steps: Vec<Step> = failure.goals.iter().zip(next).filter_map(step).collect();
        let is_fork =
            |step: &Step| types.head(step.goal.high).is_some_and(|con| alphabet.is_fork(con));
        let mut pair = failure.pair;
        let lacking = missing_label(alphabet, types, pair).map(Why::NoField);
        let why = if let Some(why) =
            lacking.or_else(|| surplus_tag(alphabet, types, pair).map(Why::NoTag))
        {
            while let Some(step) = steps.pop_if(|step| is_fork(step)) {
                pair = step.goal;
            }
            why
        } else if steps.last().is_some_and(|step| step.meets_an_end(alphabet, types)) {
            Why::Containment
        } else if pair.sides().iter().any(|&ty| types.is_param(ty)) {
            Why::Parameter
        } else if failure.is_circular() {
            Why::Circular
        } else {
            Why::Heads
        };
        steps.retain(|step| !is_fork(step));
        Self { steps, pair, why }
    }

    fn asks(printer: &mut Printer, step: &Step) -> Option<(Sentence, Evidence)> {
        let (alphabet, con) = (printer.alphabet, printer.types.head(step.goal.high)?);
        if let Some(label) = alphabet.label(con) {
            return Some((
                Sentence::FieldAsks(label.into(), printer.pair(step.premise)),
                Evidence::None,
            ));
        }
        if let Some(tag) = alphabet.tag(con) {
            return Some((
                Sentence::TagAsks(tag.into(), printer.pair(step.premise)),
                Evidence::None,
            ));
        }
        let (shape, place) = (describe::shape(alphabet, con), alphabet.written_place(con, step.at));
        let sentence = match step.intervals(alphabet, printer.types) {
            Some(pair) => Sentence::Contained(
                shape.name[shape.short..].into(),
                place,
                pair.map(|own| printer.argument(own)),
            ),
            None => Sentence::Asks(
                shape.name.clone(),
                place,
                shape.variance[place],
                printer.pair(step.premise),
            ),
        };
        let declared = Evidence::Declared(vec![Declaration::Type(shape)]);
        Some((sentence, if alphabet.is_implied(con) { Evidence::None } else { declared }))
    }

    pub fn reason(&self, printer: &mut Printer) -> Reason {
        let variance = |step: &Step| {
            printer.types.head(step.goal.high).map(|con| printer.alphabet.variance(con)[step.at])
        };
        let turned =
            |step: &&Step| step.sense == Sense::Reversed || variance(step) != Some(Variance::Co);
        let turned =
            if self.why == Why::Containment { None } else { self.steps.iter().rev().find(turned) };
        let blamed = turned.or(self.steps.last());
        let step = blamed.and_then(|step| Self::asks(printer, step)).map(|(sentence, _)| sentence);
        Reason { pair: printer.pair(self.pair), why: self.why.clone(), step }
    }

    pub fn story(&self, printer: &mut Printer) -> Vec<StoryLine> {
        let (mut story, count) = (Vec::new(), self.steps.len());
        let skipped = if count > 2 * ENDS + 1 { ENDS..count - ENDS } else { 0..0 };
        for (at, step) in self.steps.iter().enumerate() {
            if !skipped.contains(&at) {
                story.extend(step.view.map(|view| seen_as(printer, step.goal.low, view)));
                story.extend(
                    Self::asks(printer, step)
                        .map(|(sentence, evidence)| StoryLine::new(sentence, evidence)),
                );
            } else if at == skipped.start {
                story.push(StoryLine::new(Sentence::Skipped(skipped.len()), Evidence::None));
            }
        }
        story
    }
}

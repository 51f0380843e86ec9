//! Tells a diagnosis as a story, in the user's own names.

use super::Declarations;
use super::elaborate::{Query, Subject};
use super::printer::Printer;
use crate::answer::{Explanation, Mark, StoryLine, counted, listed, thousands};
use crate::solve::Hop;
use crate::syntax::Span;
use crate::types::{Dir, Inequation, Ty, Variance};
use crate::typing::{Diagnosis, Fault, Flow};

/// Lines of one flow that are told at each of its ends.
const ENDS: usize = 4;
/// Places that are marked, at most.
const MARKS: usize = 4;

/// A side of an inequation of a term.
#[derive(Clone, Copy)]
enum Port {
    /// What this subterm has.
    Result(usize),
    /// What this subterm asks of its argument with that number.
    Argument(usize, usize),
    Expected,
}

pub struct Explainer<'a> {
    declarations: &'a Declarations,
    query: &'a Query,
    printer: Printer<'a>,
    whole: bool,
    marks: Vec<Mark>,
    story: Vec<StoryLine>,
}

/// Why `subtype` fails, given the innermost pair that does.
pub fn failure_reason(
    declarations: &Declarations,
    query: &Query,
    printer: &mut Printer,
    pair: Inequation,
) -> String {
    let [low, high] = printer.pair(pair);
    let Some((low_head, high_head)) = query.types.head(pair.low).zip(query.types.head(pair.high))
    else {
        return format!(
            "{low} ≰ {high}, as a parameter is comparable only to itself; `solve` finds types for parameters"
        );
    };
    let [low_name, high_name] = [low_head, high_head].map(|con| declarations.alphabet.name(con));
    if query.system.contains(&pair) {
        return format!("the order does not have {low_name} ≤ {high_name}");
    }
    let turned = |ty: &Ty| {
        query.types.head(*ty).is_some_and(|con| {
            declarations
                .alphabet
                .variance(con)
                .iter()
                .any(|variance| variance.flips().contains(&true))
        })
    };
    let by_variance = declarations.alphabet.leq(high_head, low_head)
        && query.types.parts_of(&query.system).iter().any(turned);
    let cause = if by_variance {
        "the variance of an argument asks for"
    } else {
        "the arguments would need"
    };
    format!("{cause} {low} ≤ {high}, but {low_name} ≰ {high_name}")
}

/// `an int`, `a string`.
fn some(ty: &str) -> String {
    let vowel = ty.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']);
    format!("{} `{ty}`", if vowel { "an" } else { "a" })
}

impl<'a> Explainer<'a> {
    /// With `whole`, no part of a flow is left out.
    pub fn new(declarations: &'a Declarations, query: &'a Query, whole: bool) -> Self {
        Self {
            declarations,
            query,
            printer: Printer::of(declarations, query, false),
            whole,
            marks: Vec::new(),
            story: Vec::new(),
        }
    }

    pub fn explain(mut self, diagnosis: &Diagnosis) -> Explanation {
        let headline = match &diagnosis.fault {
            Fault::Mismatch(pair, route) => self.mismatch(*pair, route),
            Fault::NoCommonType(flows) => self.no_common_type(flows),
            Fault::Infinite => {
                self.tell_core(&diagnosis.core.indices);
                "only an infinite type could fit".to_owned()
            }
            Fault::Tangle => {
                self.tell_core(&diagnosis.core.indices);
                format!(
                    "no choice of types meets {} at once",
                    counted(diagnosis.core.indices.len(), "inequation")
                )
            }
        };
        Explanation { headline, marks: self.marks, story: self.story }
    }

    fn mismatch(&mut self, pair: Inequation, route: &[Hop]) -> String {
        let low = self.end(pair.low, Dir::Down, route);
        self.passage(route);
        let high = self.end(pair.high, Dir::Up, route);
        // Where the flow runs against an inequation, say so if invariance is the cause.
        let (alphabet, types) = (&self.declarations.alphabet, &self.query.types);
        let turned = route
            .iter()
            .filter(|hop| hop.backwards)
            .filter_map(|hop| types.head(self.query.system[hop.index].high));
        if let Some(con) =
            turned.into_iter().find(|&con| alphabet.variance(con).contains(&Variance::In))
        {
            let text = format!(
                "`{}` is invariant, so its arguments must fit both ways",
                alphabet.name(con)
            );
            self.story.push(StoryLine {
                text,
                evidence: format!("type {}", self.declarations.constructor(con)),
            });
        }
        format!("{low} ≰ {high}")
    }

    fn no_common_type(&mut self, flows: &[Flow]) -> String {
        let mut bounds = [Vec::new(), Vec::new()];
        for flow in flows {
            if flow.side == Dir::Up {
                self.passage(&flow.route);
            }
            bounds[flow.side as usize].push(self.end(flow.ty, flow.side, &flow.route));
            if flow.side == Dir::Down {
                self.passage(&flow.route);
            }
        }
        if let Some((subject, flow)) = self.query.subject.as_ref().zip(flows.first()) {
            self.meeting_point(subject, flow);
        }
        let [below, above] = bounds.each_ref().map(|types| match types.split_last() {
            Some((last, others @ [_, ..])) => format!("{} and {last}", listed(others, ", ", 8)),
            _ => types.concat(),
        });
        match (below.is_empty(), above.is_empty()) {
            (_, true) => format!("{below} have no common supertype"),
            (true, _) => format!("{above} have no common subtype"),
            _ => format!("no type is above {below} and below {above}"),
        }
    }

    /// Says where the flows have to agree.
    fn meeting_point(&mut self, subject: &Subject, flow: &Flow) {
        let hop = if flow.side == Dir::Down { flow.route.last() } else { flow.route.first() };
        let Some(&hop) = hop else { return };
        let (text, subterm) = match port(subject, hop, flow.side.opposite()) {
            Port::Result(at) if subject.term.signature(at).is_none() => {
                (format!("`{}` must have one type for all its uses", subject.term.name(at)), at)
            }
            Port::Result(at) | Port::Argument(at, _) => {
                (format!("`{}` needs one type that fits them all", subject.term.name(at)), at)
            }
            Port::Expected => return,
        };
        let evidence = self.evidence(subject, subterm);
        self.story.push(StoryLine { text, evidence });
    }

    fn mark(&mut self, span: Span, label: String) {
        if self.marks.len() < MARKS {
            self.marks.push(Mark { place: self.query.source.excerpt(span), label });
        }
    }

    /// The signature of a subterm's symbol, or its variable's declared type.
    fn evidence(&mut self, subject: &Subject, subterm: usize) -> String {
        let ty = match subject.term.signature(subterm) {
            Some(signature) => self.declarations.signature(signature, false),
            None if self.query.types.is_param(self.query.system[subterm].low) => {
                return String::new();
            }
            None => self.printer.ty(self.query.system[subterm].low),
        };
        format!("{} : {ty}", subject.term.name(subterm))
    }

    /// Tells where a type comes from (`side` is `Down`) or is required, and returns it as text.
    fn end(&mut self, ty: Ty, side: Dir, route: &[Hop]) -> String {
        let Some(&hop) = (if side == Dir::Down { route.first() } else { route.last() }) else {
            return self.printer.ty(ty);
        };
        let span = self.query.spans[hop.index];
        let Some(subject) = &self.query.subject else {
            let text = self.printer.ty(ty);
            self.mark(
                span,
                if side == Dir::Down {
                    format!("`{text}` comes from here")
                } else {
                    format!("`{text}` is required here")
                },
            );
            return text;
        };
        let port = port(subject, hop, side);
        if let Port::Result(at) | Port::Argument(at, _) = port {
            subject
                .instances
                .params(&self.query.types, &subject.term, at)
                .for_each(|(name, ty)| self.printer.call(ty, name));
        }
        let outer = self.query.system[hop.index].side(side.flipped(hop.backwards));
        let (text, within) = (self.printer.ty(ty), self.printer.ty(outer));
        let one = some(&text);
        let (sentence, span, subterm) = match port {
            Port::Result(at) => {
                let name = subject.term.name(at);
                let verb = if subject
                    .term
                    .signature(at)
                    .is_some_and(|signature| !signature.args.is_empty())
                {
                    "gives"
                } else {
                    "is"
                };
                let sentence = match side {
                    _ if outer == ty => format!("`{name}` {verb} {one}"),
                    Dir::Down => format!("`{name}` {verb} {}, which supplies {one}", some(&within)),
                    Dir::Up => {
                        format!("`{name}` {verb} {}, which accepts only {one}", some(&within))
                    }
                };
                (sentence, span, Some(at))
            }
            Port::Argument(at, place) => {
                let (name, place) = (subject.term.name(at), place + 1);
                let sentence = match side {
                    _ if outer == ty => format!("`{name}` needs {one} as argument {place}"),
                    Dir::Down => format!(
                        "`{name}` may put any `{text}` into argument {place}, {}",
                        some(&within)
                    ),
                    Dir::Up => {
                        format!("`{name}` needs {one} inside argument {place}, {}", some(&within))
                    }
                };
                (sentence, span, Some(at))
            }
            Port::Expected => {
                let sentence = match side {
                    _ if outer == ty => format!("{one} is expected"),
                    Dir::Down => format!("the expected `{within}` must accept any `{text}`"),
                    Dir::Up => format!("the expected `{within}` needs {one}"),
                };
                (sentence, subject.expected.unwrap_or(span), None)
            }
        };
        self.mark(span, sentence.clone());
        let evidence = subterm.map(|at| self.evidence(subject, at)).unwrap_or_default();
        self.story.push(StoryLine { text: sentence, evidence });
        text
    }

    /// Tells what lies between the two ends of a route.
    fn passage(&mut self, route: &[Hop]) {
        let steps =
            if self.query.subject.is_some() { route.len().saturating_sub(1) } else { route.len() };
        let skipped = if self.whole || steps <= 2 * ENDS + 1 { 0..0 } else { ENDS..steps - ENDS };
        let mut lines: Vec<(StoryLine, usize)> = Vec::new();
        for at in (0..steps).filter(|at| !skipped.contains(at) || *at == skipped.start) {
            let line = match &self.query.subject {
                _ if skipped.contains(&at) => StoryLine {
                    text: format!("… {} more steps …", thousands(skipped.len())),
                    evidence: String::new(),
                },
                Some(subject) => self.through(subject, route[at], route[at + 1]),
                None if route.len() <= 2 => continue,
                None => self.inequation(route[at].index),
            };
            match lines.last_mut() {
                Some((last, count)) if *last == line => *count += 1,
                _ => lines.push((line, 1)),
            }
        }
        self.story.extend(lines.into_iter().map(|(line, count)| match count {
            1 => line,
            _ => StoryLine { text: format!("{} ({} times)", line.text, thousands(count)), ..line },
        }));
    }

    fn inequation(&mut self, index: usize) -> StoryLine {
        let [low, high] = self.printer.pair(self.query.system[index]);
        StoryLine { text: format!("{low} ⪯ {high}"), evidence: String::new() }
    }

    /// How a type that arrives by one hop leaves by the next.
    fn through(&mut self, subject: &Subject, arrival: Hop, departure: Hop) -> StoryLine {
        let (from, to) = (port(subject, arrival, Dir::Up), port(subject, departure, Dir::Down));
        let (Port::Result(at) | Port::Argument(at, _)) = to else {
            return StoryLine {
                text: "it passes through the expected type".to_owned(),
                evidence: String::new(),
            };
        };
        let name = subject.term.name(at);
        let text = match (from, to, subject.term.signature(at)) {
            (_, _, None) => format!("it becomes part of the type of `{name}`"),
            (Port::Argument(_, from), Port::Argument(_, to), _) if from != to => {
                format!("`{name}` carries it from argument {} to argument {}", from + 1, to + 1)
            }
            (_, Port::Argument(_, to), _) => format!("it reaches argument {} of `{name}`", to + 1),
            (_, _, Some(signature)) => match (
                signature.types.head(signature.result),
                signature.types.args(signature.result),
            ) {
                (None, _) => format!("it becomes the result of `{name}`"),
                (Some(con), [only]) if signature.types.is_param(*only) => {
                    format!(
                        "it becomes the element type of the `{}` that `{name}` gives",
                        self.declarations.alphabet.name(con)
                    )
                }
                _ => format!("it becomes part of the result of `{name}`"),
            },
        };
        StoryLine { text, evidence: self.evidence(subject, at) }
    }

    /// Marks the inequations of a core that has no simpler story.
    fn tell_core(&mut self, core: &[usize]) {
        let Some(subject) = &self.query.subject else {
            for &index in core.iter().filter(|_| core.len() <= MARKS) {
                self.mark(self.query.spans[index], String::new());
            }
            return;
        };
        // The innermost subterms are where the types start.
        let parents: rustc_hash::FxHashSet<usize> =
            core.iter().filter_map(|&at| Some(subject.term.parent(at)?.0)).collect();
        for &index in core.iter().filter(|at| !parents.contains(at)).take(MARKS) {
            self.mark(self.query.spans[index], String::new());
        }
        for &index in core.iter().take(2 * ENDS) {
            let term = self.query.source.quote(self.query.spans[index], 30);
            let line = match subject.term.parent(index) {
                Some((parent, place)) => {
                    let text = format!(
                        "`{term}` is argument {} of `{}`",
                        place + 1,
                        subject.term.name(parent)
                    );
                    StoryLine { text, evidence: self.evidence(subject, parent) }
                }
                None => StoryLine {
                    text: format!("`{term}` must have the expected type"),
                    evidence: String::new(),
                },
            };
            self.story.push(line);
        }
    }
}

/// Where a hop starts (`end` is `Down`) or arrives.
fn port(subject: &Subject, hop: Hop, end: Dir) -> Port {
    match (end.flipped(hop.backwards), subject.term.parent(hop.index)) {
        (Dir::Down, _) => Port::Result(hop.index),
        (Dir::Up, Some((parent, place))) => Port::Argument(parent, place),
        (Dir::Up, None) => Port::Expected,
    }
}

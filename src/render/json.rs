//! A response as one line of JSON.

use std::fmt::Write;

use serde::{Serialize, Serializer};

use super::error::problem;
use super::page::markup::{Page, Theme, is_control};
use super::page::notation::Notation::Input;
use super::text::{notes, program, proof, quiz, response, story};
use crate::answer::{
    Answer, Body, Declaration, Derivation, Detail, Ending, Explanation, Fact, Findings, Fragment,
    Lattice, Listed, Origin, Pair, Purport, Remark, Response, SystemView, Table, TraceView,
};
use crate::solve::Stop;

/// An object that is written as its keys come, since a large answer would not fit twice.
struct Object(Vec<u8>);

impl Object {
    fn key(&mut self, key: &str) {
        self.0.extend_from_slice(if self.0.is_empty() { b"{\"" } else { b",\"" });
        self.0.extend_from_slice(key.as_bytes());
        self.0.extend_from_slice(b"\":");
    }

    /// For a word of ours, which needs no escapes.
    fn set_word(&mut self, key: &str, word: &str) {
        self.key(key);
        for part in [b"\"", word.as_bytes(), b"\""].iter() {
            self.0.extend_from_slice(part);
        }
    }

    fn set(&mut self, key: &str, value: impl Serialize) {
        self.key(key);
        // Writing strings, numbers and lists to memory cannot fail.
        let _ = serde_json::to_writer(&mut self.0, &value);
    }
}

/// A list whose items are made as they are written.
struct Each<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.0.clone())
    }
}

struct Map<'a>(&'a Table);

impl Serialize for Map<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(name, ty)| (&**name, ty.input())))
    }
}

#[derive(Serialize)]
struct Typing<'a> {
    r#type: String,
    context: Map<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    r#where: Option<Vec<String>>,
}

fn typing(own: &crate::answer::Typing) -> Typing<'_> {
    let bounds = own
        .constraints
        .as_ref()
        .map(|bounds| bounds.iter().map(|pair| Input.inequation(pair)).collect());
    Typing { r#type: own.ty.input(), context: Map(&own.context), r#where: bounds }
}

/// The keys of one typing, and for principal ones also the list of all.
fn typings(object: &mut Object, all: &[crate::answer::Typing]) {
    let Some(first) = all.first() else { return };
    object.set("type", first.ty.input());
    object.set("context", Map(&first.context));
    if let Some(constraints) = &first.constraints {
        object.set("where", system(constraints.iter()));
        object.set("typings", Each(all.iter().map(typing)));
    }
}

#[derive(Serialize)]
struct Rule {
    depth: usize,
    rule: &'static str,
    claim: String,
    conditions: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    steps: Vec<Rule>,
}

/// The rules of subtyping that are premises of a typing are its `steps`, and not in the list itself.
fn derivation(derivation: &Derivation) -> impl Serialize {
    let bare = move |rule: &crate::answer::Rule| Rule {
        depth: rule.depth,
        rule: proof::name(rule),
        claim: proof::claim(derivation, rule, Input),
        conditions: proof::summary(rule, Input),
        steps: Vec::new(),
    };
    let is_typing = derivation.rules.first().is_some_and(|root| !root.is_subtyping());
    let rules = &derivation.rules;
    let is_step = move |at: &usize| is_typing && rules[*at].is_subtyping();
    Each((0..rules.len()).filter(move |at| !is_step(at)).map(move |at| {
        let steps = (at + 1..rules.len()).take_while(is_step).map(|step| bare(&rules[step]));
        Rule { steps: steps.collect(), ..bare(&rules[at]) }
    }))
}

#[derive(Serialize)]
struct Mark<'a> {
    line: usize,
    column: usize,
    label: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

#[derive(Serialize)]
struct Attempt<'a> {
    from: usize,
    phi: Map<'a>,
    /// `None` is {false}.
    to: Option<usize>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Declared<'a> {
    Type {
        name: &'a str,
        arity: usize,
        variance: Vec<&'static str>,
    },
    Order {
        lower: String,
        upper: String,
    },
    Sig {
        name: String,
        arguments: Vec<String>,
        result: String,
        r#where: Vec<String>,
    },
    Var {
        name: &'a str,
        r#type: String,
    },
    Def {
        name: &'a str,
        definition: &'a str,
        signature: Option<String>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        signatures: Vec<String>,
    },
    Overload {
        name: String,
        arguments: Vec<String>,
        result: String,
        r#where: Vec<String>,
    },
    Literal {
        literal: &'a str,
        r#type: String,
    },
    Alias {
        name: &'a str,
        parameters: Vec<String>,
        r#type: String,
    },
}

fn declared(declaration: &Declaration) -> Declared<'_> {
    match declaration {
        Declaration::Type(shape) => Declared::Type {
            name: &shape.name,
            arity: shape.variance.len(),
            variance: shape.variance.iter().map(|own| own.sign()).collect(),
        },
        Declaration::Fact(Fact::ByPosition([low, high])) => {
            Declared::Order { lower: low.to_string(), upper: high.to_string() }
        }
        Declaration::Fact(Fact::Written([low, high])) => {
            Declared::Order { lower: low.input(), upper: high.input() }
        }
        Declaration::Sig(name, own) => Declared::Sig {
            name: name.to_string(),
            arguments: own.args.iter().map(|ty| ty.input()).collect(),
            result: own.result.input(),
            r#where: own.bounds.iter().map(|pair| Input.inequation(pair)).collect(),
        },
        Declaration::Overload(name, own) => Declared::Overload {
            name: name.to_string(),
            arguments: own.args.iter().map(|ty| ty.input()).collect(),
            result: own.result.input(),
            r#where: own.bounds.iter().map(|pair| Input.inequation(pair)).collect(),
        },
        Declaration::Literal(literal, ty) => {
            Declared::Literal { literal: literal.word(), r#type: ty.input() }
        }
        Declaration::Alias(name, own) => Declared::Alias {
            name,
            parameters: own.args.iter().map(|ty| ty.input()).collect(),
            r#type: own.result.input(),
        },
        Declaration::ShortName(name, full) => {
            Declared::Alias { name, parameters: Vec::new(), r#type: full.to_string() }
        }
        Declaration::Var(name, ty) => Declared::Var { name, r#type: ty.input() },
        Declaration::Def(name, definition, own) | Declaration::Phrase(name, definition, own) => {
            Declared::Def {
                name,
                definition,
                signature: own.first().map(|own| Input.signature(own)),
                signatures: if own.len() > 1 {
                    own.iter().map(|own| Input.signature(own)).collect()
                } else {
                    Vec::new()
                },
            }
        }
    }
}

pub fn response(response: &Response) -> String {
    let mut object = Object(Vec::with_capacity(128));
    object.set("line", response.line);
    if !matches!(response.origin, Origin::Script(_))
        && let Some(file) = response.origin.file()
    {
        object.set("file", &**file);
    }
    object.set_word("verdict", response.verdict().word());
    match &response.result {
        Ok(found) => answer(&mut object, found),
        Err(error) => {
            object.set("message", problem::report(error).flat());
            object.set("column", error.place.column);
            if error.place.line != response.line {
                object.set("error_line", error.place.line);
            }
            if !error.offers.is_empty() {
                object.set("offers", Each(error.offers.iter().map(|offer| &offer.command)));
            }
        }
    }
    if let Some(expected) = response.expected {
        object.set("expected", expected.word());
        object.set("met", response.unmet().is_none());
    }
    object.0.push(b'}');
    let line = String::from_utf8(object.0).unwrap_or_default();
    (if line.is_ascii() && !line.contains('\x7f') { line } else { escape_controls(&line) }) + "\n"
}

/// JSON allows some control characters in strings that a terminal would act on.
fn escape_controls(line: &str) -> String {
    let mut escaped = String::with_capacity(line.len());
    for c in line.chars() {
        let _ = if is_control(c) {
            write!(escaped, "\\u{:04x}", u32::from(c))
        } else {
            escaped.write_char(c)
        };
    }
    escaped
}

fn system<'a>(pairs: impl Iterator<Item = &'a Pair> + Clone) -> impl Serialize {
    Each(pairs.map(|pair| Input.inequation(pair)))
}

fn systems(views: &[SystemView]) -> impl Serialize {
    Each(views.iter().map(|view| system(view.inequations.iter())))
}

fn remarks(object: &mut Object, remarks: &[Remark]) {
    if !remarks.is_empty() {
        object.set(
            "text",
            remarks
                .iter()
                .map(|own| notes::remark(own, usize::MAX))
                .collect::<Vec<String>>()
                .join("\n"),
        );
    }
}

fn batch<T>(object: &mut Object, batch: &Listed<T>) {
    object.set("complete", batch.complete);
    for found in batch.refuted.iter() {
        explanation(object, found);
    }
}

fn answer(object: &mut Object, answer: &Answer) {
    body(object, answer);
    for view in answer.trace.iter() {
        trace(object, view);
    }
    let is_partial = answer
        .trace
        .as_ref()
        .is_some_and(|view| view.partial || view.stop == Some(Stop::OutOfReach));
    if is_partial
        || answer.omitted > 0
        || answer.elided
        || matches!(answer.body, Body::Systems { truncated: true, .. })
    {
        object.set("truncated", true);
    }
    if !answer.parts.is_empty() {
        object.set("parts", Map(&answer.parts));
    }
    if !answer.notes.is_empty() {
        object.set("notes", Each(answer.notes.iter().map(notes::note)));
    }
}

fn body(object: &mut Object, answer: &Answer) {
    let as_text = |object: &mut Object| {
        let mut page = Page::new(Theme::default());
        response::body(&mut page, answer, Detail::Whole);
        object.set("text", page.finish().trim_end());
    };
    let shown = |object: &mut Object, declarations: &[Declaration]| {
        as_text(object);
        object.set("declarations", Each(declarations.iter().map(declared)));
    };
    match &answer.body {
        Body::Done(own) => remarks(object, own),
        Body::Relation(_, None) | Body::Unfinished | Body::Clear | Body::Quit => {}
        Body::Relation(_, Some(reason)) => object.set("explanation", story::reason(reason)),
        Body::Solution(solution) => object.set("solution", Map(solution)),
        Body::Typing(found) => typings(object, std::slice::from_ref(found)),
        Body::Principal(found) => typings(object, found),
        Body::Definition(_, signatures, own) => {
            let texts: Vec<String> =
                signatures.iter().map(|signature| Input.signature(signature)).collect();
            object.set("signature", texts.first());
            object.set("signatures", texts);
            remarks(object, own);
        }
        Body::Program(found) => findings(object, found),
        Body::Run(found) => run(object, found),
        Body::Refuted(found) => explanation(object, found),
        Body::Unknown(reason) if answer.verdict == crate::answer::Verdict::Unknown => {
            object.set("reason", notes::undecided(reason))
        }
        Body::System(None) => object.set("system", ["false"]),
        Body::System(Some(found)) => object.set("system", system(found.iter())),
        Body::Systems { systems: found, .. } => object.set("systems", systems(found)),
        Body::Core { core, minimal, explanation: found } => {
            object.set("core", system(core.iter().map(|(pair, _)| pair)));
            object.set("minimal", minimal);
            explanation(object, found);
        }
        Body::Derivation(found) => object.set("derivation", derivation(found)),
        Body::Instances(pairs) => {
            object.set("instances", system(pairs.iter().map(|(_, instance)| instance)))
        }
        Body::Solutions(found) => {
            object.set("solutions", Each(found.items.iter().map(Map)));
            batch(object, found);
        }
        Body::Typings(found) => {
            object.set("typings", Each(found.items.iter().map(typing)));
            batch(object, found);
        }
        Body::Bounds { upper, lower } => {
            for (key, types) in [("upper", upper), ("lower", lower)] {
                if let Some(types) = types {
                    object.set(key, Each(types.iter().map(|ty| ty.input())));
                }
            }
        }
        Body::Overview(view) => {
            shown(object, &view.declarations);
            object.set(
                "lattice",
                (!matches!(view.lattice, Lattice::Unknown))
                    .then_some(matches!(view.lattice, Lattice::Yes)),
            );
            object.set("case", notes::fragment(&view.fragment).0);
            object.set(
                "decided",
                !matches!(
                    view.fragment,
                    Fragment::Mixed(_) | Fragment::Records | Fragment::Templated(_)
                ),
            );
        }
        Body::Listing(_, declarations) | Body::Order(_, declarations) => {
            shown(object, declarations)
        }
        Body::Neighbourhood(view) => shown(object, &view.declarations),
        Body::Question(question) => {
            object.set("question", &question.command);
            for seed in question.seed.iter() {
                object.set("seed", seed);
            }
            if !question.declared.is_empty() {
                object.set("declarations", Each(question.declared.iter().map(declared)));
            }
        }
        Body::Marked(feedback) => object.set("explanation", quiz::feedback(feedback)),
        Body::Score { posed, correct } => {
            object.set("posed", posed);
            object.set("correct", correct);
        }
        Body::Message(_)
        | Body::Unknown(_)
        | Body::Examples(_)
        | Body::Libraries(_)
        | Body::Origins(_)
        | Body::Help(_)
        | Body::DeadEnd(_)
        | Body::Hint(_)
        | Body::Revealed(_) => as_text(object),
    }
}

#[derive(Serialize)]
struct Predicate<'a> {
    name: &'a str,
    arity: usize,
    signature: String,
}

#[derive(Serialize)]
struct Report<'a> {
    severity: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    line: usize,
    column: usize,
    clause_line: usize,
    message: String,
    notes: Vec<String>,
    marks: Vec<Mark<'a>>,
}

fn report(own: &crate::answer::Report) -> Report<'_> {
    let marks = own.marks.iter().map(|(place, label)| Mark {
        line: place.line,
        column: place.column,
        label: label.clone(),
        file: None,
    });
    Report {
        severity: program::severity(own.severity),
        file: own.place.file.as_deref(),
        line: own.place.line,
        column: own.place.column,
        clause_line: own.clause_line,
        message: own.message.clone(),
        notes: own.notes.clone(),
        marks: marks.collect(),
    }
}

#[derive(Serialize)]
struct Value<'a> {
    name: &'a str,
    r#type: String,
    r#where: Vec<String>,
}

fn value((name, signature): &(crate::typing::Name, crate::answer::Signature)) -> Value<'_> {
    let bounds = signature.bounds.iter().map(|pair| Input.inequation(pair)).collect();
    Value { name, r#type: signature.result.input(), r#where: bounds }
}

#[derive(Serialize)]
struct Reduction<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'static str>,
    term: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    store: &'a str,
}

fn run(object: &mut Object, run: &crate::answer::Run) {
    match &run.ending {
        Ending::Value(value) => object.set("value", value),
        Ending::Raised(exception) => object.set("exception", exception),
        Ending::Stuck(place, why) => {
            object.set("reason", why);
            let file = place.file.as_deref();
            object.set(
                "place",
                Mark { line: place.line, column: place.column, label: place.marked.clone(), file },
            );
        }
        Ending::Halted(halt) => object.set("reason", super::text::run::halt(*halt)),
        Ending::Paused => {}
    }
    object.set("output", &run.output);
    if let Some(ty) = &run.ty {
        object.set("type", ty.input());
    }
    if let Some(fault) = &run.fault {
        explanation(object, fault);
    }
    if let Some(steps) = &run.steps {
        let steps = steps.iter().map(|own| Reduction {
            rule: own.rule,
            term: &own.term,
            store: &own.store,
        });
        object.set("steps", Each(steps));
    }
}

fn findings(object: &mut Object, found: &Findings) {
    if found.verdict() == crate::answer::Verdict::Error {
        object.set("message", program::summary(found));
    }
    if let Some(path) = &found.path {
        object.set("path", path);
    }
    if let Some(values) = &found.values {
        object.set("phrases", found.clauses);
        object.set("values", Each(values.iter().map(value)));
        object.set("reports", Each(found.reports.iter().map(report)));
        if found.untold() > 0 {
            object.set("truncated", true);
        }
        return;
    }
    object.set("clauses", found.clauses);
    let predicates = found.predicates.iter().map(|own| Predicate {
        name: &own.name,
        arity: own.arity,
        signature: own.signature.clone(),
    });
    object.set("predicates", Each(predicates));
    object.set("reports", Each(found.reports.iter().map(report)));
    if found.purport != Purport::File {
        object.set("context", Map(&found.variables));
    }
    if found.untold() > 0 {
        object.set("truncated", true);
    }
}

fn explanation(object: &mut Object, found: &Explanation) {
    object.set("explanation", story::flat(found));
    let marks = found.marks.iter().map(|mark| Mark {
        line: mark.place.line,
        column: mark.place.column,
        label: story::label(mark),
        file: mark.place.file.as_deref(),
    });
    object.set("marks", Each(marks));
}

fn trace(object: &mut Object, view: &TraceView) {
    object.set("rounds", Each(view.rounds.iter().map(|round| systems(&round.systems))));
    if !view.chain.is_empty() {
        object.set("chain", systems(&view.chain));
    }
    let attempts = view.rounds.iter().flat_map(|round| &round.attempts);
    if attempts.clone().next().is_some() {
        object.set(
            "substitutions",
            Each(attempts.map(|own| Attempt {
                from: own.from,
                phi: Map(&own.phi),
                to: own.outcome.as_ref().ok().copied(),
            })),
        );
    }
}

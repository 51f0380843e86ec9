//! A response as one line of JSON.

use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::markup::is_control;
use super::{Page, Theme, problem, proof, text};
use crate::answer::{Answer, Body, Explanation, Pair, Response, SystemView, Table, TraceView};
use crate::solve::Stop;

type Object = Map<String, Value>;

pub fn response(response: &Response) -> String {
    // Most commands of a large script are declarations with nothing to say.
    if let (Ok(Answer { body: Body::Declared(remarks), notes, .. }), None) =
        (&response.result, response.expected)
        && remarks.is_empty()
        && notes.is_empty()
        && !response.origin.is_nested()
    {
        return format!("{{\"line\":{},\"verdict\":\"ok\"}}\n", response.line);
    }
    let mut object = Object::new();
    let mut set = |key: &str, value: Value| _ = object.insert(key.to_owned(), value);
    set("line", response.line.into());
    if let Some(file) = response.origin.file().filter(|_| response.origin.is_nested()) {
        set("file", file.into());
    }
    set("verdict", response.verdict().text().into());
    match &response.result {
        Ok(found) => answer(&mut set, found),
        Err(error) => {
            set("message", problem::report(error).flat().into());
            set("column", error.place.column.into());
            if error.place.line != response.line {
                set("error_line", error.place.line.into());
            }
        }
    }
    if let Some(expected) = response.expected {
        set("expected", expected.text().into());
        set("met", response.unmet().is_none().into());
    }
    let line = Value::Object(object).to_string();
    if line.is_ascii() && !line.contains('\x7f') {
        line + "\n"
    } else {
        escape_controls(&line) + "\n"
    }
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

fn inequation([low, high]: &Pair) -> Value {
    format!("{low} <= {high}").into()
}

fn system<'a>(pairs: impl IntoIterator<Item = &'a Pair>) -> Value {
    pairs.into_iter().map(inequation).collect()
}

fn systems(views: &[SystemView]) -> Value {
    views.iter().map(|view| system(&view.inequations)).collect()
}

fn table(table: &Table) -> Value {
    table.iter().map(|(name, value)| (name.clone(), value.as_str())).collect()
}

fn answer(set: &mut impl FnMut(&str, Value), answer: &Answer) {
    match &answer.body {
        Body::Declared(remarks) if remarks.is_empty() => {}
        Body::Declared(remarks) => set("text", remarks.join("\n").into()),
        Body::Message(text) => set("text", text.as_str().into()),
        Body::Relation(_, None) | Body::Unfinished | Body::Quit => {}
        Body::Relation(_, Some(reason)) => set("explanation", reason.as_str().into()),
        Body::Solution(solution) => set("solution", table(solution)),
        Body::Typing(typing) => {
            set("type", typing.ty.as_str().into());
            set("context", table(&typing.context));
            typing.constraints.iter().for_each(|constraints| set("where", system(constraints)));
        }
        Body::Refuted(found) => explanation(set, found),
        Body::Unknown(reason) => set("reason", reason.as_str().into()),
        Body::System(found) => {
            set("system", found.as_ref().map_or_else(|| json!(["false"]), system))
        }
        Body::Systems { systems: found, truncated, .. } => {
            set("systems", systems(found));
            if *truncated {
                set("truncated", true.into());
            }
        }
        Body::Core { core, minimal, explanation: found } => {
            set("core", system(core.iter().map(|(pair, _)| pair)));
            set("minimal", (*minimal).into());
            explanation(set, found);
        }
        Body::Derivation(derivation) => {
            let has_context = !derivation.context.is_empty();
            let rules = derivation.rules.iter().map(|rule| {
                json!({"depth": rule.depth, "rule": rule.name, "claim": proof::claim(rule, has_context), "conditions": proof::conditions(rule)})
            });
            set("derivation", rules.collect());
        }
        Body::Instances(pairs) => {
            set("instances", system(pairs.iter().map(|(_, instance)| instance)))
        }
        Body::Bounds { upper, lower } => {
            set("upper", json!(upper));
            set("lower", json!(lower));
        }
        Body::Overview(_)
        | Body::Listing(..)
        | Body::Order(_)
        | Body::Neighbourhood(_)
        | Body::Examples(_)
        | Body::Help(_) => {
            let mut page = Page::new(Theme::default());
            text::body(&mut page, answer, true);
            set("text", page.finish().trim_end().into());
        }
    }
    if let Body::Overview(view) = &answer.body {
        set("lattice", view.lattice.0.into());
        set("case", view.fragment.0.into());
    }
    answer.trace.iter().for_each(|view| trace(set, view));
    if answer.omitted > 0 {
        set("truncated", true.into());
    }
    if !answer.parts.is_empty() {
        set("parts", table(&answer.parts));
    }
    if !answer.notes.is_empty() {
        set("notes", json!(answer.notes));
    }
}

fn explanation(set: &mut impl FnMut(&str, Value), found: &Explanation) {
    let lines = found.story.iter().map(|line| line.text.as_str()).chain([found.headline.as_str()]);
    set("explanation", lines.collect::<Vec<&str>>().join("; ").into());
    let marks = found.marks.iter().map(
        |mark| json!({"line": mark.place.line, "column": mark.place.column, "label": mark.label}),
    );
    set("marks", marks.collect());
}

fn trace(set: &mut impl FnMut(&str, Value), view: &TraceView) {
    set("rounds", view.rounds.iter().map(|round| systems(&round.systems)).collect());
    if view.partial || view.stop == Some(Stop::OutOfReach) {
        set("truncated", true.into());
    }
    if !view.chain.is_empty() {
        set("chain", systems(&view.chain));
    }
}

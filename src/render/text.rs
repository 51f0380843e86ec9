//! A response as text.

use super::problem::{Report, report};
use super::{Page, Style, Theme, excerpt, hasse, overview, proof, trace};
use crate::answer::{
    Answer, Body, Error, Explanation, Origin, Pair, Response, Table, Typing, Verdict, listed,
    thousands,
};
use crate::syntax::Source;

/// What goes to standard output, and what to standard error, each in its theme.
pub fn response(response: &Response, themes: [Theme; 2]) -> (String, String) {
    let [mut out, mut err] = themes.map(Page::new);
    match &response.result {
        // What a loaded script declares is summed up by `load`.
        Ok(Answer { body: Body::Declared(_), .. })
            if matches!(response.origin, Origin::Loaded(_)) => {}
        Ok(result) => answer(&mut out, result, response.whole),
        Err(error) if response.failed() => refusal(&mut err, "error", error, response.origin),
        Err(error) => refusal(&mut out, "error, as expected", error, &Origin::Direct),
    }
    if let Some(expected) = response.unmet() {
        let place = response.origin.file().map_or_else(
            || format!("line {}", response.line),
            |file| format!("{file}:{}", response.line),
        );
        err.line(2)
            .put(Style::Bad, "error:")
            .plain(&format!(" {place}: {}", unmet(expected, response.verdict())));
    }
    (out.finish(), err.finish())
}

pub fn unmet(expected: Verdict, verdict: Verdict) -> String {
    format!("expected {}, but the verdict is {}", expected.text(), verdict.text())
}

/// An error that belongs to no command.
pub fn failure(report: &Report, theme: Theme) -> String {
    let mut page = Page::new(theme);
    page.line(2).put(Style::Bad, "error:").plain(" ").prose(&report.message);
    notes(&mut page, report);
    page.finish()
}

/// A command as if it had been typed, with the comment after it.
pub fn echo(source: &Source, theme: Theme) -> String {
    let mut page = Page::new(theme);
    let (command, comment) = source.with_comment();
    for (number, line) in command.lines().enumerate() {
        page.fixed()
            .put(Style::Dim, if number == 0 { "> " } else { ". " })
            .put(Style::Source, line);
    }
    page.put(Style::Dim, comment);
    page.finish()
}

/// A line of comment, told as narration.
pub fn narration(text: Option<&str>, theme: Theme) -> String {
    let mut page = Page::new(theme);
    page.line(0).prose(text.map_or("", |text| text.strip_prefix(' ').unwrap_or(text)));
    page.finish()
}

fn refusal(page: &mut Page, heading: &str, error: &Error, origin: &Origin) {
    let report = report(error);
    page.line(2).put(Style::Bad, &format!("{heading}:")).plain(" ").prose(&report.message);
    if let Some(file) = origin.file() {
        page.fixed()
            .put(Style::Dim, "  at ")
            .put(Style::Source, &format!("{file}:{}:{}", error.place.line, error.place.column));
    }
    excerpt::show(page, &[(&error.place, &report.label)]);
    notes(page, &report);
}

fn notes(page: &mut Page, report: &Report) {
    for note in &report.notes {
        page.line(4).put(Style::Dim, "  = ").prose(note);
    }
}

pub fn inequation([low, high]: &Pair) -> String {
    format!("{low} ⪯ {high}")
}

pub fn subtyping([low, high]: &Pair) -> String {
    format!("{low} ≤ {high}")
}

pub fn joined(table: &Table, between: &str) -> Vec<String> {
    table.iter().map(|(name, value)| format!("{name} {between} {value}")).collect()
}

/// Items on the present line if they fit, else one to a line below it.
fn items(page: &mut Page, items: &[String]) {
    let line = items.join(", ");
    if items.len() == 1 || page.fits(&line) {
        page.plain(&line);
    } else {
        items.iter().for_each(|item| _ = page.line(4).plain("  ").plain(item));
    }
}

fn verdict(page: &mut Page, verdict: Verdict) -> &mut Page {
    let style = match verdict {
        Verdict::Fails | Verdict::Unsolvable | Verdict::IllTyped | Verdict::Error => Style::Bad,
        Verdict::Unknown => Style::Unsure,
        _ => Style::Good,
    };
    page.line(2).put(style, &format!("{}:", verdict.text())).plain(" ")
}

fn answer(page: &mut Page, answer: &Answer, whole: bool) {
    if let Some(view) = &answer.trace {
        trace::rounds(page, view);
    }
    let elided = body(page, answer, whole);
    if answer.omitted > 0 {
        page.line(2).put(Style::Dim, &format!("  … and {} more", thousands(answer.omitted)));
    }
    for (number, part) in joined(&answer.parts, "=").iter().rev().enumerate().take(if whole {
        usize::MAX
    } else {
        200
    }) {
        page.line(10).put(Style::Dim, if number == 0 { "  with " } else { "       " }).plain(part);
    }
    answer.notes.iter().for_each(|note| page.note("note:", note));
    if !whole && (elided || answer.elided || answer.omitted > 0 || answer.parts.len() > 200) {
        page.note("note:", "this is only a part; put `full` before the command for all of it");
    }
}

/// Returns whether something was left out.
pub fn body(page: &mut Page, answer: &Answer, whole: bool) -> bool {
    let most = if whole { usize::MAX } else { overview::NAMES };
    match &answer.body {
        Body::Declared(remarks) => {
            remarks.iter().for_each(|remark| _ = page.line(2).put(Style::Dim, remark))
        }
        Body::Message(text) => _ = page.line(2).prose(text),
        Body::Relation(pairs, None) => {
            items(verdict(page, answer.verdict), &pairs.iter().map(subtyping).collect::<Vec<_>>())
        }
        Body::Relation(pairs, Some(reason)) => match &pairs[..] {
            [[low, high]] if !reason.starts_with(&format!("{low} ≰ {high}")) => {
                verdict(page, answer.verdict)
                    .plain(&format!("{low} ≰ {high}"))
                    .line(2)
                    .plain("  ")
                    .prose(reason);
            }
            _ => _ = verdict(page, answer.verdict).prose(reason),
        },
        Body::Solution(table) if table.is_empty() => {
            _ = verdict(page, answer.verdict).plain("it holds as it is")
        }
        Body::Solution(table) => {
            let binding = |(name, value): &(String, String)| {
                if name == value {
                    format!("{name} is free")
                } else {
                    format!("{name} ↦ {value}")
                }
            };
            items(verdict(page, answer.verdict), &table.iter().map(binding).collect::<Vec<_>>());
        }
        Body::Typing(found) => typing(page, found),
        Body::Refuted(found) => explanation(verdict(page, answer.verdict), found),
        Body::Unknown(reason) => _ = verdict(page, answer.verdict).prose(reason),
        Body::System(None) => _ = page.line(0).plain("{ false }"),
        Body::System(Some(system)) => {
            let line = trace::system(system, 0);
            if page.measure(&line) <= page.theme.width() {
                page.line(2).plain(&line);
            } else {
                system.iter().for_each(|pair| _ = page.line(4).plain(&inequation(pair)));
            }
        }
        Body::Systems { systems, count, truncated } => {
            trace::instances(page, systems, *count, *truncated)
        }
        Body::Core { core, minimal, explanation: found } => {
            let heading = if *minimal {
                "a minimal unsolvable subset:"
            } else {
                "an unsolvable subset (not minimal: time ran out):"
            };
            page.line(2).put(Style::Strong, heading);
            let row = |(pair, origin): &(Pair, Option<String>)| {
                (
                    inequation(pair),
                    origin.as_ref().map(|term| format!("from {term}")).unwrap_or_default(),
                )
            };
            columns(page, &core.iter().map(row).collect::<Vec<_>>());
            explanation(page.line(2).put(Style::Strong, "the fault: "), found);
        }
        Body::Derivation(derivation) => proof::tree(page, derivation),
        Body::Instances(pairs) => {
            page.line(2).put(
                Style::Strong,
                if pairs.is_empty() { "the system is empty" } else { "under the solution:" },
            );
            let rows: Vec<_> = pairs
                .iter()
                .map(|(given, instance)| (inequation(given), format!("is {}", subtyping(instance))))
                .collect();
            columns(page, &rows);
        }
        Body::Bounds { upper, lower } => {
            for (heading, names) in
                [("minimal upper bounds: ", upper), ("maximal lower bounds: ", lower)]
            {
                page.line(2).put(Style::Strong, heading).plain(&if names.is_empty() {
                    "none".to_owned()
                } else {
                    listed(names, ", ", most)
                });
            }
            return upper.len().max(lower.len()) > most;
        }
        Body::Overview(view) => return overview::session(page, view, most),
        Body::Listing(lines, if_none) if lines.is_empty() => _ = page.line(2).prose(if_none),
        Body::Listing(lines, _) => lines.iter().for_each(|line| _ = page.line(4).plain(line)),
        Body::Order(diagram) => return hasse::order(page, diagram, most),
        Body::Neighbourhood(view) => return overview::neighbourhood(page, view, most),
        Body::Examples(lessons) => overview::examples(page, lessons),
        Body::Help(topic) => overview::help(page, *topic),
        Body::Unfinished => _ = page.line(2).put(Style::Dim, "(`step` goes on)"),
        Body::Quit => {}
    }
    false
}

fn typing(page: &mut Page, Typing { term, ty, context, constraints }: &Typing) {
    let context = joined(context, ":").join(", ");
    page.line(2)
        .plain(&context)
        .plain(if context.is_empty() { "" } else { " ⊢ " })
        .plain(term)
        .plain(" : ")
        .put(Style::Good, ty);
    if let Some(constraints) = constraints.as_ref().filter(|constraints| !constraints.is_empty()) {
        items(
            page.line(4).put(Style::Dim, "  where "),
            &constraints.iter().map(inequation).collect::<Vec<_>>(),
        );
    }
}

/// Rows with a dim second column: beside the first where that fits, else below it.
fn columns(page: &mut Page, rows: &[(String, String)]) {
    let widest = |side: fn(&(String, String)) -> &String| {
        rows.iter()
            .filter(|row| !row.1.is_empty())
            .map(|row| page.measure(side(row)))
            .max()
            .unwrap_or(0)
    };
    let column = 2 + widest(|row| &row.0) + 3;
    let beside = column + widest(|row| &row.1) <= page.theme.width();
    for (left, right) in rows {
        page.line(4).plain("  ").prose(left);
        match (right.is_empty(), beside) {
            (true, _) => {}
            (false, true) => _ = page.pad_to(column).put(Style::Dim, right),
            (false, false) => _ = page.line(8).plain("      ").put(Style::Dim, right),
        }
    }
}

fn explanation(page: &mut Page, Explanation { headline, marks, story }: &Explanation) {
    page.prose(headline);
    excerpt::show(
        page,
        &marks.iter().map(|mark| (&mark.place, mark.label.as_str())).collect::<Vec<_>>(),
    );
    columns(
        page,
        &story.iter().map(|line| (line.text.clone(), line.evidence.clone())).collect::<Vec<_>>(),
    );
}

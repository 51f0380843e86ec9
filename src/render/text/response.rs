//! A response as text.

use super::{notes, overview, program, proof, quiz, story, trace};
use crate::answer::Wording;
use crate::answer::{
    Answer, Body, Broken, Cause, Detail, Error, Feedback, Listed, Origin, Pair, Problem, Question,
    Reason, Response, Table, Type, Typing, Verdict, Why,
};
use crate::render::diagram::hasse;
use crate::render::error::problem;
use crate::render::page::excerpt;
use crate::render::page::markup::{Page, Style, Theme};
use crate::render::page::notation::{self, inequation, joined, mismatch, subtyping};
use crate::render::page::words::{commas, counted, listed, thousands};
use crate::typing::Name;

/// Named parts that a brief answer spells out.
const PARTS: usize = 200;

/// What goes to standard output, and what to standard error, each in its theme.
pub fn response(response: &Response, themes: [Theme; 2]) -> (String, String) {
    let [mut out, mut err] =
        themes.map(|theme| Page::about(theme, response.origin.file().cloned()));
    match &response.result {
        // What a loaded script declares is summed up by `load`.
        Ok(Answer { body: Body::Done(_), .. }) if matches!(response.origin, Origin::Loaded(_)) => {}
        Ok(result) => answer(&mut out, result, response.detail),
        Err(error) if response.failed() => refusal(&mut err, "error", error, response.origin),
        Err(error) => refusal(
            &mut out,
            if response.presented { "error" } else { "error, as expected" },
            error,
            &Origin::Direct,
        ),
    }
    if let Some(expected) = response.unmet() {
        let place = response.origin.file().map_or_else(
            || format!("line {}", response.line),
            |file| format!("{file}:{}", response.line),
        );
        let verdicts = format!(
            "expected {}, but the verdict is {}",
            expected.word(),
            response.verdict().word()
        );
        err.line(2).put(Style::Bad, "error:").plain(&format!(" {place}: {verdicts}"));
    }
    (out.finish(), err.finish())
}

/// An error that belongs to no command.
#[cfg(feature = "cli")]
pub fn failure(report: &Wording, theme: Theme) -> String {
    let mut page = Page::new(theme);
    page.line(2).put(Style::Bad, "error:").plain(" ").prose(&report.message);
    report_notes(&mut page, report);
    page.finish()
}

/// A command as if it had been typed, with the comment after it.
#[cfg(feature = "cli")]
pub fn echo(source: &crate::syntax::Source, theme: Theme) -> String {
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

/// A line of comment, told as narration. One that starts with `##` is the lecturer's own.
#[cfg(feature = "cli")]
pub fn narration(text: Option<&str>, theme: Theme) -> String {
    let mut page = Page::new(theme);
    if !text.is_some_and(|text| text.starts_with('#')) {
        page.line(0).prose(text.map_or("", |text| text.strip_prefix(' ').unwrap_or(text)));
    }
    page.finish()
}

fn refusal(page: &mut Page, heading: &str, error: &Error, origin: &Origin) {
    let report = problem::report(error);
    page.line(2).put(Style::Bad, &format!("{heading}:")).plain(" ").prose(&report.message);
    let file = std::mem::take(&mut page.file);
    if origin.file().is_none() {
        page.file.clone_from(&error.place.file);
    }
    excerpt::show(page, &[(&error.place, &report.label)]);
    page.file = file;
    if let Problem::Breaks(_, Broken::IllTyped(found)) = &*error.problem {
        story::grounds(page, found);
    }
    report_notes(page, &report);
}

fn report_notes(page: &mut Page, report: &Wording) {
    for note in report.notes.iter() {
        page.line(4).put(Style::Dim, "  = ").prose(note);
    }
}

fn verdict(page: &mut Page, verdict: Verdict) -> &mut Page {
    let style = match verdict {
        Verdict::Fails
        | Verdict::Unsolvable
        | Verdict::IllTyped
        | Verdict::Error
        | Verdict::Stuck
        | Verdict::Incorrect => Style::Bad,
        Verdict::Unknown | Verdict::Raised => Style::Unsure,
        _ => Style::Good,
    };
    page.line(2).put(style, &format!("{}:", verdict.word())).plain(" ")
}

fn answer(page: &mut Page, answer: &Answer, detail: Detail) {
    for view in answer.trace.iter() {
        trace::rounds(page, view);
    }
    let (elided, is_brief) = (body(page, answer, detail), detail == Detail::Brief);
    if answer.omitted > 0 {
        page.line(2).put(Style::Dim, &format!("  … and {} more", thousands(answer.omitted)));
    }
    for (number, (name, ty)) in
        answer.parts.iter().rev().enumerate().take(if is_brief { PARTS } else { usize::MAX })
    {
        page.line(10)
            .put(Style::Dim, if number == 0 { "  with " } else { "       " })
            .plain(&format!("{name} = {ty}"));
    }
    for note in answer.notes.iter() {
        page.note("note:", &notes::note(note));
    }
    if is_brief && (elided || answer.elided || answer.omitted > 0 || answer.parts.len() > PARTS) {
        page.note("note:", "this is only a part; put `full` before the command for all of it");
    } else if answer.omitted > 0 || answer.elided && matches!(answer.body, Body::Overview(_)) {
        page.note("note:", "the rest is past the limit of one answer");
    }
}

/// What a posed command answers, with its reasons.
pub fn worked(page: &mut Page, steps: &[Result<Answer, Error>], detail: Detail) {
    for step in steps {
        match step {
            Ok(Answer { body: Body::Done(_), .. }) => {
                _ = verdict(page, Verdict::Ok).plain("it breaks none of the rules")
            }
            Ok(own) => answer(page, own, detail),
            Err(error) => refusal(page, "error", error, &Origin::Direct),
        }
    }
}

/// Returns whether something was left out.
pub fn body(page: &mut Page, answer: &Answer, detail: Detail) -> bool {
    let most = if detail == Detail::Whole { usize::MAX } else { overview::NAMES };
    let remarks = |page: &mut Page, remarks: &[_]| {
        for own in remarks.iter() {
            page.line(2).put(Style::Dim, &notes::remark(own, most));
        }
    };
    match &answer.body {
        Body::Done(own) => remarks(page, own),
        Body::Message(message) => _ = page.line(2).prose(&notes::message(message)),
        Body::Relation(pairs, reason) => {
            relation(verdict(page, answer.verdict), pairs, reason.as_deref())
        }
        Body::Solution(table) => verdict(page, answer.verdict).items(&bindings(table)),
        Body::Typing(found) => typing(page.line(2), found),
        Body::Principal(typings) => {
            for found in typings.iter().take(most) {
                typing(page.line(2), found);
            }
            return typings.len() > most;
        }
        Body::Definition(name, signatures, own) => {
            for signature in signatures.iter().take(most) {
                page.line(4).plain(name).plain(" : ").put(Style::Good, &signature.to_string());
            }
            remarks(page, own);
            return signatures.len() > most;
        }
        Body::Program(findings) => return program::findings(page, findings, most, verdict),
        Body::Run(own) => super::run::run(page, own, verdict),
        Body::Origins(lines) => {
            page.line(2).put(
                Style::Strong,
                "each subterm gives a type, which must be below the one asked of it:",
            );
            page.columns(
                &lines.iter().map(|(pair, own)| (inequation(pair), cause(own))).collect::<Vec<_>>(),
            );
        }
        Body::Refuted(found) => story::explanation(verdict(page, answer.verdict), found),
        Body::Unknown(reason) if answer.verdict == Verdict::Unknown => {
            _ = verdict(page, answer.verdict).prose(&notes::undecided(reason))
        }
        Body::Unknown(reason) => {
            _ = page
                .line(2)
                .plain("nothing was proved either way: ")
                .prose(&notes::undecided(reason))
        }
        Body::System(None) => _ = page.line(0).plain("{ false }"),
        Body::System(Some(system)) => match notation::system(system, 0) {
            line if page.measure(&line) <= page.theme.width() => _ = page.line(2).plain(&line),
            _ => {
                for pair in system.iter() {
                    page.line(4).plain(&inequation(pair));
                }
            }
        },
        Body::Systems { systems, count, truncated } => {
            trace::instances(page, systems, *count, *truncated)
        }
        Body::Core { core, minimal, explanation } => {
            page.line(2).put(
                Style::Strong,
                if *minimal {
                    "a minimal unsolvable subset:"
                } else {
                    "an unsolvable subset (not minimal: time ran out):"
                },
            );
            page.columns(
                &core.iter().map(|(pair, own)| (inequation(pair), cause(own))).collect::<Vec<_>>(),
            );
            story::explanation(page.line(2).put(Style::Strong, "the fault: "), explanation);
        }
        Body::Derivation(derivation) => proof::tree(page, derivation),
        Body::Instances(pairs) => {
            page.line(2).put(
                Style::Strong,
                if pairs.is_empty() { "the system is empty" } else { "under the solution:" },
            );
            page.columns(
                &pairs
                    .iter()
                    .map(|(given, instance)| {
                        (inequation(given), format!("is {}", subtyping(instance)))
                    })
                    .collect::<Vec<_>>(),
            );
        }
        Body::Solutions(batch) => numbered(page, answer.verdict, batch, |page, table| {
            _ = page.plain(&commas(bindings(table)))
        }),
        Body::Typings(batch) => numbered(page, answer.verdict, batch, typing),
        Body::Bounds { upper, lower } => {
            for (heading, types) in
                [("minimal upper bounds: ", upper), ("maximal lower bounds: ", lower)]
            {
                if let Some(types) = types {
                    let list = if types.is_empty() {
                        "none".to_owned()
                    } else {
                        listed(types, ", ", most)
                    };
                    page.line(2).put(Style::Strong, heading).plain(&list);
                }
            }
            return upper.iter().chain(lower).any(|types| types.len() > most);
        }
        Body::Overview(view) => return overview::session(page, view, most),
        Body::Listing(list, declarations) => overview::listing(page, *list, declarations),
        Body::Order(diagram, _) => return hasse::order(page, diagram, most),
        Body::Neighbourhood(view) => return overview::neighbourhood(page, view, most),
        Body::Examples(lessons) => overview::titles(page, lessons, "`example NAME` runs one."),
        Body::Libraries(libraries) => overview::titles(page, libraries, "`use NAME` adds one."),
        Body::Help(topic) => overview::help(page, *topic),
        Body::Unfinished => _ = page.line(2).put(Style::Dim, "(`step` goes on)"),
        Body::DeadEnd(attempt) => {
            _ = page
                .line(2)
                .plain(&trace::attempt(attempt))
                .put(Style::Dim, " (choose another Φ, or `step`)")
        }
        Body::Question(own) => question(page, own),
        Body::Marked(feedback) if matches!(**feedback, Feedback::Correct) => {
            _ = page.line(0).put(Style::Good, "correct")
        }
        Body::Marked(feedback) => {
            _ = verdict(page, answer.verdict).prose(&quiz::feedback(feedback))
        }
        Body::Hint(nudge) => _ = page.line(2).prose(&quiz::nudge(nudge)),
        Body::Revealed(steps) => worked(page, steps, detail),
        Body::Score { posed, correct } => {
            _ = page.line(2).plain(&format!(
                "{} of {} answered at the first try",
                thousands(*correct),
                counted(*posed, "question")
            ))
        }
        Body::Clear | Body::Quit => {}
    }
    false
}

fn relation(page: &mut Page, pairs: &[Pair], reason: Option<&Reason>) {
    match (pairs, reason) {
        (_, None) => page.items(&pairs.iter().map(subtyping).collect::<Vec<String>>()),
        ([pair], Some(reason)) if reason.pair != *pair || reason.why != Why::Parameter => {
            page.plain(&mismatch(pair)).line(2).plain("  ").prose(&story::reason(reason));
        }
        (_, Some(reason)) => _ = page.prose(&story::reason(reason)),
    }
}

fn bindings(table: &Table) -> Vec<String> {
    let binding = |(name, ty): &(Name, Type)| {
        if *name == ty.head().name { format!("{name} is free") } else { format!("{name} ↦ {ty}") }
    };
    if table.is_empty() {
        vec!["it holds as it is".to_owned()]
    } else {
        table.iter().map(binding).collect()
    }
}

fn cause(cause: &Cause) -> String {
    match cause {
        Cause::Written => String::new(),
        Cause::Subterm(term) => format!("from {term}"),
        Cause::Bound(term) => format!("a bound of {term}"),
    }
}

fn typing(page: &mut Page, Typing { term, ty, context, constraints }: &Typing) {
    let context = joined(context, ":").join(", ");
    page.plain(&context)
        .plain(if context.is_empty() { "" } else { " ⊢ " })
        .plain(term)
        .plain(" : ")
        .put(Style::Good, &ty.to_string());
    if let Some(constraints) = constraints.as_ref().filter(|constraints| !constraints.is_empty()) {
        page.line(4)
            .put(Style::Dim, "  where ")
            .items(&constraints.iter().map(inequation).collect::<Vec<String>>());
    }
}

fn numbered<T>(page: &mut Page, own: Verdict, batch: &Listed<T>, item: impl Fn(&mut Page, &T)) {
    if let Some(found) = &batch.refuted {
        return story::explanation(verdict(page, own), found);
    }
    for (number, one) in (batch.first..).zip(&batch.items) {
        item(page.line(6).put(Style::Dim, &format!("{number:>3}. ")), one);
    }
    page.line(2)
        .put(Style::Dim, if batch.complete { "there are no others" } else { "(`more` goes on)" });
}

fn question(page: &mut Page, Question { kind, command, seed, declared }: &Question) {
    overview::declarations(page, declared, usize::MAX);
    page.line(0).put(Style::Strong, quiz::task(*kind));
    for seed in seed.iter() {
        page.put(Style::Dim, &format!("  (seed {seed})"));
    }
    page.line(4).plain("  ").put(Style::Code, command);
    page.line(2)
        .put(Style::Dim, &format!("`answer` with {}; `hint` helps", problem::reply_form(*kind)));
}

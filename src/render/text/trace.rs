//! The rounds of Figure 1 as text.

use crate::answer::{Attempt, RoundView, SystemView, TraceView};
use crate::render::page::markup::{Page, Style};
use crate::render::page::notation::{joined, mismatch, system};
use crate::render::page::words::{commas, counted, listed, more, thousands};
use crate::solve::Stop;

pub fn attempt(Attempt { from, phi, outcome }: &Attempt) -> String {
    let gives = outcome
        .as_ref()
        .map_or_else(|pair| format!("false, as {}", mismatch(pair)), |to| format!("#{to}"));
    format!("[{}] on #{from} gives {gives}", commas(joined(phi, "↦")))
}

pub fn phi(view: &SystemView) -> String {
    let bindings: Vec<String> =
        joined(&view.phi, "↦").into_iter().chain(more(view.phi_omitted)).collect();
    let others =
        if view.others > 0.0 { format!(" and {} more", many(view.others)) } else { String::new() };
    format!("[{}]{others}", bindings.join(", "))
}

/// A number of Φ.
pub fn many(count: f64) -> String {
    match count {
        ..1e15 => thousands(count as usize),
        _ if count.is_finite() => format!("about {count:.1e}"),
        _ => "over 1e308".to_owned(),
    }
}

/// How many Φ of a round gave {false}, if any did.
pub fn falses(round: &RoundView) -> Option<String> {
    (round.falses > 0.0).then(|| format!("{} Φ gave false", many(round.falses)))
}

/// Why the loop stopped.
pub fn conclusion(view: &TraceView) -> Option<String> {
    let last = view.rounds.last().map_or(0, |round| round.number);
    Some(match view.stop? {
        Stop::Solved(0) => "stop: the system is empty, so every substitution solves it".to_owned(),
        Stop::Solved(_) => format!("stop: A{last} contains ∅"),
        Stop::Exhausted => format!("stop: A{last} is empty, so no new system is left to try"),
        Stop::DeadEnd => {
            format!("stop: A{last} is empty; that rules out only the Φ that you chose")
        }
        Stop::OutOfReach => {
            "stop: Figure 1 is out of reach from here; the verdict is the fast engine's".to_owned()
        }
    })
}

pub fn rounds(page: &mut Page, view: &TraceView) {
    let margin = view.rounds.last().map_or(0, |round| round.number.to_string().len()) + 3;
    let mut expected = view.rounds.first().map_or(0, |round| round.number);
    for round in &view.rounds {
        gap(page, round.number - expected, "round");
        expected = round.number + 1;
        page.line(margin + 3).put(Style::Strong, &format!("A{}", round.number)).pad_to(margin);
        if round.systems.is_empty() {
            page.plain("is empty");
        }
        for (at, shown) in round.systems.iter().enumerate() {
            if at > 0 {
                page.line(margin + 3).pad_to(margin);
            }
            numbered(page, shown, margin);
        }
        let hit = |&(from, to, count): &(usize, usize, f64)| {
            format!("{} Φ led from #{from} to #{to}", many(count))
        };
        let shown =
            if round.systems.len() < round.count || round.hits.len() > 200 { 3 } else { 200 };
        let hits: Vec<String> = round.hits.iter().map(hit).collect();
        let hits = (!hits.is_empty())
            .then(|| format!("already in memory: {}", listed(&hits, ", ", shown)));
        let rest = (round.systems.len() < round.count)
            .then(|| format!("… {} in all", counted(round.count, "system")));
        for remark in round
            .attempts
            .iter()
            .map(attempt)
            .chain([rest, falses(round), hits].into_iter().flatten())
        {
            page.line(margin + 2).pad_to(margin).put(Style::Dim, &remark);
        }
    }
    if let Some(conclusion) = conclusion(view) {
        page.line(2).plain(&conclusion);
    }
    let path: Vec<String> = view.path.iter().map(|number| format!("#{number}")).collect();
    if path.len() > 1 {
        page.plain(&format!("; compose the Φ along {}", listed(&path, ", ", 14)));
    }
    if !view.composed.is_empty() {
        page.line(4)
            .plain("  which gives [")
            .plain(&joined(&view.composed, "↦").join(", "))
            .plain("]");
    }
    chain(page, &view.chain);
}

fn gap(page: &mut Page, count: usize, noun: &str) {
    if count > 0 {
        page.line(0).put(Style::Dim, &format!("… {} not shown …", counted(count, noun)));
    }
}

/// One system with where it comes from.
fn numbered(page: &mut Page, view: &SystemView, margin: usize) {
    page.put(if view.on_path { Style::Good } else { Style::Plain }, &format!("#{} ", view.number));
    page.plain(&system(&view.inequations, view.omitted));
    if view.number > 0 {
        origin(page, &format!("from #{} by {}", view.parent, phi(view)), margin + 3);
    }
}

fn origin(page: &mut Page, text: &str, indent: usize) {
    let column = (page.column() + 3).max(32);
    if column + page.measure(text) <= page.theme.width() {
        page.pad_to(column)
    } else {
        page.line(indent + 2).pad_to(indent)
    }
    .put(Style::Dim, text);
}

fn chain(page: &mut Page, steps: &[SystemView]) {
    let Some(last) = steps.last() else { return };
    page.line(2).plain("one chain of Inst steps that leads to the solution:");
    let mut expected = 1;
    for step in steps {
        gap(page, step.number - expected, "step");
        expected = step.number + 1;
        numbered(page.line(7).pad_to(4), step, 4);
    }
    if !last.inequations.is_empty() {
        page.line(0).put(Style::Dim, "… and it goes on beyond what a trace can hold");
    }
}

/// The answer to `inst`.
pub fn instances(page: &mut Page, systems: &[SystemView], count: usize, truncated: bool) {
    for view in systems {
        page.line(2).plain(&system(&view.inequations, view.omitted));
        origin(page, &format!("by {}", phi(view)), 4);
    }
    if truncated {
        page.line(2).put(
            Style::Dim,
            &format!("… Inst is out of reach: it stopped after {}", counted(count, "system")),
        );
    } else if count == 0 {
        page.line(2).plain("no systems: every Φ gives false");
    } else if count > systems.len() {
        page.line(2).put(Style::Dim, &format!("… {} in all", counted(count, "system")));
    }
}

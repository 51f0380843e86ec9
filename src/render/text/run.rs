//! A run as text: the fault of its term, its steps, its output and how it ends.

use super::{notes, story};
use crate::answer::{Ending, Reduction, Run, Verdict};
use crate::limits;
use crate::render::page::excerpt;
use crate::render::page::markup::{Page, Style};
use crate::render::page::words::{counted, thousands};
use crate::watch::Halt;

pub fn halt(halt: Halt) -> String {
    match halt {
        Halt::Memory => {
            format!("the run is past the limit of {} MB", thousands(limits::RUN_BYTES >> 20))
        }
        other => notes::halt(other),
    }
}

fn step(page: &mut Page, Reduction { rule, term, store }: &Reduction) {
    page.line(4).put(Style::Dim, if rule.is_some() { "→ " } else { "  " }).plain(term);
    if !store.is_empty() {
        page.put(Style::Dim, "  | ").plain(store);
    }
    if let Some(rule) = rule {
        page.put(Style::Dim, &format!("   ({rule})"));
    }
}

/// `verdict` starts the line of a verdict.
pub fn run(page: &mut Page, run: &Run, verdict: fn(&mut Page, Verdict) -> &mut Page) {
    if let Some(fault) = &run.fault {
        story::explanation(verdict(page, Verdict::IllTyped), fault);
    }
    for own in run.steps.iter().flatten() {
        step(page, own);
    }
    if run.unshown[1] > 0 {
        page.line(2).put(Style::Dim, &format!("  … and {}", counted(run.unshown[1], "more step")));
    }
    for line in run.output.lines() {
        page.fixed().plain(line);
    }
    match (&run.ending, &run.ty) {
        (Ending::Value(value), Some(ty)) => {
            page.line(4).plain("- : ").put(Style::Good, &ty.to_string()).plain(" = ").plain(value);
        }
        (Ending::Value(value), None) => _ = verdict(page, Verdict::Value).plain(value),
        (Ending::Raised(exception), _) => _ = verdict(page, Verdict::Raised).plain(exception),
        (Ending::Stuck(place, why), _) => {
            verdict(page, Verdict::Stuck).prose(why);
            excerpt::show(page, &[(place, "")]);
        }
        (Ending::Halted(why), _) => _ = verdict(page, Verdict::Unknown).prose(&halt(*why)),
        (Ending::Paused, _) => _ = page.line(2).put(Style::Dim, "(`step` goes on)"),
    }
}

//! The signatures and the reports of a program, laid out.

use crate::answer::{Defined, Findings, Purport, Report, Severity, Verdict};
use crate::render::page::excerpt;
use crate::render::page::markup::{Page, Style};
use crate::render::page::notation::joined;
use crate::render::page::words::{commas, counted, more, thousands};
use crate::syntax::Excerpt;

/// Reports in a brief answer, and the widest name that others are aligned with.
const BRIEF_REPORTS: usize = 50;
const ALIGNED: usize = 30;

pub fn severity(severity: Severity) -> &'static str {
    ["syntax", "error", "warning", "skipped"][severity as usize]
}

pub fn indicator(name: &str, arity: usize) -> String {
    format!("{name}/{arity}")
}

fn report(page: &mut Page, report: &Report) {
    // An editor reads this line, so it is never wrapped if it names a file.
    match &report.place.file {
        Some(file) => page
            .fixed()
            .put(Style::Strong, &format!("{file}:{}:{}: ", report.place.line, report.place.column)),
        None => page.line(2),
    };
    match report.severity {
        Severity::Syntax => _ = page.put(Style::Bad, "syntax error: "),
        Severity::Warning => _ = page.put(Style::Unsure, "warning: "),
        Severity::Skipped => _ = page.put(Style::Dim, "skipped: "),
        Severity::Error if report.place.file.is_none() => _ = page.put(Style::Bad, "ill-typed: "),
        Severity::Error => {}
    }
    page.prose(&report.message);

    let marks: Vec<(Excerpt, &str)> = report
        .marks
        .iter()
        .map(|(place, label)| (Excerpt { file: None, ..place.clone() }, label.as_str()))
        .collect();
    let file = page.file.take();
    excerpt::show(page, &marks.iter().map(|(place, label)| (place, *label)).collect::<Vec<_>>());
    page.file = file;
    for note in &report.notes {
        page.line(4).put(Style::Dim, "  = ").prose(note);
    }
}

fn signatures(page: &mut Page, predicates: &[Defined]) {
    let names: Vec<String> = predicates.iter().map(|own| indicator(&own.name, own.arity)).collect();
    let width = names
        .iter()
        .map(|name| page.measure(name))
        .filter(|&width| width <= ALIGNED)
        .max()
        .unwrap_or(0);
    for (name, predicate) in names.iter().zip(predicates) {
        page.line(width + 3).put(Style::Source, name);
        if predicate.arity > 0 {
            page.pad_to(width).plain(" : ").put(Style::Good, &predicate.signature);
        }
    }
}

/// What follows the verdict of a file.
pub fn summary(findings: &Findings) -> String {
    let [slips, errors, warnings, skipped] = findings.counts;
    let clauses =
        counted(findings.clauses, if findings.values.is_some() { "phrase" } else { "clause" });
    let mut parts = Vec::new();
    if slips > 0 {
        parts.push(counted(slips, "syntax error"));
    }
    parts.push(match findings.faulty {
        0 if slips + errors > 0 => format!("{clauses} well-typed"),
        0 => clauses,
        faulty => format!(
            "{} of {clauses}{}",
            thousands(faulty),
            if slips > 0 { " ill-typed" } else { "" }
        ),
    });
    if errors > findings.faulty {
        parts.push(counted(errors - findings.faulty, "other error"));
    }
    if warnings > 0 {
        parts.push(counted(warnings, "warning"));
    }
    if skipped > 0 {
        parts.push(format!("{} skipped", thousands(skipped)));
    }
    if findings.unchecked > 0 {
        parts.push(format!("{} not checked", counted(findings.unchecked, "file")));
    }
    let mut summary = commas(parts);
    let path = findings.path.as_deref().unwrap_or_default();
    if findings.checked + findings.unchecked > 0 {
        summary +=
            &format!(" in {} below {path}", counted(findings.checked + findings.unchecked, "file"));
    } else if findings.path.is_some() {
        summary += &format!(" in {path}");
        let is_elsewhere = |report: &Report| report.place.file.as_deref() != Some(path);
        if findings.reports.iter().any(is_elsewhere) {
            summary += " and what it loads";
        }
        if findings.told_before > 0 {
            summary += &format!(" ({} told above)", counted(findings.told_before, "report"));
        }
    }
    summary
}

/// Returns whether something was left out. `verdict` starts the line of a verdict.
pub fn findings(
    page: &mut Page,
    findings: &Findings,
    most: usize,
    verdict: fn(&mut Page, Verdict) -> &mut Page,
) -> bool {
    let is_listed = !findings.is_terse
        && (findings.purport == Purport::File || findings.verdict() == Verdict::WellTyped);
    let predicates = if is_listed { &findings.predicates[..] } else { &[] };
    signatures(page, &predicates[..predicates.len().min(most)]);
    if let Some(rest) = more(predicates.len().saturating_sub(most)) {
        page.line(0).put(Style::Dim, &rest);
    }
    let values = if is_listed { findings.values.as_deref().unwrap_or_default() } else { &[] };
    for (name, signature) in values.iter().take(most) {
        page.line(4).plain(&format!("val {name} : ")).put(Style::Good, &signature.to_string());
    }
    if let Some(rest) = more(values.len().saturating_sub(most)) {
        page.line(0).put(Style::Dim, &rest);
    }
    let shown = if findings.is_terse || most == usize::MAX { usize::MAX } else { BRIEF_REPORTS };
    for own in findings.reports.iter().take(shown) {
        report(page, own);
    }
    if let Some(rest) = more(findings.untold() + findings.reports.len().saturating_sub(shown)) {
        page.line(0).put(Style::Dim, &rest);
    }
    match findings.purport {
        Purport::File => _ = verdict(page, findings.verdict()).plain(&summary(findings)),
        Purport::Phrase if values.is_empty() => {
            _ = verdict(page, Verdict::WellTyped)
                .plain("it defines no name, and only `run` runs a term")
        }
        Purport::Goal if findings.reports.is_empty() && findings.variables.is_empty() => {
            _ = verdict(page, Verdict::WellTyped).plain("it has no variables")
        }
        Purport::Goal if findings.reports.is_empty() => {
            verdict(page, Verdict::WellTyped).items(&joined(&findings.variables, ":"))
        }
        _ => {}
    }
    predicates.len().max(values.len()) > most || findings.reports.len() > shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_skipped_is_counted_and_fails_nothing() {
        let mut findings = Findings { clauses: 5, ..Findings::default() };
        findings.counts[Severity::Skipped as usize] = 2;
        assert_eq!(summary(&findings), "5 clauses, 2 skipped");
        assert!(findings.verdict() == Verdict::WellTyped && !findings.has_complaints());
    }
}

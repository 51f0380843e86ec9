//! The signatures and the reports of a Prolog program, in words.

use crate::answer::{
    Basis, Complaint, Disagreement, Findings, Line, Purport, Report, Role, Severity, Side, Type,
    Typed, Verdict,
};
use crate::render::error::{problem, prolog};
use crate::render::page::excerpt;
use crate::render::page::markup::{Page, Style};
use crate::render::page::notation::joined;
use crate::render::page::words::{commas, counted, listed, more, some, thousands};
use crate::syntax::Excerpt;

/// Reports in a brief answer, and the widest name that others are aligned with.
const BRIEF_REPORTS: usize = 50;
const ALIGNED: usize = 30;

pub fn severity(severity: Severity) -> &'static str {
    ["syntax", "error", "warning"][severity as usize]
}

pub fn signature(predicate: &Typed) -> String {
    listed(&predicate.args, " * ", usize::MAX)
}

fn indicator(name: &str, arity: usize) -> String {
    format!("{name}/{arity}")
}

/// `a list`, `an atom`, and any other type as it is written.
fn noun(ty: &Type) -> String {
    let text = ty.to_string();
    let words = match text.as_str() {
        "list(term)" => "a list",
        "nil" => "the empty list",
        "cons(term)" => "a list with an element",
        "composite" => "a compound or a list",
        "pair(term, term)" => "a pair",
        "callable" => "an atom or a compound",
        "int" => "an integer",
        "atomic" => "atomic",
        "atom" | "number" | "float" | "string" | "compound" => return some(&text).replace('`', ""),
        _ if text.starts_with('\'') => return format!("any `{}`", &text[1..]),
        _ => return some(&text),
    };
    words.to_owned()
}

fn role(role: &Role) -> String {
    match role {
        Role::Argument { name, arity, number, is_whole } => {
            format!(
                "{} argument {} of `{}`",
                if *is_whole { "as" } else { "in" },
                number + 1,
                indicator(name, *arity)
            )
        }
        Role::Within(text) => format!("in `{text}`"),
        Role::Called => "where it is called".to_owned(),
        Role::Branches => "after each branch".to_owned(),
    }
}

fn disagreement(Disagreement { subject, sides, .. }: &Disagreement) -> String {
    match sides {
        [Side { ty: own, role: None, .. }, Side { ty, role: Some(place), .. }]
        | [Side { ty, role: Some(place), .. }, Side { ty: own, role: None, .. }] => {
            format!("`{subject}` is {}, but must be {} {}", noun(own), noun(ty), role(place))
        }
        _ => {
            let [first, second] = sides.each_ref().map(|side| {
                format!("{} {}", noun(&side.ty), side.role.as_ref().map(role).unwrap_or_default())
            });
            format!("`{subject}` is {first}, but {second}")
        }
    }
}

pub fn message(report: &Report) -> String {
    match &report.complaint {
        Complaint::Syntax(slip) => prolog::slip(*slip),
        Complaint::Malformed(how) => prolog::malformed(how),
        Complaint::Refused(found) => problem::problem(found, &report.place.marked, false).message,
        Complaint::Disagreement(found) => disagreement(found),
        Complaint::NoTyping => {
            "no types of its variables fit all their uses in this clause".to_owned()
        }
    }
}

/// Where the signatures come from, and what would mend the clause.
pub fn notes(report: &Report) -> Vec<String> {
    let Complaint::Disagreement(found) = &report.complaint else { return Vec::new() };
    let at = |(file, line): &Line| match file {
        Some(_) if *file == report.place.file => format!(" at line {line}"),
        Some(file) => format!(" at {file}:{line}"),
        None => String::new(),
    };
    let mut notes = Vec::new();
    for (predicate, basis) in &found.bases {
        let how = match basis {
            Basis::Inferred { line, is_guess } => {
                let verb = if *is_guess { "only guessed" } else { "inferred" };
                format!("{verb} from its clauses{}", line.as_ref().map(at).unwrap_or_default())
            }
            Basis::Declared(Some(line)) => format!("declared{}", at(line)),
            Basis::Declared(None) => "its declared signature".to_owned(),
        };
        notes.push(format!(
            "`{} : {}` is {how}",
            indicator(&predicate.name, predicate.args.len()),
            signature(predicate)
        ));
    }
    notes.extend(
        found
            .mended
            .iter()
            .map(|goal| format!("it is well-typed with two arguments swapped: `{goal}`")),
    );
    notes
}

/// The places to mark, that of the report first.
pub fn marks(report: &Report) -> Vec<(&Excerpt, String)> {
    match &report.complaint {
        Complaint::Disagreement(found) => {
            if found.sides[0].place == found.sides[1].place {
                return vec![(&report.place, String::new())];
            }
            found.sides.iter().rev().map(|side| (&side.place, noun(&side.ty))).collect()
        }
        _ => vec![(&report.place, String::new())],
    }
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
        Severity::Error if report.place.file.is_none() => _ = page.put(Style::Bad, "ill-typed: "),
        Severity::Error => {}
    }
    page.prose(&message(report));

    let marks: Vec<(Excerpt, String)> = marks(report)
        .into_iter()
        .map(|(place, label)| (Excerpt { file: None, ..place.clone() }, label))
        .collect();
    let file = page.file.take();
    excerpt::show(
        page,
        &marks.iter().map(|(place, label)| (place, label.as_str())).collect::<Vec<_>>(),
    );
    page.file = file;
    for note in notes(report) {
        page.line(4).put(Style::Dim, "  = ").prose(&note);
    }
}

fn signatures(page: &mut Page, predicates: &[Typed]) {
    let names: Vec<String> =
        predicates.iter().map(|own| indicator(&own.name, own.args.len())).collect();
    let width = names
        .iter()
        .map(|name| page.measure(name))
        .filter(|&width| width <= ALIGNED)
        .max()
        .unwrap_or(0);
    for (name, predicate) in names.iter().zip(predicates) {
        page.line(width + 3).put(Style::Source, name);
        if !predicate.args.is_empty() {
            page.pad_to(width).plain(" : ").put(Style::Good, &signature(predicate));
        }
    }
}

/// What follows the verdict of a file.
pub fn summary(findings: &Findings) -> String {
    let [slips, errors, warnings] = findings.counts;
    let clauses = counted(findings.clauses, "clause");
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
    let shown = if findings.is_terse || most == usize::MAX { usize::MAX } else { BRIEF_REPORTS };
    for own in findings.reports.iter().take(shown) {
        report(page, own);
    }
    if let Some(rest) = more(findings.untold() + findings.reports.len().saturating_sub(shown)) {
        page.line(0).put(Style::Dim, &rest);
    }
    match findings.purport {
        Purport::File => _ = verdict(page, findings.verdict()).plain(&summary(findings)),
        Purport::Goal if findings.reports.is_empty() && findings.variables.is_empty() => {
            _ = verdict(page, Verdict::WellTyped).plain("it has no variables")
        }
        Purport::Goal if findings.reports.is_empty() => {
            verdict(page, Verdict::WellTyped).items(&joined(&findings.variables, ":"))
        }
        _ => {}
    }
    predicates.len() > most || findings.reports.len() > shown
}

//! SWI-Prolog's library as a test of the Prolog checker: as it is, and with arguments swapped.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// Modules in plain Prolog, which load without side effects.
const MODULES: &str = "aggregate apply assoc csv error heaps lists occurs option ordsets pairs \
                       random rbtrees sort terms ugraphs url";

/// The folder of the library, if SWI-Prolog is installed.
pub fn library() -> Option<PathBuf> {
    let home = Command::new("swipl").arg("--home").output().ok()?.stdout;
    Some(Path::new(String::from_utf8(home).unwrap().trim()).join("library"))
}

pub fn modules(library: &Path) -> Vec<PathBuf> {
    MODULES.split(' ').map(|name| library.join(format!("{name}.pl"))).collect()
}

fn consult(file: &Path) -> Value {
    let output = Command::new(crate::PROGRAM).arg("--json").arg(file).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

fn reports(answer: &Value, severity: &str) -> usize {
    let all = answer["reports"].as_array().unwrap();
    all.iter().filter(|report| report["severity"] == severity).count()
}

/// Prints what is reported on the files at the top of the library.
pub fn unchanged(library: &Path) {
    let (mut files, mut clauses, mut errors, mut warnings, mut unread) = (0, 0, 0, 0, 0);
    for entry in std::fs::read_dir(library).unwrap() {
        let file = entry.unwrap().path();
        if file.extension().is_none_or(|ending| ending != "pl") || file.ends_with("INDEX.pl") {
            continue;
        }
        let answer = consult(&file);
        files += 1;
        clauses += answer["clauses"].as_u64().unwrap();
        errors += reports(&answer, "error");
        warnings += reports(&answer, "warning");
        unread += reports(&answer, "syntax");
    }
    println!("\n| Files | Clauses | Errors | Warnings | Syntax errors |\n|--:|--:|--:|--:|--:|");
    println!("| {files} | {clauses} | {errors} | {warnings} | {unread} |");
}

/// Prints how many of `count` swaps, each in a copy of its module, add a report.
pub fn swapped(library: &Path, rng: &mut fastrand::Rng, count: usize) {
    let faults = |file: &Path| {
        let answer = consult(file);
        reports(&answer, "error") + reports(&answer, "warning")
    };
    let modules = modules(library);
    let texts: Vec<String> =
        modules.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    let before: Vec<usize> = modules.iter().map(|file| faults(file)).collect();
    let mut all: Vec<(usize, Swap)> = Vec::new();
    for (module, text) in texts.iter().enumerate() {
        all.extend(swaps(text).into_iter().map(|swap| (module, swap)));
    }
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("copy.pl");
    let mut caught = 0;
    for (module, [left, right]) in rng.choose_multiple(all, count) {
        let mut text = texts[module].clone();
        text.replace_range(right.clone(), &texts[module][left.clone()]);
        text.replace_range(left, &texts[module][right]);
        std::fs::write(&copy, text).unwrap();
        caught += usize::from(faults(&copy) > before[module]);
    }
    println!("\n| Swaps | Reported |\n|--:|--:|\n| {count} | {caught} |");
}

/// Where two different arguments of one call are.
type Swap = [Range<usize>; 2];

/// The library has one goal to a line, so the calls in rule bodies are found by their layout.
fn swaps(text: &str) -> Vec<Swap> {
    let mut all: Vec<Swap> = Vec::new();
    let (mut offset, mut is_in_body) = (0, false);
    for line in text.split_inclusive('\n') {
        if !line.starts_with(char::is_whitespace) {
            is_in_body = line.starts_with(char::is_lowercase) && line.trim_end().ends_with(":-");
        } else if is_in_body {
            let goal = line.trim_start_matches(|c: char| " \t(;*->\\+".contains(c));
            let places = arguments(goal, offset + line.len() - goal.len());
            for (at, right) in places.iter().enumerate() {
                let others =
                    places[..at].iter().filter(|&left| text[left.clone()] != text[right.clone()]);
                all.extend(others.map(|left| [left.clone(), right.clone()]));
            }
        }
        offset += line.len();
    }
    all
}

/// Where the arguments of `goal` are, if it is a call on one line with no quotes. It starts at `offset`.
fn arguments(goal: &str, offset: usize) -> Vec<Range<usize>> {
    let name = goal.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(0);
    if !goal.starts_with(char::is_lowercase) || !goal[name..].starts_with('(') {
        return Vec::new();
    }
    let mut places: Vec<Range<usize>> = Vec::new();
    let (mut start, mut depth) = (name + 1, 0);
    for (at, letter) in goal.char_indices().skip_while(|&(at, _)| at <= name) {
        match letter {
            '\'' | '"' | '`' | '%' => break,
            ',' | ')' if depth == 0 => {
                places.push(offset + at - goal[start..at].trim_start().len()..offset + at);
                if letter == ')' {
                    return places;
                }
                start = at + 1;
            }
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
    }
    Vec::new()
}

//! Files that are checked together may load the same file, whose reports are still told only once.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::answer::{Findings, Severity};

/// The reports so far, each by its file's real path, its line and its column.
#[derive(Default)]
pub struct Told(FxHashSet<(PathBuf, usize, usize, Severity)>);

impl Told {
    /// Takes the reports out of `findings` that an earlier file had too. They still count for its verdict.
    pub fn leave_out_repeats(&mut self, findings: &mut Findings) {
        let mut new = Vec::new();
        for report in std::mem::take(&mut findings.reports) {
            let file = Path::new(report.place.file.as_deref().unwrap_or_default());
            let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
            let key = (real, report.place.line, report.place.column, report.severity);
            if self.0.contains(&key) {
                findings.told_before += 1;
            } else {
                new.push(key);
                findings.reports.push(report);
            }
        }
        self.0.extend(new);
    }
}

//! What a session keeps once it has another notation than the paper's.
//!
//! In such a notation a name can hide an earlier one, so the declarations cannot be written out in an order of
//! ours. The session keeps a *journal* instead: the commands that have made it, which a saved session repeats.

use std::any::Any;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::syntax::{Grammar, Source, Span};
use crate::types::{Con, Idiom};
use crate::typing::{Name, Signature};

/// What a declared type is made of.
pub enum Contents {
    /// Each with the number of its arguments.
    Cases(Vec<(Name, usize)>),
    /// The labels of a record, and the signature from their types to the record's.
    Fields(Arc<[Name]>, Signature),
}

/// A command of the journal.
#[derive(Clone)]
pub enum Line {
    Written(Arc<Source>, Span),
    /// One that we have written, on one line.
    Made(String),
}

#[derive(Clone)]
pub struct Notation {
    pub grammar: &'static dyn Grammar,
    pub idiom: &'static Idiom,
    /// What only its language can read.
    pub own: Arc<dyn Any + Send + Sync>,
    /// The entries below this age came with it, or before it.
    pub first_age: u64,
    /// The script that leads up to the journal.
    pub opening: Arc<str>,
    pub journal: Vec<Line>,
    pub(super) contents: FxHashMap<Con, Arc<Contents>>,
    /// For each label, the record types that have it, oldest first.
    records: FxHashMap<Name, Vec<Con>>,
}

impl Notation {
    pub fn new(
        grammar: &'static dyn Grammar,
        idiom: &'static Idiom,
        own: Arc<dyn Any + Send + Sync>,
    ) -> Self {
        let (first_age, opening, journal, contents, records) = Default::default();
        Self { grammar, idiom, own, first_age, opening, journal, contents, records }
    }

    pub fn contents(&self, con: Con) -> Option<&Arc<Contents>> {
        self.contents.get(&con)
    }

    pub fn records_with(&self, label: &str) -> &[Con] {
        self.records.get(label).map_or(&[], Vec::as_slice)
    }

    /// Returns what it replaces.
    pub(super) fn set_contents(
        &mut self,
        con: Con,
        new: Option<Arc<Contents>>,
    ) -> Option<Arc<Contents>> {
        let old = self.contents.remove(&con);
        if let Some(Contents::Fields(labels, _)) = old.as_deref() {
            for label in labels.iter() {
                self.records.entry(label.clone()).or_default().pop_if(|last| *last == con);
            }
        }
        if let Some(Contents::Fields(labels, _)) = new.as_deref() {
            for label in labels.iter() {
                self.records.entry(label.clone()).or_default().push(con);
            }
        }
        self.contents.extend(new.map(|new| (con, new)));
        old
    }

    /// The whole session as a script.
    pub fn script(&self) -> String {
        let mut script = self.opening.to_string();
        for line in &self.journal {
            match line {
                Line::Written(source, span) => {
                    script += &self.grammar.one_line(source.slice(*span))
                }
                Line::Made(text) => script += text,
            }
            script.push('\n');
        }
        script
    }
}

//! One command as it is written, with the watch over its work.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::answer::{Detail, Error, Namespace, Problem};
use crate::syntax::tree::{Tree, TypeNode};
use crate::syntax::{Source, Span, nearest};
use crate::watch::{Halt, Watch};

pub struct Request<'a> {
    pub source: &'a Arc<Source>,
    pub tree: &'a Tree,
    /// The command without `expect VERDICT` and `full`.
    pub proper: Span,
    /// Whether it starts with `full`.
    pub full: bool,
    /// Whole after `full`, and wherever a program reads the answer.
    pub detail: Detail,
    pub watch: Watch,
}

impl<'a> Request<'a> {
    pub fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    pub fn error(&self, span: Span, problem: Problem) -> Error {
        Error::at(self.source, span, problem)
    }

    /// The command, as `undo` names it.
    pub fn label(&self) -> String {
        self.source.quote(self.proper, 60)
    }

    pub fn number(&self, span: Span) -> Result<u64, Error> {
        self.text(span).parse().map_err(|_| self.error(span, Problem::NotACount))
    }

    /// An error of the command as a whole.
    pub fn refuse(&self, problem: Problem) -> Error {
        self.error(self.proper, problem)
    }

    pub fn halted(&self, halt: Halt) -> Error {
        self.refuse(Problem::Halted(halt))
    }

    /// An error for a name that is none of `known`.
    pub fn unknown<'k>(
        &self,
        span: Span,
        among: Namespace,
        known: impl IntoIterator<Item = &'k str>,
    ) -> Error {
        let name = self.text(span);
        self.error(
            span,
            Problem::UnknownName { among, name: name.into(), nearest: nearest(name, known) },
        )
    }

    /// The command with a quote before each bare name that is meant as a parameter.
    pub fn with_quotes(&self, is_meant: impl Fn(&str) -> bool) -> Option<String> {
        self.with_names(|node| {
            let name = self.text(node.span);
            (node.is_bare_name() && is_meant(name)).then(|| format!("'{name}"))
        })
    }

    /// The command with new names for some types, if there are any and it is short enough to offer.
    pub fn with_names(&self, new_name: impl Fn(&TypeNode) -> Option<String>) -> Option<String> {
        let mut text = self.rewritten(self.proper, self.text(self.proper))?;
        let mut changes: BTreeMap<(u32, u32), String> = BTreeMap::new();
        for node in self.tree.types.iter().filter(|node| node.named().is_some()) {
            changes.extend(new_name(node).map(|name| ((node.head().start, node.head().end), name)));
        }
        for ((start, end), name) in changes.iter().rev() {
            text.replace_range(
                (start - self.proper.start) as usize..(end - self.proper.start) as usize,
                name,
            );
        }
        (!changes.is_empty()).then_some(text)
    }

    /// The command with `new` in place of `span`, if it is short enough to offer.
    pub fn rewritten(&self, span: Span, new: &str) -> Option<String> {
        let [before, after] =
            [Span { end: span.start, ..self.proper }, Span { start: span.end, ..self.proper }];
        let is_inside = self.proper.to(span) == self.proper;
        let fits =
            is_inside && self.proper.range().len() < 200 && !self.text(self.proper).contains('\n');
        fits.then(|| format!("{}{new}{}", self.text(before), self.text(after)))
    }
}

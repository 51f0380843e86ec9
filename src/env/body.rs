//! A term together with its text.

use std::sync::Arc;

use index_vec::IndexVec;

use crate::syntax::{Source, Span};
use crate::types::{Alphabet, Con};
use crate::typing::{Form, Name, SubtermId, Term};

#[derive(Clone)]
pub struct Body {
    pub term: Arc<Term>,
    pub source: Arc<Source>,
    pub spans: IndexVec<SubtermId, Span>,
    /// For a definition: its name, and from there to its end.
    pub head: Span,
    /// Where each type constructor is written.
    pub constructors: Vec<(Span, Con)>,
    /// The constructor of function types, if the term needs it.
    pub function: Option<Con>,
}

impl Body {
    pub fn mentions(&self) -> impl Iterator<Item = Con> + '_ {
        self.constructors.iter().map(|&(_, con)| con).chain(self.function)
    }

    pub fn bytes(&self) -> usize {
        let spans = size_of_val(&self.spans.raw[..]) + size_of_val(&self.constructors[..]);
        2 * size_of::<Self>() + self.term.bytes() + self.source.text.len() + spans
    }

    /// The definition of `name` after `def`, on one line. Types and symbols have their full and
    /// present names, whatever was written.
    pub fn text(&self, name: &Name, alphabet: &Alphabet) -> String {
        let calls =
            self.term.subterms.iter().zip(&self.spans).filter_map(|(form, span)| match form {
                Form::Call { symbol, .. } => Some((span.start, &self.term.symbols[*symbol])),
                _ => None,
            });
        let types = self.constructors.iter().map(|&(span, con)| (span.start, alphabet.name(con)));
        let mut names: Vec<(u32, &Name)> =
            calls.chain(types).chain([(self.head.start, name)]).collect();
        names.sort_unstable();
        self.source.respelled(self.head, names.into_iter().map(|(start, name)| (start, &**name)))
    }
}

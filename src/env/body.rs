//! A term together with its text.

use std::sync::Arc;

use index_vec::IndexVec;

use crate::syntax::{Source, Span};
use crate::types::{Alphabet, Con};
use crate::typing::{Name, SubtermId, SymbolId, Term};

#[derive(Clone)]
pub struct Body {
    pub term: Arc<Term>,
    pub source: Arc<Source>,
    pub spans: IndexVec<SubtermId, Span>,
    /// For a definition: its name, and all from there to its end.
    pub name: Span,
    pub head: Span,
    /// For a definition: where each type constructor and each symbol is written by its name.
    pub constructors: Vec<(Span, Con)>,
    pub symbols: Vec<(Span, SymbolId)>,
    /// The constructors and the symbols that its notation stands for, and the aliases that it uses.
    pub implied_types: Vec<Con>,
    pub implied_symbols: Vec<SymbolId>,
    pub aliases: Vec<Name>,
    pub has_functions: bool,
    /// Whether its text needs format 3 of saved sessions.
    pub has_notation: bool,
    /// The subterms that are the rest of a list or a tuple, and so lack their opening bracket.
    pub rests: Vec<SubtermId>,
}

impl Body {
    pub fn mentions(&self) -> impl Iterator<Item = Con> + '_ {
        self.constructors.iter().map(|&(_, con)| con).chain(self.implied_types.iter().copied())
    }

    pub fn bytes(&self) -> usize {
        let spans = size_of_val(&self.spans.raw[..]) + size_of_val(&self.constructors[..]);
        2 * size_of::<Self>() + self.term.bytes() + self.source.text.len() + spans
    }

    /// The definition of `name` after `def`, on one line. Types and symbols have their full and
    /// present names, whatever was written.
    pub fn text(&self, name: &Name, alphabet: &Alphabet) -> String {
        let symbols =
            self.symbols.iter().map(|&(span, symbol)| (span, &*self.term.symbols[symbol]));
        let types = self.constructors.iter().map(|&(span, con)| (span, &**alphabet.name(con)));
        let mut names: Vec<(Span, &str)> =
            symbols.chain(types).chain([(self.name, &**name)]).collect();
        names.sort_unstable_by_key(|(span, _)| span.start);
        self.source.respelled(self.head, names.into_iter())
    }
}

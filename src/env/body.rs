//! A term together with its text.

use std::sync::Arc;

use index_vec::IndexVec;

use crate::syntax::token::Word;
use crate::syntax::{Source, Span};
use crate::types::{Alphabet, Con};
use crate::typing::{Signature, SubtermId, Symbol, SymbolId, Term};

/// How another language speaks of its symbols.
pub trait Style: Sync {
    /// A signature as that language declares it. `None` if the symbol is not its own.
    fn signature(
        &self,
        alphabet: &Alphabet,
        symbol: &Symbol,
        signature: &Signature,
    ) -> Option<String>;
    /// How many of the bounds of a signature its reader would expect. The others are the translation's.
    fn stated_bounds(&self, signature: &Signature) -> usize;

    /// What it calls the rule that types a subterm, or with `None` the rule of subsumption.
    fn rule(&self, _: &Term, _: Option<SubtermId>) -> Option<&'static str> {
        None
    }
}

/// A list or a tuple, or a subterm whose text lacks its start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequence {
    Whole,
    RestOfList,
    RestOfTuple,
    /// The function in `let f x y = t`, or the rest of one after its first variable.
    Function {
        variables: Span,
        body: Span,
    },
}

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
    pub aliases: Vec<Symbol>,
    pub has_functions: bool,
    /// Whether its text needs format 3 of saved sessions.
    pub has_notation: bool,
    /// The subterms that lists and tuples are made of, in order.
    pub sequences: Vec<(SubtermId, Sequence)>,
    /// That of the language which it is written in, if that is not the paper's.
    pub style: Option<&'static dyn Style>,
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// If `name` means something while it is undeclared, as `1`, `r.x` and `λx` do: its last two words.
pub fn contested_part(name: &str) -> Option<&str> {
    let name = name.rsplit(|c: char| c != '.' && !is_in_word(c)).next()?;
    let is_contested =
        name.contains('.') || name.starts_with(|c: char| c.is_ascii_digit() || c == 'λ');
    let start = name.rmatch_indices('.').nth(1).map_or(0, |(dot, _)| dot + 1);
    is_contested.then(|| &name[start..])
}

impl Body {
    pub fn mentions(&self) -> impl Iterator<Item = Con> + '_ {
        self.constructors.iter().map(|&(_, con)| con).chain(self.implied_types.iter().copied())
    }

    pub fn bytes(&self) -> usize {
        let spans = size_of_val(&self.spans.raw[..]) + size_of_val(&self.constructors[..]);
        2 * size_of::<Self>() + self.term.bytes() + self.source.text.len() + spans
    }

    /// The text of a subterm, cut to about `most` characters.
    pub fn quote(&self, subterm: SubtermId, most: usize) -> String {
        let quote = |span: Span| self.source.quote(span, most);
        match self.sequence(subterm) {
            Some(Sequence::RestOfList) => format!("[{}", quote(self.spans[subterm])),
            Some(Sequence::RestOfTuple) => format!("({}", quote(self.spans[subterm])),
            Some(Sequence::Function { variables, body }) => {
                format!("fun {} -> {}", quote(variables), quote(body))
            }
            Some(Sequence::Whole) | None => quote(self.spans[subterm]),
        }
    }

    pub fn sequence(&self, subterm: SubtermId) -> Option<Sequence> {
        let at = self.sequences.binary_search_by_key(&subterm, |&(own, _)| own).ok()?;
        Some(self.sequences[at].1)
    }

    /// The text of a definition after its name, as it was written.
    pub fn written(&self) -> &str {
        self.source.slice(Span { start: self.name.end, ..self.head })
    }

    /// The `contested_part` of each name that would change how its text reads, if it were declared.
    pub fn contested_parts(&self) -> Vec<&str> {
        let mut parts = Vec::new();
        for run in self.written().split(|c: char| c != '.' && !is_in_word(c)) {
            let ends = run.match_indices('.').map(|(dot, _)| dot).chain([run.len()]);
            for end in ends {
                let last_word = run[..end].rsplit('.').next();
                parts.extend(contested_part(&run[..end]));
                // In `λx.1`, a name starts after the dot.
                parts.extend(last_word.and_then(contested_part));
            }
        }
        parts
    }

    /// Whether its text might read otherwise with `name` put in for another name.
    pub fn may_misread(&self, name: &str) -> bool {
        let is_special = name == "fun" || Word::among(Word::ALL, name).is_some();
        is_special
            || !name.chars().all(is_in_word)
            || contested_part(name).is_some()
            || self.written().contains('.')
    }

    /// The definition of `name` after `def`, on one line. Types and symbols have their full and
    /// present names, whatever was written.
    pub fn text(&self, name: &Symbol, alphabet: &Alphabet) -> String {
        let mut names = vec![(self.name, name.spelling())];
        names.extend(
            self.symbols.iter().map(|&(span, symbol)| (span, self.term.symbols[symbol].spelling())),
        );
        names.extend(
            self.constructors.iter().map(|&(span, con)| (span, alphabet.name(con).clone())),
        );
        names.sort_unstable_by_key(|(span, _)| span.start);
        self.source.respelled(self.head, names.iter().map(|(span, name)| (*span, &**name)))
    }
}

//! The state of reading one term. `names`, `functions`, `notation` and `java` each read some forms.
//!
//! A `Term` lists each subterm before its parts. So reading a form adds its subterm at once, and
//! schedules the parts as *steps*, the first part last.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::types::{Scope, undeclared};
use crate::answer::Error;
use crate::env::{Body, Env, Overlay};
use crate::query::call::Call;
use crate::syntax::Span;
use crate::syntax::tree::{TermId, TypeId};
use crate::types::Ty;
use crate::typing::{
    Binder, BinderId, Form, Name, Signatures, SubtermId, Supplied, SymbolId, Term,
};

/// What a name in a term stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Symbol(SymbolId),
    Variable(BinderId),
    /// A variable only because nothing declares it.
    Undeclared(BinderId),
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Read(TermId),
    /// An argument of a Java method, where an arrow is a lambda and never a plain function.
    Pass(TermId),
    /// The start of a dotted name, as a term of its own.
    Prefix(Span),
    /// A subterm that has no node of its own: the rest of a list or of a tuple.
    Rest(Form, Span),
    /// The value of `let f(x) = t`.
    Local {
        variables: &'a [TermId],
        body: TermId,
        span: Span,
    },
    /// The variable of a `let` comes into scope for its body.
    Bind(&'a str, BinderId, TermId),
    /// A name gets its earlier meaning back.
    Restore(&'a str, Option<Meaning>),
}

/// What follows a dot.
#[derive(Clone, Copy)]
pub struct Access<'a> {
    pub name: Span,
    pub type_args: &'a [TypeId],
    /// `None` if it has no brackets.
    pub args: Option<&'a [TermId]>,
    /// The whole subterm, with what stands before the dot.
    pub span: Span,
}

pub struct Reader<'a> {
    pub scope: Scope<'a>,
    pub env: &'a Env,
    pub call: &'a Call<'a>,
    pub term: Term,
    pub meanings: FxHashMap<&'a str, Meaning>,
    pub steps: Vec<Step<'a>>,
    /// The symbol being defined, if it has no signature, with its number of arguments.
    pub own: Option<(&'a str, usize)>,
    /// Each with the variable that it may be a slip for.
    pub undeclared: Vec<(Name, Option<Name>)>,
    /// The `let`s whose values are being read.
    pub defining: Vec<(&'a str, Span)>,
    /// Whether the text has any form that the first two formats of saved sessions lack.
    pub has_notation: bool,
    spans: IndexVec<SubtermId, Span>,
    /// The symbols that notation stands for. No variable hides those.
    implied: FxHashMap<Name, SymbolId>,
    written: Vec<(Span, SymbolId)>,
    rests: Vec<SubtermId>,
}

impl<'a> Reader<'a> {
    pub fn new(env: &'a Env, call: &'a Call<'a>) -> Self {
        let size = call.tree.terms.len();
        let few = size.min(32);
        let term = Term {
            subterms: IndexVec::with_capacity(size),
            symbols: IndexVec::with_capacity(few / 2),
            binders: IndexVec::with_capacity(few / 4),
            ..Term::default()
        };
        Self {
            scope: Scope::new(env, call),
            env,
            call,
            term,
            meanings: FxHashMap::with_capacity_and_hasher(few, Default::default()),
            steps: Vec::with_capacity(few),
            own: None,
            undeclared: Vec::new(),
            defining: Vec::new(),
            has_notation: false,
            spans: IndexVec::with_capacity(size),
            implied: FxHashMap::default(),
            written: Vec::new(),
            rests: Vec::new(),
        }
    }

    pub fn is_definition(&self) -> bool {
        self.scope.mentioned.is_some()
    }

    /// `name` and `head` are as in [`Body`].
    pub fn finish(mut self, name: Span, head: Span) -> (Arc<Body>, Overlay) {
        let has_functions = self.scope.function.is_some();
        let mentioned = self.scope.mentioned.take().unwrap_or_default();
        let (types, params, overlay) = self.scope.finish();
        let body = Body {
            term: Arc::new(Term { types, params, ..self.term }),
            source: self.call.source.clone(),
            spans: self.spans,
            name,
            head,
            constructors: mentioned.constructors,
            symbols: self.written,
            implied_types: mentioned.implied,
            implied_symbols: self.implied.into_values().collect(),
            aliases: mentioned.aliases,
            has_functions,
            has_notation: self.has_notation,
            rests: self.rests,
        };
        (Arc::new(body), overlay)
    }

    pub fn push(&mut self, form: Form, span: Span) -> SubtermId {
        self.spans.push(span);
        self.term.subterms.push(form)
    }

    pub fn push_rest(&mut self, form: Form, span: Span) {
        let subterm = self.push(form, span);
        self.rests.push(subterm);
    }

    /// Schedules `parts`, to be read from left to right.
    pub fn schedule(&mut self, parts: &[TermId]) {
        self.steps.extend(parts.iter().rev().copied().map(Step::Read));
    }

    pub fn binder(&mut self, name: &str, annotation: Option<Ty>) -> BinderId {
        self.term.binders.push(Binder { name: name.into(), annotation })
    }

    /// Notes where a symbol is written by its name, which `rename` may change.
    pub fn note_written(&mut self, span: Span, symbol: SymbolId) {
        if self.is_definition() {
            self.written.push((span, symbol));
        }
    }

    /// The signatures of a declared symbol.
    pub fn signatures(&self, name: &str) -> Option<&'a Signatures> {
        self.env.get(name).filter(|entry| entry.is_symbol()).map(|entry| &entry.signatures)
    }

    /// The declared symbol that the notation at `span` stands for.
    pub fn implied(&mut self, name: &str, span: Span) -> Result<SymbolId, Error> {
        if let Some(&known) = self.implied.get(name) {
            return Ok(known);
        }
        let name: Name = match self.env.get_with_name(name).filter(|(_, entry)| entry.is_symbol()) {
            Some((name, _)) => name.clone(),
            None if self.own.is_some_and(|(own, _)| own == name) => name.into(),
            None => return Err(undeclared(self.call, span, name)),
        };
        let symbol = self.term.symbols.push(name.clone());
        self.implied.insert(name, symbol);
        Ok(symbol)
    }

    /// A symbol for one subterm, whose signatures no command declares.
    pub fn supply(&mut self, name: &str, signatures: Signatures, is_on_demand: bool) -> SymbolId {
        let symbol = self.term.symbols.push(name.into());
        self.term.supplied.insert(symbol, Supplied { signatures, is_on_demand });
        symbol
    }
}

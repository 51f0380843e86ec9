//! The state of reading one term. `names`, `functions`, `notation` and the extension each read some forms.
//!
//! A `Term` lists each subterm before its parts. So reading a form adds its subterm at once, and
//! schedules the parts as *steps*, the first part last.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::types::{Scope, undeclared};
use crate::answer::{Detail, Error, Missing, Note, Problem};
use crate::env::{Body, Env, Overlay, Query, Sequence, Style};
use crate::query::request::Request;
use crate::syntax::Span;
use crate::syntax::tree::{TermId, TypeId};
use crate::types::{Con, Substitution, Ty};
use crate::typing::{
    Binder, BinderId, Form, Name, Signature, Signatures, SubtermId, Supplied, Symbol, SymbolId,
    Term,
};
use crate::watch::Watch;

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
    /// An argument of a method, where an arrow is a lambda and never a plain function.
    Pass(TermId),
    /// The start of a dotted name, as a term of its own.
    Prefix(Span),
    /// A subterm that has no node of its own: the rest of a list or of a tuple.
    Rest(Form, Sequence, Span),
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
    pub call: &'a Request<'a>,
    pub extension: &'static dyn Extension,
    pub term: Term,
    pub meanings: FxHashMap<&'a str, Meaning>,
    pub steps: Vec<Step<'a>>,
    /// The symbol being defined, if it has no signature, with its number of arguments.
    pub own: Option<(Symbol, usize)>,
    /// How that symbol is written.
    pub own_name: Option<&'a str>,
    /// Each with the variable that it may be a slip for.
    pub undeclared: Vec<(Name, Option<Name>)>,
    /// The `let`s whose values are being read.
    pub defining: Vec<(&'a str, Span)>,
    /// Whether the text has any form that the first two formats of saved sessions lack.
    pub has_notation: bool,
    spans: IndexVec<SubtermId, Span>,
    /// The symbols that notation stands for. No variable hides those.
    implied: FxHashMap<Symbol, SymbolId>,
    written: Vec<(Span, SymbolId)>,
    sequences: Vec<(SubtermId, Sequence)>,
}

impl<'a> Reader<'a> {
    pub fn new(env: &'a Env, call: &'a Request<'a>, extension: &'static dyn Extension) -> Self {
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
            extension,
            term,
            meanings: FxHashMap::with_capacity_and_hasher(few, Default::default()),
            steps: Vec::with_capacity(few),
            own: None,
            own_name: None,
            undeclared: Vec::new(),
            defining: Vec::new(),
            has_notation: false,
            spans: IndexVec::with_capacity(size),
            implied: FxHashMap::default(),
            written: Vec::new(),
            sequences: Vec::new(),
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
            sequences: self.sequences,
            style: self.extension.style(self.env),
        };
        (Arc::new(body), overlay)
    }

    pub fn push(&mut self, form: Form, span: Span) -> SubtermId {
        self.spans.push(span);
        self.term.subterms.push(form)
    }

    pub fn push_sequence(&mut self, form: Form, sequence: Sequence, span: Span) {
        let subterm = self.push(form, span);
        self.sequences.push((subterm, sequence));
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
    pub fn signatures(&self, symbol: &Symbol) -> Option<&'a Signatures> {
        self.env.get(symbol).filter(|entry| entry.is_symbol()).map(|entry| &entry.signatures)
    }

    /// Whether `text` spells a declared symbol.
    pub fn is_symbol(&self, text: &str) -> bool {
        self.env.find(text).is_some_and(|entry| entry.is_symbol())
    }

    /// The number of arguments of `symbol`, if that is being defined and has no signature.
    pub fn own_arity(&self, symbol: &Symbol) -> Option<usize> {
        self.own.as_ref().filter(|(own, _)| own == symbol).map(|&(_, arity)| arity)
    }

    /// The declared symbol that the notation at `span` stands for.
    pub fn implied(&mut self, symbol: &Symbol, span: Span) -> Result<SymbolId, Error> {
        if let Some(&known) = self.implied.get(symbol) {
            return Ok(known);
        }
        let symbol = match self.env.get_with_symbol(symbol) {
            Some((declared, entry)) if entry.is_symbol() => declared,
            _ if self.own_arity(symbol).is_some() => symbol,
            _ => return Err(undeclared(self.call, span, Missing::Symbol(symbol.clone()))),
        };
        let number = self.term.symbols.push(symbol.clone());
        self.implied.insert(symbol.clone(), number);
        Ok(number)
    }

    /// A symbol for one subterm, whose signatures no command declares.
    pub fn supply(&mut self, symbol: Symbol, signatures: Signatures) -> SymbolId {
        let is_on_demand = symbol.is_lambda();
        let number = self.term.symbols.push(symbol);
        self.term.supplied.insert(number, Supplied { signatures, is_on_demand });
        number
    }
}

/// A method or a field of a class.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct Member {
    /// `None` for a constructor.
    pub name: Option<Name>,
    pub is_static: bool,
    /// As its language declares it.
    pub text: String,
}

/// A language with classes, which gives their meaning to the forms that the paper lacks. Without one, those are
/// refused.
pub trait Extension: Sync {
    /// `None` while the session has imported nothing.
    fn style(&self, _: &Env) -> Option<&'static dyn Style> {
        None
    }

    fn is_imported(&self, env: &Env) -> bool {
        self.style(env).is_some()
    }

    /// The type of a variable that is declared to have `ty`.
    fn variable_type(&self, _: &mut Reader, ty: Ty) -> Ty {
        ty
    }

    fn character(&self, reader: &mut Reader, span: Span) -> Result<(), Error> {
        Err(reader.call.error(span, Problem::NoImport))
    }

    /// A numeral with more than digits and a point in it.
    fn numeral(&self, reader: &mut Reader, span: Span) -> Result<(), Error> {
        Err(reader.call.error(span, Problem::NoImport))
    }

    /// The signatures of the fields of this name.
    fn fields(&self, _: &Reader, _name: &str) -> Vec<Arc<Signature>> {
        Vec::new()
    }

    /// Whether a dotted name is a class and one of its members.
    fn is_static_member(&self, _: &Reader, _name: &str) -> bool {
        false
    }

    /// Reads `C.m(…)` or `C.FIELD`, and says whether `owner` is a class.
    fn static_call(&self, _: &mut Reader, _owner: Span, _: Access) -> Result<bool, Error> {
        Ok(false)
    }

    /// Reads `e.m(…)` but for its receiver, and says whether `m` is a method.
    fn method_call(&self, _: &mut Reader, _: Access) -> Result<bool, Error> {
        Ok(false)
    }

    /// `new C(…)`.
    fn creation(
        &self,
        reader: &mut Reader,
        _class: TypeId,
        _args: &[TermId],
        span: Span,
    ) -> Result<(), Error> {
        Err(reader.call.error(span, Problem::NoImport))
    }

    /// `owner::name`.
    fn reference(
        &self,
        reader: &mut Reader,
        _owner: TermId,
        _name: Span,
        span: Span,
    ) -> Result<(), Error> {
        Err(reader.call.error(span, Problem::NoImport))
    }

    /// Makes the function that is read next a lambda, and says whether there is any interface for it. If it
    /// `is_passed` to a method, it is never a plain function.
    fn lambda(&self, _: &mut Reader, _variables: usize, _is_passed: bool, _: Span) -> bool {
        false
    }

    /// What a class declares or inherits, but for the methods of every object.
    fn members(&self, _: &Env, _class: Con, _: Detail) -> Vec<Member> {
        Vec::new()
    }

    /// Where the language's compiler would not take a command as it is written.
    fn note_on_command(&self, _: &Env, _: &Request) -> Option<Note> {
        None
    }

    /// The same for a term that is well-typed under `theta`.
    fn note_on_typing(
        &self,
        _: &Env,
        _: &mut Query,
        _theta: &mut Substitution,
        _: &Watch,
    ) -> Option<Note> {
        None
    }
}

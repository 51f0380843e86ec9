//! The state of translating one phrase.
//!
//! A `Term` lists each subterm before its parts. So reading a form adds its subterm at once, and schedules the
//! parts as *steps*, the first part last.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::answer::{Error, Problem, Wording};
use crate::env::{Body, Env, Overlay, Sequence};
use crate::ml::basics::{Basics, list_signature, tuple_signature};
use crate::ml::constructs::Builtin;
use crate::ml::idiom::Manner;
use crate::ml::syntax::ast::{Ast, Case, Group, PatternId, TermId};
use crate::ml::syntax::parse::ast_of;
use crate::query::{Call, Mentioned, Scope};
use crate::syntax::Span;
use crate::types::Ty;
use crate::typing::{
    Binder, BinderId, Form, Name, Signatures, SubtermId, Supplied, Symbol, SymbolId, Term,
};
use crate::watch::Halt;

/// What a file has declared in phrases that could not be read.
#[derive(Default)]
pub struct Doubts {
    /// Types and constructors.
    pub names: FxHashSet<String>,
    /// Whether a module was opened, which may have any name.
    pub has_opened: bool,
}

/// Why a phrase has no term.
pub enum Refusal {
    Error(Error),
    /// It needs a part of OCaml's library that is missing here.
    Unsupported(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        let (Refusal::Error(error) | Refusal::Unsupported(error)) = refusal;
        error
    }
}

pub type Done = Result<(), Refusal>;

pub fn worded(call: &Call, span: Span, wording: Wording) -> Error {
    call.error(span, Problem::Worded(wording))
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Read(TermId),
    /// A subterm that has no node of its own.
    Add(Form, Span),
    Case(&'a Case),
    /// The rest of a function, from this variable on.
    Function(&'a [PatternId], TermId),
    /// The binding with this number of a `let`, whose text is at this span.
    Binding(&'a Group, usize, Span),
    /// The names that wait, from this one on, come into scope.
    Enter(usize),
    /// So many names stay in scope.
    Leave(usize),
}

pub struct Translator<'a> {
    pub env: &'a Env,
    pub call: &'a Call<'a>,
    pub ast: &'a Ast,
    pub basics: &'a Basics,
    pub doubts: &'a Doubts,
    pub scope: Scope<'a>,
    pub term: Term,
    pub steps: Vec<Step<'a>>,
    /// For each term, whether it is a value.
    pub values: IndexVec<TermId, bool>,
    pub variables: FxHashMap<&'a str, BinderId>,
    /// Each name in scope, with its place and what it hides.
    pub hidden: Vec<(&'a str, Span, Option<BinderId>)>,
    /// The variables of the patterns whose scope has not begun.
    pub waiting: Vec<(&'a str, Span, BinderId)>,
    pub symbols: FxHashMap<&'a str, SymbolId>,
    /// The symbol that a recursive phrase defines, with its name.
    pub own: Option<(&'a str, Symbol)>,
    /// The signature of each pattern that is a tag.
    pub tags: FxHashMap<PatternId, SymbolId>,
    /// Each `let rec` that binds more than functions.
    pub computed_recursions: Vec<SubtermId>,
    pub spans: IndexVec<SubtermId, Span>,
    pub sequences: Vec<(SubtermId, Sequence)>,
    builtins: FxHashMap<(Builtin, usize), SymbolId>,
}

impl<'a> Translator<'a> {
    pub fn new(env: &'a Env, call: &'a Call<'a>, doubts: &'a Doubts) -> Result<Self, Error> {
        let (ast, basics) =
            ast_of(call.tree).zip(Basics::of(env)).ok_or_else(|| call.halted(Halt::Fault))?;
        let size = ast.terms.len() + ast.patterns.len();
        let mut scope = Scope::new(env, call);
        scope.mentioned = Some(Mentioned::default());
        scope.function(call.proper)?;
        let few = size.min(16);
        let term = Term {
            subterms: IndexVec::with_capacity(size),
            symbols: IndexVec::with_capacity(few),
            binders: IndexVec::with_capacity(few),
            is_curried: true,
            ..Term::default()
        };
        Ok(Self {
            env,
            call,
            ast,
            basics,
            doubts,
            scope,
            term,
            steps: Vec::with_capacity(few),
            values: super::values::values(env, call, ast),
            variables: FxHashMap::with_capacity_and_hasher(few, Default::default()),
            hidden: Vec::with_capacity(few),
            waiting: Vec::new(),
            symbols: FxHashMap::with_capacity_and_hasher(few, Default::default()),
            own: None,
            tags: FxHashMap::default(),
            computed_recursions: Vec::new(),
            spans: IndexVec::with_capacity(size),
            sequences: Vec::new(),
            builtins: FxHashMap::default(),
        })
    }

    /// `head` is the text of the whole phrase.
    pub fn finish(mut self, head: Span) -> (Arc<Body>, Overlay) {
        let mentioned = self.scope.mentioned.take().unwrap_or_default();
        let mut implied_types = mentioned.implied;
        implied_types.extend(mentioned.constructors.iter().map(|&(_, con)| con));
        let (types, params, overlay) = self.scope.finish();
        let body = Body {
            // The text is never written anew, so no name in it can be changed.
            implied_symbols: self.term.symbols.indices().collect(),
            term: Arc::new(Term { types, params, ..self.term }),
            source: self.call.source.clone(),
            spans: self.spans,
            name: Span { end: head.start, ..head },
            head,
            constructors: Vec::new(),
            symbols: Vec::new(),
            implied_types,
            aliases: Vec::new(),
            has_functions: true,
            has_notation: true,
            sequences: self.sequences,
            style: Some(&Manner),
        };
        (Arc::new(body), overlay)
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.call.text(span)
    }

    pub fn refuse(&self, span: Span, wording: Wording) -> Refusal {
        worded(self.call, span, wording).into()
    }

    pub fn push(&mut self, form: Form, span: Span) -> SubtermId {
        self.spans.push(span);
        self.term.subterms.push(form)
    }

    /// Adds a call, and schedules its arguments.
    pub fn call_of(&mut self, symbol: SymbolId, args: &[TermId], span: Span) {
        self.push(Form::Call { symbol, count: args.len() as u32 }, span);
        self.steps.extend(args.iter().rev().copied().map(Step::Read));
    }

    pub fn binder(&mut self, name: impl Into<Name>, annotation: Option<Ty>) -> BinderId {
        self.term.binders.push(Binder { name: name.into(), annotation })
    }

    /// A symbol whose signatures no command declares.
    pub fn supply(&mut self, symbol: Symbol, signatures: Signatures) -> SymbolId {
        let number = self.term.symbols.push(symbol);
        self.term.supplied.insert(number, Supplied { signatures, is_on_demand: false });
        number
    }

    /// The symbol for a form with so many parts, which is at `span`.
    pub fn builtin(
        &mut self,
        builtin: Builtin,
        parts: usize,
        span: Span,
    ) -> Result<SymbolId, Error> {
        if let Some(&known) = self.builtins.get(&(builtin, parts)) {
            return Ok(known);
        }
        let (symbol, signatures) = match (self.basics.ready(builtin, parts), builtin) {
            (Some(ready), _) => ready.clone(),
            (None, Builtin::Tuple) => (
                builtin.symbol(),
                tuple_signature(self.scope.tuple_constructor(parts, span)?, parts),
            ),
            (None, Builtin::List) => (builtin.symbol(), list_signature(self.basics.list, parts)),
            (None, _) => return Err(self.call.halted(Halt::Fault)),
        };
        let number = self.supply(symbol, signatures);
        self.builtins.insert((builtin, parts), number);
        Ok(number)
    }

    pub fn builtin_call(&mut self, builtin: Builtin, args: &[TermId], span: Span) -> Done {
        let symbol = self.builtin(builtin, args.len(), span)?;
        self.call_of(symbol, args, span);
        Ok(())
    }

    /// Brings the waiting names from `first` on into scope.
    pub fn enter(&mut self, first: usize) -> Done {
        let oldest = self.waiting.get(first).map(|&(.., binder)| binder);
        for (name, span, binder) in self.waiting.drain(first..) {
            let outer = self.variables.insert(name, binder);
            if outer.is_some() && outer >= oldest {
                return Err(worded(
                    self.call,
                    span,
                    Wording::new(format!("`{name}` is bound twice here")),
                )
                .into());
            }
            self.hidden.push((name, span, outer));
        }
        Ok(())
    }

    /// Schedules the end of the scope of all names that come in from now on.
    pub fn will_leave(&mut self) {
        self.steps.push(Step::Leave(self.hidden.len()));
    }

    pub fn leave(&mut self, count: usize) {
        for (name, _, outer) in self.hidden.drain(count..).rev() {
            match outer {
                Some(binder) => self.variables.insert(name, binder),
                None => self.variables.remove(name),
            };
        }
    }
}

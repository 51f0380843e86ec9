//! From syntax trees to types, terms and the system that a query asks about.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Call, Declarations};
use crate::answer::{Error, Problem, Role};
use crate::syntax::tree::{Expr, Goal, Judgement, Node, System};
use crate::syntax::{Source, Span, nearest, spelled_like};
use crate::types::{Con, Inequation, Ty, Types};
use crate::typing::{Instances, Subterm, Symbol, Term, ineq};
use crate::watch::Halt;

/// Notes about variables that look like slips, at most.
const SUSPECTS: usize = 3;

/// A system, with all that is needed to talk about it in the user's words.
pub struct Query {
    pub source: Arc<Source>,
    pub types: Types,
    /// The user's parameters.
    pub params: Vec<(Ty, String)>,
    pub system: Vec<Inequation>,
    /// For each inequation, its text or its subterm.
    pub spans: Vec<Span>,
    pub subject: Option<Subject>,
    pub notes: Vec<String>,
}

/// The term that a system comes from.
pub struct Subject {
    pub term: Term,
    pub instances: Instances,
    pub result: Ty,
    pub expected: Option<Span>,
}

impl Declarations {
    pub(super) fn find_type(&self, call: &Call, span: Span, arity: usize) -> Result<Con, Error> {
        let name = call.text(span);
        self.alphabet.find(name).ok_or_else(|| {
            let (nearest, is_symbol) = (
                nearest(name, self.type_names()).map(str::to_owned),
                self.symbols.contains_key(name),
            );
            call.error(
                span,
                Problem::UnknownType { name: name.to_owned(), arity, nearest, is_symbol },
            )
        })
    }

    /// The same, where declaring the type would be no remedy.
    pub(super) fn find_declared(&self, call: &Call, span: Span) -> Result<Con, Error> {
        self.alphabet
            .find(call.text(span))
            .ok_or_else(|| call.unknown(span, "type", self.type_names(), "show types"))
    }
}

/// The types of one command, which share their parameters by name.
pub struct Scope<'a> {
    declarations: &'a Declarations,
    call: &'a Call<'a>,
    types: Types,
    params: IndexMap<Cow<'a, str>, Ty, FxBuildHasher>,
    stack: Vec<Ty>,
}

impl<'a> Scope<'a> {
    pub fn new(declarations: &'a Declarations, call: &'a Call<'a>) -> Self {
        Self {
            declarations,
            call,
            types: Types::default(),
            params: IndexMap::default(),
            stack: Vec::new(),
        }
    }

    pub fn finish(self) -> (Types, Vec<(Ty, String)>) {
        (self.types, self.params.into_iter().map(|(name, ty)| (ty, name.into_owned())).collect())
    }

    fn param(&mut self, name: &'a str) -> Ty {
        let name = name
            .strip_prefix(['‘', '’'])
            .map_or(Cow::Borrowed(name), |rest| Cow::Owned(format!("'{rest}")));
        *self.params.entry(name).or_insert_with(|| self.types.param())
    }

    pub fn ty(&mut self, expr: Expr) -> Result<Ty, Error> {
        for node in self.call.tree.nodes(expr) {
            let (name, written) = (self.call.text(node.name), node.arity as usize);
            let ty = if node.is_param {
                self.param(name)
            } else {
                let con = self.declarations.find_type(self.call, node.name, written)?;
                let declared = self.declarations.alphabet.arity(con);
                if declared != written {
                    return Err(self.call.error(
                        node.span(),
                        Problem::TypeArity { name: name.to_owned(), declared, written },
                    ));
                }
                self.types.app(con, &self.stack[self.stack.len() - written..])
            };
            self.stack.truncate(self.stack.len() - written);
            self.stack.push(ty);
        }
        Ok(self.stack.remove(0))
    }

    pub fn goal(self, goal: &Goal) -> Result<Query, Error> {
        match goal {
            Goal::Solve(system) => self.system(system),
            Goal::Check(judgement) => self.judgement(judgement),
        }
    }

    pub fn system(mut self, written: &System) -> Result<Query, Error> {
        let (mut system, mut spans) =
            (Vec::with_capacity(written.len()), Vec::with_capacity(written.len()));
        for &(low, high) in written {
            // In the order written, so that parameters are listed as they appear.
            let [first, second] = [low, high].map(|expr| self.call.tree.node(expr).span());
            let flip = first.start > second.start;
            let (left, right) = if flip { (high, low) } else { (low, high) };
            system.push(Inequation::new(self.ty(left)?, self.ty(right)?).flipped(flip));
            spans.push(first.to(second));
        }
        Ok(self.query(system, spans, None, Vec::new()))
    }

    fn query(
        self,
        system: Vec<Inequation>,
        spans: Vec<Span>,
        subject: Option<Subject>,
        notes: Vec<String>,
    ) -> Query {
        let source = self.call.source.clone();
        let (types, params) = self.finish();
        Query { source, types, params, system, spans, subject, notes }
    }

    pub fn judgement(mut self, judgement: &Judgement) -> Result<Query, Error> {
        let (call, mut notes) = (self.call, Vec::new());
        let mut term = Term::default();
        let mut known = FxHashMap::default();
        for &(variable, ty) in &judgement.context {
            let name = self.assignable(call.tree.node(variable))?;
            if known.insert(name, term.symbols.len() as u32).is_some() {
                return Err(call.error(
                    call.tree.node(variable).name,
                    Problem::AssignedTwice(name.to_owned()),
                ));
            }
            term.symbols.push((name.to_owned(), Symbol::Variable(self.ty(ty)?)));
        }
        let mut spans = Vec::with_capacity(call.tree.nodes(judgement.term).len());
        let mut stack = vec![(judgement.term, None)];
        while let Some((expr, parent)) = stack.pop() {
            let node = call.tree.node(expr);
            let symbol = *known.entry(call.text(node.name)).or_insert(term.symbols.len() as u32);
            if symbol as usize == term.symbols.len() {
                term.symbols
                    .push((call.text(node.name).to_owned(), self.symbol(node, &mut notes)?));
            }
            self.check_arity(node, &term.symbols[symbol as usize].1)?;
            let own = term.subterms.len() as u32;
            stack.extend(
                call.tree
                    .args_backwards(expr)
                    .zip((0..node.arity).rev())
                    .map(|(arg, place)| (arg, Some((own, place)))),
            );
            term.subterms.push(Subterm { symbol, parent });
            spans.push(node.span());
        }
        let result = match judgement.expected {
            Some(expected) => self.ty(expected)?,
            None => self.types.param(),
        };
        let (system, instances) = ineq(&mut self.types, &term, result).map_err(|_: Halt| {
            call.error(
                spans[0],
                Problem::Limit {
                    what: "bytes for the inequations of a term",
                    most: crate::limits::QUERY_BYTES,
                },
            )
        })?;
        let expected = judgement.expected.map(|expr| call.tree.node(expr).span());
        Ok(self.query(system, spans, Some(Subject { term, instances, result, expected }), notes))
    }

    /// The name before `:` in a context.
    fn assignable(&self, node: &Node) -> Result<&'a str, Error> {
        let name = self.call.text(node.name);
        match self.declarations.symbols.get(name) {
            _ if node.is_param || node.arity > 0 => {
                Err(self.call.error(node.span(), Problem::NotAVariable))
            }
            Some(entry) if entry.role == Role::Sig => {
                Err(self.call.error(node.name, Problem::NameTaken(name.to_owned(), Role::Sig)))
            }
            _ => Ok(name),
        }
    }

    /// What a name in a term stands for, if the context does not say.
    fn symbol(&mut self, node: &Node, notes: &mut Vec<String>) -> Result<Symbol, Error> {
        let (name, declarations) = (self.call.text(node.name), self.declarations);
        let is_type = declarations.alphabet.find(name).is_some();
        match declarations.symbols.get(name) {
            _ if node.is_param => {
                Err(self.call.error(node.name, Problem::ParameterInTerm(name.to_owned())))
            }
            Some(entry) if entry.role == Role::Sig => Ok(Symbol::Function(entry.signature.clone())),
            Some(entry) => {
                let params: Vec<Ty> =
                    entry.signature.params.iter().map(|(_, name)| self.param(name)).collect();
                let mut images = Vec::new();
                entry.signature.instantiate(&mut self.types, params.into_iter(), &mut images);
                Ok(Symbol::Variable(images[entry.signature.result.index()]))
            }
            None if node.arity > 0 => {
                let nearest = nearest(name, declarations.names(Role::Sig)).map(str::to_owned);
                Err(self.call.error(
                    node.name,
                    Problem::UnknownSymbol { name: name.to_owned(), nearest, is_type },
                ))
            }
            None => {
                if notes.len() < SUSPECTS && self.call.watch.look().is_ok() {
                    // One slip leaves the first or the last letter alone.
                    let ends = |text: &str| {
                        [text.bytes().next(), text.bytes().next_back()]
                            .map(|end| end.map(|byte| byte.to_ascii_lowercase()))
                    };
                    let alike = declarations
                        .names(Role::Sig)
                        .take(5_000)
                        .filter(|other| ends(other).iter().zip(ends(name)).any(|(a, b)| *a == b));
                    let note =
                        spelled_like(name, alike).map(|meant| format!("did you mean `{meant}`?"));
                    let note = note
                        .or_else(|| is_type.then(|| format!("the type `{name}` is not a term")));
                    notes.extend(note.map(|note| {
                        format!("`{name}` has no signature, so it is a variable; {note}")
                    }));
                }
                Ok(Symbol::Variable(self.types.param()))
            }
        }
    }

    fn check_arity(&self, node: &Node, symbol: &Symbol) -> Result<(), Error> {
        let (name, written) = (|| self.call.text(node.name).to_owned(), node.arity as usize);
        match symbol {
            Symbol::Variable(_) if written > 0 => {
                Err(self.call.error(node.span(), Problem::VariableApplied(name())))
            }
            Symbol::Function(signature) if signature.args.len() != written => {
                let (declared, signature) =
                    (signature.args.len(), self.declarations.signature(signature, false));
                Err(self.call.error(
                    node.span(),
                    Problem::SymbolArity { name: name(), declared, written, signature },
                ))
            }
            _ => Ok(()),
        }
    }
}

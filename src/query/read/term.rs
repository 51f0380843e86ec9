//! From syntax trees to terms, and the claims that are made about them.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::types::Scope;
use crate::answer::{Detail, Error, Note, Problem, Purpose};
use crate::env::{Body, Claim, Entry, Env, Overlay, Parameters, Role};
use crate::query::call::Call;
use crate::query::present::printer;
use crate::syntax::Span;
use crate::syntax::tree::{self, Expr, Judgement, Node};
use crate::types::Ty;
use crate::typing::{Binder, BinderId, Form, Name, SubtermId, SymbolId, Term};

/// Notes about variables that look like slips, at most.
const SUSPECTS: usize = 3;
/// Variables that are looked at for that.
const SUSPECTED: usize = 50;
const LITERALS: [&str; 7] = ["true", "false", "null", "nil", "none", "unit", "nan"];

/// A claim, with the alphabet that it needs and what is worth saying about its names.
pub struct Stated {
    pub claim: Claim,
    pub overlay: Overlay,
    pub notes: Vec<Note>,
}

/// What a name in a term stands for.
#[derive(Clone, Copy)]
enum Meaning {
    /// With its number of arguments, and whether a constant's type lets it be applied.
    Symbol(SymbolId, usize, bool),
    Variable(BinderId),
    /// A variable only because nothing declares it.
    Undeclared(BinderId),
}

enum Task<'a> {
    Read(Expr),
    /// The variable of a `let` comes into scope for its body.
    Bind(&'a str, BinderId, Expr),
    /// A name gets its earlier meaning back.
    Restore(&'a str, Option<Meaning>),
}

struct Reader<'a> {
    scope: Scope<'a>,
    term: Term,
    spans: IndexVec<SubtermId, Span>,
    meanings: FxHashMap<&'a str, Meaning>,
    tasks: Vec<Task<'a>>,
    /// The symbol being defined, if it has no signature, with its number of arguments.
    own: Option<(&'a str, usize)>,
    is_definition: bool,
    undeclared: Vec<Name>,
}

pub fn judgement(
    env: &Env,
    call: &Call,
    judgement: &Judgement,
    parameters: Parameters,
) -> Result<Stated, Error> {
    let mut reader = Reader::new(env, call, judgement.term);
    for &(variable, ty) in &judgement.context {
        let (node, name) = (call.node(variable), call.text(call.node(variable).name()));
        if let Some(entry) =
            env.get(name).filter(|entry| entry.role != Role::Var && node.is_bare_name())
        {
            return Err(name_taken(call, node.name(), entry));
        }
        let binder = reader.bind(variable, Some(ty), BinderId::new(0))?;
        reader.term.free.push(binder);
    }
    reader.tasks.clear();
    reader.read(judgement.term)?;
    let expected = judgement
        .expected
        .map(|expr| Ok((reader.scope.ty(expr)?, call.node(expr).span)))
        .transpose()?;
    let bounds = reader.scope.inequations(&judgement.bounds)?;
    let notes = reader.notes();
    let (body, overlay) = reader.finish(call.node(judgement.term).span);
    Ok(Stated { claim: Claim { body, expected, bounds, parameters }, overlay, notes })
}

/// The name that `def head = body` defines, and what it must meet.
pub fn definition(env: &Env, call: &Call, head: Expr, body: Expr) -> Result<(Name, Stated), Error> {
    let (node, name) = (call.node(head), call.text(call.node(head).name()));
    if node.form != tree::Form::Name {
        return Err(call.error(node.span, Problem::NotADefinition));
    }
    let mut reader = Reader::new(env, call, body);
    (reader.is_definition, reader.scope.constructors) = (true, Some(Vec::new()));
    match env.get(name) {
        Some(entry) if entry.role == Role::Var => return Err(name_taken(call, node.name(), entry)),
        Some(entry) if entry.role == Role::Sig => {
            if node.arity == 0 && !entry.signature.args.is_empty() {
                reader.scope.function(node.span)?;
            }
        }
        _ => reader.own = Some((name, node.arity as usize)),
    }
    let first = reader.bind_arguments(head)?;
    reader.term.free = (0..node.arity as usize).map(|at| first + at).collect();
    reader.tasks.clear();
    reader.read(body)?;
    let name: Name = env.get_with_name(name).map_or_else(|| name.into(), |(name, _)| name.clone());
    let (body, overlay) = reader.finish(node.span.to(call.node(body).span));
    let claim = env.claim_for(&name, body);
    Ok((name, Stated { claim, overlay, notes: Vec::new() }))
}

pub fn name_taken(call: &Call, span: Span, entry: &Entry) -> Error {
    let (name, word) = (call.text(span), ["sig", "var", "def"][entry.role as usize]);
    call.error(span, Problem::NameTaken(name.into(), entry.role))
        .offering(Purpose::DropFirst, [format!("drop {word} {name}")])
}

impl<'a> Reader<'a> {
    fn new(env: &'a Env, call: &'a Call<'a>, root: Expr) -> Self {
        let size = call.tree.nodes(root).len();
        let few = size.min(32);
        Self {
            scope: Scope::new(env, call),
            term: Term {
                subterms: IndexVec::with_capacity(size),
                symbols: IndexVec::with_capacity(few / 2),
                binders: IndexVec::with_capacity(few / 4),
                ..Term::default()
            },
            spans: IndexVec::with_capacity(size),
            meanings: FxHashMap::with_capacity_and_hasher(few, Default::default()),
            tasks: Vec::with_capacity(few),
            own: None,
            is_definition: false,
            undeclared: Vec::new(),
        }
    }

    fn finish(mut self, head: Span) -> (Arc<Body>, Overlay) {
        let (source, function) = (self.scope.call.source.clone(), self.scope.function);
        let constructors = self.scope.constructors.take().unwrap_or_default();
        let (types, params, overlay) = self.scope.finish();
        let term = Arc::new(Term { types, params, ..self.term });
        (Arc::new(Body { term, source, spans: self.spans, head, constructors, function }), overlay)
    }

    fn push(&mut self, form: Form, span: Span) -> SubtermId {
        self.spans.push(span);
        self.term.subterms.push(form)
    }

    fn binder(&mut self, name: &str, annotation: Option<Ty>) -> BinderId {
        self.term.binders.push(Binder { name: name.into(), annotation })
    }

    /// Brings a variable into scope until the tasks scheduled after this are done. It must differ
    /// from the binders since `first`.
    fn bind(
        &mut self,
        variable: Expr,
        annotation: Option<Expr>,
        first: BinderId,
    ) -> Result<BinderId, Error> {
        let (call, node) = (self.scope.call, self.scope.call.node(variable));
        if !node.is_bare_name() {
            return Err(call.error(node.span, Problem::NotAVariable));
        }
        let (name, annotation) =
            (call.text(node.span), annotation.map(|ty| self.scope.ty(ty)).transpose()?);
        let binder = self.binder(name, annotation);
        let outer = self.meanings.insert(name, Meaning::Variable(binder));
        if matches!(outer, Some(Meaning::Variable(other)) if other >= first) {
            return Err(call.error(node.span, Problem::AssignedTwice(name.into())));
        }
        self.tasks.push(Task::Restore(name, outer));
        Ok(binder)
    }

    /// The same for the arguments of `fun(…)` or of a definition's head. Returns the first.
    fn bind_arguments(&mut self, head: Expr) -> Result<BinderId, Error> {
        let (tree, first) = (self.scope.call.tree, self.term.binders.next_idx());
        for arg in tree.children(head) {
            match tree.node(arg).form {
                tree::Form::Annotated => {
                    let parts = tree.children(arg);
                    self.bind(parts[0], Some(parts[1]), first)?
                }
                _ => self.bind(arg, None, first)?,
            };
        }
        Ok(first)
    }

    fn read(&mut self, root: Expr) -> Result<(), Error> {
        self.tasks.push(Task::Read(root));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Read(expr) => self.subterm(expr)?,
                Task::Bind(name, binder, body) => {
                    let outer = self.meanings.insert(name, Meaning::Variable(binder));
                    self.tasks.extend([Task::Restore(name, outer), Task::Read(body)]);
                }
                Task::Restore(name, Some(meaning)) => _ = self.meanings.insert(name, meaning),
                Task::Restore(name, None) => _ = self.meanings.remove(name),
            }
        }
        Ok(())
    }

    fn subterm(&mut self, expr: Expr) -> Result<(), Error> {
        let (call, tree) = (self.scope.call, self.scope.call.tree);
        let node = tree.node(expr);
        match node.form {
            tree::Form::Parameter => {
                return Err(
                    call.error(node.span, Problem::ParameterInTerm(call.text(node.span).into()))
                );
            }
            tree::Form::Name => self.named(expr)?,
            tree::Form::Group => {}
            tree::Form::Apply => {
                self.scope.function(node.span)?;
                self.push(Form::Apply { count: node.arity - 1 }, node.span);
            }
            tree::Form::Annotated | tree::Form::Arrow | tree::Form::Let => {
                return self.binding_form(node, &tree.children(expr));
            }
        }
        self.tasks.extend(tree.children_backwards(expr).map(Task::Read));
        Ok(())
    }

    /// The forms that have something other than terms among their children.
    fn binding_form(&mut self, node: &Node, children: &[Expr]) -> Result<(), Error> {
        let (call, first) = (self.scope.call, self.scope.call.node(children[0]));
        match (node.form, children) {
            (tree::Form::Annotated, &[term, ty]) => {
                let ty = self.scope.ty(ty)?;
                self.push(Form::Annotated(ty), node.span);
                self.tasks.push(Task::Read(term));
            }
            (tree::Form::Arrow, &[head, body])
                if first.form == tree::Form::Name
                    && first.arity > 0
                    && call.text(first.name()) == "fun" =>
            {
                self.scope.function(first.span)?;
                let binder = self.bind_arguments(head)?;
                self.push(Form::Fun { first: binder, count: first.arity }, node.span);
                self.tasks.push(Task::Read(body));
            }
            (tree::Form::Let, &[_, value, body]) => {
                let name = call.text(first.span);
                let binder = self.binder(name, None);
                self.push(Form::Let(binder), node.span);
                self.tasks.extend([Task::Bind(name, binder, body), Task::Read(value)]);
            }
            _ => {
                let variables = match first.form {
                    tree::Form::Name if first.arity == 0 => format!("({})", call.text(first.span)),
                    _ => call
                        .text(Span { start: first.name().end.min(first.span.end), ..first.span })
                        .to_owned(),
                };
                let variables = if first.form == tree::Form::Group {
                    call.text(first.span)
                } else {
                    &variables
                };
                let meant = call.rewritten(first.span, &format!("fun{variables}"));
                return Err(call
                    .error(node.span, Problem::NotATerm)
                    .offering(Purpose::Instead, meant));
            }
        }
        Ok(())
    }

    /// A name, with or without arguments.
    fn named(&mut self, expr: Expr) -> Result<(), Error> {
        let node = self.scope.call.node(expr);
        let (name, count) = (self.scope.call.text(node.name()), node.arity);
        let meaning = match self.meanings.get(name) {
            Some(&meaning) => meaning,
            None => {
                let meaning = self.first_meaning(node)?;
                *self.meanings.entry(name).or_insert(meaning)
            }
        };
        let callee = match meaning {
            Meaning::Symbol(symbol, arity, _) if count as usize == arity || count == 0 => {
                if count as usize != arity {
                    self.scope.function(node.span)?;
                }
                self.push(Form::Call { symbol, count }, node.span);
                return Ok(());
            }
            Meaning::Symbol(symbol, 0, true) => Form::Call { symbol, count: 0 },
            Meaning::Symbol(_, arity, _) => return Err(self.wrong_arity(expr, arity)),
            Meaning::Undeclared(_) if count > 0 => return Err(self.unknown_symbol(node)),
            Meaning::Variable(binder) | Meaning::Undeclared(binder) => Form::Variable(binder),
        };
        if count > 0 {
            self.scope.function(node.span)?;
            self.push(Form::Apply { count }, node.span);
        }
        let subterm = self.push(callee, node.name());
        if count > 0 && matches!(callee, Form::Call { .. }) {
            self.term.bare_callees.push(subterm);
        }
        Ok(())
    }

    /// What a name stands for, if nothing in the term or its context binds it.
    fn first_meaning(&mut self, node: &Node) -> Result<Meaning, Error> {
        let (env, call, name) =
            (self.scope.env, self.scope.call, self.scope.call.text(node.name()));
        if let Some((_, arity)) = self.own.filter(|&(own, _)| own == name) {
            return Ok(Meaning::Symbol(self.term.symbols.push(name.into()), arity, true));
        }
        let annotation = match env.get_with_name(name) {
            Some((name, Entry { role: Role::Sig | Role::Def, signature, .. })) => {
                let below_function = |con| {
                    env.alphabet.function().is_some_and(|function| env.alphabet.leq(con, function))
                };
                let is_function = signature.args.is_empty()
                    && signature.types.head(signature.result).is_none_or(|con| {
                        below_function(con) || env.end_at(con) == Some(crate::types::Dir::Down)
                    });
                return Ok(Meaning::Symbol(
                    self.term.symbols.push(name.clone()),
                    signature.args.len(),
                    is_function,
                ));
            }
            None if node.arity > 0 => return Err(self.unknown_symbol(node)),
            _ if self.is_definition => {
                let nearest =
                    env.symbol_spellings().spelled_like(name, |other| self.is_symbol(other));
                return Err(call.error(node.name(), Problem::FreeVariable(name.into(), nearest)));
            }
            Some((_, Entry { signature, .. })) => {
                let params: Vec<Ty> =
                    signature.params.iter().map(|(_, name)| self.scope.param(name)).collect();
                let mut images = Vec::new();
                signature.instantiate(&mut self.scope.types, params.into_iter(), &mut images);
                Some(images[signature.result.index()])
            }
            None => None,
        };
        let binder = self.binder(name, annotation);
        self.term.free.push(binder);
        if annotation.is_some() {
            return Ok(Meaning::Variable(binder));
        }
        if self.undeclared.len() < SUSPECTED {
            self.undeclared.push(self.term.binders[binder].name.clone());
        }
        Ok(Meaning::Undeclared(binder))
    }

    /// For a call of a symbol that takes `arity` arguments, and has another number.
    fn wrong_arity(&self, expr: Expr, arity: usize) -> Error {
        let Scope { env, call, .. } = self.scope;
        let (node, args) = (call.node(expr), call.tree.children(expr));
        let name = call.text(node.name());
        let Some(entry) = env.get(name).filter(|_| self.own.is_none_or(|(own, _)| own != name))
        else {
            return call.error(node.span, Problem::OwnArity(name.into(), [arity, args.len()]));
        };
        let (own, function) = (&entry.signature, env.alphabet.function());
        // Only who has functions can have meant to apply it in two steps.
        let curried = function.and_then(|function| match args.get(arity) {
            None => call.rewritten(node.name(), &format!("({name})")),
            Some(&next) if own.types.head(own.result) == Some(function) => {
                let start = call.node(*args[..arity].last()?).span.end;
                call.rewritten(Span { start, end: call.node(next).span.start }, ")(")
            }
            Some(_) => None,
        });
        let signature = printer::signature(&env.alphabet, own, Detail::Brief);
        let problem =
            Problem::SymbolArity { name: name.into(), written: Some(args.len()), signature };
        call.error(node.span, problem).offering(Purpose::Curried, curried)
    }

    fn is_symbol(&self, name: &str) -> bool {
        self.scope.env.get(name).is_some_and(|entry| entry.role != Role::Var)
    }

    fn unknown_symbol(&self, node: &Node) -> Error {
        let (env, name) = (self.scope.env, self.scope.call.text(node.name()));
        let nearest = env.symbol_spellings().nearest(name, |other| self.is_symbol(other));
        let is_type = env.alphabet.find(name).is_some();
        self.scope
            .call
            .error(node.name(), Problem::UnknownSymbol { name: name.into(), nearest, is_type })
    }

    /// Notes on the undeclared variables that look like something else.
    fn notes(&self) -> Vec<Note> {
        let (env, mut literals) = (self.scope.env, Vec::new());
        let note = |name: &Name| {
            let is_number = name.starts_with(|c: char| c.is_ascii_digit());
            let meant = (!is_number)
                .then(|| env.symbol_spellings().spelled_like(name, |other| self.is_symbol(other)));
            let note = meant.flatten().map(|meant| Note::Misspelled(name.clone(), meant));
            let note = note
                .or_else(|| env.alphabet.find(name).map(|_| Note::TypeAsVariable(name.clone())));
            let is_literal =
                is_number || LITERALS.iter().any(|literal| literal.eq_ignore_ascii_case(name));
            if note.is_none() && is_literal {
                literals.push(name.clone());
            }
            note
        };
        let mut notes: Vec<Note> = self.undeclared.iter().filter_map(note).take(SUSPECTS).collect();
        if !literals.is_empty() {
            notes.push(Note::LiteralsAsVariables(literals));
        }
        notes
    }
}

//! From a judgement or a definition to the claim that it makes.

use super::java;
use super::reader::{Meaning, Reader, Step};
use super::types::Mentioned;
use crate::answer::{Error, Note, Problem, Purpose};
use crate::env::{Claim, Entry, Env, Parameters, Role};
use crate::query::call::Call;
use crate::syntax::Span;
use crate::syntax::tree::{self, Expr, Judgement};
use crate::typing::{BinderId, Form, Name};

/// Notes about variables that look like slips, at most.
const SUSPECTS: usize = 3;
const LITERALS: [&str; 7] = ["true", "false", "null", "nil", "none", "unit", "nan"];

/// A claim, with what is worth saying about its names.
pub struct Stated {
    pub claim: Claim,
    pub notes: Vec<Note>,
}

pub fn judgement(
    env: &Env,
    call: &Call,
    judgement: &Judgement,
    parameters: Parameters,
) -> Result<Stated, Error> {
    let mut reader = Reader::new(env, call, judgement.term);
    for &(variable, ty) in &judgement.context {
        let node = call.node(variable);
        if let Some(entry) = env.get(call.text(node.span)).filter(|entry| entry.is_symbol()) {
            return Err(name_taken(call, node.span, entry));
        }
        let binder = reader.bind(variable, Some(ty), BinderId::new(0))?;
        reader.term.free.push(binder);
    }
    reader.steps.clear();
    reader.read(judgement.term)?;
    let mut expected = None;
    if let Some(expr) = judgement.expected {
        expected = Some((reader.scope.ty(expr)?, call.node(expr).span));
    }
    let bounds = reader.scope.inequations(&judgement.bounds)?;
    let notes = reader.notes();
    let span = call.node(judgement.term).span;
    let (body, overlay) = reader.finish(span, span);
    Ok(Stated { claim: Claim { body, expected, bounds, parameters, overlay }, notes })
}

/// The name that `def head = body` defines, and the claims that it must meet. There is at least one.
pub fn definition(
    env: &Env,
    call: &Call,
    head: Expr,
    body: Expr,
) -> Result<(Name, Vec<Claim>), Error> {
    let (node, name) = (call.node(head), call.text(call.node(head).name()));
    if node.form != tree::Form::Name {
        return Err(call.error(node.span, Problem::NotADefinition));
    }
    let mut reader = Reader::new(env, call, body);
    reader.scope.mentioned = Some(Mentioned::default());
    match env.get(name) {
        Some(entry) if entry.role == Role::Var => return Err(name_taken(call, node.name(), entry)),
        Some(entry) if entry.role == Role::Sig => {
            if node.arity == 0
                && entry.signatures.iter().any(|signature| !signature.args.is_empty())
            {
                reader.scope.function(node.span)?;
            }
        }
        _ => reader.own = Some((name, node.arity as usize)),
    }
    let first = reader.bind_all(&call.tree.children(head))?;
    reader.term.free = (0..node.arity as usize).map(|at| first + at).collect();
    reader.steps.clear();
    reader.read(body)?;

    let plain = [
        tree::Form::Parameter,
        tree::Form::Name,
        tree::Form::Arrow,
        tree::Form::Group,
        tree::Form::Annotated,
        tree::Form::Apply,
        tree::Form::Let,
    ];
    let is_plain = |node: &tree::Node| plain.contains(&node.form);
    reader.has_notation |= !call.tree.all().iter().all(is_plain) || name.starts_with(['(', '.']);
    let name: Name = env.get_with_name(name).map_or_else(|| name.into(), |(name, _)| name.clone());
    let (body, overlay) = reader.finish(node.name(), node.span.to(call.node(body).span));
    let mut claims = env.claims_for(&name, body);
    for claim in &mut claims {
        claim.overlay = overlay.clone();
    }
    Ok((name, claims))
}

pub fn name_taken(call: &Call, span: Span, entry: &Entry) -> Error {
    let word = match entry.role {
        Role::Sig => "sig",
        Role::Var => "var",
        Role::Def => "def",
        Role::Alias | Role::ShortName => "alias",
    };
    let name = call.text(span);
    call.error(span, Problem::NameTaken(name.into(), entry.role))
        .offering(Purpose::DropFirst, [format!("drop {word} {name}")])
}

impl Reader<'_> {
    fn read(&mut self, root: Expr) -> Result<(), Error> {
        self.steps.push(Step::Read(root));
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Read(expr) => self.subterm(expr, false)?,
                Step::Pass(expr) => self.subterm(expr, true)?,
                Step::Prefix(span) => self.name(span, span, None)?,
                Step::Rest(form, span) => self.push_rest(form, span),
                Step::Local(head, body) => self.function(
                    &self.call.tree.children(head),
                    body,
                    self.call.node(head).span.to(self.call.node(body).span),
                )?,
                Step::Bind(name, binder, body) => {
                    self.defining.pop();
                    let outer = self.meanings.insert(name, Meaning::Variable(binder));
                    self.steps.extend([Step::Restore(name, outer), Step::Read(body)]);
                }
                Step::Restore(name, Some(meaning)) => _ = self.meanings.insert(name, meaning),
                Step::Restore(name, None) => _ = self.meanings.remove(name),
            }
        }
        Ok(())
    }

    /// `is_passed` says whether it is an argument of a Java method.
    fn subterm(&mut self, expr: Expr, is_passed: bool) -> Result<(), Error> {
        let (call, node) = (self.call, self.call.node(expr));
        let children = call.tree.children(expr);
        match node.form {
            tree::Form::Name if node.arity == 0 => self.name(node.span, node.span, None),
            tree::Form::Name | tree::Form::Invoked => {
                self.name(node.name(), node.span, Some(&children))
            }
            tree::Form::Group if call.node(children[0]).form != tree::Form::Annotated => {
                self.steps.push(if is_passed {
                    Step::Pass(children[0])
                } else {
                    Step::Read(children[0])
                });
                Ok(())
            }
            // With its brackets, so that it can be typed in as it is shown.
            tree::Form::Group => {
                let inner = call.tree.children(children[0]);
                self.annotated(inner[0], inner[1], node.span)
            }
            tree::Form::Annotated => self.annotated(children[0], children[1], node.span),
            tree::Form::Typed => {
                self.annotated(children[1], children[0], call.node(children[1]).span)
            }
            tree::Form::Apply if call.node(children[0]).form == tree::Form::Member => {
                self.written_member(children[0], node.span, Some(&children[1..]))
            }
            tree::Form::Apply => {
                self.apply(node.span, &children[1..])?;
                self.steps.push(Step::Read(children[0]));
                Ok(())
            }
            tree::Form::Member => self.written_member(expr, node.span, None),
            tree::Form::Arrow => self.arrow(expr, is_passed),
            tree::Form::Lambda => self.function(
                &children[..children.len() - 1],
                children[children.len() - 1],
                node.span,
            ),
            tree::Form::Let | tree::Form::LetRec => {
                self.binding(node, [children[0], children[1], children[2]])
            }
            tree::Form::Reference => self.reference(expr),
            tree::Form::New => self.creation(node.span, children[0], &children[1..]),
            tree::Form::Character => self.java_constant(java::CHARACTER, node.span),
            tree::Form::Parameter => {
                Err(call.error(node.span, Problem::ParameterInTerm(call.text(node.span).into())))
            }
            _ => self.notation(expr),
        }
    }

    fn annotated(&mut self, term: Expr, ty: Expr, span: Span) -> Result<(), Error> {
        let ty = self.scope.ty(ty)?;
        self.push(Form::Annotated(ty), span);
        self.steps.push(Step::Read(term));
        Ok(())
    }

    /// Notes on the undeclared variables that look like something else.
    fn notes(&self) -> Vec<Note> {
        let (mut notes, mut literals) = (Vec::new(), Vec::new());
        for (name, variable) in &self.undeclared {
            let is_number = name.starts_with(|c: char| c.is_ascii_digit());
            let is_symbol = |other: &str| self.signatures(other).is_some();
            if notes.len() == SUSPECTS {
                break;
            } else if !is_number && let Some(meant) = variable {
                notes.push(Note::Misspelled(name.clone(), meant.clone()));
            } else if !is_number
                && let Some(meant) = self.env.symbol_spellings().spelled_like(name, is_symbol)
            {
                notes.push(Note::Misspelled(name.clone(), meant));
            } else if self.env.alphabet.find(name).is_some() {
                notes.push(Note::TypeAsVariable(name.clone()));
            } else if is_number || LITERALS.iter().any(|literal| literal.eq_ignore_ascii_case(name))
            {
                literals.push(name.clone());
            } else if name.contains('.') {
                notes.push(Note::DottedVariable(name.clone()));
            }
        }
        if !literals.is_empty() {
            notes.push(Note::LiteralsAsVariables(literals));
        }
        notes
    }
}

//! From a judgement or a definition to the claim that it makes.

use super::reader::{Access, Meaning, Reader, Step};
use super::types::Mentioned;
use crate::answer::{Error, Note, Problem, Purpose};
use crate::env::{Claim, Entry, Env, Parameters, Role};
use crate::query::call::{Call, Stated};
use crate::syntax::Span;
use crate::syntax::tree::{Annotation, Judgement, TermForm, TermId, TypeId};
use crate::typing::{BinderId, Form, Literal, Symbol};

/// Notes about variables that look like slips, at most.
const SUSPECTS: usize = 3;
const LITERALS: [&str; 7] = ["true", "false", "null", "nil", "none", "unit", "nan"];

pub fn judgement(
    env: &Env,
    call: &Call,
    judgement: &Judgement,
    parameters: Parameters,
) -> Result<Stated, Error> {
    if let Some(terms) = call.foreign_terms() {
        return terms.judgement(env, call, judgement, parameters);
    }
    let mut reader = Reader::new(env, call, call.extension());
    for &Annotation { term: variable, ty } in &judgement.context {
        let node = &call.tree[variable];
        if let Some(entry) = env.find(call.text(node.span)).filter(|entry| entry.is_symbol()) {
            return Err(name_taken(call, node.span, entry));
        }
        let binder = reader.bind(variable, Some(ty), BinderId::new(0))?;
        reader.term.free.push(binder);
    }
    reader.steps.clear();
    reader.read(judgement.term)?;
    let mut expected = None;
    if let Some(ty) = judgement.expected {
        expected = Some((reader.scope.ty(ty)?, call.tree[ty].span));
    }
    let bounds = reader.scope.inequations(&judgement.bounds)?;
    let notes = reader.notes();
    let span = call.tree[judgement.term].span;
    let (body, overlay) = reader.finish(span, span);
    Ok(Stated { claim: Claim { body, expected, bounds, parameters, overlay }, notes })
}

/// The name that `def head = body` defines, and the claims that it must meet. There is at least one.
pub fn definition(
    env: &Env,
    call: &Call,
    head: TermId,
    body: TermId,
) -> Result<(Symbol, Vec<Claim>), Error> {
    let node = &call.tree[head];
    let (name_span, variables) =
        node.as_head().ok_or_else(|| call.error(node.span, Problem::NotADefinition))?;
    let name = Symbol::written(call.text(name_span));
    let mut reader = Reader::new(env, call, call.extension());
    reader.scope.mentioned = Some(Mentioned::default());
    match env.get(&name) {
        Some(entry) if entry.role == Role::Var => return Err(name_taken(call, name_span, entry)),
        Some(entry) if entry.role == Role::Sig => {
            if variables.is_empty()
                && entry.signatures.iter().any(|signature| !signature.args.is_empty())
            {
                reader.scope.function(node.span)?;
            }
        }
        _ => {
            (reader.own, reader.own_name) =
                (Some((name.clone(), variables.len())), Some(call.text(name_span)))
        }
    }
    let first = reader.bind_all(variables)?;
    reader.term.free = (0..variables.len()).map(|at| first + at).collect();
    reader.steps.clear();
    reader.read(body)?;

    reader.has_notation |= !call.tree.is_plain() || !name.is_plain();
    let (body, overlay) = reader.finish(name_span, node.span.to(call.tree[body].span));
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
    fn read(&mut self, root: TermId) -> Result<(), Error> {
        self.steps.push(Step::Read(root));
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Read(term) => self.subterm(term, false)?,
                Step::Pass(term) => self.subterm(term, true)?,
                Step::Prefix(span) => self.name(span, span, None)?,
                Step::Rest(form, sequence, span) => self.push_sequence(form, sequence, span),
                Step::Local { variables, body, span } => self.function(variables, body, span)?,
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

    /// `is_passed` says whether it is an argument of a method.
    fn subterm(&mut self, written: TermId, is_passed: bool) -> Result<(), Error> {
        let (call, tree) = (self.call, self.call.tree);
        let span = tree[written].span;
        match tree[written].form {
            TermForm::Name => self.name(span, span, None),
            TermForm::Call { name, ref args } => self.name(name, span, Some(args)),
            TermForm::Group { inner } => match tree[inner].form {
                // With its brackets, so that it can be typed in as it is shown.
                TermForm::Annotated { term, ty } => self.annotated(term, ty, span),
                _ => {
                    self.steps.push(if is_passed { Step::Pass(inner) } else { Step::Read(inner) });
                    Ok(())
                }
            },
            TermForm::Annotated { term, ty } | TermForm::Typed { term, ty } => {
                self.annotated(term, ty, span)
            }
            TermForm::Apply { callee, ref args } => match tree[callee].form {
                TermForm::Member { receiver, ref type_args, name } => self
                    .written_member(receiver, Access { name, type_args, span, args: Some(args) }),
                _ => {
                    self.apply(span, args)?;
                    self.steps.push(Step::Read(callee));
                    Ok(())
                }
            },
            TermForm::Member { receiver, ref type_args, name } => {
                self.written_member(receiver, Access { name, type_args, span, args: None })
            }
            TermForm::Arrow { head, body } => self.arrow(head, body, span, is_passed),
            TermForm::Lambda { ref variables, body } => self.function(variables, body, span),
            TermForm::Let { is_recursive, head, value, body } => {
                self.binding(is_recursive, [head, value, body], span)
            }
            TermForm::Prefix { sign, operand } => self.operation(sign, &[operand], span),
            TermForm::Binary { left, sign, right } => self.operation(sign, &[left, right], span),
            TermForm::If { condition, consequent, alternative } => {
                self.conditional([condition, consequent, alternative], span)
            }
            TermForm::Text => self.literal(Literal::String, span),
            TermForm::List { ref items } => self.list(items, span),
            TermForm::Tuple { ref items } => self.tuple(items, span),
            TermForm::Record { ref fields } => self.record(fields, span),
            TermForm::Reference { owner, name } => {
                self.extension.reference(self, owner, name, span)
            }
            TermForm::New { class, ref args } => self.extension.creation(self, class, args, span),
            TermForm::Foreign { .. } => Err(call.halted(crate::watch::Halt::Fault)),
            TermForm::Character => self.extension.character(self, span),
            TermForm::Chained { sign } => Err(call.error(sign, Problem::Chained)),
            TermForm::Parameter => {
                Err(call.error(span, Problem::ParameterInTerm(call.text(span).into())))
            }
        }
    }

    fn annotated(&mut self, term: TermId, ty: TypeId, span: Span) -> Result<(), Error> {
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
            let is_symbol = |other: &str| self.is_symbol(other);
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

//! The forms that bind variables: functions and `let`.

use super::reader::{Meaning, Reader, Step};
use crate::answer::{Error, Problem};
use crate::syntax::Span;
use crate::syntax::tree::{TermForm, TermId, TypeId};
use crate::typing::{BinderId, Form};

impl Reader<'_> {
    /// Brings a variable into scope until the steps scheduled after this are done. It must differ
    /// from the binders since `first`.
    pub fn bind(
        &mut self,
        variable: TermId,
        annotation: Option<TypeId>,
        first: BinderId,
    ) -> Result<BinderId, Error> {
        let (call, node) = (self.call, &self.call.tree[variable]);
        if !node.is_name() {
            return Err(call.error(node.span, Problem::NotAVariable));
        }
        let name = call.text(node.span);
        let annotation = annotation
            .map(|ty| self.scope.ty(ty))
            .transpose()?
            .map(|ty| self.extension.variable_type(self, ty));
        let binder = self.binder(name, annotation);
        let outer = self.meanings.insert(name, Meaning::Variable(binder));
        if matches!(outer, Some(Meaning::Variable(other)) if other >= first) {
            // `_` is for a variable that is not needed.
            if name != "_" {
                return Err(call.error(node.span, Problem::AssignedTwice(name.into())));
            }
            self.has_notation = true;
        }
        self.steps.push(Step::Restore(name, outer));
        Ok(binder)
    }

    /// The same for the variables of a function or a definition. Returns the first.
    pub fn bind_all(&mut self, variables: &[TermId]) -> Result<BinderId, Error> {
        let first = self.term.binders.next_idx();
        for &variable in variables {
            match self.call.tree[variable].form {
                TermForm::Annotated { term, ty } | TermForm::Typed { term, ty } => {
                    self.bind(term, Some(ty), first)?
                }
                _ => self.bind(variable, None, first)?,
            };
        }
        Ok(first)
    }

    pub fn function(
        &mut self,
        variables: &[TermId],
        body: TermId,
        span: Span,
    ) -> Result<(), Error> {
        self.scope.function(span)?;
        let first = self.bind_all(variables)?;
        self.push(Form::Fun { first, count: variables.len() as u32 }, span);
        self.steps.push(Step::Read(body));
        Ok(())
    }

    /// `fun(x) -> t`, `x -> t` and `(x, y) -> t`.
    pub fn arrow(
        &mut self,
        written: TermId,
        body: TermId,
        span: Span,
        is_passed: bool,
    ) -> Result<(), Error> {
        let (call, head) = (self.call, &self.call.tree[written]);
        let variables: &[TermId] = match &head.form {
            TermForm::Name => &[written],
            TermForm::Call { name, args } if call.text(*name) == "fun" && !args.is_empty() => {
                return self.function(args, body, span);
            }
            TermForm::Group { inner } => std::slice::from_ref(inner),
            TermForm::Tuple { items } => items,
            _ => return Err(call.error(head.span, Problem::NotATerm)),
        };
        self.has_notation = true;
        let is_lambda = self.extension.lambda(self, variables.len(), is_passed, span);
        if !variables.is_empty() {
            return self.function(variables, body, span);
        } else if !is_lambda {
            return Err(call.error(head.span, Problem::NoImport));
        }
        self.steps.push(Step::Read(body));
        Ok(())
    }

    /// Applies whatever is read next to `args`.
    pub fn apply(&mut self, span: Span, args: &[TermId]) -> Result<(), Error> {
        if args.is_empty() {
            return Err(self.empty_brackets(span));
        }
        self.scope.function(span)?;
        self.push(Form::Apply { count: args.len() as u32 }, span);
        self.schedule(args);
        Ok(())
    }

    /// For the `()` that ends `span`.
    pub fn empty_brackets(&self, span: Span) -> Error {
        let length = self.call.text(span).rfind('(').unwrap_or(0) as u32;
        let brackets = Span { start: span.start + length, ..span };
        self.call
            .error(brackets, Problem::EmptyBrackets)
            .offering(crate::answer::Purpose::Instead, self.call.rewritten(brackets, ""))
    }

    /// `let` and `let rec`.
    pub fn binding(
        &mut self,
        is_recursive: bool,
        [head, value, body]: [TermId; 3],
        span: Span,
    ) -> Result<(), Error> {
        let (call, head) = (self.call, &self.call.tree[head]);
        let (name, variables) =
            head.as_head().ok_or_else(|| call.error(head.span, Problem::NotAVariable))?;
        let name = call.text(name);
        let binder = self.binder(name, None);
        self.push(Form::Let(binder), span);

        if is_recursive {
            let outer = self.meanings.insert(name, Meaning::Variable(binder));
            self.steps.push(Step::Restore(name, outer));
        }
        self.steps.push(Step::Bind(name, binder, body));
        if variables.is_empty() {
            self.steps.push(Step::Read(value));
        } else {
            self.has_notation = true;
            self.steps.push(Step::Local {
                variables,
                body: value,
                span: head.span.to(call.tree[value].span),
            });
        }
        self.defining.push((name, span));
        Ok(())
    }
}

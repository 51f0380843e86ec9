//! The forms that bind variables: functions and `let`.

use smallvec::SmallVec;

use super::reader::{Meaning, Reader, Step};
use crate::answer::{Error, Problem};
use crate::syntax::Span;
use crate::syntax::tree::{self, Expr, Node};
use crate::typing::{BinderId, Form};

impl Reader<'_> {
    /// Brings a variable into scope until the steps scheduled after this are done. It must differ
    /// from the binders since `first`.
    pub fn bind(
        &mut self,
        variable: Expr,
        annotation: Option<Expr>,
        first: BinderId,
    ) -> Result<BinderId, Error> {
        let (call, node) = (self.call, self.call.node(variable));
        if !node.is_bare_name() {
            return Err(call.error(node.span, Problem::NotAVariable));
        }
        let name = call.text(node.span);
        let annotation =
            annotation.map(|ty| self.scope.ty(ty)).transpose()?.map(|ty| self.boxed(ty));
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
    pub fn bind_all(&mut self, variables: &[Expr]) -> Result<BinderId, Error> {
        let first = self.term.binders.next_idx();
        for &variable in variables {
            match (self.call.node(variable).form, &self.call.tree.children(variable)[..]) {
                (tree::Form::Annotated, &[name, ty]) | (tree::Form::Typed, &[ty, name]) => {
                    self.bind(name, Some(ty), first)?
                }
                _ => self.bind(variable, None, first)?,
            };
        }
        Ok(first)
    }

    pub fn function(&mut self, variables: &[Expr], body: Expr, span: Span) -> Result<(), Error> {
        self.scope.function(span)?;
        let first = self.bind_all(variables)?;
        self.push(Form::Fun { first, count: variables.len() as u32 }, span);
        self.steps.push(Step::Read(body));
        Ok(())
    }

    /// `fun(x) -> t`, `x -> t` and `(x, y) -> t`.
    pub fn arrow(&mut self, expr: Expr, is_passed: bool) -> Result<(), Error> {
        let (call, span, children) =
            (self.call, self.call.node(expr).span, self.call.tree.children(expr));
        let (head, body) = (call.node(children[0]), children[1]);
        let variables: SmallVec<[Expr; 4]> = match head.form {
            tree::Form::Name if head.arity == 0 => smallvec::smallvec![children[0]],
            tree::Form::Name if call.text(head.name()) == "fun" => {
                return self.function(&call.tree.children(children[0]), body, span);
            }
            tree::Form::Group | tree::Form::Tuple => call.tree.children(children[0]),
            _ => return Err(call.error(head.span, Problem::NotATerm)),
        };
        self.has_notation = true;
        let is_lambda = self.lambda(variables.len(), is_passed, span);
        if !variables.is_empty() {
            return self.function(&variables, body, span);
        } else if !is_lambda {
            return Err(call.error(head.span, Problem::NoImport));
        }
        self.steps.push(Step::Read(body));
        Ok(())
    }

    /// Applies whatever is read next to `args`.
    pub fn apply(&mut self, span: Span, args: &[Expr]) -> Result<(), Error> {
        if args.is_empty() {
            return Err(self.empty_brackets(span));
        }
        self.scope.function(span)?;
        self.push(Form::Apply { count: args.len() as u32 }, span);
        self.steps.extend(args.iter().rev().copied().map(Step::Read));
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
    pub fn binding(&mut self, node: &Node, [head, value, body]: [Expr; 3]) -> Result<(), Error> {
        let own = self.call.node(head);
        if own.form != tree::Form::Name {
            return Err(self.call.error(own.span, Problem::NotAVariable));
        }
        let name = self.call.text(own.name());
        let binder = self.binder(name, None);
        self.push(Form::Let(binder), node.span);
        self.has_notation |= own.arity > 0;

        if node.form == tree::Form::LetRec {
            let outer = self.meanings.insert(name, Meaning::Variable(binder));
            self.steps.push(Step::Restore(name, outer));
        }
        self.steps.push(Step::Bind(name, binder, body));
        self.steps.push(if own.arity == 0 { Step::Read(value) } else { Step::Local(head, value) });
        self.defining.push((name, node.span));
        Ok(())
    }
}

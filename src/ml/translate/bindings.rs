//! The forms that bind variables: functions, cases and `let`.

use super::names::bare;
use super::state::{Done, Step, Translator};
use crate::answer::Wording;
use crate::env::Sequence;
use crate::ml::constructs::Builtin;
use crate::ml::syntax::ast::{self, Binding, Case, PatternForm, PatternId, TermId};
use crate::syntax::Span;
use crate::syntax::tree::TypeId;
use crate::typing::{Form, Group};

impl<'a> Translator<'a> {
    /// If a pattern is only a variable or `_`: its name, and any type that is stated for it.
    pub fn mere_variable(&self, pattern: PatternId) -> Option<(Span, Option<TypeId>)> {
        let (inner, ty) = match self.ast[pattern].form {
            PatternForm::Stated { inner, ty } => (inner, Some(ty)),
            _ => (pattern, None),
        };
        match self.ast[inner].form {
            PatternForm::Variable(name) => Some((name, ty)),
            PatternForm::Any => Some((self.ast[inner].span, ty)),
            _ => None,
        }
    }

    /// `span` is `None` for a function whose text has no `fun`.
    pub fn function(
        &mut self,
        variables: &'a [PatternId],
        body: TermId,
        span: Option<Span>,
    ) -> Done {
        let ast = self.ast;
        let all = ast[variables[0]].span.to(ast[variables[variables.len() - 1]].span);
        let plain = variables.iter().take_while(|&&own| self.mere_variable(own).is_some()).count();
        let form = match plain {
            0 => Form::Cases { count: 1 },
            _ => Form::Fun { first: self.term.binders.next_idx(), count: plain as u32 },
        };
        let subterm = self.push(form, span.unwrap_or(all.to(ast[body].span)));
        if span.is_none() {
            self.sequences
                .push((subterm, Sequence::Function { variables: all, body: ast[body].span }));
        }
        self.will_leave();
        if plain == 0 {
            let first = self.waiting.len();
            self.lone_pattern(variables[0])?;
            self.enter(first)?;
        }
        for &variable in &variables[..plain] {
            let Some((at, ty)) = self.mere_variable(variable) else { continue };
            let (name, annotation) =
                (bare(self.text(at)), ty.map(|ty| self.scope.ty(ty)).transpose()?);
            let binder = self.binder(name, annotation);
            self.hidden.push((name, at, self.variables.insert(name, binder)));
        }
        self.steps.push(match &variables[plain.max(1)..] {
            [] => Step::Read(body),
            rest => Step::Function(rest, body),
        });
        Ok(())
    }

    /// Schedules the cases of one match. Only a `match` `may_catch` an exception.
    pub fn cases(&mut self, cases: &'a [Case], may_catch: bool) -> Done {
        if !may_catch && let Some(case) = cases.iter().find(|case| self.is_raised(case.pattern)) {
            return Err(self.misplaced_exception(case.pattern));
        }
        self.note_tags(cases.iter().map(|case| case.pattern))?;
        self.steps.extend(cases.iter().rev().map(Step::Case));
        Ok(())
    }

    pub fn case(&mut self, case: &'a Case) -> Done {
        let first = self.waiting.len();
        self.will_leave();
        self.pattern(case.pattern)?;
        self.enter(first)?;
        match case.guard {
            Some(guard) => self.builtin_call(
                Builtin::Guard,
                &[guard, case.body],
                self.ast[guard].span.to(self.ast[case.body].span),
            )?,
            None => self.steps.push(Step::Read(case.body)),
        }
        Ok(())
    }

    /// Reads a `let` up to its body, which has been scheduled.
    pub fn group(&mut self, group: &'a ast::Group, span: Span) -> Done {
        if group.is_recursive {
            return self.recursive_group(&group.bindings, span);
        }
        // Each binding is a `let` of its own, but no name comes into scope before the body.
        self.steps.push(Step::Enter(self.waiting.len()));
        self.steps.extend((0..group.bindings.len()).rev().map(|at| Step::Binding(group, at, span)));
        Ok(())
    }

    pub fn binding(&mut self, group: &'a ast::Group, at: usize, span: Span) -> Done {
        let Binding { pattern, value } = group.bindings[at];
        let span =
            if at == 0 { span } else { Span { start: self.ast[pattern].span.start, ..span } };
        self.steps.push(Step::Read(value));
        if let (PatternForm::Variable(name), true) = (&self.ast[pattern].form, self.values[value]) {
            let text = bare(self.text(*name));
            let binder = self.binder(text, None);
            self.waiting.push((text, *name, binder));
            self.push(Form::Let(binder), span);
            return Ok(());
        }
        self.with_patterns(&group.bindings[at..=at], false, span)
    }

    fn with_patterns(&mut self, bindings: &[Binding], is_recursive: bool, span: Span) -> Done {
        let first = self.term.binders.next_idx();
        let is_computed = bindings.iter().any(|binding| !self.values[binding.value]);
        let mut group =
            Group { first, variables: 0, count: bindings.len() as u32, is_recursive, is_computed };
        let subterm = self.push(Form::Group(group), span);
        for binding in bindings {
            self.lone_pattern(binding.pattern)?;
        }
        group.variables = (self.term.binders.len() - first.index()) as u32;
        self.term.subterms[subterm] = Form::Group(group);
        if is_recursive && !bindings.iter().all(|binding| self.is_function(binding.value)) {
            self.computed_recursions.push(subterm);
        }
        Ok(())
    }

    pub fn is_function(&self, mut term: TermId) -> bool {
        while let ast::Form::Stated { term: inner, .. } = self.ast[term].form {
            term = inner;
        }
        matches!(self.ast[term].form, ast::Form::Function { .. } | ast::Form::Cases { .. })
    }

    fn recursive_group(&mut self, bindings: &[Binding], span: Span) -> Done {
        if let Some(binding) =
            bindings.iter().find(|binding| self.mere_variable(binding.pattern).is_none())
        {
            return Err(self.refuse(
                self.ast[binding.pattern].span,
                Wording::new("`let rec` binds only names, and no patterns"),
            ));
        }
        let first = self.waiting.len();
        match bindings {
            [only]
                if self.is_function(only.value)
                    && let PatternForm::Variable(name) = self.ast[only.pattern].form =>
            {
                let text = bare(self.text(name));
                let binder = self.binder(text, None);
                self.waiting.push((text, name, binder));
                self.push(Form::Let(binder), span);
            }
            _ => self.with_patterns(bindings, true, span)?,
        }
        self.steps.extend(bindings.iter().rev().map(|binding| Step::Read(binding.value)));
        self.enter(first)
    }
}

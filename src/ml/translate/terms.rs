//! Each form of term, as the subterms that it stands for.

use super::state::{Done, Step, Translator};
use crate::answer::Wording;
use crate::ml::constructs::Builtin;
use crate::ml::syntax::ast::{self, Constant, PatternForm, PatternId, TermId};
use crate::ml::syntax::constants::literal;
use crate::syntax::Span;
use crate::types::Dir;
use crate::typing::{Form, SymbolId};

impl<'a> Translator<'a> {
    /// Reads what is scheduled, which must make the term whole.
    pub fn work(&mut self) -> Done {
        self.work_steps()?;
        self.check_recursions()
    }

    pub fn work_steps(&mut self) -> Done {
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Read(term) => self.subterm(term)?,
                Step::Add(form, span) => _ = self.push(form, span),
                Step::Case(case) => self.case(case)?,
                Step::Function(variables, body) => self.function(variables, body, None)?,
                Step::Binding(group, at, span) => self.binding(group, at, span)?,
                Step::Enter(first) => self.enter(first)?,
                Step::Leave(count) => self.leave(count),
            }
        }
        Ok(())
    }

    pub fn constant(
        &mut self,
        constant: Constant,
        span: Span,
    ) -> Result<SymbolId, super::state::Refusal> {
        // No shorter text is too large.
        const DIGITS: usize = 17;
        if constant == Constant::Integer
            && span.range().len() > DIGITS
            && literal(self.text(span)).is_none()
        {
            return Err(self.refuse(span, Wording::new("this integer does not fit in 63 bits")));
        }
        use Builtin::*;
        Ok(self.builtin(
            [Integer, Float, Character, Text, True, False, Unit, Nil][constant as usize],
            0,
            span,
        )?)
    }

    fn subterm(&mut self, written: TermId) -> Done {
        use ast::Form as Written;
        let (ast, span) = (self.ast, self.ast[written].span);
        match ast[written].form {
            Written::Constant(constant) => {
                let symbol = self.constant(constant, span)?;
                self.call_of(symbol, &[], span);
            }
            Written::Name(name) => self.applied_name(name, self.text(name), &[], span)?,
            Written::Case(name) => self.built(name, &[], span)?,
            Written::Tag(name) => self.tagged(name, &[], span)?,
            Written::Apply { callee, ref args } => match ast[callee].form {
                Written::Name(name) => self.applied_name(name, self.text(name), args, span)?,
                Written::Case(name) => self.built(name, args, span)?,
                Written::Tag(name) => self.tagged(name, args, span)?,
                _ => {
                    self.apply(args, span);
                    self.steps.push(Step::Read(callee));
                }
            },
            Written::Prefix { sign, operand } => {
                self.applied_name(sign, self.text(sign), &[operand], span)?
            }
            Written::Negation { sign, operand } => {
                let name = if self.text(sign) == "-" { "~-" } else { "~-." };
                self.applied_name(sign, name, &[operand], span)?
            }
            Written::Infix { left, sign, right } => {
                self.applied_name(sign, self.text(sign), &[left, right], span)?
            }
            Written::Cons { head, tail } => {
                self.builtin_call(Builtin::Cons, &[head, tail], span)?
            }
            Written::Tuple { ref items, .. } => self.builtin_call(Builtin::Tuple, items, span)?,
            Written::List { ref items } => self.builtin_call(Builtin::List, items, span)?,
            Written::Record { base, ref fields } => self.record(base, fields, span)?,
            Written::Field { record, label } => self.field(record, label, span)?,
            Written::Component { tuple, place } => self.component(tuple, place, span)?,
            Written::Index { text, index } => {
                self.builtin_call(Builtin::Index, &[text, index], span)?
            }
            Written::Function { ref variables, body, is_named } => {
                self.function(variables, body, (!is_named).then_some(span))?
            }
            Written::Cases { ref cases } => {
                self.push(Form::Cases { count: cases.len() as u32 }, span);
                self.cases(cases, false)?;
            }
            Written::Match { matched, ref cases } => {
                self.push(Form::Match { count: cases.len() as u32 }, span);
                self.cases(cases, true)?;
                self.steps.push(Step::Read(matched));
            }
            Written::Try { body, ref cases } => {
                let symbol = self.builtin(Builtin::Try, 2, span)?;
                self.push(Form::Call { symbol, count: 2 }, span);
                self.cases(cases, false)?;
                let handler = ast[cases[0].pattern].span.to(ast[cases[cases.len() - 1].body].span);
                self.steps.extend([
                    Step::Add(Form::Cases { count: cases.len() as u32 }, handler),
                    Step::Read(body),
                ]);
            }
            Written::Let { ref group, body } => {
                self.will_leave();
                self.steps.push(Step::Read(body));
                self.group(group, span)?;
            }
            Written::If { condition, consequent, alternative: Some(alternative) } => {
                self.builtin_call(Builtin::If, &[condition, consequent, alternative], span)?
            }
            Written::If { condition, consequent, .. } => {
                self.builtin_call(Builtin::IfThen, &[condition, consequent], span)?
            }
            Written::Sequence { first, second } => {
                self.builtin_call(Builtin::Sequence, &[first, second], span)?
            }
            Written::While { condition, body } => {
                self.builtin_call(Builtin::While, &[condition, body], span)?
            }
            Written::For { ref variable, from, dir, to, body } => {
                self.for_loop(variable, dir, [from, to, body], span)?
            }
            Written::Assert { claim } => match ast[claim].form {
                Written::Constant(Constant::False) => {
                    self.builtin_call(Builtin::Absurd, &[], span)?
                }
                _ => self.builtin_call(Builtin::Assert, &[claim], span)?,
            },
            Written::Stated { term, ty } => {
                let ty = self.scope.ty(ty)?;
                self.push(Form::Annotated(ty), span);
                self.steps.push(Step::Read(term));
            }
        }
        Ok(())
    }

    /// Applies whatever is added next to `args`.
    pub fn apply(&mut self, args: &[TermId], span: Span) {
        self.push(Form::Apply { count: args.len() as u32 }, span);
        self.steps.extend(args.iter().rev().copied().map(Step::Read));
    }

    /// The body of a `for` is a function of its variable.
    fn for_loop(
        &mut self,
        variable: &'a PatternId,
        dir: Dir,
        [from, to, body]: [TermId; 3],
        span: Span,
    ) -> Done {
        if !matches!(self.ast[*variable].form, PatternForm::Any | PatternForm::Variable(_)) {
            return Err(self.refuse(
                self.ast[*variable].span,
                Wording::new("only a variable can stand after `for`"),
            ));
        }
        let symbol =
            self.builtin(if dir == Dir::Up { Builtin::ForUp } else { Builtin::ForDown }, 3, span)?;
        self.push(Form::Call { symbol, count: 3 }, span);
        self.steps.extend([
            Step::Function(std::slice::from_ref(variable), body),
            Step::Read(to),
            Step::Read(from),
        ]);
        Ok(())
    }
}

//! Each form of pattern. A pattern has no term in it, so it is read in one go.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::names::bare;
use super::state::{Done, Refusal, Translator};
use crate::answer::Wording;
use crate::env::Sequence;
use crate::ml::constructs::Builtin;
use crate::ml::syntax::ast::{PatternForm, PatternId};
use crate::syntax::Span;
use crate::typing::{BinderId, Form, Pattern, SymbolId};
use crate::watch::Halt;

enum Step {
    Read(PatternId),
    /// A pattern that has no node of its own. It may be the rest of a list.
    Add(Pattern, Span, Option<Sequence>),
    /// An alternative is over. Those of its pattern began when so many names were bound.
    EndAlternative {
        start: usize,
        span: Span,
        is_first: bool,
        is_last: bool,
    },
}

/// One pattern, while it is being read.
#[derive(Default)]
struct Reading<'a> {
    steps: SmallVec<[Step; 8]>,
    /// The names so far that are in alternatives, which share their variables.
    shared: FxHashMap<&'a str, BinderId>,
    /// The names on the way to the present place, and those of each first alternative that is over.
    bound: SmallVec<[&'a str; 8]>,
    firsts: Vec<Vec<&'a str>>,
    open_alternatives: usize,
}

impl<'a> Translator<'a> {
    pub fn is_raised(&self, pattern: PatternId) -> bool {
        let is_raised = |&own: &PatternId| matches!(self.ast[own].form, PatternForm::Raised { .. });
        match &self.ast[pattern].form {
            PatternForm::Alternatives { items } => items.iter().any(is_raised),
            _ => is_raised(&pattern),
        }
    }

    pub fn misplaced_exception(&self, pattern: PatternId) -> Refusal {
        self.refuse(
            self.ast[pattern].span,
            Wording::new("`exception` can only start a case of a `match`"),
        )
    }

    /// A pattern that is the only one for its value.
    pub fn lone_pattern(&mut self, pattern: PatternId) -> Done {
        if self.is_raised(pattern) {
            return Err(self.misplaced_exception(pattern));
        }
        self.note_tags([pattern].into_iter())?;
        self.pattern(pattern)
    }

    /// Adds its subterms, and leaves its variables waiting.
    pub fn pattern(&mut self, root: PatternId) -> Done {
        let mut reading = Reading::default();
        reading.steps.push(Step::Read(root));
        while let Some(step) = reading.steps.pop() {
            match step {
                Step::Read(pattern) => {
                    let form = self.subpattern(root, pattern, &mut reading)?;
                    self.push(Form::Pattern(form), self.ast[pattern].span);
                }
                Step::Add(pattern, span, sequence) => {
                    let subterm = self.push(Form::Pattern(pattern), span);
                    self.sequences.extend(sequence.map(|own| (subterm, own)));
                }
                Step::EndAlternative { start, span, is_first, is_last } => {
                    self.end_alternative(&mut reading, start, span, [is_first, is_last])?
                }
            }
        }
        Ok(())
    }

    fn end_alternative(
        &mut self,
        reading: &mut Reading<'a>,
        start: usize,
        span: Span,
        [is_first, is_last]: [bool; 2],
    ) -> Done {
        let mut own: Vec<&str> = reading.bound.drain(start..).collect();
        own.sort_unstable();
        if let Some(twice) = own.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(
                self.refuse(span, Wording::new(format!("`{}` is bound twice here", twice[0])))
            );
        }
        if is_first {
            reading.firsts.push(own);
            return Ok(());
        }
        let first = reading.firsts.last().map_or(&[][..], Vec::as_slice);
        let lacking = |all: &[&'a str], others: &[&str]| {
            all.iter().copied().find(|name| others.binary_search(name).is_err())
        };
        if let Some(name) = lacking(first, &own).or_else(|| lacking(&own, first)) {
            return Err(self.refuse(
                span,
                Wording::new(format!("`{name}` must be bound on both sides of the `|`")),
            ));
        }
        if is_last {
            reading.firsts.pop();
            reading.open_alternatives -= 1;
            if reading.open_alternatives == 0 {
                reading.shared.clear();
            }
            reading.bound.extend(own);
        }
        Ok(())
    }

    fn variable(&mut self, at: Span, reading: &mut Reading<'a>) -> (BinderId, bool) {
        let name = bare(self.text(at));
        reading.bound.push(name);
        if let Some(&binder) = reading.shared.get(name) {
            return (binder, false);
        }
        let binder = self.binder(name, None);
        if reading.open_alternatives > 0 {
            reading.shared.insert(name, binder);
        }
        self.waiting.push((name, at, binder));
        (binder, true)
    }

    fn subpattern(
        &mut self,
        root: PatternId,
        pattern: PatternId,
        reading: &mut Reading<'a>,
    ) -> Result<Pattern, Refusal> {
        let (ast, span) = (self.ast, self.ast[pattern].span);
        let mut case = |symbol: SymbolId, parts: &[PatternId], is_whole: bool| {
            reading.steps.extend(parts.iter().rev().copied().map(Step::Read));
            Pattern::Case { symbol, count: parts.len() as u32, is_whole }
        };
        Ok(match ast[pattern].form {
            PatternForm::Any => Pattern::Any,
            PatternForm::Constant(constant) => case(self.constant(constant, span)?, &[], true),
            PatternForm::Range => case(self.builtin(Builtin::Character, 0, span)?, &[], true),
            PatternForm::Cons { head, tail } => {
                case(self.builtin(Builtin::Cons, 2, span)?, &[head, tail], true)
            }
            PatternForm::Tuple { ref items } => {
                case(self.builtin(Builtin::Tuple, items.len(), span)?, items, true)
            }
            PatternForm::Tag { argument, .. } => case(
                *self.tags.get(&pattern).ok_or_else(|| self.call.halted(Halt::Fault))?,
                argument.as_slice(),
                true,
            ),
            PatternForm::Record { ref fields } => {
                let parts: Vec<PatternId> = fields.iter().map(|field| field.value).collect();
                case(self.record_pattern(fields, span)?, &parts, false)
            }
            PatternForm::Raised { inner } => {
                let is_outermost = |items: &[PatternId]| items.contains(&pattern);
                if pattern != root
                    && !matches!(&ast[root].form, PatternForm::Alternatives { items } if is_outermost(items))
                {
                    return Err(self.misplaced_exception(pattern));
                }
                case(self.builtin(Builtin::Raised, 1, span)?, &[inner], false)
            }
            PatternForm::Case { name, ref argument } => {
                self.case_pattern(name, argument.as_slice(), span, reading)?
            }
            PatternForm::List { ref items } => self.list_pattern(items, span, reading)?,
            PatternForm::Variable(name) => {
                let (binder, is_first) = self.variable(name, reading);
                Pattern::Variable { binder, is_first }
            }
            PatternForm::Alias { inner, name } => {
                let (binder, is_first) = self.variable(name, reading);
                reading.steps.push(Step::Read(inner));
                Pattern::Alias { binder, is_first }
            }
            PatternForm::Stated { inner, ty } => {
                reading.steps.push(Step::Read(inner));
                Pattern::Annotated(self.scope.ty(ty)?)
            }
            PatternForm::Alternatives { ref items } => {
                reading.open_alternatives += 1;
                for (at, &item) in items.iter().enumerate().rev() {
                    let (start, is_last) = (reading.bound.len(), at + 1 == items.len());
                    let end = Step::EndAlternative {
                        start,
                        span: ast[item].span,
                        is_first: at == 0,
                        is_last,
                    };
                    reading.steps.extend([end, Step::Read(item)]);
                }
                Pattern::Alternatives { count: items.len() as u32 }
            }
        })
    }

    /// One `_` stands for any number of arguments.
    fn case_pattern(
        &mut self,
        name: Span,
        argument: &'a [PatternId],
        span: Span,
        reading: &mut Reading<'a>,
    ) -> Result<Pattern, Refusal> {
        let written = argument.first().map(|&own| &self.ast[own]);
        let parts = match written.map(|own| &own.form) {
            Some(PatternForm::Tuple { items }) => items,
            _ => argument,
        };
        let (symbol, count) = self.constructor(name, parts.len())?;
        let parts = if count == 1 { argument } else { parts };
        match written {
            Some(any) if matches!(any.form, PatternForm::Any) => {
                reading.steps.extend((0..count).map(|_| Step::Add(Pattern::Any, any.span, None)))
            }
            _ if parts.len() == count => {
                reading.steps.extend(parts.iter().rev().copied().map(Step::Read))
            }
            _ => return Err(self.wrong_count(name, [count, parts.len()], span)),
        }
        Ok(Pattern::Case { symbol, count: count as u32, is_whole: true })
    }

    /// `[p; q]` is `p :: q :: []`.
    fn list_pattern(
        &mut self,
        items: &[PatternId],
        span: Span,
        reading: &mut Reading<'a>,
    ) -> Result<Pattern, Refusal> {
        let cons = Pattern::Case {
            symbol: self.builtin(Builtin::Cons, 2, span)?,
            count: 2,
            is_whole: true,
        };
        let nil = Pattern::Case {
            symbol: self.builtin(Builtin::Nil, 0, span)?,
            count: 0,
            is_whole: true,
        };
        reading.steps.push(Step::Add(
            nil,
            Span { start: span.end - 1, ..span },
            Some(Sequence::RestOfList),
        ));
        for (at, &item) in items.iter().enumerate().rev() {
            reading.steps.push(Step::Read(item));
            if at > 0 {
                reading.steps.push(Step::Add(
                    cons,
                    Span { start: self.ast[item].span.start, ..span },
                    Some(Sequence::RestOfList),
                ));
            }
        }
        Ok(cons)
    }
}

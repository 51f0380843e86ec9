//! Tags, in terms and in patterns.
//!
//! A *position* is a place in the matched value, such as the second component of its head. A tag in a pattern
//! admits any other tag, and only fixes the type of its own argument. But if no case has a default for a
//! position, the first tag there also says that only the tags of that position are admitted.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::state::{Done, Refusal, Translator};
use crate::answer::Wording;
use crate::ml::constructs::Builtin;
use crate::ml::syntax::ast::{PatternForm, PatternId, TermId};
use crate::syntax::Span;
use crate::types::{Ty, Types};
use crate::typing::{Name, Signature};
use crate::watch::Halt;

#[derive(Default)]
struct Position<'a> {
    parent: Option<usize>,
    has_default: bool,
    /// How many patterns reach it, and how many of those are records.
    visits: usize,
    records: usize,
    is_field: bool,
    /// Each tag by its name and whether it has an argument, with the patterns that have it here.
    tags: IndexMap<(&'a str, bool), Vec<PatternId>, FxBuildHasher>,
}

#[derive(Default)]
struct Positions<'a> {
    all: Vec<Position<'a>>,
    /// By the position around it, the constructor or label there, and the number of the argument.
    inner: FxHashMap<(usize, &'a str, usize), usize>,
}

impl<'a> Positions<'a> {
    fn part(&mut self, parent: usize, name: &'a str, at: usize) -> usize {
        let part = *self.inner.entry((parent, name, at)).or_insert(self.all.len());
        if part == self.all.len() {
            self.all.push(Position { parent: Some(parent), ..Position::default() });
        }
        self.all[part].visits += 1;
        part
    }
}

impl<'a> Translator<'a> {
    /// From the argument of the first of `tags` to the type that has them all.
    fn tag_signature(
        &mut self,
        tags: &[(Span, bool)],
        is_open: bool,
    ) -> Result<Arc<Signature>, Refusal> {
        let (mut types, mut cases): (Types, Vec<Ty>) = Default::default();
        for &(name, has_argument) in tags {
            cases.push(types.pattern(self.scope.tag(name, has_argument)?, has_argument.into()));
        }
        let tagged = self
            .scope
            .alphabet()
            .tagged(&mut types, &cases, is_open)
            .ok_or_else(|| self.call.halted(Halt::Fault))?;
        Ok(Signature::extract(&types, types.args(cases[0]), tagged, &[]).into())
    }

    pub fn tagged(&mut self, name: Span, args: &[TermId], span: Span) -> Done {
        if args.len() > 1 {
            return Err(self
                .refuse(span, Wording::new("a tag takes at most one term, which may be a tuple")));
        }
        let signature = self.tag_signature(&[(name, !args.is_empty())], false)?;
        let symbol = self.supply(
            Builtin::Tag.about([self.text(name).into()].into(), vec![0]),
            vec![signature].into(),
        );
        self.call_of(symbol, args, span);
        Ok(())
    }

    fn positions(&self, roots: impl DoubleEndedIterator<Item = PatternId>) -> Vec<Position<'a>> {
        let mut positions = Positions::default();
        positions.all.push(Position::default());
        let mut stack: Vec<(PatternId, usize)> = roots.rev().map(|root| (root, 0)).collect();
        while let Some((pattern, here)) = stack.pop() {
            let first = stack.len();
            let mut inside = |name: &'a str, parts: &[PatternId]| {
                stack.extend(
                    parts
                        .iter()
                        .enumerate()
                        .map(|(at, &part)| (part, positions.part(here, name, at))),
                )
            };
            match self.ast[pattern].form {
                PatternForm::Any | PatternForm::Variable(_) => {
                    positions.all[here].has_default = true
                }
                PatternForm::Constant(_) | PatternForm::Range => {}
                PatternForm::Case { name, argument } => {
                    inside(self.text(name), argument.as_slice())
                }
                PatternForm::Cons { head, tail } => inside("::", &[head, tail]),
                PatternForm::Tuple { ref items } => inside(",", items),
                PatternForm::Raised { inner } => inside("exception", &[inner]),
                PatternForm::Alias { inner, .. } | PatternForm::Stated { inner, .. } => {
                    stack.push((inner, here))
                }
                PatternForm::Alternatives { ref items } => {
                    stack.extend(items.iter().map(|&item| (item, here)))
                }
                PatternForm::Tag { name, argument } => {
                    inside(self.text(name), argument.as_slice());
                    positions.all[here]
                        .tags
                        .entry((self.text(name), argument.is_some()))
                        .or_default()
                        .push(pattern);
                }
                PatternForm::List { ref items } => {
                    let mut rest = here;
                    for &item in items {
                        stack.push((item, positions.part(rest, "::", 0)));
                        rest = positions.part(rest, "::", 1);
                    }
                }
                PatternForm::Record { ref fields } => {
                    positions.all[here].records += 1;
                    for field in fields {
                        let part = positions.part(here, self.text(field.label), 0);
                        positions.all[part].is_field = true;
                        stack.push((field.value, part));
                    }
                }
            }
            stack[first..].reverse();
        }
        // A default covers all that is inside it, and a record has one for each field that it leaves out.
        let mut all = positions.all;
        for at in 0..all.len() {
            if let Some(parent) = all[at].parent {
                all[at].has_default |= all[parent].has_default
                    || all[at].is_field && all[at].visits < all[parent].records;
            }
        }
        all
    }

    /// Gives a symbol to each tag in the patterns of one match.
    pub fn note_tags(&mut self, roots: impl DoubleEndedIterator<Item = PatternId>) -> Done {
        if !self.ast.has_tag_patterns {
            return Ok(());
        }
        for position in self.positions(roots) {
            let labels: Arc<[Name]> = position.tags.keys().map(|&(name, _)| name.into()).collect();
            let mut written: Vec<(Span, bool)> = Vec::new();
            for patterns in position.tags.values() {
                if let PatternForm::Tag { name, argument } = self.ast[patterns[0]].form {
                    written.push((name, argument.is_some()));
                }
            }
            let builtin = if position.has_default { Builtin::Tag } else { Builtin::OnlyTag };
            for (at, patterns) in position.tags.values().enumerate() {
                let own = &written[at..=at];
                let taking = match at == 0 && !position.has_default {
                    true => self.tag_signature(&written, false)?,
                    false => self.tag_signature(own, true)?,
                };
                let signatures = vec![taking, self.tag_signature(own, false)?].into();
                let symbol = self.supply(builtin.about(labels.clone(), vec![at]), signatures);
                self.tags.extend(patterns.iter().map(|&pattern| (pattern, symbol)));
            }
        }
        Ok(())
    }
}

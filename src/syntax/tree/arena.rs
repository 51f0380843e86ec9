//! The types and the terms of one command. They refer to their parts by number, so that no walk over
//! them, and no drop of them, recurses.

use std::ops::Index;

use index_vec::IndexVec;

use super::terms::{TermForm, TermId, TermNode};
use super::types::{TypeForm, TypeId, TypeNode};
use crate::syntax::source::{Brackets, Spelling};
use crate::syntax::token::Span;

/// Each node comes after its parts.
#[derive(Debug, Default)]
pub struct Tree {
    pub types: IndexVec<TypeId, TypeNode>,
    pub terms: IndexVec<TermId, TermNode>,
    pub spelling: Spelling,
    /// The terms and phrases of another notation, which only that can read.
    pub foreign: Option<Box<dyn std::any::Any + Send + Sync>>,
}

/// The start of a list, with room for the length that most have.
pub fn list_of<T>(first: T) -> Vec<T> {
    let mut list = Vec::with_capacity(4);
    list.push(first);
    list
}

impl Tree {
    pub fn add_type(&mut self, span: Span, form: TypeForm) -> TypeId {
        match form {
            TypeForm::Tuple { .. } => self.spelling.has_tuples = true,
            TypeForm::Named { brackets, .. } => {
                self.spelling.brackets = self.spelling.brackets.max(brackets)
            }
            _ => {}
        }
        let first = form.first_part().map_or(self.types.next_idx(), |part| self.types[part].first);
        self.types.push(TypeNode { span, form, first })
    }

    #[inline]
    pub fn add_term(&mut self, span: Span, form: TermForm) -> TermId {
        self.spelling.has_tuples |= matches!(form, TermForm::Tuple { .. });
        self.terms.push(TermNode { span, form })
    }

    /// For a comparison whose `left` side is another.
    pub fn add_chained(&mut self, left: TermId, right: TermId) -> TermId {
        let sign = match self[left].form {
            TermForm::Binary { sign, .. } | TermForm::Chained { sign } => sign,
            _ => self[left].span,
        };
        self.add_term(self[left].span.to(self[right].span), TermForm::Chained { sign })
    }

    /// The first of the nodes of `ty`, and all of them, each after its parts.
    pub fn nodes(&self, ty: TypeId) -> (TypeId, &[TypeNode]) {
        let first = self[ty].first;
        (first, &self.types.raw[first.index()..=ty.index()])
    }

    /// Whether it has only the forms of the paper, with functions and `let`.
    pub fn is_plain(&self) -> bool {
        let is_plain_type = |node: &TypeNode| match node.form {
            TypeForm::Named { brackets, .. } => brackets != Brackets::Angled,
            TypeForm::Parameter | TypeForm::Arrow { .. } | TypeForm::Group { .. } => true,
            _ => false,
        };
        let is_plain_term = |node: &TermNode| match &node.form {
            TermForm::Name | TermForm::Group { .. } | TermForm::Annotated { .. } => true,
            TermForm::Arrow { .. } | TermForm::Apply { .. } => true,
            TermForm::Call { args, .. } => !args.is_empty(),
            TermForm::Let { is_recursive, .. } => !is_recursive,
            _ => false,
        };
        self.types.iter().all(is_plain_type) && self.terms.iter().all(is_plain_term)
    }

    /// Roughly the memory in use.
    pub fn bytes(&self) -> usize {
        2 * (size_of_val(&self.types.raw[..]) + size_of_val(&self.terms.raw[..]))
    }
}

impl Index<TypeId> for Tree {
    type Output = TypeNode;

    fn index(&self, ty: TypeId) -> &TypeNode {
        &self.types[ty]
    }
}

impl Index<TermId> for Tree {
    type Output = TermNode;

    fn index(&self, term: TermId) -> &TermNode {
        &self.terms[term]
    }
}

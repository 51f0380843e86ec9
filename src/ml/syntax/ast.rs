//! Phrases, terms and patterns as they are written. Parts are referred to by number, so nothing recurses.

use std::ops::Index;

use index_vec::IndexVec;

use super::token::Level;
use crate::syntax::Span;
use crate::syntax::tree::{Field, Signature, TypeId};
use crate::types::Dir;

index_vec::define_index_type! { pub struct TermId = u32; }
index_vec::define_index_type! { pub struct PatternId = u32; }

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Constant {
    Integer,
    Float,
    Character,
    Text,
    True,
    False,
    Unit,
    Nil,
}

pub struct Case {
    pub pattern: PatternId,
    pub guard: Option<TermId>,
    pub body: TermId,
}

pub struct Binding {
    pub pattern: PatternId,
    pub value: TermId,
}

/// What one `let` binds, with all its `and`s.
pub struct Group {
    pub is_recursive: bool,
    pub bindings: Vec<Binding>,
}

pub enum Form {
    Constant(Constant),
    Name(Span),
    /// A constructor or a tag. With an argument, it is the callee of an application.
    Case(Span),
    Tag(Span),
    Apply {
        callee: TermId,
        args: Vec<TermId>,
    },
    Prefix {
        sign: Span,
        operand: TermId,
    },
    Negation {
        sign: Span,
        operand: TermId,
    },
    Infix {
        left: TermId,
        sign: Span,
        right: TermId,
    },
    Cons {
        head: TermId,
        tail: TermId,
    },
    /// With the commas between its items.
    Tuple {
        items: Vec<TermId>,
        commas: Vec<Span>,
    },
    List {
        items: Vec<TermId>,
    },
    Record {
        base: Option<TermId>,
        fields: Vec<Field<TermId>>,
    },
    Field {
        record: TermId,
        label: Span,
    },
    Component {
        tuple: TermId,
        place: Span,
    },
    Index {
        text: TermId,
        index: TermId,
    },
    /// It `is_named` in `let f x = t`, where it has no `fun`.
    Function {
        variables: Vec<PatternId>,
        body: TermId,
        is_named: bool,
    },
    Cases {
        cases: Vec<Case>,
    },
    Match {
        matched: TermId,
        cases: Vec<Case>,
    },
    Try {
        body: TermId,
        cases: Vec<Case>,
    },
    Let {
        group: Group,
        body: TermId,
    },
    If {
        condition: TermId,
        consequent: TermId,
        alternative: Option<TermId>,
    },
    Sequence {
        first: TermId,
        second: TermId,
    },
    While {
        condition: TermId,
        body: TermId,
    },
    For {
        variable: PatternId,
        from: TermId,
        dir: Dir,
        to: TermId,
        body: TermId,
    },
    Assert {
        claim: TermId,
    },
    Stated {
        term: TermId,
        ty: TypeId,
    },
}

pub struct Term {
    /// With any brackets around it.
    pub span: Span,
    pub form: Form,
    pub is_enclosed: bool,
}

pub enum PatternForm {
    Any,
    Variable(Span),
    Constant(Constant),
    Range,
    Case {
        name: Span,
        argument: Option<PatternId>,
    },
    Tag {
        name: Span,
        argument: Option<PatternId>,
    },
    Cons {
        head: PatternId,
        tail: PatternId,
    },
    List {
        items: Vec<PatternId>,
    },
    Tuple {
        items: Vec<PatternId>,
    },
    Record {
        fields: Vec<Field<PatternId>>,
    },
    Alternatives {
        items: Vec<PatternId>,
    },
    Alias {
        inner: PatternId,
        name: Span,
    },
    Stated {
        inner: PatternId,
        ty: TypeId,
    },
    /// `exception p`.
    Raised {
        inner: PatternId,
    },
}

pub struct Pattern {
    pub span: Span,
    pub form: PatternForm,
}

/// A piece of a row of operators.
pub enum Item {
    Operand(TermId),
    Infix(Level, Span),
    Negation(Span),
}

/// The same in a pattern, where each operator has its right side with it.
pub enum PatternItem {
    First(PatternId),
    Or(PatternId),
    Comma(PatternId),
    Cons(PatternId),
    As(Span),
}

pub struct CaseDeclaration {
    pub name: Span,
    pub args: Vec<TypeId>,
}

pub enum TypeBody {
    /// An alias, a record, or a single case with no argument.
    Type(TypeId),
    Cases(Vec<CaseDeclaration>),
}

pub struct TypeDeclaration {
    pub parameters: Vec<Span>,
    pub name: Span,
    pub body: Option<TypeBody>,
}

pub enum Phrase {
    Values(Group),
    Types(Vec<TypeDeclaration>),
    Exception(CaseDeclaration),
    Val { name: Span, signature: Box<Signature> },
}

/// Each term comes after its parts.
#[derive(Default)]
pub struct Ast {
    pub terms: IndexVec<TermId, Term>,
    pub patterns: IndexVec<PatternId, Pattern>,
    pub phrase: Option<Phrase>,
    pub has_tag_patterns: bool,
}

impl Ast {
    pub fn add(&mut self, span: Span, form: Form) -> TermId {
        self.terms.push(Term { span, form, is_enclosed: false })
    }

    pub fn add_pattern(&mut self, span: Span, form: PatternForm) -> PatternId {
        self.has_tag_patterns |= matches!(form, PatternForm::Tag { .. });
        self.patterns.push(Pattern { span, form })
    }

    pub fn enclose(&mut self, term: TermId, span: Span) -> TermId {
        (self.terms[term].span, self.terms[term].is_enclosed) = (span, true);
        term
    }

    pub fn enclose_pattern(&mut self, pattern: PatternId, span: Span) -> PatternId {
        self.patterns[pattern].span = span;
        pattern
    }

    /// `term` under a type that is written somewhere else, if there is one.
    pub fn stated(&mut self, term: TermId, ty: Option<TypeId>) -> TermId {
        ty.map_or(term, |ty| self.add(self[term].span, Form::Stated { term, ty }))
    }

    /// `f x y = t`.
    pub fn named_function(
        &mut self,
        name: Span,
        variables: Vec<PatternId>,
        body: TermId,
    ) -> Binding {
        let span = self[variables[0]].span.to(self[body].span);
        Binding {
            pattern: self.add_pattern(name, PatternForm::Variable(name)),
            value: self.add(span, Form::Function { variables, body, is_named: true }),
        }
    }

    /// A `def` of a function may call itself, as in the paper's notation.
    pub fn definition(&self, binding: Binding) -> Group {
        Group {
            is_recursive: matches!(self[binding.value].form, Form::Function { .. }),
            bindings: vec![binding],
        }
    }
}

impl Index<TermId> for Ast {
    type Output = Term;

    fn index(&self, term: TermId) -> &Term {
        &self.terms[term]
    }
}

impl Index<PatternId> for Ast {
    type Output = Pattern;

    fn index(&self, pattern: PatternId) -> &Pattern {
        &self.patterns[pattern]
    }
}

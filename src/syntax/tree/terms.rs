//! Terms as they are written.
//!
//! The parser cannot tell a list of variables from a term until it sees what follows. So the `head` of an
//! arrow, a `let` or a `def` is a term here, and is refused later if it has more than variables in it.

use super::types::{Field, TypeId};
use crate::syntax::token::Span;

index_vec::define_index_type! { pub struct TermId = u32; }

#[derive(Debug)]
pub enum TermForm {
    /// A type parameter, which is a slip here.
    Parameter,
    /// A variable, a constant or a numeral.
    Name,
    /// `"text"`.
    Text,
    /// `'c'`.
    Character,
    /// `f(t, u)` or `f()`.
    Call {
        name: Span,
        args: Vec<TermId>,
    },
    /// The same for a function that is no mere name.
    Apply {
        callee: TermId,
        args: Vec<TermId>,
    },
    /// `(t)`.
    Group {
        inner: TermId,
    },
    /// `(t, u)` or `()`.
    Tuple {
        items: Vec<TermId>,
    },
    List {
        items: Vec<TermId>,
    },
    Record {
        fields: Vec<Field<TermId>>,
    },
    /// `t : τ`, inside brackets.
    Annotated {
        term: TermId,
        ty: TypeId,
    },
    /// A type before what has it: the variable `τ x`, or the `τ = t` of a `let`.
    Typed {
        ty: TypeId,
        term: TermId,
    },
    /// `fun(x) -> t`, `x -> t` or `(x, y) -> t`.
    Arrow {
        head: TermId,
        body: TermId,
    },
    Lambda {
        variables: Vec<TermId>,
        body: TermId,
    },
    Let {
        is_recursive: bool,
        head: TermId,
        value: TermId,
        body: TermId,
    },
    If {
        condition: TermId,
        consequent: TermId,
        alternative: TermId,
    },
    Prefix {
        sign: Span,
        operand: TermId,
    },
    Binary {
        left: TermId,
        sign: Span,
        right: TermId,
    },
    /// `a < b < c`, which is refused at its first sign.
    Chained {
        sign: Span,
    },
    /// `t.name` or `t.<τ>name`.
    Member {
        receiver: TermId,
        type_args: Vec<TypeId>,
        name: Span,
    },
    /// `t::name`.
    Reference {
        owner: TermId,
        name: Span,
    },
    New {
        class: TypeId,
        args: Vec<TermId>,
    },
    /// The term with this number in the tree of another notation.
    Foreign {
        number: usize,
    },
}

impl TermForm {
    pub fn in_brackets(items: Vec<TermId>) -> Self {
        match items[..] {
            [inner] => Self::Group { inner },
            _ => Self::Tuple { items },
        }
    }
}

#[derive(Debug)]
pub struct TermNode {
    pub span: Span,
    pub form: TermForm,
}

impl TermNode {
    pub fn is_name(&self) -> bool {
        matches!(self.form, TermForm::Name)
    }

    /// The name and the variables of `f` or `f(x, y)`, as the head of a definition has them.
    pub fn as_head(&self) -> Option<(Span, &[TermId])> {
        match &self.form {
            TermForm::Name => Some((self.span, &[])),
            TermForm::Call { name, args } if !args.is_empty() => Some((*name, args)),
            _ => None,
        }
    }
}

//! Types as they are written.

use crate::syntax::source::Brackets;
use crate::syntax::token::Span;
use crate::types::Dir;

index_vec::define_index_type! { pub struct TypeId = u32; }

/// A label with its type, or with its term.
#[derive(Clone, Copy, Debug)]
pub struct Field<T> {
    pub label: Span,
    pub value: T,
}

/// `extends τ` if `dir` is `Up`, and else `super τ`.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub dir: Dir,
    pub ty: TypeId,
}

#[derive(Debug)]
pub enum TypeForm {
    Parameter,
    /// `K`, `K(σ, τ)` or `K<σ, τ>`.
    Named {
        name: Span,
        args: Vec<TypeId>,
        brackets: Brackets,
    },
    Arrow {
        argument: TypeId,
        result: TypeId,
    },
    /// `(τ)`.
    Group {
        inner: TypeId,
    },
    /// `(σ * τ)`.
    Tuple {
        factors: Vec<TypeId>,
    },
    Record {
        fields: Vec<Field<TypeId>>,
    },
    /// `σ * τ`, in a notation whose tuples do not nest.
    Product {
        factors: Vec<TypeId>,
    },
    /// If it `is_open`, any other tag is admitted too.
    Tags {
        cases: Vec<Field<Option<TypeId>>>,
        is_open: bool,
    },
    /// `_`, a parameter of its own.
    Anonymous,
    /// `τ[]`.
    Array {
        element: TypeId,
    },
    Wildcard {
        bounds: Vec<Bound>,
    },
}

impl TypeForm {
    pub(super) fn first_part(&self) -> Option<TypeId> {
        match self {
            Self::Parameter | Self::Anonymous => None,
            Self::Tags { cases, .. } => cases.iter().find_map(|case| case.value),
            Self::Named { args: parts, .. }
            | Self::Tuple { factors: parts }
            | Self::Product { factors: parts } => parts.first().copied(),
            Self::Arrow { argument: part, .. }
            | Self::Group { inner: part }
            | Self::Array { element: part } => Some(*part),
            Self::Record { fields } => fields.first().map(|field| field.value),
            Self::Wildcard { bounds } => bounds.first().map(|bound| bound.ty),
        }
    }
}

#[derive(Debug)]
pub struct TypeNode {
    pub span: Span,
    pub form: TypeForm,
    /// Its parts at every depth are the nodes from this one up to itself.
    pub(super) first: TypeId,
}

impl TypeNode {
    /// Its name and its arguments, if it starts with a name.
    pub fn named(&self) -> Option<(Span, &[TypeId])> {
        match &self.form {
            TypeForm::Named { name, args, .. } => Some((*name, args)),
            _ => None,
        }
    }

    /// Its name if it has one, and else the whole of it.
    pub fn head(&self) -> Span {
        self.named().map_or(self.span, |(name, _)| name)
    }

    pub fn is_bare_name(&self) -> bool {
        matches!(self.form, TypeForm::Named { brackets: Brackets::Unstated, .. })
    }

    pub fn is_angled(&self) -> bool {
        matches!(self.form, TypeForm::Named { brackets: Brackets::Angled, .. })
    }

    pub fn is_parameter(&self) -> bool {
        matches!(self.form, TypeForm::Parameter)
    }

    pub fn is_arrow(&self) -> bool {
        matches!(self.form, TypeForm::Arrow { .. })
    }
}

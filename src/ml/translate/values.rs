//! Which terms count as values for the value restriction: those that cannot make a reference that outlives them.

use index_vec::IndexVec;

use crate::env::Env;
use crate::ml::syntax::ast::{Ast, Case, Form, TermId};
use crate::query::Call;

/// The label that stands for the cell of a `ref`, unless a declared record has it.
pub fn is_cell(env: &Env, label: &str) -> bool {
    label == "contents"
        && env.notation.as_ref().is_none_or(|own| own.records_with(label).is_empty())
}

pub fn values(env: &Env, call: &Call, ast: &Ast) -> IndexVec<TermId, bool> {
    let mut values: IndexVec<TermId, bool> = IndexVec::with_capacity(ast.terms.len());
    for term in &ast.terms {
        let all = |parts: &[TermId]| parts.iter().all(|&part| values[part]);
        let is_case = |case: &Case| values[case.body] && all(case.guard.as_slice());
        values.push(match &term.form {
            Form::Constant(_) | Form::Name(_) | Form::Case(_) | Form::Tag(_) => true,
            Form::Function { .. } | Form::Cases { .. } => true,
            Form::Apply { callee, args } => {
                matches!(ast[*callee].form, Form::Case(_) | Form::Tag(_)) && all(args)
            }
            Form::Cons { head, tail } => all(&[*head, *tail]),
            Form::Tuple { items, .. } | Form::List { items } => all(items),
            Form::Record { base, fields } => {
                all(base.as_slice())
                    && fields
                        .iter()
                        .all(|field| values[field.value] && !is_cell(env, call.text(field.label)))
            }
            Form::Field { record: part, .. }
            | Form::Component { tuple: part, .. }
            | Form::Stated { term: part, .. }
            | Form::Assert { claim: part }
            | Form::Sequence { second: part, .. } => values[*part],
            Form::If { consequent, alternative, .. } => {
                values[*consequent] && all(alternative.as_slice())
            }
            Form::Let { group, body } => {
                values[*body] && group.bindings.iter().all(|binding| values[binding.value])
            }
            Form::Match { matched, cases } => values[*matched] && cases.iter().all(is_case),
            _ => false,
        });
    }
    values
}

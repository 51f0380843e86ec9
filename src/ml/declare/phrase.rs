//! One phrase, at the prompt or in a file.

use super::types::{declare_exception, declare_types};
use super::values::define;
pub use super::values::{Fate, Made, Setting};
use crate::answer::{Detail, Error, Signature};
use crate::env::{Edit, Entry, Env, Role};
use crate::ml::idiom::spelled;
use crate::ml::syntax::ast::Phrase;
use crate::ml::translate::claim::symbol_at;
use crate::ml::translate::state::Refusal;
use crate::query::{self, Call, Change, read_signature};
use crate::syntax::Span;
use crate::syntax::tree;
use crate::typing::{Name, Symbol};

/// It hides any earlier name, and waits for a `let`.
fn declare_value(
    change: &mut Change,
    name: Span,
    signature: &tree::Signature,
) -> Result<Symbol, Error> {
    let signatures = read_signature(change, signature)?.alone();
    let symbol = change.env.next_version(symbol_at(change.call, name));
    let entry = Entry { age: change.env.next_age(), role: Role::Sig, signatures, body: None };
    change.edit(Edit::symbol(symbol.clone(), Some(entry)));
    Ok(symbol)
}

/// The edits that take it back go to `inverse`, even if it fails after some of them.
pub fn declare(
    env: &mut Env,
    call: &Call,
    phrase: &Phrase,
    setting: &mut Setting,
    inverse: &mut Vec<Edit>,
) -> Result<Fate, Refusal> {
    let has_labels = call.tree.types.iter().any(|node| {
        matches!(node.form, tree::TypeForm::Record { .. } | tree::TypeForm::Tags { .. })
    });
    let mut made = Made::default();
    inverse.extend(match phrase {
        Phrase::Values(group) => return define(env, call, group, setting, inverse),
        Phrase::Types(all) => {
            super::weak::change(env, call, has_labels, |change| declare_types(change, all))?
        }
        Phrase::Exception(case) => {
            super::weak::change(env, call, has_labels, |change| declare_exception(change, case))?
        }
        Phrase::Val { name, signature } => super::weak::change(env, call, has_labels, |change| {
            made.names.push(declare_value(change, *name, signature)?);
            Ok(())
        })?,
    });
    Ok(Fate::Made(made))
}

/// Each of `names` with each of its types.
pub fn values<'a>(
    env: &Env,
    names: impl Iterator<Item = &'a Symbol>,
    detail: Detail,
) -> Vec<(Name, Signature)> {
    let mut values = Vec::new();
    for (symbol, entry) in names.filter_map(|name| env.get_with_symbol(name)) {
        let name: Name = if let Symbol::Named(name) = symbol.first() {
            name.clone()
        } else {
            spelled(symbol).into()
        };
        values.extend(
            entry
                .signatures
                .iter()
                .map(|own| (name.clone(), query::signature(&env.alphabet, own, detail))),
        );
    }
    values
}

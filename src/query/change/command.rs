//! Which function makes each change.

use super::alias::{declare_alias, drop_alias};
use super::declare::{declare_ends, declare_types};
use super::drop::{drop_facts, drop_symbol, drop_types};
use super::order::order;
use super::rename::rename;
use super::run::{Change, Made};
use super::symbols::{declare_literal, declare_symbols, drop_literal, drop_overload, overload};
use crate::answer::Error;
use crate::env::{Edit, Env, Role};
use crate::query::call::Call;
use crate::syntax::tree::{self, Sort};

pub fn change(env: &mut Env, call: &Call, command: &tree::Change) -> Result<Made, Error> {
    Change::run(env, call, |change| {
        let is_drop =
            matches!(command, tree::Change::DropOrder(_) | tree::Change::DropOverload { .. });
        if !is_drop && let Some(arrow) = call.tree.types.iter().find(|node| node.is_arrow()) {
            change.declare_function(arrow.span)?;
        }
        match command {
            tree::Change::Type(items) => {
                declare_types(change, items).and_then(|()| declare_ends(change))
            }
            tree::Change::Order(chains) => {
                order(change, chains).and_then(|()| declare_ends(change))
            }
            tree::Change::Overload { names, signature } => overload(change, names, signature),
            tree::Change::DropOverload { name, signature } => {
                drop_overload(change, *name, signature)
            }
            tree::Change::Literal { kind, ty } => declare_literal(change, *kind, *ty),
            tree::Change::DropLiteral(kind) => drop_literal(change, *kind),
            tree::Change::Alias { head, body } => declare_alias(change, *head, *body),
            tree::Change::DropAliases(names) => {
                names.iter().try_for_each(|&name| drop_alias(change, name))
            }
            tree::Change::Sig { names, signature } => {
                declare_symbols(change, Role::Sig, names, signature)
            }
            tree::Change::Var { names, ty } => declare_symbols(
                change,
                Role::Var,
                names,
                &tree::Signature { args: Vec::new(), result: *ty, bounds: Vec::new() },
            ),
            tree::Change::Drop { sort: Sort::Type, names } => drop_types(change, names),
            tree::Change::Drop { sort, names } => {
                names.iter().try_for_each(|&name| drop_symbol(change, *sort, name))
            }
            tree::Change::DropOrder(facts) => drop_facts(change, facts),
            tree::Change::Rename { kind, old, new } => rename(change, *kind, *old, *new),
            tree::Change::Reset => {
                change.edit(Edit::Everything(Box::default()));
                Ok(())
            }
        }
    })
}

//! Which function makes each change.

use super::declare::{declare_symbols, declare_types};
use super::drop::{drop_facts, drop_symbol, drop_types};
use super::order::order;
use super::rename::rename;
use super::run::{Change, Made};
use crate::answer::Error;
use crate::env::{Edit, Env, Role};
use crate::query::call::Call;
use crate::syntax::tree::{self, Sort};

pub fn change(env: &mut Env, call: &Call, command: &tree::Change) -> Result<Made, Error> {
    Change::run(env, call, |change| {
        if let Some(arrow) =
            call.tree.arrow().filter(|_| !matches!(command, tree::Change::DropOrder(_)))
        {
            change.declare_function(arrow)?;
        }
        match command {
            tree::Change::Type(items) => declare_types(change, items),
            tree::Change::Order(chains) => order(change, chains),
            tree::Change::Sig(names, signature) => {
                declare_symbols(change, Role::Sig, names, signature)
            }
            tree::Change::Var(names, ty) => declare_symbols(
                change,
                Role::Var,
                names,
                &tree::Signature { args: Vec::new(), result: *ty, bounds: Vec::new() },
            ),
            tree::Change::Drop(Sort::Type, names) => drop_types(change, names),
            tree::Change::Drop(sort, names) => {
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

//! The operators that programs have declared, as declarations of the session.
//!
//! Each is a symbol such as `"op(700, xfx, ===)"`. So it is undone, reloaded and saved like any other.

use rustc_hash::FxHashSet;

use super::declare::replace_signatures;
use super::names::symbol;
use super::read::Dialect;
use super::universe::Basics;
use crate::answer::Error;
use crate::env::Env;
use crate::query::Change;
use crate::types::Types;
use crate::typing::{Name, Signature};

fn declared(env: &Env) -> Vec<Name> {
    let names = env.entries().map(|(name, _)| name);
    let mut found: Vec<Name> = names.filter(|name| name.starts_with("\"op(")).cloned().collect();
    found.sort_unstable();
    found
}

/// The standard syntax, with the session's operators.
pub fn dialect(env: &Env) -> Dialect {
    let mut dialect = Dialect::default();
    for quoted in declared(env) {
        let text: String = serde_json::from_str(&quoted).unwrap_or_default();
        let inner = text.strip_prefix("op(").and_then(|rest| rest.strip_suffix(')'));
        let parts: Vec<&str> = inner.unwrap_or_default().splitn(3, ',').map(str::trim).collect();
        if let [priority, kind, name] = parts[..]
            && let Ok(priority) = priority.parse()
        {
            dialect.declare(priority, kind, name);
        }
    }
    dialect
}

/// Makes the session's operators those of `dialect`.
pub fn store(change: &mut Change, basics: Basics, dialect: &Dialect) -> Result<(), Error> {
    let mut types = Types::default();
    let goal = types.app(basics.goal, &[]);
    let signatures = Signature::extract(&types, &[], goal, &[]).alone();
    let mut outdated: FxHashSet<Name> = declared(change.env).into_iter().collect();
    for (name, priority, kind) in dialect.changes() {
        change.spend(1)?;
        let text = format!("op({priority}, {kind}, {name})");
        if !outdated.remove(&*symbol(&text)) {
            replace_signatures(change, &text, &signatures, |_| true)?;
        }
    }
    for name in outdated {
        change.set_entry(name, None);
    }
    Ok(())
}

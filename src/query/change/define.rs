//! `def`.

use std::sync::Arc;

use super::run::Change;
use crate::answer::{Answer, Body, Detail, Error, Remark, Verdict};
use crate::env::{Edit, Entry, Env, Role};
use crate::query::call::Call;
use crate::query::decide::{failed, reduce, unknown};
use crate::query::last::{Finding, Last};
use crate::query::present::printer::{self, Printer};
use crate::query::read::term;
use crate::solve::Outcome;
use crate::syntax::tree::Expr;

/// Also returns the edits that take the definition back, if it was made.
pub fn define(
    env: &mut Env,
    call: &Call,
    head: Expr,
    body: Expr,
) -> Result<(Answer, Option<Last>, Vec<Edit>), Error> {
    let (name, stated) = term::definition(env, call, head, body)?;
    let body = stated.claim.body.clone();
    let mut query = match reduce(env, call, stated)? {
        Ok((query, _)) => query,
        Err(halt) => return Ok((unknown(env, None, halt), None, Vec::new())),
    };
    let signature = match env.infer(&mut query, &call.watch) {
        Ok(Ok(signature)) => Arc::new(signature),
        other => {
            let decision = other.and_then(|inferred| {
                inferred.err().map(Outcome::Refuted).ok_or(crate::watch::Halt::Fault)
            });
            let (answer, finding) = failed(env, call, &mut query, decision);
            return Ok((answer, Some(Last { query, finding }), Vec::new()));
        }
    };
    let made = Change::run(env, call, |change| {
        if body.function.is_some() {
            change.declare_function(body.head)?;
        }
        let old = change.env.get(&name);
        let role = old.map_or(Role::Def, |old| old.role);
        if let Some(old) = old.filter(|old| old.role == Role::Def) {
            let replaced = (
                name.clone(),
                printer::signature(&change.env.alphabet, &old.signature, Detail::Brief),
            );
            change.made.remarks.push(Remark::Replaces(vec![replaced]));
            if change.env.would_notice(old, &body, &signature) {
                change.reach.symbols.push(name.clone());
            }
        }
        let entry = Entry {
            age: change.env.age_of(&name),
            role,
            signature: signature.clone(),
            body: Some(body),
        };
        change.edit(Edit::symbol(name.clone(), Some(entry)));
        Ok(())
    })?;
    let mut printer = Printer::new(&env.alphabet, &signature.types, &signature.params, call.detail);
    printer.share(&signature.roots());
    let shown = printer.signature(&signature.args, signature.result, &signature.bounds);
    let answer = printer
        .finish(Answer::new(Verdict::WellTyped, Body::Definition(name, shown, made.remarks)));
    Ok((answer, Some(Last { query, finding: Finding::Solvable }), made.inverse))
}

//! `def`.

use super::run::Change;
use crate::answer::{Answer, Body, Detail, Error, Problem, Remark, Verdict};
use crate::env::{Claim, Edit, Entry, Env, Query, Role};
use crate::query::call::{Call, Stated};
use crate::query::decide::{failed, reduce, unknown};
use crate::query::last::{Finding, Last};
use crate::query::present::describe;
use crate::query::present::printer::Printer;
use crate::query::read::claim;
use crate::query::remarks::unrestricted_definition;
use crate::solve::Outcome;
use crate::syntax::tree::TermId;
use crate::typing::{Signatures, Symbol};
use crate::watch::Halt;

/// What came of one claim: its query and the signatures, or else the answer to the whole command.
pub type Checked = Result<(Query, Signatures), Box<(Answer, Option<Last>)>>;

pub fn check(env: &Env, call: &Call, claim: Claim) -> Result<Checked, Error> {
    let mut query = match reduce(env, call, Stated { claim, notes: Vec::new() })? {
        Ok((query, _)) => query,
        Err(halt) => return Ok(Err(Box::new((unknown(env, None, halt), None)))),
    };
    let decision = match env.infer(&mut query, &call.watch) {
        Ok(Ok(signatures)) => return Ok(Ok((query, signatures))),
        Ok(Err(refutation)) => Ok(Outcome::Refuted(refutation)),
        Err(Halt::Signatures) => return Err(call.refuse(Problem::Halted(Halt::Signatures))),
        Err(halt) => Err(halt),
    };
    let (answer, finding) = failed(env, call, &mut query, decision);
    Ok(Err(Box::new((answer, Some(Last { query, finding })))))
}

/// Also returns the edits that take the definition back, if it was made.
pub fn define(
    env: &mut Env,
    call: &Call,
    head: TermId,
    body: TermId,
) -> Result<(Answer, Option<Last>, Vec<Edit>), Error> {
    let (name, claims) = claim::definition(env, call, head, body)?;
    let Claim { body, overlay, .. } = claims[0].clone();
    let mut checked = None;
    for claim in claims {
        match check(env, call, claim)? {
            Ok(found) => checked = Some(found),
            Err(failure) => return Ok((failure.0, failure.1, Vec::new())),
        }
    }
    let (query, signatures) = checked.ok_or_else(|| call.halted(Halt::Fault))?;

    let made = Change::run(env, call, |change| {
        change.adopt(&overlay, body.head)?;
        let old = change.env.get(&name);
        let role = old.map_or(Role::Def, |old| old.role);
        if let Some(old) = old.filter(|old| old.role == Role::Def) {
            let replaced = describe::signatures(change.env, old, Detail::Brief);
            change.made.remarks.push(Remark::Replaces(
                replaced.into_iter().map(|own| (name.spelling(), own)).collect(),
            ));
            if change.env.would_notice(old, &body, &signatures) {
                change.reach.symbols.push(name.clone());
            }
        }
        let entry = Entry { age: change.env.age_of(&name), role, signatures, body: Some(body) };
        change.edit(Edit::symbol(name.clone(), Some(entry)));
        Ok(())
    })?;
    let note = unrestricted_definition(env, &name);
    let answer = defined(env, call, name, made.remarks).with_notes(note);
    Ok((answer, Some(Last { query, finding: Finding::Solvable }), made.inverse))
}

fn defined(env: &Env, call: &Call, name: Symbol, mut remarks: Vec<Remark>) -> Answer {
    let signatures = env.get(&name).map_or(&[][..], |entry| &entry.signatures);
    let (mut shown, mut answer) = (Vec::new(), Answer::done());
    for signature in signatures {
        let mut printer =
            Printer::new(&env.alphabet, &signature.types, &signature.params, call.detail)
                .minding(env);
        printer.spelling = call.source.spelling;
        if signatures.len() == 1 {
            printer.share(&signature.roots());
        }
        shown.push(printer.signature(&signature.args, signature.result, &signature.bounds));
        answer = printer.finish(answer);
    }
    // The first record has every definition inferred again, and this one is no news.
    for remark in &mut remarks {
        if let Remark::Inferred(inferred) = remark {
            inferred.retain(|(other, _)| *other != name.spelling());
        }
    }
    remarks.retain(|remark| !matches!(remark, Remark::Inferred(inferred) if inferred.is_empty()));
    Answer {
        verdict: Verdict::WellTyped,
        body: Body::Definition(name.spelling(), shown, remarks),
        ..answer
    }
}

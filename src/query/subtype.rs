//! `subtype`.

use super::call::Call;
use super::decide::unknown;
use super::explain::descent::Descent;
use super::last::{Finding, Last};
use super::present::printer::{BRIEF_ENTRIES, Printer};
use crate::answer::{Answer, Body, Error, Verdict};
use crate::env::Env;
use crate::query::read::types::Scope;
use crate::syntax::tree::System;
use crate::types;

pub fn subtype(env: &Env, call: &Call, system: &System) -> Result<(Answer, Option<Last>), Error> {
    let mut query = Scope::new(env, call).system(system)?;
    let alphabet = query.overlay.over(env);
    let goals = query.system.iter().copied();
    let result = match types::holds(alphabet, &mut query.types, goals, &call.watch) {
        Ok(result) => result,
        Err(halt) => return Ok((unknown(env, None, halt), None)),
    };
    let failure = result.as_ref().err();
    let descent = failure.map(|failure| Descent::of(alphabet, &mut query.types, failure));

    let mut printer = Printer::of(env, &query, call.detail);
    let (pairs, omitted) = printer.system(&query.system, BRIEF_ENTRIES);
    let reason = descent.map(|descent| Box::new(descent.reason(&mut printer)));
    let verdict = if result.is_ok() { Verdict::Holds } else { Verdict::Fails };
    let answer = Answer { omitted, ..Answer::new(verdict, Body::Relation(pairs, reason)) };
    let answer = printer.finish(answer);
    Ok((answer, Some(Last { query, finding: Finding::Relation(result) })))
}

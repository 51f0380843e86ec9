//! `let` at the top.
//!
//! A value is a definition whose type is inferred, and inferred again when the order changes. What has to be
//! computed keeps the type that it first gets, as it may hold a reference.

use std::sync::Arc;

use super::weak::{Weak, change, fixed};
use crate::answer::{Answer, Error, Wording};
use crate::env::{Body, Edit, Entry, Env, Overlay, Query, Role};
use crate::ml::cover::{Warning, warnings};
use crate::ml::syntax::ast::Group;
use crate::ml::translate::claim::{Defined, Definition, definition, member};
use crate::ml::translate::state::{Doubts, Refusal, worded};
use crate::query::{self, Call, Last};
use crate::types::Ty;
use crate::typing::{Signature, Signatures, Symbol};
use crate::watch::Halt;

/// What the phrases of one file share. At the prompt it is empty.
#[derive(Default)]
pub struct Setting {
    pub doubts: Doubts,
    /// `None` where no later phrase can fix a weak parameter.
    pub weak: Option<Weak>,
}

#[derive(Default)]
pub struct Made {
    pub names: Vec<Symbol>,
    pub warnings: Vec<Warning>,
    pub query: Option<Query>,
    /// Whether it has left a weak parameter open.
    pub is_weak: bool,
}

type Failure = Box<(Answer, Option<Last>)>;

#[expect(
    clippy::large_enum_variant,
    reason = "it is only returned, and a box would cost each command"
)]
pub enum Fate {
    Made(Made),
    /// With the answer that says why.
    Failed(Failure),
}

/// Checks `body` against each declared signature of `symbol`, or else infers its own.
fn check(
    env: &Env,
    call: &Call,
    symbol: &Symbol,
    body: &Arc<Body>,
    overlay: &Overlay,
) -> Result<Result<(Query, Signatures), Failure>, Error> {
    let mut checked = Err(call.halted(Halt::Fault));
    for mut claim in env.claims_for(symbol, body.clone()) {
        claim.overlay = overlay.clone();
        checked = query::check(env, call, claim);
        if !matches!(checked, Ok(Ok(_))) {
            break;
        }
    }
    checked
}

fn refuse_if_weak(env: &Env, call: &Call, name: &Defined) -> Result<(), Error> {
    let Some(entry) = env.get(&name.symbol).filter(|_| !name.is_value) else { return Ok(()) };
    let is_weak = |own: &Arc<Signature>| {
        !own.bounds.is_empty() || !env.alphabet.weak_params(&own.types, [own.result]).is_empty()
    };
    if entry.signatures.len() > 1 || is_weak(entry.signature()) {
        let wording = Wording::new(format!(
            "`{}` has to be computed, so it cannot have all the types that are declared for it",
            name.symbol
        ));
        return Err(worded(
            call,
            name.span,
            wording.note("only a value, such as a `fun`, can be that general"),
        ));
    }
    Ok(())
}

pub fn define(
    env: &mut Env,
    call: &Call,
    group: &Group,
    setting: &mut Setting,
    inverse: &mut Vec<Edit>,
) -> Result<Fate, Refusal> {
    let found = definition(env, call, &setting.doubts, group)?;
    let (whole, Definition { names, body, overlay }) = (found.whole(env), found);
    for name in &names {
        refuse_if_weak(env, call, name)?;
    }
    let (query, signatures) = match check(env, call, &whole, &body, &overlay)? {
        Ok(checked) => checked,
        Err(failure) => return Ok(Fate::Failed(failure)),
    };
    let mut made = Made { warnings: warnings(env, &body), query: Some(query), ..Made::default() };
    let is_declared = env.get(&whole).is_some();
    let is_computed = !is_declared && names.iter().any(|name| !name.is_value);
    inverse.extend(change(env, call, !overlay.is_empty(), |change| {
        change.adopt(&overlay, call.proper)?;
        if names.is_empty() {
            return Ok(());
        }
        let mut signatures = signatures;
        if is_computed {
            let computed = |own: &Signature| -> Vec<Ty> {
                let parts =
                    if names.len() == 1 { &[own.result] } else { own.types.args(own.result) };
                parts
                    .iter()
                    .zip(&names)
                    .filter(|(_, name)| !name.is_value)
                    .map(|(&ty, _)| ty)
                    .collect()
            };
            let first =
                names.iter().find(|name| !name.is_value).map_or(call.proper, |name| name.span);
            let (signature, is_weak) =
                fixed(change, &signatures[0], computed, setting.weak.as_mut(), first)?;
            (signatures, made.is_weak) = (signature.alone(), is_weak);
        }
        let role = if is_declared || is_computed { Role::Sig } else { Role::Def };
        let entry =
            Entry { age: change.env.age_of(&whole), role, signatures, body: Some(body.clone()) };
        change.edit(Edit::symbol(whole.clone(), Some(entry)));
        Ok(())
    })?);
    if names.len() > 1 {
        for (place, name) in names.iter().enumerate() {
            if let Err(failure) = define_member(env, call, (&whole, &body), place, name, inverse)? {
                return Ok(Fate::Failed(failure));
            }
        }
    }
    made.names = names.into_iter().map(|name| name.symbol).collect();
    Ok(Fate::Made(made))
}

/// Defines `name` as the component at `place` of what its phrase defines together.
fn define_member(
    env: &mut Env,
    call: &Call,
    (together, whole): (&Symbol, &Body),
    place: usize,
    name: &Defined,
    inverse: &mut Vec<Edit>,
) -> Result<Result<(), Failure>, Error> {
    let all = env.get(together).ok_or_else(|| call.halted(Halt::Fault))?.signatures.clone();
    let (types, components) = (&all[0].types, all[0].types.args(all[0].result));
    let tuple = types.head(all[0].result).ok_or_else(|| call.halted(Halt::Fault))?;
    let body = member(whole, together, (tuple, components.len()), place, name.span);
    let is_declared = env.get(&name.symbol).is_some();
    let signatures = match all.len() == 1 && all[0].bounds.is_empty() && !is_declared {
        true => Signature::extract(types, &[], components[place], &[]).alone(),
        false => match check(env, call, &name.symbol, &body, &Overlay::default())? {
            Ok((_, signatures)) => signatures,
            Err(failure) => return Ok(Err(failure)),
        },
    };
    let role = if is_declared { Role::Sig } else { Role::Def };
    let entry = Entry { age: env.age_of(&name.symbol), role, signatures, body: Some(body) };
    inverse.push(env.apply(Edit::symbol(name.symbol.clone(), Some(entry))));
    Ok(Ok(()))
}

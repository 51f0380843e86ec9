//! The weak parameters of what is computed at the top.
//!
//! Each takes its least type. In a file, one that has none becomes a *weak type*, an abstract type that a later
//! phrase may fix: if that phrase is ill-typed, it is solved once more with parameters for the weak types.

use std::sync::Arc;

use crate::answer::{Detail, Error, Wording};
use crate::env::{Edit, Entry, Env, Query};
use crate::ml::translate::state::worded;
use crate::query::{self, Call, Change};
use crate::solve::{self, Outcome, Wish, Wishes};
use crate::syntax::Span;
use crate::types::{Con, Dir, Images, Inequation, Ty, Types};
use crate::typing::{Signature, Symbol};
use crate::watch::Halt;

/// The weak types of a file, also those that are fixed by now.
#[derive(Default)]
pub struct Weak(pub Vec<Con>);

/// Runs `make`, which adds new names. If it `has_labels`, it may bring the first order between types.
pub fn change(
    env: &mut Env,
    call: &Call,
    has_labels: bool,
    make: impl FnOnce(&mut Change) -> Result<(), Error>,
) -> Result<Vec<Edit>, Error> {
    // With both ends, any new type may decide whether the types form a lattice.
    let has_ends = Dir::BOTH.iter().all(|&dir| env.alphabet.end(dir).is_some());
    let made = match has_ends || has_labels && env.alphabet.is_discrete() {
        true => Change::run(env, call, make),
        false => Change::add(env, call, make),
    };
    Ok(made?.inverse)
}

impl Weak {
    fn add(&mut self, change: &mut Change) -> Result<Con, Error> {
        let mut names = (self.0.len() + 1..).map(|number| format!("_weak{number}"));
        let name = names.find(|name| change.env.alphabet.find(name).is_none()).unwrap_or_default();
        let con = change.add_type(&name, change.call.proper, Vec::new())?;
        self.0.push(con);
        Ok(con)
    }
}

/// The least instance of `signature` that needs no bounds.
fn least(change: &Change, signature: &Signature) -> Result<Signature, Halt> {
    if signature.bounds.is_empty() {
        return Ok(Signature { relies_on: Vec::new(), ..signature.clone() });
    }
    let mut types = signature.types.clone();
    let wishes = Wishes {
        others: signature.params.iter().map(|&(param, _)| Wish::least(param)).collect(),
        ..Wishes::default()
    };
    let Outcome::Solved(mut solution) = solve::solve(
        &change.env.alphabet,
        &mut types,
        &signature.bounds,
        &wishes,
        &change.call.watch,
    )?
    else {
        return Err(Halt::Fault);
    };
    let result = solution.theta.apply(&mut types, signature.result);
    Ok(Signature::extract(&types, &[], result, &[]))
}

/// The one type of something that is computed, and whether that has a new weak type. `computed` picks the parts
/// that are no values, and the first of those is named at `name`.
pub fn fixed(
    change: &mut Change,
    signature: &Signature,
    computed: impl Fn(&Signature) -> Vec<Ty>,
    mut weak: Option<&mut Weak>,
    name: Span,
) -> Result<(Signature, bool), Error> {
    let mut own = least(change, signature).map_err(|halt| change.call.halted(halt))?;
    let params = change.env.alphabet.weak_params(&own.types, computed(&own));
    if params.is_empty() {
        return Ok((own, false));
    }
    let mut images = Images::default();
    for param in params {
        let con = match (&mut weak, change.env.alphabet.end(Dir::Down)) {
            (Some(weak), _) => weak.add(change)?,
            (None, Some(least)) => least,
            (None, None) => return Err(needs_stated_type(change, &own, param, name)),
        };
        images.insert(param, own.types.app(con, &[]));
    }
    let result = own.types.replace(own.result, &mut images);
    Ok((Signature::extract(&own.types, &[], result, &[]), weak.is_some()))
}

fn needs_stated_type(change: &Change, signature: &Signature, param: Ty, name: Span) -> Error {
    let (call, ty) =
        (change.call, query::signature(&change.env.alphabet, signature, Detail::Brief));
    let param = signature.params.iter().find(|own| own.0 == param).map_or("", |own| &own.1);
    let wording = Wording::new(format!("`{}` needs a stated type", call.text(name)))
        .note(format!(
            "it has to be computed, so in `{ty}` the `{param}` must be one type for all its uses"
        ))
        .note(format!(
            "write `let ({} : …) = …`, or make it a function with a variable of its own",
            call.text(name)
        ));
    worded(call, name, wording)
}

/// Fixes the weak types so that the failed `query` has a solution, and says whether that was possible.
pub fn fix(
    env: &mut Env,
    call: &Call,
    weak: &mut Weak,
    query: &mut Query,
    inverse: &mut Vec<Edit>,
) -> Result<bool, Error> {
    let Some(subject) = query.subject.as_ref().filter(|subject| subject.rigid.is_empty()) else {
        return Ok(false);
    };
    let (types, mut images, mut open) = (&mut query.types, Images::default(), Vec::new());
    for part in types.parts_of(&query.system) {
        if let Some(con) = types.head(part).filter(|con| weak.0.binary_search(con).is_ok()) {
            open.push((con, types.param()));
            images.insert(part, open[open.len() - 1].1);
        }
    }
    let system: Vec<Inequation> =
        query.system.iter().map(|pair| pair.map(|ty| types.replace(ty, &mut images))).collect();
    let wishes = Wishes {
        others: open.iter().map(|&(_, param)| Wish::least(param)).collect(),
        ..Wishes::default()
    };
    let outcome = solve::solve(query.overlay.over(env), types, &system, &wishes, &call.watch);
    let (Ok(Outcome::Solved(mut solution)), false) = (outcome, open.is_empty()) else {
        return Ok(false);
    };

    let (overlay, mut has_fixed) = (&subject.claim.overlay, false);
    inverse.extend(change(env, call, !overlay.is_empty(), |change| {
        change.adopt(overlay, call.proper)?;
        // A parameter that is left keeps the weak type that it stands for, or gets a new one.
        let (mut named, mut values) = (Images::default(), Vec::new());
        for &(con, param) in &open {
            let value = solution.theta.apply(types, param);
            match types.is_param(value) && named.get(value).is_none() {
                true => named.insert(value, types.app(con, &[])),
                false => values.push((con, value)),
            }
        }
        for (con, value) in values {
            for part in types.parts([value]) {
                if types.is_param(part) && named.get(part).is_none() {
                    named.insert(part, types.app(weak.add(change)?, &[]));
                }
            }
            let value = types.replace(value, &mut named);
            replace(change, con, types, value);
            has_fixed = true;
        }
        Ok(())
    })?);
    Ok(has_fixed)
}

/// Puts `value` for the weak type `con` in all signatures.
fn replace(change: &mut Change, con: Con, types: &Types, value: Ty) {
    let users: Vec<Symbol> = change.env.users(con).cloned().collect();
    for user in users {
        let Some(entry) = change.env.get(&user) else { continue };
        let rewritten = |own: &Arc<Signature>| {
            let mut all = own.types.clone();
            let mut images: Images =
                [(all.app(con, &[]), all.import(types, value, &mut Images::default()))]
                    .into_iter()
                    .collect();
            let bounds: Vec<Inequation> =
                own.bounds.iter().map(|pair| pair.map(|ty| all.replace(ty, &mut images))).collect();
            let result = all.replace(own.result, &mut images);
            Arc::new(Signature::extract(&all, &[], result, &bounds))
        };
        let entry =
            Entry { signatures: entry.signatures.iter().map(rewritten).collect(), ..entry.clone() };
        change.edit(Edit::symbol(user, Some(entry)));
    }
    change.edit(Edit::Withdraw(con));
}

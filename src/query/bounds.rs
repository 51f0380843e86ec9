//! `bounds`, `join` and `meet`.

use super::call::Call;
use super::minimal::Minimal;
use super::present::printer::Printer;
use super::read::type_names::find_declared;
use super::read::types::Scope;
use crate::answer::{Answer, Body, Error, Note, Symbol, SymbolKind, Type};
use crate::budget;
use crate::env::{Env, Rigid, Role};
use crate::solve::{self, Aim, Leastness, Outcome, Wishes};
use crate::syntax::tree::TypeId;
use crate::types::Nature;
use crate::types::{Alphabet, Con, Dir, Ends, Inequation, Ty, Types, Variance};
use crate::watch::{Halt, Watch};

/// Best bounds that are listed on each side, at most.
const MOST: usize = 20;

/// `half` is the one side that is asked for.
pub fn bounds(
    env: &Env,
    call: &Call,
    members: &[TypeId],
    half: Option<Dir>,
) -> Result<Answer, Error> {
    let is_constructor = |&ty: &TypeId| {
        let node = &call.tree[ty];
        node.is_bare_name()
            && env.alias(call.text(node.span)).is_none_or(|(_, entry)| entry.role != Role::Alias)
    };
    if half.is_none() && members.iter().all(is_constructor) {
        return of_constructors(env, call, members);
    }

    let mut scope = Scope::new(env, call);
    let members = members.iter().map(|&ty| scope.ty(ty)).collect::<Result<Vec<Ty>, Error>>()?;
    let (mut types, params, mut overlay) = scope.finish();
    let rigid = Rigid::new(env, &mut overlay, &mut types, &params, &[], &call.watch);
    let mut fixing = rigid.map_err(|_| call.halted(Halt::Fault))?.fixing;
    let members: Vec<Ty> = members.into_iter().map(|ty| fixing.apply(&mut types, ty)).collect();
    // The greatest τ is the least `opposite(τ)`.
    let opposite = overlay.extend(env).add_as("'opposite", Nature::Rigid, vec![Variance::Contra]);
    let alphabet = overlay.over(env);

    let (mut found, mut is_complete) = ([None, None], true);
    for dir in Dir::BOTH.into_iter().filter(|&dir| half.is_none_or(|half| half == dir)) {
        let wrapper = (dir == Dir::Down).then_some(opposite);
        let (best, is_all) = best_bounds(alphabet, &mut types, &members, wrapper, &call.watch)
            .map_err(|halt| call.halted(halt))?;
        found[dir as usize] = Some(best);
        is_complete &= is_all;
    }
    let mut printer = Printer::new(alphabet, &types, &[], call.detail).minding(env);
    printer.spelling = call.source.spelling;
    let [lower, upper] =
        found.map(|best| best.map(|best| best.into_iter().map(|ty| printer.ty(ty)).collect()));
    Ok(printer.finish(
        Answer::ok(Body::Bounds { upper, lower })
            .with_notes((!is_complete).then_some(Note::SearchStopped)),
    ))
}

fn of_constructors(env: &Env, call: &Call, names: &[TypeId]) -> Result<Answer, Error> {
    let members = names
        .iter()
        .map(|&name| find_declared(env, call, call.tree[name].span))
        .collect::<Result<Vec<Con>, Error>>()?;
    let [lower, upper] = Dir::BOTH.map(|dir| {
        let names =
            super::present::describe::names(&env.alphabet, &env.alphabet.bounds(&members, dir));
        let as_type = |name| {
            Type(
                smallvec::smallvec![Symbol {
                    name,
                    short: 0,
                    arity: 0,
                    kind: SymbolKind::Constructor
                }],
                env.alphabet.idiom,
            )
        };
        Some(names.into_iter().map(as_type).collect())
    });
    Ok(Answer::ok(Body::Bounds { upper, lower }))
}

/// The minimal upper bounds, or with a contravariant `wrapper` the maximal lower ones; and whether
/// those are all.
fn best_bounds(
    alphabet: &Alphabet,
    types: &mut Types,
    members: &[Ty],
    wrapper: Option<Con>,
    watch: &Watch,
) -> Result<(Vec<Ty>, bool), Halt> {
    let (bound, side) = (types.param(), if wrapper.is_some() { Dir::Up } else { Dir::Down });
    let system: Vec<Inequation> =
        members.iter().map(|&member| Inequation::bounding(bound, side, member)).collect();
    let target = wrapper.map_or(bound, |con| types.app(con, &[bound]));
    let wishes = Wishes { result: Some(target), aim: Aim::Least, ..Wishes::default() };
    let Outcome::Solved(mut solution) = solve::solve(alphabet, types, &system, &wishes, watch)?
    else {
        return Ok((Vec::new(), true));
    };
    let first = solution.theta.apply(types, target);
    let first = with_ends(alphabet, types, first, target, &system, watch)?;
    // What cannot be written is shown as a type that need not be among the best.
    let is_written = !types.is_closed(first) || alphabet.can_write(types, &[first], watch)?;

    // With no tie among heads and no invariance, that one is the only one.
    let heads: Vec<Con> =
        types.parts([first]).into_iter().filter_map(|ty| types.head(ty)).collect();
    let is_varying =
        |con: Con| alphabet.variance(con).contains(&Variance::In) || alphabet.has_templates();
    let (mut found, mut is_all) = (vec![first], true);
    if solution.leastness != Leastness::Settled || !is_written || heads.into_iter().any(is_varying)
    {
        let mut minimal = Minimal::new(alphabet, types, target, vec![system], watch);
        if solution.leastness != Leastness::CutShort && is_written {
            minimal.found.push(first);
        }
        let search = || {
            while minimal.found.len() < MOST {
                if minimal.next(alphabet, types, watch)?.is_none() {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        is_all = watch.within(budget::BEST_BOUNDS, search)? == Some(true);
        if !minimal.found.is_empty() {
            found = minimal.found;
        }
    }
    Ok((
        found
            .into_iter()
            .map(|ty| if wrapper.is_some() { types.args(ty)[0] } else { ty })
            .collect(),
        is_all,
    ))
}

/// A `value` of `target`, with the least or the greatest type where the solver left a parameter, if
/// the system allows that. A bound such as `bot ≤ 'a` asks nothing, and so leaves one.
fn with_ends(
    alphabet: &Alphabet,
    types: &mut Types,
    value: Ty,
    target: Ty,
    system: &[Inequation],
    watch: &Watch,
) -> Result<Ty, Halt> {
    let mut ends = Ends::default();
    for param in types.parts([value]) {
        if types.is_param(param) {
            let mut end = |dir: Dir| alphabet.end(dir).map_or(param, |con| types.app(con, &[]));
            ends.insert(param, [end(Dir::Up), end(Dir::Down)]);
        }
    }
    let lowered = alphabet.approximate(types, value, Variance::Co, &ends, &mut Vec::new());
    if lowered == value {
        return Ok(value);
    }
    let pinned = [system, &[Inequation::new(target, lowered)]].concat();
    Ok(match solve::solve(alphabet, types, &pinned, &Wishes::default(), watch)? {
        Outcome::Solved(_) if types.is_closed(lowered) => lowered,
        _ => value,
    })
}

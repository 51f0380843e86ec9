//! `drop`, and what it does to the order.

use super::order::{Unchecked, add_fact, check_facts, set_end};
use super::run::Change;
use super::written::{check_unused, find_entry};
use crate::answer::{Error, Intent, Limit, Problem, Remark};
use crate::env::{Edit, Entry, Role};
use crate::limits;
use crate::query::present::describe;
use crate::query::read::type_names::find_declared;

use crate::syntax::Span;
use crate::syntax::tree::{Link, Sort, System, TypeForm};
use crate::types::{Con, Dir, Fact};

pub fn drop_types(change: &mut Change, names: &[Span]) -> Result<(), Error> {
    for &name in names {
        let con = find_declared(change.env, change.call, name)?;
        check_unused(change, con, name, Intent::Drop)?;
        bypass(change, con, name)?;
        if let Some(dir) = change.env.end_at(con) {
            set_end(change, dir, None);
        }
        change.edit(Edit::Withdraw(con));
        // The facts that took its place may have it in them.
        check_unused(change, con, name, Intent::Drop)?;
    }
    Ok(())
}

/// Removes the facts of `con`, and adds what they said about the others.
fn bypass(change: &mut Change, con: Con, span: Span) -> Result<(), Error> {
    let alphabet = &change.env.alphabet;
    let [below, above] = Dir::BOTH.map(|dir| alphabet.neighbours(con, dir).to_vec());
    change.spend(below.len().saturating_mul(above.len()))?;
    if below.len().saturating_mul(above.len()) > 4 * limits::FACTS {
        return Err(change.call.error(span, Problem::Limit(Limit::Facts)));
    }
    let through =
        |&low: &Con| above.iter().map(|&high| alphabet.composed_fact(low, high)).collect();
    let composed: Vec<Vec<Fact>> = below.iter().map(through).collect();
    // Shared parts can make it exponential as text, and then it could not be saved.
    let is_huge = |fact: &Fact| match fact {
        Fact::Templated(own) => own.types.size(&[own.supertype]) > limits::INFERRED_PARTS,
        _ => false,
    };
    if composed.iter().flatten().any(is_huge) {
        return Err(change.call.error(span, Problem::Limit(Limit::FactSymbols)));
    }
    for &low in below.iter().rev() {
        change.edit(Edit::Fact(low, con, None));
    }
    for &high in above.iter().rev() {
        change.edit(Edit::Fact(con, high, None));
    }
    let mut unchecked = Unchecked::new();
    for (&low, facts) in below.iter().zip(composed) {
        let others = !change.env.alphabet.neighbours(low, Dir::Up).is_empty();
        for (&high, fact) in above.iter().zip(facts) {
            change.spend(1)?;
            let alphabet = &change.env.alphabet;
            let still = others
                && alphabet.is_below(low, high)
                && matches!(
                    alphabet.covering([low, high], [&alphabet.composed_fact(low, high), &fact]),
                    Ok(0)
                );
            if !still {
                add_fact(change, [low, high], fact, span, &mut unchecked)?;
            }
        }
    }
    check_facts(change, &mut unchecked)?;
    change.reach.types.extend(below.into_iter().chain(above).chain([con]));
    change.reach.narrows = true;
    Ok(())
}

pub fn drop_facts(change: &mut Change, facts: &System) -> Result<(), Error> {
    let (call, mut lowest) = (change.call, Vec::new());
    for &Link { low, high } in facts {
        let (nodes, span) =
            ([&call.tree[low], &call.tree[high]], call.tree[low].span.to(call.tree[high].span));
        let [low, high] = nodes.map(|node| match &node.form {
            TypeForm::Parameter => Ok(None),
            TypeForm::Arrow { .. } => change
                .env
                .alphabet
                .function()
                .map(Some)
                .ok_or_else(|| call.error(node.span, Problem::NoFunctionType(None))),
            TypeForm::Record { fields } => Ok(change.env.alphabet.find(if fields.is_empty() {
                crate::types::EMPTY_RECORD
            } else {
                crate::types::RECORD_FORK
            })),
            _ => find_declared(change.env, call, node.head()).map(Some),
        });
        let missing = |chain: Vec<Con>, change: &Change| {
            let names = nodes.map(|node| call.text(node.head()).into());
            call.error(
                span,
                Problem::NoSuchFact(names, describe::names(&change.env.alphabet, &chain)),
            )
        };
        match (low?, high?) {
            (Some(low), Some(high)) => {
                let declared = change.env.alphabet.fact(low, high).is_some()
                    && !change.env.alphabet.is_tree_part(low);
                if declared {
                    change.edit(Edit::Fact(low, high, None));
                }
                let alphabet = &change.env.alphabet;
                let chain = alphabet
                    .is_below(low, high)
                    .then(|| alphabet.chain(low, high))
                    .flatten()
                    .unwrap_or_default();
                if !declared {
                    return Err(missing(chain, change));
                }
                if !chain.is_empty() {
                    change
                        .made
                        .remarks
                        .push(Remark::StillFollows(describe::names(alphabet, &chain)));
                }
                change.reach.types.extend([low, high]);
                change.reach.narrows = true;
                lowest.push((low, span));
            }
            (low, high) => {
                let dir = if low.is_none() { Dir::Up } else { Dir::Down };
                let con = low.or(high).filter(|&con| change.env.alphabet.end(dir) == Some(con));
                let end = con.ok_or_else(|| missing(Vec::new(), change))?;
                if dir == Dir::Down {
                    lowest.push((end, span));
                }
                set_end(change, dir, None);
            }
        }
    }
    // The way that covered the others may be gone.
    lowest.into_iter().try_for_each(|(con, span)| {
        change
            .env
            .alphabet
            .check_ways(con, &change.watch)
            .map_err(|violation| change.refusal(span, &violation))
    })
}

/// Of a definition with a `sig`, either can go and the other stay.
pub fn drop_symbol(change: &mut Change, sort: Sort, span: Span) -> Result<(), Error> {
    let (name, entry) = find_entry(change, sort, span)?;
    let rest = match (sort, entry.role) {
        (Sort::Sig, _) => entry.body.is_some().then_some(Entry { role: Role::Def, ..entry }),
        (Sort::Def, Role::Sig) => Some(Entry { body: None, ..entry }),
        _ => None,
    };
    change.reach.narrows = true;
    change.reach.definitions.push(name.clone());
    change.reach.symbols.push(name.clone());
    change.edit(Edit::symbol(name, rest));
    Ok(())
}

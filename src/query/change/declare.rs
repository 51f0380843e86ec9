//! `type`.

use rustc_hash::FxHashMap;

use super::order::set_end;
use super::run::Change;
use super::written::{check_unused, written_variance};
use crate::answer::{Error, Intent, Problem, Remark};
use crate::env::Edit;
use crate::query::present::describe;
use crate::syntax::tree::Declaration;
use crate::types::{Con, Dir, Fact, Variance};

/// Which arguments are intervals. A type that is written anywhere must keep this.
fn layout(variance: &[Variance]) -> impl Iterator<Item = bool> {
    variance.iter().map(|&own| own == Variance::Open)
}

pub fn declare_types(change: &mut Change, items: &[Box<Declaration>]) -> Result<(), Error> {
    let (mut changed, mut seen) = (Vec::new(), FxHashMap::default());
    for item in items {
        change.spend(1)?;
        let (name, variance) =
            (change.call.text(item.name), written_variance(change, item)?.unwrap_or_default());
        if items.len() > 1 && *seen.entry(name).or_insert_with(|| variance.clone()) != variance {
            return Err(change.call.error(item.span, Problem::DeclaredTwice(name.into())));
        }
        match change.env.alphabet.find(name) {
            None => _ = change.add_type(name, item.name, variance)?,
            Some(con) if change.env.alphabet.written_variance(con) == variance => {}
            Some(con) => {
                let old = change.env.alphabet.written_variance(con);
                if layout(old).ne(layout(&variance)) {
                    let intent = if old.len() == variance.len() {
                        Intent::ChangeWildcards
                    } else {
                        Intent::ChangeArity
                    };
                    check_unused(change, con, item.span, intent)?;
                }
                changed.push((con, item.span, describe::shape(&change.env.alphabet, con)));
                change.edit(Edit::Variance(con, variance));
            }
        }
    }
    for &(con, ..) in &changed {
        keep_positions(change, con);
    }
    // Only now: two changes together may be valid where either alone is not.
    let mut shapes = Vec::new();
    for (con, span, before) in changed {
        change
            .env
            .alphabet
            .check_constructor(con, &change.watch)
            .map_err(|violation| change.refusal(span, &violation))?;
        shapes.push([describe::shape(&change.env.alphabet, con), before]);
        change.reach.types.push(con);
        change.reach.narrows = true;
    }
    if !shapes.is_empty() {
        change.made.remarks.push(Remark::Changed(shapes));
    }
    Ok(())
}

/// Restates the facts of `con` that match by position, where only one side now has an interval.
fn keep_positions(change: &mut Change, con: Con) {
    let alphabet = &change.env.alphabet;
    let above = alphabet.by_position(con, Dir::Up).map(|high| (con, high));
    let pairs: Vec<(Con, Con)> =
        above.chain(alphabet.by_position(con, Dir::Down).map(|low| (low, con))).collect();
    for (low, high) in pairs {
        if let fact @ Fact::Templated(_) = change.env.alphabet.positional_fact(low, high) {
            change.edit(Edit::Fact(low, high, Some(fact)));
        }
    }
}

/// If the change has declared a `?`, makes sure that there are a least and a greatest type.
pub fn declare_ends(change: &mut Change) -> Result<(), Error> {
    if !change.env.alphabet.may_have_intervals()
        || !change.reach.types.iter().any(|&con| change.env.alphabet.has_intervals(con))
    {
        return Ok(());
    }
    let (span, mut ends) = (change.call.proper, [None, None]);
    for (dir, name) in [(Dir::Up, "Object"), (Dir::Down, "Null")] {
        if change.env.alphabet.end(dir).is_some() {
            continue;
        }
        let con = match change.env.alphabet.find(name) {
            Some(con) => con,
            None => change.add_type(name, span, Vec::new())?,
        };
        if change.env.alphabet.arity(con) > 0 || change.env.alphabet.check_end(dir, con).is_err() {
            return Err(change.call.error(span, Problem::NoEnd(dir)));
        }
        set_end(change, dir, Some(con));
        ends[dir as usize] = Some(name.into());
    }
    if ends != [None, None] {
        change.made.remarks.push(Remark::NewEnds(ends));
    }
    Ok(())
}

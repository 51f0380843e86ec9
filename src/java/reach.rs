//! The classes that an import needs: those that it names, and all that their signatures mention.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::class::{Class, dotted, is_spellable};
use super::class_path::ClassPath;
use super::problems::ImportProblem;
use crate::answer::{Error, Limit, Problem};
use crate::limits;
use crate::query::Change;
use crate::types::{Con, Variance};
use crate::typing::Name;

#[derive(Default)]
pub struct Reached {
    /// By the names in their files, each after its superclasses. One has its constructor if an
    /// earlier import declared it.
    pub classes: IndexMap<Box<str>, (Arc<Class>, Option<Con>), FxBuildHasher>,
    /// Those that are not on the class path.
    pub missing: Vec<Box<str>>,
}

pub fn refusal(change: &Change, problem: ImportProblem) -> Error {
    change.call.refuse(problem.into())
}

/// Whether a class could have this variance.
pub fn is_of_class(variance: &[Variance]) -> bool {
    variance.iter().all(|&own| own == Variance::Open)
}

pub fn load(
    change: &Change,
    path: &mut ClassPath,
    name: &str,
) -> Result<Option<Arc<Class>>, Error> {
    change.spend(100)?;
    path.class(name).map_err(|problem| refusal(change, problem))
}

pub fn public(
    change: &Change,
    path: &mut ClassPath,
    names: &[String],
) -> Result<Vec<Arc<Class>>, Error> {
    let is_anonymous = |name: &str| {
        name.split('$').skip(1).any(|part| part.starts_with(|c: char| c.is_ascii_digit()))
    };
    let mut found = Vec::new();
    for name in names.iter().filter(|name| !is_anonymous(name) && is_spellable(&dotted(name))) {
        found.extend(load(change, path, name)?.filter(|class| class.flags.is_public()));
        if found.len() > limits::TYPES {
            return Err(change.call.refuse(Problem::Limit(Limit::Types)));
        }
    }
    Ok(found)
}

/// The `renewed` classes are declared already, but are followed like new ones.
pub fn reach<'a>(
    change: &Change,
    path: &mut ClassPath,
    roots: impl Iterator<Item = &'a Arc<Class>>,
    base: &FxHashSet<Name>,
    renewed: &FxHashSet<&str>,
) -> Result<Reached, Error> {
    let (mut reached, mut seen) = (Reached::default(), FxHashSet::<Box<str>>::default());
    let mut queue: std::collections::VecDeque<Box<str>> =
        roots.map(|class| class.name.clone()).collect();
    // Each class, and whether its superclasses are above it on the stack.
    let mut stack: Vec<(Box<str>, bool)> = Vec::new();
    while let Some((name, is_ready)) = stack.pop().or_else(|| Some((queue.pop_front()?, false))) {
        if !is_ready && (!seen.insert(name.clone()) || !is_spellable(&dotted(&name))) {
            continue;
        }
        let Some(class) = load(change, path, &name)? else {
            reached.missing.push(name);
            continue;
        };
        if !is_ready {
            stack.push((name, true));
            stack.extend(class.superclasses().map(|above| (above.into(), false)));
            continue;
        }
        let own = dotted(&name);
        let known = if base.contains(own.as_str()) { None } else { change.env.alphabet.find(&own) };
        let is_renewed = renewed.contains(&*name);
        let clashes = |&con: &Con| {
            let variance = change.env.alphabet.written_variance(con);
            let fits = variance == class.variance() || is_renewed && is_of_class(variance);
            !base.is_empty() || !fits
        };
        if let Some(con) = known.filter(clashes) {
            let declared = crate::query::shape(&change.env.alphabet, con);
            return Err(change.call.refuse(Problem::Clash(
                change.call.label(),
                format!("the session has its own `{}`", declared.name),
            )));
        }
        // An interface that is declared may still have the method that a lambda stands for.
        if known.is_none() || is_renewed || class.flags.is_interface() {
            queue.extend(
                class.mentions().into_iter().filter(|other| !seen.contains(*other)).map(Box::from),
            );
        }
        reached.classes.insert(name, (class, known));
        if reached.classes.len() > limits::TYPES {
            return Err(change.call.refuse(Problem::Limit(Limit::Types)));
        }
    }
    Ok(reached)
}

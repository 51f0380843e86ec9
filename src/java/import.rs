//! Declares the classes that an import reaches, as one change.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::class::{Class, dotted, is_spellable};
use super::class_path::ClassPath;
use super::members::{Library, Symbols};
use super::source::split;
use crate::answer::{Error, ImportProblem, Limit, Problem};
use crate::env::{Edit, Entry, Role, alias_key};
use crate::limits;
use crate::query::{Change, type_candidates};
use crate::types::{Alphabet, Con, Types, Variance, Violation};
use crate::typing::{Name, Signature};

/// Every class that is needed, by the name in its file.
type Reached = IndexMap<Box<str>, (Arc<Class>, Option<Con>), FxBuildHasher>;

fn refusal(change: &Change, problem: ImportProblem) -> Error {
    change.call.refuse(Problem::Import(problem))
}

/// Declares the public ones among `named`, and all that their signatures reach. The types of `base`
/// are declared already, but without their supertypes and members. If it has any, so is `java.lang`.
pub fn import(
    change: &mut Change,
    path: &mut ClassPath,
    named: &[String],
    base: &FxHashSet<Name>,
) -> Result<(), Error> {
    let mut implicit = Vec::new();
    if !base.is_empty() {
        implicit = path.package("java/lang").map_err(|problem| refusal(change, problem))?;
        implicit.sort_unstable();
    }
    let (implicit, named) = (public(change, path, &implicit)?, public(change, path, named)?);
    let mut reached = reach(change, path, implicit.iter().chain(&named), base)?;
    let fresh: Vec<Arc<Class>> =
        reached.values().filter(|(_, con)| con.is_none()).map(|(class, _)| class.clone()).collect();

    let meanings = short_meanings(change, &fresh);
    for class in &fresh {
        reached[&class.name].1 = Some(declare_type(change, class)?);
    }
    let library = Library {
        classes: reached
            .into_iter()
            .filter_map(|(name, (class, con))| Some((name, (class, con?))))
            .collect(),
    };
    for class in &fresh {
        declare_supertypes(change, &library, class)?;
    }
    let mut symbols = Symbols::default();
    for class in &fresh {
        change.spend(class.methods.len())?;
        library.add_members(&change.env.alphabet, class, &mut symbols);
        if symbols.bytes > limits::DECLARATION_BYTES {
            return Err(change.call.refuse(Problem::Limit(Limit::DeclarationBytes)));
        }
    }
    declare_symbols(change, symbols)?;

    let own = implicit
        .iter()
        .chain(&named)
        .filter_map(|class| Some((last_part(&class.name)?, library.classes.get(&class.name)?.1)));
    let winners: IndexMap<&str, Con, FxBuildHasher> =
        meanings.iter().map(|(name, con)| (name.as_str(), *con)).chain(own).collect();
    for (name, con) in winners {
        give_short_name(change, name, con);
    }
    Ok(())
}

fn load(change: &Change, path: &mut ClassPath, name: &str) -> Result<Option<Arc<Class>>, Error> {
    change.spend(100)?;
    path.class(name).map_err(|problem| refusal(change, problem))
}

fn public(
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

/// Each class comes after its superclasses, and has its constructor if an earlier import declared it.
fn reach<'a>(
    change: &Change,
    path: &mut ClassPath,
    roots: impl Iterator<Item = &'a Arc<Class>>,
    base: &FxHashSet<Name>,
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
        let Some(class) = load(change, path, &name)? else { continue };
        if !is_ready {
            stack.push((name, true));
            stack.extend(class.superclasses().map(|above| (above.into(), false)));
            continue;
        }
        let own = dotted(&name);
        let known = change.env.alphabet.find(&own).filter(|_| !base.contains(own.as_str()));
        if let Some(con) = known.filter(|&con| {
            !base.is_empty() || change.env.alphabet.written_variance(con) != variance(&class)
        }) {
            let declared = crate::query::shape(&change.env.alphabet, con);
            return Err(change.call.refuse(Problem::Clash(
                change.call.label(),
                format!("the session has its own `{}`", declared.name),
            )));
        }
        // An interface that is declared may still have the method that a lambda stands for.
        if known.is_none() || class.flags.is_interface() {
            queue.extend(
                class.mentions().into_iter().filter(|other| !seen.contains(*other)).map(Box::from),
            );
        }
        reached.insert(name, (class, known));
        if reached.len() > limits::TYPES {
            return Err(change.call.refuse(Problem::Limit(Limit::Types)));
        }
    }
    Ok(reached)
}

fn variance(class: &Class) -> Vec<Variance> {
    vec![Variance::Open; class.type_parameters.len()]
}

fn declare_type(change: &mut Change, class: &Class) -> Result<Con, Error> {
    let name = dotted(&class.name);
    match change.env.alphabet.find(&name) {
        Some(con) if change.env.alphabet.written_variance(con) == variance(class) => Ok(con),
        Some(_) => Err(change.call.refuse(Problem::Clash(
            change.call.label(),
            format!("two classes are called `{name}`"),
        ))),
        None => change.add_type(&name, change.call.proper, variance(class)),
    }
}

/// A supertype that breaks a rule of the order is left out. A raw one can, beside the same with arguments.
fn declare_supertypes(change: &mut Change, library: &Library, class: &Class) -> Result<(), Error> {
    for supertype in &class.supertypes {
        let Some(([low, high], fact)) = library.fact(&change.env.alphabet, class, supertype) else {
            continue;
        };
        let fact = match change.env.alphabet.merge([low, high], fact) {
            Ok(Some(fact)) => fact,
            Err(cycle @ Violation::Cycle(_)) => {
                return Err(change.refusal(change.call.proper, &cycle));
            }
            _ => continue,
        };
        change.edit(Edit::Fact(low, high, Some(fact)));
        match change.env.alphabet.check_fact(low, high, &change.watch) {
            Ok(()) => change.reach.types.push(high),
            Err(Violation::Halted(halt)) => return Err(change.call.halted(halt)),
            Err(_) => change.edit(Edit::Fact(low, high, None)),
        }
    }
    Ok(())
}

fn declare_symbols(change: &mut Change, symbols: Symbols) -> Result<(), Error> {
    for (name, added) in symbols.signatures {
        let old = change.env.get(&name);
        if old.is_some_and(|old| old.role != Role::Sig || old.body.is_some()) {
            return Err(change.call.refuse(Problem::Clash(
                change.call.label(),
                format!("the session has its own `{name}`"),
            )));
        }
        let signatures: Arc<[Arc<Signature>]> =
            old.iter().flat_map(|old| old.signatures.iter().cloned()).chain(added).collect();
        if signatures.len() > limits::OVERLOADS {
            return Err(change.call.refuse(Problem::Limit(Limit::Overloads)));
        }
        let entry =
            Entry { age: change.env.age_of(&name), role: Role::Sig, signatures, body: None };
        change.set_entry(name.into(), Some(entry));
    }
    Ok(())
}

/// The simple name of a class that is not nested.
fn last_part(class: &str) -> Option<&str> {
    Some(split(class).1).filter(|name| !name.contains('$'))
}

/// What the simple names of the `fresh` classes mean so far. A class that is only reached takes none away.
fn short_meanings(change: &Change, fresh: &[Arc<Class>]) -> Vec<(String, Con)> {
    let mut meanings: FxHashMap<String, Con> = FxHashMap::default();
    for class in fresh {
        let name = class.name.rsplit(['/', '$']).next().unwrap_or_default();
        if let [only] = type_candidates(change.env, name)[..] {
            meanings.insert(name.to_owned(), only);
        }
    }
    let mut meanings: Vec<(String, Con)> = meanings.into_iter().collect();
    meanings.sort_unstable();
    meanings
}

fn give_short_name(change: &mut Change, name: &str, con: Con) {
    let (env, key) = (&*change.env, alias_key(name));
    let is_users = env.alphabet.find(name).is_some()
        || env.get(&key).is_some_and(|old| old.role == Role::Alias);
    if is_users || type_candidates(env, name)[..] == [con] {
        return;
    }
    let entry = Entry {
        age: env.age_of(&key),
        role: Role::ShortName,
        signatures: naming(&env.alphabet, con).alone(),
        body: None,
    };
    change.set_entry(key.into(), Some(entry));
}

fn naming(alphabet: &Alphabet, con: Con) -> Signature {
    let mut types = Types::default();
    let (ty, _) = alphabet.exact_pattern(&mut types, con);
    Signature::extract(&types, &[], ty, &[])
}

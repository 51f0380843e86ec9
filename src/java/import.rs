//! Declares the classes that an import reaches, as one change.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::class::{Class, dotted, is_spellable};
use super::class_path::{ClassPath, Named};
use super::ledger::{Digest, Ledger};
use super::members::{Library, Symbols, owner};
use super::outdated::{Outdated, declared, dependents};
use super::problems;
use super::reach::{is_of_class, load, public, reach, refusal};
use super::source::split;
use crate::answer::{Counts, Error, Limit, Note, Problem};
use crate::env::{Edit, Entry, Role};
use crate::limits;
use crate::query::{Change, type_candidates};
use crate::types::{Alphabet, Con, Types, Violation};
use crate::typing::{Name, Signature, Symbol};

/// What an import has done besides adding declarations.
#[derive(Default)]
pub struct Imported {
    pub removed: Counts,
    pub notes: Vec<Note>,
}

/// Declares the public ones among `named`, and all that their signatures reach. The types of `base`
/// are declared already, but without their supertypes and members. If it has any, so is `java.lang`.
pub fn import(
    change: &mut Change,
    path: &mut ClassPath,
    ledger: &mut Ledger,
    named: &Named,
    base: &FxHashSet<Name>,
) -> Result<Imported, Error> {
    let mut roots = Vec::new();
    if !base.is_empty() {
        let mut implicit = path.package("java/lang").map_err(|problem| refusal(change, problem))?;
        implicit.sort_unstable();
        roots = public(change, path, &implicit)?;
    }
    roots.extend(public(change, path, &named.classes)?);
    let gone = gone_classes(change, path, named)?;
    let renewed = renewed_classes(change, path, named)?;
    let is_renewed: FxHashSet<&str> = renewed.iter().map(|class| &*class.name).collect();
    let reached = reach(change, path, roots.iter().chain(&renewed), base, &is_renewed)?;

    let mut old: Vec<Con> =
        renewed.iter().filter_map(|class| declared(change.env, &class.name)).collect();
    old.extend(&gone);
    let mut outdated = Outdated::set_aside(change, ledger, &old);

    let fresh = reached.classes.values().filter(|(_, con)| con.is_none());
    let mut short_names = short_meanings(change, fresh.map(|(class, _)| &**class));
    let mut library = Library {
        classes: FxHashMap::default(),
        stand_ins: stand_ins(change, reached.missing, &gone),
    };
    // The classes that get their supertypes and members now.
    let mut due: Vec<Arc<Class>> = Vec::new();
    for (name, (class, known)) in reached.classes {
        let con = match known {
            Some(con) => con,
            None => declare_type(change, &class)?,
        };
        if change.env.alphabet.written_variance(con) != class.variance() {
            for lost in outdated.reshape(change, con, &class)? {
                if let Symbol::Alias(name) = lost {
                    short_names.push((name.to_string(), con));
                }
            }
        }
        if known.is_none() || is_renewed.contains(&*name) {
            due.push(class.clone());
        }
        library.classes.insert(name, (class, con));
    }
    let mut of_files = due.clone();
    of_files.retain(|class| !path.is_of_jdk(&class.name));

    for class in &due {
        declare_supertypes(change, &library, class)?;
    }
    outdated.settle_facts(change)?;
    let symbols = members_of(change, &library, &due)?;
    record(&change.env.alphabet, ledger, &library, &of_files, &symbols);
    declare_symbols(change, symbols, &mut outdated)?;
    for con in gone {
        outdated.withdraw(change, con);
    }

    short_names.retain(|&(_, con)| change.env.alphabet.is_declared(con));
    let own =
        roots.iter().filter_map(|class| Some((last_part(&class.name)?, library.con(&class.name)?)));
    let winners: IndexMap<&str, Con, FxBuildHasher> =
        short_names.iter().map(|(name, con)| (name.as_str(), *con)).chain(own).collect();
    for (name, con) in winners {
        give_short_name(change, name, con);
    }

    let mut notes = Vec::from_iter(lacking(&library, &of_files));
    if !outdated.names.is_empty() {
        notes.push(problems::outdated(&outdated.removed, &outdated.names));
    }
    let signatures = outdated.removed.signatures + outdated.superseded;
    Ok(Imported { removed: Counts { signatures, ..outdated.removed }, notes })
}

/// The declared classes that a file had before, and that are nowhere now.
fn gone_classes(change: &Change, path: &mut ClassPath, named: &Named) -> Result<Vec<Con>, Error> {
    let mut gone = Vec::new();
    for name in &named.former {
        if let Some(con) = declared(change.env, name)
            && load(change, path, name)?.is_none()
        {
            gone.push(con);
        }
    }
    Ok(gone)
}

/// The declared classes that a file bears on, by what it has or by what it had.
fn renewed_classes(
    change: &Change,
    path: &mut ClassPath,
    named: &Named,
) -> Result<Vec<Arc<Class>>, Error> {
    if !named.is_file {
        return Ok(Vec::new());
    }
    let mut known = Vec::new();
    for name in path.imported() {
        if declared(change.env, &name).is_some()
            && let Some(class) = load(change, path, &name)?
            && !path.is_of_jdk(&name)
        {
            known.push(class);
        }
    }
    let touched = named.classes.iter().chain(&named.former).map(String::as_str);
    Ok(dependents(&known, &touched.collect()))
}

/// Those of the `missing` classes that are declared all the same.
fn stand_ins(change: &Change, missing: Vec<Box<str>>, gone: &[Con]) -> FxHashMap<Box<str>, Con> {
    let gone: FxHashSet<&Con> = gone.iter().collect();
    let mut found = FxHashMap::default();
    for name in missing {
        if let Some(con) = declared(change.env, &name)
            && is_of_class(change.env.alphabet.written_variance(con))
            && !gone.contains(&con)
        {
            found.insert(name, con);
        }
    }
    found
}

/// Names the classes that are needed for `classes` to be whole.
fn lacking(library: &Library, classes: &[Arc<Class>]) -> Option<Note> {
    let (mut missing, mut incomplete) = (BTreeSet::new(), Vec::new());
    for class in classes {
        let mut own = class.mentions();
        own.retain(|other| library.con(other).is_none() && is_spellable(&dotted(other)));
        if !own.is_empty() {
            incomplete.push(dotted(&class.name));
            missing.extend(own.into_iter().map(dotted));
        }
    }
    if missing.is_empty() {
        return None;
    }
    Some(problems::lacking(&Vec::from_iter(missing), &incomplete))
}

/// Notes in the ledger which supertypes and members `classes` have from their files.
fn record(
    alphabet: &Alphabet,
    ledger: &mut Ledger,
    library: &Library,
    classes: &[Arc<Class>],
    symbols: &Symbols,
) {
    if classes.is_empty() {
        return;
    }
    ledger.prune();
    for class in classes {
        let Some(con) = library.con(&class.name) else { continue };
        let above = class.superclasses().filter_map(|name| library.con(name));
        ledger.open(alphabet, con).supertypes.extend(above);
    }
    for (name, signatures) in &symbols.signatures {
        for signature in signatures {
            if let Some(class) = owner(alphabet, name, signature)
                && ledger.get(alphabet, class).is_some()
            {
                ledger.open(alphabet, class).members.insert(Digest::of(name, signature));
            }
        }
    }
}

fn declare_type(change: &mut Change, class: &Class) -> Result<Con, Error> {
    let name = dotted(&class.name);
    match change.env.alphabet.find(&name) {
        Some(con) if change.env.alphabet.written_variance(con) == class.variance() => Ok(con),
        Some(_) => Err(change.call.refuse(Problem::Clash(
            change.call.label(),
            format!("two classes are called `{name}`"),
        ))),
        None => change.add_type(&name, change.call.proper, class.variance()),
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

fn members_of(
    change: &Change,
    library: &Library,
    classes: &[Arc<Class>],
) -> Result<Symbols, Error> {
    let mut symbols = Symbols::default();
    for class in classes {
        change.spend(class.methods.len())?;
        library.add_members(&change.env.alphabet, class, &mut symbols);
        if symbols.bytes > limits::DECLARATION_BYTES {
            return Err(change.call.refuse(Problem::Limit(Limit::DeclarationBytes)));
        }
    }
    Ok(symbols)
}

fn declare_symbols(
    change: &mut Change,
    mut symbols: Symbols,
    outdated: &mut Outdated,
) -> Result<(), Error> {
    outdated.note_overrides(symbols.overrides);
    for name in outdated.symbols(change.env) {
        symbols.signatures.entry(name).or_default();
    }
    for (name, added) in symbols.signatures {
        change.spend(added.len())?;
        let old = change.env.get(&name);
        if old.is_some_and(|old| old.role != Role::Sig || old.body.is_some()) {
            return Err(change.call.refuse(Problem::Clash(
                change.call.label(),
                format!("the session has its own `{name}`"),
            )));
        }
        let old = old.map_or(&[][..], |old| &old.signatures);
        let signatures = outdated.merge(change.env, &name, old, added);
        if signatures.len() > limits::OVERLOADS {
            return Err(change.call.refuse(Problem::Limit(Limit::Overloads)));
        } else if signatures.is_empty() {
            change.set_entry(name, None);
        } else if signatures.iter().map(Arc::as_ptr).ne(old.iter().map(Arc::as_ptr)) {
            let age = change.env.age_of(&name);
            let entry = Entry { age, role: Role::Sig, signatures: signatures.into(), body: None };
            change.set_entry(name, Some(entry));
        }
    }
    Ok(())
}

/// The simple name of a class that is not nested.
fn last_part(class: &str) -> Option<&str> {
    Some(split(class).1).filter(|name| !name.contains('$'))
}

/// What the simple names of the `fresh` classes mean so far. A class that is only reached takes none away.
fn short_meanings<'a>(
    change: &Change,
    fresh: impl Iterator<Item = &'a Class>,
) -> Vec<(String, Con)> {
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
    let (env, key) = (&*change.env, Symbol::Alias(name.into()));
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
    change.set_entry(key, Some(entry));
}

fn naming(alphabet: &Alphabet, con: Con) -> Signature {
    let mut types = Types::default();
    let (ty, _) = alphabet.exact_pattern(&mut types, con);
    Signature::extract(&types, &[], ty, &[])
}

//! `import`, and the classes that a command names in full.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::class_path::{ClassPath, Named, Wanted};
use super::import::{Imported, import};
use super::ledger::Ledger;
use super::symbols::has_java;
use crate::answer::{Error, Problem};
use crate::env::{Edit, Env};
use crate::program::Library;
use crate::query::{Call, Change};
use crate::syntax::tree::Import;
use crate::typing::Name;

/// What every import starts with: the primitive types, the literals and the operators.
pub static LIBRARY: Library = Library::new("java", include_str!("library.sub"), has_java);

/// What a session keeps of Java besides its declarations.
#[derive(Default)]
pub struct Importer {
    path: ClassPath,
    ledger: Ledger,
}

impl Importer {
    /// Finds the classes that an `import` names. `locate` gives the path of a file, and `note` gets each that
    /// is looked for.
    pub fn resolve(
        &mut self,
        env: &Env,
        call: &Call,
        what: Import,
        locate: impl Fn(&str) -> PathBuf,
        note: &mut dyn FnMut(&Path),
    ) -> Result<Named, Error> {
        let name = call.text(what.span());
        let wanted = match what {
            Import::Package(_) => Wanted::Package(name),
            Import::Class(_) => Wanted::Class(name),
            Import::File(_) => Wanted::File(locate(name)),
        };
        self.path.follow(&env.alphabet);
        self.path.resolve(&wanted, note).map_err(|problem| call.error(what.span(), problem.into()))
    }

    /// As in Java, a class needs no import if it is named in full. This is the class that `error` is about.
    pub fn named_in<'e>(&mut self, env: &Env, error: &'e Error) -> Option<(&'e str, Named)> {
        let (Problem::UnknownType { name, .. }
        | Problem::UnknownSymbol { name, .. }
        | Problem::UnknownName { name, .. }) = &*error.problem
        else {
            return None;
        };
        if !name.contains('.') || !has_java(env) {
            return None;
        }
        self.path.follow(&env.alphabet);
        let ends = name.match_indices('.').map(|(dot, _)| dot).chain([name.len()]);
        for class in ends.skip(1).map(|end| &name[..end]) {
            if env.alphabet.find(class).is_none()
                && let Ok(Some(found)) = self.path.find(class)
            {
                return Some((class, Named { classes: vec![found], ..Named::default() }));
            }
        }
        None
    }

    /// Declares them, and returns the edits that take that back. `base` has the types that the library has
    /// just declared for this import.
    pub fn declare(
        &mut self,
        env: &mut Env,
        call: &Call,
        named: &Named,
        base: &FxHashSet<Name>,
    ) -> Result<(Imported, Vec<Edit>), Error> {
        let mut imported = Imported::default();
        let mut made = Change::run(env, call, |change| {
            imported = import(change, &mut self.path, &mut self.ledger, named, base)?;
            Ok(())
        })?;
        if named.is_file {
            made.inverse.extend(self.path.keep_file(&env.alphabet));
        }
        Ok((imported, made.inverse))
    }

    /// Forgets a file whose import has failed.
    pub fn give_up(&mut self, named: &Named) {
        if named.is_file {
            self.path.discard_file();
        }
    }
}

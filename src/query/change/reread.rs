//! Reads definitions again after a change that may give their text another meaning.
//!
//! A saved session has only the text, so that is what a definition means. After `sig 1 : text`, the
//! `1` in an older definition is that symbol, and after `sig r.x : nat` its `r.x` is no field.

use rustc_hash::FxHashSet;

use crate::answer::{Error, Problem};
use crate::env::{Body, Edit, Entry, Env, Overlay, Setting};
use crate::query::call::Call;
use crate::query::read::claim;
use crate::syntax::tree::{Command, Goal};
use crate::syntax::{InPaper, Names, Parsed};
use crate::types::Con;
use crate::typing::Symbol;
use crate::watch::Halt;

/// The definitions that may read otherwise, oldest first, now that what `inverse` takes back is done.
pub fn unsettled_definitions(env: &Env, call: &Call, inverse: &[Edit]) -> Vec<Symbol> {
    if env.counts().definitions == 0 {
        return Vec::new();
    }
    let has_imports = call.extension().is_imported(env);
    let mut doubts =
        Doubts { env, has_imports, names: FxHashSet::default(), members: false, wildcards: false };
    for edit in inverse {
        match edit {
            Edit::Symbol(symbol) => match &**symbol {
                (key, Setting::Replace(old)) => doubts.symbol(key, old.as_ref()),
                (key, Setting::Splice(..)) => doubts.overloads(key),
            },
            &Edit::Withdraw(con) => doubts.type_name(env.alphabet.name(con)),
            &Edit::Rename(con, _) => doubts.renamed_type(con),
            // A wildcard needs its variance and its end, and one with two bounds their order.
            &Edit::Variance(con, _) | &Edit::End(_, Some(con)) => {
                doubts.names.extend(env.users(con))
            }
            Edit::Fact(_, _, Some(_)) => doubts.wildcards = true,
            _ => {}
        }
    }
    let Doubts { mut names, members, wildcards, .. } = doubts;
    if members || wildcards {
        let is_affected =
            |body: &Body| body.has_notation && (members || body.written().contains('?'));
        let affected =
            env.entries().filter(|(_, entry)| entry.body.as_deref().is_some_and(is_affected));
        names.extend(affected.map(|(name, _)| name));
    }
    // A phrase of another notation keeps its meaning, as the journal repeats it in its place.
    let is_text = |entry: &Entry| entry.body.as_ref().is_some_and(|body| !body.term.is_curried);
    let defined = env.in_order(names).into_iter().filter(|(_, entry)| is_text(entry));
    defined.map(|(name, _)| name.clone()).collect()
}

/// Which definitions are in doubt so far.
struct Doubts<'a> {
    env: &'a Env,
    has_imports: bool,
    names: FxHashSet<&'a Symbol>,
    /// Whether all are that have notation. A call of a member gathers its signatures from many symbols.
    members: bool,
    /// Whether all are that have a wildcard.
    wildcards: bool,
}

impl Doubts<'_> {
    /// The entry under `key` was `old` before.
    fn symbol(&mut self, key: &Symbol, old: Option<&Entry>) {
        let env = self.env;
        let new = env.get_with_symbol(key);
        if let Symbol::Alias(name) = key {
            return self.type_name(name);
        }
        self.note_member(key);
        match (old, new) {
            // Arities tell a call from an application, and a constant has fields.
            (Some(old), Some((name, new))) => {
                if old.role != new.role || !arities(old).eq(arities(new)) {
                    self.names.extend(env.users_of_symbol(name));
                }
            }
            _ => self.names.extend(env.definitions_spelling(&key.spelling())),
        }
    }

    /// The symbol has gained or lost some of its signatures.
    fn overloads(&mut self, key: &Symbol) {
        self.note_member(key);
        if let Some((name, _)) = self.env.get_with_symbol(key) {
            self.names.extend(self.env.users_of_symbol(name));
        }
    }

    fn note_member(&mut self, key: &Symbol) {
        self.members |= match key {
            Symbol::Named(name) => self.has_imports && self.env.is_type(name),
            _ => key.has_receiver() || key.is_lambda() || self.has_imports && key.is_plain(),
        };
    }

    /// A type or an alias has got or lost this name.
    fn type_name(&mut self, name: &str) {
        if name.contains('.') {
            self.members |= self.has_imports;
            self.names.extend(self.env.definitions_spelling(name));
        }
    }

    fn renamed_type(&mut self, con: Con) {
        let (env, name) = (self.env, self.env.alphabet.name(con));
        self.type_name(name);
        let may_misread = |user: &&Symbol| {
            let body = env.get(user).and_then(|entry| entry.body.as_ref());
            body.is_some_and(|body| body.may_misread(name))
        };
        self.names.extend(env.users(con).filter(may_misread));
    }
}

fn arities(entry: &Entry) -> impl Iterator<Item = usize> {
    entry.signatures.iter().map(|signature| signature.args.len())
}

/// The entry `name` as its saved text now reads, and what that adds to the alphabet.
pub fn read_again(env: &Env, call: &Call, name: &Symbol) -> Result<(Entry, Overlay), Error> {
    let fault = || call.halted(Halt::Fault);
    let entry = env.get(name).ok_or_else(fault)?;
    let text = entry.body.as_ref().ok_or_else(fault)?.text(name, &env.alphabet);
    let parsed = Parsed::first(&format!("def {text}"), &InPaper(env)).ok_or_else(fault)?;
    let own = call.inner(&parsed, call.detail);
    let (head, body) = match &parsed.command {
        &Ok(Command::Decide(Goal::Def { head, body })) => (head, body),
        Ok(_) => return Err(fault()),
        Err((error, _)) => {
            return Err(own.error(error.span, Problem::Syntax(error.problem.clone(), None, None)));
        }
    };
    let claim = claim::definition(env, &own, head, body)?.1.swap_remove(0);
    Ok((Entry { body: Some(claim.body), ..entry.clone() }, claim.overlay))
}

//! What one query adds to the alphabet: the constructor of function types, those of its records and tags,
//! and one for each rigid parameter. An *overlay* has them, and lasts for that query.

use std::sync::Arc;

use super::declarations::Env;
use super::entry::Role;
use crate::types::{
    ANY_TAGS, Alphabet, Con, EMPTY_RECORD, Fact, NO_TAGS, Nature, RECORD_FORK, TAG_FORK, Variance,
    field_name, tag_name, tuple_name,
};
use crate::typing::{Library, Signatures, Symbol, Term};

#[derive(Clone, Default)]
pub struct Overlay {
    alphabet: Option<Arc<Alphabet>>,
    /// Whether it has subtypes that the usual inferred signatures do not allow for.
    pub(super) has_open_signatures: bool,
}

impl Overlay {
    pub fn is_empty(&self) -> bool {
        self.alphabet.is_none()
    }

    pub fn over<'a>(&'a self, env: &'a Env) -> &'a Alphabet {
        self.alphabet.as_deref().unwrap_or(&env.alphabet)
    }

    /// The alphabet to add to, which starts as a copy of the declared one.
    pub fn extend(&mut self, env: &Env) -> &mut Alphabet {
        Arc::make_mut(self.alphabet.get_or_insert_with(|| Arc::new(env.alphabet.clone())))
    }

    /// A constructor that notation stands for, which is added if it is missing.
    fn implied(&mut self, env: &Env, name: &str, nature: Nature, arity: usize) -> Con {
        if let Some(known) = self.over(env).find(name) {
            return known;
        }
        let alphabet = self.extend(env);
        let con = alphabet.add_as(name, nature, vec![Variance::Co; arity]);
        for (low, high) in alphabet.implied_facts(con) {
            alphabet.set_fact(low, high, Some(Fact::ByPosition));
        }
        con
    }

    pub fn tuple(&mut self, env: &Env, length: usize) -> Con {
        self.implied(env, &tuple_name(length), Nature::Tuple, length)
    }

    /// Makes sure that there are tags, and returns the constructor of the type with none.
    pub fn tags(&mut self, env: &Env) -> Con {
        self.implied(env, ANY_TAGS, Nature::AnyTags, 0);
        let none = self.implied(env, NO_TAGS, Nature::NoTags, 0);
        self.implied(env, TAG_FORK, Nature::TagFork, 2);
        none
    }

    /// The constructor for a tag. [`Self::tags`] comes first.
    pub fn tag(&mut self, env: &Env, tag: &str, has_argument: bool) -> Con {
        self.implied(env, &tag_name(tag, has_argument), Nature::Tag, has_argument.into())
    }

    /// Makes sure that there are records, and returns the constructor of the empty one.
    pub fn records(&mut self, env: &Env) -> Con {
        let empty = self.implied(env, EMPTY_RECORD, Nature::EmptyRecord, 0);
        self.implied(env, RECORD_FORK, Nature::Fork, 2);
        empty
    }

    /// The constructor for a label. [`Self::records`] comes first.
    pub fn label(&mut self, env: &Env, label: &str) -> Con {
        self.implied(env, &field_name(label), Nature::Label, 1)
    }
}

impl Library for (&Env, &Overlay) {
    fn signatures(&self, symbol: &Symbol) -> Option<Signatures> {
        let (env, overlay) = *self;
        let entry = env.get(symbol).filter(|entry| entry.is_symbol())?;
        if entry.role == Role::Def && overlay.has_open_signatures {
            return env.open_signatures.lock().get(symbol).cloned();
        }
        Some(entry.signatures.clone())
    }

    fn body(&self, symbol: &Symbol) -> Option<&Arc<Term>> {
        Some(&self.0.get(symbol).filter(|entry| entry.role == Role::Def)?.body.as_ref()?.term)
    }
}

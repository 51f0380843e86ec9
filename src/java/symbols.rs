//! The symbols that an import declares, and how an expression finds them.
//!
//! | Java | Symbol |
//! |---|---|
//! | `e.m(…)`, `e.f` | `Method` and `Field`, with `e` as the first argument |
//! | `C.m(…)`, `C.FIELD`, `new C(…)` | `Qualified` and `Constructor` |
//! | a call with varargs | `Varargs` of the same |
//! | a lambda | `Lambda`, which takes a function to a functional interface |

use std::sync::Arc;

use crate::env::Env;
use crate::query::{Reader, type_candidates};
use crate::types::{Con, Dir};
use crate::typing::{Signature, Symbol, stored};

pub const CHARACTER: &str = "java.lang.Character";
/// Each primitive type with the class of its boxes.
pub const PRIMITIVES: [(&str, &str); 8] = [
    ("boolean", "java.lang.Boolean"),
    ("byte", "java.lang.Byte"),
    ("short", "java.lang.Short"),
    ("char", CHARACTER),
    ("int", "java.lang.Integer"),
    ("long", "java.lang.Long"),
    ("float", "java.lang.Float"),
    ("double", "java.lang.Double"),
];

/// Whether the session has imported anything.
pub fn has_java(env: &Env) -> bool {
    env.alphabet.may_have_intervals()
        && env.alphabet.find(stored::ARRAY).is_some()
        && env.get(&Symbol::Method("getClass".into())).is_some()
}

pub fn varargs(symbol: &Symbol) -> Symbol {
    Symbol::Varargs(Arc::new(symbol.clone()))
}

/// The one class that `name` means.
pub fn class(reader: &Reader, name: &str) -> Option<Con> {
    if !has_java(reader.env) {
        return None;
    }
    if let [only] = type_candidates(reader.env, name)[..] { Some(only) } else { None }
}

pub fn is_declared(reader: &Reader, symbol: &Symbol) -> bool {
    reader.signatures(symbol).is_some() || reader.signatures(&varargs(symbol)).is_some()
}

/// The symbol of a static member, which `class` may inherit, or of its constructor.
pub fn member_of(reader: &Reader, class: Con, member: &str) -> Option<Symbol> {
    let alphabet = &reader.env.alphabet;
    let own = Symbol::of_class(alphabet.name(class), member);
    if is_declared(reader, &own) {
        return Some(own);
    } else if let Symbol::Constructor(_) = own {
        return None;
    }
    let inherited = alphabet.reach(class, Dir::Up).into_iter();
    inherited
        .map(|above| Symbol::of_class(alphabet.name(above), member))
        .find(|symbol| is_declared(reader, symbol))
}

/// The signatures of `symbol` that take `count` arguments, with varargs spread out.
pub fn with_arity(reader: &Reader, symbol: &Symbol, count: usize) -> Vec<Arc<Signature>> {
    let declared = reader.signatures(symbol).map_or(&[][..], |all| all);
    let mut found: Vec<Arc<Signature>> =
        declared.iter().filter(|own| own.args.len() == count).cloned().collect();
    for own in reader.signatures(&varargs(symbol)).map_or(&[][..], |all| all) {
        if let Some((&element, fixed)) =
            own.args.split_last().filter(|(_, fixed)| fixed.len() <= count)
        {
            let mut args = fixed.to_vec();
            args.resize(count, element);
            let spread = Signature { args, ..Signature::clone(own) };
            if !found.iter().any(|other| other.is_like(&spread)) {
                found.push(spread.into());
            }
        }
    }
    found
}

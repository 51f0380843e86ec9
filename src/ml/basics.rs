//! The types that ML's own forms need, and their signatures. A program may hide the names of those types, so
//! they are kept by number.

use rustc_hash::FxHashMap;

use super::constructs::Builtin;
use crate::env::Env;
use crate::types::{Alphabet, Con, Ty, Types, Variance, tuple_name};
use crate::typing::{Signature, Signatures, Symbol};

/// Tuples and lists up to this length have their signatures ready.
pub const SHORT: usize = 8;

pub const TYPES: [(&str, &[Variance]); 10] = [
    (Con::FUNCTION, &Variance::FUNCTION),
    ("int", &[]),
    ("float", &[]),
    ("char", &[]),
    ("string", &[]),
    ("bool", &[]),
    ("unit", &[]),
    ("exn", &[]),
    ("list", &[Variance::Co]),
    ("ref", &[Variance::In]),
];

pub struct Basics {
    pub exception: Con,
    pub list: Con,
    /// Whether the session had symbols before it took this notation.
    pub has_older_symbols: bool,
    /// By their numbers of parts.
    ready: FxHashMap<(Builtin, usize), (Symbol, Signatures)>,
}

pub fn tuple_signature(tuple: Con, length: usize) -> Signatures {
    let mut types = Types::default();
    let whole = types.pattern(tuple, length);
    Signature::extract(&types, types.args(whole), whole, &[]).alone()
}

pub fn list_signature(list: Con, length: usize) -> Signatures {
    let mut types = Types::default();
    let whole = types.pattern(list, 1);
    Signature::extract(&types, &vec![types.args(whole)[0]; length], whole, &[]).alone()
}

impl Basics {
    pub fn of(env: &Env) -> Option<&Self> {
        env.notation.as_ref()?.own.downcast_ref()
    }

    /// `None` unless the alphabet has all of `TYPES`, and the short tuples.
    pub fn new(alphabet: &Alphabet, has_older_symbols: bool) -> Option<Self> {
        use Builtin::*;
        let mut types = Types::default();
        let [a, b] = [types.param(), types.param()];
        let mut ty = |name: &str, args: &[Ty]| Some(types.app(alphabet.find(name)?, args));
        let [int, char, string, bool] =
            [ty("int", &[])?, ty("char", &[])?, ty("string", &[])?, ty("bool", &[])?];
        let [float, unit, exn] = [ty("float", &[])?, ty("unit", &[])?, ty("exn", &[])?];
        let [list, cell] = [ty("list", &[a])?, ty("ref", &[a])?];
        let [counter, handler] = [ty(Con::FUNCTION, &[int, a])?, ty(Con::FUNCTION, &[exn, a])?];
        let fixed: [(Builtin, &[Ty], Ty); 23] = [
            (Integer, &[], int),
            (Float, &[], float),
            (Character, &[], char),
            (Text, &[], string),
            (True, &[], bool),
            (False, &[], bool),
            (Unit, &[], unit),
            (Nil, &[], list),
            (Cons, &[a, list], list),
            (If, &[bool, a, a], a),
            (IfThen, &[bool, unit], unit),
            (Guard, &[bool, a], a),
            (Sequence, &[a, b], b),
            (While, &[bool, a], unit),
            (ForUp, &[int, int, counter], unit),
            (ForDown, &[int, int, counter], unit),
            (Try, &[a, handler], a),
            (Assert, &[bool], unit),
            (Absurd, &[], a),
            (Index, &[string, int], char),
            (Contents, &[cell], a),
            (Cell, &[a], cell),
            (Raised, &[exn], a),
        ];
        let mut basics = Self {
            exception: alphabet.find("exn")?,
            list: alphabet.find("list")?,
            has_older_symbols,
            ready: FxHashMap::default(),
        };
        for (builtin, args, result) in fixed {
            let signatures = Signature::extract(&types, args, result, &[]).alone();
            basics.ready.insert((builtin, args.len()), (builtin.symbol(), signatures));
        }
        for length in 1..=SHORT {
            basics
                .ready
                .insert((List, length), (List.symbol(), list_signature(basics.list, length)));
            if let Some(tuple) = alphabet.find(&tuple_name(length)).filter(|_| length > 1) {
                basics
                    .ready
                    .insert((Tuple, length), (Tuple.symbol(), tuple_signature(tuple, length)));
            }
        }
        Some(basics)
    }

    pub fn ready(&self, builtin: Builtin, parts: usize) -> Option<&(Symbol, Signatures)> {
        self.ready.get(&(builtin, parts))
    }
}

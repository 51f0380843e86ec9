//! The functions of the library that cannot be written in ML.

use std::cmp::Ordering;
use std::rc::Rc;

use super::compare::{Comparison, compare, float};
use super::value::{Head, Value};
use crate::limits;
use crate::ml::syntax::constants::{self, float_text, wrapped};
use crate::watch::{Halt, Watch};

/// What a run can change.
pub struct World<'a> {
    pub store: Vec<Value>,
    pub output: Vec<u8>,
    pub watch: &'a Watch,
}

/// Why a primitive gives no value.
pub enum Fault {
    Raise(Value),
    /// An exception of the library, with its message if that is not empty.
    Fail(&'static str, &'static str),
    /// It needs a value of this kind, and has got that one.
    Needs(&'static str, Value),
    Halted(Halt),
}

type Outcome = Result<Value, Fault>;
type Primitive = (&'static str, usize, fn(&mut World, &[Value]) -> Outcome);

fn integer(value: &Value) -> Result<i64, Fault> {
    if let Value::Integer(number) = value {
        Ok(*number)
    } else {
        Err(Fault::Needs("an integer", value.clone()))
    }
}

fn real(value: &Value) -> Result<f64, Fault> {
    float(value).ok_or_else(|| Fault::Needs("a number", value.clone()))
}

fn truth(value: &Value) -> Result<bool, Fault> {
    if let Value::Bool(own) = value {
        Ok(*own)
    } else {
        Err(Fault::Needs("`true` or `false`", value.clone()))
    }
}

fn character(value: &Value) -> Result<u8, Fault> {
    if let Value::Character(own) = value {
        Ok(*own)
    } else {
        Err(Fault::Needs("a character", value.clone()))
    }
}

fn text(value: &Value) -> Result<&[u8], Fault> {
    if let Value::Text(own) = value {
        Ok(&own.0)
    } else {
        Err(Fault::Needs("a string", value.clone()))
    }
}

fn place(value: &Value) -> Result<usize, Fault> {
    if let Value::Reference(place) = value {
        Ok(*place)
    } else {
        Err(Fault::Needs("a reference", value.clone()))
    }
}

fn integers(args: &[Value], operation: fn(i64, i64) -> Option<i64>) -> Outcome {
    let result = operation(integer(&args[0])?, integer(&args[1])?);
    result.map(|number| Value::Integer(wrapped(number))).ok_or(Fault::Fail("Division_by_zero", ""))
}

fn floats(args: &[Value], operation: fn(f64, f64) -> f64) -> Outcome {
    Ok(Value::Float(operation(real(&args[0])?, real(&args[1])?)))
}

fn function(args: &[Value], operation: fn(f64) -> f64) -> Outcome {
    Ok(Value::Float(operation(real(&args[0])?)))
}

/// The order of two values, and whether `<` and the like may go by that.
fn ordered(world: &World, args: &[Value]) -> Result<(Ordering, bool), Fault> {
    match compare(&args[0], &args[1], &world.store, world.watch).map_err(Fault::Halted)? {
        Comparison::Ordered(order) => Ok((order, true)),
        Comparison::Unordered(order) => Ok((order, false)),
        Comparison::Functions => Err(Fault::Fail("Invalid_argument", "compare: functional value")),
    }
}

fn relation(world: &World, args: &[Value], holds: fn(Ordering) -> bool) -> Outcome {
    let (order, is_ordered) = ordered(world, args)?;
    Ok(Value::Bool(is_ordered && holds(order)))
}

fn is_same(world: &mut World, args: &[Value]) -> Outcome {
    Ok(Value::Bool(match (&args[0], &args[1]) {
        (Value::Block(a), Value::Block(b)) if Rc::ptr_eq(a, b) => true,
        (Value::Block(own), _)
            if !own.parts.is_empty() || matches!(own.head, Head::Primitive(_)) =>
        {
            false
        }
        (Value::Text(a), Value::Text(b)) => Rc::ptr_eq(a, b),
        (Value::Reference(a), Value::Reference(b)) => a == b,
        _ => ordered(world, args).is_ok_and(|(order, _)| order.is_eq()),
    }))
}

/// A string of `length` bytes, if there is room for one.
fn string(world: &World, length: usize, make: impl FnOnce() -> Vec<u8>) -> Outcome {
    if length > limits::RUN_BYTES / 2 {
        return Err(Fault::Halted(Halt::Memory));
    }
    world.watch.spend(length / 64).map_err(Fault::Halted)?;
    Ok(Value::text(make()))
}

/// The part of a string from `start` on with this `length`.
fn part(bytes: &[u8], start: i64, length: i64) -> Option<&[u8]> {
    bytes.get(usize::try_from(start).ok()?..)?.get(..usize::try_from(length).ok()?)
}

fn parsed<T>(value: &Value, parse: fn(&str) -> Option<T>, name: &'static str) -> Result<T, Fault> {
    std::str::from_utf8(text(value)?).ok().and_then(parse).ok_or(Fault::Fail("Failure", name))
}

pub static PRIMITIVES: &[Primitive] = &[
    ("+", 2, |_, args| integers(args, |a, b| Some(a.wrapping_add(b)))),
    ("-", 2, |_, args| integers(args, |a, b| Some(a.wrapping_sub(b)))),
    ("*", 2, |_, args| integers(args, |a, b| Some(a.wrapping_mul(b)))),
    ("/", 2, |_, args| integers(args, i64::checked_div)),
    ("mod", 2, |_, args| integers(args, i64::checked_rem)),
    ("land", 2, |_, args| integers(args, |a, b| Some(a & b))),
    ("lor", 2, |_, args| integers(args, |a, b| Some(a | b))),
    ("lxor", 2, |_, args| integers(args, |a, b| Some(a ^ b))),
    ("lsl", 2, |_, args| integers(args, |a, b| Some(a << (b & 63)))),
    ("lsr", 2, |_, args| integers(args, |a, b| Some((a & i64::MAX) >> (b & 63)))),
    ("asr", 2, |_, args| integers(args, |a, b| Some(a >> (b & 63)))),
    ("~-", 1, |_, args| Ok(Value::Integer(wrapped(-integer(&args[0])?)))),
    ("+.", 2, |_, args| floats(args, |a, b| a + b)),
    ("-.", 2, |_, args| floats(args, |a, b| a - b)),
    ("*.", 2, |_, args| floats(args, |a, b| a * b)),
    ("/.", 2, |_, args| floats(args, |a, b| a / b)),
    ("**", 2, |_, args| floats(args, f64::powf)),
    ("mod_float", 2, |_, args| floats(args, |a, b| a % b)),
    ("atan2", 2, |_, args| floats(args, f64::atan2)),
    ("~-.", 1, |_, args| function(args, |a| -a)),
    ("sqrt", 1, |_, args| function(args, f64::sqrt)),
    ("exp", 1, |_, args| function(args, f64::exp)),
    ("log", 1, |_, args| function(args, f64::ln)),
    ("log10", 1, |_, args| function(args, f64::log10)),
    ("sin", 1, |_, args| function(args, f64::sin)),
    ("cos", 1, |_, args| function(args, f64::cos)),
    ("tan", 1, |_, args| function(args, f64::tan)),
    ("asin", 1, |_, args| function(args, f64::asin)),
    ("acos", 1, |_, args| function(args, f64::acos)),
    ("atan", 1, |_, args| function(args, f64::atan)),
    ("floor", 1, |_, args| function(args, f64::floor)),
    ("ceil", 1, |_, args| function(args, f64::ceil)),
    ("abs_float", 1, |_, args| function(args, f64::abs)),
    ("Float.round", 1, |_, args| function(args, f64::round)),
    ("float_of_int", 1, |_, args| Ok(Value::Float(integer(&args[0])? as f64))),
    ("int_of_float", 1, |_, args| Ok(Value::Integer(wrapped(real(&args[0])? as i64)))),
    ("&&", 2, |_, args| Ok(Value::Bool(truth(&args[0])? && truth(&args[1])?))),
    ("&", 2, |_, args| Ok(Value::Bool(truth(&args[0])? && truth(&args[1])?))),
    ("||", 2, |_, args| Ok(Value::Bool(truth(&args[0])? || truth(&args[1])?))),
    ("or", 2, |_, args| Ok(Value::Bool(truth(&args[0])? || truth(&args[1])?))),
    ("=", 2, |world, args| relation(world, args, Ordering::is_eq)),
    ("<>", 2, |world, args| Ok(Value::Bool(ordered(world, args)? != (Ordering::Equal, true)))),
    ("<", 2, |world, args| relation(world, args, Ordering::is_lt)),
    ("<=", 2, |world, args| relation(world, args, Ordering::is_le)),
    (">", 2, |world, args| relation(world, args, Ordering::is_gt)),
    (">=", 2, |world, args| relation(world, args, Ordering::is_ge)),
    ("compare", 2, |world, args| Ok(Value::Integer(ordered(world, args)?.0 as i64))),
    ("==", 2, is_same),
    ("raise", 1, |_, args| Err(Fault::Raise(args[0].clone()))),
    ("ref", 1, |world, args| {
        world.store.push(args[0].clone());
        Ok(Value::Reference(world.store.len() - 1))
    }),
    ("!", 1, |world, args| Ok(world.store[place(&args[0])?].clone())),
    (":=", 2, |world, args| {
        world.store[place(&args[0])?] = args[1].clone();
        Ok(Value::Unit)
    }),
    ("print_string", 1, |world, args| {
        world.output.extend(text(&args[0])?);
        Ok(Value::Unit)
    }),
    ("^", 2, |world, args| {
        let parts = [text(&args[0])?, text(&args[1])?];
        string(world, parts[0].len() + parts[1].len(), || parts.concat())
    }),
    ("String.length", 1, |_, args| Ok(Value::Integer(text(&args[0])?.len() as i64))),
    ("String.get", 2, |_, args| {
        let found = part(text(&args[0])?, integer(&args[1])?, 1);
        found
            .map(|own| Value::Character(own[0]))
            .ok_or(Fault::Fail("Invalid_argument", "index out of bounds"))
    }),
    ("String.sub", 3, |world, args| {
        let found = part(text(&args[0])?, integer(&args[1])?, integer(&args[2])?);
        let found = found.ok_or(Fault::Fail("Invalid_argument", "String.sub / Bytes.sub"))?;
        string(world, found.len(), || found.to_vec())
    }),
    ("String.make", 2, |world, args| {
        let length = usize::try_from(integer(&args[0])?)
            .map_err(|_| Fault::Fail("Invalid_argument", "Bytes.create"))?;
        let byte = character(&args[1])?;
        string(world, length, || vec![byte; length])
    }),
    ("Char.code", 1, |_, args| Ok(Value::Integer(character(&args[0])?.into()))),
    ("Char.chr", 1, |_, args| {
        u8::try_from(integer(&args[0])?)
            .map(Value::Character)
            .map_err(|_| Fault::Fail("Invalid_argument", "Char.chr"))
    }),
    ("Char.escaped", 1, |_, args| {
        let quoted = constants::quoted(&[character(&args[0])?], '\'');
        Ok(Value::text(&quoted[1..quoted.len() - 1]))
    }),
    ("string_of_int", 1, |_, args| Ok(Value::text(integer(&args[0])?.to_string()))),
    ("string_of_float", 1, |_, args| Ok(Value::text(float_text(real(&args[0])?, 12)))),
    ("int_of_string", 1, |_, args| {
        parsed(&args[0], constants::integer, "int_of_string").map(Value::Integer)
    }),
    ("float_of_string", 1, |_, args| {
        parsed(&args[0], constants::float, "float_of_string").map(Value::Float)
    }),
];

pub fn find(name: &str) -> Option<usize> {
    PRIMITIVES.iter().position(|(own, ..)| *own == name)
}

//! OCaml's structural comparison. With subtyping, values of different shapes may meet, and those differ.

use std::cmp::Ordering;

use super::value::{Head, Value};
use crate::typing::Name;
use crate::watch::{Halt, Watch};

pub enum Comparison {
    Ordered(Ordering),
    /// A float is not a number. With the order that `compare` gives.
    Unordered(Ordering),
    Functions,
}

/// OCaml orders tags by this hash of their names.
fn tag_rank(tag: &str) -> i32 {
    let hash = tag
        .bytes()
        .skip(1)
        .fold(0, |hash: u32, byte| hash.wrapping_mul(223).wrapping_add(byte.into()));
    (hash << 1).cast_signed() >> 1
}

fn shape(value: &Value) -> u8 {
    match value {
        Value::Unit | Value::Forward(_) => 0,
        Value::Bool(_) => 1,
        Value::Integer(_) | Value::Float(_) => 2,
        Value::Character(_) => 3,
        Value::Text(_) => 4,
        Value::Reference(_) => 5,
        Value::Nil => 6,
        Value::Block(block) => match block.head {
            Head::Cons => 7,
            Head::Tuple => 8,
            Head::Case(_) => 9,
            Head::Tag(_) => 10,
            Head::Record(_) => 11,
            Head::Opaque(_) => 12,
            Head::Closure { .. } | Head::Primitive(_) | Head::Scope { .. } => FUNCTION,
        },
    }
}

const FUNCTION: u8 = 13;

/// The float operators take an integer too.
pub fn float(value: &Value) -> Option<f64> {
    match *value {
        Value::Float(number) => Some(number),
        Value::Integer(number) => Some(number as f64),
        _ => None,
    }
}

fn by_label<'a>(labels: &'a [Name], parts: &'a [Value]) -> Vec<(&'a Name, &'a Value)> {
    let mut fields: Vec<(&Name, &Value)> = labels.iter().zip(parts).collect();
    fields.sort_unstable_by_key(|&(label, _)| label);
    fields
}

pub fn compare(
    one: &Value,
    other: &Value,
    store: &[Value],
    watch: &Watch,
) -> Result<Comparison, Halt> {
    let (mut pairs, mut has_nan): (smallvec::SmallVec<[(&Value, &Value); 8]>, bool) =
        (smallvec::smallvec![(one, other)], false);
    let mut order = Ordering::Equal;
    while order.is_eq()
        && let Some((one, other)) = pairs.pop()
    {
        watch.spend(1)?;
        crate::watch::room_for(size_of_val(&pairs[..]))?;
        let (one, other) = (one.known(store), other.known(store));
        order = match (one, other) {
            _ if shape(one) == FUNCTION || shape(other) == FUNCTION => {
                return Ok(Comparison::Functions);
            }
            _ if shape(one) != shape(other) => shape(one).cmp(&shape(other)),
            (Value::Integer(a), Value::Integer(b)) => a.cmp(b),
            (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
            (Value::Character(a), Value::Character(b)) => a.cmp(b),
            (Value::Text(a), Value::Text(b)) => a.0.cmp(&b.0),
            (Value::Reference(a), Value::Reference(b)) => {
                pairs.push((&store[*a], &store[*b]));
                Ordering::Equal
            }
            (Value::Block(a), Value::Block(b)) => match (&a.head, &b.head) {
                (Head::Record(own), Head::Record(others)) if own != others => {
                    let (own, others) = (by_label(own, &a.parts), by_label(others, &b.parts));
                    pairs.extend(own.iter().zip(&others).rev().map(|(a, b)| (a.1, b.1)));
                    own.iter().map(|field| field.0).cmp(others.iter().map(|field| field.0))
                }
                heads => {
                    pairs.extend(a.parts.iter().zip(&b.parts).rev());
                    let count = a.parts.len().cmp(&b.parts.len());
                    match heads {
                        (Head::Case(a), Head::Case(b)) => {
                            (a.rank, a.family).cmp(&(b.rank, b.family))
                        }
                        (Head::Tag(a), Head::Tag(b)) => {
                            count.then((tag_rank(a), a).cmp(&(tag_rank(b), b)))
                        }
                        (Head::Opaque(a), Head::Opaque(b)) => a.cmp(b),
                        _ => count,
                    }
                }
            },
            _ if let Some((a, b)) = float(one).zip(float(other)) => {
                a.partial_cmp(&b).unwrap_or_else(|| {
                    has_nan = true;
                    b.is_nan().cmp(&a.is_nan())
                })
            }
            _ => Ordering::Equal,
        };
    }
    Ok(if has_nan { Comparison::Unordered(order) } else { Comparison::Ordered(order) })
}

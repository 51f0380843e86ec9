//! How commands, and so saved sessions, spell what has no name in the paper's sense.
//!
//! | Spelling | What it is |
//! |---|---|
//! | `(+)` | an operator |
//! | `.m`, `.field.f` | methods and fields |
//! | `p.C.m`, `p.C.new` | a static member and a constructor |
//! | any of those with `.varargs` | the same with varargs |
//! | `.lambda.2` | a lambda of two variables |
//! | `"=.."` | a Prolog name that is none of ours |
//! | `"op(700, xfx, ===)"` | a Prolog operator |
//! | `java.Array`, `java.ArrayOf_int` | the types `τ[]` and `int[]` |
//!
//! Saved sessions must keep opening, so none of these may change.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::signature::Name;
use super::symbol::{Fixity, Qualified, Symbol};
use crate::types::Nature;

pub const ARRAY: &str = "java.Array";
const PRIMITIVE_ARRAY: &str = "java.ArrayOf_";

/// The name of the type `int[]`, for the `element` named `int`.
pub fn primitive_array(element: &str) -> String {
    [PRIMITIVE_ARRAY, element].concat()
}

/// The other way round.
pub fn array_element(name: &str) -> Option<&str> {
    name.strip_prefix(PRIMITIVE_ARRAY)
}

/// What a type is that a command declares under this name.
pub fn nature(name: &str) -> Nature {
    match array_element(name) {
        Some(_) => Nature::PrimitiveArray,
        None if name == ARRAY => Nature::Array,
        None => Nature::Named,
    }
}

/// Whether `text` spells the `Symbol::Named` of itself.
#[inline]
pub fn is_mere_name(text: &str) -> bool {
    !text.starts_with(['(', '"', '“', '”', '„']) && !text.bytes().any(|byte| byte == b'.')
}

/// The spelling of any name of another language.
pub fn foreign_name(name: &str) -> Cow<'_, str> {
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_plain { name.into() } else { format!("{name:?}").into() }
}

/// The name that `foreign_name` has put in quotes.
fn unquoted(text: &str) -> Option<String> {
    let (mut name, mut chars) = (String::new(), text.strip_prefix('"')?.strip_suffix('"')?.chars());
    while let Some(c) = chars.next() {
        name.push(match if c == '\\' { chars.next() } else { None } {
            None => c,
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('0') => '\0',
            Some('u') => {
                let digits: String = chars.by_ref().skip(1).take_while(|&c| c != '}').collect();
                char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
            }
            Some(other) => other,
        });
    }
    Some(name)
}

fn fixity(text: &str) -> Option<Fixity> {
    if !text.starts_with("\"op(") {
        return None;
    }
    let text = unquoted(text)?;
    let mut parts = text.strip_prefix("op(")?.strip_suffix(')')?.splitn(3, ',').map(str::trim);
    Some(Fixity {
        priority: parts.next()?.parse().ok()?,
        associativity: parts.next()?.into(),
        name: parts.next()?.into(),
    })
}

fn dotted(text: &str) -> Symbol {
    if let Some(member) = text.strip_prefix('.') {
        let variables = member.strip_prefix("lambda.").and_then(|count| count.parse().ok());
        return match (variables.map(Symbol::Lambda), member.strip_prefix("field.")) {
            (Some(lambda), _) if lambda.to_string() == text => lambda,
            (_, Some(field)) => Symbol::Field(field.into()),
            _ => Symbol::Method(member.into()),
        };
    }
    match text.rsplit_once('.') {
        Some((class, "new")) => Symbol::Constructor(class.into()),
        Some((owner, name)) => {
            Symbol::Qualified(Arc::new(Qualified { owner: owner.into(), name: name.into() }))
        }
        None => Symbol::Named(text.into()),
    }
}

impl Symbol {
    /// The symbol that a command means by `text`.
    pub fn written(text: &str) -> Self {
        if is_mere_name(text) {
            Self::Named(text.into())
        } else if let Some(sign) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            Self::Operator(sign.trim().into())
        } else if text.starts_with(['"', '“', '”', '„']) {
            fixity(text).map_or_else(|| Self::Quoted(text.into()), |own| Self::Fixity(own.into()))
        } else {
            match text.strip_suffix(".varargs") {
                Some("") | None => dotted(text),
                Some(single) => Self::Varargs(dotted(single).into()),
            }
        }
    }

    /// The static member `name` of a class. It goes by its spelling, so that a member called `varargs` is the
    /// same symbol after the session has been saved.
    pub fn of_class(class: &str, name: &str) -> Self {
        Self::written(&[class, ".", name].concat())
    }

    /// The same for a field of an object.
    pub fn field(name: &str) -> Self {
        Self::written(&[".field.", name].concat())
    }

    pub fn spelling(&self) -> Name {
        match self {
            Self::Named(name) | Self::Quoted(name) => name.clone(),
            _ => self.to_string().into(),
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Named(name) | Self::Quoted(name) => out.write_str(name),
            Self::Qualified(own) => write!(out, "{}.{}", own.owner, own.name),
            Self::Operator(sign) => write!(out, "({sign})"),
            Self::Literal(kind) => write!(out, "literal {}", kind.word()),
            Self::Method(name) => write!(out, ".{name}"),
            Self::Field(name) => write!(out, ".field.{name}"),
            Self::Constructor(class) => write!(out, "{class}.new"),
            Self::Varargs(inner) => write!(out, "{inner}.varargs"),
            Self::Lambda(variables) => write!(out, ".lambda.{variables}"),
            Self::Alias(name) => write!(out, "alias {name}"),
            Self::Fixity(own) => {
                write!(
                    out,
                    "{:?}",
                    format!("op({}, {}, {})", own.priority, own.associativity, own.name)
                )
            }
            Self::Record => out.write_str("{…}"),
            Self::Projection(label) => write!(out, "….{label}"),
            Self::Reference(name) => write!(out, "…::{name}"),
            Self::Constant => out.write_str("literal"),
            Self::Later(version) => version.first.fmt(out),
            Self::Together(_) => out.write_str("let … and …"),
            Self::Construct(own) => out.write_str(own.kind.name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symbol_is_spelled_as_it_was_written() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pieces = ["a", "field", "fields", "lambda", "varargs", "new", "2", "02"];
        for _ in 0..5_000 {
            let parts: Vec<&str> =
                (0..rng.usize(1..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let text = ["", "."][rng.usize(..2)].to_owned() + &parts.join(".");
            assert_eq!(Symbol::written(&text).to_string(), text);
        }
    }

    #[test]
    fn a_name_that_only_starts_like_a_kind_is_not_of_it() {
        assert_eq!(Symbol::written(".fields"), Symbol::Method("fields".into()));
        assert_eq!(Symbol::written(".lambda"), Symbol::Method("lambda".into()));
        assert_eq!(Symbol::written("literal"), Symbol::Named("literal".into()));
    }

    #[test]
    fn an_operator_of_any_name_is_read_back() {
        for name in ["===", "\\=\\", "a\"b", ",", "x\u{200b}y", "e\u{301}", "a\tb", ")"] {
            let own = Symbol::Fixity(Arc::new(Fixity {
                priority: 700,
                associativity: "xfx".into(),
                name: name.into(),
            }));
            assert_eq!(Symbol::written(&own.to_string()), own);
        }
    }
}

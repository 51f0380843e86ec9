//! Types and declarations in writing. `Display` is the notation for people.

use std::fmt;

use super::words::commas;
pub use crate::answer::Notation;
use crate::answer::{Declaration, Fact, Pair, Shape, Signature, SymbolKind, Table, Type};
use crate::types::Variance;

impl Notation {
    pub fn ty(self, ty: &Type) -> String {
        let mut text = String::new();
        ty.write(self, false, &mut text);
        text
    }

    pub fn related(self, [low, high]: &Pair, relation: &str) -> String {
        format!("{} {relation} {}", self.ty(low), self.ty(high))
    }

    pub fn inequation(self, pair: &Pair) -> String {
        self.related(pair, if self == Self::Text { "⪯" } else { "<=" })
    }

    pub fn table(self, table: &Table, between: &str) -> Vec<String> {
        table.iter().map(|(name, ty)| format!("{name} {between} {}", self.ty(ty))).collect()
    }

    /// As `sig` accepts it.
    pub fn signature(self, Signature { args, result, bounds }: &Signature) -> String {
        let mut text = String::with_capacity(128);
        for (at, arg) in args.iter().enumerate() {
            arg.write(self, true, &mut text);
            text += if at + 1 < args.len() { " * " } else { " -> " };
        }
        result.write(self, args.is_empty() && result.1.is_none(), &mut text);
        for (at, bound) in bounds.iter().enumerate() {
            text += if at == 0 { " where " } else { ", " };
            text += &self.inequation(bound);
        }
        text
    }

    /// `name : signature`, where a mere type needs no brackets.
    pub fn typed(self, name: &str, signature: &Signature) -> String {
        let is_type = signature.args.is_empty() && signature.bounds.is_empty();
        format!(
            "{name} : {}",
            if is_type { self.ty(&signature.result) } else { self.signature(signature) }
        )
    }

    pub fn fact(self, fact: &Fact, relation: &str) -> String {
        match fact {
            Fact::ByPosition([low, high]) => format!("{low} {relation} {high}"),
            Fact::Written(pair) => self.related(pair, relation),
        }
    }

    /// The command that makes a declaration.
    pub fn command(self, declaration: &Declaration) -> String {
        match declaration {
            Declaration::Type(shape) => format!("type {shape}"),
            Declaration::Fact(fact) => format!("order {}", self.fact(fact, "<=")),
            Declaration::Sig(name, signature) => {
                format!("sig {name} : {}", self.signature(signature))
            }
            Declaration::Overload(name, signature) => {
                format!("overload {name} : {}", self.signature(signature))
            }
            Declaration::Literal(kind, ty) => format!("literal {} : {}", kind.word(), self.ty(ty)),
            Declaration::Alias(name, Signature { args, result, .. }) if args.is_empty() => {
                format!("alias {name} = {}", self.ty(result))
            }
            Declaration::Alias(name, Signature { args, result, .. }) => {
                format!("alias {name}({}) = {}", commas(args), self.ty(result))
            }
            Declaration::ShortName(name, full) => format!("alias {name} = {full}"),
            Declaration::Var(name, ty) => format!("var {name} : {}", self.ty(ty)),
            Declaration::Def(_, text, _) => format!("def {text}"),
            Declaration::Phrase(_, text, _) => text.clone(),
        }
    }
}

pub fn inequation(pair: &Pair) -> String {
    Notation::Text.inequation(pair)
}

pub fn subtyping(pair: &Pair) -> String {
    Notation::Text.related(pair, "≤")
}

pub fn mismatch(pair: &Pair) -> String {
    Notation::Text.related(pair, "≰")
}

pub fn joined(table: &Table, between: &str) -> Vec<String> {
    Notation::Text.table(table, between)
}

pub fn system(inequations: &[Pair], omitted: usize) -> String {
    let items = commas(inequations.iter().map(inequation).chain(super::words::more(omitted)));
    if items.is_empty() { "∅".to_owned() } else { format!("{{ {items} }}") }
}

/// The name of a type's head, as people see it.
pub fn head(ty: &Type) -> &str {
    match ty.head().kind {
        SymbolKind::Record => "{…}",
        SymbolKind::Tags { .. } => "[…]",
        _ => &ty.head().name[ty.head().short.into()..],
    }
}

impl Shape {
    /// `list/1`, whatever its variance.
    pub fn with_arity(&self) -> String {
        format!("{}/{}", self.name, self.variance.len())
    }

    /// `list(+)`.
    pub fn with_signs(&self) -> String {
        format!("{}({})", self.name, commas(self.variance.iter().map(|variance| variance.sign())))
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.variance[..] {
            [] => out.write_str(&self.name),
            all if all.iter().all(|&variance| variance == Variance::Co) => {
                out.write_str(&self.with_arity())
            }
            _ => out.write_str(&self.with_signs()),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Notation::Text.ty(self))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Notation::Text.signature(self))
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Notation::Text.fact(self, "<="))
    }
}

impl fmt::Display for Declaration {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Notation::Text.command(self))
    }
}

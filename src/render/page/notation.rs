//! Types and declarations in writing. `Display` is the notation for people.

use std::fmt;

use smallvec::SmallVec;

use super::words::commas;
use crate::answer::{Declaration, Fact, Pair, Shape, Signature, SymbolKind, Table, Type};
use crate::types::Variance;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// With arrows, short names and the paper's symbols.
    Text,
    /// With `fn(σ, τ)` and full names, as programs and saved scripts need it.
    Input,
}

/// What is still to be written, other than a type's own head.
enum Next {
    Type,
    /// A type that needs brackets if it is an arrow.
    Operand,
    Text(&'static str),
}

fn write_text(ty: &Type, first: Next, out: &mut String) {
    let (mut symbols, mut stack) = (ty.0.iter(), SmallVec::<[Next; 16]>::from_iter([first]));
    while let Some(next) = stack.pop() {
        if let Next::Text(text) = next {
            *out += text;
            continue;
        }
        let Some(symbol) = symbols.next() else { return };
        if symbol.kind == SymbolKind::Function {
            if matches!(next, Next::Operand) {
                out.push('(');
                stack.push(Next::Text(")"));
            }
            stack.extend([Next::Type, Next::Text(" -> "), Next::Operand]);
            continue;
        }
        *out += &symbol.name[symbol.short.into()..];
        if symbol.kind == SymbolKind::Cut {
            return;
        } else if symbol.arity > 0 {
            out.push('(');
            stack.extend([Next::Text(")"), Next::Type]);
            for _ in 1..symbol.arity {
                stack.extend([Next::Text(", "), Next::Type]);
            }
        }
    }
}

impl Notation {
    fn write(self, ty: &Type, place: Next, out: &mut String) {
        match self {
            Self::Text => write_text(ty, place, out),
            Self::Input => ty.write_input(out),
        }
    }

    pub fn ty(self, ty: &Type) -> String {
        let mut text = String::new();
        self.write(ty, Next::Type, &mut text);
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
            self.write(arg, Next::Operand, &mut text);
            text += if at + 1 < args.len() { " * " } else { " -> " };
        }
        self.write(result, if args.is_empty() { Next::Operand } else { Next::Type }, &mut text);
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
            Declaration::Var(name, ty) => format!("var {name} : {}", self.ty(ty)),
            Declaration::Def(_, text, _) => format!("def {text}"),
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
    &ty.head().name[ty.head().short.into()..]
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

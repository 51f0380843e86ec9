//! Types, freed from their arena, and the one place where they are written out.

use smallvec::SmallVec;

use crate::types::Dir;
use crate::typing::Name;

/// How a symbol is written with its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// `K(σ, τ)`.
    Constructor,
    /// `K<σ, τ>`.
    Angled,
    /// `fn(-, +)`, which may be written as an arrow.
    Function,
    /// `(σ * τ)`.
    Tuple,
    /// `τ[]`.
    Array,
    /// `{…}`. Its arguments are fields, and in a trace also parameters for more of those.
    Record,
    /// `x : τ`.
    Field,
    MoreFields,
    /// `?`. Its arguments are its bounds.
    Wildcard,
    /// `extends τ` or `super σ`.
    Bound(Dir),
    Parameter,
    /// The rest is left out.
    Cut,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: Name,
    /// Where the shortest ending of the name starts that means the same.
    pub short: u16,
    pub arity: u32,
    pub kind: SymbolKind,
}

/// Each symbol comes before its arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type(pub SmallVec<[Symbol; 1]>);

/// The two sides of an inequation.
pub type Pair = [Type; 2];

/// Names with their types, in order.
pub type Table = Vec<(Name, Type)>;

/// How much of a long answer is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Brief,
    Whole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// With arrows, short names and the paper's symbols.
    Text,
    /// With `fn(σ, τ)` and full names, as programs and saved scripts need it.
    Input,
}

/// A symbol whose arguments are being written.
struct Open {
    left: u32,
    between: &'static str,
    close: &'static str,
    /// Whether an arrow needs brackets as its first argument, and as a later one.
    guards: [bool; 2],
}

impl Type {
    pub fn head(&self) -> &Symbol {
        &self.0[0]
    }

    /// About what it takes, as data or as text.
    pub fn bytes(&self) -> usize {
        self.0.iter().map(|symbol| size_of::<Symbol>().max(symbol.name.len() + 2)).sum()
    }

    /// Appends the type to `text`. If it `is_operand`, an arrow gets brackets.
    pub fn write(&self, notation: Notation, mut is_operand: bool, text: &mut String) {
        let mut open: SmallVec<[Open; 8]> = SmallVec::new();
        for symbol in &self.0 {
            let name = if notation == Notation::Text {
                &symbol.name[symbol.short.into()..]
            } else {
                &symbol.name
            };
            let (name, [start, between, close], guards) = match symbol.kind {
                SymbolKind::Function if notation == Notation::Input => {
                    (name, ["(", ", ", ")"], [false; 2])
                }
                SymbolKind::Function if is_operand => ("", ["(", " -> ", ")"], [true, false]),
                SymbolKind::Function => ("", ["", " -> ", ""], [true, false]),
                SymbolKind::Tuple => ("", ["(", " * ", ")"], [true; 2]),
                SymbolKind::Array => ("", ["", "", "[]"], [true; 2]),
                SymbolKind::Record if symbol.arity == 0 => ("{}", [""; 3], [false; 2]),
                SymbolKind::Record => ("", ["{", ", ", "}"], [false; 2]),
                SymbolKind::Field => (name, [" : ", "", ""], [false; 2]),
                SymbolKind::MoreFields => ("..", [""; 3], [false; 2]),
                SymbolKind::Wildcard | SymbolKind::Bound(_) => (name, [" ", " ", ""], [false; 2]),
                SymbolKind::Angled => (name, ["<", ", ", ">"], [false; 2]),
                _ => (name, ["(", ", ", ")"], [false; 2]),
            };
            *text += name;
            if symbol.kind == SymbolKind::Cut {
                return;
            } else if symbol.arity > 0 {
                *text += start;
                is_operand = guards[0];
                open.push(Open { left: symbol.arity, between, close, guards });
                continue;
            }
            while let Some(outer) = open.last_mut() {
                outer.left -= 1;
                if outer.left > 0 {
                    *text += outer.between;
                    is_operand = outer.guards[1];
                    break;
                }
                *text += outer.close;
                open.pop();
            }
        }
    }

    pub fn input(&self) -> String {
        let mut text = String::with_capacity(8 * self.0.len());
        self.write(Notation::Input, false, &mut text);
        text
    }
}

//! Types, freed from their arena, and the one place where they are written out.

use smallvec::SmallVec;

use crate::types::{Dir, Idiom, Layout, Naming};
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
    /// `[…]`, whose arguments are its cases. An open one admits any other tag too.
    Tags {
        is_open: bool,
    },
    /// A tag, with or without its `of τ`.
    Tag,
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

/// Each symbol comes before its arguments. With no idiom, it is written as in the paper.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type(pub SmallVec<[Symbol; 1]>, pub Option<&'static Idiom>);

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

const APPLIED: Layout = Layout::enclosing(Naming::Before, ["(", ", ", ")"]);
const ANGLED: Layout = Layout::enclosing(Naming::Before, ["<", ", ", ">"]);
const ARROW: Layout =
    Layout { level: 0, operands: [1, 0], ..Layout::enclosing(Naming::Unnamed, ["", " -> ", ""]) };
const PAIR: Layout =
    Layout { operands: [1; 2], ..Layout::enclosing(Naming::Unnamed, ["(", " * ", ")"]) };
const ARRAY: Layout =
    Layout { operands: [1; 2], ..Layout::enclosing(Naming::Unnamed, ["", "", "[]"]) };
const RECORD: Layout =
    Layout { empty: "{}", ..Layout::enclosing(Naming::Unnamed, ["{", ", ", "}"]) };
const FIELD: Layout = Layout::enclosing(Naming::Before, [" : ", "", ""]);
const MORE_FIELDS: Layout = Layout::enclosing(Naming::Unnamed, ["..", "", ""]);
const TAGS: Layout =
    Layout { empty: "[ | ]", ..Layout::enclosing(Naming::Unnamed, ["[", " | ", "]"]) };
const OPEN_TAGS: Layout =
    Layout { empty: "[> ]", ..Layout::enclosing(Naming::Unnamed, ["[> ", " | ", "]"]) };
const TAG: Layout = Layout::enclosing(Naming::Before, [" of ", "", ""]);
const WORDS: Layout = Layout::enclosing(Naming::Before, [" ", " ", ""]);

/// The level of an operand of an arrow or of a product, in any notation.
const OPERAND: u8 = 2;

/// A symbol whose arguments are being written.
struct Open<'a> {
    left: u32,
    layout: &'static Layout,
    name: &'a str,
    has_brackets: bool,
}

impl Type {
    pub fn head(&self) -> &Symbol {
        &self.0[0]
    }

    /// About what it takes, as data or as text.
    pub fn bytes(&self) -> usize {
        self.0.iter().map(|symbol| size_of::<Symbol>().max(symbol.name.len() + 2)).sum()
    }

    fn layout(&self, symbol: &Symbol, notation: Notation) -> &'static Layout {
        match (symbol.kind, self.1) {
            (SymbolKind::Function, Some(idiom)) => &idiom.function,
            (SymbolKind::Tuple, Some(idiom)) => &idiom.tuple,
            (SymbolKind::Record, Some(idiom)) => &idiom.record,
            (SymbolKind::Constructor, Some(idiom)) => &idiom.applied[usize::from(symbol.arity > 1)],
            (SymbolKind::Function, None) if notation == Notation::Text => &ARROW,
            (SymbolKind::Tuple, None) => &PAIR,
            (SymbolKind::Record, None) => &RECORD,
            (SymbolKind::Array, _) => &ARRAY,
            (SymbolKind::Field, _) => &FIELD,
            (SymbolKind::MoreFields, _) => &MORE_FIELDS,
            (SymbolKind::Tags { is_open }, _) => {
                if is_open {
                    &OPEN_TAGS
                } else {
                    &TAGS
                }
            }
            (SymbolKind::Tag, _) => &TAG,
            (SymbolKind::Wildcard | SymbolKind::Bound(_), _) => &WORDS,
            (SymbolKind::Angled, _) => &ANGLED,
            _ => &APPLIED,
        }
    }

    /// Appends the type to `text`. If it `is_operand`, an arrow or a product gets brackets.
    pub fn write(&self, notation: Notation, is_operand: bool, text: &mut String) {
        let mut open: SmallVec<[Open; 8]> = SmallVec::new();
        let mut wanted = if is_operand { OPERAND } else { 0 };
        for symbol in &self.0 {
            let start = if notation == Notation::Text { symbol.short.into() } else { 0 };
            let (name, layout) = (&symbol.name[start..], self.layout(symbol, notation));
            if symbol.arity > 0 {
                let has_brackets = layout.level < wanted;
                if has_brackets {
                    text.push('(');
                }
                if layout.naming == Naming::Before {
                    *text += name;
                }
                *text += layout.marks[0];
                wanted = layout.operands[0];
                open.push(Open { left: symbol.arity, layout, name, has_brackets });
                continue;
            }
            *text += if layout.naming == Naming::Unnamed { layout.empty } else { name };
            if symbol.kind == SymbolKind::Cut {
                return;
            }
            while let Some(outer) = open.last_mut() {
                outer.left -= 1;
                if outer.left > 0 {
                    *text += outer.layout.marks[1];
                    wanted = outer.layout.operands[1];
                    break;
                }
                *text += outer.layout.marks[2];
                if outer.layout.naming == Naming::After {
                    *text += outer.name;
                }
                if outer.has_brackets {
                    text.push(')');
                }
                open.pop();
            }
        }
    }

    /// The type of the functions that take `args` one by one, and give this.
    pub fn after(self, args: Vec<Self>) -> Self {
        let mut symbols = SmallVec::new();
        for arg in args {
            symbols.push(Symbol {
                name: crate::types::Con::FUNCTION.into(),
                short: 0,
                arity: 2,
                kind: SymbolKind::Function,
            });
            symbols.extend(arg.0);
        }
        symbols.extend(self.0);
        Self(symbols, self.1)
    }

    pub fn input(&self) -> String {
        let mut text = String::with_capacity(8 * self.0.len());
        self.write(Notation::Input, false, &mut text);
        text
    }
}

//! Types, freed from their arena and ready to be written in any notation.

use crate::typing::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Constructor,
    /// `fn(-, +)`, which may be written as an arrow.
    Function,
    Parameter,
    /// The rest is left out.
    Cut,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: Name,
    /// Where the shortest ending of the name starts that means the same.
    pub short: u16,
    pub arity: u16,
    pub kind: SymbolKind,
}

/// Each symbol comes before its arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type(pub smallvec::SmallVec<[Symbol; 1]>);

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

impl Type {
    pub fn head(&self) -> &Symbol {
        &self.0[0]
    }

    /// About what it takes, as data or as text.
    pub fn bytes(&self) -> usize {
        self.0.iter().map(|symbol| size_of::<Symbol>().max(symbol.name.len() + 2)).sum()
    }

    /// Appends the type in input syntax, with full names and no arrows.
    pub fn write_input(&self, text: &mut String) {
        // The arguments still to write at each level.
        let mut open: smallvec::SmallVec<[u16; 16]> = smallvec::SmallVec::new();
        for symbol in &self.0 {
            *text += &symbol.name;
            if symbol.kind == SymbolKind::Cut {
                return;
            } else if symbol.arity > 0 {
                text.push('(');
                open.push(symbol.arity);
                continue;
            }
            while let Some(left) = open.pop() {
                *text += if left > 1 { ", " } else { ")" };
                if left > 1 {
                    open.push(left - 1);
                    break;
                }
            }
        }
    }

    pub fn input(&self) -> String {
        let mut text = String::with_capacity(8 * self.0.len());
        self.write_input(&mut text);
        text
    }
}

//! How ML writes types, and what it calls the rules. The names of those follow Benjamin Pierce's "Types and
//! Programming Languages".

use super::constructs::Builtin;
use crate::env::Style;
use crate::types::{Alphabet, Idiom, LabelRules, Layout, Naming, SubtypingRules};
use crate::typing::{Form, Signature, SubtermId, Symbol, Term};

const fn operator(
    level: u8,
    marks: [&'static str; 3],
    naming: Naming,
    operands: [u8; 2],
) -> Layout {
    Layout { level, operands, ..Layout::enclosing(naming, marks) }
}

pub static IDIOM: Idiom = Idiom {
    function: operator(0, ["", " -> ", ""], Naming::Unnamed, [1, 0]),
    tuple: operator(1, ["", " * ", ""], Naming::Unnamed, [2, 2]),
    applied: [
        operator(2, ["", "", " "], Naming::After, [2, 2]),
        operator(2, ["(", ", ", ") "], Naming::After, [0, 0]),
    ],
    record: Layout { empty: "{}", ..Layout::enclosing(Naming::Unnamed, ["{", "; ", "}"]) },
    rules: SubtypingRules {
        reflexive: "S-Refl",
        top: "S-Top",
        bottom: "S-Bot",
        function: "S-Arrow",
        tuple: "S-Tuple",
        records: LabelRules { width: "S-RcdWidth", depth: "S-RcdDepth", both: "S-Rcd" },
        tags: LabelRules { width: "S-VariantWidth", depth: "S-VariantDepth", both: "S-Variant" },
        arguments: "S-Con",
        declared: "S-Order",
    },
};

/// A name as a `val` has it. Without the spaces, `(*)` would start a comment.
pub fn spelled(symbol: &Symbol) -> String {
    match symbol.first() {
        Symbol::Operator(sign) => format!("( {sign} )"),
        other => other.to_string(),
    }
}

pub struct Manner;

impl Style for Manner {
    fn signature(&self, _: &Alphabet, _: &Symbol, _: &Signature) -> Option<String> {
        None
    }

    fn stated_bounds(&self, signature: &Signature) -> usize {
        signature.bounds.len()
    }

    fn rule(&self, term: &Term, subterm: Option<SubtermId>) -> Option<&'static str> {
        let Some(subterm) = subterm else { return Some("T-Sub") };
        Some(match (term.subterms[subterm], term.symbol(subterm)) {
            (_, Some(Symbol::Construct(own))) => Builtin::of(own).rule(),
            (_, Some(Symbol::Projection(_))) => "T-Proj",
            (Form::Variable(_) | Form::Call { count: 0, .. }, _) => "T-Var",
            (Form::Call { .. } | Form::Apply { .. }, _) => "T-App",
            (Form::Fun { .. } | Form::Cases { .. }, _) => "T-Abs",
            (Form::Group(group), _) if group.is_recursive => "T-LetRec",
            (Form::Let(_) | Form::Group(_), _) => "T-Let",
            (Form::Annotated(_), _) => "T-Ascribe",
            (Form::Match { .. } | Form::Pattern(_), _) => "T-Case",
        })
    }
}

//! The forms of ML that are typed as calls of a signature which no command declares.

use std::sync::Arc;

use crate::typing::{Construct, ConstructKind, Name, Symbol};

macro_rules! builtins {
    ($($(#[$doc:meta])* $builtin:ident $name:literal $rule:literal [$($part:literal),*],)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin { $($(#[$doc])* $builtin,)* }

        const ALL: &[(Builtin, &str)] = &[$((Builtin::$builtin, $rule)),*];

        static KINDS: &[ConstructKind] =
            &[$(ConstructKind { number: Builtin::$builtin as usize, name: $name, parts: &[$($part),*] }),*];
    };
}

// Each with what a sentence calls it, its typing rule, and what a sentence calls its parts.
builtins! {
    Integer "" "T-Int" [],
    Float "" "T-Float" [],
    Character "" "T-Char" [],
    Text "" "T-String" [],
    True "" "T-True" [],
    False "" "T-False" [],
    Unit "" "T-Unit" [],
    Nil "" "T-Nil" [],
    Cons "::" "T-Cons" ["the left side", "the right side"],
    If "if" "T-If" ["the condition", "a branch"],
    /// An `if` with no `else`.
    IfThen "if" "T-If" ["the condition", "its only branch"],
    /// The guard of a case, with its result.
    Guard "when" "T-When" ["the guard", "the result"],
    Sequence ";" "T-Seq" ["the left side", "the right side"],
    While "while" "T-While" ["the condition", "the body"],
    ForUp "for" "T-For" ["the start", "the end", "the body"],
    ForDown "for" "T-For" ["the start", "the end", "the body"],
    Try "try" "T-Try" ["the body", "the handler"],
    Assert "assert" "T-Assert" ["the claim"],
    /// `assert false`.
    Absurd "" "T-Assert" [],
    Index ".[ ]" "T-Index" ["the string", "the index"],
    Contents ".contents" "T-Deref" ["the receiver"],
    /// `{contents = t}`.
    Cell "" "T-Ref" ["the contents"],
    /// The pattern `exception p`.
    Raised "exception" "T-Try" [],
    List "" "T-List" ["an element"],
    Tuple "" "T-Tuple" ["a component"],
    /// With its place.
    Component "" "T-Proj" ["the tuple"],
    /// With its labels in the order of its type, and the place of each written field among those.
    Record "" "T-Rcd" ["a field"],
    /// The same for `{r with …}`.
    Update "with" "T-With" ["the record", "a field"],
    /// With its place among its labels. In a pattern, those are all the tags that stand in that position.
    Tag "" "T-Variant" ["its argument"],
    /// The same in a position where no other tag is admitted.
    OnlyTag "" "T-Variant" ["its argument"],
    /// A constructor whose declaration could not be read.
    Unknown "" "T-App" [],
}

impl Builtin {
    pub fn of(construct: &Construct) -> Self {
        ALL[construct.kind.number].0
    }

    pub fn of_symbol(symbol: &Symbol) -> Option<Self> {
        if let Symbol::Construct(own) = symbol { Some(Self::of(own)) } else { None }
    }

    pub fn rule(self) -> &'static str {
        ALL[self as usize].1
    }

    pub fn symbol(self) -> Symbol {
        self.about(Arc::default(), Vec::new())
    }

    pub fn about(self, labels: Arc<[Name]>, places: Vec<usize>) -> Symbol {
        Symbol::Construct(Arc::new(Construct { kind: &KINDS[self as usize], labels, places }))
    }
}

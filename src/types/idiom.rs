//! How a language writes types. It is only data, so that whatever has the alphabet can print in it.

/// Where the name of a symbol stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    Before,
    After,
    Unnamed,
}

/// How one kind of symbol is written with its arguments.
#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    pub naming: Naming,
    /// Before the arguments, between them, and after them.
    pub marks: [&'static str; 3],
    /// The whole of an unnamed symbol with no arguments.
    pub empty: &'static str,
    /// How tightly it binds. It gets brackets where a higher level is wanted.
    pub level: u8,
    /// The level that is wanted of its first argument, and of the later ones.
    pub operands: [u8; 2],
}

impl Layout {
    /// For a symbol whose arguments are between brackets of its own.
    pub const fn enclosing(naming: Naming, marks: [&'static str; 3]) -> Self {
        Self { naming, marks, empty: "", level: u8::MAX, operands: [0; 2] }
    }
}

/// The names of the rules for records or for tags, by what differs between the two types.
#[derive(Debug, PartialEq, Eq)]
pub struct LabelRules {
    pub width: &'static str,
    pub depth: &'static str,
    pub both: &'static str,
}

/// What a language calls the rules of subtyping.
#[derive(Debug, PartialEq, Eq)]
pub struct SubtypingRules {
    pub reflexive: &'static str,
    pub top: &'static str,
    pub bottom: &'static str,
    pub function: &'static str,
    pub tuple: &'static str,
    pub records: LabelRules,
    pub tags: LabelRules,
    /// For one constructor on both sides, and for two that an `order` relates.
    pub arguments: &'static str,
    pub declared: &'static str,
}

/// All that a notation other than the paper's says about the writing of types.
#[derive(Debug, PartialEq, Eq)]
pub struct Idiom {
    pub function: Layout,
    pub tuple: Layout,
    /// A constructor with one argument, and with several.
    pub applied: [Layout; 2],
    pub record: Layout,
    pub rules: SubtypingRules,
}

//! Type constructors, the variance of their arguments, and directions in their order.

index_vec::define_index_type! {
    /// A type constructor. Constructors compare by when they were declared.
    pub struct Con = u32;
}

impl Con {
    /// The name of the constructor behind `σ -> τ`.
    pub const FUNCTION: &str = "fn";
    /// And of that behind `(σ * τ)`.
    pub const PAIR: &str = "pair";
}

/// What a constructor stands for. The solver treats all alike, and only answers tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    Named,
    /// A parameter that stands for every type, and so for no particular one.
    Rigid,
    // The parts of `records`.
    EmptyRecord,
    Fork,
    Label,
    // The parts of `tags`.
    NoTags,
    AnyTags,
    TagFork,
    Tag,
    /// The tuples of one length, in a notation whose tuples do not nest.
    Tuple,
    /// `τ[]`.
    Array,
    /// `int[]`, which has no argument.
    PrimitiveArray,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Co,
    Contra,
    In,
    /// Invariant, but open to wildcards. It is only ever declared: see `intervals`.
    Open,
}

/// Whether two arguments are compared as their types are, or the other way round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sense {
    Same,
    Reversed,
}

/// A direction in the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dir {
    Down,
    Up,
}

impl Variance {
    /// That of function types.
    pub const FUNCTION: [Self; 2] = [Self::Contra, Self::Co];

    /// The comparisons that an argument must pass.
    pub fn senses(self) -> &'static [Sense] {
        match self {
            Self::Co => &[Sense::Same],
            Self::Contra => &[Sense::Reversed],
            Self::In | Self::Open => &Sense::BOTH,
        }
    }

    /// The first of those.
    pub fn sense(self) -> Sense {
        self.senses()[0]
    }

    /// The variance of a place that is `inner` within a place of this variance.
    pub fn then(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::In, _) | (_, Self::In) => Self::In,
            _ if self == inner => Self::Co,
            _ => Self::Contra,
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Co => "+",
            Self::Contra => "-",
            Self::In => "=",
            Self::Open => "?",
        }
    }
}

impl Sense {
    pub const BOTH: [Self; 2] = [Self::Same, Self::Reversed];

    /// The sense that turns `from` into `to`.
    pub fn between(from: Dir, to: Dir) -> Self {
        if from == to { Self::Same } else { Self::Reversed }
    }

    pub fn then(self, inner: Self) -> Self {
        if self == inner { Self::Same } else { Self::Reversed }
    }

    /// A pair, swapped if the sense is reversed.
    pub fn arrange<T>(self, [first, second]: [T; 2]) -> [T; 2] {
        if self == Self::Same { [first, second] } else { [second, first] }
    }
}

impl Dir {
    pub const BOTH: [Self; 2] = [Self::Down, Self::Up];

    pub fn opposite(self) -> Self {
        if self == Self::Up { Self::Down } else { Self::Up }
    }

    pub fn under(self, sense: Sense) -> Self {
        if sense == Sense::Same { self } else { self.opposite() }
    }
}

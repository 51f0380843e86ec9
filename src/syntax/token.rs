//! Tokens. None spans a line, and every character belongs to one or is a space.

use logos::Logos;

/// A range of bytes in a command's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The least span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Token {
    /// The same token in a text that has so many more bytes before it.
    pub fn moved_by(self, bytes: usize) -> Self {
        let [start, end] = [self.span.start, self.span.end].map(|at| at + bytes as u32);
        Self { span: Span { start, end }, ..self }
    }
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[[\s\u{200B}\u{2060}\u{FEFF}]&&[^\n]]+")]
#[logos(subpattern piece = r"[\p{L}\p{N}_][\p{L}\p{N}\p{M}_\u{200C}\u{200D}]*")]
pub enum Kind {
    #[regex(r"(?&piece)(\.(?&piece))*")]
    #[regex("⊤|⊥")]
    Name,
    #[regex(r"['‘’](?&piece)")]
    #[regex(r"[α-ωϑϕϖϱϵ][0-9₀-₉]*", priority = 10)]
    Param,
    /// As in `well-typed`.
    #[regex(r"[a-zA-Z]+([-‐‑–][a-zA-Z]+)+")]
    Hyphenated,
    #[regex(r#"["“”„][^"“”\n]*["“”]"#)]
    #[regex(r#""([^"\\\n]|\\.)*""#, priority = 20)]
    Path,
    /// Java's `'c'`.
    #[regex(r"'([^'\\\n]|\\.)'")]
    Character,
    #[token(".")]
    Dot,
    #[token("::")]
    Colons,
    #[token("?")]
    Question,
    #[token("?-")]
    Query,
    #[token("\\")]
    Lambda,
    #[regex("!|¬")]
    Bang,
    #[regex("&&|∧")]
    And,
    #[regex(r"\|\||∨")]
    Or,
    #[token("==")]
    Same,
    #[regex("!=|≠")]
    Differ,
    #[token("++")]
    Append,
    #[token("%")]
    Percent,
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Comment,
    #[token("\n")]
    Newline,
    #[token(";")]
    Semicolon,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[regex("[<⟨〈]")]
    OpenAngle,
    #[regex("[>⟩〉]")]
    CloseAngle,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r":=|↦|\|->")]
    MapsTo,
    #[regex("<=|<:|≤|⪯")]
    Below,
    #[regex(">=|:>|≥|⪰")]
    Above,
    #[token("=")]
    Equal,
    #[regex(r"\*|×")]
    Times,
    #[regex("->|→")]
    Arrow,
    #[regex(r"\|-|⊢")]
    Turnstile,
    #[token("/")]
    Slash,
    #[token("+")]
    Plus,
    #[regex("-|−")]
    Minus,
    #[token("∅")]
    EmptySet,
    /// A character that is no part of the language.
    Stray,
    /// The text of a Prolog goal or clause. Neither it nor what follows comes from the lexer.
    Prolog,
    /// The bracket before variables whose types stand first, as in `(String s) -> t`.
    OpenTyped,
    /// A `?` that declares a variance.
    OpenVariance,
    /// A name where it has a special meaning.
    Word(Word),
}

impl Kind {
    /// The bracket that this one closes.
    pub fn opener(self) -> Option<Self> {
        match self {
            Self::CloseParen => Some(Self::OpenParen),
            Self::CloseAngle => Some(Self::OpenAngle),
            Self::CloseBrace => Some(Self::OpenBrace),
            Self::CloseSquare => Some(Self::OpenSquare),
            _ => None,
        }
    }

    pub fn word(self) -> Option<Word> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    /// Whether a whole type or term can end in this.
    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Name | Self::Param | Self::Path | Self::Character)
            || self.opener().is_some()
    }

    /// Whether it can stand between two terms.
    pub fn is_operator(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Plus | Minus
                | Times
                | Slash
                | Percent
                | Append
                | And
                | Or
                | Same
                | Differ
                | Below
                | Above
                | OpenAngle
                | CloseAngle
        )
    }

    pub fn is_opener(self) -> bool {
        matches!(self, Self::OpenParen | Self::OpenAngle | Self::OpenBrace | Self::OpenSquare)
    }
}

/// The tokens of `text`, with spans into it.
pub fn tokens(text: &str) -> impl Iterator<Item = Token> + '_ {
    Kind::lexer(text).spanned().map(|(kind, range)| Token {
        kind: kind.unwrap_or(Kind::Stray),
        span: Span { start: range.start as u32, end: range.end as u32 },
    })
}

macro_rules! words {
    (commands: $($command:ident $command_text:literal)*; others: $($other:ident $other_text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Word { $($command,)* $($other,)* }

        impl Word {
            /// The words that start a command.
            pub const COMMANDS: &[Self] = &[$(Self::$command),*];

            pub const ALL: &[Self] = &[$(Self::$command,)* $(Self::$other,)*];

            const TEXTS: &[&str] = &[$($command_text,)* $($other_text,)*];
        }
    };
}

words! {
    commands: Type "type" Order "order" Sig "sig" Var "var" Def "def" Overload "overload" Literal "literal" Alias "alias"
    Use "use" Import "import" Consult "consult" Clause "clause" Join "join" Meet "meet"
    Drop "drop" Rename "rename"
        Subtype "subtype" Solve "solve" Check "check" Rigid "rigid" Infer "infer"
        Ineq "ineq" Nf "nf" Inst "inst" Trace "trace" Step "step" Why "why" Bounds "bounds"
        All "all" Minimal "minimal" More "more" Ask "ask" Exercise "exercise"
        Answer "answer" Hint "hint" Reveal "reveal" Score "score" Show "show" Undo "undo"
        Redo "redo" Reset "reset" Load "load" Reload "reload" Resume "resume" Save "save"
        Example "example" Export "export" Expect "expect" Full "full" Timeout "timeout"
        Help "help" Clear "clear" Quit "quit" Exit "exit";
    others: On "on" Off "off" Derivation "derivation" Sheet "sheet" Key "key" Force "force"
        To "to" Where "where" Let "let" In "in"
    Rec "rec" If "if" Then "then" Else "else" New "new" Extends "extends" Super "super" Out "out"
}

/// For each first letter, a bit for each length of a word. Every name of a command is looked up
/// several times, and this rules out most at once. A letter's two cases are 32 apart.
static LENGTHS: [u16; 32] = {
    let (mut lengths, mut at) = ([0; 32], 0);
    while at < Word::TEXTS.len() {
        let text = Word::TEXTS[at].as_bytes();
        lengths[text[0] as usize % 32] |= 1 << text.len();
        at += 1;
    }
    lengths
};

fn may_be_word(first: u8, length: usize) -> bool {
    length < u16::BITS as usize && LENGTHS[usize::from(first) % LENGTHS.len()] >> length & 1 == 1
}

impl Word {
    /// The kinds of declaration that have a name.
    pub const SORTS: &[Self] = &[Self::Type, Self::Sig, Self::Var, Self::Def];

    /// The commands that a saved session is made of.
    pub const DECLARING: &[Self] = &[
        Self::Type,
        Self::Order,
        Self::Sig,
        Self::Var,
        Self::Def,
        Self::Overload,
        Self::Literal,
        Self::Alias,
    ];

    /// The commands that have a term in them.
    pub const WITH_TERM: &[Self] = &[Self::Def, Self::Check, Self::Infer, Self::Ineq];

    /// The words that can follow a whole term.
    pub const AFTER_TERM: &[Self] = &[Self::In, Self::Where, Self::Then, Self::Else];

    /// The words that keep their command where a symbol has their name, so that `check(a)` checks `a`.
    /// Any other gives way to the symbol. Never add to these: that would take a name from old scripts.
    pub const PREVAILING: &[Self] = {
        use Word::*;
        &[
            Type, Order, Sig, Var, Def, Drop, Rename, Subtype, Solve, Check, Rigid, Infer, Ineq,
            Nf, Inst, Trace, Step, Why, Bounds, All, Minimal, More, Ask, Exercise, Answer, Hint,
            Reveal, Score, Show, Undo, Redo, Reset, Load, Reload, Resume, Save, Example, Export,
            Timeout, Help, Clear, Quit, Exit,
        ]
    };

    pub fn text(self) -> &'static str {
        Self::TEXTS[self as usize]
    }

    /// Whether it is spelled `text`, in any letter case.
    pub fn is(self, text: &str) -> bool {
        self.text().eq_ignore_ascii_case(text)
    }

    /// False only if the name at `span` is no word. It is quicker than taking the name out of `text`.
    #[inline]
    pub fn may_be_at(text: &str, span: Span) -> bool {
        may_be_word(text.as_bytes()[span.start as usize], span.range().len())
    }

    /// Which of `words` is spelled `text`, in any letter case.
    #[inline]
    pub fn among(words: &[Self], text: &str) -> Option<Self> {
        if !may_be_word(*text.as_bytes().first()?, text.len()) {
            return None;
        }
        words.iter().copied().find(|word| word.is(text))
    }

    /// The words that are special right after this one at the start of a command.
    pub fn followers(self) -> &'static [Self] {
        match self {
            Self::Trace => &[
                Self::Solve,
                Self::Check,
                Self::Rigid,
                Self::Def,
                Self::Clause,
                Self::On,
                Self::Off,
            ],
            Self::Step => &[Self::Solve, Self::Check, Self::Rigid, Self::Def, Self::Clause],
            Self::All => &[Self::Solve, Self::Check, Self::Rigid],
            Self::Minimal => &[Self::Check, Self::Rigid],
            Self::Rigid => &[Self::Check],
            Self::Ask => &[
                Self::Subtype,
                Self::Solve,
                Self::Check,
                Self::Rigid,
                Self::Infer,
                Self::Nf,
                Self::Ineq,
                Self::Order,
            ],
            Self::Drop => Self::DECLARING,
            Self::Export => &[Self::Order, Self::Trace, Self::Derivation, Self::Sheet, Self::Key],
            _ => &[],
        }
    }
}

//! ML's tokens. Its keywords are reserved, so the lexer knows them.

use logos::{Lexer, Logos};

use crate::syntax::Span;
use crate::syntax::token::Word;

/// How tightly an infix operator binds, from the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Assignment,
    Comma,
    Disjunction,
    Conjunction,
    Comparison,
    Concatenation,
    Cons,
    Sum,
    Product,
    Power,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200B}\u{2060}\u{FEFF}]+")]
#[logos(subpattern rest = r"[a-zA-Z0-9_'À-ÖØ-öø-ɏ]")]
#[logos(subpattern sign = r"[!$%&*+\-./:<=>?@^|~]")]
pub enum Kind {
    #[regex(r"[a-z_ß-öø-ɏ](?&rest)*", priority = 1)]
    #[regex("⊤|⊥")]
    Name,
    #[regex(r"[A-ZÀ-ÖØ-Þ](?&rest)*")]
    #[regex(r"([A-Z][a-zA-Z0-9_]*\.)+[A-Z](?&rest)*")]
    Capital,
    /// As in `List.map`.
    #[regex(r"([A-Z][a-zA-Z0-9_]*\.)+[a-z_](?&rest)*")]
    Qualified,
    #[regex(r"['‘’][a-zA-Z_][a-zA-Z0-9_]*")]
    #[regex(r"[α-κμ-ω][0-9₀-₉]*")]
    Param,
    #[regex(r"`[a-zA-Z_](?&rest)*")]
    Tag,
    #[regex(r"[0-9][0-9_]*|0[xX][0-9a-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+")]
    Integer,
    #[regex(r"[0-9][0-9_]*(\.[0-9_]*([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
    Float,
    #[regex(r#"'([ -~&&[^'\\]]|\t|\\[\\'"ntbr ]|\\[0-9]{3}|\\x[0-9a-fA-F]{2}|\\o[0-3][0-7]{2})'"#)]
    Character,
    #[token("\"", string)]
    #[regex(r"\{[a-z_]*\|", quoted_string)]
    Text,
    #[token("(*", comment)]
    Comment,
    /// It starts a comment in a command, and a directive in a file.
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Hash,

    #[regex(r"[=<>|&$](?&sign)*|!=", |_| Level::Comparison, priority = 1)]
    #[regex(r"\|\||or", |_| Level::Disjunction, priority = 4)]
    #[regex("&&|&", |_| Level::Conjunction, priority = 2)]
    #[regex(r"[@^](?&sign)*", |_| Level::Concatenation)]
    #[regex(r"[+\-](?&sign)+", |_| Level::Sum, priority = 1)]
    #[regex(r"[*/](?&sign)+|%(?&sign)*", |_| Level::Product, priority = 1)]
    #[regex("mod|land|lor|lxor", |_| Level::Product)]
    #[regex(r"\*\*(?&sign)*|lsl|lsr|asr", |_| Level::Power)]
    Operator(Level),
    #[regex(r"!(?&sign)*|[~?](?&sign)+", priority = 0)]
    Prefix,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(";;")]
    Semicolons,
    #[token(":")]
    Colon,
    #[token("::")]
    Cons,
    #[regex(":=|↦")]
    Assign,
    #[token(":>")]
    Coerce,
    #[token(".")]
    Dot,
    #[token("..")]
    Range,
    #[regex("λ|\\\\")]
    Lambda,
    #[token("_")]
    Any,
    #[token("|")]
    Bar,
    #[token("⊢")]
    Turnstile,
    #[regex("->|→")]
    Arrow,
    #[token("=")]
    Equal,
    #[regex("<|⟨")]
    Less,
    #[regex(">|⟩")]
    Greater,
    #[regex("<=|<:|≤|⪯")]
    Below,
    #[regex(">=|≥|⪰")]
    Above,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("-.")]
    MinusDot,
    #[regex("\\*|×")]
    Times,
    #[token("/")]
    Slash,
    #[token("∅")]
    EmptySet,
    #[token("?")]
    Question,
    #[token("<-")]
    Store,

    #[token("and")]
    And,
    #[token("as")]
    As,
    #[token("assert")]
    Assert,
    #[token("begin")]
    Begin,
    #[token("do")]
    Do,
    #[token("done")]
    Done,
    #[token("downto")]
    Downto,
    #[token("else")]
    Else,
    #[token("end")]
    End,
    #[token("exception")]
    Exception,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("fun")]
    Fun,
    #[token("function")]
    Function,
    #[token("if")]
    If,
    #[token("in")]
    In,
    #[token("let")]
    Let,
    #[token("match")]
    Match,
    #[token("of")]
    Of,
    #[token("rec")]
    Rec,
    #[token("then")]
    Then,
    #[token("to")]
    To,
    #[token("true")]
    True,
    #[token("try")]
    Try,
    #[token("type")]
    Type,
    #[token("val")]
    Val,
    #[token("when")]
    When,
    #[token("while")]
    While,
    #[token("with")]
    With,

    // The parts of OCaml that are refused by name.
    #[regex("module|open|include|functor")]
    Module,
    #[regex("struct|sig")]
    Structure,
    #[token("object")]
    Object,
    #[regex("class|new|method|inherit|initializer|virtual")]
    Class,
    #[token("mutable")]
    Mutable,
    #[regex(r"\[\||\.\(")]
    Array,
    #[regex(r"[~?][a-z_](?&rest)*|[~?]\(")]
    Labelled,
    #[regex(r"lazy|external|private|constraint|nonrec|let[*+]|and[*+]|\[%|[0-9][0-9_]*[lLn]")]
    Unsupported,
    /// As in `[@@deriving show]`, which changes no type.
    #[regex(r"\[@[^\]\n]*\]")]
    Attribute,

    // The lexer gives none of these by a rule of its own.
    Stray,
    /// A comment or a string with no end.
    Unclosed,
    FieldComma,
    LambdaDot,
    Run,
    Word(Word),
}

/// Why there is no token.
fn unclosed(lexer: &mut Lexer<Kind>) -> bool {
    lexer.bump(lexer.remainder().len());
    false
}

/// The bytes of a string from after its first quote, with its last.
fn string_length(rest: &str) -> Option<usize> {
    let mut bytes = rest.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(at + 1),
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    None
}

fn string(lexer: &mut Lexer<Kind>) -> bool {
    let Some(length) = string_length(lexer.remainder()) else { return unclosed(lexer) };
    lexer.bump(length);
    true
}

/// `{|text|}`, or the same with a word before each bar.
fn quoted_string(lexer: &mut Lexer<Kind>) -> bool {
    let end = format!("|{}}}", &lexer.slice()[1..lexer.slice().len() - 1]);
    let Some(length) = lexer.remainder().find(&end) else { return unclosed(lexer) };
    lexer.bump(length + end.len());
    true
}

/// Comments nest, and a string in one may have `*)` in it.
fn comment(lexer: &mut Lexer<Kind>) -> bool {
    let (rest, mut depth, mut at): (&str, usize, usize) = (lexer.remainder(), 1, 0);
    while depth > 0 {
        at += match rest.as_bytes()[at..] {
            [] => return unclosed(lexer),
            [b'(', b'*', ..] => {
                depth += 1;
                2
            }
            [b'*', b')', ..] => {
                depth -= 1;
                2
            }
            [b'\'', b'"', b'\'', ..] => 3,
            [b'\'', b'\\', b'"', b'\'', ..] => 4,
            [b'"', ..] => match string_length(&rest[at + 1..]) {
                Some(length) => 1 + length,
                None => return unclosed(lexer),
            },
            _ => 1,
        };
    }
    lexer.bump(at);
    true
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Kind {
    /// Whether a term, a pattern or a type can end in this.
    pub fn ends_operand(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Name | Capital
                | Qualified
                | Param
                | Tag
                | Integer
                | Float
                | Character
                | Text
                | Any
                | True
                | False
                | EmptySet
        ) || self.is_closer()
    }

    pub fn is_opener(self) -> bool {
        use Kind::*;
        matches!(self, OpenParen | OpenSquare | OpenBrace | Begin | Do | Structure | Object | Array)
    }

    pub fn is_closer(self) -> bool {
        matches!(
            self,
            Self::CloseParen | Self::CloseSquare | Self::CloseBrace | Self::End | Self::Done
        )
    }
}

/// The tokens of `text` from byte `start` on, with the comments.
pub fn tokens_and_comments(text: &str, start: usize) -> impl Iterator<Item = Token> + '_ {
    Kind::lexer(&text[start..]).spanned().map(move |(kind, range)| {
        let [from, to] = [start + range.start, start + range.end];
        let kind = match kind {
            Ok(Kind::Attribute) => Kind::Comment,
            Ok(kind) => kind,
            Err(()) if text[from..].starts_with(['"', '(', '{']) => Kind::Unclosed,
            Err(()) => Kind::Stray,
        };
        Token { kind, span: Span { start: from as u32, end: to as u32 } }
    })
}

/// The same for a command, without its comments of either kind.
pub fn tokens(text: &str, start: usize) -> impl Iterator<Item = Token> + '_ {
    tokens_and_comments(text, start)
        .filter(|token| !matches!(token.kind, Kind::Comment | Kind::Hash))
}

//! Which hint fits the place where a command stops making sense.

use super::advice::Advice;
use super::slip::{Guesses, REWRITE, Slip};
use crate::syntax::source::Source;
use crate::syntax::spelling::spelled_like;
use crate::syntax::token::{Kind, Span, Token, Word};

/// What other languages call our commands.
const SYNONYMS: [(&str, &str); 18] = [
    ("data", "type"),
    ("class", "type"),
    ("let", "alias"),
    ("let", "def"),
    ("fun", "def"),
    ("let", "var"),
    ("val", "sig"),
    ("fun", "sig"),
    ("signature", "sig"),
    ("typeof", "check"),
    ("remove", "drop"),
    ("delete", "drop"),
    ("explain", "why"),
    ("typedef", "alias"),
    ("next", "step"),
    ("next", "more"),
    ("tour", "example tour"),
    ("q", "quit"),
];

#[derive(Clone, Debug)]
pub struct Hint {
    pub advice: Advice,
    /// Best first.
    pub commands: Vec<String>,
    /// The token to blame, if that is an earlier one than the parser stopped at.
    pub culprit: Option<usize>,
}

/// A hint for a command whose token number `at`, or whose end, came unexpectedly.
pub fn hint(source: &Source, tokens: &[Token], at: usize) -> Option<Hint> {
    let slip = Slip { source, tokens, at };
    let (advice, commands) = match tokens.first()?.kind.word() {
        _ if let Some(guesses) = slip.java_line() => guesses,
        Some(word) => slip.foreign_form(word).or_else(|| slip.in_command(word))?,
        None => slip.no_command(),
    };
    let culprit = slip.strict_order().filter(|_| matches!(advice, Advice::NotStrict));
    Some(Hint { advice, commands: commands.into_iter().flatten().collect(), culprit })
}

impl Slip<'_> {
    fn no_command(&self) -> Guesses {
        let first = self.text(0);
        let with = |word: &str| self.splice(0..1, word);
        let before = |word: &str| with(&format!("{word} {first}"));
        if matches!(first, "/" | "-" | "%") && (first == "%" || self.text(1) == first) {
            return (Advice::Comment, Vec::new());
        } else if matches!(first, ":" | "/" | "\\" | "." | "!" | ">")
            && self.kind(1) == Some(Kind::Name)
        {
            return (Advice::NoPrefix, vec![with("")]);
        } else if ["class", "interface", "trait"].contains(&first)
            && self.find(&["extends", "implements"]).is_some()
        {
            return self.subclass();
        }
        if ["for", "while", "return", "class", "public", "try"].contains(&first)
            && self.count(Kind::OpenBrace) + self.count(Kind::OpenParen) > 0
        {
            return (Advice::Statement, Vec::new());
        }
        if first == "let"
            && self.kind(2) == Some(Kind::Name)
            && let Some(equal) = self.find(&["="])
        {
            let variables: Vec<&str> = (2..equal).map(|at| self.text(at)).collect();
            let head = format!("def {}({})", self.text(1), variables.join(", "));
            return (Advice::Commands, vec![self.splice(0..equal, &head)]);
        }
        let synonyms = SYNONYMS.iter().filter(|(other, _)| other.eq_ignore_ascii_case(first));
        let mut guesses: Vec<Option<String>> = synonyms.map(|(_, word)| with(word)).collect();
        let near = spelled_like(first, Word::COMMANDS.iter().map(|word| word.text()));
        let near = near.and_then(|near| Word::among(Word::COMMANDS, &near));
        let relates = self.count(Kind::Below) + self.count(Kind::Above) > 0;
        match (near, self.kind(1)) {
            (_, Some(Kind::Colon)) if self.count(Kind::Turnstile) == 0 => {
                guesses.push(before("sig"))
            }
            (Some(word), next)
                if !matches!(next, Some(Kind::OpenParen | Kind::Below | Kind::Above)) =>
            {
                return (Advice::NearWord(word), vec![with(word.text())]);
            }
            _ if relates && self.count(Kind::Param) > 0 => guesses.push(before("solve")),
            _ if relates => guesses.extend([before("subtype"), before("order")]),
            _ if self.count(Kind::Equal) > 0 => {
                guesses.extend([before("alias"), before("check")]);
                if !self.defines_function_type() {
                    guesses.push(before("def"));
                }
            }
            (_, Some(Kind::OpenParen)) if guesses.is_empty() => {
                return (Advice::BareTerm, vec![before("check")]);
            }
            (_, Some(Kind::OpenParen | Kind::Colon)) => guesses.push(before("check")),
            _ => {}
        }
        (Advice::Commands, guesses)
    }

    /// Whether it is like `T = a -> a`, whose right side would also pass for a function.
    fn defines_function_type(&self) -> bool {
        self.text(0).starts_with(char::is_uppercase)
            && self.count(Kind::Arrow) > 0
            && self.find(&["fun"]).is_none()
    }

    /// Whether the name at `at` was given a type earlier in the command.
    fn is_in_context(&self, at: usize) -> bool {
        (0..at)
            .any(|own| self.text(own) == self.text(at) && self.kind(own + 1) == Some(Kind::Colon))
    }

    fn in_command(&self, word: Word) -> Option<Guesses> {
        let (found, text) = (self.kind(self.at), self.text(self.at));
        let previous = self.at.checked_sub(1).and_then(|at| self.kind(at));
        let back = Slip { at: self.at.saturating_sub(1), ..*self };
        let (in_term, rule) = (self.in_term(word), |advice: Advice| (advice, Vec::new()));
        let closed = self.count(Kind::CloseAngle) >= self.count(Kind::OpenAngle);
        let generic = previous == Some(Kind::Name)
            && (found == Some(Kind::OpenSquare) || found == Some(Kind::OpenAngle) && closed);
        if word == Word::Type && self.kind(2) == Some(Kind::Equal) {
            return Some((Advice::Guess, vec![self.splice(0..1, "alias")]));
        } else if word == Word::Type && self.find(&["out", "in"]).is_some_and(|at| at > 2) {
            return Some(self.variances());
        } else if previous == Some(Kind::OpenSquare)
            && self.at > 2
            && self.kind(self.at - 2) == Some(Kind::Name)
        {
            return Some(back.round_brackets(in_term));
        } else if word == Word::Answer
            && found == Some(Kind::MapsTo)
            && previous == Some(Kind::Name)
        {
            let quote = |at: usize, _| {
                (self.kind(at + 1) == Some(Kind::MapsTo)).then(|| format!("'{}", self.text(at)))
            };
            return Some((Advice::ParameterQuote, vec![self.rewrite(quote)]));
        } else if !in_term
            && !closed
            && matches!(word, Word::Order | Word::Subtype | Word::Solve)
            && let Some(at) =
                self.strict_order().or(self.find(&["<"]).filter(|_| word != Word::Solve))
        {
            return Some(Slip { at, ..*self }.replacing(Advice::NotStrict, 1, "<="));
        }
        if (self.at, found) == (1, Some(Kind::Name))
            && let Some(meant) = spelled_like(text, word.followers().iter().map(|word| word.text()))
        {
            return Some(self.replacing(
                Advice::NearWord(Word::among(word.followers(), &meant)?),
                1,
                &meant,
            ));
        }
        Some(match found {
            _ if matches!(word, Word::Load | Word::Save | Word::Export) => self.path(word)?,
            Some(Kind::Name) if word == Word::Drop && self.at == 1 => {
                let sorts = Word::SORTS
                    .iter()
                    .map(|sort| self.splice(0..1, &format!("drop {}", sort.text())));
                (Advice::Guess, sorts.collect())
            }
            _ if word == Word::Rigid && self.at == 1 => {
                (Advice::Guess, vec![self.splice(0..1, "rigid check")])
            }
            Some(Kind::OpenParen | Kind::Slash) if matches!(word, Word::Bounds | Word::Drop) => {
                rule(Advice::NameOnly)
            }
            Some(Kind::Name | Kind::Param)
                if word == Word::Type && previous == Some(Kind::OpenParen) =>
            {
                self.arities()
            }
            _ if generic && word == Word::Type => self.arities(),
            Some(Kind::OpenSquare) if in_term && generic && self.is_in_context(self.at - 1) => {
                rule(Advice::Indexing)
            }
            _ if generic => self.round_brackets(in_term),
            Some(Kind::Question) if !in_term && previous.is_some_and(Kind::ends_operand) => {
                rule(Advice::Nullable)
            }
            Some(Kind::Question) if in_term && self.kind(self.at + 1).is_some() => {
                rule(Advice::Conditional)
            }
            Some(Kind::Stray) if ["|", "&"].contains(&text) => rule(Advice::Union),
            Some(Kind::Name)
                if in_term
                    && previous == Some(Kind::CloseParen)
                    && self.text(self.at - 2).starts_with(char::is_uppercase) =>
            {
                rule(Advice::Cast)
            }
            Some(Kind::OpenBrace) if in_term && previous == Some(Kind::CloseParen) => {
                rule(Advice::Statement)
            }
            _ if in_term && self.at > 2 && self.kind(self.at - 2) == Some(Kind::OpenBrace) => {
                rule(if self.kind(self.at - 3) == Some(Kind::Arrow) && found != Some(Kind::Colon) {
                    Advice::Statement
                } else {
                    Advice::Field
                })
            }
            _ if ["extends", "implements"].contains(&text) => match word {
                Word::Type | Word::Order => self.subclass(),
                _ => self.replacing(Advice::Relation, 1, "<="),
            },
            Some(Kind::Colon) if word == Word::Def => self.result_type()?,
            Some(Kind::Below | Kind::Above) if word == Word::Type => self.subclass(),
            Some(Kind::OpenAngle) if previous == Some(Kind::Equal) => {
                back.replacing(Advice::Relation, 2, "<=")
            }
            Some(Kind::Same) => self.replacing(Advice::SingleEquals, 1, "="),
            Some(Kind::Equal) if self.kind(self.at + 1) == Some(Kind::CloseAngle) => {
                self.replacing(Advice::Arrow, 2, "->")
            }
            Some(Kind::Equal | Kind::MapsTo) if matches!(word, Word::Sig | Word::Var) => {
                self.replacing(Advice::Colon, 1, ":")
            }
            Some(Kind::MapsTo) => self.replacing(Advice::SingleEquals, 1, "="),
            Some(Kind::OpenAngle) if !in_term && previous.is_some_and(Kind::ends_operand) => {
                self.replacing(Advice::NotStrict, 1, "<=")
            }
            Some(Kind::CloseAngle) if self.kind(self.at + 1).is_some() => {
                self.replacing(Advice::NotStrict, 1, ">=")
            }
            Some(Kind::Colons) => self.replacing(Advice::Guess, 1, ":"),
            Some(Kind::CloseParen) if self.depth(self.at) == 0 => {
                self.replacing(Advice::ClosesNothing, 1, "")
            }
            Some(Kind::Comma | Kind::Times) if word == Word::Sig && self.count(Kind::Arrow) > 0 => {
                self.product()
            }
            Some(Kind::Times) => rule(Advice::PairType),
            Some(Kind::CloseParen) if previous == Some(Kind::OpenParen) => {
                back.replacing(Advice::EmptyBrackets, 2, "")
            }
            Some(Kind::Semicolon) => self.replacing(Advice::Commas, 1, ","),
            Some(Kind::Hyphenated) => {
                self.replacing(Advice::Hyphen, 1, &text.replace(|c: char| !c.is_alphabetic(), "_"))
            }
            Some(Kind::Param) if !text.starts_with(['\'', '‘', '’']) && !in_term => {
                rule(Advice::GreekLetter)
            }
            Some(Kind::Name) if self.at > 1 && ["let", "rec"].contains(&self.text(self.at - 2)) => {
                rule(Advice::LocalFunction)
            }
            Some(Kind::Name | Kind::Param) if previous.is_some_and(Kind::ends_operand) => {
                self.side_by_side(word)
            }
            Some(Kind::Slash) if self.text(self.at + 1) == "/" || previous == Some(Kind::Slash) => {
                rule(Advice::Comment)
            }
            Some(Kind::Slash) => rule(Advice::ArityPlace),
            Some(Kind::Stray) if text.starts_with(['\'', '‘', '’', '`']) => rule(Advice::Quote),
            None if previous == Some(Kind::Comma) => rule(Advice::TrailingComma),
            _ if word == Word::Step && self.kind(1) == Some(Kind::Param) => rule(Advice::Binding),
            _ => return None,
        })
    }

    fn path(&self, word: Word) -> Option<Guesses> {
        let start = if word == Word::Export { 2 } else { 1 };
        let rest = Span { start: self.tokens.get(start)?.span.start, ..self.source.span };
        let path = self.source.quote(rest, 80);
        let quoted = format!("\"{}\"", path.trim_matches(['"', '\'', '“', '”', '‘', '’']));
        let commands =
            vec![self.splice(start..self.tokens.len(), &quoted).filter(|_| !path.contains(' '))];
        (self.at >= start && self.count(Kind::Path) == 0).then_some((Advice::QuotedPath, commands))
    }

    fn side_by_side(&self, word: Word) -> Guesses {
        let (left, right, pair) =
            (self.text(self.at - 1), self.text(self.at), self.at - 1..self.at + 1);
        let between = |token: &str| self.splice(pair.clone(), &format!("{left}{token} {right}"));
        let args =
            (self.at..).take_while(|&at| matches!(self.kind(at), Some(Kind::Name | Kind::Param)));
        let args: Vec<&str> = args.take(REWRITE).map(|at| self.text(at)).collect();
        let applied =
            self.splice(self.at - 1..self.at + args.len(), &format!("{left}({})", args.join(", ")));
        let guesses = match word {
            Word::Sig | Word::Var if self.count(Kind::Colon) == 0 => {
                return (Advice::Colon, vec![between(" :")]);
            }
            Word::Type if self.kind(self.at) == Some(Kind::Param) => vec![
                self.splice(self.at - 1..self.at + args.len(), &format!("{left}/{}", args.len())),
            ],
            Word::Type | Word::Bounds | Word::Drop => vec![between(",")],
            Word::Order => vec![between(" <=")],
            _ => vec![
                applied,
                self.splice(pair.clone(), &format!("{right}({left})"))
                    .filter(|_| !self.in_term(word)),
                between(","),
            ],
        };
        (Advice::Guess, guesses)
    }
}

//! Guesses the right form of a near miss.
//!
//! A hint is a rule and some whole commands that follow it. The session offers the first of those
//! that would run, so a guess here may be bold.

use super::source::Source;
use super::spelling::spelled_like;
use super::token::{Kind, Span, Token, Word};

/// Commands with more tokens than this are not written out again in a hint.
const REWRITE: usize = 60;

/// What other languages call our commands.
const SYNONYMS: [(&str, &str); 17] = [
    ("data", "type"),
    ("class", "type"),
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
    ("import", "load"),
    ("next", "step"),
    ("next", "more"),
    ("tour", "example tour"),
    ("q", "quit"),
];

/// A rule of the language that the input broke, or a guess at what it was for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Advice {
    Guess,
    NearWord(Word),
    Commands,
    Comment,
    NoPrefix,
    QuotedPath,
    NameOnly,
    ByArity,
    RoundBrackets,
    InferredArguments,
    Subtypes,
    Relation,
    SingleEquals,
    Arrow,
    Colon,
    NotStrict,
    Product,
    PairType,
    Operators,
    Conditional,
    ClosesNothing,
    EmptyBrackets,
    Commas,
    Hyphen,
    GreekLetter,
    ArityPlace,
    Quote,
    TrailingComma,
    Quantifier,
    Wildcard,
    Lambda,
    LocalFunction,
    Binding,
}

#[derive(Clone, Debug)]
pub struct Hint {
    pub advice: Advice,
    /// Best first.
    pub commands: Vec<String>,
}

/// A hint for a command whose token number `at`, or whose end, came unexpectedly.
pub fn hint(source: &Source, tokens: &[Token], at: usize) -> Option<Hint> {
    let slip = Slip { source, tokens, at };
    let (advice, commands) = match tokens.first()?.kind.word() {
        Some(word) => slip.foreign_form(word).or_else(|| slip.in_command(word))?,
        None => slip.no_command(),
    };
    Some(Hint { advice, commands: commands.into_iter().flatten().collect() })
}

type Guesses = (Advice, Vec<Option<String>>);

#[derive(Clone, Copy)]
struct Slip<'a> {
    source: &'a Source,
    tokens: &'a [Token],
    at: usize,
}

impl Slip<'_> {
    fn kind(&self, at: usize) -> Option<Kind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| self.source.slice(token.span))
    }

    fn count(&self, kind: Kind) -> usize {
        self.tokens.iter().filter(|token| token.kind == kind).count()
    }

    fn find(&self, words: &[&str]) -> Option<usize> {
        (0..self.tokens.len().min(REWRITE)).find(|&at| words.contains(&self.text(at)))
    }

    /// The command with some tokens replaced.
    fn rewrite(&self, mut change: impl FnMut(usize, Kind) -> Option<String>) -> Option<String> {
        let mut text = String::new();
        for (at, token) in self.tokens.iter().enumerate().take(REWRITE) {
            let new = change(at, token.kind).unwrap_or_else(|| self.text(at).to_owned());
            let spaced = at > 0 && self.tokens[at - 1].span.end < token.span.start;
            let tight =
                text.is_empty() || text.ends_with(['(', ' ']) || new.starts_with([',', ')']);
            text.extend((spaced && !tight && !new.is_empty()).then_some(' '));
            text += &new;
        }
        (self.tokens.len() <= REWRITE && text.len() < 300).then_some(text)
    }

    /// The command with `new` for the tokens in `old`.
    fn splice(&self, old: std::ops::Range<usize>, new: &str) -> Option<String> {
        self.rewrite(|at, _| {
            old.contains(&at).then(|| if at == old.start { new } else { "" }.to_owned())
        })
    }

    fn replacing(&self, advice: Advice, count: usize, new: &str) -> Guesses {
        (advice, vec![self.splice(self.at..self.at + count, new)])
    }

    /// The brackets that are open before token `at`.
    fn depth(&self, at: usize) -> i64 {
        let change = |token: &Token| {
            i64::from(token.kind.is_opener()) - i64::from(token.kind.opener().is_some())
        };
        self.tokens[..at].iter().map(change).sum()
    }

    /// The end of the argument that starts at token `start`.
    fn argument_end(&self, start: usize) -> usize {
        let ends = |&at: &usize| {
            let closes =
                self.tokens[at].kind == Kind::Comma || self.tokens[at].kind.opener().is_some();
            closes && self.depth(at) == self.depth(start)
        };
        (start..self.tokens.len()).find(ends).unwrap_or(self.tokens.len())
    }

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
            _ if self.count(Kind::Equal) > 0 => guesses.extend([before("check"), before("def")]),
            (_, Some(Kind::OpenParen | Kind::Colon)) => guesses.push(before("check")),
            _ => {}
        }
        (Advice::Commands, guesses)
    }

    /// Whole constructs of other languages.
    fn foreign_form(&self, word: Word) -> Option<Guesses> {
        if let Some(at) = self
            .find(&["?"])
            .filter(|&at| at > 1 && self.tokens.len() <= REWRITE && self.depth(at) > 0)
        {
            return Some(self.wildcards(at));
        } else if let Some(at) = self.find(&["forall", "∀"]).filter(|_| word == Word::Sig) {
            return Some(self.quantifier(at));
        } else if self.find(&["then"]) > self.find(&["if"]) && self.find(&["if"]).is_some() {
            return Some((Advice::Conditional, Vec::new()));
        }
        let at = self.find(&["fun", "fn", "lambda", "\\", "λ"]).filter(|_| self.in_term(word));
        let at = at.filter(|&at| self.kind(at + 1) == Some(Kind::Name))?;
        let arrow = (at + 1..self.tokens.len())
            .find(|&at| !matches!(self.kind(at), Some(Kind::Name | Kind::Comma)))?;
        let names: Vec<&str> =
            (at + 1..arrow).map(|at| self.text(at)).filter(|&name| name != ",").collect();
        let end = arrow + 1 + usize::from(self.kind(arrow + 1) == Some(Kind::CloseAngle));
        Some((Advice::Lambda, vec![self.splice(at..end, &format!("fun({}) ->", names.join(", ")))]))
    }

    fn in_term(&self, word: Word) -> bool {
        let is_check = |token: &Token| matches!(token.kind.word(), Some(Word::Check | Word::Def));
        matches!(word, Word::Infer | Word::Ineq) || self.tokens.iter().take(4).any(is_check)
    }

    fn in_command(&self, word: Word) -> Option<Guesses> {
        let (found, text) = (self.kind(self.at), self.text(self.at));
        let previous = self.at.checked_sub(1).and_then(|at| self.kind(at));
        let back = Slip { at: self.at.saturating_sub(1), ..*self };
        let (in_term, rule) = (self.in_term(word), |advice: Advice| (advice, Vec::new()));
        let closed = self.count(Kind::CloseAngle) >= self.count(Kind::OpenAngle);
        let generic = previous == Some(Kind::Name)
            && (found == Some(Kind::OpenSquare) || found == Some(Kind::OpenAngle) && closed);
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
            _ if generic => self.round_brackets(in_term),
            Some(Kind::Name) if ["extends", "implements"].contains(&text) => self.subclass(),
            Some(Kind::Below | Kind::Above) if word == Word::Type => self.subclass(),
            Some(Kind::OpenAngle) if previous == Some(Kind::Equal) => {
                back.replacing(Advice::Relation, 2, "<=")
            }
            Some(Kind::Equal) if previous == Some(Kind::Equal) => {
                self.replacing(Advice::SingleEquals, 1, "")
            }
            Some(Kind::Equal) if self.kind(self.at + 1) == Some(Kind::CloseAngle) => {
                self.replacing(Advice::Arrow, 2, "->")
            }
            Some(Kind::Equal | Kind::MapsTo) if matches!(word, Word::Sig | Word::Var) => {
                self.replacing(Advice::Colon, 1, ":")
            }
            Some(Kind::MapsTo) => self.replacing(Advice::SingleEquals, 1, "="),
            Some(Kind::OpenAngle) if !in_term && self.at > 1 => {
                self.replacing(Advice::NotStrict, 1, "<=")
            }
            Some(Kind::CloseAngle) if self.kind(self.at + 1).is_some() => {
                self.replacing(Advice::NotStrict, 1, ">=")
            }
            Some(Kind::Colon) if previous == Some(Kind::Colon) => {
                self.replacing(Advice::Guess, 1, "")
            }
            Some(Kind::Plus | Kind::Minus | Kind::Times)
                if in_term && self.count(Kind::Colon) == 0 =>
            {
                rule(Advice::Operators)
            }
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
            Some(Kind::Name) if self.text(self.at - 1) == "let" => rule(Advice::LocalFunction),
            Some(Kind::Name | Kind::Param) if previous.is_some_and(Kind::ends_operand) => {
                self.side_by_side(word)
            }
            Some(Kind::Slash) if self.text(self.at + 1) == "/" => rule(Advice::Comment),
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

    /// `class A extends B implements C, D` and `type A <= B`.
    fn subclass(&self) -> Guesses {
        let first = self.find(&["extends", "implements"]);
        let own = first.and_then(|end| {
            Slip { tokens: &self.tokens[1..end.max(1)], ..*self }.rewrite(|_, _| None)
        });
        let (own, starts) = (own.unwrap_or_default(), ["subtype", "solve"].contains(&self.text(0)));
        let change = |at: usize, kind: Kind| match (self.text(at), kind) {
            _ if at == 0 && !starts => Some("order".to_owned()),
            ("extends" | "implements", _) if Some(at) == first => Some("<=".to_owned()),
            ("extends" | "implements", _) => Some(format!(", {own} <=")),
            (_, Kind::Comma)
                if first.is_some_and(|first| at > first) && self.depth(at) == 0 && !starts =>
            {
                Some(format!(", {own} <="))
            }
            (_, Kind::OpenBrace | Kind::CloseBrace) => Some(String::new()),
            _ => None,
        };
        let command = self.rewrite(change).map(|command| {
            self.with_parameters(
                &command
                    .replace(" <=", "\n")
                    .replace('<', "(")
                    .replace('>', ")")
                    .replace('\n', " <="),
            )
        });
        (if starts { Advice::Relation } else { Advice::Subtypes }, vec![command])
    }

    /// `command` with quotes before the lone capitals in its brackets, as in `List(T)`.
    fn with_parameters(&self, command: &str) -> String {
        let (mut text, chars): (String, Vec<char>) = (String::new(), command.chars().collect());
        for (at, &c) in chars.iter().enumerate() {
            let opens = text.ends_with('(')
                || text.ends_with(", ") && text.matches('(').count() > text.matches(')').count();
            let is_lone =
                c.is_ascii_uppercase() && opens && matches!(chars.get(at + 1), Some(',' | ')'));
            text.extend(is_lone.then_some('\'').into_iter().chain([if is_lone {
                c.to_ascii_lowercase()
            } else {
                c
            }]));
        }
        text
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

    /// `sig f : (a, b) -> c` and `sig f : a, b -> c`.
    fn product(&self) -> Guesses {
        let colon = self.find(&[":"]).unwrap_or(0);
        let arrow = (colon..self.tokens.len().min(REWRITE))
            .find(|&at| self.kind(at) == Some(Kind::Arrow) && self.depth(at) == 0);
        let Some(arrow) = arrow.filter(|&arrow| self.at < arrow) else {
            return (Advice::PairType, Vec::new());
        };
        let bracketed = self.kind(colon + 1) == Some(Kind::OpenParen) && self.depth(self.at) == 1;
        let change = |at: usize, kind: Kind| match kind {
            _ if bracketed && [colon + 1, arrow - 1].contains(&at) => {
                Some(if at == colon + 1 { " " } else { "" }.to_owned())
            }
            Kind::Comma
                if (colon..arrow).contains(&at) && self.depth(at) == i64::from(bracketed) =>
            {
                Some(" *".to_owned())
            }
            _ => None,
        };
        let advice = if self.depth(self.at) > i64::from(bracketed) {
            Advice::PairType
        } else {
            Advice::Product
        };
        (advice, vec![self.rewrite(change).map(|command| command.replace("  ", " "))])
    }

    /// `List<Int>` and `List[Int]`; in a term, `id<nat>(x)`.
    fn round_brackets(&self, in_term: bool) -> Guesses {
        let colon = (0..self.at).any(|at| self.kind(at) == Some(Kind::Colon));
        if in_term && !colon {
            let close = (self.at..self.tokens.len().min(REWRITE))
                .find(|&at| self.depth(at + 1) == self.depth(self.at));
            return (
                Advice::InferredArguments,
                vec![close.and_then(|close| self.splice(self.at..close + 1, ""))],
            );
        }
        let command = self.rounded(|_| None);
        let quoted = command.as_deref().map(|command| self.with_parameters(command));
        (
            Advice::RoundBrackets,
            vec![
                command.filter(|_| {
                    self.kind(0) != Some(Kind::Word(Word::Order))
                        || quoted.as_ref().is_none_or(|quoted| !quoted.contains('\''))
                }),
                quoted,
            ],
        )
    }

    /// The command with round brackets after names, and the other changes.
    fn rounded(&self, mut change: impl FnMut(usize) -> Option<String>) -> Option<String> {
        let mut depth = 0;
        self.rewrite(|at, kind| {
            change(at).or_else(|| match kind {
                Kind::OpenAngle | Kind::OpenSquare
                    if at > 0 && self.kind(at - 1) == Some(Kind::Name) =>
                {
                    depth += 1;
                    Some("(".to_owned())
                }
                Kind::CloseAngle | Kind::CloseSquare if depth > 0 => {
                    depth -= 1;
                    Some(")".to_owned())
                }
                _ => None,
            })
        })
    }

    /// `type list('a)`.
    fn arities(&self) -> Guesses {
        let (mut depth, mut arity) = (0_usize, 0);
        let command = self.rewrite(|_, kind| {
            let inside = depth > 0 || kind.is_opener();
            depth = (depth + usize::from(kind.is_opener()))
                .saturating_sub(usize::from(kind.opener().is_some()));
            arity += usize::from(depth == 1 && (kind == Kind::Comma || kind.is_opener()));
            inside.then(|| {
                if depth == 0 { format!("/{}", std::mem::take(&mut arity)) } else { String::new() }
            })
        });
        (Advice::ByArity, vec![command])
    }

    /// `forall a b. a -> b`.
    fn quantifier(&self, start: usize) -> Guesses {
        let dot = (start..self.tokens.len()).find(|&at| self.text(at) == ".");
        let command = dot.and_then(|dot| {
            let bound: Vec<&str> = (start + 1..dot).map(|at| self.text(at)).collect();
            self.rewrite(|at, kind| match kind {
                _ if (start..=dot).contains(&at) => Some(String::new()),
                Kind::Name if at > dot && bound.contains(&self.text(at)) => {
                    Some(format!("'{}", self.text(at)))
                }
                _ => None,
            })
        });
        (Advice::Quantifier, vec![command])
    }

    /// `List<? extends Number>` in an argument of a signature. Elsewhere a bounded parameter
    /// would mean "any" where the wildcard means "some".
    fn wildcards(&self, first: usize) -> Guesses {
        let arrow = (0..self.tokens.len())
            .find(|&at| self.kind(at) == Some(Kind::Arrow) && self.depth(at) == 0);
        let marks: Vec<usize> =
            (first..self.tokens.len()).filter(|&at| self.text(at) == "?").collect();
        let is_argument =
            |&at: &usize| arrow.is_some_and(|arrow| at < arrow) && self.depth(at) == 1;
        if self.kind(0) != Some(Kind::Word(Word::Sig)) || !marks.iter().all(is_argument) {
            return (Advice::Wildcard, Vec::new());
        }
        let unused =
            (0..).map(|number| if number == 0 { "'w".to_owned() } else { format!("'w{number}") });
        let names: Vec<String> =
            unused.filter(|name| self.find(&[name]).is_none()).take(marks.len()).collect();
        let bounds = marks.iter().zip(&names).filter_map(|(&at, name)| {
            let bound = Slip { tokens: self.tokens.get(at + 2..self.argument_end(at))?, ..*self }
                .rounded(|_| None)?;
            Some(if self.text(at + 1) == "super" {
                format!("{bound} <= {name}")
            } else {
                format!("{name} <= {bound}")
            })
        });
        let bounds = bounds.collect::<Vec<String>>().join(", ");
        let command = self.rounded(|at| {
            let number =
                marks.iter().position(|&mark| (mark..self.argument_end(mark)).contains(&at))?;
            Some(if at == marks[number] { names[number].clone() } else { String::new() })
        });
        let link = match self.count(Kind::Word(Word::Where)) {
            _ if bounds.is_empty() => "",
            0 => " where ",
            _ => ", ",
        };
        (Advice::Wildcard, vec![command.map(|command| format!("{command}{link}{bounds}"))])
    }
}

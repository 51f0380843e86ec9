//! Guesses what was meant: the nearest name, or the right form of a near miss.

use super::token::{Kind, Token, Word};
use super::{Source, Span};

/// Commands with more tokens than this are not written out again in a hint.
const REWRITE: usize = 40;

/// The candidate that `name` is most likely a slip for: a small edit away, or its last dotted part.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    closest(name, candidates, name.chars().count().div_ceil(3).min(3))
}

/// The same, but so strict that it does not take `x`, `xs` or `x1` for slips of other short names.
pub fn spelled_like<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let length = name.chars().count();
    closest(name, candidates, [3, 7].iter().filter(|&&least| length >= least).count())
        .filter(|_| length > 1)
}

fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    most: usize,
) -> Option<&'a str> {
    let name = name.to_lowercase();
    let distance = |candidate: &str| {
        let near = candidate.len().abs_diff(name.len()) <= 4 * most;
        let distance = near.then(|| strsim::osa_distance(&name, &candidate.to_lowercase()))?;
        (distance <= most && distance < name.chars().count().max(candidate.chars().count()))
            .then_some(distance)
    };
    let score = |candidate: &'a str| {
        let short = candidate.rsplit_once('.').and_then(|(_, last)| distance(last));
        Some((distance(candidate).or(short)?, candidate.len(), candidate))
    };
    candidates.into_iter().filter_map(score).min().map(|(.., candidate)| candidate)
}

/// A hint for a command whose token number `at`, or whose end, came unexpectedly.
pub fn hint(source: &Source, tokens: &[Token], at: usize) -> Option<String> {
    let slip = Slip { source, tokens, at };
    match tokens.first()?.kind {
        Kind::Word(word) => slip.in_command(word),
        _ => slip.no_command(),
    }
}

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

    /// The command from token `from` on, with some tokens replaced.
    fn rewrite(
        &self,
        from: usize,
        mut change: impl FnMut(usize, Kind) -> Option<String>,
    ) -> Option<String> {
        let mut text = String::new();
        for (at, token) in self.tokens.iter().enumerate().skip(from).take(REWRITE) {
            let new = change(at, token.kind).unwrap_or_else(|| self.text(at).to_owned());
            let spaced = at > from && self.tokens[at - 1].span.end < token.span.start;
            text.extend((spaced && !new.is_empty()).then_some(' '));
            text += &new;
        }
        (self.tokens.len() <= REWRITE && text.len() < 200).then_some(text)
    }

    /// `rule`, and then the command as it should be if that is short, or else `example`.
    fn advise(
        &self,
        rule: &str,
        example: &str,
        change: impl FnMut(usize, Kind) -> Option<String>,
    ) -> Option<String> {
        Some(format!("{rule}: `{}`", self.rewrite(0, change).as_deref().unwrap_or(example)))
    }

    fn replacing(&self, rule: &str, count: usize, new: &str) -> Option<String> {
        self.advise(rule, new, |at, _| {
            (self.at..self.at + count)
                .contains(&at)
                .then(|| if at == self.at { new } else { "" }.to_owned())
        })
    }

    fn no_command(&self) -> Option<String> {
        let commands = || Word::COMMANDS.iter().map(|word| word.text());
        let first = self.text(0);
        if matches!(first, "/" | "-" | "%") && (first == "%" || self.text(1) == first) {
            return Some("a comment starts with `#`".to_owned());
        }
        if matches!(first, ":" | "/" | "\\" | "." | "!" | ">") {
            let short =
                [("q", "quit"), ("h", "help"), ("?", "help"), ("t", "check"), ("l", "load")];
            let short =
                short.iter().find(|(short, _)| *short == self.text(1)).map(|(_, word)| *word);
            if let Some(word) = short.or_else(|| nearest(self.text(1), commands())) {
                let command = self.rewrite(1, |at, _| (at == 1).then(|| word.to_owned()));
                return Some(format!(
                    "commands have no prefix: `{}`",
                    command.as_deref().unwrap_or(word)
                ));
            }
        }
        let synonyms = [
            ("class", "type"),
            ("data", "type"),
            ("let", "var"),
            ("fun", "sig"),
            ("def", "sig"),
            ("signature", "sig"),
            ("remove", "drop"),
            ("delete", "drop"),
            ("explain", "why"),
            ("import", "load"),
            ("clear", "reset"),
            ("tour", "example tour"),
            ("q", "quit"),
        ];
        let synonym = synonyms
            .iter()
            .find(|(other, _)| other.eq_ignore_ascii_case(first))
            .map(|(_, word)| *word);
        let bare = !matches!(
            self.kind(1),
            Some(Kind::OpenParen | Kind::Below | Kind::Above | Kind::Colon)
        );
        if let Some(word) = synonym.or_else(|| nearest(first, commands())).filter(|_| bare) {
            return Some(format!("did you mean `{word}`?"));
        }
        let whole = self.rewrite(0, |_, _| None).unwrap_or_else(|| "…".to_owned());
        let relates = self.count(Kind::Below) + self.count(Kind::Above) > 0;
        Some(match self.kind(1) {
            _ if relates && self.count(Kind::Param) > 0 => {
                format!("to solve it, write `solve {whole}`")
            }
            _ if relates => {
                format!("to ask, write `subtype {whole}`; to declare an order, start with `order`")
            }
            Some(Kind::Colon) if self.count(Kind::Turnstile) == 0 => {
                format!("to declare it, write `sig {whole}`")
            }
            Some(Kind::OpenParen | Kind::Colon) => {
                format!("to check a term, write `check {whole}`")
            }
            _ => "`help` lists the commands".to_owned(),
        })
    }

    fn in_command(&self, word: Word) -> Option<String> {
        let (found, text) = (self.kind(self.at), self.text(self.at));
        let previous = self.at.checked_sub(1).and_then(|at| self.kind(at));
        let declares = matches!(word, Word::Type | Word::Order | Word::Bounds | Word::Drop);
        let in_term = matches!(word, Word::Check | Word::Infer | Word::Ineq)
            || self.kind(1) == Some(Kind::Word(Word::Check));
        let generic = previous == Some(Kind::Name)
            && (found == Some(Kind::OpenSquare)
                || found == Some(Kind::OpenAngle)
                    && self.count(Kind::CloseAngle) >= self.count(Kind::OpenAngle));
        if self.at == 1
            && found == Some(Kind::Name)
            && let Some(meant) = nearest(text, word.followers().iter().map(|word| word.text()))
        {
            return Some(format!("did you mean `{meant}`?"));
        }
        match found {
            _ if matches!(word, Word::Load | Word::Save | Word::Export) => self.path(word),
            Some(Kind::OpenParen | Kind::Slash) if matches!(word, Word::Bounds | Word::Drop) => Some("write only the name here, without arguments or arity".to_owned()),
            Some(Kind::Name | Kind::Param) if declares && previous == Some(Kind::OpenParen) => self.arities(),
            _ if generic && declares => self.arities(),
            _ if generic => self.round_brackets(),
            Some(Kind::Name) if ["extends", "implements"].contains(&text) => self.subclass(word),
            Some(Kind::Below | Kind::Above) if word == Word::Type => self.subclass(word),
            Some(Kind::OpenAngle) if previous == Some(Kind::Equal) => Slip { at: self.at - 1, ..*self }.replacing("the relation is `<=`", 2, "<="),
            Some(Kind::Equal) if previous == Some(Kind::Equal) => self.replacing("equality is a single `=`", 1, ""),
            Some(Kind::Equal) if word == Word::Sig && self.kind(self.at + 1) == Some(Kind::CloseAngle) => self.replacing("the arrow is `->`", 2, "->"),
            Some(Kind::Equal) if matches!(word, Word::Sig | Word::Var) => self.replacing("a type follows `:`", 1, ":"),
            Some(Kind::OpenAngle) if !in_term && self.at > 1 => self.replacing("there is no strict `<`, so write", 1, "<="),
            Some(Kind::CloseAngle) if self.kind(self.at + 1).is_some() => self.replacing("there is no strict `>`, so write", 1, ">="),
            Some(Kind::Colon) if previous == Some(Kind::Colon) => self.replacing("a type follows a single `:`", 1, ""),
            Some(Kind::Arrow | Kind::Times) if word == Word::Sig && self.count(Kind::Arrow) > 1 && self.depth() == 0 => {
                let last = self.tokens.iter().rposition(|token| token.kind == Kind::Arrow);
                let uncurry = |at: usize, kind: Kind| (kind == Kind::Arrow && Some(at) != last).then(|| "*".to_owned());
                self.advise("a signature has one arrow, with `*` between its arguments", "a * b -> c", uncurry)
            }
            Some(Kind::OpenParen) if word == Word::Sig && self.count(Kind::Arrow) < 2 => Some("a signature has no brackets around its arguments: `sig f : a * b -> c`".to_owned()),
            Some(Kind::Plus | Kind::Minus | Kind::Times) if in_term && self.count(Kind::Colon) == 0 => Some("terms have no operators: declare a symbol with `sig`, and write `plus(a, b)`".to_owned()),
            Some(Kind::CloseParen) if self.depth() == 0 => self.replacing("this bracket closes nothing", 1, ""),
            Some(Kind::Arrow | Kind::OpenParen) if self.count(Kind::Arrow) > 0 => Some("a function type needs a constructor: declare `type fn(-, +)`, then write `fn(a, b)`".to_owned()),
            Some(Kind::Times) => Some("a pair type needs a constructor: declare `type pair/2`, then write `pair(a, b)`".to_owned()),
            Some(Kind::Comma) if word == Word::Sig && self.count(Kind::Arrow) == 1 => self.replacing("arguments are joined by `*`", 1, " *"),
            Some(Kind::CloseParen) if previous == Some(Kind::OpenParen) => Slip { at: self.at - 1, ..*self }.replacing("with no arguments, leave out the brackets", 2, ""),
            Some(Kind::Semicolon) => self.replacing("inside brackets, items are separated by commas", 1, ","),
            Some(Kind::Hyphenated) => self.replacing("a name cannot contain a hyphen", 1, &text.replace(|c: char| !c.is_alphabetic(), "_")),
            Some(Kind::Param) if !text.starts_with(['\'', '‘', '’']) && !in_term => Some("a lone Greek letter is a type parameter; a name needs another letter".to_owned()),
            Some(Kind::Name | Kind::Param) if previous == Some(Kind::Name) || previous == Some(Kind::Param) => self.side_by_side(word, in_term),
            Some(Kind::Slash) if self.text(self.at + 1) == "/" => Some("a comment starts with `#`".to_owned()),
            Some(Kind::Slash) => Some("an arity belongs in `type` or `order`; here write the arguments, as in `list('a)`".to_owned()),
            Some(Kind::Stray) if text.starts_with(['\'', '‘', '’', '`']) => Some("a type parameter is a quote and then a name, as in `'a`".to_owned()),
            None if previous == Some(Kind::Comma) => Some("a line that ends in a comma needs another line after it".to_owned()),
            _ => None,
        }
    }

    /// The brackets that are open at the slip.
    fn depth(&self) -> i64 {
        let open = self.tokens[..self.at].iter().map(|token| {
            i64::from(token.kind.is_opener()) - i64::from(token.kind.opener().is_some())
        });
        open.sum()
    }

    fn path(&self, word: Word) -> Option<String> {
        let rest = Span { start: self.tokens.get(self.at)?.span.start, end: self.source.span.end };
        let path = self.source.quote(rest, 80);
        let expected_here = self.at == if word == Word::Export { 2 } else { 1 };
        expected_here.then(|| {
            format!(
                "a file name goes in double quotes: `\"{}\"`",
                path.trim_matches(['"', '\'', '“', '”', '‘', '’'])
            )
        })
    }

    fn subclass(&self, word: Word) -> Option<String> {
        let change = |at: usize, _| match at {
            0 if word == Word::Type => Some("order".to_owned()),
            _ => ["extends", "implements"].contains(&self.text(at)).then(|| "<=".to_owned()),
        };
        self.advise(
            if word == Word::Type {
                "subtypes are declared with `order`"
            } else {
                "the relation is `<=`"
            },
            "order K <= L",
            change,
        )
    }

    fn side_by_side(&self, word: Word, in_term: bool) -> Option<String> {
        let (left, right) = (self.text(self.at - 1), self.text(self.at));
        Some(match word {
            Word::Sig | Word::Var if self.count(Kind::Colon) == 0 => {
                return self.replacing("a `:` comes before the type", 1, &format!(": {right}"));
            }
            Word::Type | Word::Bounds => {
                format!("names are separated by commas: `{left}, {right}`")
            }
            Word::Order => format!("a relation is missing: `{left} <= {right}`"),
            _ if left.starts_with('\'') => {
                format!("the constructor comes first: `{right}({left})`")
            }
            Word::Sig | Word::Var | Word::Solve | Word::Subtype | Word::Nf | Word::Inst => {
                format!("arguments go in brackets: `{left}({right})`")
            }
            _ if in_term && self.depth() > 0 => {
                format!("arguments are separated by commas: `{left}, {right}`")
            }
            _ if in_term => {
                let args: Vec<&str> = (self.at..self.at + 8)
                    .take_while(|&at| self.kind(at) == Some(Kind::Name))
                    .map(|at| self.text(at))
                    .collect();
                format!("arguments go in brackets: `{left}({})`", args.join(", "))
            }
            _ => return None,
        })
    }

    /// `List<Int>` and `List[Int]`.
    fn round_brackets(&self) -> Option<String> {
        let mut depth = 0;
        self.advise("arguments go in round brackets", "list(int)", |at, kind| match kind {
            Kind::OpenAngle | Kind::OpenSquare if at >= self.at => {
                depth += 1;
                Some("(".to_owned())
            }
            Kind::CloseAngle | Kind::CloseSquare if depth > 0 => {
                depth -= 1;
                Some(")".to_owned())
            }
            _ => None,
        })
    }

    /// `order list('a) <= set('a)`.
    fn arities(&self) -> Option<String> {
        let (mut depth, mut arity) = (0_usize, 0);
        self.advise(
            "constructors are declared and ordered by name and arity",
            "list/1",
            |_, kind| {
                let inside = depth > 0 || kind.is_opener();
                depth = (depth + usize::from(kind.is_opener()))
                    .saturating_sub(usize::from(kind.opener().is_some()));
                arity += usize::from(depth == 1 && (kind == Kind::Comma || kind.is_opener()));
                inside.then(|| {
                    if depth == 0 {
                        format!("/{}", std::mem::take(&mut arity))
                    } else {
                        String::new()
                    }
                })
            },
        )
    }
}

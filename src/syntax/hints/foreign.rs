//! Constructs of other languages, in ours.

use std::ops::Range;

use super::advice::Advice;
use super::slip::{Guesses, REWRITE, Slip};
use crate::syntax::token::{Kind, Word};

impl Slip<'_> {
    /// Whole constructs of other languages.
    pub fn foreign_form(&self, word: Word) -> Option<Guesses> {
        if let Some(at) = self.find(&["forall", "∀"]).filter(|_| word == Word::Sig) {
            return Some(self.quantifier(at));
        } else if word == Word::Sig
            && self.kind(self.at) == Some(Kind::OpenAngle)
            && self.kind(self.at - 1) == Some(Kind::Colon)
        {
            return Some((Advice::Quantifier, vec![self.generic_method()]));
        } else if self.find(&["then"]) > self.find(&["if"]) && self.find(&["else"]).is_none() {
            return Some((Advice::Conditional, Vec::new()));
        }
        let at = self.find(&["fun", "fn", "lambda", "\\", "λ"]).filter(|_| self.in_term(word));
        let at = at.filter(|&at| self.kind(at + 1) == Some(Kind::Name) && self.at <= at + 4)?;
        let arrow = (at + 1..self.tokens.len())
            .find(|&at| !matches!(self.kind(at), Some(Kind::Name | Kind::Comma)))?;
        let names: Vec<&str> =
            (at + 1..arrow).map(|at| self.text(at)).filter(|&name| name != ",").collect();
        let end = arrow + 1 + usize::from(self.kind(arrow + 1) == Some(Kind::CloseAngle));
        Some((Advice::Lambda, vec![self.splice(at..end, &format!("fun({}) ->", names.join(", ")))]))
    }

    /// Java's `List<String> names = e`, and `import static`.
    pub fn java_line(&self) -> Option<Guesses> {
        if (self.text(0), self.text(1)) == ("import", "static") {
            return Some((Advice::StaticImport, Vec::new()));
        }
        let start = (0..2).find(|&at| !["check", "final"].contains(&self.text(at)))?;
        let equal = self
            .find(&["="])
            .filter(|&equal| equal > start + 1 && self.kind(equal - 1) == Some(Kind::Name))?;
        let own = self.text(start).rsplit('.').next()?;
        let is_type = own.starts_with(char::is_uppercase)
            || ["int", "long", "double", "boolean", "char"].contains(&own);
        if !is_type || self.kind(start) != Some(Kind::Name) || self.depth(equal) != 0 {
            return None;
        }
        let [ty, term] = [start..equal - 1, equal + 1..self.tokens.len()]
            .map(|range| self.part(range).rewrite(|_, _| None));
        Some((
            Advice::JavaDeclaration,
            vec![ty.zip(term).map(|(ty, term)| format!("check {term} : {ty}"))],
        ))
    }

    /// `class A extends B implements C, D` and `type A <= B`.
    pub fn subclass(&self) -> Guesses {
        let first = self.find(&["extends", "implements"]);
        let own = first.and_then(|end| self.part(1..end).rewrite(|_, _| None));
        let own = own.unwrap_or_default();
        let change = |at: usize, kind: Kind| match (self.text(at), kind) {
            _ if at == 0 => Some("order".to_owned()),
            ("extends" | "implements", _) if Some(at) == first => Some("<=".to_owned()),
            ("extends" | "implements", _) => Some(format!(", {own} <=")),
            (_, Kind::Comma) if first.is_some_and(|first| at > first) && self.depth(at) == 0 => {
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
        (Advice::Subtypes, vec![command])
    }

    /// `command` with quotes before the lone capitals in its brackets, as in `List(T)`.
    fn with_parameters(&self, command: &str) -> String {
        let (mut text, chars): (String, Vec<char>) = (String::new(), command.chars().collect());
        for (at, &c) in chars.iter().enumerate() {
            let opens = text.ends_with('(')
                || text.ends_with(", ") && text.matches('(').count() > text.matches(')').count();
            let is_lone =
                c.is_ascii_uppercase() && opens && matches!(chars.get(at + 1), Some(',' | ')'));
            if is_lone {
                text.extend(['\'', c.to_ascii_lowercase()]);
            } else {
                text.push(c);
            }
        }
        text
    }

    /// `sig f : (a, b) -> c` and `sig f : a, b -> c`.
    pub fn product(&self) -> Guesses {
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
    pub fn round_brackets(&self, in_term: bool) -> Guesses {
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
    pub fn arities(&self) -> Guesses {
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

    /// `def f(x) : T = t`.
    pub fn result_type(&self) -> Option<Guesses> {
        let equal = self.find(&["="]).filter(|&equal| equal > self.at)?;
        let parts = [0..self.at, equal + 1..self.tokens.len(), self.at + 1..equal];
        let [head, body, ty] = parts.map(|range| self.part(range).rewrite(|_, _| None));
        Some((Advice::ResultType, vec![Some(format!("{} = ({} : {})", head?, body?, ty?))]))
    }

    /// `sig f : <T extends Comparable<T>> List<T> -> T`.
    fn generic_method(&self) -> Option<String> {
        let end = self.tokens.len().min(REWRITE);
        let close = (self.at..end).find(|&at| self.depth(at + 1) == 0)?;
        let next = |&start: &usize| Some(self.argument_end(start) + 1).filter(|&at| at < close);
        let starts: Vec<usize> = std::iter::successors(Some(self.at + 1), next).collect();
        let written = |range: Range<usize>| {
            let part = self.part(range);
            part.rounded(|at| {
                let is_bound = starts.iter().any(|&start| self.text(start) == part.text(at));
                is_bound.then(|| format!("'{}", part.text(at).to_lowercase()))
            })
        };
        let bounded = starts.iter().filter(|&&start| self.text(start + 1) == "extends");
        let bound = |&at: &usize| {
            Some(format!("{} <= {}", written(at..at + 1)?, written(at + 2..self.argument_end(at))?))
        };
        let bounds = bounded.map(bound).collect::<Option<Vec<String>>>()?.join(", ");
        let [name, ty] = [written(0..self.at)?, written(close + 1..self.tokens.len())?];
        Some(format!("{name} {ty}{}{bounds}", if bounds.is_empty() { "" } else { " where " }))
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

    /// `type Source(out T)`, as Kotlin and C# write it.
    pub fn variances(&self) -> Guesses {
        let command = self.rounded(|at| {
            match (self.text(at), at.checked_sub(1).map(|before| self.text(before))) {
                ("out", _) => Some("+".to_owned()),
                ("in", _) => Some("-".to_owned()),
                (_, Some("out" | "in")) => Some(String::new()),
                (_, Some("(" | "<" | ",")) if self.depth(at) > 0 => Some("=".to_owned()),
                _ => None,
            }
        });
        (Advice::ByArity, vec![command])
    }
}

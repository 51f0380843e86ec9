//! Draws candidates until one has the verdict that the seed asks for, and the level's grade.

use super::grade::{self, Grade};
use super::invent::Inventor;
use crate::answer::{Detail, Error, Kind, Namespace, Notation, Problem, Violation};
use crate::env::Env;
use crate::query::call::Call;
use crate::query::change::change;
use crate::query::decide::{prepare_inference, prepare_whole};
use crate::query::present::printer::Printer;
use crate::syntax::token::Word;
use crate::syntax::tree::Command;
use crate::syntax::{Parsed, Span, SyntaxProblem};
use crate::types::{Inequation, Ty};
use crate::typing::{Literal, Symbol};

/// What an exercise declares in an empty session.
pub const STARTER: &str = "\
order nat <= int, list/1 <= set/1
order file <= reader, file <= writer, pipe <= reader, pipe <= writer
type sink(-), cell(=)
sig zero : nat; sig minus_one : int; sig log : file; sig stdin : pipe
sig negate : int -> int; sig size : set('a) -> nat; sig read : reader -> nat
sig nil : list('a); sig cons : 'a * list('a) -> list('a); sig first : list('a) -> 'a
sig either : 'a * 'a -> 'a; sig new : 'a -> cell('a); sig get : cell('a) -> 'a
sig counter : sink(nat); sig send : sink('a) * 'a -> sink('a)";

const CANDIDATES: usize = 600;
/// Characters up to which a question is readable, by level.
const LENGTHS: [usize; 3] = [70, 110, 160];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Easy,
    Medium,
    Hard,
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Easy, Self::Medium, Self::Hard];

    pub fn word(self) -> &'static str {
        ["easy", "medium", "hard"][self as usize]
    }

    /// How far a grade is from this level's.
    fn distance(self, grade: usize) -> usize {
        let (least, most) = [(1, 2), (2, 3), (4, 6)][self as usize];
        2 * usize::saturating_sub(least, grade) + grade.saturating_sub(most)
    }
}

/// How a constant is written in a term.
fn example_of(constant: &Symbol) -> String {
    match constant {
        Symbol::Literal(Literal::Integer) => "1".to_owned(),
        Symbol::Literal(Literal::Decimal) => "2.5".to_owned(),
        Symbol::Literal(Literal::String) => "\"a\"".to_owned(),
        _ => constant.to_string(),
    }
}

/// A question in input syntax, and whether it is below its level. `None` if the declarations allow none.
pub fn exercise(
    env: &Env,
    kind: Kind,
    level: Level,
    seed: u64,
    call: &Call,
) -> Option<(String, bool)> {
    let watch = &call.watch;
    let mut inventor = Inventor::new(
        env,
        seed ^ (kind as u64 * 3 + level as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15),
    );
    let params: Vec<Ty> = (0..3).map(|_| inventor.types.param()).collect();
    let constants = inventor
        .symbols
        .iter()
        .filter(|(_, own)| own.args.is_empty())
        .map(|(name, _)| (example_of(name), 1));
    let mut terms: Vec<(String, usize)> = constants.collect();
    let spare = ["x", "y"]
        .into_iter()
        .filter(|name| env.find(name).is_none())
        .take(2_usize.saturating_sub(terms.len()) + usize::from(kind == Kind::Ineq));
    terms.splice(..0, spare.map(|name| (name.to_owned(), 1)));
    let wanted = inventor.rng.bool() || matches!(kind, Kind::Ineq | Kind::Infer);
    let mut maker = Maker { env, inventor, level, wanted, params, terms, scratch: None, call };
    let mut best: Option<(usize, String)> = None;
    for _ in (0..CANDIDATES).take_while(|_| watch.look().is_ok()) {
        let Some((text, grade)) = maker.candidate(kind) else { continue };
        let too_long = usize::from(text.chars().count() > LENGTHS[level as usize]);
        let miss =
            2 * level.distance(grade.grade) + 5 * usize::from(grade.affirmed != wanted) + too_long;
        if best.as_ref().is_none_or(|(least, _)| miss < *least) {
            best = Some((miss, text));
        }
        if miss == 0 {
            break;
        }
    }
    best.map(|(miss, text)| (text, miss == 4 || miss > 7))
}

struct Maker<'a> {
    env: &'a Env,
    inventor: Inventor<'a>,
    level: Level,
    wanted: bool,
    params: Vec<Ty>,
    /// Well-typed terms to build on, with their sizes.
    terms: Vec<(String, usize)>,
    /// A copy of the declarations, to try facts on.
    scratch: Option<Env>,
    call: &'a Call<'a>,
}

impl Maker<'_> {
    fn candidate(&mut self, kind: Kind) -> Option<(String, Grade)> {
        let (alphabet, level) = (&self.env.alphabet, self.level as usize);
        let inventor = Some(&mut self.inventor).filter(|inventor| !inventor.palette.is_empty());
        match kind {
            Kind::Subtype => {
                let inventor = inventor?;
                let system = [inventor.relation(2 + level)];
                let grade = grade::taking_apart(alphabet, &mut inventor.types, &system, |pair| {
                    pair.low == pair.high
                });
                Some((format!("subtype {}", self.text(&system)), grade))
            }
            Kind::Nf => {
                let inventor = inventor?;
                let system =
                    inventor.compound_system(&self.params[..=level], 2 + level / 2, 2 + level);
                let grade = grade::taking_apart(alphabet, &mut inventor.types, &system, |_| true);
                system
                    .iter()
                    .all(|pair| pair.low != pair.high)
                    .then(|| (format!("nf <{}>", self.text(&system)), grade))
            }
            Kind::Solve => {
                let inventor = inventor?;
                let params = &self.params[..=inventor.rng.usize(level.min(1)..=level)];
                let depth = inventor.rng.usize(1 + level..=2 + level);
                let system = inventor.system(params, 2 + level, depth);
                // Now and then the other verdict, in case the declarations allow only that.
                let fallback = inventor.rng.u8(..16) == 0;
                let grade = grade::solving(
                    alphabet,
                    &mut inventor.types,
                    &system,
                    self.wanted != fallback,
                    &self.call.watch,
                )?;
                Some((format!("solve <{}>", self.text(&system)), grade))
            }
            Kind::Check | Kind::Ineq | Kind::Infer if self.env.notation.is_some() => {
                self.foreign_term(kind)
            }
            Kind::Check | Kind::Ineq => self.term(kind),
            Kind::Order => self.order(),
            Kind::Infer => self.function(),
        }
    }

    fn text(&self, system: &[Inequation]) -> String {
        let mut printer =
            Printer::new(&self.env.alphabet, &self.inventor.types, &[], Detail::Brief);
        let mut text = String::new();
        for &pair in system {
            for (ty, before) in printer.pair(pair).iter().zip([", ", " <= "]) {
                if !text.is_empty() {
                    text += before;
                }
                ty.write(Notation::Text, false, &mut text);
            }
        }
        text
    }

    fn term(&mut self, kind: Kind) -> Option<(String, Grade)> {
        let most = if kind == Kind::Ineq { [3, 5, 7] } else { [4, 6, 9] }[self.level as usize];
        let (term, size) = self
            .inventor
            .term(Some(&self.terms).filter(|terms| !terms.is_empty())?)
            .filter(|&(_, size)| size <= most)?;
        let parsed = Parsed::of(&format!("check {term}"))?;
        let Ok(Command::Decide(goal)) = &parsed.command else { return None };
        let (mut query, _) =
            prepare_whole(self.env, &self.call.inner(&parsed, Detail::Brief), goal).ok()?;
        let mut grade =
            grade::typing(&self.env.alphabet, &mut query, kind == Kind::Ineq, &self.call.watch)?;
        if grade.affirmed && size < most && !self.terms.iter().any(|(known, _)| *known == term) {
            self.terms.push((term.clone(), size));
        }
        // Writing a system down takes a step for each subterm, whatever their types.
        if kind == Kind::Ineq {
            grade.grade = grade.grade.min(size.div_ceil(2) + size / 6);
        }
        Some((format!("{} {term}", kind.word()), grade))
    }

    /// A term in the session's own notation. Its grade goes by its size.
    fn foreign_term(&mut self, kind: Kind) -> Option<(String, Grade)> {
        let level = self.level as usize;
        let size = if kind == Kind::Check { 4 + 3 * level } else { 3 + 2 * level };
        let term =
            self.call.notations.terms?.invent(&mut self.inventor.rng, size, kind == Kind::Infer);
        let parsed = Parsed::first(&format!("check {term}"), self.env)?;
        let Ok(Command::Decide(goal)) = &parsed.command else { return None };
        let (mut query, _) =
            prepare_whole(self.env, &self.call.inner(&parsed, Detail::Brief), goal).ok()?;
        let affirmed = self.env.is_solvable(&mut query, &self.call.watch).ok()?;
        let grade = Grade { affirmed, grade: 1 + 2 * level };
        (affirmed || kind == Kind::Check).then(|| (format!("{} {term}", kind.word()), grade))
    }

    /// A function whose variables have no types written. Its grade is the number of calls in it.
    fn function(&mut self) -> Option<(String, Grade)> {
        let level = self.level as usize;
        let names: Vec<&str> = ["x", "y", "f"][..=level]
            .iter()
            .copied()
            .filter(|name| self.env.find(name).is_none())
            .collect();
        let mut parts: Vec<(String, usize)> = self.terms.iter().take(2).cloned().collect();
        parts.extend(names.iter().filter(|&&name| name != "f").map(|&name| (name.to_owned(), 1)));
        if names.contains(&"f") {
            parts.push(("f(x)".to_owned(), 2));
        }
        for _ in 0..=level {
            let part = self.inventor.term(Some(&parts).filter(|parts| !parts.is_empty())?)?;
            parts.push(part);
        }
        let (body, _) = parts.pop()?;
        let is_used = |name: &&str| {
            body.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == *name)
        };
        let text = format!("infer fun({}) -> {body}", names.join(", "));
        if names.is_empty() || !names.iter().all(is_used) {
            return None;
        }
        let parsed = Parsed::of(&text)?;
        let Ok(Command::Infer(judgement)) = &parsed.command else { return None };
        let mut query =
            prepare_inference(self.env, &self.call.inner(&parsed, Detail::Brief), judgement)
                .ok()?;
        let signatures = self.env.infer(&mut query, &self.call.watch).ok()?.ok()?;
        let is_fit = matches!(&signatures[..], [only] if only.bounds.len() <= level && !only.params.is_empty());
        is_fit.then(|| {
            (text.clone(), Grade { affirmed: true, grade: body.matches('(').count() + level / 2 })
        })
    }

    /// A fact's grade is how far one must look to find the broken rule, or to rule each out.
    fn order(&mut self) -> Option<(String, Grade)> {
        let (alphabet, Inventor { rng, palette, .. }) = (&self.env.alphabet, &mut self.inventor);
        let chain: Vec<_> =
            (0..2 + self.level as usize / 2 + rng.usize(..=self.level as usize % 2))
                .map(|_| rng.choice(palette.iter().copied()))
                .collect::<Option<_>>()?;
        let repeats = chain.iter().enumerate().any(|(at, con)| chain[..at].contains(con));
        if repeats || chain.windows(2).any(|link| alphabet.leq(link[0], link[1])) {
            return None;
        }
        let text = format!(
            "order {}",
            chain.iter().map(|&con| &**alphabet.name(con)).collect::<Vec<&str>>().join(" <= ")
        );
        let (parsed, scratch) =
            (Parsed::of(&text)?, self.scratch.get_or_insert_with(|| self.env.clone()));
        let Ok(Command::Change(order)) = &parsed.command else { return None };
        let unequal = chain
            .windows(2)
            .filter(|link| alphabet.variance(link[0]) != alphabet.variance(link[1]))
            .count();
        let (affirmed, grade) =
            match change(scratch, &self.call.inner(&parsed, Detail::Brief), order) {
                Ok(made) => {
                    scratch.revert(made.inverse);
                    (true, chain.len() - 1 + unequal)
                }
                Err(error) => match *error.problem {
                    Problem::Violation(Violation::Cycle(cycle), _) => {
                        (false, cycle.len() + chain.len() - 4)
                    }
                    Problem::Violation(Violation::Variance(..), _) => (false, chain.len()),
                    _ => (false, chain.len() + 1),
                },
            };
        Some((text, Grade { affirmed, grade }))
    }
}

/// The kind, the level and the seed that follow `exercise`, in any order.
pub fn read_exercise(call: &Call, words: &[Span]) -> Result<(Kind, Level, Option<u64>), Error> {
    let is = |span: Span, word: &str| call.text(span).eq_ignore_ascii_case(word);
    let (mut kind, mut level, mut seed) = (None, None, None);
    let unknown_kind =
        |span: Span| call.unknown(span, Namespace::Exercise, Kind::ALL.map(Kind::word));
    for &span in words {
        let is_second = if let Some(own) = Kind::ALL.into_iter().find(|own| is(span, own.word())) {
            kind.replace(own).is_some()
        } else if let Some(own) = Level::ALL.into_iter().find(|own| is(span, own.word())) {
            level.replace(own).is_some()
        } else if call.text(span).starts_with(|c: char| c.is_ascii_digit()) {
            seed.replace(call.number(span)?).is_some()
        } else if kind.is_none() {
            return Err(unknown_kind(span));
        } else {
            return Err(call.unknown(span, Namespace::Level, Level::ALL.map(Level::word)));
        };
        if is_second {
            let problem = SyntaxProblem::Unexpected(Vec::new());
            return Err(call.error(span, Problem::Syntax(problem, Some(Word::Exercise), None)));
        }
    }
    let kind = kind.ok_or_else(|| unknown_kind(words.first().copied().unwrap_or(call.proper)))?;
    Ok((kind, level.unwrap_or(Level::Medium), seed))
}

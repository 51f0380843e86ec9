//! Checks a file, phrase by phrase. What a faulty phrase defines is declared to have any type, so that one fault
//! gives one report.

use std::ops::Range;
use std::sync::Arc;

use super::cover::{Warning, warnings};
use super::declare::phrase::{Fate, Made, Setting, declare, values};
use super::declare::weak::{Weak, fix};
use super::idiom::spelled;
use super::syntax::command::Commands;
use super::syntax::ending::phrases;
use super::syntax::parse::{Failure, ast_of, not_read, parse};
use super::syntax::token::{Kind, Token};
use super::translate::claim::judgement;
use super::translate::state::Refusal;
use crate::answer::{Answer, Body, Detail, Error, Findings, Problem, Report, Severity};
use crate::env::{Edit, Env, Line, Parameters};
use crate::limits;
use crate::query::{self, Call, Last};
use crate::render::error::problem;
use crate::render::text::{notes, story};
use crate::syntax::tree::{Command, Goal, TypeForm};
use crate::syntax::{Excerpt, Grammar, Parsed, Source, Span, Start};
use crate::typing::Symbol;
use crate::watch::Halt;

/// Bytes of its first and its last line that are kept around a phrase.
const MARGIN: usize = 200;

/// Cuts the text of each phrase out of that of the file.
struct Cutter<'a> {
    text: &'a str,
    name: Option<Arc<str>>,
    /// A place, with its line from 1, and the characters of that line before it.
    at: usize,
    line: usize,
    column: usize,
}

impl Cutter<'_> {
    /// Also makes the spans of the tokens count from the start of the source.
    fn source(&mut self, tokens: &mut [Token]) -> Source {
        let whole = tokens[0].span.to(tokens[tokens.len() - 1].span).range();
        let near = self.text.ceil_char_boundary(whole.start.saturating_sub(MARGIN)).max(self.at);
        let origin = self.text[near..whole.start].rfind('\n').map_or(near, |end| near + end + 1);
        let passed = &self.text[self.at..origin];
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        self.column = match passed.rsplit_once('\n') {
            Some((_, last)) => last.chars().count(),
            None => self.column + passed.chars().count(),
        };
        self.at = origin;
        let margin = &self.text[whole.end..self.text.floor_char_boundary(whole.end + MARGIN)];
        let text =
            self.text[origin..whole.end + margin.find('\n').unwrap_or(margin.len())].to_owned();
        let moved = |range: Range<usize>| Span {
            start: (range.start - origin) as u32,
            end: (range.end - origin) as u32,
        };
        for token in tokens {
            token.span = moved(token.span.range());
        }
        Source {
            text,
            span: moved(whole),
            line: self.line,
            skipped: self.column,
            file: self.name.clone(),
            ..Source::default()
        }
    }
}

struct Checker<'a> {
    env: &'a mut Env,
    call: &'a Call<'a>,
    setting: Setting,
    findings: Findings,
    names: Vec<Symbol>,
    /// The phrases that have declared something, each with its names if those had weak types.
    journal: Vec<(Line, Vec<Symbol>)>,
    inverse: Vec<Edit>,
    last: Option<Last>,
}

pub fn warning(source: &Source, Warning { span, message }: Warning) -> Report {
    report(Severity::Warning, source, source.excerpt(span), message)
}

fn report(severity: Severity, source: &Source, place: Excerpt, message: String) -> Report {
    let marks = vec![(place.clone(), String::new())];
    Report {
        severity,
        place,
        clause_line: source.position(source.span).0,
        message,
        notes: Vec::new(),
        marks,
    }
}

fn refusal(severity: Severity, source: &Source, mut error: Error) -> Report {
    // Nothing in a file is typed in again.
    error.offers.clear();
    let wording = problem::report(&error);
    let place = *error.place;
    let notes = wording.notes.into_iter().filter(|note| note != crate::answer::UNCHANGED).collect();
    Report {
        notes,
        marks: vec![(place.clone(), wording.label)],
        ..report(severity, source, place, wording.message)
    }
}

/// The report of a phrase that is ill-typed or undecided. It stands at the first mark that is in that phrase.
fn failure(source: &Source, answer: &Answer) -> Report {
    let start = source.excerpt(source.span);
    let found = match &answer.body {
        Body::Refuted(found) => found,
        Body::Unknown(why) => {
            return report(
                Severity::Skipped,
                source,
                start,
                format!("undecided: {}", notes::undecided(why)),
            );
        }
        _ => return report(Severity::Skipped, source, start, String::new()),
    };
    let is_own = |place: &&Excerpt| {
        place.file == start.file && (place.line, place.column) >= (start.line, start.column)
    };
    let place = found.marks.iter().map(|mark| &mark.place).find(is_own).unwrap_or(&start).clone();
    let (given, way) = story::way(&found.marks, &found.story);
    let mut notes: Vec<String> = given.into_iter().map(|own| format!("given `{own}`")).collect();
    notes.extend(way.into_iter().map(|(step, ground)| {
        if ground.is_empty() { step } else { format!("{step}, as `{ground}`") }
    }));
    notes.extend(answer.notes.iter().map(notes::note));
    let marks = found.marks.iter().map(|mark| (mark.place.clone(), story::label(mark))).collect();
    Report {
        notes,
        marks,
        ..report(Severity::Error, source, place, story::headline(&found.headline))
    }
}

/// The names that some tokens would define, as far as a look at them tells.
fn defined_names<'t>(text: &'t str, tokens: &[Token]) -> Vec<&'t str> {
    let (mut names, mut depth): (Vec<&str>, usize) = (Vec::new(), 0);
    for (at, token) in tokens.iter().enumerate() {
        let starts_line = text[..token.span.start as usize].ends_with('\n');
        match token.kind {
            Kind::Let if at > 0 && !starts_line => depth += 1,
            Kind::In => depth = depth.saturating_sub(1),
            Kind::Let | Kind::And | Kind::Val | Kind::Unsupported if depth == 0 || starts_line => {
                let head = tokens[at + 1..].iter().skip_while(|own| own.kind == Kind::Rec);
                let head: Vec<&Token> = head
                    .take_while(|own| !matches!(own.kind, Kind::Equal | Kind::Colon))
                    .take(64)
                    .collect();
                match head[..] {
                    [open, sign, close, ..]
                        if open.kind == Kind::OpenParen
                            && close.kind == Kind::CloseParen
                            && !sign.kind.ends_operand() =>
                    {
                        names.push(&text[open.span.to(close.span).range()])
                    }
                    [first, next, ..]
                        if first.kind == Kind::Name
                            && !matches!(next.kind, Kind::Comma | Kind::Cons) =>
                    {
                        names.push(&text[first.span.range()])
                    }
                    _ => names.extend(
                        head.iter()
                            .filter(|own| own.kind == Kind::Name)
                            .map(|own| &text[own.span.range()]),
                    ),
                }
            }
            _ => {}
        }
    }
    names
}

impl Checker<'_> {
    fn add(&mut self, report: Report) {
        self.findings.counts[report.severity as usize] += 1;
        self.findings.faulty += usize::from(report.severity == Severity::Error);
        if self.findings.reports.len() < limits::REPORTS {
            self.findings.reports.push(report);
        }
    }

    /// One try at a phrase.
    fn attempt(&mut self, call: &Call, command: &Command) -> Result<Fate, Refusal> {
        if let Some(phrase) = ast_of(call.tree).and_then(|ast| ast.phrase.as_ref()) {
            return declare(self.env, call, phrase, &mut self.setting, &mut self.inverse);
        }
        let Command::Decide(Goal::Check(written)) = command else {
            return Err(call.halted(Halt::Fault).into());
        };
        let claim = judgement(self.env, call, &self.setting.doubts, written, Parameters::Flexible)?;
        let body = claim.body.clone();
        Ok(match query::check(self.env, call, claim)? {
            Ok(_) => Fate::Made(Made { warnings: warnings(self.env, &body), ..Made::default() }),
            Err(failure) => Fate::Failed(failure),
        })
    }

    /// Tries it for as long as that fixes weak types. If it fails, it has changed nothing.
    fn check(&mut self, parsed: &Parsed, command: &Command) -> Result<Fate, Refusal> {
        let (call, mark) = (self.call.inner(parsed, Detail::Brief), self.inverse.len());
        let fate = loop {
            let mut fate = self.attempt(&call, command);
            if let (Ok(Fate::Failed(failure)), Some(weak)) = (&mut fate, &mut self.setting.weak)
                && let (Some(last), false) = (&mut failure.1, weak.0.is_empty())
                && fix(self.env, &call, weak, &mut last.query, &mut self.inverse).unwrap_or(false)
            {
                continue;
            }
            break fate;
        };
        if !matches!(fate, Ok(Fate::Made(_))) {
            self.env.revert(self.inverse.split_off(mark));
        }
        fate
    }

    /// Makes what a phrase that failed would have declared fit anywhere.
    fn excuse(&mut self, source: &Source, tokens: &[Token]) {
        let doubts = &mut self.setting.doubts;
        let text = |token: &Token| source.slice(token.span);
        doubts.has_opened |=
            ["open", "include"].contains(&text(&tokens[0])) || tokens[0].kind == Kind::Hash;
        if matches!(tokens[0].kind, Kind::Type | Kind::Exception) {
            for (at, token) in tokens.iter().enumerate() {
                let is_declared = token.kind == Kind::Name
                    && tokens.get(at + 1).is_some_and(|next| next.kind == Kind::Equal);
                if is_declared || token.kind == Kind::Capital {
                    doubts.names.insert(text(token).to_owned());
                }
            }
        } else if tokens[0].kind != Kind::Module {
            for name in defined_names(&source.text, tokens) {
                self.declare_as_anything(name);
            }
        }
    }

    fn declare_as_anything(&mut self, name: &str) {
        let text = format!("let {name} = assert false");
        let span = Span { start: 0, end: text.len() as u32 };
        let parsed = Commands.parse(Source { text, span, line: 1, ..Source::default() });
        if let Ok(command) = &parsed.command
            && let Ok(Fate::Made(_)) = self.check(&parsed, command)
        {
            self.journal.push((Line::Written(parsed.source.clone(), span), Vec::new()));
        }
    }

    fn phrase(&mut self, source: Source, tokens: &[Token]) {
        let (mut tree, command) = parse(&source.text, tokens, false);
        let command = match command {
            Ok(command) => command,
            Err(Failure::Unsupported(span, what)) => {
                self.add(report(Severity::Skipped, &source, source.excerpt(span), not_read(what)));
                return self.excuse(&source, tokens);
            }
            Err(Failure::Syntax(error)) => {
                self.add(refusal(
                    Severity::Syntax,
                    &source,
                    Error::at(&source, error.span, Problem::Syntax(error.problem, None, None)),
                ));
                return self.excuse(&source, tokens);
            }
        };
        let doubted = &mut self.setting.doubts.names;
        let mut has_doubts = false;
        if !doubted.is_empty() {
            has_doubts = tokens.iter().any(|token| doubted.contains(source.slice(token.span)));
            for node in
                tree.types.iter_mut().filter(|node| doubted.contains(source.slice(node.head())))
            {
                node.form = TypeForm::Anonymous;
            }
        }
        let start = Start {
            expected: None,
            full: false,
            words: Vec::new(),
            rest: source.span.start as usize,
        };
        let parsed = Parsed::in_notation(source, &start, tree, Ok(command));
        let (source, mark) = (&parsed.source, self.inverse.len());
        let Ok(command) = &parsed.command else { return };
        let report = match self.check(&parsed, command) {
            // It was checked against types that it does not have, so it is not kept.
            Ok(Fate::Made(_)) if has_doubts => {
                self.findings.clauses += 1;
                self.env.revert(self.inverse.split_off(mark));
                return self.excuse(source, tokens);
            }
            Ok(Fate::Made(made)) => return self.keep(&parsed, made),
            Ok(Fate::Failed(failed)) => {
                self.last = self.last.take().or(failed.1);
                failure(source, &failed.0)
            }
            Err(Refusal::Unsupported(error)) => refusal(Severity::Skipped, source, error),
            Err(Refusal::Error(error)) => match &*error.problem {
                Problem::UnknownType { name, .. }
                    if name.contains('.')
                        || self.setting.doubts.has_opened
                        || LEFT_OUT.contains(&&**name) =>
                {
                    report(
                        Severity::Skipped,
                        source,
                        *error.place,
                        format!("the type `{name}` is not part of this ML"),
                    )
                }
                _ => refusal(Severity::Error, source, error),
            },
        };
        self.findings.clauses += usize::from(report.severity == Severity::Error);
        self.add(report);
        self.excuse(source, tokens);
    }

    fn keep(&mut self, parsed: &Parsed, made: Made) {
        self.findings.clauses += 1;
        for own in made.warnings {
            self.add(warning(&parsed.source, own));
        }
        let is_let = parsed.source.slice(parsed.proper).starts_with("let");
        if matches!(parsed.command, Ok(Command::Phrase)) && (!is_let || !made.names.is_empty()) {
            let stated = if made.is_weak { made.names.clone() } else { Vec::new() };
            self.journal.push((Line::Written(parsed.source.clone(), parsed.proper), stated));
        }
        self.names.extend(made.names);
    }

    /// The prompt cannot leave a weak type open, so the journal says beforehand what each has become.
    fn write_journal(&mut self) {
        let alphabet = &self.env.alphabet;
        let weak = self
            .setting
            .weak
            .iter()
            .flat_map(|weak| &weak.0)
            .filter(|&&con| alphabet.is_declared(con));
        let mut lines: Vec<Line> =
            weak.map(|&con| Line::Made(format!("type {}", alphabet.name(con)))).collect();
        for (line, stated) in self.journal.drain(..) {
            for (symbol, (_, ty)) in
                stated.iter().zip(values(self.env, stated.iter(), Detail::Whole))
            {
                lines.push(Line::Made(format!(
                    "val {} : {}",
                    spelled(symbol),
                    crate::answer::Notation::Input.signature(&ty)
                )));
            }
            lines.push(line);
        }
        self.inverse
            .extend(lines.into_iter().map(|line| self.env.apply(Edit::Journal(Some(line)))));
    }
}

/// The types of `Stdlib` that the library lacks.
const LEFT_OUT: [&str; 10] = [
    "array",
    "bytes",
    "lazy_t",
    "int32",
    "int64",
    "nativeint",
    "in_channel",
    "out_channel",
    "format",
    "format4",
];

/// Returns the edits that take the file back, and the query of its first fault. Ctrl-C changes nothing.
pub fn check(
    env: &mut Env,
    call: &Call,
    text: &str,
    name: Option<Arc<str>>,
) -> Result<(Findings, Vec<Edit>, Option<Last>), Error> {
    let setting = Setting { weak: Some(Weak::default()), ..Setting::default() };
    let (findings, names, journal, inverse, last) = Default::default();
    let mut checker = Checker { env, call, setting, findings, names, journal, inverse, last };
    let (mut cutter, watch) =
        (Cutter { text, name, at: 0, line: 1, column: 0 }, call.watch.untimed());
    for mut tokens in phrases(text) {
        if let Err(halt) = watch.look() {
            checker.env.revert(checker.inverse);
            return Err(call.halted(halt));
        }
        let source = cutter.source(&mut tokens);
        checker.phrase(source, &tokens);
    }
    checker.write_journal();
    checker.findings.values = Some(values(checker.env, checker.names.iter(), call.detail));
    Ok((checker.findings, checker.inverse, checker.last))
}

//! Commands applied to the state. A command that is refused changes nothing.
//!
//! A session knows no terminal: everything that it has to say goes to a [`Host`] as data.

mod declarations;
mod declare;
mod derivation;
mod elaborate;
mod explain;
pub mod files;
mod history;
pub mod lessons;
mod load;
mod printer;
mod query;
mod save;
mod script;
mod show;
mod trace;
mod why;

pub use declarations::Declarations;
pub use script::Script;
pub use show::LISTS;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::answer::{Answer, Body, Error, Origin, Problem, Response, Role, Verdict};
use crate::help;
use crate::syntax::tree::{Command, Tree};
use crate::syntax::{Parsed, Source, Span, Statement, nearest, parse};
use crate::watch::Watch;
use history::History;

pub enum Event<'a> {
    /// A line of comment, or with `None` a blank line.
    Narration(&'a Origin, Option<&'a str>),
    /// A command is about to run.
    Command(&'a Origin, &'a Source),
    Response(&'a Response<'a>),
    /// This input is not UTF-8, and is read as Windows-1252.
    LegacyEncoding(&'a Origin),
    /// More input is about to be read, which may block.
    Waiting,
}

pub trait Host {
    fn event(&mut self, event: Event);

    /// Asks the user a question of yes or no, if there is one to ask.
    fn confirm(&mut self, _question: &str) -> bool {
        false
    }

    /// Offers a lesson to be played one command at a time. False if it should just be run.
    fn pace(&mut self, _lesson: &'static str) -> bool {
        false
    }

    /// Whether nobody is listening any more.
    fn is_closed(&self) -> bool {
        false
    }
}

/// How a command, or a script, ended.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    pub failed: bool,
    pub quit: bool,
}

/// Where commands come from, and what their paths are relative to.
#[derive(Clone, Default)]
pub struct Place {
    pub origin: Origin,
    pub folder: PathBuf,
    /// The scripts that are being run, outermost first, by their real paths.
    pub open_files: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub timeout: Option<Duration>,
    pub tracing: bool,
    /// Whether answers are given whole even without `full`.
    pub whole: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { timeout: Some(Duration::from_secs(10)), tracing: false, whole: false }
    }
}

#[derive(Default)]
pub struct Session {
    pub settings: Settings,
    /// Set from outside to stop the running query or `load`.
    pub interrupt: Arc<AtomicBool>,
    declarations: Declarations,
    history: History,
    last: Option<query::Last>,
    stepping: Option<trace::Stepping>,
}

/// One command, as its handler sees it.
struct Call<'a> {
    source: &'a Arc<Source>,
    tree: &'a Tree,
    /// Where the query proper starts, after `expect`, `trace` and the like.
    last_word: u32,
    /// Whether it starts with `full`.
    full: bool,
    /// Whether its answer is to be whole, for that or another reason.
    whole: bool,
    watch: Watch,
}

impl<'a> Call<'a> {
    fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    fn error(&self, span: Span, problem: Problem) -> Error {
        Error::at(self.source, span, problem)
    }

    fn query_span(&self) -> Span {
        Span { start: self.last_word, end: self.source.span.end }
    }

    /// An error of the command as a whole.
    fn refuse(&self, problem: Problem) -> Error {
        self.error(self.source.span, problem)
    }

    /// An error for a name that is none of `known`.
    fn unknown<'k>(
        &self,
        span: Span,
        what: &'static str,
        known: impl IntoIterator<Item = &'k str>,
        list: &'static str,
    ) -> Error {
        let name = self.text(span);
        self.error(
            span,
            Problem::UnknownName {
                what,
                name: name.to_owned(),
                nearest: nearest(name, known).map(str::to_owned),
                list,
            },
        )
    }
}

/// The time limit that `text` asks for, if it is a positive number of seconds or `off`.
pub fn parse_timeout(text: &str) -> Option<Option<Duration>> {
    if text.eq_ignore_ascii_case("off") {
        return Some(None);
    }
    let seconds: f64 =
        text.parse().ok().filter(|seconds: &f64| *seconds > 0.0 && seconds.is_finite())?;
    Some(Duration::try_from_secs_f64(seconds).ok())
}

impl Session {
    pub fn declarations(&self) -> &Declarations {
        &self.declarations
    }

    /// A number that changes whenever the declarations do.
    pub fn revision(&self) -> u64 {
        self.history.revision
    }

    /// Runs one command, and tells `host` what came of it.
    pub fn execute(&mut self, statement: Statement, place: &Place, host: &mut dyn Host) -> Status {
        host.event(Event::Command(&place.origin, &statement.source));
        let line = statement.source.line;
        let parsed = parse(statement);
        let whole = parsed.full || self.settings.whole;
        let mut expected = None;
        let result = self.interpret(parsed, whole, &mut expected, place, host);
        let response = Response { origin: &place.origin, line, result, expected, whole };
        host.event(Event::Response(&response));
        let quit = matches!(response.result, Ok(Answer { body: Body::Quit, .. }));
        Status { failed: response.failed(), quit: quit || host.is_closed() }
    }

    fn interpret(
        &mut self,
        parsed: Parsed,
        whole: bool,
        expected: &mut Option<Verdict>,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let watch = Watch::new(self.settings.timeout, self.interrupt.clone());
        let call = Call {
            source: &Arc::new(parsed.source),
            tree: &parsed.tree,
            last_word: parsed.last_word,
            full: parsed.full,
            whole,
            watch,
        };
        if let Some(span) = parsed.expected {
            let written = call.text(span).replace(['‐', '‑', '–'], "-");
            let verdict = Verdict::ALL
                .into_iter()
                .find(|verdict| verdict.text().eq_ignore_ascii_case(&written));
            *expected = Some(verdict.ok_or_else(|| {
                call.unknown(span, "verdict", Verdict::ALL.map(Verdict::text), "help expect")
            })?);
        }
        let command = parsed
            .command
            .map_err(|error| call.error(error.span, Problem::Syntax(error, parsed.word)))?;
        self.dispatch(&call, command, place, host)
    }

    fn dispatch(
        &mut self,
        call: &Call,
        command: Command,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        match command {
            Command::Type(items) => self.change(call, |change| change.types(&items)),
            Command::Order(chains) => self.change(call, |change| change.order(&chains)),
            Command::Sig { names, args, result } => {
                self.change(call, |change| change.symbols(Role::Sig, &names, &args, result))
            }
            Command::Var { names, ty } => {
                self.change(call, |change| change.symbols(Role::Var, &names, &[], ty))
            }
            Command::DropType(name) => self.change(call, |change| change.drop_type(name)),
            Command::DropOrder { low, high } => {
                self.change(call, |change| change.drop_edge(low, high))
            }
            Command::DropSig(name) => {
                self.change(call, |change| change.drop_symbol(Role::Sig, name))
            }
            Command::DropVar(name) => {
                self.change(call, |change| change.drop_symbol(Role::Var, name))
            }
            Command::Reset => self.change(call, |change| change.reset()),
            Command::Undo => self
                .history
                .undo(&mut self.declarations)
                .map(|label| Answer::message(format!("undone: `{label}`")))
                .ok_or_else(|| call.refuse(Problem::NothingTo("undo"))),
            Command::Redo => self
                .history
                .redo(&mut self.declarations)
                .map(|label| Answer::message(format!("redone: `{label}`")))
                .ok_or_else(|| call.refuse(Problem::NothingTo("redo"))),

            Command::Subtype(system) => self.subtype(call, &system),
            Command::Ask(goal) if !self.settings.tracing => self.ask(call, &goal),
            Command::Ask(goal) | Command::Trace(goal) => self.trace(call, &goal),
            Command::Step(goal) => self.step(call, goal.as_ref()),
            Command::Infer(judgement) => self.infer(call, &judgement),
            Command::Ineq(judgement) => self.ineq(call, &judgement),
            Command::Nf(system) => self.nf(call, &system),
            Command::Inst(system) => self.inst(call, &system),
            Command::Why => self.why(call),
            Command::Bounds(names) => self.declarations.bounds(call, &names),
            Command::Show(what) => self.declarations.show(call, what),
            Command::ShowName(name) => self.declarations.neighbourhood(call, name),

            Command::Load(path) => self.load(call, path, place, host),
            Command::Example(name) => self.example(call, name, place, host),
            Command::Save(target) => self.save(call, target, place, host),
            Command::Export { what, target } => self.export(call, what, target, place, host),
            Command::Tracing(on) => {
                self.settings.tracing = on;
                Ok(Answer::ok(Body::Declared(Vec::new())))
            }
            Command::Timeout(span) => {
                self.settings.timeout = parse_timeout(call.text(span))
                    .ok_or_else(|| call.error(span, Problem::NotSeconds))?;
                Ok(Answer::ok(Body::Declared(Vec::new())))
            }
            Command::Help(None) => Ok(Answer::ok(Body::Help(None))),
            Command::Help(Some(span)) => match help::topic(call.text(span)) {
                Some(topic) => Ok(Answer::ok(Body::Help(Some(topic)))),
                None => Err(call.unknown(
                    span,
                    "help topic",
                    help::TOPICS.iter().map(|topic| topic.name),
                    "help",
                )),
            },
            Command::Quit => Ok(Answer::ok(Body::Quit)),
        }
    }
}

impl Place {
    /// The place of the commands in the file at `path`, which this place runs.
    pub fn inside(&self, path: &Path, origin: Origin) -> Self {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = path.parent().map(Path::to_owned).unwrap_or_default();
        Self { origin, folder, open_files: self.open_files.iter().cloned().chain([real]).collect() }
    }
}

//! One command: from its tree to its response.

use std::sync::Arc;

use super::history::History;
use super::host::{Event, Host, Place, Status};
use super::state::{Session, parse_timeout};
use crate::answer::{
    Answer, Body, Detail, Error, Limit, Message, Namespace, Problem, Purpose, Response, Verdict,
};
use crate::env::{Edit, Env, Line};
use crate::query::{self, Call, Which};
use crate::render::text::help;
use crate::syntax::tree::{Change, Command, Goal, Switch, TermId};
use crate::syntax::{Parsed, Span};
use crate::watch::Watch;

impl Session {
    /// Runs one command, and tells `host` what came of it.
    pub fn execute(&mut self, mut parsed: Parsed, place: &Place, host: &mut dyn Host) -> Status {
        Arc::make_mut(&mut parsed.source).file = place.origin.file().cloned();
        host.event(Event::Command(&place.origin, &parsed.source));
        let (parsed, mut expected) = (Arc::new(parsed), None);
        let detail = if parsed.full { Detail::Whole } else { self.settings.detail };
        let mut result =
            self.interpret(&parsed, &self.call(&parsed, detail), &mut expected, place, host);
        if let Err(error) = &mut result {
            self.keep_sound_offers(error, place);
        }
        let at_limit =
            result.as_ref().is_err_and(|error| matches!(*error.problem, Problem::Limit(_)));
        let response = Response {
            origin: &place.origin,
            line: parsed.source.line,
            result,
            expected,
            detail,
            presented: parsed.source.presented,
        };
        host.event(Event::Response(&response));
        let quit = matches!(response.result, Ok(Answer { body: Body::Quit, .. }));
        Status {
            failed: response.failed() || self.is_denied(&response),
            quit: quit || host.is_closed(),
            at_limit,
            accepted: response.verdict().is_accepted(),
            #[cfg(feature = "cli")]
            has_unreadable: false,
        }
    }

    pub(super) fn call<'a>(&self, parsed: &'a Parsed, detail: Detail) -> Call<'a> {
        Call::new(
            parsed,
            detail,
            Watch::new(self.settings.timeout, self.interrupt.clone()),
            self.languages.notations(),
        )
    }

    fn interpret(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        expected: &mut Option<Verdict>,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        if let Some(span) = parsed.expected {
            let unknown =
                || call.unknown(span, Namespace::Verdict, Verdict::ALL.map(|(_, word)| word));
            *expected = Some(Verdict::named(call.text(span)).ok_or_else(unknown)?);
        }
        loop {
            match self.dispatch(parsed, call, place, host) {
                Err(error) if self.import_named_class(call, &error) => {}
                result => return result,
            }
        }
    }

    pub(super) fn dispatch(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Answer, Error> {
        let command = parsed.command.as_ref().map_err(|(error, hint)| {
            let problem = Problem::Syntax(
                error.problem.clone(),
                parsed.word,
                hint.as_ref().map(|hint| hint.advice),
            );
            let hinted = hint.iter().flat_map(|hint| hint.commands.clone());
            self.offer_notation(
                call,
                call.error(error.span, problem).offering(Purpose::Instead, hinted),
            )
        })?;
        if self.history.is_full() {
            return Err(call.refuse(Problem::Limit(Limit::StepBytes)));
        }
        if command.prolog_goal().is_some() {
            let library = self.language_of_goals(call)?.library();
            self.need_library(call, library)?;
        }
        let (env, top) = (&self.env, self.history.top());
        let answer = match command {
            Command::Decide(goal) | Command::Trace(goal) if command.prolog_goal().is_some() => {
                let is_traced = self.settings.tracing || matches!(command, Command::Trace(_));
                self.answer_foreign(parsed, call, goal, is_traced)
            }
            Command::Phrase | Command::Run(..) => self.execute_foreign(parsed, call, command),
            Command::Change(change) => return self.change(parsed, call, change),
            &Command::Decide(Goal::Def { head, body }) => self.define(parsed, call, head, body),
            Command::Trace(goal @ Goal::Def { head, body }) => {
                let (traced, _) = query::trace(env, call, goal)?;
                self.define(parsed, &call.renewed(call.detail), *head, *body)
                    .map(|answer| Answer { trace: traced.trace, ..answer })
            }
            Command::Undo(count) => {
                self.travel(call, *count, History::undo, Message::Undone, Problem::NothingToUndo)
            }
            Command::Redo(count) => {
                self.travel(call, *count, History::redo, Message::Redone, Problem::NothingToRedo)
            }

            Command::Subtype(system) => {
                query::subtype(env, call, system).map(|found| self.remember(parsed, found))
            }
            Command::Decide(goal) if !self.settings.tracing => {
                query::decide(env, call, goal).map(|found| self.remember(parsed, found))
            }
            Command::Decide(goal) | Command::Trace(goal) => {
                query::trace(env, call, goal).map(|found| self.remember(parsed, found))
            }
            Command::Infer(judgement) => {
                query::infer(env, call, judgement).map(|found| self.remember(parsed, found))
            }
            Command::Ineq(goal) => query::ineq(env, call, goal),
            Command::Nf(system) => query::nf(env, call, system),
            Command::Inst(system) => query::inst(env, call, system),
            Command::Step(stride) => self.step(parsed, call, stride),
            Command::All(goal) => self.list(parsed, call, goal, Which::All),
            Command::Minimal(goal) => self.list(parsed, call, goal, Which::Minimal),
            Command::More => self.more(call),
            Command::Why => self.why(call),
            Command::Bounds { members, half } => query::bounds(env, call, members, *half),
            Command::Use(name) => self.use_command(call, *name),
            Command::Import(what) => {
                self.need_paper().map_err(|problem| call.refuse(*problem))?;
                self.import(call, *what, place).inspect(|_| self.note_for_reload(top, Some(parsed)))
            }
            Command::Consult(path) => self.consult(parsed, call, *path, place, host),
            Command::Show(what) => query::show(env, call, *what),
            Command::ShowName(name) => query::neighbourhood(env, call, *name),
            Command::ShowAround(names) => query::show_around(env, call, names),

            Command::Ask { start, question } => self.ask(call, question, *start),
            Command::Exercise(words) => self.exercise(call, words),
            Command::Answer(reply) => self.mark(call, reply),
            Command::Hint => self.hint(call),
            Command::Reveal => self.reveal(call),
            Command::Score => Ok(self.score()),

            Command::Load(path) => self.load(call, *path, place, host),
            Command::Reload => self.reload(call, place, host),
            Command::Resume => self.resume_command(call),
            Command::Example(name) => self.example(call, *name, place, host),
            Command::Save(target) => self.save(call, *target, place, host),
            Command::Export { what, target } => self.export(call, what, *target, place, host),
            Command::Tracing(switch) => {
                self.settings.tracing = *switch == Switch::On;
                Ok(Answer::done())
            }
            Command::Timeout(span) => {
                self.settings.timeout = parse_timeout(call.text(*span))
                    .ok_or_else(|| call.error(*span, Problem::NotSeconds))?;
                Ok(Answer::done())
            }
            Command::Help(None) => Ok(Answer::ok(Body::Help(None))),
            Command::Help(Some(span)) => help::topic(call.text(*span))
                .map(|topic| Answer::ok(Body::Help(Some(topic.name))))
                .ok_or_else(|| {
                    call.unknown(
                        *span,
                        Namespace::Topic,
                        help::TOPICS.iter().map(|topic| topic.name),
                    )
                }),
            Command::Clear => Ok(Answer::ok(Body::Clear)),
            Command::Quit => Ok(Answer::ok(Body::Quit)),
        }?;
        self.note_trail(parsed, command);
        if query::kind_of(command).is_some() {
            self.allow_reply(parsed);
        }
        Ok(answer)
    }

    fn change(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        change: &Change,
    ) -> Result<Answer, Error> {
        let made = query::change(&mut self.env, call, change)?;
        self.record(call, made.inverse, (!matches!(change, Change::Reset)).then_some(parsed));
        Ok(Answer::ok(Body::Done(made.remarks)).with_notes(made.notes))
    }

    fn define(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        head: TermId,
        body: TermId,
    ) -> Result<Answer, Error> {
        let (answer, last, inverse) = query::define(&mut self.env, call, head, body)?;
        if answer.verdict == Verdict::WellTyped {
            self.record(call, inverse, Some(parsed));
        }
        Ok(self.remember(parsed, (answer, last)))
    }

    pub(super) fn record(
        &mut self,
        call: &Call,
        mut inverse: Vec<Edit>,
        replay: Option<&Arc<Parsed>>,
    ) {
        if self.env.notation.is_some() && replay.is_some() {
            let line = Line::Written(call.source.clone(), call.proper);
            inverse.push(self.env.apply(Edit::Journal(Some(line))));
        }
        let before = self.history.top();
        self.history.record(call.label(), inverse);
        self.note_for_reload(before, replay);
    }

    /// `undo` or `redo`, as many times as `count` says or as can be done.
    fn travel(
        &mut self,
        call: &Call,
        count: Option<Span>,
        step: for<'h> fn(&'h mut History, &mut Env) -> Option<&'h str>,
        message: fn(Vec<String>) -> Message,
        nothing: Problem,
    ) -> Result<Answer, Error> {
        let count = count.map_or(Ok(1), |span| {
            call.number(span).and_then(|count| {
                if count > 0 { Ok(count) } else { Err(call.error(span, Problem::NotACount)) }
            })
        })?;
        let labels: Vec<String> = (0..count)
            .map_while(|_| step(&mut self.history, &mut self.env).map(str::to_owned))
            .collect();
        if labels.is_empty() {
            Err(call.refuse(nothing))
        } else {
            Ok(Answer::message(message(labels)))
        }
    }
}

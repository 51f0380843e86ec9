//! Which question is open, and the score.

use std::sync::Arc;

use super::state::{Posed, Session, Standing};
use crate::answer::{Answer, Body, Detail, Error, Limit, Note, Nudge, Problem, Question, Verdict};
use crate::env::{Edit, Env};
use crate::limits;
use crate::query::{self, Call};
use crate::syntax::tree::{Command, Reply};
use crate::syntax::{Parsed, Span};

/// Seeds that nobody named are short enough to copy from a screen.
const SEEDS: u64 = 1_000_000;

impl Posed {
    fn is_open(&self) -> bool {
        matches!(self.standing, Standing::Untried | Standing::Missed)
    }

    pub(super) fn parsed(&self) -> Option<Arc<Parsed>> {
        Parsed::written_for(&self.question.command, &*self.env).map(Arc::new)
    }
}

impl Session {
    pub(super) fn ask(
        &mut self,
        call: &Call,
        command: &Command,
        start: u32,
    ) -> Result<Answer, Error> {
        let kind = query::kind_of(command).ok_or_else(|| call.refuse(Problem::NoQuestion))?;
        let command = query::posed_text(&self.env, call, command, Span { start, ..call.proper })?;
        self.pose(call, Question { kind, command, seed: None, declared: Vec::new() })
    }

    pub(super) fn exercise(&mut self, call: &Call, words: &[Span]) -> Result<Answer, Error> {
        let (kind, level, seed) = query::read_exercise(call, words)?;
        let seed = seed.unwrap_or_else(|| self.quiz.seeds.u64(..SEEDS));
        let starter =
            self.env.is_empty().then(|| super::libraries::declared_by(query::STARTER)).transpose();
        let starter =
            starter.map_err(|problem| call.refuse(Problem::File(call.label(), problem)))?;
        let found = query::exercise(starter.as_ref().unwrap_or(&self.env), kind, level, seed, call);
        // What a halted search found would depend on the time.
        call.watch.look().map_err(|halt| call.refuse(Problem::Halted(halt)))?;
        let (command, is_easier) = found.ok_or_else(|| call.refuse(Problem::NoExercise(kind)))?;
        let mut declared = Vec::new();
        if let Some(env) = starter {
            declared = query::declarations(&env, Detail::Whole).collect();
            let inverse = self.env.apply(Edit::Everything(Box::new(env)));
            self.record(call, vec![inverse], None);
        }
        Ok(self
            .pose(call, Question { kind, command, seed: Some(seed), declared })?
            .with_notes(is_easier.then_some(Note::EasierThanAsked)))
    }

    fn pose(&mut self, call: &Call, question: Question) -> Result<Answer, Error> {
        let (revision, quiz) = (Some(self.revision()), &mut self.quiz);
        let known = if quiz.revision == revision {
            quiz.posed.last().map(|last| last.env.clone())
        } else {
            None
        };
        let bytes = quiz.bytes
            + question.command.len()
            + if known.is_some() { 0 } else { size_of::<Env>() + self.env.bytes() };
        if quiz.posed.len() >= limits::QUESTIONS {
            return Err(call.refuse(Problem::Limit(Limit::Questions)));
        } else if bytes > limits::QUESTION_BYTES {
            return Err(call.refuse(Problem::Limit(Limit::QuestionBytes)));
        }
        let env = known.unwrap_or_else(|| Arc::new(self.env.clone()));
        quiz.posed.push(Posed { question: question.clone(), env, standing: Standing::Untried });
        (quiz.revision, quiz.bytes, quiz.hints, self.recent.answerable) =
            (revision, bytes, 0, None);
        Ok(Answer::ok(Body::Question(question)))
    }

    fn open_question(&mut self) -> Option<&mut Posed> {
        self.quiz.posed.last_mut().filter(|posed| posed.is_open())
    }

    /// Makes a query the one that `answer` marks when no question is open.
    pub(super) fn allow_reply(&mut self, parsed: &Arc<Parsed>) {
        self.recent.answerable = Some(parsed.clone());
        if self.open_question().is_none() {
            self.quiz.hints = 0;
        }
    }

    /// Applies `work` to what `answer` marks: an open question, else whichever of a query and a
    /// question came last.
    fn on_question<T>(
        &self,
        call: &Call,
        work: impl FnOnce(&Env, &Call, &Command) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let found = match self
            .quiz
            .posed
            .last()
            .filter(|posed| posed.is_open() || self.recent.answerable.is_none())
        {
            Some(posed) => posed.parsed().map(|parsed| (&*posed.env, parsed)),
            None => self.recent.answerable.clone().map(|parsed| (&self.env, parsed)),
        };
        match found.as_ref().map(|(env, parsed)| (env, parsed, &parsed.command)) {
            Some((env, parsed, Ok(command))) => {
                // A halt is this command's, whichever text was being worked on.
                work(env, &self.call(parsed, call.detail), command).map_err(|error| {
                    match *error.problem {
                        Problem::Halted(halt) => call.refuse(Problem::Halted(halt)),
                        _ => error,
                    }
                })
            }
            _ => Err(call.refuse(Problem::NoQuestion)),
        }
    }

    pub(super) fn mark(&mut self, call: &Call, reply: &Reply) -> Result<Answer, Error> {
        let marked = self.on_question(call, |env, asked, question| {
            query::mark(env, asked, question, call, reply)
        });
        let feedback = match marked {
            Ok(feedback) => feedback,
            Err(error) => {
                return error
                    .problem
                    .halt()
                    .map(|halt| query::unknown(&self.env, None, halt))
                    .ok_or(error);
            }
        };
        let verdict = feedback.verdict();
        if let Some(posed) = self.open_question() {
            posed.standing = match (verdict, posed.standing) {
                (Verdict::Unknown, standing) => standing,
                (Verdict::Correct, Standing::Untried) => Standing::Scored,
                (Verdict::Correct, _) => Standing::Closed,
                _ => Standing::Missed,
            };
        }
        Ok(Answer::new(verdict, Body::Marked(Box::new(feedback))))
    }

    pub(super) fn hint(&mut self, call: &Call) -> Result<Answer, Error> {
        let nudge = self.on_question(call, query::nudges)?.into_iter().nth(self.quiz.hints);
        self.quiz.hints += 1;
        Ok(Answer::ok(Body::Hint(nudge.unwrap_or(Nudge::NoMore))))
    }

    pub(super) fn reveal(&mut self, call: &Call) -> Result<Answer, Error> {
        let steps =
            self.on_question(call, |env, asked, question| Ok(query::worked(env, asked, question)))?;
        if let Some(posed) = self.open_question() {
            posed.standing = Standing::Closed;
        }
        Ok(Answer::ok(Body::Revealed(steps)))
    }

    pub(super) fn score(&self) -> Answer {
        let posed = &self.quiz.posed;
        Answer::ok(Body::Score {
            posed: posed.len(),
            correct: posed.iter().filter(|posed| posed.standing == Standing::Scored).count(),
        })
    }
}

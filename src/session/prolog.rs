//! What a session does with Prolog: a file, `?-` and `clause`.

use std::path::Path;
use std::sync::Arc;

use super::libraries::PROLOG;
use super::state::Session;
use crate::answer::{Answer, Error, Problem};
use crate::prolog::{self, Checked};
use crate::query::{self, Call};
use crate::syntax::Parsed;
use crate::syntax::tree::Goal;

impl Session {
    /// Does `use prolog`, unless the session has its types.
    pub(super) fn need_prolog(&mut self, call: &Call) -> Result<(), Error> {
        let library = PROLOG.declarations().map_err(|problem| call.refuse(*problem))?;
        self.prolog.prepare(library);
        if !prolog::has_library(&self.env.alphabet) {
            self.add_library(&PROLOG, "use prolog".to_owned())
                .map_err(|problem| call.refuse(*problem))?;
        }
        Ok(())
    }

    /// Runs `check` as one step, together with any `use prolog` that it needs.
    fn take_in(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        label: String,
        check: impl FnOnce(&mut Self) -> Result<Checked, Error>,
    ) -> Result<(Answer, bool), Error> {
        let outer = self.history.begin();
        let mut checked = self.need_prolog(call).and_then(|()| check(self));
        let inverse = checked.as_mut().ok().and_then(|checked| checked.inverse.take());
        let is_taken = inverse.is_some();
        match inverse {
            Some(inverse) => {
                self.history.record(String::new(), inverse);
                self.history.commit(outer, label);
            }
            None => self.history.abandon(outer, &mut self.env),
        }
        let Checked { answer, last, .. } = checked?;
        // The system of a file that was not taken may have types that are gone again.
        let last = last.filter(|_| prolog::has_library(&self.env.alphabet));
        Ok((self.remember(parsed, (answer, last)), is_taken))
    }

    pub(super) fn consult_prolog(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        (path, name): (&Path, &str),
    ) -> Result<Answer, Error> {
        let check = |session: &mut Self| {
            let note = &mut |file: &Path| session.readings.note(file);
            prolog::consult(&mut session.env, call, &session.prolog, (path, name), note)
        };
        self.take_in(parsed, call, format!("consult \"{name}\""), check).map(|(answer, _)| answer)
    }

    /// A `?-` or a `clause`, with or without its trace.
    pub(super) fn check_prolog(
        &mut self,
        parsed: &Arc<Parsed>,
        call: &Call,
        goal: &Goal,
        is_traced: bool,
    ) -> Result<Answer, Error> {
        let trace = if is_traced {
            query::trace(&self.env, call, goal).ok().and_then(|(traced, _)| traced.trace)
        } else {
            None
        };
        let (call, top) = (&call.renewed(call.detail), self.history.top());
        let answer = match *goal {
            Goal::Clause(span) => {
                let check = |session: &mut Self| {
                    prolog::add_clause(&mut session.env, call, &session.prolog, span)
                };
                let (answer, is_taken) = self.take_in(parsed, call, call.label(), check)?;
                if is_taken {
                    self.note_for_reload(top, Some(parsed));
                }
                answer
            }
            Goal::Prolog(span) => {
                let Checked { answer, last, .. } =
                    prolog::ask(&self.env, call, &self.prolog, span)?;
                self.remember(parsed, (answer, last))
            }
            _ => return Err(call.refuse(Problem::NoQuery)),
        };
        Ok(Answer { trace, ..answer })
    }
}

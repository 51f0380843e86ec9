//! `consult`, `?-` and `clause`. The session must have the library.

use std::path::Path;

use super::clause::Anatomy;
use super::complaint::Complaint;
use super::declare::{Declarer, Promise};
use super::examine::{Examined, Subject, examine};
use super::memory::{Contents, Memory};
use super::operators;
use super::program::{MAIN, Program, reads_start};
use super::room::Stop;
use super::slip::Slip;
use super::store::store;
use super::universe::{Basics, has_library};
use crate::answer::{Answer, Body, Error, FileProblem, Problem, Purport, Verdict};
use crate::answer::{Missing, Wording};
use crate::env::{Edit, Env, Query};
use crate::program::{Checked, Language, Library};
use crate::query::{self, Call, Finding, Last, Translator};
use crate::syntax::Span;
use crate::syntax::tree::Goal;
use crate::typing::Signature;
use crate::typing::stored::foreign_name;
use crate::watch::Halt;

pub static LIBRARY: Library =
    Library::new("prolog", include_str!("library.sub"), |env| has_library(&env.alphabet));

fn checked(env: &Env, examined: Result<Examined, Halt>, inverse: Option<Vec<Edit>>) -> Checked {
    match examined {
        Ok(Examined { findings, decided, .. }) => Checked {
            answer: Answer::new(findings.verdict(), Body::Program(Box::new(findings))),
            last: decided
                .map(|own| Last { query: own.query, finding: Finding::Decision(Ok(own.outcome)) }),
            inverse,
        },
        Err(halt) => Checked { answer: query::unknown(env, None, halt), last: None, inverse },
    }
}

/// A program that does not fit is refused; one that is halted has the verdict `unknown`.
fn examined(
    env: &Env,
    call: &Call,
    memory: &Contents,
    subject: Subject,
) -> Result<Result<Examined, Halt>, Error> {
    let name = subject.program.name();
    match examine(env, memory, subject, &call.watch) {
        Ok(examined) => Ok(Ok(examined)),
        Err(Stop::Halted(halt)) => Ok(Err(halt)),
        Err(Stop::NoRoom) => Err(call.refuse(Problem::File(name, FileProblem::ProgramTooHeavy))),
    }
}

/// For a directive, where a goal or a clause is wanted.
fn no_clause() -> Problem {
    Problem::Worded(Wording::new("a directive has no types to ask about"))
}

fn basics(env: &Env, call: &Call) -> Result<Basics, Error> {
    Basics::find(&env.alphabet)
        .ok_or_else(|| call.refuse(Problem::Undeclared(Missing::Type("term"))))
}

impl Language for Memory {
    fn extensions(&self) -> &'static [&'static str] {
        &["pl", "pro", "prolog", "plt"]
    }

    fn reads_start(&self, text: &str) -> bool {
        reads_start(text)
    }

    fn library(&self) -> &'static Library {
        &LIBRARY
    }

    fn consult(
        &self,
        env: &mut Env,
        call: &Call,
        path: &Path,
        note: &mut dyn FnMut(&Path),
    ) -> Result<Checked, Error> {
        let (mut program, mut memory) = (Program::default(), self.lock());
        let mut dialect = operators::dialect(env);
        note(path);
        let outcome =
            program.read_file(path, &path.display().to_string(), &mut dialect, &call.watch);
        for file in &program.sought {
            note(file);
        }
        outcome.map_err(|problem| call.refuse(*problem))?;
        change(
            env,
            call,
            &mut memory,
            Subject { program, dialect, purport: Purport::File, promises: Vec::new() },
        )
    }

    fn answer(&self, env: &mut Env, call: &Call, goal: &Goal) -> Result<Checked, Error> {
        let mut memory = self.lock();
        let subject = subject(env, call, &memory, goal)?;
        if let Goal::Clause(_) = goal {
            return change(env, call, &mut memory, subject);
        }
        Ok(checked(env, examined(env, call, &memory, subject)?, None))
    }
}

fn subject(env: &Env, call: &Call, memory: &Contents, goal: &Goal) -> Result<Subject, Error> {
    match *goal {
        Goal::Clause(span) => with_earlier_clauses(env, call, memory, span),
        Goal::Prolog(span) => typed_in(env, call, span, Purport::Goal),
        _ => Err(call.halted(Halt::Fault)),
    }
}

impl Translator for Memory {
    fn translate(&self, env: &Env, call: &Call, goal: &Goal) -> Result<Query, Error> {
        basics(env, call)?;
        let memory = self.lock();
        let subject = subject(env, call, &memory, goal)?;
        let examined = examined(env, call, &memory, subject)?.map_err(|halt| call.halted(halt))?;
        examined.decided.map(|decided| decided.query).ok_or_else(|| call.refuse(no_clause()))
    }
}

/// The one sentence of a command. A slip in it is an error of the command.
fn typed_in(env: &Env, call: &Call, span: Span, purport: Purport) -> Result<Subject, Error> {
    let (mut program, mut dialect) = (Program::default(), operators::dialect(env));
    program
        .read_text(call.source, span, &mut dialect, &call.watch)
        .map_err(|problem| call.refuse(*problem))?;
    match program.complaints.first() {
        Some(&(_, span, Complaint::Syntax(slip))) => {
            Err(call.error(span, Problem::Worded(Wording::new(slip.wording()))))
        }
        _ if program.terms.len() == 0 => {
            Err(call.error(span, Problem::Worded(Wording::new(Slip::TermExpected.wording()))))
        }
        _ if purport == Purport::Goal && program.clauses.len() != 1 => {
            Err(call.error(span, no_clause()))
        }
        _ => Ok(Subject { program, dialect, purport, promises: Vec::new() }),
    }
}

fn is_of_library(name: &str, signature: &Signature) -> bool {
    let tidy = |own: &Signature| Signature::extract(&own.types, &own.args, own.result, &[]);
    let entry = LIBRARY.declared.get().and_then(|library| library.find(&foreign_name(name)));
    entry
        .is_some_and(|entry| entry.signatures.iter().any(|own| tidy(own).is_like(&tidy(signature))))
}

/// The new clause, and the earlier ones whose signatures it may change. If its predicate has a
/// signature with no clauses behind it, it must meet that, unless that is only the library's.
fn with_earlier_clauses(
    env: &Env,
    call: &Call,
    memory: &Contents,
    span: Span,
) -> Result<Subject, Error> {
    let (mut subject, basics) = (typed_in(env, call, span, Purport::Clause)?, basics(env, call)?);
    let program = &mut subject.program;
    let Some(written) = program.clauses.first() else { return Ok(subject) };
    let parts = Anatomy::of(&program.terms, written.term);
    let indicator = (program.terms.atom(parts.head), parts.args(&program.terms).len());
    let name = program.terms.name(parts.head).to_owned();
    let signatures =
        env.find(&foreign_name(&name)).into_iter().flat_map(|entry| entry.signatures.iter());
    let known =
        signatures.filter(|own| own.args.len() == indicator.1).find(|own| basics.is_predicate(own));
    if let Some(signature) =
        known.filter(|own| memory.definition(&name, own).is_none() && !is_of_library(&name, own))
    {
        subject.promises.push(Promise {
            module: MAIN,
            indicator,
            signature: signature.clone(),
            at: None,
        });
        return Ok(subject);
    }
    for definition in memory.affected(env, &name) {
        for (source, span) in &definition.clauses {
            program
                .read_text(source, *span, &mut definition.dialect.clone(), &call.watch)
                .map_err(|problem| call.refuse(*problem))?;
        }
    }
    // The new clause is the last of its predicate.
    program.clauses.rotate_left(1);
    program.complaints.clear();
    Ok(subject)
}

/// Declares, checks and stores. A clause with an error changes nothing; a file with some is still taken.
fn change(
    env: &mut Env,
    call: &Call,
    memory: &mut Contents,
    subject: Subject,
) -> Result<Checked, Error> {
    let mut inverse = Vec::new();
    let outcome = declare_and_store(env, call, memory, subject, &mut inverse);
    let is_taken = matches!(outcome, Ok((_, true)));
    if !is_taken {
        env.revert(std::mem::take(&mut inverse));
    }
    Ok(checked(env, outcome?.0, is_taken.then_some(inverse)))
}

/// Also says whether the program is taken.
fn declare_and_store(
    env: &mut Env,
    call: &Call,
    memory: &mut Contents,
    mut subject: Subject,
    inverse: &mut Vec<Edit>,
) -> Result<(Result<Examined, Halt>, bool), Error> {
    let (basics, purport) = (basics(env, call)?, subject.purport);
    let dialect = subject.program.lasting(operators::dialect(env), &subject.dialect);
    let mut declarer = Declarer {
        env,
        call,
        terms: &subject.program.terms,
        basics,
        inverse,
        promises: Vec::new(),
    };
    let mut complaints = declarer.declare(&subject.program)?;
    subject.promises.append(&mut declarer.promises);
    subject.program.complaints.append(&mut complaints);

    let mut examined = match examined(env, call, memory, subject)? {
        Ok(examined)
            if purport == Purport::File || examined.findings.verdict() == Verdict::WellTyped =>
        {
            examined
        }
        other => return Ok((other, false)),
    };
    inverse.extend(store(env, call, basics, &examined.stored, &dialect)?);
    for definition in examined.stored.drain(..).filter_map(|stored| stored.definition) {
        memory.keep(definition);
    }

    Ok((Ok(examined), true))
}

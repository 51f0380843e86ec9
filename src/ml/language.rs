//! ML as the session sees it.

use std::path::Path;

use super::cover::warnings;
use super::declare::phrase::{Fate, Setting, declare, values};
use super::syntax::command::Commands;
use super::syntax::parse::ast_of;
use super::syntax::token::{Kind, tokens};
use super::translate::claim;
use super::translate::state::Doubts;
use super::{file, invent, library, run, slips};
use crate::answer::{Answer, Body, Error, Findings, Note, Problem, Purport, Verdict};
use crate::env::{Env, Parameters};
use crate::limits;
use crate::program::{self, Checked, Language, Library};
use crate::query::{Call, Finding, Last, Stated, Terms};
use crate::syntax::tree::{Command, Judgement};
use crate::syntax::{Grammar, Source, Span};
use crate::watch::Halt;

pub static LIBRARY: Library = Library::of_notation(
    "ml",
    "# OCaml's core syntax as the notation, with its basic types and functions",
    library::install,
);

pub struct Ml;

impl Terms for Ml {
    fn judgement(
        &self,
        env: &Env,
        call: &Call,
        judgement: &Judgement,
        parameters: Parameters,
    ) -> Result<Stated, Error> {
        let claim = claim::judgement(env, call, &Doubts::default(), judgement, parameters)?;
        let notes = warnings(env, &claim.body).into_iter().map(|own| {
            Note::Worded(format!("at `{}`, {}", call.source.quote(own.span, 30), own.message))
        });
        Ok(Stated { notes: notes.take(10).collect(), claim })
    }

    fn slips(&self, env: &Env, call: &Call) -> Vec<Note> {
        slips::slip(env, call).into_iter().collect()
    }

    fn invent(&self, rng: &mut fastrand::Rng, size: usize, is_function: bool) -> String {
        invent::invent(rng, size, is_function)
    }
}

impl Language for Ml {
    fn extensions(&self) -> &'static [&'static str] {
        &["ml"]
    }

    fn reads_start(&self, text: &str) -> bool {
        // `use prelude` would read as an application, but no program starts with one.
        let first = super::syntax::token::tokens_and_comments(text, 0)
            .find(|token| token.kind != Kind::Hash);
        match first.map(|token| token.kind) {
            Some(Kind::Name | Kind::Structure) => false,
            Some(Kind::Type) => {
                Commands.takes(&text[first.map_or(0, |token| token.span.start as usize)..], &())
                    && text.contains(" =")
            }
            _ => true,
        }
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
        note(path);
        let name = path.display().to_string();
        let text = program::decoded(path, limits::PROGRAM_BYTES)
            .map_err(|problem| call.refuse(Problem::File(name.clone(), problem)))?;
        let (findings, inverse, last) = file::check(env, call, &text, Some(name.into()))?;
        Ok(Checked {
            answer: Answer::new(findings.verdict(), Body::Program(Box::new(findings))),
            last,
            inverse: Some(inverse),
        })
    }

    fn is_plainly_written_in(&self, text: &str) -> bool {
        let span = Span { start: 0, end: text.trim_end().len() as u32 };
        let kinds: Vec<Kind> = tokens(text, 0).map(|token| token.kind).collect();
        let is_telling = |kind: &Kind| {
            use Kind::*;
            matches!(
                kind,
                Let | Fun | Function | Match | Try | Exception | Val | Of | Bar | Tag | Semicolons
            )
        };
        let starts_phrase = matches!(
            kinds[..],
            [Kind::Let, Kind::Rec, ..]
                | [Kind::Let, Kind::Name, Kind::Name, ..]
                | [Kind::Type, Kind::Param, Kind::Name, Kind::Equal, ..]
        );
        let has_library = tokens(text, 0).any(|token| {
            token.kind == Kind::Qualified
                && library::INTERFACE.contains(&format!("val {} ", &text[token.span.range()]))
        });
        let own = text[span.range()].trim_end_matches(';');
        let span = Span { end: own.len() as u32, ..span };
        let reads = || {
            Commands
                .parse(Source { text: own.to_owned(), span, line: 1, ..Source::default() })
                .command
                .is_ok()
        };
        text.trim_start().starts_with("(*")
            || starts_phrase
            || (has_library || kinds.iter().any(is_telling)) && reads()
    }

    fn execute(&self, env: &mut Env, call: &Call, command: &Command) -> Result<Checked, Error> {
        if let Command::Run(judgement, showing) = command {
            let (answer, last) = run::run(env, call, judgement, *showing)?;
            return Ok(Checked { answer, last, inverse: None });
        }
        let phrase = ast_of(call.tree)
            .and_then(|ast| ast.phrase.as_ref())
            .ok_or_else(|| call.halted(Halt::Fault))?;
        let mut inverse = Vec::new();
        let made = match declare(env, call, phrase, &mut Setting::default(), &mut inverse) {
            Ok(Fate::Made(made)) => made,
            other => {
                env.revert(inverse);
                let Fate::Failed(failure) = other? else { return Err(call.halted(Halt::Fault)) };
                return Ok(Checked { answer: failure.0, last: failure.1, inverse: None });
            }
        };
        let Some(query) = made.query else {
            return Ok(Checked { answer: Answer::done(), last: None, inverse: Some(inverse) });
        };
        let mut findings = Findings { purport: Purport::Phrase, clauses: 1, ..Findings::default() };
        findings.values = Some(values(env, made.names.iter(), call.detail));
        findings.reports =
            made.warnings.into_iter().map(|own| file::warning(call.source, own)).collect();
        findings.counts[crate::answer::Severity::Warning as usize] = findings.reports.len();
        let answer = Answer::new(Verdict::WellTyped, Body::Program(Box::new(findings)));
        Ok(Checked {
            answer,
            last: Some(Last { query, finding: Finding::Solvable }),
            inverse: Some(inverse),
        })
    }
}

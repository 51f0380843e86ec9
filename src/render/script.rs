//! Declarations as a saved session: a script under a header with its format and its checksum.
//!
//! Format 1 has the paper's declarations and variance. Format 2 adds facts with arguments, `where`
//! and `def`. Format 3 adds overloads, literals, aliases, records, wildcards and the notation in
//! terms. Format 4 has a `use ml`, and after that the session's journal. A session is written in the oldest format that can hold it.

use super::page::notation::Notation;
use crate::answer::{Declaration, Fact, FileProblem, Signature, SymbolKind, Type};
use crate::limits;
use crate::syntax::token::{Kind, Word, tokens};
use crate::types::{EMPTY_RECORD, Variance};
use crate::watch::Watch;

const HEADER: &str = "# subtyper session, format ";

/// What else a line of a journal can start with.
const JOURNAL_WORDS: [&str; 5] = ["let", "val", "exception", "drop", "rename"];

fn format(declaration: &Declaration) -> u32 {
    let has_record = |ty: &Type| ty.0.iter().any(|symbol| symbol.kind == SymbolKind::Record);
    let has_records = |own: &Signature| {
        own.args.iter().chain([&own.result]).chain(own.bounds.iter().flatten()).any(has_record)
    };
    match declaration {
        Declaration::Overload(..)
        | Declaration::Literal(..)
        | Declaration::Alias(..)
        | Declaration::ShortName(..) => 3,
        Declaration::Type(shape) if shape.variance.contains(&Variance::Open) => 3,
        Declaration::Fact(Fact::ByPosition([_, high])) if **high == *EMPTY_RECORD => 3,
        Declaration::Fact(Fact::Written([_, high])) if has_record(high) => 3,
        Declaration::Sig(name, signature) if !name.is_plain() || has_records(signature) => 3,
        Declaration::Var(_, ty) if has_record(ty) => 3,
        Declaration::Fact(Fact::Written(_)) | Declaration::Def(..) => 2,
        Declaration::Sig(_, signature) if !signature.bounds.is_empty() => 2,
        _ => 1,
    }
}

/// Fails if it would be too large to read. `has_notation` is about the text of the definitions.
pub fn session(
    declarations: impl Iterator<Item = Declaration>,
    has_written_facts: bool,
    has_notation: bool,
    watch: &Watch,
) -> Result<String, FileProblem> {
    let (mut script, mut newest) = (String::new(), if has_notation { 3 } else { 1 });
    // Where the `order` command starts that the next fact can join.
    let mut order: Option<usize> = None;
    for declaration in declarations {
        watch.look()?;
        if (script.len() + declaration.bytes() / 16) as u64 > limits::INPUT_BYTES {
            return Err(FileProblem::SessionTooLarge);
        }
        newest = newest.max(format(&declaration));
        let (line, start) = (Notation::Input.command(&declaration), script.len());
        // Two ways up to a type may agree only through a third, so such facts go in one command,
        // as far as the limit on its tokens allows.
        let has_room = |first: &usize| start - first + line.len() < limits::TOKENS;
        let joinable = if has_written_facts { line.strip_prefix("order ") } else { None };
        match joinable {
            Some(fact) if order.filter(has_room).is_some() => {
                script.pop();
                script += ",\n  ";
                script += fact;
            }
            fact => {
                order = fact.map(|_| start);
                script += &line;
            }
        }
        script.push('\n');
    }
    sealed(script, newest)
}

/// A session in another notation, from its `script`.
pub fn journal(script: String) -> Result<String, FileProblem> {
    sealed(script, 4)
}

fn sealed(mut script: String, format: u32) -> Result<String, FileProblem> {
    script.insert_str(0, &format!("{HEADER}{format}{}\n", checksum(&script)));
    if script.len() as u64 <= limits::INPUT_BYTES {
        Ok(script)
    } else {
        Err(FileProblem::SessionTooLarge)
    }
}

/// Whether a comment, without its `#`, is the first line of a saved session.
pub fn is_header(comment: &str) -> bool {
    comment.starts_with(&HEADER[1..])
}

fn checksum(script: &str) -> String {
    format!(", checksum {:08x}", crc32fast::hash(script.as_bytes()))
}

/// Whether `text` is a saved session that nobody has edited.
pub fn is_sealed(text: &str) -> bool {
    let text = text.replace("\r\n", "\n");
    text.split_once('\n').is_some_and(|(first, script)| {
        let format =
            first.strip_prefix(HEADER).and_then(|rest| rest.strip_suffix(&checksum(script)));
        format.is_some_and(|format| ["1", "2", "3", "4"].contains(&format))
    })
}

/// The declarations of a damaged session, each as a command of its own so that one fault costs one
/// line. A last line without its end may have been cut, and mean something else.
pub fn salvage(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace(",\n  ", "\norder ");
    let (mut salvaged, mut is_journal) = (String::new(), false);
    let lines =
        text.split_inclusive('\n').filter(|line| !line.starts_with('#') && !line.trim().is_empty());
    for line in lines {
        is_journal |= line == "use ml\n";
        let word = line.split(' ').next().unwrap_or_default();
        let is_declaration = Word::DECLARING.iter().any(|own| own.text() == word)
            || is_journal && (JOURNAL_WORDS.contains(&word) || line == "use ml\n");
        let has_more = match is_journal {
            true => line.contains(";;"),
            false => tokens(line).any(|token| token.kind == Kind::Semicolon),
        };
        // Any other line becomes one that fails, so that it is counted and never run.
        salvaged += if line.ends_with('\n') && is_declaration && !has_more { line } else { "?!\n" };
    }
    salvaged
}

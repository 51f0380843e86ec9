//! Declarations as a saved session: a script under a header with its format and its checksum.
//!
//! Format 1 has the paper's declarations and variance. Format 2 adds facts with arguments, `where`
//! and `def`. A session is written in the oldest format that can hold it.

use super::page::notation::Notation;
use crate::answer::{Declaration, Fact};
use crate::limits;

const HEADER: &str = "# subtyper session, format ";

fn format(declaration: &Declaration) -> u32 {
    match declaration {
        Declaration::Fact(Fact::Written(_)) | Declaration::Def(..) => 2,
        Declaration::Sig(_, signature) if !signature.bounds.is_empty() => 2,
        _ => 1,
    }
}

/// `None` if it would be too large to read.
pub fn session(
    declarations: impl Iterator<Item = Declaration>,
    has_written_facts: bool,
) -> Option<String> {
    let (mut script, mut newest) = (String::new(), 1);
    // Where the `order` command starts that the next fact can join.
    let mut order: Option<usize> = None;
    for declaration in declarations {
        if (script.len() + declaration.bytes() / 16) as u64 > limits::INPUT_BYTES {
            return None;
        }
        newest = newest.max(format(&declaration));
        let (line, start) = (Notation::Input.command(&declaration), script.len());
        // Two ways up to a type may agree only through a third, so such facts go in one command,
        // as far as the limit on its tokens allows.
        let has_room = |first: &usize| start - first + line.len() < limits::TOKENS;
        match line.strip_prefix("order ").filter(|_| has_written_facts) {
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
    script.insert_str(0, &format!("{HEADER}{newest}{}\n", checksum(&script)));
    (script.len() as u64 <= limits::INPUT_BYTES).then_some(script)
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
        format.is_some_and(|format| ["1", "2"].contains(&format))
    })
}

/// The declarations of a damaged session, each as a command of its own so that one fault costs one
/// line. A last line without its end may have been cut, and mean something else.
pub fn salvage(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace(",\n  ", "\norder ");
    let is_declaration = |line: &&str| {
        ["type ", "order ", "sig ", "var ", "def "].iter().any(|word| line.starts_with(word))
    };
    let lines =
        text.split_inclusive('\n').filter(|line| !line.starts_with('#') && !line.trim().is_empty());
    // Any other line becomes one that fails, so that it is counted and never run.
    lines
        .map(|line| {
            if line.ends_with('\n') && !line.contains(';') && is_declaration(&line) {
                line
            } else {
                "?!\n"
            }
        })
        .collect()
}

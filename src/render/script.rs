//! Declarations as a saved session: a script under a header with its format and its checksum.
//!
//! Format 1 has the paper's declarations and variance. Format 2 adds facts with arguments, `where`
//! and `def`. A session is written in the oldest format that can hold it.

use super::notation::Notation;
use crate::answer::{Declaration, Fact};

const HEADER: &str = "# subtyper session, format ";

fn format(declaration: &Declaration) -> u32 {
    match declaration {
        Declaration::Fact(Fact::Written(_)) | Declaration::Def(..) => 2,
        Declaration::Sig(_, signature) if !signature.bounds.is_empty() => 2,
        _ => 1,
    }
}

pub fn session(declarations: &[Declaration]) -> String {
    // Two ways up to a type may agree only through a third, so such facts go in one command.
    let together =
        declarations.iter().any(|one| matches!(one, Declaration::Fact(Fact::Written(_))));
    let (mut script, mut after_fact) = (String::new(), false);
    for declaration in declarations {
        match declaration {
            Declaration::Fact(fact) if together && after_fact => {
                script.pop();
                script += ",\n  ";
                script += &Notation::Input.fact(fact, "<=");
            }
            _ => script += &Notation::Input.command(declaration),
        }
        script.push('\n');
        after_fact = matches!(declaration, Declaration::Fact(_));
    }
    let format = declarations.iter().map(format).max().unwrap_or(1);
    format!("{HEADER}{format}{}\n{script}", checksum(&script))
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

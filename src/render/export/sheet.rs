//! A sheet of questions, or its key, in LaTeX or Markdown.

use super::seal::sealed;
use super::tex::{PREAMBLE, escape};
use crate::answer::{Detail, Sheet};
use crate::render::markup::{Page, Theme};
use crate::render::{overview, problem, quiz, text};

/// Characters in a line of typewriter text on the page.
const COLUMNS: usize = 84;

enum Block {
    Heading(String),
    /// A sentence of ours, with code between backquotes.
    Prose(String),
    Task(usize, String),
    /// What stands between a question and its answer.
    Answer,
    /// Lines with users' text in them.
    Code(String),
    /// Room to write in.
    Space,
}

fn code(write: impl FnOnce(&mut Page)) -> Block {
    let mut page = Page::new(Theme { columns: Some(COLUMNS), ..Theme::default() });
    write(&mut page);
    Block::Code(page.finish())
}

fn blocks(sheet: &Sheet) -> Vec<Block> {
    let is_key = sheet.iter().flat_map(|part| &part.1).any(|(_, worked)| !worked.is_empty());
    let (mut blocks, mut number) =
        (vec![Block::Heading(if is_key { "Exercises: key" } else { "Exercises" }.to_owned())], 0);
    for (declarations, questions) in sheet {
        let which = if questions.len() == 1 {
            format!("Question {} uses", number + 1)
        } else {
            format!("Questions {} to {} use", number + 1, number + questions.len())
        };
        blocks.push(Block::Prose(format!(
            "{which} {} declarations.",
            if declarations.is_empty() { "no" } else { "these" }
        )));
        blocks.extend(
            (!declarations.is_empty())
                .then(|| code(|page| _ = overview::declarations(page, declarations, usize::MAX))),
        );
        for (question, worked) in questions {
            number += 1;
            blocks.push(Block::Task(
                number,
                format!(
                    "{} Reply with {}.",
                    quiz::task(question.kind),
                    problem::reply_form(question.kind)
                ),
            ));
            blocks.push(code(|page| _ = page.line(4).plain(&question.command)));
            blocks.extend(is_key.then_some(Block::Answer));
            blocks.push(if is_key {
                code(|page| text::worked(page, worked, Detail::Brief))
            } else {
                Block::Space
            });
        }
    }
    blocks
}

pub fn markdown(sheet: &Sheet) -> String {
    let block = |block: Block| match block {
        Block::Heading(text) => Some(format!("# {text}\n")),
        Block::Prose(text) => Some(format!("{text}\n")),
        Block::Task(number, text) => Some(format!("**{number}.** {text}\n")),
        Block::Code(lines) => {
            let fence = "`".repeat(
                lines.split(|c: char| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1,
            );
            Some(format!("{fence}\n{lines}{fence}\n"))
        }
        Block::Answer => Some("*Answer:*\n".to_owned()),
        Block::Space => None,
    };
    sealed(
        "<!--",
        " -->",
        &blocks(sheet).into_iter().filter_map(block).collect::<Vec<String>>().join("\n"),
    )
}

pub fn latex(sheet: &Sheet) -> String {
    let prose = |text: &str| -> String {
        let part = |(at, part): (usize, &str)| {
            if at % 2 == 1 { format!(r"\texttt{{{}}}", escape(part)) } else { part.to_owned() }
        };
        text.split('`').enumerate().map(part).collect()
    };
    // A cell for each symbol keeps the columns, and a name that is too long may break anywhere.
    let cell = |c: char| match c {
        ' ' => r"\ ".to_owned(),
        '!'..='~' => escape(&c.to_string()),
        _ => format!(r"\cell{{{}}}", escape(&c.to_string())),
    };
    let line = |line: &str| -> String {
        let cells: Vec<String> = line.chars().map(cell).collect();
        cells.chunks(COLUMNS).map(|cells| format!("\\mbox{{{}}}\\par\n", cells.concat())).collect()
    };
    let block = |block: Block| match block {
        Block::Heading(text) => format!(r"\section*{{{text}}}"),
        Block::Prose(text) => format!(r"\bigskip\pagebreak[2]{}\par\nopagebreak", prose(&text)),
        Block::Task(number, text) => {
            format!(r"\bigskip\pagebreak[2]\textbf{{{number}.}} {}\par\nopagebreak", prose(&text))
        }
        Block::Code(lines) => format!(
            "\\smallskip{{\\small\\ttfamily\\leftskip=1.5em\n{}}}",
            lines.lines().map(line).collect::<String>()
        ),
        Block::Answer => r"\smallskip\hspace*{1.5em}\emph{Answer:}\par\nopagebreak".to_owned(),
        Block::Space => r"\vspace{18mm}".to_owned(),
    };
    let setup = [
        r"\usepackage[a4paper,margin=22mm]{geometry}",
        r"\newcommand\cell[1]{\makebox[0.5em]{#1}}",
        r"\setlength\parindent{0pt}\raggedbottom",
        r"\begin{document}",
    ];
    let body: Vec<String> = blocks(sheet).into_iter().map(block).collect();
    sealed(
        "%",
        "",
        &format!("{PREAMBLE}{}\n{}\n\\end{{document}}\n", setup.join("\n"), body.join("\n")),
    )
}

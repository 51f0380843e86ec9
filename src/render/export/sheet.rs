//! A sheet of questions, or its key, in LaTeX or Markdown. It is written a question at a time, so
//! that only its text is ever whole in memory.

use std::ops::Range;
use std::path::Path;

use super::drawing::{Drawing, Point};
use super::graph::Graph;
use super::latex;
use super::seal::{extension, sealed};
use super::tex::{PREAMBLE, engine_note, escape};
use crate::answer::{Answer, Body, Declaration, Detail, Error, FileProblem, Note, Question};
use crate::limits;
use crate::render::error::problem;
use crate::render::page::markup::{Page, Theme};
use crate::render::text::{overview, quiz, response};

/// Characters in a line of typewriter text on the page.
const COLUMNS: usize = 84;
/// The room for a proof tree, in points.
const ROOM: Point = (450.0, 600.0);

const SETUP: &str = concat!(
    r"\usepackage[a4paper,margin=22mm]{geometry}",
    "\n",
    r"\newcommand\cell[1]{\makebox[0.5em]{#1}}",
    "\n",
    r"\newcommand\stem{\smash{\color{black!30}\rule[-0.35em]{0.3pt}{1.25em}}}",
    "\n",
    r"\setlength\parindent{0pt}\raggedbottom",
    "\n",
);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Markdown,
    Latex,
}

pub struct Sheet {
    format: Format,
    text: String,
}

impl Sheet {
    /// The format is the one that `path` ends in.
    pub fn new(path: &Path, is_key: bool) -> Result<Self, FileProblem> {
        let title = if is_key { "Exercises: key" } else { "Exercises" };
        match extension(path).as_str() {
            "md" => Ok(Self { format: Format::Markdown, text: format!("# {title}\n") }),
            "tex" => {
                let styles = latex::styles();
                let text = format!(
                    "{PREAMBLE}{SETUP}{styles}\n\\begin{{document}}\n\\section*{{{title}}}"
                );
                Ok(Self { format: Format::Latex, text })
            }
            _ => Err(FileProblem::UnknownFormat(&["tex", "md"])),
        }
    }

    /// The declarations of the questions with these numbers, from 0.
    pub fn declarations(
        &mut self,
        numbers: Range<usize>,
        declarations: &[Declaration],
    ) -> Result<(), FileProblem> {
        let which = match numbers.len() {
            1 => format!("Question {} uses", numbers.end),
            _ => format!("Questions {} to {} use", numbers.start + 1, numbers.end),
        };
        if declarations.is_empty() {
            return self.paragraph("", &format!("{which} no declarations."));
        }
        self.paragraph("", &format!("{which} these declarations."))?;
        self.code(|page| _ = overview::declarations(page, declarations, usize::MAX))
    }

    /// A question with its worked answer, or else with room to write in.
    pub fn question(
        &mut self,
        number: usize,
        question: &Question,
        worked: Option<&[Result<Answer, Error>]>,
    ) -> Result<(), FileProblem> {
        let (task, reply) = (quiz::task(question.kind), problem::reply_form(question.kind));
        self.paragraph(&format!("{}.", number + 1), &format!("{task} Reply with {reply}."))?;
        self.code(|page| _ = page.line(4).plain(&question.command))?;
        match (worked, self.format) {
            (None, Format::Markdown) => Ok(()),
            (None, Format::Latex) => self.add(r"\vspace{18mm}"),
            (Some(steps), Format::Markdown) => {
                self.add("*Answer:*\n")?;
                self.code(|page| response::worked(page, steps, Detail::Brief))
            }
            (Some(steps), Format::Latex) => {
                self.add(r"\smallskip\hspace*{1.5em}\emph{Answer:}\par\nopagebreak")?;
                steps.chunks(1).try_for_each(|step| match proof_tree(&step[0]) {
                    Some(tree) => self.add(&format!(r"\medskip\hspace*{{1.5em}}{tree}\par")),
                    None => self.code(|page| response::worked(page, step, Detail::Brief)),
                })
            }
        }
    }

    pub fn finish(self) -> (String, Vec<Note>) {
        match self.format {
            Format::Markdown => (sealed("<!--", " -->", &self.text), Vec::new()),
            Format::Latex => {
                let notes = engine_note(&self.text).into_iter().collect();
                (sealed("%", "", &(self.text + "\n\\end{document}\n")), notes)
            }
        }
    }

    fn add(&mut self, block: &str) -> Result<(), FileProblem> {
        if self.text.len() + block.len() > limits::SHEET_BYTES {
            return Err(FileProblem::SheetTooLarge);
        }
        self.text.push('\n');
        self.text += block;
        Ok(())
    }

    /// A sentence of ours, with code between backquotes, after a bold label if there is one.
    fn paragraph(&mut self, label: &str, sentence: &str) -> Result<(), FileProblem> {
        if self.format == Format::Markdown {
            let label = if label.is_empty() { String::new() } else { format!("**{label}** ") };
            return self.add(&format!("{label}{sentence}\n"));
        }
        let mut block = String::from(r"\bigskip\pagebreak[2]");
        if !label.is_empty() {
            block += &format!(r"\textbf{{{label}}} ");
        }
        for (at, part) in sentence.split('`').enumerate() {
            block += &if at % 2 == 1 {
                format!(r"\texttt{{{}}}", escape(part))
            } else {
                part.to_owned()
            };
        }
        self.add(&(block + r"\par\nopagebreak"))
    }

    /// Lines with users' text in them.
    fn code(&mut self, write: impl FnOnce(&mut Page)) -> Result<(), FileProblem> {
        let mut page = Page::new(Theme { columns: Some(COLUMNS), ..Theme::default() });
        write(&mut page);
        let lines = page.finish();
        if self.format == Format::Markdown {
            let longest = lines.split(|c: char| c != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest.max(2) + 1);
            return self.add(&format!("{fence}\n{lines}{fence}\n"));
        }
        self.add(r"\smallskip{\small\ttfamily\leftskip=1.5em")?;
        for line in lines.lines() {
            // A name that is too long may break anywhere.
            for row in line.chars().collect::<Vec<char>>().chunks(COLUMNS) {
                let cells: String = row.iter().copied().map(cell).collect();
                self.add(&format!(r"\mbox{{{cells}}}\par"))?;
            }
        }
        self.add("}")
    }
}

/// One character, as wide as any other so that columns are kept.
fn cell(c: char) -> String {
    match c {
        ' ' | '─' => r"\ ".to_owned(),
        // A tree that is too wide to draw as a proof is indented along faint lines. A branch before
        // a `⊢` would read as a second turnstile.
        '│' | '├' | '└' => r"\cell{\stem}".to_owned(),
        '!'..='~' => escape(&c.to_string()),
        _ => format!(r"\cell{{{}}}", escape(&c.to_string())),
    }
}

/// The picture of a step that is a derivation, if that fits the page.
fn proof_tree(step: &Result<Answer, Error>) -> Option<String> {
    let Ok(Answer { body: Body::Derivation(derivation), parts, omitted: 0, .. }) = step else {
        return None;
    };
    latex::fitted(&Drawing::proof(&Graph::derivation(derivation, parts)), ROOM)
}

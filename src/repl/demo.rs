//! A script that is presented one command at a time.

use std::collections::VecDeque;

use crate::cli::{Console, Input};
use crate::render::{Page, Style, text};
use crate::session::{Place, Script};
use crate::syntax::{Item, Statement};

#[derive(Default)]
pub struct Demo {
    inputs: VecDeque<Input>,
    /// The command on offer.
    next: Option<(Statement, Place)>,
    explained: bool,
}

impl Demo {
    pub fn new(inputs: Vec<Input>) -> Self {
        Self { inputs: inputs.into(), ..Self::default() }
    }

    pub fn of_lesson(text: &'static str) -> Self {
        Self::new(vec![Input {
            name: "the lesson".to_owned(),
            script: Script::new(text.as_bytes()),
            place: Place::default(),
        }])
    }

    pub fn is_over(&self) -> bool {
        self.inputs.is_empty()
    }

    /// Narrates up to the next command, and returns its text.
    pub fn advance(&mut self, console: &mut Console) -> Option<String> {
        if !self.is_over() && !std::mem::replace(&mut self.explained, true) {
            aside(
                console,
                "(Enter runs the command shown; or type your own. Ctrl-C ends the lesson.)",
            );
        }
        while let Some(input) = self.inputs.front_mut().filter(|_| self.next.is_none()) {
            match input.script.next_item(&input.place, console) {
                Ok(Some(Item::Command(statement))) => {
                    self.next = Some((statement, input.place.clone()))
                }
                Ok(Some(Item::Comment(comment))) => {
                    console.say(&text::narration(Some(&comment), console.theme()))
                }
                Ok(Some(Item::Blank)) => console.say("\n"),
                end => {
                    end.err().iter().for_each(|problem| console.file_error(&input.name, problem));
                    self.inputs.pop_front();
                    if self.is_over() {
                        self.stop(console);
                    }
                }
            }
        }
        self.next.as_ref().map(|(statement, _)| {
            let (command, comment) = statement.source.with_comment();
            command + comment
        })
    }

    pub fn take(&mut self) -> Option<(Statement, Place)> {
        self.next.take()
    }

    pub fn stop(&mut self, console: &mut Console) {
        *self = Self::default();
        aside(console, "(The lesson is over. Its declarations stay, and the prompt is yours.)");
    }
}

fn aside(console: &mut Console, text: &str) {
    let mut page = Page::new(console.theme());
    page.line(0).put(Style::Dim, text);
    console.say(&page.finish());
}

//! A script that is presented one command at a time.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::app::console::Console;
use crate::app::input::Input;
use crate::render::text::response;
use crate::session::{Checkpoint, Place, Script, Session};
use crate::syntax::{Item, Parsed, Source};

/// Commands that a demo can step back over.
const REMEMBERED: usize = 1_000;

/// A command with the narration before it. `None` is a blank line.
#[derive(Clone, Default)]
struct Slide {
    narration: Vec<Option<String>>,
    command: Option<(Arc<Source>, Place)>,
}

#[derive(Default)]
pub struct Demo {
    inputs: VecDeque<Input>,
    /// The one on offer.
    present: Option<Slide>,
    /// Those that were stepped back over, the next one last.
    ahead: Vec<Slide>,
    /// Those that have run, each with the session before it.
    past: VecDeque<(Slide, Checkpoint)>,
    is_running: bool,
    explained: bool,
}

impl Demo {
    pub fn new(inputs: Vec<Input>) -> Self {
        Self { is_running: !inputs.is_empty(), inputs: inputs.into(), ..Self::default() }
    }

    pub fn of_lesson(text: &'static str) -> Self {
        Self::new(vec![Input::direct("the lesson", Script::new(text.as_bytes()))])
    }

    pub fn is_over(&self) -> bool {
        !self.is_running
    }

    fn read(&mut self, session: &Session, console: &mut Console) -> Slide {
        let mut slide = Slide::default();
        while slide.command.is_none()
            && let Some(input) = self.inputs.front_mut()
        {
            match input.script.next_item(session.env(), &input.place, console, &Default::default())
            {
                Ok(Some(Item::Command(mut parsed))) => {
                    parsed.present();
                    slide.command = Some((parsed.source, input.place.clone()));
                }
                Ok(Some(Item::Comment(comment))) => slide.narration.push(Some(comment)),
                Ok(Some(Item::Blank)) => slide.narration.push(None),
                end => {
                    for problem in end.err().iter() {
                        console.file_error(&input.name, problem);
                    }
                    self.inputs.pop_front();
                }
            }
        }
        slide
    }

    /// Narrates up to the next command, and returns its text.
    pub fn advance(&mut self, session: &Session, console: &mut Console) -> Option<String> {
        if self.is_running && !std::mem::replace(&mut self.explained, true) {
            console.aside(
                "(Enter runs the command shown; or type your own. `back` steps back, Ctrl-C ends.)",
            );
        }
        if self.is_running && self.present.is_none() {
            let slide = self.ahead.pop().unwrap_or_else(|| self.read(session, console));
            for line in slide.narration.iter() {
                console.say(&response::narration(line.as_deref(), console.theme()));
            }
            if self.present.insert(slide).command.is_none() {
                self.stop(console);
            }
        }
        let (command, comment) = self.present.as_ref()?.command.as_ref()?.0.with_comment();
        Some(command + comment)
    }

    /// The command on offer, which is about to run in `session`.
    pub fn take(&mut self, session: &Session) -> Option<(Parsed, Place)> {
        let slide = self.present.take()?;
        if self.past.len() == REMEMBERED {
            self.past.pop_front();
        }
        let (source, place) =
            self.past.push_back_mut((slide, session.checkpoint())).0.command.clone()?;
        // The lecturer may have declared something since it was read.
        let mut parsed = Parsed::again(&source, session.env())?;
        parsed.present();
        Some((parsed, place))
    }

    /// Takes back the last command of the demo, and offers it again.
    pub fn back(&mut self, session: &mut Session, console: &mut Console) {
        let Some((slide, checkpoint)) = self.past.pop_back() else {
            return console.aside("(This is the first command.)");
        };
        session.return_to(checkpoint);
        self.ahead.extend(self.present.take().into_iter().chain([slide]));
        console.aside("(One step back.)");
    }

    pub fn stop(&mut self, console: &mut Console) {
        *self = Self::default();
        console.aside("(The lesson is over. Its declarations stay, and the prompt is yours.)");
    }
}

//! Reads and parses the commands of a long script on a second thread, while the first runs them.
//!
//! That is over a quarter of the work on a script of definitions. The result is only a head start:
//! `parse` takes it if the declarations allow, and else parses the command itself.

use std::sync::mpsc::{Receiver, SendError, Sender, channel};

use super::parse::parse_early;
use super::reader::{Item, Reader, Supply};

/// With fewer lines at once, handing them over costs more than it saves.
const WORTHWHILE_LINES: usize = 200;

enum Message {
    Item(Item),
    /// The reader comes back when it needs more text.
    Exhausted(Reader),
}

/// The second thread. It ends when this is dropped.
struct Helper {
    readers: Sender<Reader>,
    messages: Receiver<Message>,
}

impl Helper {
    /// `None` if there is no second core, or no thread can be started.
    fn start() -> Option<Self> {
        std::thread::available_parallelism().ok().filter(|cores| cores.get() > 1)?;
        let ((readers, lent), (replies, messages)) = (channel(), channel());
        std::thread::Builder::new().spawn(move || help(&lent, &replies)).ok()?;
        Some(Self { readers, messages })
    }
}

/// `None` if the script is given up halfway.
fn help(lent: &Receiver<Reader>, replies: &Sender<Message>) -> Option<()> {
    for mut reader in lent {
        while let Some(mut item) = reader.next_item() {
            if let Item::Command(statement) = &mut item {
                parse_early(statement);
            }
            replies.send(Message::Item(item)).ok()?;
        }
        replies.send(Message::Exhausted(reader)).ok()?;
    }
    Some(())
}

/// A `Reader` that works ahead when it is given many lines at once.
pub struct ReadAhead {
    /// `None` while the helper has it.
    reader: Option<Reader>,
    helper: Option<Helper>,
}

impl ReadAhead {
    pub fn new(reader: Reader) -> Self {
        Self { reader: Some(reader), helper: None }
    }

    /// Adds whole lines, after `next_item` has asked for more.
    pub fn feed(&mut self, lines: String, supply: Supply) {
        let Some(mut reader) = self.reader.take() else { return };
        let is_worthwhile = lines.lines().nth(WORTHWHILE_LINES).is_some();
        reader.feed(lines);
        reader.expect(supply);
        if is_worthwhile && self.helper.is_none() {
            self.helper = Helper::start();
        }
        self.reader = match &self.helper {
            Some(helper) if is_worthwhile => {
                helper.readers.send(reader).err().map(|SendError(reader)| reader)
            }
            _ => Some(reader),
        };
    }

    /// The next item; `None` if more text is needed, or there is no more.
    pub fn next_item(&mut self) -> Option<Item> {
        if let Some(reader) = &mut self.reader {
            return reader.next_item();
        }
        match self.helper.as_ref()?.messages.recv().ok()? {
            Message::Item(item) => Some(item),
            Message::Exhausted(reader) => {
                self.reader = Some(reader);
                None
            }
        }
    }

    /// Whether no more will come, once `next_item` has given `None`.
    pub fn has_ended(&self) -> bool {
        self.reader.as_ref().is_none_or(Reader::has_ended)
    }
}

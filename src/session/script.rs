//! Runs the commands of a file or a pipe as they arrive.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::atomic::Ordering;

use super::{Event, Host, Place, Session, Status};
use crate::answer::FileProblem;
use crate::limits;
use crate::syntax::{Decoder, Encoding, Item, Reader};

pub struct Script<'a> {
    input: Box<dyn Read + 'a>,
    decoder: Decoder,
    reader: Reader,
    bytes: u64,
    noted_encoding: bool,
}

impl<'a> Script<'a> {
    pub fn new(input: impl Read + 'a) -> Self {
        Self::starting_at(input, 1)
    }

    /// A script whose first line has this number.
    pub fn starting_at(input: impl Read + 'a, line: usize) -> Self {
        Self {
            input: Box::new(input),
            decoder: Decoder::default(),
            reader: Reader::starting_at(line),
            bytes: 0,
            noted_encoding: false,
        }
    }

    pub fn open(path: &Path) -> Result<Self, FileProblem> {
        let file = File::open(path).map_err(FileProblem::Read)?;
        let metadata = file.metadata().map_err(FileProblem::Read)?;
        if metadata.is_dir() {
            return Err(FileProblem::Read(ErrorKind::IsADirectory.into()));
        }
        if metadata.len() > limits::INPUT_BYTES {
            Err(FileProblem::TooLarge)
        } else {
            Ok(Self::new(file))
        }
    }

    /// The next command, comment or blank line; `None` at the end.
    pub fn next_item(
        &mut self,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Option<Item>, FileProblem> {
        loop {
            if let Some(item) = self.reader.next_item() {
                return Ok(Some(item));
            } else if self.reader.has_ended() {
                return Ok(None);
            }
            host.event(Event::Waiting);
            let mut buffer = [0; 1 << 16];
            let count = match self.input.read(&mut buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                count => count.map_err(FileProblem::Read)?,
            };
            self.bytes += count as u64;
            if self.bytes > limits::INPUT_BYTES {
                return Err(FileProblem::TooLarge);
            }
            let (lines, encoding) = self.decoder.decode(&buffer[..count]);
            match encoding {
                Encoding::Utf32 => return Err(FileProblem::Utf32),
                Encoding::Windows1252 if !std::mem::replace(&mut self.noted_encoding, true) => {
                    host.event(Event::LegacyEncoding(&place.origin))
                }
                _ => {}
            }
            self.reader.feed(lines);
            if count == 0 {
                self.reader.end();
            }
        }
    }
}

impl Session {
    /// Runs a script to its end or to `quit`. One that another command runs stops at its first
    /// failure; any other goes on.
    pub fn run(
        &mut self,
        script: &mut Script,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Status, FileProblem> {
        let mut failed = false;
        while let Some(item) = script.next_item(place, host)? {
            match item {
                Item::Blank => host.event(Event::Narration(&place.origin, None)),
                Item::Comment(text) => host.event(Event::Narration(&place.origin, Some(&text))),
                Item::Command(statement) => {
                    let line = statement.source.line;
                    let status = self.execute(statement, place, host);
                    failed |= status.failed;
                    if self.interrupt.load(Ordering::Relaxed) {
                        return Err(FileProblem::Interrupted);
                    } else if failed && place.origin.is_nested() {
                        return Err(FileProblem::LoadFailed(line));
                    } else if status.quit {
                        return Ok(Status { failed, quit: true });
                    }
                }
            }
        }
        Ok(Status { failed, quit: false })
    }
}

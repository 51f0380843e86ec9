//! Runs the commands of a file or a pipe as they arrive.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::host::{Event, Host, Place, Status};
use super::state::Session;
use crate::answer::{FileProblem, Origin};
use crate::limits;
use crate::render::script as saved;
use crate::syntax::{Decoder, Encoding, Item, Names, Parsed, Reader, Supply};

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
        let metadata = path.metadata().map_err(FileProblem::Read)?;
        if metadata.is_dir() {
            return Err(FileProblem::Read(ErrorKind::IsADirectory.into()));
        }
        match metadata.len() {
            _ if !metadata.is_file() => open_stream(path).map(Self::new).map_err(FileProblem::Read),
            ..=limits::INPUT_BYTES => File::open(path).map(Self::new).map_err(FileProblem::Read),
            _ => Err(FileProblem::TooLarge),
        }
    }

    /// The next command, comment or blank line; `None` at the end.
    pub fn next_item(
        &mut self,
        names: &dyn Names,
        place: &Place,
        host: &mut dyn Host,
        interrupt: &AtomicBool,
    ) -> Result<Option<Item>, FileProblem> {
        loop {
            if let Some(item) = self.reader.next_item(names) {
                return Ok(Some(item));
            } else if self.reader.has_ended() {
                return Ok(None);
            }
            host.event(Event::Waiting);
            let mut buffer = [0; 1 << 16];
            let count = match self.input.read(&mut buffer) {
                _ if interrupt.load(Ordering::Relaxed) => return Err(FileProblem::Interrupted),
                Err(error)
                    if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) =>
                {
                    continue;
                }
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
            let supply = if count == 0 {
                Supply::Ended
            } else if count == buffer.len() || self.decoder.is_in_line() {
                Supply::Flowing
            } else {
                Supply::Open
            };
            self.reader.feed(lines, supply);
        }
    }
}

/// A pipe or a device, whose reads give up now and then so that Ctrl-C is noticed.
#[cfg(unix)]
fn open_stream(path: &Path) -> std::io::Result<impl Read + use<>> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::fs::{Mode, OFlags};

    struct Patient(File);
    impl Read for Patient {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let ready = poll(
                &mut [PollFd::new(&self.0, PollFlags::IN)],
                Some(&Timespec { tv_sec: 0, tv_nsec: 50_000_000 }),
            )?;
            if ready == 0 { Err(ErrorKind::WouldBlock.into()) } else { self.0.read(buffer) }
        }
    }
    Ok(Patient(
        rustix::fs::open(path, OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty())?
            .into(),
    ))
}

#[cfg(not(unix))]
fn open_stream(path: &Path) -> std::io::Result<File> {
    File::open(path)
}

impl Session {
    /// Runs a declaration of a saved session. It was accepted once, so it must not fail now for want
    /// of time; and a definition that is not made is a failure, and not just a verdict.
    fn restore(
        &mut self,
        parsed: Parsed,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Status, FileProblem> {
        let (line, label) = (parsed.source.line, parsed.source.quote(parsed.source.span, 60));
        let timeout = self.settings.timeout.take();
        let status = self.execute(parsed, place, host);
        self.settings.timeout = timeout;
        let is_lost = !status.accepted && !status.failed && !self.interrupt.load(Ordering::Relaxed);
        if is_lost && place.origin.is_nested() {
            return Err(FileProblem::LostDefinition(line, label));
        }
        Ok(Status { failed: !status.accepted, ..status })
    }

    /// Runs a script to its end or to `quit`. One that another command runs stops at its first
    /// failure; any other goes on.
    pub fn run(
        &mut self,
        script: &mut Script,
        place: &Place,
        host: &mut dyn Host,
    ) -> Result<Status, FileProblem> {
        let (mut failed, mut refusals) = (false, 0);
        let is_presented = matches!(place.origin, Origin::Lesson(_)) || host.is_presenting();
        let (mut is_first, mut is_saved) = (true, false);
        while let Some(item) = script.next_item(&self.env, place, host, &self.interrupt)? {
            if std::mem::take(&mut is_first) {
                is_saved = matches!(&item, Item::Comment(text) if saved::is_header(text));
            }
            match item {
                Item::Blank => host.event(Event::Narration(&place.origin, None)),
                Item::Comment(text) => host.event(Event::Narration(&place.origin, Some(&text))),
                Item::Command(mut parsed) => {
                    if is_presented {
                        parsed.present();
                    }
                    let line = parsed.source.line;
                    let status = if is_saved && parsed.is_declaration() {
                        self.restore(parsed, place, host)?
                    } else {
                        self.execute(parsed, place, host)
                    };
                    failed |= status.failed;
                    refusals += usize::from(status.at_limit);
                    if self.interrupt.load(Ordering::Relaxed) {
                        return Err(FileProblem::Interrupted);
                    } else if failed && place.origin.is_nested() {
                        return Err(FileProblem::LoadFailed(line));
                    } else if refusals == limits::REFUSALS {
                        return Err(FileProblem::KeepsFailing);
                    } else if status.quit {
                        return Ok(Status { failed, ..status });
                    }
                }
            }
        }
        Ok(Status { failed, ..Status::default() })
    }
}

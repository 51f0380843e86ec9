//! The line that shows on a terminal while a command takes long.

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

#[derive(Default)]
struct State {
    since: Option<Instant>,
    shown: bool,
}

#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<State>>);

impl Progress {
    /// Starts the thread that draws the line. If there can be none, there is no line.
    pub fn start() -> Self {
        let progress = Self::default();
        let shared = progress.clone();
        let _ = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(TICK);
                shared.draw();
            }
        });
        progress
    }

    fn draw(&self) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(elapsed) =
            state.since.map(|since| since.elapsed()).filter(|elapsed| *elapsed >= PATIENCE)
        {
            let mut line = format!("working, {:.1} s; Ctrl-C stops it", elapsed.as_secs_f64());
            line.truncate(super::screen::size(std::io::stderr()).0.saturating_sub(1));
            let _ = std::io::stderr().write_all(format!("\r{line}\x1b[K").as_bytes());
            state.shown = true;
        }
    }

    pub fn set_busy(&self, busy: bool) {
        self.aside(|| ());
        self.0.lock().unwrap_or_else(PoisonError::into_inner).since = busy.then(Instant::now);
    }

    /// Takes the line away while `write` runs.
    pub fn aside(&self, write: impl FnOnce()) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::take(&mut state.shown) {
            let _ = std::io::stderr().write_all(b"\r\x1b[K");
        }
        write();
    }
}

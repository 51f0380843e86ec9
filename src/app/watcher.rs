//! `--watch`: a `reload` whenever the file is saved.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::{Duration, SystemTime};

use super::console::Console;
use crate::session::{Host, Place, Session, Status};
use crate::syntax::Reader;

const TICK: Duration = Duration::from_millis(60);

/// `None` while an editor has moved the file away.
fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Runs until Ctrl-C, and returns how the last run ended.
pub fn watch(path: &Path, session: &mut Session, console: &mut Console) -> Status {
    session.will_reload(path, None);
    let (mut seen, mut shown, mut status) = (stamp(path), None, Status::default());
    while !session.interrupt.load(Ordering::Relaxed) && !console.is_closed() {
        // The file must have rested for one tick, or it may be half written.
        let now = stamp(path);
        if now.is_some()
            && now == seen
            && now != shown
            && let Some(reload) = Reader::first("reload")
        {
            console.clear();
            session.forget_questions();
            (status, shown) = (session.execute(reload, &Place::default(), console), now);
            console.aside(&format!("(watching {}; Ctrl-C ends)", path.display()));
            console.flush();
        }
        seen = now;
        std::thread::sleep(TICK);
    }
    status
}

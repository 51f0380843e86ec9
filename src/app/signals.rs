//! Signals that would otherwise lose work, or leave the terminal unusable.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Past a limit on file size, a write should fail like any other, and not end the session.
pub fn survive_large_files() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default());
}

/// From now on Ctrl-C sets `interrupt`. While a line is edited, it is a key instead.
pub fn catch_interrupts(interrupt: Arc<AtomicBool>) -> io::Result<()> {
    signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt).map(drop)
}

/// A signal that ends the program first puts the terminal back as it is now.
#[cfg(unix)]
pub fn restore_terminal_at_end() -> io::Result<()> {
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
    use std::io::{IsTerminal, Write};

    let modes = tcgetattr(io::stdin())?;
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGQUIT])?;
    let restore = move || {
        for signal in signals.forever() {
            let _ = tcsetattr(io::stdin(), OptionalActions::Now, &modes);
            if io::stderr().is_terminal() && !super::screen::is_dumb() {
                // The line editor has turned bracketed paste on.
                let _ = io::stderr().write_all(b"\x1b[?2004l\n");
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(restore).map(drop)
}

#[cfg(not(unix))]
pub fn restore_terminal_at_end() -> io::Result<()> {
    Ok(())
}

//! `--timeout` for the whole command. The library stops only between passes, and knows nothing of
//! reading, so a thread of our own ends the process on time.

use std::sync::{Mutex, Once, PoisonError};
use std::time::Duration;

use moore::format::SavedFile;

use crate::console::Console;

/// Whether the command has started to write its result. Whoever holds this decides how the process ends.
static IS_WRITING: Mutex<bool> = Mutex::new(false);

/// Starts the clock, unless it is running.
pub(crate) fn start(timeout: Duration) {
    static STARTED: Once = Once::new();
    let watch = move || {
        std::thread::sleep(timeout);
        let is_writing = IS_WRITING.lock().unwrap_or_else(PoisonError::into_inner);
        if !*is_writing {
            SavedFile::abandon_all();
            let seconds = timeout.as_secs_f64();
            Console::new(false).error(&anyhow::anyhow!(
                "stopped at the time limit of {seconds} s; raise it with --timeout"
            ));
            std::process::exit(2);
        }
    };
    // Where no thread is to be had, the library's own limit still holds.
    STARTED.call_once(|| _ = std::thread::Builder::new().spawn(watch));
}

/// The result has been found, and is not to be cut short.
pub(crate) fn lift() {
    *IS_WRITING.lock().unwrap_or_else(PoisonError::into_inner) = true;
}

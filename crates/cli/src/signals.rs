//! Removing a half-written file when the command is interrupted.

/// From now on, SIGINT and SIGTERM remove the temporary files before they end the process.
#[cfg(unix)]
pub(crate) fn guard_files() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use std::sync::{Once, mpsc};

    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        // The thread itself takes the signals over, so that they still end the process if it cannot start.
        let (is_ready, readiness) = mpsc::channel::<()>();
        let watch = move || {
            let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) else { return };
            drop(is_ready);
            for signal in signals.forever() {
                moore::format::SavedFile::abandon_all();
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        };
        _ = std::thread::Builder::new().spawn(watch);
        _ = readiness.recv();
    });
}

/// On other systems, an interrupted write leaves its temporary file.
#[cfg(not(unix))]
pub(crate) fn guard_files() {}

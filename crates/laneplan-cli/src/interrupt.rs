//! Removing the outputs that are not finished when the command is told to end.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Makes a new file, which an interruption removes for as long as it has this name.
pub(crate) fn create_unfinished(path: &Path) -> io::Result<File> {
    let mut unfinished = hold_off();
    if unfinished.is_empty() {
        watch()?;
    }
    let file = File::create_new(path)?;
    unfinished.push(path.into());
    Ok(file)
}

/// An interruption waits for as long as the result is kept.
pub(crate) fn hold_off() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
fn watch() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    std::thread::Builder::new().spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        let unfinished = hold_off();
        for path in unfinished.iter() {
            drop(std::fs::remove_file(path));
        }
        drop(signal_hook::low_level::emulate_default_handler(signal));
    })?;
    Ok(())
}

#[cfg(not(unix))]
fn watch() -> io::Result<()> {
    Ok(())
}

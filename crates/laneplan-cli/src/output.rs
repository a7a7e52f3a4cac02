//! Writing files. Nothing else in the command does.
//!
//! An output is written beside its place and moved there once all of a run's outputs are complete,
//! so a failure or an interruption leaves the old ones as they were.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::failure::{Failure, InFile};
use crate::interrupt;

/// Links that are followed to a file that does not exist yet.
const MOST_LINKS: usize = 40;

/// The files that a command has read or is writing, none of which an output may name.
#[derive(Clone, Default)]
pub(crate) struct Claims {
    pub inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

pub(crate) struct Output {
    /// As the user wrote it.
    pub name: PathBuf,
    pub file: BufWriter<Sink>,
    /// Where it is being written, and where it is to go. A pipe or a device is written directly.
    aside: Option<(TempPath, PathBuf)>,
}

/// A file, or a pipe whose reader may go away, as after `| head`. What is written after that is dropped.
pub(crate) struct Sink(File);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.write(bytes) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(bytes.len()),
            written => written,
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Claims {
    pub(crate) fn create(&mut self, name: &Path) -> Result<Output, Failure> {
        let existing = fs::metadata(name).ok();
        let is_file = existing.as_ref().is_none_or(fs::Metadata::is_file);
        if is_file && let Some(input) = self.inputs.iter().find(|input| is_same(name, input)) {
            let cause = format!("writing this would overwrite the input {}", input.display());
            return Err(cause).in_file(name);
        }
        if !is_file || is_stream(name) {
            return Output::direct(name);
        }
        let place = resolved(name).in_file(name)?;
        if self.outputs.iter().any(|other| *other == place || is_same(name, other)) {
            return Err("two outputs have this name").in_file(name);
        }
        self.outputs.push(place.clone());
        Output::aside(name, place, existing.as_ref().map(fs::Metadata::permissions))
    }

    pub(crate) fn create_if(&mut self, name: Option<&Path>) -> Result<Option<Output>, Failure> {
        name.map(|name| self.create(name)).transpose()
    }
}

impl Output {
    fn direct(name: &Path) -> Result<Self, Failure> {
        let file = File::options().append(true).open(name).in_file(name)?;
        Ok(Self { name: name.into(), file: BufWriter::new(Sink(file)), aside: None })
    }

    /// `permissions` are those of the file that it is to replace.
    fn aside(
        name: &Path,
        place: PathBuf,
        permissions: Option<fs::Permissions>,
    ) -> Result<Self, Failure> {
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err("the file is read-only").in_file(name);
        }
        let made = Builder::new()
            .prefix(".laneplan-")
            .make_in(place.parent().unwrap_or(&place), interrupt::create_unfinished);
        let (file, path) =
            made.map_err(|error| io::Error::from(error.kind())).in_file(name)?.into_parts();
        if let Some(permissions) = permissions {
            file.set_permissions(permissions).in_file(name)?;
        }
        Ok(Self { name: name.into(), file: BufWriter::new(Sink(file)), aside: Some((path, place)) })
    }

    pub(crate) fn with(mut self, text: &str) -> Result<Self, Failure> {
        self.file.write_all(text.as_bytes()).in_file(&self.name)?;
        Ok(self)
    }

    fn named(&self, cause: io::Error) -> io::Error {
        io::Error::new(cause.kind(), Failure::new(self.name.display(), cause))
    }
}

/// Its errors hold a [`Failure`] with its name.
impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|cause| self.named(cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(|cause| self.named(cause))
    }
}

/// Puts the outputs in their places, once every one of them is on the disk.
pub(crate) fn commit(outputs: impl IntoIterator<Item = Output>) -> Result<(), Failure> {
    let mut complete = Vec::new();
    for Output { name, mut file, aside } in outputs {
        file.flush().in_file(&name)?;
        if let Some(aside) = aside {
            file.get_ref().0.sync_all().in_file(&name)?;
            complete.push((name, aside));
        }
    }
    let _all_or_none = interrupt::hold_off();
    for (name, (path, place)) in complete {
        path.persist(place).in_file(&name)?;
    }
    Ok(())
}

fn is_same(one: &Path, other: &Path) -> bool {
    same_file::is_same_file(one, other).unwrap_or(false)
}

/// Standard output may be a file, which the shell has opened and which has to stay the same file.
fn is_stream(name: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|stream| name.starts_with(stream))
}

/// The file that `name` leads to, whether or not it exists. A link is written through, not replaced.
fn resolved(name: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(name)?;
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            let (folder, file) =
                path.parent().zip(path.file_name()).ok_or(io::ErrorKind::IsADirectory)?;
            return Ok(folder.canonicalize()?.join(file));
        };
        path = path.parent().unwrap_or(&path).join(target);
    }
    Err(io::Error::other("its links go round in a circle"))
}

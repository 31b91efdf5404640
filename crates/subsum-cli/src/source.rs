//! The input file, or standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::Instant;

pub struct Source {
    /// `None` is standard input.
    file: Option<File>,
    /// Known for a regular file.
    pub size: Option<u64>,
    deadline: Option<Instant>,
}

impl Source {
    pub fn open(path: Option<&Path>, deadline: Option<Instant>) -> io::Result<Self> {
        let file = match path {
            Some(path) => Some(File::open(path)?),
            None => standard_input(),
        };
        let metadata = file.as_ref().and_then(|file| file.metadata().ok());
        let size = metadata.filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        Ok(Self { file, size, deadline })
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(file) = &mut self.file else {
            return io::stdin().read(buffer);
        };
        if let (None, Some(deadline)) = (self.size, self.deadline) {
            wait_for_input(file, deadline)?;
        }
        file.read(buffer)
    }
}

/// Standard input as a file, which has a size and no buffer of its own.
#[cfg(unix)]
fn standard_input() -> Option<File> {
    use std::os::fd::AsFd;
    io::stdin().as_fd().try_clone_to_owned().ok().map(File::from)
}

/// Keeps a silent pipe from holding the command past its time limit.
#[cfg(unix)]
fn wait_for_input(file: &File, deadline: Instant) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, poll};
    let patience = deadline.saturating_duration_since(Instant::now()).try_into().ok();
    match poll(&mut [PollFd::new(file, PollFlags::IN)], patience.as_ref())? {
        0 => Err(io::ErrorKind::TimedOut.into()),
        _ => Ok(()),
    }
}

#[cfg(not(unix))]
fn standard_input() -> Option<File> {
    None
}

#[cfg(not(unix))]
fn wait_for_input(_: &File, _: Instant) -> io::Result<()> {
    Ok(())
}

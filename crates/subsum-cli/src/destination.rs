//! Files that a command writes. Each appears whole or not at all, and never replaces the input.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use subsum::Limit;

use crate::failure::{Failure, Result};
use crate::interrupt;

/// Refuses, before any work is done, paths that cannot be written or would lose the `input`.
/// No input path means standard input, which may be a file too.
pub fn check(paths: &[&Option<PathBuf>], input: Option<&Path>) -> Result<()> {
    let mut seen = Vec::new();
    for path in paths.iter().copied().flatten() {
        let resolved = resolve(path).map_err(|error| failure(path, error))?;
        let problem = if resolved.is_dir() {
            "it is a folder"
        } else if resolved.is_file()
            && is_same_file(&resolved, input.unwrap_or(Path::new("/dev/stdin")))
        {
            "it is the input, which is never overwritten"
        } else if seen.contains(&resolved) {
            "two options name it"
        } else {
            seen.push(resolved);
            continue;
        };
        return Err(failure(path, problem));
    }
    Ok(())
}

/// Lets `fill` write to a temporary file, which then takes the place of `path`.
pub fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let fill_file = |file: &File| {
        let mut writer = BufWriter::new(file);
        fill(&mut writer)?;
        Ok(writer.flush()?)
    };
    let outcome = match fs::metadata(path) {
        // A device, a pipe or the command's own output must not be replaced.
        Ok(existing) if !existing.is_file() || is_same_file(path, Path::new("/dev/stdout")) => {
            File::options()
                .append(true)
                .open(path)
                .map_err(Failure::from)
                .and_then(|file| fill_file(&file))
        }
        existing => interrupt::deferred(|| replace(path, existing.ok(), fill_file)),
    };
    outcome.map_err(|error| match error {
        Failure::Io(error) => failure(path, error),
        other => other,
    })
}

fn replace(
    path: &Path,
    old: Option<fs::Metadata>,
    fill: impl FnOnce(&File) -> Result<()>,
) -> Result<()> {
    let path = resolve(path)?;
    interrupt::survive_file_size_limit();
    let create = |path: &Path| File::create_new(path);
    let temporary = tempfile::Builder::new().prefix(".subsum-").make_in(folder(&path), create)?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    fill(temporary.as_file())?;
    temporary.as_file().sync_all()?;
    if interrupt::requested() {
        return Err(Limit::Cancelled.into());
    }
    temporary.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

/// The absolute path, with links followed, of a file that need not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
        .or_else(|_| Ok(folder(path).canonicalize()?.join(path.file_name().unwrap_or_default())))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    identity(a) == identity(b)
}

#[cfg(not(unix))]
fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().ok() == b.canonicalize().ok()
}

fn failure(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Invalid(format!("cannot write {}: {cause}", path.display()))
}

//! Reading files up to a limit, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

/// Reads at most one byte more than `limit`, so that the caller can tell that a file exceeds it.
pub fn read_bounded(reader: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The directory that a file at `path` is in.
pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a file under no name or a temporary one, and gives it its name only when it is complete.
pub fn write_whole(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A pipe or a device cannot be replaced.
        return File::options().write(true).open(path)?.write_all(contents);
    }
    // Write through a symbolic link, as a shell's `>` does.
    let path = if existing.is_some() { &fs::canonicalize(path)? } else { path };
    let directory = directory_of(path);
    let fill = |mut file: &File| {
        if let Some(existing) = &existing {
            // Some file systems have no permissions, which is no reason to lose the contents.
            let _ = file.set_permissions(existing.permissions());
        }
        file.write_all(contents)
    };
    let mut temporary = tempfile::Builder::new();
    temporary.prefix(".surely-");

    #[cfg(target_os = "linux")]
    if let Ok(file) = unnamed::create(directory) {
        fill(&file)?;
        if unnamed::link(&file, path).is_ok() {
            return Ok(());
        }
        if let Ok(linked) = temporary.make_in(directory, |name| unnamed::link(&file, name)) {
            return Ok(linked.persist(path)?);
        }
    }

    let file = temporary.make_in(directory, |name| File::create_new(name))?;
    fill(file.as_file())?;
    file.persist(path)?;
    Ok(())
}

/// A file with no name vanishes with the process, so no signal can leave a part of it behind.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub(super) fn create(directory: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        Ok(rustix::fs::open(directory, flags, Mode::from_raw_mode(0o666))?.into())
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

//! Writing results: a row is appended when it is done, and an earlier one is revised when a run goes on.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::fs::FlockOperation;
use serde::Serialize;
use surely_command::Failure;
use surely_formats::files;

use super::results::{Header, Reader, Row};
use super::{cannot, scratch};

/// What becomes of a row from an earlier run.
pub(super) enum Fate {
    Kept,
    Revised(Row),
    /// Its problem must be run again.
    Dropped,
}

/// A results file that this process alone appends to.
pub(super) struct Log {
    path: PathBuf,
    file: File,
    /// The file before it was revised. Its lock keeps out a run that opened it meanwhile.
    _replaced: Option<File>,
}

impl Log {
    /// Creates the file, or hands its rows to `earlier` and goes on behind them.
    pub(super) fn open(
        path: &Path,
        header: &Header,
        mut earlier: impl FnMut(Row) -> Result<Fate, Failure>,
    ) -> Result<Self, Failure> {
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(Failure::usage(format!("cannot keep results in {}: it is no plain file", path.display())));
        }
        let file = File::options().append(true).create(true).open(path).map_err(cannot("write", path))?;
        if !lock(&file) {
            return Err(Failure::usage(format!("another run is writing to {}", path.display())));
        }
        let mut reader = Reader::open(path)?;
        reader.require(&header.settings)?;
        let (mut kept, mut changes) = (0, BTreeMap::new());
        for place in 0.. {
            let Some(row) = reader.next_row()? else { break };
            match earlier(row)? {
                Fate::Kept => {}
                fate => drop(changes.insert(place, fate)),
            }
            kept = reader.bytes;
        }
        file.set_len(kept).map_err(cannot("write", path))?;
        let mut log = Self { path: path.to_owned(), file, _replaced: None };
        let has_other_tables = reader.header.is_some_and(|old| old.tables != header.tables);
        if kept == 0 {
            log.append(header)?;
        } else if has_other_tables || !changes.is_empty() {
            let revised = log.revised(header, &changes, kept).map_err(cannot("write", path))?;
            log._replaced = Some(std::mem::replace(&mut log.file, revised));
        }
        Ok(log)
    }

    /// Replaces the file, whole or not at all. A row that is kept stays as it is written.
    fn revised(&self, header: &Header, changes: &BTreeMap<usize, Fate>, length: u64) -> io::Result<File> {
        let path = self.path.canonicalize()?;
        let draft = tempfile::Builder::new().prefix(".").append(true).tempfile_in(files::directory_of(&path))?;
        draft.as_file().set_permissions(self.file.metadata()?.permissions())?;
        let mut out = BufWriter::new(draft.as_file());
        out.write_all(&line(header)?)?;
        for (place, old) in BufReader::new(File::open(&path)?.take(length)).lines().skip(1).enumerate() {
            match changes.get(&place) {
                None | Some(Fate::Kept) => writeln!(out, "{}", old?)?,
                Some(Fate::Revised(row)) => out.write_all(&line(row)?)?,
                Some(Fate::Dropped) => {}
            }
        }
        out.into_inner()?.sync_all()?;
        lock(draft.as_file());
        Ok(draft.persist(path)?)
    }

    pub(super) fn append(&mut self, value: &impl Serialize) -> Result<(), Failure> {
        let bytes = line(value).map_err(cannot("write", &self.path))?;
        scratch::unless_interrupted(|| self.file.write_all(&bytes)).map_err(cannot("write", &self.path))
    }
}

fn line(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut bytes = serde_json::to_vec(value)?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// Whether no other run holds `file`. The child that a killed run was just starting holds it for a moment.
fn lock(file: &File) -> bool {
    (0..20).any(|attempt| {
        std::thread::sleep(Duration::from_millis(10 * attempt));
        // Some cluster file systems have no locks at all, which is no reason to stop.
        rustix::fs::flock(file, FlockOperation::NonBlockingLockExclusive) != Err(rustix::io::Errno::WOULDBLOCK)
    })
}

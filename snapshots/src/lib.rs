//! What the snapshot tests in `tests/` share.
//!
//! After a deliberate change, `INSTA_UPDATE=always cargo test -p surely-snapshots` rewrites the snapshots in
//! `tests/snapshots/`. The files in `stored/` are never rewritten: users hold certificates like them.

use std::path::{Path, PathBuf};

/// The files with this extension in a directory of the repository, in order.
pub fn files(directory: &str, extension: &str) -> Vec<PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(directory).read_dir();
    let paths = entries.expect("the directory exists").map(|entry| entry.expect("it can be listed").path());
    let mut paths: Vec<PathBuf> = paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    assert!(!paths.is_empty(), "{directory} has no such file");
    paths.sort();
    paths
}

/// A file's name, which unlike its path is the same on every machine.
pub fn name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).expect("a file of the repository has a plain name")
}

//! The problems of a run: finding them, naming them, and dealing them out to shards.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use surely_command::{Failure, console};
use surely_formats::files;
use surely_formats::limits::MAX_FILE_BYTES;
use walkdir::WalkDir;

use super::cannot;

/// The files of a directory that count as problems. Their content still decides the format.
const EXTENSIONS: [&str; 7] = ["ari", "ptrs", "srs", "trs", "wst", "xml", "xtc"];

#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// The path below the directory that the user named, or the path of a file as the user wrote it.
    pub(super) name: String,
    /// Absolute, so that no program mistakes it for an option.
    pub(super) path: PathBuf,
}

impl Entry {
    pub(super) fn bytes(&self) -> Result<Vec<u8>, Failure> {
        let contents = File::open(&self.path).and_then(|file| files::read_bounded(file, MAX_FILE_BYTES));
        contents.map_err(cannot("read", &self.path))
    }
}

/// The problems under `paths`, sorted by name. What lies under `except` is the run's own output.
pub(super) fn find(paths: &[PathBuf], except: Option<&Path>) -> Result<Vec<Entry>, Failure> {
    let except = except.and_then(|path| path.canonicalize().ok());
    let mut seen = BTreeSet::new();
    let mut by_name: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
    for root in paths {
        let files = files_under(root)?;
        if files.is_empty() {
            let (root, endings) = (root.display(), EXTENSIONS.join(", ."));
            return Err(Failure::usage(format!("{root} holds no problem: no file there ends in .{endings}")));
        }
        for file in files {
            let real = file.canonicalize().map_err(cannot("read", &file))?;
            let is_output = file != *root && except.as_ref().is_some_and(|except| real.starts_with(except));
            if !is_output && (paths.len() == 1 || seen.insert(real)) {
                let below = file.strip_prefix(root).ok().filter(|_| file != *root);
                by_name.entry(name_of(below.unwrap_or(&file))).or_default().push(file);
            }
        }
    }
    let mut entries = Vec::with_capacity(by_name.len());
    for (name, files) in by_name {
        for file in &files {
            let name = if files.len() == 1 { name.clone() } else { name_of(file) };
            entries.push(Entry { name, path: std::path::absolute(file).map_err(cannot("find", file))? });
        }
    }
    entries.sort_by(|one, other| one.name.cmp(&other.name));
    match entries.windows(2).find(|pair| pair[0].name == pair[1].name) {
        Some(pair) => Err(Failure::usage(format!("two problems would both be named {:?}; rename one", pair[0].name))),
        None => Ok(entries),
    }
}

fn name_of(path: &Path) -> String {
    path.strip_prefix(".").unwrap_or(path).to_string_lossy().into_owned()
}

fn files_under(root: &Path) -> Result<Vec<PathBuf>, Failure> {
    let metadata = root.metadata().map_err(cannot("read", root))?;
    if metadata.is_file() {
        return Ok(vec![root.to_owned()]);
    }
    if !metadata.is_dir() {
        return Err(Failure::usage(format!("{} is neither a file nor a directory", root.display())));
    }
    let mut files = Vec::new();
    let walk = WalkDir::new(root).follow_links(true).into_iter();
    for entry in walk.filter_entry(|entry| entry.depth() == 0 || !entry.is_hidden()) {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) if error.depth() == 0 => return Err(cannot("read", root)(error)),
            Err(error) => {
                let path = error.path().unwrap_or(root);
                // An editor's lock file is a dead link, and hidden like any other.
                if !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
                    pass_over(path, error.io_error().map_or("it leads in a circle".to_owned(), ToString::to_string));
                }
                continue;
            }
        };
        let is_problem =
            |extension: &std::ffi::OsStr| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known));
        if entry.file_type().is_file() && entry.path().extension().is_some_and(is_problem) {
            match File::open(entry.path()) {
                Ok(_) => files.push(entry.into_path()),
                Err(error) => pass_over(entry.path(), error),
            }
        }
    }
    Ok(files)
}

fn pass_over(path: &Path, cause: impl fmt::Display) {
    console::warning(format!("passing over {:?}, which cannot be read: {cause}", path.display().to_string()));
}

/// The 64-bit FNV-1a hash, which notices a changed file and is the same in every release.
pub(super) fn digest(bytes: &[u8]) -> String {
    let step = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}

/// Every `count`-th problem in the order of names, starting with the `number`-th.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shard {
    pub(super) number: usize,
    pub(super) count: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { number: 1, count: 1 };

    pub(super) fn holds(self, index: usize) -> bool {
        index % self.count == self.number - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read =
            |(number, count): (&str, &str)| Some(Self { number: number.parse().ok()?, count: count.parse().ok()? });
        let shard = text.split_once('/').and_then(read).filter(|shard| (1..=shard.count).contains(&shard.number));
        shard.ok_or("write I/N, with I from 1 to N, such as 2/4")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}-of-{}", self.number, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_problem_is_in_exactly_one_shard() {
        for index in 0..10 {
            assert_eq!((1..=3).filter(|&number| Shard { number, count: 3 }.holds(index)).count(), 1);
        }
    }

    #[test]
    fn shards_count_from_one() {
        assert_eq!("4/4".parse(), Ok(Shard { number: 4, count: 4 }));
        for text in ["0/4", "5/4", "1/0", "1", "a/b"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }

    #[test]
    fn the_digest_is_fnv_1a() {
        assert_eq!(digest(b"a"), "af63dc4c8601ec8c");
    }
}

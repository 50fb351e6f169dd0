//! A table with a row of headings and problem names in its first column, as people, R and spreadsheets save it.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use surely_command::{Failure, console};
use surely_formats::limits::MAX_FILE_BYTES;
use surely_formats::{files, read};
use surely_kernel::Property;

use crate::cannot;
use crate::problems::{self, Entry};
use crate::results::TableUsed;
use crate::words::{self, Said};

pub(super) struct Line {
    number: u64,
    pub(super) cells: Vec<String>,
}

pub(super) struct Table {
    path: PathBuf,
    directory: PathBuf,
    digest: String,
    pub(super) headings: Vec<String>,
    /// By problem name.
    rows: HashMap<String, Vec<Line>>,
}

impl Table {
    pub(super) fn read(path: &Path) -> Result<Self, Failure> {
        let bytes = File::open(path).and_then(|file| files::read_bounded(file, MAX_FILE_BYTES));
        let bytes = bytes.map_err(cannot("read", path))?;
        let directory = files::directory_of(path).canonicalize().map_err(cannot("find", path))?;
        let digest = problems::digest(&bytes);
        let mut table = Self { path: path.to_owned(), directory, digest, headings: Vec::new(), rows: HashMap::new() };
        let mut lines = table.lines(&read::decode(&path.display().to_string(), &bytes)?.text)?;
        drop_row_numbers(&mut lines);
        let mut lines = lines.into_iter();
        table.headings = lines.next().map_or_else(Vec::new, |line| line.cells);
        let question = table.question_columns().map_or([None; 2], |(start, strategy)| [Some(start), strategy]);
        let mut seen = HashMap::new();
        for line in lines {
            let (number, found, wanted) = (line.number, line.cells.len(), table.headings.len());
            if found != wanted {
                return Err(table.fault(number, &format!("{found} fields under {wanted} headings")));
            }
            let name = line.cells[0].trim_start_matches("./").to_owned();
            let key = (name.clone(), question.map(|column| Some(line.cells[column?].clone())));
            if let Some(first) = seen.insert(key, number) {
                return Err(table.fault(number, &format!("{name:?} already has a row, on line {first}")));
            }
            table.rows.entry(name).or_default().push(line);
        }
        Ok(table)
    }

    /// The lines that are not empty. The headings show whether tabs, semicolons or commas separate the cells.
    fn lines(&self, text: &str) -> Result<Vec<Line>, Failure> {
        let headings = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
        let separator =
            [b'\t', b';', b','].into_iter().find(|sign| headings.as_bytes().contains(sign)).unwrap_or(b'\t');
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
        let mut lines = Vec::new();
        for record in builder.from_reader(text.as_bytes()).records() {
            let record = record.map_err(cannot("read", &self.path))?;
            let Some(position) = record.position() else { continue };
            // A record's position is that of the empty lines before it.
            let empty_lines =
                text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
            let number = position.line() + empty_lines as u64;
            let holds_a_row =
                |cell: &str| cell.split_once('\n').is_some_and(|(_, rest)| rest.as_bytes().contains(&separator));
            if record.iter().any(holds_a_row) {
                return Err(self.fault(number, "a quote that opens on this line takes in the next rows; close it"));
            }
            if record.iter().any(|cell| !cell.is_empty()) {
                lines.push(Line { number, cells: record.iter().map(str::to_owned).collect() });
            }
        }
        Ok(lines)
    }

    fn fault(&self, line: u64, cause: &str) -> Failure {
        Failure::usage(format!("{}:{line}: {cause}", self.path.display()))
    }

    /// What a results file remembers of the table. `prover` is absent for the known answers.
    pub(super) fn used_for(&self, prover: Option<&str>) -> TableUsed {
        let path = self.directory.join(self.path.file_name().unwrap_or_default()).to_string_lossy().into_owned();
        TableUsed { prover: prover.map(str::to_owned), path, digest: self.digest.clone() }
    }

    pub(super) fn column(&self, heading: &str) -> Option<usize> {
        let exact = self.headings.iter().position(|other| other == heading);
        exact.or_else(|| self.headings.iter().position(|other| other.eq_ignore_ascii_case(heading)))
    }

    /// The columns `start` and `strategy`, if each row is a question of its own. Then a problem may have several rows.
    pub(super) fn question_columns(&self) -> Option<(usize, Option<usize>)> {
        let is_about_all_terms = self.column("full").or(self.column("innermost")).is_some();
        Some((self.column("start").filter(|_| !is_about_all_terms)?, self.column("strategy")))
    }

    pub(super) fn lacks(&self, what: &str) -> Failure {
        self.fault(1, &format!("there is no column {what}; the headings are {:?}", self.headings))
    }

    /// Requires that `read` takes each cell of the column.
    pub(super) fn require<T>(
        &self,
        column: usize,
        read: impl Fn(&str) -> Result<T, &'static str>,
    ) -> Result<(), Failure> {
        let refusal =
            |line: &Line| Some((line.number, format!("{:?} {}", line.cells[column], read(&line.cells[column]).err()?)));
        self.rows
            .values()
            .flatten()
            .filter_map(refusal)
            .min()
            .map_or(Ok(()), |(number, cause)| Err(self.fault(number, &cause)))
    }

    /// Requires a row for some problem, as a table that fits none checks nothing.
    pub(super) fn require_some_of(&self, entries: &[Entry]) -> Result<(), Failure> {
        let absent: Vec<&Entry> = entries.iter().filter(|entry| !self.has(entry)).collect();
        let Some(Entry { name, .. }) = absent.first() else { return Ok(()) };
        if absent.len() == entries.len() {
            return Err(self.fault(1, &format!("no row names one of the problems, such as {name:?}")));
        }
        let (path, count) = (self.path.display(), absent.len());
        console::note(format!("warning: {path} has no row for {count} of the problems, such as {name:?}"));
        Ok(())
    }

    pub(super) fn has(&self, entry: &Entry) -> bool {
        !self.rows_of(entry).is_empty()
    }

    pub(super) fn cell(&self, entry: &Entry, column: usize) -> Option<&str> {
        Some(&self.rows_of(entry).first()?.cells[column])
    }

    /// The rows of the problem's path from the table's directory, or else of its name, or else of another end of
    /// its path. So a table also serves a subdirectory, and single files.
    pub(super) fn rows_of(&self, entry: &Entry) -> &[Line] {
        let real = entry.path.canonicalize().unwrap_or_default();
        let from_here = real.strip_prefix(&self.directory).ok().and_then(Path::to_str);
        let path = entry.path.to_string_lossy();
        let ends = path.match_indices('/').map(|(slash, _)| &path[slash + 1..]).filter(|end| end.contains('/'));
        from_here
            .into_iter()
            .chain([entry.name.as_str()])
            .chain(ends)
            .find_map(|name| self.rows.get(name))
            .map_or(&[], Vec::as_slice)
    }
}

/// R puts a number before each row, under an empty heading or under none.
fn drop_row_numbers(lines: &mut [Line]) {
    let [headings, rows @ ..] = lines else { return };
    if rows.is_empty() || !rows.iter().all(|row| row.cells[0].parse::<u64>().is_ok()) {
        return;
    }
    if headings.cells[0].is_empty() {
        headings.cells.remove(0);
    }
    rows.iter_mut().filter(|row| row.cells.len() == headings.cells.len() + 1).for_each(|row| drop(row.cells.remove(0)));
}

pub(super) fn is_missing(cell: &str) -> bool {
    ["", "NA", "N/A", "#N/A"].iter().any(|missing| cell.eq_ignore_ascii_case(missing))
}

/// Reads an answer word in any case.
pub(super) fn answer(cell: &str, property: Property) -> Result<Option<Said>, &'static str> {
    if is_missing(cell) {
        return Ok(None);
    }
    let said = words::read(&cell.to_ascii_uppercase().replace("NON-", "Non-"), property);
    said.map(Some).ok_or(if property.asks_for_bounds() {
        "is no pair of bounds"
    } else {
        "is no answer; write YES, NO or ?"
    })
}

/// Reads a time, with a decimal point or a decimal comma.
pub(super) fn time(cell: &str) -> Result<Option<f64>, &'static str> {
    if is_missing(cell) || matches!(cell, "-" | "?") {
        return Ok(None);
    }
    let may_be_thousands = |(whole, rest): (&str, &str)| rest.len() == 3 && whole.len() <= 3 && !whole.starts_with('0');
    if cell.split_once(',').is_some_and(may_be_thousands) {
        return Err("may have a decimal comma or a comma for thousands; write 1.2 or 1200");
    }
    let time = cell.replacen(',', ".", 1).parse::<f64>().ok().filter(|time| time.is_finite() && *time >= 0.0);
    time.map(Some).ok_or("is no time; write milliseconds, such as 1200.5")
}

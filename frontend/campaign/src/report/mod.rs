//! `surely report`, and the tables that `bench` and `compare` print.

mod corrections;
mod crashes;
mod outcome;
mod page;
mod plot;
mod second_checks;
mod spreadsheet;
mod summary;
mod tally;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};

use surely_command::{Failure, console};
use surely_formats::files;

pub(super) use self::summary::Summary;
use super::cannot;
use super::results::{Header, Reader, Row, TableUsed};

/// Merge the results of bench or compare into a table, report.csv and report.html
///
/// The page has a cactus plot and scatter plots, and uses no network. All results must have the same settings.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surely report run
  surely report shard1.jsonl shard2.jsonl --out merged")]
pub struct Report {
    /// Directories that hold results (*.jsonl), or results files
    #[arg(required = true, value_name = "DIR")]
    paths: Vec<PathBuf>,
    /// The directory for report.csv and report.html [default: that of the first results]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Report {
    pub fn run(self) -> Result<(), Failure> {
        let mut inputs = Vec::new();
        for path in &self.paths {
            let found = if path.is_dir() { results_in(path)? } else { vec![path.clone()] };
            if found.is_empty() {
                return Err(Failure::usage(format!(
                    "{} holds no results: no file there ends in .jsonl",
                    path.display()
                )));
            }
            inputs.extend(found);
        }
        let (header, mut rows) = merged(&inputs)?;
        corrections::apply(&header, &mut rows)?;
        if rows.len() < header.problems {
            console::note(format!("warning: only {} of the run's {} problems have a row", rows.len(), header.problems));
        }
        let mut summary = Summary::new(&header.settings);
        rows.iter().for_each(|row| summary.add(row));

        let directory = self.out.as_deref().unwrap_or_else(|| files::directory_of(&inputs[0]));
        std::fs::create_dir_all(directory).map_err(cannot("create", directory))?;
        let (table, page) = (directory.join("report.csv"), directory.join("report.html"));
        let is_input =
            |output: &&PathBuf| inputs.iter().any(|input| same_file::is_same_file(input, output).unwrap_or(false));
        if let Some(output) = [&table, &page].into_iter().find(is_input) {
            return Err(Failure::usage(format!("cannot write {}: it is an input file", output.display())));
        }
        let contents = spreadsheet::csv(&rows).map_err(cannot("write", &table))?;
        files::write_whole(&table, &contents).map_err(cannot("write", &table))?;
        files::write_whole(&page, page::html(&summary, &rows).as_bytes()).map_err(cannot("write", &page))?;
        console::note(format!("wrote {} and {}", table.display(), page.display()));
        console::print(&summary.text())
    }
}

pub(super) fn results_in(directory: &Path) -> Result<Vec<PathBuf>, Failure> {
    let listing = std::fs::read_dir(directory).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = listing.map_err(cannot("read", directory))?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "jsonl") && path.is_file());
    paths.sort();
    Ok(paths)
}

/// The rows in the order of problem names. Of two rows for one problem, the first counts.
fn merged(inputs: &[PathBuf]) -> Result<(Header, Vec<Row>), Failure> {
    let mut header: Option<Header> = None;
    let mut rows: BTreeMap<String, Row> = BTreeMap::new();
    for input in inputs {
        let mut reader = Reader::open(input)?;
        let Some(own) = reader.header.clone() else { continue };
        let first = header.get_or_insert_with(|| own.clone());
        first.problems = first.problems.max(own.problems);
        let is_new = |table: &TableUsed| !first.tables.contains(table);
        let tables: Vec<TableUsed> = own.tables.into_iter().filter(is_new).collect();
        first.tables.extend(tables);
        reader.require(&first.settings)?;
        while let Some(row) = reader.next_row()? {
            match rows.entry(row.problem.clone()) {
                Entry::Vacant(place) => drop(place.insert(row)),
                Entry::Occupied(earlier) if earlier.get().digest != row.digest => {
                    return Err(reader.fault(format!("an earlier row is of another file named {:?}", row.problem)));
                }
                Entry::Occupied(_) => {}
            }
        }
    }
    Ok((header.ok_or_else(|| Failure::usage("the results are empty"))?, rows.into_values().collect()))
}

/// `text` without the characters that would move a terminal's cursor or reverse the line.
pub(super) fn printable(text: &str) -> String {
    let is_hidden =
        |letter: char| letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|letter| if is_hidden(letter) { letter.escape_default().collect() } else { letter.to_string() })
        .collect()
}

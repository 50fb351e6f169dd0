//! Answers from outside: the words that provers print, tables of answers, and headers in problem files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use surely_command::Failure;
use surely_kernel::{Property, StartTerms, Statement, Strategy};

use super::cannot;
use super::problems::Entry;
use super::results::Reply;

/// Whether a system terminates almost surely from all start terms, as far as that is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Known {
    pub full: Option<bool>,
    pub innermost: Option<bool>,
}

impl Known {
    pub(super) fn exactly(full: bool, innermost: bool) -> Self {
        Self { full: Some(full), innermost: Some(innermost) }
    }

    pub(super) fn only(strategy: Strategy, answer: Option<bool>) -> Self {
        match strategy {
            Strategy::Innermost => Self { full: None, innermost: answer },
            _ => Self { full: answer, innermost: None },
        }
    }

    /// The answer for one strategy. Innermost steps are full steps, so a YES carries down and a NO up.
    pub fn under(self, strategy: Strategy) -> Option<bool> {
        match strategy {
            Strategy::Innermost => self.innermost.or(self.full.filter(|&yes| yes)),
            _ => self.full.or(self.innermost.filter(|&yes| !yes)),
        }
    }

    /// What the answers to one question imply for another about the same system.
    pub(super) fn carried(self, from: &Statement, to: &Statement) -> Self {
        let implies = |one: &Statement, other: &Statement| {
            (one.property == other.property || one.property == Property::Termination || one.system.is_sure())
                && (one.start == other.start || one.start == StartTerms::All)
        };
        let carries = |&yes: &bool| if yes { implies(from, to) } else { implies(to, from) };
        Self { full: self.full.filter(carries), innermost: self.innermost.filter(carries) }
    }

    /// What both say, unless they contradict each other or themselves.
    pub(super) fn and(self, other: Self) -> Option<Self> {
        let both = |one: Option<bool>, other: Option<bool>| match (one, other) {
            (Some(one), Some(other)) if one != other => None,
            _ => Some(one.or(other)),
        };
        let known = Self { full: both(self.full, other.full)?, innermost: both(self.innermost, other.innermost)? };
        (known != Self::exactly(true, false)).then_some(known)
    }

    /// Reads the lines `; full: YES` and `; innermost: NO` among the comments that open a file.
    pub(super) fn in_header(bytes: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(bytes);
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).filter(|line| !line.is_empty());
        let mut known = None;
        for (key, value) in lines.map_while(|line| line.strip_prefix(';')).filter_map(|line| line.split_once(':')) {
            match (key.trim(), expectation(value)) {
                ("full", Some(answer)) => known.get_or_insert(Self::default()).full = answer,
                ("innermost", Some(answer)) => known.get_or_insert(Self::default()).innermost = answer,
                _ => {}
            }
        }
        known
    }
}

/// Reads a known answer, which may be that none is known.
fn expectation(word: &str) -> Option<Option<bool>> {
    reply(word).map(Reply::claim)
}

/// Reads the answer words of the Termination Competition, past and present.
pub(super) fn reply(line: &str) -> Option<Reply> {
    let word: String = line.split_whitespace().collect();
    let word = word.trim_start_matches('\u{feff}');
    let implies_ast = |word| matches!(word, "AST" | "PAST" | "SAST");
    let bounds = word.strip_prefix("WORST_CASE(").and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    match (word, bounds) {
        (_, Some(("Non-AST", upper))) => (!implies_ast(upper)).then_some(Reply::No),
        (_, Some((_, upper))) => Some(if implies_ast(upper) { Reply::Yes } else { Reply::Maybe }),
        ("YES", _) => Some(Reply::Yes),
        ("NO", _) => Some(Reply::No),
        ("MAYBE" | "?" | "-", _) => Some(Reply::Maybe),
        ("TIMEOUT" | "KILLED", _) => Some(Reply::Timeout),
        _ => implies_ast(word).then_some(Reply::Yes),
    }
}

/// A file of tab-separated values with a row of headings, and problem names in its first column.
pub(super) struct Table {
    path: PathBuf,
    directory: PathBuf,
    headings: Vec<String>,
    /// By problem name: the line number and the line.
    rows: HashMap<String, (usize, String)>,
}

impl Table {
    pub(super) fn read(path: &Path) -> Result<Self, Failure> {
        let text = std::fs::read_to_string(path).map_err(cannot("read", path))?;
        let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
        let headings = lines.next().map_or("", |(_, line)| line).split('\t').map(|word| word.trim().to_owned());
        let directory = surely_formats::files::directory_of(path).canonicalize().map_err(cannot("find", path))?;
        let mut table = Self { path: path.to_owned(), directory, headings: headings.collect(), rows: HashMap::new() };
        for (number, line) in lines {
            let (found, wanted) = (line.split('\t').count(), table.headings.len());
            if found != wanted {
                return Err(table.fault(number, &format!("{found} tab-separated fields under {wanted} headings")));
            }
            let name = line.split('\t').next().unwrap_or_default().trim_start_matches("./");
            if let Some((first, _)) = table.rows.insert(name.to_owned(), (number, line.to_owned())) {
                return Err(table.fault(number, &format!("{name:?} already has a row, on line {first}")));
            }
        }
        Ok(table)
    }

    fn fault(&self, line: usize, cause: &str) -> Failure {
        Failure::usage(format!("{}:{line}: {cause}", self.path.display()))
    }

    pub(super) fn column(&self, heading: &str) -> Option<usize> {
        self.headings.iter().position(|other| other == heading)
    }

    pub(super) fn lacks(&self, what: &str) -> Failure {
        self.fault(1, &format!("there is no column {what}; the headings are {:?}", self.headings))
    }

    /// Requires an answer word in each row of `column`.
    pub(super) fn require_answers(&self, column: usize) -> Result<(), Failure> {
        let cells =
            self.rows.values().map(|(number, line)| (*number, line.split('\t').nth(column).unwrap_or_default()));
        match cells.filter(|(_, cell)| !cell.trim().is_empty() && reply(cell).is_none()).min() {
            Some((number, cell)) => Err(self.fault(number, &format!("{cell:?} is no answer; write YES, NO or ?"))),
            None => Ok(()),
        }
    }

    /// Requires a row for some problem, as a table that fits none checks nothing.
    pub(super) fn require_some_of(&self, entries: &[Entry]) -> Result<(), Failure> {
        match entries.iter().filter(|entry| self.line(entry).is_none()).collect::<Vec<_>>().as_slice() {
            [] => {}
            [first, rest @ ..] if rest.len() + 1 == entries.len() => {
                return Err(self.fault(1, &format!("no row names one of the problems, such as {:?}", first.name)));
            }
            absent => {
                let (path, count, first) = (self.path.display(), absent.len(), &absent[0].name);
                surely_command::console::note(format!(
                    "warning: {path} has no row for {count} of the problems, such as {first:?}"
                ));
            }
        }
        Ok(())
    }

    pub(super) fn cell(&self, entry: &Entry, column: usize) -> Option<&str> {
        self.line(entry)?.split('\t').nth(column)
    }

    /// The row of the problem's path from the table's directory, or else of its name, or else of another end of
    /// its path. So a table also serves a subdirectory, and single files.
    fn line(&self, entry: &Entry) -> Option<&str> {
        let real = entry.path.canonicalize().unwrap_or_default();
        let from_here = real.strip_prefix(&self.directory).ok().and_then(Path::to_str);
        let path = entry.path.to_string_lossy();
        let ends = path.match_indices('/').map(|(slash, _)| &path[slash + 1..]).filter(|end| end.contains('/'));
        let mut names = from_here.into_iter().chain([entry.name.as_str()]).chain(ends);
        names.find_map(|name| self.rows.get(name)).map(|(_, line)| line.as_str())
    }
}

/// A table with the known answers in the columns `full` and `innermost`.
pub(super) struct Expected {
    table: Table,
    full: Option<usize>,
    innermost: Option<usize>,
}

impl Expected {
    pub(super) fn read(path: &Path, entries: &[Entry]) -> Result<Self, Failure> {
        let table = Table::read(path)?;
        let (full, innermost) = (table.column("full"), table.column("innermost"));
        if full.or(innermost).is_none() {
            return Err(table.lacks("`full` or `innermost`"));
        }
        full.into_iter().chain(innermost).try_for_each(|column| table.require_answers(column))?;
        table.require_some_of(entries)?;
        Ok(Self { table, full, innermost })
    }

    pub(super) fn of(&self, entry: &Entry) -> Option<Known> {
        let line = self.table.line(entry)?;
        let answer = |column: Option<usize>| expectation(line.split('\t').nth(column?)?)?;
        Some(Known { full: answer(self.full), innermost: answer(self.innermost) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_competitions_words_are_read() {
        for word in ["YES", "AST", "SAST\r", "WORST_CASE(?,AST)", "WORST_CASE(Non-SAST, AST)", "WORST_CASE(?,SAST)"] {
            assert_eq!(reply(word), Some(Reply::Yes), "{word}");
        }
        for word in ["NO", "WORST_CASE(Non-AST,?)"] {
            assert_eq!(reply(word), Some(Reply::No), "{word}");
        }
        for word in ["MAYBE", "WORST_CASE(Non-SAST,?)", "WORST_CASE(?,?)"] {
            assert_eq!(reply(word), Some(Reply::Maybe), "{word}");
        }
        for word in ["", "NOT SURE", "YES?", "yes", "WORST_CASE(Non-AST,AST)"] {
            assert_eq!(reply(word), None, "{word}");
        }
    }

    #[test]
    fn a_yes_carries_down_and_a_no_up() {
        let carried = |from, answer, to| Known::only(from, Some(answer)).under(to);
        assert_eq!(carried(Strategy::Full, true, Strategy::Innermost), Some(true));
        assert_eq!(carried(Strategy::Full, false, Strategy::Innermost), None);
        assert_eq!(carried(Strategy::Innermost, false, Strategy::Full), Some(false));
        assert_eq!(carried(Strategy::Innermost, true, Strategy::Full), None);
    }

    #[test]
    fn only_the_opening_comments_are_a_header() {
        let known = Known::in_header(b"; why: none\n; full: NO\r\n(format TRS)\n; innermost: NO\n");
        assert_eq!(known, Some(Known { full: Some(false), innermost: None }));
        assert_eq!(Known::in_header(b"; full: of text\n"), None);
    }

    #[test]
    fn contradictions_are_noticed() {
        let full = |answer| Known::only(Strategy::Full, Some(answer));
        assert_eq!(full(true).and(full(false)), None);
        assert_eq!(full(true).and(Known::only(Strategy::Innermost, Some(false))), None);
        assert_eq!(full(false).and(Known::default()), Some(full(false)));
    }
}

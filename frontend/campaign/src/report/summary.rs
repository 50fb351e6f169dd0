//! Counts and quantiles of a run, gathered row by row, and the problems that deserve a look.

use std::collections::BTreeMap;

use surely_command::Failure;
use surely_kernel::{Bounds, Property};

use super::crashes::Crashes;
use super::outcome::Outcome;
use super::printable;
use super::second_checks::SecondChecks;
use super::tally::Tally;
use crate::results::{Confirmation, OURS, Reply, Row, Run, Settings};
use crate::words::Said;

/// How many lines of one list are kept. The results have the rest.
const LISTED: usize = 100;

pub(crate) struct Summary {
    settings: Settings,
    problems: usize,
    /// By the prover's place in the settings, ours first, and by answer.
    samples: BTreeMap<(usize, Reply), Samples>,
    outcomes: BTreeMap<(usize, Outcome), usize>,
    /// How many problems are known to have each answer.
    known: BTreeMap<Reply, usize>,
    lists: BTreeMap<Topic, List>,
    crashes: Crashes,
    second_checks: SecondChecks,
    /// Our own bounds.
    bounds: Tally,
    has_verdicts: bool,
}

#[derive(Default)]
struct Samples {
    count: usize,
    wall_ms: Vec<f64>,
    cpu_ms: Vec<f64>,
    memory_mb: Vec<f64>,
    check_ms: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    Wrong,
    Failed,
    Refuted,
    Conflict,
    Crash,
    Unchecked,
    Missed,
    Settled,
}

impl Topic {
    fn title(self) -> &'static str {
        match self {
            Self::Wrong => "WRONG answers",
            Self::Failed => "Failures of surely",
            Self::Refuted => "Refuted answers",
            Self::Conflict => "Conflicts between other provers",
            Self::Crash => "Crashes",
            Self::Unchecked => "Answers that the second checker could not check",
            Self::Missed => "Known answers missed",
            Self::Settled => "Answers newly settled",
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct List {
    pub(super) count: usize,
    /// How many of them no line covers.
    pub(super) omitted: usize,
    /// The first lines in the order of problem names, whatever the order of the rows.
    pub(super) lines: Vec<String>,
}

/// A table whose first row holds the headings, and whose first `labels` columns hold no numbers.
pub(super) struct Sheet {
    pub(super) labels: usize,
    pub(super) rows: Vec<Vec<String>>,
}

impl Summary {
    pub(crate) fn new(settings: &Settings) -> Self {
        let (samples, outcomes, known, lists, crashes, second_checks, bounds, has_verdicts) = Default::default();
        Self {
            settings: settings.clone(),
            problems: 0,
            samples,
            outcomes,
            known,
            lists,
            crashes,
            second_checks,
            bounds,
            has_verdicts,
        }
    }

    pub(super) fn provers(&self) -> Vec<&str> {
        std::iter::once(OURS).chain(self.settings.provers.iter().map(|prover| prover.name.as_str())).collect()
    }

    fn place(&self, prover: &str) -> Option<usize> {
        self.provers().iter().position(|&name| name == prover)
    }

    pub(crate) fn add(&mut self, row: &Row) {
        self.problems += 1;
        self.has_verdicts |= !row.property.is_some_and(Property::asks_for_bounds);
        row.our_answer().bounds.iter().for_each(|bounds| self.bounds.add(bounds));
        if let Some(known) = row.known {
            *self.known.entry(known).or_default() += 1;
        }
        for run in &row.runs {
            let Some(place) = self.place(&run.prover) else { continue };
            let samples = self.samples.entry((place, run.answer)).or_default();
            samples.count += 1;
            samples.wall_ms.extend(run.wall_ms);
            samples.cpu_ms.extend(run.cpu_ms);
            samples.memory_mb.extend(run.memory_kib.map(|kib| kib as f64 * 1024.0 / 1e6));
            samples.check_ms.extend(run.check_ms);
            let outcome = Outcome::of(row, run);
            if let Some(outcome) = outcome {
                *self.outcomes.entry((place, outcome)).or_default() += 1;
            }
            if let Some((topic, remark)) = remark(row, run, outcome) {
                self.list(topic, row, run, &remark);
            }
            if let Some(check) = &run.second_check {
                self.second_checks.add(check);
                if check.outcome == Confirmation::Unchecked {
                    self.list(Topic::Unchecked, row, run, run.detail.as_deref().unwrap_or_default());
                }
            }
        }
    }

    fn list(&mut self, topic: Topic, row: &Row, run: &Run, remark: &str) {
        let list = self.lists.entry(topic).or_default();
        list.count += 1;
        if topic == Topic::Crash {
            self.crashes.add(&run.prover, &row.problem, remark);
        } else {
            let line = format!("{}: {remark}", row.problem);
            list.lines.insert(list.lines.partition_point(|other| *other < line), line);
            list.lines.truncate(LISTED);
            list.omitted = list.count - list.lines.len();
        }
    }

    pub(crate) fn count(&self, prover: &str, answers: &[Reply]) -> usize {
        let samples = |&answer| self.samples.get(&(self.place(prover)?, answer));
        answers.iter().filter_map(samples).map(|samples| samples.count).sum()
    }

    fn listed(&self, topic: Topic) -> usize {
        self.lists.get(&topic).map_or(0, |list| list.count)
    }

    pub(crate) fn wrong(&self) -> usize {
        self.listed(Topic::Wrong)
    }

    pub(crate) fn refuted(&self) -> usize {
        self.listed(Topic::Refuted)
    }

    pub(crate) fn require_all_read(&self) -> Result<(), Failure> {
        match self.count(OURS, &[Reply::Unreadable]) {
            0 => Ok(()),
            count => Err(Failure::usage(format!("{count} of the problems cannot be read"))),
        }
    }

    pub(super) fn heading(&self) -> String {
        format!("{} problem{}, {}", self.problems, if self.problems == 1 { "" } else { "s" }, self.settings)
    }

    pub(super) fn lists(&self) -> impl Iterator<Item = (&'static str, List)> {
        self.lists.iter().map(|(&topic, list)| {
            (topic.title(), if topic == Topic::Crash { self.crash_list(list.count) } else { list.clone() })
        })
    }

    fn crash_list(&self, count: usize) -> List {
        let (counts, lines): (Vec<usize>, _) = self.crashes.lines().into_iter().take(LISTED).unzip();
        List { count, omitted: count - counts.iter().sum::<usize>(), lines }
    }

    /// The sentences below the lists.
    pub(super) fn notes(&self) -> Vec<String> {
        let second_checks = self.settings.checker.is_some().then(|| self.second_checks.line());
        self.bounds.lines().into_iter().chain(second_checks).chain(self.hints()).collect()
    }

    /// One for each prover that has crashed on most problems.
    fn hints(&self) -> Vec<String> {
        let hint = |prover: &str| {
            let (failed, all) = (self.count(prover, &[Reply::Crash]), self.problems);
            (failed > 1 && 2 * failed > all).then(|| {
                format!(
                    "Hint: {prover} gave no answer on {failed} of {all} problems. Most likely its command is wrong, or it \
                     cannot read the files. Run it by hand on one, and try {{ari}}, {{wst}} or {{aprove}} for its file."
                )
            })
        };
        self.provers().into_iter().skip(1).filter_map(hint).collect()
    }

    pub(super) fn sheets(&self) -> Vec<Sheet> {
        let outcomes = (!self.settings.provers.is_empty()).then(|| self.outcome_sheet());
        std::iter::once(self.answer_sheet()).chain(outcomes).collect()
    }

    fn answer_sheet(&self) -> Sheet {
        let headings =
            ["prover", "answer", "count", "known", "median ms", "90% ms", "median CPU ms", "median MB", "max check ms"];
        let mut rows = vec![headings.map(str::to_owned).to_vec()];
        let (provers, none) = (self.provers(), Samples::default());
        let always: &[Reply] = match self.has_verdicts || self.problems == 0 {
            true => &[Reply::Yes, Reply::No, Reply::Maybe],
            false => &[Reply::Bounds, Reply::Maybe],
        };
        let mut all: BTreeMap<_, _> = always.iter().map(|&answer| ((0, answer), &none)).collect();
        all.extend(self.samples.iter().map(|(key, samples)| (*key, samples)));
        for ((place, answer), samples) in all {
            let known = (place == 0 && answer.is_answer()).then(|| self.known.get(&answer).copied().unwrap_or(0));
            rows.push(vec![
                provers[place].to_owned(),
                answer.to_string(),
                samples.count.to_string(),
                known.map_or("-".to_owned(), |known| known.to_string()),
                quantile(&samples.wall_ms, 50),
                quantile(&samples.wall_ms, 90),
                quantile(&samples.cpu_ms, 50),
                quantile(&samples.memory_mb, 50),
                quantile(&samples.check_ms, 100),
            ]);
        }
        if self.known.is_empty() {
            rows.iter_mut().for_each(|row| drop(row.remove(3)));
        }
        Sheet { labels: 2, rows }
    }

    fn outcome_sheet(&self) -> Sheet {
        let row = |label: &str, cell: &dyn Fn(Outcome) -> String| {
            std::iter::once(label.to_owned()).chain(Outcome::ALL.map(cell)).collect()
        };
        let mut rows = vec![row("prover", &|outcome| outcome.to_string())];
        for (place, name) in self.provers().into_iter().enumerate().skip(1) {
            rows.push(row(name, &|outcome| self.outcomes.get(&(place, outcome)).unwrap_or(&0).to_string()));
        }
        Sheet { labels: 1, rows }
    }

    pub(crate) fn text(&self) -> String {
        let mut text = printable(&self.heading()) + "\n";
        for sheet in self.sheets() {
            text += &format!("\n{}", sheet.text());
        }
        for (title, list) in self.lists() {
            text += &format!("\n{title}: {}\n", list.count);
            text.extend(list.lines.iter().map(|line| format!("  {}\n", printable(line))));
            if list.omitted > 0 {
                text += &format!("  and {} more\n", list.omitted);
            }
        }
        text.extend(self.notes().iter().map(|note| format!("\n{}\n", printable(note))));
        if !self.known.is_empty() {
            let [wrong, missed, settled] =
                [Topic::Wrong, Topic::Missed, Topic::Settled].map(|topic| self.listed(topic));
            text += &format!("\n{wrong} wrong, {missed} missed, {settled} newly settled\n");
        }
        text
    }
}

fn remark(row: &Row, run: &Run, outcome: Option<Outcome>) -> Option<(Topic, String)> {
    let (prover, answer, detail) = (&run.prover, run.said(), run.detail.as_deref().unwrap_or_default());
    Some(match (outcome, row.known()) {
        (Some(Outcome::Refuted), _) => {
            let finding = run.finding.as_ref().map_or_else(String::new, |name| format!("; findings/{name}"));
            let words = run.wrong_runtime.clone().unwrap_or_else(|| answer.to_string());
            (Topic::Refuted, format!("{prover} says {words}{finding}"))
        }
        (Some(Outcome::Conflict), _) => (Topic::Conflict, format!("{prover} says {answer}")),
        (Some(Outcome::Crash), _) => (Topic::Crash, detail.to_owned()),
        (Some(_), _) => return None,
        (None, _) if !run.answer.is_answer() && run.answer != Reply::Maybe => {
            (Topic::Failed, format!("{answer}: {detail}"))
        }
        (None, Some(known)) if known.contradicts(&answer) => (Topic::Wrong, format!("{answer}, but {known} is known")),
        (None, Some(known)) if has_a_probability(&known) && has_a_probability(&answer) => return None,
        (None, Some(known)) if !answer.implies(&known) && answer.bounds.is_some() => {
            (Topic::Missed, format!("{answer}, but {known} is known"))
        }
        (None, Some(known)) if !answer.implies(&known) => (Topic::Missed, known.to_string()),
        (None, Some(known)) if !known.implies(&answer) => (Topic::Settled, answer.to_string()),
        (None, _) => return None,
    })
}

/// An interval is seldom as narrow as a known value, so the tally of widths says more than a list would.
fn has_a_probability(said: &Said) -> bool {
    matches!(said.bounds, Some(Bounds::Probability { .. }))
}

/// The least value that `percent` of the values do not exceed.
pub(super) fn quantile(values: &[f64], percent: usize) -> String {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let rank = (values.len() * percent).div_ceil(100).checked_sub(1);
    rank.map_or("-".to_owned(), |rank| format!("{:.1}", sorted[rank]))
}

impl Sheet {
    fn text(&self) -> String {
        let rows: Vec<Vec<String>> =
            self.rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let cell = |(column, cell): (usize, &String)| match width(column) {
            width if column < self.labels => format!("{cell:<width$}"),
            width => format!("{cell:>width$}"),
        };
        rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ") + "\n").collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_go_by_nearest_rank() {
        let values: Vec<f64> = (1..=10).rev().map(f64::from).collect();
        assert_eq!([50, 90, 100].map(|percent| quantile(&values, percent)), ["5.0", "9.0", "10.0"]);
        assert_eq!(quantile(&[], 50), "-");
    }
}

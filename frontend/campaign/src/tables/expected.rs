//! A table with the known answers. The heading of a column says what it is about.

use std::path::Path;

use clap::ValueEnum;
use surely_command::{Failure, StrategyArg};
use surely_kernel::Property;

use super::table::{self, Line, Table};
use crate::answers::Known;
use crate::labels::{Label, Topic};
use crate::problems::Entry;
use crate::results::TableUsed;

pub(crate) struct Expected {
    table: Table,
    topics: Vec<(usize, Topic)>,
}

/// A row of a table with the column `start`.
pub(crate) struct StartRow {
    pub(crate) term: String,
    pub(crate) strategy: Option<StrategyArg>,
    pub(crate) labels: Vec<Label>,
}

impl Expected {
    /// A run about termination needs the column `full` or `innermost`, and passes over other columns that it cannot read.
    pub(crate) fn read(path: &Path, entries: &[Entry], is_about_termination: bool) -> Result<Self, Failure> {
        let table = Table::read(path)?;
        let questions = table.question_columns();
        let verdicts: Vec<usize> = ["full", "innermost"].into_iter().filter_map(|name| table.column(name)).collect();
        let topic = |(column, heading): (usize, &String)| Some((column, Topic::named(heading, None)?));
        let mut topics: Vec<(usize, Topic)> = table.headings.iter().enumerate().skip(1).filter_map(topic).collect();
        if is_about_termination && questions.is_none() {
            if verdicts.is_empty() {
                return Err(table.lacks("`full` or `innermost`"));
            }
            topics
                .retain(|&(column, topic)| verdicts.contains(&column) || require_labels(&table, column, topic).is_ok());
        }
        if topics.is_empty() {
            return Err(table.lacks("of known answers, such as `full`, `innermost_runtime`, `upper` or `probability`"));
        }
        topics.iter().try_for_each(|&(column, topic)| require_labels(&table, column, topic))?;
        if let Some((_, Some(column))) = questions {
            table.require(column, strategy)?;
        }
        table.require_some_of(entries)?;
        Ok(Self { table, topics })
    }

    pub(crate) fn used(&self) -> TableUsed {
        self.table.used_for(None)
    }

    /// The columns `full` and `innermost`.
    pub(crate) fn of(&self, entry: &Entry) -> Option<Known> {
        let cell = |heading| self.table.cell(entry, self.table.column(heading)?);
        let answer = |heading| table::answer(cell(heading)?, Property::Ast).ok()??.reply.claim();
        self.table.has(entry).then(|| Known { full: answer("full"), innermost: answer("innermost") })
    }

    pub(crate) fn labels(&self, entry: &Entry) -> Vec<Label> {
        self.table.rows_of(entry).first().map_or_else(Vec::new, |line| self.labels_in(line))
    }

    /// The questions about the problem, if the table has the column `start`.
    pub(crate) fn starts(&self, entry: &Entry) -> Option<Vec<StartRow>> {
        let (start, own_strategy) = self.table.question_columns()?;
        let row = |line: &Line| StartRow {
            term: line.cells[start].clone(),
            strategy: own_strategy.and_then(|column| strategy(&line.cells[column]).ok()),
            labels: self.labels_in(line),
        };
        Some(self.table.rows_of(entry).iter().map(row).collect())
    }

    fn labels_in(&self, line: &Line) -> Vec<Label> {
        self.topics.iter().filter_map(|&(column, topic)| label(topic, &line.cells[column]).ok()).collect()
    }
}

fn require_labels(table: &Table, column: usize, topic: Topic) -> Result<(), Failure> {
    table.require(column, |cell| label(topic, cell))
}

fn label(topic: Topic, cell: &str) -> Result<Label, &'static str> {
    topic.label(if table::is_missing(cell) { "?" } else { cell })
}

fn strategy(cell: &str) -> Result<StrategyArg, &'static str> {
    StrategyArg::from_str(cell, true).map_err(|_| "is no strategy; write full or innermost")
}

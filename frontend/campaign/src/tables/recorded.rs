//! A column of answers that a prover gave elsewhere.

use std::path::Path;

use surely_command::Failure;
use surely_kernel::{Property, Strategy};

use super::table::{self, Table};
use crate::answers::Known;
use crate::problems::Entry;
use crate::results::{Participant, Reply, Run, TableUsed};
use crate::strategy_name;
use crate::words::Said;

pub(crate) struct Recorded {
    pub(crate) name: String,
    pub(crate) source: String,
    table: Table,
    column: usize,
    /// The column `COLUMN_ms`.
    times: Option<usize>,
    /// The strategy that the column's heading names.
    strategy: Option<Strategy>,
}

impl Recorded {
    pub(crate) fn read(
        Participant { name, source }: &Participant,
        entries: &[Entry],
        property: Property,
    ) -> Result<Self, Failure> {
        let malformed = || Failure::usage(format!("write --recorded {name}=FILE.tsv:COLUMN"));
        let (path, heading) = source.rsplit_once(':').ok_or_else(malformed)?;
        let table = Table::read(Path::new(path))?;
        let column = table.column(heading).ok_or_else(|| table.lacks(&format!("{heading:?}")))?;
        table.require(column, |cell| table::answer(cell, property))?;
        table.require_some_of(entries)?;
        let last_word = heading.rsplit(['_', '-', ' ', '.']).next().unwrap_or_default();
        let is_named = |&strategy: &Strategy| last_word.eq_ignore_ascii_case(strategy_name(strategy));
        let strategy = [Strategy::Full, Strategy::Innermost].into_iter().find(is_named);
        let times = table.column(&format!("{heading}_ms"));
        times.map_or(Ok(()), |times| table.require(times, table::time))?;
        Ok(Self { name: name.clone(), source: source.clone(), table, column, times, strategy })
    }

    pub(crate) fn used(&self) -> TableUsed {
        self.table.used_for(Some(&self.name))
    }

    pub(crate) fn has(&self, entry: &Entry) -> bool {
        self.table.has(entry)
    }

    pub(crate) fn word(&self, entry: &Entry) -> Option<&str> {
        self.table.cell(entry, self.column)
    }

    pub(crate) fn run(&self, entry: &Entry, strategy: Strategy, property: Property) -> Option<Run> {
        let answer = table::answer(self.word(entry)?, property).ok()??;
        let wall_ms = self.times.and_then(|times| table::time(self.table.cell(entry, times)?).ok()?);
        let run = |answer: Said| Run { wall_ms, ..Run::unmeasured(&self.name, answer) };
        // A verdict for the other strategy counts only as far as it implies one for this strategy, and bounds not at all.
        Some(match self.strategy.filter(|&named| named != strategy && answer.reply.is_answer()) {
            Some(named) => run(Reply::of(Known::only(named, answer.reply.claim()).under(strategy)).into())
                .because(&format!("recorded as {answer} for {} rewriting", strategy_name(named))),
            None => run(answer),
        })
    }
}

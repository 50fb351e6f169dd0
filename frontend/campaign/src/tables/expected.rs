//! A table with the known answers in the columns `full` and `innermost`.

use std::path::Path;

use surely_command::Failure;

use super::table::{self, Table};
use crate::answers::Known;
use crate::problems::Entry;
use crate::results::TableUsed;

pub(crate) struct Expected {
    table: Table,
    full: Option<usize>,
    innermost: Option<usize>,
}

impl Expected {
    pub(crate) fn read(path: &Path, entries: &[Entry]) -> Result<Self, Failure> {
        let table = Table::read(path)?;
        let (full, innermost) = (table.column("full"), table.column("innermost"));
        if full.or(innermost).is_none() {
            return Err(table.lacks("`full` or `innermost`"));
        }
        full.into_iter().chain(innermost).try_for_each(|column| table.require(column, table::answer))?;
        table.require_some_of(entries)?;
        Ok(Self { table, full, innermost })
    }

    pub(crate) fn used(&self) -> TableUsed {
        self.table.used_for(None)
    }

    pub(crate) fn of(&self, entry: &Entry) -> Option<Known> {
        let answer = |column: Option<usize>| table::answer(self.table.cell(entry, column?)?).ok()??.claim();
        self.table.has(entry).then(|| Known { full: answer(self.full), innermost: answer(self.innermost) })
    }
}

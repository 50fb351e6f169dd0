//! Tables of answers that have been corrected since the run.

use std::path::Path;

use surely_command::{Failure, console};
use surely_kernel::Property;

use crate::problems::{self, Entry};
use crate::results::{Header, Participant, Reply, Row, Run, TableUsed};
use crate::tables::{Expected, Recorded};

/// Judges the rows by today's tables. One that is gone is no correction, as results travel between machines.
pub(super) fn apply(header: &Header, rows: &mut [Row]) -> Result<(), Failure> {
    for TableUsed { prover, path, digest } in &header.tables {
        let is_corrected =
            Path::new(path).is_file() && std::fs::read(path).is_ok_and(|bytes| problems::digest(&bytes) != *digest);
        if !is_corrected {
            continue;
        }
        // A row does not have all of another question, so only the run itself can judge it again.
        if rows.iter().any(|row| row.property.is_some()) {
            console::warning(format!(
                "{path:?} has changed since the run; repeat the run's command to update the results"
            ));
            continue;
        }
        console::warning(format!(
            "{path:?} has changed since the run. The report follows it for the problems that it lists by name; \
             repeat the run's command to update the results and the findings"
        ));
        match header.settings.provers.iter().find(|other| Some(&other.name) == prover.as_ref()) {
            Some(Participant { name, source }) => {
                let column = source.rsplit(':').next().unwrap_or_default();
                let today = Participant { name: name.clone(), source: format!("{path}:{column}") };
                let recorded = Recorded::read(&today, &[], Property::Ast)?;
                rows.iter_mut().for_each(|row| correct_run(row, &recorded));
            }
            None => {
                let expected = Expected::read(Path::new(path), &[], true)?;
                rows.iter_mut().for_each(|row| correct_known(row, &expected));
            }
        }
    }
    Ok(())
}

fn entry(row: &Row) -> Entry {
    Entry { name: row.problem.clone(), path: Default::default() }
}

fn correct_known(row: &mut Row, expected: &Expected) {
    if let Some((known, strategy)) = expected.of(&entry(row)).zip(row.strategy()) {
        row.known = Some(Reply::of(known.under(strategy)));
    }
}

fn correct_run(row: &mut Row, recorded: &Recorded) {
    let entry = entry(row);
    let Some(strategy) = row.strategy().filter(|_| recorded.has(&entry)) else { return };
    let finding_for = |answer| row.run_of(&recorded.name).filter(|old| old.answer == answer)?.finding.clone();
    let run = recorded.run(&entry, strategy, Property::Ast).map(|run| Run { finding: finding_for(run.answer), ..run });
    row.set_run(&recorded.name, run);
}

//! The results as CSV, with one record for each problem and prover.

use super::outcome::Outcome;
use super::printable;
use crate::results::Row;

const HEADINGS: [&str; 12] = [
    "problem",
    "strategy",
    "prover",
    "answer",
    "known",
    "outcome",
    "wall_ms",
    "cpu_ms",
    "memory_kib",
    "check_ms",
    "finding",
    "detail",
];

pub(super) fn csv(rows: &[Row]) -> csv::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(HEADINGS)?;
    for row in rows {
        for run in &row.runs {
            writer.write_record([
                text(&row.problem),
                text(&row.strategy),
                text(&run.prover),
                run.said().to_string(),
                optional(row.known()),
                optional(Outcome::of(row, run)),
                optional(run.wall_ms),
                optional(run.cpu_ms),
                optional(run.memory_kib),
                optional(run.check_ms),
                optional(run.finding.as_deref().map(text)),
                optional(run.detail.as_deref().map(text)),
            ])?;
        }
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}

fn optional(value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

/// Puts an apostrophe before whatever a spreadsheet would take for a formula. Where the semicolon separates
/// fields, a cell also starts behind each of those.
fn text(cell: &str) -> String {
    let defused = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    printable(cell).split(';').map(defused).collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_starts_a_formula() {
        let cells = ["=1+1.ari", " @a", "a;-b", "\t=1", "a=b-c.ari"].map(text);
        assert_eq!(cells, ["'=1+1.ari", "' @a", "a;'-b", "\\t=1", "a=b-c.ari"]);
    }
}

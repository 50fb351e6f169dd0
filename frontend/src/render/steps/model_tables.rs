//! The tables of a finite model in few rows, with each state named by a term that has it.

use std::collections::{BTreeMap, BTreeSet};

use surely_kernel::interpretations::tables::{State, Table};

use crate::render::formulas::operands;
use crate::render::inline::{Span, Text};
use crate::render::notation::Notation;

/// The most symbols in the name of a state.
const LONGEST_NAME: usize = 8;
/// Merging rows takes a pass for each argument, so a table that reads more is shown as it is.
const MOST_MERGED: usize = 16;

/// For each argument that a table reads, the states that a row covers.
pub(super) type Cells = Vec<BTreeSet<State>>;

/// The entries of a table, merged wherever they differ in one argument only and have one result.
pub(super) fn merged<T, Key: Ord + Clone>(table: &Table<T>, key: impl Fn(&T) -> Key) -> Vec<(Cells, Key)> {
    let single = |(tuple, result): &(Vec<State>, T)| (tuple.iter().map(|&state| [state].into()).collect(), key(result));
    let mut rows: Vec<(Cells, Key)> = table.entries.iter().map(single).collect();
    for at in (0..table.arguments.len()).rev().filter(|_| table.arguments.len() <= MOST_MERGED) {
        let mut groups: BTreeMap<(Cells, Key), BTreeSet<State>> = BTreeMap::new();
        for (mut cells, result) in rows {
            let states = std::mem::take(&mut cells[at]);
            groups.entry((cells, result)).or_default().extend(states);
        }
        let refilled = |((mut cells, result), states): ((Cells, Key), BTreeSet<State>)| {
            cells[at] = states;
            (cells, result)
        };
        rows = groups.into_iter().map(refilled).collect();
    }
    rows.sort();
    rows
}

pub(super) struct States<'a> {
    notation: &'a Notation,
    free: usize,
    /// A smallest term with the state, and its number of symbols.
    names: BTreeMap<State, (usize, Text)>,
}

impl<'a> States<'a> {
    pub fn new(notation: &'a Notation, free: usize, tables: &[Table<State>]) -> Self {
        let mut states = Self { notation, free, names: [(State(0), (1, text!["$?$"]))].into() };
        for size in 1..=LONGEST_NAME {
            for table in tables {
                for (tuple, result) in &table.entries {
                    let below: Option<usize> = tuple.iter().map(|state| Some(states.names.get(state)?.0)).sum();
                    if below == Some(size - 1) && !states.names.contains_key(result) {
                        let name =
                            states.applied(table, false, tuple.iter().map(|state| states.names[state].1.clone()));
                        states.names.insert(*result, (size, name));
                    }
                }
            }
        }
        states
    }

    pub fn name(&self, state: State) -> Text {
        let name =
            self.names.get(&state).map_or_else(|| text!["$?$", Span::Subscript(state.0)], |(_, name)| name.clone());
        text!["$⟨$", name, "$⟩$"]
    }

    /// The symbol of the table, applied to the states of one row.
    pub fn row<T>(&self, table: &Table<T>, annotated: bool, cells: &Cells) -> Text {
        self.applied(table, annotated, cells.iter().map(|cell| self.cell(cell)))
    }

    pub fn has_all_free(&self, cell: &BTreeSet<State>) -> bool {
        self.free > 1 && cell.range(..State(self.free)).count() == self.free
    }

    fn cell(&self, cell: &BTreeSet<State>) -> Text {
        let has_all_free = self.has_all_free(cell);
        let named = cell.iter().filter(|state| !has_all_free || state.0 >= self.free).map(|&state| self.name(state));
        operands(self.notation, has_all_free.then(|| text!["$•$"]).into_iter().chain(named), "$|$")
    }

    fn applied<T>(&self, table: &Table<T>, annotated: bool, mut read: impl Iterator<Item = Text>) -> Text {
        let argument = |index| table.arguments.get(&index).and_then(|_| read.next()).unwrap_or_else(|| text!["$∗$"]);
        let arguments = operands(self.notation, (0..table.symbol.arity()).map(argument), "$, $");
        let arguments = (!arguments.is_empty()).then(|| text!["$($", arguments, "$)$"]);
        text![&table.symbol, annotated.then_some(Span::Annotation), arguments]
    }
}

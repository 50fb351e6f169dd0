//! Finite models, on ADPs and on the rules of a system.

use surely_kernel::arithmetic::Rational;
use surely_kernel::interpretations::tables::{State, Table};
use surely_kernel::rules::adps::finite_model::FiniteModel;
use surely_kernel::rules::system::finite_model_removal::FiniteModelRemoval;

use super::lose_annotations;
use super::model_tables::{Cells, States, merged};
use crate::render::document::Row;
use crate::render::formulas::{operands, value_of};
use crate::render::inline::{Text, plural};
use crate::render::writer::Writer;

/// Nobody reads a longer table. The certificate has all of it.
const MAX_ROWS: usize = 30;

pub(super) fn on_adps(out: &mut Writer, model: &FiniteModel) -> &'static str {
    show(out, model, "an annotated term");
    out.say(text![
        "Going through all states of the variables shows that no ADP increases the expected sum of its annotated \
         terms, and that no step below an annotated term increases the expected value of that term."
    ]);
    out.say(lose_annotations(model.strict.iter().copied(), "a strict decrease in every case"));
    "Finite model"
}

pub(super) fn on_rules(out: &mut Writer, FiniteModelRemoval { model, weights }: &FiniteModelRemoval) -> &'static str {
    show(out, model, "a call");
    let notation = out.notation;
    if !weights.is_empty() {
        out.say(text![
            "A call counts as often as the product of the weights of the arguments above it, by default $1$:"
        ]);
        out.table(weights, |(symbol, weights)| {
            let weights = operands(notation, weights.iter().map(|weight| text![&weight.0]), "$, $");
            Row::new(notation.generic(symbol, false), ":", text!["$[$", weights, "$]$"])
        });
    }
    out.say(text![
        "Going through all states of the variables shows that no step increases the expected sum of all calls in a \
         term. ",
        Text::labels(model.strict.iter().copied()),
        plural(model.strict.len(), " decreases", " decrease"),
        " it strictly in every case. Such a rule is almost surely used only finitely often, and is removed."
    ]);
    "Rule removal with a finite model"
}

pub(super) fn show(out: &mut Writer, FiniteModel { free, states, values, .. }: &FiniteModel, valued: &'static str) {
    let names = States::new(out.notation, *free, states);
    let (state_rows, value_rows) =
        (rows(states, |state| *state, State(0)), rows(values, |value| value.0.clone(), Rational::default()));
    let has_pending = state_rows.iter().any(|(.., result)| result.0 >= *free);
    out.say(text![
        "Give each term a state. A state is named after a term that has it, and a term that is not listed has the state ",
        names.name(State(0)),
        ". Variables range over ",
        Text::list((0..*free).map(|number| names.name(State(number)))),
        has_pending.then_some(", since no normal form has another state"),
        "."
    ]);
    let cells = || state_rows.iter().map(|row| &row.1).chain(value_rows.iter().map(|row| &row.1)).flatten();
    out.say(text![
        "A $∗$ stands for any argument",
        cells().any(|cell| names.has_all_free(cell)).then_some(", a $•$ for any state of a variable"),
        cells().any(|cell| cell.len() > 1).then_some(", and a bar separates alternatives"),
        if state_rows.is_empty() { "." } else { ":" }
    ]);
    out.table_of_at_most(MAX_ROWS, &state_rows, |(table, cells, result)| {
        Row::new(names.row(table, false, cells), "↦", names.name(*result))
    });
    out.say(text!["The value of ", valued, " depends on the states of its arguments, and is $0$ if it is not listed:"]);
    out.table_of_at_most(MAX_ROWS, &value_rows, |(table, cells, value)| {
        Row::new(value_of(names.row(table, true, cells)), "=", text![value])
    });
}

/// The merged rows of all tables, but those with the `default` result.
fn rows<T, Key: Ord + Clone>(tables: &[Table<T>], key: fn(&T) -> Key, default: Key) -> Vec<(&Table<T>, Cells, Key)> {
    let rows = tables
        .iter()
        .flat_map(|table| merged(table, key).into_iter().map(move |(cells, result)| (table, cells, result)));
    rows.filter(|(.., result)| *result != default).collect()
}

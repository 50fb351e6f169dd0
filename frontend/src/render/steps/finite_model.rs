//! Finite models, on ADPs and on the rules of a system.

use surely_kernel::interpretations::tables::{State, Table};
use surely_kernel::rules::adps::finite_model::FiniteModel;
use surely_kernel::rules::system::finite_model_removal::FiniteModelRemoval;

use super::lose_annotations;
use crate::render::document::Row;
use crate::render::formulas::{operands, value_of};
use crate::render::inline::{Span, Text, plural};
use crate::render::notation::Notation;
use crate::render::writer::Writer;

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

fn state(State(number): State) -> Text {
    text!["$⟨$", number, "$⟩$"]
}

fn show(out: &mut Writer, FiniteModel { free, states, values, .. }: &FiniteModel, valued: &'static str) {
    let notation = out.notation;
    let has_pending = states.iter().flat_map(|table| &table.entries).any(|(_, result)| result.0 >= *free);
    let range = match free {
        1 => text!["the state ", state(State(0))],
        _ => text!["the states ", state(State(0)), " to ", state(State(free - 1))],
    };
    out.say(text![
        "Give each term a state. Variables range over ",
        range,
        has_pending.then_some(", since no normal form has another"),
        ". A $∗$ stands for any argument, and a term that is not listed has the state ",
        state(State(0)),
        if states.is_empty() { "." } else { ":" }
    ]);
    out.table(entries(states), |(table, tuple, result)| {
        Row::new(term(notation, table, tuple, false), "↦", state(*result))
    });
    out.say(text!["The value of ", valued, " depends on the states of its arguments, and is $0$ if it is not listed:"]);
    out.table(entries(values), |(table, tuple, value)| {
        Row::new(value_of(term(notation, table, tuple, true)), "=", text![&value.0])
    });
}

fn entries<T>(tables: &[Table<T>]) -> impl Iterator<Item = (&Table<T>, &[State], &T)> {
    tables.iter().flat_map(|table| table.entries.iter().map(move |(tuple, result)| (table, tuple.as_slice(), result)))
}

/// The symbol of the table, applied to the states of one entry.
fn term<T>(notation: &Notation, table: &Table<T>, tuple: &[State], annotated: bool) -> Text {
    let mut states = tuple.iter().copied();
    let argument = |index| table.arguments.get(&index).and_then(|_| states.next()).map_or_else(|| text!["$∗$"], state);
    let arguments = operands(notation, (0..table.symbol.arity()).map(argument), "$, $");
    let arguments = (!arguments.is_empty()).then(|| text!["$($", arguments, "$)$"]);
    text![&table.symbol, annotated.then_some(Span::Annotation), arguments]
}

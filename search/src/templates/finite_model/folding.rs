//! Finite models from an e-graph. The rules are read as equations, and classes are merged until every symbol
//! maps the chosen classes into themselves. Such a model can count modulo a number, as no pattern can.

use egg::Id;
use surely_kernel::interpretations::tables::State;
use surely_kernel::terms::{Symbol, Term, View};

use super::effort::Effort;
use super::model::{Entry, Model, assignments, tuples};
use super::reads::Reads;
use crate::analyses::sorts::Sorts;
use crate::egraph::{Graph, Head, Node};
use crate::engine::Budget;

/// An e-graph that is closed under the rules wherever their variables stand for the chosen classes.
#[derive(Clone)]
struct Folding {
    graph: Graph,
    /// A class for each state.
    chosen: Vec<Id>,
}

struct Search<'a, 'b> {
    reads: &'b Reads<'a>,
    effort: Effort,
    budget: &'b Budget<'b>,
    /// Constants of one sort that the rules alone do not make equal. A model that merges them tells nothing.
    apart: Vec<(Id, Id)>,
    tries_left: usize,
}

pub(super) fn model<'a>(
    reads: &Reads<'a>,
    constructors: &[&'a Symbol],
    sorts: &Sorts,
    effort: Effort,
    budget: &Budget,
) -> Option<Model<'a>> {
    let mut search = Search { reads, effort, budget, apart: Vec::new(), tries_left: effort.merges };
    let mut start = Folding { graph: Graph::default(), chosen: Vec::new() };
    let other = start.graph.add(Node { head: Head::Other, children: Vec::new() });
    budget.or_run_out(search.choose(&mut start, other))?;
    let constants: Vec<&Symbol> =
        constructors.iter().copied().filter(|symbol| reads.arguments(symbol, false).is_empty()).collect();
    for (place, &first) in constants.iter().enumerate() {
        for &second in constants[..place].iter().filter(|second| sorts.result(first) == sorts.result(second)) {
            let [a, b] = [first, second].map(|symbol| search.node(&mut start, symbol, Vec::new()));
            if start.graph.find(a) != start.graph.find(b) {
                search.apart.push((a, b));
            }
        }
    }
    if search.apart.is_empty() {
        return None;
    }
    // A search that has tried every merge has also met the limit on states.
    budget.or_run_out(search.fold(start))
}

impl<'a> Search<'a, '_> {
    /// Takes the first entry that leads out of the chosen classes, and merges its class with one of them. If
    /// each merge makes two constants equal, sooner or later, the class is chosen too.
    fn fold(&mut self, mut folding: Folding) -> Option<Model<'a>> {
        let mut entries: Vec<(Entry, Option<State>)> = Vec::new();
        for &symbol in &self.symbols_in_order() {
            for tuple in tuples(folding.chosen.len(), self.reads.arguments(symbol, false).len(), self.effort.entries)? {
                let children = tuple.iter().map(|state| folding.chosen[state.0]).collect();
                let class = self.node(&mut folding, symbol, children);
                let state =
                    folding.chosen.iter().position(|&chosen| folding.graph.find(chosen) == folding.graph.find(class));
                let Some(state) = state else { return self.decide(folding, class) };
                entries.push(((symbol, tuple), Some(State(state))));
            }
        }
        Some(Model::new(folding.chosen.len(), entries))
    }

    fn decide(&mut self, mut folding: Folding, class: Id) -> Option<Model<'a>> {
        for &chosen in &folding.chosen {
            self.tries_left = self.tries_left.checked_sub(1).filter(|_| !self.budget.stopped())?;
            let mut merged = folding.clone();
            merged.graph.union(chosen, class);
            merged.graph.rebuild();
            if let Some(model) = self.is_consistent(&merged).then(|| self.fold(merged)).flatten() {
                return Some(model);
            }
        }
        self.choose(&mut folding, class)?;
        self.is_consistent(&folding).then(|| self.fold(folding))?
    }

    /// Data come before the functions on them, whose values mostly follow.
    fn symbols_in_order(&self) -> Vec<&'a Symbol> {
        let mut symbols = self.reads.symbols.clone();
        symbols
            .sort_by_key(|&symbol| (self.reads.usable.iter().any(|(_, rule)| rule.root() == symbol), symbol.arity()));
        symbols
    }

    fn is_consistent(&self, folding: &Folding) -> bool {
        let differ = |a, b| folding.graph.find(a) != folding.graph.find(b);
        let chosen = &folding.chosen;
        self.apart.iter().all(|&(a, b)| differ(a, b))
            && (0..chosen.len()).all(|place| chosen[..place].iter().all(|&earlier| differ(earlier, chosen[place])))
    }

    /// Makes the class a state, and adds the instances of the rules that this brings.
    fn choose(&self, folding: &mut Folding, class: Id) -> Option<()> {
        folding.chosen.push(class);
        let count = Some(folding.chosen.len()).filter(|&count| count <= self.effort.states)?;
        for (_, rule) in &self.reads.usable {
            let variables = self.reads.variables(rule.right_sides().chain([rule.lhs()]));
            let is_new = |assignment: &Vec<State>| count == 1 || assignment.contains(&State(count - 1));
            for assignment in assignments(variables, count, self.effort.entries)?.filter(is_new) {
                let left = self.class(folding, rule.lhs(), &assignment);
                for rhs in rule.right_sides() {
                    let right = self.class(folding, rhs, &assignment);
                    folding.graph.union(left, right);
                }
            }
        }
        folding.graph.rebuild();
        (folding.graph.total_size() <= self.effort.entries).then_some(())
    }

    fn class(&self, folding: &mut Folding, term: &'a Term, assignment: &[State]) -> Id {
        match term.view() {
            View::Var(var) => folding.chosen[assignment[var.0 as usize].0],
            View::App(symbol, _) => {
                let children = self
                    .reads
                    .of(term, false)
                    .into_iter()
                    .map(|argument| self.class(folding, argument, assignment))
                    .collect();
                self.node(folding, symbol, children)
            }
        }
    }

    /// A symbol with a table, over the arguments that it reads. All other symbols are the same constant.
    fn node(&self, folding: &mut Folding, symbol: &Symbol, children: Vec<Id>) -> Id {
        let head = if self.reads.symbols.contains(&symbol) { Head::Symbol(symbol.clone()) } else { Head::Other };
        folding.graph.add(Node { head, children })
    }
}

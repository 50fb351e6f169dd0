//! Lets the solver leave defined symbols open: their rules then need a measure, and no function.

use surely_kernel::terms::Symbol;

use super::algebra::Algebra;
use super::constraints::{Constraints, Inequality, Node, NodeId, SymbolId};
use crate::solvers::sat::{Bit, Circuit, Model};

pub(super) struct Opening<'a> {
    constraints: &'a Constraints,
    algebra: &'a dyn Algebra,
    /// For each symbol, whether it is open.
    open: Vec<Bit>,
}

impl<'a> Opening<'a> {
    /// Requires all that the kernel asks of open symbols.
    pub(super) fn new(circuit: &mut Circuit, constraints: &'a Constraints, algebra: &'a dyn Algebra) -> Self {
        let defined = constraints.defined_symbols();
        let bit = |symbol| if defined.contains(&symbol) { circuit.unknown_bit() } else { Bit::FALSE };
        let opening = Self { constraints, algebra, open: constraints.symbol_ids().map(bit).collect() };
        for (_, pair) in &constraints.pairs {
            opening.require_plain_pattern(circuit, pair.left);
            opening.require_closed(circuit, Bit::TRUE, pair.right);
        }
        for branch in constraints.rules.iter().flat_map(|(_, branches)| branches) {
            opening.require_plain_pattern(circuit, branch.left);
            let is_open = opening.is_open(branch.left);
            opening.require_closed(circuit, !is_open, branch.right);
            opening.require_descent(circuit, is_open, branch, branch.right);
        }
        opening
    }

    /// Whether the root of the node is open.
    pub(super) fn is_open(&self, node: NodeId) -> Bit {
        match self.constraints.node(node) {
            Node::Variable(_) => Bit::FALSE,
            Node::Application(symbol, _) => self.open[symbol.0],
        }
    }

    pub(super) fn read(&self, model: &Model) -> Vec<Symbol> {
        let open = self.constraints.symbol_ids().filter(|symbol| model.holds(self.open[symbol.0]));
        open.map(|symbol| self.constraints.symbol(symbol).clone()).collect()
    }

    fn arguments(&self, node: NodeId) -> &'a [NodeId] {
        match self.constraints.node(node) {
            Node::Variable(_) => &[],
            Node::Application(_, arguments) => arguments,
        }
    }

    /// Each argument, and whether `condition` holds and the root regards it.
    fn regarded(&self, circuit: &mut Circuit, condition: Bit, node: NodeId) -> Vec<(Bit, NodeId)> {
        let Node::Application(SymbolId(symbol), arguments) = self.constraints.node(node) else { return Vec::new() };
        let regarded = |(index, &argument): (usize, &NodeId)| {
            let depends = self.algebra.depends_on(circuit, SymbolId(*symbol), index);
            let regards = circuit.or(self.open[*symbol], depends);
            (circuit.and(condition, regards), argument)
        };
        arguments.iter().enumerate().map(regarded).collect()
    }

    fn require_plain_pattern(&self, circuit: &mut Circuit, node: NodeId) {
        for &argument in self.arguments(node) {
            circuit.require(!self.is_open(argument));
            self.require_plain_pattern(circuit, argument);
        }
    }

    /// If `condition` holds, the node regards no open symbol.
    fn require_closed(&self, circuit: &mut Circuit, condition: Bit, node: NodeId) {
        circuit.require_implication(condition, !self.is_open(node));
        for (condition, argument) in self.regarded(circuit, condition, node) {
            self.require_closed(circuit, condition, argument);
        }
    }

    /// If `condition` holds, the left side bounds each variable and each open call that the node regards.
    fn require_descent(&self, circuit: &mut Circuit, condition: Bit, branch: &Inequality, node: NodeId) {
        if let Node::Variable(_) = self.constraints.node(node) {
            let bounds = |&argument: &NodeId| self.algebra.compare(circuit, argument, node).weak;
            let bounded: Vec<Bit> = self.arguments(branch.left).iter().map(bounds).collect();
            circuit.require_any(bounded.into_iter().chain([!condition]));
            return;
        }
        let is_open_call = circuit.and(condition, self.is_open(node));
        if is_open_call != Bit::FALSE {
            let descends = self.algebra.compare(circuit, branch.left, node).strict;
            circuit.require_implication(is_open_call, descends);
            self.arguments(node).iter().for_each(|&argument| self.require_closed(circuit, is_open_call, argument));
        }
        for (condition, argument) in self.regarded(circuit, condition, node) {
            self.require_descent(circuit, condition, branch, argument);
        }
    }
}

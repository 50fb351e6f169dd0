//! The weighted path order with unknown precedence, status and collapsing arguments.

use rustc_hash::FxHashMap;

use super::algebra::Algebra;
use super::constraints::{Constraints, Node, NodeId, SymbolId};
use crate::solvers::sat::{Bit, Circuit, Model, Number};
use crate::templates::polynomial::Comparison;

const LONGEST_STATUS: usize = 6;
const HIGHEST_PRECEDENCE: u64 = 7;

/// The unknowns of one symbol.
pub(super) struct Choice {
    precedence: Number,
    /// `ranks[k][i]`: argument `i` is the `k`-th of the status.
    ranks: Vec<Vec<Bit>>,
    /// Per rank, whether the status is that long.
    filled: Vec<Bit>,
    /// Per argument, whether the status has it.
    listed: Vec<Bit>,
    /// Per argument, whether the symbol collapses to it. Its status is then empty.
    collapses_to: Vec<Bit>,
    collapses: Bit,
}

fn require_at_most_one(circuit: &mut Circuit, bits: impl IntoIterator<Item = Bit>) -> Bit {
    bits.into_iter().fold(Bit::FALSE, |earlier, bit| {
        circuit.require_implication(earlier, !bit);
        circuit.or(earlier, bit)
    })
}

impl Choice {
    fn new(circuit: &mut Circuit, algebra: &dyn Algebra, symbol: SymbolId, arity: usize, highest: u64) -> Choice {
        let mut row = || -> Vec<Bit> { (0..arity).map(|_| circuit.unknown_bit()).collect() };
        let collapses_to = row();
        let ranks: Vec<Vec<Bit>> = (0..arity.min(LONGEST_STATUS)).map(|_| row()).collect();
        let collapses = require_at_most_one(circuit, collapses_to.iter().copied());
        let filled: Vec<Bit> = ranks.iter().map(|rank| require_at_most_one(circuit, rank.iter().copied())).collect();
        for (&rank, &previous) in filled.iter().zip([!collapses].iter().chain(&filled)) {
            circuit.require_implication(rank, previous);
        }
        let mut listed = Vec::new();
        for (argument, &collapses) in collapses_to.iter().enumerate() {
            let is_listed = require_at_most_one(circuit, ranks.iter().map(|rank| rank[argument]));
            let simple = algebra.is_simple(circuit, symbol, argument);
            circuit.require_implication(is_listed, simple);
            let projects = algebra.projects(circuit, symbol, argument);
            circuit.require_implication(collapses, projects);
            listed.push(is_listed);
        }
        Choice { precedence: circuit.unknown(highest), ranks, filled, listed, collapses_to, collapses }
    }

    fn filled(&self, rank: usize) -> Bit {
        self.filled.get(rank).copied().unwrap_or(Bit::FALSE)
    }

    pub(super) fn regards(&self, circuit: &mut Circuit, argument: usize) -> Bit {
        circuit.or(self.listed[argument], self.collapses_to[argument])
    }

    pub(super) fn projection(&self, model: &Model) -> Option<usize> {
        self.collapses_to.iter().position(|&bit| model.holds(bit))
    }

    pub(super) fn precedence(&self, circuit: &Circuit, model: &Model) -> u32 {
        model.value(circuit, self.precedence) as u32
    }

    pub(super) fn status(&self, model: &Model) -> Vec<usize> {
        self.ranks.iter().filter_map(|rank| rank.iter().position(|&bit| model.holds(bit))).collect()
    }
}

pub(super) fn choices(circuit: &mut Circuit, constraints: &Constraints, algebra: &dyn Algebra) -> Vec<Choice> {
    let highest = HIGHEST_PRECEDENCE.min(constraints.symbol_ids().count() as u64);
    let choice = |symbol| Choice::new(circuit, algebra, symbol, constraints.arity(symbol), highest);
    constraints.symbol_ids().map(choice).collect()
}

pub(super) struct PathOrder<'a> {
    constraints: &'a Constraints,
    algebra: &'a dyn Algebra,
    choices: &'a [Choice],
    known: FxHashMap<(NodeId, NodeId), Comparison>,
}

impl<'a> PathOrder<'a> {
    pub(super) fn new(constraints: &'a Constraints, algebra: &'a dyn Algebra, choices: &'a [Choice]) -> Self {
        PathOrder { constraints, algebra, choices, known: FxHashMap::default() }
    }

    fn root(&self, node: NodeId) -> Option<(&'a Choice, &'a [NodeId])> {
        match self.constraints.node(node) {
            Node::Variable(_) => None,
            Node::Application(symbol, arguments) => Some((&self.choices[symbol.0], arguments)),
        }
    }

    pub(super) fn compare(&mut self, circuit: &mut Circuit, left: NodeId, right: NodeId) -> Comparison {
        if left == right {
            return Comparison::EQUAL;
        }
        if let Some(&known) = self.known.get(&(left, right)) {
            return known;
        }
        if circuit.is_too_large() {
            return Comparison::UNRELATED;
        }
        circuit.charge(4);
        let by_path = self.by_path(circuit, left, right);
        let by_value = self.algebra.compare(circuit, left, right);
        let mut either = |path: Bit| {
            let tie_broken = circuit.or(by_value.strict, path);
            circuit.and(by_value.weak, tie_broken)
        };
        let result = Comparison { weak: either(by_path.weak), strict: either(by_path.strict) };
        self.known.insert((left, right), result);
        result
    }

    /// The cases of the definition that apply when the values decrease only weakly.
    fn by_path(&mut self, circuit: &mut Circuit, left: NodeId, right: NodeId) -> Comparison {
        let (mut weak, mut strict) = (Vec::new(), Vec::new());
        let mut case = |circuit: &mut Circuit, condition: Bit, comparison: Comparison| {
            weak.push(circuit.and(condition, comparison.weak));
            strict.push(circuit.and(condition, comparison.strict));
        };
        if let Some((f, arguments)) = self.root(left) {
            for (index, &argument) in arguments.iter().enumerate() {
                let below = self.compare(circuit, argument, right);
                case(circuit, f.collapses_to[index], below);
                case(circuit, f.listed[index], Comparison { weak: below.weak, strict: below.weak });
            }
        }
        if let Some((g, arguments)) = self.root(right) {
            let mut dominates = vec![!g.collapses];
            for (index, &argument) in arguments.iter().enumerate() {
                let below = self.compare(circuit, left, argument);
                case(circuit, g.collapses_to[index], below);
                dominates.push(circuit.implies(g.listed[index], below.strict));
            }
            let roots = match self.root(left) {
                Some((f, own)) => {
                    dominates.push(!f.collapses);
                    self.by_roots(circuit, (f, own), (g, arguments))
                }
                None => {
                    let above_least = circuit.is_positive(g.precedence);
                    Comparison { weak: circuit.and(!above_least, !g.filled(0)), strict: Bit::FALSE }
                }
            };
            let dominates = circuit.all(dominates);
            case(circuit, dominates, roots);
        }
        Comparison { weak: circuit.any(weak), strict: circuit.any(strict) }
    }

    /// Precedence first, then the arguments in the order of the status.
    fn by_roots(
        &mut self,
        circuit: &mut Circuit,
        (f, left): (&Choice, &[NodeId]),
        (g, right): (&Choice, &[NodeId]),
    ) -> Comparison {
        let common = f.ranks.len().min(g.ranks.len());
        let mut rest = Comparison { weak: !g.filled(common), strict: f.filled(common) };
        for rank in (0..common).rev() {
            let (mut weak, mut strict) = (vec![f.filled[rank]], vec![f.filled[rank]]);
            for (i, &above) in left.iter().enumerate() {
                for (j, &below) in right.iter().enumerate().filter(|&(j, _)| i == j || !std::ptr::eq(f, g)) {
                    let arguments = self.compare(circuit, above, below);
                    let chosen = [!f.ranks[rank][i], !g.ranks[rank][j]];
                    weak.push(circuit.any([chosen[0], chosen[1], arguments.weak]));
                    strict.push(circuit.any([chosen[0], chosen[1], arguments.strict]));
                }
                if circuit.is_too_large() {
                    return Comparison::UNRELATED;
                }
            }
            let here = Comparison { weak: circuit.all(weak), strict: circuit.all(strict) };
            rest = lexicographic(circuit, here, rest);
            rest.weak = circuit.or(rest.weak, !g.filled[rank]);
        }
        let lower = circuit.greater(g.precedence, f.precedence);
        let precedence = Comparison { weak: !lower, strict: circuit.greater(f.precedence, g.precedence) };
        lexicographic(circuit, precedence, rest)
    }
}

fn lexicographic(circuit: &mut Circuit, first: Comparison, rest: Comparison) -> Comparison {
    let mut combine = |rest: Bit| {
        let decided = circuit.or(first.strict, rest);
        circuit.and(first.weak, decided)
    };
    Comparison { weak: combine(rest.weak), strict: combine(rest.strict) }
}

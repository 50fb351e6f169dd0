//! Which positions of a term are worth narrowing.

use super::flat::{Cell, first_clash, subterm};
use super::program::Program;

pub(super) struct Analysis<'a> {
    program: &'a Program,
    term: &'a [Cell],
    /// Per cell below the root: whether some instance may, after steps further down, be rewritten there.
    unstable: Vec<bool>,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(program: &'a Program, term: &'a [Cell]) -> Self {
        let mut analysis = Self { program, term, unstable: vec![false; term.len()] };
        for at in (1..term.len()).rev().filter(|&at| term[at].as_symbol().is_some()) {
            analysis.unstable[at] = program.rules_from(term[at]).any(|(_, rule)| analysis.may_reach(at, &rule.lhs));
        }
        analysis
    }

    /// Whether steps strictly below `at` may turn an instance of the subterm there into one of `pattern`.
    pub(super) fn may_reach(&self, at: usize, pattern: &[Cell]) -> bool {
        first_clash(subterm(self.term, at), pattern, |offset| offset > 0 && self.unstable[at + offset]).is_none()
    }

    pub(super) fn unstable(&self) -> Vec<usize> {
        (1..self.term.len()).filter(|&at| self.unstable[at]).collect()
    }

    /// The positions where a step may bring the term closer to one of the patterns.
    pub(super) fn needed<'p>(&self, patterns: impl Iterator<Item = &'p [Cell]>) -> Vec<usize> {
        let mut needed = vec![false; self.term.len()];
        patterns.for_each(|pattern| self.demand(0, pattern, &mut needed));
        for at in 1..self.term.len() {
            if needed[at] {
                for (_, rule) in self.program.rules_from(self.term[at]) {
                    self.demand(at, &rule.lhs, &mut needed);
                }
            }
        }
        (1..self.term.len()).filter(|&at| needed[at]).collect()
    }

    /// Marks the unstable cells on the way to the first clash. Without a clash, a repeated variable of the
    /// pattern may still need its two values joined, and any step may serve that.
    fn demand(&self, at: usize, pattern: &[Cell], needed: &mut [bool]) {
        if !self.may_reach(at, pattern) {
            return;
        }
        let term = subterm(self.term, at);
        let wanted = match first_clash(term, pattern, |_| false) {
            Some(clash) => (1..=clash).filter(|&above| above + term[above].size() > clash).collect(),
            None if is_linear(pattern) => Vec::new(),
            None => Vec::from_iter(1..term.len()),
        };
        for offset in wanted {
            needed[at + offset] |= self.unstable[at + offset];
        }
    }

    /// The leftmost innermost redex and the unstable cells that end before it does, or all if there is no redex.
    pub(super) fn innermost(&self) -> Vec<usize> {
        let end = |at: usize| at + self.term[at].size();
        let mut unstable = self.unstable();
        let first =
            unstable.iter().copied().filter(|&at| self.is_redex(at)).min_by_key(|&at| (end(at), usize::MAX - at));
        if let Some(first) = first {
            unstable.retain(|&at| end(at) <= first || (first..end(first)).contains(&at));
        }
        unstable
    }

    pub(super) fn has_inner_redex(&self) -> bool {
        (1..self.term.len()).any(|at| self.unstable[at] && self.is_redex(at))
    }

    fn is_redex(&self, at: usize) -> bool {
        self.program.is_redex(subterm(self.term, at))
    }
}

fn is_linear(pattern: &[Cell]) -> bool {
    pattern.iter().enumerate().all(|(at, cell)| cell.as_variable().is_none() || !pattern[..at].contains(cell))
}

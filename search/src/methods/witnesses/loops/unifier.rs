//! Unification of flat terms, and writing out instances under the unifier.

use super::flat::{Cell, arguments, subterm};

/// A term whose variables are renamed apart by adding `shift`.
#[derive(Clone, Copy)]
pub(super) struct Shifted<'a> {
    pub(super) cells: &'a [Cell],
    pub(super) shift: usize,
}

impl<'a> Shifted<'a> {
    pub(super) fn new(cells: &'a [Cell], shift: usize) -> Self {
        Self { cells, shift }
    }

    fn variable(self) -> Option<usize> {
        self.cells[0].as_variable().map(|index| index + self.shift)
    }

    fn arguments(self) -> impl Iterator<Item = Self> {
        arguments(self.cells, 0).map(move |start| Self::new(subterm(self.cells, start), self.shift))
    }
}

/// Bindings share structure, so the terms that they stand for can be exponentially large. A unification
/// that visits more cells than this fails.
const FUEL: usize = 4_000;

#[derive(Default)]
pub(super) struct Unifier<'a> {
    bindings: Vec<Option<Shifted<'a>>>,
    /// The name that each unbound variable has in the output.
    names: Vec<Option<usize>>,
    named: usize,
    fuel: usize,
}

impl<'a> Unifier<'a> {
    /// Forgets all bindings and makes room for this many variables.
    pub(super) fn reset(&mut self, variables: usize) {
        self.bindings.clear();
        self.bindings.resize(variables, None);
        self.names.clear();
        self.names.resize(variables, None);
        self.named = 0;
        self.fuel = FUEL;
    }

    fn resolve(&self, mut term: Shifted<'a>) -> Shifted<'a> {
        while let Some(value) = term.variable().and_then(|variable| self.bindings[variable]) {
            term = value;
        }
        term
    }

    pub(super) fn unify(&mut self, left: Shifted<'a>, right: Shifted<'a>) -> bool {
        let Some(fuel) = self.fuel.checked_sub(1) else { return false };
        self.fuel = fuel;
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (left.variable(), right.variable()) {
            (Some(one), Some(other)) if one == other => true,
            (_, Some(variable)) => self.bind(variable, left),
            (Some(variable), None) => self.bind(variable, right),
            (None, None) => {
                left.cells[0].same_head(right.cells[0])
                    && left.arguments().zip(right.arguments()).all(|(one, other)| self.unify(one, other))
            }
        }
    }

    fn bind(&mut self, variable: usize, value: Shifted<'a>) -> bool {
        let free = !self.may_occur(variable, value);
        if free {
            self.bindings[variable] = Some(value);
        }
        free
    }

    fn may_occur(&mut self, variable: usize, term: Shifted<'a>) -> bool {
        let Some(fuel) = self.fuel.checked_sub(term.cells.len()) else { return true };
        self.fuel = fuel;
        term.cells.iter().filter_map(|cell| cell.as_variable()).any(|index| {
            let found = index + term.shift;
            found == variable || self.bindings[found].is_some_and(|value| self.may_occur(variable, value))
        })
    }

    /// Appends the instance of `term`, naming variables in the order in which they are written. Fails once
    /// `out` would grow beyond `limit`.
    pub(super) fn write(&mut self, term: Shifted<'a>, out: &mut Vec<Cell>, limit: usize) -> Option<()> {
        if out.len() >= limit {
            return None;
        }
        let term = self.resolve(term);
        if let Some(variable) = term.variable() {
            let name = *self.names[variable].get_or_insert(self.named);
            self.named = self.named.max(name + 1);
            out.push(Cell::variable(name));
            return Some(());
        }
        let start = out.len();
        out.push(term.cells[0]);
        for argument in term.arguments() {
            self.write(argument, out, limit)?;
        }
        out[start] = Cell::symbol(term.cells[0].as_symbol()?, out.len() - start);
        Some(())
    }

    /// As `write`, for the unshifted `term` with `filler` in place of the subterm at `hole`.
    pub(super) fn write_replaced(
        &mut self,
        term: &'a [Cell],
        hole: usize,
        filler: Shifted<'a>,
        out: &mut Vec<Cell>,
        limit: usize,
    ) -> Option<()> {
        if hole == 0 {
            return self.write(filler, out, limit);
        }
        let start = out.len();
        out.push(term[0]);
        for at in arguments(term, 0) {
            let argument = subterm(term, at);
            if (at..at + argument.len()).contains(&hole) {
                self.write_replaced(argument, hole - at, filler, out, limit)?;
            } else {
                self.write(Shifted::new(argument, 0), out, limit)?;
            }
        }
        out[start] = Cell::symbol(term[0].as_symbol()?, out.len() - start);
        Some(())
    }
}

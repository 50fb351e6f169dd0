//! The kinds of orders.

use super::sums::Maxima;
use super::{arctic, differences};
use crate::templates::polynomial::{Extra, Shape};

#[derive(Clone, Copy)]
pub(super) enum Values {
    Trivial,
    Sums(Shape, Maxima),
    Arctic(arctic::Shape),
    Differences(differences::Shape),
}

/// A kind of order, and the method that looks for one.
#[derive(Clone, Copy)]
pub(crate) struct Template {
    pub(super) values: Values,
    pub(super) path: bool,
    /// Whether it may leave symbols open.
    pub(super) open: bool,
    /// The width of the values of terms.
    pub(super) bits: u32,
}

impl Template {
    /// The lexicographic path order.
    pub(crate) const PATH: Self = Self { values: Values::Trivial, path: true, open: false, bits: 4 };

    pub(crate) fn sums(dimension: usize, largest_coefficient: u64, largest_constant: u64, bits: u32) -> Self {
        let shape = Shape::linear(dimension, largest_coefficient, largest_constant);
        Self { values: Values::Sums(shape, Maxima::None), path: false, open: false, bits }
    }

    pub(crate) fn max_plus(dimension: usize, largest_entry: u64, depth: u64, bits: u32) -> Self {
        Self {
            values: Values::Arctic(arctic::Shape { dimension, largest_entry, depth }),
            path: false,
            open: false,
            bits,
        }
    }

    pub(crate) fn differences(largest_coefficient: u64, largest_constant: u64, linear_floors: bool, bits: u32) -> Self {
        let shape = differences::Shape { largest_coefficient, largest_constant, linear_floors };
        Self { values: Values::Differences(shape), path: false, open: false, bits }
    }

    pub(crate) fn with(mut self, extra: Extra) -> Self {
        if let Values::Sums(shape, _) = &mut self.values {
            shape.extra = extra;
        }
        self
    }

    /// Such an order also removes rules.
    pub(crate) fn monotone(mut self) -> Self {
        if let Values::Sums(shape, _) = &mut self.values {
            shape.monotone = true;
        }
        self
    }

    pub(crate) fn maxima(mut self, at: Maxima) -> Self {
        if let Values::Sums(_, maxima) = &mut self.values {
            *maxima = at;
        }
        self
    }

    pub(crate) fn and_path(self) -> Self {
        Self { path: true, ..self }
    }

    pub(crate) fn with_open_symbols(self) -> Self {
        Self { open: true, ..self }
    }

    pub(super) fn is_monotone(&self) -> bool {
        matches!(self.values, Values::Sums(shape, _) if shape.monotone)
    }

    /// The name that disables it, along with its like.
    pub(super) fn family(&self) -> &'static str {
        match self.values {
            Values::Trivial => "pair_path_order",
            _ if self.open => "open_symbols",
            _ if self.path => "pair_weighted_path_order",
            _ if self.is_monotone() => "pair_rule_removal",
            Values::Sums(shape, Maxima::None) if shape.dimension == 1 => "pair_polynomials",
            Values::Sums(_, Maxima::None) => "pair_matrices",
            Values::Arctic(shape) if shape.dimension > 1 => "pair_arctic_matrices",
            Values::Sums(..) | Values::Arctic(_) => "pair_maxima",
            Values::Differences(_) => "pair_differences",
        }
    }
}

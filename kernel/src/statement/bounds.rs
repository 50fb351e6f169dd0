//! The answers that are no YES or NO: bounds on the growth of the runtime, and on a probability.

use std::fmt;

use num_traits::Signed;
use serde::{Deserialize, Serialize};

use crate::arithmetic::Rational;

/// How the expected runtime grows with the size `n` of the start term. The slowest growth comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Growth {
    /// As `n` to this power.
    Polynomial(usize),
    /// As `cⁿ`, for some `c > 1`.
    Exponential,
    /// In any way, but the runtime is finite.
    Finite,
    /// The runtime is infinite. As an upper bound, this says nothing.
    Infinite,
}

impl Growth {
    /// An upper bound on the product of two functions.
    #[doc(hidden)]
    #[must_use]
    pub fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Polynomial(one), Self::Polynomial(other)) => {
                one.checked_add(other).map_or(Self::Exponential, Self::Polynomial)
            }
            _ => self.max(other),
        }
    }

    /// The word of the Termination Competition for this as a lower bound.
    #[doc(hidden)]
    pub fn as_lower(self) -> String {
        match self {
            Self::Polynomial(0) | Self::Finite => "?".to_owned(),
            Self::Polynomial(degree) => format!("Omega(n^{degree})"),
            Self::Exponential => "NON_POLY".to_owned(),
            Self::Infinite => "INF".to_owned(),
        }
    }

    /// The word for this as an upper bound.
    #[doc(hidden)]
    pub fn as_upper(self) -> String {
        match self {
            Self::Polynomial(0) => "O(1)".to_owned(),
            Self::Polynomial(degree) => format!("O(n^{degree})"),
            Self::Exponential => "EXP".to_owned(),
            Self::Finite => "FINITE".to_owned(),
            Self::Infinite => "?".to_owned(),
        }
    }
}

/// A lower and an upper bound. They are displayed as the first line of an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bounds {
    /// On the growth of the expected runtime.
    Growth {
        /// `Polynomial(0)` says nothing.
        lower: Growth,
        upper: Growth,
    },
    /// On the least probability of stopping.
    Probability { lower: Probability, upper: Probability },
}

impl Bounds {
    /// Whether the lower bound is at most the upper one.
    pub(crate) fn are_ordered(&self) -> bool {
        match self {
            Self::Growth { lower, upper } => lower <= upper,
            Self::Probability { lower, upper } => !(&upper.0 - &lower.0).is_negative(),
        }
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Growth { lower, upper } => write!(out, "WORST_CASE({},{})", lower.as_lower(), upper.as_upper()),
            Self::Probability { lower, upper } => write!(out, "[{lower}, {upper}]"),
        }
    }
}

/// An exact number from 0 to 1. It is displayed as `0`, `1` or a fraction in lowest terms, such as `2/3`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Probability(#[doc(hidden)] pub Rational);

impl fmt::Display for Probability {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

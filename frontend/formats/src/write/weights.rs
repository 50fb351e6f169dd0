//! Probabilities as integer weights, which is all that other tools read.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use surely_kernel::System;
use surely_kernel::statement::Rule;

use crate::resources::limits::MAX_DIGITS;

/// AProVE keeps weights in signed integers of 32 bits.
pub const APROVE_MAX_WEIGHT: u64 = i32::MAX as u64;

fn total(rule: &Rule) -> BigInt {
    rule.branches().iter().fold(BigInt::one(), |total, branch| total.lcm(branch.probability.denom()))
}

/// The least weights of the rule's branches.
pub(super) fn of(rule: &Rule) -> impl Iterator<Item = BigInt> {
    let total = total(rule);
    rule.branches().iter().map(move |branch| &total / branch.probability.denom() * branch.probability.numer())
}

/// Whether the weights of each rule, as they are written, add up to at most `most`.
pub fn fits_weight(system: &System, most: u64) -> bool {
    system.rules().iter().all(|(_, rule)| total(rule) <= BigInt::from(most))
}

/// Whether each weight, as it is written, has few enough digits for the readers.
pub fn weights_can_be_read(system: &System) -> bool {
    let too_large = num_traits::pow(BigInt::from(10), MAX_DIGITS);
    system.rules().iter().all(|(_, rule)| of(rule).all(|weight| weight < too_large))
}

//! Weights on, beside and far from the boundary between YES and NO.

use fastrand::Rng;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

/// Where a system's weights lie. This only steers the draw: the answer is computed from the weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tilt {
    /// Each rule keeps the expected size.
    Critical,
    /// Rules are off the boundary by about one part in `10^digits`.
    Beside { upwards: bool, digits: u32 },
    /// The weights ignore the boundary.
    Free,
}

impl Tilt {
    pub(super) fn draw(rng: &mut Rng) -> Self {
        match rng.usize(..10) {
            0..3 => Self::Critical,
            3..6 => Self::Beside { upwards: rng.usize(..3) > 0, digits: rng.u32(17..=30) },
            6..8 => Self::Beside { upwards: rng.bool(), digits: rng.u32(0..=3) },
            _ => Self::Free,
        }
    }

    /// Weights for branches that change the size by `changes`, or none if they cannot be balanced.
    pub(super) fn weights(self, rng: &mut Rng, changes: &[i64]) -> Option<Vec<BigUint>> {
        if self == Self::Free {
            return Some(changes.iter().map(|_| any(rng)).collect());
        }
        let mut weights = balanced(rng, changes)?;
        if let Self::Beside { upwards, digits } = self
            && let Some(favoured) = changes.iter().position(|&change| change != 0 && (change > 0) == upwards)
            && rng.usize(..4) > 0
        {
            let scale = BigUint::from(10u32).pow(digits);
            weights.iter_mut().for_each(|weight| *weight *= &scale);
            weights[favoured] += 1u32;
        }
        Some(weights)
    }
}

/// A weight that is usually small, and now and then past 64 bits.
pub(super) fn any(rng: &mut Rng) -> BigUint {
    match rng.usize(..16) {
        0 => BigUint::from(10u32).pow(rng.u32(17..=25)) + rng.u32(..1000),
        1 => rng.u32(5..=1000).into(),
        _ => rng.u32(1..=4).into(),
    }
}

/// Weights under which the expected change is zero.
fn balanced(rng: &mut Rng, changes: &[i64]) -> Option<Vec<BigUint>> {
    let weights: Vec<BigUint> = changes.iter().map(|_| any(rng)).collect();
    let pull = |sign: i64| -> BigUint {
        let pulling = weights.iter().zip(changes).filter(|(_, change)| change.signum() == sign);
        pulling.map(|(weight, change)| weight * change.unsigned_abs()).sum()
    };
    let (up, down) = (pull(1), pull(-1));
    if up.is_zero() || down.is_zero() {
        return (up == down).then_some(weights);
    }
    let scaled = weights.iter().zip(changes).map(|(weight, change)| match change.signum() {
        1 => weight * &down,
        _ => weight * &up,
    });
    let scaled: Vec<BigUint> = scaled.collect();
    let divisor = scaled.iter().fold(BigUint::zero(), |divisor, weight| divisor.gcd(weight));
    Some(scaled.iter().map(|weight| weight / &divisor).collect())
}

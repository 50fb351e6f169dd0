//! From the weights of a rule's branches to exact probabilities.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use surely_kernel::arithmetic::Rational;

use super::draft::DraftBranch;
use super::fault::{Fault, quote};
use super::scanner::{Word, is_blank};
use crate::resources::limits::MAX_DIGITS;

const WEIGHT_SHAPE: &str = "a weight is a positive integer, a fraction such as 1/3, or a decimal such as 0.25";

/// Integer weights are shares of their total. Fractions and decimals must be the probabilities themselves.
pub(super) fn probabilities(branches: &[DraftBranch]) -> Result<Vec<Rational>, Fault> {
    if let [DraftBranch { weight: None, .. }] = branches {
        return Ok(vec![Rational::one()]);
    }
    let mut weights = Vec::with_capacity(branches.len());
    let mut total = Rational::zero();
    for branch in branches {
        let weight = branch.weight.map_or(Ok(Rational::one()), value)?;
        total += &weight;
        // A decimal digit is less than four bits. Unrelated denominators would make the sum grow and grow.
        if let Some(word) = branch.weight.filter(|_| total.denom().bits() > 4 * MAX_DIGITS as u64) {
            let cause = format!("the sum of the weights up to here exceeds the limit of {MAX_DIGITS} digits");
            return Err(Fault::new(word.span, cause));
        }
        weights.push(weight);
    }
    let fraction = branches.iter().filter_map(|branch| branch.weight).find(|word| word.text.contains(['/', '.']));
    match fraction {
        Some(word) if !total.is_one() => {
            let cause = format!("the probabilities of this rule sum to {}, not to 1", quote(&total.to_string()));
            Err(Fault::new(word.span, cause).hint(
                "fractions and decimals are read exactly; make them sum to 1, or give each branch an integer weight",
            ))
        }
        _ => Ok(weights.into_iter().map(|weight| weight / &total).collect()),
    }
}

fn value(weight: Word) -> Result<Rational, Fault> {
    let fault = |cause: &str| Fault::new(weight.span, format!("the weight {weight} {cause}")).hint(WEIGHT_SHAPE);
    let integer = |digits: &str| {
        if digits.len() > MAX_DIGITS {
            return Err(Fault::new(weight.span, format!("this weight exceeds the limit of {MAX_DIGITS} digits")));
        }
        let number = digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse::<BigInt>().ok());
        number.flatten().ok_or_else(|| fault("is not a number"))
    };
    let unsigned = weight.text.strip_prefix(['-', '+']).unwrap_or(weight.text);
    let (numerator, denominator) = if let Some((numerator, denominator)) = unsigned.split_once('/') {
        (integer(numerator.trim_matches(is_blank))?, integer(denominator.trim_matches(is_blank))?)
    } else if let Some((whole, decimals)) = unsigned.split_once('.') {
        (integer(&format!("{whole}{decimals}"))?, num_traits::pow(BigInt::from(10), decimals.len()))
    } else {
        (integer(unsigned)?, BigInt::one())
    };
    if denominator.is_zero() {
        Err(fault("divides by zero"))
    } else if numerator.is_zero() {
        Err(fault("is not positive").hint("remove a branch that is never taken"))
    } else if weight.text.starts_with('-') {
        Err(fault("is not positive"))
    } else {
        Ok(Rational::new(numerator, denominator))
    }
}

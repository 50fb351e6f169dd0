//! A symbol that plays only half a part, and whose name is one slip of the finger from a symbol with the other half.

use surely_kernel::terms::Symbol;

use super::places::Places;
use crate::read::fault::{Fault, quote};

/// The most pairs of names that are compared, which keeps reading linear.
const MAX_COMPARISONS: usize = 100_000;
/// Shorter names are all near each other, and longer ones are not typed.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=40;

pub(super) fn find(places: &Places) -> Vec<Fault> {
    let symbols: Vec<&Symbol> =
        places.symbols.iter().copied().filter(|symbol| LENGTHS.contains(&symbol.name().len())).collect();
    let mut slips = Vec::new();
    let one_sided = |symbol: &&&Symbol| places.uses[**symbol].left.is_none() || places.uses[**symbol].right.is_none();
    for &symbol in symbols.iter().filter(one_sided).take(MAX_COMPARISONS / symbols.len().max(1)) {
        let (uses, has_rules) = (&places.uses[symbol], places.rules.defines(symbol));
        let is_counterpart = |other: &Symbol| match uses.left {
            None => places.uses[other].left.is_some(),
            // Nothing calls an entry point, so only a call that has no rules points to a slip, and that gets the warning.
            Some(_) if has_rules => false,
            Some(_) => places.uses[other].right.is_some() && !places.rules.defines(other),
        };
        let is_meant = |other: &&&Symbol| {
            other.arity() == symbol.arity() && is_near(symbol.name(), other.name()) && is_counterpart(other)
        };
        let (Some(meant), Some(name)) = (symbols.iter().find(is_meant), uses.left.or(uses.right)) else { continue };
        let trouble = if uses.left.is_some() {
            "is matched here, but no rule makes it"
        } else {
            "has no rules, and no rule matches it"
        };
        slips.push(
            Fault::new(name.span, format!("{name} {trouble}")).hint(format!("did you mean {}?", quote(meant.name()))),
        );
    }
    slips
}

/// One letter is added, lost, changed or swapped, or only the case differs. Numbers and primes tell relatives apart.
pub(in crate::read) fn is_near(one: &str, other: &str) -> bool {
    if one == other || one.len().abs_diff(other.len()) > 1 {
        return false;
    }
    if one.eq_ignore_ascii_case(other) {
        return true;
    }
    let letters = |name: &str| name.replace(|character: char| !character.is_alphabetic(), "");
    let (one_letters, other_letters) = (letters(one), letters(other));
    let is_long = one_letters.len().max(other_letters.len()) >= 4;
    is_long && one_letters != other_letters && strsim::osa_distance(one, other) == 1
}

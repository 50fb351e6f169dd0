//! The rules that the right sides of some pairs can use.

use surely_kernel::estimates::{Pair, Rewriting, Usability, UsableRules};
use surely_kernel::limits::Work;

/// The usable rules, if rewriting is innermost and some rule is not usable.
pub(crate) fn fewer_rules<'a>(
    rewriting: &'a Rewriting,
    pairs: impl Iterator<Item = &'a Pair>,
    usability: Usability,
    work: &Work,
) -> Option<UsableRules> {
    rewriting.normal()?;
    let usable = rewriting.usable_below(pairs, usability, work).ok()?;
    (usable.len() < rewriting.rules().len()).then(|| UsableRules { keep: usable.into_iter().collect() })
}

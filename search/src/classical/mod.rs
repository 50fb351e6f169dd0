//! The methods for systems without probabilities and for classical DP problems.

mod innermost_chains;
pub(crate) mod orders;
mod size_change;
mod transformations;
mod uncurrying;

use crate::method::{Find, Method};

/// These come before the dependency pairs of the system as it is.
pub(crate) const UNCURRYING: &[Method] = &[
    Method::new("uncurrying", 0, Find::System(uncurrying::head_first)).entering().beyond_the_paper(),
    Method::new("uncurrying", 0, Find::System(uncurrying::head_last)).entering().beyond_the_paper(),
];

pub(crate) fn transformations() -> Vec<Method> {
    let simplifying = [
        Method::new("innermost_chains", 0, Find::Dp(innermost_chains::find)),
        Method::new("size_change", 1, Find::Dp(size_change::find)),
        Method::new("pair_rewriting", 1, Find::Plan(transformations::rewrite)),
    ];
    [&simplifying[..], &transformations::methods()].concat()
}

//! The methods for systems and ADP problems. Each finds what the kernel's rule of the same name checks.

mod dependency_graph;
mod duplicating;
mod entry;
pub(crate) mod interpretation;
pub(crate) mod linear_program;
pub(crate) mod single_annotations;
pub(crate) mod subterm;
pub(crate) mod transformation;
mod usable;

use crate::method::{Find, Method};

/// The ways from a system into a framework.
pub(crate) const ENTRIES: &[Method] = &[
    Method::new("switch_to_innermost", 0, Find::System(entry::switch_to_innermost)),
    Method::new("dependency_pairs", 0, Find::System(entry::dependency_pairs)).entering(),
    Method::new("duplicating_chain_criterion", 0, Find::System(duplicating::find)).entering().beyond_the_paper(),
    Method::new("chain_criterion", 0, Find::System(entry::chain_criterion)).entering(),
];

/// The methods that need no solver.
pub(crate) const STRUCTURAL: &[Method] = &[
    Method::new("dependency_graph", 0, Find::Adp(dependency_graph::on_adps)),
    Method::new("usable_terms", 0, Find::Adp(usable::terms)),
    Method::new("usable_rules", 0, Find::Adp(usable::rules_of_adps)),
    Method::new("subterm_criterion", 0, Find::Adp(subterm::on_adps)),
    Method::new("probability_removal", 0, Find::Adp(entry::probability_removal)),
    Method::new("pair_graph", 0, Find::Dp(dependency_graph::on_pairs)),
    Method::new("pair_subterm_criterion", 0, Find::Dp(subterm::on_pairs)),
    Method::new("pair_usable_rules", 0, Find::Dp(usable::rules_of_pairs)),
];

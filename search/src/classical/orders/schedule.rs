//! Which orders are tried, when, and for how long.

use super::reduction_pair::{Effort, Template, Values};
use super::sums::{self, Extra, Maxima};
use super::{arctic, differences};
use crate::method::{LAST_LEVEL, Level};

/// Orders that one name disables.
pub(super) struct Family {
    pub(super) name: &'static str,
    /// Each template with the level at which it is due on a small problem.
    templates: &'static [(Level, Template)],
}

const fn sums(dimension: usize, largest_coefficient: u64, largest_constant: u64, bits: u32) -> Template {
    let shape =
        sums::Shape { dimension, largest_coefficient, largest_constant, maxima: Maxima::None, extra: Extra::None };
    Template { values: Values::Sums(shape), path: false, bits }
}

const fn max_plus(dimension: usize, largest_entry: u64, depth: u64, bits: u32) -> Template {
    Template { values: Values::Arctic(arctic::Shape { dimension, largest_entry, depth }), path: false, bits }
}

const fn differences(largest_coefficient: u64, largest_constant: u64, linear_floors: bool, bits: u32) -> Template {
    let shape = differences::Shape { largest_coefficient, largest_constant, linear_floors };
    Template { values: Values::Differences(shape), path: false, bits }
}

const LPO: Template = Template { values: Values::Trivial, path: true, bits: 4 };

impl Template {
    const fn with(mut self, extra: Extra) -> Template {
        if let Values::Sums(shape) = &mut self.values {
            shape.extra = extra;
        }
        self
    }

    const fn maxima(mut self, maxima: Maxima) -> Template {
        if let Values::Sums(shape) = &mut self.values {
            shape.maxima = maxima;
        }
        self
    }

    const fn and_path(self) -> Template {
        Template { path: true, ..self }
    }
}

/// Within a level, the families that most often succeed for their cost come first.
pub(super) const FAMILIES: [Family; 8] = [
    Family {
        name: "pair_rule_removal",
        templates: &[(2, sums(1, 2, 2, 4).with(Extra::Monotone)), (4, sums(2, 1, 1, 3).with(Extra::Monotone))],
    },
    Family {
        name: "pair_maxima",
        templates: &[
            (2, max_plus(1, 3, 0, 4)),
            (4, sums(1, 1, 3, 4).maxima(Maxima::AtCopies).with(Extra::Negative)),
            (6, sums(1, 1, 2, 3).maxima(Maxima::Everywhere).with(Extra::Negative)),
        ],
    },
    Family {
        name: "pair_polynomials",
        templates: &[
            (1, sums(1, 1, 1, 3)),
            (2, sums(1, 1, 2, 3).with(Extra::Negative)),
            (3, sums(1, 2, 3, 4)),
            (5, sums(1, 2, 2, 4).with(Extra::Quadratic)),
            (7, sums(1, 3, 15, 7)),
        ],
    },
    Family { name: "pair_path_order", templates: &[(2, LPO)] },
    Family {
        name: "pair_differences",
        templates: &[
            (3, differences(1, 2, false, 3)),
            (6, differences(2, 2, true, 4)),
            (7, differences(1, 15, false, 6)),
        ],
    },
    Family {
        name: "pair_matrices",
        templates: &[
            (3, sums(2, 1, 1, 3)),
            (5, sums(2, 1, 1, 3).with(Extra::Negative)),
            (5, sums(3, 1, 1, 2)),
            (6, sums(2, 2, 3, 4)),
            (7, sums(3, 1, 2, 3)),
            (8, sums(4, 1, 1, 3)),
        ],
    },
    Family {
        name: "pair_weighted_path_order",
        templates: &[
            (3, max_plus(1, 2, 0, 4).and_path()),
            (5, sums(1, 1, 2, 4).and_path()),
            (6, sums(1, 1, 3, 4).maxima(Maxima::AtCopies).and_path()),
        ],
    },
    Family {
        name: "pair_arctic_matrices",
        templates: &[(4, max_plus(2, 1, 0, 3)), (5, max_plus(3, 1, 0, 3)), (6, max_plus(2, 2, 2, 4))],
    },
];

/// Problems of up to so many nodes are small. Each factor of 4 beyond puts every template off by a level.
const SMALL: usize = 150;
/// A circuit of this size takes about 150 MB.
const LARGEST_CIRCUIT: usize = 3_000_000;

impl Family {
    pub(super) fn first_level(&self) -> Level {
        self.templates.iter().map(|&(level, _)| level).min().unwrap_or(LAST_LEVEL)
    }

    pub(super) fn removes_rules(&self) -> bool {
        self.templates.iter().all(|(_, template)| template.is_monotone())
    }

    /// The templates to try at the level on a problem of the size. Each is due at one level only.
    pub(super) fn due(&self, level: Level, size: usize) -> impl Iterator<Item = (&Template, Effort)> {
        let delay = (size / SMALL).checked_ilog(4).map_or(0, |steps| steps + 1) as Level;
        let effort = Effort { size_limit: LARGEST_CIRCUIT.min(50_000 << level), conflicts: 250 << level.min(7) };
        self.templates
            .iter()
            .filter(move |(first, _)| first + delay == level)
            .map(move |(_, template)| (template, effort))
    }
}

//! Reduction pairs for classical problems, found by SAT: what the kernel's weighted path order checks.

mod algebra;
mod arctic;
mod constraints;
mod differences;
mod open_symbols;
mod path;
mod reduction_pair;
mod sums;
mod template;

use surely_kernel::certificate::Step;
use surely_kernel::goals::DpProblem;
use surely_kernel::interpretations::path_order::Order;
use surely_kernel::rules::pairs::reduction_pair::PairRuleRemoval;
use surely_kernel::rules::pairs::remove_pairs::{Argument, RemovePairs};

use crate::engine::{Budget, Method, Round};
use crate::solvers::sat::Circuit;
pub(crate) use constraints::Bounds;
use constraints::Constraints;
use reduction_pair::{Effort, Found};
pub(crate) use sums::Maxima;
pub(crate) use template::Template;

/// Problems of up to so many nodes are small. Each factor of 4 beyond puts every template off by a round.
const SMALL: usize = 150;
const CIRCUIT_SIZES: [usize; 9] =
    [50_000, 100_000, 200_000, 400_000, 800_000, 1_600_000, 3_000_000, 3_000_000, 3_000_000];
const CONFLICTS: [usize; 9] = [250, 500, 1_000, 2_000, 4_000, 8_000, 16_000, 32_000, 32_000];

impl Method for Template {
    type Subject = DpProblem;

    fn name(&self) -> &'static str {
        self.family()
    }

    fn is_in_the_paper(&self) -> bool {
        !self.open
    }

    fn find(&mut self, problem: &DpProblem, budget: &Budget) -> Option<Vec<Step>> {
        // Usable rules do all that open symbols do.
        (!self.open || !problem.has_terminating_arguments()).then_some(())?;
        let constraints = budget.shared(|| Constraints::new(problem, &Bounds::default(), budget.work()));
        let constraints = Option::as_ref(&constraints)?;
        budget.wait((constraints.size() / SMALL).checked_ilog(4).map_or(0, |steps| steps + 1) as Round)?;
        let Found { order, strict, weak_rules, open } =
            reduction_pair::find(problem, constraints, self, effort(budget), budget)?;
        Some(vec![if self.is_monotone() {
            Step::PairRuleRemoval(PairRuleRemoval { order, strict, keep: weak_rules })
        } else {
            Step::RemovePairs(RemovePairs { strict, argument: Argument::ReductionPair { order, open } })
        }])
    }
}

impl Template {
    /// An order that meets the bounds, and in which no pair rises. None needs to fall.
    pub(crate) fn bounded(&self, problem: &DpProblem, bounds: &Bounds, budget: &Budget) -> Option<Order> {
        let constraints = Constraints::new(problem, bounds, budget.work())?;
        reduction_pair::find_bounded(&constraints, self, effort(budget), budget)
    }
}

fn effort(budget: &Budget) -> Effort {
    let size_limit = budget.fitting(budget.by_round(&CIRCUIT_SIZES), Circuit::BYTES_PER_UNIT);
    Effort { size_limit, conflicts: budget.by_round(&CONFLICTS) }
}

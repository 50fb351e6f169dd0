//! If each term has finitely many reducts, its trees are those of a finite decision process. One that almost surely
//! stops has a finite expected runtime.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::ids::{PairId, RuleId};
use crate::base::limits::Work;
use crate::goals::{AdpProblem, Goal, ReductProblem, RuntimeProblem, SystemProblem};
use crate::rejection::{Rejection, RuntimeFlaw, require};
use crate::statement::{Growth, Rule, RuleSet, Strategy};
use crate::terms::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiniteState {
    pub by: Finiteness,
}

/// Why there are finitely many reducts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Finiteness {
    /// The branches that change a term terminate.
    Termination,
    /// Their infinite chains end in [level](super::level) components.
    Levels,
}

/// Leaves that there are finitely many reducts, and then that the live rules are AST.
pub(crate) fn apply(problem: &RuntimeProblem, step: &FiniteState, work: &Work) -> Result<Vec<Goal>, Rejection> {
    let claim = problem.claim;
    require(claim >= Growth::Finite, RuntimeFlaw::AboveTheClaim(Growth::Finite.as_upper(), claim.as_upper()))?;
    let (live, strategy) = (&problem.live, problem.strategy);
    let branches = live.iter().flat_map(|(_, rule)| rule.sure_rules()).filter(changes_the_term);
    let rules: Arc<RuleSet> = Arc::new((0..).map(RuleId).zip(branches).collect());
    work.keep(4 * rules.len())?;
    let finiteness = match step.by {
        Finiteness::Termination => Goal::System(SystemProblem { rules, strategy }),
        Finiteness::Levels => {
            let adps = AdpProblem::canonical(&rules, strategy, work)?;
            let calls = (0..).map(PairId).zip(adps.annotations());
            let nested = calls.filter(|(_, (_, call))| !call.position.0.is_empty()).map(|(pair, _)| pair).collect();
            let visible = Arc::new(visible_symbols(live, strategy));
            Goal::Reducts(ReductProblem {
                pairs: adps.classical(),
                origin: Arc::new(adps),
                nested: Arc::new(nested),
                visible,
            })
        }
    };
    Ok(vec![finiteness, Goal::System(SystemProblem { rules: live.clone(), strategy })])
}

fn changes_the_term(rule: &Rule) -> bool {
    rule.right_sides().all(|rhs| rhs != rule.lhs())
}

/// Innermost steps with linear left sides cannot tell two normal forms apart whose roots no left side inspects.
fn visible_symbols(rules: &RuleSet, strategy: Strategy) -> BTreeSet<Symbol> {
    if strategy == Strategy::Innermost && rules.iter().all(|(_, rule)| rule.lhs().is_linear()) {
        return rules.inspected().into_iter().cloned().collect();
    }
    rules.symbols().cloned().collect()
}

//! Steps of the rewriting processor. Only a redex below an annotation is worth one.

use surely_kernel::Strategy;
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::rules::adps::rewriting::{Rewrite, require_a_case};
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Term, matches};

use super::egraph;
use super::places::{Place, calls, children};
use super::plan::{MAX_STEPS, Plan};

pub(super) const NAME: &str = "rewriting";

const MAX_GROUND_STEPS: usize = 300;
const MAX_BRANCHES: usize = 64;

/// The leftmost innermost redex at or below `place` that is `wanted` and that the kernel would rewrite.
fn redex(plan: &Plan, adp: RuleId, place: &Place, wanted: &dyn Fn(&Rule, &Term) -> bool) -> Option<Rewrite> {
    children(place).find_map(|child| redex(plan, adp, &child, wanted)).or_else(|| {
        let (problem, work) = (&plan.problem, plan.budget.work());
        let mut rules = problem.flagged().with_root(place.term.root()?);
        let (with, rule) = rules.find(|(_, rule)| matches(rule.lhs(), &place.term).is_some())?;
        let lhs = problem.all().get(adp).ok()?.lhs();
        (wanted(rule, &place.term) && require_a_case(problem, &place.term, lhs, with, &work).is_ok()).then(|| Rewrite {
            adp,
            branch: place.branch,
            position: place.position.clone(),
            with,
            vrf: Vec::new(),
        })
    })
}

/// Rewrites each ADP until it has no `wanted` redex, or has taken `steps` steps.
fn rewrite_each(plan: &mut Plan, steps: usize, wanted: &dyn Fn(&Rule, &Term) -> bool) {
    if plan.problem.strategy() != Strategy::Innermost {
        return;
    }
    for adp in plan.annotated() {
        (0..steps).try_fold(adp, |adp, _| {
            plan.problem.all().get(adp).ok().filter(|rule| rule.branches().len() < MAX_BRANCHES)?;
            let step = calls(&plan.problem, adp).iter().find_map(|place| redex(plan, adp, place, wanted))?;
            plan.take(Step::Rewriting(step))?;
            plan.newest()
        });
    }
}

/// With the e-graph, or else by innermost steps.
pub(super) fn evaluate_sure_calls(plan: &mut Plan) {
    if plan.problem.strategy() == Strategy::Innermost && plan.budget.is_enabled(egraph::NAME) {
        plan.annotated().into_iter().for_each(|adp| egraph::improve(plan, adp));
    } else if plan.budget.is_enabled(NAME) {
        rewrite_each(plan, MAX_STEPS, &|rule, _| rule.is_sure());
    }
}

/// Takes each probabilistic step that is possible now, but not those that these lead to.
pub(super) fn flip_each_coin(plan: &mut Plan) {
    if plan.problem.strategy() != Strategy::Innermost {
        return;
    }
    for adp in plan.annotated() {
        // From the last branch to the first, so that a step leaves the places before it where they are.
        let places = calls(&plan.problem, adp);
        let mut coins: Vec<Rewrite> = Vec::new();
        places.iter().for_each(|place| collect_coins(plan, adp, place, &mut coins));
        let (mut current, mut copies, mut branch) = (adp, 1, usize::MAX);
        for coin in coins.into_iter().rev() {
            if coin.branch != branch {
                (copies, branch) = (1, coin.branch);
            }
            let outcomes = plan.problem.all().get(coin.with).map_or(1, |rule| rule.branches().len());
            let present = plan.problem.all().get(current).map_or(0, |rule| rule.branches().len());
            if present + copies * outcomes > MAX_BRANCHES {
                break;
            }
            for copy in (0..copies).rev() {
                let step = Rewrite { adp: current, branch: branch + copy, ..coin.clone() };
                let Some(next) = plan.take(Step::Rewriting(step)).and_then(|()| plan.newest()) else { return };
                current = next;
            }
            copies *= outcomes;
        }
    }
}

/// Redexes at parallel positions that may lead to a probabilistic step.
fn collect_coins(plan: &Plan, adp: RuleId, place: &Place, coins: &mut Vec<Rewrite>) {
    let before = coins.len();
    children(place).for_each(|child| collect_coins(plan, adp, &child, coins));
    if coins.len() == before {
        coins.extend(redex(plan, adp, place, &|_, term| *term == place.term));
    }
}

/// Runs calls without variables to their results, as far as the limits allow.
pub(super) fn evaluate_ground_calls(plan: &mut Plan) {
    rewrite_each(plan, MAX_GROUND_STEPS, &|_, term| term.variable_bound() == 0);
}

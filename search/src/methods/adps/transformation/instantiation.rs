//! Substitutions for instantiation, forward instantiation and rule overlap instantiation.

use surely_kernel::Strategy;
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::AdpProblem;
use surely_kernel::limits::Work;
use surely_kernel::rejection::Rejection;
use surely_kernel::rules::adps::instantiation::{
    Instances, RuleOverlap, after_predecessors, before_successors, narrowed,
};
use surely_kernel::terms::{Renumbering, Term, Var, matches};

use super::plan::Plan;

const MAX_INSTANCES: usize = 12;
/// Beyond these, the instances are not even compared.
const MAX_NEEDED: usize = 200;
const MAX_INSTANCE_SIZE: usize = 100;

type Needed = fn(&AdpProblem, RuleId, &Work) -> Result<Vec<Term>, Rejection>;

pub(super) fn backward(plan: &mut Plan) {
    instantiate_each(plan, after_predecessors, Step::Instantiation);
}

pub(super) fn forward(plan: &mut Plan) {
    instantiate_each(plan, before_successors, Step::ForwardInstantiation);
}

fn instantiate_each(plan: &mut Plan, needed: Needed, step: fn(Instances) -> Step) {
    for adp in plan.annotated() {
        let needed = needed(&plan.problem, adp, &plan.budget.work()).ok();
        if let Some(substitutions) = needed.and_then(|needed| substitutions(&plan.problem, adp, needed)) {
            plan.take(step(Instances { adp, substitutions }));
        }
    }
}

/// Covers each annotation that is a normal form unless its variables are instantiated.
pub(super) fn rule_overlap(plan: &mut Plan) {
    if plan.problem.strategy() != Strategy::Innermost {
        return;
    }
    for adp in plan.annotated() {
        let (mut covered, mut needed) = (Vec::new(), Vec::new());
        for (index, mark) in plan.problem.annotations_of(adp).iter().enumerate() {
            let Ok(instances) = narrowed(&plan.problem, &mark.pair, &plan.budget.work()) else { continue };
            if instances.iter().all(|instance| matches(instance, &mark.pair.lhs).is_none()) {
                covered.push(index);
                needed.extend(instances);
            }
        }
        if let Some(substitutions) = substitutions(&plan.problem, adp, needed).filter(|_| !covered.is_empty()) {
            plan.take(Step::RuleOverlap(RuleOverlap { adp, substitutions, covered }));
        }
    }
}

/// The substitutions for the most general of the `needed` instances of the ADP's left side, if all of these
/// are proper instances.
fn substitutions(problem: &AdpProblem, adp: RuleId, needed: Vec<Term>) -> Option<Vec<Vec<Term>>> {
    if needed.len() > MAX_NEEDED || needed.iter().any(|instance| instance.size() > MAX_INSTANCE_SIZE) {
        return None;
    }
    let lhs = problem.all().get(adp).ok()?.lhs();
    let mut general: Vec<(Term, Vec<Term>)> = Vec::new();
    for instance in needed {
        let instance = Renumbering::default().apply(instance).ok()?;
        let matcher = matches(lhs, &instance)?;
        let mut fresh = instance.variable_bound();
        let image = |var| allowed(problem, &matcher.apply(&Term::var(Var(var))), &mut fresh);
        let images: Vec<Term> = (0..lhs.variable_bound()).map(image).collect();
        let instance = lhs.map_variables(&mut |var| images[var.0 as usize].clone());
        if general.iter().all(|(other, _)| matches(other, &instance).is_none()) {
            general.retain(|(other, _)| matches(&instance, other).is_none());
            general.push((instance, images));
        }
    }
    let are_proper = general.iter().all(|(instance, _)| matches(instance, lhs).is_none());
    (are_proper && general.len() <= MAX_INSTANCES).then(|| general.into_iter().map(|(_, images)| images).collect())
}

/// For full rewriting, a substitution may bring in no defined symbol.
fn allowed(problem: &AdpProblem, image: &Term, fresh: &mut u32) -> Term {
    if problem.strategy() == Strategy::Full && image.root().is_some_and(|root| problem.all().defines(root)) {
        *fresh += 1;
        return Term::var(Var(*fresh - 1));
    }
    image.with_args(image.args().iter().map(|arg| allowed(problem, arg, fresh)).collect())
}

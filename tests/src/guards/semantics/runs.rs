//! Random runs of an ADP problem, with random VRFs. Some steps are also compared with the kernel's.

use std::rc::Rc;

use surely_kernel::Strategy;
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::{AdpProblem, Annotated, Reposition, rewrite};
use surely_kernel::limits::Work;
use surely_kernel::statement::Rule;
use surely_kernel::terms::Position;

use super::{Finding, expect};
use crate::guards::dice::Dice;
use crate::guards::draft::{places, variable_places};
use crate::guards::tree::{LARGE, Mark, Supply, Tree};

const STEPS: usize = 7;

/// One step of a run.
pub(super) struct Event {
    pub before: Tree,
    pub position: Vec<usize>,
    pub adp: RuleId,
    pub after: Vec<(Rational, Tree)>,
}

impl Event {
    pub fn redex(&self) -> &Tree {
        self.before.at(&self.position)
    }
}

/// The run starts from an instance of the left side of an ADP with annotations, and takes that ADP first.
pub(super) fn observe(problem: &AdpProblem, dice: &mut Dice) -> Result<Vec<Event>, Finding> {
    let all = problem.all().as_ref();
    let normal = (problem.strategy() == Strategy::Innermost).then_some(all);
    let starts: Vec<_> = all.iter().filter(|(adp, _)| problem.annotated().contains_key(adp)).collect();
    let mut events = Vec::new();
    let Some(&(adp, rule)) = dice.pick(&starts) else { return Ok(events) };
    let Some(mut tree) = Supply::of(all).instance(rule.lhs(), normal, dice) else { return Ok(events) };
    tree.mark = Some(Mark::default());
    let mut choice = Some((Vec::new(), adp));
    for _ in 0..STEPS {
        let Some((position, adp)) = choice.filter(|_| tree.size() <= LARGE) else { break };
        let event = step(problem, tree, position, adp, dice)?;
        let alive: Vec<&Tree> = event.after.iter().map(|(_, tree)| tree).filter(|tree| tree.has_a_mark()).collect();
        let next = dice.pick(&alive).map(|&tree| tree.clone());
        events.push(event);
        let Some(next) = next else { break };
        choice = dice.pick(&next.redexes(all, normal)).cloned();
        tree = next;
    }
    Ok(events)
}

fn step(problem: &AdpProblem, before: Tree, at: Vec<usize>, adp: RuleId, dice: &mut Dice) -> Result<Event, Finding> {
    let (rule, redex) = (problem.all().get(adp).expect("the ADP of a redex exists"), before.at(&at));
    let vrf = if redex.args.iter().any(Tree::has_a_mark) { random_vrf(rule, dice) } else { Vec::new() };
    let mut after = Vec::new();
    for (branch, mut result) in before.rewritten(&at, problem.all(), adp).into_iter().enumerate() {
        for length in 0..at.len() {
            let above = &mut result.at_mut(&at[..length]).mark;
            *above = above.take().filter(|_| problem.flagged().contains(adp));
            above.iter_mut().for_each(|mark| mark.used.push(adp));
        }
        let contractum = result.at_mut(&at);
        let is_born = |id: RuleId, of_branch: usize| id == adp && of_branch == branch && redex.mark.is_some();
        for (id, annotation) in problem.annotations().filter(|(id, annotation)| is_born(id.adp, annotation.branch)) {
            let mark = Mark { origin: Some((id, Rc::new(redex.clone()))), used: Vec::new() };
            contractum.at_mut(&annotation.position.0).mark = Some(mark);
        }
        for entry in vrf.iter().filter(|entry| entry.branch == branch && problem.strategy() == Strategy::Full) {
            for (rest, inner) in redex.at(&entry.from.0).places().into_iter().filter(|(_, inner)| inner.mark.is_some())
            {
                contractum.at_mut(&entry.to.0).at_mut(&rest).mark.clone_from(&inner.mark);
            }
        }
        after.push((rule.branches()[branch].probability.clone(), result));
    }
    let event = Event { before, position: at, adp, after };
    if dice.one_in(16) {
        compare_with_kernel(problem, &event, rule, vrf, dice)?;
    }
    Ok(event)
}

fn random_vrf(rule: &Rule, dice: &mut Dice) -> Vec<Reposition> {
    let mut vrf = Vec::new();
    for (branch, rhs) in rule.right_sides().enumerate() {
        for (from, var) in variable_places(rule.lhs()) {
            let targets: Vec<_> = variable_places(rhs).into_iter().filter(|(_, other)| *other == var).collect();
            let target = dice.pick(&targets).filter(|_| !dice.one_in(6));
            vrf.extend(target.map(|(to, _)| Reposition { branch, from, to: to.clone() }));
        }
    }
    vrf
}

fn annotated(tree: &Tree) -> Annotated {
    let marked = tree.places().into_iter().filter(|(_, inner)| inner.mark.is_some());
    Annotated { term: tree.term(), marks: marked.map(|(position, _)| Position(position)).collect() }
}

fn compare_with_kernel(
    problem: &AdpProblem,
    event: &Event,
    rule: &Rule,
    mut vrf: Vec<Reposition>,
    dice: &mut Dice,
) -> Result<(), Finding> {
    let (subject, at) = (annotated(&event.before), Position(event.position.clone()));
    let kernel = |at: &Position, adp, vrf: &[Reposition]| {
        rewrite(problem, &subject, (at, adp), vrf, problem.strategy(), &Work::default())
    };
    let own: Vec<_> = event.after.iter().map(|(probability, tree)| (probability.clone(), annotated(tree))).collect();
    expect(kernel(&at, event.adp, &vrf) == Ok(own), "the kernel's step gives another result", &event.before)?;

    if let Some((position, adp)) = dice.pick(&event.before.redexes(problem.all(), None)) {
        let is_allowed =
            problem.strategy() == Strategy::Full || event.before.at(position).has_normal_arguments(problem.all());
        let is_taken = kernel(&Position(position.clone()), *adp, &[]).is_ok();
        expect(is_taken == is_allowed, "the kernel differs on whether a step is innermost", &event.before)?;
    }

    let branch = dice.below(rule.branches().len());
    let (sources, targets) = (places(rule.lhs()), places(&rule.branches()[branch].rhs));
    let ((from, source), (to, target)) = (&sources[dice.below(sources.len())], &targets[dice.below(targets.len())]);
    let copies = vrf.iter().any(|entry| entry.branch == branch && entry.from == *from);
    let is_vrf = source.as_var().is_some() && source == target && !copies;
    vrf.push(Reposition { branch, from: from.clone(), to: to.clone() });
    expect(kernel(&at, event.adp, &vrf).is_ok() == is_vrf, "the kernel differs on what a VRF is", &event.before)
}

//! What each step on an ADP problem claims about its runs.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Zero};
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::{AnnotationId, RuleId};
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, Goal};
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::rewriting::Rewrite;
use surely_kernel::rules::adps::subterm_criterion::SubtermCriterion;
use surely_kernel::statement::Rule;
use surely_kernel::terms::Term;

use super::runs::{Event, observe};
use super::values::Change;
use super::{Finding, chains, expect};
use crate::guards::dice::Dice;
use crate::guards::tree::{LARGE, Supply, Tree};

/// A step at an annotation that an earlier step made, with an ADP that has annotations itself.
struct Link<'a> {
    from: AnnotationId,
    /// The redex of the earlier step.
    parent: &'a Tree,
    /// The ADPs that rewrote below the annotation in between.
    used: &'a [RuleId],
    event: &'a Event,
}

fn links<'a>(problem: &AdpProblem, events: &'a [Event]) -> Vec<Link<'a>> {
    let link = |event: &'a Event| {
        let mark = event.redex().mark.as_ref().filter(|_| problem.annotated().contains_key(&event.adp))?;
        mark.origin.as_ref().map(|(from, parent)| Link { from: *from, parent, used: &mark.used, event })
    };
    events.iter().filter_map(link).collect()
}

fn rule(problem: &AdpProblem, adp: RuleId) -> &Rule {
    problem.all().get(adp).expect("no ADP is ever deleted")
}

pub(super) fn examine(problem: &AdpProblem, step: &Step, left: &[Goal], dice: &mut Dice) -> Result<(), Finding> {
    match step {
        Step::Rewriting(own) => rewriting_keeps_outcomes(problem, own, dice),
        Step::SingleAnnotations(own) => dropped_are_on_no_loop(problem, &own.drop, dice),
        _ => on_a_run(problem, step, left, &observe(problem, dice)?),
    }
}

fn on_a_run(problem: &AdpProblem, step: &Step, left: &[Goal], events: &[Event]) -> Result<(), Finding> {
    let links = links(problem, events);
    let left: Vec<&AdpProblem> =
        left.iter().filter_map(|goal| if let Goal::Adp(adps) = goal { Some(adps) } else { None }).collect();
    let rest = left.first().copied();
    let is_strict = |adp: RuleId| {
        problem.annotated().contains_key(&adp) && rest.is_none_or(|rest| rest.annotations_of(adp).is_empty())
    };
    match step {
        Step::DependencyGraph(_) => {
            links.iter().try_for_each(|link| follows_an_edge(problem, link))?;
            cycles_stay(&links, &left)
        }
        Step::UsableTerms(_)
        | Step::UsableRules(_)
        | Step::Instantiation(_)
        | Step::ForwardInstantiation(_)
        | Step::RuleOverlap(_) => {
            // The first step of a run has no predecessor, so a rule may lose it.
            let inner = |link: &&Link| link.parent.mark.as_ref().is_some_and(|mark| mark.origin.is_some());
            links.iter().filter(inner).try_for_each(|link| can_be_repeated(problem, rest, link))
        }
        Step::ReductionPair(_) | Step::FilteredReductionPair(_) | Step::PiecewiseLinear(_) | Step::FiniteModel(_) => {
            let inner = |event: &&Event| event.before.mark.as_ref().is_none_or(|mark| mark.origin.is_some());
            events.iter().filter(inner).try_for_each(|event| sum_falls(step, event, is_strict(event.adp)))
        }
        Step::SubtermCriterion(own) => {
            links.iter().try_for_each(|link| projection_shrinks(own, link, is_strict(link.event.adp)))
        }
        Step::ProbabilityRemoval {} => links.iter().try_for_each(|link| {
            let are_sure =
                link.used.iter().chain([&link.event.adp]).all(|&adp| rule(problem, adp).branches().len() == 1);
            expect(are_sure, "a chain takes a step with probabilities", &link.event.before)
        }),
        _ => links.iter().try_for_each(|link| follows_an_edge(problem, link)),
    }
}

fn follows_an_edge(problem: &AdpProblem, link: &Link) -> Result<(), Finding> {
    let pair = &problem.annotation(link.from).expect("the run took it from the problem").pair;
    let Ok(successors) = problem.successors(&[pair], &Work::default()) else { return Ok(()) };
    let target = problem.annotated().keys().position(|&adp| adp == link.event.adp);
    expect(target.is_some_and(|target| successors[0].contains(&target)), "a chain follows no edge", link.parent)
}

fn cycles_stay(links: &[Link], left: &[&AdpProblem]) -> Result<(), Finding> {
    let edges: BTreeSet<(RuleId, RuleId)> = links.iter().map(|link| (link.from.adp, link.event.adp)).collect();
    for link in links {
        let (from, to) = (link.from.adp, link.event.adp);
        let mut reached = BTreeSet::from([to]);
        while let Some(&(_, next)) = edges.iter().find(|(a, b)| reached.contains(a) && !reached.contains(b)) {
            reached.insert(next);
        }
        let holds_both = |goal: &&AdpProblem| [from, to].iter().all(|adp| goal.annotated().contains_key(adp));
        expect(!reached.contains(&from) || left.iter().any(holds_both), "a cycle is in no component", link.parent)?;
    }
    Ok(())
}

/// How many defined symbols of a redex lie in the pattern. An annotation on one of them is lost.
fn consumed(problem: &AdpProblem, lhs: &Term) -> usize {
    lhs.subterms().filter_map(Term::root).filter(|symbol| problem.all().defines(symbol)).count()
}

/// Dropped annotations and flags are never needed: the ADP, or a new instance of it, makes the same link.
fn can_be_repeated(problem: &AdpProblem, rest: Option<&AdpProblem>, link: &Link) -> Result<(), Finding> {
    let (old, lhs) =
        (problem.annotation(link.from).expect("the run took it from the problem"), rule(problem, link.from.adp).lhs());
    let repeats = |rest: &AdpProblem| {
        let is_heir = |adp: RuleId| adp == link.from.adp || !problem.all().contains(adp);
        let keeps_marks =
            |new: &Term| problem.rewriting().normal().is_some() || consumed(problem, new) == consumed(problem, lhs);
        let mut heirs = rest.annotations().filter(|(id, _)| is_heir(id.adp)).map(|(_, new)| new);
        link.used.iter().all(|&adp| rest.flagged().contains(adp))
            && heirs.any(|new| {
                (new.branch, &new.position) == (old.branch, &old.position)
                    && link.parent.matched_by(&new.pair.lhs).is_some()
                    && keeps_marks(&new.pair.lhs)
            })
    };
    expect(rest.is_some_and(repeats), "a link of a chain is lost", link.parent)
}

fn sum_falls(step: &Step, event: &Event, is_strict: bool) -> Result<(), Finding> {
    let Some(change) = Change::of_sharp_sum(step, event) else { return Ok(()) };
    expect(!change.is_negative, "a #-sum is negative", &event.before)?;
    expect(!change.rises_in_expectation, "the expected #-sum rises", &event.before)?;
    let must_fall = is_strict && event.redex().mark.is_some();
    expect(change.falls_in_a_branch || !must_fall, "a strict step lowers the #-sum in no branch", &event.before)
}

fn projection_shrinks(step: &SubtermCriterion, link: &Link, is_strict: bool) -> Result<(), Finding> {
    let size = |tree: &Tree| {
        let entry = step.projection.iter().find(|entry| entry.symbol == tree.symbol)?;
        Some(tree.args.get(entry.argument)?.size())
    };
    let (parent, redex) = (size(link.parent), size(link.event.redex()));
    expect(redex <= parent && redex.is_some() == parent.is_some(), "a projection grows", link.parent)?;
    let mut falls = false;
    for (_, result) in &link.event.after {
        let made: Vec<_> =
            result.at(&link.event.position).places().into_iter().filter(|(_, t)| t.mark.is_some()).collect();
        expect(made.len() <= 1, "a chain branches", link.event.redex())?;
        falls |= made.iter().any(|(_, child)| size(child) < redex);
    }
    expect(falls || !is_strict, "a strict step shrinks in no branch", link.event.redex())
}

/// The scheduler must be able to reach each normal form after the step as likely as before it.
fn rewriting_keeps_outcomes(problem: &AdpProblem, step: &Rewrite, dice: &mut Dice) -> Result<(), Finding> {
    let (old, supply) = (rule(problem, step.adp), Supply::of(problem.all()));
    let redex = old.branches()[step.branch].rhs.at(&step.position.0).expect("the kernel has found it");
    let Some(instance) = supply.instance(old.lhs(), Some(problem.all()), dice) else { return Ok(()) };
    let redex = Tree::instance(redex, &instance.matched_by(old.lhs()).expect("it is an instance"));
    let mut marks = problem.annotations_in(step.adp, step.branch).iter();
    let is_lost = marks.any(|mark| mark.position.0.starts_with(&step.position.0));
    expect(!is_lost, "an annotation is rewritten away", &redex)?;
    let mut outcomes = Outcomes { problem, known: BTreeMap::new(), steps_left: 24 };
    let results = redex.rewritten(&[], problem.all(), step.with);
    let (Some(before), Some(after)) = (outcomes.of(&redex), outcomes.mixed(step.with, &results)) else { return Ok(()) };
    let are_kept = before.iter().all(|(form, chance)| after.get(form) >= Some(chance));
    expect(are_kept, "a normal form becomes less likely", &redex)
}

/// For each normal form, the greatest probability of reaching it by innermost steps with true ADPs.
type Chances = BTreeMap<Tree, Rational>;

struct Outcomes<'a> {
    problem: &'a AdpProblem,
    known: BTreeMap<Tree, Chances>,
    steps_left: usize,
}

impl Outcomes<'_> {
    /// Gives `None` if the term has too many reducts, or a cycle.
    fn of(&mut self, tree: &Tree) -> Option<Chances> {
        if let Some(known) = self.known.get(tree) {
            return Some(known.clone());
        }
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| tree.size() <= LARGE)?;
        let (all, flagged) = (self.problem.all(), self.problem.flagged());
        let mut best: Chances = tree.is_normal(all).then(|| (tree.clone(), Rational::one())).into_iter().collect();
        for (position, adp) in tree.redexes(flagged, Some(all)) {
            for (form, chance) in self.mixed(adp, &tree.rewritten(&position, all, adp))? {
                let entry = best.entry(form).or_insert_with(Rational::zero);
                *entry = chance.max(entry.clone());
            }
        }
        self.known.insert(tree.clone(), best.clone());
        Some(best)
    }

    fn mixed(&mut self, adp: RuleId, results: &[Tree]) -> Option<Chances> {
        let mut total = Chances::new();
        for (branch, result) in rule(self.problem, adp).branches().iter().zip(results) {
            for (form, chance) in self.of(result)? {
                *total.entry(form).or_insert_with(Rational::zero) += chance * &branch.probability;
            }
        }
        Some(total)
    }
}

fn dropped_are_on_no_loop(problem: &AdpProblem, dropped: &[AnnotationId], dice: &mut Dice) -> Result<(), Finding> {
    let ids: Vec<AnnotationId> = problem.annotations().map(|(id, _)| id).collect();
    let Some(found) = chains::random_loop(&problem.classical(), dice)? else { return Ok(()) };
    let is_kept = found.pairs.iter().all(|pair| !dropped.contains(&ids[pair.0]));
    expect(is_kept, "a dropped annotation is on a loop", &found.start)
}

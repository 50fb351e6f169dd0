//! Guesses of the steps on ADPs.

use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, Reposition};
use surely_kernel::interpretations::multilinear::StrictBranch;
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::dependency_graph::DependencyGraph;
use surely_kernel::rules::adps::instantiation::{Instances, RuleOverlap};
use surely_kernel::rules::adps::piecewise_linear::PiecewiseLinear;
use surely_kernel::rules::adps::reduction_pair::ReductionPair;
use surely_kernel::rules::adps::rewriting::Rewrite;
use surely_kernel::rules::adps::single_annotations::SingleAnnotations;
use surely_kernel::rules::adps::subterm_criterion::SubtermCriterion;
use surely_kernel::rules::adps::usable_terms::UsableTerms;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Renumbering, Term, matches, unify};

use super::functions::{Role, Shape, Signature};
use super::{Shares, all_or_some, components, luck, pairs};
use crate::guards::dice::Dice;
use crate::guards::draft::{places, random_term, symbols_of, variable_places, variables};

pub(super) const RULES: Shares = &[
    ("dependency_graph", 6),
    ("usable_terms", 3),
    ("usable_rules", 3),
    ("reduction_pair", 6),
    ("filtered_reduction_pair", 4),
    ("piecewise_linear", 4),
    ("finite_model", 4),
    ("subterm_criterion", 2),
    ("probability_removal", 2),
    ("rewriting", 2),
    ("instantiation", 1),
    ("forward_instantiation", 1),
    ("rule_overlap", 2),
    ("single_annotations", 3),
    ("chosen_branches", 3),
    ("geometric_drift", 3),
];

pub(super) fn guess(rule: &str, problem: &AdpProblem, dice: &mut Dice) -> Option<Step> {
    let annotated: Vec<RuleId> = problem.annotated().keys().copied().collect();
    let adp = *dice.pick(&annotated)?;
    let chosen = problem.all().get(adp).ok()?;
    let signature = || Signature::of(problem.all()).with_pairs(problem.pairs());
    let annotations = problem.annotations().map(|(id, _)| id);
    Some(match rule {
        "dependency_graph" => {
            let components = components(problem.components(&Work::default()).ok(), annotated.into_iter(), dice);
            Step::DependencyGraph(DependencyGraph { components })
        }
        "usable_terms" => Step::UsableTerms(UsableTerms { drop: dice.some(annotations) }),
        "usable_rules" => Step::UsableRules(pairs::usable_rules(&problem.rewriting(), problem.pairs(), dice)),
        "reduction_pair" => Step::ReductionPair(reduction_pair(&signature(), adp, chosen, dice)),
        "filtered_reduction_pair" => Step::FilteredReductionPair(reduction_pair(&signature(), adp, chosen, dice)),
        "piecewise_linear" => {
            Step::PiecewiseLinear(PiecewiseLinear { functions: signature().piecewise(dice), strict: [adp].into() })
        }
        "finite_model" => Step::FiniteModel(signature().finite_model([adp].into(), dice)),
        "subterm_criterion" => {
            let projection = signature().projection(Role::Annotated, dice);
            Step::SubtermCriterion(SubtermCriterion { projection, strict: dice.some(annotated) })
        }
        "probability_removal" => Step::ProbabilityRemoval {},
        "rewriting" => Step::Rewriting(rewriting(problem, adp, chosen, dice)?),
        "instantiation" => {
            Step::Instantiation(Instances { adp, substitutions: substitutions(problem, adp, chosen, true, dice) })
        }
        "forward_instantiation" => {
            let substitutions = substitutions(problem, adp, chosen, false, dice);
            Step::ForwardInstantiation(Instances { adp, substitutions })
        }
        "rule_overlap" => {
            let covered = dice.some(0..problem.annotations_of(adp).len());
            let substitutions = substitutions(problem, adp, chosen, false, dice);
            Step::RuleOverlap(RuleOverlap { adp, substitutions, covered })
        }
        "single_annotations" => {
            let argument = (!dice.one_in(4)).then(|| pairs::argument(&signature(), dice));
            Step::SingleAnnotations(SingleAnnotations { drop: dice.some(annotations), argument })
        }
        "chosen_branches" => Step::ChosenBranches(luck::chosen_branches(problem, &signature(), dice)?),
        "geometric_drift" => Step::GeometricDrift(luck::geometric_drift(problem, &signature(), dice)),
        _ => return None,
    })
}

fn reduction_pair(signature: &Signature, adp: RuleId, rule: &Rule, dice: &mut Dice) -> ReductionPair {
    let interpretation = signature.interpretation(Shape::draw(dice), dice);
    if dice.one_in(4) {
        return ReductionPair { interpretation, strict: Vec::new(), in_expectation: vec![adp] };
    }
    let strict = vec![StrictBranch { rule: adp, branch: dice.below(rule.branches().len()) }];
    ReductionPair { interpretation, strict, in_expectation: Vec::new() }
}

/// Any redex of the ADP, with any rule that matches it.
fn rewriting(problem: &AdpProblem, adp: RuleId, rule: &Rule, dice: &mut Dice) -> Option<Rewrite> {
    let mut redexes = Vec::new();
    for (branch, rhs) in rule.right_sides().enumerate() {
        for (position, redex) in places(rhs) {
            let matching = problem.all().iter().filter(|(_, with)| matches(with.lhs(), redex).is_some());
            redexes.extend(matching.map(|with| (branch, position.clone(), with)));
        }
    }
    let (branch, position, (with, used)) = dice.pick(&redexes)?.clone();
    let mut vrf = Vec::new();
    for (index, rhs) in used.right_sides().enumerate() {
        for (from, var) in variable_places(used.lhs()) {
            let targets = variable_places(rhs).into_iter().filter(|(_, other)| *other == var && dice.one_in(3));
            vrf.extend(targets.map(|(to, _)| Reposition { branch: index, from: from.clone(), to }));
        }
    }
    Some(Rewrite { adp, branch, position, with, vrf })
}

/// The substitutions under which the ADP meets one before it or after it directly, and at times a random one.
fn substitutions(problem: &AdpProblem, adp: RuleId, rule: &Rule, is_backward: bool, dice: &mut Dice) -> Vec<Vec<Term>> {
    let own = variables(rule.lhs().variable_bound());
    let before = problem.pairs().map(|pair| (rule.lhs().clone(), pair.rhs.apart()));
    let calls = problem.annotations_of(adp).iter().flat_map(|mark| mark.pair.rhs.subterms());
    let after = calls.flat_map(|call| {
        let next = call.root().into_iter().flat_map(|root| problem.all().with_root(root));
        next.map(move |(_, next)| (call.clone(), next.lhs_apart().clone()))
    });
    let meetings: Vec<(Term, Term)> = if is_backward { before.collect() } else { after.collect() };
    let work = Work::default();
    let images = |(term, other): &(Term, Term)| {
        let (unifier, mut renumbering) = (unify(term, other, &work).ok()??, Renumbering::default());
        own.iter().map(|var| renumbering.apply(unifier.apply(var, &work).ok()?).ok()).collect::<Option<Vec<Term>>>()
    };
    let mut found = all_or_some(meetings.iter().filter_map(images).collect(), dice);
    found.dedup();
    found.truncate(4);
    if dice.one_in(4) {
        let symbols = symbols_of(problem.all());
        found.push(own.iter().map(|_| random_term(dice, &symbols, &own, 1)).collect());
    }
    found
}

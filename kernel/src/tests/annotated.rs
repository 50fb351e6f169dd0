//! The annotated rewrite step.

use super::notation::{adp_problem, annotated, term};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::RuleId;
use crate::goals::{Annotated, Reposition, rewrite};
use crate::limits::Work;
use crate::rejection::{Missing::*, Rejection, TransformationFlaw::*};
use crate::terms::Position;

type Results = Result<Vec<Annotated>, Rejection>;

/// A step with the first ADP. Each entry of the VRF is a branch and two positions.
fn step(
    problem: &str,
    strategy: Strategy,
    subject: &str,
    at: &[usize],
    vrf: &[(usize, &[usize], &[usize])],
) -> Results {
    let entry = |&(branch, from, to): &(usize, &[usize], &[usize])| Reposition {
        branch,
        from: Position(from.to_vec()),
        to: Position(to.to_vec()),
    };
    let vrf: Vec<Reposition> = vrf.iter().map(entry).collect();
    let redex = (&Position(at.to_vec()), RuleId(0));
    let results =
        rewrite(&adp_problem(problem, strategy), &annotated(subject), redex, &vrf, strategy, &Work::default())?;
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

fn gives(results: &[&str]) -> Results {
    Ok(results.iter().map(|text| annotated(text)).collect())
}

#[test]
fn the_four_cases() {
    for strategy in [Full, Innermost] {
        let case = |adp, subject| step(adp, strategy, subject, &[0], &[]);
        assert_eq!(case("g -> #d(#g) | 0", "#f(#g,#g)"), gives(&["#f(#d(#g),#g)", "#f(0,#g)"]));
        assert_eq!(case("g => #d(#g) | 0", "#f(#g,#g)"), gives(&["f(#d(#g),#g)", "f(0,#g)"]));
        assert_eq!(case("g -> #d(#g) | 0", "#f(g,#g)"), gives(&["#f(d(g),#g)", "#f(0,#g)"]));
        assert_eq!(case("g => #d(#g) | 0", "#f(g,#g)"), gives(&["f(d(g),#g)", "f(0,#g)"]));
    }
}

#[test]
fn matching_ignores_annotations_and_an_innermost_step_drops_those_below() {
    assert_eq!(step("f(h(x)) -> s(x)", Innermost, "#f(#h(#k))", &[], &[(0, &[0, 0], &[0])]), gives(&["s(k)"]));
    assert_eq!(step("f(h(x)) -> s(x)", Full, "#f(#h(#k))", &[], &[(0, &[0, 0], &[0])]), gives(&["s(#k)"]));
    assert_eq!(step("f(x) -> x; a => b", Innermost, "f(a)", &[], &[]), Err(ArgumentsNotNormal(term("f(a)")).into()));
    assert_eq!(step("f(a) -> a", Full, "f(b)", &[], &[]), Err(NoMatch(RuleId(0), term("f(b)")).into()));
    assert_eq!(step("f(a) -> a", Full, "f(a)", &[1], &[]), Err(NoSuchPosition(Position(vec![1])).into()));
}

#[test]
fn a_vrf_moves_and_merges_annotations_but_never_copies() {
    let copy = |vrf| step("d(x) -> c(x,x) | x", Full, "s(d(#g))", &[0], vrf);
    assert_eq!(copy(&[(0, &[0], &[1])]), gives(&["s(c(g,#g))", "s(g)"]));
    assert_eq!(copy(&[(0, &[0], &[0]), (1, &[0], &[])]), gives(&["s(c(#g,g))", "s(#g)"]));
    assert_eq!(copy(&[(0, &[0], &[0]), (0, &[0], &[1])]), Err(NoVrf(Position(vec![0])).into()));
    let merged = step("c(x,x) -> d(x)", Full, "c(g(#f),#g(f))", &[], &[(0, &[0], &[0]), (0, &[1], &[0])]);
    assert_eq!(merged, gives(&["d(#g(#f))"]));
}

#[test]
fn a_vrf_stays_with_its_variable() {
    let entries: [(usize, &[usize], &[usize]); 4] = [(0, &[0], &[1]), (0, &[], &[]), (0, &[0], &[2]), (1, &[0], &[0])];
    for entry in entries {
        assert_eq!(
            step("f(x,y) -> c(x,y)", Full, "f(#g,g)", &[], &[entry]),
            Err(NoVrf(Position(entry.1.to_vec())).into())
        );
    }
}

//! Which certificate serves which question, and the bounds that it gives.

use serde_json::{Value, json};

use super::notation::{interpretation, term};
use super::questions::{about, assert_refused, bounds, certificate, checked, from, no, yes};
use super::witnesses::{end, step};
use crate::Property::{Ast, Complexity, Probability, Sast, Termination};
use crate::Strategy::{Full, Innermost};
use crate::arithmetic::Rational;
use crate::rejection::{CertificateFlaw::*, Rejection, WitnessFlaw};
use crate::{Bounds, Growth, Scope, Statement, Verdict};

const COIN: &str = "g -> g | 0";
const HALF: &str = "g -> stop | loop; loop -> loop";

/// `g` stops with at most the probability 1/2 in `HALF`.
fn witness() -> Value {
    let call = json!({"move": "call", "position": [], "pattern": 0});
    let pattern = json!({"term": term("loop"), "bound": [], "cases": [{"tree": [step(&[], 1), call, end()]}]});
    json!({"rule": "witness", "patterns": [pattern], "start": term("g"), "tree": [step(&[], 0), end(), call, end()]})
}

fn returns() -> Value {
    json!({"rule": "returns", "calls": [{"call": term("g"), "results": [{"term": [0], "low": "1/2", "high": "1"}]}]})
}

/// The runtime of `COIN` is finite.
fn count() -> Value {
    json!({"rule": "count", "rules": [0], "measure": {"kind": "monotone", "interpretation": interpretation("g/0 = 2")}})
}

/// `COIN` is AST.
fn order() -> Value {
    json!({"rule": "monotone_order", "interpretation": interpretation("g/0 = 1"), "strict": [{"rule": 0, "branch": 1}]})
}

fn half() -> Statement {
    from("g", HALF, Innermost, Probability)
}

fn least(probability: &str) -> Value {
    json!({"probability": probability})
}

#[test]
fn a_proof_and_a_witness_enclose_a_probability() {
    assert_eq!(bounds(&half(), Value::Null, &[]).unwrap(), "[0, 1]");
    assert_eq!(bounds(&half(), least("1/3"), &[returns()]).unwrap(), "[1/3, 1]");
    assert_eq!(bounds(&half(), Value::Null, &[witness()]).unwrap(), "[0, 1/2]");
    let both = certificate(Probability, "yes", least("1/2"), &[returns(), witness()]);
    let theorem = checked(&half(), both, Scope::All).unwrap();
    assert_eq!(theorem.bounds().unwrap().to_string(), "[1/2, 1/2]");
    assert_eq!((theorem.verdict(), theorem.rules_used()), (Verdict::Yes, vec!["returns", "witness"]));
    assert!(theorem.is_verified());
}

#[test]
fn a_proof_of_ast_gives_the_probability_one() {
    let steps = [json!({"rule": "forget_start"}), order()];
    assert_eq!(bounds(&from("g", COIN, Full, Probability), least("1"), &steps).unwrap(), "[1, 1]");
}

#[test]
fn a_claim_needs_its_proof_and_the_witness_comes_last() {
    assert_eq!(bounds(&half(), least("1/2"), &[]), Err(GoalsLeft(1).into()));
    assert_eq!(bounds(&half(), least("1/2"), &[witness()]), Err(GoalsLeft(1).into()));
    assert_eq!(bounds(&half(), least("1/2"), &[witness(), returns()]), Err(WrongGoal.into()));
    assert_eq!(bounds(&half(), Value::Null, &[returns()]), Err(NoGoalLeft.into()));
    assert_eq!(bounds(&about(COIN, Full, Complexity), json!({"growth": "finite"}), &[]), Err(GoalsLeft(1).into()));
}

#[test]
fn the_witness_for_a_probability_starts_at_the_users_term() {
    let found = bounds(&from("stop", HALF, Innermost, Probability), Value::Null, &[witness()]);
    assert_refused!(found, Rejection::Witness(WitnessFlaw::NotFromTheStart(_)));
}

#[test]
fn a_slow_witness_does_not_bound_a_probability() {
    let slow = json!({"rule": "slow_witness", "patterns": [], "shows": {"growth": 0}});
    assert_eq!(bounds(&half(), Value::Null, &[slow]), Err(NoWitness.into()));
}

#[test]
fn a_complexity_has_the_claim_above_and_the_witness_below() {
    assert_eq!(bounds(&about(COIN, Full, Complexity), Value::Null, &[]).unwrap(), "WORST_CASE(?,?)");
    let finite = json!({"growth": "finite"});
    assert_eq!(bounds(&about(COIN, Full, Complexity), finite, &[count()]).unwrap(), "WORST_CASE(?,FINITE)");
    assert_eq!(bounds(&about(HALF, Full, Complexity), Value::Null, &[witness()]).unwrap(), "WORST_CASE(INF,?)");
}

#[test]
fn what_may_not_stop_has_an_infinite_runtime_but_stopping_is_not_enough() {
    assert_eq!(no(&about(HALF, Full, Sast), witness()), Ok(()));
    assert_eq!(yes(&about(COIN, Full, Sast), &[order()]), Err(WrongGoal.into()));
    assert_eq!(yes(&from("g", COIN, Full, Sast), &[order()]), Err(WrongGoal.into()));
    assert_eq!(yes(&from("g", COIN, Full, Sast), &[count()]), Ok(()));
}

#[test]
fn the_claim_fits_the_property() {
    for claim in [least("-1/2"), least("3/2"), json!({"growth": "infinite"})] {
        assert_eq!(bounds(&half(), claim, &[]), Err(WrongClaim.into()));
    }
    assert_eq!(bounds(&about(COIN, Full, Complexity), least("0"), &[]), Err(WrongClaim.into()));
    for (property, claim) in [(Ast, least("1/2")), (Sast, json!({"growth": "infinite"}))] {
        let claiming = certificate(property, "yes", claim, &[returns()]);
        assert_eq!(
            checked(&from("g", HALF, Innermost, property), claiming, Scope::All).unwrap_err(),
            WrongClaim.into()
        );
    }
    assert_eq!(no(&half(), witness()), Err(WrongClaim.into()));
}

#[test]
fn a_certificate_for_a_new_property_serves_no_other() {
    let properties = [Ast, Termination, Sast, Complexity, Probability];
    for new in [Sast, Complexity, Probability] {
        for other in properties.into_iter().filter(|&other| other != new) {
            for (claimed, asked) in [(new, other), (other, new)] {
                let found = checked(&about("", Full, asked), certificate(claimed, "yes", Value::Null, &[]), Scope::All);
                assert_eq!(found.unwrap_err(), OtherProperty(claimed.name(), asked.name()).into());
            }
        }
    }
}

#[test]
fn an_ill_posed_question_has_no_answer() {
    for statement in [
        about("", Full, Probability),
        from("f(x)", "", Full, Probability),
        from("g", "", Full, Complexity),
        from("f(y)", "", Full, Ast),
        from("f(y,x)", "", Full, Ast),
    ] {
        assert_eq!(yes(&statement, &[]), Err(IllPosed.into()));
    }
}

#[test]
fn the_paper_has_no_questions_about_runtimes_or_start_terms() {
    for statement in [about("", Full, Sast), about("", Full, Complexity), from("g", "", Full, Ast)] {
        let empty = certificate(statement.property, "yes", Value::Null, &[]);
        assert!(checked(&statement, empty.clone(), Scope::Verified).unwrap().is_verified());
        assert_eq!(checked(&statement, empty, Scope::Paper).unwrap_err(), QuestionOutOfScope.into());
    }
}

#[test]
fn bounds_that_cross_are_noticed() {
    let growth = |lower, upper| Bounds::Growth { lower, upper }.are_ordered();
    assert!(growth(Growth::Polynomial(2), Growth::Polynomial(2)) && growth(Growth::Exponential, Growth::Finite));
    assert!(!growth(Growth::Exponential, Growth::Polynomial(9)) && !growth(Growth::Infinite, Growth::Finite));
    let number = |text: &str| crate::Probability(text.parse::<Rational>().unwrap());
    let probability = |lower, upper| Bounds::Probability { lower: number(lower), upper: number(upper) }.are_ordered();
    assert!(probability("1/2", "1/2") && !probability("2/3", "1/2"));
}

use serde_json::{Value, json};

use super::notation::{statement, term};
use crate::base::ids::RuleId;
use crate::base::ids::{Counter, PatternId};
use crate::limits::Limit;
use crate::limits::Work;
use crate::rejection::{CertificateFlaw::*, GoalFlaw::*, Missing::*, Rejection, TransformationFlaw::*, WitnessFlaw};
use crate::rules::witnesses::witness::check;
use crate::schedulers::{Bound, Context, NormalForms, Powers, Sum};
use crate::terms::Symbol;
use crate::{Certificate, Scope, Verdict};
use crate::{StartTerms, Statement, Strategy};
use Strategy::{Full, Innermost};

const UP: &str = "w(s(x)) -> 2: w(s(s(x))) | 1: w(x)";

pub(super) fn step(position: &[usize], rule: usize) -> Value {
    json!({"move": "rewrite", "position": position, "rule": rule})
}

fn call(position: &[usize]) -> Value {
    json!({"move": "call", "position": position, "pattern": 0})
}

/// A call of pattern 0, whose one counter becomes `constant` plus the listed counters.
pub(super) fn call_at(constant: usize, counters: &[usize]) -> Value {
    json!({"move": "call", "position": [], "pattern": 0, "counters": [{"constant": constant, "counters": counters}]})
}

pub(super) fn end() -> Value {
    json!({"move": "end"})
}

/// One pattern without counters, which is also the start term.
fn plain(pattern: &str, bound: &str, tree: Value) -> Value {
    json!({
        "patterns": [{"term": term(pattern), "bound": [{"factor": bound, "bases": []}], "cases": [{"tree": tree}]}],
        "start": term(pattern),
        "tree": [call(&[]), end()],
    })
}

/// `w(S(0))`, where `S` iterates `s`.
fn walk(base: &str) -> Value {
    json!({
        "contexts": [{"term": term("s(x)"), "powers": ["S/1"]}],
        "patterns": [{
            "term": term("w(S(0))"),
            "counters": 1,
            "bound": [{"factor": "1", "bases": [base]}],
            "cases": [
                {"split": 0},
                {"tree": [end()]},
                {"tree": [step(&[], 0), call_at(2, &[0]), end(), call_at(0, &[0]), end()]},
            ],
        }],
        "start": term("w(s(0))"),
        "tree": [call_at(1, &[]), end()],
    })
}

pub(super) fn with(mut witness: Value, pointer: &str, value: Value) -> Value {
    *witness.pointer_mut(pointer).unwrap() = value;
    witness
}

fn run(statement: &Statement, witness: Value) -> Result<String, Rejection> {
    let witness = serde_json::from_value(witness).unwrap();
    check(statement, &witness, &Work::default()).map(|disproof| disproof.survival.to_string())
}

pub(super) fn survival(rules: &str, strategy: Strategy, witness: Value) -> String {
    run(&statement(rules, strategy), witness).unwrap()
}

pub(super) fn rejection(rules: &str, strategy: Strategy, witness: Value) -> Rejection {
    run(&statement(rules, strategy), witness).unwrap_err()
}

macro_rules! assert_flaw {
    ($rules:expr, $strategy:expr, $witness:expr, $flaw:pat) => {
        let found = rejection($rules, $strategy, $witness);
        assert!(matches!(found, Rejection::Witness($flaw)), "{found}");
    };
}

#[test]
fn a_loop_runs_forever() {
    let witness = plain("f(x)", "0", json!([step(&[], 0), call(&[0]), end()]));
    assert_eq!(survival("f(x) -> c(f(s(x)))", Innermost, witness), "1");
}

#[test]
fn parallel_calls_multiply() {
    let rules = "g -> 0 | c(g,g,g)";
    let tree = json!([step(&[], 0), end(), call(&[0]), call(&[1]), call(&[2]), end()]);
    assert_eq!(survival(rules, Innermost, plain("g", "2/3", tree.clone())), "1/3");
    assert_flaw!(rules, Full, plain("g", "3/5", tree.clone()), WitnessFlaw::BoundTooLow(..));
    assert_flaw!(rules, Full, plain("g", "1", tree), WitnessFlaw::MayAlwaysStop);
}

#[test]
fn nested_calls_multiply_from_the_inside_out() {
    let rules = "g(x) -> 2: g(g(x)) | 1: x";
    let tree = |first, second| plain("g(x)", "1/2", json!([step(&[], 0), call(first), call(second), end(), end()]));
    assert_eq!(survival(rules, Innermost, tree(&[0], &[])), "1/2");
    assert!(matches!(rejection(rules, Full, tree(&[], &[0])), Rejection::Missing(NoSuchPosition(_))));
    assert_flaw!(rules, Full, tree(&[0], &[0]), WitnessFlaw::NoInstance(..));
}

#[test]
fn a_call_leaves_a_variable_that_equals_no_other() {
    let tree = json!([step(&[], 0), call(&[0]), call(&[1]), call(&[]), end(), end()]);
    assert_flaw!("f(x,x) -> f(f(x,x),f(x,x)) | 0", Full, plain("f(x,x)", "2/3", tree), WitnessFlaw::NoInstance(..));
    let tree = json!([step(&[], 0), {"move": "evaluate", "position": [1]}, call(&[]), end()]);
    assert_flaw!("f(x,x) -> f(x,a)", Full, plain("f(x,x)", "0", tree), WitnessFlaw::NoInstance(..));
}

#[test]
fn a_pattern_takes_a_step_before_it_calls() {
    assert_flaw!("a -> b", Full, plain("a", "0", json!([call(&[]), end()])), WitnessFlaw::CallBeforeStep(_));
    let tree = json!([{"move": "regroup", "term": term("a")}, call(&[]), end()]);
    assert_flaw!("a -> b", Full, plain("a", "0", tree), WitnessFlaw::CallBeforeStep(_));
    let tree = json!([{"move": "evaluate", "position": [0]}, call(&[]), end()]);
    assert_flaw!("f(x) -> b", Full, plain("f(x)", "0", tree), WitnessFlaw::CallBeforeStep(_));
}

#[test]
fn moves_fill_the_tree_exactly() {
    let rules = "a -> a | b";
    assert_flaw!(rules, Full, plain("a", "0", json!([step(&[], 0), call(&[]), end()])), WitnessFlaw::MovesDoNotFit(_));
    assert_flaw!(rules, Full, plain("a", "1", json!([end(), end()])), WitnessFlaw::MovesDoNotFit(_));
    assert_flaw!(rules, Full, with(plain("a", "1", json!([end()])), "/tree", json!([])), WitnessFlaw::MovesDoNotFit(_));
}

#[test]
fn steps_and_calls_name_what_exists() {
    let rejected = |tree| rejection("a -> a; b -> a", Full, plain("a", "0", tree));
    assert_eq!(rejected(json!([step(&[], 1)])), NoMatch(RuleId(1), term("a")).into());
    assert_eq!(rejected(json!([step(&[], 2)])), NoSuchRule(RuleId(2)).into());
    assert!(matches!(rejected(json!([step(&[0], 0)])), Rejection::Missing(NoSuchPosition(_))));
    assert!(matches!(rejected(json!([{"move": "evaluate", "position": [0]}])), Rejection::Missing(NoSuchPosition(_))));
    let other = with(call(&[]), "/pattern", json!(1));
    assert_eq!(rejected(json!([step(&[], 0), other])), WitnessFlaw::NoSuchPattern(PatternId(1)).into());
}

#[test]
fn innermost_steps_have_normal_arguments() {
    let (rules, witness) = ("f(a) -> f(a); a -> b", plain("f(a)", "0", json!([step(&[], 0), call(&[]), end()])));
    assert_eq!(survival(rules, Full, witness.clone()), "1");
    assert_flaw!(rules, Innermost, witness, WitnessFlaw::NotSurelyNormal(_));
}

#[test]
fn innermost_calls_bind_normal_forms() {
    let witness = plain("f(x,x)", "0", json!([step(&[], 0), call(&[]), end()]));
    assert_eq!(survival("f(x,x) -> f(a,a); a -> b | c", Full, witness.clone()), "1");
    assert_flaw!("f(x,x) -> f(a,a); a -> b | c", Innermost, witness.clone(), WitnessFlaw::NotSurelyNormal(_));
    assert_flaw!("f(x,x) -> f(g(x),g(x)); g(a) -> b", Innermost, witness.clone(), WitnessFlaw::NotSurelyNormal(_));
    assert_flaw!("f(x,x) -> f(g(x),g(x)); g(s(x)) -> b", Innermost, witness.clone(), WitnessFlaw::NotSurelyNormal(_));
    assert_eq!(survival("f(x,x) -> f(e(x,s(x)),e(x,s(x))); e(x,x) -> b", Innermost, witness), "1");
}

#[test]
fn an_evaluated_argument_is_normal() {
    let tree = json!([step(&[], 0), {"move": "evaluate", "position": [0]}, call(&[]), end()]);
    assert_eq!(survival("f(x) -> f(a); a -> b | c", Innermost, plain("f(x)", "0", tree)), "1");
}

#[test]
fn an_extra_variable_is_bound_in_full_rewriting_only() {
    let bound = |bindings| {
        plain(
            "f(x)",
            "0",
            json!([{"move": "rewrite", "position": [], "rule": 0, "bindings": bindings}, call(&[]), end()]),
        )
    };
    let (rules, image) = ("f(x) -> y", term("f(x)"));
    assert_eq!(survival(rules, Full, bound(json!([[1, image]]))), "1");
    assert_eq!(rejection(rules, Innermost, bound(json!([[1, image]]))), ExtraVariable(RuleId(0)).into());
    assert_flaw!(rules, Full, bound(json!([])), WitnessFlaw::Bindings(_));
    assert_flaw!(rules, Full, bound(json!([[2, image]])), WitnessFlaw::Bindings(_));
    assert_flaw!("f(x) -> x", Full, bound(json!([[0, image]])), WitnessFlaw::Bindings(_));
    assert_flaw!(rules, Full, bound(json!([[1, term("f(h(x))")]])), WitnessFlaw::UnknownSymbol(_));
}

#[test]
fn a_basic_statement_needs_a_basic_start() {
    let basic = Statement { start: StartTerms::Basic, ..statement("f(x) -> f(s(x)); a -> b", Full) };
    let witness = plain("f(x)", "0", json!([step(&[], 0), call(&[]), end()]));
    assert_eq!(run(&basic, with(witness.clone(), "/start", json!(term("f(s(b))")))).unwrap(), "1");
    for start in ["f(s(a))", "f(a)", "s(b)", "x"] {
        let witness = with(witness.clone(), "/start", json!(term(start)));
        assert_eq!(run(&basic, witness), Err(WitnessFlaw::NotBasic(term(start)).into()));
    }
}

#[test]
fn a_walk_drifts_up() {
    assert_eq!(survival(UP, Innermost, walk("1/2")), "1/2");
    assert_flaw!(UP, Full, walk("49/100"), WitnessFlaw::BoundTooLow(..));
    assert_flaw!(UP, Full, walk("1"), WitnessFlaw::MayAlwaysStop);
    assert_flaw!("w(s(x)) -> w(s(s(x))) | w(x)", Full, walk("999999/1000000"), WitnessFlaw::BoundTooLow(..));
    let barely = "w(s(x)) -> 100000000000000001: w(s(s(x))) | 100000000000000000: w(x)";
    assert_eq!(survival(barely, Full, walk("100000000000000000/100000000000000001")), "1/100000000000000001");
}

#[test]
fn the_bound_holds_at_the_boundary() {
    assert_flaw!(
        UP,
        Full,
        with(walk("1/2"), "/patterns/0/bound/0/factor", json!("9/10")),
        WitnessFlaw::BoundTooLow(..)
    );
}

#[test]
fn bounds_are_well_formed() {
    for base in ["0", "-1/2", "3/2"] {
        assert_flaw!(UP, Full, walk(base), WitnessFlaw::IllFormedBound(_));
    }
    assert_flaw!(
        UP,
        Full,
        with(walk("1/2"), "/patterns/0/bound/0/factor", json!("-1")),
        WitnessFlaw::IllFormedBound(_)
    );
    assert_flaw!(UP, Full, with(walk("1/2"), "/patterns/0/bound/0/bases", json!([])), WitnessFlaw::IllFormedBound(_));
}

#[test]
fn greater_bases_pay_for_smaller_ones_and_only_once() {
    let bound = |summands: &[(&str, &str, &str)]| {
        let summands: Vec<_> =
            summands.iter().map(|(factor, a, b)| json!({"factor": factor, "bases": [a, b]})).collect();
        Bound::new(&serde_json::from_value::<Vec<_>>(json!(summands)).unwrap(), 2, &Work::default()).unwrap().unwrap()
    };
    let at_least = |a, b| bound(a).is_at_least(&bound(b), &Work::default()).unwrap();
    assert!(at_least(&[("2", "1/2", "1")], &[("1", "1/2", "1"), ("1", "1/4", "1/2")]));
    assert!(at_least(&[("1", "1", "1"), ("1", "1/2", "1")], &[("2", "1/2", "1")]));
    assert!(!at_least(&[("2", "1/2", "1")], &[("1", "1/2", "1"), ("3/2", "1/4", "1/2")]));
    assert!(!at_least(&[("9", "1/2", "1/2")], &[("1", "1/4", "1")]));
    assert!(!at_least(&[("1", "1", "1")], &[("1", "1", "1"), ("1/9", "1", "1")]));
    assert!(!at_least(&[], &[("1", "1/4", "1")]));
}

#[test]
fn a_counter_may_be_doubled() {
    let rules = "w(s(x)) -> w(s(s(x))) | 0";
    let doubled = with(walk("1/2"), "/patterns/0/cases/2/tree/1", call_at(2, &[0, 0]));
    assert_flaw!(rules, Full, doubled, WitnessFlaw::NoInstance(..));
    let bound = Bound::new(
        &serde_json::from_value::<Vec<_>>(json!([{"factor": "3", "bases": ["1/2"]}])).unwrap(),
        1,
        &Work::default(),
    );
    let sum = Sum { constant: 5, counters: vec![Counter(1), Counter(1)] };
    let at = bound.unwrap().unwrap().at(&[sum], 2, &Work::default()).unwrap();
    let shown: Vec<_> = at.summands().map(|(factor, bases)| format!("{factor} {} {}", bases[0], bases[1])).collect();
    assert_eq!(shown, ["3/32 1 1/4"]);
}

#[test]
fn cases_cover_all_counters() {
    let cases = |cases| with(walk("1/2"), "/patterns/0/cases", cases);
    assert_flaw!(UP, Full, cases(json!([])), WitnessFlaw::CasesDoNotFit(_));
    assert_flaw!(UP, Full, cases(json!([{"split": 0}, {"tree": [end()]}])), WitnessFlaw::CasesDoNotFit(_));
    assert_flaw!(UP, Full, cases(json!([{"split": 0}, {"split": 0}])), WitnessFlaw::NoSuchCounter(_));
    assert_flaw!(UP, Full, cases(json!([{"split": 1}])), WitnessFlaw::NoSuchCounter(_));
    assert_flaw!(
        UP,
        Full,
        cases(json!([{"split": 0}, {"tree": [end()]}, {"tree": [end()]}])),
        WitnessFlaw::BoundTooLow(..)
    );
    let extra = with(plain("a", "1", json!([])), "/patterns/0/cases", json!([{"tree": [end()]}, {"tree": [end()]}]));
    assert_flaw!("a -> b", Full, extra, WitnessFlaw::CasesDoNotFit(_));
}

#[test]
fn a_power_is_never_unrolled_by_a_step() {
    let cases = json!([{"tree": [step(&[], 0)]}]);
    assert!(matches!(
        rejection(UP, Full, with(walk("1/2"), "/patterns/0/cases", cases)),
        Rejection::Transformation(NoMatch(..))
    ));
}

#[test]
fn calls_give_the_right_counters() {
    let calling = |call| with(walk("1/2"), "/patterns/0/cases/2/tree/3", call);
    assert_flaw!(UP, Full, calling(call_at(1, &[0])), WitnessFlaw::NoInstance(..));
    assert_flaw!(UP, Full, calling(call_at(0, &[])), WitnessFlaw::NoInstance(..));
    assert_flaw!(UP, Full, calling(call_at(0, &[1])), WitnessFlaw::NoSuchCounter(_));
    assert_flaw!(UP, Full, calling(call(&[])), WitnessFlaw::CounterCount(_));
    assert_flaw!(UP, Full, with(walk("1/2"), "/tree/0", call_at(1, &[0])), WitnessFlaw::NoSuchCounter(_));
    assert_eq!(rejection(UP, Full, calling(call_at(usize::MAX, &[0]))), Limit::Depth.into());
}

#[test]
fn contexts_and_powers_are_well_formed() {
    let rules = format!("{UP}; k(x,y) -> x");
    for context in ["x", "s(0)", "k(x,x)", "k(x,y)"] {
        assert_flaw!(
            &rules,
            Full,
            with(walk("1/2"), "/contexts/0/term", json!(term(context))),
            WitnessFlaw::NoContext(_)
        );
    }
    for powers in [json!(["s/1"]), json!(["S/2"]), json!(["S/1", "S/1"])] {
        assert_flaw!(UP, Full, with(walk("1/2"), "/contexts/0/powers", powers), WitnessFlaw::NoPower(_));
    }
    for (place, bad) in
        [("/contexts/0/term", "S(x)"), ("/start", "w(S(0))"), ("/start", "h(0)"), ("/patterns/0/term", "h(0)")]
    {
        assert_flaw!(UP, Full, with(walk("1/2"), place, json!(term(bad))), WitnessFlaw::UnknownSymbol(_));
    }
    assert_flaw!(
        UP,
        Full,
        with(walk("1/2"), "/contexts/0/powers", json!(["T/1", "S/1"])),
        WitnessFlaw::UnknownSymbol(_)
    );
}

#[test]
fn innermost_steps_are_innermost_for_every_counter() {
    let under = |more: &str| run(&statement(&format!("{UP}; {more}"), Innermost), walk("1/2"));
    assert_eq!(under("s(p(x)) -> x; p(s(x)) -> x").unwrap(), "1/2");
    for more in ["s(s(s(x))) -> x", "s(s(s(s(s(0))))) -> 0", "s(0) -> 0", "0 -> a"] {
        assert!(matches!(under(more), Err(Rejection::Witness(WitnessFlaw::NotSurelyNormal(_)))), "{more}");
    }
    assert_eq!(survival(&format!("{UP}; s(s(s(x))) -> x"), Full, walk("1/2")), "1/2");
}

fn surely_normal(rules: &str, context: &str, text: &str) -> bool {
    let (statement, work) = (statement(rules, Innermost), Work::default());
    let contexts = [Context { term: term(context), powers: vec![Symbol::new("S", 1), Symbol::new("T", 1)] }];
    let rules = statement.system.rules();
    let powers = Powers::new(rules, &contexts, &work).unwrap();
    NormalForms { rules, powers: &powers, work: &work }.require_surely_normal(&term(text)).is_ok()
}

#[test]
fn powers_may_be_equal_or_hide_a_redex() {
    assert!(!surely_normal("e(x,x) -> s(x)", "s(x)", "e(S(0),s(T(0)))"));
    assert!(!surely_normal("e(x,s(x)) -> x", "s(x)", "e(S(0),T(0))"));
    assert!(!surely_normal("e(a,s(x)) -> x", "s(x)", "e(x,S(0))"));
    assert!(!surely_normal("a -> c(b,b)", "c(a,x)", "S(b)"));
    assert!(!surely_normal("g(b) -> s(b)", "s(g(x))", "S(b)"));
    assert!(surely_normal("g(a) -> s(b)", "s(g(x))", "S(b)"));
}

#[test]
fn only_powers_of_one_context_commute() {
    let (statement, work) = (statement("s(x) -> p(x)", Full), Work::default());
    let context =
        |text, names: [&str; 2]| Context { term: term(text), powers: names.map(|name| Symbol::new(name, 1)).to_vec() };
    let contexts = [context("s(x)", ["S", "T"]), context("p(x)", ["P", "Q"])];
    let powers = Powers::new(statement.system.rules(), &contexts, &work).unwrap();
    let standard = |text| powers.standard_form(&term(text), &[]).unwrap();
    assert_eq!(standard("T(s(S(s(0))))"), term("s(s(S(T(0))))"));
    assert_eq!(standard("S(T(0))"), term("S(T(0))"));
    assert_eq!(standard("Q(S(p(0)))"), term("Q(S(p(0)))"));
}

#[test]
fn a_power_is_unrolled_at_its_inner_end_by_regrouping() {
    let rules = "g(0) -> 2: g(g(0)) | 1: 0";
    let nested = |regrouped| {
        let tree = json!([{"move": "regroup", "term": term(regrouped)}, step(&[0], 0), call_at(2, &[0]), end(), call_at(0, &[0]), end()]);
        let witness = with(walk("1/2"), "/patterns/0/cases/2/tree", tree);
        let witness = with(witness, "/contexts/0/term", json!(term("g(x)")));
        with(with(witness, "/patterns/0/term", json!(term("S(0)"))), "/start", json!(term("g(0)")))
    };
    assert_eq!(survival(rules, Innermost, nested("S(g(0))")), "1/2");
    assert_flaw!(rules, Full, nested("S(g(g(0)))"), WitnessFlaw::NoRegrouping(..));
}

#[test]
fn a_no_is_one_witness_and_not_among_the_papers_rules() {
    let mut witness = walk("1/2");
    witness["rule"] = json!("witness");
    let step: crate::certificate::Step = serde_json::from_value(witness).unwrap();
    let verdict = |verdict, steps, scope| {
        let checked = crate::check(&statement(UP, Full), &Certificate::new(verdict, steps), scope);
        checked.map(|theorem| (theorem.verdict(), theorem.rules_used())).map_err(|rejected| rejected.why)
    };
    assert_eq!(verdict(Verdict::No, vec![step.clone()], Scope::All), Ok((Verdict::No, vec!["witness"])));
    assert_eq!(verdict(Verdict::No, vec![step.clone()], Scope::Paper), Err(OutOfScope.into()));
    assert_eq!(verdict(Verdict::No, vec![step.clone(), step.clone()], Scope::All), Err(NoWitness.into()));
    assert_eq!(verdict(Verdict::No, vec![], Scope::All), Err(NoWitness.into()));
    assert_eq!(verdict(Verdict::Yes, vec![step], Scope::All), Err(WrongGoal.into()));
}

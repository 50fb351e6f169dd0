//! The dependency graph, usable terms, usable rules, and single annotations.

use serde_json::{Value, json};

use super::notation::{adp_goal, adp_problem, dp_goal, leaves, run};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::{AnnotationId, PairId, RuleId};
use crate::goals::Goal;
use crate::limits::{Limit, Work};
use crate::rejection::{DecreaseFlaw::*, GoalFlaw::*, GraphFlaw::*, Missing::*, Rejection};
use crate::terms::{Symbol, Term, Var};

fn graph(problem: &str, strategy: Strategy, components: Value) -> Result<Vec<Goal>, Rejection> {
    run(&adp_goal(problem, strategy), json!({"rule": "dependency_graph", "components": components}))
}

/// Whether the kernel sees a cycle. The first annotation of each problem here is usable just if there is one.
fn has_cycle(problem: &str, strategy: Strategy) -> bool {
    let dropped = run(&adp_goal(problem, strategy), json!({"rule": "usable_terms", "drop": [{"adp": 0, "index": 0}]}));
    let cyclic = matches!(graph(problem, strategy, json!([])), Err(Rejection::Graph(CycleNotListed(_))));
    assert_eq!(
        dropped.err(),
        cyclic.then_some(UsableTerm(AnnotationId { adp: RuleId(0), index: 0 }).into()),
        "{problem}"
    );
    cyclic
}

#[test]
fn each_component_keeps_only_its_own_annotations() {
    let goals = graph("f -> #g | #h; g -> #f; h -> #h | a", Full, json!([[2], [0, 1]]));
    let expected = ["f -> g | h; g -> f; h -> #h | a", "f -> #g | #h; g -> #f; h -> h | a"];
    assert_eq!(goals, Ok(expected.map(|problem| adp_goal(problem, Full)).to_vec()));
}

#[test]
fn every_cycle_lies_inside_one_listed_component() {
    let listed = |components| graph("f -> a | c(a,#g); g -> #f; h -> #h | a", Full, components);
    assert_eq!(listed(json!([[0, 1]])), Err(CycleNotListed(vec![2]).into()));
    assert_eq!(listed(json!([[0], [1], [2]])), Err(CycleNotListed(vec![0, 1]).into()));
    assert_eq!(listed(json!([[0], [2]])), Err(CycleNotListed(vec![0, 1]).into()));
    assert_eq!(listed(json!([[0, 1], [2, 1]])), Err(ListedTwice(1).into()));
    assert_eq!(listed(json!([[0, 1, 2, 3]])), Err(NoSuchRule(RuleId(3)).into()));
    assert!(listed(json!([[0, 1, 2]])).is_ok());
}

#[test]
fn edges_survive_growing_arguments_defined_constants_and_equal_subterms() {
    for strategy in [Full, Innermost] {
        assert!(has_cycle("f(x) -> #f(s(x)) | #f(s(s(x)))", strategy));
        assert!(has_cycle("f(b) -> #f(a) | s(#f(a)); a -> b", strategy));
        assert!(has_cycle("f(h,t) -> #f(coin,coin); coin -> h | t", strategy));
        assert!(has_cycle("f(b) -> #f(g(a)); a -> d; g(d) -> b", strategy));
        assert!(has_cycle("f(s(b)) -> #f(s(g(a))); g(x) -> 0 | k(x); k(a) -> b", strategy));
        assert!(has_cycle("f(b) -> #f(id(b)); id(x) -> a | x", strategy));
        assert!(!has_cycle("f(a) -> #f(b)", strategy));
        assert!(!has_cycle("f(b) -> #f(g(a)); g(d) -> b", strategy));
        assert!(!has_cycle("f(b) -> #f(a); a -> d", strategy));
    }
}

#[test]
fn cap_forgets_what_is_deep_down() {
    let deep = |end| format!("f({}{end}{})", "s(".repeat(70), ")".repeat(70));
    assert!(has_cycle(&format!("{} -> #{}; a -> b", deep("b"), deep("a")), Innermost));
}

#[test]
fn full_rewriting_needs_ren_and_knows_no_normal_forms() {
    let split_after_copy = "f(a,b,x) -> #f(x,x,x); e -> a; e -> b";
    let redex_in_the_pattern = "f(a) -> #f(a) | s(#f(a)); a -> b";
    for problem in [split_after_copy, redex_in_the_pattern] {
        assert!(has_cycle(problem, Full) && !has_cycle(problem, Innermost));
    }
}

#[test]
fn false_adps_make_no_edges_but_do_define_the_normal_forms() {
    assert!(!has_cycle("f(b) => #f(a); a => b", Innermost));
    assert!(!has_cycle("f(a) => #f(a); a => b", Innermost));
    assert!(!has_cycle("f(g(x),x) => #f(y0,a); g(a) => b", Innermost));
}

#[test]
fn usable_terms_drops_just_the_listed_annotations() {
    let goal = adp_goal("g -> #d(#g) | #d(0); d(x) -> x", Full);
    let drop = |index: usize| run(&goal, json!({"rule": "usable_terms", "drop": [{"adp": 0, "index": index}]}));
    assert_eq!(drop(0), leaves("g -> d(#g) | #d(0); d(x) -> x", Full));
    assert_eq!(drop(1), Err(UsableTerm(AnnotationId { adp: RuleId(0), index: 1 }).into()));
    assert_eq!(drop(3), Err(NoSuchAnnotation(AnnotationId { adp: RuleId(0), index: 3 }).into()));
}

fn usable(problem: &str, strategy: Strategy, keep: Value) -> Result<Vec<Goal>, Rejection> {
    run(&adp_goal(problem, strategy), json!({"rule": "usable_rules", "keep": keep}))
}

#[test]
fn usable_rules_are_closed_over_every_branch_and_keep_every_adp() {
    let problem = "f(b) -> a | #f(s(g)); g -> 0 | s(h); h -> b; k -> b";
    assert_eq!(
        usable(problem, Innermost, json!([1, 2])),
        leaves("f(b) => a | #f(s(g)); g -> 0 | s(h); h -> b; k => b", Innermost)
    );
    assert_eq!(usable(problem, Innermost, json!([1])), Err(UsableRule(RuleId(2)).into()));
    assert_eq!(usable(problem, Innermost, json!([2])), Err(UsableRule(RuleId(1)).into()));
    assert_eq!(usable("f(x) -> #f(x); g => a", Innermost, json!([1])), Err(NoSuchRule(RuleId(1)).into()));
}

#[test]
fn usable_rules_are_for_innermost_rewriting_only() {
    assert_eq!(usable("f(c(x,y)) -> c(#f(x),#f(y)); a -> 5: c(a,a) | 3: 0", Full, json!([])), Err(NotInnermost.into()));
}

#[test]
fn classical_usable_rules_go_by_unification() {
    let goal = dp_goal("f(x) -> f(g(s(h(x))))", "g(0) -> 0; g(s(x)) -> k(x); h(a) -> b; k(b) -> b", Innermost, true);
    let keep = |keep| run(&goal, json!({"rule": "pair_usable_rules", "keep": keep}));
    let [Goal::Dp(rest)] = &keep(json!([1, 2, 3])).unwrap()[..] else { panic!() };
    assert_eq!((rest.rewriting().rules().len(), rest.rewriting().normal().unwrap().len()), (3, 4));
    for (kept, missing) in [([2, 3], 1), ([1, 3], 2), ([1, 2], 3)] {
        assert_eq!(keep(json!(kept)), Err(UsableRule(RuleId(missing)).into()));
    }
}

#[test]
fn the_graph_on_pairs_needs_every_cycle_too() {
    let goal = dp_goal("f(x) -> f(x); f(x) -> g(x)", "", Full, true);
    let listed = |components| run(&goal, json!({"rule": "pair_graph", "components": components}));
    assert_eq!(listed(json!([[0]])), Ok(vec![dp_goal("f(x) -> f(x)", "", Full, true)]));
    assert_eq!(listed(json!([[1]])), Err(CycleNotListed(vec![0]).into()));
    assert_eq!(listed(json!([[0, 2]])), Err(NoSuchPair(PairId(2)).into()));
}

fn single(problem: &str, strategy: Strategy, index: usize, with_argument: bool) -> Result<Vec<Goal>, Rejection> {
    let argument = with_argument.then(|| json!({"kind": "subterm", "projection": [{"symbol": "f/1", "argument": 0}]}));
    let step = json!({"rule": "single_annotations", "drop": [{"adp": 0, "index": index}], "argument": argument});
    run(&adp_goal(problem, strategy), step)
}

#[test]
fn a_single_annotation_goes_if_no_chain_uses_it_infinitely_often() {
    let problem = "f(s(x)) -> c(#f(s(x)),#f(x),#f(0)) | 0";
    assert_eq!(single(problem, Full, 2, false), leaves("f(s(x)) -> c(#f(s(x)),#f(x),f(0)) | 0", Full));
    assert_eq!(single(problem, Full, 1, false), Err(NoArgument(AnnotationId { adp: RuleId(0), index: 1 }).into()));
    assert_eq!(single(problem, Innermost, 1, true), leaves("f(s(x)) -> c(#f(s(x)),f(x),#f(0)) | 0", Innermost));
    assert_eq!(single(problem, Innermost, 0, true), Err(PairNotStrict(PairId(0)).into()));
    assert_eq!(single(problem, Full, 1, true), Err(NotMinimal.into()));
    assert_eq!(single(problem, Full, 3, true), Err(NoSuchAnnotation(AnnotationId { adp: RuleId(0), index: 3 }).into()));
    assert!(matches!(
        single("f(s(x)) -> #f(x) | #f(s(s(x)))", Innermost, 0, true),
        Err(Rejection::Decrease(NotSubterm(..)))
    ));
}

#[test]
fn every_annotation_of_every_branch_gives_edges() {
    for problem in ["f -> c(#g,#f); g -> a", "f -> #g | #f; g -> a"] {
        assert_eq!(graph(problem, Full, json!([])), Err(CycleNotListed(vec![0]).into()), "{problem}");
    }
}

#[test]
fn cap_looks_only_64_levels_down() {
    let problem = |depth| format!("f({0}a{1}) -> #f({0}b{1})", "s(".repeat(depth), ")".repeat(depth));
    assert!(!has_cycle(&problem(63), Full));
    assert!(has_cycle(&problem(64), Full));
}

#[test]
fn an_instance_beyond_the_limits_counts_as_a_meeting() {
    let tuple = |args: Vec<Term>| Term::app(Symbol::new("t", args.len()), args);
    let var = |index| Term::var(Var(index));
    let left = tuple((0..60).map(var).collect());
    let right = tuple((1..=60).map(|index| tuple(vec![var(index), var(index)])).collect());
    let problem = adp_problem("f -> #f", Innermost);
    let meet = |work: Work| problem.rewriting().meet((&left, &right), [&left, &left], &work);
    assert_eq!(meet(Work::default()), Ok(Some([left.clone(), left.clone()])));
    assert_eq!(meet(Work::limited_to(10)), Err(Limit::Work));
    assert_eq!(problem.annotated().len(), 1);
}

#[test]
fn beyond_400_rules_an_edge_needs_only_the_test_with_cap() {
    let problem = |rules: usize| format!("f(b) => #f(a); {}", "a -> c;".repeat(rules));
    assert!(!has_cycle(&problem(400), Full));
    assert!(has_cycle(&problem(401), Full));
}

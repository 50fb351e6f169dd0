//! Each method for infinite sequences and for transforming pairs decides what it is for, with few others enabled.

use surely_tests::run_on;

const FRAMEWORK: [&str; 4] = ["dependency_pairs", "pair_graph", "pair_subterm_criterion", "pair_usable_rules"];

fn verdict(rules: &str, strategy: &str, methods: &[&str]) -> String {
    verdict_within("600", rules, strategy, methods)
}

/// Methods resume for as long as there is time, so a MAYBE takes all of it.
fn assert_open(rules: &str, strategy: &str, methods: &[&str]) {
    assert_eq!(verdict_within("2", rules, strategy, methods), "MAYBE", "{rules}");
}

fn verdict_within(seconds: &str, rules: &str, strategy: &str, methods: &[&str]) -> String {
    let mut arguments = vec!["prove", "-", "--strategy", strategy, "--threads", "1", "--timeout", seconds];
    for name in surely_search::method_names().into_iter().filter(|name| !methods.contains(name)) {
        arguments.extend(["--disable", name]);
    }
    let run = run_on(&arguments, format!("(VAR x y z) (RULES {})", rules.replace(';', "\n")));
    assert_eq!(run.status, 0, "{run:?}");
    run.verdict().to_owned()
}

/// The bare framework fails, and succeeds with `methods`.
fn assert_needed(rules: &str, strategy: &str, methods: &[&str]) {
    assert_open(rules, strategy, &FRAMEWORK);
    assert_eq!(verdict(rules, strategy, &[&FRAMEWORK, methods].concat()), "YES", "{rules}");
}

#[test]
fn loops_are_found() {
    let loops = [
        ("in a context", "count(x) -> pair(x, count(s(x)))"),
        ("by semi-unification", "f(s(x), y) -> f(y, s(s(x)))"),
        ("into a copied variable", "test(heads, tails, x) -> test(x, x, x); coin -> heads; coin -> tails"),
        ("backward", "p(q(q(x))) -> q(q(q(p(p(x)))))"),
        (
            "through conditions",
            "go(x) -> a(even(x), x); a(yes, x) -> b(big(x), x); b(yes, x) -> go(id(id(x))); id(x) -> x;
             even(0) -> yes; even(s(s(x))) -> even(x); big(s(s(s(x)))) -> yes",
        ),
        ("among sure rules", "coin -> 1/2 : coin || 1/2 : heads; wait(heads) -> wait(heads)"),
    ];
    for (kind, rules) in loops {
        assert_eq!(verdict(rules, "full", &["loops"]), "NO", "{kind}");
    }
}

#[test]
fn an_innermost_loop_evaluates_its_arguments() {
    assert_eq!(verdict("f(x) -> f(id(x)); id(x) -> x", "innermost", &["loops"]), "NO");
    assert_eq!(verdict("f(x) -> f(x); a -> b", "innermost", &["loops"]), "NO");
    assert_open("f(a) -> f(a); a -> b", "innermost", &["loops"]);
}

#[test]
fn a_variable_of_an_innermost_loop_may_need_to_be_a_new_constant() {
    assert_eq!(verdict("f(x) -> h(g(x), x); h(y, x) -> f(x); g(a) -> a", "innermost", &["loops"]), "NO");
}

#[test]
fn an_extra_variable_loops_only_in_full_rewriting() {
    let methods = ["extra_variable", "loops", "counting"];
    assert_eq!(verdict("f(x) -> c(x, y, z)", "full", &methods), "NO");
    assert_open("f(x) -> c(x, y, z)", "innermost", &methods);
}

#[test]
fn runs_that_count_are_found() {
    let runs = [
        "go(yes, x, y) -> go(above(x, y), s(s(s(x))), s(y)); above(s(x), 0) -> yes; above(s(x), s(y)) -> above(x, y)",
        "go(yes, x) -> go(list(x), cons(a, x)); list(nil) -> yes; list(cons(y, x)) -> list(x)",
        "down(cell(x)) -> cell(down(x)); down(end) -> up(cell(end)); cell(up(x)) -> up(cell(x)); top(up(x)) -> top(down(x))",
    ];
    for rules in runs {
        assert_eq!(verdict(rules, "full", &["counting"]), "NO", "{rules}");
    }
    assert_eq!(verdict(runs[0], "innermost", &["counting"]), "NO");
}

#[test]
fn a_long_run_that_ends_is_no_witness() {
    let rules = "exp(0, y) -> s(y); exp(s(x), y) -> exp(x, exp(x, exp(x, y)))";
    assert_open(rules, "full", &["counting", "loops"]);
}

#[test]
fn pairs_are_rewritten() {
    assert_needed("f(s(x)) -> f(pred(s(x))); pred(s(x)) -> x", "innermost", &["pair_rewriting"]);
}

#[test]
fn pairs_are_narrowed() {
    let rules = "f(x) -> if(positive(x), x); if(yes, x) -> f(pred(x)); pred(s(x)) -> x; pred(0) -> 0;
        positive(0) -> no; positive(s(x)) -> yes";
    assert_needed(rules, "innermost", &["pair_narrowing"]);
    assert_needed("f(a) -> f(g(b)); g(x) -> c; g(c) -> a; b -> d", "full", &["pair_narrowing"]);
}

#[test]
fn pairs_are_instantiated() {
    assert_needed("f(x, y, a) -> f(b, x, y)", "full", &["pair_instantiation"]);
}

#[test]
fn joinable_overlaps_allow_innermost_chains() {
    let rules = "f(a, b, x) -> f(x, x, x); c -> a; c -> d; d -> a";
    assert_needed(rules, "full", &["innermost_chains"]);
}

#[test]
fn size_change_follows_swapped_arguments() {
    assert_needed("zip(cons(x, y), z) -> cons(x, zip(z, y))", "full", &["size_change"]);
}

#[test]
fn applicative_systems_are_uncurried() {
    for strategy in ["full", "innermost"] {
        assert_needed("ap(ap(drop, ap(s, x)), y) -> ap(ap(drop, x), ap(ap(drop, x), y))", strategy, &["uncurrying"]);
    }
}

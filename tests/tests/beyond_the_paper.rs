//! Families that the paper's rules do not settle, with other bounds, steps and moduli than the examples have.

use surely::{Options, Problem, Scope, Strategy, Verdict};

const LEQ: &str = "leq(0, y) -> true  leq(s(x), 0) -> false  leq(s(x), s(y)) -> leq(x, y)";

fn plus(count: usize, term: &str) -> String {
    format!("{}{term}{}", "s(".repeat(count), ")".repeat(count))
}

fn problem(rules: &str) -> Problem {
    Problem::parse("test", format!("(VAR x y) (RULES {rules})")).unwrap().with_strategy(Strategy::Innermost)
}

fn options() -> Options {
    Options::default().threads(1)
}

fn assert_verdict(rules: &str, verdict: Verdict) {
    assert_eq!(surely::prove(&problem(rules), &options()).verdict(), verdict, "{rules}");
}

#[test]
fn walks_that_stop_at_an_upper_bound() {
    for (up, down, ups, downs) in [(1, 1, 1, 1), (2, 1, 1, 2), (3, 2, 2, 3), (1, 3, 3, 1), (5, 1, 1, 5), (2, 1, 1, 1)] {
        let (here, above) = (plus(down, "x"), plus(down + up, "x"));
        for bound in ["y".to_owned(), plus(3, "y"), plus(12, "0")] {
            let rules = format!(
                "loop(x, y) -> if(leq(x, {bound}), x, y)  if(false, x, y) -> stop
                 if(true, {here}, y) -> {ups} : loop({above}, y) || {downs} : loop(x, y)
                 if(true, 0, y) -> loop(s(0), y)  {LEQ}"
            );
            assert_verdict(&rules, Verdict::Yes);
        }
    }
}

#[test]
fn a_fair_race_between_two_counters() {
    let step = "if(true, x, y) -> 1 : loop(s(x), y) || 1 : loop(x, s(y))";
    assert_verdict(&format!("loop(x, y) -> if(leq(x, y), x, y)  {step}  {LEQ}"), Verdict::Yes);
}

/// Goes on while the counter is a multiple of `modulus`, and adds one of the two steps.
fn modular(modulus: usize, steps: [usize; 2]) -> String {
    let residues: String =
        (0..modulus).map(|rest| format!("divides({}) -> {}  ", plus(rest, "0"), rest == 0)).collect();
    let [first, second] = steps.map(|step| plus(step, "x"));
    format!(
        "loop(x) -> if(divides(x), x)  if(false, x) -> stop  if(true, x) -> 1 : loop({first}) || 1 : loop({second})
         {residues} divides({}) -> divides(x)",
        plus(modulus, "x")
    )
}

#[test]
fn loops_that_stop_when_a_residue_changes() {
    for (modulus, steps) in [(2, [0, 1]), (3, [0, 1]), (3, [3, 2]), (4, [0, 2]), (5, [5, 2]), (7, [0, 3])] {
        assert_verdict(&modular(modulus, steps), Verdict::Yes);
    }
}

#[test]
fn loops_that_keep_their_residue() {
    for (modulus, steps) in [(2, [0, 2]), (3, [0, 3]), (5, [5, 10])] {
        assert_verdict(&modular(modulus, steps), Verdict::No);
    }
}

#[test]
fn the_papers_rules_accept_no_extension() {
    let problem = problem(&modular(2, [0, 1]));
    let answer = surely::prove(&problem, &options());
    assert!(answer.theorem().unwrap().rules_used().contains(&"finite_model"));
    let refusal = surely::check(&problem, answer.certificate().unwrap(), Scope::Paper).unwrap_err();
    assert!(refusal.to_string().contains("not among the paper's"), "{refusal}");
}

fn verdict_with(problem: &Problem, methods: &[&str]) -> Verdict {
    let framework = ["chain_criterion", "dependency_graph", "usable_terms", "usable_rules", "subterm_criterion"];
    let others = Options::methods().into_iter().filter(|name| !framework.contains(name) && !methods.contains(name));
    surely::prove(problem, &others.fold(options(), Options::disable)).verdict()
}

#[test]
fn an_e_graph_finds_a_finite_model() {
    let problem = problem(&modular(3, [0, 1]));
    assert_eq!(verdict_with(&problem, &["polynomials"]), Verdict::Maybe);
    assert_eq!(verdict_with(&problem, &["egraph_models"]), Verdict::Yes);
}

#[test]
fn an_e_graph_plans_steps_past_a_long_call() {
    let problem = Problem::read(surely_tests::root().join("examples/lookup.ari")).unwrap();
    let problem = problem.with_strategy(Strategy::Innermost);
    assert_eq!(verdict_with(&problem, &["linear_program", "rewriting"]), Verdict::Maybe);
    assert_eq!(verdict_with(&problem, &["linear_program", "egraph"]), Verdict::Yes);
}

#[test]
fn a_filter_spares_a_helper_that_no_polynomial_bounds() {
    let problem = problem(
        "walk(s(x), y) -> 1 : walk(s(s(x)), power(y)) || 1 : walk(x, y)
         power(0) -> s(0)  power(s(x)) -> double(power(x))  double(s(x)) -> s(s(double(x)))",
    );
    assert_eq!(verdict_with(&problem, &["polynomials"]), Verdict::Maybe);
    assert_eq!(verdict_with(&problem, &["polynomials", "argument_filter"]), Verdict::Yes);
}

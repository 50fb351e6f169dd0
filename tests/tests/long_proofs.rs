//! Long proofs and long terms stay readable.

use surely_tests::{run, run_on};

#[test]
fn runs_of_one_transformation_are_folded_and_states_have_names() {
    let proof =
        run(&["prove", "benchmarks/algorithms/herman_3.ari", "--strategy", "innermost", "--threads", "1"]).stdout;
    assert!(proof.starts_with("YES") && proof.lines().count() < 250, "{proof}");
    assert!(proof.contains("\nSteps ") && proof.contains("⟨heads⟩") && proof.contains('•'), "{proof}");
}

#[test]
fn a_long_term_can_break_in_latex() {
    let term = format!("{}x{}", "f(g(".repeat(25), "))".repeat(25));
    let latex = run_on(&["prove", "-", "--format", "latex"], format!("(VAR x) (RULES {term} -> h({term}))")).stdout;
    assert!(latex.starts_with("% NO"));
    let longest = latex
        .split(['$', '\n'])
        .flat_map(|formula| formula.split("\\allowbreak"))
        .map(|piece| piece.matches(['(', ')']).count())
        .max();
    assert!(longest < Some(12), "{latex}");
}

#[test]
fn a_finite_model_with_more_states_than_can_be_counted_is_shown() {
    let problem = surely::Problem::parse("coin", "(RULES a -> 1 : a || 1 : b)").unwrap();
    let values = serde_json::json!([{"symbol": "a/0", "arguments": [], "entries": [[[], "1"]]}]);
    let model =
        serde_json::json!({"rule": "finite_model", "free": u64::MAX, "states": [], "values": values, "strict": [0]});
    let certificate = serde_json::json!({
        "format": "surely-certificate", "version": 1, "property": "ast", "verdict": "yes",
        "steps": [{"rule": "chain_criterion"}, model],
    });
    let answer = surely::check(&problem, certificate.to_string(), surely::Scope::All).unwrap();
    assert!(answer.render(surely::Format::Text).contains(&(u64::MAX - 24).to_string()));
}

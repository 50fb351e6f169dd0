//! The expected runtime: whether it is finite, and how fast it grows.

use serde_json::Value;
use surely::{Bounds, Growth, Options, Problem, Property, StartTerms};
use surely_tests::campaign::Lab;
use surely_tests::{Run, run, run_on};

const FAIR: &str = "(VAR x) (RULES w(s(x)) -> 1/2 : w(s(s(x))) || 1/2 : w(x))";
const FALLING: &str = "(VAR x) (RULES w(s(x)) -> 1/3 : w(s(s(x))) || 2/3 : w(x))";
const SQUARE: &str = "(VAR x) (RULES sq(s(x)) -> c(lin(x), sq(x))  lin(s(x)) -> lin(x))";

fn prove(system: &str, flags: &[&str]) -> Run {
    run_on(&[&["prove", "-", "--threads", "1"], flags].concat(), system)
}

fn prose(run: &Run) -> String {
    run.stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_fair_walk_stops_but_takes_infinitely_long() {
    assert_eq!(prove(FAIR, &[]).verdict(), "YES");
    let refuted = prove(FAIR, &["--property", "sast"]);
    assert_eq!(refuted.verdict(), "NO");
    assert!(prose(&refuted).contains("the start term w(s(z)) takes infinitely many steps on average"), "{refuted:?}");
    assert_eq!(prove(FAIR, &["--property", "complexity"]).verdict(), "WORST_CASE(INF,?)");
}

#[test]
fn a_bound_is_shown_with_its_constants() {
    let bounded = prove(FALLING, &["--property", "complexity"]);
    assert_eq!(bounded.verdict(), "WORST_CASE(Omega(n^1),O(n^1))");
    assert!(bounded.stdout.contains("w(x) takes at most 3·|x| steps on average."), "{bounded:?}");
}

#[test]
fn the_goal_of_a_file_is_honoured_and_survives_conversion() {
    for (goal, answer) in [("SAST", "YES"), ("PAST", "YES"), ("COMPLEXITY", "WORST_CASE(Omega(n^2),O(n^2))")] {
        let file = format!("(GOAL {goal}) (STRATEGY INNERMOST) {SQUARE}");
        assert_eq!(prove(&file, &[]).verdict(), answer);
        for format in ["ari", "wst"] {
            assert_eq!(prove(&run_on(&["convert", "-", "--to", format], &file).stdout, &[]).verdict(), answer);
        }
    }
}

#[test]
fn a_complexity_is_about_basic_terms_unless_others_are_named() {
    let start = |settings: &str, property| {
        let problem = Problem::parse("walk", format!("{settings} {FALLING}")).unwrap().with_property(property);
        let again = Problem::parse("converted", problem.to_ari().text()).unwrap();
        assert_eq!(again.statement(), problem.statement());
        problem.statement().start
    };
    assert_eq!(start("", Property::Complexity), StartTerms::Basic);
    assert_eq!(start("(STARTTERM ALL)", Property::Complexity), StartTerms::All);
    assert_eq!(start("(GOAL COMPLEXITY)", Property::Sast), StartTerms::All);
}

#[test]
fn a_cost_other_than_one_is_refused_only_for_a_runtime() {
    let file = "(format TRS) (fun a 0) (fun b 0)\n(rule a b :cost 2)";
    assert_eq!(prove(file, &[]).verdict(), "YES");
    let refused = prove(file, &["--property", "complexity"]);
    assert!(refused.status == 2 && refused.stderr.contains("2:17"), "{refused:?}");
    let problem = Problem::parse("cost", file).unwrap().with_property(Property::Sast);
    assert_eq!(surely::prove(&problem, &Options::default()).headline(), "MAYBE");
}

#[test]
fn a_certificate_gives_the_same_bounds_again_and_answers_no_other_question() {
    let lab = Lab::default();
    lab.write("walk", FALLING);
    let proved = lab.run("prove walk --property complexity --certificate proof", &[], 0);
    assert_eq!(lab.run("check walk proof --property complexity", &[], 0).verdict(), proved.verdict());
    lab.run("check walk proof --property sast", &[], 1);
    lab.run("check walk proof --property complexity --rules paper", &[], 1);
    lab.run("check walk proof --property complexity --rules verified", &[], 0);
    lab.write("proof", &lab.read("proof").replace(r#""polynomial":1"#, r#""polynomial":0"#));
    lab.run("check walk proof --property complexity", &[], 1);
}

#[test]
fn bounds_are_shown_in_every_format_and_in_the_library() {
    let shown = |format| prove(FALLING, &["--property", "complexity", "--format", format]).stdout;
    let json: Value = serde_json::from_str(&shown("json")).unwrap();
    assert_eq!([&json["bounds"]["lower"], &json["bounds"]["upper"]], ["Omega(n^1)", "O(n^1)"]);
    assert_eq!([&json["steps"][0]["start"], &json["steps"][0]["at_most"]], ["w(x)", "3·|x|"]);
    assert!(shown("html").contains(r#"<span class="verdict bounds">WORST_CASE(Omega(n^1),O(n^1))</span>"#));
    assert!(shown("latex").is_ascii() && shown("latex").contains(r"\texttt{WORST{\char95}CASE"));
    let problem = Problem::parse("walk", FALLING).unwrap().with_property(Property::Complexity);
    let linear = Growth::Polynomial(1);
    assert_eq!(
        surely::prove(&problem, &Options::default()).bounds(),
        Some(&Bounds::Growth { lower: linear, upper: linear })
    );
}

#[test]
fn the_solver_gives_the_strongest_answer() {
    let answer = |category: &str, system| run_on(&["solver", "--category", category, "-"], system).verdict().to_owned();
    assert_eq!(answer("PTRS_Standard", FAIR), "WORST_CASE(Non-SAST,AST)");
    assert_eq!(answer("PTRS_Innermost", FALLING), "WORST_CASE(?,SAST)");
    assert_eq!(answer("Runtime_Complexity_Innermost_Rewriting", SQUARE), "WORST_CASE(Omega(n^2),O(n^2))");
}

#[test]
fn no_trap_gets_a_wrong_answer_about_its_runtime() {
    for (strategy, property) in [("innermost", "sast"), ("full", "sast"), ("innermost", "complexity")] {
        let flags = ["--strategy", strategy, "--property", property, "--timeout", "0.5"];
        let bench = run(&[&["bench", "benchmarks/traps-runtime"], &flags[..]].concat());
        assert!(bench.status == 0 && bench.stdout.contains("\n0 wrong"), "{bench:?}");
    }
}

#[test]
fn bench_finds_a_wrong_runtime_and_a_wrong_bound() {
    let lab = Lab::default();
    lab.write("p/square.trs", SQUARE);
    for (table, property, status) in [
        ("lower\tupper\nsquare.trs\tOmega(n)\tO(n^3)", "complexity", 0),
        ("lower\tupper\nsquare.trs\t?\tO(n)", "complexity", 1),
        ("lower\tupper\nsquare.trs\tNON_POLY\t?", "complexity", 1),
        ("innermost_runtime\nsquare.trs\tfinite", "sast", 0),
        ("innermost_runtime\nsquare.trs\tinfinite", "sast", 1),
        ("innermost_runtime\nsquare.trs\tlong", "sast", 2),
    ] {
        lab.write("known.tsv", &format!("problem\t{table}\n"));
        lab.run("bench p --expect known.tsv --strategy innermost --property", &[property], status);
    }
}

/// Compares with a prover that always prints these words, and gives the only finding.
fn refuted(system: &str, words: &str, flags: &str) -> (Lab, String) {
    let lab = Lab::default();
    lab.write("p/system.trs", system);
    let prover = format!("bold=sh -c 'echo \"{words}\"' {{file}}");
    let compared = lab.run(&format!("compare p --out run {flags} --prover"), &[&prover], 1);
    assert!(compared.stdout.contains("Refuted answers: 1"), "{compared:?}");
    let folder = format!("run/findings/{}", lab.list("run/findings")[0]);
    (lab, folder)
}

fn repeated(lab: &Lab, folder: &str) -> String {
    let output = std::process::Command::new(lab.path(folder).join("repeat.sh")).output().unwrap();
    Run::from(output)
        .stdout
        .split_once("--- the certificate:\n")
        .unwrap()
        .1
        .lines()
        .next()
        .unwrap_or_default()
        .to_owned()
}

#[test]
fn compare_refutes_a_wrong_sast_whether_or_not_it_has_asked_for_it() {
    let padded = FAIR.replace("(RULES", "(RULES idle(x) -> x ");
    for flags in ["", "--property sast"] {
        let (lab, folder) = refuted(&padded, "WORST_CASE(?,SAST)", flags);
        assert!(!lab.read(&format!("{folder}/system.ari")).contains("idle"));
        assert_eq!(repeated(&lab, &folder), "NO");
    }
}

#[test]
fn compare_refutes_a_wrong_bound() {
    let padded = SQUARE.replace("(RULES", "(RULES idle(x) -> x ");
    let (lab, folder) =
        refuted(&padded, "WORST_CASE(?,O(n^1))", "--property complexity --strategy innermost --timeout 2");
    assert!(!lab.read(&format!("{folder}/system.ari")).contains("idle"));
    let line = repeated(&lab, &folder);
    assert!(
        ["Omega(n^2)", "NON_POLY", "INF"].iter().any(|lower| line.starts_with(&format!("WORST_CASE({lower}"))),
        "{line}"
    );
}

#[test]
fn the_mean_of_a_simulation_has_an_interval() {
    let json: Value =
        serde_json::from_str(&run_on(&["simulate", "-", "w(s(0))", "--format", "json"], FALLING).stdout).unwrap();
    let [low, high] = [0, 1].map(|end| json["mean_interval"][end].as_f64().unwrap());
    assert!(low < 3.0 && 3.0 < high && high - low < 1.0, "{json}");
}

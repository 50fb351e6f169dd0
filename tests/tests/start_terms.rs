//! Questions about one start term: whether it stops, how soon, and how likely.

use serde_json::Value;
use surely::{Bounds, Options, Problem, Property, Scope, Strategy, Verdict};
use surely_tests::campaign::Lab;
use surely_tests::{Run, run, run_on};

/// Only `loop(bad)` runs for ever, and `main` never gets there.
const GUARDED: &str =
    "(VAR x) (RULES main(x) -> loop(good)  loop(good) -> 1/2 : loop(good) || 1/2 : done  loop(bad) -> loop(bad))";
const RUIN: &str = "(RULES a -> 1/3 : b || 2/3 : done  b -> 1/2 : a || 1/2 : trap  trap -> trap)";
const GOLDEN: &str = "(VAR x) (RULES rec(x) -> 1/2 : x || 1/2 : rec(rec(rec(x))))";

fn prove(system: &str, from: &str, flags: &[&str]) -> Run {
    run_on(&[&["prove", "-", "--threads", "1", "--from", from], flags].concat(), system)
}

fn prose(run: &Run) -> String {
    run.stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_no_from_an_inner_state_points_to_the_entry_point() {
    let refuted = run_on(&["prove", "-"], GUARDED);
    assert!(
        refuted.verdict() == "NO" && prose(&refuted).contains("such as main(x), give that term with --from"),
        "{refuted:?}"
    );
    assert!(!run_on(&["prove", "-"], "(RULES a -> a)").stdout.contains("--from"));
    let proved = prove(GUARDED, "main(input)", &[]);
    assert!(proved.verdict() == "YES" && prose(&proved).contains("input is a variable"), "{proved:?}");
    assert_eq!(prove(GUARDED, "main(input)", &["--property", "termination"]).verdict(), "NO");
}

#[test]
fn a_no_starts_at_an_instance() {
    let json: Value = serde_json::from_str(&prove(GUARDED, "loop(state)", &["--format", "json"]).stdout).unwrap();
    assert_eq!(
        [&json["verdict"], &json["disproof"]["start"], &json["from"]["variables"][0]],
        ["NO", "loop(bad)", "state"]
    );
}

#[test]
fn a_ground_term_gets_its_expected_steps_as_a_number() {
    let proved = prove(GUARDED, "main(done)", &["--property", "sast"]);
    assert!(proved.stdout.contains("main(done) takes at most 3 steps on average."), "{proved:?}");
}

#[test]
fn a_bad_term_or_question_is_refused_with_its_cause() {
    for (from, flags, cause) in [
        ("main(x", &[][..], "<term>:1:"),
        ("mian(x)", &[], "did you mean `main`?"),
        ("nothing", &[], "whole start term would be a variable"),
        ("main(x, y)", &[], "has 1 argument in the rules"),
        ("main(x)", &["--property", "probability"], "`x` is no symbol of the system"),
        ("main(x)", &["--property", "complexity"], "--property sast"),
        ("main(x)", &["--start-terms", "basic"], "cannot be used with"),
    ] {
        let refused = prove(GUARDED, from, flags);
        assert!(refused.status == 2 && refused.stderr.contains(cause), "{refused:?}");
    }
    assert!(run_on(&["prove", "-", "--property", "probability"], GUARDED).stderr.contains("--from"));
    assert!(prove(GUARDED, "loop(godo)", &[]).stderr.contains("did you mean `good`?"));
}

#[test]
fn numerals_and_declared_symbols_are_no_variables() {
    let problem = Problem::parse("file", "(format TRS) (fun f 3) (fun unused 0) (rule (f x y z) x)").unwrap();
    assert_eq!(problem.with_start_term("(f 12 unused n)").unwrap().start_variables(), ["n"]);
}

#[test]
fn a_certificate_holds_for_its_own_start_term_only() {
    let lab = Lab::default();
    lab.write("system", GUARDED);
    lab.run("prove system --from loop(good) --certificate proof", &[], 0);
    assert_eq!(lab.run("check system proof --from loop(good)", &[], 0).verdict(), "YES");
    lab.run("check system proof --from loop(bad)", &[], 1);
    lab.run("check system proof", &[], 1);
}

#[test]
fn a_finite_system_gets_its_exact_probability() {
    let exact = prove(RUIN, "a", &["--property", "probability"]);
    assert_eq!(exact.verdict(), "[4/5, 4/5]");
    assert!(prose(&exact).contains("exactly 4/5"), "{exact:?}");
}

#[test]
fn an_irrational_probability_is_enclosed_as_closely_as_is_asked() {
    let problem = Problem::parse("golden", GOLDEN).unwrap().with_strategy(Strategy::Innermost);
    let problem = problem.with_property(Property::Probability).with_start_term("rec(0)").unwrap();
    let answer = surely::prove(&problem, &Options::default().threads(1).precision(1e-30));
    let Some(Bounds::Probability { lower, upper }) = answer.bounds() else { panic!("{answer:?}") };
    // The probability is the positive root of q² + q = 1.
    let excess =
        |q: &surely_kernel::arithmetic::Rational| num_traits::ToPrimitive::to_f64(&(q * q + q - q.pow(0))).unwrap();
    assert!((-3e-30..0.0).contains(&excess(&lower.0)) && (0.0..3e-30).contains(&excess(&upper.0)), "{lower} {upper}");
    assert_eq!((answer.verdict(), answer.timed_out()), (Verdict::Yes, false));
    assert_eq!(
        surely::check(&problem, answer.certificate().unwrap(), Scope::All).unwrap().headline(),
        answer.headline()
    );
}

#[test]
fn a_width_that_is_not_reached_is_said() {
    let flags = ["--property", "probability", "--precision", "0", "--timeout", "2", "--strategy", "innermost"];
    let best = prove(GOLDEN, "rec(0)", &flags);
    assert!(best.verdict().starts_with('[') && prose(&best).contains("wider than the precision"), "{best:?}");
}

#[test]
fn bench_asks_each_row_of_a_table_of_start_terms() {
    let lab = Lab::default();
    lab.write("p/ruin.trs", RUIN);
    let table = |cell| {
        format!(
            "problem\tstart\tstrategy\tanswer\tprobability\nruin.trs\ta\tfull\tNO\t{cell}\nruin.trs\ttrap\tfull\tNO\t0\n"
        )
    };
    lab.write("starts.tsv", &table("0.800"));
    lab.run("bench p --expect starts.tsv --out ast", &[], 0);
    assert_eq!(lab.answers("ast").keys().collect::<Vec<_>>(), ["ruin.trs from a (full)", "ruin.trs from trap (full)"]);
    assert!(lab.run("bench p --expect starts.tsv --property probability --out r", &[], 0).stdout.contains("2 exact"));
    lab.run("report r --out page", &[], 0);
    assert!(lab.read("page/report.csv").contains(r#""[4/5, 4/5]""#));
    lab.write("starts.tsv", &table("3/4"));
    lab.run("bench p --expect starts.tsv --property probability --out r", &[], 1);
}

#[test]
fn the_fast_dice_roller_is_correct_from_its_entry_point() {
    let file = "benchmarks/algorithms/fast_dice_roller.ari";
    assert_eq!(run(&["prove", file, "--strategy", "innermost", "--from", "roll(s^6(0))"]).verdict(), "YES");
}

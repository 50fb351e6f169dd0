//! Other provers get files that they can read.

use surely::{Problem, StartTerms, Strategy};
use surely_formats::write::{APROVE_MAX_WEIGHT, Dialect, fits_weight};
use surely_tests::campaign::{LOOPS, Lab};
use surely_tests::{problem_files, root, run_on, strict_ari};

#[track_caller]
fn assert_aprove_reads(problem: &Problem) {
    for strategy in [Strategy::Full, Strategy::Innermost] {
        let copy = problem.clone().with_strategy(strategy).to_dialect(Dialect::Aprove);
        let read = strict_ari::read(copy.text()).unwrap_or_else(|fault| panic!("{}: {fault}", problem.name()));
        let stated = problem.statement();
        assert!(read.system == stated.system, "{}", problem.name());
        assert_eq!(
            (read.is_innermost, read.is_basic),
            (strategy == Strategy::Innermost, stated.start == StartTerms::Basic)
        );
    }
}

#[test]
fn the_strict_reader_refuses_what_aprove_does() {
    let good = "(format PTRS) (GOAL AST) (fun a 0) (prule a ((a :prob 1)))";
    assert!(strict_ari::read(good).is_ok());
    for (old, new) in [
        ("(GOAL AST)", ""),
        ("(GOAL AST)", "(GOAL AST) (STRATEGY FULL)"),
        ("(GOAL AST)", "(GOAL AST) (STRATEGY INNERMOST) (STRATEGY INNERMOST)"),
        ("(prule a ((a :prob 1)))", "(rule a a)"),
        (":prob 1", ":prob 2147483648"),
        ("(fun a 0)", "(fun a 0) (fun |a;b| 0)"),
    ] {
        assert!(strict_ari::read(&good.replace(old, new)).is_err(), "{new}");
    }
    assert!(strict_ari::read("(format TRS) (GOAL AST) (fun a 0) (rule a a)").is_err());
}

#[test]
fn aprove_reads_a_thousand_generated_problems() {
    let lab = Lab::default();
    lab.run("generate --seed 3 --count 1000 --max-weight 2147483647 --out p", &[], 0);
    let paths = problem_files(&lab.path("p"));
    assert_eq!(paths.len(), 1000);
    paths.iter().for_each(|path| assert_aprove_reads(&Problem::read(path).unwrap()));
}

/// `SURELY_BENCHMARKS` may name a further directory, such as a copy of the TPDB.
#[test]
fn aprove_reads_every_benchmark_within_its_weights() {
    let ours = ["examples", "benchmarks/traps", "benchmarks/traps-runtime", "benchmarks/algorithms"];
    let folders =
        ours.map(|name| root().join(name)).into_iter().chain(std::env::var_os("SURELY_BENCHMARKS").map(Into::into));
    let problems = folders.flat_map(|folder| problem_files(&folder)).filter_map(|path| Problem::read(path).ok());
    let fitting = problems.filter(|problem| fits_weight(&problem.statement().system, APROVE_MAX_WEIGHT));
    let count = fitting.map(|problem| assert_aprove_reads(&problem.with_property(surely::Property::Ast))).count();
    println!("{count} problems");
    assert!(count > 150);
}

#[test]
fn generated_weights_stay_within_a_small_limit_and_keep_their_answers() {
    let lab = Lab::default();
    lab.run("generate --seed 1 --count 15 --family mdp,branching,walk --max-weight 6 --out p", &[], 0);
    assert!(
        problem_files(&lab.path("p"))
            .iter()
            .all(|path| fits_weight(&Problem::read(path).unwrap().statement().system, 6))
    );
    assert!(lab.run("bench p --expect p/answers.tsv --timeout 2", &[], 0).stdout.contains("0 wrong"));
}

#[test]
fn each_placeholder_gives_its_own_copy() {
    let lab = Lab::default();
    lab.write("p/sure.ari", "(format PTRS) (fun a 0) (fun b 0) (rule a b)");
    let prover = [
        "--prover",
        r#"p=sh -c 'cp "$1" "$2" "$3" .; echo $4 > category; echo YES' sh {ari} {wst} {aprove} {category}"#,
    ];
    lab.run("compare p --strategy innermost --out run", &prover, 0);
    let rules = "(fun a 0)\n(fun b 0)\n(prule a ((b :prob 1)))\n";
    assert_eq!(lab.read("plain.ari"), format!("(format PTRS)\n{rules}"));
    assert_eq!(lab.read("aprove.ari"), format!("(format PTRS)\n(GOAL AST)\n(STRATEGY INNERMOST)\n{rules}"));
    assert_eq!(lab.read("system.ptrs"), "(VAR)\n(GOAL AST)\n(STRATEGY INNERMOST)\n(RULES\n  a -> 1 : b\n)\n");
    assert_eq!(lab.read("category"), "PTRS_Innermost\n");
}

#[test]
fn a_finding_keeps_the_copy_that_the_prover_saw() {
    let lab = Lab::default();
    lab.write("p/loops.ari", LOOPS);
    lab.run("compare p --out run", &["--prover", r#"p=sh -c 'grep -q RULES "$0" && echo YES' {wst}"#], 1);
    let script = lab.path(&format!("run/findings/{}/repeat.sh", lab.list("run/findings")[0]));
    let output = std::process::Command::new("sh").arg(script).output().unwrap();
    assert!(output.stdout.starts_with(b"YES\n--- the certificate:\nNO\n"), "{output:?}");
}

#[test]
fn aprove_is_not_asked_beyond_its_weights() {
    let lab = Lab::default();
    lab.write("p/big.ari", "(format PTRS) (fun a 0) (fun b 0) (prule a ((a :prob 4294967296) (b :prob 1)))");
    let run = lab.run("compare p --out run", &["--prover", "p=sh -c 'echo NO' {aprove}"], 0);
    assert!(run.stderr.contains("--max-weight"), "{run:?}");
    assert_eq!(lab.answers("run/results.jsonl")["big.ari"], ["YES", "MAYBE"]);
}

#[test]
fn converted_ari_has_only_legal_names() {
    let odd = "(format TRS) (fun |a b| 1) (fun |->| 0) (fun |c;\\| 0) (fun |(| 0) (rule (|a b| |->|) (|a b| |c;\\|)) (rule |(| |->|)";
    let converted = run_on(&["convert", "-", "--to", "ari"], odd);
    assert_eq!(strict_ari::read(&converted.stdout).unwrap().system.rules().len(), 2);
    assert_eq!(converted.stderr.matches("renamed").count(), 3);
}

#[test]
fn the_solver_takes_string_rewriting() {
    assert_eq!(run_on(&["solver", "--category=SRS_Standard", "-"], "(RULES a b -> b a)").verdict(), "YES");
}

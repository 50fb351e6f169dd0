//! The examples and the traps get the answers in their headers, and a changed certificate is rejected.

use std::path::{Path, PathBuf};

use serde_json::Value;
use surely_tests::{Run, root, run, run_on};

const STRATEGIES: [&str; 2] = ["innermost", "full"];

fn files(directory: &str) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> =
        root().join(directory).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    assert!(files.len() > 20);
    files
}

/// The answer in a header line such as `; full: YES`.
fn header(file: &Path, strategy: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).unwrap();
    text.lines().find_map(|line| Some(line.strip_prefix(&format!("; {strategy}: "))?.to_owned()))
}

fn prove(file: &Path, strategy: &str, flags: &[&str]) -> Run {
    let proved = run(&[&["prove", file.to_str().unwrap(), "--strategy", strategy, "--threads", "1"], flags].concat());
    assert_eq!((proved.status, proved.stderr.as_str()), (0, ""), "{} {strategy}", file.display());
    proved
}

#[test]
fn each_example_and_trap_gets_the_answer_in_its_header() {
    for file in [files("examples"), files("benchmarks/traps")].concat() {
        for strategy in STRATEGIES {
            let Some(answer) = header(&file, strategy) else { continue };
            assert_eq!(prove(&file, strategy, &[]).verdict(), answer, "{} {strategy}", file.display());
        }
    }
}

fn example(name: &str) -> PathBuf {
    root().join(format!("examples/{name}.ari"))
}

#[test]
fn the_papers_rules_prove_what_the_paper_proves() {
    let full = ["r1", "alg", "fins", "list-sum", "trees"];
    let innermost = ["r2", "r3", "incpl", "ins", "ins-lazy", "roi", "quicksort", "moving-elements", "guarded-walk"];
    for (names, strategy) in [(&full[..], "full"), (&full, "innermost"), (&innermost, "innermost")] {
        for name in names {
            assert_eq!(prove(&example(name), strategy, &["--rules", "paper"]).verdict(), "YES", "{name} {strategy}");
        }
    }
}

#[test]
fn the_papers_rules_give_no_no() {
    for name in ["r2", "r3", "drift"] {
        assert_eq!(prove(&example(name), "full", &["--rules", "paper", "--timeout", "2"]).verdict(), "MAYBE", "{name}");
    }
}

fn certificate(name: &str, strategy: &str) -> Value {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("certificate.json");
    prove(&example(name), strategy, &["--rules", "paper", "--certificate", path.to_str().unwrap()]);
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn check(name: &str, strategy: &str, certificate: &Value) -> Run {
    run_on(&["check", example(name).to_str().unwrap(), "-", "--strategy", strategy], certificate.to_string())
}

fn assert_rejected(checked: Run, reason: &str) {
    assert_eq!((checked.status, checked.stdout.as_str()), (1, ""));
    assert!(checked.stderr.split_whitespace().collect::<Vec<_>>().join(" ").contains(reason), "{}", checked.stderr);
}

#[test]
fn a_certificate_holds_only_whole_and_for_its_own_statement() {
    let proof = certificate("r2", "innermost");
    assert_eq!(check("r2", "innermost", &proof).verdict(), "YES");
    assert_rejected(check("r2", "full", &proof), "duplicating");
    assert_rejected(check("drift", "innermost", &proof), "step");
    let mut shortened = proof.clone();
    shortened["steps"].as_array_mut().unwrap().pop();
    assert_rejected(check("r2", "innermost", &shortened), "open");
}

#[test]
fn a_lowered_coefficient_is_rejected() {
    let mut proof = certificate("r1", "full");
    let order = proof["steps"].as_array_mut().unwrap().last_mut().unwrap();
    let functions = order["interpretation"]["functions"].as_array_mut().unwrap();
    functions.iter_mut().for_each(|function| function["components"][0][0]["coefficient"] = "0".into());
    assert_rejected(check("r1", "full", &proof), "does not decrease");
}

#[test]
fn the_certificate_in_the_manual_is_a_proof() {
    let page = std::fs::read_to_string(root().join("docs/reference/certificates.md")).unwrap();
    let json = page.split("```json").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(check("r1", "full", &serde_json::from_str(json).unwrap()).verdict(), "YES");
}

#[test]
fn each_question_in_the_readme_gets_the_answer_beside_it() {
    let page = std::fs::read_to_string(root().join("README.md")).unwrap();
    let rows: Vec<&str> = page.lines().filter(|line| line.contains("? | `")).collect();
    assert_eq!(rows.len(), 5);
    for row in rows {
        let [arguments, answer] = row.split('`').skip(1).step_by(2).collect::<Vec<_>>()[..] else { panic!("{row}") };
        assert_eq!(run(&["prove"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>()).verdict(), answer);
    }
}

#[test]
fn the_tutorial_shows_what_the_program_prints() {
    let page = std::fs::read_to_string(root().join("docs/guide/tutorial.md")).unwrap();
    let blocks = |kind| page.split(kind).skip(1).map(|rest| rest.split("```").next().unwrap()).collect::<Vec<_>>();
    let (systems, outputs) = (blocks("```wst\n"), blocks("```text\n"));
    let broken = systems[0].replace("  fair -> decide(coin, coin)\n", systems[1]);
    for (system, verdict, shown) in [(systems[0], "YES", outputs[0]), (&broken, "NO", outputs[1])] {
        let proved = run_on(&["prove", "-", "--strategy", "innermost", "--threads", "1"], system);
        assert_eq!(proved.verdict(), verdict);
        assert!(shown.lines().all(|line| proved.stdout.contains(line)), "{}", proved.stdout);
        assert_eq!(run_on(&["prove", "-"], system).verdict(), verdict);
    }
    let questions: [(&str, &[&str], &str); 4] = [
        (systems[0], &["--strategy", "innermost", "--property", "complexity"], "WORST_CASE"),
        (systems[2], &["--property", "sast"], "NO"),
        (systems[3], &["--from", "send(n)"], "YES"),
        (systems[4], &["--from", "tree", "--property", "probability"], "["),
    ];
    for ((system, flags, first), shown) in questions.into_iter().zip(&outputs[2..6]) {
        let proved = run_on(&[&["prove", "-", "--threads", "1"], flags].concat(), system).stdout;
        assert!(proved.starts_with(first) && shown.lines().all(|line| proved.contains(line)), "{proved}");
    }
    assert_eq!(run_on(&["prove", "-"], systems[2]).verdict(), "YES");
    assert_eq!(run_on(&["prove", "-"], systems[3]).verdict(), "NO");
    assert_eq!(run_on(&["prove", "-", "--from", "try(s(n))"], systems[3]).verdict(), "YES");
}

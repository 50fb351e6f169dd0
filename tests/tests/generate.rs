//! `surely generate`, and the exact families against the prover.

use std::collections::BTreeSet;
use std::time::Duration;

use serde_json::Value;
use surely::campaign::generate::{Family, problem};
use surely::{Options, Problem, StartTerms, Statement, Strategy, Verdict};
use surely_tests::campaign::{Lab, STOPS};

#[test]
fn a_problem_depends_only_on_its_seed_family_and_index() {
    let lab = Lab::default();
    lab.run("generate --seed 7 --count 20 --out all", &[], 0);
    lab.run("generate --seed 7 --count 4 --family walk --out walks", &[], 0);
    lab.run("generate --seed 8 --count 4 --family walk --out others", &[], 0);
    assert_eq!((lab.list("all").len(), lab.read("all/answers.tsv").lines().count()), (21, 21));
    assert_eq!(lab.read("all/walk-7-00003.ari"), lab.read("walks/walk-7-00003.ari"));
    assert_ne!(lab.read("all/walk-7-00003.ari"), lab.read("others/walk-8-00003.ari"));
}

#[test]
fn no_file_is_replaced() {
    let lab = Lab::default();
    lab.run("generate --seed 1 --count 3 --out p", &[], 0);
    lab.run("generate --seed 1 --count 3 --out p", &[], 0);
    lab.refuses("generate --seed 2 --count 3 --out p", &[], "is there with other contents");
    assert_eq!(lab.list("p").len(), 4);
}

#[test]
fn mutants_differ_from_their_parent_and_keep_its_symbols() {
    let lab = Lab::default();
    lab.write("parent.ari", STOPS);
    lab.run("generate --seed 1 --count 20 --out p --from parent.ari", &[], 0);
    let parent = Problem::parse("parent", STOPS).unwrap();
    let mutants: Vec<Problem> =
        lab.list("p")[1..].iter().map(|name| Problem::read(lab.path("p").join(name)).unwrap()).collect();
    assert!(mutants.iter().all(|mutant| mutant.to_ari().text().contains("(fun b 0)")));
    // Two nudges may cancel out.
    assert!(mutants.iter().filter(|mutant| mutant.statement() != parent.statement()).count() > 15);
    lab.refuses("generate --seed 1 --count 1 --out q --from parent.ari --family walk", &[], "--family mutant");
}

#[test]
fn every_family_reads_back_as_written() {
    for family in [Family::Mdp, Family::Branching, Family::Walk, Family::Random, Family::Mutant] {
        for index in 0..200 {
            let statement = Statement::new(problem(family, 0, index).system, Strategy::Full, StartTerms::All);
            let text = Problem::from(statement.clone()).to_ari().text().to_owned();
            assert_eq!(Problem::parse("generated", &text).unwrap().statement(), &statement, "{text}");
        }
    }
}

#[test]
fn the_exact_families_have_every_answer_that_they_can_have() {
    for (family, kinds) in Family::EXACT.into_iter().zip([3, 3, 2]) {
        let answers = (0..200).map(|index| problem(family, 0, index).known);
        let answers: BTreeSet<_> = answers.map(|known| (known.full.unwrap(), known.innermost.unwrap())).collect();
        assert!(answers.len() == kinds && !answers.contains(&(true, false)), "{family:?}: {answers:?}");
    }
}

#[test]
fn no_theorem_contradicts_an_exact_answer() {
    let options = Options::default().threads(1).timeout(Duration::from_secs(2));
    let mut verdicts = BTreeSet::new();
    for (family, index) in Family::EXACT.into_iter().flat_map(|family| (0..15).map(move |index| (family, index))) {
        let generated = problem(family, 0, index);
        for strategy in [Strategy::Full, Strategy::Innermost] {
            let problem = Problem::from(Statement::new(generated.system.clone(), strategy, StartTerms::All));
            let verdict = surely::prove(&problem, &options).verdict();
            if verdict != Verdict::Maybe {
                assert_eq!(
                    generated.known.under(strategy),
                    Some(verdict == Verdict::Yes),
                    "{}",
                    problem.to_ari().text()
                );
                verdicts.insert(verdict == Verdict::Yes);
            }
        }
    }
    assert_eq!(verdicts.len(), 2);
}

#[test]
fn no_answer_about_the_runtime_contradicts_an_exact_one() {
    let lab = Lab::default();
    lab.run("generate --seed 3 --count 45 --family mdp,branching,walk --out p", &[], 0);
    for strategy in ["full", "innermost"] {
        let line = "bench p --expect p/answers.tsv --property sast --timeout 1 --out";
        lab.run(line, &[strategy, "--strategy", strategy], 0);
        let agreeing = lab.rows(strategy).into_iter().filter(|row| row["known"] == row["runs"][0]["answer"]);
        assert_eq!(agreeing.map(|row| row["known"].to_string()).collect::<BTreeSet<_>>().len(), 2);
    }
}

#[test]
fn each_interval_holds_the_exact_probability() {
    let lab = Lab::default();
    lab.run("generate --seed 3 --count 60 --family mdp,branching,walk --starts --out p", &[], 0);
    let run = lab.run("bench p --expect p/starts.tsv --property probability --timeout 1 --out r", &[], 0);
    assert!(run.stdout.contains("\n0 wrong"), "{run:?}");
    for family in ["mdp", "branching", "walk"] {
        let is_between = |row: &Value| {
            let bounds = row["runs"][0]["bounds"].as_str().unwrap_or_default();
            row["problem"].as_str().unwrap().starts_with(family) && bounds.matches('/').count() == 2
        };
        assert!(lab.rows("r").iter().any(is_between), "{family}");
    }
}

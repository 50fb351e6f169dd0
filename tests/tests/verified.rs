//! The checker in Lean against the kernel and its readers. These tests need `lake build` in `verified/`, and run
//! with `cargo test --test verified -- --ignored`. `SURELY_BENCHMARKS` may name the folder of the public sets.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use surely::{Problem, Scope};
use surely_tests::campaign::{Lab, STOPS};
use surely_tests::verified::{self, Reply, Server};
use surely_tests::{problem_files, root, stored};

/// What Lean's reader makes of the file, as the Rust reader takes it from Lean's printer.
fn as_lean_reads(path: &Path) -> Option<Problem> {
    let run = verified::run(&["--print".as_ref(), path.as_os_str()]);
    assert!([0, 2].contains(&run.status), "{}: {run:?}", path.display());
    (run.status == 0).then(|| Problem::parse("printed.ari", &run.stdout).unwrap_or_else(|why| panic!("{why}\n{run:?}")))
}

#[test]
#[ignore = "needs Lean"]
fn both_readers_take_a_file_for_the_same_question() {
    let ours = ["benchmarks", "examples", "snapshots/stored", "tests/inputs"].map(|folder| root().join(folder));
    let folders = ours.into_iter().chain(std::env::var_os("SURELY_BENCHMARKS").map(PathBuf::from));
    let (lab, mut converted, mut unchanged) = (Lab::default(), 0, 0);
    for path in folders.flat_map(|folder| problem_files(&folder)) {
        let (name, directly) = (path.display(), as_lean_reads(&path));
        let Ok(problem) = Problem::read(&path) else {
            assert!(directly.is_none(), "only Lean reads {name}");
            continue;
        };
        if let Some(read) = directly {
            assert_eq!(read.statement(), problem.statement(), "{name}");
            unchanged += 1;
        }
        lab.write("converted.ari", problem.to_ari().text());
        let expected = Problem::read(lab.path("converted.ari")).unwrap();
        let read = as_lean_reads(&lab.path("converted.ari")).unwrap_or_else(|| panic!("Lean refuses converted {name}"));
        assert_eq!(read.statement(), expected.statement(), "{name}");
        converted += 1;
    }
    println!("the readers agree on {converted} converted files, and on {unchanged} of them as they are");
    assert!(converted > 200 && unchanged > 100);
}

#[test]
#[ignore = "needs Lean"]
fn the_stored_certificates_are_confirmed_and_use_the_rules_that_lean_lists() {
    let (mut lean, mut verified_rules) = (Server::start(), BTreeSet::new());
    let read = |path: PathBuf| (Problem::read(&path).unwrap(), std::fs::read(path.with_extension("json")).unwrap());
    let verdicts = problem_files(&root().join("snapshots/stored")).into_iter().map(read);
    for (problem, certificate) in verdicts.chain(stored::bounds().into_iter().map(|own| (own.problem, own.certificate)))
    {
        let answer = surely::check(&problem, &certificate, Scope::All).unwrap();
        let theorem = answer.theorem().unwrap();
        assert_eq!(lean.ask(&problem, &certificate), Reply::agreeing_with(&answer), "{}", problem.name());
        assert!(theorem.is_verified(), "{}", problem.name());
        verified_rules.extend(theorem.rules_used());
    }
    assert_eq!(verified::run(&["--list-rules"]).stdout.lines().collect::<BTreeSet<_>>(), verified_rules);
}

#[test]
#[ignore = "needs Lean"]
fn the_page_of_each_verified_rule_names_a_theorem_that_exists() {
    let mut named = BTreeSet::new();
    for page in std::fs::read_dir(root().join("docs/rules")).unwrap() {
        let text = std::fs::read_to_string(page.unwrap().path()).unwrap();
        let table = text.split_once("\n## In Lean\n").map_or("", |(_, table)| table);
        for row in table.lines().filter(|line| line.starts_with("| `")) {
            let words: Vec<&str> = row.split('`').skip(1).step_by(2).collect();
            let [rule, .., theorem, file] = words[..] else { panic!("{row}") };
            let source = std::fs::read_to_string(root().join("verified/Surely").join(file)).unwrap();
            assert!(source.contains(&format!("\ntheorem {theorem} ")), "{file} has no theorem {theorem}");
            named.insert(rule.to_owned());
        }
    }
    assert_eq!(verified::run(&["--list-rules"]).stdout.lines().map(String::from).collect::<BTreeSet<_>>(), named);
}

#[test]
#[ignore = "needs Lean"]
fn a_batch_answers_each_line_with_one_line_and_goes_on_after_a_failure() {
    let lab = Lab::default();
    let problem = Problem::parse("stops.ari", STOPS).unwrap();
    lab.write("stops.ari", STOPS);
    lab.write("a proof.json", surely::prove(&problem, &surely::Options::default()).certificate().unwrap());
    lab.write("cut.json", "{");
    let line = |certificate: &str| format!("{}\t{}", lab.path("stops.ari").display(), lab.path(certificate).display());
    let input = format!(
        "{}\n\n{}\n{}\t--strategy=innermost\r\n{}",
        line("cut.json"),
        line("none"),
        line("a proof.json"),
        line("a proof.json")
    );
    let run = verified::run_on(&["--batch"], &input);
    let replies: Vec<(&str, &str)> = run.stdout.lines().map(|reply| reply.split_once('\t').unwrap()).collect();
    assert_eq!(replies.iter().map(|(status, _)| *status).collect::<Vec<_>>(), ["1", "2", "2", "0", "0"], "{run:?}");
    assert!(run.status == 0 && replies[0].1.contains("malformed") && replies[4].1 == "YES", "{run:?}");
}

#[test]
#[ignore = "needs Lean"]
fn each_failure_has_its_exit_status_and_prints_no_verdict() {
    let lab = Lab::default();
    let certificate = |steps: &str| {
        format!(r#"{{"format":"surely-certificate","version":1,"property":"ast","verdict":"yes","steps":[{steps}]}}"#)
    };
    lab.write("stops.ari", STOPS);
    lab.write("open.ari", "(format TRS)\n(fun a 0)\n(rule a");
    lab.write("short.json", &certificate(""));
    lab.write("unknown.json", &certificate(r#"{"rule":"wishful_thinking"}"#));
    lab.write("cut.json", &certificate("")[..20]);
    for (problem, certificate, flag, status, cause) in [
        ("stops.ari", "short.json", "--strategy=full", 1, "open"),
        ("stops.ari", "cut.json", "--strategy=full", 1, "malformed"),
        ("stops.ari", "unknown.json", "--strategy=full", 3, "wishful_thinking"),
        ("stops.ari", "missing.json", "--strategy=full", 2, "missing.json"),
        ("stops.ari", "short.json", "--strategy=outermost", 2, "outermost"),
        ("open.ari", "short.json", "--strategy=full", 2, "line 3"),
    ] {
        let run = verified::run(&[lab.path(problem), lab.path(certificate), flag.into()]);
        assert!(run.status == status && run.stdout.is_empty() && run.stderr.contains(cause), "{certificate}: {run:?}");
    }
}

#[test]
#[ignore = "needs Lean"]
fn the_reader_refuses_what_it_could_misread_and_names_the_cause() {
    let lab = Lab::default();
    let also_wst = "(|format| TRS ;)(RULES a -> b)(COMMENT (\n)\n(fun a 0)(rule a a) ;)\n";
    let extra_variable = std::fs::read(root().join("tests/inputs/extra-variable.ari")).unwrap();
    for (text, cause) in [
        (also_wst.as_bytes(), "between bars"),
        (&extra_variable, "left side lacks it"),
        (b"(format TRS)\n; caf\xe9", "line 2"),
        ("(".repeat(5_004).as_bytes(), "nested"),
    ] {
        std::fs::write(lab.path("bad.ari"), text).unwrap();
        let run = verified::run(&["--print".into(), lab.path("bad.ari")]);
        assert!(run.status == 2 && run.stderr.contains(cause), "{cause}: {run:?}");
    }
    assert!(as_lean_reads(&root().join("tests/inputs/windows.ari")).is_some());
}

#[test]
#[ignore = "needs Lean"]
fn bad_json_is_refused_with_its_column() {
    let lab = Lab::default();
    lab.write("stops.ari", STOPS);
    for text in ["[-]", r#"{"version":1e999999999}"#, &"[".repeat(128), ""] {
        lab.write("bad.json", text);
        let run = verified::run(&[lab.path("stops.ari"), lab.path("bad.json")]);
        assert!(run.status == 1 && run.stderr.contains("column"), "{text}: {run:?}");
    }
}

#[test]
#[ignore = "needs Lean"]
fn both_checkers_pass_over_what_editors_add_to_a_certificate() {
    let problem = Problem::parse("stops.ari", STOPS).unwrap();
    let answer = surely::prove(&problem, &surely::Options::default());
    let plain = answer.certificate().unwrap();
    let mut texts = vec![format!("\u{feff}{plain}"), format!("\u{feff}\u{feff}{plain}\u{1a}")];
    let line_ends = ["\r\n", "\r", "\u{b}", "\u{c}", "\u{85}", "\u{2028}", "\u{2029}"];
    texts.extend(line_ends.map(|end| plain.replace(',', &format!(",{end}"))));
    let mut lean = Server::start();
    for text in texts {
        assert!(surely::check(&problem, &text, Scope::All).is_ok(), "{text:?}");
        assert_eq!(lean.ask(&problem, text.as_bytes()), Reply::Confirms("YES".into()), "{text:?}");
    }
}

#[test]
#[ignore = "needs Lean"]
fn help_and_version_need_no_files() {
    assert!(verified::run(&["missing.ari", "--help"]).stdout.contains("Usage: surely-verified"));
    assert!(verified::run(&["--version"]).stdout.contains("built with Lean"));
}

/// So many fair walks that Lean takes its shortcut for components. The last goes up with the weight `up`.
fn many_walks(up: usize) -> Problem {
    let walk = |n| format!("w{n}(s(x)) -> {} : w{n}(s(s(x))) || 1 : w{n}(x)\n", if n == 39 { up } else { 1 });
    let text = format!("(VAR x) (STRATEGY INNERMOST) (RULES {})", (0..40).map(walk).collect::<String>());
    Problem::parse("walks.ptrs", text).unwrap()
}

#[test]
#[ignore = "needs Lean"]
fn the_shortcut_for_many_components_changes_no_answer() {
    let answer = surely::prove(&many_walks(1), &surely::Options::default().threads(1));
    let certificate = answer.certificate().unwrap().to_string();
    let mut lean = Server::start();
    let mut opinion = |up, certificate: &str| lean.ask(&many_walks(up), certificate.as_bytes());
    assert_eq!(opinion(1, &certificate), Reply::Confirms("YES".into()));
    assert!(matches!(opinion(2, &certificate), Reply::Refuses(_)));
    // The shortcut has dropped the rule that this step keeps, so only the whole problem admits it.
    let mut json: serde_json::Value = serde_json::from_str(&certificate).unwrap();
    let mut steps = json["steps"].as_array_mut().unwrap().iter_mut();
    steps.find(|step| step["rule"] == "usable_rules").unwrap()["keep"] = serde_json::json!([39]);
    assert_eq!(opinion(1, &json.to_string()), Reply::Confirms("YES".into()));
}

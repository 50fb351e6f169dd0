//! The commands, as a user runs them.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use surely_tests::{Run, program, root, run, run_on, surely};

const PLUS: &str = "tests/inputs/plain-trs.ari";
const WALK: &str = "tests/inputs/walk.ptrs";
/// Terminates under innermost rewriting only.
const LAZY_LOOP: &str = "(VAR x) (RULES f(a) -> f(a)  a -> b)";

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

#[track_caller]
fn assert_fails(run: &Run, status: i32, message: &str) {
    assert_eq!((run.status, run.stdout.as_str()), (status, ""), "{run:?}");
    assert!(run.stderr.contains(message) && !run.stderr.contains("panicked"), "{run:?}");
}

fn entries(directory: &Path) -> usize {
    fs::read_dir(directory).unwrap().count()
}

#[test]
fn every_sample_input_gives_what_is_expected() {
    let table = fs::read_to_string(root().join("tests/inputs/expected.tsv")).unwrap();
    assert!(table.lines().count() > 20);
    for row in table.lines().skip(1) {
        let [file, expected, note] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("bad row {row}") };
        let run =
            run(&["prove", &format!("tests/inputs/{file}"), "--strategy", "full", "--threads", "1", "--timeout", "3"]);
        let holds = match expected {
            "error" => run.status == 2 && run.stdout.is_empty() && run.stderr.contains(&format!("{file}:")),
            "flagged" => run.stderr.contains(&format!("{file}:")),
            "not-YES" => run.status == 0 && matches!(run.verdict(), "NO" | "MAYBE"),
            verdict => run.status == 0 && run.verdict() == verdict,
        };
        assert!(holds, "{file} should give {expected} ({note}): {run:?}");
    }
}

#[test]
fn a_certificate_is_checked_against_the_system_and_the_strategy_given() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("proof.json");
    let certificate = text(&path);
    let proved = run_on(&["prove", "-", "--strategy", "innermost", "--certificate", certificate], LAZY_LOOP);
    assert_eq!(proved.verdict(), "YES");
    let checked = run_on(&["check", "-", certificate, "--strategy", "innermost"], LAZY_LOOP);
    assert_eq!((checked.status, &checked.stdout), (0, &proved.stdout));
    assert_fails(&run_on(&["check", "-", certificate], LAZY_LOOP), 1, "rejected for full rewriting");
    assert_fails(&run_on(&["check", "-", certificate, "--strategy", "innermost"], "(RULES a -> a)"), 1, "rejected");
}

#[test]
fn the_strategy_is_the_flags_else_the_files_else_full() {
    let innermost = format!("(STRATEGY INNERMOST) {LAZY_LOOP}");
    assert_eq!(run_on(&["prove", "-"], LAZY_LOOP).verdict(), "NO");
    assert_eq!(run_on(&["prove", "-"], &innermost).verdict(), "YES");
    assert_eq!(run_on(&["prove", "-", "--strategy", "full"], &innermost).verdict(), "NO");
}

#[test]
fn the_papers_rules_give_no_no_and_a_maybe_writes_no_certificate() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("proof.json");
    let run =
        run_on(&["prove", "-", "--rules", "paper", "--timeout", "2", "--certificate", text(&path)], "(RULES a -> a)");
    assert_eq!((run.status, run.verdict()), (0, "MAYBE"));
    assert!(run.stderr.contains("no certificate"));
    assert_eq!(entries(directory.path()), 0);
}

#[test]
fn a_malformed_certificate_has_status_1_and_a_missing_one_status_2() {
    let head = r#"{"format": "surely-certificate", "version": 1, "property": "ast", "verdict": "yes", "steps": "#;
    let brackets = "[".repeat(3_000_000);
    for certificate in ["", "YES\n", "{}", head, &brackets, &format!("{head}[{{\"a\": {brackets}")] {
        let run = run_on(&["check", PLUS, "-"], certificate);
        assert_fails(&run, 1, "malformed");
        assert!(run.stderr.len() < 2000);
    }
    assert_fails(&run(&["check", PLUS, "missing.json"]), 2, "cannot read missing.json");
    assert_fails(&run(&["check", "-", "-"]), 2, "cannot both");
}

#[test]
fn bad_usage_has_status_2() {
    assert_fails(&run(&["prove", "missing.ari"]), 2, "cannot read missing.ari");
    assert_fails(&run(&["prove", "tests"]), 2, "cannot read tests");
    assert_fails(&run(&["prove", PLUS, "--disable", "luck"]), 2, surely::Options::methods()[0]);
    assert_fails(&run(&["prove", PLUS, "--threads", "0"]), 2, "--threads");
    for limit in ["0", "-1", "nan", "inf", "soon"] {
        assert_fails(&run(&["prove", PLUS, &format!("--timeout={limit}")]), 2, "positive number of seconds");
    }
    assert_eq!(run(&["prove", PLUS, "--timeout", "1e18"]).verdict(), "YES");
}

#[test]
fn the_time_limit_covers_an_input_that_never_ends() {
    let mut command = surely();
    command.args(["prove", "-", "--timeout", "0.1"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let _open_pipe = child.stdin.take();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.status, run.verdict()), (0, "MAYBE"));
}

#[test]
fn an_input_is_never_overwritten_under_any_of_its_names() {
    let directory = tempfile::tempdir().unwrap();
    let (input, link) = (directory.path().join("plus.ari"), directory.path().join("link"));
    fs::copy(root().join(PLUS), &input).unwrap();
    fs::hard_link(&input, &link).unwrap();
    for out in [&input, &link, &directory.path().join("./plus.ari")] {
        assert_fails(&run(&["prove", text(&input), "--certificate", text(out)]), 2, "it is the input file");
        assert_fails(&run(&["convert", text(&input), "--out", text(out)]), 2, "it is the input file");
    }
    assert_eq!(fs::read(&input).unwrap(), fs::read(root().join(PLUS)).unwrap());
}

#[test]
fn an_older_output_is_replaced_and_nothing_is_left_beside_it() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("proof.json");
    fs::write(&path, "old".repeat(10_000)).unwrap();
    assert_eq!(run(&["prove", PLUS, "--certificate", text(&path)]).status, 0);
    assert_eq!(run(&["check", PLUS, text(&path)]).verdict(), "YES");
    assert_eq!(entries(directory.path()), 1);
    assert_fails(&run(&["prove", PLUS, "--certificate", "missing/proof.json"]), 2, "directory does not exist");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::from(surely().args(["prove", PLUS]).stdout(writer).output().unwrap());
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    assert_fails(&surely().args(["prove", PLUS]).stdout(full).output().unwrap().into(), 2, "cannot write");
}

/// The limit on file size stops the write partway: with an error if its signal is ignored, else by killing.
#[cfg(target_os = "linux")]
#[test]
fn a_write_that_fails_or_is_killed_leaves_the_older_file() {
    let directory = tempfile::tempdir().unwrap();
    let (input, out) = (directory.path().join("large.trs"), directory.path().join("out.ari"));
    fs::write(&input, format!("(RULES {})", "a -> b ".repeat(1000))).unwrap();
    fs::write(&out, "old").unwrap();
    for (trap, status) in [("trap '' XFSZ;", 2), ("", -1)] {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("{trap} ulimit -c 0; ulimit -f 1; exec \"$0\" convert \"$1\" --out \"$2\"")]);
        let run = Run::from(shell.args([&program(), &input, &out]).output().unwrap());
        assert_eq!(run.status, status, "{run:?}");
        assert_eq!(fs::read_to_string(&out).unwrap(), "old");
        assert_eq!(entries(directory.path()), 2);
    }
}

#[test]
fn there_is_no_colour_outside_a_terminal() {
    for file in [PLUS, "tests/inputs/wrong-arity.ari", "missing.ari"] {
        let run = run(&["prove", file]);
        assert!(!run.stdout.contains('\x1b') && !run.stderr.contains('\x1b'));
    }
}

#[test]
fn convert_writes_the_other_format_and_reports_renamings() {
    let ari = run(&["convert", WALK]).stdout;
    assert!(ari.contains("(prule (w (s x)) (((w (s (s x))) :prob 1) ((w x) :prob 1)))"), "{ari}");
    assert!(run_on(&["convert", "-"], ari).stdout.contains("w(s(x)) -> 1 : w(s(s(x))) || 1 : w(x)"));
    let odd = run(&["convert", "tests/inputs/odd-names.ari", "--to", "wst"]);
    assert!(odd.status == 0 && odd.stderr.contains("renamed to `script_alert_1_script`"), "{odd:?}");
}

#[test]
fn convert_warns_of_weights_that_are_too_long_to_be_read_back() {
    // With p = 10^5500 + 1 and q = p + 2, the probabilities are 1/2p, (p - 1)/2p, 1/2q and (q - 1)/2q.
    let long = |first: u8, last: u8| format!("{first}{}{last}", "0".repeat(5_499));
    let (two_p, two_q) = (long(2, 2), long(2, 6));
    let (below_p, below_q) = (long(1, 0), long(1, 2));
    let system =
        format!("(RULES a -> 1/{two_p} : b || {below_p}/{two_p} : c || 1/{two_q} : d || {below_q}/{two_q} : e)");
    let converted = run_on(&["convert", "-"], system);
    assert!(converted.status == 0 && converted.stderr.contains("digits that surely reads"), "{}", converted.stderr);
}

#[test]
fn the_solver_answers_in_the_words_of_its_category() {
    let answer = |category: &str, system: &str| {
        run_on(&["solver", "--timeout=60", &format!("--category={category}"), "-"], system).verdict().to_owned()
    };
    assert_eq!(answer("TRS_Standard", LAZY_LOOP), "NO");
    assert_eq!(answer("TRS_Innermost", LAZY_LOOP), "YES");
    assert_eq!(answer("PTRS_Standard", LAZY_LOOP), "WORST_CASE(Non-AST,?)");
    assert_eq!(answer("PTRS_Innermost", LAZY_LOOP), "WORST_CASE(?,SAST)");
    assert_fails(&run(&["solver", "--category=TRS_Standard", WALK]), 2, "has probabilities");
    assert_fails(&run(&["solver", "--category=SRS_Relative", PLUS]), 2, "PTRS_Standard");
}

#[cfg(unix)]
#[test]
fn a_link_named_solver_is_the_solver() {
    let directory = tempfile::tempdir().unwrap();
    let solver = directory.path().join("solver");
    std::os::unix::fs::symlink(program(), &solver).unwrap();
    assert_eq!(Run::from(std::process::Command::new(solver).arg("--name").output().unwrap()).stdout, "surely\n");
}

#[test]
fn a_simulation_depends_on_its_seed_alone_and_claims_no_proof() {
    let simulate = |term: &str, seed: &str| run(&["simulate", WALK, term, "--runs", "200", "--seed", seed]).stdout;
    let first = simulate("w(s(s(0)))", "1");
    assert!(first.contains("of 200 runs stopped") && first.contains("evidence, not proof"), "{first}");
    assert_eq!(simulate("(w (s (s 0)))", "1"), first);
    assert_eq!(simulate("w(s^2(0))", "1"), first);
    assert_ne!(simulate("w(s(s(0)))", "2").replace("Seed: 2", "Seed: 1"), first);
    assert_fails(&run(&["simulate", WALK, "w(0, 0)"]), 2, "1 argument in the rules");
    assert_fails(&run(&["simulate", WALK, "w(s^99999999(0))"]), 2, "deeper than the limit");
}

#[test]
fn help_completions_and_man_pages_know_the_commands() {
    let directory = tempfile::tempdir().unwrap();
    assert_eq!(run(&["man", "--out", text(directory.path())]).status, 0);
    let (completions, manual) = (run(&["completions", "bash"]).stdout, run(&["man"]).stdout);
    for command in ["prove", "check", "simulate", "convert", "solver"] {
        assert!(run(&[command, "--help"]).stdout.contains(&format!("Examples:\n  surely {command}")));
        assert!(completions.contains(command) && manual.contains(command));
        assert!(directory.path().join(format!("surely-{command}.1")).is_file());
    }
}

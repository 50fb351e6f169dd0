//! `surely compare`, with provers that are wrong and provers that misbehave.

use std::path::Path;
use std::process::{Command, Stdio};

use surely::Problem;
use surely_tests::Run;
use surely_tests::campaign::{LOOPS, Lab, STOPS, eventually};

/// Checks each finding as its reader would, and returns how many rules each has.
fn repeat_findings(lab: &Lab, claim: &str, truth: &str) -> Vec<usize> {
    let repeat = |name: String| {
        let folder = lab.path("run/findings").join(name);
        let run = Run::from(Command::new(folder.join("repeat.sh")).output().unwrap());
        assert_eq!((run.status, run.verdict()), (0, claim), "{run:?}");
        assert!(run.stdout.contains(&format!("the certificate:\n{truth}\n")), "{run:?}");
        assert!(std::fs::read_to_string(folder.join("output.txt")).unwrap().starts_with(claim));
        Problem::read(folder.join("system.ari")).unwrap().statement().system.rules().len()
    };
    lab.list("run/findings").into_iter().map(repeat).collect()
}

/// Compares generated problems, a shard at a time, until the prover with this flaw is refuted.
fn convict(flaw: &str, claim: &str) {
    let prover = surely_tests::program().with_file_name("examples").join("unsound_prover");
    assert!(prover.is_file(), "{} is missing: run `cargo build --examples` first", prover.display());
    let prover = format!("{flaw}='{}' {flaw} {{strategy}} {{file}}", prover.display());
    let lab = Lab::default();
    lab.run("generate --seed 1 --count 600 --family mdp,branching,walk --out p", &[], 0);
    let status = |shard| {
        lab.command("compare p --timeout 2 --out run --prover", &[&prover, &format!("--shard={shard}/200")])
            .output()
            .unwrap()
            .status
    };
    assert_eq!((1..=200).map(status).find(|status| !status.success()).and_then(|status| status.code()), Some(1));
    let sizes = repeat_findings(&lab, claim, "NO");
    assert!(sizes.iter().any(|&rules| rules <= 5), "{sizes:?}");
}

#[test]
fn a_prover_that_always_says_yes_is_convicted() {
    convict("always-yes", "YES");
}

#[test]
fn a_prover_that_compares_in_floats_is_convicted() {
    convict("floats", "AST");
}

#[test]
fn a_prover_that_ignores_duplication_is_convicted() {
    convict("duplication", "AST");
}

#[test]
fn a_prover_that_ignores_overlaps_is_convicted() {
    convict("overlaps", "AST");
}

#[test]
fn equal_findings_are_merged() {
    let lab = Lab::with_two_problems();
    lab.write("p/more.trs", "(VAR x) (RULES g(x) -> h(x)  f(x) -> c(f(s(x)), g(x)))");
    let run = lab.run("compare p --out run --jobs 2 --prover", &["../odd=echo AST"], 1);
    assert!(run.stdout.contains("Refuted answers: 2"), "{}", run.stdout);
    assert_eq!(repeat_findings(&lab, "AST", "NO"), [1]);
}

#[test]
fn a_wrong_no_is_refuted_too() {
    let lab = Lab::with_two_problems();
    lab.run("compare p --out run --prover", &["no=echo 'WORST_CASE(Non-AST,?)'"], 1);
    assert_eq!(repeat_findings(&lab, "WORST_CASE(Non-AST,?)", "YES"), [1]);
}

#[test]
fn a_fault_that_needs_the_original_file_is_kept_with_it() {
    let lab = Lab::default();
    lab.write("p/x.trs", "(COMMENT magic) (RULES a -> a  b -> c)");
    lab.write("prover", "grep -q magic \"$1\" && echo YES || echo MAYBE");
    lab.run("compare p --out run --prover", &["picky=sh prover {file}"], 1);
    assert_eq!(repeat_findings(&lab, "YES", "NO"), [2]);
}

#[test]
fn recorded_answers_are_refuted_one_by_one_and_for_their_own_strategy() {
    let lab = Lab::with_two_problems();
    lab.write("p/twin.ari", LOOPS);
    lab.write("t.tsv", "problem\told_innermost\nstops.ari\tSAST\nsub/loops.ari\tAST\ntwin.ari\tAST\n");
    lab.run("compare p --recorded old=t.tsv:old_innermost --strategy innermost --out run", &[], 1);
    assert_eq!(repeat_findings(&lab, "AST", "NO"), [1, 1]);
    lab.run("compare p --recorded old=t.tsv:old_innermost --strategy full --out full", &[], 0);
}

#[test]
fn outcomes_are_sorted() {
    let lab = Lab::with_two_problems();
    let provers = ["yes=echo YES", "no=echo NO", "shy=echo MAYBE", "mute=true"].map(|prover| ["--prover", prover]);
    // With these rules the loop gets no certificate.
    lab.run("compare p --rules paper --out run", provers.as_flattened(), 1);
    lab.run("report run", &[], 0);
    let table = lab.read("run/report.csv");
    let outcomes: Vec<&str> = table.lines().skip(1).map(|line| line.split(',').nth(5).unwrap()).collect();
    assert_eq!(outcomes, ["", "agreement", "refuted", "open", "crash", "", "conflict", "conflict", "open", "crash"]);
}

#[test]
fn placeholders_become_arguments_and_pass_through_no_shell() {
    let lab = Lab::default();
    let name = "p/-a $(touch x) ' {timeout}.ari";
    lab.write(name, LOOPS);
    lab.write("prover", "case $1 in *'{timeout}'*) printf '%s\\n' \"$@\" > seen;; esac; echo YES");
    let prover = "p=sh prover {file} --s={strategy} {timeout} {category} $HOME";
    lab.run("compare p --strategy innermost --timeout 30 --out run --prover", &[prover], 1);
    assert!(lab.read("seen").ends_with(&format!("/{name}\n--s=innermost\n30\nTRS_Innermost\n$HOME\n")));
    repeat_findings(&lab, "YES", "NO");
    assert!(!lab.path("x").exists());
}

#[test]
fn a_prover_does_not_see_a_strategy_that_the_flag_overrules() {
    let lab = Lab::default();
    lab.write("p/i.trs", "(STRATEGY INNERMOST) (RULES f(a) -> f(a)  a -> b)");
    let prover = format!("twin='{}' prove {{file}}", surely_tests::program().display());
    lab.run("compare p --strategy full --out run --prover", &[&prover], 0);
    assert_eq!(lab.answers("run/results.jsonl")["i.trs"], ["NO", "NO"]);
}

#[test]
fn bad_provers_are_refused() {
    let lab = Lab::with_two_problems();
    for (prover, cause) in [
        ("echo", "give a name first"),
        ("surely=echo", "cannot be the name"),
        ("p='echo", "open quote"),
        ("p=./absent {file}", "cannot run `./absent`"),
    ] {
        lab.refuses("compare p --out run --prover", &[prover], cause);
    }
    lab.refuses("compare p --out run --prover p=true --prover p=false", &[], "two provers are named");
    // The slip in the command does not stand in the way of its correction.
    lab.run("compare p --out run --prover", &["p=echo MAYBE"], 0);
}

/// Starts a child, an orphan and a daemon, and writes their numbers and its own to `pids`.
const FORKS: &str = "sleep 600 & echo $! >> pids; (sleep 600 & echo $! >> pids); setsid sleep 600 & echo $! $$ >> pids";

fn survivors(lab: &Lab) -> usize {
    lab.read("pids").split_whitespace().filter(|pid| Path::new("/proc").join(pid).exists()).count()
}

#[test]
#[cfg(target_os = "linux")]
fn a_prover_that_misbehaves_costs_one_row_and_leaves_no_process() {
    for (misdeed, timeout, answer) in [
        ("trap '' TERM; sleep 600", "2", "TIMEOUT"),
        ("echo YES", "100", "YES"),
        ("yes YES", "100", "CRASH"),
        ("cat /dev/zero >&2", "100", "CRASH"),
        ("echo YES; kill -USR1 $$", "100", "CRASH"),
        ("kill -KILL 0", "100", "CRASH"),
        ("printf '\\377\\376'; exit 3", "100", "CRASH"),
    ] {
        let lab = Lab::with_two_problems();
        lab.write("prover", &format!("case $1 in *stops*) {FORKS}; {misdeed};; *) echo NO;; esac"));
        lab.run("compare p --out run --timeout", &[timeout, "--prover", "p=sh prover {file}"], 0);
        let answers = lab.answers("run/results.jsonl");
        assert_eq!((&*answers["stops.ari"][1], &*answers["sub/loops.ari"][1]), (answer, "NO"), "{misdeed}");
        assert_eq!(survivors(&lab), 0, "{misdeed}");
        assert!(lab.read("run/results.jsonl").len() < 4000, "{misdeed}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_run_leaves_no_process_no_scratch_file_and_no_row() {
    let lab = Lab::with_two_problems();
    lab.write("prover", &format!("{FORKS}; touch hung; sleep 600"));
    let mut run = lab.command("compare p --out run --timeout 600 --prover", &["p=sh prover {file}"]).spawn().unwrap();
    eventually(|| lab.path("hung").exists());
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", run.id())]).status().unwrap().success());
    assert!(!run.wait().unwrap().success());
    eventually(|| survivors(&lab) == 0);
    assert_eq!(lab.list("."), ["hung", "p", "pids", "prover", "run"]);
    assert!(lab.rows("run/results.jsonl").is_empty());
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_run_leaves_no_process_and_goes_on_where_it_stopped() {
    let lab = Lab::default();
    for name in ["a", "b", "c"] {
        lab.write(&format!("p/{name}.ari"), STOPS);
    }
    let hang_once = format!("[ -e hung ] || {{ {FORKS}; touch hung; sleep 600; }}");
    lab.write("prover", &format!("basename \"$1\" >> asked; case $1 in */b.ari) {hang_once};; esac; echo YES"));
    let (line, prover) = ("compare p --out run --timeout 600 --prover", ["p=sh prover {file}"]);
    let mut first = lab.command(line, &prover).stdout(Stdio::null()).spawn().unwrap();
    eventually(|| lab.path("hung").exists() && lab.read("run/results.jsonl").lines().count() == 2);
    lab.refuses(line, &prover, "another run is writing");
    first.kill().unwrap();
    first.wait().unwrap();
    eventually(|| survivors(&lab) == 0);

    lab.run(line, &prover, 0);
    assert_eq!(lab.read("asked"), "a.ari\nb.ari\nb.ari\nc.ari\n");
    assert_eq!(lab.answers("run/results.jsonl").into_values().collect::<Vec<_>>(), [["YES", "YES"]; 3]);
}

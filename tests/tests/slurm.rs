//! `--slurm`. The ignored tests need the cluster that `.ci/slurm` starts.

use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use surely_tests::Run;
use surely_tests::campaign::{LOOPS, Lab, STOPS, eventually};

/// Eight problems, so two for each of four shards.
fn lab() -> Lab {
    assert!(std::env::var_os("SURELY_CLUSTER").is_some(), "these tests submit only to the cluster of .ci/slurm");
    let lab = Lab::default();
    for index in 1..=8 {
        lab.write(&format!("p/{index}.ari"), if index % 3 == 0 { LOOPS } else { STOPS });
    }
    lab
}

#[test]
fn without_slurm_the_error_says_what_is_missing() {
    let lab = Lab::with_two_problems();
    lab.refuses("bench p --slurm", &[], "--out");
    let run = Run::from(lab.command("bench p --slurm --out r.jsonl", &[]).env("PATH", lab.path("p")).output().unwrap());
    assert!(run.status == 2 && run.stderr.contains("cannot run sbatch"), "{run:?}");
}

#[test]
#[ignore = "needs Slurm"]
fn four_shards_give_the_verdicts_of_one_local_run() {
    let lab = lab();
    lab.run("generate --seed 1 --count 24 --family mdp --out p", &[], 0);
    lab.run("bench p --threads 1 --expect p/answers.tsv --out local.jsonl", &[], 0);
    let run = lab.run("bench p --threads 1 --expect p/answers.tsv --slurm --out", &["100%a 'x'.jsonl"], 0);
    assert!(run.stderr.contains("submitting shards 1-4 of 4") && run.stdout.starts_with("32 problems"), "{run:?}");
    assert_eq!(lab.answers("100%a 'x'.jsonl"), lab.answers("local.jsonl"));
    assert!(lab.path("100%a 'x'.jsonl.slurm/shard-4.log").is_file());
}

#[test]
#[ignore = "needs Slurm"]
fn only_a_lost_shard_is_submitted_again() {
    let lab = lab();
    let cancel_once =
        "[ -e lost ] || { touch lost; scancel \"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID\"; sleep 600; }";
    lab.write("prover", &format!("case $1 in */6.ari) {cancel_once};; esac; echo YES"));
    let prover = ["--prover", "p=sh prover {file}"];
    let run = lab.run("compare p --timeout 100 --slurm --out run", &prover, 1);
    let submissions: Vec<&str> = run.stderr.lines().filter(|line| line.starts_with("submitting")).collect();
    assert_eq!(submissions, ["submitting shards 1-4 of 4", "submitting shards 2 of 4"]);
    lab.run("compare p --timeout 100 --out local", &prover, 1);
    assert_eq!(lab.answers("run/results.jsonl"), lab.answers("local/results.jsonl"));
    assert_eq!(lab.list("run/findings"), lab.list("local/findings"));
}

#[test]
#[ignore = "needs Slurm"]
fn a_killed_submitter_finds_its_job_again() {
    let lab = lab();
    lab.write("prover", "until [ -e go ]; do sleep 0.2; done; echo MAYBE");
    let (line, prover) = ("compare p --timeout 100 --slurm --shards 2 --out run --prover", ["p=sh prover {file}"]);
    let mut first = lab.command(line, &prover).stderr(Stdio::null()).spawn().unwrap();
    eventually(|| lab.path("run/results.jsonl.slurm/job").exists());
    first.kill().unwrap();
    first.wait().unwrap();
    lab.write("go", "");
    let run = lab.run(line, &prover, 0);
    assert!(!run.stderr.contains("submitting") && run.stdout.starts_with("8 problems"), "{run:?}");
}

#[test]
#[ignore = "needs Slurm"]
fn shards_that_bring_nothing_are_given_up() {
    let lab = lab();
    lab.refuses("bench p --slurm --out r.jsonl --sbatch=--partition=absent", &[], "sbatch failed");
    lab.refuses("compare p --slurm --shards 1 --out run --prover p=./absent", &[], "brought no result");
    assert!(lab.read("run/results.jsonl.slurm/shard-1.log").contains("cannot run `./absent`"));
}

#[test]
#[ignore = "needs Slurm"]
fn a_throttled_array_runs_one_shard_at_a_time() {
    let lab = lab();
    lab.write("prover", "mkdir busy || touch overlap; sleep 0.3; rmdir busy; echo MAYBE");
    lab.run("compare p --slurm --shards 2 --throttle 1 --out run", &["--prover", "p=sh prover {file}"], 0);
    assert!(lab.answers("run/results.jsonl").len() == 8 && !lab.path("overlap").exists());
}

#[test]
#[ignore = "needs Slurm"]
fn a_backslash_in_the_output_keeps_results_and_logs() {
    let lab = lab();
    lab.run("bench p --threads 1 --slurm --shards 2 --out", &["a\\b.jsonl"], 0);
    assert_eq!(lab.answers("a\\b.jsonl").len(), 8);
    assert!(lab.read("a\\b.jsonl.slurm/shard-2.log").contains("4 problems"));
}

#[test]
fn the_throttle_reaches_sbatch() {
    let lab = Lab::with_two_problems();
    lab.write("bin/sbatch", "#!/bin/sh\necho \"$@\" >&2; exit 1");
    std::fs::set_permissions(lab.path("bin/sbatch"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut command = lab.command("bench p --slurm --shards 2 --throttle 7 --out r.jsonl", &[]);
    let run = Run::from(command.env("PATH", lab.path("bin")).output().unwrap());
    assert!(run.stderr.contains("--array=1-2%7 "), "{run:?}");
    lab.refuses("bench p --slurm --sbatch=--array=%2 --out r.jsonl", &[], "--throttle");
}

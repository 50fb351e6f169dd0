//! Campaigns go on after a mistake in a table or a problem, and after a fault of the machine.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use surely_tests::campaign::{LOOPS, Lab, STOPS};
use surely_tests::{Run, program};

const RECORDED: &str = "compare p --recorded old=t.tsv:old --out run";

#[test]
fn a_corrected_table_of_known_answers_reaches_the_report_and_the_results() {
    let lab = Lab::with_two_problems();
    lab.write("t.tsv", "problem\tfull\nstops.ari\tNO\nsub/loops.ari\tNO\n");
    lab.run("bench p --expect t.tsv --out r.jsonl", &[], 1);
    assert!(lab.run("report r.jsonl", &[], 0).stdout.contains("1 wrong"));
    let times = |lab: &Lab| lab.rows("r.jsonl").iter().map(|row| row["runs"].clone()).collect::<Vec<_>>();
    let before = times(&lab);

    lab.write("t.tsv", "problem\tfull\nstops.ari\tYES\nsub/loops.ari\tNO\n");
    let report = lab.run("report r.jsonl", &[], 0);
    assert!(report.stdout.contains("0 wrong") && report.stderr.contains("has changed"), "{report:?}");

    lab.run("bench p --expect t.tsv --out r.jsonl", &[], 0);
    assert_eq!(times(&lab), before);
    fs::remove_file(lab.path("t.tsv")).unwrap();
    assert!(lab.run("report r.jsonl", &[], 0).stdout.contains("0 wrong"));
}

#[test]
fn a_corrected_record_withdraws_its_finding_and_a_new_mistake_gets_one() {
    let lab = Lab::with_two_problems();
    lab.write("t.tsv", "problem\told\nstops.ari\tNO\nsub/loops.ari\tNO\n");
    lab.run(RECORDED, &[], 1);
    assert_eq!(lab.list("run/findings").len(), 1);

    lab.write("t.tsv", "problem\told\nstops.ari\tYES\nsub/loops.ari\tNO\n");
    assert!(!lab.run("report run", &[], 0).stdout.contains("Refuted answers"));
    lab.run(RECORDED, &[], 0);
    assert_eq!(lab.answers("run/results.jsonl")["stops.ari"], ["YES", "YES"]);
    assert!(lab.list("run/findings").is_empty());

    lab.write("t.tsv", "problem\told\nstops.ari\tYES\nsub/loops.ari\tYES\n");
    lab.run(RECORDED, &[], 1);
    assert_eq!(lab.answers("run/results.jsonl")["sub/loops.ari"], ["NO", "YES"]);
    assert_eq!(lab.list("run/findings").len(), 1);
}

#[test]
fn a_mended_problem_runs_again_and_the_others_do_not() {
    let lab = Lab::with_two_problems();
    lab.write("p/stops.ari", "(format");
    lab.run("bench p --out r.jsonl", &[], 2);
    let other = lab.read("r.jsonl").lines().find(|line| line.contains("loops.ari")).unwrap().to_owned();
    lab.write("p/stops.ari", STOPS);
    assert!(lab.run("bench p --out r.jsonl", &[], 0).stderr.contains("\"stops.ari\" has changed"));
    assert_eq!(lab.answers("r.jsonl")["stops.ari"], ["YES"]);
    assert!(lab.read("r.jsonl").contains(&other));
}

#[test]
fn a_temporary_folder_that_cannot_be_written_leaves_no_row() {
    let lab = Lab::with_two_problems();
    lab.write("prover", "[ -e done ] || { touch done; rm -r ./surely-*; }; echo MAYBE");
    let prover = ["--prover", "p=sh prover {file}"];
    lab.refuses("compare p --out run", &prover, "gets no row");
    assert_eq!(lab.rows("run/results.jsonl").len(), 1);
    lab.run("compare p --out run", &prover, 0);
    assert_eq!(lab.answers("run/results.jsonl")["sub/loops.ari"], ["NO", "MAYBE"]);
}

#[test]
#[cfg(target_os = "linux")]
fn replacing_the_program_does_not_end_a_run() {
    let lab = Lab::with_two_problems();
    // A copy that this process had open for writing could be busy in the child of another test.
    assert!(Command::new("cp").arg(program()).arg(lab.path("copy")).status().unwrap().success());
    lab.write("prover", "echo broken > new; mv new copy; echo YES");
    let mut command = Command::new(lab.path("copy"));
    command.current_dir(lab.path("")).args(["compare", "p", "--out", "run", "--prover", "p=sh prover {file}"]);
    let run = Run::from(command.output().unwrap());
    assert_eq!(lab.answers("run/results.jsonl")["sub/loops.ari"], ["NO", "YES"], "{run:?}");
    let script = lab.read(&format!("run/findings/{}/repeat.sh", lab.list("run/findings")[0]));
    assert!(script.contains("/copy check"), "{script}");
}

#[test]
fn a_dead_link_or_a_circle_costs_a_warning() {
    let lab = Lab::with_two_problems();
    symlink("nowhere", lab.path("p/dead.ari")).unwrap();
    symlink("..", lab.path("p/sub/up")).unwrap();
    let run = lab.run("bench p", &[], 0);
    assert!(run.stdout.starts_with("2 problems"), "{run:?}");
    assert!(run.stderr.contains("p/dead.ari") && run.stderr.contains("p/sub/up"), "{run:?}");
}

#[test]
fn a_folder_that_cannot_be_read_costs_a_warning() {
    let lab = Lab::with_two_problems();
    // Permissions do not stop root, but a path that is too long stops everyone.
    let deepen =
        "n=$(printf %0200d 0); mkdir $n; touch $n/a.ari; for _ in $(seq 25); do mkdir new; mv $n new; mv new $n; done";
    assert!(Command::new("sh").args(["-c", deepen]).current_dir(lab.path("p")).status().unwrap().success());
    let run = lab.run("bench p", &[], 0);
    assert!(run.stdout.starts_with("2 problems") && run.stderr.contains("passing over"), "{}", run.stdout);
}

#[test]
fn a_prover_that_answers_and_lingers_has_answered() {
    let lab = Lab::default();
    lab.write("p/loops.ari", LOOPS);
    lab.run("compare p --timeout 2 --out run", &["--prover", "p=sh -c 'echo YES; sleep 600' {file}"], 1);
    assert_eq!(lab.answers("run/results.jsonl")["loops.ari"], ["NO", "YES"]);
}

#[test]
fn tables_are_read_as_r_and_spreadsheets_save_them() {
    let tables = [
        "\"problem\"\t\"old\"\t\"old_ms\"\n\"stops.ari\"\t\"YES\"\t1200.5\n\"sub/loops.ari\"\t\"NO\"\tNA\n",
        "\"problem\"\t\"old\"\t\"old_ms\"\n\"1\"\t\"stops.ari\"\t\"YES\"\t1200.5\n\"2\"\t\"sub/loops.ari\"\t\"NO\"\tNA\n",
        "\"\",\"problem\",\"old\",\"old_ms\"\n\"1\",\"stops.ari\",\"YES\",1200.5\n\"2\",\"sub/loops.ari\",\"NO\",NA\n",
        "Problem\tOld\tOld_ms\rstops.ari\tYes\t1200,5\rsub/loops.ari\tworst_case(non-ast,?)\t\r\t\t\r",
        "\u{feff}problem;old;old_ms\r\nstops.ari;yes;1200,5\r\nsub/loops.ari;no;\r\n",
    ];
    for table in tables {
        let lab = Lab::with_two_problems();
        lab.write("t.tsv", table);
        lab.run(RECORDED, &[], 0);
        let rows = lab.rows("run/results.jsonl");
        assert_eq!([&rows[0]["runs"][1]["answer"], &rows[1]["runs"][1]["answer"]], ["YES", "NO"], "{table}");
        assert_eq!(rows[0]["runs"][1]["wall_ms"], 1200.5, "{table}");
    }
}

#[test]
fn a_cell_that_cannot_be_read_is_refused_with_its_line() {
    let lab = Lab::with_two_problems();
    for (time, cause) in [("1,200", "t.tsv:3: \"1,200\" may have"), ("3 s", "is no time"), ("\"1", "t.tsv:3: a quote")]
    {
        lab.write("t.tsv", &format!("problem\told\told_ms\n\nstops.ari\tYES\t{time}\nsub/loops.ari\tNO\t1\n"));
        lab.refuses(RECORDED, &[], cause);
    }
}

#[test]
fn crashes_with_one_cause_are_listed_once_and_bring_a_hint() {
    let lab = Lab::with_two_problems();
    lab.write("p/third.ari", STOPS);
    lab.write("prover", "echo \"cannot parse $1 at line $$\" >&2");
    let run = lab.run("compare p --out run", &["--prover", "p=sh prover {file}"], 0);
    assert_eq!(run.stdout.matches("cannot parse").count(), 1, "{run:?}");
    assert!(run.stdout.contains("3 problems, such as stops.ari: p: "), "{run:?}");
    assert_eq!(run.stdout.matches("Hint: p gave no answer on 3 of 3").count(), 1, "{run:?}");
}

//! `surely bench`, and the results file that it shares with `compare`.

use surely_tests::campaign::{LOOPS, Lab, STOPS};

#[test]
fn each_answer_is_measured_and_checked_again() {
    let lab = Lab::with_two_problems();
    lab.write("p/notes.md", "no problem");
    let run = lab.run("bench p --jobs 2 --out r.jsonl", &[], 0);
    assert!(run.stdout.starts_with("2 problems"), "{}", run.stdout);
    assert_eq!(run.stderr, "", "progress is for terminals");
    let answers = lab.answers("r.jsonl");
    assert_eq!((&*answers["stops.ari"][0], &*answers["sub/loops.ari"][0]), ("YES", "NO"));
    for row in lab.rows("r.jsonl") {
        for field in ["wall_ms", "memory_kib", "check_ms"] {
            assert!(row["runs"][0][field].as_f64().unwrap() > 0.0, "{field} in {row}");
        }
    }
    assert_eq!(lab.list("."), ["p", "r.jsonl"], "no scratch file is left");
}

#[test]
fn a_known_answer_carries_over_to_the_other_strategy() {
    let lab = Lab::with_two_problems();
    lab.write("t.tsv", "problem\tinnermost\tfull\nstops.ari\tNO\t?\nsub/loops.ari\t?\tYES\n");
    for strategy in ["full", "innermost"] {
        let run = lab.run("bench p --expect t.tsv --strategy", &[strategy], 1);
        assert!(run.stdout.contains("2 wrong"), "{}", run.stdout);
    }
    lab.write("t.tsv", "problem\tinnermost\tfull\nstops.ari\t?\tNO\nsub/loops.ari\tYES\t?\n");
    assert!(
        lab.run("bench p --expect t.tsv --strategy innermost", &[], 1).stdout.contains("1 wrong, 0 missed, 1 newly")
    );
}

#[test]
fn a_missed_answer_is_listed_but_is_no_failure() {
    let lab = Lab::with_two_problems();
    lab.write("t.tsv", "problem\tfull\nsub/loops.ari\tNO\n");
    let run = lab.run("bench p/sub --expect t.tsv --rules paper", &[], 0);
    assert!(run.stdout.contains("Known answers missed: 1\n  loops.ari: NO"), "{}", run.stdout);
}

#[test]
fn a_subdirectory_gets_its_own_rows_of_the_table() {
    let lab = Lab::with_two_problems();
    lab.write("p/sub/stops.ari", LOOPS);
    lab.write("p/t.tsv", "problem\tfull\nstops.ari\tYES\nsub/stops.ari\tNO\nsub/loops.ari\tNO\n");
    for paths in ["p", "p/sub", "p/stops.ari p/sub/stops.ari"] {
        let run = lab.run(&format!("bench {paths} --expect p/t.tsv"), &[], 0);
        assert!(run.stdout.contains("0 wrong, 0 missed") && run.stderr.is_empty(), "{run:?}");
    }
}

#[test]
fn a_header_is_a_known_answer() {
    let lab = Lab::default();
    lab.write("lie.ari", &format!("; full: YES\n{LOOPS}"));
    assert!(lab.run("bench lie.ari", &[], 1).stdout.contains("lie.ari: NO, but YES is known"));
    lab.write("t.tsv", "problem\tfull\nlie.ari\tNO\n");
    lab.refuses("bench lie.ari --expect t.tsv", &[], "contradict");
}

#[test]
fn the_strategy_of_a_file_picks_the_column() {
    let lab = Lab::default();
    lab.write("i.trs", "(STRATEGY INNERMOST) (RULES f(a) -> f(a)  a -> b)");
    lab.write("t.tsv", "problem\tinnermost\tfull\ni.trs\tYES\tNO\n");
    assert!(lab.run("bench . --expect t.tsv", &[], 0).stdout.contains("0 wrong, 0 missed"));
}

#[test]
fn a_table_that_would_check_nothing_is_refused() {
    let lab = Lab::with_two_problems();
    for (table, cause) in [
        ("problem\tanswer\nstops.ari\tYES\n", "no column `full` or `innermost`"),
        ("problem\tfull\nother.ari\tYES\n", "no row names one of the problems"),
        ("problem\tfull\nstops.ari\tyep\n", "t.tsv:2: \"yep\" is no answer"),
        ("problem\tfull\nstops.ari YES\n", "t.tsv:2: 1 fields under 2"),
        ("problem\tfull\nstops.ari\tYES\nstops.ari\tNO\n", "already has a row"),
    ] {
        lab.write("t.tsv", table);
        lab.refuses("bench p --expect t.tsv", &[], cause);
    }
}

#[test]
fn an_unreadable_problem_costs_one_row() {
    let lab = Lab::with_two_problems();
    lab.write("p/broken.ari", "(format TRS) (rule");
    lab.refuses("bench p --out r.jsonl", &[], "1 of the problems cannot be read");
    let answers = lab.answers("r.jsonl");
    assert_eq!((answers.len(), &*answers["broken.ari"][0]), (3, "UNREADABLE"));
}

#[test]
fn equal_names_in_two_directories_are_told_apart() {
    let lab = Lab::default();
    lab.write("one/x.ari", STOPS);
    lab.write("two/x.ari", LOOPS);
    lab.run("bench one two one/x.ari --out r.jsonl", &[], 0);
    assert_eq!(lab.answers("r.jsonl").into_keys().collect::<Vec<_>>(), ["one/x.ari", "two/x.ari"]);
}

#[test]
fn a_run_goes_on_after_a_cut_at_any_line() {
    let lab = Lab::with_two_problems();
    lab.run("bench p --out whole.jsonl", &[], 0);
    let whole = lab.read("whole.jsonl");
    let ends: Vec<usize> = whole.match_indices('\n').map(|(index, _)| index + 1).collect();
    for cut in [0, 5, ends[0] - 1, ends[0], ends[1], ends[1] + 20, ends[2] - 1] {
        lab.write("r.jsonl", &whole[..cut]);
        lab.run("bench p --out r.jsonl", &[], 0);
        assert_eq!(lab.answers("r.jsonl"), lab.answers("whole.jsonl"));
        let kept = ends.iter().copied().rfind(|&end| end <= cut).unwrap_or(0);
        assert_eq!(lab.read("r.jsonl")[..kept], whole[..kept]);
    }
}

#[test]
fn runs_are_never_mixed_and_no_other_file_is_touched() {
    let lab = Lab::with_two_problems();
    lab.run("bench p --out r.jsonl", &[], 0);
    let before = lab.read("r.jsonl");
    lab.refuses("bench p --out r.jsonl --timeout 5", &[], "other settings");
    lab.refuses("bench p --out p/stops.ari", &[], "no results file");
    assert_eq!(lab.read("p/stops.ari"), STOPS);
    assert_eq!(lab.read("r.jsonl"), before);
}

#[test]
fn a_recorded_bug_fails_the_run() {
    let lab = Lab::with_two_problems();
    lab.run("bench p --out r.jsonl", &[], 0);
    for answer in ["REJECTED", "CRASH"] {
        lab.write("bug.jsonl", &lab.read("r.jsonl").replace("YES", answer));
        assert!(lab.run("bench p --out bug.jsonl", &[], 1).stdout.contains("Failures of surely: 1"));
    }
}

#[test]
fn shards_add_up_to_the_whole() {
    let lab = Lab::with_two_problems();
    lab.run("bench p --shard 1/2 --out 1.jsonl", &[], 0);
    assert!(lab.run("report .", &[], 0).stderr.contains("only 1 of the run's 2 problems"));
    lab.run("bench p --shard 2/2 --out 2.jsonl", &[], 0);
    assert!(lab.run("report .", &[], 0).stdout.starts_with("2 problems"));
    lab.refuses("bench p --shard 0/2", &[], "I from 1 to N");
}

//! `surely report`.

use surely_tests::campaign::{Lab, STOPS};

/// Every later release must read this file, so it is never edited.
const VERSION_1: &str = include_str!("../results/version-1.jsonl");

#[test]
fn results_of_version_1_are_read() {
    let lab = Lab::default();
    lab.write("run/results.jsonl", VERSION_1);
    let run = lab.run("report run", &[], 0);
    assert!(run.stdout.contains("loop.ari: other says YES; findings/other-9f3c61a0d2b8e475"), "{}", run.stdout);
    assert_eq!(lab.read("run/report.csv"), include_str!("../results/version-1.csv"));
    let page = lab.read("run/report.html");
    assert_eq!((page.matches("Cactus plot").count(), page.matches("Scatter plot").count()), (1, 2));
    assert!(!page.contains("NaN") && !page.contains("://"));
}

#[test]
fn a_problem_in_two_files_counts_once_and_added_fields_are_passed_over() {
    let lab = Lab::default();
    lab.write("a/results.jsonl", VERSION_1);
    lab.write("b/results.jsonl", &VERSION_1.replace("\"digest\"", "\"later\":[1],\"digest\""));
    assert!(lab.run("report a b --out merged", &[], 0).stdout.starts_with("4 problems"));
    assert_eq!(lab.list("merged"), ["report.csv", "report.html"]);
}

#[test]
fn results_that_do_not_belong_together_are_refused() {
    let lab = Lab::default();
    lab.write("a.jsonl", VERSION_1);
    for (old, new, cause) in [
        ("--timeout=10", "--timeout=20", "other settings"),
        ("\"version\":1", "\"version\":2", "have version 2"),
        ("5a1d", "5a1e", "b.jsonl:2: an earlier row is of another file"),
        ("\"NO\"", "NO", "b.jsonl:3: a damaged row"),
    ] {
        lab.write("b.jsonl", &VERSION_1.replace(old, new));
        lab.refuses("report .", &[], cause);
    }
}

#[test]
fn names_stay_text() {
    let lab = Lab::default();
    lab.write("p/=1+1,\"<script>\u{1b}[2J.ari", STOPS);
    let compared = lab.run("compare p --out run --prover", &["@<b>=printf '<img src=x>'"], 0);
    let reported = lab.run("report run", &[], 0);
    let (page, table) = (lab.read("run/report.html"), lab.read("run/report.csv"));
    assert!(page.contains("&lt;script&gt;") && ["<script", "<b>", "<img"].iter().all(|tag| !page.contains(tag)));
    assert!(table.contains("\n\"'=1+1,\"\"<script>\\u{1b}[2J.ari\",full,'@<b>,CRASH"), "{table}");
    assert!([compared.stdout, reported.stdout, page, table].iter().all(|text| !text.contains('\u{1b}')));
}

//! `surely bench --checker`, with shell scripts in the place of a second checker.

use surely_tests::campaign::{Lab, STOPS};

/// A checker that runs `script`, with the problem as `$1` and the certificate as `$2`.
fn checker(lab: &Lab, script: &str) -> String {
    lab.write("checker.sh", script);
    "sh checker.sh".to_owned()
}

fn outcomes(lab: &Lab) -> Vec<String> {
    lab.rows("r.jsonl").iter().map(|row| row["runs"][0]["second_check"]["outcome"].to_string()).collect()
}

const READS_THE_VERDICT: &str = r#"if grep -q '"verdict":"yes"' "$2"; then echo YES; else echo NO; fi"#;

#[test]
fn a_checker_that_agrees_is_counted() {
    let lab = Lab::with_two_problems();
    let run = lab.run("bench p --out r.jsonl --checker", &[&checker(&lab, READS_THE_VERDICT)], 0);
    let line = "Second checker: 2 confirmed, 0 disputed, 0 unchecked; median";
    assert!(run.stdout.contains(line), "{}", run.stdout);
    assert_eq!(outcomes(&lab), ["\"confirmed\""; 2]);
    assert!(lab.run("report r.jsonl", &[], 0).stdout.contains(line));
    lab.refuses("bench p --out r.jsonl", &[], "other settings");
}

#[test]
fn anything_but_the_same_verdict_fails_the_run() {
    for script in ["echo NO", "echo MAYBE", "true", "echo YES; exit 1", "exit 2", "kill -9 $$"] {
        let lab = Lab::with_two_problems();
        let run = lab.run("bench p/stops.ari --out r.jsonl --checker", &[&checker(&lab, script)], 1);
        assert!(run.stdout.contains("REJECTED: the second checker does not confirm YES"), "{script}: {}", run.stdout);
        assert_eq!(outcomes(&lab), ["\"disputed\""], "{script}");
    }
}

#[test]
fn a_checker_may_lack_a_rule_unless_the_rules_are_the_verified_ones() {
    let lab = Lab::with_two_problems();
    let lacking = checker(&lab, "echo 'no such rule' >&2; exit 3");
    let run = lab.run("bench p/stops.ari --checker", &[&lacking], 0);
    assert!(run.stdout.contains("could not check: 1\n  p/stops.ari: exit status 3: no such rule"), "{}", run.stdout);
    lab.run("bench p/stops.ari --rules verified --checker", &[&lacking], 1);
}

#[test]
fn the_checker_gets_the_file_itself_and_the_question() {
    let lab = Lab::default();
    lab.write("stops.ari", STOPS);
    let script = checker(&lab, r#"cp "$1" seen; shift 2; echo "$@" > flags; echo YES"#);
    lab.run("bench stops.ari --strategy innermost --start-terms basic --checker", &[&script], 0);
    assert_eq!(lab.read("seen"), STOPS);
    assert_eq!(lab.read("flags"), "--strategy=innermost --start-terms=basic\n");
}

#[test]
fn a_file_that_the_checker_cannot_read_is_converted() {
    let lab = Lab::default();
    lab.write("p/other.trs", "(RULES a -> b)");
    lab.write("p/loose.ari", &format!("; loose\n{STOPS}"));
    let strict = checker(&lab, r#"head -n 1 "$1" | grep -q '^(format' || exit 2; echo YES"#);
    assert!(lab.run("bench p --checker", &[&strict], 0).stdout.contains("2 confirmed"));
}

#[test]
fn a_maybe_is_not_put_to_the_checker() {
    let lab = Lab::with_two_problems();
    let run = lab.run("bench p/sub --rules paper --checker false", &[], 0);
    assert!(run.stdout.contains("0 confirmed, 0 disputed, 0 unchecked\n"), "{}", run.stdout);
}

#[test]
fn a_command_that_cannot_run_is_bad_usage() {
    let lab = Lab::with_two_problems();
    lab.refuses("bench p --checker", &["'open"], "open quote");
    lab.refuses("bench p --checker ./missing", &[], "cannot run `./missing`");
}

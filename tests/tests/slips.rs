//! No text is skipped in silence, and a likely slip gets a warning.

use std::path::Path;

use serde_json::Value;
use surely::Problem;
use surely_tests::{root, run, run_on};

/// The number of rules, and the causes of the warnings.
#[track_caller]
fn read(text: &str) -> (usize, Vec<String>) {
    let problem = Problem::parse("test", text).unwrap_or_else(|error| panic!("{error}"));
    (
        problem.statement().system.rules().len(),
        problem.warnings().iter().map(|warning| warning.cause().to_owned()).collect(),
    )
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let error = Problem::parse("test", text).unwrap_err();
    assert!(error.cause().contains(cause), "{error}");
}

#[track_caller]
fn assert_warns(text: &str, cause: &str) {
    let (_, warnings) = read(text);
    assert!(warnings.iter().any(|warning| warning.contains(cause)), "{text}: {warnings:?}");
}

#[test]
fn a_comment_ends_at_every_kind_of_line_end() {
    for end in ["\n", "\r", "\u{b}", "\u{c}", "\u{85}", "\u{2028}", "\u{2029}"] {
        assert_eq!(read(&format!("(format TRS) (fun a 0) ; a loop{end}(rule a a)")).0, 1, "{end:?}");
        assert_eq!(read(&format!("(RULES a -> b) ; more{end}(RULES b -> a)")).0, 2, "{end:?}");
    }
    assert!(Problem::parse("test", b"; and so on\x85 in Windows-1252\n(RULES a -> b)").is_ok());
}

#[test]
fn meta_info_swallows_no_rule() {
    let with = |info: &str| format!("(format TRS) (fun a 0) (meta-info {info}) (rule a a) (meta-info (comment \"b\"))");
    assert_eq!(read(&with(r#"(comment "a \" ) b \\")"#)), (1, vec![]));
    assert_refused(&with("(comment \"open)"), "never closed");
    assert_refused(&with("(comment |open)"), "never closed");
    assert_refused(&format!("{})", with("(comment")), "never closed");
    assert_warns("(format TRS) (fun a 0) (meta-info (size 5\")) (rule a a) (meta-info (size 3\"))", "inside a string");
}

#[test]
fn a_wst_comment_swallows_no_section() {
    for (before, after) in [("5\" disk", "3\" disk"), ("\"(\"", "\")\""), ("\"a) b\"", "\"(\\\"\""), ("f(x) \"", "")] {
        assert_eq!(read(&format!("(COMMENT {before}) (RULES a -> a) (COMMENT {after}) (RULES b -> c)")), (2, vec![]));
    }
    assert_warns("(COMMENT sad :-( ) (RULES a -> a) (COMMENT glad :-) ) (RULES b -> c)", "inside a comment");
}

#[test]
fn a_semicolon_in_a_string_starts_no_line_comment() {
    for string in [");", ":-); fine", ");|\\\\", ");\\\"", ")\n;"] {
        assert_eq!(read(&format!("(COMMENT \"{string}\") (RULES a -> a)\n(RULES b -> c)")), (2, vec![]));
    }
    assert_eq!(read("(COMMENT 5\" disk) ; or 3\" (rare)\n(RULES a -> a)"), (1, vec![]));
}

#[test]
fn a_comment_that_hides_a_section_wherever_it_ends_is_refused() {
    let text = "(COMMENT 5\" disk) (RULES a -> a) ; or 3\" :-) (RULES b -> c)\n(RULES c -> d)";
    assert_refused(text, "unclear where this section ends");
}

#[test]
fn an_unknown_section_is_skipped_only_if_it_cannot_matter() {
    assert_warns("(AUTHOR somebody) (RULES a -> b)", "`AUTHOR` is skipped");
    for section in
        ["PROBLEM INFEASIBILITY", "RULE a -> a", "MORE a -> a", "STRATEGIE FULL", "ORDER outermost", "VARS x"]
    {
        assert_refused(&format!("(RULES a -> b) ({section})"), "unknown section");
    }
}

#[test]
fn only_the_cost_0_is_refused() {
    assert_eq!(read("(format TRS) (fun a 0) (rule a a :cost 2)").0, 1);
    assert_refused("(format TRS) (fun a 0) (rule a a :cost 00)", "relative");
    assert_refused("(format TRS) (fun a 0) (rule a a :cost 0.0)", "natural number");
    assert_refused("(format TRS) (fun a 0) (rule a a :cost 1 :cost 0)", "once");
}

#[test]
fn a_string_is_a_tower_of_its_letters() {
    let system = |text: &str| Problem::parse("test", text).unwrap().statement().system.clone();
    assert_eq!(system("(RULES a x -> x a, b ->)"), system("(VAR y) (RULES a(x(y)) -> x(a(y))  b(y) -> y)"));
    assert_refused("(RULES a b -> b a, c ->= d)", "relative");
    assert_refused("(RULES a b -> b a, -> d)", "cannot be empty");
    assert_refused("(RULES a b -> b a\n c d -> d)", "`,` before the next rule");
    assert_refused("(VAR x) (RULES f x -> x)", "`->`");
    assert!(Problem::parse("test", "(RULES a -> 1/2 : b 1/2 : c)").is_err());
}

#[test]
fn each_sample_slip_is_named() {
    for (file, cause) in [
        ("semicolon.trs", "`;g` is read as one name"),
        ("braces.ptrs", "`{a` is read as one name"),
        ("comment-in-var.trs", "`;` starts no comment"),
        ("glued-condition.trs", "`x|` is read as one name"),
        ("misspelt-call.ptrs", "`serv` has no rules"),
        ("misspelt-pattern.ptrs", "`ture` is matched here"),
        ("misspelt-pattern.ptrs", "no call of `go` can reach this rule"),
        ("infix-plus.ptrs", "`x+2` is read as one name"),
        ("power-notation.ptrs", "`s^2` is read as one name"),
        ("undefined-guard.ptrs", "always stuck, as `gt` has no rules"),
    ] {
        assert_warns(&std::fs::read_to_string(root().join("tests/inputs").join(file)).unwrap(), cause);
    }
    assert_warns("(format TRS) (fun f 1) (fun a 0) (rule (f x+1) a)", "one variable");
}

#[test]
fn what_is_usually_meant_gets_no_warning() {
    for rules in [
        "N0 -> 1 : c(N0, N1) || 2 : e  N1 -> e",
        "w(s(x)) -> w(0)",
        "+(s(x), y) -> s(+(x, y))  is-zero(0) -> true  f'(x) -> +1(x)",
        "step1(x) -> step2(x)  state_a -> done",
    ] {
        assert_eq!(read(&format!("(VAR x y) (RULES {rules})")).1, Vec::<String>::new(), "{rules}");
    }
}

fn warned_under(folder: &Path) -> Vec<String> {
    let warned = |path: std::path::PathBuf| match Problem::read(&path) {
        _ if path.is_dir() => warned_under(&path),
        Ok(problem) if !problem.warnings().is_empty() => vec![problem.name().to_owned()],
        _ => Vec::new(),
    };
    folder.read_dir().unwrap().flat_map(|entry| warned(entry.unwrap().path())).collect()
}

#[test]
fn few_real_systems_draw_a_warning() {
    let algorithms = warned_under(&root().join("benchmarks/algorithms"));
    assert!(algorithms.len() <= 3, "{algorithms:?}");
    if let Some(public) = std::env::var_os("SURELY_BENCHMARKS") {
        let folders = ["ptrs", "ptrs-2026"].map(|set| Path::new(&public).join(set));
        let warned: Vec<String> =
            folders.iter().filter(|folder| folder.is_dir()).flat_map(|folder| warned_under(folder)).collect();
        assert!(warned.len() <= 10, "{warned:?}");
    }
}

#[test]
fn a_verdict_repeats_that_there_were_warnings() {
    const FILE: &str = "tests/inputs/power-notation.ptrs";
    for format in ["text", "html", "latex"] {
        assert!(run(&["prove", FILE, "--format", format]).stdout.contains("There were warnings about the file"));
    }
    let answer: Value = serde_json::from_str(&run(&["prove", FILE, "--format", "json"]).stdout).unwrap();
    assert_eq!((&answer["verdict"], &answer["warnings"][0]["line"]), (&"YES".into(), &1.into()));
}

#[test]
fn denied_warnings_are_errors() {
    for command in [&["prove", "-"][..], &["convert", "-"], &["simulate", "-", "a"], &["check", "-", "Cargo.toml"]] {
        let denied = run_on(&[command, &["--deny-warnings"]].concat(), "(RULES a -> {a || a})");
        assert_eq!((denied.status, denied.stdout.as_str()), (2, ""), "{denied:?}");
        assert!(denied.stderr.contains("braces"), "{denied:?}");
    }
    assert_eq!(run_on(&["prove", "-", "--deny-warnings"], "(RULES a -> b)").verdict(), "YES");
}

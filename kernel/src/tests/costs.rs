//! What each stored certificate costs. A charge that falls may let a hostile certificate run longer, and one that
//! rises may put a user's certificate over the limit. So a change of a recorded cost must be deliberate.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::notation::{adp_goal, dp_goal, interpretation, run, run_within, statement, term};
use super::questions::{from, start_goal};
use super::runtime::steps::{count, follow_calls, from_basic, moments};
use crate::Strategy::{Full, Innermost};
use crate::certificate::check_within;
use crate::goals::Goal;
use crate::limits::{MAX_WORK, Work};
use crate::{Certificate, Property, Scope, StartTerms, Statement, Theorem};

/// Reads WST with one rule on each line, and at most five variables.
fn read(text: &str) -> Statement {
    let declared: Vec<&str> = text.lines().next().unwrap().trim_matches(['(', ')']).split(' ').skip(1).collect();
    let word = |piece: &str| {
        let name = piece.trim_end_matches(|character: char| !character.is_alphanumeric());
        let var = declared.iter().position(|var| *var == name);
        format!("{}{}", var.map_or(name, |index| ["x", "y", "z", "u", "v"][index]), &piece[name.len()..])
    };
    let rules = text.lines().filter(|line| line.contains("->")).collect::<Vec<_>>().join(";").replace("||", "|");
    let rules: String = rules.split_inclusive(['(', ')', ',', ' ', ';']).map(word).collect();
    statement(&rules, if text.contains("INNERMOST") { Innermost } else { Full })
}

fn stored(folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../snapshots/stored").join(folder)
}

fn checked(statement: &Statement, certificate: &Certificate, name: &str) -> (Theorem, u64) {
    let work = Work::default();
    let theorem = check_within(statement, certificate, Scope::All, &work).unwrap_or_else(|why| panic!("{name}: {why}"));
    (theorem, MAX_WORK - work.left())
}

#[test]
fn the_work_of_each_stored_certificate_is_as_recorded() {
    let mut paths: Vec<_> = stored("version-1").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut costs = String::new();
    for path in paths.iter().filter(|path| path.extension().unwrap() == "json") {
        let statement = read(&fs::read_to_string(path.with_extension("ptrs")).unwrap());
        let (name, certificate) = (path.file_stem().unwrap().to_str().unwrap(), fs::read(path).unwrap());
        costs += &format!("{name} {}\n", checked(&statement, &serde_json::from_slice(&certificate).unwrap(), name).1);
    }
    assert!(costs == include_str!("costs.txt"), "the costs are now:\n{costs}");
}

/// Each line also has the work of the constants, for the start term or else for each left side.
#[test]
fn the_work_of_each_stored_certificate_for_a_runtime_or_a_start_term_is_as_recorded() {
    let folder = stored("version-1-bounds");
    let mut costs = String::new();
    for line in fs::read_to_string(folder.join("index.tsv")).unwrap().lines() {
        let [name, from, _] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let text = |ending| fs::read_to_string(folder.join(name).with_extension(ending)).unwrap();
        let certificate: Certificate = serde_json::from_str(&text("json")).unwrap();
        let mut statement = read(&text("wst")).with_property(certificate.property());
        statement.from = (!from.is_empty()).then(|| term(&from.replace("(n)", "(x)")));
        if statement.property == Property::Complexity {
            statement.start = StartTerms::Basic;
        }
        let ((theorem, of_the_check), work) = (checked(&statement, &certificate, name), Work::default());
        let starts = statement.system.rules().iter().map(|(_, rule)| Some(rule.lhs())).chain([None]);
        let bounds = starts.filter_map(|start| theorem.steps_from(start, &work)).count();
        costs += &format!("{name} {of_the_check}, and {} for {bounds} bounds\n", MAX_WORK - work.left());
    }
    assert!(costs == include_str!("costs-of-bounds.txt"), "the costs are now:\n{costs}");
}

/// The work of a step that is accepted.
fn cost(goal: &Goal, step: Value) -> u64 {
    let work = Work::default();
    run_within(goal, step, &work).unwrap();
    MAX_WORK - work.left()
}

#[test]
fn long_numbers_large_terms_and_wide_tables_cost_more() {
    let (long, deep) = ("7".repeat(300), format!("{}x{}", "s(".repeat(40), ")".repeat(40)));
    let functions = interpretation(&format!("#f/1 = {long}*x; s/1 = x+{long}"));
    let order = json!({"rule": "reduction_pair", "interpretation": functions, "strict": []});
    let rewriting = json!({"rule": "rewriting", "adp": 0, "branch": 0, "position": [0], "with": 1, "vrf": []});
    let pair_rewriting = json!({"rule": "pair_rewriting", "pair": 0, "position": [0], "with": 0});
    let size_change = json!({"rule": "remove_pairs", "strict": [0], "argument": {"kind": "size_change"}});
    let wide = |symbol, result: Value| {
        let entries = json!([[[0, 0, 0, 0, 0, 0, 0, 0, 0, 1], result]]);
        json!({"symbol": symbol, "arguments": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], "entries": entries})
    };
    let states = [json!({"symbol": "a/0", "arguments": [], "entries": [[[], 1]]}), wide("c/10", json!(1))];
    let model = json!({"rule": "finite_model", "free": 2, "states": states, "values": [wide("g/10", json!("0"))], "strict": []});
    let costs = [
        cost(&adp_goal(&format!("f({deep}) => #f(x) | 2: #f(s(x))"), Full), order),
        cost(&adp_goal("f(x) => #f(g(x)); g(x) -> s(s(x)); g(a) -> s(s(a))", Innermost), rewriting),
        cost(&dp_goal("f(x) -> f(g(x))", "g(x) -> s(s(x))", Innermost, true), pair_rewriting),
        cost(&dp_goal("f(s(x),y,z) -> f(x,y,z)", "", Innermost, true), size_change),
        cost(&adp_goal("f => #g(b,b,b,b,b,b,b,b,b,a); a -> b | b | a", Innermost), model),
    ];
    assert_eq!(costs, [43_185, 3_957, 1_077, 829, 6_119_301]);
}

#[test]
fn deep_and_wide_start_terms_and_high_moments_cost_more() {
    let (deep, wide) = (format!("{}a{}", "s(".repeat(20), ")".repeat(20)), "c(a,a,a,a,a,a,a,a,a)");
    let explore = || json!({"rule": "explore", "expanded": [0]});
    let results = json!([{"term": term("x"), "low": "1", "high": "2"}]);
    let returns = json!({"rule": "returns", "calls": [{"call": term("a"), "results": results}]});
    let not_basic = Goal::initial(&from("a(a(b))", "a(x) -> x; c -> b; d -> b", Full, Property::Sast));
    let runtime = Goal::initial(&from_basic(&format!("f(x) -> g(h(x, {deep})); g(x) -> b"), Innermost));
    let followed = run(&runtime, follow_calls(&[])).unwrap().remove(0);
    let costs = [
        cost(&start_goal(&deep, "a -> b", Full), explore()),
        cost(&start_goal(wide, "a -> b", Full), explore()),
        cost(&start_goal(wide, "a -> b", Innermost), returns),
        cost(&not_basic, json!({"rule": "forget_start"})),
        cost(&followed, count(&[0, 1], moments("#f/1 = 3 + 2*x*x*x; #g/1 = 1 + x*x*x; h/2 = x + y; s/1 = x", ""))),
    ];
    assert_eq!(costs, [2_593, 4_298, 1_214, 2_194, 6_964]);
}
